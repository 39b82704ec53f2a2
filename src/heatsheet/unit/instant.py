"""A unit at one instant: the view through which it states its equations."""

from collections.abc import Iterable, Sequence
from functools import partial
from types import SimpleNamespace
from typing import Any

from idaes.core import UnitModelBlockData
from pyomo.dae import DerivativeVar
from pyomo.environ import Set, Var, units

from heatsheet.correlations.smooth import magnitude
from heatsheet.errors import InputError
from heatsheet.fluids import Fluid
from heatsheet.fluids.lean import Bounds, LeanVar
from heatsheet.fluids.liquid import Liquid
from heatsheet.fluids.phase import Fractions
from heatsheet.fluids.point import Point
from heatsheet.quantities import pyomo_unit
from heatsheet.symbolic import Condition, Value, Variable, as_variable, is_variable
from heatsheet.unit.checks import Checks
from heatsheet.unit.declarations import labels
from heatsheet.unit.records import Inventory, Records, Store
from heatsheet.unit.switching import switch

GRAVITY = 9.80665 * units.m / units.s**2
STEFAN_BOLTZMANN = 5.670374419e-8 * units.W / units.m**2 / units.K**4
TRICKLE = 1e-10 * units.kg / units.s


def flowing(stream: Point) -> Value:
    """A stream's mass flow, never quite zero, so that a still stream keeps a temperature."""
    return magnitude(stream.flow_mass, TRICKLE)


