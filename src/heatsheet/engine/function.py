"""CasADi functions called straight on NumPy memory, which avoids most of a call's cost."""

from collections import Counter
from collections.abc import Sequence

import casadi as ca
import numpy as np

from heatsheet.engine import interrupts
from heatsheet.engine.bound import Bound
from heatsheet.engine.graph import specialised
from heatsheet.engine.hastening import Hastening
from heatsheet.symbolic import Vector

# Operations. With fewer, the call costs more than they do; with more, folding takes much memory.
_WORTH_FOLDING = range(2000, 300_000)
_SMALL, _BUNDLE = 5000, 64  # with fewer operations, so many rows share the cost of a call
_MOST_COMBINATIONS = 8
_SECONDS_AN_OPERATION = 2.5e-9  # in CasADi's own machine
_LOOK_EVERY = 200  # calls
_PATIENCE = 1000  # calls, which cost about as much as folding does


class _Hastened(Bound):
    """Counts its calls, and goes over to a quicker form once they have earned it."""

    def __init__(self, function: ca.Function, arguments: Sequence[Vector]) -> None:
        super().__init__(function, arguments)
        self._function, self.calls = function, 0
        self._hastening: Hastening | None = None

    def hasten(self) -> None:
        self._hastening = self._hastening or Hastening(self._function)
        calls, self.calls = self.calls, 0
        if self._hastening.pending:
            seconds = calls * self._function.n_instructions() * _SECONDS_AN_OPERATION
            if (made := self._hastening.after(seconds, self.arguments)) is not None:
                self.bind(made)


class _Caller:
    """Calls a function again and again, and in time folds the inputs that stay still.

    An input with only two values, as a guess and its root, counts as still, and each combination
    is folded by itself. The results are the same to the last digit whichever way a call takes.
    """

    def __init__(self, function: ca.Function) -> None:
        self._function = function
        sizes = [function.nnz_in(k) for k in range(function.n_in())]
        memory = np.zeros(sum(sizes))
        self._general = _Hastened(function, np.split(memory, np.cumsum(sizes)[:-1]))
        self._bits = memory.view(np.int64)  # by which NaN equals NaN
        self._still = np.arange(len(memory))
        self._seen: np.ndarray | None = None  # the two values of each
        self._calls: Counter[bytes] = Counter()
        self._folded: dict[bytes, _Hastened] = {}
        self._may_fold = function.is_a("SXFunction") and function.n_instructions() in _WORTH_FOLDING

    def __call__(self, arguments: Sequence[Vector | float]) -> list[Vector]:
        bound = self._general
        for held, argument in zip(bound.arguments, arguments, strict=True):
            held[:] = argument
        if self._may_fold:
            bits = self._bits[self._still]
            bound = self._folded.get(bits.tobytes()) or self._watch(bits)
        bound.evaluate()
        bound.calls += 1
        if bound.calls == _LOOK_EVERY:
            bound.hasten()
        return [result.copy() for result in bound.results]

    def _watch(self, bits: np.ndarray) -> _Hastened:
        if (key := bits.tobytes()) not in self._calls:
            first, second = self._seen = (
                np.array([bits, bits]) if self._seen is None else self._seen
            )
            second[:] = np.where(second == first, bits, second)
            still = (bits == first) | (bits == second)
            if not still.all() or len(self._calls) >= _MOST_COMBINATIONS:
                self._still, self._seen = self._still[still], self._seen[:, still]
                self._calls.clear()
                self._folded.clear()
                return self._general
        self._calls[key] += 1
        if self._calls[key] >= _PATIENCE:
            fixed = dict(zip(self._still.tolist(), bits.view(float).tolist(), strict=True))
            self._folded[key] = _Hastened(
                specialised(self._function, fixed), self._general.arguments
            )
        return self._general


class Kernel:
    """A function from vectors to the nonzeros of its outputs."""

    def __init__(self, inputs: Sequence[ca.SX | ca.MX], outputs: Sequence[ca.SX | ca.MX]) -> None:
        self.function = ca.Function("f", list(inputs), list(outputs))
        self._idle: list[_Caller] = []  # each serves one thread at a time

    def __call__(self, *arguments: Vector | float) -> list[Vector]:
        try:
            caller = self._idle.pop()
        except IndexError:
            caller = _Caller(self.function)
        results = caller(arguments)
        self._idle.append(caller)
        interrupts.check()
        return results

    def rows(self, *arguments: Vector) -> list[Vector]:
        """Evaluate at each row of the arguments."""
        count = len(arguments[0])
        tables = [np.empty((count, self.function.nnz_out(k))) for k in range(self.function.n_out())]
        given = [np.ascontiguousarray(each, dtype=float) for each in arguments]
        is_small = self.function.n_instructions() < _SMALL
        bundled = count - count % _BUNDLE if is_small and count > 4 * _BUNDLE else 0
        if bundled:
            _over_rows(self.function.map(_BUNDLE), range(0, bundled, _BUNDLE), given, tables)
        _over_rows(self.function, range(bundled, count), given, tables)
        interrupts.check()
        return tables


def _over_rows(
    function: ca.Function, rows: range, given: Sequence[Vector], tables: Sequence[Vector]
) -> None:
    buffer, evaluate = function.buffer()
    ports = [(buffer.set_arg, k, each) for k, each in enumerate(given) if each.size]
    ports += [(buffer.set_res, k, each) for k, each in enumerate(tables) if each.size]
    for row in rows:
        for attach, k, table in ports:
            attach(k, table[row : row + rows.step].ravel().data)
        evaluate()


def call(function: ca.Function, arguments: Sequence[Vector]) -> list[Vector]:
    bound = Bound(function, arguments)
    bound.evaluate()
    interrupts.check()
    return bound.results
