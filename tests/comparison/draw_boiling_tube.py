"""BoilingTube against a march in 500 steps of enthalpy, with CoolProp's water at each pressure."""

import atexit
from math import pi

import fluids
import ht
import numpy as np
from coils import midpoint, redrawn
from compare import Case, log_uniform, near, of_span
from CoolProp import CoolProp
from scipy.optimize import brentq
from tubes import G, passage, turbulent

import heatsheet as hs
from heatsheet.components import BoilingTube, Sink, Source

UNIT = "BoilingTube"
WATER = CoolProp.AbstractState("HEOS", "Water")
atexit.register(globals().pop, "WATER")  # or CoolProp reports a leak as pytest ends


def draw(rng):
    return redrawn(_attempt, rng)


def _read():
    """Temperature, enthalpy, density, viscosity, conductivity and Prandtl number."""
    w = WATER
    return w.T(), w.hmass(), w.rhomass(), w.viscosity(), w.conductivity(), w.Prandtl()


def _state(p, h):
    """The vapour fraction, the liquid and the vapour."""
    ends = []
    for quality in (0, 1):
        WATER.update(CoolProp.PQ_INPUTS, p, quality)
        ends.append(_read())
    x, latent = (h - ends[0][1]) / (ends[1][1] - ends[0][1]), ends[1][1] - ends[0][1]
    if not 0 <= x <= 1:
        WATER.update(CoolProp.HmassP_INPUTS, h, p)
        ends[int(x > 1)] = _read()
    return min(max(x, 0), 1), latent, *ends


def _film(flux, bore, length, phase):
    *_, viscosity, conductivity, pr = phase
    re = flux * bore / viscosity
    slow = ht.laminar_entry_thermal_Hausen(min(re, 2300), pr, length, bore)
    fast = float(turbulent(max(re, 2300), pr))
    return (slow + passage(re, 2300, 4000) * (fast - slow)) * conductivity / bore


def _kandlikar(x, ratio, boiling, froude):
    """Kandlikar's (1990) form, in the convection number."""
    co, level = ((1 - x) / x) ** 0.8 / ratio**0.5, min((25 * froude) ** 0.3, 1)
    nucleate = 0.6683 * co**-0.2 * level + 1058 * boiling**0.7
    convective = 1.136 * co**-0.9 * level + 667.2 * boiling**0.7
    return max(max(nucleate, convective) * (1 - x) ** 0.8, 1)


def slipping(rng):
    return redrawn(lambda rng: _attempt(rng, slips=True), rng)


def _attempt(rng, slips=False):
    bore, p = log_uniform(rng, 0.005, 0.06), log_uniform(rng, 1.5e5, 60e5)
    flux = log_uniform(rng, 50, 1200)
    flow, (_, latent, liquid, _) = flux * pi / 4 * bore**2, _state(p, 1.5e6)
    entering = liquid[1] - rng.uniform(0.02, 0.6) * liquid[1]
    leaving = liquid[1] + latent * rng.choice([rng.uniform(0.05, 0.78), rng.uniform(0.85, 1.12)])
    held = rng.random() < 0.5
    heating, wall = log_uniform(rng, 2e4, 4e5), _state(p, leaving)[3][0] + log_uniform(rng, 4, 50)
    length, seen = flow * (leaving - entering) / (pi * bore * heating), {}

    def slopes(h, y):
        x, latent, liquid, vapor = _state(y[1], h)
        t, alone = (vapor if x == 1 else liquid)[0], _film(flux, bore, length, liquid)

        def film(q):
            if x > 0.8:
                return _film(flux, bore, length, vapor)
            groups = liquid[2] / vapor[2], q / flux / latent, (flux / liquid[2]) ** 2 / G / bore
            return alone * (_kandlikar(max(x, 1e-3), *groups) if x else 1)

        q = brentq(lambda q: q / film(q) - (wall - t), 1, 1e9) if held else heating
        volume = x / vapor[2] + (1 - x) / liquid[2]
        re = flux * bore * (x / vapor[3] + (1 - x) / liquid[3])
        gradient = fluids.friction.Churchill_1977(re, 1.5e-6 / bore) * flux**2 * volume / bore / 2
        if slips and 0 < x < 1:
            wet, dry = (
                fluids.friction.Churchill_1977(flux * bore / own[3], 1.5e-6 / bore) / own[2]
                for own in (liquid, vapor)
            )
            gradient = (
                ((wet + 2 * (dry - wet) * x) * np.cbrt(1 - x) + dry * x**3) * flux**2 / bore / 2
            )
        seen.update(t=t, q=q, hottest=max(seen.get("hottest", 0), t + q / film(q)))
        seen["outside"] = seen.get("outside") or (0 < x < 0.8 and flux * bore / liquid[3] < 2300)
        seen["outside"] |= 0 < x < 0.8 and q > ht.HEDH_Montinsky(y[1], 22.064e6)
        seen["outside"] |= x == 0 and 2300 < flux * bore / liquid[3] < 4000
        step = flow / (pi * bore * q)
        return np.array([step, -gradient * step, 0.0])

    def accelerated(h, y):
        """The third of `y` is the specific volume up to which the pressure has paid."""
        x, _, liquid, vapor = _state(y[1], h)
        volume = x / vapor[2] + (1 - x) / liquid[2]
        return np.array([y[0], y[1] - flux**2 * (volume - y[2]), volume])

    start = [0, p, 1 / _state(p, entering)[2][2]]
    for steps in (20, 20, 20, 60, 60, 60, 400)[-1 - 6 * held :]:  # an entry length needs the length
        seen.clear()
        heats = np.linspace(entering, liquid[1], steps // 4), np.linspace(liquid[1], leaving, steps)
        length, left, _ = midpoint(slopes, np.unique(np.r_[heats]), start, accelerated)
    if p - left > 0.15 * p or not 20 * bore < length < 200 or seen["hottest"] > 850:
        return None
    duty, cold = flow * (leaving - entering), _state(p, entering)[2][0]
    given = {"diameter": bore, "length": length} | ({"two_phase": "slip"} if slips else {})
    given |= {"wall_temperature": wall} if held else {"power": duty}
    if held and rng.random() < 0.5:
        given["duty"] = duty
        del given["length"]

    def solve():
        fs = hs.Flowsheet()
        fs.add("feed", Source, fluid="water", flow_mass=flow, temperature=cold, pressure=p)
        fs.add("tube", BoilingTube, **given)
        fs.add("drum", Sink)
        fs.connect("feed", "tube", "drum")
        return fs.solve()

    steep = held and seen["q"] * pi * bore * length > 3.5 * flow * (leaving - liquid[1])
    steep &= "duty" not in given
    hottest = wall if held else seen["hottest"]
    expected = {
        "tube.duty": near(duty),
        "tube.length": near(length),
        "tube.pressure_drop": near(p - left),
        "drum.temperature": of_span(seen["t"], hottest - cold),
        "tube.wall_temperature": of_span(hottest, hottest - cold),
    }
    return Case(f"{p} {flow} {cold} {given}", solve, expected, not (seen["outside"] or steep))
