"""Sloped networks with several steady states."""

import math
from itertools import product

import meshes
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.friction import Churchill_1977
from scipy.optimize import brentq

import heatsheet as hs
from heatsheet.components import Heater, Junction, Pipe, Pump, Sink, Source, Valve

G, BORE, LENGTH, RISE, HOT, COLD = 9.80665, 0.03, 60.0, 4.0, 353.15, 283.15
TABLE = np.linspace(COLD, HOT, 71)
DENSITY, VISCOSITY = (PropsSI(key, "T", TABLE, "P", 3.2e5, "Water") for key in "DV")
COLD_WEIGHT = DENSITY[0] * G * RISE


def riser(drop, **options):
    """A pipe that cools, between two hot mains."""
    fs = hs.Flowsheet(reversible=True)
    fs.add("low", Source, fluid="water", pressure=3e5 + drop, temperature=HOT)
    cover = {"insulation_thickness": 0.03, "ambient_temperature": COLD, "inner_film": 1e5}
    fs.add("riser", Pipe, length=LENGTH, diameter=BORE, rise=RISE, **cover, **options)
    fs.add("high", Sink, pressure=3e5, temperature=HOT)
    fs.connect("low", "riser", "high")
    return fs


def needed(flow):
    """The pressure that a flow takes, from the profile of temperature along the pipe."""
    conductance = math.pi * LENGTH / (math.log(3) / 0.08 + 0.1 / 0.09)
    along = (np.arange(400) + 0.5) / 400
    profile = COLD + (HOT - COLD) * np.exp(-conductance * along / (4185 * abs(flow)))
    rho, mu = (np.interp(profile, TABLE, row).mean() for row in (DENSITY, VISCOSITY))
    flux = flow / (math.pi / 4 * BORE**2)
    f = Churchill_1977(abs(flux) * BORE / mu, 4.5e-5 / BORE)
    return rho * G * RISE + f * LENGTH / BORE * flux * abs(flux) / (2 * rho)


@pytest.mark.parametrize("options", [{}, {"cells": 6}])
def test_of_two_states_it_gives_that_from_rest_and_names_the_other(options):
    drop = COLD_WEIGHT - 500
    sinking, rising = (
        brentq(lambda flow: needed(flow) - drop, *ends) for ends in ((-1, -1e-6), (0.04, 1))
    )
    result = riser(drop, **options).solve()
    assert result["riser.inlet.flow_mass"] == pytest.approx(sinking, rel=0.03)
    (said,) = (text for text in result.warnings if text.startswith("Buoyancy"))
    assert "in riser:" in said
    other = float(said.partition("this one and ")[2].split()[0])
    assert other == pytest.approx(rising, rel=0.02)


def test_a_sweep_warns_only_where_there_are_two_and_keeps_no_memory():
    drops = COLD_WEIGHT + np.array([100, -500, -1200, -500])
    table = riser(0).sweep({"low.pressure": 3e5 + drops}, ["riser.inlet.flow_mass"])
    assert ["Buoyancy" in text for text in table["warnings"]] == [False, True, False, True]
    assert list(map(needed, table["riser.inlet.flow_mass"])) == pytest.approx(drops, abs=10)
    assert list(np.sign(table["riser.inlet.flow_mass"])) == [1, -1, -1, -1]


def test_an_unstable_root_is_left_for_a_stable_one():
    """Newton's method finds the state between two stable ones here."""
    plan = meshes.seeded(129)
    result = meshes.flowsheet(plan).solve()
    flow, temperature = meshes.gaps(plan, meshes.answer(plan, result), meshes.by_nodes)
    assert flow < 0.002 and temperature < 0.05
    assert any("in p24, p29, p36:" in text for text in result.warnings)


def test_a_ring_on_a_hill_whose_consumers_draw_for_their_duty_is_quiet():
    fs, heights = hs.Flowsheet(reversible=True), [0, 8, 20, 14, 30, 5]
    fs.add("back0", Junction, fluid="water", pressure=6e5)
    fs.add("pump", Pump, pressure_rise=2e5)
    fs.add("plant", Heater)
    fs.add("out0", Junction)
    fs.connect("back0", "pump", "plant", "out0")
    fs.set("plant.outlet.temperature", 358)
    for k, duty in enumerate((-6e4, -6e4, 0, -1.2e5, -6e4), 1):
        for name, kind in (("out", Junction), ("valve", Valve), ("back", Junction)):
            fs.add(f"{name}{k}", kind)
        fs.add(f"house{k}", Heater, duty=duty)
        fs.connect(f"out{k}", f"valve{k}", f"house{k}", f"back{k}")
        fs.set(f"house{k}.outlet.temperature", 318)
    for way, k in product(("out", "back"), range(6)):
        rise, name = heights[(k + 1) % 6] - heights[k], f"{way}_pipe{k}"
        fs.add(name, Pipe, length=200, size="DN50", rise=rise, insulation_thickness=0.04)
        fs.connect(f"{way}{k}", name, f"{way}{(k + 1) % 6}")
    assert not fs.solve().warnings


def test_two_like_flues_that_cool_do_not_share_a_small_flow():
    """The one with more stays warmer and draws more, until the other runs down."""
    fs = hs.Flowsheet(reversible=True)
    fs.add("stove", Source, fluid="air", temperature=330, flow_mass=0.05)
    fs.add("foot", Junction)
    fs.add("head", Junction)
    fs.add("sky", Sink, pressure=101325)
    fs.connect("stove", "foot")
    fs.connect("head", "sky")
    for name in ("left", "right"):
        fs.add(name, Pipe, length=12, rise=10, diameter=0.3, outer_film=5, cells=3)
        fs.connect("foot", name, "head")
    result = fs.solve()
    assert result["left.inlet.flow_mass"] * result["right.inlet.flow_mass"] < 0
    assert any("steady state, in left, right" in text for text in result.warnings)
