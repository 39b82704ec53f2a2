"""Lets the flows of a sloped network settle, as if each column of fluid had inertia.

A pipe that carries more hot water upwards grows lighter, and so may need less pressure for more
flow. Newton's method circles there, where the network itself would run on to a steady flow.
"""

from math import pi

import numpy as np

from heatsheet.engine.chopped import chopped
from heatsheet.engine.steady import Attempt
from heatsheet.solving.square import Square
from heatsheet.symbolic import Vector

# Pa for each kg/s/m² by which a flow changes in one step. The first outweighs a usual buoyancy.
_FIRST, _NEGLIGIBLE, _MOST = 300.0, 0.05, 1e6
_DRAG, FROM_REST = 1e5, 3e4  # in the same unit: to stop a pipe, and to let it start
_MOST_STEPS, _CHOPS = 150, 20
STILL = 1e-6  # kg/s
_AT_ONCE = 32  # derivatives of every variable, which bounds their memory


class Sloped:
    """The units that have an `inertia` and a `former_flow`: the sloped pipes that may reverse."""

    def __init__(self, square: Square) -> None:
        self.square, translated = square, square.translated
        blocks = translated.built.blocks
        self.names = [n for n, block in blocks.items() if block.component("_inertia") is not None]
        self._inertias, self._formers = (
            [
                translated.model.column(next(iter(blocks[n].component(key).values())))
                for n in self.names
            ]
            for key in ("_inertia", "_former_flow")
        )
        self.flows, self._bores = self.columns("inlet.flow_mass"), self.columns("diameter")

    def columns(self, quantity: str) -> np.ndarray:
        entries = self.square.translated.catalog.entries
        return self.square.reduction.leader[
            [entries[f"{n}.{quantity}"].columns[""] for n in self.names]
        ]

    def sections(self, values: Vector) -> Vector:
        return pi / 4 * values[self._bores] ** 2

    def _step(self, values: Vector, inertia: Vector, formers: Vector) -> Attempt | None:
        steady, values = self.square.steady, values.copy()
        values[self._inertias], values[self._formers] = inertia, formers
        if found := steady.newton(values):
            return found
        # Where a flow turns, what it carries jumps. A line search does not pass that.
        reduction = steady.reduction
        with np.errstate(all="ignore"):
            x = chopped(steady.system, reduction.start(values), values[reduction.known], _CHOPS)
        return None if x is None else steady.newton(steady.expand(x, values[reduction.known])[0])

    def settled(
        self,
        values: Vector,
        first: float = _FIRST,
        push: Vector | float = 0.0,
        stopped: np.ndarray | bool = False,
    ) -> Attempt | None:
        """A root; or the state in which a pressure pushes each pipe, or some are held back."""
        free, count = not (np.any(push) or np.any(stopped)), len(self.names)
        inertia, turns = np.full(count, first), np.zeros(count)
        turning = np.zeros(count, dtype=bool)
        for _ in range(_MOST_STEPS if count else 0):
            flows, both = values[self.flows], inertia + _DRAG * (turning | stopped)
            formers = (inertia * flows + push * self.sections(values)) / both
            if (found := self._step(values, both, formers)) is None:
                if (inertia := 4 * inertia).max() > _MOST:
                    break
                continue
            # A long step may leap over a steady state. A flow that turns must start from rest.
            after = found.values[self.flows]
            turned = (
                (flows * after < 0) & (np.abs(after) > STILL) & (both < FROM_REST) & (turns < 2)
            )
            if free and turned.any():
                turning, turns = turning | turned, turns + turned
            elif inertia.max() > _NEGLIGIBLE or turning.any():
                inertia = np.where(turning, FROM_REST, inertia / 3)
                values, turning = found.values, np.zeros(count, dtype=bool)
            else:
                return self._step(found.values, 0 * both, 0 * both) if free else found
        return None

    def yielding(self, values: Vector, pipes: np.ndarray) -> Vector:
        """How the flow in each of these pipes, a row, follows a pressure that pushes each."""
        values, parts = values.copy(), []
        values[self._formers] = values[self.flows] + self.sections(values)
        for chosen in np.array_split(pipes, 1 + len(pipes) // _AT_ONCE):
            seeds = np.zeros((len(values), len(chosen)))
            seeds[np.array(self._inertias)[chosen], range(len(chosen))] = 1.0
            parts.append(self.square.steady.derivatives(values, seeds)[self.flows[pipes]])
        return np.hstack(parts)
