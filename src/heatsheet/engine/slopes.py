"""The Jacobian of a square system, by whichever way is cheaper for the use that it has had."""

from collections.abc import Sequence
from functools import cached_property

import casadi as ca
import numpy as np

from heatsheet.engine import interrupts
from heatsheet.engine.function import Kernel
from heatsheet.engine.translate import take
from heatsheet.symbolic import Vector

_SMALL = 15_000  # operations, up to which writing the Jacobian out takes no time to speak of
_MOST_COLOURS = 100
_BREAK_EVEN = 40  # Jacobians by colours, which cost as much as writing it out
_REUSED = 8  # Jacobians, after which another solve shows that the system is in repeated use


class Slopes:
    """Gives the residuals and the Jacobian's nonzeros, which are exact either way.

    Writing the Jacobian out takes far longer than one solve. So at first each group of unknowns
    that share no equation, a colour, gets one directional derivative.
    """

    def __init__(self, x: ca.SX, p: ca.SX, residuals: ca.SX) -> None:
        self.x, self.p, self.residuals = x, p, residuals
        self.evaluate = evaluate = Kernel([x, p], [residuals])
        self._pattern = evaluate.function.jac_sparsity(0, 0)
        starts, rows = self._pattern.get_ccs()
        self.starts, self.rows = np.array(starts, np.int32), np.array(rows, np.int32)
        self.columns = np.repeat(np.arange(x.numel()), np.diff(self.starts))
        self._calls = _BREAK_EVEN
        if evaluate.function.n_instructions() > _SMALL:
            groups = self._pattern.uni_coloring()
            if groups.size2() <= _MOST_COLOURS:
                self._seeds, self._calls = ca.DM(groups, 1).full().T, 0
                self._colours = self._seeds.argmax(axis=0)[self.columns]

    def begin(self) -> None:
        """Note that another solve starts."""
        if self._calls >= _REUSED:
            self._calls = _BREAK_EVEN

    def __call__(self, x: Vector, p: Vector) -> list[Vector]:
        if self._calls >= _BREAK_EVEN:
            return self._written(x, p)
        self._calls += 1
        point = np.tile(np.concatenate([x, p]), (len(self._seeds), 1))
        entries = self._directional.rows(point, self._seeds)[0][self._colours, self.rows]
        if not np.isfinite(entries).all():  # an infinite slope spoils the whole of its row
            self._calls = _BREAK_EVEN
            return self._written(x, p)
        return [self.evaluate(x, p)[0], entries]

    @cached_property
    def _directional(self) -> Kernel:
        seed = ca.SX.sym("seed", self.x.numel())
        change = ca.densify(ca.jtimes(self.residuals, self.x, seed))
        return Kernel([ca.vertcat(self.x, self.p), seed], [change])

    @cached_property
    def _written(self) -> Kernel:
        x, residuals = self.x, self.residuals
        jacobian = interrupts.aside(lambda: ca.jacobian(residuals, x), x.numel())
        return Kernel([x, self.p], [residuals, ca.project(jacobian, self._pattern)])


class Part:
    """Some rows of a system in some of its unknowns, by way of the whole system's functions.

    That spares a block which is most of the whole a Jacobian of its own. Its `p` is the unknowns
    at the places `before`, and then the `p` of the whole. The rest are of no account to it.
    """

    def __init__(
        self, whole: Slopes, rows: Sequence[int], own: Sequence[int], before: Sequence[int]
    ) -> None:
        self._whole, self._rows, self._own, self._before = (
            whole,
            list(rows),
            list(own),
            list(before),
        )
        self.x, self.residuals = take(whole.x, own), take(whole.residuals, rows)
        self.p = ca.vertcat(take(whole.x, before), whole.p)
        row_at, column_at = np.full((2, whole.x.numel()), -1)
        row_at[self._rows], column_at[self._own] = range(len(rows)), range(len(own))
        in_rows, in_columns = row_at[whole.rows], column_at[whole.columns]
        kept = np.flatnonzero((in_rows >= 0) & (in_columns >= 0))
        self._kept = kept[np.lexsort((in_rows[kept], in_columns[kept]))]
        self.rows, self.columns = in_rows[self._kept].astype(np.int32), in_columns[self._kept]
        self.starts = np.searchsorted(self.columns, range(len(own) + 1)).astype(np.int32)

    def begin(self) -> None:
        """It is part of a solve that has begun, and so no sign of repeated use."""

    def _arguments(self, x: Vector, p: Vector) -> tuple[Vector, Vector]:
        whole = np.ones(self._whole.x.numel())
        whole[self._own], whole[self._before] = x, p[: len(self._before)]
        return whole, p[len(self._before) :]

    def evaluate(self, x: Vector, p: Vector) -> list[Vector]:
        return [self._whole.evaluate(*self._arguments(x, p))[0][self._rows]]

    def __call__(self, x: Vector, p: Vector) -> list[Vector]:
        residuals, entries = self._whole(*self._arguments(x, p))
        return [residuals[self._rows], entries[self._kept]]
