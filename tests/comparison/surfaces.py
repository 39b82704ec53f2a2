"""Exchangers of a geometry by a march in steps of heat, on CoolProp, ht and fluids.

Each step finds its own flux by bisection, and the pressure falls where friction takes it.
"""

from dataclasses import dataclass
from functools import cache, partial
from math import pi

import fluids
import ht
import numpy as np
from compare import Case, log_uniform, near, of_span
from CoolProp.CoolProp import PropsSI
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from tubes import G, medium, passage, source

STEPS = 40  # in each zone
BOILING = {"Water": (1e5, 4e5, 15e5), "R134a": (3e5, 6e5, 12e5)}
PHASE = "D", "V", "L", "C"


class Plain:
    """A stream of one phase. `at` gives temperature, vapour fraction, and both phases."""

    boils = False

    def __init__(self, fluid, temperature):
        self.fluid, self.t, self.p = fluid, temperature, fluid.pressure
        self.h, self.thins = float(fluid(temperature)[0]), not fluid.gas
        self.low, self.high = fluid.low, fluid.high

    def at(self, h, p):
        t = self.fluid.temperature(h)
        if self.thins and isinstance(self.fluid.given, str):
            t = t + (self.p - p) * (self.fluid.throttled(self.t, 1e5) - self.t) / 1e5
        _, cp, density, viscosity, conductivity = self.fluid(t)
        phase = np.array(
            [density * (p / self.p if self.fluid.gas else 1), viscosity, conductivity, cp]
        )
        return t, np.full_like(t, 2.0 if self.fluid.gas else -1.0), phase, phase

    def enthalpy(self, t):
        return float(self.fluid(t)[0])

    def viscosity(self, t):
        return self.fluid(t)[3]

    def corners(self, p):
        return []

    def source(self, hs, flow):
        return source(hs, self.fluid, flow, self.t)


@cache
def _tables(name, pressure):
    p = np.linspace(0.45, 1.02, 12) * pressure
    keys = "T", "H", *PHASE
    saturated = [
        CubicSpline(p, np.array([PropsSI(k, "P", p, "Q", q, name) for k in keys]).T) for q in (0, 1)
    ]
    boils = float(saturated[0](pressure)[0])
    t = np.linspace(276 if name == "Water" else 230, boils - 0.05, 40)
    liquid = np.array([t, *(PropsSI(k, "T", t, "P", pressure, name) for k in keys[1:])])
    vapors = []
    for own in (pressure, 0.7 * pressure):
        t = saturated[1](own)[0] + np.linspace(0.05, 200 if name == "Water" else 110, 40)
        table = np.array([t, *(PropsSI(k, "T", t, "P", own, name) for k in keys[1:])]).T
        table -= saturated[1](own)
        vapors.append(CubicSpline(table[:, 1], table))
    return saturated, CubicSpline(liquid[1], liquid.T), CubicSpline(liquid[0], liquid.T), vapors


class Boiling:
    boils = thins = True

    def __init__(self, name, pressure, quality, beyond):
        """`beyond` is the superheat or the subcooling, at a vapour fraction of 1 or 0."""
        self.name, self.p = name, pressure
        self._saturated, self._liquid, self._by_t, self._vapors = _tables(name, pressure)
        self.critical, self.molar_mass = PropsSI("Pcrit", name), 1e3 * PropsSI("M", name)
        self.t = float(self._saturated[0](pressure)[0]) + beyond * (1 if quality else -1)
        self.given = {"temperature": self.t} if beyond else {"vapor_fraction": quality}
        self.h = PropsSI("H", "P", pressure, *(("T", self.t) if beyond else ("Q", quality)), name)
        self.low, self.high = (280, 560) if name == "Water" else (235, 380)

    def saturation(self, p):
        return [side(np.clip(p, 0.45 * self.p, 1.02 * self.p)).T for side in self._saturated]

    def at(self, h, p):
        liquid, vapor = self.saturation(p)
        x = (h - liquid[1]) / (vapor[1] - liquid[1])
        share = (self.p - p) / (0.3 * self.p)
        first, second = (table(np.maximum(h - vapor[1], 0)).T for table in self._vapors)
        vapor = np.where(x > 1, vapor + first + share * (second - first), vapor)
        liquid = np.where(x < 0, self._liquid(np.minimum(h, liquid[1])).T, liquid)
        return np.where(x > 1, vapor[0], liquid[0]), x, liquid[2:], vapor[2:]

    def enthalpy(self, t):
        return PropsSI("H", "P", self.p, "T", t, self.name)

    def viscosity(self, t):
        return self._by_t(np.clip(t, *self._by_t.x[[0, -1]])).T[3]

    def corners(self, p):
        return [side[1] for side in self.saturation(p)]

    def source(self, hs, flow):
        fluid = "water" if self.name == "Water" else hs.fluids.real(self.name)
        return {"fluid": fluid, "flow_mass": flow, "pressure": self.p, **self.given}


