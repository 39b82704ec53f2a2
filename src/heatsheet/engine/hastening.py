"""Quicker forms of a much-used function, each made only when the work done has earned it."""

import time
from collections.abc import Sequence

import casadi as ca
import numpy as np

from heatsheet.engine.bound import Bound
from heatsheet.engine.lanes import in_lanes
from heatsheet.engine.native import Native
from heatsheet.symbolic import Vector

_LANES_AFTER = 4e-6  # s of work for each operation, which is about what rewriting it costs
_WORTH_LANES = range(5000, 2_000_000)  # operations


class Hastening:
    """A form is taken only if it is quicker, and gives the same digits. Over when not `pending`."""

    def __init__(self, function: ca.Function) -> None:
        self._plain = self._best = function
        self._native, self._worked = Native(function), 0.0
        self._may_lane = function.is_a("SXFunction") and function.n_instructions() in _WORTH_LANES

    @property
    def pending(self) -> bool:
        return self._may_lane or self._native.pending

    def after(self, seconds: float, arguments: Sequence[Vector]) -> ca.Function | None:
        """Note more work, and give any better form. It is judged at these arguments."""
        self._worked += seconds
        made = self._native.after(seconds)
        if made is not None:
            self._may_lane = False
        elif self._may_lane and self._worked > _LANES_AFTER * self._plain.n_instructions():
            self._may_lane, made = False, in_lanes(self._plain)
        if made is None:
            return None
        (quick, found), (slow, expected) = _trial(made, arguments), _trial(self._best, arguments)
        if quick > slow or not np.array_equal(found, expected, equal_nan=True):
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
