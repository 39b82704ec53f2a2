"""Parts vapour from liquid."""

from heatsheet.correlations.smooth import greatest, least
from heatsheet.errors import InputError
from heatsheet.fluids.point import J_KG, PA
from heatsheet.unit import Instant, Side, Unit, declare_process_block_class
from heatsheet.unit.instant import independent_species


@declare_process_block_class("Separator")
class SeparatorData(Unit):
    """Parts a stream into its vapour and its liquid, in equilibrium at the inlet's state."""

    sides = (Side(outlets=("vapor_outlet", "liquid_outlet")),)

    def equations(self, m: Instant) -> None:
        inlet, fluid = m.inlet, m.inlet.fluid
        if not fluid.changes_phase:
            raise InputError(f"there is nothing to separate: {fluid.name} has one phase.")
        outlets = m.liquid_outlet, m.vapor_outlet
        if fluid.species:
            shares = [share.mass for share in inlet.shares]
            enthalpies = [inlet.liquid.enthalpy, inlet.vapor.enthalpy]
        else:
            _, liquid, vapor = fluid.saturation(inlet.pressure / PA)
            shares = [1 - inlet.vapor_fraction, inlet.vapor_fraction]
            enthalpies = [
                least(inlet.enth_mass, liquid * J_KG),
                greatest(inlet.enth_mass, vapor * J_KG),
            ]
        for outlet, share, enthalpy, phase in zip(
            outlets, shares, enthalpies, inlet.shares, strict=True
        ):
            m.equation("mass", outlet.flow_mass == share * inlet.flow_mass)
            m.equation("energy", outlet.enth_mass == enthalpy)
            m.equation("pressure", outlet.pressure == inlet.pressure)
            for key in independent_species(fluid):
                m.equation("species", outlet.mass_frac[key] == phase.fractions[key])
