"""Any fluid as an IDAES property package."""

from collections.abc import Mapping

from idaes.core import (
    Component,
    EnergyBalanceType,
    MaterialBalanceType,
    MaterialFlowBasis,
    Phase,
    PhysicalParameterBlock,
    StateBlock,
    StateBlockData,
    declare_process_block_class,
)
from idaes.core.base.property_meta import PropertyClassMetadata
from idaes.core.util.initialization import fix_state_vars, revert_state_vars
from pyomo.common.config import ConfigValue
from pyomo.environ import Constraint, Var, units, value

from heatsheet.engine.evaluation import evaluate
from heatsheet.fluids.base import Fluid
from heatsheet.fluids.lean import Bounds, Key
from heatsheet.fluids.library import get
from heatsheet.fluids.mixtures import CondensingMixture
from heatsheet.fluids.point import K
from heatsheet.fluids.state import VARIABLES, State
from heatsheet.quantities import pyomo_unit
from heatsheet.symbolic import Condition, Value, Variable

_Flags = Mapping[object, bool]  # which variables IDAES found fixed
_PHASE = "Mix"  # the phases share one balance, and the state says how they divide


@declare_process_block_class("PropertyPackage")
class PropertyPackageData(PhysicalParameterBlock):
    """`PropertyPackage(fluid="water")`. The state is mass flow, enthalpy, pressure, fractions."""

    CONFIG = PhysicalParameterBlock.CONFIG()
    CONFIG.declare("fluid", ConfigValue(domain=get, description="A fluid or its name"))

    def build(self) -> None:
        super().build()
        self._state_block_class = globals()["FluidState"]
        self.add_component(_PHASE, Phase())
        for key in self.config.fluid.species or ("fluid",):
            self.add_component(key, Component())

    @classmethod
    def define_metadata(cls, obj: PropertyClassMetadata) -> None:
        obj.add_default_units(
            {
                "time": units.s,
                "length": units.m,
                "mass": units.kg,
                "amount": units.mol,
                "temperature": K,
            }
        )
        built = ("flow_mass", "flow_vol", "temperature", "pressure", "enth_mass")
        obj.add_properties({name: {"method": None} for name in built})


class _FluidStateBlock(StateBlock):
    def fix_initialization_states(self) -> None:
        fix_state_vars(self)
        for state in self.values():
            if state.is_property_constructed("fractions_add_up"):
                state.fractions_add_up.deactivate()

    def initialize(
        self, state_args: Mapping[str, object] | None = None, hold_state: bool = False, **_: object
    ) -> _Flags | None:
        """Bring the other variables in line with the state, as IDAES's initialisers expect."""
        flags = fix_state_vars(self, state_args)
        for state in self.values():
            state.settle()
        if hold_state:
            return flags
        self.release_state(flags)
        return None

    def release_state(self, flags: _Flags | None, **_: object) -> None:
        if flags is not None:
            revert_state_vars(self, flags)


@declare_process_block_class("FluidState", block_class=_FluidStateBlock)
class FluidStateData(State, StateBlockData):
    """The state of a stream, as an IDAES block."""

    def build(self) -> None:
        super().build()
        self._declare(self.params.config.fluid)

    def _variable(self, name: str, start: float, bounds: Bounds = None) -> Variable:
        unit, _, doc = VARIABLES[name]
        variable = Var(initialize=start, bounds=bounds, units=pyomo_unit(unit), doc=doc)
        self.add_component(name, variable)
        return variable

    def _fractions(self, shares: Mapping[str, float]) -> dict[str, Variable]:
        self.mass_frac = Var(list(shares), initialize=shares, units=units.dimensionless)
        if not self.config.defined_state:
            self.fractions_add_up = Constraint(expr=sum(self.mass_frac.values()) == 1)
        return dict(self.mass_frac.items())

    def _state(self, name: str, relation: Condition) -> None:
        self.add_component(f"{name}_equation", Constraint(expr=relation))

    def release(self, name: str) -> None:
        if (constraint := self.component(f"{name}_equation")) is not None:
            constraint.deactivate()

    def variables(self) -> dict[str, Mapping[Key, Variable]]:
        return {each.local_name: dict(each.items()) for each in self.component_objects(Var)}

    def settle(self) -> None:
        """Give every free variable the value that the state variables imply."""
        point = self.point
        x = {key: value(share) for key, share in point.mass_frac.items()}
        t, q = point.fluid.at_enthalpy(value(self.enth_mass), value(self.pressure), x)
        found = [(self.temperature, t), (point.quality, q)]
        if isinstance(point.fluid, CondensingMixture):
            found.append((self.dew_point, point.fluid.dew_point(value(self.pressure), x)))
        for variable, number in found:
            if variable is not None and not variable.fixed:
                variable.set_value(number)
        for name in VARIABLES:
            equation, variable = self.component(f"{name}_equation"), self.component(name)
            if equation is not None and equation.expr.args[0] is variable and not variable.fixed:
                variable.set_value(evaluate(equation.expr.args[1], value))

    def define_state_vars(self) -> dict[str, Var]:
        names = ["flow_mass", "enth_mass", "pressure"] + ["mass_frac"] * bool(self.point.mass_frac)
        return {name: self.component(name) for name in names}

    def define_display_vars(self) -> dict[str, Var]:
        return {**self.define_state_vars(), "temperature": self.temperature}

    def get_material_flow_terms(self, p: str, j: str) -> Value:
        return self.flow_mass * self.point.mass_frac.get(j, 1)

    def get_enthalpy_flow_terms(self, p: str) -> Value:
        return self.flow_mass * self.enth_mass

    def get_material_density_terms(self, p: str, j: str) -> Value:
        return self.point.density * self.point.mass_frac.get(j, 1)

    def get_energy_density_terms(self, p: str) -> Value:
        return self.point.density * self.enth_mass - self.pressure

    def default_material_balance_type(self) -> MaterialBalanceType:
        return MaterialBalanceType.componentTotal

    def default_energy_balance_type(self) -> EnergyBalanceType:
        return EnergyBalanceType.enthalpyTotal

    def get_material_flow_basis(self) -> MaterialFlowBasis:
        return MaterialFlowBasis.mass


def property_package(fluid: Fluid | str) -> PhysicalParameterBlock:
    """A fluid, or its name, as an IDAES property package to put on a flowsheet."""
    return globals()["PropertyPackage"](fluid=get(fluid))