def streams(rng, gas_first=False):
    """Two streams, either of them the hotter. In a third of the draws one boils or condenses."""
    while True:
        first = medium(rng, ("air",)) if gas_first else medium(rng)
        if rng.random() < 1 / 3:
            name, heated = str(rng.choice(list(BOILING))), rng.random() < 0.4
            beyond = rng.uniform(3, 30) * (rng.random() < 0.5)
            quality = float(not heated) if beyond or not heated else rng.uniform(0.05, 0.3)
            second = Boiling(name, float(rng.choice(BOILING[name])), quality, beyond)
            boils = second.saturation(second.p)[0][0]
            t = boils + (rng.uniform(8, 45) if heated else -rng.uniform(10, 80))
            if not (max(first.low, second.low) < t < min(first.high, second.high)):
                continue
            if not first.low < second.t < first.high:
                continue
        else:
            other = medium(rng)
            t, its = rng.uniform(max(first.low, other.low), min(first.high, other.high), 2)
            second = Plain(other, its)
        if abs(t - second.t) > 10:
            pair = Plain(first, t), second
            return pair if gas_first or rng.random() < 0.5 else pair[::-1]


def flow_for(rng, stream, section, fastest=2.5):
    """From a crawl to a usual top speed."""
    _, x, liquid, vapor = stream.at(np.array([stream.h]), np.array([stream.p]))
    if stream.boils:
        return section * log_uniform(rng, 0.6, 8 * fastest) * float(vapor[0, 0]) ** 0.75
    speed = (
        log_uniform(rng, 1, 10 * fastest) if x[0] > 1 else log_uniform(rng, fastest / 25, fastest)
    )
    return section * speed * float(liquid[0, 0])


def drained(liquid, vapor):
    return liquid[2] * np.cbrt(G * liquid[0] * (liquid[0] - vapor[0]) / liquid[1] ** 2)


def cooper(state, flux):
    stream = state.stream
    return flux**0.67 * np.vectorize(ht.Cooper)(state.p, stream.critical, stream.molar_mass, q=1.0)


class Way:
    """A side. `spread` is its area over the reference's. `inside` falls outside any range."""

    spread, fouling, dries, crowding, power = 1.0, 0.0, True, 1.0, 0.14
    slowest = 0.0

    def film_power(self, re):
        return self.power

    def behind(self, film):
        return 0.0

    def alone(self, flux, phase, ratio=1.0):
        """The drop of one phase over the whole way."""
        heads = self.heads(np.maximum(flux * self.diameter / phase[1], 1e-6), ratio)
        return heads * flux**2 / phase[0] / 2

    def friction(self, state):
        """Lockhart and Martinelli's multiplier, where there are two phases."""
        liquid = self.alone(self.flux * (1 - state.x), state.liquid, state.ratio)
        vapor = self.alone(self.flux * state.x, state.vapor)
        if not state.mixed.any():
            return liquid + vapor
        martinelli = np.sqrt(np.where(state.mixed, liquid / np.maximum(vapor, 1e-30), 1.0))
        both = liquid * (1 + self.chisholm / martinelli + martinelli**-2)
        return np.where(state.mixed, both, liquid + vapor)

    def acceleration(self, volumes):
        return self.flux**2 * max(volumes[-1] - volumes[0], 0)


