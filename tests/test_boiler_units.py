"""The bed, the coil and the jacket, each on its own."""

from math import cosh, exp, log, pi, sqrt, tanh

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pyomo.environ import Constraint
from pyomo.util.check_units import assert_units_consistent
from rigs import TEXTBOOK, line, stream
from scipy.integrate import solve_bvp

import heatsheet as hs
from heatsheet import fuels
from heatsheet.components import CoilBoilerExchanger, ConcentricJacket, FluidizedBed, Sink, Source

GAS = hs.fluids.constant(cp=1100, density=0.6, viscosity=3e-5, conductivity=0.045)
AXIAL = 17 * pi / 4 * 0.025**2


def jacket(feed=None, **settings):
    shape = {"length": 0.24, "shaft_length": 0.85, "shaft_diameter": 0.025}
    shape |= {"casing_diameter": 0.05, "casing_thickness": 0.003, "jacket_diameter": 0.08}
    shape |= {"load_conductivity": 0.23, "hot_end_temperature": "790 degC"}
    return line(ConcentricJacket, feed or stream(TEXTBOOK, 0.03, "35 degC"), **shape | settings)


def bed(air="air", **settings):
    given = {"fuel": "methane", "fuel_flow": 1e-3, "excess_air": 2.0, "diameter": 0.4, "height": 2}
    given |= {"sand_mass": 100, "particle_diameter": 5e-4}
    given |= {"wall_thickness": [0.1], "wall_conductivity": [1e-9]}
    feed = {"fluid": air, "temperature": "25 degC", "pressure": 1.1e5}
    return line(FluidizedBed, feed, **given | settings)


def coil(gas=None, water=None, **settings):
    fs = hs.Flowsheet()
    shape = {"length": 30, "tube_diameter": 0.02, "coil_diameter": 0.3, "pitch": 0.04}
    fs.add("coil", CoilBoilerExchanger, **shape | {"shell_diameter": 0.4} | settings)
    feeds = gas or stream(GAS, 0.05, "800 degC", 1e5), water or stream(TEXTBOOK, 0.2)
    for side, feed in zip(("gas", "water"), feeds, strict=True):
        fs.add(side, Source, **feed)
        fs.add(f"{side}_end", Sink)
        fs.connect(side, f"coil.{side}", f"{side}_end")
    return fs


def test_the_jacket_is_the_fin_of_the_textbook():
    result = jacket().solve()
    film = 3.66 * 0.6 / 0.024
    radial = log(2) / (2 * pi * 0.23) + log(56 / 50) / (2 * pi * 17) + 1 / (pi * 0.056 * film)
    m = 1 / sqrt(AXIAL * radial)
    base = 755 / (1 + 0.61 * m * tanh(m * 0.24))
    assert result.value("unit.entry_temperature", "degC") == pytest.approx(35 + base, abs=0.1)
    tip = 35 + base / cosh(m * 0.24)
    assert result.value("unit.gearbox_temperature", "degC") == pytest.approx(tip, abs=0.1)

    # The same by numerical integration, the bare part and the jacketed part side by side.
    def slopes(_, y):
        return np.vstack([0.61 * y[1], 0 * y[1], 0.24 * y[3], 0.24 * m**2 * y[2]])

    def ends(a, b):
        return [a[0] - 755, b[0] - a[2], b[1] - a[3], b[3]]

    shaft = solve_bvp(slopes, ends, np.linspace(0, 1, 50), np.zeros((4, 50))).sol
    places = np.linspace(0, 0.85, 21)
    rises = [shaft(x / 0.61)[0] if x < 0.61 else shaft((x - 0.61) / 0.24)[2] for x in places]
    profile = result.value("unit.shaft_temperature", "degC").to_numpy()
    assert profile == pytest.approx(35 + np.array(rises), abs=0.1)
    assert result.value("unit.duty") == pytest.approx(-AXIAL * shaft(0)[1], rel=1e-3)


def test_a_jacket_without_water_protects_nothing():
    still = jacket(stream(TEXTBOOK, 0, "35 degC")).solve()
    assert still.value("unit.gearbox_temperature", "degC") == pytest.approx(790, abs=0.5)
    assert "above its limit" in still.warnings[0]
    trickle = jacket(stream("water", 1e-5, "35 degC")).solve()
    assert any("coolant boils" in warning for warning in trickle.warnings)


