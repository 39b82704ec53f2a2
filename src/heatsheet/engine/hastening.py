"""Quicker forms of a much-used function, each made only when the work done has earned it."""

import time
from collections.abc import Sequence

import casadi as ca
import numpy as np

from heatsheet.engine.bound import Bound
from heatsheet.engine.lanes import in_lanes
from heatsheet.engine.native import Native
from heatsheet.symbolic import Vector

# Seconds of work for each operation. Rewriting one costs 1e-5, which a lone run must not feel.
_LANES_AFTER, _IF_PROMISING = 5e-5, 2e-6
_QUICKER = 0.85  # less of a gain would not repay making the solvers anew
_WORTH_LANES = range(5000, 2_000_000)  # operations


class Hastening:
    """A form is taken only if it is quicker, and gives the same digits. Over when not `pending`."""

    def __init__(self, function: ca.Function) -> None:
        self._plain = self._best = function
        self._native, self._worked = Native(function), 0.0
        self._size = function.n_instructions() if function.is_a("SXFunction") else 0
        self._may_lane = self._size in _WORTH_LANES

    @property
    def pending(self) -> bool:
        return self._may_lane or self._native.pending

    def after(
        self, seconds: float, arguments: Sequence[Vector], promising: bool = False
    ) -> ca.Function | None:
        """Note more work, and give any better form. It is judged at these arguments.

        It is `promising` if it has many like parts, and is used in one run after another.
        """
        self._worked += seconds
        due = (_IF_PROMISING if promising else _LANES_AFTER) * self._size
        made = self._native.after(seconds)
        if made is not None:
            self._may_lane = False
        elif self._may_lane and self._worked > due:
            self._may_lane, made = False, in_lanes(self._plain)
        if made is None:
            return None
        (quick, found), (slow, expected) = _trial(made, arguments), _trial(self._best, arguments)
        if quick > _QUICKER * slow or not np.array_equal(found, expected, equal_nan=True):
            return None
        self._best = made
        return made


def _trial(function: ca.Function, arguments: Sequence[Vector]) -> tuple[float, Vector]:
    bound, times = Bound(function, arguments), []
    for _ in range(8):
        started = time.perf_counter()
        bound.evaluate()
        times.append(time.perf_counter() - started)
    return min(times), np.concatenate(bound.results)
