"""What a geometry says of one stream's way through an exchanger, in plain SI numbers."""

from collections.abc import Mapping
from math import pi
from typing import NamedTuple

from pyomo.core.expr import sin
from pyomo.environ import units

from heatsheet.components.shared.exchange.local import Local, Phase
from heatsheet.correlations import Correlation, condensation, phase_change, tube
from heatsheet.correlations.piping import muller_steinhagen_heck
from heatsheet.correlations.smooth import absolute, blend, greatest, magnitude, where
from heatsheet.symbolic import Value, Variable
from heatsheet.unit import Instant
from heatsheet.unit.instant import flowing
from heatsheet.unit.records import WhenSet

_GRAVITY = 9.80665
_CREEPING = 1e-3  # the Reynolds number of a still stream, which keeps a film
_TRACE = 1e-4  # of the flow, at which a phase that is absent has its Reynolds number
_STILL = 0.01, 0.1  # Reynolds numbers below every correlation's range, where conduction takes over


def plain(quantity: Value) -> Value:
    return quantity / units.get_units(quantity)


def whole_number(m: Instant, value: Value) -> Value:
    """The whole part of a value below 65,536, bit by bit: the solvers have no floor."""
    left = value = m.let("unrounded", value + 1e-9)
    for bit in (2.0**k for k in range(15, -1, -1)):
        left = m.let("unrounded", where(left >= bit, left - bit, left))
    return value - left


def refuse(
    m: Instant,
    value: Value,
    low: Value | None,
    high: Value | None,
    unit: str,
    message: str,
    **details: tuple[Value, str],
) -> None:
    """An error of geometry. It is bad input also where some of the sizes are computed defaults."""
    m.limit("error", value, low, high, unit, message, **details)
    limit = WhenSet(value, low, high, unit, message, "error", details, variable=m.active_share)
    m.records.limits.append(limit)


def require_whole(m: Instant, count: Variable, step: int = 1, besides: int = 0) -> None:
    """A count that is set must be a multiple of `step`. One that is solved for need not be."""
    name = count.parent_component().local_name
    wanted = "a whole number" if step == 1 else f"{besides} or an even number"
    off = where(absolute(count - besides) <= 1e-9, 0.0, absolute(sin(pi * count / step)))
    message, details = f"{name} is {{count}}, but must be {wanted}", {"count": (count, "")}
    m.records.limits.append(WhenSet(off, None, 1e-6, "", message, "error", details, variable=count))


class TwoPhase(NamedTuple):
    """A film whose two parts add as squares. `driven` is the second at a heat flux of 1 W/m².

    That part grows with the flux to the power 0.67 in boiling, and falls by -⅓ in condensing.
    """

    forced: Value
    driven: Value


