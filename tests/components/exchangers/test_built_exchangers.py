"""ShellAndTube, PlateExchanger and FinnedTubeBank."""

from math import pi

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from rigs import TEXTBOOK, between_feeds, stream
from scipy.sparse import bmat, diags, identity
from scipy.sparse.linalg import expm_multiply

import heatsheet as hs
from heatsheet.components import FinnedTubeBank, HeatExchanger, PlateExchanger, ShellAndTube

KEROSENE = stream(hs.fluids.constant(2470.2, 784.9, 4.0098e-4, 0.13681), 5.6699, 470, 5e5)
COOLANT = stream(TEXTBOOK, 12, 300, 5e5)
AIR = stream(hs.fluids.constant(1009, 1.2014, 1.9305e-5, 0.027865), 130.70, 308, 1e5)
# Serth 2007, examples 6.1 and 12.1, and a pack after Kakaç and Liu.
SHELL = {
    "shell_diameter": 0.48895, "tube_count": 124, "tube_outer_diameter": 0.0254,
    "tube_thickness": 0.0021, "tube_length": 4.2672, "tube_pitch": 0.03175, "layout": "square",
    "tube_passes": 4, "baffle_spacing": 0.09779, "baffle_cut": 0.2,
}  # fmt: skip
BANK = {
    "rows": 4, "tubes_per_row": 56, "tube_length": "36 ft", "tube_outer_diameter": "1 in",
    "tube_thickness": 0.002, "tube_pitch": "2.5 in", "fin_pitch": "0.1 in", "tube_passes": 4,
    "fin_height": "0.625 in", "fin_thickness": "0.013 in", "fin_conductivity": 238,
}  # fmt: skip
PACK = {
    "plate_count": 105, "plate_length": 1.55, "plate_width": 0.63, "plate_gap": 0.38 / 105 - 6e-4,
    "enlargement": 1.25, "port_diameter": 0.2, "wall_conductivity": 17.5,
}  # fmt: skip


def shell(first=KEROSENE, second=COOLANT, **changes):
    return between_feeds(ShellAndTube, first, second, **SHELL | changes)


def test_serths_shell_side():
    result = shell(bundle_clearance=0.034036, baffle_count=42).solve()
    assert result["x.shell_film"] == approx(937, rel=2e-3)
    assert result["x.shell_pressure_drop"] - result["x.shell_nozzle_drop"] == approx(7583, rel=2e-3)
    assert result["x.shell_velocity"] == approx(5.6699 / 784.9 / 0.01173, rel=1e-3)
    assert result.warnings == []


@pytest.mark.parametrize("angle", [45, "45 deg"])
def test_kakacs_plates(angle):
    hot = stream(hs.fluids.constant(4183, 985, 5.09e-4, 0.645), 140, "65 degC", 6e5)
    cold = stream(hs.fluids.constant(4178, 995, 7.66e-4, 0.617), 140, "22 degC", 6e5)
    result = between_feeds(PlateExchanger, hot, cold, chevron_angle=angle, **PACK).solve()
    expected = {"area": 109.5, "hot_film": 32500, "cold_film": 27500, "u": 9880}
    expected |= {"hot_pressure_drop": 280e3, "cold_pressure_drop": 300e3, "hot_port_drop": 14e3}
    assert {key: result[f"x.{key}"] for key in expected} == approx(expected, rel=0.01)


def test_serths_air_cooler_and_its_fan():
    result = between_feeds(FinnedTubeBank, AIR, KEROSENE | {"flow_mass": 30}, **BANK).solve()
    expected = {"area": 4212, "air_film": 52.2, "surface_efficiency": 0.864}
    assert {key: result[f"x.{key}"] for key in expected} == approx(expected, rel=3e-3)
    power = 130.70 / 1.2014 * result["x.air_pressure_drop"] / 0.65
    assert result["x.fan_power"] == approx(power)
    assert result["air_end.pressure"] == approx(1e5)
    warming = 130.70 * 1009 * (result["air_end.temperature"] - 308)
    assert warming == approx(result["x.duty"] + power)


