"""Streams find their own direction, and carry what is upstream."""

import math
import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import Colebrook
from scipy.optimize import brentq

import heatsheet as hs
from heatsheet.components import (
    Heater,
    Junction,
    PackedBed,
    Pipe,
    Pump,
    Reservoir,
    Sink,
    Source,
    Valve,
)

WATER = hs.fluids.constant(cp=4200)
G = 9.80665


def between(unit, first, second, fluid=WATER, **settings):
    """A unit between two boundaries, each of a pressure and a temperature."""
    fs = hs.Flowsheet(reversible=True)
    fs.add("a", Source, fluid=fluid, pressure=first[0], temperature=first[1])
    fs.add("it", unit, **settings)
    fs.add("b", Sink, pressure=second[0], temperature=second[1])
    fs.connect("a", "it", "b")
    return fs


def mirrored(unit, high, low, fluid, **settings):
    """The one-way solution, and that of the same unit connected against its flow."""
    fs = hs.Flowsheet()
    fs.add("a", Source, fluid=fluid, pressure=high[0], temperature=high[1])
    fs.add("it", unit, **settings)
    fs.add("b", Sink, pressure=low)
    fs.connect("a", "it", "b")
    turned = settings | ({"rise": -settings["rise"]} if "rise" in settings else {})
    return fs.solve(), between(unit, (low, 300), high, fluid, **turned).solve()


LINE = {"length": 100, "diameter": 0.025}
BED = {"length": 1, "diameter": 0.2, "particle_diameter": 0.01, "solid_conductivity": 2, "cells": 6}


@pytest.mark.parametrize(
    ("unit", "fluid", "high", "settings", "within"),
    [
        (Pipe, "water", (3e5, 350), LINE | {"rise": 8}, 1e-4),
        (Pipe, "water", (1.2e5, 350), LINE | {"rise": -3, "outer_film": 20}, 2e-3),
        (Pipe, "oil", (2e5, 400), LINE | {"outer_film": 20, "cells": 4, "rise": 2}, 1e-5),
        (Pipe, "air", (7e5, 400), LINE, 1e-7),
        (Pipe, "water", (3e5, 500), LINE | {"insulation_thickness": 0.05, "cells": 3}, 1e-7),
        (Valve, "water", (10e5, 473), {"kv": "10 m3/h"}, 1e-7),
        (PackedBed, "air", (1.1e5, 400), BED | {"power": 2e3}, 1e-7),
    ],
)
def test_a_unit_that_runs_backwards_mirrors_one_that_runs_forwards(
    unit, fluid, high, settings, within
):
    ahead, back = mirrored(unit, high, 1e5, fluid, **settings)
    flow, leaving = (ahead.value(f"it.outlet.{name}") for name in ("flow_mass", "temperature"))
    assert back.value("it.inlet.flow_mass") == pytest.approx(-flow, rel=within)
    assert back.value("it.inlet.temperature") == pytest.approx(leaving, abs=30 * within)
    assert back.value("it.outlet.temperature") == pytest.approx(high[1])
    assert back.value("a.temperature") == pytest.approx(300)


def test_a_heater_warms_whichever_stream_enters():
    fs = between(Heater, (1e5, 300), (None, 320), duty=42e3)
    for flow, port, expected in ((2, "outlet", 305), (-1, "inlet", 330)):
        fs.set("a.flow_mass", flow)
        assert fs.solve().value(f"it.{port}.temperature") == pytest.approx(expected)


def passing(head, length, bore):
    """Colebrook's flow of water for a head."""

    def lost(speed):
        return Colebrook(1e6 * speed * bore, 4.5e-5 / bore) * length / bore * speed**2 / (2 * G)

    speed = brentq(lambda speed: lost(speed) - abs(head), 1e-3, 50)
    return math.copysign(1e3 * speed * math.pi / 4 * bore**2, head)


