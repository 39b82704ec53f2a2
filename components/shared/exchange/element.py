"""Ties the duty of two streams to their conductance."""

from collections.abc import Callable, Sequence

from pyomo.environ import exp, log, units

from heatsheet.components.shared.exchange import accuracy, limits
from heatsheet.components.shared.exchange.arrangements import CORRECTED, Arrangement
from heatsheet.components.shared.exchange.pair import Pair
from heatsheet.components.shared.exchange.profile import Profile
from heatsheet.components.shared.exchange.wet_wall import WetWall
from heatsheet.components.shared.exchange.zones import Correction
from heatsheet.correlations.smooth import absolute, blend, clip, greatest, least, relaxed, where
from heatsheet.fluids.point import K, Point
from heatsheet.symbolic import Value, Variable
from heatsheet.unit import Instant

W = units.W
ARRANGEMENTS = ("counterflow", "parallel", *CORRECTED)
# Beyond these depths the profile keeps its shape, and rounding would swamp it.
_SHALLOWEST, _DEEPEST = 1e-4, 11.5
_DEEPEST_SURFACE = 8.0  # deeper, films at the pinch would give several roots
_TRACE = 1e-9
_EVEN_DEPTH = 30.0  # beyond it the duty has long been at its limit


class Exchange:
    """Two streams, each as (inlet, outlet), whose duty has the conductance ua = ∫ dq / ΔT.

    The unknown is not the duty but its depth: duty = limit × (1 - exp(-depth)). No depth has a
    temperature cross, and the depth grows evenly with ua even when the pinch is vanishingly small.

    Where the films follow from a geometry, `surface` states them along the profile, and with them
    `ua` and `hot_share`. The outlets may then lag behind the profile, which is the steady one.
    """

    def __init__(
        self,
        m: Instant,
        hot: Sequence[Point],
        cold: Sequence[Point],
        arrangement: str | Arrangement,
        cells: int,
        hot_share: Variable,
        ua: Variable,
        surface: Callable[[Pair, Profile, WetWall | None, Value], None] | None = None,
    ) -> None:
        self._m, self._cells, self._ua, self._lags = m, cells, ua, surface is not None
        self._arrangement = (
            CORRECTED.get(arrangement) if isinstance(arrangement, str) else arrangement
        )
        self._size = ua if surface is None else m.area  # whose error counts where it is sought
        self._assumed_share = hot_share if surface is None else None
        self._pair = pair = Pair(m, hot, cold, arrangement == "parallel", cells)
        curve = pair.hot.dew_curve
        self._wall = wall = None if curve is None else WetWall(m, pair, curve, hot_share)
        start = 0.1 if wall or pair.cold.dew_curve else 0.7
        self._depth = m.variable("depth", "", start, (0.0, None))
        deepest = _DEEPEST_SURFACE if self._lags else _DEEPEST
        self._held = held = m.let("held", clip(self._depth, _SHALLOWEST, deepest))
        self._heat = m.let("heat", held * relaxed(held) * pair.reach.heat)
        floor = m.let("floor", 1e-4 * exp(-held) * pair.span)
        self._profile = profile = Profile(m, pair, wall, self._heat, floor, cells)
        if surface is not None:
            surface(pair, profile, wall, self._heat)

        self._passed = m.let("passed", self._depth * relaxed(self._depth) * pair.reach.heat)
        self.duty = self._passed * pair.scale * W
        self.max_duty = pair.most.heat * pair.scale * W
        self.effectiveness = self._passed / pair.most.heat
        self.mean_difference = pair.scale / profile.need * K
        self.stretches: list[Value] = [1.0] * len(profile.zones)
        self._useful, factor = self._corrected()
        self.factor = 1.0 if factor is None else factor
        self._hot = [node.hot for node in profile.nodes]
        if wall is not None:
            real = m.let("real", least(self._passed * absolute(pair.scale) / self._heat, 1.0))
            excesses = wall.follow([node.drive for node in profile.nodes], real, factor)
            self._hot = [t + excess for t, excess in zip(self._hot, excesses, strict=True)]
        self.approach, self.pinch = self._closest()

    @property
    def usual_hot_share(self) -> Value:
        """Of a gas film: most of the resistance against a liquid, and half against a gas.

        A stream that is mostly vapour has no film of dry gas to speak of.
        """
        usual, curve = 0.5 if self._pair.cold.inlet.fluid.is_gas else 0.8, self._pair.hot.dew_curve
        return usual if curve is None else blend(curve.permanent, 0.3, 0.5, 0.0, usual)

    def _corrected(self) -> tuple[Value, Value | None]:
        """The counterflow conductance that does as well as ua; and F, its share of ua."""
        m, pair, plain = self._m, self._pair, self._ua * K / W
        if self._arrangement is None:
            return plain, None
        correction = Correction(m, self._arrangement, pair, self._profile, self._heat, plain)
        self.stretches = correction.stretches
        limits.of_arrangement(m, self._arrangement, correction)
        if not pair.straight:
            accuracy.of_arrangement(m, pair, self._profile, correction, self._size)
        # Where more area does worse, two sizes serve. From below, the smaller is found.
        flow = least(pair.hot.inlet.flow_mass, pair.cold.inlet.flow_mass)
        m.guess(self._ua, flow * 100 * units.J / units.kg / K)
        useful = m.let("useful", correction.equivalent)
        return useful, clip((useful + 1e-12) / (plain + 1e-12), 0.02, 1.0)

    def transfer(self, duty: Variable, sign: Value = 1) -> None:
        """State that `self.duty` passes through the conductance. The unit has it as sign × duty."""
        m, pair, profile, ua = self._m, self._pair, self._profile, self._size
        # The depth that the conductance has earned, in proportion to what this depth needs.
        earned = m.let("earned", self._held * self._useful / (self._heat * profile.need))
        slowed = _EVEN_DEPTH * (1 + log(greatest(earned / _EVEN_DEPTH, 1.0)))
        earned = where(earned <= _EVEN_DEPTH, earned, slowed)
        # On a plateau of boiling the difference falls with the depth, but the ratio always rises.
        # It needs some conductance, which a surface has.
        excess = (
            log((self._depth + _TRACE) / (earned + _TRACE)) if self._lags else self._depth - earned
        )
        m.equation("transfer", excess == 0)

        for node, hot in zip(profile.nodes, self._hot, strict=True):
            # The diagram has the hotter stream first wherever the duty is counted from it.
            pairs = (hot, node.cold), (node.cold, hot)
            m.plot_heat(node.share * duty, *(where(sign >= 0, *two) for two in pairs))
        limits.of_duty(m, pair, sign * duty / W, self.pinch / K)
        limits.of_walls(m, pair, self._wall, self._assumed_share, self._heat)
        if self._wall is not None:
            accuracy.of_wet_wall(m, pair, self._wall, self._heat, duty, ua)
        if not pair.straight:
            accuracy.of_grid(m, pair, profile, self._cells, ua)
            accuracy.of_gases(m, pair, profile, duty, ua)

    def _closest(self) -> tuple[Value, Value]:
        """The least gap of the two ends, from the ports themselves; and that of anywhere."""
        m, pair, nodes = self._m, self._pair, self._profile.nodes
        hot = [port.temperature / K for port in (pair.hot.inlet, pair.hot.outlet)]
        cold = [port.temperature / K for port in (pair.cold.inlet, pair.cold.outlet)]
        shrink = absolute(pair.scale)
        gaps = [shrink * pair.gap(t, node.cold) for t, node in zip(self._hot, nodes, strict=True)]
        if pair.straight:
            approach = m.let("closest", least(gaps[0], gaps[-1])) * K
            return approach, approach
        ends = zip(hot, cold if pair.parallel else cold[::-1], strict=True)
        apart = [gaps[0], gaps[-1]] if self._lags else [pair.sign * (a - b) for a, b in ends]
        approach = m.let("closest", least(*apart))
        gaps = [m.let("gap", gap) for gap in gaps]
        inside = self._profile.least_gap(gaps)
        dip = m.let("dip", least(gaps[0], gaps[-1]) - inside)
        # A pinch at an end is the approach, to the last digit.
        pinch = blend(dip, 0.0, 0.02 * pair.span, approach - dip, least(inside, approach))
        return approach * K, m.let("closest", pinch) * K
