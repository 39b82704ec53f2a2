"""The stirred vessel, against closed forms and ht."""

import math

import ht
import pytest
from CoolProp.CoolProp import PropsSI
from rigs import TEXTBOOK, stream

import heatsheet as hs
from heatsheet.components import Sink, Source, StirredVessel
from heatsheet.correlations import stirred

SIZES = {
    "jacket": {"jacket_gap": 0.03, "jacket_nozzle_diameter": 0.04},
    "coil": {"coil_length": 15, "tube_diameter": 0.05, "tube_thickness": 0.002},
}
STEAM = {"fluid": "water", "vapor_fraction": 1, "pressure": 3e5}


def vessel(side, feed, **settings):
    fs = hs.Flowsheet()
    shape = {"fluid": TEXTBOOK, "diameter": 1.2, "level": 1.2, "wall_thickness": 0.006}
    fs.add("pot", StirredVessel, speed="90 rpm", **shape | SIZES[side] | settings)
    fs.add("supply", Source, **feed)
    fs.add("back", Sink)
    fs.connect("supply", f"pot.{side}", "back")
    return fs


def test_the_films_of_a_jacket_are_those_of_ht():
    for flow in (0.05, 3.0):
        way, widths = math.hypot(math.pi / 2, 1), (math.pi / 8 * 0.04**2 / 0.03, math.pi / 2)
        middle = widths[1] * way
        re = flow * math.log(middle / widths[0]) / (middle - widths[0]) / 1e-3
        theirs = ht.Stein_Schmidt(flow, 1, 1.06, 1, 0.04, 1e3, 4e3, 0.6, 1e-3, inlettype="radial")
        assert stirred.plain_jacket(re, 4 / 0.6, way / 0.06) * 10 == pytest.approx(theirs)


def test_a_batch_heats_as_its_closed_form_and_waits_while_nothing_flows():
    films = {"coil_film": 3000, "coil_contents_film": 2000, "tube_thickness": 0}
    fs = vessel("coil", stream(TEXTBOOK, 1.0, 360), wall_thickness=0, **films)
    run = fs.simulate(2500, 300, {"supply.flow_mass": hs.table([0, 500, 1000], [1, 0, 1], True)})
    rate = 4000 * (1 - math.exp(-1200 * math.pi * 0.05 * 15 / 4000))
    exact = 360 - 60 * math.exp(-2000 * rate / (4e6 * math.pi * 0.6**2 * 1.2))
    assert run["pot.temperature"] == pytest.approx(exact, abs=2e-3)


def test_steam_condenses_through_a_trap_and_a_jacket_is_sized():
    fs = vessel("jacket", STEAM, fluid=None)
    fs.add("feed", Source, **stream(TEXTBOOK, 2.0, 290))
    fs.add("product", Sink, temperature=320)
    fs.connect("feed", "pot", "product")
    fs.set({"back.vapor_fraction": 0})
    fs.free("pot.jacket_height")
    result = fs.solve()
    latent = PropsSI("H", "P", 3e5, "Q", 1, "water") - PropsSI("H", "P", 3e5, "Q", 0, "water")
    assert result["supply.flow_mass"] == pytest.approx(240e3 / latent, rel=2e-3)
    assert result["pot.jacket_ua"] == pytest.approx(240e3 / (406.67 - 320), rel=2e-3)
    assert result.warnings == []


def test_a_tall_jacket_warns_that_its_condensate_is_turbulent():
    fs = vessel("jacket", STEAM | {"flow_mass": 2}, level=5, jacket_nozzle_diameter=0.3)
    fs.set("pot.temperature", 290)
    fs.free("pot.heat_input")
    assert "outside the range of upright_wall" in " ".join(fs.solve().warnings)


def test_steam_that_all_condenses_still_enters_as_steam():
    fs = vessel("jacket", STEAM | {"flow_mass": 0.03}, fluid="water")
    assert fs.simulate(1, "20 degC")["supply.vapor_fraction"] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("side", "settings", "message"),
    [
        ("coil", {"coil_diameter": 1.19}, "does not fit between"),
        ("coil", {"coil_length": 100}, "turns touching"),
        ("jacket", {"jacket_height": 2}, "above the liquid"),
        ("jacket", {"impeller_diameter": 2}, "does not fit"),
        ("jacket", {"fluid": "air"}, "holds a liquid"),
    ],
)
def test_what_cannot_be_built_is_refused(side, settings, message):
    with pytest.raises(hs.HeatsheetError, match=message):
        vessel(side, stream(TEXTBOOK, 1.0, 360), **settings).solve()
