"""A steel retort whose wood dries and devolatilises, against an integration on CoolProp.

It is fired inside, or by hot nitrogen, or both. The run ends while it dries or while it chars.
"""

from functools import cache

import numpy as np
from compare import Case, log_uniform, of_span
from CoolProp.CoolProp import PropsSI
from draw_kiln import KEYS, parts, steady_loss
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq

import heatsheet as hs
from heatsheet.components import Ambient, Kiln, Sink, Source

UNIT = "Kiln, wood"
HOTTEST = 640.0  # K, short of water's critical point
STEEL = 0.003, 45, 7800, 470
# Chan, Kelbon and Krieger's wood to gas, tar and char; and their drying, raised 10,000-fold.
FACTORS, ENERGIES = np.array([[1.3e8, 2e8, 1.08e7, 5.13e10], [140e3, 133e3, 121e3, 87.9e3]])
WATER, NITROGEN, CO2 = 0.018015, 0.028013, 0.04401


@cache
def _table():
    """ln of water's vapour pressure, its heat to ideal vapour, its cp; and nitrogen's enthalpy."""
    t = np.linspace(275, HOTTEST, 60)
    p, liquid, cp = (PropsSI(key, "T", t, "Q", 0, "Water") for key in "PHC")
    steam, nitrogen = (PropsSI("H", "T", t, "P", 10, gas) for gas in ("Water", "Nitrogen"))
    return CubicSpline(t, np.array([np.log(p), steam - liquid, cp, nitrogen]).T)


def course(k, ambient, sweep, entering, steam, duration):
    """Times, and rows of temperature, wood, char and water. `steam` is a share of the volatiles."""
    enclosure, grid = parts(k), np.linspace(ambient - 15, HOTTEST + 20, 12)
    lost = CubicSpline(grid, [steady_loss(k, t, ambient, enclosure) for t in grid])
    walls = sum(part[0] for part in enclosure) * STEEL[0] * STEEL[2] * STEEL[3]
    brought = PropsSI("H", "T", entering, "P", 10, "Nitrogen")

    def rates(_, y):
        t, (wood, char, water) = np.clip(y[0], 260, HOTTEST + 20), y[1:]  # a trial step may stray
        *reactions, drying = FACTORS * np.exp(-ENERGIES / (8.314462618 * t))
        log_pressure, latent, cp, nitrogen = _table()(t)
        freed, most = sum(reactions[:2]) * wood, drying * max(water, 0)
        gas = (sweep + 1e-10) / NITROGEN + freed * (1 - steam) / CO2

        def surplus(dried):
            vapor = (dried + freed * steam) / WATER
            return dried - most * (1 - k["pressure"] * vapor / (vapor + gas) / np.exp(log_pressure))

        dried = brentq(surplus, 0, most, xtol=1e-16) if surplus(0) < 0 < surplus(most) else 0.0
        gained = k["heat_input"] - lost(t) + sweep * (brought - nitrogen)
        gained -= dried * latent + freed * k["reaction_heat"]
        capacity = walls + wood * k["wood_specific_heat"] + char * 963 + water * cp
        return gained / capacity, -sum(reactions) * wood, reactions[2] * wood, -dried

    def too_hot(_, y):
        return HOTTEST - y[0]

    too_hot.terminal = True
    start = ambient, k["wood_mass"] * (1 - k["moisture"]), 0, k["wood_mass"] * k["moisture"]
    found = solve_ivp(rates, (0, duration), start, "LSODA", rtol=1e-7, events=too_hot)
    return found.t, found.y


def draw(rng):
    width, ambient = log_uniform(rng, 0.4, 3), rng.uniform(280, 310)
    k = {"width": width, "length": width * rng.uniform(1, 4), "emissivity": rng.uniform(0.3, 0.95)}
    k |= {"height": width * rng.uniform(0.5, 1.1), "dome_height": width * rng.uniform(0.1, 0.5)}
    for part in ("brick", "mortar", "door"):
        k |= {f"{part}_{key}": value for key, value in zip(KEYS, STEEL, strict=True)}
    # One kelvin is 5 % of a rate, so the dome has the very film of the reference.
    k["dome_convection"] = "horizontal_cylinder"
    k |= {"mortar_thickness": 0, "pressure": rng.uniform(0.8e5, 1.5e5)}
    k["wood_mass"] = k["length"] * width * k["height"] * rng.uniform(100, 400)
    k["moisture"] = rng.uniform(0.05, 0.5) * (rng.random() < 0.85)
    k |= {"wood_specific_heat": rng.uniform(1200, 2000), "reaction_heat": rng.uniform(-2e5, 5e5)}
    # It would come to rest at about this temperature.
    rest, entering, swept = rng.uniform(480, 630), rng.uniform(650, 900), rng.choice([0, 0.3, 1])
    power, steam = steady_loss(k, rest, ambient, parts(k)), rng.uniform(0, 0.7)
    k["heat_input"], sweep = (1 - swept) * power, swept * power / (1080 * (entering - rest))
    drying = k["wood_mass"] * (k["moisture"] * 2.6e6 + 1e5) / power
    duration = (
        drying * rng.uniform(0.2, 1)
        if rng.random() < 0.4
        else drying + k["wood_mass"] * 1e6 / power * rng.uniform(0.2, 2)
    )
    times, (t, wood, char, water) = course(k, ambient, sweep, entering, steam, duration)
    charged = k["wood_mass"]
    gone = charged - wood[-1] - char[-1] - water[-1]
    vented = gone + sweep * times[-1]
    expected = {
        "kiln.temperature": of_span(t[-1], t.max() - ambient),
        "gone": (gone, 0.02 * gone + 1e-4 * charged),
        "kiln.charcoal_mass": (char[-1], 0.02 * char[-1] + 1e-4 * charged),
        "vented": (vented, 0.02 * vented + 1e-4 * charged),
    }

    def solve():
        fs = hs.Flowsheet()
        fs.add("kiln", Kiln, **k, volatiles=hs.fluids.mixture({"H2O": steam, "CO2": 1 - steam}))
        fs.add("outdoors", Ambient, temperature=ambient)
        fs.add("stack", Sink)
        fs.connect("kiln.surroundings", "outdoors.heat")
        fs.connect("kiln", "stack")
        if sweep:
            hot = {"flow_mass": sweep, "temperature": entering, "pressure": k["pressure"]}
            fs.add("gas", Source, fluid="nitrogen", **hot)
            fs.connect("gas", "kiln")
        return fs.simulate(times[-1], ambient, integrate=["stack.flow_mass"])

    def read(run, name):
        if name == "vented":
            return run.integral("stack.flow_mass")
        return charged - run["kiln.charge_mass"] if name == "gone" else run[name]

    return Case(f"{times[-1]:.0f} s, {sweep} kg/s at {entering} K, {k}", solve, expected, read=read)
