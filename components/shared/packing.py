"""Particles that fill a channel: the heat that they store, and what passes among them."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from math import pi

from heatsheet.symbolic import Value, Variable
from heatsheet.unit import Channel, Instant
from heatsheet.unit.cell import Cell
from heatsheet.unit.channel import FRONT_FLOOR
from heatsheet.unit.scheme import lean, slopes


class Packing:
    """The cells of a PackedBed in `rings` of equal width, from the axis outwards."""

    def __init__(self, m: Instant, bed: Channel) -> None:
        self._m, self._bed, self.rings, count = m, bed, [bed.cells], m.radial_cells or 1
        self._shares = [(2 * j + 1) / count**2 for j in range(count)]
        self._step = step = m.let("step", m.length / m.cells, "m")
        self._volume = volume = m.let("volume", bed.section * step, "m^3", 1e-4)
        surface = 6 * (1 - m.porosity) * volume / m.particle_diameter
        within = m.particle_diameter / (10 * m.solid_conductivity)
        self._films = [m.let("solid", surface / (1 / h + within), "W/K") for h in m.particle_film]
        self._along = [m.let("along", k * volume / step**2, "W/K") for k in m.axial_conductivity]
        if not m.radial_cells:
            return
        self.rings = [bed.strand(m.field[j::count]) for j in range(count)]
        for k, cells in enumerate(zip(*self.rings, strict=True)):
            mixed = self._mean(cell.leaving.enth_mass for cell in cells)
            m.equation("mixing", bed.cells[k].leaving.enth_mass == mixed)
            m.define(m.solid_temperature[k], self._mean(m.solid_field[k * count : (k + 1) * count]))
            # A parabola through the two inner rings, level on the axis.
            first, second = (cell.leaving.temperature for cell in (cells[0], cells[:2][-1]))
            m.define(m.centre_temperature[k], first + (first - second) / 8)

    def _mean(self, values: Iterable[Value]) -> Value:
        return sum(share * value for share, value in zip(self._shares, values, strict=True))

    def exchange(self) -> list[Value]:
        """`wall_heat` passes inwards, along, and into the particles. Gives its conductances."""
        m, bed, count = self._m, self._bed, len(self.rings)
        inward, walls = [], []
        for k, cells in enumerate(zip(*self.rings, strict=True)):
            # Conductances of each ring's outer face. The last leads to the wall.
            across = 2 * pi * self._step * m.radial_conductivity[k]
            resistance = 1 / (m.wall_film[k] * cells[0].area)
            if count > 1:
                resistance = resistance + 1 / (2 * count * across)
            walls.append(m.let("to_wall", 1 / resistance, "W/K"))
            faces = [*(j * across for j in range(1, count)), walls[k]]
            for j, (cell, share) in enumerate(zip(cells, self._shares, strict=True)):
                cell.settle(sum(faces[max(j - 1, 0) : j + 1]) / share)
            steps = zip(faces, pairwise(cell.temperature for cell in cells), strict=False)
            inward.append([0, *(face * (b - a) for face, (a, b) in steps), m.wall_heat[k]])
        solids = m.solid_field if m.radial_cells else m.solid_temperature
        for j, (ring, share) in enumerate(zip(self.rings, self._shares, strict=True)):
            stored = self._absorb(ring, solids[j::count], share)
            rows = zip(inward, bed.way.along(_conduct, ring, self._along), stored, strict=True)
            heats = [flows[j + 1] - flows[j] + share * axial - own for flows, axial, own in rows]
            gains = bed.hold(ring, heats, m.porosity * self._volume * m.cells, share)
            totals = [(gain + own) / share for gain, own in zip(gains, stored, strict=True)]
            bed.check_front(ring, totals, sharp=True)
        return walls

    def _absorb(self, ring: list[Cell], solids: Sequence[Variable], share: float) -> list[Value]:
        """The heat that the particles of each cell store."""
        m, stored = self._m, []
        capacity = (1 - m.porosity) * self._volume * m.solid_density * m.solid_specific_heat
        changes = self._bed.way.along(
            lambda row, own: slopes(row[0].entering.temperature, own, FRONT_FLOOR), ring, solids
        )
        rows = zip(ring, solids, self._films, self._along, changes, strict=True)
        for cell, solid, film, conducted, change in rows:
            # They weigh the entering fluid by what the wall leaves of it, so that the two
            # together cannot overshoot.
            rate, ntu = cell.duct.flow * cell.bulk.heat_capacity, cell.conductance / cell.rate
            own = m.let("solid_ntu", (1 + ntu / 2 + ntu**2 / 6) * film / rate)
            weight = m.let("solid_weight", lean(own))
            # That mean lies downstream of the cell's middle. Meeting the particles there keeps a
            # front sharp, which matters until conduction blunts it anyway.
            shift = (0.5 - weight) * change * rate / (rate + conducted / 10)
            gap = cell.leaving.temperature + weight * cell.fall - solid - shift
            stored.append(m.store(solid, share * capacity, share * film * gap))
        return stored


def _conduct(cells: Sequence[Cell], along: Sequence[Value]) -> list[Value]:
    """The heat that each cell gains from its neighbours. None passes the ends."""
    rises = [-cell.fall for cell in cells[1:]]
    # The gradient at a face is the mean of the rises on either side. More than a third of the
    # upstream one could overshoot.
    gradients = [(a + 2 * b) / 3 for a, b in pairwise([*rises[:1], *rises])]
    pairs = zip(gradients, pairwise(along), strict=True)
    back: list[Value] = [(g + h) / 2 * gradient for gradient, (g, h) in pairs]
    return [b - a for a, b in pairwise([0.0, *back, 0.0])]
