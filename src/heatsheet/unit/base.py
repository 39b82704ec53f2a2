"""The base class of every unit."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, ClassVar, cast

from idaes.core import UnitModelBlockData
from idaes.core.base.process_block import ProcessBlock
from idaes.core.initialization import BlockTriangularizationInitializer
from pyomo.common.config import ConfigValue
from pyomo.core.expr import EqualityExpression
from pyomo.environ import Constraint, Set, Var

from heatsheet.errors import InputError
from heatsheet.fluids import Fluid, library
from heatsheet.fluids.lean import LeanVar, Pool, Stated
from heatsheet.fluids.state import LeanState
from heatsheet.quantities import pyomo_unit
from heatsheet.unit.declarations import MANY, HeatPort, Link, Option, Plan, Quantity, Side, labels
from heatsheet.unit.instant import Instant
from heatsheet.unit.ports import add_heat_port, add_stream_port

MOST_PORTS = 1000


class Unit(UnitModelBlockData):
    """Declare quantities, options and heat ports as class attributes, and write `equations`.

    Called as in IDAES, `Heater(property_package=...)`, the class gives a block to put on a model.
    """

    CONFIG = UnitModelBlockData.CONFIG()
    CONFIG.declare("property_package", ConfigValue(description="The package of every port"))
    CONFIG.declare("property_packages", ConfigValue(description="Packages by side or by port"))
    CONFIG.declare("linked_units", ConfigValue(description="The SI unit of what each link names"))
    CONFIG.declare("linked_currencies", ConfigValue(description="Of each link that names a price"))
    CONFIG.declare("pool", ConfigValue(description="Of a lean model, which only the engine reads"))

    default_initializer = BlockTriangularizationInitializer

    sides: ClassVar[Sequence[Side]] = ()
    shortcuts: ClassVar[Mapping[str, str]] = {}  # a name for the quantity of a port
    boundary: ClassVar[bool] = False  # it stands for the world outside, so it need not balance
    reacts: ClassVar[bool] = False  # its species need not balance

    quantities: ClassVar[dict[str, Quantity]] = {}
    options: ClassVar[dict[str, Option]] = {}
    heat_ports: ClassVar[dict[str, HeatPort]] = {}

    def __new__(cls, *index: object, **config: object) -> "Unit":
        owner = index[0] if index else config.get("component")
        if hasattr(cls, "__process_block__") or isinstance(owner, ProcessBlock):
            return super().__new__(cls)  # Pyomo is making the block, or a member of one
        if index:
            return _block_class(cls)(*index, **config)
        # It is a subclass, so Python goes on to initialise the block.
        scalar = _scalar_class(cast(type, cls))
        return scalar.__new__(scalar)

    def __init__(self, component: object) -> None:
        super().__init__(component)
        self.stand_ins: dict[str, Any] = {}  # by name, in a lean model
        self.lean_states: list[LeanState] = []

    def __init_subclass__(cls, **kwargs: object) -> None:
        super().__init_subclass__(**kwargs)
        if hasattr(cls, "__process_block__"):
            return
        cls._ComponentDataClass = cls
        own = dict(vars(cls))
        for side in own.get("sides", ()):
            for end in ("inlet", "outlet"):
                if side.declared(end) == MANY:
                    many = Option(
                        1, f"Number of {end}s, if more than are connected", count=(0, MOST_PORTS)
                    )
                    own.setdefault(side.stem(end) + "s", many)
            fluid = Option(None, "The fluid, if no source supplies it", convert=library.get)
            own.setdefault(side.stem("fluid"), fluid)
        for table, kind in (
            ("quantities", Quantity),
            ("options", Option),
            ("heat_ports", HeatPort),
        ):
            declared = {name: item for name, item in own.items() if isinstance(item, kind)}
            setattr(cls, table, {**getattr(cls, table), **declared})
        for name in (*cls.quantities, *cls.options, *cls.heat_ports):
            if hasattr(Instant, name) or hasattr(UnitModelBlockData, name):
                raise InputError(
                    f"{cls.__name__}.{name}: that name is taken by a method. Choose another."
                )
        if new := [name for name in cls.options if name not in cls.CONFIG]:
            cls.CONFIG = cls.CONFIG()
            for name in new:
                cls.CONFIG.declare(name, ConfigValue(description=cls.options[name].description))

    def equations(self, m: Instant) -> None:
        """State the unit's equations for one instant."""
        raise NotImplementedError(f"{type(self).__name__} must define equations(self, m).")

    @classmethod
    def outlet_fluid(
        cls, side: Side, entering: Sequence[Fluid], options: Mapping[str, Any]
    ) -> Fluid:
        """The fluid that leaves a side. Units that mix or react say otherwise."""
        if not all(fluid.same_as(entering[0]) for fluid in entering):
            names = " and ".join(dict.fromkeys(fluid.name for fluid in entering))
            raise InputError(f"it takes one fluid, but has {names}. Join them in a Mixer.")
        return entering[0]

    @classmethod
    def choose(cls, given: Mapping[str, Any], name: str) -> dict[str, Any]:
        """Every option, checked, with defaults for those not given."""
        chosen = {}
        for key, option in cls.options.items():
            value = option.default if given.get(key) is None else given[key]
            chosen[key] = None if value is None else option.read(value, f"{name}.{key}")
        return chosen

    @classmethod
    def quantity(cls, name: str, linked_units: Mapping[str, str]) -> Quantity:
        """A quantity's record, with the units of the links filled in."""
        declared = cls.quantities[name]
        if "{" not in declared.unit:
            return declared
        units = {key: "" for key, option in cls.options.items() if isinstance(option, Link)}
        units.update(linked_units)
        if re.fullmatch(r"\{\w+\}", declared.unit):
            return replace(declared, unit=declared.unit.format(**units))
        bracketed = {key: f"({unit or 1})" for key, unit in units.items()}
        return replace(declared, unit=declared.unit.format(**bracketed))

    def build(self) -> None:
        super().build()
        time = self.flowsheet().time
        # A user's class may reach for anything of Pyomo's on its parts.
        is_ours = type(self).equations.__module__.startswith("heatsheet.")
        is_plain = is_ours and type(self).build is Unit.build
        self.lean_pool: Pool | None = self.config.pool if is_plain else None
        self.chosen = self.choose({key: self.config[key] for key in self.options}, self.local_name)
        for key, option in self.options.items():
            if isinstance(option, Plan):
                self.chosen |= option.indices(self.chosen[key])
        for side in self.sides:
            for end in ("inlet", "outlet"):
                for port in side.ports(end, self.chosen):
                    self._add_port(port, self._package(side, port), end == "inlet")
        for name, heat_port in self.heat_ports.items():
            if heat_port.when is None or self.chosen[heat_port.when]:
                add_heat_port(
                    self, name, labels(heat_port.over, self.chosen) if heat_port.over else None
                )
        linked = self.config.linked_units or {}
        for name, declared in self.quantities.items():
            if declared.when is None or self.chosen[declared.when]:
                self._add_quantity(name, self.quantity(name, linked), time)

        self._instants: dict[float, Instant] = {}
        self.stated: dict[str, list[Stated]] = {}
        for name, rows in self.instant(time.first()).records.rows.items():
            if self.lean_pool and all(isinstance(row, EqualityExpression) for row in rows):
                self.stated[name] = [Stated(self, name, row) for row in rows]
                continue

            def row(block: "Unit", t: float, k: int = 1, name: str = name) -> Any:
                return block.instant(t).records.rows[name][k - 1]

            sets = [time] if len(rows) == 1 else [time, range(1, len(rows) + 1)]
            self.add_component(f"{name}_equation", Constraint(*sets, rule=row))

    def component(self, name: str) -> Any:
        """A Pyomo component of the unit, or what stands in for one."""
        found = self.stand_ins.get(name) if isinstance(name, str) else None
        return super().component(name) if found is None else found

    def initialize(self, *_: object, **__: object) -> None:
        """Solve the unit alone for its inlets, as IDAES scripts ask."""
        self.default_initializer().initialize(self)

    def fix_initialization_states(self) -> None:
        for side in self.sides:
            for port in side.ports("inlet", self.chosen):
                for state in self.component(f"{port}_state").values():
                    for name, variable in state.define_state_vars().items():
                        if not (name == "enth_mass" and state.temperature.fixed):
                            variable.fix()

    def instant(self, time: float) -> Instant:
        """The unit at a time point. Its equations are stated on first use."""
        if time not in self._instants:
            self._instants[time] = Instant(self, time)
            self.equations(self._instants[time])
        return self._instants[time]

    def _package(self, side: Side, port: str) -> Any:
        packages = self.config.property_packages or {}
        package = packages.get(port, packages.get(side.name, self.config.property_package))
        if package is None:
            raise InputError(f"{self.local_name}.{port} needs a property package.")
        return package

    def _add_port(self, name: str, package: Any, is_inlet: bool) -> None:
        if self.lean_pool:  # no Arc will join it, so it needs only its state
            time, fluid = self.flowsheet().time.first(), package.config.fluid
            state = LeanState(self.lean_pool, f"{self.name}.{name}_state[{time}]", fluid, is_inlet)
            self.stand_ins[f"{name}_state"] = {time: state}
            self.lean_states.append(state)
        else:
            add_stream_port(self, name, package, is_inlet)

    def _add_quantity(self, name: str, declared: Quantity, time: Set) -> None:
        index = [] if declared.over is None else [labels(declared.over, self.chosen)]
        start = declared.size if declared.default is None else declared.default
        bounds = declared.bounds if declared.bounded else None
        if self.lean_pool:
            family = self.stand_ins[name] = LeanVar(
                self.lean_pool, self.local_name, name, declared.unit, start, bounds
            )
            t = time.first()
            variables = [family[t, label] for label in index[0]] if index else [family[t]]
        else:
            options = {"units": pyomo_unit(declared.unit), "doc": declared.description}
            self.add_component(name, Var(time, *index, initialize=start, bounds=bounds, **options))
            variables = self.component(name).values()
        for variable in variables if declared.default is not None else ():
            variable.fix()


@cache
def _scalar_class(unit: type) -> type[Unit]:
    """IDAES would make a new class for every block, which is slow and spoils Python's caches."""
    block = _block_class(unit)
    return type(block.__new__(block))


def _block_class(unit: type[Unit]) -> ProcessBlock:
    """What IDAES's decorator would make."""
    members = {"_ComponentDataClass": unit, "__module__": unit.__module__, "__doc__": unit.__doc__}
    return type(unit.__name__, (ProcessBlock,), members)
