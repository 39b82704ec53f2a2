"""A slower way through what IDAS fails on: SciPy's Radau method on the states alone.

IDAS solves for the algebraic unknowns with old slopes and no damping. That fails at a sharp corner,
such as a dew point, and where an unknown is all but open, such as a split while nothing flows.
Here damped Newton finds them afresh for each evaluation, and only the states set the step.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.integrate import Radau
from scipy.optimize import brentq

from heatsheet.engine import interrupts
from heatsheet.engine.transient import Transient
from heatsheet.symbolic import Vector

_MOST_RESTARTS = 12  # from cold, where Newton's method does not find the unknowns
_MOST_CHORDS = 10
_SHORTEST = 1e-11  # of the time: a step below this has met a point with no solution beyond it

Step = tuple[float, Vector, int | None]  # a time, its row, and the margin that has fallen there


class Crawl:
    """From a row at a time towards `end`, between which the inputs move in a straight line."""

    def __init__(
        self, transient: Transient, begin: float, row: Vector, end: float, last: Vector
    ) -> None:
        self._transient, self._begin, self._end, self._near = transient, begin, end, row
        self._states, self._size = len(transient.states), len(transient.held)
        self._unknown = slice(self._states, self._states + len(transient.unknown))
        self._first, self._last = row[self._unknown.stop : self._size], last
        self._moving = np.r_[: self._states, self._size : len(row)]  # with the integrals
        self._restarts, self._sizes = 0, np.ones(0)
        self._solve: Callable[[Vector], Vector] | None = None

    def _row(self, time: float, moving: Vector) -> Vector | None:
        share = (time - self._begin) / (self._end - self._begin)
        inputs = self._last if share >= 1 else self._first + share * (self._last - self._first)
        row = self._near.copy()
        row[self._moving], row[self._unknown.stop : self._size] = moving, inputs
        if not np.isfinite(moving).all():
            return None
        if (found := self._by_old_slopes(row)) is not None:
            return found
        found = self._transient.followed(row)
        if found is None and (restarts := self._restarts + 1) <= _MOST_RESTARTS:
            found, self._restarts = self._transient.consistent(row, inputs, False), restarts
        if found is not None and len(self._transient.unknown):
            system, (unknowns, known) = (
                self._transient.algebraic.system,
                self._transient.arguments(found),
            )
            self._sizes = np.maximum(np.abs(unknowns), system.typical)
            self._solve = system.factorise(system.linearise(unknowns, known)[1], self._sizes)
        return found

    def _by_old_slopes(self, row: Vector) -> Vector | None:
        """Far cheaper than Newton's method, for as long as it closes in quickly."""
        if self._solve is None:
            return None
        system, (unknowns, known) = self._transient.algebraic.system, self._transient.arguments(row)
        before = np.inf
        for _ in range(_MOST_CHORDS):
            step = self._solve(system.evaluate(unknowns, known)[0])
            if not (length := np.abs(step).max()) < before / 2:
                return None
            unknowns, before = system.move(unknowns, step * self._sizes), length
            if length < self._transient.tolerance / 10:
                return np.r_[row[: self._states], unknowns, row[self._unknown.stop :]]
        return None

    def _rates(self, time: float, moving: Vector) -> Vector:
        row = self._row(time, moving)
        if row is None:
            return np.full(len(moving), np.nan)
        self._near = row
        return np.concatenate(self._transient.rates(row))

    def _jacobian(self, time: float, moving: Vector) -> Vector:
        row = self._row(time, moving)
        slopes = np.zeros((len(moving),) * 2)
        slopes[:, : self._states] = self._transient.slopes(self._near if row is None else row)
        return np.nan_to_num(slopes, posinf=0.0, neginf=0.0)

    def steps(self, longest: float) -> Iterator[Step]:
        """Up to the end, to the first margin that falls, or as far as there is a solution."""
        transient, start = self._transient, self._near[self._moving]
        sizes = transient.algebraic.reduction.model.typical[transient.states]
        # The method's order holds the integrals, and its estimate of the error is cautious.
        floor = np.r_[transient.tolerance * sizes, np.full(len(start) - self._states, 1e100)]
        options = {"rtol": 10 * transient.tolerance, "atol": floor, "jac": self._jacobian}
        options |= {"max_step": longest, "first_step": min(longest, self._end - self._begin) / 100}
        with np.errstate(all="ignore"):
            solver = Radau(self._rates, self._begin, start, self._end, **options)
            while solver.status == "running":
                interrupts.check()
                try:
                    solver.step()
                except ValueError:  # of rates that are not finite
                    return
                if solver.status == "failed" or (row := self._row(solver.t, solver.y)) is None:
                    return
                if (transient.crossings.at(row) < 0).any():
                    yield self._crossing(solver.t_old, solver.t, solver.dense_output(), row)
                    return
                yield float(solver.t), row, None
                if solver.step_size < _SHORTEST * self._end:
                    return

    def _crossing(
        self, before: float, after: float, path: Callable[[float], Vector], past: Vector
    ) -> Step:
        """The earliest row that is found with a margin below zero. A stop comes before a switch."""
        crossings, first = self._transient.crossings, (after, past)
        falling = crossings.at(past) < 0

        def margin(time: float) -> float:
            nonlocal first
            if (row := self._row(time, path(time))) is None:
                return -1.0
            if (least := float(crossings.at(row)[falling].min())) < 0 and time < first[0]:
                first = time, row
            return least

        if margin(before) > 0 > margin(after):
            margin(min(brentq(margin, before, after, xtol=1e-13 * after) + 1e-12 * after, after))
        return float(first[0]), first[1], int(np.argmax(crossings.at(first[1]) < 0))
