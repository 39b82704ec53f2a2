"""Solutions. They never change, whatever happens to the flowsheet afterwards."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from heatsheet.assembly.compiled import Compiled
from heatsheet.assembly.ledger import Balance
from heatsheet.assembly.problem import Problem
from heatsheet.assembly.scenario import Scenario
from heatsheet.assembly.simulation import Outcome, Simulation
from heatsheet.assembly.specification import Known
from heatsheet.engine.model import Vector
from heatsheet.engine.steady import Attempt
from heatsheet.errors import InputError, SolveError, SpecificationError
from heatsheet.quantities import from_si, label

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from heatsheet.report.diagram import Diagram

File = str | PathLike[str]
_STREAM_COLUMNS = (
    "flow_mass",
    "flow_vol",
    "temperature",
    "pressure",
    "enth_mass",
    "vapor_fraction",
)


@dataclass(frozen=True)
class ActiveLimit:
    """A limit on which an optimum lies. `side` is "low" or "high".

    The shadow price is the change of the objective for each SI unit that the limit is raised.
    """

    path: str
    side: str
    value: float
    shadow_price: float
    case: str | None = None


@dataclass(frozen=True)
class Optimum:
    objective: float
    design: dict[str, Any]
    limits: tuple[ActiveLimit, ...]
    cases: dict[str, "Result"]
    outputs: dict[str, float]
    quantities: Mapping[str, Any]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A steady solution. Numbers are SI unless a unit is asked for."""

    _compiled: Compiled
    _known: Known
    _values: Vector
    _outputs: Vector
    _warnings: tuple[str, ...]
    balance: Balance
    _optimum: Optimum | None = field(default=None, kw_only=True)

    @property
    def _optimised(self) -> Optimum:
        if self._optimum is None:
            raise AttributeError("Only the result of optimize has this.")
        return self._optimum

    @property
    def objective(self) -> float:
        return self._optimised.objective

    @property
    def design(self) -> dict[str, Any]:
        """The best value or choice for everything that was varied."""
        return dict(self._optimised.design)

    @property
    def active_limits(self) -> list[ActiveLimit]:
        return list(self._optimised.limits)

    @property
    def cases(self) -> dict[str, "Result"]:
        """The optimum's result in each operating case. This result is the first one's."""
        return dict(self._optimised.cases)

    @property
    def warnings(self) -> list[str]:
        return list(self._warnings)

    def _read(self, table: Vector, path: str, unit: Any) -> tuple[list[str], Vector]:
        entry = self._compiled.catalog.find(path, unit)
        values = table[..., list(entry.columns.values())]
        if np.isnan(values).all():
            raise SpecificationError(
                f"{path} is not determined: the solution does not depend on it."
            )
        if (
            unit is not None
            and not entry.quantity.unit
            and path in self._compiled.definition.defined
        ):
            raise InputError(f"{path} has no unit to convert from. Give define its SI unit.")
        return list(entry.columns), from_si(values, entry.quantity.unit, unit, path)

    def value(self, path: str, unit: Any = None) -> Any:
        """A number; or, for a quantity with several values, a pandas series by their index."""
        labels, values = self._read(self._values, path, unit)
        if labels == [""]:
            return float(values[0])
        return pd.Series(values, index=[int(k) if k.isdigit() else k for k in labels], name=path)

    def __getitem__(self, path: str) -> Any:
        return self.value(path)

    def unit(self, path: str) -> str:
        """The SI unit of a quantity."""
        quantity = self._compiled.catalog.find(path).quantity
        return quantity.label or label(quantity.unit)

    @property
    def streams(self) -> pd.DataFrame:
        """A row for each stream, under the name of the outlet where it starts."""
        topology, entries = self._compiled.topology, self._compiled.catalog.entries
        rows = {}
        for port in (port for circuit in topology.circuits for port in circuit.outlets):
            row = {"to": topology.downstream[port], "fluid": topology.fluids[port].name}
            for key in (*_STREAM_COLUMNS, "dew_point", "condensate_flow", "mass_frac"):
                if f"{port}.{key}" in entries and (
                    key in _STREAM_COLUMNS or topology.fluids[port].species
                ):
                    for index, column in entries[f"{port}.{key}"].columns.items():
                        row[f"{key}[{index}]" if index else key] = self._values[column]
            rows[port] = row
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("stream")

    @property
    def quantities(self) -> pd.DataFrame:
        """Every determined quantity of the units that has one value, and whether it was given."""
        rows = {}
        for base, entry in self._compiled.catalog.entries.items():
            column = entry.columns.get("")
            if base.count(".") < 2 and column is not None and not np.isnan(self._values[column]):
                known = self._known
                origin = (
                    "set"
                    if column in known.paths
                    else "default"
                    if column in known.values
                    else "solved"
                )
                rows[base] = (
                    self._values[column],
                    self.unit(base),
                    origin,
                    entry.quantity.description,
                )
        names = ["value", "unit", "origin", "description"]
        return pd.DataFrame.from_dict(rows, orient="index", columns=names).rename_axis("path")

    def diagram(self, path: File | None = None) -> "Diagram":
        """The flowsheet with its streams' values, as SVG text. A path saves it."""
        from heatsheet.report.diagram import diagram

        return diagram(self._compiled.definition, self, path)

    def figures(self) -> dict[str, "Figure"]:
        """Every picture that suits this result, by title: profiles, T-Q diagrams and more."""
        from heatsheet.report.plots import figures

        return figures(self)

    def report(
        self,
        path: File,
        results: Sequence[str] = (),
        studies: Sequence[Any] = (),
        title: str = "heatsheet report",
    ) -> None:
        """Write one page that works offline. It leads with `results`, and draws any `studies`."""
        from heatsheet.plant import outcome_of
        from heatsheet.report.page import write_report

        write_report(path, title, outcome_of(self, results), studies)

    def export(self, path: File) -> None:
        """Write the streams as .csv; or as .xlsx, with the quantities and any time series."""
        from heatsheet.report.spreadsheets import export_result

        export_result(path, self)

    def _repr_html_(self) -> str:
        from heatsheet.report.page import notebook_view

        return notebook_view(self)

    def __repr__(self) -> str:
        units = len(self._compiled.definition.units)
        return f"<{type(self).__name__} of {units} units, with {len(self._warnings)} warnings>"


