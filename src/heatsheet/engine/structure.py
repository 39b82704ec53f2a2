"""Which equation determines which variable: matching, Dulmage-Mendelsohn parts and blocks."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import chain

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import csgraph, csr_array

Incidence = Sequence[Collection[int]] | Mapping[int, Collection[int]]


@dataclass
class Partition:
    """The square part of a system, and the parts with too few and too many equations."""

    rows: list[int]
    columns: list[int]
    under_rows: list[int]
    under_columns: list[int]
    over_rows: list[int]
    missing: int
    surplus: int


def _matrix(incidence: Incidence, rows: Sequence[int], columns: Sequence[int]) -> csr_array:
    held = [incidence[row] for row in rows]
    ends = np.cumsum([0, *map(len, held)])
    flat = np.fromiter(chain.from_iterable(held), int, ends[-1])
    local = np.full(max(flat.max(initial=0), max(columns, default=0)) + 1, -1, np.int32)
    local[np.array(columns, dtype=int)] = np.arange(len(columns))
    kept = local[flat] >= 0
    indices, starts = local[flat[kept]], np.r_[0, np.cumsum(kept)][ends].astype(np.int32)
    return csr_array((np.ones(len(indices)), indices, starts), shape=(len(rows), len(columns)))


def _matching(matrix: csr_array) -> tuple[np.ndarray, np.ndarray]:
    """A column for as many rows as can have one, and the reverse. The others have -1.

    It is found as a flow: SciPy's own matching stalls for many minutes on some long rows of cells.
    """
    (rows, columns), links = matrix.shape, matrix.nnz
    source, sink = rows + columns, rows + columns + 1
    targets = np.r_[matrix.indices + rows, np.full(columns, sink), np.arange(rows)]
    starts = np.r_[matrix.indptr, links + 1 + np.arange(columns), [len(targets)] * 2]
    ones, shape = np.ones(len(targets), np.int32), (sink + 1, sink + 1)
    graph = csr_array((ones, targets.astype(np.int32), starts.astype(np.int32)), shape=shape)
    flow = csgraph.maximum_flow(graph, source, sink).flow.tocoo()
    used = (flow.data > 0) & (flow.row < rows)
    column_of, row_of = np.full(rows, -1), np.full(columns, -1)
    column_of[flow.row[used]] = flow.col[used] - rows
    row_of[flow.col[used] - rows] = flow.row[used]
    return column_of, row_of


def _reach(matrix: csr_array, start: Iterable[int], partner: np.ndarray) -> tuple[set, set]:
    """The rows and columns on alternating paths from unmatched rows."""
    rows, columns = set(start), set()
    queue = list(rows)
    for row in queue:
        for column in matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]].tolist():
            if column not in columns:
                columns.add(column)
                rows.add(int(partner[column]))
                queue.append(int(partner[column]))
    return rows, columns


def _split(incidence: Incidence, rows: Sequence[int], columns: Sequence[int]) -> Partition:
    matrix = _matrix(incidence, rows, columns)
    column_of, row_of = _matching(matrix)
    surplus, missing = np.flatnonzero(column_of < 0), np.flatnonzero(row_of < 0)
    over_rows, over_columns = _reach(matrix, surplus.tolist(), row_of)
    under_columns, under_rows = _reach(matrix.T.tocsr(), missing.tolist(), column_of)
    return Partition(
        rows=[r for k, r in enumerate(rows) if k not in over_rows and k not in under_rows],
        columns=[
            c for k, c in enumerate(columns) if k not in over_columns and k not in under_columns
        ],
        under_rows=[rows[k] for k in sorted(under_rows)],
        under_columns=[columns[k] for k in sorted(under_columns)],
        over_rows=[rows[k] for k in sorted(over_rows)],
        missing=len(missing),
        surplus=len(surplus),
    )


def partition(
    incidence: Incidence, rows: Sequence[int], columns: Sequence[int], spare: Iterable[int] = ()
) -> Partition:
    """Split a system. Each spare row joins it only if it determines something still open."""
    rows = list(rows)
    parts = _split(incidence, rows, columns)
    open_part, added = parts, []
    for row in spare:
        if not set(incidence[row]).isdisjoint(open_part.under_columns):
            added.append(row)
            open_part = _split(incidence, [*open_part.under_rows, row], open_part.under_columns)
    return _split(incidence, rows + added, columns) if added else parts


def upstream(
    incidence: Incidence, rows: Sequence[int], columns: Sequence[int]
) -> Callable[[Iterable[int]], set[int]]:
    """For a square system, a function that gives the rows on which some columns depend."""
    partners = _matching(_matrix(incidence, rows, columns))[1]
    row_of = {column: rows[k] for column, k in zip(columns, partners.tolist(), strict=True)}

    def behind(wanted: Iterable[int]) -> set[int]:
        queue = list({row_of[column] for column in wanted if column in row_of})
        found = set(queue)
        for row in queue:
            new = {row_of[column] for column in incidence[row] if column in row_of} - found
            found |= new
            queue += new
        return found

    return behind


def deficit(
    incidence: Incidence, parts: Partition, wanted: Collection[int]
) -> tuple[int, list[int]]:
    """How many more values would determine the wanted columns, and which columns could serve."""
    rows_of: dict[int, set[int]] = {column: set() for column in parts.under_columns}
    members = {row: [c for c in incidence[row] if c in rows_of] for row in parts.under_rows}
    groups = DisjointSet(parts.under_columns)
    for row, columns in members.items():
        for column in columns:
            rows_of[column].add(row)
            groups.merge(columns[0], column)
    matter = {groups[column] for column in rows_of if column in wanted}
    useful = {column for column in rows_of if groups[column] in matter}
    count = len(useful) - sum(columns[0] in useful for columns in members.values())
    # A column in just one row follows from that row. If that leaves another in none, the two
    # can only be found together, and nothing that is wanted depends on them.
    leaves = [column for column in useful if len(rows_of[column]) == 1 and column not in wanted]
    for leaf in leaves:
        for row in list(rows_of[leaf]):
            for column in members[row]:
                rows_of[column].discard(row)
                if column != leaf and column not in wanted and len(rows_of[column]) == 1:
                    leaves.append(column)
                elif column != leaf and column not in wanted and not rows_of[column]:
                    count -= 1
                    useful -= {leaf, column}
    return count, sorted(useful)


def _strong(
    incidence: Incidence, rows: Sequence[int], columns: Sequence[int]
) -> tuple[np.ndarray, csr_array, np.ndarray]:
    """For each column of a square system: its row, the columns in that, and its block."""
    matrix = _matrix(incidence, rows, columns)
    row_of = _matching(matrix)[1]
    needs = matrix[row_of]
    return row_of, needs, csgraph.connected_components(needs, connection="strong")[1]


def block_numbers(
    incidence: Incidence, rows: Sequence[int], columns: Sequence[int]
) -> tuple[dict[int, int], dict[int, int]]:
    """A number for the block of each row and of each column. It says nothing of their order."""
    if not len(rows):
        return {}, {}
    row_of, _, label = _strong(incidence, rows, columns)
    matched, numbers = [rows[k] for k in row_of.tolist()], label.tolist()
    return dict(zip(matched, numbers, strict=True)), dict(zip(columns, numbers, strict=True))


def blocks(
    incidence: Incidence, rows: Sequence[int], columns: Sequence[int]
) -> list[tuple[list[int], list[int]]]:
    """The (rows, columns) of a square system that must be solved together, in solving order."""
    if not len(rows):
        return []
    row_of, needs, label = _strong(incidence, rows, columns)
    count = label.max() + 1
    members: list[tuple[list[int], list[int]]] = [([], []) for _ in range(count)]
    for k, block in enumerate(label.tolist()):
        members[block][0].append(rows[row_of[k]])
        members[block][1].append(columns[k])
    before: dict[int, set[int]] = {block: set() for block in range(count)}
    users, used = needs.nonzero()
    for user, source in zip(label[users].tolist(), label[used].tolist(), strict=True):
        if user != source:
            before[user].add(source)
    return [members[block] for block in TopologicalSorter(before).static_order()]