@pytest.mark.parametrize(
    ("rig", "settings", "message"),
    [
        (jacket, {"length": 1}, "longer than its shaft"),
        (jacket, {"jacket_diameter": 0.055}, "does not fit a jacket"),
        (jacket, {"shaft_diameter": 0.06}, "does not fit a casing"),
        (coil, {"coil_diameter": 0.39}, "does not fit in a shell"),
        (coil, {"inner_coil_diameter": 0.28}, "does not fit in the outer"),
        (coil, {"pitch": 0.02}, "turns overlap"),
        (coil, {"core_diameter": 0.29}, "a core of"),
        (coil, {"sphere_diameter": 0.3}, "spheres of"),
        (coil, {"gas": stream("water")}, "needs a gas"),
        (bed, {"sand_mass": 1000}, "more than the vessel's height"),
        (bed, {"air": "nitrogen"}, "cannot serve as combustion air"),
        (bed, {"wall_profile": [(0, 60), (1, 800)]}, "was °C meant"),
        (bed, {"flue_gas": "water"}, "fixed composition"),
    ],
)
def test_what_is_impossible_is_bad_input(rig, settings, message):
    with pytest.raises(hs.InputError, match=message):
        rig(**settings).solve()


def test_an_adiabatic_bed_is_at_the_flame_temperature_of_its_fuels():
    fs = bed("humid air", fuel="sludge", fuel_flow=3e-3, support_fuel_flow=5e-4)
    fs.set({"unit.support_fuel": "biomethane", "unit.sand_specific_heat": 1e-6})
    result, both = fs.solve(), fuels.blend({"sludge": 6, "biomethane": 1})
    flame = both.flame_temperature(2.0, air="humid air")
    assert result.value("unit.temperature") == pytest.approx(flame, abs=0.01)
    fractions = result.value("drain.mass_frac").to_dict()
    assert fractions == pytest.approx(both.flue_gas(2.0, "humid air").composition)
    assert result.balance.mass < 1e-9
    assert_units_consistent(fs.to_pyomo())


def test_the_pressure_drop_rises_as_in_a_fixed_bed_and_then_stays_at_the_weight():
    fs = bed(fuel_flow=0, porosity=0.415, flue_gas="air")
    fs.free("unit.excess_air")
    section, outcomes = pi / 4 * 0.4**2, {}
    for flow in (0.0, 0.01, 0.1, 1.0):
        fs.set({"feed.flow_mass": flow})
        outcomes[flow] = fs.solve()
    slow = outcomes[0.01]
    density, viscosity = (PropsSI(key, "T", 298.15, "P", 1.08e5, "Air") for key in "DV")
    depth = 100 / (2650 * 0.585 * section)
    ergun = fluids.packed_bed.Ergun(
        5e-4, 0.415, 0.01 / density / section, density, viscosity, depth
    )
    assert slow.value("unit.pressure_drop") == pytest.approx(ergun, rel=0.1)
    assert slow.value("unit.fluidization_margin") < 0
    assert "not fluidised" in slow.warnings[0]
    assert outcomes[0.0].value("unit.pressure_drop") == pytest.approx(0, abs=1e-6)
    assert outcomes[0.1].value("unit.pressure_drop") == pytest.approx(100 * 9.80665 / section)
    assert outcomes[0.1].warnings == []
    assert "blown out" in outcomes[1.0].warnings[0]


def test_the_wall_loses_what_ht_says():
    result = bed(wall_thickness=[0.1, 0.05], wall_conductivity=[0.47, 0.05]).solve()
    surface = result.value("unit.surface_temperature")
    film = (surface + 298.15) / 2
    rho, mu, k, pr = (PropsSI(key, "T", film, "P", 101325, "Air") for key in [*"DVL", "Prandtl"])
    grashof = fluids.Grashof(2, 1 / film, surface, 298.15, rho, mu)
    outside = ht.Nu_vertical_plate_Churchill(pr, grashof) * k / 2
    outside += ht.q_rad(0.9, surface, 298.15) / (surface - 298.15)
    inside = result.value("unit.temperature")
    wall = ht.cylindrical_heat_transfer(
        inside, 298.15, 1e12, outside, 0.4, [0.1, 0.05], [0.47, 0.05]
    )
    assert result.value("unit.wall_loss") == pytest.approx(2 * wall["Q"], rel=1e-3)


def test_the_sand_stores_heat_and_can_be_drawn_off():
    fs = bed(fuel_flow=0, sand_flow=0.01, flue_gas="air")
    run = fs.simulate(5000, {"unit.temperature": "825 degC"})
    assert run.value("unit.temperature", "degC") == pytest.approx(25 + 800 * exp(-0.5), abs=0.05)
    assert run.value("unit.sand_mass") == pytest.approx(100)
    fs.set({"unit.sand_outflow": 0.03})
    run = fs.simulate(3750, {"unit.temperature": "825 degC"})
    assert run.value("unit.sand_mass") == pytest.approx(25)
    assert run.value("unit.temperature", "degC") == pytest.approx(25 + 800 * 0.25**0.5, abs=0.05)
    assert run.balance.energy < 1e-5
    emptied = fs.simulate(6000, {"unit.temperature": "825 degC"})
    assert "runs out of sand" in emptied.reason
    assert emptied.end_time == pytest.approx(5000, rel=1e-3)


