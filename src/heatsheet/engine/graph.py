"""The operations of a CasADi function, with what is constant folded and what is equal shared.

Unlike CasADi's own simplifications, these change no digit of a result that is finite.
"""

import math
import operator
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import accumulate, pairwise

import casadi as ca
import numpy as np

from heatsheet.engine.collector import uncollected
from heatsheet.symbolic import Vector

Operation = Callable[..., Vector]
_Node = tuple[int, ...]  # an operation, and the nodes that it works on
SELECT, _AS_NUMBER = -1, -2
_SWITCH = threading.Lock()


def _select(condition: Vector, yes: Vector, no: Vector) -> Vector:
    """Neighbouring points mostly take the same branch, which then needs no copy."""
    count = np.count_nonzero(condition)
    return no if not count else yes if count == condition.size else np.where(condition, yes, no)


def _in_casadi(code: int, *operands: Vector) -> Vector:
    columns = np.broadcast_arrays(*operands)
    apply = ca.DM.unary if len(columns) == 1 else ca.DM.binary
    return apply(code, *map(ca.DM, columns)).full().reshape(columns[0].shape)


_TESTS: dict[int, Operation] = {
    ca.OP_LT: operator.lt,
    ca.OP_LE: operator.le,
    ca.OP_EQ: operator.eq,
    ca.OP_NE: operator.ne,
    ca.OP_NOT: np.logical_not,
    ca.OP_AND: np.logical_and,
    ca.OP_OR: np.logical_or,
}
_OPERATIONS: dict[int, Operation] = {
    **_TESTS,
    SELECT: _select,
    _AS_NUMBER: lambda truth: truth.astype(float),
    ca.OP_ADD: operator.add,
    ca.OP_SUB: operator.sub,
    ca.OP_MUL: operator.mul,
    ca.OP_DIV: operator.truediv,
    ca.OP_NEG: operator.neg,
    ca.OP_SQ: np.square,
    ca.OP_TWICE: lambda x: x + x,
    ca.OP_INV: np.reciprocal,
    ca.OP_POW: np.power,
    ca.OP_CONSTPOW: np.power,
    ca.OP_SQRT: np.sqrt,
    ca.OP_EXP: np.exp,
    ca.OP_LOG: np.log,
    ca.OP_FABS: np.abs,
    ca.OP_FMIN: np.fmin,
    ca.OP_FMAX: np.fmax,
    ca.OP_ACOS: np.arccos,
    ca.OP_TANH: np.tanh,
}
_ON_TRUTHS = {SELECT, _AS_NUMBER, ca.OP_NOT, ca.OP_AND, ca.OP_OR}
_ADD, _SUB, _MUL, _DIV, _NOT = ca.OP_ADD, ca.OP_SUB, ca.OP_MUL, ca.OP_DIV, ca.OP_NOT
_CONSTANT, _INPUT, _OUTPUT, _IF = ca.OP_CONST, ca.OP_INPUT, ca.OP_OUTPUT, ca.OP_IF_ELSE_ZERO
_EXACT = {*_TESTS, _ADD, _SUB, _MUL, _DIV, ca.OP_NEG}  # NumPy rounds these as CasADi does


def operation(code: int) -> Operation:
    return _OPERATIONS.get(code) or partial(_in_casadi, code)


