"""A heated plain tube in which a fluid may boil."""

from heatsheet.components.shared.boiling import Zones
from heatsheet.components.shared.declared import FRICTION, TwoPhase
from heatsheet.components.shared.heated_tube import HeatedTube
from heatsheet.correlations import tube
from heatsheet.errors import InputError
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.unit import Channel, Instant, Option, Quantity, is_set


class BoilingTube(HeatedTube):
    """Preheats, boils and superheats a pure fluid, cell by cell.

    From saturation to a vapour fraction of 0.8, the film is Kandlikar's multiple of the liquid's,
    and never below the liquid's. From there on the wall is taken as dry, with the vapour's film.
    A cell that spans several regimes adds their resistances by their shares of its heat.
    Subcooled boiling is left out, so the wall errs hot where the liquid nears saturation. It warns
    past the critical heat flux of a pool, which is only a guide to a tube's; where the liquid is
    between Re 2,300 and 4,000; and where boiling starts so late that the vapour is unsure.
    The pressure drop is the friction and acceleration of a homogeneous fluid, without static head.
    `two_phase="slip"` gives Müller-Steinhagen and Heck's friction, often two thirds higher.

    The wall takes a `power`, a `target_temperature`, a `wall_temperature` or a heat port, as that
    of PackedBed does. A fluid that cannot boil is simply heated.
    """

    nusselt = Option("any_regime", "Film of one phase", choices=tube.NUSSELT)
    friction = FRICTION
    two_phase = TwoPhase("homogeneous")
    horizontal = Option(True, "Whether the tube is level, so that slow flow stratifies")
    checks_confinement = Option(
        False, "Whether to warn of a bore too narrow for bubbles", infer=is_set("surface_tension")
    )

    roughness = Quantity("m", "Roughness", default=1.5e-6, low=0)
    surface_factor = Quantity("", "Kandlikar's fluid-surface factor", default=1.0, positive=True)
    surface_tension = Quantity(
        "N/m", "Surface tension", typical=0.02, positive=True, when="checks_confinement"
    )

    def equations(self, m: Instant) -> None:
        fluid = m.inlet.fluid
        if fluid.changes_phase and fluid.species:
            raise InputError(f"it boils pure fluids, but {fluid.name} is a mixture.")
        channel = Channel(m, "", m.temperature, m.length, m.diameter, boils=True)
        for cell, film, heat in zip(channel.cells, m.wall_film, m.wall_heat, strict=True):
            if isinstance(fluid, BoilingFluid):
                m.default(film, Zones(cell, fluid, heat, film).film)
                cell.settle(film * cell.area)
            else:
                cell.settle(film * cell.area)
                cell.film(film, m.nusselt, heat)
        conductances = [cell.conductance for cell in channel.cells]
        self.heat_wall(m, channel.cells, conductances, implicit=fluid.changes_phase)
        channel.balance(m.wall_heat, channel.section * m.length)
        slips = m.two_phase == "slip"
        channel.friction(m.friction, slips=slips, relative_roughness=m.roughness / m.diameter)
        self.guess_profile(m, channel.cells)
