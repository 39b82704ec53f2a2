"""Raises a network's given flows step by step, which solves it or shows where it gives out."""

from dataclasses import replace

from heatsheet.building.topology import Passage
from heatsheet.engine.steady import Attempt
from heatsheet.errors import SolveError
from heatsheet.quantities import readable
from heatsheet.solution.known import Known
from heatsheet.solving.settling import STILL
from heatsheet.solving.square import Square

_FIRST, _FINEST = (0.2, 0.01), 0.04  # shares of what is given; and of the share that is reached


def by_steps(square: Square, known: Known) -> Attempt | None:
    """A solution; or an error, if a part of the flows has one; or else None."""
    catalog = square.translated.catalog
    given = (c for c in known.paths if c in catalog.quantities and known.values[c])
    flows = [c for c in given if catalog.quantities[c].unit in ("kg/s", "m^3/s")]

    def at(share: float, near: Attempt | None) -> Attempt | None:
        scaled = replace(known, values=known.values | {c: share * known.values[c] for c in flows})
        if near is None:
            found = square.steady.newton(square.guess(*square.checked_start(scaled)))
        else:
            found = square.root(scaled, near.values, cold=False)
        return None if found is None or square.fault(found) else found

    starts = ((share, at(share, None)) for share in (_FIRST if flows else ()))
    reached, best = next(((share, found) for share, found in starts if found), (0.0, None))
    if best is None:
        return None
    factor = 2.0
    while factor > 1 + _FINEST:
        share = min(reached * factor, 1.0)
        if (found := at(share, best)) is None:
            factor = (share / reached) ** 0.5
        elif share == 1:
            return found
        else:
            reached, best = share, found
    topology = square.translated.built.topology
    streams, values = square.translated.built.definition.streams, best.values

    def is_passed(node: Passage) -> bool:
        """A dead end may have less pressure still, but is not the place to mend."""
        ports = [*node.outlets, *(streams[port] for port in node.inlets)]
        return any(abs(values[catalog.column(f"{port}.flow_mass")]) > STILL for port in ports)

    every = [passage for passage in topology.order if topology.is_node(passage)]
    nodes = [passage.unit for passage in list(filter(is_passed, every)) or every]
    pressure, node = min((values[catalog.column(f"{n}.pressure")], n) for n in nodes)
    hint = square.translated.limits.broken(best.outputs, square.margins["hint"])[:1]
    highest = max(best.values[catalog.column(f"{n}.pressure")] for n in nodes)
    sloped = any(options.get("sloped") for options in topology.options.values())
    if sloped and not hint and pressure > highest / 2:
        return None  # no want of pressure, but buoyancy, ended the steps
    raise SolveError(
        f"{node}: what is drawn cannot be delivered. No solution was found beyond about "
        f"{100 * reached:.2g} % of the given flows, where the pressure is lowest here, at "
        f"{readable(pressure, 'Pa', 3)}." + "".join(f" {text}" for text in hint)
    )
