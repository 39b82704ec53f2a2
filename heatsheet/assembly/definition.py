"""What the user has declared: units, connections and specifications. It holds no results."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from heatsheet.assembly import paths
from heatsheet.assembly.kinds import STREAM_QUANTITIES, Placed, place
from heatsheet.assembly.paths import Path
from heatsheet.errors import InputError, _unknown
from heatsheet.quantities import has_unit, is_standard_volume, to_si
from heatsheet.unit import MANY, Link, Quantity
from heatsheet.unit.declarations import HEAT_PORT_QUANTITIES

MOST_UNITS = 10_000
_STANDARD_FLOW = STREAM_QUANTITIES["flow_vol_standard"]
_COLDEST_PLAIN = 150.0  # a plain temperature below this was almost surely not meant in kelvin


@dataclass(frozen=True)
class Given:
    """A value as the user wrote it, under the path as they wrote it."""

    path: str
    value: Any


@dataclass(frozen=True)
class Tie:
    """A unit's `own` quantity equals the `target` elsewhere, by one of its links."""

    key: str
    own: str
    target: str
    listed: bool
    drives: bool


def read_value(given: Any, quantity: Quantity, path: str) -> float:
    """One value in SI, checked against the quantity's bounds."""
    value = to_si(given, quantity.unit, path)
    if is_standard_volume(given) and quantity.description != _STANDARD_FLOW.description:
        raise InputError(
            f"{path}: {given} is a flow at a standard state. Give it for a stream's "
            "flow_vol_standard."
        )
    if quantity.unit == "K" and value < _COLDEST_PLAIN and not has_unit(given):
        raise InputError(
            f"{path}: a plain number is in kelvin, and {value:g} K is {value - 273.15:g} °C. "
            f"Did you mean '{value:g} °C' ('{value:g} degC')? Otherwise write '{value:g} K'."
        )
    return quantity.check(value, path)


def is_series(value: Any) -> bool:
    return (
        isinstance(value, list | tuple | range) or np.ndim(getattr(value, "magnitude", value)) > 0
    )