@dataclass(frozen=True, eq=False, repr=False)
class Run(Result):
    """A transient. What it shares with `Result` holds for its end; `balance` is over the whole.

    `status` is "completed", "reached" (a stop condition), "not reached", or "stopped" (by a
    physical limit, such as a dry tank), and `reason` says so in words.
    """

    status: str
    reason: str
    _times: Vector
    _table: Vector
    _integrals: Mapping[int, float]
    _integrate: Callable[[str], Outcome]
    _scenario: Scenario

    @property
    def end_time(self) -> float:
        """When the run ended, for whatever reason."""
        return float(self._times[-1])

    @property
    def reached(self) -> bool:
        """Whether a stop condition ended the run."""
        return self.status == "reached"

    @property
    def stop_time(self) -> float:
        """When a stop condition was met. It is an error to ask if none was."""
        if not self.reached:
            raise SolveError(f"There is no stop time. {self.reason}")
        return self.end_time

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each time in seconds, and a column for each path. A step gives two rows."""
        catalog = self._compiled.catalog
        columns = {name: column for column, name in catalog.names.items()}
        for base, entry in catalog.entries.items():
            columns |= {
                f"{base}[{k}]" if k else base: column for k, column in entry.columns.items()
            }
        for name, placed in catalog.definition.units.items():
            for key in placed.shortcuts:
                found = catalog.entries.get(catalog.definition.resolve(f"{name}.{key}")[0].base)
                if found is not None and "" in found.columns:
                    columns[f"{name}.{key}"] = found.columns[""]
        kept = {name: c for name, c in columns.items() if not np.isnan(self._values[c])}
        index = pd.Index(self._times.copy(), name="time")
        return pd.DataFrame(self._table[:, list(kept.values())], index=index, columns=list(kept))

    def series(self, path: str, unit: Any = None) -> Any:
        """One quantity over time: a pandas series, or a frame if it has several values."""
        labels, values = self._read(self._table, path, unit)
        index = pd.Index(self._times.copy(), name="time")
        if labels == [""]:
            return pd.Series(values[:, 0], index=index, name=path)
        return pd.DataFrame(values, index=index, columns=labels)

    def figure(self, *paths: str, path: File | None = None) -> "Figure":
        """These quantities over time, with an axis for each unit. A `path` saves it."""
        from heatsheet.report import plots, style

        return style.saved(plots.over_time(self, paths), path)

    def integral(self, path: str, unit: Any = None) -> float:
        """The integral of a quantity over the run, to the accuracy of the integrator.

        Unless the path was named in `integrate`, this repeats the run.
        """
        entry, column = self._compiled.catalog.find(path), self._compiled.catalog.column(path)
        self._read(self._values, path, None)
        integrals = (
            self._integrals if column in self._integrals else self._integrate(path).integrals
        )
        return float(from_si(integrals[column], f"({entry.quantity.unit or 1})*s", unit, path))


def steady_result(problem: Problem, known: Known, attempt: Attempt) -> Result:
    ledger = problem.compiled.ledger
    balance = ledger.balance({key: attempt.outputs[k] for key, k in ledger.flows.items()})
    warnings = tuple(problem.warnings(attempt.outputs))
    return Result(problem.compiled, known, attempt.values, attempt.outputs, warnings, balance)


def run_result(simulation: Simulation, known: Known, changes: Mapping[int, float]) -> Run:
    def integrate(path: str) -> Outcome:
        scenario = replace(simulation.scenario, integrate=[path])
        return Simulation(simulation.compiled, known, scenario).run()

    outcome = simulation.run(changes)
    path = outcome.trajectory
    return Run(
        _compiled=simulation.compiled,
        _known=known.adding(simulation.known).adding(Known(dict(changes))),
        _values=path.values[-1],
        _outputs=path.outputs[-1],
        _warnings=tuple(outcome.warnings),
        balance=outcome.balance,
        status=outcome.status,
        reason=outcome.reason,
        _times=path.times,
        _table=path.values,
        _integrals=outcome.integrals,
        _integrate=integrate,
        _scenario=simulation.scenario,
    )
