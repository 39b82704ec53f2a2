"""Poses a transient: what is scheduled, what is stored, and where each store starts."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from heatsheet.building.translated import State
from heatsheet.definition.definition import read_value
from heatsheet.definition.scenario import Scenario
from heatsheet.engine.reduction import merge_aliases
from heatsheet.engine.schedule import Schedule
from heatsheet.errors import InputError, SpecificationError, _listed
from heatsheet.quantities import to_si, unit_of
from heatsheet.repeating import unrolled
from heatsheet.schedules import points_of
from heatsheet.solution.known import Known
from heatsheet.solving.problem import Problem, problem_of
from heatsheet.solving.seeping import traces
from heatsheet.solving.solvers import Solvers
from heatsheet.solving.starts import flowing_through, repeated
from heatsheet.specifying import diagnosis, division
from heatsheet.specifying.defaults import shape
from heatsheet.specifying.given import read, settable, yield_heat_ports
from heatsheet.specifying.index_reduction import untied
from heatsheet.unit import Quantity

MOST_POINTS = 100_000
MOST_VALUES = 200_000_000  # output rows times variables
_START_ADVICE = "A store starts from its value in `initial`, or else at rest."


def _mapping(given: object, name: str) -> Mapping[str, object]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{name} must be {{path: value}}, not {given!r}.")
    return given or {}


def _values(given: Sequence[Any], quantity: Quantity, text: str) -> tuple[float, ...]:
    if all(isinstance(value, float) for value in given):  # then the extremes speak for all
        for extreme in (np.min(given), np.max(given)):
            read_value(float(extreme), quantity, text)
        return tuple(map(float, given))
    return tuple(read_value(value, quantity, text) for value in given)


class RunSetup:
    """A scenario as two square problems: `starting` at time zero, and `running` thereafter."""

    def __init__(self, solvers: Solvers, known: Known, scenario: Scenario) -> None:
        self.translated = translated = solvers.translated
        self.given, self.scenario = known, scenario
        self.duration = to_si(scenario.duration, "s", "duration")
        if self.duration <= 0:
            raise InputError(f"duration must be above zero, not {scenario.duration!r}.")
        most = min(MOST_POINTS, MOST_VALUES // len(translated.model.variables))
        if not (isinstance(scenario.points, int) and 1 <= scenario.points <= most):
            raise InputError(
                f"points must be a whole number from 1 to {most:,} for this flowsheet."
            )
        if not (isinstance(scenario.tolerance, float) and 1e-12 <= scenario.tolerance <= 1e-2):
            raise InputError("tolerance must be from 1e-12 to 1e-2.")
        self.schedules, scheduled = self._schedules()
        known = yield_heat_ports(translated, known.adding(scheduled))
        known = known.adding(traces(translated, known))
        self.stops = {
            text: (
                translated.catalog.column(text, given),
                read_value(given, translated.catalog.find(text, given).quantity, text),
            )
            for text, given in _mapping(scenario.until, "until").items()
        }
        integrals = [*scenario.integrate, *filter(None, translated.outcomes)]
        self.integrated = list(dict.fromkeys(translated.catalog.column(text) for text in integrals))

        aliases = translated.model, translated.rows.always, ()
        self._leader = solvers.get("aliases", lambda: merge_aliases(*aliases))
        self._stores: dict[int, list[State]] = {}  # several, where they share a node
        for state in translated.states:
            for leader in {self._leader[c] for c in (state.column, *state.known_by)}:
                self._stores.setdefault(leader, []).append(state)
        # A value set on a unit's own store is where that store starts.
        starts = {
            column: state
            for column, path in known.paths.items()
            for state in self._stores.get(self._leader[column], ())
            if path.partition(".")[0] == state.unit and column not in self.schedules
        }
        twice = repeated(translated, self._leader, known, starts)
        known, starts = known.without(twice), {c: s for c, s in starts.items() if c not in twice}
        self._initial = self._read_initial(starts)
        started = self._started([*starts, *(self._initial.values if self._initial else ())])
        self.solvers = self._untied(solvers, known.without(starts), started)
        self.translated = self.solvers.translated
        later = known.without(starts)
        self.running = self.solvers.get(
            ("run", shape(self.translated, later)),
            lambda: self._running(later, starts, known),
        )
        self.known, self.starting = self._starting(known, starts)

    def _started(self, columns: Collection[int]) -> set[State]:
        return {state for c in columns for state in self._stores.get(self._leader[c], ())}

    def _untied(self, solvers: Solvers, known: Known, started: set[State]) -> Solvers:
        def untie() -> Solvers | None:
            translated = untied(self.translated, known, self.schedules, started)
            return None if translated is self.translated else Solvers(translated)

        moving = frozenset(self.schedules), frozenset(started)
        key = ("untied", shape(self.translated, known), moving)
        return solvers.get(key, untie) or solvers

    def _schedules(self) -> tuple[dict[int, Schedule], Known]:
        translated, schedules, known = self.translated, {}, Known()
        for text, given in _mapping(self.scenario.inputs, "inputs").items():
            points = points_of(unrolled(given, self.duration, text), text)
            path, quantity = translated.built.definition.resolve(text, points[0][1])
            times = tuple(to_si(time, "s", f"A time for {text}") for time, _ in points)
            if list(times) != sorted(times):
                raise InputError(f"{text}: the times of a schedule must not go backwards.")
            schedule = Schedule(times, _values([value for _, value in points], quantity, text))
            for column in settable(translated, path, text):
                schedules[column] = schedule
                known.values[column], known.paths[column] = schedule.at(0.0, after=False), text
        return schedules, known

    def _read_initial(self, starts: Collection[int]) -> Known | None:
        """None for a steady start."""
        translated, given = self.translated, self.scenario.initial
        if isinstance(given, str) and unit_of(given) is None:
            if given != "steady":
                raise InputError(
                    f'initial must be "steady", a temperature or {{path: value}}, not {given!r}.'
                )
            return None
        named = dict(given or {}) if isinstance(given, Mapping | None) else {"*": given}
        rest = named.pop("*", None)
        initial = read(translated, named)
        initial = initial.without(repeated(translated, self._leader, initial, initial.values))
        if rest is not None:
            temperature = read_value(rest, Quantity("K", ""), "initial")
            started = self._started([*starts, *initial.values])
            warm = {
                self._leader[c]: c
                for c, q in translated.catalog.quantities.items()
                if q.unit == "K"
            }
            for state in translated.states:
                own = [c for c in (state.column, *state.known_by) if self._leader[c] in warm]
                if own and state not in started:
                    initial.values[own[0]] = temperature
                    initial.paths[own[0]] = translated.catalog.names[warm[self._leader[own[0]]]]
                    started |= self._started(own[:1])
        return initial

    def _name(self, state: State) -> str:
        names = self.translated.catalog.names
        found = (names[c] for c in (*state.known_by, state.column) if c in names)
        return next(found, f"what {state.unit} stores").split("[")[0]

    def _running(self, known: Known, starts: Mapping[int, State], given: Known) -> Problem:
        translated = self.translated
        states = [state.column for state in translated.states]
        needed = {c for s in translated.states for c in translated.model.output_incidence[s.rate]}
        outputs = (k for switch in translated.switches for k in (switch.margin, switch.dwell))
        needed.update(c for k in outputs for c in translated.model.output_incidence[k])
        division.check_loops(translated, known)
        level, parts = flowing_through(translated, known, needed)
        over = {c for row in parts.over_rows for c in translated.model.incidence[row]}
        if forced := [s.name for s in translated.switches if s.column in known.values]:
            raise SpecificationError(
                f"{_listed(forced)} is a switch, which only its own conditions change. Give its "
                "start in `initial`, or schedule the levels at which it switches."
            )
        over -= set(translated.switched)
        if tied := [s for s in translated.states if s.column in over or s.column in known.values]:
            causes = diagnosis.surplus(translated, known, parts)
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
        diagnosis.diagnose(translated, known, parts, needed, advice)
        return Problem(translated, known, [*states, *level], parts, states, needed)

    def _nearest_store(self, column: int, taken: set[State], text: str) -> State:
        """The store that a starting value for some other quantity stands for."""
        reduction = self.running.reduction
        free = {s.column: s for s in self.translated.states if s not in taken}
        free = {c: state for c, state in free.items() if c not in self.translated.switched}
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
        stored = _listed(map(self._name, self.translated.states)) or "none"
        raise InputError(
            f"{text} is not stored, so it takes no initial value. The stores are: {stored}."
        )

    def _starting(self, known: Known, starts: Mapping[int, State]) -> tuple[Known, Problem]:
        translated = self.translated
        stored = [state.column for state in translated.states]
        initial = self._initial
        if initial is None:
            return known, problem_of(self.solvers, known, needed=stored)
        stores = {self._leader[c]: s for s in translated.states for c in (s.column, *s.known_by)}
        starts = {c: stores.get(self._leader[c], state) for c, state in starts.items()}
        direct = {c: stores.get(self._leader[c]) for c in initial.values}
        given = {state for state in direct.values() if state is not None}
        for column in (c for c, state in direct.items() if state is None):
            given.add(self._nearest_store(column, given, initial.paths[column]))
        known = known.without([c for c, state in starts.items() if state in given]).adding(initial)
        given.update(starts.values())
        for switch in translated.switches:
            if known.values.get(switch.column, 0) not in (0, 1):
                raise InputError(f"{switch.name} is a switch, so it starts at 0 (off) or 1 (on).")
        preset = {s: s.start for s in translated.states if s not in given and s.start is not None}
        known = known.adding(Known({state.column: start for state, start in preset.items()}))
        resting = {
            state.rest for state in translated.states if state not in given and state not in preset
        }
        resting.update(set(translated.rests).intersection(self.running.reduction.known))
        closed = [loop for loop in translated.loops if not resting.issuperset(loop.holders)]
        return known, problem_of(self.solvers, known, resting, closed, stored, _START_ADVICE)