@pytest.mark.parametrize(("middle", "fills"), [(20, True), (55, False)])
def test_three_reservoirs(middle, fills):
    tanks = {"high": (60, 1000, 0.3, 350), "mid": (middle, 600, 0.2, 320)}
    tanks["low"] = (10, 1200, 0.25, 290)
    fs = hs.Flowsheet(reversible=True)
    fs.add("node", Junction)
    for name, (level, length, bore, t) in tanks.items():
        fs.add(name, Source, fluid=WATER, pressure=1e5 + 1e3 * G * level, temperature=t)
        fs.add(f"{name}_pipe", Pipe, length=length, diameter=bore)
        fs.connect(name, f"{name}_pipe", "node")
    result = fs.solve()

    def flows(head):
        return [passing(level - head, *pipe[:2]) for level, *pipe in tanks.values()]

    expected = flows(brentq(lambda head: sum(flows(head)), 21, 54))
    assert [result.value(f"{n}.flow_mass") for n in tanks] == pytest.approx(expected, rel=5e-3)
    assert (result.value("mid.flow_mass") < 0) == fills
    mixed = np.average([350, 320], weights=np.maximum(expected[:2], 0))
    assert result.value("low.outlet.temperature") == pytest.approx(mixed, abs=0.05)
    assert not result.warnings


def test_species_come_from_upstream():
    fs = hs.Flowsheet(reversible=True)
    fs.add("node", Junction)
    for name, fluid, pressure in (("n", "nitrogen", 1.2e5), ("c", "CO2", 1.1e5), ("o", "O2", 1e5)):
        fs.add(name, Source, fluid=fluid, pressure=pressure, temperature=300)
        fs.add(f"{name}_valve", Valve, kv="10 m3/h")
        fs.connect(name, f"{name}_valve", "node")
    fs.set("c.pressure", 1.19e5)
    result = fs.solve()
    n, c = (result.value(f"{name}.flow_mass") for name in "nc")
    assert result.value("o.outlet.mass_frac[CO2]") == pytest.approx(c / (n + c))
    fs.set("c.pressure", 1.01e5)
    assert fs.solve().value("c.outlet.mass_frac[N2]") == pytest.approx(1)


def two_tanks(unit, **settings):
    fs = hs.Flowsheet(reversible=True)
    fs.add("left", Reservoir, area=2, level=1, temperature=290, submerged=True)
    fs.add("link", unit, **settings)
    fs.add("right", Reservoir, fluid=WATER, area=1, level=4, temperature=350, submerged=True)
    fs.connect("left", "link", "right")
    return fs


def test_two_tanks_level_out_by_torricelli():
    run = two_tanks(Valve, kv=0.01).simulate(1200)
    rate = 0.01 * math.sqrt(1e3 * G / 1e5) * (1 / 2 + 1) / 2
    gap = np.maximum(math.sqrt(3) - rate * np.asarray(run.series("left.level").index), 0) ** 2
    assert run.series("left.level").to_numpy() == pytest.approx(2 - gap / 3, abs=1e-4)
    assert run.value("left.temperature") == pytest.approx(320, abs=0.01)
    assert run.value("right.temperature") == pytest.approx(350, abs=0.01)


def test_a_pipe_gives_back_what_it_took_in_when_the_flow_turns():
    fs = between(Pipe, (None, 340), (1e5, 280), length=100, diameter=0.1)
    turning = {"a.flow_mass": [(0, 2), (200, 2), (220, -2), (1000, -2)]}
    run = fs.simulate(1000, initial="300 K", inputs=turning)
    leaving = run.series("it.inlet.temperature")
    # It holds 785 kg, of which 410 are hot as the flow turns.
    assert np.interp([300, 380, 470, 550, 700], leaving.index, leaving) == pytest.approx(
        [340, 340, 300, 300, 280], abs=0.5
    )
    assert max(run.balance.mass, run.balance.energy) < 1e-5


def test_a_bed_is_charged_one_way_and_discharged_the_other():
    gas = hs.fluids.constant(cp=1000, density=1, viscosity=2e-5, conductivity=0.03)
    solid = {"solid_density": 2500, "solid_specific_heat": 800, "porosity": 0.4, "cells": 20}
    fs = between(PackedBed, (None, 600), (1e5, 300), gas, **BED | solid)
    flow = [(0, 0.01), (1500, 0.01), (1500, -0.01)]
    run = fs.simulate(7000, initial="300 K", inputs={"a.flow_mass": flow}, points=700)
    leaving = run.series("it.inlet.temperature").loc[1510:]
    assert leaving.iloc[0] == pytest.approx(600, abs=3)  # the hot end is the one that it entered
    assert np.trapezoid(leaving - 300, leaving.index) == pytest.approx(300 * 1490, rel=0.01)


