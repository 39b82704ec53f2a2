"""What crossflow and a shell cost against counterflow, zone by zone."""

from collections.abc import Sequence
from typing import NamedTuple

from pyomo.core.expr import sqrt

from heatsheet.components.shared.exchange.arrangements import Arrangement, Formula
from heatsheet.components.shared.exchange.pair import Pair
from heatsheet.components.shared.exchange.profile import Profile, Zone
from heatsheet.correlations import effectiveness as formulas
from heatsheet.correlations.smooth import absolute, clip, greatest, least, log_mean, where
from heatsheet.symbolic import Value
from heatsheet.unit import Instant

_MOST_NTU = 200.0


class _Ends(NamedTuple):
    """A zone by its end temperatures: what counterflow needs for them, and how they are shared."""

    ua: Value
    ntu: Value
    ratio: Value
    lead: Value  # how much more the hot stream changes than the cold, in kelvin
    effectiveness: Value
    bow: Value


def _bow(zone: Zone) -> Value:
    """How far the drive is from a straight line, as a share of itself, over the zone's duty."""
    first, last = zone.nodes[0], zone.nodes[-1]
    total: Value = 0.0
    for before, node, after in zip(zone.nodes, zone.nodes[1:], zone.nodes[2:], strict=False):
        place = (node.share - first.share) / (zone.width + 1e-12)
        straight = first.drive + place * (last.drive - first.drive)
        total += (
            absolute(node.drive - straight)
            / greatest(node.drive, straight)
            * (after.share - before.share)
            / 2
        )
    return zone.weight * total


