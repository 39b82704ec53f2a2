"""Random networks of the general units, and the trial that each is put through.

Run `python tests/networks.py 500` for the full trial.
"""

import random
import sys
from collections import Counter

import numpy as np

import heatsheet as hs
from heatsheet.components import (
    Heater,
    HeatExchanger,
    Mixer,
    Pipe,
    Pump,
    Reservoir,
    Sink,
    Source,
    Splitter,
    Valve,
)

# The fluid, the span of feed temperatures, that of enthalpy added, and a density for sizing pipes.
FLUIDS = [
    ("water", (300, 350), (-2e4, 1e5), 1000),
    ("water", (300, 350), (5e5, 1.2e6), 10),
    ("ethanol", (300, 340), (-1e4, 4e5), 10),
    ("oil", (310, 360), (-1e4, 8e4), 1000),
    ("air", (300, 400), (-1e4, 6e4), 5),
    ("nitrogen", (300, 400), (-1e4, 6e4), 5),
]
ARRANGEMENTS = ["counterflow", "counterflow", "parallel", "crossflow", "shell_and_tube"]


class Network:
    def __init__(self, seed):
        self.random, self.fs = random.Random(seed), hs.Flowsheet()
        self.inputs, self.outputs, self.count = [], [], 0
        self.fluid, span, self.heat, self.density = self.random.choice(FLUIDS)
        self.flow = 10 ** self.random.uniform(-2, 1)
        if self.density == 1000 and self.random.random() < 0.5:
            tank = self.add(Reservoir, fluid=self.fluid, pressure=4e5)
            pump = self.add(Pump, flow_mass=self.flow)
            self.fs.connect(tank, pump)
            cooler = self.add(Heater)
            self.fs.set({f"{cooler}.outlet.temperature": self.random.uniform(*span)})
            self.fs.connect(
                self.train(pump, 1.0, self.random.randint(1, 4), pumps=False), cooler, tank
            )
        else:
            feed = self.source(self.fluid, self.flow, self.random.uniform(*span), 6e5)
            self.fs.connect(self.train(feed, 1.0, self.random.randint(1, 5)), self.add(Sink))

    def add(self, kind, **settings):
        self.count += 1
        name = f"{kind.__name__.lower()}{self.count}"
        self.fs.add(name, kind, **settings)
        self.inputs += [
            f"{name}.{key}" for key, value in settings.items() if isinstance(value, float)
        ]
        return name

    def source(self, fluid, flow, temperature, pressure):
        return self.add(
            Source, fluid=fluid, flow_mass=flow, temperature=temperature, pressure=pressure
        )

    def train(self, last, share, length, pumps=True):
        """Append units after `last`, which carries this share of the flow. Gives the new end."""
        uniform, flow = self.random.uniform, share * self.flow
        for _ in range(length):
            kind = self.random.choice(
                ["heater", "exchanger", "exchanger", "pipe", "valve", "pump", "split"]
            )
            if kind == "split" and share > 0.3:
                split, mix, part = self.add(Splitter), self.add(Mixer), uniform(0.2, 0.8)
                self.fs.connect(last, split)
                for fraction in (part, 1 - part):
                    self.fs.connect(self.train(split, share * fraction, 1, pumps=False), mix)
                self.fs.set({f"{split}.fraction[1]": part})
                self.inputs.append(f"{split}.fraction[1]")
                last = mix
                continue
            port = "outlet"
            if kind == "exchanger":
                hx = self.add(
                    HeatExchanger,
                    arrangement=self.random.choice(ARRANGEMENTS),
                    ua=flow * 10 ** uniform(2, 4),
                )
                fluid, temperature = self.random.choice(
                    [("air", uniform(300, 500)), ("water", uniform(300, 400))]
                )
                other = self.source(fluid, flow * uniform(0.3, 3), temperature, 5e5)
                self.fs.connect(other, f"{hx}.hot", self.add(Sink))
                self.outputs += [f"{hx}.duty", f"{hx}.hot_outlet.temperature"]
                unit, port = f"{hx}.cold", "cold_outlet"
            elif kind == "pipe":
                speed = 1 if self.density == 1000 else 5
                unit = self.add(
                    Pipe,
                    length=uniform(1, 10),
                    diameter=(1.27 * flow / self.density / speed) ** 0.5,
                )
            elif kind == "valve":
                unit = self.add(Valve, kv=flow / (1000 * self.density) ** 0.5 * uniform(3, 8))
            elif kind == "pump" and pumps and self.density == 1000:
                unit = self.add(Pump, pressure_rise=uniform(1e4, 1e5))
            else:
                unit = self.add(Heater, duty=flow * uniform(*self.heat) / length)
            self.fs.connect(last, unit)
            self.outputs += [
                f"{unit.split('.')[0]}.{port}.{key}"
                for key in ("temperature", "pressure", "flow_mass")
            ]
            last = unit
        return last


def well_posed(fs, inputs, outputs):
    """Whether the outputs decide the inputs: their elasticities form a regular matrix."""
    table = fs.sensitivity(outputs, inputs)["elasticity"].to_numpy().reshape(len(outputs), -1)
    return np.isfinite(table).all() and np.linalg.svd(table)[1].min() > 2e-3


def trial(seed):
    """ "solved", or the error's text. A wrong answer fails an assertion."""
    network = Network(seed)
    fs, chance = network.fs, network.random
    try:
        first = fs.solve()
        open_outputs = list(dict.fromkeys(network.outputs))
        for size in [chance.randint(1, 3)] * 20 + [1] * 40:
            if size <= min(len(network.inputs), len(open_outputs)):
                inputs, outputs = (
                    chance.sample(network.inputs, size),
                    chance.sample(open_outputs, size),
                )
                swapped = fs.copy()
                swapped.free(inputs)
                try:
                    swapped.set({path: first.value(path) for path in outputs})
                except hs.InputError:
                    continue
                if well_posed(fs, inputs, outputs) and swapped.check().problem is None:
                    break
        else:
            swapped, outputs = fs, []
        second = swapped.solve()
    except hs.HeatsheetError as error:
        return f"{type(error).__name__}: {error}"
    # Put back into the first problem, the inputs that were found must give the same outputs.
    if outputs:
        fs.set({path: second.value(path) for path in inputs})
        third = fs.solve()
        assert np.allclose(
            [third.value(p) for p in outputs], [first.value(p) for p in outputs], rtol=1e-5
        ), seed
    assert max(r.balance.mass + r.balance.energy for r in (first, second)) < 1e-6, seed
    return "solved"


if __name__ == "__main__":
    tally = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        outcome = trial(seed)
        tally[outcome.split(":")[0]] += 1
        if outcome != "solved":
            print(seed, outcome, flush=True)
    print(dict(tally))