def test_a_unit_that_cannot_reverse_says_so():
    fs = hs.Flowsheet(reversible=True)
    fs.add("a", Source, fluid=WATER, pressure=1e5, temperature=300)
    fs.add("pump", Pump, pressure_rise=1e5)
    fs.add("pipe", Pipe, **LINE)
    fs.add("b", Sink, pressure=4e5)
    fs.connect("a", "pump", "pipe", "b")
    with pytest.raises(hs.SolveError, match="pump cannot reverse, but the stream to pump.inlet"):
        fs.solve()


def test_a_sink_that_supplies_needs_a_temperature():
    result = between(Pipe, (1e5, 350), (2e5, None), **LINE).solve()
    assert result.value("a.outlet.temperature") == pytest.approx(293.15)
    assert "Set its temperature" in result.warnings[0]


def test_the_temperature_of_a_sink_is_a_target_if_something_is_open():
    fs = between(Heater, (1e5, 300), (None, 310))
    fs.set("a.flow_mass", 1)
    assert fs.solve().value("it.duty") == pytest.approx(42e3)


def test_water_that_boils_is_not_taken_for_a_liquid():
    fs = between(Pipe, (3e5, 400), (None, None), "water", length=200, diameter=0.05, rise=10)
    fs.set("a.flow_mass", 0.3)
    assert fs.solve().value("b.vapor_fraction") > 1e-3


def test_a_sweep_takes_both_phases_at_the_points_that_boil():
    fs = between(Pipe, (3e5, 350), (None, None), "water", length=200, diameter=0.05, rise=10)
    fs.set("a.flow_mass", 0.3)
    table = fs.sweep({"a.temperature": [350, 400, 360]}, ["b.temperature", "b.pressure"])
    assert list(table["status"]) == ["ok"] * 3
    boils = PropsSI("T", "P", table["b.pressure"][1], "Q", 0, "Water")
    assert list(table["b.temperature"]) == pytest.approx([350, boils, 360], abs=0.02)


def test_it_survives_a_copy_a_file_a_pickle_a_sweep_and_a_report(tmp_path):
    fs = between(Pipe, (1e5, 350), (2e5, 300), **LINE, insulation_thickness=0.02)
    result = fs.solve()
    fs.save(tmp_path / "plant.toml")
    for twin in (fs.copy(), hs.load(tmp_path / "plant.toml"), pickle.loads(pickle.dumps(fs))):
        assert twin.reversible
        assert twin.solve().value("a.flow_mass") == pytest.approx(result.value("a.flow_mass"))
    assert pickle.loads(pickle.dumps(result)).value("a.flow_mass") < 0
    flows = fs.sweep({"a.pressure": [1e5, 2e5, 3e5]}, ["a.flow_mass"])["a.flow_mass"]
    assert list(flows) == pytest.approx(
        np.array([1, 0, -1]) * result.value("a.flow_mass"), abs=1e-6
    )
    result.report(tmp_path / "report.html")


def test_a_unit_in_a_network_may_have_a_leak_of_its_own():
    class Leaky(Valve):
        def equations(self, m):
            super().equations(m)
            m.define(m.variable("leak", ""), 0.5)

    fs = hs.Flowsheet()
    fs.add("high", Source, fluid=WATER, temperature=300, pressure=3e5)
    fs.add("low", Sink, pressure=2e5)
    fs.add("fork", Junction)
    fs.add("join", Junction)
    fs.connect("high", "fork")
    for name, unit in (("leaky", Leaky), ("plain", Valve)):
        fs.add(name, unit, kv="5 m3/h")
        fs.connect("fork", name, "join")
    fs.connect("join", "low")
    result = fs.solve()
    assert result["leaky.inlet.flow_mass"] == pytest.approx(result["plain.inlet.flow_mass"])