@dataclass
class Definition:
    units: dict[str, Placed] = field(default_factory=dict)
    streams: dict[str, str] = field(default_factory=dict)  # each inlet, with the outlet feeding it
    heat_links: list[tuple[str, str]] = field(default_factory=list)
    specs: dict[Path, Given] = field(default_factory=dict)
    freed: set[Path] = field(default_factory=set)
    defined: dict[str, tuple[Callable[..., Any] | None, Quantity]] = field(default_factory=dict)
    constraints: dict[str, Callable[..., Any]] = field(default_factory=dict)

    def copy(self) -> "Definition":
        return Definition(*(getattr(self, part.name).copy() for part in fields(self)))

    def rules(self) -> dict[str, Callable[..., Any]]:
        """The user's functions, by name."""
        defined = {name: rule for name, (rule, _) in self.defined.items() if rule is not None}
        return defined | self.constraints

    def claim(self, name: Any) -> None:
        """Check a new name."""
        if not (isinstance(name, str) and re.fullmatch(r"[^\W\d_][\w-]{0,63}", name)):
            raise InputError(
                f"{name!r} cannot be a name: start with a letter, then use up to 63 letters, "
                "digits, _ or -."
            )
        if name in self.units or name in self.defined or name in self.constraints:
            raise InputError(f"The name {name!r} is already in use.")

    def add(self, name: str, kind: Any, settings: Mapping[str, Any]) -> None:
        self.claim(name)
        if len(self.units) >= MOST_UNITS:
            raise InputError(f"A flowsheet can hold at most {MOST_UNITS:,} units.")
        self.units[name] = placed = place(name, kind, settings)
        try:
            for key, value in settings.items():
                if key not in placed.given and value is not None:
                    self.set(f"{name}.{key}", value)
        except InputError:
            del self.units[name]
            self.specs = {path: given for path, given in self.specs.items() if path.unit != name}
            raise

    def placed(self, name: str, where: str) -> Placed:
        if name not in self.units:
            raise _unknown("unit", name, [*self.units, *self.defined], where)
        return self.units[name]

    def resolve(self, text: Any, unit: Any = None) -> tuple[Path, Quantity]:
        """The full path and its record. A flow in a `unit` such as SCFH is the standard flow."""
        base, label = paths.split(text)
        name, _, rest = base.partition(".")
        if base in self.defined:
            return Path(base, label), self.defined[base][1]
        placed = self.placed(name, text)
        rest = placed.shortcuts.get(rest, rest)
        if rest in placed.quantities:
            return Path(f"{name}.{rest}", label), self._quantity(name, rest)
        port, _, member = rest.partition(".")
        if found := paths.stream_port(placed.sides, port):
            port, table = found[2], STREAM_QUANTITIES
        elif port in placed.heat_ports:
            table = HEAT_PORT_QUANTITIES
        elif rest in placed.options:
            raise InputError(f"{text} is an option, not a quantity that can be solved for or read.")
        else:
            ports = [*paths.port_names(placed.sides), *placed.heat_ports]
            own = [*placed.quantities, *placed.shortcuts, *placed.options]
            if member:
                raise _unknown("port", port, ports, text)
            own += [f"{p}.{rest}" for p in reversed(ports) if rest in STREAM_QUANTITIES]
            raise _unknown("quantity", rest, own, text)
        if member not in table:
            raise _unknown("quantity", member, table, text)
        if member == "flow_vol" and is_standard_volume(unit):
            member = "flow_vol_standard"
        return Path(f"{name}.{port}.{member}", label), table[member]

    def _quantity(self, name: str, key: str) -> Quantity:
        placed = self.units[name]
        if "{" not in placed.quantities[key].unit:
            return placed.quantities[key]
        return placed.data.quantity(key, self.linked_units(name))

    def links(self, name: str) -> list[Tie]:
        placed, ties = self.units[name], []
        for key, link in placed.options.items():
            if isinstance(link, Link) and (given := placed.given.get(key)) is not None:
                listed, own = (
                    placed.quantities[link.quantity].over is not None,
                    f"{name}.{link.quantity}",
                )
                for target in link.read(given, f"{name}.{key}") if listed else [given]:
                    if paths.split(target).unit == name:
                        raise InputError(f"{name}.{key} must name a quantity of another unit.")
                    ties.append(
                        Tie(
                            target if listed else key,
                            f"{own}[{target}]" if listed else own,
                            target,
                            listed,
                            link.drives,
                        )
                    )
        return ties

    def linked_units(self, name: str) -> dict[str, str]:
        return {tie.key: self.resolve(tie.target)[1].unit for tie in self.links(name)}

    def is_option(self, text: str) -> bool:
        name, _, rest = paths.split(text).base.partition(".")
        return name in self.units and rest in self.units[name].options

    def set(self, text: str, value: Any) -> None:
        name, _, rest = paths.split(text).base.partition(".")
        placed = self.units.get(name)
        if placed is not None and self.is_option(text):
            self.units[name] = place(name, placed.block, {**placed.given, rest: value})
            return
        if placed is not None and rest in placed.quantities and "{" in placed.quantities[rest].unit:
            # Its unit may depend on a unit that is yet to be added, so it is checked later.
            self.specs[Path(f"{name}.{rest}")] = Given(text, value)
            return
        path, quantity = self.resolve(text, value)
        indexed = quantity.over is not None or path.base.endswith(".mass_frac")
        if indexed and not path.label and (isinstance(value, Mapping) or is_series(value)):
            items = value.items() if isinstance(value, Mapping) else enumerate(value, start=1)
            for label, item in items:
                if item is not None:
                    self.set(f"{text}[{paths.label_text(label)}]", item)
            return
        read_value(value, quantity, text)
        self._drop(path, lambda other: other)
        self.freed = {p for p in self.freed if p != path and (path.label or p.base != path.base)}
        self.specs[path] = Given(text, value)

    def free(self, text: str) -> None:
        path, _ = self.resolve(text)
        self._drop(path, self._upstream)
        self.freed.add(path)

    def _upstream(self, base: str) -> str:
        """Both ends of a stream name the same quantity."""
        port, _, member = base.rpartition(".")
        return f"{self.streams[port]}.{member}" if port in self.streams else base

    def _drop(self, path: Path, common: Callable[[str], str]) -> None:
        def key(base: str) -> str:
            return common(base).removesuffix("_standard")

        wanted = key(path.base)
        stem = wanted.rpartition(".")[2]
        for other in [p for p in self.specs if stem in p.base and key(p.base) == wanted]:
            if path.label in ("", other.label):
                del self.specs[other]

    def options(self) -> dict[str, dict[str, Any]]:
        """Each unit's options: those given, those inferred, and its number of ports."""
        mentioned: dict[str, dict[str, Any]] = {name: {} for name in self.units}
        for path in [*self.freed, *self.specs]:
            if path.unit in mentioned:
                spec = self.specs.get(path)
                mentioned[path.unit][str(path).partition(".")[2]] = spec and spec.value
        for port in (port for link in self.heat_links for port in link):
            mentioned[port.partition(".")[0]].setdefault(port.partition(".")[2], None)
        used: dict[str, int] = {}
        for port in [*self.streams, *self.streams.values()]:
            if match := re.fullmatch(r"(.+)_(\d+)", port):
                used[match[1]] = max(used.get(match[1], 0), int(match[2]))
        chosen = {}
        for name, placed in self.units.items():
            given = dict(placed.given)
            for key, option in placed.options.items():
                if given.get(key) is None and option.infer is not None:
                    given[key] = option.infer(mentioned[name])
            for side in placed.sides:
                for stem in (
                    side.stem(end) for end in ("inlet", "outlet") if side.declared(end) == MANY
                ):
                    given[stem + "s"] = max(
                        given.get(stem + "s") or 0, used.get(f"{name}.{stem}", 0)
                    )
            chosen[name] = given
        return chosen