class Correction:
    """`equivalent` is the counterflow conductance that does as well as `ua` in this arrangement.

    The zones lie in series, as in counterflow. A zone may ask more than its arrangement can give,
    and then has no conductance to name. So the zone that is hardest pressed is rated instead, on
    what the others leave, which has an answer for every duty.
    """

    def __init__(
        self,
        m: Instant,
        arrangement: Arrangement,
        pair: Pair,
        profile: Profile,
        heat: Value,
        ua: Value,
    ) -> None:
        self._m, self._arrangement = m, arrangement
        self._backward: Value = 0.0
        zones, weight = profile.separate_zones(), pair.sign * profile.leverage()
        ends = [self._ends(zone, heat, weight) for zone in zones]
        main = ends[0]
        others: Value = 0.0
        spent: Value = 0.0
        # The area of each of the profile's zones, over what it would have in counterflow.
        self.stretches: list[Value] = [1.0]
        if len(zones) > 1:
            factors = [m.let("needed_factor", self._needed_factor(zone)) for zone in ends]
            self.stretches = self._stretches(zones, ends, factors, ua)[-len(profile.zones) :]
            main, others, spent = self._hardest(zones, ends, factors)
            afforded = m.let("afforded", least(ua / (spent + main.ua), 1.0))
            others, spent = afforded * others, afforded * spent
        left = m.let("left", ua - spent)
        ntu = m.let("ntu", left * main.ntu / (main.ua + 1e-30) + 1e-12)
        factor = m.let("factor", self._factor(arrangement.formulas, main, ntu))
        self.equivalent = others + left * factor
        # F is exact for straight profiles. These are calibrated on fine marches of curved ones.
        if not pair.straight:
            crossed = m.let("crossed", sqrt(greatest(1 - factor, 1e-12)))
            wet = m.let("doubt", 0.15 * profile.partly_wet() * crossed)
            bent = (0.65 if pair.hot.dew_curve is None else 1.3) * main.bow
            doubt = m.let("doubt", greatest(bent * crossed, wet))
            backward = m.let("doubt", self._backward / profile.need)
            # A duty near its limit cannot be far off, but a wet gas's outlet still can.
            bounded = greatest(least(doubt, (1 - main.effectiveness) / 2), wet / 2)
            self.duty_doubt = bounded + backward * profile.elasticity
            self.ua_doubt = doubt / (greatest(1 - main.effectiveness, 0.1) * factor**1.5) + backward
        self.asked = main.effectiveness
        sizes = [3.0, 6.0] * arrangement.peaks + [_MOST_NTU]
        self.best = greatest(
            *(m.let("best", self._formula(arrangement.formulas, main, n)) for n in sizes)
        )

    def _ends(self, zone: Zone, heat: Value, leverage: Value) -> _Ends:
        m, first, last = self._m, zone.nodes[0], zone.nodes[-1]
        cold = leverage * (first.cold - last.cold)
        hot, cold = m.let("change", first.drive - last.drive + cold), m.let("change", cold)
        # A stream that boils at a falling pressure cools as it is heated. The formulas know no
        # such stream, so it counts as isothermal. F is then off by its first term in NTU².
        mean = m.let("mean", log_mean(first.drive, last.drive))
        self._backward += zone.weight * zone.need * greatest(-hot * cold, 0.0) / (6 * mean**2)
        hot, cold = (m.let("change", greatest(change, 0.0)) for change in (hot, cold))
        larger = m.let("larger", greatest(hot, cold, 1e-9))
        return _Ends(
            m.let("zone_ua", zone.weight * zone.need * heat),
            m.let("ntu", larger / mean),
            m.let("ratio", least(hot, cold) / larger),
            hot - cold,
            larger / (first.drive + cold),
            m.let("bow", _bow(zone)),
        )

    def _formula(self, table: Sequence[Formula], zone: _Ends, ntu: Value) -> Value:
        found = [formula(ntu, zone.ratio) for formula in table]
        return found[0] if len(found) == 1 else where(zone.lead >= 0, *found)

    def _factor(self, table: Sequence[Formula], zone: _Ends, ntu: Value) -> Value:
        """F, the share of this NTU with which counterflow would do as well."""
        m = self._m
        reached = m.let("reached", self._formula(table, zone, m.let("ntu", least(ntu, _MOST_NTU))))
        return formulas.counterflow_ntu(least(reached, 1 - 1e-9), zone.ratio) / ntu

    def _needed_factor(self, zone: _Ends) -> Value:
        """F for the zone's end temperatures. The secant works on F², in which it is near exact."""
        m = self._m
        wanted = m.let("ntu", clip(zone.ntu, 1e-3, 15.0))
        square: Value = 1.0
        before: tuple[Value, Value] | None = None
        for _ in range(3):
            factor = self._factor(
                self._arrangement.quick or self._arrangement.formulas, zone, wanted / sqrt(square)
            )
            excess = m.let("excess", square / factor**2 - 1)
            slope: Value = 1.0
            if before is not None:
                slope = clip((before[1] - excess) / (before[0] - square + 1e-9), 0.1, 3.0)
            before, square = (
                (square, excess),
                m.let("square", clip(square - excess / slope, 4e-3, 1.0)),
            )
        return sqrt(square)

    def _stretches(
        self, zones: Sequence[Zone], ends: list[_Ends], factors: list[Value], ua: Value
    ) -> list[Value]:
        """Near an arrangement's limit the needed F is unsure, so they are scaled to fill `ua`."""
        extras = [zone.weight * (1 / f - 1) for zone, f in zip(zones, factors, strict=True)]
        wanted = sum(zone.ua * (1 / f - 1) for zone, f in zip(ends, factors, strict=True))
        spare = (ua - sum(zone.ua for zone in ends)) / (wanted + 1e-6 * ua + 1e-30)
        scale = self._m.let("spare_area", clip(spare, 0.2, 5.0))
        return [1 + scale * extra for extra in extras]

    def _hardest(
        self, zones: Sequence[Zone], ends: list[_Ends], factors: list[Value]
    ) -> tuple[_Ends, Value, Value]:
        """The zone of the lowest F; and what the others need, in counterflow and as they are."""
        m = self._m
        # Among equals the widest is taken, for a zone may have no width at all.
        ranks = [
            m.let("rank", where(zone.weight <= 1e-6, 2.0, f - 1e-3 * zone.width))
            for f, zone in zip(factors, zones, strict=True)
        ]
        main, rank, factor = ends[0], ranks[0], factors[0]
        for zone, its_rank, its_factor in zip(ends[1:], ranks[1:], factors[1:], strict=True):
            lower = its_rank <= rank
            main = _Ends(
                *(m.let("main", where(lower, *two)) for two in zip(zone, main, strict=True))
            )
            factor = m.let("factor", where(lower, its_factor, factor))
            rank = m.let("rank", least(its_rank, rank))
        needed = sum(zone.ua / f for zone, f in zip(ends, factors, strict=True))
        others = m.let("others", sum(zone.ua for zone in ends) - main.ua)
        return main, others, m.let("spent", needed - main.ua / factor)
