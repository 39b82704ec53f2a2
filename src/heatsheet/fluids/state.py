"""The variables and equations of a stream's state, in a full model and in a lean one."""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any

from pyomo.environ import units

from heatsheet.correlations.smooth import clip, greatest
from heatsheet.fluids import derived
from heatsheet.fluids.base import Fluid, Range
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.lean import Bounds, Key, Pool, Stated
from heatsheet.fluids.liquid import Liquid
from heatsheet.fluids.mixtures import CondensingMixture
from heatsheet.fluids.phase import GAS_CONSTANT
from heatsheet.fluids.point import PA, K, Point
from heatsheet.quantities import STANDARD_PRESSURE, STANDARD_TEMPERATURE, pyomo_unit
from heatsheet.symbolic import Condition, Value, Variable

# What a port can hold: the unit, a typical size and a description.
PORT_QUANTITIES = {
    "flow_mass": ("kg/s", 1e-3, "Mass flow"),
    "flow_vol": ("m^3/s", 1e-5, "Volume flow at the stream's own state"),
    "temperature": ("K", 300.0, "Temperature"),
    "pressure": ("Pa", 101325.0, "Absolute pressure"),
    "enth_mass": ("J/kg", 1e5, "Specific enthalpy"),
    "vapor_fraction": ("", 1.0, "Vapour's share of the mass"),
    "mass_frac": ("", 0.1, "Mass fraction of a species, in a mixture"),
    "flow_vol_standard": ("m^3/s", 1e-5, "Volume flow as an ideal gas at 60 °F and 1 atm"),
    "dew_point": ("K", 300.0, "Where a condensing fluid starts to condense"),
    "condensate_flow": ("kg/s", 1e-3, "Mass flow of the liquid in a condensing fluid"),
    **derived.DERIVED,
}
VARIABLES = {
    "quality": ("", 1.0, None),
    "extended_vapor_fraction": ("", 1.0, "It goes on past 0 and 1"),
    **{f"extended_{name}": ("dK", 10.0, "It goes on below zero") for name in derived.EXTENDED},
    **PORT_QUANTITIES,
}


@lru_cache(maxsize=32)
def _usual_state(fluid: Fluid) -> tuple[float, float, float, float]:
    t, p = float(clip(300.0, *fluid.temperatures)), float(clip(101325.0, *fluid.pressures))
    return t, p, *fluid.at_temperature(t, p, {key: fluid.composition[key] for key in fluid.species})