class Instant(Checks):
    """Quantities, options and ports are its attributes; the methods record equations.

    A quantity or a heat port that runs over an option is a list. A name may be used many times.
    """

    def __init__(self, unit: UnitModelBlockData, time: float) -> None:
        self._unit, self._time = unit, time
        self._uses: dict[str, int] = {}
        self.records = Records()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # a copy asks for these before it has any attribute
            raise AttributeError(name)
        unit, time = self._unit, self._time
        if name in unit.chosen:
            return unit.chosen[name]
        if name in unit.quantities:
            found = self._across(unit.component(name), unit.quantities[name].over)
        elif name in unit.heat_ports:
            port, over = unit.component(name), unit.heat_ports[name].over
            pair = self._across(port.temperature, over), self._across(port.heat_flow, over)
            ends = zip(*pair, strict=True) if over else [pair]
            nodes = [SimpleNamespace(temperature=t, heat_flow=q) for t, q in ends]
            found = nodes if over else nodes[0]
        elif (state := unit.component(f"{name}_state")) is not None:
            found = state[time].point
        elif name == "switch":  # not a method, so that a unit may have a quantity of this name
            found = partial(switch, self)
        else:
            raise AttributeError(f"{unit.local_name} has no quantity, option or port {name!r}")
        setattr(self, name, found)
        return found

    def _across(self, variable: Var, over: str | tuple[str, ...] | None) -> Any:
        if over is None:
            return variable[self._time]
        return [variable[self._time, label] for label in labels(over, self._unit.chosen)]

    def ports(self, end: str, least: int = 0) -> list[Point]:
        """The streams of a side with many ports: `m.ports("inlet")`."""
        if self._unit.chosen[end + "s"] < least:
            raise InputError(f"it needs an {end}, but none is connected.")
        return [getattr(self, f"{end}_{k + 1}") for k in range(self._unit.chosen[end + "s"])]

    def linked_unit(self, key: str) -> str | None:
        """The SI unit of what a link, or a path in a list of links, names."""
        return (self._unit.config.linked_units or {}).get(key)

    def linked_currency(self, key: str) -> str | None:
        """Its currency, if it is another unit's price."""
        return (self._unit.config.linked_currencies or {}).get(key)

    def equation(self, name: str, relation: Condition) -> None:
        """State an equation. One written `variable == expression` can be eliminated."""
        self.records.rows.setdefault(name, []).append(relation)

    def define(self, variable: Variable, expression: Value) -> None:
        """State that a variable equals an expression."""
        self.equation(variable.parent_component().local_name.lstrip("_"), variable == expression)

    def default(self, variable: Variable, expression: Value) -> None:
        """Like `define`, but it gives way when the user sets or frees the variable."""
        name = variable.parent_component().local_name + "_default"
        self.records.defaults[name, len(self.records.rows.get(name, ()))] = [variable]
        self.equation(name, variable == expression)

    def redundant(
        self, name: str, value: Value, goal: Value, parts: Sequence[Variable], message: str
    ) -> None:
        """State that value == goal. If the user sets all of `parts`, it is only checked."""
        self.records.defaults[name, len(self.records.rows.get(name, ()))] = parts
        self.equation(name, value - goal == 0)
        self.limit("error", value, goal, goal, "", message)

    def spare(self, name: str, relation: Condition, last: bool = False) -> None:
        """An equation that is used only if something in it would otherwise be undetermined.

        One marked `last` is tried after all the others.
        """
        self.records.spare[name] = last
        self.equation(name, relation)

    def variable(
        self,
        name: str,
        unit: str,
        typical: float = 1.0,
        bounds: Bounds = None,
    ) -> Variable:
        """A variable of the unit's own, which the user does not see."""
        block, private = self._unit, f"_{name}"
        if (family := block.component(private)) is None:
            family = self._add_family(private, unit, typical, bounds)
        count = self._uses[name] = self._uses.get(name, 0) + 1
        if not block.lean_pool and count > len(numbers := block.component(f"{private}_index")):
            numbers.add(count)
        variable = family[self._time, count]
        self.records.sizes.append((variable, typical))
        if unit == "Pa":
            self.records.pressures.append(variable)
        return variable

    def _add_family(self, name: str, unit: str, start: float, bounds: Bounds) -> Var:
        block = self._unit
        if name in vars(block) or hasattr(type(block), name):
            raise InputError(
                f"the name {name[1:]!r} is taken by the method {name}. Choose another."
            )
        if block.lean_pool:
            block.stand_ins[name] = LeanVar(
                block.lean_pool, block.local_name, name, unit, start, bounds
            )
        else:
            block.add_component(f"{name}_index", numbers := Set(dimen=1))
            options = {"initialize": start, "bounds": bounds, "units": pyomo_unit(unit)}
            block.add_component(name, Var(block.flowsheet().time, numbers, dense=False, **options))
        return block.component(name)

    def let(self, name: str, expression: Value, unit: str = "", typical: float = 1.0) -> Value:
        """Name an expression that is used several times. The engine puts it back in."""
        if not hasattr(expression, "is_potentially_variable") or is_variable(expression):
            return expression
        variable = self.variable(name, unit, typical)
        self.records.inline.append(variable)
        self.equation(name, variable == expression)
        return variable

    def total(self, name: str, terms: Iterable[Value], unit: str, typical: float = 1.0) -> Value:
        """A sum over many cells that other equations use, in steps that keep the system sparse."""
        items = list(terms)
        running: Value = 0
        for start in range(0, len(items), 4):
            previous, running = running, self.variable(name, unit, typical)
            self.equation(name, running == previous + sum(items[start : start + 4]))
        return running

    def point(
        self,
        name: str,
        like: Point,
        *,
        temperature: Value | None = None,
        enth_mass: Value | None = None,
        pressure: Value | None = None,
        mass_frac: Fractions | None = None,
        fluid: Fluid | None = None,
        checked: bool = True,
    ) -> Point:
        """A state inside the unit. What is left out is a new variable, or as in `like`.

        One more equation must set its temperature or enthalpy, if neither is given.
        """
        fluid = fluid or like.fluid
        thermal: list[Value] = []
        for key, given, unit, typical, bounds in (
            ("temperature", temperature, "K", 300.0, (1.0, None)),
            ("enth_mass", enth_mass, "J/kg", 1e5, None),
        ):
            if given is None:
                thermal.append(self.variable(f"{name}_{key}", unit, typical, bounds))
            else:
                thermal.append(self.let(f"{name}_{key}", given, unit, typical))
        point = Point(
            fluid,
            thermal[0],
            like.pressure if pressure is None else pressure,
            thermal[1],
            like.mass_frac if mass_frac is None else mass_frac,
            self.variable(f"{name}_quality", "") if fluid.changes_phase else None,
        )
        for key, relation in point.equations().items():
            self.equation(f"{name}_{key}", relation)
        self.records.points.append((point, like))
        if checked:
            self.check_range(point)
        return point

    def carry(self, inlet: Point, outlet: Point, pressure_drop: Value | None = None) -> None:
        """The same mass and species leave as enter, and the pressure falls by `pressure_drop`."""
        self.equation("mass", outlet.flow_mass == inlet.flow_mass)
        self.same_composition(inlet, outlet)
        left = inlet.pressure if pressure_drop is None else inlet.pressure - pressure_drop
        self.equation("pressure", outlet.pressure == left)

    def receive(self, inlet: Point, pressure: Value) -> None:
        """A stream empties into a space at this pressure. If it has more, it is throttled."""
        self.spare("arrival", inlet.pressure == pressure)
        message = "a stream arrives at {value}, too low to enter at {low}; it would run backwards"
        self.limit("error", inlet.pressure, pressure, None, "Pa", message)

    def same_composition(self, source: Point, outlet: Point) -> None:
        # An outlet's fractions already add up to one, which settles the largest.
        for key in independent_species(outlet.fluid):
            self.equation("species", outlet.mass_frac[key] == source.mass_frac[key])

    def discharge(
        self, outlet: Point, flow: Value, enthalpy: Value, pressure: Value, fractions: Fractions
    ) -> None:
        """State all that leaves by an outlet, as when phases part."""
        self.equation("mass", outlet.flow_mass == flow)
        self.equation("energy", outlet.enth_mass == enthalpy)
        self.equation("pressure", outlet.pressure == pressure)
        for key in independent_species(outlet.fluid):
            self.equation("species", outlet.mass_frac[key] == fractions.get(key, 0.0))

    def balance(
        self,
        inlet: Point,
        outlet: Point,
        heat: Value | None = None,
        pressure_drop: Value | None = None,
    ) -> None:
        """`carry`, and the stream takes up `heat`."""
        self.carry(inlet, outlet, pressure_drop)
        if heat is None:
            self.equation("energy", outlet.enth_mass == inlet.enth_mass)
        else:
            self.equation("energy", outlet.enth_mass == inlet.enth_mass + heat / flowing(inlet))

    def store(
        self,
        state: Value,
        capacity: Value,
        inflow: Value,
        *,
        kind: str | None = "energy",
        varying: bool = False,
        known_by: Sequence[Variable] = (),
        start: float | None = None,
        moved: Value = 0,
    ) -> Value:
        """State that capacity * d(state)/dt = inflow. At steady state the inflow is zero.

        `kind` is "energy", "mass" or None, for the balances; `varying` says that the capacity
        changes with time. A starting value may be given for any of `known_by` in place of the
        state; `start` is the one to use if none is given. `moved` comes from the unit's other
        stores, and is zero when all are at rest. Returns the rate of accumulation.
        """
        state = as_variable(state)
        block, component = self._unit, state.parent_component()
        name = component.local_name.lstrip("_")
        unit = {"energy": "W", "mass": "kg/s"}.get(kind or "", "")
        accumulation = self.variable(f"{name}_accumulation", unit, {"W": 100.0}.get(unit, 1e-3))
        plain = units.get_units(inflow) if kind is None else 1
        self.equation(f"{name}_inflow", accumulation == inflow / plain)
        if block.config.dynamic:
            if block.component(f"{name}_rate") is None:
                per_time = component.get_units() / units.s
                rate = DerivativeVar(
                    component, wrt=block.flowsheet().time, units=per_time, initialize=0
                )
                block.add_component(f"{name}_rate", rate)
            change = block.component(f"{name}_rate")[state.index()]
            self.equation(f"{name}_storage", change == (accumulation * plain + moved) / capacity)
        else:
            accumulation.fix(0)
        store = Store(state, capacity / plain, accumulation, known_by, start, moved)
        self.records.stores.append(store)
        if kind:
            self.inventory(kind, accumulation, None if varying else capacity * state)
        return accumulation * plain

    def store_fluid(
        self,
        point: Point,
        mass: Value,
        inflow: Value,
        moved: Value = 0,
        heat_capacity: Value | None = None,
    ) -> None:
        """The fluid at a point stores heat. Its mass may vary, but does not alter the flows."""
        if point.fluid.changes_phase or isinstance(point.fluid, Liquid):
            known_by = [point.temperature]
            self.store(point.enth_mass, mass, inflow, varying=True, known_by=known_by, moved=moved)
        else:
            capacity = mass * (point.heat_capacity if heat_capacity is None else heat_capacity)
            self.store(point.temperature, capacity, inflow, varying=True, moved=moved)

    def inventory(self, kind: str, rate: Value, content: Value | None = None) -> None:
        """Enter stored "energy" or "mass" in the balances, where `store` does not."""
        self.records.inventories.append(Inventory(kind, rate, content))

    def supply(self, label: str, flow: Value, kind: str = "energy") -> None:
        """Enter energy, or "mass", that arrives other than by a port. A loss is negative."""
        self.records.supplies.append((kind, label, flow))

    def guess(self, variable: Value, expression: Value) -> None:
        """A starting value, from quantities, ports and earlier guesses; not from a `let`."""
        self.records.guesses.append((as_variable(variable), expression))

    def roots(self, variable: Variable, *starts: Value) -> None:
        """There may be a solution near each of these values. The plant would run at the first."""
        self.records.rivals.append((variable, starts))

    def plot_heat(self, duty: Value, hot: Value, cold: Value) -> None:
        """Add a point to the unit's diagram of both temperatures against the heat passed."""
        self.records.curves.append((duty, hot, cold))


def independent_species(fluid: Fluid) -> list[str]:
    """A mixture's species but for the largest, which follows from the others."""
    largest = max(fluid.species, key=fluid.composition.__getitem__, default=None)
    return [key for key in fluid.species if key != largest]
