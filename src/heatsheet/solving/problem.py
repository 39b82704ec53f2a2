"""A square problem: one choice of what is known, solved from a cold start and checked."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from heatsheet.building.translated import Loop, Translated
from heatsheet.engine.steady import Attempt
from heatsheet.engine.structure import Partition
from heatsheet.errors import SolveError
from heatsheet.fluids.liquid import Liquid
from heatsheet.progress import progress
from heatsheet.solution.known import Known
from heatsheet.solution.solution import Solution
from heatsheet.solving import failure, roots
from heatsheet.solving.buoyancy import Buoyancy
from heatsheet.solving.delivery import by_steps
from heatsheet.solving.guess import Remembered
from heatsheet.solving.reach import Reach
from heatsheet.solving.settling import Sloped
from heatsheet.solving.sizing import Pair, Sizing
from heatsheet.solving.solvers import Solvers
from heatsheet.solving.square import Square
from heatsheet.specifying import defaults, diagnosis, division
from heatsheet.specifying.heights import Heights, heights
from heatsheet.specifying.throttling import Throttle, throttles
from heatsheet.symbolic import Value, Vector

_SMALL = 40  # unknowns, up to which a rating that fails costs little
_LITTLE = 0.1  # the share of the scattered starts that is tried where they are unlikely to help


class _Start(NamedTuple):
    """Where Newton's method starts, for as long as the known columns in `basis` keep `values`."""

    basis: np.ndarray
    values: bytes
    unknowns: Vector