@pytest.mark.parametrize(("passes", "shells"), [(1, 1), (2, 1), (4, 3)])
@pytest.mark.parametrize("hot", ["shell", "tube"])
def test_passes_and_shells_have_hts_effectiveness(passes, shells, hot):
    feeds = (KEROSENE, COOLANT) if hot == "shell" else (COOLANT, KEROSENE)
    result = shell(*feeds, tube_passes=passes, shells=shells).solve()
    least = 5.6699 * 2470.2
    kind = "counterflow" if passes == 1 else "S&T"
    share = ht.effectiveness_from_NTU(result["x.ua"] / least, least / 48e3, kind, shells)
    assert result["x.duty"] == approx(share * least * 170, rel=1e-6)
    assert result["x.area"] == approx(shells * 124 * pi * 0.0254 * 4.2672)


def test_trains_side_by_side_share_the_flow():
    one = shell().solve()
    doubled = (feed | {"flow_mass": 2 * feed["flow_mass"]} for feed in (KEROSENE, COOLANT))
    two = shell(*doubled, parallel_shells=2).solve()
    assert two["x.duty"] == approx(2 * one["x.duty"])
    for side in ("shell", "tube"):
        assert two[f"x.{side}_pressure_drop"] == approx(one[f"x.{side}_pressure_drop"])


@pytest.mark.parametrize(("layout", "angle"), [("triangular", 30), ("square", 90)])
def test_the_shell_is_filled_about_as_phadke_counts(layout, angle):
    fs = shell(tube_count=None, layout=layout, bundle_clearance=0.015)
    for bore, passes in ((0.35, 1), (0.6, 2), (0.6, 4), (1.2, 8)):
        fs.set({"x.shell_diameter": bore, "x.tube_passes": passes})
        count = fs.solve()["x.tube_count"]
        assert count % passes == approx(0, abs=1e-6) or count % passes == approx(passes)
        assert count == approx(
            ht.Ntubes_Phadkeb(bore - 0.015, 0.0254, 0.03175, passes, angle), rel=0.08
        )


@pytest.mark.parametrize(
    ("unit", "change", "named"),
    [
        (ShellAndTube, {"tube_count": 300}, "tube_count of 300 does not fit"),
        (ShellAndTube, {"tube_pitch": 0.02}, "tube_pitch is 20 mm"),
        (ShellAndTube, {"tube_thickness": 0.02}, "leaves no bore"),
        (ShellAndTube, {"tube_passes": 3}, "1 or an even number"),
        (ShellAndTube, {"baffle_spacing": 5}, "baffle_spacing"),
        (ShellAndTube, {"baffle_cut": 25}, "baffle_cut"),
        (ShellAndTube, {"shell_diameter": 0.02, "tube_count": None}, "shell_diameter"),
        (PlateExchanger, {"port_diameter": 0.4}, "port_diameter"),
        (PlateExchanger, {"plate_count": 5, "passes": 4}, "plate_count"),
        (FinnedTubeBank, {"tube_pitch": "2 in"}, "fins .* overlap"),
        (FinnedTubeBank, {"fin_pitch": 2e-4}, "fin_pitch"),
        (FinnedTubeBank, {"rows": 4.5}, "whole number"),
    ],
)
def test_what_cannot_be_built_is_named(unit, change, named):
    sizes = {ShellAndTube: SHELL, PlateExchanger: PACK, FinnedTubeBank: BANK}[unit]
    with pytest.raises(hs.InputError, match=named):
        between_feeds(unit, KEROSENE, COOLANT, **sizes | change).solve()


def test_a_length_is_sized_and_more_than_its_passes_reach_is_refused():
    rated = shell().solve()
    fs = shell(tube_length=None, duty=rated["x.duty"])
    assert fs.solve()["x.tube_length"] == approx(4.2672)
    fs.set("x.duty", 0.95 * 5.6699 * 2470.2 * 170)
    with pytest.raises(hs.SolveError, match="at most .* is reachable"):
        fs.solve()


