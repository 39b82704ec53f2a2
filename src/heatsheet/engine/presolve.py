"""Takes out of a DAE the algebraic unknowns that an integrator need not solve for."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import casadi as ca
import numpy as np

from heatsheet.engine.steady import Steady
from heatsheet.engine.translate import take

_MOST_LINKS = 12  # as in the reduction: a longer sum stays an unknown, for a sparse Jacobian
_MISFIT = 1e-7  # of an unknown's size


@dataclass(frozen=True)
class Presolved:
    """A DAE in `held`: the states, every algebraic unknown and the inputs, in that order.

    The integrator moves the states and the `implicit` places. Those that `ramp` run straight.
    `completed` is `held` with each unknown that has a closed form replaced by it. Whatever else
    is in `held` stays as it is through an interval.
    """

    held: ca.SX
    states: int
    unknowns: int
    implicit: Sequence[int]
    ramp: Sequence[int]
    still: tuple[list[int], list[int]]  # the reduction's rows and columns that nothing moves
    rates: ca.SX
    residuals: ca.SX
    integrands: ca.SX
    completed: ca.SX
    explicit: int  # how many unknowns have a closed form
    unsettling: np.ndarray  # for each input, whether it moves an unknown that has none

    @property
    def carries(self) -> bool:
        """Whether some unknown is only carried along, and so must be right at the start."""
        return self.explicit + len(self.implicit) < self.unknowns


def presolved(
    algebraic: Steady,
    states: Sequence[int],
    inputs: Sequence[int],
    ramping: Collection[int],
    rates: ca.SX,
    integrands: ca.SX,
) -> Presolved:
    reduction = algebraic.reduction
    symbols, residuals = reduction.model.symbols, reduction.residuals
    order = [*states, *reduction.columns, *inputs]
    place, held = {column: k for k, column in enumerate(order)}, take(symbols, order)
    ramp = [place[column] for column in inputs if column in ramping]
    reads = _reads(residuals, held)
    used = set().union(*_reads(rates, held))
    used.update(*(reads[r] - {place[c] for c in cs} for rs, cs in algebraic.blocks for r in rs))

    # What each place follows, of the things that move.
    follows = {k: {k} for k in (*range(len(states)), *ramp)}
    solved: dict[int, tuple[int, ca.SX]] = {}  # by place: the row, and its slope
    implicit: list[int] = []
    rows: list[int] = []
    still: tuple[list[int], list[int]] = [], []
    for block_rows, columns in algebraic.blocks:
        own = [place[column] for column in columns]
        links = set().union(*(follows.get(k, ()) for row in block_rows for k in reads[row]))
        if not links:
            still = still[0] + block_rows, still[1] + columns
        slope = None
        if len(own) == 1 and (len(links) <= _MOST_LINKS or own[0] not in used):
            slope = _slope(residuals[block_rows[0]], held[own[0]])
        if slope is not None:
            solved[own[0]], follows[own[0]] = (block_rows[0], slope), links
        elif links:
            implicit += own
            rows += block_rows
            follows |= {k: {k} for k in own}

    forms = [
        ca.substitute(-residuals[row] / slope, held[k], 0) for k, (row, slope) in solved.items()
    ]
    completed = ca.SX(held)
    for k, (row, slope) in solved.items():
        # An equation that jumps has an even slope too, and then the form may not solve it.
        size = ca.fmax(ca.fabs(held[k]), reduction.model.typical[order[k]])
        fits = ca.fabs(residuals[row] / slope) <= _MISFIT * size
        completed[k] = ca.if_else(fits, held[k], np.nan)
    parts = [ca.densify(rates), take(residuals, sorted(rows)), integrands, completed]
    if solved:
        _, parts = ca.substitute_inplace([take(held, solved)], [ca.vertcat(*forms)], parts, False)
    count = len(reduction.columns)
    rates, residuals, integrands, completed = parts
    moving = len(states), count, sorted(implicit), ramp, still
    behind: set[int] = set()
    for block_rows, columns in reversed(algebraic.blocks):
        if (k := place[columns[0]]) not in solved or k in behind:
            behind.update(*(reads[row] for row in block_rows))
    unsettling = np.array([place[column] in behind for column in inputs], dtype=bool)
    return Presolved(
        held, *moving, rates, residuals, integrands, completed, len(solved), unsettling
    )


def _reads(expressions: ca.SX, symbols: ca.SX) -> list[set[int]]:
    """The symbols in each expression, also those that only choose a branch."""
    reads: list[set[int]] = [set() for _ in range(expressions.numel())]
    if reads:
        pattern = ca.Function("f", [symbols], [expressions]).jac_sparsity(0, 0)
        for row, column in zip(*pattern.get_triplet(), strict=True):
            reads[row].add(column)
    return reads


def _slope(residual: ca.SX, unknown: ca.SX) -> ca.SX | None:
    """None unless the residual is a straight line in the unknown."""
    slope = ca.densify(ca.jacobian(residual, unknown))
    return None if slope.is_zero() or ca.depends_on(slope, unknown) else slope
