"""A street grid of 112 pipes with heat loss, against pandapipes; and one of ten times the pipes."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import meshes

SIDES = 8, 24  # nodes, which make 112 and 1,104 pipes
ROUNDS = 3  # of which each figure is the best, on both sides


def repeated(solve, count=30):
    """The median time of a solve after each change of one demand."""
    times = []
    for k in range(count):
        started = time.process_time()
        solve(0.2 + k / 100)
        times.append(time.process_time() - started)
    return float(np.median(times))


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def ours(side):
    """The first time, the repeated time and the memory that the grid adds, in its own process."""
    meshes.flowsheet(meshes.grid(2)).solve()  # which imports all that is needed
    plan, before, started = meshes.grid(side), megabytes(), time.process_time()
    fs = meshes.flowsheet(plan)
    result = fs.solve()
    first = time.process_time() - started

    def solve(flow):
        fs.set("house1.flow_mass", flow)
        fs.solve()

    found = [part.tolist() for part in meshes.answer(plan, result)]
    return first, repeated(solve), megabytes() - before, found


def measured(side):
    return json.loads(subprocess.check_output([sys.executable, __file__, str(side)]))


def theirs(plan, films):
    """In its quickest mode with heat, and with a friction factor of its own."""
    import pandapipes

    net = meshes.pandapipes_net(plan, films)

    def solve(flow):
        net.sink.loc[0, "mdot_kg_per_s"] = flow
        pandapipes.pipeflow(net, mode="sequential", friction_model="colebrook", iter=100)

    return repeated(solve)


def rows():
    """(name, figure, goal, at_least, detail)."""
    plan, rounds = meshes.grid(SIDES[0]), []
    for _ in range(ROUNDS):  # in turns, since a machine's speed may wander
        small = measured(SIDES[0])
        found = [np.array(part) for part in small[3]]
        peer = theirs(plan, found[2])
        rounds.append((small[:3], peer, measured(SIDES[1])[:3]))
    small, peer, large = (np.min(alike, axis=0).tolist() for alike in zip(*rounds, strict=True))
    flow, temperature = meshes.gaps(plan, found, meshes.by_pandapipes)
    assert flow < 0.01 and temperature < 0.2, (flow, temperature)
    detail = f"{1e3 * small[1]:.1f} ms against {1e3 * peer:.1f} ms"
    grown = [
        (f"Ten times the pipes: {what}", b / a, 15, False, f"{b:.3g} against {a:.3g} {unit}")
        for what, unit, a, b in zip(
            ("first solve", "repeated solve", "memory"),
            ("s", "s", "MB"),
            small,
            large,
            strict=True,
        )
    ]
    return [
        ("112 pipes: a repeated solve's speed over pandapipes'", peer / small[1], 3, True, detail),
        (
            "112 pipes: the first solve, in its solves",
            small[0] / peer,
            100,
            False,
            f"{small[0]:.1f} s",
        ),
        *grown,
    ]


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(ours(int(sys.argv[1]))))
    else:
        for name, figure, goal, _, detail in rows():
            print(f"{name}: {figure:.1f}, against a goal of {goal}. {detail}")
