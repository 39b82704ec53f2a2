"""What is known in a compiled flowsheet, and whether that determines the rest."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from heatsheet.assembly.compiled import Compiled, Loop
from heatsheet.assembly.definition import Definition, read_value
from heatsheet.assembly.hydraulics import sort_spares
from heatsheet.assembly.paths import Path
from heatsheet.engine.structure import Partition, deficit, partition
from heatsheet.errors import InputError, SpecificationError, _listed
from heatsheet.unit.instant import independent_species


@dataclass(frozen=True)
class Known:
    """Values by column, the path by which the user set each, and the computed defaults freed."""

    values: dict[int, float] = field(default_factory=dict)
    paths: dict[int, str] = field(default_factory=dict)
    freed: frozenset[int] = frozenset()

    def adding(self, other: "Known") -> "Known":
        return replace(self, values=self.values | other.values, paths=self.paths | other.paths)

    def without(self, columns: Collection[int]) -> "Known":
        values = {c: v for c, v in self.values.items() if c not in columns}
        return replace(
            self, values=values, paths={c: p for c, p in self.paths.items() if c in values}
        )


def settable(compiled: Compiled, path: Path, text: str) -> list[int]:
    """The columns that setting a path fixes."""
    port, _, member = path.base.rpartition(".")
    columns = list(compiled.catalog.entry(path, text).columns.values())
    if member == "vapor_fraction" and port in compiled.topology.fluids:
        fluid = compiled.topology.fluids[port]
        if not fluid.changes_phase:
            raise InputError(f"{text} cannot be set: {fluid.name} has one phase.")
        # The vapour fraction is level beyond 0 and 1, so it is set through its extension.
        state = compiled.builder.state(port, compiled.t)
        return [compiled.model.column(state.extended_vapor_fraction)]
    return columns


def read(compiled: Compiled, given: Mapping[str, Any]) -> Known:
    """Paths and values, as columns and SI numbers."""
    scratch = replace(
        compiled.definition, specs={}, freed=set(), units=dict(compiled.definition.units)
    )
    for text, value in given.items():
        scratch.resolve(text)
        scratch.set(text, value)
    return _specified(compiled, scratch)


def _specified(compiled: Compiled, definition: Definition) -> Known:
    known = Known()
    bases: dict[int, str] = {}
    for path, given in sorted(definition.specs.items(), key=lambda item: bool(item[0].label)):
        value = read_value(
            given.value, compiled.catalog.entry(path, given.path).quantity, given.path
        )
        for column in settable(compiled, path, given.path):
            if bases.setdefault(column, path.base) != path.base:
                raise SpecificationError(
                    f"Too much is given: {known.paths[column]} and {given.path} are the same "
                    "quantity of one stream. Set it once."
                )
            known.values[column], known.paths[column] = value, given.path
    return known


def known_of(compiled: Compiled, definition: Definition) -> Known:
    """The user's specifications, over the defaults that they have not freed."""
    catalog = compiled.catalog
    freed = {
        c for path in definition.freed for c in catalog.entry(path, str(path)).columns.values()
    }
    for name in definition.units:
        for tie in definition.links(name):
            freed.update(catalog.find(tie.target).columns.values() if tie.drives else ())
    defaults = Known(
        {c: v for c, v in compiled.defaults.items() if c not in freed},
        {},
        frozenset(freed & compiled.conditional_columns),
    )
    given = _specified(compiled, definition)
    # One value may be freed from a setting that covers them all.
    partly = (
        path for path in definition.freed if path.label and Path(path.base) in definition.specs
    )
    given = given.without({c for path in partly for c in catalog.entry(path, "").columns.values()})
    return yield_heat_ports(compiled, defaults.adding(_without_balance(compiled, given)))


def _without_balance(compiled: Compiled, known: Known) -> Known:
    """Where every fraction of a stream is set, they must add up, and the largest follows."""
    for base in {path.split("[")[0] for path in known.paths.values() if "mass_frac" in path}:
        columns = compiled.catalog.find(base).columns
        if all(column in known.values for column in columns.values()):
            total = sum(known.values[column] for column in columns.values())
            if abs(total - 1) > 1e-6:
                raise InputError(f"{base}: the fractions add up to {total:.6g}, not 1.")
            fluid = compiled.topology.fluids[
                compiled.definition.resolve(base)[0].base.rpartition(".")[0]
            ]
            known = known.without(
                [columns[k] for k in columns if k not in independent_species(fluid)]
            )
    return known


def yield_heat_ports(compiled: Compiled, known: Known) -> Known:
    """An open heat port is adiabatic only until its temperature is given."""
    entries, yielding = compiled.catalog.entries, set()
    for path in {path.split("[")[0] for path in known.paths.values()}:
        port, _, member = compiled.definition.resolve(path)[0].base.rpartition(".")
        if member == "temperature" and f"{port}.heat_flow" in entries:
            pairs = (
                entries[f"{port}.{key}"].columns.values() for key in ("temperature", "heat_flow")
            )
            yielding |= {
                q for t, q in zip(*pairs, strict=True) if t in known.paths and q not in known.paths
            }
    return known.without(yielding)


