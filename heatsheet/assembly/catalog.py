"""Where each path's values lie in the vector of all variables."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from heatsheet.assembly.build import absent, select
from heatsheet.assembly.definition import Definition
from heatsheet.assembly.paths import Path
from heatsheet.errors import InputError
from heatsheet.unit import Quantity


@dataclass(frozen=True)
class Entry:
    quantity: Quantity
    columns: dict[str, int]  # by label; a lone value's is ""


class Catalog:
    def __init__(self, definition: Definition, entries: Mapping[str, Entry]) -> None:
        self.definition, self.entries = definition, entries

    def find(self, text: str, unit: Any = None) -> Entry:
        return self.entry(self.definition.resolve(text, unit)[0], text)

    def column(self, text: str, unit: Any = None) -> int:
        """The column of a path that must name one value."""
        columns = self.find(text, unit).columns
        if len(columns) > 1:
            raise InputError(
                f"{text} has several values. Pick one, as in {text}[{next(iter(columns))}]."
            )
        return next(iter(columns.values()))

    def entry(self, path: Path, text: str) -> Entry:
        if path.base not in self.entries:
            raise absent(self.definition, path, text)
        entry = self.entries[path.base]
        return Entry(entry.quantity, select(entry.columns, path, text))

    @cached_property
    def names(self) -> dict[int, str]:
        """The shortest path of each column that has one."""
        names: dict[int, str] = {}
        units = self.definition.units
        short = {
            f"{name}.{target}".replace("let.", f"let{suffix}."): f"{name}.{key}"
            for name, placed in units.items()
            for key, target in placed.shortcuts.items()
            for suffix in ("", "_1")
        }
        sinks = {
            n
            for n, p in units.items()
            if p.boundary and not any(s.declared("outlet") for s in p.sides)
        }

        def rank(base: str) -> tuple[bool, bool, bool]:
            port = base.rpartition(".")[0]
            return (
                base.partition(".")[0] in sinks,
                base not in short,
                port in self.definition.streams,
            )

        for base in sorted(self.entries, key=rank):
            for label, column in self.entries[base].columns.items():
                names.setdefault(column, str(Path(short.get(base, base), label)))
        return names

    @cached_property
    def quantities(self) -> dict[int, Quantity]:
        return {
            c: entry.quantity for entry in self.entries.values() for c in entry.columns.values()
        }
