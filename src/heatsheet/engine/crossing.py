"""Where one of a run's margins first falls through zero."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq

from heatsheet.engine.function import Kernel
from heatsheet.symbolic import Vector

ZOOM = 20  # output points over an interval in which a crossing is sought

Crossing = tuple[float, Vector, int]  # its time, the row there, and the margin
Refine = Callable[[Vector, float, float], Vector | None]  # more rows, from one, between two times


def _through(nodes: Vector, rows: Vector, base: Vector) -> Callable[[float], Vector]:
    """The polynomial through the rows. Counted from one of them, it keeps a constant exact."""
    powers = np.arange(len(nodes))
    terms = np.linalg.inv(nodes[:, None] ** powers) @ (rows - base)
    terms[0] = base
    return lambda share: share**powers @ terms


class Crossings:
    """A row starts with the arguments of `margins`, and ends with the integral of the breaches.

    The first of those, which move, have the sizes in `typical`. The first `stops` margins end a
    run, so they come before any other that falls at the same moment.
    """

    def __init__(self, margins: Kernel, stops: int, typical: Vector, tolerance: float) -> None:
        self._margins, self._stops = margins, stops
        self._typical, self._tolerance = typical, tolerance
        self._held = margins.function.size1_in(0)

    def at(self, row: Vector) -> Vector:
        return self._margins(row[: self._held])[0]

    def along(self, rows: Vector) -> Vector:
        return self._margins.rows(rows[:, : self._held])[0]

    def first(
        self, grid: Vector, rows: Vector, margins: Vector, refine: Refine, depth: int = 0
    ) -> Crossing | None:
        """`margins` are those along the rows."""
        crossed = np.asarray((margins[1:] < 0).any(axis=1))
        # The integral of the breaches also shows one that came and went between two outputs.
        breached = np.diff(rows[:, -1])
        suspect = crossed | (breached > 1e-9 * np.diff(grid))
        if crossed.any():
            # That integral stirs a little ahead of a real crossing, which is no cause to look.
            first = int(crossed.argmax())
            lead = max(first - len(grid) // 10, 0)
            if (np.diff(margins[lead : first + 2, margins[first + 1] < 0], axis=0) < 0).all():
                suspect[lead:first] = False
        for k in np.flatnonzero(suspect).tolist():
            if crossed[k] and (found := self._locate(grid, rows, margins, k, depth)):
                return found
            # A margin that wavers round zero is suspect everywhere, so only the worst goes deep.
            if depth < 5 and (crossed[k] or depth < 2 or k == breached.argmax()):
                fine = refine(rows[k], grid[k], grid[k + 1])
                finer = np.linspace(grid[k], grid[k + 1], ZOOM + 1)
                if fine is not None and (
                    found := self.first(finer, fine, self.along(fine), refine, depth + 1)
                ):
                    return found
            if crossed[k]:
                return self._locate(grid, rows, margins, k, depth=5)
        return None

    def _locate(
        self, grid: Vector, rows: Vector, margins: Vector, k: int, depth: int
    ) -> Crossing | None:
        """The crossing in interval k, if the rows are dense enough to interpolate."""
        low, high = grid[k], grid[k + 1]
        if high - low < 1e-14 * high:  # too short to divide
            return float(high), rows[k + 1], int(np.argmax(margins[k + 1] < 0))
        # Rows after the stop may follow other laws, so the interpolation leans on earlier ones.
        nodes = (grid - low) / (high - low)
        path, rougher = (
            _through(nodes[max(k - back, 0) : k + 2], rows[max(k - back, 0) : k + 2], rows[k])
            for back in (min(k, 4), min(k, 4) - 1)
        )
        falling = np.flatnonzero(margins[k + 1] < 0)

        def margin(share: float) -> float:
            return float(self.at(path(share))[falling].min())

        share = (
            0.0 if margin(0) <= 0 else 1.0 if margin(1) >= 0 else brentq(margin, 0, 1, xtol=1e-13)
        )
        time, row = low + share * (high - low), path(share)
        n = len(self._typical)
        sizes = np.maximum(np.abs(row[:n]), self._typical)
        if depth < 5 and (np.abs(row - rougher(share))[:n] > 10 * self._tolerance * sizes).any():
            return None
        which = falling[np.argmin(self.at(row)[falling])]
        if falling[0] < self._stops <= which:
            which = falling[np.argmax(self.at(path(share + 1e-9))[falling] < 0)]
        return float(time), row, int(which)
