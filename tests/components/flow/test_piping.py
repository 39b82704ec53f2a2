"""Standard sizes, fittings, two phases, and what a pump's data sheet says."""

import math

import fluids
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import fittings
from rigs import TEXTBOOK, line, stream
from scipy.optimize import brentq

import heatsheet as hs
from heatsheet.components import Heater, Junction, Pipe, Pump, Sink, Source
from heatsheet.correlations import piping


@pytest.mark.parametrize(
    ("name", "nps", "schedule"),
    [
        ("DN50", 2, "40"),
        ("NPS 1 1/2 sch 80", 1.5, "80"),
        ('3/4"', 0.75, "40"),
        ("dn 400", 16, "STD"),
    ],
)
def test_a_standard_size(name, nps, schedule):
    _, bore, _, wall = fluids.nearest_pipe(NPS=nps, schedule=schedule)
    assert piping.pipe_size(name) == pytest.approx((bore, wall), abs=5e-5)


@pytest.mark.parametrize("name", ["DN55", "50", "2 in sch 7", "1/0 in", 50])
def test_a_size_that_is_not_standard_is_refused(name):
    with pytest.raises(hs.InputError, match="unit.size"):
        hs.Flowsheet().add("unit", Pipe, size=name)


def test_fittings_lose_what_crane_says():
    fs = line(Pipe, stream(TEXTBOOK, 4, 300), length=1, size="DN50")
    bare = fs.solve()
    fs.set("unit.fitted", {"bend": 3, "globe_valve": 1, "exit": 1})
    bore = bare["unit.diameter"]
    heads = 3 * fittings.bend_rounded_Crane(bore, 90, bend_diameters=1) + 1
    heads += fittings.K_globe_valve_Crane(bore, bore)
    added = fs.solve()["unit.pressure_drop"] - bare["unit.pressure_drop"]
    assert added == pytest.approx(heads * 500 * bare["unit.velocity"] ** 2, rel=0.01)
    with pytest.raises(hs.InputError, match="Did you mean 'gate_valve'"):
        fs.set("unit.fitted", {"gate valve": 1})


def test_two_phases_slip():
    feed = {"fluid": "water", "pressure": 10e5, "flow_mass": 0.4, "vapor_fraction": 0.5}
    fs = line(Pipe, feed, length=2, diameter=0.05)
    phases = [PropsSI(key, "P", 10e5, "Q", q, "Water") for key in "DV" for q in (0, 1)]
    for x in (0.05, 0.5, 0.95):
        fs.set("feed.vapor_fraction", x)
        expected = fluids.Muller_Steinhagen_Heck(0.4, x, *phases, 0.05, 4.5e-5, 2)
        assert fs.solve()["unit.pressure_drop"] == pytest.approx(expected, rel=0.03)
    assert piping.muller_steinhagen_heck(1.0, 50.0) == 50


def test_a_pump_follows_its_efficiency_and_its_suction_head():
    fs = line(
        Pump,
        {"fluid": "water", "pressure": 1e5, "temperature": 353.15, "flow_vol": 0.01},
        curve=[(0, 40), (0.02, 35), (0.04, 20)],
        efficiency_curve=[(0, 0), (0.01, 0.5), (0.02, "74 %"), (0.04, 0.6)],
        npsh_curve=[(0.01, 2), (0.02, 3), (0.03, 6), (0.04, 10)],
        speed=0.5,
    )
    result = fs.solve()
    boils, density = (PropsSI(key, "T", 353.15, "Q", 0, "Water") for key in "PD")
    assert result["unit.efficiency"] == pytest.approx(0.74, rel=1e-4)
    assert result["unit.npsh_required"] == pytest.approx(3 / 4, rel=1e-4)
    assert result["unit.npsh_available"] == pytest.approx(
        (1e5 - boils) / density / 9.80665, rel=3e-3
    )
    assert not result.warnings
    fs.set({"unit.speed": 1, "feed.flow_vol": 0.03})
    assert "needs 6 m, so it would cavitate" in fs.solve().warnings[0]


@pytest.mark.parametrize("reversible", [False, True])
def test_buoyancy_drives_a_thermosiphon(reversible):
    fs = hs.Flowsheet(reversible=reversible)
    fs.add("top", Junction, fluid="water", pressure=2e5)
    fs.add("cooler", Heater)
    fs.add("down", Pipe, length=6, diameter=0.02, rise=-4)
    fs.add("heater", Heater, duty=1500)
    fs.add("up", Pipe, length=6, diameter=0.02, rise=4)
    fs.connect("top", "cooler", "down", "heater", "up", "top")
    fs.set("cooler.outlet.temperature", 300)

    def lift(flow):
        total = 0
        for t, sign in ((300, 1), (300 + 1500 / 4180 / flow, -1)):
            rho, mu = (PropsSI(key, "T", t, "P", 2.2e5, "Water") for key in "DV")
            f = fluids.friction.Churchill_1977(4 * flow / (math.pi * 0.02 * mu), 4.5e-5 / 0.02)
            total += sign * rho * 9.80665 * 4 - f * 300 * (flow / (math.pi * 1e-4)) ** 2 / (2 * rho)
        return total

    assert fs.solve()["up.inlet.flow_mass"] == pytest.approx(brentq(lift, 0.01, 1), rel=2e-3)


def test_gravity_drives_a_stream_through_a_pump_that_is_stopped():
    fs = hs.Flowsheet(reversible=True)
    fs.add("high", Source, fluid=hs.fluids.constant(cp=4e3), pressure=2e5, temperature=300)
    fs.add("pump", Pump, curve=[(0, 20), (0.01, 15), (0.02, 0)], speed=0)
    fs.add("low", Sink, pressure=2e5 - 5 * 9806.65)
    fs.connect("high", "pump", "low")
    result = fs.solve()
    # The curve has fallen by these 5 m at 10 L/s.
    assert result["pump.flow_mass"] == pytest.approx(10, rel=1e-4)
    assert result["pump.power"] == 0
    assert ["the stream runs through it" in text for text in result.warnings] == [True]
    fs.set("pump.speed", 1)
    with pytest.raises(hs.SolveError, match="would hold the flow back"):
        fs.solve()


def test_a_real_fluid_cools_in_a_pipe_as_the_short_one_does():
    losses = []
    for fluid in ("water", hs.fluids.real("water")):
        fs = hs.Flowsheet()
        fs.add("feed", Source, fluid=fluid, temperature=350, pressure=3e5, flow_mass=0.2)
        fs.add("line", Pipe, length=30, diameter=0.02, outer_film=20, cells=2)
        fs.add("drain", Sink)
        fs.connect("feed", "line", "drain")
        losses.append(fs.solve()["line.heat_loss"])
    assert losses[1] == pytest.approx(losses[0], rel=1e-3)
