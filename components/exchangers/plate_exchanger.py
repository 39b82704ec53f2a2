"""A pack of chevron plates."""

from collections.abc import Mapping
from math import pi

from pyomo.environ import units

from heatsheet.components.shared.built_exchanger import BuiltExchanger, side_quantities
from heatsheet.components.shared.design.plates import Plates
from heatsheet.components.shared.exchange.local import Local
from heatsheet.components.shared.exchange.passage import (
    Passage,
    TwoPhase,
    plain,
    refuse,
    require_whole,
)
from heatsheet.correlations import Correlation, phase_change, plate
from heatsheet.correlations.smooth import where
from heatsheet.symbolic import Value
from heatsheet.unit import Instant, Option, Quantity, Side

_PORT_HEADS = 1.4  # for each pass


class PlateExchanger(BuiltExchanger):
    """Chevron plates in counterflow, with as many passes on one side as on the other.

    The two outer plates pass no heat, and a plate is active over `plate_length` less one port.
    Each side has half of the channels. Films and friction are Kumar's or Martin's, with the
    viscosity at the wall; the ports take 1.4 velocity heads in each pass. A maker's own plate may
    differ from either by 30 %. The outer channels' loss and the static head are left out, and it
    warns where a pack is too small for that or its ports too narrow to share the flow evenly.

    Zones, wet walls and stored heat are as in ShellAndTube. Two phases have the plate's own film
    at Akers's equivalent flow, with Nusselt's film in condensing and Cooper's in boiling. Their
    friction is Lockhart and Martinelli's, with Claesson's constant for plates.
    `Flowsheet.design` chooses the whole geometry.
    """

    sides = (Side("hot"), Side("cold"))
    design_space = Plates()
    nusselt = Option("kumar", "Film of one phase", choices=plate.NUSSELT)
    friction = Option("kumar_friction", "Darcy friction factor", choices=plate.FRICTION)

    plate_count = Quantity("", "Plates, the two outer ones included", typical=50.0, low=3)
    plate_length = Quantity("m", "Between the centres of the ports", positive=True)
    plate_width = Quantity("m", "Between the gaskets", typical=0.4, positive=True)
    plate_gap = Quantity("m", "Mean gap: the pitch less a plate", typical=3e-3, positive=True)
    plate_thickness = Quantity("m", "Of a plate", default=6e-4, low=0)
    chevron_angle = Quantity(
        "", "Degrees from the plate's width: 30 is hard, 65 soft", default=45.0, positive=True
    )
    enlargement = Quantity("", "Pressed area over projected", default=1.2, low=1, high=2)
    port_diameter = Quantity("m", "By default, 0.3 of the width", typical=0.1, positive=True)
    passes = Quantity("", "Passes of each side", default=1.0, low=1)
    wall_conductivity = Quantity("W/m/K", "Conductivity of the plates", default=16.0, positive=True)
    pack_length = Quantity("m", "Of the closed pack", typical=0.2)
    hot_port_drop = Quantity("dPa", "The ports' part of hot_pressure_drop", typical=1e3)
    cold_port_drop = Quantity("dPa", "The ports' part of cold_pressure_drop", typical=1e3)
    hot_fouling, hot_film, hot_velocity, hot_pressure_drop, hot_temperature = side_quantities("hot")
    cold_fouling, cold_film, cold_velocity, cold_pressure_drop, cold_temperature = side_quantities(
        "cold"
    )

    def equations(self, m: Instant) -> None:
        m.default(m.port_diameter, 0.3 * m.plate_width)
        one = m.enlargement * m.plate_width * (m.plate_length - m.port_diameter)
        m.define(m.area, (m.plate_count - 2) * one)
        m.define(m.pack_length, m.plate_count * (m.plate_gap + m.plate_thickness))
        m.default(m.wall_resistance, m.plate_thickness / m.wall_conductivity)
        metal = m.plate_count * one * m.plate_thickness
        m.default(m.wall_heat_capacity, metal * m.wall_density * m.wall_specific_heat)

        message = "two ports with a port_diameter of {value} do not fit in the plate_width"
        refuse(m, m.port_diameter, None, m.plate_width / 2, "m", message)
        message = "ports with a port_diameter of {value} overlap at this plate_length"
        refuse(m, m.port_diameter, None, 0.999 * m.plate_length, "m", message)
        message = "a plate_count of {value} is too few for these passes, which need {low}"
        refuse(m, m.plate_count, 2 * m.passes + 1, None, "", message)
        require_whole(m, m.passes)
        # An angle that was given with its unit arrives in radians.
        angle = m.let("angle", m.chevron_angle * where(m.chevron_angle <= pi / 2, 180 / pi, 1.0))
        refuse(m, angle, None, 89.0, "", "chevron_angle is {value}, but must be below 90")
        message = (
            "with {value} plates in each pass, the outer channels cost some of the duty, which "
        )
        message += "is left out. That is small from {low} on"
        m.limit("warning", m.plate_count / m.passes, 10.0, None, "", message, m.u)

        ways = _Channels(m, "hot", angle), _Channels(m, "cold", angle)
        self.exchange(m, ways, lambda _: "counterflow")


class _Channels(Passage):
    wall_power = 0.17
    chisholm = 4.67  # Claesson 2004
    still = pi**2  # the slowest mode of a slab

    def __init__(self, m: Instant, side: str, angle: Value) -> None:
        gap, self._length, self._angle = plain(m.plate_gap), plain(m.plate_length), angle
        section = m.let("section", (m.plate_count - 1) / 2 * gap * plain(m.plate_width))
        bore, volume = 2 * gap / m.enlargement, section * self._length
        super().__init__(m, side, bore, section / m.passes, plain(m.area), volume)

    def nusselt(self, re: Value, pr: Value) -> Value:
        return self.m.nusselt.of({"re": re, "pr": pr, "angle": self._angle})

    def heads(self, re: Value, viscosity_ratio: Value) -> Value:
        f = self.m.friction.of({"re": re, "angle": self._angle}) * viscosity_ratio**-self.wall_power
        return f * self.m.passes * self._length / self.diameter

    def ranges(self) -> tuple[Correlation, Correlation, Mapping[str, Value]]:
        return self.m.nusselt, self.m.friction, {"angle": self._angle}

    def sheared(self, fluid: Local, re: Value, alone: Value) -> Value:
        faster = phase_change.equivalent_flux(fluid.quality, fluid.density_ratio)
        return self.film(self.m.let("reynolds", re * faster), fluid.liquid)

    def condensing(self, fluid: Local, re: Value, film: Value) -> TwoPhase:
        draining = phase_change.upright_wall(self.loading(fluid, self._length))
        return TwoPhase(film, self.drained(fluid, draining))

    def boiling(self, fluid: Local, re: Value, film: Value) -> TwoPhase:
        return TwoPhase(film, self.nucleate(fluid))

    def ends(self, entering: Value, leaving: Value) -> Value:
        m, drop = self.m, self.own("port_drop")
        flux = self.flow / (pi / 4 * plain(m.port_diameter) ** 2)
        m.define(drop, _PORT_HEADS * m.passes * flux**2 * (entering + leaving) / 4 * units.Pa)
        share = drop / (self.own("pressure_drop") + 1e-3 * units.Pa)
        message = f"the ports take {{value}} of the {self.side} side's drop, so its channels may "
        m.limit(
            "warning",
            100 * share,
            None,
            40.0,
            "%",
            message + "not share the flow evenly",
            self.own("pressure_drop"),
        )
        return plain(drop) + self.acceleration(entering, leaving)
