"""A CasADi expression replayed in NumPy, each operation on many points at once.

CasADi's own machine takes a few nanoseconds for each operation and point. From some hundreds of
points on, NumPy takes a fraction of that.
"""

import casadi as ca
import numpy as np

from heatsheet.engine.collector import uncollected
from heatsheet.engine.graph import Graph, Operation, operation
from heatsheet.symbolic import Vector

_WIDEST = 2560  # points at once, which bounds the memory and keeps most of it in the cache


class Tape:
    """Takes and gives tables that have a row for each quantity and a column for each point."""

    def __init__(self, symbols: ca.SX, results: ca.SX) -> None:
        with uncollected():
            graph = Graph(ca.Function("f", [symbols], [ca.densify(results)]), {})
            self._lay_out(graph, symbols.numel())

    def _lay_out(self, graph: Graph, inputs: int) -> None:
        """From the results back, so that what is unused drops out, and slots are used again."""
        self._constants: list[Vector] = list(np.array(list(graph.constants.values())))
        slot = {node: k for k, node in enumerate([*range(inputs), *graph.constants])}
        first = self._size = len(slot)
        free: list[int] = []

        def place(node: int) -> int:
            if node not in slot:
                slot[node] = free.pop() if free else self._size
                self._size = max(self._size, slot[node] + 1)
            return slot[node]

        self._results = [place(node) for node in graph.results]
        self._steps: list[tuple[Operation, int, int, int, int]] = []
        for k in reversed(range(len(graph.nodes))):
            if (target := slot.get(k, -1)) >= first:
                free.append(target)
                code, *operands = graph.nodes[k]
                a, b, c, *_ = *map(place, operands), -1, -1
                self._steps.append((operation(code), target, a, b, c))
        self._steps.reverse()

    def __call__(self, table: Vector, leading: int, points: int) -> tuple[Vector, Vector]:
        """The `leading` results at every point, and the others at only the first `points`."""
        count = table.shape[1]
        parts = np.empty((leading, count)), np.empty((len(self._results) - leading, points))
        width = -(-count // -(-count // _WIDEST))
        for start in range(0, count, width):
            held = [*np.ascontiguousarray(table[:, start : start + width]), *self._constants]
            held += [None] * (self._size - len(held))
            with np.errstate(all="ignore"):
                for apply, target, a, b, c in self._steps:
                    if b < 0:
                        held[target] = apply(held[a])
                    elif c < 0:
                        held[target] = apply(held[a], held[b])
                    else:
                        held[target] = apply(held[a], held[b], held[c])
            rows = (row for part in parts for row in part[:, start : start + width])
            for row, k in zip(rows, self._results, strict=True):
                row[:] = held[k][: len(row)] if held[k].ndim else held[k]
        return parts
