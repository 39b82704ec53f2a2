"""The ready plants' runs, here and in the first release, each in a process of its own."""

import os
import subprocess
import sys
import tarfile
import tempfile
import time
from io import BytesIO
from pathlib import Path

RELEASE = "dab3089"
ROUNDS = 3  # of which each side's best counts
SLOW = 10.0  # s, from which a run must have become three times as fast


def default_run(name):
    return lambda flowsheets: getattr(flowsheets, name).PLANT.run()


def boiler_heat_up(flowsheets):
    plant = flowsheets.fluidized_bed_boiler
    assert plant.heat_up(plant.PLANT.build()).reached


def condenser_ramp(flowsheets):
    """The volatiles double over half an hour."""
    fs = flowsheets.torrefaction_condenser.PLANT.build()
    flow = fs.solve().value("gas.flow_mass")
    fs.free("gas.flow_mass", "gas.flow_vol", "gas.flow_vol_standard")
    run = fs.simulate("1 h", "steady", {"gas.flow_mass": [(0, flow), (1800, 2 * flow)]})
    assert run.status == "completed", run.reason


PLANTS = (
    "kiln_cooling",
    "torrefaction_condenser",
    "fluidized_bed_boiler",
    "ethanol_vaporizer",
    "hydrolysis_reactor",
)
WORK = {name: default_run(name) for name in PLANTS} | {
    work.__name__: work for work in (boiler_heat_up, condenser_ramp)
}


def measure(name):
    """Seconds of the work, without the imports."""
    from importlib import import_module

    for plant in PLANTS:
        import_module(f"heatsheet.flowsheets.{plant}")
    started = time.process_time()
    WORK[name](import_module("heatsheet.flowsheets"))
    return time.process_time() - started


def unpack_release(folder):
    """As it is installed. False outside a clone."""
    asked = ["git", "archive", RELEASE, "heatsheet", "components", "flowsheets", "data"]
    packed = subprocess.run(asked, cwd=Path(__file__).parents[1], capture_output=True)
    if packed.returncode:
        return False
    with tarfile.open(fileobj=BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    for name in asked[-3:]:
        Path(folder, name).rename(Path(folder, "heatsheet", name))
    return True


def rows():
    with tempfile.TemporaryDirectory() as folder:
        if not unpack_release(folder):
            print(f"Left out: the plants against {RELEASE}, which needs git and a clone.")
            return
        for name in WORK:
            command, sides = (
                [sys.executable, __file__, name],
                (None, os.environ | {"PYTHONPATH": folder}),
            )
            rounds = [
                [float(subprocess.check_output(command, env=side)) for side in sides]
                for _ in range(ROUNDS)
            ]
            now, then = map(min, zip(*rounds, strict=True))
            goal, detail = 3 if then > SLOW else 1, f"{now:.1f} s against {then:.1f} s"
            yield f"{name} over {RELEASE}", then / now, goal, True, detail


if __name__ == "__main__":
    print(measure(sys.argv[1]) if sys.argv[1:] else "\n".join(map(str, rows())))