class State:
    """Each variable is an attribute. A subclass says how they and the equations are held."""

    _is_bare = False  # it has no equations, since its stream's other end has them

    component: Callable[[str], Any]  # as a block has it: by name, or None
    flow_mass: Variable
    flow_vol: Variable
    temperature: Variable
    pressure: Variable
    enth_mass: Variable
    # Only of a fluid that changes phase:
    quality: Variable
    extended_vapor_fraction: Variable
    dew_point: Variable

    def variables(self) -> Mapping[str, Mapping[Key, Variable]]:
        """By name, and then by species or None."""
        raise NotImplementedError

    def release(self, name: str) -> None:
        """Lift one of its equations, which a unit replaces."""
        raise NotImplementedError

    def _variable(self, name: str, start: float, bounds: Bounds = None) -> Variable:
        raise NotImplementedError

    def _fractions(self, shares: Mapping[str, float]) -> dict[str, Variable]:
        raise NotImplementedError

    def _state(self, name: str, relation: Condition) -> None:
        raise NotImplementedError

    def _declare(self, fluid: Fluid) -> None:
        t, p, h, q = _usual_state(fluid)
        self._variable("flow_mass", 1.0)
        self._variable("temperature", t, (1.0, None))
        # A liquid's equations hold below zero too, which shows where a network lacks pressure.
        bounded = fluid.needs_pressure and not isinstance(fluid, Liquid)
        self._variable("pressure", p, (1.0, None) if bounded else None)
        self._variable("enth_mass", h)
        shares = {key: fluid.composition[key] for key in fluid.species}
        x = self._fractions(shares) if shares else {}
        quality = self._variable("quality", q) if fluid.changes_phase else None
        point = Point(fluid, self.temperature, self.pressure, self.enth_mass, x, quality)
        point.flow_mass = self.flow_mass
        self.point = point
        for name, relation in () if self._is_bare else point.equations().items():
            self._state(name, relation)

        self._define("flow_vol", lambda: self.flow_mass / point.density)
        if fluid.changes_phase:
            self._define("extended_vapor_fraction", lambda: point.extended_vapor_fraction)
            vapor = self._define(
                "vapor_fraction", lambda: clip(self.extended_vapor_fraction, 0.0, 1.0)
            )
        else:
            self._define("vapor_fraction", lambda: point.vapor_fraction)
        if (molar_mass := fluid.molar_mass(x)) is not None:
            volume = GAS_CONSTANT * STANDARD_TEMPERATURE / STANDARD_PRESSURE / molar_mass
            self._define(
                "flow_vol_standard", lambda: self.flow_mass * volume * units.m**3 / units.kg
            )
        if fluid.changes_phase:
            self._define("condensate_flow", lambda: self.flow_mass * (1 - vapor))
        if isinstance(fluid, CondensingMixture):
            self._variable("dew_point", t, (20.0, 1500.0))
            saturation = fluid.log_saturation(self.dew_point / K, self.pressure / PA, x)
            # The factor makes this nearly linear in the dew point.
            if not self._is_bare:
                self._state("dew_point", saturation * self.dew_point / K == 0)
        elif isinstance(fluid, BoilingFluid):
            self._define("dew_point", lambda: fluid.saturation_temperature(self.pressure / PA) * K)
        point.dew_point = self.component("dew_point")

    def _define(self, name: str, rule: Callable[[], Value]) -> Variable:
        variable = self._variable(name, VARIABLES[name][1])
        if not self._is_bare:
            self._state(name, variable == rule())
        return variable

    def derive(self, name: str) -> None:
        """Add one of the quantities that are built only on demand, if this fluid has it."""
        point = self.point
        if self.component(name) is None and derived.has(point.fluid, name):
            unit = pyomo_unit(VARIABLES[name][0])
            expression: Value = derived.derive(name, point.fluid, *point.plain) * unit
            if name in derived.EXTENDED:
                extended = self._define(f"extended_{name}", lambda: expression)
                expression = greatest(extended, 0.0 * unit)
            self._define(name, lambda: expression)

    def ranges(self) -> Iterator[Range]:
        yield from self.point.ranges()
        for name in derived.DERIVED:
            if self.component(name) is not None:
                yield from derived.ranges(name, self.point.fluid, self.pressure / PA)


class LeanState(State):
    """A plain object, which costs a small part of what an IDAES block does."""

    def __init__(self, pool: Pool, name: str, fluid: Fluid, is_inlet: bool) -> None:
        self._pool, self.name, self._is_bare = pool, name, is_inlet
        self._variables: dict[str, dict[Key, Variable]] = {}
        self.stated: list[Stated] = []
        self._declare(fluid)
        if fluid.species and not is_inlet:
            self._state("fractions_add_up", sum(self.point.mass_frac.values()) == 1)

    def component(self, name: str) -> Variable | None:
        return getattr(self, name, None)

    def variables(self) -> Mapping[str, Mapping[Key, Variable]]:
        return self._variables

    def release(self, name: str) -> None:
        self.stated = [row for row in self.stated if row.key != name]

    def _variable(self, name: str, start: float, bounds: Bounds = None) -> Variable:
        variable = self._pool.scalar(self, name, VARIABLES[name][0], start, bounds)
        self._variables[name] = {None: variable}
        setattr(self, name, variable)
        return variable

    def _fractions(self, shares: Mapping[str, float]) -> dict[str, Variable]:
        self._variables["mass_frac"] = {
            key: self._pool.variable("mass_frac", "", share, None, f"{self.name},{key}")
            for key, share in shares.items()
        }
        return self._variables["mass_frac"]

    def _state(self, name: str, relation: Condition) -> None:
        self.stated.append(Stated(self, name, relation))
