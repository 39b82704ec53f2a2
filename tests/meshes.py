"""Seeded looped networks of hot water, with dead ends and consumers that are off.

`python tests/meshes.py 300` solves that many from cold, and compares them with pandapipes if that
is installed. Where it is not, or fails or differs, the nodal solution here is asked. The arguments
are those of `range`, so `0 300 3` takes the sloped ones.
"""

import contextlib
import importlib.util
import math
import sys
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph
from scipy.spatial import Delaunay

import heatsheet as hs
from heatsheet.components import Junction, Pipe, Sink, Source

GROUND, ROUGHNESS, COVER, G = 283.15, 1e-4, 0.04, 9.80665


@dataclass
class Plan:
    ends: np.ndarray  # of each pipe
    lengths: np.ndarray
    bores: np.ndarray
    heights: np.ndarray  # of each node
    demands: dict[int, float]
    feeds: dict[int, tuple[float, float]]  # the pressure and the temperature


def seeded(seed, most=300):
    """A tree of streets with some of the other streets between its nodes, drawn either way."""
    random = np.random.default_rng(seed)
    count = round(10 * (most / 10) ** random.random())
    nodes = round(count * random.uniform(0.62, 0.9))
    places = random.uniform(0, 90 * math.sqrt(nodes), (nodes, 2))
    lengths = np.zeros((nodes, nodes))
    for corners in Delaunay(places).simplices:
        for a, b in zip(corners, np.roll(corners, 1), strict=True):
            lengths[min(a, b), max(a, b)] = 10 + math.dist(places[a], places[b])
    tree = csgraph.shortest_path(lengths, directed=False, indices=0, return_predecessors=True)
    streets = [(int(tree[1][k]), k) for k in range(1, nodes)]
    others = [e for e in map(tuple, np.argwhere(lengths)) if e not in streets]
    others = [e for e in random.permutation(others).tolist() if (e[1], e[0]) not in streets]
    ends = np.array(streets + others[: count - len(streets)])
    # A tenth of the nodes have no consumer, and a tenth one that is off.
    demands = {k: random.uniform(0.3, 2) * (random.random() > 0.1) for k in range(1, nodes)}
    demands = {k: flow for k, flow in demands.items() if random.random() > 0.1}
    beyond = np.array([demands.get(k, 0.0) for k in range(nodes)])
    for k in np.argsort(-tree[0])[:-1]:
        beyond[tree[1][k]] += beyond[k]
    carried = np.r_[beyond[1:], np.full(len(ends) - len(streets), 1.0)] + 0.3
    bores = np.sqrt(carried / 1e3 / random.uniform(0.5, 1.0, len(ends)) * 4 / math.pi)
    ends = np.where(random.random((len(ends), 1)) < 0.5, ends, ends[:, ::-1])
    heights = np.sin(places / 400).sum(axis=1) * 4 * (seed % 3 == 0)
    feeds = {0: (10e5, 353.15)}
    if seed % 2:
        last = int(np.argmax(tree[0]))
        feeds[last] = 9.7e5 - 975 * G * (heights[last] - heights[0]), 343.15
    lengths = np.maximum(lengths, lengths.T)[ends[:, 0], ends[:, 1]]
    return Plan(ends, lengths, bores, heights, demands, feeds)


def grid(side):
    """Streets in a square, fed at one corner. Eight nodes a side make 112 pipes."""
    place = np.arange(side**2).reshape(side, side)
    across = np.c_[place[:, :-1].ravel(), place[:, 1:].ravel()]
    ends = np.r_[across, np.c_[place[:-1].ravel(), place[1:].ravel()]]
    demands = {k: 0.2 + 0.05 * (k % 5) for k in range(1, side**2)}
    lengths, bores = np.full(len(ends), 100.0), np.full(len(ends), 0.1 * (side / 8) ** 0.7)
    return Plan(ends, lengths, bores, np.zeros(side**2), demands, {0: (6e5, 353.15)})


