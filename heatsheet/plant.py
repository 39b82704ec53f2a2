"""A ready plant: a flowsheet, its cases, and how it answers its questions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from heatsheet.errors import _unknown
from heatsheet.flowsheet import Flowsheet
from heatsheet.result import Result


@dataclass(frozen=True)
class Answer:
    """A headline result in SI, or None where there is none, such as a length never reached."""

    value: float | None
    unit: str
    description: str = ""

    @classmethod
    def of(cls, result: Result, path: str, description: str = "") -> "Answer":
        quantity = result._compiled.catalog.find(path).quantity
        return cls(
            result.value(path), quantity.label or quantity.unit, description or quantity.description
        )


@dataclass(frozen=True)
class Chart:
    """Lines for the report. Axes are (label, SI unit); each line is (x, y) in SI.

    Lines named in `dots` are measurements, and are drawn as points.
    """

    title: str
    x: tuple[str, str]
    y: tuple[str, str]
    lines: Mapping[str, tuple[Sequence[float], Sequence[float]]]
    dots: Sequence[str] = ()


@dataclass(frozen=True)
class Outcome:
    """What running a plant gives. `notes` say what is assumed or calibrated."""

    answers: Mapping[str, Answer]
    result: Result
    notes: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    more_warnings: Sequence[str] = ()

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys([*self.result.warnings, *self.more_warnings]))


@dataclass(frozen=True)
class Check:
    """A published or recomputed figure beside ours, both in `unit`.

    `tolerance` is in that unit too. With None, the two are shown but need not agree.
    """

    name: str
    reference: float
    computed: float
    unit: str
    tolerance: float | None
    basis: Literal["predicted", "calibrated"] = "predicted"
    source: Literal["published", "recomputed", "measured"] = "published"

    @property
    def passed(self) -> bool:
        return self.tolerance is None or abs(self.computed - self.reference) <= self.tolerance


@dataclass(frozen=True)
class Plant:
    """`builder(case)` makes the flowsheet, and `runner(flowsheet, case)` answers with it."""

    name: str
    summary: str
    cases: Mapping[str, str]
    builder: Callable[[str], Flowsheet]
    runner: Callable[[Flowsheet, str], Outcome]
    checks: Callable[[], Iterable[Check]] = field(default=tuple)

    def build(self, case: str = "default") -> Flowsheet:
        """A new flowsheet of this case, to change and solve as you like."""
        if case not in self.cases:
            raise _unknown("case", case, self.cases, self.name)
        return self.builder(case)

    def run(self, flowsheet: Flowsheet | None = None, case: str = "default") -> Outcome:
        return self.runner(flowsheet or self.build(case), case)
