"""A stream through a row of cells, with its balances of mass, energy and momentum."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from pyomo.environ import log, units

from heatsheet.correlations import Correlation
from heatsheet.correlations.piping import muller_steinhagen_heck
from heatsheet.correlations.smooth import absolute, blend, greatest, least, magnitude, where
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.mixtures import PureGas, shortfall
from heatsheet.fluids.phase import ConstantPhase
from heatsheet.fluids.point import PA, K, Point
from heatsheet.symbolic import Value, Variable, is_variable
from heatsheet.unit.cell import Cell, Duct, Face, Turning
from heatsheet.unit.instant import Instant
from heatsheet.unit.scheme import bends, slope

_STATIONS = 34  # a longer row of one phase takes its friction from every second cell, and so on
_FITTED = 0.004  # how far a fitted heat capacity may be off
FRONT_FLOOR = 1e-3 * K  # a smaller front is not kept sharp


class Channel(Duct):
    """A side of a unit, in cells. `temperatures` are the variables of the fluid that leaves each.

    The side "hot" has `hot_inlet`, `hot_outlet` and the quantity `hot_pressure_drop`; the side ""
    has them without a prefix. If there is no such outlet, the unit states what leaves.

    Give each of `cells` its heat, then call `balance` and `friction`. With no temperatures it is
    one cell between its ports, which stores nothing. `diameter` is that of the Reynolds number;
    `section`, and the `perimeter` through which heat passes, are a round tube's unless given.
    `marks` are the ends of the cells, as shares of the length, and `rise` is the outlet's height
    above the inlet. One that runs against the unit's numbering takes its temperatures reversed.
    In a `reversible` unit, each cell is entered from whichever side is upstream.

    Only the temperature of two phases feels where the pressure is lost. So it is taken to fall
    evenly, unless the channel is one in which the fluid `boils` or condenses.
    """

    def __init__(
        self,
        m: Instant,
        side: str,
        temperatures: Sequence[Variable],
        length: Value,
        diameter: Value,
        *,
        section: Value | None = None,
        perimeter: Value | None = None,
        marks: Sequence[Value] | None = None,
        rise: Value | None = None,
        boils: bool = False,
        face: Callable[[Instant, Point], Face] = Face,
    ) -> None:
        super().__init__(m, side, length, diameter, section, perimeter, rise)
        inlet, outlet = self.inlet, self.outlet
        count, fluid = len(temperatures) or 1, inlet.fluid
        self.marks = marks or [k / count for k in range(count + 1)]
        shaped = boils and count > 1 and fluid.changes_phase and not fluid.is_gas
        self._lost = [m.variable("lost", "dPa", 1e3) for _ in range(count * shaped)]
        self.faces = [face(m, inlet)]
        for temperature, pressure in zip(temperatures, self._pressures(), strict=False):
            point = m.point("cell", inlet, temperature=temperature, pressure=pressure)
            self.faces.append(face(m, point))
        self._exit = face(m, outlet) if self.way.reverses or not temperatures else self.faces[-1]
        if not temperatures:
            self.faces.append(self._exit)
        self.cells = self._between(self.faces)
        self.first = self._either(self.faces[0], self._exit)
        self.last = self._either(self.faces[-1], self.faces[bool(temperatures)])

    def _either(self, ahead: Face, back: Face) -> Face:
        return Turning(self.way, ahead, back) if self.way.reverses else ahead

    def _between(self, faces: Sequence[Face]) -> list[Cell]:
        entered = map(self._either, faces, [*faces[2:], self._exit])
        left = [self._either(faces[1], faces[0])] if faces[1].point is self.outlet else faces[1:]
        ends = zip(entered, left, pairwise(self.marks), strict=True)
        return [Cell(self, first, last, (b - a) * self.length) for first, last, (a, b) in ends]

    def _pressures(self) -> list[Value]:
        m, entering, drop = self.m, self.inlet.pressure, self.pressure_drop
        marks = [self.way.either(b, a) for a, b in pairwise(self.marks)]
        if not self._lost:
            return [entering - mark * drop for mark in marks]
        # A drop that the user sets keeps the computed shape, and one too small to matter is even.
        whole, pressures = self._lost[-1], []
        scale = m.let("loss_scale", drop * whole / (whole**2 + (1e-3 * entering) ** 2))
        losses: list[Value] = [0, *self._lost]
        for (before, lost), mark in zip(pairwise(losses), marks, strict=True):
            left = entering - scale * self.way.either(lost, before) - (drop - scale * whole) * mark
            pressures.append(m.let("cell_pressure", left, "Pa", 1e5))
            m.guess(lost, 0 * units.Pa)
            m.guess(pressures[-1], entering)
        return pressures

    def strand(self, temperatures: Sequence[Variable]) -> list[Cell]:
        """Cells for a part of the section, such as a ring, which have the channel's pressures."""
        faces = self.faces[:1]
        for cell, temperature in zip(self.cells, temperatures, strict=True):
            point = self.m.point("strand", cell.leaving, temperature=temperature)
            faces.append(Face(self.m, point))
        strand = self._between(faces)
        for part, cell in zip(strand, self.cells, strict=True):
            part.bulk, part.rate = cell.bulk, cell.rate
        return strand

    def balance(self, heats: Sequence[Value] | None = None, volume: Value | None = None) -> None:
        """Each cell takes up its heat. With a volume, which they share, they store heat too."""
        way, lift = self.way, self.lift
        if self.faces[-1].point is self.outlet:
            gained = heats[0] / self.flow if heats else 0
            way.carry(self.pressure_drop)
            way.deliver(lambda h: h + gained - lift, lambda h: h + gained + lift)
            return
        if self.outlet is not None:
            first, last = (face.point.enth_mass for face in (self.faces[1], self.faces[-1]))
            way.carry(self.pressure_drop)
            way.deliver(lambda _: last, lambda _: first)
        if heats is not None:
            if self.rise is not None:
                steps = zip(heats, pairwise(self.marks), strict=True)
                heats = [heat - way.sign * self.flow * lift * (b - a) for heat, (a, b) in steps]
            self.check_front(self.cells, self.hold(self.cells, heats, volume))
            self._check_heat()

    def hold(
        self, cells: Sequence[Cell], heats: Sequence[Value], volume: Value | None, share: float = 1
    ) -> list[Value]:
        """State the energy balances of cells with this share of the flow, and give their gains."""
        m, along = self.m, self.way.along
        gains = [
            share * self.flow * (cell.entering.enth_mass - cell.leaving.enth_mass) + heat
            for cell, heat in zip(cells, heats, strict=True)
        ]
        if volume is None:
            for gain in gains:
                m.equation("energy", gain == 0)
            return []
        sharp = not self.inlet.fluid.is_gas
        gains = [m.let("gain", gain, "W") if sharp else gain for gain in gains]
        # A state is the fluid at a cell's end, and so stands for a part of the next cell too.
        # Passing on that part of its gain keeps a front sharp, and changes nothing at rest.
        # A gas holds too little to need it.
        sizes: list[Value] = [1] * len(cells)
        moves: list[Value] = [0] * len(cells)
        if sharp and len(cells) > 1:
            own = [share * self.flow * cell.bulk.heat_capacity for cell in cells]
            pulls = [rate + share * c.conductance for rate, c in zip(own, cells, strict=True)]
            parts = [m.let("part", rate / pull / 2) for rate, pull in zip(own, pulls, strict=True)]

            def passed(parts: list[Value], gains: list[Value], pulls: list[Value]) -> list[Value]:
                rows = zip(parts[1:], pairwise(gains), pulls[1:], strict=True)
                on = [m.let("passed", p * slope(*g, r * FRONT_FLOOR), "W") for p, g, r in rows]
                return [b - a for a, b in pairwise([0, *on, 0])]

            def shifted(parts: list[Value]) -> list[Value]:
                return [1 + b - a for a, b in pairwise([0, *parts[1:], 0])]

            sizes, moves = along(shifted, parts), along(passed, parts, gains, pulls)
        for cell, gain, size, moved in zip(cells, gains, sizes, moves, strict=True):
            held = share * volume / len(cells) * size
            point, fluid = cell.leaving, cell.ends[1].bulk
            m.store_fluid(point, held * fluid.density, gain, moved, fluid.heat_capacity)
        return gains

    def friction(
        self,
        correlation: Correlation,
        factor: Value = 1,
        fittings: Value = 0,
        slips: bool = False,
        **groups: Value,
    ) -> None:
        """Unless the user sets it, the pressure drop is that of friction, acceleration and height.

        Friction takes factor × f × length / diameter + fittings velocity heads, where f is the
        correlation's. A `core_ratio` among the groups makes it an annulus. Two phases rub as one
        fluid, unless the vapour of one that boils `slips` past its liquid.
        """
        m, count = self.m, len(self.cells)
        stride = 1 if self._lost or self.way.reverses else 1 + count // _STATIONS
        signed, losses, gradients = self.inlet.flow_mass / self.section, [], []

        def darcy(re: Value) -> Value:
            return m.let("factor", correlation.of(groups | {"re": re}))

        for first in range(0, count, stride):
            last = min(first + stride, count)
            cell = self.cells[first]
            if last - first > 1:
                cell = Cell(self, self.faces[first], self.faces[last], 0)
                cell.viscosity_ratio = self.cells[(first + last) // 2].viscosity_ratio
            f = self._darcy(cell, correlation, groups)
            if slips and isinstance(cell.fluid, BoilingFluid):
                f = self._slipping(cell, f, darcy)
            heads = factor * f * self.slenderness + fittings
            volume = self._volume(cell)
            gradients.append(m.let("gradient", heads * self.flux * volume / 2, "m/s"))
            gradient = gradients[-1] * signed
            if self.rise is not None:
                gradient += self.lift * cell.bulk.density
            speeding = self.way.sign * signed**2 * self._swelling(cell, volume)
            losses.append(gradient * (self.marks[last] - self.marks[first]) + speeding)
        for k, lost in enumerate(self._lost):
            m.define(lost, self._lost[k - 1] + losses[k] if k else losses[k])
        whole = self._lost[-1] if self._lost else m.total("losses", losses, "dPa", 1e3)
        m.default(self.pressure_drop, (whole if count > 1 else losses[0]) + self._inertia())
        self._check_friction(gradients)
        self._check_speed(darcy, fittings)

    def _slipping(self, cell: Cell, even: Value, darcy: Callable[[Value], Value]) -> Value:
        """The factor that gives, at the homogeneous density, the friction of phases that slip."""
        m, x = self.m, cell.quality
        wet, dry = (darcy(self.reynolds(phase)) for phase in (cell.liquid, cell.vapor))
        lighter = m.let("lighter", cell.liquid.density / cell.vapor.density)
        slipping = wet * muller_steinhagen_heck(x, dry / wet * lighter) / (1 + x * (lighter - 1))
        return blend(x * (1 - x), 1e-5, 2e-4, m.let("even", even), slipping)

    def _swelling(self, cell: Cell, volume: Value) -> Value:
        """The pressure that acceleration takes, over flux². `volume` is the cell's mean."""
        return 1 / cell.ends[1].bulk.density - 1 / cell.ends[0].bulk.density

    @property
    def _expands(self) -> bool:
        return self.inlet.fluid.is_gas or self.inlet.fluid.changes_phase

    def _volume(self, cell: Cell) -> Value:
        """The mean specific volume. With a gas's at the mean pressure, it is exact for any drop."""
        ends = cell.ends
        first, last = (1 / face.bulk.density for face in ends)
        if not self._expands:
            return (first + last) / 2
        corner, two_phase = cell.corner
        late = (1 + corner * (1 - two_phase)) / 2
        if self._lost:
            return (1 - late) * first + late * last
        middle = self.inlet.pressure - self.pressure_drop / 2
        a, b = (f.quality / f.vapor.density * (f.point.pressure / middle - 1) for f in ends)
        return (1 - late) * (first + a) + late * (last + b)

    def _check_friction(self, gradients: Sequence[Value]) -> None:
        m = self.m
        if len(gradients) > 2:
            bent = bends(gradients)
            if self._lost:  # a cell in which two phases begin or end follows most of that bend
                corners = [cell.corner[0] ** 2 for cell in self.cells]
                for k in range(len(bent)):
                    bent[k] *= 1 - 0.75 * least(sum(corners[k : k + 3]), 1.0)
            error = sum(bent) / sum(gradients) / 6
            m.check_grid("the pressure drop", error, len(self.cells), serves=self.pressure_drop)
        if self.inlet.fluid.changes_phase and not self._lost and len(self.cells) > 1:
            mixed = sum(face.quality * (1 - face.quality) for face in self.faces)
            lost = where(mixed >= 1e-2, absolute(self.pressure_drop) / self.inlet.pressure, 0.0)
            message = "two phases lose {value} of their pressure, which is taken to fall evenly"
            m.limit("warning", lost, None, 0.1, "", message)

    def _check_speed(self, darcy: Callable[[Value], Value], fittings: Value) -> None:
        m, last = self.m, self.last
        if self._expands:
            squared = last.quality * self.flux**2 / (last.vapor.density * last.point.pressure)
            speed = m.let("mach", absolute(squared) ** 0.5)
            message = "the flow leaves at {value} of the speed at which it chokes"
            slow = message + "; above {high}, kinetic energy counts, which is left out"
            m.limit("warning", speed, None, 0.4, "", slow, self.pressure_drop)
            m.limit("error", speed, None, 1.0, "", message, self.pressure_drop)

    def _check_heat(self) -> None:
        """A cell of even film and heat capacity is exact, so the error lies in their change."""
        cells = [cell for cell in self.cells if cell.judged]
        m, errors = self.m, []
        if 0 < len(cells) < 3:  # too few to show a bend, so judge by how much the fluid changes
            first, last = (f.bulk.viscosity / f.bulk.density for f in (self.first, self.last))
            change = absolute(log(last / first)) / (2 * len(cells)) ** 2
            m.check_grid("what depends on viscosity", change, len(cells))
        if len(cells) < 2:
            return
        gaps = [magnitude(cell.gap, FRONT_FLOOR) for cell in cells]
        self._check_duty(cells, gaps)
        faint = m.let("faint", (gaps[0] + gaps[-1]) / 100, "dK")  # a gap that no longer counts
        judged = [cell.judged for cell in cells if cell.judged]
        spread = [own / cell.length for cell, (own, _) in zip(cells, judged, strict=True)]
        steps = [2 * (b - a) / (a + b) for a, b in pairwise(spread)]
        ntus = pairwise(own / rate for own, rate in judged)
        rows = zip(pairwise(cells), ntus, gaps, steps, [steps[0], *steps], strict=False)
        for (a, b), (first, second), gap, step, before in rows:
            ntu, first, second = (first + second) / 2, first / a.length, second / b.length
            curved = 3 * absolute(first - second) / (first + second) * ntu / (12 + ntu**2)
            bend = absolute(step - before) / 12 + step**2 / 12
            weight = a.unfollowed * gap / (gap + faint) * (a.length + b.length) / 2
            errors.append(weight * (bend + curved))
        m.check_grid("the heat transfer", sum(errors) / self.length, len(cells))

    def _check_duty(self, cells: Sequence[Cell], gaps: Sequence[Value]) -> None:
        """For a given duty, a wrong heat capacity shifts each temperature, and so each gap."""
        m, inlet, fluid = self.m, self.first.point, self.inlet.fluid
        duty = getattr(m, "duty", getattr(m, "heat_loss", None))
        if not is_variable(duty) or isinstance(fluid.liquid, ConstantPhase):
            return
        error: Value = _FITTED
        if isinstance(fluid, PureGas):
            middle = (inlet.temperature + self.last.point.temperature) / (2 * K)
            error = greatest(error, 1.3 * shortfall(middle, inlet.pressure / PA, fluid.composition))
        shifts = (absolute(c.temperature - inlet.temperature) * c.length for c in cells)
        steepness = sum(shift / gap for shift, gap in zip(shifts, gaps, strict=True)) / self.length
        m.check_duty(duty, error * (1 + steepness))  # the film errs about as much

    def check_front(
        self, cells: Sequence[Cell], gains: Sequence[Value], sharp: bool = False
    ) -> None:
        """In a run, judge the outlet by how unevenly the last cells gain heat."""
        if len(gains) < 2:
            return

        def judge(cells: Sequence[Cell], gains: Sequence[Value]) -> tuple[Value, Value]:
            last = cells[-1]
            error = len(gains) / 2 * absolute(gains[-1] - gains[-2])
            if len(gains) > 2 and (sharp or not self.inlet.fluid.is_gas):
                error = 3 * bends(gains[-3:])[0]
            span = absolute(self.first.point.temperature - last.leaving.temperature)
            pull = last.rate + last.conductance
            return error * last.rate / pull**2, greatest(span, absolute(cells[0].gap))

        error, span = map(self.way.either, judge(cells, gains), judge(cells[::-1], gains[::-1]))
        self.m.check_grid("the outlet temperature, as a front passes,", error, len(gains), span)
