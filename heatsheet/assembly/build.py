"""Builds the IDAES model of a definition."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from idaes.core import FlowsheetBlock
from pyomo.core.expr import EqualityExpression
from pyomo.environ import ConcreteModel, Constraint, TransformationFactory, Var, units
from pyomo.network import Arc
from scipy.cluster.hierarchy import DisjointSet

from heatsheet import fluids
from heatsheet.assembly.definition import Definition
from heatsheet.assembly.kinds import STREAM_QUANTITIES, foreign_block, quiet
from heatsheet.assembly.paths import Path, label_text
from heatsheet.assembly.topology import Topology
from heatsheet.errors import HeatsheetError, InputError, _unknown
from heatsheet.quantities import pyomo_unit
from heatsheet.unit import Quantity
from heatsheet.unit.declarations import HEAT_PORT_QUANTITIES


@dataclass(frozen=True)
class Member:
    """A quantity in the model. `at(time)` gives its variables by label; a lone one's is ""."""

    quantity: Quantity
    at: Callable[[float], dict[str, Any]]


def _over_time(component: Any, time: Any) -> Callable[[float], dict[str, Any]]:
    timed = component.is_indexed() and next(iter(component.index_set().subsets())) is time

    def at(t: float) -> dict[str, Any]:
        if timed and component.dim() == 1:
            return {"": component[t]}
        if timed:
            return {label_text(i[1:]): v for i, v in component.items() if i[0] == t}
        return {"" if i is None else label_text(i): v for i, v in component.items()}

    return at


def _pyomo_unit(unit: str) -> Any:
    """A user's unit, if Pyomo spells it the same way."""
    try:
        return pyomo_unit(unit)
    except Exception:  # pint raises several unrelated kinds
        return None


