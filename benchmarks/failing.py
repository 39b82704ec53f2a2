"""A solve that has no solution, against the same flowsheet's first good solve. Both build."""

from functools import partial

from cases import exchanger, timed

import heatsheet as hs
from heatsheet.flowsheets import ethanol_vaporizer, kiln_cooling, torrefaction_condenser

CASES = {
    "exchanger": (exchanger, ["hx.area"], {"stack.temperature": "7 degC"}),
    "vaporizer": (ethanol_vaporizer.PLANT.build, [], {"feed.flow_mass": 1}),
    "kiln": (
        partial(kiln_cooling.build, "held"),
        ["exchanger.area"],
        {"exchanger.annulus_outlet.temperature": "7 degC"},
    ),
    "condenser": (
        torrefaction_condenser.PLANT.build,
        ["chiller.current"],
        {"reservoir.temperature": "0.5 degC"},
    ),
}


def refusal(build, freed, target):
    fs = build()
    fs.free(freed)
    fs.set(target)
    try:
        fs.solve()
    except hs.SolveError:
        return
    raise AssertionError(f"{target} was met")


def rows():
    for name, case in CASES.items():
        good = timed(lambda build=case[0]: build().solve(), 2)[0]
        bad = timed(partial(refusal, *case), 2)[0]
        detail = f"{bad:.2f} s against {good:.2f} s"
        yield f"No solution over a good solve: {name}", bad / good, 3, False, detail
