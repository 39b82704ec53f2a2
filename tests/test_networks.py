"""General units in small networks, against closed forms, fluids, ht and CoolProp."""

import math

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from rigs import TEXTBOOK, line, stream

import heatsheet as hs
from heatsheet.components import (
    Ambient,
    Convection,
    Heater,
    HeatExchanger,
    HeatSource,
    Mixer,
    Pipe,
    Pump,
    Radiation,
    Reservoir,
    Separator,
    Sink,
    Source,
    Splitter,
    Valve,
    Wall,
)


def split_loop(**pump):
    fs = hs.Flowsheet()
    fs.add("tank", Reservoir, fluid="water", pressure="2 bar")
    fs.add("pump", Pump, **pump)
    fs.add("split", Splitter)
    fs.add("long", Pipe, length=40, diameter=0.025)
    fs.add("short", Pipe, length=10, diameter=0.025)
    fs.add("valve", Valve, kv="5 m3/h")
    fs.add("mix", Mixer)
    fs.add("cooler", Heater)
    fs.connect("tank", "pump", "split", "long", "mix", "cooler", "tank")
    fs.connect("split", "short", "valve", "mix")
    fs.set({"cooler.outlet.temperature": "40 degC"})
    return fs


def test_a_pipe_agrees_with_fluids():
    fs = line(Pipe, length=30, diameter="1 in", fittings=2.5)
    rho, mu = (PropsSI(key, "T", 293.15, "P", 3e5, "Water") for key in "DV")
    for flow in (0.01, 0.06, 1.0):
        fs.set({"feed.flow_mass": flow})
        speed = flow / rho / (math.pi * 0.0127**2)
        f = fluids.friction.Churchill_1977(rho * speed * 0.0254 / mu, 4.5e-5 / 0.0254)
        expected = (f * 30 / 0.0254 + 2.5) * rho * speed**2 / 2
        assert fs.solve().value("unit.pressure_drop") == pytest.approx(expected, rel=0.012)


def test_an_insulated_pipe_cools_exponentially():
    settings = {"length": 200, "diameter": 0.02, "insulation_thickness": 0.01, "inner_film": 500}
    fs = line(Pipe, stream(TEXTBOOK, 0.02, 360.0), ambient_temperature=280, **settings)
    layers = ht.cylindrical_heat_transfer(360, 280, 500, 10, 0.02, [0.01], [0.04])
    expected = 280 + 80 * math.exp(-200 * layers["UA"] / (0.02 * 4000))
    assert fs.solve().value("drain.temperature") == pytest.approx(expected, abs=0.05)


def test_a_valve_follows_its_flow_coefficient():
    fs = line(Valve, stream(TEXTBOOK, None), kv="10 m3/h", opening=0.5)
    fs.set({"drain.pressure": 2.75e5})
    assert fs.solve().value("feed.flow_vol", "m3/h") == pytest.approx(2.5)


def test_a_pump_follows_its_curve_and_the_affinity_laws():
    curve = [(0, "20 m"), ("5 m3/h", "17.5 m"), ("10 m3/h", "10 m")]
    fs = line(
        Pump, stream(TEXTBOOK, None, flow_vol="2.5 m3/h"), curve=curve, speed=0.5, efficiency=0.5
    )
    result = fs.solve()
    assert result.value("unit.head") == pytest.approx(17.5 / 4)
    assert result.value("unit.power") == pytest.approx(2.5 / 3600 * 9806.65 * 17.5 / 4 / 0.5)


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


def test_a_fluid_out_of_range_fails_and_a_correlation_warns():
    with pytest.raises(hs.SolveError, match="outside the range of water"):
        line(Heater, duty=5e6).solve()
    with pytest.raises(hs.SolveError, match="freeze"):
        line(Heater, duty=-1e5).solve()
    with pytest.raises(hs.InputError, match=r"range of water.*feed\.pressure"):
        line(Heater, stream(pressure=3), duty=0).solve()
    slow = line(Pipe, stream(TEXTBOOK, 0.01), length=1, diameter=0.02, friction="blasius").solve()
    assert slow.warnings == [
        "unit: Re = 636.62 is outside the range of blasius, from 3000 to 200,000."
    ]


