"""Writes the fluids' files in data/. Needs CoolProp and thermo.

Run it as `python tools/fit_fluids.py`.
"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from CoolProp.CoolProp import PropsSI
from numpy.polynomial.polynomial import polyfit
from thermo import Chemical

from heatsheet.fluids import brines
from heatsheet.fluids.fitting import fit_surface
from heatsheet.fluids.from_coolprop import fit_phase, nodes, sample
from heatsheet.fluids.isobar_fitting import fit_real
from heatsheet.fluids.phase import GAS_CONSTANT

# Key: the name, CoolProp's name if it has the species, and whether it condenses in a mixture.
SPECIES = {
    "N2": ("nitrogen", "Nitrogen", False),
    "O2": ("oxygen", "Oxygen", False),
    "Ar": ("argon", "Argon", False),
    "CO2": ("carbon dioxide", "CO2", False),
    "CO": ("carbon monoxide", "CO", False),
    "H2O": ("water", "Water", True),
    "CH4": ("methane", "Methane", False),
    "C2H6": ("ethane", "Ethane", False),
    "C3H8": ("propane", "Propane", False),
    "H2": ("hydrogen", "Hydrogen", False),
    "SO2": ("sulfur dioxide", "SO2", False),
    "ethanol": ("ethanol", "Ethanol", True),
    "methanol": ("methanol", "Methanol", True),
    "acetic_acid": ("acetic acid", None, True),
    "formic_acid": ("formic acid", None, True),
    "lactic_acid": ("lactic acid", None, True),
    "furfural": ("furfural", None, True),
    "hydroxyacetone": ("hydroxyacetone", None, True),
}
# CoolProp's name of each solution in water, and what else it is called.
BRINES = {
    "glycol": ("MEG", "meg", "ethylene glycol"),
    "propylene glycol": ("MPG", "mpg"),
    "calcium chloride": ("MCA", "cacl2"),
    "sodium chloride": ("MNA", "nacl"),
    "magnesium chloride": ("MMG", "mgcl2"),
    "lithium chloride": ("MLI", "licl"),
    "potassium acetate": ("MKA",),
    "potassium formate": ("MKF",),
    "potassium carbonate": ("MKC", "k2co3"),
    "glycerol": ("MGL", "glycerin", "glycerine"),
    "ethanol": ("MEA",),
    "methanol": ("MMA",),
}
ROOM = 298.15
# The departure from the ideal gas dies away steeply with temperature.
STEEP = [(-3, 1), (-6, 1), (-2, 0.5), (-4, 0.5), (-6, 0.5), (-1, 0.5)]


def dilute(name: str, key: str, t: Any) -> Any:
    return PropsSI(key, "T", t, "Dmolar", 1e-7, name)


def each(function: Any, t: np.ndarray) -> np.ndarray:
    return np.array([function(float(one)) for one in t])


def gas(t: np.ndarray, properties: list[np.ndarray], molar_mass: float) -> dict[str, Any]:
    h, cp, viscosity, conductivity = properties
    ideal = 1e5 * molar_mass / (GAS_CONSTANT * t)
    record = fit_phase(t, 1e5, [h, cp, ideal, viscosity, conductivity], molar_mass)
    del record["density"]
    return record


def one_species(name: str, known: str | None, condenses: bool) -> dict[str, Any]:
    chemical = Chemical(name)
    if name == "acetic acid":  # the default counts the heat of dimers, which our monomer lacks
        chemical.ThermalConductivityGas.method = "GHARAGHEIZI_G"
    if name == "formic acid":  # the default is an estimate, and 40 % low
        chemical.HeatCapacityLiquid.method = "CRCSTD"
    mass = chemical.MW / 1000
    t = nodes(200, 2800 if known else 1000, 120)

    def gas_enthalpy(t: np.ndarray) -> np.ndarray:
        if known:
            return dilute(known, "H", t) - dilute(known, "H", ROOM)
        integral = chemical.HeatCapacityGas.T_dependent_property_integral
        return each(lambda one: integral(ROOM, one), t) / mass

    cp = dilute(known, "Cp0mass", t) if known else each(chemical.HeatCapacityGas, t) / mass
    record = {
        "name": name,
        "atoms": chemical.atoms,
        "molar_mass": mass,
        "formation": chemical.Hfgm / mass,
        "critical": [chemical.Tc, chemical.Pc, chemical.omega],
        "boiling_point": chemical.Tb,
    }
    if known and known not in ("CO", "SO2"):
        transport = [dilute(known, key, t) for key in "VL"]
    else:
        sources = chemical.ViscosityGas, chemical.ThermalConductivityGas
        transport = [each(source.T_dependent_property, t) for source in sources]
    # Some sources turn over far beyond their data. A gas's transport properties only rise.
    transport = [np.maximum.accumulate(np.abs(values)) for values in transport]
    record["gas"] = gas(t, [gas_enthalpy(t), cp, *transport], mass)
    if not condenses:
        return record

    def liquid(t: np.ndarray) -> list[np.ndarray]:
        if known:
            h, *rest = (PropsSI(key, "T", t, "Q", 0, known) for key in "HDVL")
            return [h - dilute(known, "H", ROOM), *rest]
        sources = (
            chemical.VolumeLiquid,
            chemical.ViscosityLiquid,
            chemical.ThermalConductivityLiquid,
        )
        volume, *rest = (each(source.T_dependent_property, t) for source in sources)
        # The enthalpy follows the heat capacity, from the latent heat at the boiling point.
        boiling = np.array([chemical.Tb])
        start = gas_enthalpy(boiling) - each(chemical.EnthalpyVaporization, boiling) / mass
        integral = chemical.HeatCapacityLiquid.T_dependent_property_integral
        return [
            start + each(lambda one: integral(chemical.Tb, one), t) / mass,
            mass / volume,
            *rest,
        ]

    t = nodes(273.3, 460, 60)
    h, *rest = liquid(t)
    cp = (liquid(t + 0.05)[0] - liquid(t - 0.05)[0]) / 0.1
    record["liquid"] = fit_phase(t, 1e5, [h, cp, *rest])
    t = nodes(240, min(0.95 * chemical.Tc, 560), 80)
    pressure = PropsSI("P", "T", t, "Q", 0, known) if known else each(chemical.VaporPressure, t)
    record["log_vapor_pressure"] = asdict(
        fit_surface(t, 1, np.log(pressure), 3e-4, powers=[(-1, 1)])
    )
    record["vapor_pressure_temperatures"] = [t[0], t[-1]]
    return record


def entropies(name: str, record: dict[str, Any]) -> None:
    """Adds those of a boiling fluid's phases, which cannot be integrated over a rectangle."""
    liquid, vapor = record["liquid"], record["vapor"]
    levels = np.exp(nodes(*np.log(vapor["pressures"]), 40))
    boils = PropsSI("T", "P", levels, "Q", 0, name)

    t = np.repeat(nodes(record["temperatures"][0] + 0.02, boils[-1], 60), 12)
    lowest = np.maximum(1.0001 * PropsSI("P", "T", t, "Q", 0, name), levels[0])
    p = lowest + (liquid["pressures"][1] - lowest) * np.tile(nodes(0, 1, 12), 60)
    s, cp = sample(name, t, p, "SC")
    liquid["entropy"] = [asdict(fit_surface(t, p, s, 0.01 * cp / t))]

    p, first = np.repeat(levels, 50), np.repeat(boils, 50) + 0.01
    t = first + (vapor["temperatures"][1] - first) * np.tile(nodes(0, 1, 50) ** 1.3, 40)
    s, cp = sample(name, t, p, "SC")
    gas_constant = GAS_CONSTANT / vapor["molar_mass"]
    ideal = dilute(name, "S", t) + gas_constant * np.log(dilute(name, "P", t))
    departure = s + gas_constant * np.log(p) - ideal
    vapor["entropy"] = [
        asdict(fit_surface(t, 1, ideal, 0.01 * cp / t)),
        asdict(fit_surface(t, p, departure, 0.05 * cp / t, powers=STEEP)),
    ]


