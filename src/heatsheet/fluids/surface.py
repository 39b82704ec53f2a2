"""A fitted property: a polynomial in powers of temperature and pressure."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import TypedDict

from pyomo.core.expr import exp, log

from heatsheet.engine.polynomial import horner
from heatsheet.symbolic import Value


class SurfaceRecord(TypedDict):
    first: dict[str, float]
    second: dict[str, float]
    rows: Sequence[Sequence[float]]
    logarithmic: bool


@dataclass(frozen=True)
class Axis:
    """Maps x to `gain * x**power + offset`. A power of zero stands for the logarithm."""

    power: float
    gain: float
    offset: float

    def __call__(self, x: Value) -> Value:
        raised = x if self.power == 1 else log(x) if self.power == 0 else x**self.power
        return self.gain * raised + self.offset

    def slope(self, x: Value) -> Value:
        return (
            self.gain if self.power == 1 else self.gain * (self.power or 1) * x ** (self.power - 1)
        )


@dataclass(frozen=True)
class Surface:
    """The sum of rows[i][j] * first(x)**i * second(y)**j, or its exponential."""

    first: Axis
    second: Axis
    rows: Sequence[Sequence[float]]
    logarithmic: bool = False

    @classmethod
    def load(cls, stored: SurfaceRecord) -> "Surface":
        axes = Axis(**stored["first"]), Axis(**stored["second"])
        return cls(*axes, stored["rows"], stored["logarithmic"])

    def record(self) -> SurfaceRecord:
        return {
            "first": asdict(self.first),
            "second": asdict(self.second),
            "rows": self.rows,
            "logarithmic": self.logarithmic,
        }

    def _along(self, y: Value) -> list[Value]:
        scaled = self.second(y) if max(map(len, self.rows)) > 1 else 0.0
        return [horner(row, scaled) for row in self.rows]

    def __call__(self, x: Value, y: Value = 1.0) -> Value:
        total = horner(self._along(y), self.first(x))
        return exp(total) if self.logarithmic else total

    def slope(self, x: Value, y: Value = 1.0) -> Value:
        """The derivative of the polynomial by x."""
        terms = [k * term for k, term in enumerate(self._along(y)) if k]
        return horner(terms, self.first(x)) * self.first.slope(x)
