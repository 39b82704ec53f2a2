"""Outputs as a function of inputs, for a steady flowsheet or for the end of a run."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from heatsheet.definition.scenario import Arguments, scenario_of
from heatsheet.engine.family import Family
from heatsheet.engine.tracing import trace
from heatsheet.errors import HeatsheetError, InputError, SolveError, SpecificationError, _unknown
from heatsheet.solution.known import Known
from heatsheet.solution.solution import Course, Solution
from heatsheet.solving.problem import problem_of
from heatsheet.solving.simulation import Simulation
from heatsheet.solving.workbench import Workbench
from heatsheet.specifying.given import settable, yield_heat_ports
from heatsheet.studies.direct import differences
from heatsheet.symbolic import Vector
from heatsheet.unit import Quantity

_TIMES = ("stop_time", "end_time")


def listed(paths: object, name: str) -> list[str]:
    found = (
        [paths] if isinstance(paths, str) else list(paths) if isinstance(paths, Iterable) else []
    )
    if not found or not all(isinstance(path, str) for path in found):
        raise InputError(f"{name} must be a path or a list of paths, not {paths!r}.")
    return list(dict.fromkeys(found))


def _argument(function: str, output: str) -> str | None:
    match = re.fullmatch(rf"{function}\((.+)\)", output.strip())
    return match[1] if match else None


_integrand, _counted = partial(_argument, "integral"), partial(_argument, "switches")


class Evaluator:
    """With `simulate`, an output is a final value, or one of the run as a whole.

    Those are "stop_time", "end_time", "integral(path)" and "switches(path)".
    """

    def __init__(
        self,
        bench: Workbench,
        inputs: Sequence[str],
        outputs: Sequence[str],
        simulate: Arguments | None = None,
    ) -> None:
        self.inputs, self.outputs, self.transient = (
            list(inputs),
            list(outputs),
            simulate is not None,
        )
        solvers, known = bench.prepare(self.transient)
        self.translated = translated = solvers.translated
        catalog, model = translated.catalog, translated.model
        self.quantities = [catalog.find(path).quantity for path in inputs]
        self.columns = [
            settable(translated, translated.built.definition.resolve(p)[0], p) for p in inputs
        ]
        paths = {
            c: path for path, columns in zip(inputs, self.columns, strict=True) for c in columns
        }
        if len(paths) < sum(map(len, self.columns)):
            raise InputError(f"Two of {', '.join(inputs)} are the same quantity.")
        self.is_set = [columns[0] in known.values for columns in self.columns]
        values = {c: known.values.get(c, model.values[c]) for c in paths}
        self.known = yield_heat_ports(translated, known.adding(Known(values, paths)))
        self.base = np.array([values[columns[0]] for columns in self.columns])

        self.targets: list[int] = []
        self.output_quantities: list[Quantity] = []
        for output in outputs:
            self._add_output(output)
        if self.transient:
            scenario = scenario_of(simulate)
            if clash := [
                p
                for p in inputs
                if any(
                    isinstance(g, Mapping) and p in g for g in (scenario.initial, scenario.inputs)
                )
            ]:
                raise InputError(
                    f"{clash[0]} is varied, so it cannot be in the run's initial values or inputs "
                    "too."
                )
            integrate = (*scenario.integrate, *filter(None, map(_integrand, outputs)))
            self.simulation = Simulation(
                solvers, self.known, replace(scenario, integrate=integrate)
            )
            self.problem = self.simulation.running
        else:
            self.problem = problem_of(solvers, self.known, wanted=self.targets)
        for output, column in zip(outputs, self.targets, strict=True):
            if column >= 0 and not self.problem.reduction.determined[column]:
                raise SpecificationError(f"{output} is not determined by what is given.")
        self.seeds = np.zeros((len(self.problem.translated.model.variables), len(inputs)))
        for k, columns in enumerate(self.columns):
            self.seeds[columns, k] = 1.0
        self.described = dict(
            zip([*inputs, *outputs], [*self.quantities, *self.output_quantities], strict=True)
        )
        self._warm: Vector | None = None
        self.differenced = False  # whether a gradient has had to be taken by differences
        self._bench, self._simulate = bench, simulate
        self._boiling: Evaluator | None = None
        self.family: Family | None = None  # compiled by the first batch of a sweep

    def _add_output(self, output: str) -> None:
        timed = output in _TIMES and output not in self.translated.built.definition.defined
        path, switch = _integrand(output), _counted(output)
        if (timed or path or switch) and not self.transient:
            raise InputError(f"{output} belongs to a run. Add simulate={{'duration': ...}}.")
        if switch:
            if switch not in (names := [one.name for one in self.translated.switches]):
                raise _unknown("switch", switch, names, output)
            self.targets.append(-1)
            self.output_quantities.append(Quantity("", f"Changes of {switch}"))
            return
        self.targets.append(-1 if timed else self.translated.catalog.column(path or output))
        quantity = (
            Quantity("s", "Time")
            if timed
            else self.translated.catalog.find(path or output).quantity
        )
        if path:
            unit = {"W": "J", "kg/s": "kg", "m^3/s": "m^3"}.get(
                quantity.unit, f"({quantity.unit or 1})*s"
            )
            quantity = Quantity(unit, f"Integral of {path}")
        self.output_quantities.append(quantity)

    def changes(self, point: Vector) -> dict[int, float]:
        for path, quantity, value in zip(self.inputs, self.quantities, point, strict=True):
            if not np.isfinite(value):
                raise InputError(f"{path}: expected a finite number, not {value}.")
            quantity.check(value, path)
        return {
            c: float(value)
            for columns, value in zip(self.columns, point, strict=True)
            for c in columns
        }

    def result(self, point: Vector, warm: bool = False) -> Solution:
        """Solve at a point: from cold, or with `warm` from the last solution."""
        changes = self.changes(point)
        if self.transient:
            return self.simulation.solution(changes)
        known = replace(self.known, values=self.known.values | changes)
        solution = self.problem.solution(known, self._warm if warm else None)
        self._warm = solution.values
        return solution

    def answer(self, point: Vector, warm: bool = False) -> tuple["Evaluator", Solution, Vector]:
        """Who solved it, the solution and its outputs. A liquid that boils needs another model."""
        try:
            result = self.result(point, warm)
            return self, result, self.read(result)
        except (InputError, SolveError) as error:
            if (bench := self._bench.boiling(error)) is None:
                raise
        self._boiling = self._boiling or Evaluator(bench, self.inputs, self.outputs, self._simulate)
        return self._boiling.answer(point)

    def read(self, result: Solution) -> Vector:
        course = result.course
        needs_stop = "stop_time" in self.outputs or None in self.translated.outcomes
        if course and course.status in ("stopped", "not reached")[: 1 + needs_stop]:
            raise SolveError(course.reason)
        if course and "stop_time" in self.outputs and course.status == "completed":
            raise SolveError(f"There is no stop time. {course.reason}")
        values: list[float] = []
        for output, column in zip(self.outputs, self.targets, strict=True):
            if course and (switch := _counted(output)):
                values.append(sum(name == switch for _, name, _ in course.events))
            elif course and column < 0:
                values.append(course.end_time)
            elif course and _integrand(output):
                values.append(course.integrals[column])
            else:
                values.append(result.values[column])
            if not np.isfinite(values[-1]):
                raise SolveError(f"{output} has no finite value here.")
        return np.array(values, dtype=float)

    def gradient(self, point: Vector, result: Solution) -> Vector:
        """A row for each output and a column for each input. They are exact where they can be."""
        if result.course is None:
            return self.problem.steady.derivatives(result.values, self.seeds)[self.targets]
        try:
            return self._traced_gradient(point, result, result.course)
        except SolveError:
            if not self.translated.switches:
                raise
        self.differenced = True
        return differences(self._read_at, point, self.steps(point))

    def steps(self, point: Vector) -> Vector:
        """For differences. A temperature's size is that of a usual span, not of its kelvins."""
        sizes = [
            30.0 if quantity.unit == "K" else abs(value) or quantity.size
            for quantity, value in zip(self.quantities, point, strict=False)
        ]
        return 1e-3 * np.array(sizes)

    def _read_at(self, point: Vector) -> Vector:
        try:
            return self.read(self.result(point))
        except HeatsheetError:
            return np.full(len(self.outputs), np.nan)

    def _traced_gradient(self, point: Vector, result: Solution, course: Course) -> Vector:
        ((_, values, integrals),) = self.trace(point, [course.end_time])
        # A stop moves with the inputs, so as to keep its quantity at its level.
        delay = np.zeros(len(self.inputs))
        if course.status == "reached":
            stops = self.simulation.stops.values()
            column, _ = min(
                stops,
                key=lambda stop: abs(result.values[stop[0]] - stop[1]) / (abs(stop[1]) + 1e-12),
            )
            delay = -values[column, :-1] / values[column, -1] if course.end_time else delay
        rows = []
        for output, column in zip(self.outputs, self.targets, strict=True):
            if column < 0:
                rows.append(0 * delay if _counted(output) else delay)
            else:
                slope = (
                    integrals[self.simulation.integrated.index(column)]
                    if _integrand(output)
                    else values[column]
                )
                rows.append(slope[:-1] + slope[-1] * delay)
        return np.array(rows)

    def trace(self, point: Vector, times: Sequence[float]) -> list[tuple[Vector, Vector, Vector]]:
        """At each time: all values, their derivatives, and those of the integrals.

        The derivatives have a column for each input, and a last one for the final time.
        """
        simulation, steady = self.simulation, self.problem.steady
        start, signs = simulation.start(self.changes(point))
        seeds = np.nan_to_num(simulation.starting.steady.derivatives(start, self.seeds))
        transient, _ = simulation.transient(signs, simulation.scenario.tolerance)
        rows = trace(transient, start, seeds, simulation.schedules, times)
        if rows is None:
            raise SolveError("The run's derivatives could not be integrated.")
        size, reduction = len(transient.held), steady.reduction
        place = {column: k for k, column in enumerate(transient.held)}
        order = [place[column] for column in (*reduction.columns, *reduction.known)]
        traced = []
        for time, (row, slopes) in zip(times, rows, strict=True):
            both = np.vstack([row, slopes.T])
            clock = np.r_[time, np.zeros(len(self.inputs)), 1.0]
            simulation.fill_outcomes(transient, both, clock, both[:, size:])
            moved = np.array(
                [steady.directional(both[0, order], seed[order])[0] for seed in both[1:]]
            )
            integrals = slopes[size + len(self.translated.ledger.flows) : -1]
            traced.append((transient.expand(both[0, :size])[0], moved.T, integrals))
        return traced
