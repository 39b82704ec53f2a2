"""A glass coil that condenses torrefaction volatiles, on a chilled loop (Portuguez 2023)."""

from collections.abc import Iterator
from math import hypot, pi
from typing import Any

import pandas as pd
from scipy.optimize import least_squares

from heatsheet import fluids
from heatsheet.components import (
    Ambient,
    CoilCondenser,
    CompressionChiller,
    Conductor,
    Mixer,
    PeltierChiller,
    Pump,
    Reservoir,
    Sink,
    Source,
)
from heatsheet.errors import SolveError, _unknown
from heatsheet.flowsheet import Flowsheet
from heatsheet.fluids.species import stored
from heatsheet.plant import Answer, Chart, Check, Outcome, Plant
from heatsheet.result import Result, Run

__all__ = ["PLANT", "batch", "build", "calibrate", "measurements"]

# What `calibrate` finds.
_CALIBRATED = {"chiller.sink_resistance": 0.9636, "losses.conductance": 1.720}
# The published shell of 70 mm cannot hold this coil, which is 74 mm across.
_COIL = {
    "turns": 30,
    "tube_diameter": "10 mm",
    "wall_thickness": "2 mm",
    "wall_conductivity": 0.8,
    "coil_radius": "30 mm",
    "pitch": "16 mm",
    "shell_diameter": "76 mm",
}
_OTHER_VOLATILES = {f"volatiles-{celsius}": celsius for celsius in (230, 250, 270, 280)}
_CASES = {
    "default": "The closed loop at steady state, on the volatiles of 300 °C",
    "published": "The appendix routine: dry steam against water at 10 °C, with no condensation",
    **{case: f"As default, on the volatiles of {t} °C" for case, t in _OTHER_VOLATILES.items()},
    "swept": "As default, with about an equal mass of nitrogen",
    "compressor": "As default, with a vapour-compression chiller",
    "batch": "Two hours of pull-down from ambient, then half an hour of torrefaction",
    "chiller": "The loop with no condenser, as in the tests of the Peltier unit",
}
_CALIBRATION_NOTE = (
    "The heat sink and the loop's losses are calibrated on table 4.4, at an assumed 25 °C ambient. "
    "The module is assumed to be a TEC1-12706."
)


def build(case: str = "default") -> Flowsheet:
    fs = Flowsheet("torrefaction-condenser")
    if case == "published":
        _add_published(fs)
        return fs
    fs.add("ambient", Ambient, temperature="25 degC")
    fs.add("reservoir", Reservoir, fluid="water", volume="2 L" if case == "chiller" else "1 L")
    fs.add("pump", Pump, flow_vol="1 L/min")
    fs.add("losses", Conductor)
    if case == "compressor":
        fs.add("chiller", CompressionChiller, capacity="100 W", set_point="8 degC")
    else:
        fs.add("chiller", PeltierChiller, current="3 A")
    fs.set({k: v for k, v in _CALIBRATED.items() if case != "compressor" or "chiller" not in k})
    fs.connect("ambient.heat", "losses", "reservoir.heat")
    fs.connect("chiller.surroundings", "ambient.heat")
    if case == "chiller":
        fs.connect("reservoir", "pump", "chiller", "reservoir")
        return fs

    hot = {"temperature": f"{_OTHER_VOLATILES.get(case, 300)} degC", "pressure": "1 atm"}
    volatiles = fluids.torrefaction_volatiles(hot["temperature"])
    fs.add("gas", Source, fluid=volatiles, flow_vol="0.1 m3/h", **hot)
    fs.add(
        "nitrogen", Source, fluid="nitrogen", flow_mass="60 g/h" if case == "swept" else 0, **hot
    )
    fs.add("reactor", Mixer)
    _add_condenser(fs, shell_volume="1 L")
    fs.connect("gas", "reactor", "condenser.gas_inlet")
    fs.connect("nitrogen", "reactor")
    fs.connect("reservoir", "pump", "condenser.coolant", "chiller", "reservoir")
    return fs


def _add_condenser(fs: Flowsheet, **changes: Any) -> None:
    fs.add("condenser", CoilCondenser, **(_COIL | changes))
    fs.add("vent", Sink)
    fs.add("flask", Sink)
    fs.connect("condenser.vent", "vent")
    fs.connect("condenser.condensate", "flask")


def _add_published(fs: Flowsheet) -> None:
    # The routine's own tables, read at 177.5 and 17.5 °C.
    steam = fluids.constant(1922.85, density=0.488705, viscosity=1.5627e-5, conductivity=0.0311675)
    water = fluids.constant(4183.5, density=998.55, viscosity=1.070e-3, conductivity=0.5935)
    for name, fluid, temperature in (("gas", steam, "300 degC"), ("water", water, "10 degC")):
        fs.add(name, Source, fluid=fluid, temperature=temperature, pressure="1 atm")
        fs.set({f"{name}.flow_vol": "1 m3/h"})
    shell, outside, pitch, round_coil = 0.070, 0.012, 0.016, 2 * pi * 0.030
    winding = round_coil**2 / pitch  # in metres, where a pure number belongs
    _add_condenser(
        fs,
        coil_nusselt="salimpour_coil",
        wall_thickness="1 mm",  # added to the bore once
        length=30 * hypot(pitch, pi * 0.011),  # wound on the tube's own diameter
        gas_film_factor=1.2,  # the outer area serves both films
        shell_flow_area=pi / 4 * (shell**2 - 0.002**2),
        hydraulic_diameter=(shell**2 - winding * outside**2) / (shell + winding * outside),
        gas_pressure_drop=0,
        coolant_pressure_drop=0,
    )
    fs.add("drain", Sink)
    fs.connect("gas", "condenser.gas_inlet")
    fs.connect("water", "condenser.coolant", "drain")


