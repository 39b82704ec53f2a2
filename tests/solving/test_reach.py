"""Targets at and beyond their limits, surplus ones, and those that two sizes meet."""

import re
from math import log, pi

import pytest
from rigs import TEXTBOOK, exchanger, line, split_loop, stream
from scipy.optimize import brentq

import heatsheet as hs
from heatsheet.components import (
    CompressionChiller,
    Heater,
    HeatExchanger,
    Mixer,
    Pipe,
    Pump,
    Reservoir,
    Sink,
    Source,
    Splitter,
    Valve,
)
from heatsheet.flowsheets import kiln_cooling


def bypassed(*branch):
    """Balanced counterflow with an NTU of 2, so with no bypass the cold side leaves at 60 °C."""
    fluid = hs.fluids.constant(cp=4200, density=1000, viscosity=1e-3, conductivity=0.6)
    fs = hs.Flowsheet()
    fs.add("hot", Source, **stream(fluid, 1, "80 degC"))
    fs.add("cold", Source, **stream(fluid, 1, "20 degC"))
    fs.add("hx", HeatExchanger, ua=8400)
    for name, unit in (("split", Splitter), ("mix", Mixer), ("spent", Sink), ("tap", Sink)):
        fs.add(name, unit)
    if branch:
        fs.add("pipe", Pipe, length=50, diameter=0.03)
        fs.add("bypass", branch[0], **branch[1])
    fs.connect("hot", "hx.hot", "spent")
    fs.connect("cold", "split", "hx.cold", *["pipe"] * bool(branch), "mix", "tap")
    fs.connect("split", *["bypass"] * bool(branch), "mix")
    return fs


def test_a_bypass_from_shut_to_open_and_beyond():
    fs = bypassed()
    for celsius, share in ((20, 0), (60, 1)):
        fs.set({"tap.temperature": f"{celsius} degC"})
        result = fs.solve()
        assert result.value("split.fraction[1]") == pytest.approx(share, abs=1e-6)
        assert result.warnings == []
    for celsius, words in ((61, "at most 60 °C is reachable"), (19, "at least 20 °C is reachable")):
        fs.set({"tap.temperature": f"{celsius} degC"})
        with pytest.raises(hs.SolveError, match=words) as error:
            fs.solve()
        assert not re.search(r"\de[+-]\d|add up", str(error.value))


def test_a_surplus_specification_at_an_open_split_is_named():
    fs = bypassed(Pipe, {"length": 5, "diameter": 0.03})
    assert fs.solve().warnings == []
    fs.set({"tap.temperature": "55 degC"})
    (warning,) = fs.solve().warnings
    assert re.search(r"mix: a surplus specification.*free 1 of tap\.temperature", warning)
    fs.free("tap.temperature")
    fs.set({"split.fraction[1]": 0.8})
    assert fs.solve().warnings == []
    fs = bypassed(Valve, {})
    fs.set({"tap.temperature": "55 degC"})
    assert fs.solve().warnings == []


def test_a_surplus_specification_that_throttles_a_loop_is_named():
    fs = hs.Flowsheet()
    fs.add("tank", Reservoir, fluid=TEXTBOOK)
    fs.add("pump", Pump, curve=[(0, 20), ("10 m3/h", 10)])
    fs.add("pipe", Pipe, length=40, diameter=0.025)
    fs.add("cooler", Heater)
    fs.connect("tank", "pump", "pipe", "cooler", "tank")
    fs.set({"cooler.outlet.temperature": 300})
    free = fs.solve()
    fs.set({"cooler.duty": free.value("cooler.duty") / 2})
    assert free.warnings == []
    assert "tank: a surplus specification" in fs.solve().warnings[0]


def test_a_pump_that_is_given_too_much_head_leaves_the_split_to_the_branches():
    fs = split_loop(flow_mass=1.0)
    natural = fs.solve()
    fs.set({"pump.pressure_rise": 1.2 * natural.value("pump.pressure_rise")})
    shares = (result.value("split.fraction[1]") for result in (fs.solve(), natural))
    assert next(shares) == pytest.approx(next(shares), rel=1e-3)


def test_an_area_of_zero_and_an_endless_one():
    fs = exchanger(stream(TEXTBOOK, 1, 400), stream(TEXTBOOK, 2, 300), u=100)
    fs.set({"drain.temperature": 300})
    assert fs.solve().value("hx.area") == pytest.approx(0, abs=1e-6)
    fs.set({"drain.temperature": 351})
    with pytest.raises(hs.SolveError, match=r"at most 76\.85 °C is reachable, as hx\.area grows"):
        fs.solve()


def test_the_start_of_a_plateau():
    fs = line(CompressionChiller, stream(TEXTBOOK, 0.1, 300), set_point=290)
    fs.set({"drain.temperature": 290})
    assert fs.solve().value("unit.capacity") == pytest.approx(4000, rel=1e-4)


def test_a_root_that_has_run_off_is_not_quoted():
    with pytest.raises(hs.SolveError, match="no finite solution") as error:
        line(Heater, stream(flow_mass=0), duty=1e3).solve()
    assert not re.search(r"\d", str(error.value))


def test_two_thicknesses_either_side_of_the_critical_radius():
    def loss(thickness):
        cover = 0.005 + 2 * thickness
        return 60 * pi / (1 / (1e4 * 0.005) + log(cover / 0.005) / 0.2 + 1 / (10 * cover))

    shape = {"length": 1, "diameter": 0.005, "insulation_conductivity": 0.1, "inner_film": 1e4}
    fs = line(Pipe, stream(TEXTBOOK, 0.05, 353.15), **shape, heat_loss=14)
    fs.free("unit.insulation_thickness")
    result = fs.solve()
    thin, thick = (brentq(lambda t: loss(t) - 14, *ends) for ends in ((0, 0.0075), (0.0075, 1)))
    found = result.value("unit.insulation_thickness")
    assert found in (pytest.approx(thin, rel=0.02), pytest.approx(thick, rel=0.02))
    assert any("another solution" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("freed", "target", "value", "named"),
    [
        ("exchanger.area", "exchanger.annulus_outlet.temperature", 280, "exchanger.length"),
        ("air_fan.flow_vol", "exchanger.duty", 5e6, "air_fan.flow_mass"),
    ],
)
def test_of_several_sizings_the_one_that_fails_is_named(freed, target, value, named):
    """The kiln's heat input is sized too, and so is the length that gives the area."""
    fs = kiln_cooling.build("held")
    fs.free(freed)
    fs.set({target: value, "exchanger.cells": 8})
    with pytest.raises(hs.SolveError, match=f"{target} cannot be .* reachable, .*{named}"):
        fs.solve()
