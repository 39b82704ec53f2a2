"""Four days of the 100-cell kiln, against NumPy, OpenModelica and Pyomo.DAE."""

import tempfile
from functools import partial

import modelica
import numpy as np
import peers
from cases import COLD, DAYS, kiln, timed
from numpy_kiln import NumpyKiln

from heatsheet.flowsheets import kiln_cooling

TOLERANCE = 1e-7
LADDER = [1e-8, 3e-8, 1e-7, 3e-7, 1e-6, 3e-6, 1e-5, 3e-5, 1e-4]


def final_temperature(fs, tolerance=TOLERANCE):
    return fs.simulate(DAYS, COLD, tolerance=tolerance, points=20).value("kiln.temperature")


def loosest(final, exact):
    """The tolerance from which on it stays within 1 mK."""
    good = np.cumprod([abs(final(tolerance) - exact) < 1e-3 for tolerance in LADDER])
    assert good[0]
    return LADDER[good.sum() - 1]


def row(name, ours, theirs, goal):
    return name, theirs / ours, goal, True, f"{ours:.3g} s against {theirs:.3g} s"


def repeated(final, exact):
    """Seconds at equal accuracy and at the usual tolerance, and the answer at that."""
    found = []
    for tolerance in (loosest(final, exact), TOLERANCE):
        timed(partial(final, tolerance), 3)  # by which it has gone over to vectors
        found.append(timed(partial(final, tolerance), 7))
    return found[0][0], *found[1]


def rows():
    hand = NumpyKiln(kiln_cooling.HEAT_CAPACITY["published"])
    exact, by_hand = hand.final_temperature(DAYS, 1e-10), partial(hand.final_temperature, DAYS)
    final_temperature(kiln(2))  # imports are left out
    first, found = timed(lambda: final_temperature(kiln()), 3)
    loose, usual, again = repeated(partial(final_temperature, kiln()), exact)
    assert again == found
    theirs = timed(partial(by_hand, loosest(by_hand, exact)), 7)[0]
    yield row("Repeated kiln run over NumPy with BDF", loose, theirs, 3)

    theirs, answer = timed(lambda: peers.discretised_kiln(hand, DAYS, 96))
    assert abs(answer - exact) < 2
    yield row("First kiln run over Pyomo.DAE", first, theirs, 10)

    if not modelica.is_there():
        print("Left out: OpenModelica, since omc is not on the PATH.")
        return
    with tempfile.TemporaryDirectory() as folder:
        build, _ = timed(lambda: modelica.build(hand, folder, DAYS, TOLERANCE))
        theirs, answer = timed(lambda: modelica.final_temperature(folder), 7)
    assert max(abs(answer - exact), abs(found - exact)) < 1e-3, (found, answer, exact)
    yield row("First kiln run over OpenModelica's, with its build", first, build + theirs, 8)
    yield row("Repeated kiln run over OpenModelica's", usual, theirs, 1.5)
