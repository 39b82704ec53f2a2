"""Vapour condenses where the wall is below its dew point, whatever the bulk of the gas does.

With a Lewis number of 1, a gas film passes heat and vapour together in proportion to the
difference in enthalpy between the gas and saturated gas at the wall (Merkel). Here the latent part
of that is kept in kelvin: the `credit` of a state is the latent heat that it has given up, over the
heat capacity of the gas. The film is driven by the difference in temperature less credit.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pyomo.core.expr import exp, log

from heatsheet.components.shared.exchange.dew import DewCurve, Wet
from heatsheet.components.shared.exchange.pair import Pair
from heatsheet.components.shared.exchange.table import Table, arcs, line, read
from heatsheet.correlations.smooth import absolute, clip, greatest, least, log_mean, relaxed, where
from heatsheet.fluids.point import J_KG, PA, K, Point
from heatsheet.symbolic import Value, as_variable
from heatsheet.unit import Instant

_TRACE = 0.05  # K of credit: with less than this beyond equilibrium, the outlet is at equilibrium


class _Place(NamedTuple):
    """`credit` is that of the stream at equilibrium, and `potential` its temperature less that."""

    potential: Value
    credit: Value
    wall: Value
    wall_credit: Value
    drive: Value


class WetWall:
    """`share` is the gas film's share of the dry resistance. At 0 the gas is at equilibrium."""

    def __init__(self, m: Instant, pair: Pair, curve: DewCurve, share: Value) -> None:
        self._m, self._pair, self._curve = m, pair, curve
        self._places: list[_Place] = []
        self._nodes: list[tuple[Value, Value, Value]] = []
        # A gas that is being warmed has a wall warmer than itself.
        self.share = m.let("film_share", where(pair.sign >= 0, clip(share, 0.0, 0.999), 0.0))
        self._rest = m.let("rest_share", 1 - self.share)
        self._states = [*curve.states, Wet(0.0, curve.dew, dict.fromkeys(curve.vapor_cp, 0.0))]
        self._credits = self._credit_of_states()
        # The wall's temperature from the weighted mean that the two resistances set.
        knots = [
            (m.let("knot", state.t - self._rest * credit), state.t)
            for state, credit in zip(self._states, self._credits, strict=True)
        ]
        pieces = [*arcs(m, knots[:-1]), line(m, *knots[-2:])]
        self._table = Table(m, pieces, knots[-1], slope_above=1.0)

    def _credit_of_states(self) -> list[Value]:
        m, curve = self._m, self._curve
        latent = {key: m.let("latent", curve.latent_heat(key, curve.dew)) for key in curve.vapor_cp}
        x = curve.fractions
        whole = sum(heat * x[key] for key, heat in latent.items()) + 1e-9
        self._per_latent = [
            m.let("per_latent", sum(cp * x[key] for key, cp in cps.items()) / whole)
            for cps in (curve.vapor_cp, curve.liquid_cp)
        ]
        credits: list[Value] = [0.0]
        for warm, cool in pairwise(self._states[::-1]):
            below = curve.dew - (warm.t + cool.t) / 2
            released, capacity = 0.0, 1.002 * curve.gas_cp  # it stays above zero with no gas left
            for key, cp in curve.vapor_cp.items():
                heat = latent[key] + (curve.liquid_cp[key] - cp) * below
                released += heat * (cool.liquid[key] - warm.liquid[key])
                capacity -= cp * (cool.liquid[key] + warm.liquid[key]) / 2
            gain = greatest(released, 0.0) / greatest(capacity, 1e-3 * curve.gas_cp)
            credits.append(m.let("credit", credits[-1] + gain))
        return credits[::-1]

    def _dew_point(self, along: Value) -> Value:
        return self._pair.hot.corner(0, along)[1]

    def first_drop(self, heat: Value, bulk: Value) -> Value:
        """The share of the duty at which the wall is at the dew point; `bulk`, the gas itself."""
        m, pair = self._m, self._pair

        def margin(share: Value) -> Value:
            hot, cold = pair.temperatures(heat, share)
            return m.let("margin", hot - self.share * (hot - cold) - self._dew_point(share))

        # The wall is close to a straight line for as long as the gas is dry.
        dry = m.let("share", clip(bulk, 1e-3, 1.0))
        first, last = margin(0), margin(dry)
        fall = first - last
        return dry * clip(first / where(absolute(fall) <= 1e-9, 1e-9, fall), 0.0, 1.0)

    def drive(self, along: Value, hot: Value, gap: Value) -> Value:
        """The flux over the dry u. Call it for each node in turn, from the gas inlet on."""
        self._nodes.append((along, hot, gap))
        self._places.append(self._place(along, hot, gap))
        return self._places[-1].drive

    def between(self, along: Value, hot: Value, gap: Value, excess: Value) -> tuple[Value, Value]:
        """The same at a place that is no node, and what a gas `excess` warmer has lost there."""
        place = self._place(along, hot, gap)
        return place.drive, self._liquid(self._m.let("credit", place.credit + excess))

    def partly_wet(self) -> Value:
        """1 if the wall is wet where both streams are coldest and dry where they are warmest."""
        walls = self._places[0].wall, self._places[-1].wall
        dew = self._curve.dew
        wet, dry = (clip(d, 0.0, 1.0) for d in (dew - least(*walls), greatest(*walls) + 2 - dew))
        return self._m.let("partly_wet", where(self.share >= 0.01, wet * dry, 0.0))

    def leverage(self, hot_in: Value, hot_out: Value, cold_in: Value, cold_out: Value) -> Value:
        """How much drive a kelvin of the cold stream is worth: 1 on a dry wall, more on a wet."""
        rise = self._m.let("rise", greatest(self._pair.sign * (cold_out - cold_in), 1e-3))
        effect: Value = 0.0
        for along, hot in ((0, hot_in), (1, hot_out)):
            gap = self._pair.gap(hot, cold_in)
            effect += self._place(along, hot, gap).drive - self._place(along, hot, gap - rise).drive
        return self._m.let("leverage", effect / (2 * rise))

    def _place(self, along: Value, hot: Value, gap: Value) -> _Place:
        m = self._m
        t = m.let("t", hot + self._curve.dew - self._dew_point(along))  # as at the inlet's pressure
        mean = read(m, self._table.inverse, t)
        at_wall = m.let("weighted", mean - self.share * gap)
        wall = read(m, self._table, at_wall)
        credit, wall_credit = (t - mean) / self._rest, (wall - at_wall) / self._rest
        latent = m.let("latent_drive", wall_credit - credit)
        gained, lost = self._vapor_cooling(t, wall, latent)
        drive, wall_credit = m.let("drive", gap + latent + gained), wall_credit - lost
        return _Place(t - credit, credit, wall + hot - t, m.let("credit", wall_credit), drive)

    def _vapor_cooling(self, t: Value, wall: Value, latent: Value) -> tuple[Value, Value]:
        """What the drive gains as the vapour brings its own sensible heat to the wall (Ackermann).

        The wall warms in answer, and so condenses less. The second value is the credit lost.
        """
        saturated = least(t, self._curve.dew)
        wet = self._m.let("wet_fall", greatest(saturated - wall, 1e-9))
        vapor, liquid = self._per_latent
        brought = self._m.let("brought", latent * (vapor * (t - saturated) + liquid * wet) / 2)
        gained = self._m.let("gained", brought * wet / (wet + self._rest * absolute(latent)))
        return gained, brought - gained

    def excesses(self, drives: Sequence[Value], places: Sequence[_Place] = ()) -> list[Value]:
        """How much warmer than equilibrium the gas is at each node. It nears the wall's."""
        m = self._m
        excesses: list[Value] = [0.0]
        for (a, b), ends in zip(pairwise(places or self._places), pairwise(drives), strict=True):
            fall = absolute(a.potential - b.potential)
            units = m.let("film_units", fall / ((self.share + 1e-6) * log_mean(*ends)))
            lag = (a.credit + excesses[-1] - a.wall_credit) * exp(-units)
            # The wall changes evenly with the heat, and so fastest where the drive is largest.
            growth = m.let("growth", log(ends[1] / ends[0]))
            lag -= (b.wall_credit - a.wall_credit) * relaxed(units + growth) / relaxed(growth)
            # Gas that would be supersaturated forms fog.
            excesses.append(m.let("excess", greatest(b.wall_credit + lag - b.credit, 0.0)))
        return excesses

    def follow(self, drives: Sequence[Value], real: Value, factor: Value | None) -> list[Value]:
        """State what the gas outlet holds, and give the `excesses` that lead to it.

        `real` is the share of the profile's heat that truly passes. In an arrangement whose F is
        `factor`, that heat spreads over more area than in counterflow, and so the wall is warmer.
        """
        m, places = self._m, self._places
        if factor is not None:
            factor = m.let("factor", factor)
            places = [self._place(along, hot, factor * gap) for along, hot, gap in self._nodes]
            drives = [factor * drive for drive in drives]
        excesses = self.excesses(drives, places)
        most = credit = places[0].credit
        for place, excess in zip(places[1:], excesses[1:], strict=True):
            credit = m.let("credit", place.credit + excess)
            most = m.let("credit", greatest(most, credit))
        self._leave(credit, real * excesses[-1], real)
        self.dried = (most - credit) * self._curve.gas_cp * self._pair.hot.flow
        # The heat that has cooled the gas, which is all that an unsaturated outlet's warmth shows.
        cooled = self._pair.hot.t - self._pair.hot.outlet.temperature / K
        self.sensible = cooled * self._curve.gas_cp * self._pair.hot.flow
        self.unsaturated = where(excesses[-1] >= _TRACE, 1.0, 0.0)
        self.coldest = least(self._places[0].wall, self._places[-1].wall)
        return excesses

    def _liquid(self, credit: Value) -> Value:
        """The share of the stream that has condensed for this credit."""
        liquids = [sum(state.liquid.values()) for state in self._states]
        steps = zip(pairwise(liquids), pairwise(self._credits), strict=True)
        return sum(
            (more - less) * clip((credit - low) / (high - low + 1e-9), 0.0, 1.0)
            for (more, less), (high, low) in steps
        )

    def _leave(self, credit: Value, excess: Value, real: Value) -> None:
        """The outlet holds what the wall has condensed, though its gas may not be saturated."""
        m, outlet, liquid = self._m, self._pair.hot.outlet, self._liquid(credit)
        # Above 1, the vapour fraction measures superheat, which this lifts it clear of.
        dry = 30 * (1 - clip(excess / _TRACE, 0.0, 1.0))
        drained = outlet.extended_vapor_fraction - (1 - real * liquid) - dry
        m.equation("condensate", greatest(_release_equilibrium(outlet), drained) == 0)


def _release_equilibrium(port: Point) -> Value:
    """Lift the port's own equation of equilibrium, and give its residual."""
    as_variable(port.quality).parent_block().release("equilibrium")
    state = port.temperature / K, port.pressure / PA, port.enth_mass / J_KG, port.mass_frac
    return port.quality - port.fluid.equilibrium(*state, port.quality)
