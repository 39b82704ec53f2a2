"""Time and memory at ten times the size, each model in a process of its own."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
from cases import DAYS, exchanger, kiln, timed

import heatsheet as hs
from heatsheet.components import Heater, Pipe, Reservoir, Sink, Source, Valve

ROUNDS = 3


def chain(units):
    fs = hs.Flowsheet()
    fs.add("feed", Source, fluid="water", flow_mass=1, temperature=300, pressure=5e5)
    kinds = [
        (Heater, {"duty": 1e3}),
        (Pipe, {"length": 1, "diameter": 0.05, "delay_cells": 0}),
        (Valve, {"kv": 0.1}),
        (Heater, {"duty": -500}),
        (Reservoir, {"volume": 0.01, "pressure": 4e5}),
    ]
    for k in range(units):
        kind, settings = kinds[k % 5]
        fs.add(
            f"u{k}", kind, **(settings | ({"pressure": 4e5 - 100 * k} if kind is Reservoir else {}))
        )
        fs.set({f"u{k}.outlet.flow_mass": 1} if kind is Reservoir else {})
    fs.add("drain", Sink)
    fs.connect("feed", *(f"u{k}" for k in range(units)), "drain")
    return fs


def peak_memory():
    """In kB, on Linux. getrusage would count the parent's peak too."""
    return int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])


def measure(kind, size):
    """In a process of its own, so that the memory is this model's alone."""
    exchanger().solve()
    before = peak_memory()
    if kind == "points":
        table = exchanger().sweep(
            {"hx.area": np.linspace(5, 40, 1000), "hx.u": np.linspace(20, 60, 1000)},
            "hx.duty",
            workers=1,
        )
        assert (table["status"] == "ok").all()
        return {"peak": peak_memory() / 2**20}
    build, fs = timed(
        lambda: (made := (kiln if kind == "cells" else chain)(size), made._bench.prepare())[0]
    )
    steady = fs.copy()
    steady.free(
        ["kiln.heat_input"]
        if kind == "cells"
        else [f"u{k}.outlet.flow_mass" for k in range(4, size, 5)]
    )
    solve, _ = timed(steady.solve)
    run = (
        {"duration": DAYS}
        if kind == "cells"
        else {"duration": 100, "inputs": {"u0.duty": hs.step(0, 1e3, 5e4)}}
    )
    first, _ = timed(lambda: fs.simulate(**run, points=20))
    seconds, _ = timed(lambda: fs.simulate(**run, points=20), 3)
    peak = peak_memory()
    return {
        "build": build,
        "steady solve": solve,
        "first run": first,
        "repeated run": seconds,
        "memory": (peak - before) / 2**20,
        "peak": peak / 2**20,
    }


def measured(kind, size):
    return json.loads(subprocess.check_output([sys.executable, __file__, kind, str(size)]))


def best(kind, size):
    """The least of each figure over some processes, for both sizes. They take turns."""
    rounds = [(measured(kind, size), measured(kind, 10 * size)) for _ in range(ROUNDS)]
    return (
        {key: min(one[key] for one in alike) for key in alike[0]}
        for alike in zip(*rounds, strict=True)
    )


def rows():
    for kind, size in (("cells", 100), ("units", 50)):
        small, large = best(kind, size)
        for key in ("build", "steady solve", "first run", "repeated run", "memory"):
            detail = f"{small[key]:.3g} to {large[key]:.3g} {'GB' if key == 'memory' else 's'}"
            yield (
                f"{10 * size} {kind} over {size}: {key}",
                large[key] / small[key],
                12,
                False,
                detail,
            )
        yield f"{10 * size} {kind}: peak GB", large["peak"], 2, False, ""
    yield "A million-point sweep: peak GB", measured("points", 0)["peak"], 1, False, ""


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
    else:
        print("\n".join(map(str, rows())))
