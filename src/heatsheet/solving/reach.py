"""Sizing by way of rating: the target is freed, and followed as the input runs over its range.

Rating is well behaved where sizing is not. So this finds a target that lies at its limit, shows
what is reachable, and finds a second size that meets the same target.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from heatsheet.engine.steady import Attempt
from heatsheet.fluids.derived import EXTENDED
from heatsheet.quantities import readable
from heatsheet.solution.known import Known
from heatsheet.solving.sizing import Pair
from heatsheet.solving.square import Square

_DECADES = np.array([0.5, 1, 1.5, 2, 3, 4, 5, 7, 9])
_SHARES = np.array([0.3, 0.6, 0.8, 0.95, 1.0])  # of the way to a bound
_RATIOS = np.array([1.05, 1.15, 1.3, 1.6, 2.2, 3.5, 6.0])  # for absolute temperatures
_MOST_COLD = 6  # starts that may fail before any succeeds
_AT_LIMIT = 1e-6  # of the span that the target covers
_AT_CORNER = 3e-5  # likewise, where a phase boundary is rounded


class _Unsolved(Exception):
    """The rating failed inside a bracket."""


@dataclass(frozen=True)
class Sample:
    """The rating at one level of the input. `gap` is how far it passes the target."""

    level: float
    gap: float
    found: Attempt
    fault: str | None


class Reach:
    def __init__(self, rating: Square, pair: Pair, known: Known) -> None:
        self._rating, self._pair, self._known = rating, pair, known
        self._goal = known.values[pair.target]
        self._quantity = rating.translated.catalog.quantities[pair.input]
        self.samples: list[Sample] = []
        self._ends: dict[int, str] = {}  # why the way down (-1), up (1) or to a peak (0) ended

    @property
    def valid(self) -> list[Sample]:
        return [sample for sample in self.samples if sample.fault is None]

    @property
    def closed(self) -> bool:
        """Whether the whole range of the input was seen."""
        return len(self._ends) == 2 and "unsolved" not in self._ends.values()

    def rate(self, level: float, cold: bool = True, start: Attempt | None = None) -> Sample | None:
        """Solve from the nearest sample, or else from cold."""
        if seen := next((s for s in self.samples if s.level == level), None):
            return seen
        values = {c: v for c, v in self._known.values.items() if c != self._pair.target}
        known = replace(self._known, values=values | {self._pair.input: level})
        near = min(self.samples, key=lambda s: _distance(s.level, level), default=None)
        warm = near.found if near else start
        found = self._rating.root(known, warm.values if warm else None, cold)
        if found is None:
            return None
        gap = float(found.values[self._pair.target]) - self._goal
        sample = Sample(level, gap, found, self._rating.fault(found))
        self.samples = sorted([*self.samples, sample], key=lambda s: s.level)
        return sample

    def _levels(self, middle: float, direction: int) -> list[float]:
        low, high = self._quantity.bounds
        bound = high if direction > 0 else low
        if self._quantity.unit == "K":
            return list(middle * _RATIOS**direction)
        if bound is None and direction < 0:
            return [middle / 3, middle / 10, 0.0, *(-middle * 10 ** np.r_[-1, 0, _DECADES])]
        if bound is None:
            return list(middle * 10**_DECADES)
        if direction < 0 and bound == 0:
            return [*(middle / 10**_DECADES), *[0.0] * (not self._quantity.positive)]
        return [*(middle + _SHARES[:-1] * (bound - middle)), bound]

    def search(self, guess: float) -> Attempt | None:
        """A solution, from a walk outwards in both directions from this level of the input."""
        low, high = self._quantity.bounds
        inside = guess > (low or 0.0) and (high is None or guess < high)
        middle = guess if inside else self._quantity.size if high is None else high / 2
        down, up = (self._levels(middle, direction) for direction in (-1, 1))
        levels = [*reversed(down), middle, *up]
        order = sorted(range(len(levels)), key=lambda k: abs(k - len(down)))
        tries = (k for k in [order[0], *order[3::3]][:_MOST_COLD] if self.rate(levels[k]))
        if (first := next(tries, None)) is None:
            return None
        walks = self._walk(levels[first::-1], -1), self._walk(levels[first:], 1)
        for steps in zip_longest(*walks):
            for before, after in filter(None, steps):
                if root := self.between(before, after):
                    return root.found
        return self._at_a_limit()

    def _walk(self, levels: Sequence[float], direction: int) -> Iterator[tuple[Sample, Sample]]:
        """Each step, until a bound, a plateau or the edge of what the plant can do."""
        first = before = self.rate(levels[0])
        assert first is not None and before is not None
        self._ends[direction] = "bound"
        for level in levels[1:]:
            # Where a cold start is dear, `_edge` goes on from a valid rating in shorter steps.
            after = self.rate(level, cold=bool(before.fault) or not self._rating.is_large)
            if after is not None and not before.fault and self._rating.absurd(after.found.values):
                return
            if after is None or (after.fault and not before.fault):
                edge = self._edge(before, level) if not before.fault else before
                yield before, edge
                if edge.level == level:  # the step had only been too long
                    before = edge
                    continue
                beyond = any(
                    s.fault for s in self.samples if direction * (s.level - edge.level) > 0
                )
                receding = abs(edge.gap) > 3 * min(abs(s.gap) for s in self.samples)
                closed = beyond or before.fault or receding
                self._ends[direction] = "fault" if closed else "unsolved"
                return
            if before.fault and not after.fault:
                before = self._edge(after, before.level)
            yield before, after
            moved = abs(after.gap - first.gap)  # a plateau that it started on may still end
            settled = moved > self._tolerance() and abs(after.gap - before.gap) < 1e-6 * moved
            # Against a temperature, a plateau may be a change of phase, which ends.
            if settled and not after.fault and levels[-1] != 0 and self._quantity.unit != "K":
                return
            if after.fault and any(direction * (level - s.level) > 0 for s in self.valid):
                self._ends[direction] = "fault"
                return
            before = after

    def _edge(self, good: Sample, bad: float) -> Sample:
        """The last valid rating on the way to a level that has none."""
        first, goal = good, bad
        for step in range(14):
            if step == 2 and bad == goal:
                self.samples = [sample for sample in self.samples if sample.level != goal]
                if (sample := self.rate(goal, cold=False)) and not sample.fault:
                    return sample
            level = _midway(good.level, bad)
            sample = self.rate(level, cold=False)
            if sample is None or sample.fault:
                bad = level
                continue
            moved, good = abs(sample.gap - good.gap), sample
            if good.gap * first.gap <= 0 or (step > 1 and moved < 1e-5 * abs(good.gap)):
                break
        return good

    def between(self, one: Sample, other: Sample) -> Sample | None:
        """The valid root between two samples that lie clearly either side of the target."""
        if one.gap * other.gap >= 0 or min(abs(one.gap), abs(other.gap)) <= self._tolerance():
            return None
        root = self._crossing(one, other, 0.0)
        met = root and not root.fault and abs(root.gap) <= _AT_LIMIT * abs(one.gap - other.gap)
        return root if met else None

    def _crossing(self, one: Sample, other: Sample, gap: float) -> Sample | None:
        try:
            ends = one.level, other.level
            level = brentq(lambda x: self._gap(x) - gap, *ends, xtol=1e-30, rtol=1e-11, disp=False)
        except (_Unsolved, ValueError):
            return None
        return self.rate(level)

    def _gap(self, level: float) -> float:
        if (sample := self.rate(float(level))) is None:
            raise _Unsolved
        return sample.gap

    def _tolerance(self) -> float:
        return 1e-9 * abs(self._goal)

    def _at_a_limit(self) -> Attempt | None:
        """A target that is only touched: at a bound, at a peak, or where a plateau begins."""
        if len(valid := self.valid) < 2:
            return None
        span = min(float(np.ptp([s.gap for s in valid])), abs(self._goal) or np.inf)
        span = min(span, self._size()) if self._goal == 0 else span
        if span <= self._tolerance():
            return None  # the input has no say in it
        close = _AT_LIMIT * span + self._tolerance()
        met = [abs(sample.gap) <= max(close, _AT_CORNER * span) for sample in valid]
        for (one, other), (first, second) in zip(pairwise(valid), pairwise(met), strict=True):
            if first != second and (corner := self._corner(one, other, span)):
                return corner.found
        bounded = self._quantity.bounds
        for end, bound in zip((valid[0], valid[-1]), bounded, strict=True):
            if bound is not None and abs(end.gap) <= close:
                return end.found
        k = int(np.argmin([abs(sample.gap) for sample in valid]))
        if not 0 < k < len(valid) - 1:
            return None
        left, right, sign = valid[k - 1], valid[k + 1], np.sign(valid[k - 1].gap)
        if min(abs(left.gap), abs(right.gap)) - abs(valid[k].gap) <= close:
            return None
        try:
            ends, options = (left.level, right.level), {"xatol": 1e-4 * (right.level - left.level)}
            best = minimize_scalar(lambda x: sign * self._gap(x), bounds=ends, options=options)
        except _Unsolved:
            self._ends[0] = "unsolved"
            return None
        peak = valid[k] if abs(valid[k].gap) <= close else self.rate(float(best.x))
        root = peak and (peak if abs(peak.gap) <= close else self.between(left, peak))
        return root.found if root and not root.fault else None

    def _size(self) -> float:
        return float(self._rating.translated.model.typical[self._pair.target])

    def _corner(self, one: Sample, other: Sample, span: float) -> Sample | None:
        """Where the target is reached and then stays, unless it is only approached ever closer."""
        side = np.sign(max(one.gap, other.gap, key=abs)) * span * _AT_CORNER
        wide = [s for s in self.valid if s.gap / side > 10]
        inner = min(one, other, key=lambda s: abs(s.gap))
        outer = min(wide, key=lambda s: _distance(s.level, inner.level), default=None)
        if outer is None:
            return None
        near, nearer = (self._crossing(outer, inner, gap) for gap in (10 * side, side))
        if not (near and nearer) or _distance(near.level, nearer.level) > 0.02:
            return None
        # Just past a sharp corner, and clear of a rounded one.
        past = (self.rate(nearer.level + k * (nearer.level - near.level)) for k in (0.125, 1.5))
        ends = [sample for sample in (nearer, *past) if sample and not sample.fault]
        ends = [sample for sample in ends if abs(sample.gap) <= 10 * abs(side)]  # not over a jump
        warned = self._rating.warnings
        return min(ends, key=lambda s: (len(warned(s.found.outputs)), abs(s.gap)), default=None)

    def verdict(self) -> str | None:
        """What is reachable, if the target lies beyond every valid rating."""
        valid, translated = self.valid, self._rating.translated
        gaps = np.array([sample.gap for sample in valid])
        if len(valid) < 2 or gaps.min() < -self._tolerance() < self._tolerance() < gaps.max():
            return None
        name, path = (
            translated.catalog.names[self._pair.input],
            self._pair.path,
        )
        target = translated.catalog.quantities.get(self._pair.target)
        unit = target.unit if target else "dK" * path.endswith(EXTENDED)
        if np.ptp(gaps) <= self._tolerance():
            level = readable(self._goal + gaps[0], unit)
            return f"{path} does not determine {name}: it is {level} whatever that is."
        best, same = np.abs(gaps).min(), 1e-6 * min(np.ptp(gaps), abs(self._goal) or np.inf)
        ends = [k for k in (0, -1) if abs(gaps[k]) <= best + same]
        closest = valid[ends[0] if ends else int(np.abs(gaps).argmin())]
        reached = self._goal + closest.gap
        reached = 0.0 if abs(reached) < 1e-7 * abs(self._goal) else reached
        direction = 2 * (ends[0] < 0) - 1 if ends else 0
        why, bound = self._ends.get(direction), self._quantity.bounds[direction > 0]
        extreme = f"at {'most' if gaps.sum() < 0 else 'least'} {readable(reached, unit)}"
        text = f"{path} cannot be {readable(self._goal, unit)}: {extreme} is reachable"
        if why == "unsolved":
            text = text.replace("cannot be", "was not brought to").replace(
                " is ", " is known to be "
            )
        if why == "bound" and closest.level != bound:
            way = "falls to zero" if bound == 0 else "grows without end"
            text += f", as {name} {way if direction > 0 or bound == 0 else 'falls without end'}."
        else:
            text += f", with {name} at {readable(closest.level, self._quantity.unit)}."
        beyond = [s for s in self.samples if s.fault and direction * (s.level - closest.level) > 0]
        if why == "fault" and beyond:
            text += f" Beyond that, {min(beyond, key=lambda s: direction * s.level).fault}"
        elif why == "unsolved":
            text += " Beyond that, no solution was found."
        margins = self._rating.margins["hint"]
        hint = "".join(translated.limits.broken(closest.found.outputs, margins)[:1])
        # With nothing flowing, the numbers are only those of the trickle.
        hint = hint if closest.level else self._rating.gist(closest.found, margins)
        return text + f" There, {hint}" * bool(hint)


def _distance(one: float, other: float) -> float:
    """About the logarithm of their ratio, and finite across zero."""
    return abs(float(np.log(one / other))) if one * other > 0 else 1e3 + abs(one - other)


def _midway(one: float, other: float) -> float:
    return float(np.sign(one) * np.sqrt(one * other)) if one * other > 0 else (one + other) / 2