@pytest.mark.parametrize("arrangement", ["counterflow", "parallel"])
def test_a_bare_coil_is_rated_as_ht_and_fluids_rate_it(arrangement):
    # The core makes the pitch across equal to that along, which is ht's sign of a bank in line.
    core = sqrt(0.4**2 - 4 * 0.3 * 0.04)
    shape = {"core_diameter": core, "coil_diameter": 0.37, "pitch": 0.04 * 0.3 / 0.37}
    result = coil(arrangement=arrangement, gas_emissivity=0, **shape).solve()
    streamed, section = pi / 2 * 0.023, pi * 0.3 * 0.04
    re = 0.05 / section * streamed / 3e-5
    nusselt = ht.Nu_HEDH_tube_bank(
        re, 1100 * 3e-5 / 0.045, 0.023, 20, shape["pitch"], shape["pitch"]
    )
    water = ht.helical_turbulent_Nu_Schmidt(0.8 / (pi * 0.02e-3), 4 / 0.6, 0.02, 0.37) * 0.6 / 0.02
    wall = ht.cylindrical_heat_transfer(
        1, 0, water, nusselt * 0.045 / streamed, 0.02, [0.0015], [17]
    )
    ua = 30 * wall["Q"]
    assert result.value("coil.ua") == pytest.approx(ua, rel=2e-3)
    share = ht.effectiveness_from_NTU(ua / 55, 55 / 800, arrangement)
    assert result.value("coil.duty") == pytest.approx(share * 55 * 780, rel=5e-3)
    left = 55 * (result.value("gas_end.temperature") - 298.15)
    assert result.value("coil.exhaust_loss") == pytest.approx(left)
    assert result.value("coil.extraction_efficiency") == pytest.approx(1 - left / (55 * 775))
    factor = fluids.helical_turbulent_fd_Mori_Nakayama(0.8 / (pi * 0.02e-3), 0.02, 0.37)
    drop = factor * 30 / 0.02 * (0.2 / (pi * 1e-4)) ** 2 / 2000
    assert result.value("coil.water_pressure_drop") == pytest.approx(drop, rel=0.05)  # another fit


def test_spheres_buy_heat_with_pressure():
    shape = {"inner_coil_diameter": 0.22}
    bare, packed = coil(**shape).solve(), coil(sphere_diameter=0.012, **shape).solve()
    assert packed.value("coil.ua") > 2 * bare.value("coil.ua")
    helix = fluids.HelicalCoil(Do=0.3, pitch=0.04, N=packed.value("coil.turns"), Dt=0.023)
    assert 2 * helix.tube_length == pytest.approx(30)
    height = packed.value("coil.height")
    section = pi / 4 * (0.4**2 - 0.023**2 * 30 / height)
    drop = fluids.packed_bed.Ergun(0.012, 0.42, 0.05 / 0.6 / section, 0.6, 3e-5, height)
    assert packed.value("coil.gas_pressure_drop") == pytest.approx(drop)


def test_a_coil_condenses_flue_gas_and_survives_any_turndown():
    fs = coil(stream("flue gas", 0.01, "800 degC", 101325), stream(), sphere_diameter=0.012)
    wet = fs.solve()
    dew = PropsSI("T", "P", 0.1604 * 101325, "Q", 0, "Water")
    margin = wet.value("gas_end.temperature") - dew
    assert wet.value("coil.dew_point_margin") == pytest.approx(margin, abs=0.1)
    assert wet.value("gas_end.condensate_flow") > 0
    assert any("condenses" in warning for warning in wet.warnings)
    fs.set({"gas.temperature": "500 degC"})
    for gas, water, limit in ((0, 1, 20), (1e-5, 1, 20), (0.01, 1e-5, 500), (0.01, 0, 500)):
        fs.set({"gas.flow_mass": gas, "water.flow_mass": water})
        weaker = "gas_end" if gas < water else "water_end"
        assert fs.solve().value(f"{weaker}.temperature", "degC") == pytest.approx(limit, abs=1)
    # These exist only with fluids that boil and condense, which the general test of units lacks.
    equations = fs.to_pyomo().fs.coil.component_objects(Constraint, descend_into=False)
    margins = [e for e in equations if "margin" in e.local_name]
    assert len(margins) >= 4
    for equation in margins:
        assert_units_consistent(equation)


def test_the_wall_is_judged_for_boiling_where_the_gas_enters():
    water = stream("water", 0.15, "40 degC", 3e5)
    result = coil(water=water, cells=4, gas_film=100, water_film=1000, wall_thickness=0).solve()
    bulk = result.value("water_end.temperature")
    boils = PropsSI("T", "P", result.value("water_end.pressure"), "Q", 0, "Water")
    assert result.value("coil.boiling_margin") == pytest.approx(boils - bulk, abs=0.02)
    wall = bulk + (1073.15 - bulk) / 11
    assert result.value("coil.wall_boiling_margin") == pytest.approx(boils - wall, abs=0.02)
    assert any("boiling may start there" in warning for warning in result.warnings)
