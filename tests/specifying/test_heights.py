"""Heights and levels drive a flow, and must add up round a loop."""

import math

import pytest
from rigs import TEXTBOOK, line, stream

import heatsheet as hs
from heatsheet.components import Heater, Pipe, Pump, Reservoir, Valve

G = 9.80665
PIPE = {"length": 20, "diameter": 0.05, "friction": lambda re: 0.02}  # 8 velocity heads
SECTION = math.pi * 0.025**2


@pytest.mark.parametrize("exposed", [False, True])
def test_a_fall_drives_a_flow_and_a_climb_does_not(exposed):
    fs = line(Pipe, stream(TEXTBOOK, None), rise=-4, exposed=exposed, **PIPE)
    fs.set({"drain.pressure": 3e5})
    assert fs.solve().value("unit.velocity") == pytest.approx((2 * G * 4 / 8) ** 0.5)
    if not exposed:
        fs.set({"unit.rise": 4})
        with pytest.raises(hs.SolveError, match="backwards|reachable"):
            fs.solve()
        fs.set({"unit.rise": -21})
        with pytest.raises(hs.InputError, match="only 20 m long"):
            fs.solve()


def loop(*between, rise=None, **tank):
    fs = hs.Flowsheet()
    fs.add("tank", Reservoir, fluid=TEXTBOOK, level=2, area=1, loss_conductance=1e3, **tank)
    for name, unit, settings in between:
        fs.add(name, unit, **settings)
    fs.add("pipe", Pipe, **PIPE | ({} if rise is None else {"rise": rise}))
    fs.connect("tank", *(name for name, _, _ in between), "pipe", "tank")
    return fs


def test_a_tank_does_not_drive_a_flow_into_itself():
    with pytest.raises(hs.SpecificationError, match="drive it for ever"):
        loop().solve()
    for fs in (loop(submerged=True), loop(rise=2)):
        assert fs.solve().value("pipe.velocity") == pytest.approx(0, abs=1e-5)


def test_two_tanks_level_out():
    fs = hs.Flowsheet()
    fs.add("full", Reservoir, fluid=TEXTBOOK, level=3, area=1, temperature=300)
    fs.add("valve", Valve, kv=0.01)
    fs.add("low", Reservoir, level=1, area=1, temperature=300, submerged=True)
    fs.add("drain", hs.components.Sink, flow_mass=0)
    fs.connect("full", "valve", "low", "drain")
    run = fs.simulate(1000, initial={}, until={"low.level": 1.75})
    # The root of the difference falls evenly, from √2 m to √0.5 m.
    assert run.stop_time == pytest.approx(0.5**0.5 / (0.01 * (G / 100) ** 0.5), rel=1e-4)
    assert fs.simulate(1000, initial={}).value("low.level") == pytest.approx(2, abs=1e-4)


def test_buoyancy_drives_a_thermosiphon():
    fs = hs.Flowsheet()
    fs.add("tank", Reservoir, fluid="water", pressure=2e5)
    fs.add("cooler", Heater)
    fs.add("down", Pipe, rise=-10, **PIPE)
    fs.add("boiler", Heater)
    fs.add("up", Pipe, rise=10, **PIPE)
    fs.connect("tank", "cooler", "down", "boiler", "up", "tank")
    fs.set({"cooler.outlet.temperature": "20 degC", "boiler.outlet.temperature": "80 degC"})
    cold, hot = 998.3, 971.9
    flux = (G * 10 * (cold - hot) / (4 / cold + 4 / hot)) ** 0.5
    result = fs.solve()
    assert result.value("up.inlet.flow_mass") == pytest.approx(flux * SECTION, rel=2e-3)
    assert not result.warnings


def test_heights_that_do_not_add_up_are_named():
    pump = ("pump", Pump, {"flow_mass": 10})
    assert "miss by 2 m" in loop(pump).solve().warnings[0]
    assert "miss by 3 m" in loop(rise=-3, submerged=True).solve().warnings[0]
    assert not loop(pump, submerged=True).solve().warnings
    assert not loop(pump, rise=5).solve().warnings  # it falls freely to the surface