def divide(
    compiled: Compiled, known: Known, held: Iterable[int], closed: Sequence[Loop] = ()
) -> Partition:
    """Split the equations, with the columns in `held` known as well."""
    fixed = {*known.values, *held}
    rows = compiled.rows + [loop.row for loop in closed]
    for row, parts in compiled.default_rows.items():
        if not (parts <= fixed or (len(parts) == 1 and parts <= known.freed)):
            rows.append(row)
    columns = [c for c in range(len(compiled.model.variables)) if c not in fixed]
    binding, spare = sort_spares(compiled, rows, fixed, known.freed)
    return partition(compiled.model.incidence, rows + binding, columns, spare)


def check_loops(compiled: Compiled, known: Known) -> None:
    catalog = compiled.catalog
    for loop in compiled.loops:
        inside = set(loop.circuit.units)
        own = [
            b
            for b, e in catalog.entries.items()
            if e.quantity.unit == "Pa" and b.rpartition(".")[0] in inside
        ]
        own += [f"{port}.pressure" for port in loop.circuit.outlets]
        columns = {c for base in own for c in catalog.entries[base].columns.values()}
        ends = {
            *loop.circuit.outlets,
            *(compiled.topology.downstream[p] for p in loop.circuit.outlets),
        }
        boils = any(path.removesuffix(".vapor_fraction") in ends for path in known.paths.values())
        if columns.isdisjoint(known.values) and not boils and not compiled.definition.constraints:
            raise SpecificationError(
                f"The closed loop through {_listed(loop.circuit.units)} has no pressure reference. "
                f"Add a Reservoir, or set one pressure, such as {loop.inlet}.pressure."
            )


def essential(compiled: Compiled) -> set[int]:
    """What every solution must determine. The user need not give what these do not depend on."""
    columns: set[int] = set()
    for base, entry in compiled.catalog.entries.items():
        port, _, member = base.rpartition(".")
        if "." in port and (member != "pressure" or compiled.topology.fluids[port].needs_pressure):
            columns.update(entry.columns.values())
    return columns


def surplus(compiled: Compiled, known: Known, parts: Partition) -> list[str]:
    """The given values that conflict, the user's own first."""
    columns = {
        c for row in parts.over_rows for c in compiled.model.incidence[row] if c in known.values
    }
    names = compiled.catalog.names
    given = [known.paths[c] for c in reversed(known.paths) if c in columns]
    defaults = (
        names[c].split("[")[0] for c in sorted(columns) if c not in known.paths and c in names
    )
    return list(dict.fromkeys([*given, *(f"{name} (a default)" for name in defaults)]))


def lacking(compiled: Compiled, parts: Partition) -> list[str]:
    """The undetermined quantities, the likeliest to be inputs first."""
    names, entries = compiled.catalog.names, compiled.catalog.entries
    usual = ("flow_mass", "temperature", "pressure")

    def rank(column: int) -> tuple[bool, bool, bool, bool, int]:
        name = names[column].split("[")[0]
        of_stream = name not in entries or name.count(".") > 1
        rare = of_stream and name.rpartition(".")[2] not in usual
        return (
            column not in compiled.defaults or name.endswith("heat_flow"),
            rare,
            "[" in names[column],
            name.count(".") > 1,
            column,
        )

    ordered = sorted((c for c in parts.under_columns if c in names), key=rank)
    return list(dict.fromkeys(names[c].split("[")[0] for c in ordered))


def shortfall(
    compiled: Compiled, parts: Partition, needed: Collection[int] = ()
) -> tuple[int, list[str]]:
    """How many values are missing, and of what, leaving out what the answer does not need."""
    wanted = essential(compiled) | set(needed)
    count, useful = deficit(compiled.model.incidence, parts, wanted)
    return count, lacking(compiled, replace(parts, under_columns=useful))


def diagnose(
    compiled: Compiled,
    known: Known,
    parts: Partition,
    needed: Collection[int] = (),
    advice: str = "",
) -> None:
    """Raise unless the system is square where it matters."""
    sentences = []
    if parts.surplus and (names := surplus(compiled, known, parts)):
        sentences.append(f"Too much is given: free {parts.surplus} of {_listed(names, 25)}.")
    elif parts.surplus:
        equations = (compiled.model.equations[row].name for row in parts.over_rows)
        sentences.append(f"These equations are {parts.surplus} too many: {_listed(equations)}.")
    count, names = shortfall(compiled, parts, needed)
    if count:
        sentences.append(
            f"Too little is given: set {count} of {_listed(names, 25) or 'the inner variables'}."
        )
    if sentences:
        raise SpecificationError(" ".join([*sentences, advice]).strip())
