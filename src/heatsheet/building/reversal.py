"""Tells each unit that reverses what its neighbours would send it."""

from collections.abc import Callable, Mapping

from pyomo.core.base.block import BlockData
from pyomo.environ import Constraint

from heatsheet.building.topology import Topology
from heatsheet.fluids.state import State
from heatsheet.symbolic import Value, as_variable
from heatsheet.unit.records import End
from heatsheet.unit.reversal import carried_by


def join_ends(
    fs: BlockData,
    blocks: Mapping[str, BlockData],
    topology: Topology,
    stream: Callable[[str, float], State],
) -> Constraint | None:
    """What one side sends, the other is offered. A unit that runs one way sends nothing back."""
    streams = [s for s in topology.downstream.items() if any(map(topology.reverses, s))]
    opened = {circuit.opening for circuit in topology.circuits if circuit.closed}

    def end(port: str, t: float) -> End:
        unit, point = port.partition(".")[0], stream(port, t).point
        if topology.reverses(port):
            return blocks[unit].instant(t).records.ends[point]
        return End(carried_by(point), carried_by(point))

    pairs: dict[float, list[tuple[Value, Value]]] = {t: [] for t in fs.time}
    for t, equal in pairs.items():
        for outlet, inlet in streams:
            first, second = end(outlet, t), end(inlet, t)
            if topology.reverses(outlet):
                back = second.sent if topology.reverses(inlet) else first.sent
                equal += zip(first.offered.parts, back.parts, strict=True)
            if topology.reverses(inlet) and inlet not in opened:
                equal += zip(second.offered.parts, first.sent.parts, strict=True)
            elif topology.reverses(inlet):  # nothing else gives a closed loop its composition
                equal.append((second.offered.enth_mass, first.sent.enth_mass))
                for key, share in second.offered.mass_frac.items():
                    as_variable(share).fix(topology.fluids[inlet].composition[key])
    if not (count := len(pairs[fs.time.first()])):
        return None
    return Constraint(fs.time, range(count), rule=lambda _, t, k: pairs[t][k][0] == pairs[t][k][1])
