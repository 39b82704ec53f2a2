"""One cell of a channel: its properties, its mean temperature and its film."""

from collections.abc import Callable, Sequence
from functools import cached_property
from math import pi

from heatsheet.correlations import Correlation, tube
from heatsheet.correlations.smooth import absolute, least, magnitude, where
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.liquid import whole_of
from heatsheet.fluids.phase import ConstantPhase
from heatsheet.fluids.point import PA, K, Point, Properties
from heatsheet.symbolic import Value, Variable
from heatsheet.unit.instant import GRAVITY, Instant, flowing
from heatsheet.unit.reversal import Way
from heatsheet.unit.scheme import lean, share_above

_LEVEL = 0.01 * K  # over a smaller fall, a cell's heat capacity is its sensible one
_UNITS = {
    "density": "kg/m^3",
    "viscosity": "Pa*s",
    "conductivity": "W/m/K",
    "heat_capacity": "J/kg/K",
}


class Transport:
    """Density, viscosity, conductivity, heat_capacity and prandtl, each stated on first use."""

    def __init__(self, rule: Callable[[str], Value]) -> None:
        self._rule = rule

    def __getattr__(self, name: str) -> Value:
        if name not in _UNITS:
            raise AttributeError(name)
        setattr(self, name, self._rule(name))
        return getattr(self, name)

    @cached_property
    def prandtl(self) -> Value:
        return self.heat_capacity * self.viscosity / self.conductivity

    @classmethod
    def of(cls, m: Instant, phase: "Properties | Transport") -> "Transport":
        return cls(lambda name: m.let(f"local_{name}", getattr(phase, name), _UNITS[name]))

    def mean(self, other: "Transport", harmonic: str = "") -> "Transport":
        def rule(name: str) -> Value:
            a, b = getattr(self, name), getattr(other, name)
            return 2 * a * b / (a + b) if name == harmonic else (a + b) / 2

        return Transport(rule)


class Face:
    """The fluid between two cells. In `bulk`, two phases count as one homogeneous fluid."""

    def __init__(self, m: Instant, point: Point) -> None:
        self.m, self.point = m, point
        self.liquid = self.vapor = self.bulk = Transport.of(m, point.vapor)
        if point.fluid.changes_phase:
            self.liquid = Transport.of(m, point.liquid)
            self.bulk = Transport.of(m, Transport(self._blend))

    @cached_property
    def quality(self) -> Value:
        """The vapour's share of the mass."""
        if not self.point.fluid.changes_phase:
            return float(self.point.fluid.is_gas)
        return self.m.let("face_quality", self.point.shares[-1].mass)

    def _blend(self, name: str) -> Value:
        x, liquid, vapor = self.quality, getattr(self.liquid, name), getattr(self.vapor, name)
        if name in ("density", "viscosity"):
            return 1 / ((1 - x) / liquid + x / vapor)
        return (1 - x) * liquid + x * vapor


class Turning(Face):
    """The first of two faces while the flow runs forwards, and the second while it runs back."""

    def __init__(self, way: Way, ahead: Face, back: Face) -> None:
        def either(first: Transport, second: Transport) -> Transport:
            return Transport(lambda name: way.either(getattr(first, name), getattr(second, name)))

        self.m, self.point = way.m, way.between(ahead.point, back.point)
        self.liquid, self.vapor = either(ahead.liquid, back.liquid), either(ahead.vapor, back.vapor)
        self.bulk = either(ahead.bulk, back.bulk)