class Tubes(Way):
    def __init__(self, bore, length, count, passes, flow, nozzle, shells=1):
        self.diameter, self.length, self.passes, self.shells = bore, length, passes, shells
        self.flux = flow * passes / (count * pi / 4 * bore**2)
        self.jet = flow / (pi / 4 * nozzle**2)

    def nusselt(self, re, pr):
        slow = ht.laminar_entry_thermal_Hausen(np.minimum(re, 2300), pr, self.length, self.diameter)
        fast = np.maximum(re, 2300)
        fast = ht.turbulent_Gnielinski(fast, pr, (0.79 * np.log(fast) - 1.64) ** -2)
        return slow + passage(re, 2300, 4000) * (fast - slow)

    def film_power(self, re):
        return 0.14 - 0.03 * passage(re, 2300, 4000)

    def heads(self, re, ratio):
        fast, slow = passage(re, 2300, 4000), np.where(ratio > 1, 0.58, 0.5)
        f = np.vectorize(fluids.friction.Churchill_1977)(re, 1.5e-6 / self.diameter)
        f = f * ratio ** -(slow + fast * (0.25 - slow))
        return self.shells * (
            self.passes * (f * self.length / self.diameter + 3.25 - 1.25 * fast) - 1.5
        )

    def friction(self, state):
        """Müller-Steinhagen and Heck's."""
        x, liquid = state.x, self.alone(self.flux, state.liquid, state.ratio)
        vapor = self.alone(self.flux, state.vapor) if x.any() else 0.0
        return (liquid + 2 * (vapor - liquid) * x) * np.cbrt(1 - x) + vapor * x**3

    def changing(self, state, heated):
        (density, viscosity, k, cp), vapor, d = state.liquid, state.vapor, self.diameter
        re, pr, ratio = self.flux * d / viscosity, cp * viscosity / k, density / vapor[0]
        if heated:
            gain = (1 + state.x * pr * (ratio - 1)) ** 0.35
            forced, nucleate = (
                gain * ht.turbulent_Dittus_Boelter(re, pr) * k / d,
                cooper(state, 1.0),
            )
            return lambda q: np.hypot(
                forced, nucleate * q**0.67 / (1 + 0.055 * gain**0.1 * re**0.16)
            )
        flow = self.flux * pi / 4 * d**2
        forced = np.vectorize(ht.Boyko_Kruzhilin)(
            flow, vapor[0], density, k, viscosity, cp, d, state.x
        )
        depth = 0.8 * 1.51 * drained(state.liquid, vapor)
        return lambda q: np.hypot(
            forced, depth / np.cbrt(4 * pi * d * q / state.latent / viscosity)
        )

    def ends(self, volumes):
        return nozzles(self.jet, volumes, self.shells) + np.array([0, self.acceleration(volumes)])

    def inside(self, re, pr):
        return re < 5e6 and 0.5 < pr < 2000


def nozzles(jet, volumes, shells):
    """At the inlet and at the outlet. Those between shells are shared among the two."""
    between = 0.75 * (shells - 1) * (volumes[0] + volumes[-1]) / 2
    return jet**2 / 2 * np.array([volumes[0] + between, volumes[-1] / 2 + between])


class State:
    """A side at the middle of each step."""

    def __init__(self, way, stream, h, p, heated):
        self.way, self.stream, self.p, self.heated = way, stream, p, heated
        self.t, extended, self.liquid, self.vapor = stream.at(h, p)
        self.x, self.mixed = np.clip(extended, 0, 1), (extended > 0) & (extended < 1)
        _, viscosity, k, cp = np.where(extended >= 1, self.vapor, self.liquid)
        self.re, self.pr = way.flux * way.diameter / viscosity, cp * viscosity / k
        self.alone, self.room = way.nusselt(self.re, self.pr) * k / way.diameter, np.inf
        if stream.boils:
            liquid, vapor = stream.saturation(p)
            self.latent, toward = vapor[1] - liquid[1], extended < 1 if heated else extended > 0
            self.room = np.where(toward, abs(self.t - liquid[0]), np.inf)
            self.changing = way.changing(self, heated)
        self.ratio = np.ones_like(h)

    def resistance(self, flux):
        spread = self.way.spread
        dry = 1 / (spread * self.alone * self.ratio ** self.way.film_power(self.re))
        if not self.stream.boils:
            return dry
        wet = 1 / (spread * self.changing(flux / spread)) + self.room / flux
        return np.where(self.mixed, wet, np.minimum(dry, wet))

    def feel_wall(self, flux):
        self.kelvin = flux * self.resistance(flux)
        self.wall = self.t + np.minimum(self.kelvin, self.room) * (1 if self.heated else -1)
        if self.stream.thins:
            self.ratio = np.where(
                self.x > 0, 1.0, self.liquid[1] / self.stream.viscosity(self.wall)
            )


