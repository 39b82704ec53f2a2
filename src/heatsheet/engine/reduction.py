"""Eliminates aliases and explicitly defined variables from a square system."""

from collections.abc import Collection, Iterable, Sequence
from functools import cached_property

import casadi as ca
import numpy as np

from heatsheet.engine.model import Model
from heatsheet.engine.structure import block_numbers
from heatsheet.engine.translate import take
from heatsheet.symbolic import Vector

# A definition that links more unknowns than this stays an equation, to keep the Jacobian sparse.
_MOST_LINKS = 12


def merge_aliases(model: Model, rows: Iterable[int], known: Iterable[int]) -> np.ndarray:
    """For each column, the one that leads its aliases: a known one if there is any."""
    fixed, parent = set(known), list(range(len(model.variables)))

    def find(column: int) -> int:
        while parent[column] != column:
            parent[column] = parent[parent[column]]
            column = parent[column]
        return column

    for row in rows:
        if model.is_alias[row]:
            pair = find(model.defines[row]), find(model.right_incidence[row][0])
            first, second = sorted(pair, key=lambda column: (column not in fixed, column))
            parent[second] = first
    return np.array([find(column) for column in range(len(parent))], dtype=int)


class Reduction:
    """A square system in its few remaining unknowns `x` and its known values `p`.

    `states` are known columns that an integrator will vary, and `needed` the columns that it
    will evaluate at every step. Both count when deciding what is worth eliminating.
    """

    def __init__(
        self,
        model: Model,
        rows: Sequence[int],
        columns: Sequence[int],
        known: Sequence[int],
        states: Collection[int] = (),
        needed: Iterable[int] = (),
    ) -> None:
        self.model = model
        self.known = list(known)
        self.leader = merge_aliases(model, rows, known)
        leader = self.leader.tolist()
        rows = [row for row in rows if not model.is_alias[row]]
        unknown = [column for column in columns if leader[column] == column]
        uses = {row: {leader[c] for c in model.right_incidence[row]} for row in rows}
        incidence = {row: {leader[c] for c in model.incidence[row]} for row in rows}

        defining = self._definitions(rows, unknown, uses, incidence)
        order = self._break_cycles(defining, uses)

        definitions = set(defining.values())
        hot = {leader[c] for c in needed}.union(
            *(incidence[r] for r in rows if r not in definitions)
        )
        for column in reversed(order):
            if column in hot:
                hot |= uses[defining[column]]
        self.links: dict[int, set[int]] = {c: {c} for c in [*unknown, *states]}
        for column in order:
            links = self.depends(uses[defining[column]])
            if len(links) > _MOST_LINKS and column in hot and column not in model.inline:
                del defining[column]
            else:
                self.links[column] = links
        order = [column for column in order if column in defining]

        definitions = set(defining.values())
        self.rows = [row for row in rows if row not in definitions]
        self.columns = [column for column in unknown if column not in defining]
        self._columns = np.array(self.columns, dtype=int)
        self.incidence = [self.depends(incidence[row]) for row in self.rows]
        self.determined = np.zeros(len(leader), dtype=bool)
        self.determined[[*columns, *known]] = True
        self.x, self.p = take(model.symbols, self.columns), take(model.symbols, self.known)
        self._defining = {column: defining[column] for column in order}

        self.lower, self.upper = model.lower.copy(), model.upper.copy()
        np.maximum.at(self.lower, self.leader, model.lower)
        np.minimum.at(self.upper, self.leader, model.upper)

    @property
    def residuals(self) -> ca.SX:
        return self._substituted[0]

    @property
    def outputs(self) -> ca.SX:
        return self._substituted[1]

    @property
    def values(self) -> ca.SX:
        """Of all the model's variables."""
        return self._substituted[2]

    def depends(self, columns: Iterable[int]) -> set[int]:
        """The remaining unknowns and states on which these columns depend."""
        return set().union(*(self.links.get(self.leader[column], ()) for column in columns))

    def start(self, values: Vector) -> Vector:
        return np.minimum(np.maximum(values, self.lower), self.upper)[self._columns]

    def _definitions(
        self,
        rows: list[int],
        unknown: list[int],
        uses: dict[int, set[int]],
        incidence: dict[int, set[int]],
    ) -> dict[int, int]:
        """The row that defines each column that has one.

        But for an inline one, it serves only within its own block, to keep the order of solving.
        """
        model, defining = self.model, {}
        block_of_row, block_of_column = block_numbers(incidence, rows, unknown)
        for row in sorted(rows, key=lambda row: (model.defines[row] not in model.inline, row)):
            column = int(self.leader[model.defines[row]]) if model.defines[row] >= 0 else -1
            usable = (
                column in block_of_column and column not in uses[row] and column not in defining
            )
            if usable and (
                model.defines[row] in model.inline or block_of_column[column] == block_of_row[row]
            ):
                defining[column] = row
        return defining

    def _break_cycles(self, defining: dict[int, int], uses: dict[int, set[int]]) -> list[int]:
        """Order the definitions, dropping one from each cycle: an inline one only if need be."""
        waiting = {c: {u for u in uses[row] if u in defining} for c, row in defining.items()}
        users: dict[int, list[int]] = {column: [] for column in defining}
        for column, sources in waiting.items():
            for source in sources:
                users[source].append(column)
        ready = [column for column, sources in waiting.items() if not sources]
        order = []
        while waiting:
            if ready:
                column = ready.pop()
                order.append(column)
            else:
                trail: dict[int, int] = {}
                column = next(iter(waiting))
                while column not in trail:
                    trail[column] = len(trail)
                    column = min(waiting[column])
                cycle = list(trail)[trail[column] :]
                column = min(cycle, key=lambda c: (c in self.model.inline, -len(users[c])))
                del defining[column]
            del waiting[column]
            for user in users[column]:
                if user in waiting:
                    waiting[user].discard(column)
                    if not waiting[user]:
                        ready.append(user)
        return order

    @cached_property
    def _substituted(self) -> list[ca.SX]:
        """In one pass: each definition, and after it the aliases of what it defines."""
        model, count = self.model, len(self.leader)
        defined, rows = list(self._defining), list(self._defining.values())
        # Whatever the system leaves open evaluates to NaN.
        sources = np.where(self.determined, self.leader, count)
        aliases = np.flatnonzero(sources != np.arange(count))
        turn = np.full(count + 1, -1.0)
        turn[defined] = np.arange(len(defined))
        order = np.argsort(np.r_[turn[defined], turn[sources[aliases]] + 0.5], kind="stable")
        replaced = np.r_[defined, aliases][order]
        meanings = take(
            ca.vertcat(model.symbols, np.nan, model.right),
            np.r_[count + 1 + np.array(rows, dtype=int), sources[aliases]][order],
        )
        parts = [take(model.residuals, self.rows), model.outputs, model.symbols]
        if len(replaced):
            _, parts = ca.substitute_inplace(
                [take(model.symbols, replaced)], [meanings], parts, False
            )
        return parts