def flowsheet(plan):
    fs = hs.Flowsheet(reversible=True)
    for k in range(len(plan.heights)):
        fs.add(f"n{k}", Junction)
    for k, (pressure, temperature) in plan.feeds.items():
        fs.add(f"feed{k}", Source, fluid="water", pressure=pressure, temperature=temperature)
        fs.connect(f"feed{k}", f"n{k}")
    for k, flow in plan.demands.items():
        fs.add(f"house{k}", Sink, flow_mass=flow)
        fs.connect(f"n{k}", f"house{k}")
    cover = {"insulation_thickness": COVER, "ambient_temperature": GROUND, "roughness": ROUGHNESS}
    for k, (a, b) in enumerate(plan.ends):
        rise = plan.heights[b] - plan.heights[a] if plan.heights.any() else None
        size = {"length": plan.lengths[k], "diameter": plan.bores[k], "rise": rise}
        fs.add(f"p{k}", Pipe, **size, **cover)
        fs.connect(f"n{a}", f"p{k}", f"n{b}")
    return fs


def answer(plan, result):
    """Flows, the nodes' temperatures, and the inner films."""
    pipes = range(len(plan.ends))
    return (
        np.array([result.value(f"p{k}.inlet.flow_mass") for k in pipes]),
        np.array([result.value(f"n{k}.temperature") for k in range(len(plan.heights))]),
        np.array([result.value(f"p{k}.inner_film[1]") for k in pipes]),
    )


def transmittance(plan, films):
    """On the bore's area."""
    outer = plan.bores + 2 * COVER
    return 1 / (1 / films + plan.bores * (np.log(outer / plan.bores) / 0.08 + 0.1 / outer))


class Churchill:
    """For pandapipes, none of whose own factors holds in every regime."""

    def compute_lambda_and_dlambda_dre(self, k_over_d, re):
        from fluids.friction import Churchill_1977

        re = np.maximum(re, 1e-3)
        here, ahead = (np.vectorize(Churchill_1977)(k * re, k_over_d) for k in (1, 1.0001))
        return here, (ahead - here) / (1e-4 * re)


def pandapipes_net(plan, films, drains=()):
    """A feed among the `drains` takes water in, and so must hold only its pressure."""
    import pandapipes as pp

    net = pp.create_empty_network(fluid="water")
    pp.create_junctions(net, len(plan.heights), 9, 353.15, height_m=plan.heights)
    sizes = plan.lengths / 1e3, plan.bores * 1e3
    losses = {"u_w_per_m2k": transmittance(plan, films), "text_k": GROUND, "k_mm": ROUGHNESS * 1e3}
    sections = 10 if plan.heights.any() else 1  # it weighs each at the mean of its two ends
    pp.create_pipes_from_parameters(net, *plan.ends.T, *sizes, sections=sections, **losses)
    pp.create_sinks(net, list(plan.demands), list(plan.demands.values()))
    for k, (pressure, temperature) in plan.feeds.items():
        air = 1.01325 * (1 - 0.0065 * plan.heights[k] / 288.15) ** 5.255
        pp.create_ext_grid(net, k, pressure / 1e5 - air, None if k in drains else temperature)
    return net


def by_pandapipes(plan, films):
    import pandapipes as pp

    options = {"friction_model": Churchill(), "ambient_temperature": GROUND, "iter": 200}
    net = pandapipes_net(plan, films)
    with contextlib.suppress(pp.PipeflowNotConverged):
        pp.pipeflow(net, mode="hydraulics", **options)
    drains = set(net.ext_grid.junction[net.res_ext_grid.mdot_kg_per_s > 0])
    for damping in (1, 0.5):
        net = pandapipes_net(plan, films, drains)
        with contextlib.suppress(pp.PipeflowNotConverged):
            pp.pipeflow(net, mode="bidirectional", alpha=damping, **options)
            return net.res_pipe.mdot_from_kg_per_s.to_numpy(), net.res_junction.t_k.to_numpy()
    return None


