"""A StirredVessel on steam: Nusselt's film in a jacket, and a march of the vapour along a coil.

A trap decides the flow, or more passes than condenses. The contents are held, or warm as a batch.
"""

import math
from types import SimpleNamespace

import coils
import ht
import numpy as np
import surfaces
from compare import Case, log_uniform, near
from CoolProp.CoolProp import PropsSI
from draw_stirred_vessel import AT_WALL, PRESSURE, contents_film, water
from scipy.optimize import brentq

import heatsheet as hs
from heatsheet.components import Sink, Source, StirredVessel

UNIT = "StirredVessel, steam"
STEPS = 60
HELIX = 0.75  # of the vessel's diameter


def saturated(p):
    """The boiling point, the latent heat, and density, viscosity, conductivity and cp of each."""
    liquid, vapor = (
        np.array([PropsSI(k, "P", p, "Q", q, "Water") for k in "THDVLC"]) for q in (0, 1)
    )
    return liquid[0], vapor[1] - liquid[1], liquid[2:], vapor[2:]


def balanced(g, area, duty_with, boils):
    """The duty at which the contents' film is that of the mean surface."""

    def surplus(surface):
        film = contents_film(g, surface)
        return duty_with(film) - film * area * (surface - g["temperature"])

    surface = brentq(surplus, g["temperature"] + 0.01, boils, xtol=1e-2)
    return duty_with(contents_film(g, surface))


def jacket(g, p):
    """The duty."""
    boils, latent, liquid, vapor = saturated(p)
    inner, outer = g["diameter"], g["diameter"] + 2 * g["wall_thickness"]
    area, metal = math.pi * inner * g["level"], inner / 2 * math.log(outer / inner) / 16

    def duty_with(film):
        def passed(wall):
            return area * (wall - g["temperature"]) / (metal + 1 / film)

        def surplus(wall):
            own = ht.Nusselt_laminar(
                boils, wall, vapor[0], liquid[0], liquid[2], liquid[1], latent, g["level"]
            )
            return own * area * outer / inner * (boils - wall) - passed(wall)

        return passed(brentq(surplus, g["temperature"], boils - 1e-9))

    return balanced(g, area, duty_with, boils)


def coil(g, p, leaving):
    """The duty, the flow and the drop, where the steam leaves with this vapour fraction."""
    bore, length = g["tube_diameter"], g["coil_length"]
    outer, section = bore + 2 * g["tube_thickness"], math.pi / 4 * bore**2
    area, metal = math.pi * outer * length, outer / 2 * math.log(outer / bore) / 16
    steam, edges = surfaces.Boiling("Water", p, 1, 0), np.linspace(0, 1, STEPS + 1)
    found = SimpleNamespace(flow=area * 1e3 * (steam.t - g["temperature"]) / 2e6, lost=0 * edges)

    def duty_with(film):
        for _ in range(12):
            ends = steam.saturation(p - found.lost[-1])
            given = steam.h - ends[0][1] - leaving * (ends[1][1] - ends[0][1])
            h, pressure = steam.h - given * edges, p - found.lost
            t, x, liquid, vapor = steam.at((h[1:] + h[:-1]) / 2, (pressure[1:] + pressure[:-1]) / 2)
            way = surfaces.Tubes(bore, length, 1, 1, found.flow, bore)
            state = SimpleNamespace(x=np.clip(x, 0, 1), liquid=liquid, vapor=vapor)
            state.latent = ends[1][1] - ends[0][1]
            own, flux = way.changing(state, False), np.full(STEPS, 1e4)
            for _ in range(8):
                inside = outer / bore / own(flux * outer / bore)
                flux = (t - g["temperature"]) / (metal + 1 / film + inside)
            steps = length / flux / (1 / flux).sum()
            found.flow = area / (given * (1 / flux).mean())
            volume, fluidity = ((1 - state.x) / liquid[k] + state.x / vapor[k] for k in (0, 1))
            re = found.flow / section * bore * fluidity
            f = np.vectorize(coils.friction)(re, bore, HELIX * g["diameter"])
            _, x, liquid, vapor = steam.at(h, pressure)
            swelling = (1 - np.clip(x, 0, 1)) / liquid[0] + np.clip(x, 0, 1) / vapor[0]
            heads = np.r_[0, np.cumsum(f * steps / bore * volume / 2)] + swelling - swelling[0]
            found.lost = (found.lost + np.minimum(heads * (found.flow / section) ** 2, p / 2)) / 2
        found.fastest = re.max()
        found.scale = (heads[-1] + 2 * (swelling[0] - swelling[-1])) * (found.flow / section) ** 2
        return found.flow * given

    return balanced(g, area, duty_with, steam.t), found


