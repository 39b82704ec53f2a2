"""A ready plant: a flowsheet, its cases, and how it answers its questions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from heatsheet.errors import _unknown
from heatsheet.flowsheet import Flowsheet
from heatsheet.result import Result, Run


@dataclass(frozen=True)
class Answer:
    """A headline result in SI, or None where there is none, such as a length never reached."""

    value: float | None
    unit: str
    description: str = ""
    path: str | None = None  # the quantity that it is, if it is one

    @classmethod
    def of(cls, result: Result, path: str, description: str = "") -> "Answer":
        result._compiled.catalog.column(path)
        quantity = result._compiled.catalog.find(path).quantity
        return cls(
            result.value(path),
            quantity.label or quantity.unit,
            description or quantity.description,
            path,
        )


@dataclass(frozen=True)
class Chart:
    """Lines for the report. Axes are (label, SI unit); each line is (x, y) in SI.

    Lines named in `dots` are measurements, and are drawn as points.
    """

    title: str
    x: tuple[str, str]
    y: tuple[str, str]
    lines: Mapping[str, tuple[Any, Any]]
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


def outcome_of(result: Result, paths: Sequence[str] = (), most: int | None = 8) -> Outcome:
    """An outcome that leads with these paths; or else with what was sought, defined or solved."""
    answers: dict[str, Answer] = {}
    if isinstance(result, Run):
        answers["stop_time" if result.reached else "end_time"] = Answer(
            result.end_time, "s", result.reason
        )
    if (optimum := result._optimum) is not None:
        for path, value in {**optimum.outputs, **optimum.design}.items():
            quantity = optimum.quantities.get(path)
            if quantity is not None:
                answers[path] = Answer(value, quantity.unit, quantity.description, path)
    if isinstance(paths, str):
        paths = [paths]
    if not paths:
        compiled, table = result._compiled, result.quantities
        catalog, solved = compiled.catalog, table.index[table["origin"] == "solved"]
        moving = {s.column for s in compiled.states} if isinstance(result, Run) else set()
        ends = [
            f"{inlet}.temperature"
            for inlet in compiled.definition.streams
            if compiled.definition.units[inlet.partition(".")[0]].boundary
        ]
        chosen = [p for p in table.index if catalog.entries[p].columns[""] in moving]
        chosen += [
            p for p in solved if "." not in p or catalog.entries[p].columns[""] in compiled.defaults
        ]
        chosen += [
            p
            for p in solved
            if p.rpartition(".")[2] in ("duty", "power", "area", "ua", "annual_cost")
        ]
        chosen += [p.replace(".inlet.", ".") for p in ends]
        paths = list(dict.fromkeys([*chosen, *solved]))[:most]
    picks = {} if optimum is None else {p: v for p, v in optimum.design.items() if p not in answers}
    notes = [f"The best choice for {path} is {pick}." for path, pick in picks.items()]
    return Outcome(answers | {path: Answer.of(result, path) for path in paths}, result, notes)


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
        flowsheet = self.builder(case)
        if self.builder.__module__.startswith("heatsheet.flowsheets."):
            flowsheet._origin = self.name, case, flowsheet._definition.rules()
        return flowsheet

    def run(self, flowsheet: Flowsheet | None = None, case: str = "default") -> Outcome:
        return self.runner(flowsheet or self.build(case), case)