def by_nodes(plan, films, start=None):
    """The linear theory method, with CoolProp's water and Churchill's factor from `fluids`.

    Each flow moves a part of the way to what its pressures drive, so it leaves an unstable state.
    """
    from CoolProp.CoolProp import PropsSI
    from fluids.friction import Churchill_1977

    nodes, (a, b) = len(plan.heights), plan.ends.T
    table = np.linspace(275, 360, 171)
    rho, mu, cp = (PropsSI(key, "T", table, "P", 8e5, "Water") for key in ("D", "V", "C"))
    links = np.eye(nodes)[a] - np.eye(nodes)[b]
    drawn = np.array([plan.demands.get(k, 0.0) for k in range(nodes)])
    area, reach = math.pi / 4 * plan.bores**2, transmittance(plan, films) * math.pi * plan.bores
    flows, means, fed = np.ones(len(a)), np.full(len(a), 350.0), list(plan.feeds)
    column, along = np.interp(means, table, rho), (np.arange(200) + 0.5) / 200
    excess, rises = np.zeros(nodes), plan.heights[b] - plan.heights[a]
    for step in range(3000):
        density, size = np.interp(means, table, rho), np.abs(flows) + 1e-9
        re = size / area * plan.bores / np.interp(means, table, mu)
        f = np.array([Churchill_1977(*x) for x in zip(re, ROUGHNESS / plan.bores, strict=True)])
        resistance = f * plan.lengths * size / (2 * density * area**2 * plan.bores)
        # The step is short against friction, and against the 30 kg/m³ that a flow may warm away.
        lag = resistance + 30 * G * np.abs(rises) / (size + reach * plan.lengths / 4200)
        passes, weight = 1 / (resistance + lag), column * G * rises - lag * flows
        matrix, known = links.T * passes @ links, links.T @ (passes * weight) - drawn
        matrix[fed], known[fed] = np.eye(nodes)[fed], [p for p, _ in plan.feeds.values()]
        found = passes * (links @ np.linalg.solve(matrix, known) - weight)
        if step > 5 and np.abs(found - flows).max() < 1e-7:
            return flows, GROUND + excess
        flows = start if start is not None and step < 3 else found
        size = np.abs(flows) + 1e-9
        up, down = np.where(flows > 0, a, b), np.where(flows > 0, b, a)
        ntu = reach * plan.lengths / (size * np.interp(means, table, cp))
        mixing, brought = np.eye(nodes) * 1e-8, np.zeros(nodes)
        np.add.at(mixing, (down, down), size)
        np.add.at(mixing, (down, up), -size * np.exp(-ntu))
        for k, (_, t) in plan.feeds.items():
            supplied = max((links.T @ flows + drawn)[k], 0)
            mixing[k, k] += supplied
            brought[k] = supplied * (t - GROUND)
        excess = np.linalg.solve(mixing, brought)
        means = GROUND - excess[up] * np.expm1(-ntu) / ntu
        profiles = GROUND + excess[up, None] * np.exp(-ntu[:, None] * along)
        column = np.interp(profiles, table, rho).mean(axis=1)
    return None


def gaps(plan, found, reference):
    """The worst flow, as a share of its own or of the median, and the worst temperature."""
    flows, temperatures, films = found
    if (expected := reference(plan, films)) is None:
        return None
    scale = np.maximum(np.abs(expected[0]), np.median(np.abs(expected[0])))
    return np.max(np.abs(flows - expected[0]) / scale), np.abs(temperatures - expected[1]).max()


def compared(plan, found, several=False):
    """Where the solve warns of `several` states, the nodal solution may also start from its own."""

    def from_ours(plan, films):
        return by_nodes(plan, films, found[0])

    references = [by_pandapipes] * bool(importlib.util.find_spec("pandapipes")) + [by_nodes]
    for reference in references + [from_ours] * several:
        if (apart := gaps(plan, found, reference)) is None:
            yield f"{reference.__name__}: none"
            continue
        agrees = apart[0] <= 0.01 and apart[1] <= 0.2
        verdict = "agrees" if agrees else "APART"
        yield f"{reference.__name__}: {verdict}, {apart[0]:.2%}, {apart[1]:.2f} K"
        if agrees:
            return


if __name__ == "__main__":
    for seed in range(*map(int, sys.argv[1:])):
        plan = seeded(seed)
        try:
            result = flowsheet(plan).solve()
            said = [text for text in result.warnings if text.startswith("Buoyancy")]
            outcome = "; ".join([*compared(plan, answer(plan, result), bool(said)), *said])
        except hs.HeatsheetError as error:
            outcome = f"FAILED: {error}"
        print(f"{seed}: {len(plan.ends)} pipes; {outcome}", flush=True)