def boiling(
    name: str, key: str, temperatures: list[float], pressures: list[float], compressed: list[float]
) -> dict[str, Any]:
    mass = PropsSI("M", name)
    levels = np.exp(nodes(np.log(0.8 * pressures[0]), np.log(1.03 * pressures[1]), 40))
    boils = PropsSI("T", "P", levels, "Q", 0, name)

    t = np.repeat(nodes(temperatures[0] + 0.02, boils[-1] + 0.01, 60), 12)
    lowest = np.maximum(1.0001 * PropsSI("P", "T", t, "Q", 0, name), levels[0])
    p = lowest + (1.05 * compressed[0] - lowest) * np.tile(nodes(0, 1, 12), 60)
    liquid = fit_phase(t, p, sampled := sample(name, t, p))
    # Between laminar and turbulent flow, friction multiplies an error in viscosity several times.
    liquid["viscosity"] = asdict(fit_surface(t, p, sampled[3], 0.003, logarithmic=True))
    if name == "Water":  # buoyancy in a network rests on small differences of density
        allowed = np.where((t < 380) & (p < 6e6), 0.02, 5e-4 * sampled[2])
        liquid["density"] = asdict(fit_surface(t, p, sampled[2], allowed))
    liquid["temperatures"] = (t.min() - 1, t.max())

    p = np.repeat(levels, 50)
    first = np.repeat(boils, 50) + 0.01
    t = first + (temperatures[1] + 5 - first) * np.tile(nodes(0, 1, 50) ** 1.3, 40)
    h, cp, density, viscosity, conductivity = sample(name, t, p)
    h0, cp0 = dilute(name, "H", t), dilute(name, "Cp0mass", t)
    z = p * mass / (GAS_CONSTANT * t * density)
    vapor = {
        "temperatures": [t.min(), t.max()],
        "pressures": [levels[0], levels[-1]],
        "molar_mass": mass,
        "edge_heat_capacity": float(np.median(cp)),
        "enthalpy": [
            asdict(fit_surface(t, 1, h0, 0.01 * cp0, cp0, 5e-4 * cp0)),
            asdict(fit_surface(t, p, h - h0, 0.15 * cp, cp - cp0, 7e-3 * cp, powers=STEEP)),
        ],
        "density": asdict(fit_surface(t, p, z, 1.5e-3, powers=STEEP)),
        "viscosity": asdict(fit_surface(t, p, viscosity, 0.01, logarithmic=True, powers=STEEP)),
        "conductivity": asdict(
            fit_surface(t, p, conductivity, 0.015, logarithmic=True, powers=STEEP)
        ),
    }
    return {
        "species": key,
        "temperatures": temperatures,
        "pressures": [pressures[0], compressed[0]],
        "highest_boiling_pressure": pressures[1] * (1 + 1e-9),
        "hottest_compressed_liquid": compressed[1],
        "datum": dilute(name, "H", ROOM),
        "saturation": asdict(fit_surface(levels, 1, boils, 0.002, powers=[(0, 1), (0.25, 1)])),
        "liquid": liquid,
        "vapor": vapor,
    }


