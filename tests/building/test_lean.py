"""The lean model that the engine reads, against the full one of Pyomo's components."""

import casadi as ca
import meshes
import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr.calculus.derivatives import differentiate

import heatsheet as hs
from heatsheet.building.built import Built
from heatsheet.building.translated import translate
from heatsheet.components import Heater, Sink, Source
from heatsheet.unit import Quantity


def line(kind, fluid="water", **settings):
    fs = hs.Flowsheet()
    fs.add("feed", Source, fluid=fluid, flow_mass=2, temperature=320, pressure=2e5)
    fs.add("unit", kind, **settings)
    fs.add("drain", Sink)
    fs.connect("feed", "unit", "drain")
    return fs


@pytest.mark.parametrize(
    "make",
    [
        lambda: line(Heater, hs.fluids.mixture({"N2": 0.9, "H2O": 0.1}), duty=1),
        lambda: meshes.flowsheet(meshes.grid(2)),
    ],
)
def test_both_models_have_the_same_variables_and_equations(make):
    definition, found = make()._bench.definition, []
    for arcs in (False, True):
        model = translate(Built(definition, definition.options(), arcs=arcs)).model
        point = model.values * np.random.default_rng(0).uniform(0.9, 1.1, len(model.values))
        both = ca.Function("f", [model.symbols], [model.residuals, model.outputs])(point)
        residuals, outputs = (part.full().ravel() for part in both)
        given = model.values, model.lower, model.upper, sorted(model.defines)
        found.append(np.concatenate([*given, np.sort(residuals), outputs]))
    assert found[0] == pytest.approx(found[1], rel=1e-9, abs=1e-6, nan_ok=True)


def test_a_unit_with_its_own_build_has_pyomos_components():
    class Rated(Heater):
        def build(self):
            super().build()
            self.rating = pyo.Constraint(
                self.flowsheet().time,
                rule=lambda b, t: b.duty[t] == 500 * b.inlet.flow_mass[t],
            )

    assert line(Rated).solve().value("unit.duty") == pytest.approx(1000)


def test_a_users_equations_may_reach_pyomos_components():
    class Rated(Heater):
        def equations(self, m):
            super().equations(m)
            time = self.flowsheet().time.first()
            m.equation("rating", self.duty[time] == 500 * self.inlet.flow_mass[time])

    assert line(Rated).solve().value("unit.duty") == pytest.approx(1000)


def test_pyomo_can_differentiate_a_property_and_tell_its_unit():
    class Gauge(Heater):
        slope = Quantity("J/kg/K", "Of the enthalpy", typical=1e3)
        capacity = Quantity("J/kg/K", "As the fluid gives it", typical=1e3)

        def equations(self, m):
            super().equations(m)
            assert str(pyo.units.get_units(m.inlet.density)) == "kg/m**3"
            # Pyomo cannot differentiate the clipping to a fluid's range, so this is without it.
            enthalpy = m.inlet.fluid.liquid.fitted_enthalpy(m.inlet.temperature, 2e5)
            slope = differentiate(enthalpy, m.inlet.temperature, mode="reverse_symbolic")
            m.define(m.slope, slope)
            m.define(m.capacity, m.inlet.liquid.heat_capacity)

    result = line(Gauge, duty=0).solve()
    assert result.value("unit.slope") == pytest.approx(result.value("unit.capacity"), rel=1e-9)
    assert result.value("unit.slope") == pytest.approx(4180.3, rel=2e-3)  # IAPWS-95
