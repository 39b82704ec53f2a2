"""Where streams and heat enter and leave the plant."""

from collections.abc import Mapping
from typing import Any

from heatsheet.correlations.smooth import where
from heatsheet.errors import InputError
from heatsheet.fluids import Fluid, library
from heatsheet.fluids.point import J_KG, Point
from heatsheet.fluids.state import PORT_QUANTITIES
from heatsheet.symbolic import as_variable
from heatsheet.unit import (
    MANY,
    HeatPort,
    Instant,
    Option,
    Quantity,
    Side,
    Unit,
    is_set,
)
from heatsheet.unit.instant import independent_species
from heatsheet.unit.records import Carried
from heatsheet.unit.reversal import REVERSIBLE, STILL, carried_by, offered, send, send_back

_ROOM = 293.15


def _composition(m: Instant, port: Point) -> dict[str, float]:
    """That of its own fluid, among the species of a stream that may meet others."""
    return {key: (m.fluid or port.fluid).composition.get(key, 0.0) for key in port.mass_frac}


def _deliver(m: Instant, outlet: Point) -> None:
    """Hold the fluid's own composition. The largest species makes up the balance."""
    for key in independent_species(outlet.fluid):
        as_variable(outlet.mass_frac[key]).fix(_composition(m, outlet)[key])
    for key, share in outlet.mass_frac.items():
        m.limit("error", share, 0.0, None, "", f"the other fractions leave {{value}} for {key}")


class Source(Unit):
    """Starts a stream. Give a flow, and two of temperature, pressure, enthalpy and vapour fraction.

    A mixture has its fluid's composition. If you set some of `mass_frac`, the largest species
    makes up the balance.

    In a reversible flowsheet it also takes a stream back. Its own quantities then describe what it
    would supply, and those of `outlet` what passes.
    """

    boundary = True
    sides = (Side(inlets=()),)
    shortcuts = {name: f"outlet.{name}" for name in PORT_QUANTITIES}
    reversible = REVERSIBLE
    wet = Option(False, "Whether its own vapor_fraction is given", infer=is_set("vapor_fraction"))
    species = Option((), "The species of its stream; set for you", convert=tuple)
    temperature = Quantity("K", "Of what it supplies", when="reversible")
    enth_mass = Quantity("J/kg", "Of what it supplies", typical=1e5, when="reversible")
    vapor_fraction = Quantity("", "Of what it supplies", low=0, high=1, when="reversible")
    mass_frac = Quantity(
        "", "Of what it supplies", typical=0.1, low=0, high=1, over="species", when="species"
    )

    @classmethod
    def suited(cls, given: Mapping[str, Any], fluid: Fluid) -> dict[str, Any]:
        return {"species": fluid.species} if given.get("reversible") else {}

    def equations(self, m: Instant) -> None:
        if not m.reversible:
            _deliver(m, m.outlet)
            return
        shares = dict(zip(m.species, m.mass_frac, strict=True)) if m.species else {}
        state = {"temperature": m.temperature, "enth_mass": m.enth_mass}
        own = m.point("supplied", m.outlet, **state, mass_frac=shares)
        if m.wet and not own.fluid.changes_phase:
            raise InputError(f"vapor_fraction cannot be set: {own.fluid.name} has one phase.")
        m.define(m.vapor_fraction, own.extended_vapor_fraction if m.wet else own.vapor_fraction)
        if shares:
            m.equation("whole", sum(shares.values()) == 1)
        _deliver(m, own)
        send(m, m.outlet, carried_by(own))
        m.guess(m.outlet.temperature, m.temperature)


class Sink(Unit):
    """Ends a stream. It needs nothing, but a pressure or a temperature can be set here.

    In a reversible flowsheet it may supply a stream too, at the `temperature` that you set, or
    else at 20 °C with a warning. That is a target for what arrives only if something is left open.
    """

    boundary = True
    sides = (Side(outlets=()),)
    shortcuts = {name: f"inlet.{name}" for name in PORT_QUANTITIES}
    reversible = REVERSIBLE
    supplies = Option(False, "Whether its own temperature is given", infer=is_set("temperature"))
    temperature = Quantity(
        "K",
        "Of what it would supply; unless set, of what arrives",
        when="reversible",
        bounded=False,
    )

    def equations(self, m: Instant) -> None:
        if not m.reversible:
            return
        inlet, shares = m.inlet, _composition(m, m.inlet)
        back = Carried(0, {key: shares[key] for key in independent_species(inlet.fluid)})
        if m.supplies:
            m.spare("target", m.temperature == inlet.temperature, last=True)
            own = m.point("supplied", inlet, temperature=m.temperature, mass_frac=shares)
            back = back._replace(enth_mass=own.enth_mass)
        else:
            m.define(m.temperature, inlet.temperature)
            room = inlet.fluid.at_temperature(_ROOM, 101325.0, shares)[0]
            back = back._replace(enth_mass=room * J_KG)
            message = "it supplies a stream, which is taken to be at 20 °C. Set its temperature"
            m.limit("warning", inlet.flow_mass, -STILL, None, "kg/s", message)
        # A consumer that is off leaves its stream as it would arrive.
        pairs = zip(back.parts, offered(m, inlet).parts, strict=True)
        send_back(m, inlet, back.holding([where(inlet.flow_mass <= -STILL, *p) for p in pairs]))


class Ambient(Unit):
    """The surroundings. They supply air, receive streams at their pressure, and take up heat."""

    boundary = True
    sides = (Side(inlets=MANY, outlets=MANY),)
    fluid = Option("air", "What it supplies", convert=library.get)
    temperature = Quantity("K", "Temperature", default=293.15)
    pressure = Quantity("Pa", "Pressure", default=101325.0, positive=True)
    heat = HeatPort("Held at the ambient temperature")

    def equations(self, m: Instant) -> None:
        m.define(m.heat.temperature, m.temperature)
        for outlet in m.ports("outlet"):
            m.equation("temperature", outlet.temperature == m.temperature)
            m.equation("pressure", outlet.pressure == m.pressure)
            _deliver(m, outlet)
        for inlet in m.ports("inlet"):
            m.receive(inlet, m.pressure)