def _attempt(rng):
    d, side = log_uniform(rng, 0.3, 3), str(rng.choice(["jacket", "coil"]))
    p, mode = float(rng.choice([1.5e5, 3e5, 4.5e5])), rng.choice(["trap", "blown", "batch"])
    g = {"diameter": d, "level": d * rng.uniform(0.7, 1.5), "wall_thickness": d / 200}
    g |= {"speed": rng.uniform(1, 3) / d**0.67, "temperature": rng.uniform(290, 360)}
    leaving = rng.uniform(0.1, 0.7) * (mode == "blown")
    if side == "coil":
        bore = d * rng.uniform(0.025, 0.05)
        g |= {"tube_diameter": bore, "tube_thickness": bore / 15}
        g["coil_length"] = d * rng.uniform(2, 10)
    else:
        g |= {"jacket_gap": d * rng.uniform(0.02, 0.05), "jacket_nozzle_diameter": d / 8}
        g["impeller"] = str(rng.choice(list(AT_WALL)))

    def duty_at(t):
        held = g | {"temperature": t}
        return jacket(held, p) if side == "jacket" else coil(held, p, leaving)[0]

    if side == "jacket":
        duty, (_, latent, liquid, _) = jacket(g, p), saturated(p)
        inside = 4 * duty / (latent * math.pi * d * liquid[1]) < 1800  # a laminar film
        flow = duty / (latent * (1 - leaving))
        expected = {"pot.jacket_duty": near(duty), "steam.flow_mass": near(flow)}
    else:
        duty, found = coil(g, p, leaving)
        if not abs(found.lost).max() < 0.2 * p:
            return None
        density, *_, viscosity = water(g["temperature"])
        stirred = density * g["speed"] * (d / 3) ** 2 / viscosity
        flow, inside = found.flow, found.fastest < 1e5 and stirred < 1.5e6
        # What the vapour regains as it slows may cancel its friction, so the scale is their sum.
        drop = found.lost[-1], 0.02 * found.scale
        expected = {
            "pot.coil_duty": near(duty),
            "steam.flow_mass": near(flow),
            "pot.coil_pressure_drop": drop,
        }
    start = g["temperature"]
    end = start + rng.uniform(0.2, 0.5) * (saturated(p)[0] - start)
    if mode == "batch":
        steel = math.pi * d * (d / 4 + g["level"]) * g["wall_thickness"] * 7900 * 500
        nodes, weights = np.polynomial.legendre.leggauss(2)
        volume, ts = math.pi / 4 * d**2 * g["level"], start + (end - start) * (1 + nodes) / 2
        paces = [(volume * np.prod(water(t)[:2]) + steel) / duty_at(t) for t in ts]
        expected = {"time": near(weights @ paces * (end - start) / 2)}

    def solve():
        fs = hs.Flowsheet()
        fs.add("pot", StirredVessel, fluid="water", pressure=PRESSURE, **g)
        fs.add("steam", Source, fluid="water", vapor_fraction=1, pressure=p)
        fs.add("drain", Sink)
        fs.connect("steam", f"pot.{side}", "drain")
        fs.set({"steam.flow_mass": flow} if mode == "blown" else {"drain.vapor_fraction": 0})
        if mode == "batch":
            fs.free("pot.temperature")
            return fs.simulate(2 * expected["time"][0], start, until={"pot.temperature": end})
        fs.free("pot.heat_input")
        return fs.solve()

    def read(result, name):
        return result.stop_time if name == "time" else result.value(name)

    return Case(f"{mode} at {p} {g}", solve, expected, inside, read)


draw = surfaces.until_drawn(_attempt)