class Passage:
    """A side of a unit. `diameter` and `section` are those of its Reynolds number.

    `area` is what the fluid wets, and `volume` what it fills. A subclass gives the formulas.
    """

    wall_power: float = 0.14  # of a liquid's viscosity over that at the wall, in film and friction
    still: Value | None = None  # the Nusselt number of conduction, if `nusselt` falls to nothing
    dries = True  # whether a boiling fluid may leave the wall dry before it is all vapour
    chisholm: float  # his C, by which two phases rub on each other
    slowest: float | None = None  # the least mass flux at which that holds, if one is known

    def __init__(
        self, m: Instant, side: str, diameter: Value, section: Value, area: Value, volume: Value
    ) -> None:
        self.m, self.side, self.area, self.volume = m, side, area, volume
        self.inlet, self.outlet = getattr(m, f"{side}_inlet"), getattr(m, f"{side}_outlet")
        self.diameter = m.let("diameter", diameter)
        self.flow = m.let("flow", plain(flowing(self.inlet)))
        self.flux = m.let("mass_flux", self.flow / section)

    def own(self, name: str) -> Variable:
        return getattr(self.m, f"{self.side}_{name}")

    def reynolds(self, viscosity: Value) -> Value:
        return self.m.let("reynolds", magnitude(self.flux * self.diameter / viscosity, _CREEPING))

    def nusselt(self, re: Value, pr: Value) -> Value:
        """Of one phase, with the bulk's properties."""
        raise NotImplementedError

    def heads(self, re: Value, viscosity_ratio: Value) -> Value:
        """The velocity heads that friction takes over the whole way."""
        raise NotImplementedError

    def ranges(self) -> tuple[Correlation, Correlation, Mapping[str, Value]]:
        """The correlations of film and friction, and what they ask for besides Re and Pr."""
        raise NotImplementedError

    def condensing(self, fluid: Local, re: Value, film: Value) -> TwoPhase:
        """`re` is that of the whole flow as liquid, and `film` what `sheared` has given."""
        raise NotImplementedError

    def boiling(self, fluid: Local, re: Value, film: Value) -> TwoPhase:
        raise NotImplementedError

    def ends(self, entering: Value, leaving: Value) -> Value:
        """The drop outside the surface, from the specific volumes at the inlet and the outlet."""
        raise NotImplementedError

    def sheared(self, fluid: Local, re: Value, alone: Value) -> Value:
        """The film of convection under two phases, where that of one phase is `alone`."""
        return alone

    def film_power(self, re: Value) -> Value:
        return self.wall_power

    def behind(self, film: Value) -> Value:
        """What resists between this film and the wall, on the wetted area."""
        return 0.0

    def crowding(self) -> Value:
        """The share of a pool's critical heat flux that the surface reaches."""
        return 1.0

    def film(self, re: Value, phase: Phase) -> Value:
        nusselt = self.nusselt(re, self.m.let("prandtl", phase.prandtl))
        if self.still is not None:
            nusselt += blend(re, *_STILL, self.still, 0.0)
        return self.m.let("film", nusselt * phase.conductivity / self.diameter)

    def friction(self, phase: Phase, viscosity_ratio: Value = 1.0, share: Value = 1.0) -> Value:
        """The drop of one phase over the whole way, with the friction factor of a share of it."""
        heads = self.heads(self.reynolds(phase.viscosity / share), viscosity_ratio)
        return self.m.let("friction", heads * self.flux**2 / (2 * phase.density))

    def slipping(self, liquid: Phase, vapor: Phase, x: Value, viscosity_ratio: Value) -> Value:
        """That of two phases, of which `x` is the vapour's share."""
        wet = (1 - x) * self.friction(liquid, viscosity_ratio, 1 - x + _TRACE * x) ** 0.5
        dry = x * self.friction(vapor, share=x + _TRACE * (1 - x)) ** 0.5
        roots = (self.m.let("root_of_friction", root) for root in (wet, dry))
        return phase_change.lockhart_martinelli(*roots, self.chisholm)

    def acceleration(self, entering: Value, leaving: Value) -> Value:
        """What a stream regains as it slows is not counted on."""
        return self.flux**2 * greatest(leaving - entering, 0.0)

    def nozzles(self, flow: Value, bore: Value, entering: Value, leaving: Value) -> Value:
        """A velocity head is lost at the inlet, and half of one at the outlet."""
        return (flow / (pi / 4 * bore**2)) ** 2 * (entering + leaving / 2) / 2

    @staticmethod
    def drained(fluid: Local, number: Value) -> Value:
        """The film of a condensate that drains, from h × (ν²/g)^⅓ / k."""
        liquid = fluid.liquid
        weight = _GRAVITY * liquid.density * greatest(liquid.density - fluid.vapor.density, 1.0)
        return number * liquid.conductivity * (weight / liquid.viscosity**2) ** (1 / 3)

    @staticmethod
    def loading(fluid: Local, breadth: Value) -> Value:
        """4Γ/μ of what 1 W/m² condenses on this breadth of wall."""
        return 4 * breadth / (fluid.latent * fluid.liquid.viscosity)

    @staticmethod
    def nucleate(fluid: Local) -> Value:
        molar_mass = fluid.stream.fluid.molar_mass({})
        assert molar_mass is not None
        return phase_change.cooper(1.0, fluid.reduced_pressure, molar_mass)


