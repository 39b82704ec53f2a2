"""Runs in time, against closed forms."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from rigs import TEXTBOOK, block, exchanger, line, stream

import heatsheet as hs
from heatsheet.components import (
    PID,
    Ambient,
    Conductor,
    Heater,
    HeatExchanger,
    HeatSource,
    Pipe,
    Pump,
    Reservoir,
    Sink,
    Source,
    ThermalMass,
    Valve,
    Wall,
)


def test_a_stop_is_located_exactly():
    run = block(power=0).simulate(
        "1 day", {"mass.temperature": 400}, until={"mass.temperature": 310}
    )
    assert run.stop_time == pytest.approx(100 * math.log(10), rel=1e-5)
    assert run.value("mass.temperature") == pytest.approx(310, abs=1e-9)
    assert run.integral("loss.heat_flow", "kJ") == pytest.approx(90, rel=1e-5)
    assert len(run.frame) > 50
    assert run.balance.energy < 1e-5


def test_a_stop_that_is_never_reached_says_so():
    run = block(power=0).simulate(500, {"mass.temperature": 400}, until={"mass.temperature": 290})
    assert not run.reached
    assert "never reached" in run.warnings[0]
    with pytest.raises(hs.SolveError, match="no stop time"):
        _ = run.stop_time


def test_a_stop_between_two_outputs_is_found():
    fs = block(power=0)
    fs.add("probe", ThermalMass, heat_capacity=1)
    fs.add("glue", Conductor, conductance=1)
    fs.connect("mass", "glue", "probe")
    start = {"mass.temperature": 400, "probe.temperature": 300}
    run = fs.simulate(1e6, start, until={"probe.temperature": 350})
    assert run.stop_time == pytest.approx(math.log(2), rel=0.01)


def test_steps_ramps_and_tables():
    fs = block(power=0)
    stepped = fs.simulate(250, "steady", {"heater.power": hs.step(50, 0, "0.5 kW")})
    assert stepped.value("mass.temperature") == pytest.approx(
        300 + 50 * (1 - math.exp(-2)), abs=1e-3
    )
    ramped = fs.simulate(100, "steady", {"heater.power": hs.ramp(0, 100, 0, 1000)})
    assert ramped.value("mass.temperature") == pytest.approx(300 + 100 / math.e, abs=1e-3)
    pulse = hs.table([0, 10, 20], [0, 100, 0], hold=True)
    assert fs.simulate(40, inputs={"heater.power": pulse}).integral(
        "heater.power"
    ) == pytest.approx(1000)


def test_a_prescribed_store_names_the_state_and_the_cure():
    with pytest.raises(hs.SpecificationError, match=r"mass\.temperature is stored.*initial value"):
        block().simulate(10, inputs={"mass.temperature": hs.ramp(0, 10, 300, 350)})
    with pytest.raises(hs.SpecificationError, match=r"mass\.temperature is stored"):
        block(temperature=350).simulate(10)


def test_a_pid_loop_rests_until_disturbed_and_does_not_wind_up():
    fs = block()
    tuning = {"gain": "50 W/K", "integral_time": 60, "derivative_time": 2, "low": 0, "high": 800}
    fs.add("pid", PID, measure="mass.temperature", drive="heater.power", setpoint=350, **tuning)
    assert fs.solve().value("heater.power") == pytest.approx(500)
    run = fs.simulate(1500, "steady", {"ambient.temperature": hs.step(200, 300, 290)})
    assert np.abs(run.series("mass.temperature").loc[:200] - 350).max() < 1e-6
    assert run.value("heater.power") == pytest.approx(600, rel=1e-4)
    beyond = [(0, 450), (2000, 450), (2000, 350)]
    run = fs.simulate(2050, {"mass.temperature": 300}, {"pid.setpoint": beyond})
    assert run.series("heater.power").max() == pytest.approx(800)
    assert run.value("mass.temperature") < 360


def test_a_slab_follows_the_fourier_series():
    fs = hs.Flowsheet()
    fs.add(
        "wall",
        Wall,
        area=1,
        thickness=0.1,
        conductivity=1,
        density=2000,
        specific_heat=1000,
        cells=30,
    )
    fs.set({"wall.inside.temperature": 400})
    run = fs.simulate(6000, {"wall.temperature": 300})
    roots = (np.arange(20) + 0.5) * math.pi
    left = np.sum(2 * np.sin(roots) / roots * np.exp(-(roots**2) * 0.3))
    assert run.value("wall.outside.temperature") == pytest.approx(400 - 100 * left, abs=0.05)


def test_a_pump_that_is_off_and_then_ramps_up():
    fs = hs.Flowsheet()
    fs.add("tank", Reservoir, fluid="water", volume="20 L")
    fs.add("pump", Pump, curve=[(0, 10), ("4 m3/h", 5)])
    fs.add("pipe", Pipe, length=20, diameter=0.02, ambient_temperature=290)
    fs.add("hx", HeatExchanger, ua=300)
    fs.add("mains", Source, **stream(temperature=285.0))
    fs.add("drain", Sink)
    fs.connect("tank", "pump", "pipe", "hx.hot", "tank")
    fs.connect("mains", "hx.cold", "drain")
    start = {"tank.temperature": 350, "pipe.temperature": 350}
    run = fs.simulate(60, start, {"pump.speed": hs.ramp(5, 15, 0, 1)})
    assert np.abs(run.series("tank.temperature").loc[:5] - 350).max() < 1e-5
    assert run.value("pump.flow_mass") > 0.4
    assert 335 < run.value("tank.temperature") < 345
    assert run.balance.energy < 1e-4


def test_a_stirred_tank_washes_out():
    fs = line(Reservoir, stream(TEXTBOOK, 0.5, 350.0), volume="50 L")
    fs.set({"drain.flow_mass": 0.5})
    run = fs.simulate(100, {"unit.temperature": 300})
    assert run.value("drain.temperature") == pytest.approx(350 - 50 / math.e, abs=1e-3)


@pytest.mark.parametrize(
    ("leaving", "words", "when"), [(1.5, "runs dry", 100), (0.0, "overflows", 40)]
)
def test_a_run_stops_where_a_tank_is_dry_or_full(leaving, words, when):
    fs = line(Reservoir, stream(TEXTBOOK, 0.5), area=0.1, level=1.0, height=1.2)
    fs.set({"drain.flow_mass": leaving})
    run = fs.simulate(1000)
    assert run.status == "stopped"
    assert words in run.reason
    assert run.end_time == pytest.approx(when, rel=2e-4)
    assert run.frame["unit.level"].iloc[0] == 1


def test_a_tank_drains_as_torricelli_says():
    fs = hs.Flowsheet()
    fs.add("tank", Reservoir, fluid=TEXTBOOK, area=1, level=2, temperature=300)
    fs.add("valve", Valve, kv=0.01)
    fs.add("drain", Sink, pressure=101325)
    fs.connect("tank", "valve", "drain")
    run = fs.simulate(1e4, until={"tank.level": 0.5})
    assert run.stop_time == pytest.approx(
        2 * (2**0.5 - 0.5**0.5) / (0.01 * 0.0980665**0.5), rel=1e-5
    )


def test_a_run_stops_where_water_would_freeze():
    fs = hs.Flowsheet()
    fs.add("tank", Reservoir, fluid="water", mass=10)
    fs.add("pump", Pump, flow_mass=0.1)
    fs.add("chiller", Heater, duty=-420)
    fs.connect("tank", "pump", "chiller", "tank")
    run = fs.simulate("1 h", {"tank.temperature": "10 degC"})
    assert "freeze" in run.warnings[0]
    assert run.end_time == pytest.approx(900, rel=0.005)


def test_a_flowsheet_that_stores_nothing_follows_its_inputs():
    run = line(Heater).simulate(
        10, inputs={"unit.duty": hs.ramp(0, 10, 0, 3e6)}, until={"drain.vapor_fraction": 0.5}
    )
    assert run.stop_time == pytest.approx((561.4 + 2163.5 / 2 - 84.2) / 300, rel=1e-3)


def test_a_missing_start_or_capacity_is_asked_for():
    fs = hs.Flowsheet()
    fs.add("heater", HeatSource, power=10)
    fs.add("mass", ThermalMass)
    fs.connect("heater", "mass")
    with pytest.raises(hs.SpecificationError, match=r"mass\.heat_capacity"):
        fs.simulate(10, {"mass.temperature": 300})
    fs.set({"mass.heat_capacity": 5})
    with pytest.raises(hs.SpecificationError, match=r"mass\.temperature.*initial"):
        fs.simulate(10)


def test_two_masses_in_contact_act_as_one():
    fs = block(power=0)
    fs.add("lid", ThermalMass, heat_capacity=3000)
    fs.connect("mass", "lid")
    run = fs.simulate(400, {"lid.temperature": 400})
    assert run.value("mass.temperature") == pytest.approx(300 + 100 / math.e, abs=1e-3)


def test_a_run_warns_when_a_size_would_change():
    fs = exchanger(u=40)
    fs.set({"stack.temperature": "70 degC"})
    run = fs.simulate(10, inputs={"flue.flow_mass": hs.ramp(0, 10, 0.5, 0.6)})
    assert run.warnings[0].startswith("hx.area changes during the run")


def test_one_temperature_starts_every_store():
    fs = block(power=100)
    fs.add("wall", Wall, area=1, thickness=0.1, conductivity=1, density=2000, specific_heat=1000)
    fs.connect("mass", "wall")
    assert set(fs.simulate(1, "5 degC").frame.filter(like="wall.temperature").iloc[0]) == {278.15}
    first = fs.simulate(1, {"*": 280, "mass.temperature": 350}).frame.iloc[0]
    assert (first["mass.temperature"], first["wall.temperature[1,4]"]) == (350, 280)


def test_an_integral_is_resolved_though_no_store_feels_it():
    run = line(Heater).simulate(10, inputs={"unit.duty": hs.ramp(0, 10, 0, 1e5)})
    assert run.integral("unit.duty") == pytest.approx(5e5, rel=1e-5)


def test_the_energy_of_a_ramp_from_rest():
    run = block(power=0).simulate(1800, 300, {"heater.power": hs.ramp(0, 1800, 0, 1000)}, points=20)
    assert run.integral("heater.power") == pytest.approx(9e5, rel=1e-4)
    assert run.balance.energy_flows["heater power"] == pytest.approx(9e5, rel=1e-4)


@pytest.mark.parametrize("hold", [False, True])
@pytest.mark.parametrize("capacity", [2e6, 2e5, 2e3])  # two fixed steps, eight, and stiff
def test_many_corners_follow_the_closed_form_and_stop_between_two(capacity, hold):
    fs = hs.Flowsheet()
    fs.add("store", ThermalMass, heat_capacity=capacity)
    fs.add("loss", Conductor, conductance=50)
    fs.add("air", Ambient, temperature=280)
    fs.connect("store", "loss", "air.heat")
    hours = 3600.0 * np.arange(301)
    air = 280 + np.random.default_rng(0).normal(0, 3, len(hours)) + hours / 36000
    exact, tau = [270.0], capacity / 50
    for first, last in zip(air[:-1], air[:-1] if hold else air[1:], strict=True):
        lag = (last - first) / 3600 * tau
        exact.append(last - lag + (exact[-1] - first + lag) * np.exp(-3600 / tau))
    given = hours[-1], {"store.temperature": 270}, {"air.temperature": hs.table(hours, air, hold)}
    series = fs.simulate(*given).series("store.temperature")
    np.testing.assert_allclose(np.interp(hours, series.index, series), exact, atol=1e-3)

    stopped = fs.simulate(*given, until={"store.temperature": 300})
    assert stopped.value("store.temperature") == pytest.approx(300, abs=1e-4)
    assert stopped.stop_time // 3600 == np.argmax(np.array(exact) > 300) - 1


@pytest.mark.parametrize("held", ["", "sun.power", "heater.duty"])
def test_many_corners_with_temperatures_that_follow_from_enthalpies(held):
    """A tank's is smooth. That of a heater's outlet turns a corner whenever it starts to boil."""
    hours, random = 3600.0 * np.arange(201), np.random.default_rng(1)
    power = 800 + 8000 * np.sin(hours / 9000) + random.normal(0, 500, len(hours))
    duty = 3e3 + 1e3 * np.sin(hours / 90000) ** 3
    fs = hs.Flowsheet()
    fs.add("feed", Source, **stream("water", 0.01, 293.15, 1e5))
    fs.add("heater", Heater, duty=duty[0])
    fs.add("drain", Sink)
    fs.add("still", Source, fluid="water", flow_mass=0, temperature=293.15, pressure=101325)
    fs.add("tank", Reservoir, mass=4000)
    fs.add("spill", Sink)
    fs.add("sun", HeatSource, power=0)
    fs.connect("feed", "heater", "drain")
    fs.connect("still", "tank", "spill")
    fs.connect("sun", "tank.heat")
    levels = {"sun.power": power, "heater.duty": duty}
    inputs = {path: hs.table(hours, each, path == held) for path, each in levels.items()}
    means = power[:-1] if held == "sun.power" else (power[1:] + power[:-1]) / 2
    run = fs.simulate(hours[-1], {"tank.temperature": 293.15}, inputs)
    start = PropsSI("H", "T", 293.15, "P", 1e5, "water")
    for path, gained in (
        ("tank.temperature", np.r_[0, 3600 * means.cumsum()] / 4000),
        ("drain.temperature", duty / 0.01),
    ):
        series, exact = run.series(path), PropsSI("T", "H", start + gained, "P", 1e5, "water")
        found = np.interp(hours + 1e-3, series.index, series)
        np.testing.assert_allclose(found[:-1], exact[:-1], atol=0.05)
    assert run.series("drain.vapor_fraction").max() > 0.02


def test_a_brief_peak_stops_a_long_run_with_few_points():
    fs = hs.Flowsheet()
    for name in ("hot", "cold"):
        fs.add(name, ThermalMass, heat_capacity=1e4)
        fs.add(f"from_{name}", Conductor, conductance=10)
    fs.add("air", Ambient, temperature=300)
    fs.connect("hot", "from_hot", "cold", "from_cold", "air.heat")
    slow, fast = (3 - 5**0.5) / 2e3, (3 + 5**0.5) / 2e3
    when = math.log(fast / slow) / (fast - slow)
    peak = 300 + 100 / 5**0.5 * (math.exp(-slow * when) - math.exp(-fast * when))
    given = 1e6, {"hot.temperature": 400, "cold.temperature": 300}
    for gap in (-0.01, 0.01):
        run = fs.simulate(*given, until={"cold.temperature": peak - gap}, points=5)
        assert run.reached == (gap > 0)
    assert when - 30 < run.stop_time < when
