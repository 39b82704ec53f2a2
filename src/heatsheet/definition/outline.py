"""The names in a flowsheet and what joins them, without its classes, functions or values."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from heatsheet.definition import paths
from heatsheet.definition.paths import Path
from heatsheet.errors import InputError, _unknown
from heatsheet.fluids.state import PORT_QUANTITIES
from heatsheet.quantities import is_standard_volume
from heatsheet.unit import HeatPort, Quantity, Side
from heatsheet.unit.declarations import HEAT_PORT_QUANTITIES

STREAM_QUANTITIES = {
    name: Quantity(
        unit,
        description,
        typical=typical,
        low=None if name in ("enth_mass", "entr_mass") else 0.0,
        high=None if unit else 1.0,
        positive=name == "pressure",
    )
    for name, (unit, typical, description) in PORT_QUANTITIES.items()
}
# Of a stream that may run backwards.
TURNING_QUANTITIES = {
    name: replace(quantity, low=None) if "flow" in name else quantity
    for name, quantity in STREAM_QUANTITIES.items()
}


@dataclass(frozen=True)
class Declared:
    """What a unit offers by name."""

    kind: str
    sides: tuple[Side, ...]
    quantities: Mapping[str, Quantity]
    options: Collection[str]
    heat_ports: Mapping[str, HeatPort]
    shortcuts: Mapping[str, str]
    boundary: bool


@dataclass(frozen=True)
class Tie:
    """A unit's `own` quantity equals the `target` elsewhere, by one of its links."""

    key: str
    own: str
    target: str
    listed: bool
    drives: bool


@dataclass(frozen=True)
class Outline:
    units: Mapping[str, Declared]
    streams: Mapping[str, str]  # each inlet, with the outlet feeding it
    heat_links: Sequence[tuple[str, str]]
    ties: Mapping[str, Sequence[Tie]]
    defined: Mapping[str, Quantity]
    rules: Sequence[str]
    positions: Mapping[str, Sequence[float]] | None = None  # on a map


def resolve(
    units: Mapping[str, Declared], defined: Mapping[str, Quantity], text: str, unit: object = None
) -> tuple[Path, Quantity]:
    """The full path and its record. A flow in a `unit` such as SCFH is the standard flow."""
    base, label = paths.split(text)
    name, _, rest = base.partition(".")
    if base in defined:
        return Path(base, label), defined[base]
    if name not in units:
        raise _unknown("unit", name, [*units, *defined], text)
    declared = units[name]
    rest = declared.shortcuts.get(rest, rest)
    if rest in declared.quantities:
        return Path(f"{name}.{rest}", label), declared.quantities[rest]
    port, _, member = rest.partition(".")
    if found := paths.stream_port(declared.sides, port):
        port, table = found[2], STREAM_QUANTITIES
    elif port in declared.heat_ports:
        table = HEAT_PORT_QUANTITIES
    elif rest in declared.options:
        raise InputError(f"{text} is an option, not a quantity that can be solved for or read.")
    else:
        ports = [*paths.port_names(declared.sides), *declared.heat_ports]
        own = [*declared.quantities, *declared.shortcuts, *declared.options]
        if member:
            raise _unknown("port", port, ports, text)
        own += [f"{p}.{rest}" for p in reversed(ports) if rest in STREAM_QUANTITIES]
        raise _unknown("quantity", rest, own, text)
    if member not in table:
        raise _unknown("quantity", member, table, text)
    if member == "flow_vol" and is_standard_volume(unit):
        member = "flow_vol_standard"
    return Path(f"{name}.{port}.{member}", label), table[member]


def absent(units: Mapping[str, Declared], path: Path, text: str) -> InputError:
    """Why a quantity that the unit's class declares is not in a model."""
    declared = units[path.unit].quantities.get(path.base.partition(".")[2])
    if declared is not None:
        return InputError(f"{text} exists only with the option {declared.when}.")
    return InputError(f"{text} does not exist for this fluid, or there is no such port.")
