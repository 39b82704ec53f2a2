"""120 days of hourly inputs on one store, here and by hand with SciPy's LSODA."""

from functools import partial
from itertools import pairwise

import numpy as np
from cases import timed
from scipy.integrate import solve_ivp

import heatsheet as hs
from heatsheet.components import Ambient, Conductor, HeatSource, ThermalMass

CAPACITY, CONDUCTANCE, START = 2e6, 50.0, 293.15
HOURS = 3600.0 * np.arange(120 * 24 + 1)


def weather():
    """Generated: a daily swing of the air and of the sun, with seeded noise."""
    random, angle = np.random.default_rng(0), 2 * np.pi * HOURS / 86400
    air = 283.15 - 5 * np.cos(angle) + random.normal(0, 1, len(HOURS))
    return air, 3000 * np.maximum(-np.cos(angle), 0) * random.uniform(0.3, 1, len(HOURS))


def exact(air, gain):
    """Under inputs that run straight, each hour has a closed form."""
    level, tau, temperature = air + gain / CONDUCTANCE, CAPACITY / CONDUCTANCE, START
    for first, last in pairwise(level):
        lag = (last - first) / 3600 * tau
        temperature = last - lag + (temperature - first + lag) * np.exp(-3600 / tau)
    return temperature


def store():
    fs = hs.Flowsheet()
    fs.add("store", ThermalMass, heat_capacity=CAPACITY)
    fs.add("sun", HeatSource, power=0)
    fs.add("loss", Conductor, conductance=CONDUCTANCE)
    fs.add("air", Ambient, temperature=283.15)
    fs.connect("sun", "store", "loss", "air.heat")
    return fs


def ours(fs, air, gain, tolerance):
    inputs = {"air.temperature": hs.table(HOURS, air), "sun.power": hs.table(HOURS, gain)}
    run = fs.simulate(HOURS[-1], {"store.temperature": START}, inputs, tolerance=tolerance)
    return run.value("store.temperature")


def by_hand(air, gain, tolerance):
    def rate(t, y):
        outside, power = np.interp(t, HOURS, air), np.interp(t, HOURS, gain)
        return (power - CONDUCTANCE * (y - outside)) / CAPACITY

    # The longest step keeps it from passing over an hour.
    options = {"rtol": tolerance, "atol": 30 * tolerance, "max_step": 3600}
    return solve_ivp(rate, (0, HOURS[-1]), [START], "LSODA", **options).y[0, -1]


def rows():
    """Each side runs at the loosest tolerance that keeps it within 1 mK. Ours builds each time."""
    inputs, times = weather(), []
    store().simulate(3600)  # imports are left out on both sides
    for final in (lambda *given: ours(store(), *given), by_hand):
        for tolerance in 1e-5, 1e-6, 1e-7, 1e-8, 1e-9:
            if (error := abs(final(*inputs, tolerance) - exact(*inputs))) < 1e-3:
                break
        assert error < 1e-3, error
        times.append((timed(partial(final, *inputs, tolerance), 5)[0], tolerance))
    detail = "{:.2f} s at {:g} against {:.2f} s at {:g}".format(*times[0], *times[1])
    return [("Hourly inputs over LSODA by hand", times[1][0] / times[0][0], 3, True, detail)]


if __name__ == "__main__":
    print(*rows())