class Tubes(Passage):
    """The inside of level tubes in passes, with the unit's `tube_` quantities.

    `count` are all the tubes of one shell or bank; `series` and `parallel` count those.
    """

    def __init__(
        self, m: Instant, count: Value, series: Value = 1, parallel: Value = 1, widest: Value = 1e3
    ) -> None:
        bore = m.let("bore", plain(m.tube_outer_diameter - 2 * m.tube_thickness))
        length, self._series, self._parallel = plain(m.tube_length), series, parallel
        tubes = m.let("tubes", count * series * parallel)
        section = pi / 4 * bore**2 * count * parallel / m.tube_passes
        area = m.let("inside", pi * bore * length * tubes)
        super().__init__(m, "tube", bore, section, area, area * bore / 4)
        self._groups = {
            "slenderness": m.let("slenderness", length / bore),
            "relative_roughness": m.let("relative_roughness", plain(m.tube_roughness) / bore),
        }
        even = bore * (count / m.tube_passes) ** 0.5
        m.default(m.tube_nozzle_diameter, where(even <= widest, even, widest) * units.m)
        message = "a tube wall of {value} leaves no bore: it must be under {high}"
        refuse(m, m.tube_thickness, None, 0.499999 * m.tube_outer_diameter, "m", message)

    def nusselt(self, re: Value, pr: Value) -> Value:
        return self.m.tube_nusselt.of({"re": re, "pr": pr, **self._groups})

    def film_power(self, re: Value) -> Value:
        return blend(re, 2300, 4000, 0.14, 0.11)

    def heads(self, re: Value, viscosity_ratio: Value) -> Value:
        m = self.m
        f = m.tube_friction.of({"re": re, **self._groups}) * tube.wall_friction(re, viscosity_ratio)
        # Entry, exit and the turns between passes, as Serth 2007 counts them.
        turns = blend(re, 2300, 4000, 3.25, 2.0) * m.tube_passes - 1.5
        return self._series * (f * self._groups["slenderness"] * m.tube_passes + turns)

    def slipping(self, liquid: Phase, vapor: Phase, x: Value, viscosity_ratio: Value) -> Value:
        wet = self.friction(liquid, viscosity_ratio)
        return wet * muller_steinhagen_heck(x, self.friction(vapor) / wet)

    def ranges(self) -> tuple[Correlation, Correlation, Mapping[str, Value]]:
        return self.m.tube_nusselt, self.m.tube_friction, self._groups

    def condensing(self, fluid: Local, re: Value, film: Value) -> TwoPhase:
        liquid, ratio = fluid.liquid, fluid.density_ratio
        dragged = condensation.boyko_kruzhilin(re, liquid.prandtl, fluid.quality, ratio)
        draining = condensation.stratified(self.loading(fluid, pi * self.diameter))
        return TwoPhase(
            dragged * liquid.conductivity / self.diameter, self.drained(fluid, draining)
        )

    def boiling(self, fluid: Local, re: Value, film: Value) -> TwoPhase:
        pr = fluid.liquid.prandtl
        gain = self.m.let("gain", phase_change.enhancement(pr, fluid.quality, fluid.density_ratio))
        alone = tube.dittus_boelter(re, pr) * fluid.liquid.conductivity / self.diameter
        return TwoPhase(gain * alone, phase_change.suppression(re, gain) * self.nucleate(fluid))

    def ends(self, entering: Value, leaving: Value) -> Value:
        m, bore = self.m, plain(self.m.tube_nozzle_diameter)
        drop = between_shells(self, self._series, self._parallel, bore, entering, leaving)
        m.define(m.tube_nozzle_drop, drop * units.Pa)
        return plain(m.tube_nozzle_drop) + self.acceleration(entering, leaving)


def between_shells(
    way: Passage, series: Value, parallel: Value, bore: Value, entering: Value, leaving: Value
) -> Value:
    """The drop of all nozzles. Those between shells see the mean of the two specific volumes."""
    inner = (series - 1) * (entering + leaving) / 2
    return way.nozzles(way.flow / parallel, bore, entering + inner, leaving + inner)
