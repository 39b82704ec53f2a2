"""The types of the values that equations are made of.

Pyomo's own annotations do not follow its operators, so these say what heatsheet relies on.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, Protocol, TypeAlias, TypeGuard

from numpy.typing import NDArray

Vector: TypeAlias = NDArray[Any]


class Relation(Protocol):
    """A Pyomo equation or inequality."""

    args: Sequence["Value"]


class Expression(Protocol):
    """A Pyomo expression, variable or unit of measure."""

    def __add__(self, other: "Value", /) -> "Expression": ...
    def __radd__(self, other: "Value", /) -> "Expression": ...
    def __sub__(self, other: "Value", /) -> "Expression": ...
    def __rsub__(self, other: "Value", /) -> "Expression": ...
    def __mul__(self, other: "Value", /) -> "Expression": ...
    def __rmul__(self, other: "Value", /) -> "Expression": ...
    def __truediv__(self, other: "Value", /) -> "Expression": ...
    def __rtruediv__(self, other: "Value", /) -> "Expression": ...
    def __pow__(self, other: "Value", /) -> "Expression": ...
    def __rpow__(self, other: "Value", /) -> "Expression": ...
    def __neg__(self) -> "Expression": ...
    def __abs__(self) -> "Expression": ...
    def __float__(self) -> float: ...
    def __le__(self, other: "Value", /) -> Relation: ...
    def __ge__(self, other: "Value", /) -> Relation: ...
    def is_variable_type(self) -> bool: ...


class Variable(Expression, Protocol):
    """One variable of a Pyomo model."""

    name: str
    value: float
    fixed: bool

    def fix(self, value: float = ..., /) -> None: ...
    def unfix(self) -> None: ...
    def set_value(self, value: float, skip_validation: bool = ...) -> None: ...
    def index(self) -> Hashable: ...
    def parent_block(self) -> Any: ...
    def parent_component(self) -> Any: ...


class Equation(Protocol):
    """One constraint of a Pyomo model."""

    name: str
    expr: Relation
    body: Expression
    upper: float
    equality: bool

    def parent_block(self) -> object: ...
    def parent_component(self) -> object: ...


Value: TypeAlias = float | Expression
Condition: TypeAlias = bool | Relation
Rule: TypeAlias = Callable[..., object]  # a user's function of the flowsheet's quantities


def is_variable(value: object) -> TypeGuard[Variable]:
    return hasattr(value, "is_variable_type") and value.is_variable_type()


def as_variable(value: Value) -> Variable:
    if not is_variable(value):
        raise TypeError(f"Expected a variable, not {value}.")
    return value