def test_films_that_are_set_add_up_to_u():
    result = shell(shell_film=800, tube_film=5000, shell_fouling=2e-4, tube_fouling=3e-4).solve()
    spread = 25.4 / 21.2
    wall = 0.0254 * np.log(spread) / (2 * 50)
    assert 1 / result["x.u"] == approx(1 / 800 + 2e-4 + wall + spread * (3e-4 + 1 / 5000))


@pytest.mark.parametrize(
    "change", [{"tube.flow_mass": 0}, {"shell.flow_mass": 0}, {"shell.temperature": 300}]
)
def test_nothing_passes_without_flow_or_difference(change):
    fs = shell()
    fs.set(change)
    assert fs.solve()["x.duty"] == approx(0, abs=1e-3)


def test_steam_condenses_on_the_bundle_as_kern_says():
    steam = {"fluid": "water", "flow_mass": 3, "pressure": 3e5, "vapor_fraction": 1}
    result = shell(
        steam, COOLANT | {"flow_mass": 40}, baffle_spacing=0.48, tube_length=1.44
    ).solve()
    condensed = 3 * (1 - result["shell_end.vapor_fraction"])
    loading = condensed / (1.44 * 124 ** (2 / 3))
    # Saturated water at 3 bar.
    k, density, viscosity = 0.683, 931.8, 2.07e-4
    kern = 1.51 * k * (density**2 * 9.81 / viscosity**2 * viscosity / (4 * loading)) ** (1 / 3)
    assert 0.3 < condensed < 3
    assert result["x.shell_film"] == approx(kern, rel=0.02)


def unheated(unit, side, flow, x, **sizes):
    """Wet steam at 20 bar that passes next to no heat, with its densities and viscosities."""
    steam = {"fluid": "water", "flow_mass": flow, "pressure": 20e5, "vapor_fraction": x}
    feeds = (steam, COOLANT) if unit.sides[0].name == side else (AIR, steam)
    phases = [PropsSI(key, "P", 20e5, "Q", q, "Water") for key in "DV" for q in (0, 1)]
    return between_feeds(unit, *feeds, **sizes | {f"{side}_fouling": 10}), phases


def test_two_phases_in_tubes_rub_as_in_fluids():
    sizes = BANK | {"tube_passes": 1, "tube_length": 20, "tube_nozzle_diameter": 1}
    fs, phases = unheated(FinnedTubeBank, "tube", 8, 0.5, **sizes)
    for x in (0.05, 0.5, 0.9):
        fs.set("tube.vapor_fraction", x)
        result = fs.solve()
        straight = fluids.Muller_Steinhagen_Heck(8 / 224, x, *phases, 0.0214, 1.5e-6, 20)
        # Entry and exit add half a velocity head to about 18.
        assert result["x.tube_pressure_drop"] == approx(1.03 * straight, rel=0.02)


def test_two_phases_between_plates_rub_as_claesson_says():
    fs, (*densities, thick, thin) = unheated(PlateExchanger, "hot", 3, 0.3, **PACK)
    bore, flux = 2 * PACK["plate_gap"] / 1.25, 3 / (52 * PACK["plate_gap"] * 0.63)
    liquid, vapor = (
        fluids.friction_plate_Kumar(own * bore / viscosity, 45) * 1.55 / bore * own**2 / density / 2
        for own, density, viscosity in zip(
            (0.7 * flux, 0.3 * flux), densities, (thick, thin), strict=True
        )
    )
    result, martinelli = fs.solve(), (liquid / vapor) ** 0.5
    expected = liquid * (1 + 4.67 / martinelli + 1 / martinelli**2)
    assert result["x.hot_pressure_drop"] - result["x.hot_port_drop"] == approx(expected, rel=0.02)


def test_slow_phases_that_lose_much_in_a_shell_warn():
    steam = {"fluid": "water", "flow_mass": 0.3, "pressure": 1e5, "vapor_fraction": 0.5}
    fs = shell(steam, shell_fouling=10)
    assert "Below 42, their friction may be higher" in " ".join(fs.solve().warnings)
    fs.set("shell.pressure", 10e5)
    assert fs.solve().warnings == []


