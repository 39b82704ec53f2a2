"""Designing an exchanger, its data sheet, and the command."""

import json
import pickle
from itertools import product

import openpyxl
import pytest
from click.testing import CliRunner
from pytest import approx
from rigs import TEXTBOOK, between_feeds, stream

import heatsheet as hs
from heatsheet import components
from heatsheet.cli import main
from heatsheet.components import FinnedTubeBank, HeatExchanger, PlateExchanger, ShellAndTube

OIL = stream(hs.fluids.constant(2300, 820, 1.5e-3, 0.13), 10, 430, 6e5)
WATER = stream(TEXTBOOK, 20, 300, 4e5)
ANNUITY = 0.08 / (1 - 1.08**-10)


def cooler(unit=ShellAndTube, **settings):
    return between_feeds(unit, OIL, WATER, **settings)


@pytest.fixture(scope="module")
def designs():
    return cooler(tube_fouling=2e-4).design(
        "x", duty="1.8 MW", pressure_drop={"shell": "6 kPa"}, tries=150
    )


def test_each_design_is_a_unit_that_rates_to_its_figures(designs):
    assert [d.annual_cost for d in designs] == sorted(d.annual_cost for d in designs)
    assert len(designs) == len(designs.table) == 5
    for design in (designs[0], designs[-1]):
        result = cooler(**design.settings).solve()
        drops = {side: result[f"x.{side}_pressure_drop"] for side in ("shell", "tube")}
        assert (result["x.duty"], result["x.area"]) == approx((design.duty, design.area))
        assert drops == approx(design.pressure_drop) and drops["shell"] <= 6e3
        power = (10 / 820 * drops["shell"] + 20 / 1000 * drops["tube"]) / 0.7
        assert design.annual_cost == approx(ANNUITY * design.purchase + 0.8 * power)
        least = cooler(**design.settings, active_share=1 / (1 + design.margin)).solve()
        assert design.margin >= 0.1 and least["x.duty"] == approx(1.8e6, rel=1e-3)


def test_a_limit_that_binds_gives_way_to_a_cheaper_design(designs):
    assert "shell_pressure_drop" in designs.binding
    assert "tube_pressure_drop" not in designs.binding
    freer = cooler(tube_fouling=2e-4).design(
        "x", duty="1.8 MW", pressure_drop={"shell": "2 bar"}, tries=150
    )
    saving = designs.limits.loc["shell_pressure_drop", "saving"]
    assert 0 < saving <= designs.best.annual_cost - freer.best.annual_cost + 1e-6


def test_it_finds_the_same_best_as_trying_every_one():
    fixed = {"tube_outer_diameter": 0.019, "tube_thickness": 0.0017, "layout": "square"}
    fixed |= {"baffle_cut": 0.25, "shells": 1, "parallel_shells": 1}
    fixed |= {"shell_nozzle_diameter": 0.1, "tube_nozzle_diameter": 0.15}
    vary = {"shell_diameter": [0.3, 0.4, 0.5, 0.6], "tube_length": [2, 3, 4, 5, 6]}
    vary |= {"tube_passes": [1, 2, 4], "baffle_spacing": [0.1, 0.15, 0.25, 0.4]}
    found = cooler(**fixed).design(
        "x", duty=1.8e6, pressure_drop=3e4, margin=0, velocity=(0.3, 2), vary=vary, price=500
    )
    fs, fitting = cooler(**fixed), []
    for sizes in product(*vary.values()):
        fs.set({f"x.{key}": size for key, size in zip(vary, sizes, strict=True)})
        try:
            r = fs.solve()
        except hs.SolveError:
            continue
        drops = r["x.shell_pressure_drop"], r["x.tube_pressure_drop"]
        speeds = r["x.shell_velocity"], r["x.tube_velocity"]
        if r["x.duty"] >= 1.8e6 and max(drops) <= 3e4 and 0.3 <= min(speeds) <= max(speeds) <= 2:
            pumping = 0.8 * (10 / 820 * drops[0] + 0.02 * drops[1]) / 0.7
            fitting.append((ANNUITY * 500 * r["x.area"] + pumping, sizes))
    assert found.proven and len(fitting) > 5
    assert [d.annual_cost for d in found] == approx([cost for cost, _ in sorted(fitting)[:5]])
    assert tuple(found.best.sizes[key] for key in vary) == min(fitting)[1]


def test_if_none_fits_the_limit_that_it_names_lets_one_through():
    fs, task = (
        cooler(shells=1, layout="square"),
        {"duty": 1.8e6, "velocity": {"tube": (1, 3)}, "tries": 60},
    )
    with pytest.raises(hs.SolveError, match="Relax tube_pressure_drop from 200 Pa to") as caught:
        fs.design("x", pressure_drop={"tube": 200}, **task)
    cure = str(caught.value).partition("200 Pa to ")[2].partition(";")[0].rstrip(".")
    assert fs.design("x", pressure_drop={"tube": cure}, best=1, **task)


def test_the_flowsheet_may_state_the_task_and_leave_a_flow_open():
    fs = between_feeds(PlateExchanger, OIL, WATER | {"flow_mass": None, "pressure": None})
    fs.set({"hot_end.temperature": 350, "cold_end.temperature": 320})
    found = fs.design("x", best=1, tries=60, currency="EUR", exchange_rates={"USD": 0.5})
    assert found.duty == approx(10 * 2300 * 80)
    assert found.best.result["x.cold_inlet.flow_mass"] == approx(found.duty / (4000 * 20))
    assert found.best.annual_cost == approx(fs.design("x", best=1, tries=60).best.annual_cost / 2)


