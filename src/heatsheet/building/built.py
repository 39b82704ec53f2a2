"""Builds the IDAES model of a definition."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from idaes.core import FlowsheetBlock, PhysicalParameterBlock
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import Component
from pyomo.dae import ContinuousSet
from pyomo.environ import ConcreteModel, Constraint, TransformationFactory, Var, units
from pyomo.network import Arc, Port
from scipy.cluster.hierarchy import DisjointSet

from heatsheet import fluids
from heatsheet.building.foreign import in_si
from heatsheet.building.reversal import join_ends
from heatsheet.building.rules import View, apply
from heatsheet.building.topology import Topology
from heatsheet.definition.definition import Definition
from heatsheet.definition.outline import STREAM_QUANTITIES, TURNING_QUANTITIES, Tie, absent
from heatsheet.definition.paths import label_text, select
from heatsheet.definition.placing import foreign_block, quiet
from heatsheet.engine import interrupts
from heatsheet.engine.plugin.refusals import blocks_of
from heatsheet.engine.polynomial import compact
from heatsheet.errors import InputError
from heatsheet.fluids.derived import DERIVED
from heatsheet.fluids.lean import LeanVar, Pool
from heatsheet.fluids.state import State
from heatsheet.quantities import pyomo_unit
from heatsheet.symbolic import Expression, Rule, Value, Variable
from heatsheet.unit import Quantity, Unit
from heatsheet.unit.declarations import HEAT_PORT_QUANTITIES
from heatsheet.unit.records import Records

C = TypeVar("C", bound=Component)


@dataclass(frozen=True)
class Member:
    """A quantity in the model. `at(time)` gives its variables by label; a lone one's is ""."""

    quantity: Quantity
    at: Callable[[float], dict[str, Variable]]


def _over_time(component: Var, time: ContinuousSet) -> Callable[[float], dict[str, Variable]]:
    if isinstance(component, LeanVar):
        return lambda t: {"" if i == t else label_text(i[1]): v for i, v in component.items()}
    timed = component.is_indexed() and next(iter(component.index_set().subsets())) is time

    def at(t: float) -> dict[str, Variable]:
        if timed and component.dim() == 1:
            return {"": component[t]}
        if timed:
            return {label_text(i[1:]): v for i, v in component.items() if i[0] == t}
        return {"" if i is None else label_text(i): v for i, v in component.items()}

    return at


def _pyomo_unit(unit: str) -> Expression | None:
    """A user's unit, if Pyomo spells it the same way."""
    try:
        return pyomo_unit(unit)
    except Exception:  # pint raises several unrelated kinds
        return None


