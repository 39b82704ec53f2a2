"""Polynomials, which are most of a fluid's properties, as one node of an expression."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from pyomo.core.expr import ExternalFunctionExpression, NumericValue

from heatsheet.symbolic import Value

_compact = ContextVar("compact", default=False)


@contextmanager
def compact(wanted: bool) -> Iterator[None]:
    """Within this, `horner` gives one node. The engine reads that, but no other solver does."""
    token = _compact.set(wanted)
    try:
        yield
    finally:
        _compact.reset(token)


def horner(coefficients: Sequence[Value], x: Value) -> Value:
    """The sum of coefficients[k] * x**k, of which none has a unit of measure."""
    symbolic = isinstance(x, NumericValue) and x.is_potentially_variable()
    if symbolic and len(coefficients) > 2 and _compact.get():
        return ExternalFunctionExpression((x, *coefficients), Polynomial)
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * x + coefficient
    return total


class Polynomial:
    """What Pyomo asks of an external function. Its arguments are x and the coefficients."""

    @staticmethod
    def getname(*_: object, **__: object) -> str:
        return "polynomial"

    @staticmethod
    def evaluate(arguments: Sequence[Value]) -> Value:
        return horner(arguments[1:], arguments[0])

    @classmethod
    def evaluate_fgh(cls, arguments: Sequence[Value], fgh: int) -> tuple[Value, list[Value], None]:
        """For a unit that applies Pyomo's `differentiate` to a property."""
        x, *coefficients = arguments
        slope = horner([k * c for k, c in enumerate(coefficients) if k], x)
        return cls.evaluate(arguments), [slope, *(x**k for k in range(len(coefficients)))], None

    @staticmethod
    def get_arg_units() -> None:
        """It takes plain numbers."""

    @staticmethod
    def get_units() -> None:
        """It gives a plain number."""