def liquid_only(name: str, low: float, high: float) -> dict[str, Any]:
    t, p = (a.ravel() for a in np.meshgrid(nodes(low, high, 40), nodes(2e5, 3e6, 4)))
    h, _, *rest = sample(name, t, p)
    # CoolProp's heat capacity of these liquids leaves out the slope of its pressure term.
    below, above = np.maximum(t - 0.01, low), np.minimum(t + 0.01, high)
    cp = (sample(name, above, p, "H")[0] - sample(name, below, p, "H")[0]) / (above - below)
    return fit_phase(t, p, [h, cp, *rest]) | {"pressures": [1e3, 3e6]}


def brine(known: str, *aliases: str) -> dict[str, Any]:
    """CoolProp's own polynomials, which a fit of the same degrees recovers."""
    strongest, hottest = (PropsSI(key, f"INCOMP::{known}") for key in ("fraction_max", "Tmax"))
    if known == "MMG":
        strongest = 0.2  # beyond the eutectic, CoolProp's freezing point falls to -100 °C
    fractions, freezing, rows = nodes(0.001, strongest, 20), [], []
    for x in fractions:
        name = f"INCOMP::{known}[{x}]"
        freezing.append(PropsSI("T_freeze", "T", 300, "P", 1e5, name))
        t = nodes(freezing[-1] + 0.01, hottest, 12)
        cp, density, viscosity, conductivity = sample(name, t, np.full_like(t, 101325), "CDVL")
        values = np.c_[cp, density, np.log(viscosity), conductivity]
        rows.append(polyfit((t - brines.ROOM) / brines.SPAN, values, 3))
    keys = "heat_capacity", "density", "log_viscosity", "conductivity"
    return {
        "aliases": aliases,
        "strongest": strongest,
        "hottest": hottest,
        "freezing_point": polyfit(fractions, freezing, 5).tolist(),
        **{
            key: polyfit(fractions, np.array(rows)[..., k], 5).tolist()
            for k, key in enumerate(keys)
        },
    }


def main() -> None:
    t = nodes(200, 1773.15, 120)
    h, cp, viscosity, conductivity = sample("Air", t, np.full_like(t, 101325), "HCVL")
    h = h - PropsSI("H", "T", ROOM, "P", 101325, "Air")
    fluids = {
        "water": boiling("Water", "H2O", [273.15, 1073.15], [5e3, 1e7], [3e7, 573.15]),
        "ethanol": boiling("Ethanol", "ethanol", [233.15, 623.15], [2e4, 1e6], [1e6, 623.15]),
        "air": gas(t, [h, cp, viscosity, conductivity], PropsSI("M", "Air")),
        "oil": liquid_only("INCOMP::T66", 273.15, 618.15),
    }
    entropies("Water", fluids["water"])
    entropies("Ethanol", fluids["ethanol"])
    solutions = {name: brine(*entry) for name, entry in BRINES.items()}
    species = {key: one_species(*entry) for key, entry in SPECIES.items()}
    real = {name: fit_real(name) for name in ("Water", "R134a")}
    files = {"fluids": fluids, "species": species, "brines": solutions, "real_fluids": real}
    for stem, records in files.items():
        lines = [f"{json.dumps(key)}: {json.dumps(record)}" for key, record in records.items()]
        (Path(__file__).parents[1] / "data" / f"{stem}.json").write_text(
            "{\n" + ",\n".join(lines) + "\n}\n"
        )


if __name__ == "__main__":
    main()