def batch(fs: Flowsheet, pull_down: Any = "2 h", torrefaction: Any = "30 min") -> tuple[Run, Run]:
    """Cool the loop from ambient with no volatiles, then let them flow. Gives both runs."""
    idle = fs.copy()
    idle.free("gas.flow_mass", "gas.flow_vol", "gas.flow_vol_standard")
    idle.set({"gas.flow_mass": 0})
    rest = idle.solve()
    stores = ["reservoir.temperature", *_cells(rest, "condenser.coolant_temperature")]
    stores += [p for p in ("chiller.hot_temperature", "chiller.cold_temperature") if _has(rest, p)]
    first = idle.simulate(pull_down, dict.fromkeys(stores, rest.value("ambient.temperature")))
    if first.status != "completed":
        raise SolveError(f"The pull-down did not finish. {first.reason}")
    start = {path: first.value(path) for path in stores}
    return first, fs.simulate(torrefaction, start, integrate=["flask.flow_mass"])


def _cells(result: Result, path: str) -> list[str]:
    return [f"{path}[{k}]" for k in result.value(path).index]


def _has(result: Result, path: str) -> bool:
    return path in result.quantities.index


def _answers(result: Result, case: str) -> dict[str, Answer]:
    wanted: dict[str, tuple[str, str]] = {}
    if case != "chiller":
        wanted |= {
            "gas_outlet_temperature": ("condenser.outlet_temperature", "Gas leaving the coil"),
            "coolant_temperature": ("condenser.coolant_outlet.temperature", "Leaving the shell"),
            "duty": ("condenser.duty", ""),
            "ua": ("condenser.ua", "Overall conductance"),
        }
    if case not in ("chiller", "published"):
        wanted["condensate_flow"] = "condenser.condensate.flow_mass", "Into the flask"
        wanted["recovery"] = "condenser.recovery", ""
        for key in result.value("condenser.species_recovery").dropna().index:
            wanted[f"recovery_{key}"] = f"condenser.species_recovery[{key}]", "Share condensed"
    if case != "published":
        wanted["reservoir_temperature"] = "reservoir.temperature", "Water in the reservoir"
        for name in ("duty", "power", "cop", "hot_temperature"):
            if _has(result, f"chiller.{name}"):
                wanted[f"chiller_{name}"] = f"chiller.{name}", ""
    return {name: Answer.of(result, *entry) for name, entry in wanted.items()}


def _run(fs: Flowsheet, case: str) -> Outcome:
    if case == "batch":
        return _run_batch(fs)
    result = fs.solve()
    if case == "chiller":
        return Outcome(_answers(result, case), result, [_CALIBRATION_NOTE])
    along, gas, coolant = (
        list(result.value(f"condenser.{name}"))
        for name in ("position", "gas_temperature", "coolant_temperature")
    )
    entering = result.value("condenser.gas_inlet.temperature")
    lines = {"gas": ([0.0, *along], [entering, *gas]), "coolant": (along, coolant)}
    chart = Chart("Along the coil", ("Length of tube", "m"), ("Temperature", "K"), lines)
    return Outcome(_answers(result, case), result, _notes(case), [chart])


def _run_batch(fs: Flowsheet) -> Outcome:
    first, second = batch(fs)
    if second.status != "completed":
        raise SolveError(f"The torrefaction run did not finish. {second.reason}")
    answers = _answers(second, "batch") | {
        "pulled_down_temperature": Answer.of(first, "reservoir.temperature", "Before the run"),
        "condensate_mass": Answer(second.integral("flask.flow_mass"), "kg", "Over the run"),
    }
    lines = {}
    for name, run, start in (("pull-down", first, 0.0), ("torrefaction", second, first.end_time)):
        curve = run.series("reservoir.temperature")
        lines[name] = curve.index + start, curve.to_numpy()
    chart = Chart("The loop through a batch", ("Time", "s"), ("Reservoir", "K"), lines)
    notes = ["Temperatures, flows and recoveries are those at the end.", *_notes("batch")]
    return Outcome(answers, second, notes, [chart], first.warnings)


def _notes(case: str) -> list[str]:
    if case == "published":
        return ["The routine's tube is a fifth of the true length, and nothing condenses in it."]
    compressor = "The compressor's figures are assumed. The losses are calibrated on table 4.4."
    return [
        compressor if case == "compressor" else _CALIBRATION_NOTE,
        "The flows of gas, nitrogen and water are assumed: none was recorded.",
        "The shell is assumed to be 76 mm, since the published 70 mm cannot hold the coil.",
        "Recoveries are predicted, for an ideal solution.",
    ]


