"""Solves a square system: all at once if that works, and otherwise block by block."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property, partial

import casadi as ca
import numpy as np

from heatsheet.engine import interrupts
from heatsheet.engine.chopped import chopped
from heatsheet.engine.function import Kernel
from heatsheet.engine.newton import System
from heatsheet.engine.reduction import Reduction
from heatsheet.engine.slopes import Part, Slopes
from heatsheet.engine.structure import blocks
from heatsheet.engine.translate import take
from heatsheet.symbolic import Vector

# Given the values so far and which of them are final, gives starting values for the rest.
Guess = Callable[[Vector, np.ndarray], Vector]
_MANY = 30  # unknowns, from which solving block by block is slow to compile
_FEW_BLOCKS = 60


@dataclass
class Attempt:
    """Values of all variables and outputs, and where the solve stuck if it did."""

    values: Vector
    outputs: Vector
    stuck_rows: list[int] = field(default_factory=list)
    stuck_columns: list[int] = field(default_factory=list)
    unsolved: set[int] = field(default_factory=set)


class Steady:
    """A reduced system, compiled once for any values of what is known."""

    def __init__(self, reduction: Reduction) -> None:
        self.reduction = reduction
        self._known = np.array(reduction.known, dtype=int)
        self.unknown = np.array(reduction.columns, dtype=int)
        self._systems: dict[int, System] = {}

    @cached_property
    def expand(self) -> Kernel:
        """Every variable and output, from the unknowns and what is known."""
        reduction = self.reduction
        return Kernel([reduction.x, reduction.p], [reduction.values, reduction.outputs])

    @cached_property
    def system(self) -> System:
        reduction = self.reduction
        return self.subsystem(reduction.columns, reduction.p, reduction.residuals)

    def subsystem(self, columns: list[int], p: ca.SX, residuals: ca.SX) -> System:
        x = take(self.reduction.model.symbols, columns)
        return self._bounded(Slopes(x, p, residuals), columns)

    def _bounded(self, slopes: Slopes | Part, columns: list[int]) -> System:
        r = self.reduction
        return System(slopes, r.lower[columns], r.upper[columns], r.model.typical[columns])

    def _block(self, rows: list[int], columns: list[int], before: list[int]) -> System:
        """Its parameters are the unknowns that are solved `before` it, and what is known."""
        reduction = self.reduction
        if len(columns) > max(_MANY, len(reduction.columns) / 2):
            whole, place = self.system.linearise, {c: k for k, c in enumerate(reduction.columns)}
            assert isinstance(whole, Slopes)
            places = ([place[column] for column in each] for each in (columns, before))
            return self._bounded(Part(whole, rows, *places), columns)
        p = take(reduction.model.symbols, [*before, *reduction.known])
        return self.subsystem(columns, p, take(reduction.residuals, rows))

    @cached_property
    def blocks(self) -> list[tuple[list[int], list[int]]]:
        reduction = self.reduction
        return blocks(reduction.incidence, range(len(reduction.rows)), reduction.columns)

    def split(self, values: Vector) -> tuple[Vector, Vector]:
        """The unknowns and what is known."""
        return values[self.unknown], values[self._known]

    def _attempt(self, x: Vector, p: Vector) -> Attempt:
        values, outputs = self.expand(x, p)
        return Attempt(values, outputs)

    def newton(self, values: Vector) -> Attempt | None:
        """One run of Newton's method on the whole system."""
        p = values[self._known]
        with np.errstate(all="ignore"):
            x = self.system.newton(self.reduction.start(values), p, iterations=30)
        return None if x is None else self._attempt(x, p)

    def attempts(self, values: Vector, guess: Guess | None = None) -> Iterator[Attempt]:
        """Answers from the quick methods. The last one may be stuck."""
        by_blocks = cache(partial(self.by_blocks, values, guess))
        if attempt := self.newton(values):
            yield attempt
        elif (count := len(self.reduction.columns)) > _MANY:
            # A few blocks compile quickly, and each is spared the corners of the others.
            sizes = [len(columns) for _, columns in self.blocks]
            is_divided = len(sizes) <= _FEW_BLOCKS and max(sizes) < 0.9 * count
            if early := is_divided and not by_blocks().stuck_rows:
                yield by_blocks()
            p = values[self.reduction.known]
            with np.errstate(all="ignore"):
                x = chopped(self.system, self.reduction.start(values), p)
            if x is not None:
                yield self._attempt(x, p)
            if early:
                return
        yield by_blocks()

    def by_blocks(self, values: Vector, guess: Guess | None, thorough: bool = False) -> Attempt:
        with np.errstate(all="ignore"):
            return self._by_blocks(values.copy(), guess, thorough)

    def restart(self, solution: Vector, column: int, level: float) -> Attempt | None:
        """The root that is found from a solution, with one variable moved to another level."""
        reduction, values = self.reduction, solution.copy()
        leader = int(reduction.leader[column])
        if leader in reduction.columns:
            values[leader] = level
        else:  # it was eliminated, so its unknowns take the shortest step that moves it there
            both = np.concatenate(self.split(values))
            links = sorted(reduction.depends([column]).intersection(reduction.columns))
            sizes = np.maximum(np.abs(values[links]), reduction.model.typical[links])
            seeds = (
                np.r_[np.equal(reduction.columns, c), np.zeros(len(reduction.known))] for c in links
            )
            slopes = np.array([self.directional(both, seed)[0][column] for seed in seeds]) * sizes
            values[links] += sizes * slopes * (level - values[column]) / (slopes @ slopes + 1e-300)
        return self.newton(values)

    @cached_property
    def _by_known(self) -> Kernel:
        reduction = self.reduction
        seed = ca.SX.sym("seed", reduction.p.numel())
        slope = ca.densify(ca.jtimes(reduction.residuals, reduction.p, seed))
        return Kernel([reduction.x, reduction.p, seed], [slope])

    @cached_property
    def directional(self) -> Kernel:
        """The change of every variable with a change of the unknowns and the known values."""
        reduction = self.reduction
        both = ca.vertcat(reduction.x, reduction.p)
        seed = ca.SX.sym("seed", both.numel())
        return Kernel([both, seed], [ca.densify(ca.jtimes(reduction.values, both, seed))])

    def derivatives(self, values: Vector, seeds: Vector) -> Vector:
        """Exact derivatives of a solution, as what is known moves along each column of `seeds`."""
        reduction = self.reduction
        x, p = self.split(values)
        sizes = np.maximum(np.abs(x), reduction.model.typical[reduction.columns])
        solve = self.system.factorise(self.system.linearise(x, p)[1], sizes) if x.size else None
        slopes = []
        for seed in seeds[reduction.known].T:
            moved = (
                solve(self._by_known(x, p, seed)[0]) * sizes if solve else np.full_like(x, np.nan)
            )
            slopes.append(self.directional(np.r_[x, p], np.r_[moved, seed])[0])
        return np.array(slopes).reshape(seeds.shape[1], len(values)).T

    def settled(self, unsolved: set[int]) -> np.ndarray:
        """Which variables are final while these unknowns are not."""
        reduction = self.reduction
        final = np.ones(len(reduction.leader), dtype=bool)
        final[[c for c, links in reduction.links.items() if not unsolved.isdisjoint(links)]] = False
        return final[reduction.leader] & reduction.determined

    def _by_blocks(self, values: Vector, guess: Guess | None, thorough: bool) -> Attempt:
        reduction = self.reduction
        known, unknown = reduction.known, reduction.columns
        values[unknown] = reduction.start(values)
        unsolved = set(unknown)

        def starts(columns: list[int]) -> Iterator[Vector]:
            # A lone unknown can be bracketed from anywhere, and guessing is slow.
            if guess is None or len(columns) == 1:
                yield values[columns]
            if guess is not None:
                final = self.settled(unsolved)
                so_far = np.where(final, self.expand(*self.split(values))[0], values)
                yield np.clip(guess(so_far, final), reduction.lower, reduction.upper)[columns]
                yield values[columns]

        for k, (rows, columns) in enumerate(self.blocks):
            linked = set().union(*(reduction.incidence[row] for row in rows))
            before = sorted(linked & set(unknown) - set(columns))
            if k not in self._systems:
                self._systems[k] = self._block(rows, columns, before)
            system = self._systems[k]
            root = _search(system, starts(columns), values[[*before, *known]], thorough)
            if root is None:
                if system.closest is not None:
                    values[columns] = system.closest
                stuck = [reduction.rows[row] for row in rows]
                all_values, outputs = self.expand(*self.split(values))
                return Attempt(all_values, outputs, stuck, columns, unsolved)
            values[columns] = root
            unsolved.difference_update(columns)
        return self._attempt(*self.split(values))


def _search(system: System, starts: Iterator[Vector], p: Vector, thorough: bool) -> Vector | None:
    system.closest = None
    tried: list[Vector] = []
    for x in starts:
        if not any(np.array_equal(x, earlier) for earlier in tried):
            tried.append(x)
            second = partial(chopped, system) if len(x) > _MANY else system.bracket
            for method in (system.newton, second):
                if (root := method(x, p)) is not None:
                    return root
    if not thorough:
        return None
    slower = [system.continuation, system.least_squares]
    for fallback in [*slower, system.interior_point] if len(tried[0]) > 1 else slower[1:]:
        for x in tried:
            interrupts.check()
            if (root := fallback(x, p)) is not None:
                return root
    return None
