"""Pyomo expressions to CasADi, with every common part shared.

A call into CasADi costs far more than a step over a Pyomo node. So the expressions are first
recorded as one graph, in which equal parts are one step. All steps of one operation at one depth
(the cells of a pipe, the units of a kind) are then replayed together, on vectors.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import TypeAlias

import casadi as ca
import numpy as np
from pyomo.common.numeric_types import native_types
from pyomo.core import expr as nodes
from pyomo.core.base.units_container import _PyomoUnit
from pyomo.core.base.var import VarData
from pyomo.core.expr import numeric_expr, value

from heatsheet.engine import interrupts
from heatsheet.engine.polynomial import Polynomial, horner
from heatsheet.errors import InputError
from heatsheet.symbolic import Value, Variable

Node: TypeAlias = nodes.ExpressionBase


def _between(above: ca.Function, below: ca.Function, low: ca.SX, x: ca.SX, high: ca.SX) -> ca.SX:
    return ca.logic_and(above(low, x), below(x, high))


_COMPARE = {"<": ca.lt, "<=": ca.le}
_FUNCTIONS = "exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
OPERATIONS: dict[str, Callable[..., ca.SX]] = {
    **{name: getattr(ca, name) for name in _FUNCTIONS.split()},
    "abs": ca.fabs,
    "cbrt": lambda x: ca.sign(x) * ca.fabs(x) ** (1 / 3),
    "polynomial": lambda x, *coefficients: horner(coefficients, x),
    "sum": lambda *terms: reduce(operator.add, terms) if terms else 0.0,
    "max": lambda *terms: reduce(ca.fmax, terms),
    "min": lambda *terms: reduce(ca.fmin, terms),
    "*": operator.mul,
    "/": operator.truediv,
    "**": ca.power,
    "neg": operator.neg,
    "if": ca.if_else,
    **_COMPARE,
    "==": ca.eq,
    "!=": ca.ne,
    "and": lambda *terms: reduce(ca.logic_and, terms),
    "or": lambda *terms: reduce(ca.logic_or, terms),
    "not": ca.logic_not,
    **{
        f"{first} x {second}": partial(_between, _COMPARE[first], _COMPARE[second])
        for first in _COMPARE
        for second in _COMPARE
    },
}
_KINDS = (
    (nodes.SumExpression, "sum"),
    (nodes.ProductExpression, "*"),
    (nodes.DivisionExpression, "/"),
    (nodes.PowExpression, "**"),
    (nodes.NegationExpression, "neg"),
    (nodes.Expr_ifExpression, "if"),
    (nodes.EqualityExpression, "=="),
    (nodes.NotEqualExpression, "!="),
    (nodes.AndExpression, "and"),
    (nodes.OrExpression, "or"),
    (nodes.NotExpression, "not"),
    (numeric_expr.MaxExpression, "max"),
    (numeric_expr.MinExpression, "min"),
    (_PyomoUnit, "unit"),
)
_KIND_OF: dict[type, str] = {}
_CHAINED = {"sum", "max", "min", "and", "or"}  # of any number of terms, taken two at a time
_LONGEST_CHAIN = 32
_NONE = frozenset[int]()


@dataclass
class Translation:
    """Expressions as one CasADi column, with the variables that each contains."""

    variables: list[VarData]
    symbols: ca.SX
    values: ca.SX
    incidence: list[list[int]]


def translate(
    expressions: Sequence[tuple[object, Value]],
    variables: Iterable[Variable] = (),
    same: Iterable[tuple[Variable, Variable]] = (),
) -> Translation:
    """Translate (owner, expression) pairs. The owner is named if its expression cannot be."""
    recorder = _Recorder(variables, same)
    steps = [recorder.record(owner, expression) for owner, expression in expressions]
    symbols = ca.SX.sym("v", len(recorder.variables))
    incidence = [sorted(recorder.columns[step]) for step in steps]
    return Translation(recorder.variables, symbols, recorder.replay(symbols, steps), incidence)


def take(column: ca.SX, rows: Iterable[int]) -> ca.SX:
    """Rows of a column. Unlike plain indexing, always a column, even of no rows."""
    rows = rows.astype(int).tolist() if isinstance(rows, np.ndarray) else list(map(int, rows))
    return ca.vec(column.nz[rows]) if rows else ca.SX(0, 1)


def _kind(node_class: type) -> str:
    known = (name for base, name in _KINDS if issubclass(node_class, base))
    _KIND_OF[node_class] = "number" if node_class in native_types else next(known, "other")
    return _KIND_OF[node_class]


def _operation(node: Node, owner: object) -> str | None:
    """None for what is only a number, such as a function of a parameter."""
    if not node.is_expression_type():
        return None
    if isinstance(node, nodes.InequalityExpression):
        return "<" if node.strict else "<="
    if isinstance(node, nodes.RangedExpression):
        return " x ".join("<" if strict else "<=" for strict in node.strict)
    name = node.getname()
    if isinstance(node, nodes.ExternalFunctionExpression):
        if node._fcn is Polynomial:
            return "polynomial"
        name = getattr(node._fcn, "_function", name)
        if name == "cbrt":
            return "cbrt"
    elif name in OPERATIONS:
        return str(name)
    if not node.is_potentially_variable():
        return None
    raise InputError(
        f"{owner} uses {name} ({type(node).__name__}), which heatsheet cannot translate. "
        "Write it as a smooth algebraic expression."
    )


class _Recorder:
    """A step is a variable, a constant, or an operation on earlier steps. None has the number 0."""

    def __init__(
        self, variables: Iterable[Variable], same: Iterable[tuple[Variable, Variable]]
    ) -> None:
        self.variables: list[VarData] = []
        self.columns: list[frozenset[int]] = [_NONE]  # of the variables in each step
        self._depths = [0]
        self._leaves: list[int] = []
        self._constants: dict[float, int] = {}
        self._operations: dict[tuple[str | int, ...], int] = {}
        # By depth, name and number of operands: each step, followed by its operands.
        self._groups: dict[tuple[int, str, int], list[int]] = defaultdict(list)
        self._seen = {id(variable): self._variable(variable) for variable in variables}
        self._seen.update({id(first): self._seen[id(second)] for first, second in same})
        self._one = self._constant(1.0)
        self._owner: object = None

    def _step(self, columns: frozenset[int], depth: int) -> int:
        self.columns.append(columns)
        self._depths.append(depth)
        return len(self._depths) - 1

    def _variable(self, variable: VarData) -> int:
        self._leaves.append(self._step(frozenset([len(self.variables)]), 0))
        self.variables.append(variable)
        return self._leaves[-1]

    def _constant(self, number: float) -> int:
        if (step := self._constants.get(number)) is None:
            step = self._constants[number] = self._step(_NONE, 0)
        return step

    def _apply(self, name: str, *operands: int) -> int:
        """This runs for every node of the model, so it makes no calls of its own."""
        columns, depths = self.columns, self._depths
        step = self._operations.setdefault((name, *operands), new := len(depths))
        if step == new:
            inside, depth = _NONE, 0
            for operand in operands:
                if more := columns[operand]:
                    if inside <= more:
                        inside = more
                    elif not more <= inside:
                        inside |= more
                if depths[operand] > depth:
                    depth = depths[operand]
            columns.append(inside)
            depths.append(depth + 1)
            self._groups[depth, name, len(operands)] += (step, *operands)
        return step

    def _chain(self, name: str, steps: list[int]) -> int:
        if len(steps) > _LONGEST_CHAIN:  # by halves, or its depth and its sets grow with each term
            half = len(steps) // 2
            steps = [self._chain(name, steps[:half]), self._chain(name, steps[half:])]
        total = steps[0] if steps else self._constant(0.0)
        for step in steps[1:]:
            total = self._apply(name, total, step)
        return total

    def record(self, owner: object, expression: Node) -> int:
        self._owner = owner
        try:
            return self._seen.get(id(expression)) or self._walk(expression)
        except RecursionError:
            raise InputError(
                f"{owner} is nested too deeply. Give parts of it variables of their own."
            ) from None

    def _walk(self, node: Node) -> int:
        """For a node not yet seen. Most operands have been, so looking first spares a call."""
        kind, seen = _KIND_OF.get(node.__class__) or _kind(node.__class__), self._seen
        if kind in ("*", "/"):
            left, right = node.args
            step = seen.get(id(left)) or self._walk(left)
            second = seen.get(id(right)) or self._walk(right)
            if second != self._one:  # as is a unit of measure
                step = self._apply(kind, step, second)
        elif kind == "number":
            step = self._constants.get(node) or self._constant(float(node))
        elif kind == "unit":
            step = self._one
        elif kind == "other" and node.is_variable_type():
            step = self._variable(node)
        elif kind == "other" and node.is_named_expression_type():
            step = seen.get(id(node.expr)) or self._walk(node.expr)
        elif name := _operation(node, self._owner) if kind == "other" else kind:
            steps = []
            for part in node.args[:1] if name == "cbrt" else node.args:
                steps.append(seen.get(id(part)) or self._walk(part))
            chained = len(steps) != 2 and name in _CHAINED
            step = self._chain(name, steps) if chained else self._apply(name, *steps)
        else:
            step = self._constant(float(value(node)))
        seen[id(node)] = step
        return step

    def replay(self, symbols: ca.SX, wanted: list[int]) -> ca.SX:
        pool = ca.SX.zeros(len(self._depths))
        if self._leaves:
            pool.nz[self._leaves] = symbols
        pool.nz[list(self._constants.values())] = ca.DM(list(self._constants))
        for (_, name, count), flat in sorted(self._groups.items()):
            interrupts.check()
            steps, *across = (flat[k :: count + 1] for k in range(count + 1))
            found = OPERATIONS[name](*(pool.get_nz(False, each) for each in across))
            pool.set_nz(found if found.is_dense() else ca.densify(found), False, steps)
        return take(pool, wanted)