class Cell:
    """`bulk`, `liquid` and `vapor` hold the means of the properties at its two ends.

    `heat_from` or `face` gives it a `temperature`, the mean at which it exchanges heat.
    """

    temperature: Value
    conductance: Value = 0  # to what it exchanges heat with
    gap: Value = 0 * K  # to what it exchanges heat with
    viscosity_ratio: Value | None = None  # bulk over wall, once the film knows it
    walls: Sequence[Value] = ()  # its wall's hottest points under an even flux, if it knows them
    judged: tuple[Value, Value] | None = None  # the conductance and rate whose change is an error
    unfollowed = 1.0  # how much of that change counts

    def __init__(self, duct: "Duct", first: Face, last: Face, length: Value) -> None:
        self.m, self.duct, self.ends, self.length = duct.m, duct, (first, last), length
        self.entering, self.leaving, self.fluid = first.point, last.point, first.point.fluid
        self.liquid, self.vapor = first.liquid.mean(last.liquid), first.vapor.mean(last.vapor)
        # For two phases, that gives the viscosity at the mean quality.
        self.bulk = first.bulk.mean(last.bulk, "viscosity" if self.fluid.changes_phase else "")
        self.fall = self.entering.temperature - self.leaving.temperature

    @cached_property
    def area(self) -> Value:
        return self.duct.perimeter * self.length

    @cached_property
    def quality(self) -> Value:
        return self.m.let("mean_quality", (self.ends[0].quality + self.ends[1].quality) / 2)

    @cached_property
    def reynolds(self) -> Value:
        return self.duct.reynolds(self.bulk)

    @cached_property
    def rate(self) -> Value:
        """Flow × heat capacity, latent heat included."""
        capacity = self.bulk.heat_capacity
        if self.fluid.changes_phase:
            given = self.entering.enth_mass - self.leaving.enth_mass
            capacity = magnitude(given, _LEVEL * capacity) / magnitude(self.fall, _LEVEL)
        return self.m.let("capacity_rate", self.duct.flow * capacity, "W/K")

    @cached_property
    def corner(self) -> tuple[Value, Value]:
        """1 if two phases end in the cell and -1 if they begin; and their share of its heat."""
        if self.fluid.is_gas or not self.fluid.changes_phase:
            return 0, 0
        a, b = self.entering.quality, self.leaving.quality
        first, last, both = (
            share_above(0.0, *ends) - share_above(1.0, *ends) for ends in ((a, a), (b, b), (a, b))
        )
        return self.m.let("corner", first - last), self.m.let("two_phase", both)

    def settle(self, conductance: Value, weight: Value | None = None) -> Value:
        """State the mean temperature. No `weight` may let the cell pass what it nears."""
        m, self.conductance, self.judged = self.m, conductance, (conductance, self.rate)
        ntu = conductance / self.rate
        weight = m.let("weight", lean(ntu) if weight is None else least(weight, 1 / ntu))
        corner, two_phase = self.corner
        share = weight * (1 + corner * two_phase * (1 - weight * ntu))
        self.temperature = m.let("mean", self.leaving.temperature + share * self.fall, "K", 300.0)
        return self.temperature

    def heat_from(self, temperature: Value, conductance: Value) -> Value:
        """The heat that reaches the cell from a temperature, through a conductance."""
        conductance = self.m.let("conductance", conductance, "W/K")
        self.gap = temperature - self.settle(conductance)
        return self.m.let("heat", conductance * self.gap, "W")

    def face(self, other: "Cell", conductance: Value, opposed: bool, *nearest: Value) -> Value:
        """This cell's mean temperature less that of one beside it, in counter or parallel flow.

        If a wall between them stores heat, `nearest` are the conductances of each to that wall.
        """
        own, theirs = conductance / self.rate, conductance / other.rate
        weight = self.m.let("shared", lean(own - theirs if opposed else own + theirs))
        first, second = nearest or (conductance, conductance)
        self.settle(first, weight)
        other.settle(second, 1 - weight if opposed else weight)
        self.gap = other.gap = self.temperature - other.temperature
        return self.gap

    def convection(self, nusselt: Correlation, serves: Variable, **groups: Value) -> Value:
        """The film by a correlation of re, pr and any of `groups`."""
        found = self.m.correlate(nusselt, serves, re=self.reynolds, pr=self.bulk.prandtl, **groups)
        return found * self.bulk.conductivity / self.duct.diameter

    def film(self, variable: Variable, nusselt: Correlation, heat: Value, **groups: Value) -> None:
        """Unless the user sets it, `variable` is the film through which the fluid takes `heat`.

        The correlation may ask for re, pr, slenderness, heated, viscosity_ratio,
        temperature_ratio, ra, and any of `groups`. It is that of one phase, and warns of two.
        """
        m, duct = self.m, self.duct
        excess: Value = heat / (variable * self.area)
        if "ra" in nusselt.arguments:
            excess = m.let("excess", excess, "K")
            m.guess(variable, duct.usual_film)
        groups |= self._wall_groups(nusselt, excess)
        m.default(variable, self.convection(nusselt, variable, **groups))
        check_wall(m, self.leaving, self.temperature + excess, variable, duct.inlet)

    def _wall_groups(self, nusselt: Correlation, excess: Value) -> dict[str, Value]:
        """What a correlation asks to know of the length, and of a wall this much hotter."""
        groups = {"slenderness": self.duct.slenderness}
        if "heated" in nusselt.arguments:
            groups["heated"] = (1 + excess / magnitude(excess, _LEVEL / 10)) / 2
        if "ra" not in nusselt.arguments or isinstance(self.fluid.liquid, ConstantPhase):
            return groups
        m, x = self.m, 1.0 if self.fluid.is_gas else self.quality
        swelling = x * excess / self.temperature
        if self.fluid.is_gas or self.fluid.changes_phase:
            groups["temperature_ratio"] = 1 + swelling
        if not self.fluid.is_gas:
            wall, liquid = at(self.leaving, self.temperature + excess), self.liquid
            # Against the liquid at the mean itself, so that no heat gives no buoyancy.
            swelling += (1 - x) * (1 - wall.density / at(self.leaving, self.temperature).density)
            ratio = x + (1 - x) * liquid.viscosity / wall.viscosity
            groups["viscosity_ratio"] = self.viscosity_ratio = m.let("viscosity_ratio", ratio)
        groups["ra"] = m.let("rayleigh", rayleigh(self.bulk, swelling, self.duct.diameter))
        # Free convection counts while it is not small against forced: Gr / Re² above a tenth.
        counts = groups["ra"] >= self.bulk.prandtl * self.reynolds**2 / 10
        return groups | {"buoyancy": where(counts, groups["ra"], 0.0)}