class Builder:
    """The Pyomo model, and the variables behind each path."""

    def __init__(
        self, definition: Definition, topology: Topology, times: Sequence[float] | None, arcs: bool
    ) -> None:
        self.definition, self.topology = definition, topology
        self.model = ConcreteModel()
        timing = {"time_set": list(times)} if times else {}
        self.fs = self.model.fs = FlowsheetBlock(dynamic=bool(times), time_units=units.s, **timing)
        self.time = self.fs.time
        self.blocks: dict[str, Any] = {}
        self.members: dict[str, Member] = {}
        self.arcs: dict[str, Any] = {}
        self.rules: dict[str, Any] = {}  # the equations of the user's own
        self.outcomes: dict[str | None, Any] = {}  # integrals by path; the time under None
        self._packages: list[tuple[fluids.Fluid, Any]] = []
        with quiet():
            for name in definition.units:
                self._add_unit(name)
            self._join_heat()
            for inlet, outlet in definition.streams.items() if arcs else ():
                self.arcs[inlet] = self._arc(outlet, inlet)
            if arcs or definition.heat_links:
                TransformationFactory("network.expand_arcs").apply_to(self.model)
            self._add_rules()

    def _attach(self, name: str, component: Any) -> Any:
        while hasattr(self.fs, name):  # a user's name may be one that Pyomo or IDAES holds
            name += "_"
        self.fs.add_component(name, component)
        return component

    def _package(self, fluid: fluids.Fluid) -> Any:
        for known, package in self._packages:
            if known.recipe == fluid.recipe:
                return package
        package = self._attach(f"_fluid_{len(self._packages) + 1}", fluids.property_package(fluid))
        self._packages.append((fluid, package))
        return package

    def port(self, path: str) -> Any:
        unit, _, name = path.partition(".")
        return self.blocks[unit].component(name)

    def state(self, path: str, t: float) -> Any:
        return self.port(path).flow_mass[t].parent_block()

    def _add_unit(self, name: str) -> None:
        placed, options = self.definition.units[name], self.topology.options[name]
        ports = {
            port: side
            for side in placed.sides
            for end in ("inlet", "outlet")
            for port in side.ports(end, options)
        }
        packages = {port: self._package(self.topology.fluids[f"{name}.{port}"]) for port in ports}
        if placed.native:
            linked = self.definition.linked_units(name)
            block = placed.block(property_packages=packages, linked_units=linked, **options)
        else:
            given = {key: value for key, value in options.items() if key != "dynamic"}
            stores = bool(options.get("dynamic") or options.get("has_holdup"))
            if stores:
                given["has_holdup"] = True
            elif self.fs.config.dynamic:
                given["dynamic"] = False
            block = foreign_block(
                placed.block, given, {s.name: packages[p] for p, s in ports.items()}
            )
        try:
            self.blocks[name] = self._attach(name, block)
        except InputError as error:
            named = str(error).startswith(name)
            raise InputError(str(error) if named else f"{name}: {error}") from None
        for key in placed.quantities:
            variable = block.component(key)
            if variable is None and not placed.native:
                variable = block.find_component(f"control_volume.{key}")
            if variable is not None:
                quantity = self.definition.resolve(f"{name}.{key}")[1]
                if quantity.label == "money":
                    quantity = replace(quantity, label=options["currency"])
                self.members[f"{name}.{key}"] = Member(quantity, _over_time(variable, self.time))
        for port in placed.heat_ports:
            for key, quantity in HEAT_PORT_QUANTITIES.items() if block.component(port) else ():
                at = _over_time(block.component(port).vars[key], self.time)
                self.members[f"{name}.{port}.{key}"] = Member(quantity, at)
        for port in ports:
            self._add_stream_members(f"{name}.{port}")

    def _add_stream_members(self, port: str) -> None:
        # Both ends of a stream are one state, and the outlet's variables stand for it.
        outlet = self.definition.streams.get(port, port)
        for key, quantity in STREAM_QUANTITIES.items():
            if self.state(port, self.time.first()).component(key) is not None:

                def at(t: float, key: str = key) -> dict[str, Any]:
                    return {i or "": v for i, v in self.state(outlet, t).component(key).items()}

                self.members[f"{port}.{key}"] = Member(quantity, at)

    def _arc(self, source: str, destination: str) -> Any:
        arc = Arc(source=self.port(source), destination=self.port(destination))
        return self._attach(f"{source}_to_{destination}".replace(".", "_"), arc)

    def _join_heat(self) -> None:
        nodes = DisjointSet(port for link in self.definition.heat_links for port in link)
        for link in self.definition.heat_links:
            for port in link:
                if self.port(port) is None:
                    unit, _, name = port.partition(".")
                    option = self.definition.units[unit].heat_ports[name].when
                    raise InputError(f"{port} exists only with the option {option}.")
            sizes = [list(self.port(port).temperature) for port in link]
            if sizes[0] != sizes[1]:
                counts = " and ".join(str(len(size) // len(self.time)) for size in sizes)
                raise InputError(
                    f"{link[0]} and {link[1]} cannot be joined: they have {counts} cells."
                )
            if nodes.merge(*link):
                self._arc(*link)

    def variables(self, text: str, t: float) -> dict[str, Any]:
        path, _ = self.definition.resolve(text)
        if path.base not in self.members:
            raise absent(self.definition, path, text)
        return select(self.members[path.base].at(t), path, text)

    def outcome(self, path: str | None, unit: Any = 1) -> Any:
        """A stand-in for the time or an integral, which a run fills in once it is over."""
        if path not in self.outcomes:
            self.outcomes[path] = self._attach(
                "_outcome", Var(initialize=1.0, units=unit * units.s)
            )
            self.outcomes[path].fix()
        return self.outcomes[path]

    def _add_rules(self) -> None:
        definition, time = self.definition, self.time
        for name, (_, quantity) in definition.defined.items():
            variable = self._attach(
                name, Var(time, initialize=1.0, units=_pyomo_unit(quantity.unit))
            )
            self.members[name] = Member(quantity, _over_time(variable, time))
        for name, (rule, _) in definition.defined.items():

            def defines(_: Any, t: float, name: str = name, rule: Any = rule) -> Any:
                return self.members[name].at(t)[""] == self._apply(name, rule, t, equation=False)

            if rule is not None:
                self.rules[name] = self._attach(f"{name}_equation", Constraint(time, rule=defines))
        for name, rule in definition.constraints.items():

            def holds(_: Any, t: float, name: str = name, rule: Any = rule) -> Any:
                return self._apply(name, rule, t, equation=True)

            self.rules[name] = self._attach(name, Constraint(time, rule=holds))
        for name in definition.units:
            for link in definition.links(name):

                def tied(_: Any, t: float, link: Any = link) -> Any:
                    own, other = (_View(self, t)[path] for path in (link.own, link.target))
                    if isinstance(other, dict):
                        raise InputError(f"{link.target} has several values. Pick one.")
                    # What holds a list of links holds plain SI numbers.
                    return own == (other / units.get_units(other) if link.listed else other)

                self._attach(f"{name}_link", Constraint(time, rule=tied))

    def _apply(self, name: str, rule: Callable[..., Any], t: float, equation: bool) -> Any:
        try:
            outcome = rule(_View(self, t))
        except HeatsheetError as error:
            raise InputError(f"{name}: {error}") from None
        except Exception as error:
            raise InputError(
                f"{name}: its rule failed with {type(error).__name__}: "
                f"{str(error).partition(chr(10))[0]} "
                "(Use the functions of pyomo.environ, such as exp and log, and no if.)"
            ) from error
        if equation != isinstance(outcome, EqualityExpression):
            wanted = "an equation, a == b; limits go in optimize" if equation else "an expression"
            raise InputError(f"{name}: its rule must return {wanted}.")
        numeric = isinstance(outcome, int | float) or hasattr(outcome, "is_numeric_type")
        if not equation and not (numeric and getattr(outcome, "is_numeric_type", lambda: True)()):
            raise InputError(f"{name}: its rule must return an expression, not {outcome!r}.")
        return outcome


def select(by_label: dict[str, Any], path: Path, text: str) -> dict[str, Any]:
    """The items that a path's label picks."""
    if not path.label:
        return by_label
    if "" in by_label:
        raise InputError(f"{text}: this quantity has one value, and takes no index.")
    if path.label not in by_label:
        raise _unknown("index", path.label, by_label, text)
    return {"": by_label[path.label]}


def absent(definition: Definition, path: Path, text: str) -> InputError:
    """Why a quantity that the unit's class declares is not in this model."""
    declared = definition.units[path.unit].quantities.get(path.base.partition(".")[2])
    if declared is not None:
        return InputError(f"{text} exists only with the option {declared.when}.")
    return InputError(f"{text} does not exist for this fluid, or there is no such port.")


class _View:
    """What a rule is given. `m["hx.area"]` and `m.hx.area` are the same Pyomo variable."""

    def __init__(self, builder: Builder, t: float, prefix: str = "") -> None:
        self._builder, self._t, self._prefix = builder, t, prefix

    def __getitem__(self, path: str) -> Any:
        found = self._builder.variables(self._prefix + path, self._t)
        return found.get("", {int(k) if k.isdigit() else k: v for k, v in found.items()})

    __call__ = __getitem__

    def integral(self, path: str) -> Any:
        """The integral of a quantity since the start of a run."""
        return self._builder.outcome(self._prefix + path, units.get_units(self[path]))

    def __iter__(self) -> Iterator[Any]:
        raise InputError(f"{self._prefix.rstrip('.')} is not a quantity.")

    def __getattr__(self, name: str) -> Any:
        path, definition = self._prefix + name, self._builder.definition
        if name.startswith("_"):
            raise AttributeError(name)
        if path == "time" and path not in definition.units and path not in definition.defined:
            return self._builder.outcome(None)
        unit = definition.units.get(path.partition(".")[0])
        inner = unit and (name not in unit.quantities and name not in unit.shortcuts)
        if path in definition.units or (path.count(".") == 1 and inner and self._is_port(path)):
            return _View(self._builder, self._t, path + ".")
        return self[name]

    def _is_port(self, path: str) -> bool:
        members = self._builder.members
        return any(f"{path}{suffix}.temperature" in members for suffix in ("", "_1"))
