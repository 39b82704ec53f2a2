"""What becomes of a computed default that the user has set or freed.

Its equation lapses, and is taken up again where something would otherwise be left open. A default
that was freed thus returns, and one that was set becomes a target for sizing.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence

from heatsheet.building.translated import Translated
from heatsheet.engine.structure import Partition, partition, upstream
from heatsheet.errors import _listed
from heatsheet.solution.known import Known
from heatsheet.specifying.diagnosis import essential, lacking

_RANKS = {"dPa": 0, "W": 1, "K": 1, "m": 2, "W/m^2/K": 3}
_PROPERTY = 3  # from this rank on, a default is usually set for its own sake


def lapsed(translated: Translated, known: Known) -> dict[int, int]:
    """The row of each computed default that is set or freed, by its column."""
    rows = translated.rows.lone_defaults
    columns = (rows.keys() & known.values.keys()) | (rows.keys() & known.freed)
    return {column: rows[column] for column in sorted(columns, key=rows.__getitem__)}


def shape(translated: Translated, known: Known) -> Hashable:
    """All of what is known that decides which equations hold."""
    columns = lapsed(translated, known)
    zero = frozenset(column for column in columns if known.values.get(column) == 0)
    more = (zero, known.sought, known.unset) if columns else None
    return frozenset(known.values), known.freed, more, known.sought & translated.rows.shares


def _rank(translated: Translated, column: int) -> int:
    """A pressure drop is likeliest to be meant as a target, and a property of the build least."""
    quantity = translated.catalog.quantities.get(column)
    return _RANKS.get(quantity.unit if quantity else "", len(_RANKS))


def offered(translated: Translated, known: Known, parts: Partition) -> list[int]:
    """The lapsed rows that may be taken up, in the order in which they are tried."""
    rows = lapsed(translated, known)
    by_path = defaultdict(list)
    for column in rows:
        if known.values.get(column):  # zero switches a default off, and no size would give it
            by_path[known.paths.get(column, column)].append(column)
    # One value for every cell is most often only a value, and can be a target in just one.
    sizing = not known.sought.isdisjoint(parts.under_columns)
    targets = [cells[len(cells) // 2] for cells in by_path.values() if len(cells) == 1 or sizing]
    targets.sort(key=lambda column: _rank(translated, column))
    returning = [column for column in rows if column in known.sought and column not in known.values]
    left_open = set(parts.under_columns)
    returning.sort(key=lambda column: column not in left_open)
    return [rows[column] for column in (*returning, *targets)]


def taken_up(
    translated: Translated,
    rows: Sequence[int],
    columns: Sequence[int],
    offers: Sequence[int],
    wanted: Collection[int],
) -> Partition:
    """The system with those of the offered rows that help to determine a wanted column."""
    incidence, optional, held = translated.model.incidence, set(offers), set(rows)
    full = partition(incidence, rows, columns, [row for row in offers if row not in held])
    useful = upstream(incidence, full.rows, full.columns)(wanted)
    kept = [r for r in dict.fromkeys([*rows, *offers]) if r not in optional or r in useful]
    same = {*full.rows, *full.under_rows, *full.over_rows} == set(kept)
    return full if same else partition(incidence, kept, columns)


def doubts(translated: Translated, known: Known, parts: Partition) -> Iterator[str]:
    """A warning for each target that the user may have meant only as a value."""
    rows, used = lapsed(translated, known), set(parts.rows)
    given = {column: row for column, row in rows.items() if column in known.paths}
    incidence, names = translated.model.incidence, translated.catalog.names
    for column in (column for column, row in given.items() if row in used):
        path, rank = known.paths[column], _rank(translated, column)
        left = partition(incidence, [r for r in parts.rows if r != given[column]], parts.columns)
        rivals = [
            other
            for other, row in given.items()
            if row not in used
            and known.values[other]
            and _rank(translated, other) == rank
            and not set(incidence[row]).isdisjoint(left.under_columns)
            and set(incidence[row]).isdisjoint(parts.under_columns)
        ]
        if any(known.paths[other] == path for other in rivals):
            yield (
                f"{path} is set for every cell, but only {names[column]} is met as a target. In "
                "the other cells the value replaces the computed one."
            )
        elif rivals:
            yield (
                f"{path} is met as a target, while {_listed(known.paths[c] for c in rivals)} only "
                "replaces the computed value. Either could be the target: free the one that is not."
            )
        elif rank >= _PROPERTY and _forgotten(translated, known, left):
            yield (
                f"{path} is met as a target, since one of {_listed(lacking(translated, left), 3)} "
                "is not given. Set that, or free it to say that this is meant."
            )


def _forgotten(translated: Translated, known: Known, parts: Partition) -> bool:
    """Whether a stream is left open, though nothing that it depends on was freed."""
    left_open = set(parts.under_columns)
    return left_open.isdisjoint(known.sought) and not left_open.isdisjoint(essential(translated))