def test_a_correlation_may_be_a_function():
    fs = line(Pipe, stream(TEXTBOOK), length=10, diameter=0.05, friction=lambda re: 0.02)
    speed = 1e-3 / (math.pi * 0.025**2)
    assert fs.solve().value("unit.pressure_drop") == pytest.approx(0.02 * 200 * 500 * speed**2)


def flash(feed):
    fs = hs.Flowsheet()
    fs.add("feed", Source, **feed)
    fs.add("drum", Separator)
    for name in ("vapor", "liquid"):
        fs.add(name, Sink)
        fs.connect(f"drum.{name}_outlet", name)
    fs.connect("feed", "drum")
    return fs.solve()


def test_a_separator_parts_wet_steam_and_humid_air():
    wet = flash(stream(temperature=None, vapor_fraction=0.3))
    assert wet.value("vapor.flow_mass") == pytest.approx(0.3)
    assert wet.value("vapor.enth_mass") == pytest.approx(
        PropsSI("H", "P", 3e5, "Q", 1, "Water"), rel=3e-4
    )
    air = hs.fluids.humid_air(1.0, "40 degC")
    misty = flash(stream(air, temperature="10 degC", pressure=101325))
    assert misty.value("vapor.dew_point", "degC") == pytest.approx(10, abs=1e-3)
    assert misty.value("liquid.mass_frac[H2O]") > 0.9999
    assert (
        flash(stream(air, temperature="90 degC", pressure=101325)).value("liquid.flow_mass") < 1e-9
    )


def test_different_fluids_mix_and_water_evaporates_into_air():
    fs = hs.Flowsheet()
    fs.add("air", Source, **stream("air", 1.0, 473.15, 1e5))
    fs.add("spray", Source, **stream("water", 0.02))
    fs.add("mix", Mixer)
    fs.add("out", Sink)
    fs.connect("air", "mix", "out")
    fs.connect("spray", "mix")
    result = fs.solve()
    t = result.value("out.temperature")
    given = PropsSI("H", "T", 473.15, "P", 1e5, "Air") - PropsSI("H", "T", t, "P", 1e5, "Air")
    taken = PropsSI("H", "T", t, "P", 3e3, "Water") - PropsSI("H", "T", 293.15, "P", 3e5, "Water")
    assert given == pytest.approx(0.02 * taken, rel=2e-3)
    assert result.value("out.mass_frac[H2O]") == pytest.approx(0.02 / 1.02)


def test_setting_a_fraction_leaves_the_rest_to_the_largest_species():
    fs = line(Heater, stream(hs.fluids.mixture({"N2": 0.8, "CO2": 0.2})), duty=0)
    fs.set({"feed.mass_frac[CO2]": "35 %"})
    assert fs.solve().value("drain.mass_frac")["N2"] == pytest.approx(0.65)
    fs.set({"feed.mass_frac": {"CO2": 0.9, "N2": 0.1}})
    assert fs.solve().value("drain.mass_frac[N2]") == pytest.approx(0.1)


def test_a_wall_with_convection_and_radiation():
    fs = hs.Flowsheet()
    fs.add("fire", HeatSource, temperature=600)
    fs.add("wall", Wall, area=2, thickness=[0.1, 0.05], conductivity=[1.0, 0.1])
    fs.add("air", Convection, coefficient=8, area=2)
    fs.add("sky", Radiation, emissivity=0.8, area=2)
    fs.add("ambient", Ambient, temperature=290)
    fs.connect("fire", "wall", "air", "ambient")
    fs.connect("wall", "sky", "ambient")
    result = fs.solve()
    surface, flux = result.value("wall.outside.temperature"), result.value("fire.power") / 2
    assert flux == pytest.approx((600 - surface) / 0.6)
    assert flux == pytest.approx(8 * (surface - 290) + ht.q_rad(0.8, surface, 290), rel=1e-5)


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


def test_an_insulated_pipe_stands_in_a_room():
    fs = line(
        Pipe,
        stream(TEXTBOOK, 50.0, 353.15),
        length=1,
        diameter=0.2,
        insulation_thickness=0.05,
        inner_film=1e4,
    )
    expected = ht.cylindrical_heat_transfer(353.15, 293.15, 1e4, 10, 0.2, [0.05], [0.04])["Q"]
    assert fs.solve().value("unit.heat_loss") == pytest.approx(expected, rel=1e-4)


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