class Duct:
    """A side of a unit and its shape, which its cells have in common. `Channel` tells the rest.

    `lift` is the work that raises each kilogram to the outlet.
    """

    def __init__(
        self,
        m: Instant,
        side: str,
        length: Value,
        diameter: Value,
        section: Value | None = None,
        perimeter: Value | None = None,
        rise: Value | None = None,
    ) -> None:
        stem = f"{side}_" if side else ""
        self.m, self.length, self.diameter, self.rise = m, length, diameter, rise
        self.inlet: Point = getattr(m, f"{stem}inlet")
        self.outlet: Point = getattr(m, f"{stem}outlet", None)  # type: ignore[assignment]
        self.pressure_drop: Variable = getattr(m, f"{stem}pressure_drop")
        self.section = pi / 4 * diameter**2 if section is None else section
        self.perimeter = pi * diameter if perimeter is None else perimeter
        self.flow = m.let("channel_flow", flowing(self.inlet), "kg/s")
        self.flux = m.let("flux", self.flow / self.section, "kg/s/m^2")
        self.way = Way(m, self.inlet, self.outlet)
        self.lift: Value = 0 if rise is None else GRAVITY * rise
        if rise is not None:
            m.supply("height", -self.inlet.flow_mass * self.lift)

    def reynolds(self, phase: Transport) -> Value:
        """Of the whole flow, if it had these properties."""
        return self.m.let("cell_reynolds", self.flux * self.diameter / phase.viscosity)

    def _darcy(self, cell: Cell, correlation: Correlation, groups: dict[str, Value]) -> Value:
        """The friction factor. A `core_ratio` among the groups makes it an annulus."""
        re = cell.reynolds
        if "core_ratio" in groups:
            re = self.m.let("round_reynolds", tube.annulus_reynolds(re, groups["core_ratio"]))
        found = self.m.correlate(correlation, self.pressure_drop, **groups, re=re)
        if cell.viscosity_ratio is None:
            return found
        return found * tube.wall_friction(cell.reynolds, cell.viscosity_ratio)

    def _inertia(self) -> Value:
        """A pressure that is zero, except while a solve lets a buoyant network settle."""
        if self.rise is None or not self.way.reverses:
            return 0
        inertia, former = self.m.variable("inertia", "m/s"), self.m.variable("former_flow", "kg/s")
        inertia.fix(0.0)
        former.fix(0.0)
        return inertia * (self.inlet.flow_mass - former) / self.section

    @cached_property
    def slenderness(self) -> Value:
        return self.m.let("slenderness", self.length / self.diameter)

    @cached_property
    def usual_film(self) -> Value:
        """A starting value, from the fluid that enters."""
        inlet, film = self.inlet, self.m.variable("usual_film", "")
        re = flowing(inlet) * self.diameter / (self.section * inlet.viscosity)
        nusselt = tube.any_regime(re, inlet.prandtl, 100)
        self.m.guess(film, nusselt * inlet.conductivity / self.diameter)
        return film


def at(point: Point, temperature: Value) -> Properties:
    """A point's fluid at another temperature: all as gas if it is one, and else as liquid."""
    share = point.shares[-1 if point.fluid.is_gas else 0]._replace(mass=1.0)
    if point.mass_frac:
        share = share._replace(fractions=point.mass_frac)
    return Properties(temperature / K, point.pressure / PA, [share])


def rayleigh(fluid: Transport, swelling: Value, length: Value) -> Value:
    """`swelling` is the share by which the fluid at the wall is lighter."""
    lift = GRAVITY * magnitude(swelling, 1e-7) * length**3
    return lift * (fluid.density / fluid.viscosity) ** 2 * fluid.prandtl


def check_wall(
    m: Instant, point: Point, wall: Value, film: Variable, port: Point | None = None
) -> None:
    """Warn of a wall at which the film of one phase does not hold. `port` has the dew point."""
    fluid, name = point.fluid, film.parent_component().local_name
    if isinstance(fluid.liquid, ConstantPhase) or (fluid.is_gas and not fluid.changes_phase):
        return
    if fluid.is_gas:
        beyond = (port or point).dew_point - wall
    else:
        low, high = fluid.temperatures
        message = f"the wall is at {{value}}, outside the range of {fluid.name}, so {name} is "
        m.limit("warning", wall, low - 1, high + 1, "K", message + "unsure", film)
        if not isinstance(fluid := whole_of(fluid), BoilingFluid):
            return
        beyond = wall - fluid.saturation_temperature(point.pressure / PA) * K
        if point.fluid.changes_phase:
            above = m.let("above", beyond, "K")
            beyond = where(point.quality >= 0.999, -above, absolute(above))
            beyond = where(point.quality <= 1e-3, above, beyond)
        beyond = where(point.pressure / PA <= fluid.boiling_pressures[1], beyond, 0 * K)
    message = "the fluid boils or condenses on a wall {value} past saturation, which "
    message += f"{name} leaves out. You may set it"
    m.limit("warning", beyond, None, 1.0, "dK", message, film)