def test_a_design_with_a_low_correction_factor_says_so(designs):
    fs = between_feeds(ShellAndTube, OIL, WATER | {"flow_mass": 6}, tube_passes=2, shells=1)
    best = fs.design("x", duty=1.72e6, best=1, tries=60).best
    assert best.result["x.correction_factor"] < 0.75
    assert "correction factor" in " ".join(best.warnings)
    assert "correction factor" not in " ".join(designs.best.warnings)


def test_designs_pickle(designs):
    assert pickle.loads(pickle.dumps(designs)).best.flowsheet.solve()["x.area"] == approx(
        designs.best.area
    )


def test_a_range_narrows_the_standard_sizes(designs):
    assert designs.best.sizes["tube_length"] > 2
    short = cooler().design("x", duty=1.8e6, vary={"x.tube_length": (None, "2 m")}, tries=60)
    assert {design.sizes["tube_length"] for design in short} <= {0.6096, 0.9144, 1.2192, 1.8288}


def test_a_bank_chooses_its_air():
    fs = between_feeds(FinnedTubeBank, stream("air", None, 305, 1e5), OIL)
    best = fs.design("x", duty="1.5 MW", best=1, tries=100).best
    assert best.result["x.face_velocity"] == best.sizes["face_velocity"]
    assert best.result["x.duty"] > 1.5e6 and best.pumping_power > best.result["x.fan_power"]


@pytest.mark.parametrize(
    ("unit", "hot", "task"),
    [
        ("DoublePipe", stream(TEXTBOOK, 0.5, 360), {"duty": 3e4}),
        ("CoilBoilerExchanger", stream("air", 0.05, 870, 1e5), {"duty": 2e4}),
        ("CoilCondenser", stream("water", 0.004, 390, 1.5e5), {"recovery": 0.9}),
    ],
)
def test_the_coils_and_the_double_pipe(unit, hot, task):
    fs = between_feeds(getattr(components, unit), hot, stream(TEXTBOOK, 0.3, 295), cells=4, **task)
    best = fs.design("x", best=1, tries=60).best
    ((key, target),) = task.items()
    assert best.result[f"x.{key}"] >= target
    assert best.result["x.duty"] == approx(best.duty)
    assert best.figure().axes


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({}, hs.SpecificationError, "give a duty"),
        ({"duty": "5 MW"}, hs.SolveError, "temperature cross"),
        ({"duty": -1}, hs.InputError, "duty must be above zero"),
        ({"duty": 1e6, "margin": 10}, hs.InputError, "share of the area"),
        ({"duty": 1e6, "pressure_drop": {"hot": 1e4}}, hs.InputError, "no side 'hot'"),
        ({"duty": 1e6, "vary": {"tube_lenght": [2]}}, hs.InputError, "tube_length"),
        ({"duty": 1e6, "vary": {"tube_pitch": ["5 mm"]}}, hs.InputError, "tube_pitch"),
        ({"duty": 1e6, "intrest": 0.1}, hs.InputError, "interest"),
        ({"duty": 1e6, "currency": "EUR"}, hs.InputError, "exchange_rates"),
    ],
)
def test_a_bad_task_is_named(arguments, error, words):
    with pytest.raises(error, match=words):
        cooler().design("x", **arguments)


def test_a_unit_without_a_geometry_cannot_be_designed():
    with pytest.raises(hs.InputError, match="no geometry"):
        cooler(HeatExchanger).design("x", duty=1e6)


def test_the_data_sheet(designs, tmp_path):
    best = designs.best
    best.data_sheet(tmp_path / "sheet.xlsx", units="us")
    page = openpyxl.load_workbook(tmp_path / "sheet.xlsx").worksheets[0]
    rows = {
        name: (value, unit) for name, value, unit in page.iter_rows(max_col=3, values_only=True)
    }
    assert rows["Area"] == (approx(best.area / 0.3048**2, rel=1e-5), "ft²")
    assert rows["Tube count"][0] == best.sizes["tube_count"] and len(page._images) == 2
    u, film = best.result["x.u"], best.result["x.shell_film"]
    assert rows["Shell film"] == (approx(100 * u / film, rel=1e-4), "%")

    best.result.report(tmp_path / "report.html")
    assert "Data sheet of x" in (tmp_path / "report.html").read_text("utf-8")
    _, tubes = best.figure().axes
    assert tubes.get_aspect() == 1
    assert len(tubes.collections[2].get_offsets()) == best.sizes["tube_count"]


def test_the_command(designs, tmp_path):
    plant, sheet, saved = (str(tmp_path / name) for name in ("a.toml", "a.html", "b.toml"))
    cooler(tube_fouling=2e-4).save(plant)
    flags = [
        "--duty",
        "1.8 MW",
        "--pressure-drop",
        "shell=6 kPa",
        "--tries",
        "150",
        "--report",
        sheet,
    ]
    answer = CliRunner().invoke(main, ["design", plant, *flags, "--save", saved, "--json"])
    assert json.loads(answer.stdout)["sizes"] == designs.best.sizes
    assert hs.load(saved).solve()["x.duty"] == approx(designs.best.duty)
    assert CliRunner().invoke(main, ["design", plant, "--duty", "5 MW"]).exit_code == 1
    assert CliRunner().invoke(main, ["design", plant, "--export", "a.csv"]).exit_code == 2