@dataclass
class Marched:
    needed: float
    drops: list
    outlets: list
    inside: bool


@dataclass
class Pair:
    """`factor(hot in, hot out, cold in, cold out)` is F, and `fans` the sides that lose nothing."""

    streams: tuple
    flows: tuple
    ways: tuple
    area: float
    wall: float
    factor: object
    fans: tuple = ()

    def __post_init__(self):
        self.sign = 1 if self.streams[0].t > self.streams[1].t else -1
        self._lost = [lambda along: 0 * along] * 2

    def _h(self, k, along, duty):
        return self.streams[k].h + self.sign * (2 * k - 1) * along * duty / self.flows[k]

    def _p(self, k, along):
        return np.maximum(self.streams[k].p - self._lost[k](along), 0.45 * self.streams[k].p)

    def _t(self, k, along, duty):
        return self.streams[k].at(self._h(k, along, duty), self._p(k, along))[0]

    def _cuts(self, duty):
        cuts, fine = [0.0, 1.0], np.linspace(0, 1, 200)
        for k, stream in enumerate(self.streams):
            for corner in stream.corners(self._p(k, fine)):
                beyond = self._h(k, fine, duty) - corner
                for j in np.flatnonzero(beyond[:-1] * beyond[1:] < 0)[:1]:
                    along = fine[j] + fine[1] * beyond[j] / (beyond[j] - beyond[j + 1])
                    cuts += [1 - along if k else along] if 1e-6 < along < 1 - 1e-6 else []
        return np.sort(cuts)

    def march(self, duty):
        """None if the temperatures cross."""
        cuts, spaced = self._cuts(duty), (1 - np.cos(np.linspace(0, pi, STEPS + 1))) / 2
        edges = cuts[:-1, None] + np.diff(cuts)[:, None] * spaced
        share, width = ((edges[:, 1:] + edges[:, :-1]) / 2).ravel(), np.diff(edges).ravel()
        alongs = share, 1 - share
        sides = [
            State(
                self.ways[k],
                self.streams[k],
                self._h(k, a, duty),
                self._p(k, a),
                self.sign * (2 * k - 1) > 0,
            )
            for k, a in enumerate(alongs)
        ]
        gap = self.sign * (sides[0].t - sides[1].t)
        ends = self._t(0, cuts, duty), self._t(1, 1 - cuts, duty)
        if min(gap.min(), (self.sign * (ends[0] - ends[1])).min()) <= 0:
            return None
        fixed = self.wall + sum(s.way.behind(s.alone) + s.way.fouling / s.way.spread for s in sides)
        for _ in range(4):
            low, high = np.full_like(gap, 1e-6), gap / fixed
            for _ in range(22):
                flux = np.sqrt(low * high)
                over = flux * (fixed + sum(side.resistance(flux) for side in sides)) > gap
                low, high = np.where(over, low, flux), np.where(over, flux, high)
            for side in sides:
                side.feel_wall(flux)
        areas = duty * width / flux
        factors = [
            self.factor(ends[0][j], ends[0][j + 1], ends[1][j + 1], ends[1][j])
            for j in range(len(cuts) - 1)
        ]
        if not min(factors) > 0:
            return None
        areas = areas / np.repeat(factors, STEPS)
        weights, drops, inside, outlets = areas / areas.sum(), [], True, []
        for k, side in enumerate(sides):
            way, order, both = side.way, slice(None, None, 1 - 2 * k), np.array([0.0, 1.0])
            t, x, liquid, vapor = side.stream.at(self._h(k, both, duty), self._p(k, both))
            x = np.clip(x, 0, 1)
            rubbed = (weights * way.friction(side))[order]
            entry, leaving = way.ends((1 - x) / liquid[0] + x / vapor[0])
            drops.append(entry + rubbed.sum() + leaving)
            if k not in self.fans:
                lost = np.r_[0, entry + np.cumsum(rubbed) - rubbed / 2, drops[k]]
                places = np.r_[0, alongs[k][order], 1]
                self._lost[k] = lambda along, known=(places, lost): np.interp(along, *known)
            outlets.append((t[1], x[1]))
            inside &= self._inside(side, weights, flux, drops[k], x[1])
        return Marched(areas.sum(), drops, outlets, inside)

    @staticmethod
    def _inside(side, weights, flux, drop, leaving):
        way, stream = side.way, side.stream
        typical = (np.exp(weights @ np.log(group)) for group in (side.re, side.pr))
        fine = weights @ side.mixed > 0.5 or way.inside(*typical)
        fine &= drop < (0.2 if side.x.max() > 0 else 0.9) * stream.p
        fine &= way.flux > way.slowest or weights @ side.mixed * drop < 0.05 * stream.p
        if stream.boils and side.heated:
            most = way.crowding * ht.HEDH_Montinsky(stream.p, stream.critical)
            return fine and flux.max() / way.spread < most and not (way.dries and leaving > 0.9)
        return fine and stream.low - 5 < side.wall.min() and side.wall.max() < stream.high + 5

    def rate(self):
        """The duty, and the march at it. None if it is too near its limit to be told."""
        first, second = self.streams
        spans = [abs(a.enthalpy(b.t) - a.h) for a, b in ((first, second), (second, first))]
        most = min(np.multiply(spans, self.flows))

        def excess(duty):
            found = self.march(duty)
            return 5.0 if found is None else min(np.log(found.needed / self.area), 5.0)

        duty = before = 0.0
        for _ in range(8):
            lost = list(self._lost)

            def held(duty, lost=lost):
                self._lost = list(lost)
                return excess(duty)

            if held(0.995 * most) < 0 or held(2e-3 * most) > 0:
                return None
            duty = brentq(held, 2e-3 * most, 0.995 * most, rtol=2e-5)
            if abs(held(duty)) > 2e-3:
                return None
            found = self.march(duty)
            if (
                found is None
                or max(d / s.p for d, s in zip(found.drops, self.streams, strict=True)) > 0.4
            ):
                return None
            if abs(duty - before) < 5e-4 * duty:
                self.elasticity = 0.002 / max(excess(1.002 * duty) - excess(duty), 1e-9)
                return duty, found
            before = duty
        return None


