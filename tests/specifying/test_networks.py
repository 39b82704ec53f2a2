"""Loops, branches, and what is given for them."""

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from rigs import TEXTBOOK, line, split_loop, stream

import heatsheet as hs
from heatsheet.components import (
    Convection,
    Heater,
    HeatExchanger,
    Mixer,
    Pipe,
    Pump,
    Reservoir,
    Sink,
    Source,
    Splitter,
)


def test_parallel_branches_share_a_loop_by_their_pressure_drops():
    result = split_loop(curve=[(0, 20), ("10 m3/h", 10)]).solve()
    drops = [result.value(f"{name}.pressure_drop") for name in ("long", "short", "valve")]
    assert drops[0] == pytest.approx(drops[1] + drops[2])
    assert result.value("pump.pressure_rise") == pytest.approx(drops[0])
    assert result.value("cooler.duty") == pytest.approx(-result.value("pump.power"))


def test_a_shut_branch_and_a_still_loop():
    fs = split_loop(flow_mass=1.0)
    fs.set({"valve.opening": 0})
    assert fs.solve().value("long.inlet.flow_mass") == pytest.approx(1.0)
    fs.set({"pump.flow_mass": 0, "valve.opening": 1})
    assert fs.solve().value("pump.power") == 0


def test_fractions_may_all_be_set_but_must_add_up():
    fs = split_loop(flow_mass=1.0)
    fs.set({"split.fraction": [0.25, 0.75]})
    assert fs.solve().value("short.inlet.flow_mass") == pytest.approx(0.75)
    fs.set({"split.fraction": [0.25, 0.5]})
    with pytest.raises(hs.InputError, match=r"add up to 0\.75"):
        fs.solve()


def test_a_stream_that_would_run_backwards_is_named():
    fs = split_loop(flow_mass=1.0)
    fs.set({"long.inlet.flow_mass": 1.2})
    with pytest.raises(hs.SolveError, match=r"split\.outlet_2.*short\.inlet.*backwards"):
        fs.solve()


def two_loops():
    fs = hs.Flowsheet()
    fs.add("hx", HeatExchanger, ua=500)
    for side, flow in (("hot", 0.2), ("cold", 0.4)):
        fs.add(f"{side}_pump", Pump, fluid=TEXTBOOK, flow_mass=flow)
        fs.add(f"{side}_load", Heater)
        fs.connect(f"{side}_pump", f"{side}_load", f"hx.{side}", f"{side}_pump")
    fs.set(
        {"hot_load.duty": 1e4, "cold_load.outlet.temperature": 300, "cold_pump.inlet.pressure": 1e5}
    )
    return fs


def test_two_loops_share_an_exchanger_and_each_needs_a_pressure():
    fs = two_loops()
    with pytest.raises(hs.SpecificationError, match="hot_pump.*no pressure reference"):
        fs.solve()
    fs.set({"hot_pump.inlet.pressure": 1e5})
    effectiveness = ht.effectiveness_from_NTU(500 / 800, 0.5, "counterflow")
    assert fs.solve().value("hx.hot_inlet.temperature") == pytest.approx(
        300 + 1e4 / 800 / effectiveness
    )


@pytest.mark.parametrize(("fluid", "most"), [("water", 3.3e6), ("ethanol", 1.3e6)])
def test_a_heater_from_subcooled_to_superheated(fluid, most):
    fs = line(Heater, stream(fluid))
    start = PropsSI("H", "T", 293.15, "P", 3e5, fluid)
    for duty in np.linspace(0, most, 40):
        fs.set({"unit.duty": duty})
        expected = PropsSI("T", "H", start + duty, "P", 3e5, fluid)
        assert fs.solve().value("drain.temperature") == pytest.approx(expected, abs=0.3)


def test_a_state_on_saturation_asks_for_the_vapour_fraction():
    boils = PropsSI("T", "P", 3e5, "Q", 0, "Water")
    with pytest.raises(hs.SpecificationError, match="feed.outlet.vapor_fraction"):
        line(Heater, stream(temperature=boils), duty=0).solve()
    result = line(
        Heater, stream(temperature=boils, pressure=None, vapor_fraction=0.3), duty=0
    ).solve()
    assert result.value("drain.pressure") == pytest.approx(3e5, rel=1e-4)


def test_setting_a_fraction_leaves_the_rest_to_the_largest_species():
    fs = line(Heater, stream(hs.fluids.mixture({"N2": 0.8, "CO2": 0.2})), duty=0)
    fs.set({"feed.mass_frac[CO2]": "35 %"})
    assert fs.solve().value("drain.mass_frac")["N2"] == pytest.approx(0.65)
    fs.set({"feed.mass_frac": {"CO2": 0.9, "N2": 0.1}})
    assert fs.solve().value("drain.mass_frac[N2]") == pytest.approx(0.1)


def test_one_specification_too_many_is_not_met_by_pump_work():
    fs = split_loop(flow_mass=1.0)
    fs.set({"split.fraction[1]": 0.4, "cooler.duty": -500})
    with pytest.raises(hs.SpecificationError, match=r"free 1 of .*cooler\.duty"):
        fs.solve()
    fs.free("cooler.duty")
    fs.set({"pump.pressure_rise": "3 bar"})
    assert fs.solve().value("tank.inlet.pressure") > 4e5  # what the user gave is throttled


def test_only_what_matters_is_asked_for():
    fs = split_loop(flow_mass=1.0)
    fs.free("cooler.outlet.temperature")
    fs.add("spare", Convection)
    fs.set({"spare.a.temperature": 300, "spare.b.temperature": 290, "spare.heat_flow": 5})
    with pytest.raises(hs.SpecificationError, match="set 1 of") as error:
        fs.solve()
    assert "spare" not in str(error.value)


def test_joined_branches_do_not_stand_in_for_a_missing_pressure():
    fs = hs.Flowsheet()
    fs.add("feed", Source, **stream(pressure=None))
    fs.add("split", Splitter, fraction=[0.4])
    fs.add("pipe", Pipe, length=5, diameter=0.03)
    fs.add("mix", Mixer)
    fs.add("drain", Sink)
    fs.connect("feed", "split", "pipe", "mix", "drain")
    fs.connect("split", "mix")
    with pytest.raises(hs.SpecificationError, match=r"set 1 of .*feed\.pressure"):
        fs.solve()


def test_branches_behind_a_stopped_pump_keep_their_shares_in_a_run():
    """The shares were rounding over next to nothing, which the integrator chased for minutes."""
    fs = hs.Flowsheet()
    fs.add("tank", Reservoir, fluid="water", volume=1, pressure=2e5)
    fs.add("pump", Pump, curve=[(0, 10), (1e-3, 8), (2e-3, 2)])
    fs.add("tee", Splitter)
    fs.add("join", Mixer)
    fs.connect("tank", "pump", "tee")
    for name, length in (("short", 10), ("long", 30)):
        fs.add(name, Pipe, length=length, diameter=0.02)
        fs.connect("tee", name, "join")
    fs.connect("join", "tank")
    run = fs.simulate(100, {"*": 300}, {"pump.speed": [(20, 1), (40, 0)]})
    # The flow that is left is laminar, and divides as the inverse of the lengths or not at all.
    assert run.series("tee.fraction[1]").between(0.499, 0.751).all()
    assert abs(run["long.inlet.flow_mass"]) < 1e-9
