"""A Pyomo model's equations in CasADi. Which variables are known is decided later."""

from collections.abc import Iterable, Sequence
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from pyomo.core.expr import EqualityExpression

from heatsheet.engine.translate import take, translate

Vector = NDArray[np.float64]


def _is_variable(node: Any) -> bool:
    return hasattr(node, "is_variable_type") and node.is_variable_type()


class Model:
    """Equations and further output expressions over one list of variables.

    An equation written `variable == expression` is recorded as a definition of that variable,
    and `variable == variable` as an alias. Both can be eliminated before solving. In each pair
    of `same`, the first variable is only another name for the second.
    """

    def __init__(
        self,
        equations: Sequence[Any],
        outputs: Sequence[Any] = (),
        variables: Iterable[Any] = (),
        same: Sequence[tuple[Any, Any]] = (),
    ) -> None:
        self.equations = list(equations)
        sides = [self._sides(equation) for equation in self.equations]
        defined = (left for left, _ in sides if left is not None)
        listed = {id(v): v for v in [*variables, *defined, *(second for _, second in same)]}
        for first, _ in same:
            listed.pop(id(first), None)
        translation = translate(
            [(equation, right) for equation, (_, right) in zip(equations, sides, strict=True)]
            + [("An output", output) for output in outputs],
            listed.values(),
            same,
        )
        count = len(sides)
        self.variables = translation.variables
        self.symbols = translation.symbols
        self._column = {id(variable): k for k, variable in enumerate(self.variables)}
        self._column.update({id(first): self.column(second) for first, second in same})
        self.defines = [-1 if left is None else self.column(left) for left, _ in sides]
        self.is_alias = [left is not None and _is_variable(right) for left, right in sides]
        self.right = take(translation.values, range(count))
        self.right_incidence = translation.incidence[:count]
        self.incidence = [
            columns if left < 0 or left in columns else [left, *columns]
            for left, columns in zip(self.defines, self.right_incidence, strict=True)
        ]
        padded = ca.vertcat(self.symbols, 0)
        self.residuals = self.right - take(padded, [c % padded.numel() for c in self.defines])
        self.outputs = take(translation.values, range(count, count + len(outputs)))
        self.output_incidence = translation.incidence[count:]

        self.values = self._numbers("value", 1.0)
        self.lower = self._numbers("lb", -np.inf)
        self.upper = self._numbers("ub", np.inf)
        self.typical = np.where(self.values == 0, 1.0, np.abs(self.values))
        # Columns whose definitions are always substituted, however many variables they link.
        self.inline: set[int] = set()

    def column(self, variable: Any) -> int:
        return self._column[id(variable)]

    def _numbers(self, attribute: str, missing: float) -> Vector:
        numbers = (getattr(variable, attribute) for variable in self.variables)
        return np.array([missing if n is None else n for n in numbers], dtype=float)

    @staticmethod
    def _sides(equation: Any) -> tuple[Any, Any]:
        relation = equation.expr
        if not isinstance(relation, EqualityExpression):
            return None, equation.body - equation.upper
        left, right = relation.args
        return (left, right) if _is_variable(left) else (None, left - right)