class Built:
    """The Pyomo model, and the variables behind each path."""

    def __init__(
        self,
        definition: Definition,
        options: Mapping[str, Mapping[str, object]],
        times: Sequence[float] | None = None,
        arcs: bool = False,
    ) -> None:
        if not definition.units:
            raise InputError(
                "The flowsheet is empty. Add units with add, and join them with connect."
            )
        self.definition = definition = definition.copy()
        self.topology = Topology(definition, options)
        self.lean = not (times or arcs)  # only the engine will read it
        self._pool = Pool() if self.lean else None
        self.model = ConcreteModel()
        timing = {"time_set": list(times)} if times else {}
        self.fs = self.model.fs = FlowsheetBlock(dynamic=bool(times), time_units=units.s, **timing)
        self.time = self.fs.time
        self.start: float = self.time.first()
        self.blocks: dict[str, BlockData] = {}
        self.members: dict[str, Member] = {}
        self.arcs: dict[str, Arc] = {}
        self.rules: dict[str, Constraint] = {}  # the equations of the user's own
        self.outcomes: dict[str | None, Variable] = {}  # integrals by path; the time under None
        self.in_si: dict[int, Variable] = {}  # by the id of a variable in another unit
        self._packages: list[tuple[fluids.Fluid, PhysicalParameterBlock]] = []
        with quiet(), compact(self.lean):
            for name in definition.units:
                self._add_unit(name)
                interrupts.check()
            for base in definition.derived():
                self._derive(base)
            self._join_heat()
            if (ends := join_ends(self.fs, self.blocks, self.topology, self.stream)) is not None:
                self._attach("_ends", ends)
            for inlet, outlet in definition.streams.items() if arcs else ():
                self.arcs[inlet] = self._arc(outlet, inlet)
            if arcs or definition.heat_links:
                TransformationFactory("network.expand_arcs").apply_to(self.model)
            self._add_rules()
        self.records: dict[str, Records] = {
            name: block.instant(self.start).records
            for name, block in self.blocks.items()
            if definition.units[name].native
        }

    def _attach(self, name: str, component: C) -> C:
        while hasattr(self.fs, name):  # a user's name may be one that Pyomo or IDAES holds
            name += "_"
        self.fs.add_component(name, component)
        return component

    def _package(self, fluid: fluids.Fluid) -> PhysicalParameterBlock:
        for known, package in self._packages:
            if known.recipe == fluid.recipe and type(known) is type(fluid):
                return package
        package = self._attach(f"_fluid_{len(self._packages) + 1}", fluids.property_package(fluid))
        self._packages.append((fluid, package))
        return package

    def port(self, path: str) -> Port:
        unit, _, name = path.partition(".")
        return self.blocks[unit].component(name)

    def stream(self, path: str, t: float | None = None) -> State:
        """The state at a port, by default at the start."""
        (unit, _, name), t = path.partition("."), self.start if t is None else t
        if isinstance(block := self.blocks[unit], Unit):
            return block.component(f"{name}_state")[t]
        return block.component(name).flow_mass[t].parent_block()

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
            block = placed.block(
                property_packages=packages,
                linked_units=self.definition.linked_units(name),
                linked_currencies=self._linked_currencies(name),
                pool=self._pool,
                **options,
            )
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
            if not placed.native:
                blocks_of(block)  # refuses what is neither an equation nor an inequality
        except InputError as error:
            named = str(error).startswith(name)
            raise InputError(str(error) if named else f"{name}: {error}") from None
        for key in placed.quantities:
            variable = block.component(key)
            if variable is None and not placed.native:
                variable = block.find_component(f"control_volume.{key}")
            if variable is not None:
                variable = variable if placed.native else self._in_si(variable, block)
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

    def _linked_currencies(self, name: str) -> dict[str, str]:
        found = {}
        for tie in self.definition.links(name):
            path, quantity = self.definition.resolve(tie.target)
            if quantity.label == "money":
                found[tie.key] = self.topology.options[path.unit]["currency"]
        return found

    def _in_si(self, variable: Var, block: BlockData) -> Var:
        twin = in_si(variable, block)
        if twin is not variable:
            self.in_si |= {id(own): twin[key] for key, own in variable.items()}
        return twin

    def _add_stream_members(self, port: str, like: str | None = None) -> None:
        # Both ends of a stream are one state, and the outlet's variables stand for it.
        outlet = self.definition.streams.get(port, port)
        table = TURNING_QUANTITIES if self.definition.reverses(port) else STREAM_QUANTITIES
        held = self.stream(like or port).variables()
        for key, quantity in table.items():
            if key in held:

                def at(t: float, key: str = key) -> dict[str, Variable]:
                    return {i or "": v for i, v in self.stream(outlet, t).variables()[key].items()}

                self.members[f"{port}.{key}"] = Member(quantity, at)

    def _derive(self, base: str) -> None:
        """Build a port's quantity that exists only where it is named."""
        port, _, name = base.rpartition(".")
        if name in DERIVED and base not in self.members and port in self.topology.fluids:
            outlet = self.definition.streams.get(port, port)
            for t in self.time:
                self.stream(outlet, t).derive(name)
            for end in (outlet, self.topology.downstream[outlet]):
                self._add_stream_members(end, outlet)

    def _arc(self, source: str, destination: str) -> Arc:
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

    def variables(self, text: str, t: float) -> dict[str, Variable]:
        path, _ = self.definition.resolve(text)
        self._derive(path.base)
        if path.base not in self.members:
            raise absent(self.definition.units, path, text)
        return select(self.members[path.base].at(t), path, text)

    def outcome(self, path: str | None, unit: Value = 1) -> Variable:
        """A stand-in for the time or an integral, which a run fills in once it is over."""
        if path not in self.outcomes:
            self.outcomes[path] = self._attach(
                "_outcome", Var(initialize=1.0, units=unit * units.s)
            )
            self.outcomes[path].fix()
        return self.outcomes[path]

    def _add_rules(self) -> None:
        definition, time = self.definition, self.time
        for name, quantity in definition.defined.items():
            variable = self._attach(
                name, Var(time, initialize=1.0, units=_pyomo_unit(quantity.unit))
            )
            self.members[name] = Member(quantity, _over_time(variable, time))
        for name, rule in definition.formulas.items():

            def defines(_: BlockData, t: float, name: str = name, rule: Rule = rule) -> object:
                return self.members[name].at(t)[""] == apply(
                    name, rule, View(self, t), equation=False
                )

            self.rules[name] = self._attach(f"{name}_equation", Constraint(time, rule=defines))
        for name, rule in definition.constraints.items():

            def holds(_: BlockData, t: float, name: str = name, rule: Rule = rule) -> object:
                return apply(name, rule, View(self, t), equation=True)

            self.rules[name] = self._attach(name, Constraint(time, rule=holds))
        for name in definition.units:
            for link in definition.links(name):

                def tied(_: BlockData, t: float, link: Tie = link) -> object:
                    own, other = (View(self, t)[path] for path in (link.own, link.target))
                    if isinstance(other, dict):
                        raise InputError(f"{link.target} has several values. Pick one.")
                    # What holds a list of links holds plain SI numbers.
                    return own == (other / units.get_units(other) if link.listed else other)

                self._attach(f"{name}_link", Constraint(time, rule=tied))
