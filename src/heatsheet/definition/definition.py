"""What the user has declared: units, connections and specifications. It holds no results."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from heatsheet.definition import paths
from heatsheet.definition.outline import (
    STREAM_QUANTITIES,
    TURNING_QUANTITIES,
    Outline,
    Tie,
    resolve,
)
from heatsheet.definition.paths import Path
from heatsheet.definition.placing import Placed, place
from heatsheet.errors import InputError, _unknown
from heatsheet.fluids.derived import DERIVED
from heatsheet.quantities import coherent, is_standard_volume
from heatsheet.symbolic import Rule
from heatsheet.unit import MANY, Link, Quantity
from heatsheet.unit.declarations import Plan, read_si
from heatsheet.unit.ports import POSITION

MOST_UNITS = 10_000
_MUTABLE = (dict, list, set)
_STANDARD_FLOW = STREAM_QUANTITIES["flow_vol_standard"]


@dataclass(frozen=True)
class Given:
    """A value as the user wrote it, under the path as they wrote it."""

    path: str
    value: object


class Origin(NamedTuple):
    """The ready plant that a flowsheet was made from, and the rules that came with it."""

    plant: str
    case: str
    rules: Mapping[str, Rule]


def read_value(given: object, quantity: Quantity, path: str) -> float:
    """One value in SI, checked against the quantity's bounds."""
    value = read_si(given, quantity, path)
    if is_standard_volume(given) and quantity.description != _STANDARD_FLOW.description:
        raise InputError(
            f"{path}: {given} is a flow at a standard state. Give it for a stream's "
            "flow_vol_standard."
        )
    return value


def is_series(value: object) -> bool:
    numbers: Any = getattr(value, "magnitude", value)
    return isinstance(value, list | tuple | range) or np.ndim(numbers) > 0