def test_a_wet_bank_condenses_as_an_exchanger_of_its_own_films():
    humid = stream(hs.fluids.mixture({"N2": 0.755, "O2": 0.23, "H2O": 0.015}), 130, 303, 1e5)
    chilled = stream(TEXTBOOK, 60, 280, 5e5)
    bank = between_feeds(FinnedTubeBank, humid, chilled, **BANK, fan=False).solve()
    share = bank["x.u"] / bank["x.air_film"]
    ua = bank["x.ua"] * bank["x.correction_factor"]
    alike = between_feeds(HeatExchanger, humid, chilled, ua=ua, hot_resistance_share=share).solve()
    assert bank["x.duty"] == approx(alike["x.duty"], rel=0.01)
    assert bank["x.condensate"] == approx(alike["hot_end.condensate_flow"], rel=0.03)
    assert bank["x.condensate"] > 0.2


def test_a_step_follows_a_fine_model_of_the_stored_heat():
    fs = shell(tube_passes=1, tube_film=2000, shell_film=900, storage_cells=24)
    steady = fs.solve()
    run = fs.simulate(400, inputs={"shell.temperature": hs.step(0, 470, 480)}, points=21)
    assert run.balance.energy < 1e-4

    count, length = 300, 124 * 4.2672
    half = 0.0254 * np.log(25.4 / 21.2) / (4 * 50)
    outer, inner = (pi * 0.0254 * length / (r + half) for r in (1 / 900, 25.4 / 21.2 / 2000))
    held = [
        pi / 4 * (0.48895**2 * 4.2672 - 0.0254**2 * length) * 784.9 * 2470.2,
        pi / 4 * (0.0254**2 - 0.0212**2) * length * 7850 * 480,
        pi / 4 * 0.0212**2 * length * 4e6,
    ]
    same, rates = identity(count), (count * 5.6699 * 2470.2, count * 48e3)
    forward, back = (diags([-1.0, 1.0], [0, k], (count, count)) for k in (-1, 1))
    rows = [
        [rates[0] * forward - outer * same, outer * same, None],
        [outer * same, -(outer + inner) * same, inner * same],
        [None, inner * same, rates[1] * back - inner * same],
    ]
    matrix = (diags(1 / np.repeat(held, count)) @ bmat(rows)).tocsc()
    final = np.linalg.solve(-matrix.toarray(), 10 * rates[0] / held[0] * np.eye(1, 3 * count)[0])
    fine = final - expm_multiply(matrix, final, start=0, stop=400, num=21)
    for path, column in (("shell_end.temperature", count - 1), ("tube_end.temperature", 2 * count)):
        series = run.series(path)
        found = np.interp(np.linspace(0, 400, 21), series.index, series) - steady[path]
        assert np.abs(found - fine[:, column]).max() < 0.03 * 10
        assert found[-1] == approx(final[column], rel=0.01)


def test_a_run_from_cold_settles_and_passes_through_a_stop():
    fs = shell()
    flows = [(0, 12), (50, 12), (60, 0), (90, 0), (100, 12)]
    run = fs.simulate("30 min", initial="20 degC", inputs={"tube.flow_mass": flows})
    assert run.status == "completed"
    assert run.series("shell_end.temperature").iloc[0] == approx(293.15)
    assert run["x.duty"] == approx(fs.solve()["x.duty"], rel=1e-4)


@pytest.mark.parametrize(("unit", "sizes"), [(PlateExchanger, PACK), (ShellAndTube, SHELL)])
def test_a_trapped_liquid_cools_by_conduction(unit, sizes):
    side = unit.sides[0].name
    fs = between_feeds(unit, stream(TEXTBOOK, 12, 350, 5e5), COOLANT | {"flow_mass": 40}, **sizes)
    # The depth of liquid on each m² of wall, and the time constant of such a slab.
    depth = sizes["plate_gap"] / 2 / 1.25 if side == "hot" else 0.0126
    slab = 4 * depth**2 / (pi**2 * 0.6 / 4e6)
    run = fs.simulate(3 * slab, inputs={f"{side}.flow_mass": hs.step(0, 12, 0)})
    start, end = (max(r[f"x.{side}_temperature"]) - 300 for r in (fs.solve(), run))
    assert 0.01 < end / start < 0.25
