"""The README's exchanger at 10,000 areas, as a sweep and as a plain loop, against its peers."""

import gc

import numpy as np
import peers
from cases import clock, exchanger, timed

AREAS = np.linspace(5, 40, 10_000)
EVERY = 50  # a peer solves only so many of the points, each from the last


def sweep():
    return exchanger().sweep({"hx.area": AREAS}, "stack.temperature", workers=1)[
        "stack.temperature"
    ]


def loop_beside_tespy():
    """Seconds and answers of each. They take turns, so that both meet the machine at one speed."""
    tespy, fs = peers.tespy_exchanger(), exchanger()
    tespy(40 * AREAS[0])
    seconds, found, expected = np.zeros(2), [], []
    for part in np.split(AREAS, 40):
        times = [clock()]
        for area in part:
            fs.set("hx.area", area)
            found.append(fs.solve().value("stack.temperature"))
        times.append(clock())
        expected += [tespy(40 * area) for area in part[::EVERY]]
        seconds += np.diff([*times, clock()])
    return zip(seconds, (found, expected), strict=True)


def rows():
    """Our times include building the model, and each of our solves starts cold."""
    exchanger().sweep({"hx.area": [20]}, "hx.duty")  # imports are left out on every side
    peers.tespy_exchanger()(800)
    model = peers.pyomo_exchanger()
    gc.freeze()  # or one side would pay for scanning what the others have imported
    looped, tespy = loop_beside_tespy()
    swept = timed(sweep, 3)
    pyomo = timed(lambda: peers.pyomo_sweep(model, model.area, model.stack, AREAS[::EVERY]))
    gc.unfreeze()
    for name, (ours, found), (theirs, expected), allowed, goal in (
        ("Sweep over TESPy", swept, tespy, 0.1, 300),
        # Its log mean takes each heat capacity as even, and ours follows them.
        ("Sweep over Pyomo with an executable", swept, pyomo, 0.02, 100),
        ("Plain loop over TESPy", looped, tespy, 0.1, 20),
    ):
        gap = np.abs(np.asarray(found)[::EVERY] - expected).max()
        assert gap < allowed, gap
        fast, slow = 1e3 * ours / len(AREAS), 1e3 * theirs / len(expected)
        detail = f"{fast:.3f} ms against {slow:.1f} ms a point; within {gap:.0e} K"
        yield name, slow / fast, goal, True, detail