def case(hs, unit, pair, given, size, rng, more=lambda duty, found: {}):
    """A third are sized for their duty, where it still grows with the area."""
    if (rated := pair.rate()) is None:
        return None
    duty, found = rated
    sides, span = [side.name for side in unit.sides], pair.streams[0].t - pair.streams[1].t
    expected = {"x.duty": near(duty), f"x.{size}": near(given[size]), "x.area": near(pair.area)}
    for side, drop, (t, _) in zip(sides, found.drops, found.outlets, strict=True):
        expected |= {
            f"x.{side}_pressure_drop": near(drop),
            f"{side}_end.temperature": of_span(t, span),
        }
    expected |= more(duty, found)
    if rng.random() < 1 / 3 and pair.elasticity > 0.25:
        given = given | {size: None, "duty": duty}
    feeds = [stream.source(hs, flow) for stream, flow in zip(pair.streams, pair.flows, strict=True)]
    return Case(f"{feeds} {given}", partial(solved, hs, unit, given, feeds), expected, found.inside)


def solved(hs, unit, given, feeds):
    fs = hs.Flowsheet()
    fs.add("x", unit, **given)
    for side, feed in zip((side.name for side in unit.sides), feeds, strict=True):
        fs.add(side, hs.components.Source, **feed)
        fs.add(f"{side}_end", hs.components.Sink)
        fs.connect(side, f"x.{side}", f"{side}_end")
    return fs.solve()


def until_drawn(attempt):
    def draw(rng):
        while (found := attempt(rng)) is None:
            pass
        return found

    return draw
