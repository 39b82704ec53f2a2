"""Finds the sizing in a problem: a target that was set, and the input that is left to meet it."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from heatsheet.building.translated import Translated
from heatsheet.engine.structure import Partition, block_numbers, upstream
from heatsheet.solution.known import Known
from heatsheet.specifying.hydraulics import loose_flows

_FEW = 8
_MOST = 3  # suspects, of the nearest and of the likeliest


@dataclass(frozen=True)
class Pair:
    """Columns. With the input set and the target freed, the problem is one of rating."""

    input: int
    target: int
    path: str  # by which the target was set
    alone: bool  # no other input is being sized with it
    plain: bool  # the input is a size or a flow, and the target is a result


class Sizing:
    def __init__(self, translated: Translated, known: Known, parts: Partition) -> None:
        self._translated, self._known = translated, known
        model = translated.model
        self._behind = upstream(model.incidence, parts.rows, parts.columns)
        self._parts = parts
        self._defined = {model.defines[row] for row in parts.rows}
        entries, units = translated.catalog.entries, translated.built.definition.units
        self._port = {
            column: base
            for base, entry in entries.items()
            if base.rpartition(".")[0] in translated.catalog.streams
            for column in entry.columns.values()
        }
        self._fed = {c for c, base in self._port.items() if units[base.partition(".")[0]].boundary}
        self._shares = {min(group) for group in translated.rows.defaults.values() if len(group) > 1}
        loose = loose_flows(translated, parts.rows, [*parts.columns, *parts.under_columns])
        settled = {c for c, base in self._port.items() if base.endswith(".flow_mass")} - loose
        settled |= self._shares - loose
        ranks = {c: self._input_rank(c) for c in parts.columns if c not in settled}
        self._inputs = {column: rank for column, rank in ranks.items() if rank is not None}

    def _input_rank(self, column: int) -> int | None:
        """How likely an unknown is to be what the user seeks. None if it is only a result."""
        catalog = self._translated.catalog
        quantity, sought = catalog.quantities.get(column), column in self._known.sought
        if quantity is None or column in catalog.stored:
            return None
        if column in self._defined:  # a size may stand on the left of its equation
            return 2 if sought and quantity.positive and column not in self._port else None
        if column in self._port:
            member = self._port[column].rpartition(".")[2]
            fed = column in self._fed and member in ("temperature", "pressure")
            return 1 - sought if member == "flow_mass" else 2 - 2 * sought if fed else None
        if column in self._shares:
            return 1 - sought
        if catalog.names[column].count(".") > 1 or quantity.unit in ("K", "dK"):
            return 1 if sought else None
        if quantity.over is not None:
            return 0 if sought else None
        size = quantity.unit == "A" or (quantity.bounds[0] == 0 and quantity.unit != "dPa")
        return 0 if sought else 1 if size else 2

    def _target_rank(self, column: int) -> int | None:
        """How likely a given value is to be a target. None if it is plainly an input."""
        catalog = self._translated.catalog
        quantity = catalog.quantities.get(column)
        if column in self._fed:
            return None
        if column in self._port:
            return int(quantity is not None and quantity.unit in ("Pa", "kg/s", "m^3/s"))
        if quantity is None or column in self._defined or column in catalog.stored:
            return 0
        if quantity.positive or quantity.default is not None:
            return None
        return 1 if quantity.unit == "K" else 2

    def behind(self, columns: Collection[int]) -> set[int]:
        """These columns, and all on which they depend."""
        incidence = self._translated.model.incidence
        return {*columns, *(c for row in self._behind(columns) for c in incidence[row])}

    def suspects(
        self, bearing_on: Collection[int] | None, stuck: np.ndarray, leader: np.ndarray
    ) -> list[Pair]:
        """Those whose target moves the columns that failed, and first those with an input there.

        `stuck` marks the columns that wait on the block which did not solve, if there is one.
        """
        behind = None if bearing_on is None else self.behind(bearing_on)
        pairs = self.pairs(behind)
        near = set(leader[list(behind or ())].tolist())
        nearest = sorted(pairs, key=lambda p: (leader[p.input] not in near, not stuck[p.input]))
        chosen = dict.fromkeys([*nearest[:_MOST], *pairs[:_MOST]])
        return [replace(pair, alone=pair.alone or self._is_alone(pair)) for pair in chosen]

    def _is_alone(self, pair: Pair) -> bool:
        """Another input does not count if it is sized beforehand, whatever the target."""
        behind = self.behind([pair.input]) - {pair.input}
        others = [column for column, rank in self._inputs.items() if rank < 2 and column in behind]
        return pair.target not in self.behind(others)

    def pairs(self, among: set[int] | None = None, alone: bool = False) -> list[Pair]:
        """The likeliest first, of those whose target is `among` these columns.

        With `alone`, only those with no other input, which in a network spares very many.
        """
        paths = self._known.paths
        given = set(paths) if among is None else among.intersection(paths)
        ranks = {c: self._target_rank(c) for c in reversed(paths) if c in given}
        targets = {column: rank for column, rank in ranks.items() if rank is not None}
        found = []
        # The many flows of a network are solved together, and so have the same behind them.
        system = self._translated.model.incidence, self._parts.rows, self._parts.columns
        block = block_numbers(*system)[1] if targets and len(self._inputs) > _FEW else {}
        firsts: dict[int, int] = {}
        first = {column: firsts.setdefault(number, column) for column, number in block.items()}
        behind_of = cache(lambda column: self.behind([column]))
        for column, rank in self._inputs.items() if targets else ():
            behind = behind_of(first.get(column, column))
            others = any(r < 2 for c, r in self._inputs.items() if c in behind and c != column)
            for order, (target, likely) in () if alone and others else enumerate(targets.items()):
                if target in behind and (rank < 2 or not (others or likely)):
                    pair = Pair(column, target, paths[target], not others, rank < 2 and not likely)
                    found.append(((rank + likely, self._apart(column, target), order), pair))
        return [pair for _, pair in sorted(found, key=lambda item: item[0])]

    def _apart(self, column: int, target: int) -> bool:
        name, path = self._translated.catalog.names[column], self._known.paths[target]
        return name.partition(".")[0] != path.partition(".")[0]