@dataclass
class Definition:
    units: dict[str, Placed] = field(default_factory=dict)
    streams: dict[str, str] = field(default_factory=dict)  # each inlet, with the outlet feeding it
    heat_links: list[tuple[str, str]] = field(default_factory=list)
    specs: dict[Path, Given] = field(default_factory=dict)
    freed: set[Path] = field(default_factory=set)
    defined: dict[str, Quantity] = field(default_factory=dict)  # the user's own, parameters too
    formulas: dict[str, Rule] = field(default_factory=dict)
    constraints: dict[str, Rule] = field(default_factory=dict)
    origin: Origin | None = None
    unset: frozenset[Path] = frozenset()  # of those freed, the ones that had been set
    real_water: bool = False  # whether every "water" is the real fluid
    reversible: bool = False  # whether its units reverse, where they can and are not told otherwise
    boiling: bool = False  # whether no network is taken to stay liquid
    studied: frozenset[str] = frozenset()  # the derived quantities of ports that a study names

    def copy(self) -> "Definition":
        twin = object.__new__(Definition)
        for name, part in vars(self).items():
            setattr(twin, name, part.copy() if isinstance(part, _MUTABLE) else part)
        return twin

    def changed(self, values: Mapping[str, object]) -> "Definition":
        """A copy with these values set, so that a bad one leaves this definition as it is."""
        if not isinstance(values, Mapping):
            raise InputError(f"set takes {{path: value}}, not {values!r}.")
        twin = self.copy()
        for path, value in values.items():
            twin.set(path, value)
        return twin

    def outline(self) -> Outline:
        return Outline(
            {name: placed.declared() for name, placed in self.units.items()},
            dict(self.streams),
            list(self.heat_links),
            {name: ties for name in self.units if (ties := self.links(name))},
            dict(self.defined),
            list(self.rules()),
            {
                name: placed.options["position"].read(at, name)
                for name, placed in self.units.items()
                if (at := placed.given.get("position")) is not None
                and placed.options.get("position") is POSITION
            },
        )

    def rules(self) -> dict[str, Rule]:
        """The user's functions, by name."""
        return self.formulas | self.constraints

    def derived(self) -> list[str]:
        """Those of the ports' quantities that are built on demand, and are set or asked for."""
        named = {path.base for path in self.specs} | self.studied
        return sorted(base for base in named if base.rpartition(".")[2] in DERIVED)

    def define(self, name: str, rule: Rule, unit: str) -> None:
        quantity = Quantity(coherent(unit, name), "Defined by the user")
        self._restate(name, rule)
        self.defined[name], self.formulas[name] = quantity, rule

    def constrain(self, name: str, rule: Rule) -> None:
        self._restate(name, rule)
        self.constraints[name] = rule

    def parameter(self, name: str, value: object, unit: str) -> None:
        self.claim(name)
        self.defined[name] = Quantity(coherent(unit, name), "A parameter")
        try:
            self.set(name, value)
        except InputError:
            del self.defined[name]
            raise

    def _restate(self, name: str, rule: object) -> None:
        """A rule may be stated again, to correct it."""
        if not callable(rule):
            raise InputError(
                f"{name}: the rule must be a function, such as lambda m: m['hx.duty']."
            )
        for table in (self.defined, self.formulas, self.constraints):
            if isinstance(name, str) and name in table:
                del table[name]
        self.claim(name)

    def claim(self, name: object) -> None:
        """Check a new name."""
        if not (isinstance(name, str) and re.fullmatch(r"[^\W\d_][\w-]{0,63}", name)):
            raise InputError(
                f"{name!r} cannot be a name: start with a letter, then use up to 63 letters, "
                "digits, _ or -."
            )
        if name in self.units or name in self.defined or name in self.constraints:
            raise InputError(f"The name {name!r} is already in use.")

    def add(self, name: str, kind: object, settings: Mapping[str, object]) -> None:
        self.claim(name)
        if len(self.units) >= MOST_UNITS:
            raise InputError(f"A flowsheet can hold at most {MOST_UNITS:,} units.")
        self.units[name] = placed = place(name, kind, settings, self.reversible)
        others, self.specs = self.specs, {}  # or each setting would search those of every unit
        try:
            for key, value in settings.items():
                if key not in placed.given and value is not None:
                    self.set(f"{name}.{key}", value)
            others |= self.specs
        except InputError:
            del self.units[name]
            raise
        finally:
            self.specs = others

    def placed(self, name: str, where: str) -> Placed:
        if name not in self.units:
            raise _unknown("unit", name, [*self.units, *self.defined], where)
        return self.units[name]

    def resolve(self, text: str, unit: object = None) -> tuple[Path, Quantity]:
        """The full path and its record. A flow in a `unit` such as SCFH is the standard flow."""
        path, quantity = resolve(self.units, self.defined, text, unit)
        if "{" in quantity.unit:
            name, _, key = path.base.partition(".")
            quantity = self.units[name].data.quantity(key, self.linked_units(name))
        elif quantity is STREAM_QUANTITIES.get(key := path.base.rpartition(".")[2]):
            quantity = TURNING_QUANTITIES[key] if self.reverses(path.unit) else quantity
        return path, quantity

    def reverses(self, path: str) -> bool:
        return bool(self.units[path.partition(".")[0]].given.get("reversible"))

    def links(self, name: str) -> list[Tie]:
        placed, ties = self.units[name], []
        for key, option in placed.options.items():
            if not isinstance(option, Link | Plan) or (given := placed.given.get(key)) is None:
                continue
            if isinstance(option, Plan):
                found = list(option.links(option.read(given, f"{name}.{key}")))
            elif placed.quantities[option.quantity].over is not None:
                targets = option.read(given, f"{name}.{key}")
                found = [(option.quantity, t, t, option.drives) for t in targets]
            else:
                found = [(option.quantity, "", given, option.drives)]
            for quantity, label, target, drives in found:
                if paths.split(target).unit == name:
                    raise InputError(f"{name}.{key} must name a quantity of another unit.")
                own = str(Path(f"{name}.{quantity}", label))
                ties.append(Tie(target if label else key, own, target, bool(label), drives))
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
            self.units[name] = place(
                name, placed.block, {**placed.given, rest: value}, self.reversible
            )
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
        if any(p.base == path.base for p in self.specs):
            self.unset |= {path}
        self._drop(path, self._upstream)
        if path.base.rpartition(".")[2] not in DERIVED:  # these leave the model, with their ranges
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

    def mentioned(self) -> dict[str, dict[str, Any]]:
        """What is set, freed, driven or joined of each unit, from which options are inferred."""
        mentioned: dict[str, dict[str, Any]] = {name: {} for name in self.units}
        ties = (tie for name in self.units for tie in self.links(name) if tie.drives)
        driven = [resolve(self.units, self.defined, tie.target)[0] for tie in ties]
        for path in [*driven, *self.freed, *self.specs]:
            if path.unit in mentioned:
                spec = self.specs.get(path)
                mentioned[path.unit][str(path).partition(".")[2]] = spec and spec.value
        ends = [*self.streams, *self.streams.values()]
        optional = [
            p for p in ends if any(s.optional for s in self.units[p.partition(".")[0]].sides)
        ]
        for port in [*optional, *(port for link in self.heat_links for port in link)]:
            mentioned[port.partition(".")[0]].setdefault(port.partition(".")[2], None)
        return mentioned

    def inferred(self, name: str, mentioned: Mapping[str, Any]) -> dict[str, Any]:
        placed = self.units[name]
        return {
            key: option.infer(mentioned)
            for key, option in placed.options.items()
            if option.infer is not None and placed.given.get(key) is None
        }

    def options(self) -> dict[str, dict[str, Any]]:
        """Each unit's options: those given, those inferred, and its number of ports."""
        mentioned, used = self.mentioned(), dict[str, int]()
        for port in (*self.streams, *self.streams.values()):
            if match := re.fullmatch(r"(.+)_(\d+)", port):
                used[match[1]] = max(used.get(match[1], 0), int(match[2]))
        chosen = {}
        for name, placed in self.units.items():
            given = {**placed.given, **self.inferred(name, mentioned[name])}
            for side in placed.sides:
                for stem in (
                    side.stem(end) for end in ("inlet", "outlet") if side.declared(end) == MANY
                ):
                    given[stem + "s"] = max(
                        given.get(stem + "s") or 0, used.get(f"{name}.{stem}", 0)
                    )
            chosen[name] = given
        return chosen
