"""Runs a transient, checks it, and says how it ended."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import casadi as ca
import numpy as np

from heatsheet.definition.scenario import Scenario
from heatsheet.definition.sealed import Sealed
from heatsheet.engine.running import Trajectory, run
from heatsheet.engine.switching import Switches
from heatsheet.engine.transient import Transient
from heatsheet.engine.translate import take
from heatsheet.errors import InputError, SolveError, SpecificationError, _listed
from heatsheet.quantities import readable
from heatsheet.schedules import on_one_clock, outlasted
from heatsheet.solution.known import Known
from heatsheet.solution.solution import Balance, Course, Posed, Solution
from heatsheet.solving.delays import undelayed
from heatsheet.solving.problem import Problem
from heatsheet.solving.run_setup import RunSetup
from heatsheet.solving.seeping import seeping
from heatsheet.solving.solvers import Solvers
from heatsheet.symbolic import Vector

RUN_CLOSURE = 1e-4
_ROOM = 100.0


def _switches(problem: Problem) -> Switches | None:
    if not (switches := problem.translated.switches):
        return None
    outputs = problem.reduction.outputs
    return Switches(
        problem.translated.switched,
        [switch.lock for switch in switches],
        take(outputs, [switch.margin for switch in switches]),
        take(outputs, [switch.dwell for switch in switches]),
    )


def _restarted(problem: Problem, values: Vector) -> Vector | None:
    """A root from a cold start, for the states and the inputs in `values`."""
    found = problem.root(Known({c: values[c] for c in problem.reduction.known}), None)
    return None if found is None or problem.fault(found) else found.values


class Simulation(RunSetup):
    """Compiled once; `solution` takes any values for the same known quantities."""

    def __init__(self, solvers: Solvers, known: Known, scenario: Scenario) -> None:
        given = scenario.inputs
        self._inputs = on_one_clock(given) if isinstance(given, Mapping) else {}
        self._described = scenario.described()
        super().__init__(solvers, known, replace(scenario, inputs=self._inputs or given))

    def transient(self, signs: tuple[float, ...], tolerance: float) -> tuple[Transient, np.ndarray]:
        """The integrator, and the limits that it watches after the user's own stops."""
        translated, problem = self.translated, self.running
        stops = tuple(self.stops.values())
        ramping = frozenset(column for column, each in self.schedules.items() if each.ramps)
        scheduled = frozenset(self.schedules), ramping
        key = (problem, stops, signs, tuple(self.integrated), scheduled, tolerance)

        def compile_it() -> tuple[Transient, np.ndarray]:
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
                # A switch may put a quantity exactly on its level, which counts as reaching it.
                (sign or 1.0) * (values[column] - level) - 1e-13 * abs(sign * level or sign)
                for (column, level), sign in zip(stops, signs, strict=True)
            ]
            slack = max(100, 1e9 * tolerance)  # a value that rests on a bound wavers by as much
            margins = ca.vertcat(*own, translated.limits.symbolic(outputs, watched, slack))
            integrands = ca.vertcat(
                take(outputs, translated.ledger.flows.values()), take(values, self.integrated)
            )
            moving = [s for s in translated.states if s.column not in translated.switched]
            rates = take(outputs, [state.rate for state in moving])
            parts = [state.column for state in moving], rates, margins, integrands, tolerance
            # What follows the states is often a difference, and so less exact than they are.
            sizes = [
                translated.model.typical[c] * (_ROOM if reduction.depends([c]) else 1)
                for c in self.integrated
            ]
            restart = partial(_restarted, problem)
            switches = _switches(problem)
            return Transient(problem.steady, *parts, sizes, switches, restart, ramping), watched

        return self.solvers.get(key, compile_it)

    def start(self, changes: Mapping[int, float]) -> tuple[Vector, tuple[float, ...]]:
        """The values at time zero, and on which side of each stop they lie."""
        known = replace(self.known, values=self.known.values | dict(changes))
        try:
            others = [each for each in [*self.solvers.kept.values()] if isinstance(each, Problem)]
            values = (self.starting.taken_over(known, others) or self.starting.solve(known)).values
        except SolveError:
            # The plant may have no solution with a switch as it stands before it is first judged.
            preset = (known.values.keys() - known.paths.keys()).intersection(
                self.translated.switched
            )
            if not preset:
                raise
            known = known.adding(Known({c: 1 - known.values[c] for c in preset}))
            values = self.starting.solve(known).values
        for text, (column, _) in self.stops.items():
            if not self.running.reduction.determined[column]:
                raise SpecificationError(f"{text} is not determined, so it cannot stop the run.")
        # What only a run needs, such as a capacity, may be open in the starting problem.
        values = np.where(np.isnan(values), self.running.vector(known), values)
        values[list(self.translated.outcomes.values())] = 1.0
        signs = self._sides(values)
        if 0 in signs and self.translated.switched:
            # A switch that is due at once may take a quantity off its level, to return later.
            transient, _ = self.transient(signs, self.scenario.tolerance)
            settled = run(transient, values, 1e-9 * self.duration, self.schedules, 1).values[0]
            signs = tuple(a or b for a, b in zip(signs, self._sides(settled), strict=True))
        return values, signs

    def _sides(self, values: Vector) -> tuple[float, ...]:
        return tuple(float(np.sign(values[c] - level)) for c, level in self.stops.values())

    def fill_outcomes(
        self, transient: Transient, held: Vector, times: Vector, integrals: Vector
    ) -> None:
        """Put the time and the integrals where the user's rules stand in for them."""
        translated = self.translated
        for path, column in translated.outcomes.items():
            at = (
                0
                if path is None
                else len(translated.ledger.flows)
                + self.integrated.index(translated.catalog.column(path))
            )
            held[:, transient.held.index(column)] = times if path is None else integrals[:, at]

    def solution(self, changes: Mapping[int, float] | None = None) -> Solution:
        changed = Known(dict(changes or {}))
        try:
            return self._solution(changed)
        except SolveError as error:
            seeps = seeping(self.translated, self.known.adding(changed), self.schedules)
            if not seeps.paused:
                raise
            first = error
        exact = self.schedules, self.known
        self.schedules, self.known = (
            self.schedules | seeps.schedules,
            self.known.adding(seeps.known),
        )
        found = None
        try:
            found = self._solution(changed.without(seeps.known.values))
            # A limit that only the seeping flow breaks, as under a fixed duty, explains nothing.
            paused = any(found.values[c] <= least for c, least in seeps.paused.items())
            if paused and found.course and found.course.status == "stopped":
                found = None
                raise first
            return found
        finally:
            if found is None:
                self.schedules, self.known = exact

    def _solution(self, changed: Known) -> Solution:
        values, signs = self.start(changed.values)
        for tolerance in (self.scenario.tolerance, self.scenario.tolerance / 100):
            transient, watched = self.transient(signs, tolerance)
            trajectory = run(transient, values, self.duration, self.schedules, self.scenario.points)
            balance = self._balance(trajectory)
            if max(balance.mass, balance.energy) <= RUN_CLOSURE and not trajectory.failed:
                break
        when = readable(trajectory.times[-1], "s")
        if trajectory.failed:
            raise SolveError(f"The run cannot continue past {when}. {self._why(trajectory)}")
        if max(balance.mass, balance.energy) > RUN_CLOSURE:
            raise SolveError(
                self.translated.ledger.complaint(trajectory.outputs[-1])
                or f"The balances over the run do not close: mass by {balance.mass:.1e}, energy by "
                f"{balance.energy:.1e}. A heat capacity that changes with time does this."
            )
        if self.translated.outcomes:
            held = trajectory.values[:, transient.held]
            self.fill_outcomes(transient, held, trajectory.times, trajectory.integrals)
            trajectory.values, trajectory.outputs = transient.expand.rows(held)
        warnings = self.running.warnings(trajectory.outputs)
        warnings += self._resized(trajectory) + outlasted(self._inputs, trajectory.times[-1])
        warnings += self._passings(trajectory)
        warnings += undelayed(self.translated, trajectory.times, trajectory.values)
        warnings += self.running.remarks(trajectory.values[-1])
        status, reason = self._ending(trajectory, watched, when)
        warnings += [reason] * (status in ("stopped", "not reached"))
        totals = trajectory.integrals[-1, len(self.translated.ledger.flows) :].tolist()
        posed = Posed(self.translated.built.definition, self.given.adding(changed), self.scenario)
        course = Course(
            status,
            reason,
            trajectory.times,
            trajectory.values,
            dict(zip(self.integrated, totals, strict=True)),
            self._described,
            Sealed(posed),
            tuple(
                (float(event.time), self.translated.switches[event.switch].name, bool(event.on))
                for event in trajectory.events
                if event.time
            ),
        )
        known = self.given.adding(self.known).adding(changed)
        end = trajectory.values[-1], trajectory.outputs[-1]
        return Solution(self.translated.catalog, known, *end, tuple(warnings), balance, course)

    def _resized(self, trajectory: Trajectory) -> list[str]:
        """A flowsheet that is still set up for sizing would resize its equipment as it runs."""
        catalog, changing = self.translated.catalog, []
        for column, quantity in catalog.quantities.items():
            if quantity.unit in ("m", "m^2") and quantity.bounded and quantity.bounds[0] == 0:
                values = trajectory.values[:, column]
                changing += [column] * bool(np.ptp(values) > 1e-4 * np.abs(values).max())
        names = _listed(
            catalog.names[column] for column in changing if column not in self.schedules
        )
        advice = "To keep a size, set it and free the target that it was solved for."
        return [f"{names} changes during the run. {advice}"] if names else []

    def _passings(self, trajectory: Trajectory) -> list[str]:
        """Of quantities that a unit expects to stay in one order."""
        column, found = self.translated.catalog.column, []
        for name, record in self.translated.built.records.items():
            for one, other, outcome in record.ordered:
                a, b = (trajectory.values[:, column(f"{name}.{key}")] for key in (one, other))
                if (passed := (a - b) * (a - b)[0] < 0).any():
                    when = readable(trajectory.times[passed.argmax()], "s")
                    found.append(f"{name}: {one} and {other} have crossed by {when}, so {outcome}.")
        return found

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
        if trajectory.chatter:
            switch, count, span = trajectory.chatter
            pace = f"{count:,} times in {readable(span, 's')}" if span else "back at once, for ever"
            return "stopped", (
                f"The run stopped after {when}. {self.translated.switches[switch].name} chatters: "
                f"it switches {pace}. Widen its dead band, give it a least time on or off, or let "
                "it measure something that stores heat or mass."
            )
        goals = []
        for text, (column, level) in self.stops.items():
            unit = self.translated.catalog.quantities[column].unit
            goals.append(
                (text, readable(level, unit), readable(trajectory.values[-1, column], unit))
            )
        if trajectory.stop is None and goals:
            sides = self._sides(trajectory.values[0])
            ways = [
                "never reached" if side else "started at, and never fell below," for side in sides
            ]
            missed = "; ".join(
                f"{text} {way} {goal} and ends at {end}"
                for (text, goal, end), way in zip(goals, ways, strict=True)
            )
            return "not reached", f"The stop condition was not reached in {when}: {missed}."
        if trajectory.stop is None:
            return "completed", f"The run completed its {when}."
        if trajectory.stop < len(goals):
            return "reached", "{} reached {} after {when}.".format(
                *goals[trajectory.stop][:2], when=when
            )
        margin = watched[trajectory.stop - len(goals)]
        message = self.translated.limits.message(margin, trajectory.outputs[-1])
        stream, reverses, _ = message.partition(" would run backwards, at ")
        if reverses:  # by a flow too small to be worth naming
            message = f"{stream} is shut: its flow has fallen to zero, and would run backwards."
        return "stopped", f"The run stopped after {when}. {message}"

    def _balance(self, trajectory: Trajectory) -> Balance:
        ledger = self.translated.ledger
        totals = dict(zip(ledger.flows, trajectory.integrals[-1], strict=False))
        for key, output in ledger.contents.items():
            totals[key] = (
                totals.get(key, 0.0)
                + trajectory.outputs[-1, output]
                - trajectory.outputs[0, output]
            )
        return ledger.balance(totals, max(trajectory.times[-1], 1.0))