def measurements(table: str) -> pd.DataFrame:
    """Portuguez's Peltier tests: table "4.1", "4.2", "4.3", "4.4" or "appendix"."""
    tables = stored("peltier_tests")["tables"]
    if table not in tables:
        raise _unknown("table", table, tables)
    return pd.DataFrame(tables[table]["rows"], columns=tables[table]["columns"])


def _settled(fs: Flowsheet, tests: pd.DataFrame) -> list[float]:
    """The water's steady temperature in each test, in °C."""
    found = []
    for test in tests.to_dict("records"):
        fs.set({"chiller.current": test["current_A"], "chiller.modules": test.get("modules", 1)})
        found.append(fs.solve().value("reservoir.temperature", "degC"))
    return found


def calibrate() -> dict[str, float]:
    """The heat sink and the loop's losses that fit table 4.4 best, by path."""
    fs, tests = build("chiller"), measurements("4.4")

    def errors(values: Any) -> Any:
        fs.set(dict(zip(_CALIBRATED, values, strict=True)))
        return _settled(fs, tests) - tests["settled_degC"].to_numpy()

    fit = least_squares(errors, [0.5, 1.0], bounds=(0.1, 5.0), diff_step=1e-5)
    return dict(zip(_CALIBRATED, fit.x.tolist(), strict=True))


def _published_checks() -> Iterator[Check]:
    fs = build("published")
    rows = (
        (1, 1, 0.529, 10.06, (48.19, 48.22, 48.20)),
        (1, 0.01, 0.500, 15.54, (53.82, 56.47, 55.16)),
        (0.5, 0.5, 0.394, 10.06, (24.16, 24.21, 24.18)),
    )
    for k, arrangement in enumerate(("counterflow", "parallel", "shell_and_tube")):
        for gas, water, ua, water_out, gas_out in rows:
            fs.set({"gas.flow_vol": gas / 3600, "water.flow_vol": water / 3600})
            fs.set({"condenser.arrangement": arrangement})
            result, flows = fs.solve(), f"{gas} and {water} m³/h"
            figures = [(f"gas out, {arrangement}", gas_out[k], "outlet_temperature", "degC", 0.2)]
            if not k:
                figures.append(("water out", water_out, "coolant_outlet.temperature", "degC", 0.2))
                figures.append(("UA", ua, "ua", "W/K", 0.002))
            for name, reference, path, unit, tolerance in figures:
                ours = result.value(f"condenser.{path}", unit)
                yield Check(
                    f"{name}, {flows}", reference, ours, unit, tolerance, source="recomputed"
                )


def _recovery_checks() -> Iterator[Check]:
    """A long coil on water at a set temperature, against the equilibrium there."""
    fs = Flowsheet()
    fs.add("gas", Source, flow_mass="60 g/h", temperature="300 degC", pressure="1 atm")
    fs.add("water", Source, fluid="water", flow_vol="1 L/min", pressure="1 atm")
    fs.add("drain", Sink)
    _add_condenser(fs, turns=100, cells=10)
    fs.connect("gas", "condenser.gas_inlet")
    fs.connect("water", "condenser.coolant", "drain")
    for celsius, nitrogen, *shares in (
        (20, 0, 99.5, 98.2),
        (50, 0, 97.6, 91.8),
        (20, 1, 95.7, 84.6),
    ):
        fs.set({"gas.fluid": fluids.torrefaction_volatiles(nitrogen=nitrogen)})
        fs.set({"water.temperature": f"{celsius} degC"})
        result, where = fs.solve(), f"at {celsius} °C" + ", with nitrogen" * nitrogen
        paths = {"recovery": "recovery", "methanol recovery": "species_recovery[methanol]"}
        for (name, path), share in zip(paths.items(), shares, strict=True):
            ours = 100 * result.value(f"condenser.{path}")
            yield Check(f"{name} {where}", share, ours, "%", 1.0, source="recomputed")


def _chiller_checks() -> Iterator[Check]:
    """Tables 4.3 and 4.1 are of other hardware, so they are shown but need not agree."""
    fs = build("chiller")
    for table in ("4.4", "4.3", "4.1"):
        tests, fitted = measurements(table), table == "4.4"
        for test, ours in zip(tests.to_dict("records"), _settled(fs, tests), strict=True):
            name = f"water, table {table}, {test['current_A']:g} A"
            name += f", run {test['run']}" if "run" in test else ""
            basis: Any = "calibrated" if fitted else "predicted"
            tolerance = 0.3 if fitted else None
            yield Check(name, test["settled_degC"], ours, "degC", tolerance, basis, "measured")


def _checks() -> Iterator[Check]:
    yield from _published_checks()
    yield from _recovery_checks()
    yield from _chiller_checks()


PLANT = Plant(
    "torrefaction-condenser",
    "A glass coil that condenses torrefaction volatiles, on a Peltier-chilled loop",
    _CASES,
    build,
    _run,
    _checks,
)