class Problem(Square):
    """It tries the quick methods, then sizing by way of rating, and then the slow ones."""

    def __init__(
        self,
        translated: Translated,
        known: Known,
        held: Collection[int],
        parts: Partition,
        states: Collection[int] = (),
        needed: Collection[int] = (),
    ) -> None:
        super().__init__(translated, known, held, parts, states, needed)
        self._posed, self._held = known, held
        self._ratings: dict[Pair, Square] = {}
        self._latest: Vector | None = None
        self._out_of_reach: tuple[Known, Pair] | None = None
        self._solved: Attempt | None = None  # its last solution, unless it had a choice of roots
        self._guessed: Remembered | None = None
        self._last_start: _Start | None = None

    def solve(self, known: Known, warm: Vector | None = None) -> Attempt:
        """A solution within every limit, with closed balances, or an error that says why not."""
        return self._chosen(self._any_root(known, warm))[0]

    def solution(self, known: Known, warm: Vector | None = None, probe: bool = False) -> Solution:
        """With `probe`, it also looks for a second root where no unit says there may be one."""
        found, notes = self._chosen(self._any_root(known, self._latest if warm is None else warm))
        self._latest = found.values if self._has_one_root else None
        for pair, factors in self._doubtful if probe else ():
            rivals = roots.probed(self._reach(pair, known), found, pair.input, factors)
            found, more = roots.choose(self, rivals, pair.input)
            notes += more
        warnings = *self.warnings(found.outputs), *notes, *self.remarks(found.values)
        ledger = self.translated.ledger
        balance = ledger.balance({key: found.outputs[k] for key, k in ledger.flows.items()})
        catalog, self._solved = self.translated.catalog, None if notes else found
        return Solution(catalog, known, found.values, found.outputs, warnings, balance)

    def fails_without(self, columns: Collection[int], known: Known) -> bool:
        """Whether a target has been shown to be out of reach, by an input that leaves these be."""
        if self._out_of_reach is None or self._out_of_reach[0] is not known:
            return False
        return self._out_of_reach[1].input not in self._sizing.behind(columns)

    def taken_over(self, known: Known, others: Iterable["Problem"]) -> Attempt | None:
        """The last solution of another problem, if that met these equations at these values."""
        given, columns = self.vector(known), self.reduction.known
        for other in others if not self.rivals else ():
            if (found := other._solved) is None or not {*other.parts.rows} >= {*self.parts.rows}:
                continue
            if np.allclose(found.values[columns], given[columns], 1e-12, 0, equal_nan=True):
                values = np.where(self.reduction.determined, found.values, np.nan)
                values[columns] = given[columns]
                self._check_given(known, values, found.outputs)
                return None if self.fault(own := Attempt(values, found.outputs)) else own
        return None

    def remarks(self, values: Vector) -> list[str]:
        """Warnings about the way in which the problem is specified."""
        return [*self._doubts, *filter(None, (t.warning(values) for t in self._imbalances))]

    @property
    def has_remarks(self) -> bool:
        return bool(self._doubts or self._imbalances)

    @cached_property
    def rivals(self) -> list[tuple[int, Sequence[Value]]]:
        return roots.declared(self)

    @cached_property
    def sloped(self) -> Sloped:
        return Sloped(self)

    @cached_property
    def _is_rated_network(self) -> bool:
        topology = self.translated.built.topology
        nodes = any(map(topology.is_node, topology.order))
        return nodes and not (self.rivals or self._posed.sought or self._doubtful)

    @cached_property
    def _has_one_root(self) -> bool:
        """A level network that is only rated has, so its last solution may serve as a start."""
        topology = self.translated.built.topology
        sloped = any(options.get("sloped") for options in topology.options.values())
        return self._is_rated_network and not sloped and topology.meshes == topology.circuits

    @cached_property
    def _doubts(self) -> list[str]:
        return list(defaults.doubts(self.translated, self._posed, self.parts))

    @cached_property
    def _imbalances(self) -> list[Throttle | Heights]:
        return [*throttles(self.translated, self._posed, self.parts), *heights(self.translated)]

    @cached_property
    def _sizing(self) -> Sizing:
        return Sizing(self.translated, self._posed, self.parts)

    @cached_property
    def _doubtful(self) -> list[tuple[Pair, Sequence[float]]]:
        return list(roots.doubtful(self, self._sizing))

    def _chosen(self, found: Attempt) -> tuple[Attempt, list[str]]:
        notes = []
        for column, starts in self.rivals:
            found, more = roots.choose(self, roots.restarted(self, found, column, starts), column)
            notes += more
        if self.sloped.names and set(self._held) >= set(self.translated.rests):
            found, more = Buoyancy(self.sloped, not self._posed.sought).chosen(found)
            notes += more
        return found, notes

    def _reach(self, pair: Pair, known: Known) -> Reach:
        if pair not in self._ratings:
            swapped = known.without([pair.target]).adding(Known({pair.input: 0.0}))
            columns = sorted({*self.parts.columns, pair.target} - {pair.input})
            parts = replace(self.parts, columns=columns)
            self._ratings[pair] = Square(
                self.translated, swapped, self._held, parts, targets=[pair.target]
            )
        return Reach(self._ratings[pair], pair, known)

    def _any_root(self, known: Known, warm: Vector | None) -> Attempt:
        if warm is None and (found := self._from_last_start(known)):
            return found
        values, final = self.checked_start(known)
        quick = None if warm is None else self.steady.newton(np.where(final, values, warm))
        if quick is not None and self.fault(quick) is None:
            return quick
        if quick is not None and self._has_one_root:
            self._refuse_if_final(quick)
        guess, failed = self.guess(values, final), list[Attempt]()
        self._remember(values, guess)
        attempts = self.attempts(guess)
        # Being watched would cost a small solve more than its equations do.
        with progress("Solving") if self.is_large else nullcontext():
            if found := self._first_valid(islice(attempts, 1), failed):
                return found
        with progress("Searching for a solution"):
            lost = failed[0].stuck_rows or "backwards" not in str(self.fault(failed[0]))
            rested = self.sloped.settled(guess) if lost else None
            if rested and (found := self._first_valid(iter([rested]), failed)):
                return found
            if lost and self._is_rated_network and (found := by_steps(self, known)):
                return found
            return self._first_valid(attempts, failed) or self._search(known, values, guess, failed)

    def _remember(self, values: Vector, guess: Vector) -> None:
        """Note on which known values the start rests, once a guess has served a second time."""
        last, before, self._guessed = self._last_guess, self._guessed, self._last_guess
        if last is not None and last is before and len(self.reduction.columns) <= _SMALL:
            read = [c for c in (*last.columns.tolist(), *self.saturation_columns) if self._final[c]]
            basis = np.array(sorted(self._sizing.behind(read) & {*self.reduction.known}), dtype=int)
            self._last_start = _Start(basis, values[basis].tobytes(), self.steady.split(guess)[0])

    def _from_last_start(self, known: Known) -> Attempt | None:
        """What the first attempt would give, if its start would be the same and it is valid."""
        if (last := self._last_start) is None:
            return None
        values = self.vector(known)
        if values[last.basis].tobytes() != last.values:
            return None
        values[self.steady.unknown] = last.unknowns
        attempt = self.steady.newton(values)
        return attempt if attempt and self.fault(attempt) is None else None

    def _search(
        self, known: Known, values: Vector, guess: Vector, failed: list[Attempt]
    ) -> Attempt:
        stuck = ~self.steady.settled(set(failed[0].stuck_columns))
        pairs = self._sizing.suspects(self._at_fault(failed[0]), stuck, self.reduction.leader)
        verdict = None
        # A rating that has a root seldom has another, even if that root breaks a limit.
        rooted = any(not a.stuck_rows and not self.absurd(a.values) for a in failed)
        effort = _LITTLE if rooted and not any(pair.plain for pair in pairs) else 1.0
        for pair in pairs:
            reach = self._reach(pair, known)
            if found := reach.search(guess[self.reduction.leader[pair.input]]):
                return found
            said = reach.verdict()
            if self.translated.built.definition.constraints and not pair.plain:
                continue  # a rule is the likelier target
            if said and reach.closed and pair.alone:
                self._out_of_reach = known, pair
                raise SolveError(failure.why(self, failed, known, said))
            if said and (pair.alone or (pair.plain and reach.closed)):
                effort = _LITTLE
            verdict = verdict or said
            if (effort < 1 or not reach.samples) and len(self.reduction.columns) > _SMALL:
                break
        slow = self.scattered(values, self._final, effort)
        if any(attempt.stuck_rows for attempt in failed):
            slow = chain(self.slow_attempts(guess), slow)
        if found := self._first_valid(slow, failed):
            return found
        raise SolveError(failure.why(self, failed, known, verdict))

    def _first_valid(self, attempts: Iterator[Attempt], failed: list[Attempt]) -> Attempt | None:
        for attempt in attempts:
            if not attempt.stuck_rows and self.fault(attempt) is None:
                return attempt
            failed.append(attempt)
            if not attempt.stuck_rows and self._is_rated_network:
                self._refuse_if_final(attempt)
        return None

    def _refuse_if_final(self, root: Attempt) -> None:
        """A network of liquid has no other root than this, unless a mirror image of it."""
        topology, fault = self.translated.built.topology, str(self.fault(root))
        fluids = (topology.fluids[port] for circuit in topology.meshes for port in circuit.outlets)
        mirrored = "backwards" in fault or self.absurd(root.values)
        if all(isinstance(fluid, Liquid) for fluid in fluids) and not mirrored:
            # Where it lacks pressure, all else that is broken follows from that.
            broken = self.translated.limits.broken(root.outputs, self.margins["error"])
            raise SolveError(next((text for text in broken if "be delivered" in text), fault))

    def _at_fault(self, attempt: Attempt) -> list[int] | None:
        """The columns in which an attempt failed, or None if that may be any."""
        if attempt.stuck_rows:
            return [c for row in attempt.stuck_rows for c in self.translated.model.incidence[row]]
        if self.absurd(attempt.values):
            return None
        errors = self.margins["error"]
        broken = errors[self.translated.limits.margins(attempt.outputs, errors) < 0]
        return [column for margin in broken for column in self.columns_of(margin)]


def problem_of(
    solvers: Solvers,
    known: Known,
    resting: Collection[int] | None = None,
    closed: Sequence[Loop] = (),
    needed: Collection[int] = (),
    advice: str = "",
    wanted: Collection[int] = (),
) -> Problem:
    """The problem in which the stores in `resting` are at rest: by default, all of them.

    What is `needed` must be determined. What is `wanted` is, if a default that was set can do it.
    """
    translated = solvers.translated
    held = frozenset(translated.rests if resting is None else resting)
    wanted = frozenset(wanted if defaults.lapsed(translated, known) else ())

    def pose() -> Problem:
        division.check_loops(translated, known)
        parts = division.divide(translated, known, held, closed, {*needed, *wanted})
        diagnosis.diagnose(translated, known, parts, needed, advice)
        return Problem(translated, known, held, parts)

    return solvers.get((defaults.shape(translated, known), held, frozenset(needed), wanted), pose)
