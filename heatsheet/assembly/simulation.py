"""A transient of a flowsheet: what starts where, what is scheduled, and what stops it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import casadi as ca
import numpy as np

from heatsheet.assembly import specification
from heatsheet.assembly.compiled import Compiled, State
from heatsheet.assembly.definition import read_value
from heatsheet.assembly.index_reduction import untied
from heatsheet.assembly.ledger import Balance
from heatsheet.assembly.problem import Problem, problem_of, remember
from heatsheet.assembly.specification import Known
from heatsheet.engine.model import Vector
from heatsheet.engine.reduction import merge_aliases
from heatsheet.engine.schedule import Schedule
from heatsheet.engine.transient import Trajectory, Transient
from heatsheet.engine.translate import take
from heatsheet.errors import InputError, SolveError, SpecificationError, _listed, _unknown
from heatsheet.quantities import readable, to_si, unit_of
from heatsheet.schedules import points_of
from heatsheet.unit import Quantity

RUN_CLOSURE = 1e-4
MOST_POINTS = 100_000
MOST_VALUES = 200_000_000  # output rows times variables
_START_ADVICE = "A store starts from its value in `initial`, or else at rest."


@dataclass(frozen=True)
class Scenario:
    """The arguments of a simulation, as the user gave them."""

    duration: Any
    initial: Mapping[str, Any] | str | None = None
    inputs: Mapping[str, Any] | None = None
    until: Mapping[str, Any] | None = None
    integrate: Sequence[str] = ()
    points: int = 200
    tolerance: float = 1e-7


@dataclass(frozen=True)
class Outcome:
    trajectory: Trajectory
    status: str
    reason: str
    warnings: list[str]
    balance: Balance
    integrals: dict[int, float]


def scenario_of(simulate: Any) -> Scenario:
    if not isinstance(simulate, Mapping) or "duration" not in simulate:
        raise InputError('simulate takes the arguments of a run, such as {"duration": "1 h"}.')
    for key in set(simulate) - {part.name for part in fields(Scenario)}:
        raise _unknown("argument", key, [part.name for part in fields(Scenario)], "simulate")
    return Scenario(**simulate)


def one_column(compiled: Compiled, text: str, unit: Any = None) -> int:
    columns = compiled.catalog.find(text, unit).columns
    if len(columns) > 1:
        raise InputError(
            f"{text} has several values. Pick one, as in {text}[{next(iter(columns))}]."
        )
    return next(iter(columns.values()))


def _mapping(given: Any, name: str) -> Mapping[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{name} must be {{path: value}}, not {given!r}.")
    return given or {}


class Simulation:
    """Compiled once; `run` takes any values for the same known quantities."""

    def __init__(self, compiled: Compiled, known: Known, scenario: Scenario) -> None:
        self.compiled, self.scenario = compiled, scenario
        self.duration = to_si(scenario.duration, "s", "duration")
        if self.duration <= 0:
            raise InputError(f"duration must be above zero, not {scenario.duration!r}.")
        most = min(MOST_POINTS, MOST_VALUES // len(compiled.model.variables))
        if not (isinstance(scenario.points, int) and 1 <= scenario.points <= most):
            raise InputError(
                f"points must be a whole number from 1 to {most:,} for this flowsheet."
            )
        if not (isinstance(scenario.tolerance, float) and 1e-12 <= scenario.tolerance <= 1e-2):
            raise InputError("tolerance must be from 1e-12 to 1e-2.")
        self.schedules, scheduled = self._schedules()
        known = specification.yield_heat_ports(compiled, known.adding(scheduled))
        self.stops = {
            text: (
                one_column(compiled, text, given),
                read_value(given, compiled.catalog.find(text).quantity, text),
            )
            for text, given in _mapping(scenario.until, "until").items()
        }
        integrals = [*scenario.integrate, *filter(None, compiled.outcomes)]
        self.integrated = list(dict.fromkeys(one_column(compiled, text) for text in integrals))

        self._leader = merge_aliases(compiled.model, compiled.rows, ())
        self._stores = {
            self._leader[c]: state
            for state in compiled.states
            for c in (state.column, *state.known_by)
        }
        # A value set on a unit's own store is where that store starts.
        starts = {
            column: state
            for column, path in known.paths.items()
            if (state := self._stores.get(self._leader[column])) is not None
            and path.partition(".")[0] == state.unit
            and column not in self.schedules
        }
        self._initial = self._read_initial(set(starts.values()))
        given = [*starts, *(self._initial.values if self._initial else ())]
        started = {self._stores[self._leader[c]] for c in given if self._leader[c] in self._stores}
        self.compiled = untied(compiled, known.without(starts), self.schedules, started)
        self.running = self._running(known.without(starts), starts, known)
        self.known, self.starting = self._starting(known, starts)

    def _schedules(self) -> tuple[dict[int, Schedule], Known]:
        compiled, schedules, known = self.compiled, {}, Known()
        for text, given in _mapping(self.scenario.inputs, "inputs").items():
            points = points_of(given, text)
            path, quantity = compiled.definition.resolve(text, points[0][1])
            times = tuple(to_si(time, "s", f"A time for {text}") for time, _ in points)
            if list(times) != sorted(times):
                raise InputError(f"{text}: the times of a schedule must not go backwards.")
            schedule = Schedule(
                times, tuple(read_value(value, quantity, text) for _, value in points)
            )
            for column in specification.settable(compiled, path, text):
                schedules[column] = schedule
                known.values[column], known.paths[column] = schedule.at(0.0, after=False), text
        return schedules, known

    def _read_initial(self, started: set[State]) -> Known | None:
        """None for a steady start."""
        compiled, given = self.compiled, self.scenario.initial
        if isinstance(given, str) and unit_of(given) is None:
            if given != "steady":
                raise InputError(
                    f'initial must be "steady", a temperature or {{path: value}}, not {given!r}.'
                )
            return None
        named = dict(given or {}) if isinstance(given, Mapping | None) else {"*": given}
        rest = named.pop("*", None)
        initial = specification.read(compiled, named)
        if rest is not None:
            temperature = read_value(rest, Quantity("K", ""), "initial")
            started = started | {self._stores.get(self._leader[c]) for c in initial.values}  # type: ignore[operator]
            warm = {
                self._leader[c]: c for c, q in compiled.catalog.quantities.items() if q.unit == "K"
            }
            for state in set(compiled.states) - started:
                for column in [
                    c for c in (state.column, *state.known_by) if self._leader[c] in warm
                ][:1]:
                    initial.values[column] = temperature
                    initial.paths[column] = compiled.catalog.names[warm[self._leader[column]]]
        return initial

    def _name(self, state: State) -> str:
        names = self.compiled.catalog.names
        found = (names[c] for c in (*state.known_by, state.column) if c in names)
        return next(found, f"what {state.unit} stores").split("[")[0]

    def _running(self, known: Known, starts: Mapping[int, State], given: Known) -> Problem:
        compiled = self.compiled
        states = [state.column for state in compiled.states]
        needed = {c for s in compiled.states for c in compiled.model.output_incidence[s.rate]}
        key = ("run", frozenset(known.values), known.freed)
        if key in compiled.problems:
            return compiled.problems[key]
        specification.check_loops(compiled, known)
        closed = [loop for loop in compiled.loops if loop.holders]
        parts = specification.divide(compiled, known, states, closed)
        over = {c for row in parts.over_rows for c in compiled.model.incidence[row]}
        if tied := [s for s in compiled.states if s.column in over or s.column in known.values]:
            causes = specification.surplus(compiled, known, parts)
            causes += [known.paths[s.column] for s in tied if s.column in known.paths]
            raise SpecificationError(
                f"{_listed(map(self._name, tied))} is stored, so it can only change through what "
                f"flows into it. Here it is also dictated by {_listed(causes) or 'another store'} "
                "(a DAE of index 2). Give only its initial value and prescribe the heat or flow "
                "that drives it, or put a Conductor or a PID between the two."
            )
        advice = ""
        if starts:
            advice = (
                f"In a run, the value set on {_listed(given.paths[c] for c in starts)} is only a "
                "start."
            )
        specification.diagnose(compiled, known, parts, needed, advice)
        remember(compiled, key, Problem(compiled, known, states, parts, states, needed))
        return compiled.problems[key]

    def _nearest_store(self, column: int, taken: set[State], text: str) -> State:
        """The store that a starting value for some other quantity stands for."""
        reduction = self.running.reduction
        free = {s.column: s for s in self.compiled.states if s not in taken}
        frontier = reduction.depends([column])
        seen = set(frontier)
        while frontier:
            if found := sorted(
                frontier & free.keys(), key=lambda c: (free[c].unit != text.partition(".")[0], c)
            ):
                return free[found[0]]
            unknown = frontier.intersection(reduction.columns)
            frontier = set().union(*(row for row in reduction.incidence if row & unknown)) - seen
            seen |= frontier
        stored = _listed(map(self._name, self.compiled.states)) or "none"
        raise InputError(
            f"{text} is not stored, so it takes no initial value. The stores are: {stored}."
        )

    def _starting(self, known: Known, starts: Mapping[int, State]) -> tuple[Known, Problem]:
        compiled = self.compiled
        stored = [state.column for state in compiled.states]
        initial = self._initial
        if initial is None:
            return known, problem_of(compiled, known, needed=stored)
        stores = {self._leader[c]: s for s in compiled.states for c in (s.column, *s.known_by)}
        direct = {c: stores.get(self._leader[c]) for c in initial.values}
        given = {state for state in direct.values() if state is not None}
        for column in (c for c, state in direct.items() if state is None):
            given.add(self._nearest_store(column, given, initial.paths[column]))
        known = known.without([c for c, state in starts.items() if state in given]).adding(initial)
        given.update(starts.values())
        preset = {s: s.start for s in compiled.states if s not in given and s.start is not None}
        known = known.adding(Known({state.column: start for state, start in preset.items()}))
        resting = {
            state.rest for state in compiled.states if state not in given and state not in preset
        }
        closed = [loop for loop in compiled.loops if not resting.issuperset(loop.holders)]
        return known, problem_of(compiled, known, resting, closed, stored, _START_ADVICE)

    def transient(self, signs: tuple[float, ...], tolerance: float) -> tuple[Transient, np.ndarray]:
        """The integrator, and the limits that it watches after the user's own stops."""
        compiled, problem = self.compiled, self.running
        stops = tuple(self.stops.values())
        key = (problem, stops, signs, tuple(self.integrated), frozenset(self.schedules), tolerance)
        if key not in compiled.problems:
            reduction = problem.reduction
            outputs, values = reduction.outputs, reduction.values
            watched = np.array(
                [
                    m
                    for m in problem.margins["error"]
                    if self.schedules or reduction.depends(problem.columns_of(m))
                ],
                dtype=int,
            )
            own = [
                sign * (values[column] - level)
                for (column, level), sign in zip(stops, signs, strict=True)
            ]
            margins = ca.vertcat(*own, compiled.limits.symbolic(outputs, watched, slack=100))
            integrands = ca.vertcat(
                take(outputs, compiled.ledger.flows.values()), take(values, self.integrated)
            )
            states = [state.column for state in compiled.states]
            rates = take(outputs, [state.rate for state in compiled.states])
            transient = Transient(problem.steady, states, rates, margins, integrands, tolerance)
            remember(compiled, key, (transient, watched))
        return compiled.problems[key]

    def start(self, changes: Mapping[int, float]) -> tuple[Vector, tuple[float, ...]]:
        """The values at time zero, and on which side of each stop they lie."""
        known = replace(self.known, values=self.known.values | dict(changes))
        values = self.starting.solve(known).values
        for text, (column, _) in self.stops.items():
            if not self.running.reduction.determined[column]:
                raise SpecificationError(f"{text} is not determined, so it cannot stop the run.")
        # What only a run needs, such as a capacity, may be open in the starting problem.
        values = np.where(np.isnan(values), self.running.vector(known), values)
        signs = tuple(
            1.0 if values[column] >= level else -1.0 for column, level in self.stops.values()
        )
        values[list(self.compiled.outcomes.values())] = 1.0
        return values, signs

    def fill_outcomes(
        self, transient: Transient, held: Vector, times: Any, integrals: Vector
    ) -> None:
        """Put the time and the integrals where the user's rules stand in for them."""
        compiled = self.compiled
        for path, column in compiled.outcomes.items():
            at = (
                0
                if path is None
                else len(compiled.ledger.flows) + self.integrated.index(one_column(compiled, path))
            )
            held[:, transient.held.index(column)] = times if path is None else integrals[:, at]

    def run(self, changes: Mapping[int, float] | None = None) -> Outcome:
        values, signs = self.start(changes or {})
        for tolerance in (self.scenario.tolerance, self.scenario.tolerance / 100):
            transient, watched = self.transient(signs, tolerance)
            trajectory = transient.run(values, self.duration, self.schedules, self.scenario.points)
            balance = self._balance(trajectory)
            if max(balance.mass, balance.energy) <= RUN_CLOSURE and not trajectory.failed:
                break
        when = readable(trajectory.times[-1], "s")
        if trajectory.failed:
            raise SolveError(f"The run cannot continue past {when}. {self._why(trajectory)}")
        if max(balance.mass, balance.energy) > RUN_CLOSURE:
            raise SolveError(
                self.compiled.ledger.complaint(trajectory.outputs[-1])
                or f"The balances over the run do not close: mass by {balance.mass:.1e}, energy by "
                f"{balance.energy:.1e}. A heat capacity that changes with time does this."
            )
        if self.compiled.outcomes:
            held = trajectory.values[:, transient.held]
            self.fill_outcomes(transient, held, trajectory.times, trajectory.integrals)
            trajectory.values, trajectory.outputs = transient.expand.rows(held)
        warnings = self.running.warnings(trajectory.outputs)
        warnings += self._resized(trajectory)
        status, reason = self._ending(trajectory, watched, when)
        warnings += [reason] * (status in ("stopped", "not reached"))
        totals = trajectory.integrals[-1, len(self.compiled.ledger.flows) :].tolist()
        return Outcome(
            trajectory,
            status,
            reason,
            warnings,
            balance,
            dict(zip(self.integrated, totals, strict=True)),
        )

    def _resized(self, trajectory: Trajectory) -> list[str]:
        """A flowsheet that is still set up for sizing would resize its equipment as it runs."""
        catalog, changing = self.compiled.catalog, []
        for column, quantity in catalog.quantities.items():
            if quantity.unit in ("m", "m^2") and quantity.bounded and quantity.bounds[0] == 0:
                values = trajectory.values[:, column]
                changing += [column] * bool(np.ptp(values) > 1e-4 * np.abs(values).max())
        names = _listed(
            catalog.names[column] for column in changing if column not in self.schedules
        )
        advice = "To keep a size, set it and free the target that it was solved for."
        return [f"{names} changes during the run. {advice}"] if names else []

    def _why(self, trajectory: Trajectory) -> str:
        """Why the integrator gave up, from the state just past its last step."""
        values = trajectory.values[-1]
        ahead = {
            c: s.at(trajectory.times[-1] + 1e-6 * self.duration) for c, s in self.schedules.items()
        }
        known = {c: values[c] for c in self.running.reduction.known} | ahead
        try:
            self.running.solve(
                Known(known, {c: p for c, p in self.known.paths.items() if c in known}), values
            )
        except (InputError, SolveError, SpecificationError) as error:
            return str(error)
        return "The equations become singular there, or change faster than can be followed."

    def _ending(self, trajectory: Trajectory, watched: np.ndarray, when: str) -> tuple[str, str]:
        goals = []
        for text, (column, level) in self.stops.items():
            unit = self.compiled.catalog.quantities[column].unit
            goals.append(
                (text, readable(level, unit), readable(trajectory.values[-1, column], unit))
            )
        if trajectory.stop is None and goals:
            missed = "; ".join(
                f"{text} never reached {goal} and ends at {end}" for text, goal, end in goals
            )
            return "not reached", f"The stop condition was not reached in {when}: {missed}."
        if trajectory.stop is None:
            return "completed", f"The run completed its {when}."
        if trajectory.stop < len(goals):
            return "reached", "{} reached {} after {when}.".format(
                *goals[trajectory.stop][:2], when=when
            )
        message = self.compiled.limits.message(
            watched[trajectory.stop - len(goals)], trajectory.outputs[-1]
        )
        return "stopped", f"The run stopped after {when}. {message}"

    def _balance(self, trajectory: Trajectory) -> Balance:
        ledger = self.compiled.ledger
        totals = dict(zip(ledger.flows, trajectory.integrals[-1], strict=False))
        for key, output in ledger.contents.items():
            totals[key] = (
                totals.get(key, 0.0)
                + trajectory.outputs[-1, output]
                - trajectory.outputs[0, output]
            )
        return ledger.balance(totals, max(trajectory.times[-1], 1.0))