class Graph:
    """Inputs and results are counted through all nonzeros. The first nodes are the inputs."""

    def __init__(self, function: ca.Function, fixed: Mapping[int, float]) -> None:
        self.nodes: list[_Node] = [(_INPUT,)] * function.nnz_in()
        self.constants: dict[int, float] = {}
        self.results = [0] * function.nnz_out()
        self._found: dict[_Node | str, int] = {}
        self._truths: set[int] = set()
        self._open: set[int] = set()  # what holds a NaN, which marks a value as not determined
        self._zero, self._one = self._constant(0.0), self._constant(1.0)
        with uncollected(), np.errstate(all="ignore"):
            self._read(function, fixed)

    def _read(self, function: ca.Function, fixed: Mapping[int, float]) -> None:
        inputs = _starts(function.nnz_in, function.n_in())
        outputs = _starts(function.nnz_out, function.n_out())
        held, found = [0] * function.sz_w(), self._found
        reads, writes = function.instruction_input, function.instruction_output
        for k, code in enumerate(map(function.instruction_id, range(function.n_instructions()))):
            if code == _CONSTANT:
                held[writes(k)[0]] = self._constant(function.instruction_constant(k))
            elif code == _INPUT:
                argument, entry = reads(k)
                entry += inputs[argument]
                held[writes(k)[0]] = self._constant(fixed[entry]) if entry in fixed else entry
            elif code == _OUTPUT:
                result, entry = writes(k)
                self.results[outputs[result] + entry] = held[reads(k)[0]]
            else:
                slots = reads(k)
                first = held[slots[0]]
                node = (code, first, held[slots[1]]) if len(slots) == 2 else (code, first)
                if (number := found.get(node)) is None:
                    number = found[node] = self._simplified(node)
                held[writes(k)[0]] = number

    def _constant(self, value: float) -> int:
        if (key := value.hex()) not in self._found:
            self._found[key] = len(self.nodes)
            self.constants[len(self.nodes)] = value
            if not math.isfinite(value):
                self._open.add(len(self.nodes))
            self.nodes.append((_CONSTANT,))
        return self._found[key]

    def _simplified(self, node: _Node) -> int:
        code, a, b, zero, constants = node[0], node[1], node[-1], self._zero, self.constants
        if code == _IF:
            if a in constants or b == zero:
                return b if constants.get(a) else zero
            return self._new((SELECT, a, self._number(b), zero))
        if a in constants or b in constants:
            if a in constants and b in constants:
                operands = (np.float64(constants[k]) for k in node[1:])
                apply = operation(code) if code in _EXACT else partial(_in_casadi, code)
                return self._constant(float(apply(*operands)))
            vanishes = (code == _MUL and zero in (a, b)) or (code == _DIV and a == zero)
            if vanishes and self._open.isdisjoint((a, b)):
                return zero
            if (code in (_ADD, _SUB) and b == zero) or (code in (_MUL, _DIV) and b == self._one):
                return a
            if (code == _ADD and a == zero) or (code == _MUL and a == self._one):
                return b
        elif code == _SUB and a == b and a not in self._open:
            return zero
        elif code == _ADD and self.nodes[a][0] == self.nodes[b][0] == SELECT:
            # CasADi writes a choice as the sum of two halves.
            (_, first, yes, rest), (_, second, no, more) = self.nodes[a], self.nodes[b]
            if rest == more == zero and self.nodes[second] == (_NOT, first):
                return yes if yes == no else self._new((SELECT, first, yes, no))
        if (a in self._truths or b in self._truths) and code not in _ON_TRUTHS:
            node = (code, *map(self._number, node[1:]))
        return self._new(node)

    def _number(self, k: int) -> int:
        """To NumPy, true and true add up to true."""
        return self._new((_AS_NUMBER, k)) if k in self._truths else k

    def _new(self, node: _Node) -> int:
        if node[0] in _TESTS:
            self._truths.add(len(self.nodes))
        if not self._open.isdisjoint(node[1:]):
            self._open.add(len(self.nodes))
        self.nodes.append(node)
        return len(self.nodes) - 1


def specialised(function: ca.Function, fixed: Mapping[int, float]) -> ca.Function:
    """The same function, for when these of its inputs have these values. Its outputs are dense."""
    graph = Graph(function, fixed)
    live = set(graph.results)
    for k in reversed(range(len(graph.nodes))):
        if k in live:
            live.update(graph.nodes[k][1:])
    inputs = [ca.SX.sym("x", function.nnz_in(k)) for k in range(function.n_in())]
    made = dict(enumerate(ca.vertsplit(ca.vertcat(*inputs))))
    with as_written():
        for k in sorted(live - made.keys()):
            code, *operands = graph.nodes[k]
            if code == _CONSTANT:
                made[k] = ca.SX(graph.constants[k])
            else:
                made[k] = _symbolic(code, *(made[operand] for operand in operands))
    results = [made[k] for k in graph.results]
    spans = pairwise(_starts(function.nnz_out, function.n_out()))
    return ca.Function("f", inputs, [ca.vertcat(ca.SX(0, 1), *results[a:b]) for a, b in spans])


@contextmanager
def as_written() -> Iterator[None]:
    """CasADi would write (a + b) - b as a, which is rounded otherwise."""
    with _SWITCH:
        simplifying = ca.GlobalOptions.getSimplificationOnTheFly()
        try:
            ca.GlobalOptions.setSimplificationOnTheFly(False)
            yield
        finally:
            ca.GlobalOptions.setSimplificationOnTheFly(simplifying)


def _symbolic(code: int, *operands: ca.SX) -> ca.SX:
    if code == SELECT:
        condition, yes, no = operands
        half = ca.SX.binary(_IF, condition, yes)
        return half if no.is_zero() else half + ca.SX.binary(_IF, ca.SX.unary(_NOT, condition), no)
    if code == _AS_NUMBER:
        return operands[0]
    return (ca.SX.unary if len(operands) == 1 else ca.SX.binary)(code, *operands)


def _starts(size: Callable[[int], int], count: int) -> list[int]:
    return list(accumulate(map(size, range(count)), initial=0))
