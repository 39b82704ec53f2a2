"""Plug flow: contents that delay a front, and a liquid in a pipe at one mean state."""

from collections.abc import Sequence
from itertools import pairwise
from math import ceil

from pyomo.environ import exp, log, units

from heatsheet.correlations import Correlation
from heatsheet.correlations.smooth import absolute, blend, greatest, magnitude, relaxed, where
from heatsheet.errors import InputError
from heatsheet.fluids.liquid import has_liquid, liquid_of
from heatsheet.fluids.point import J_KG, PA, K, Point
from heatsheet.symbolic import Value, Variable
from heatsheet.unit import Instant
from heatsheet.unit.cell import Cell, Duct, Face, at
from heatsheet.unit.instant import TRICKLE
from heatsheet.unit.reversal import carried_by, inflows, offered, send, send_back
from heatsheet.unit.scheme import GAUSS, slopes

_CREEP = 1e-3 * units.m / units.s  # below this speed, an upright pipe holds some of both its ends
_FELT = 100 * units.Pa  # of friction
_STRETCHES = 5  # of a pipe's contents, each weighed at its own mean temperature


class Contents:
    """Equal cells that carry enthalpy and species either way, with limited slopes.

    An enthalpy is that which the fluid would have halfway up the pipe.
    """

    def __init__(self, duct: Duct, count: int) -> None:
        self._duct, m, entering = duct, duct.m, carried_by(duct.inlet)
        self.enthalpies = [m.variable("held", "J/kg", 1e6) for _ in range(count)]
        self._rows = [self.enthalpies]
        self._rows += [[m.variable("share", "") for _ in range(count)] for _ in entering.mass_frac]
        for row, part in zip(self._rows, entering.parts, strict=True):
            for held in row:
                m.guess(held, part)

    def convey(
        self, density: Value, heats: Sequence[Value] = (), known_by: Sequence[Variable] = ()
    ) -> None:
        duct, count = self._duct, len(self.enthalpies)
        m, way, lift = duct.m, duct.way, duct.lift
        gains: list[list[Value]] = [[0] * count for _ in self._rows]
        gains[0] = list(heats) or gains[0]
        ways = inflows(m, [way.inlet], [way.outlet], TRICKLE)
        for (flow, entering), order in zip(ways, (1, -1), strict=False):
            flow, leaving = m.let("passing", flow, "kg/s"), []
            for j, (row, part) in enumerate(zip(self._rows, entering.parts, strict=True)):
                unit, floor, climb = ("", 1e-6, 0) if j else ("J/kg", 4 * J_KG, order * lift / 2)
                steps = zip(row[::order], slopes(part - climb, row[::order], floor), strict=True)
                faces = [m.let(f"face_{j}", held + step / 2, unit) for held, step in steps]
                brought = [flow * (a - b) for a, b in pairwise([part - climb, *faces])]
                gains[j] = [a + b for a, b in zip(gains[j], brought[::order], strict=True)]
                leaving.append(faces[-1] - climb)
            if order > 0:
                send(m, way.outlet, entering.holding(leaving))
            else:
                send_back(m, way.inlet, entering.holding(leaving))
        each = m.let("cell_mass", density * duct.section * duct.length / count, "kg")
        for k, (held, gain) in enumerate(zip(self.enthalpies, gains[0], strict=True)):
            m.store(held, each, gain, varying=True, known_by=known_by[k : k + 1])
        for row, parts in zip(self._rows[1:], gains[1:], strict=True):
            for share, gain in zip(row, parts, strict=True):
                m.store(share, each, gain, kind=None)


class Plug(Duct):
    """A liquid in a Pipe. But for its weight, its properties are those at its mean temperature.

    Its excess over the outside decays exponentially, so a steady flow needs no cells. `outer` is
    the resistance of a length beyond the inner film, if it exchanges heat.
    """

    conductance: Value | None = None

    def __init__(self, m: Instant, rise: Value | None, outer: Value | None) -> None:
        if not has_liquid(m.inlet.fluid):
            raise InputError(f"liquid=True does not suit {m.inlet.fluid.name}.")
        super().__init__(m, "", m.length, m.diameter, rise=rise)
        self.liquid = liquid_of(m.inlet.fluid)
        self._weight: Value = 0  # of its column, as a pressure
        self.pressure = m.let("middle", (m.inlet.pressure + m.outlet.pressure) / 2, "Pa", 1e5)
        self._isobar = self.liquid.isobar(self.pressure / PA, lambda term: m.let("term", term))
        self.way.carry(m.pressure_drop)
        if self.liquid is not m.inlet.fluid:
            for port in (m.inlet, m.outlet):
                m.check_range(self._point(port.temperature, port.pressure))
        if outer is not None:
            resistance = outer + 1 / (m.inner_film[0] * self.perimeter)
            self.conductance = m.let("conductance", m.length / resistance, "W/K")
        self.cell = self._stored() if m.delay_cells else self._steady()
        if self.conductance is not None:
            heat = self.conductance * (m.outside.temperature - self.cell.temperature)
            self.cell.film(m.inner_film[0], m.nusselt, heat)
            for film in m.inner_film[1:]:
                m.default(film, m.inner_film[0])

    @property
    def usual_film(self) -> Value:
        """The film follows at once from the flow, so any start will do."""
        return 1e3 * units.W / units.m**2 / K

    def _temperature(self, enthalpy: Value) -> Value:
        return self._isobar(enthalpy / J_KG) * K

    def _point(self, temperature: Value, pressure: Value) -> Point:
        return Point(self.liquid, temperature, pressure, None, {})

    def _density(self, temperature: Value) -> Value:
        point = self._point(self.m.let("weighed", temperature, "K", 300.0), self.pressure)
        return at(point, point.temperature).density

    def _cell(self, mean: Value) -> Cell:
        mean = self.m.let("mean", mean, "K", 300.0)
        face = Face(self.m, self._point(mean, self.pressure))
        cell = Cell(self, face, face, self.length)
        cell.temperature, cell.bulk, cell.liquid = mean, face.bulk, face.bulk
        return cell

    def _steady(self) -> Cell:
        m, way, half = self.m, self.way, self.lift / 2
        first, last = (offered(m, port).enth_mass for port in (m.inlet, m.outlet))
        if self.conductance is None:
            way.deliver(lambda h: h - self.lift, lambda h: h + self.lift)
            mean = way.either(first - half, last + half)
            if way.reverses and self.rise is not None:  # so that its weight does not jump
                speed = m.inlet.flow_mass / (1e3 * units.kg / units.m**3 * self.section * _CREEP)
                mean = blend(speed, -1.0, 1.0, last + half, first - half)
            cell = self._cell(self._temperature(m.let("entering", mean, "J/kg", 1e5)))
            self._weight = self.lift * cell.bulk.density
            return cell

        outside, phase = m.outside.temperature, self.liquid.liquid
        level = phase.enthalpy(outside / K, self.pressure / PA, {}) * J_KG
        level = m.let("level", level, "J/kg", 1e5)
        excess = m.let("above", way.either(first - half, last + half) - level, "J/kg", 1e5)
        entering = m.let("warmest", self._temperature(level + excess), "K", 300.0)
        usual = float(phase.heat_capacity(300.0, 1e5, {})) * J_KG / K
        capacity = magnitude(excess, usual * K / 5) / magnitude(entering - outside, K / 5)
        ntu = m.let("ntu", self.conductance / (self.flow * capacity))
        left = m.let("left", relaxed(ntu))
        leaving = m.let("leaving", level + excess * exp(-ntu), "J/kg", 1e5)
        way.deliver(lambda _: leaving - half, lambda _: leaving + half)
        m.define(m.outside.heat_flow, -self.flow * ntu * left * excess)
        for k, temperature in enumerate(m.temperature):
            passed = way.either(k + 1, m.cells - k) / m.cells
            m.define(temperature, self._temperature(level + excess * exp(-ntu * passed)))
        cell = self._cell(outside + (entering - outside) * left)
        if self.rise is not None:
            # The mean of the density, which is far from linear: Gauss's rule over the excess.
            cold = self._density(outside)
            shares = (m.let("kept", 1 - node * ntu * left) for node in GAUSS)
            gains = ((self._density(outside + (entering - outside) * s) - cold) / s for s in shares)
            self._weight = m.let("weight", self.lift * (cold + left * sum(gains) / 2), "dPa", 1e4)
        self._check_spread(cell, entering, left)
        return cell

    def _stored(self) -> Cell:
        m, count = self.m, self.m.delay_cells
        contents, heats = Contents(self, count), []
        for temperature, held in zip(m.contents, contents.enthalpies, strict=True):
            m.define(temperature, self._temperature(held))
        cell = self._cell(m.total("summed", m.contents, "K", 300.0) / count)
        if self.conductance is not None:
            outside = m.outside.temperature
            heats = [self.conductance / count * (outside - own) for own in m.contents]
            m.define(m.outside.heat_flow, self.conductance * (outside - cell.temperature))
            for k, temperature in enumerate(m.temperature):
                ends = ((k + 1) * count - 1) // m.cells, k * count // m.cells
                m.define(temperature, self.way.either(*(m.contents[end] for end in ends)))
            for end in (m.contents[0], m.contents[count // 2], m.contents[-1]):
                m.check_range(self._point(end, self.pressure))
        if self.rise is not None:
            size = ceil(count / _STRETCHES)
            stretches = (m.contents[k : k + size] for k in range(0, count, size))
            summed = sum(len(s) * self._density(sum(s) / len(s)) for s in stretches)
            self._weight = m.let("weight", self.lift * summed / count, "dPa", 1e4)
        contents.convey(cell.bulk.density, heats, m.contents)
        return cell

    def _check_spread(self, cell: Cell, entering: Value, left: Value) -> None:
        """One state for all is of second order in the change of the viscosity."""
        m = self.m
        spread = log(at(cell.leaving, entering).viscosity / cell.bulk.viscosity) ** 2 * left / 3
        felt = where(absolute(m.pressure_drop - self._weight) >= _FELT, 1.0, 0.0)
        friction = felt * where(cell.reynolds <= 4000, 1.0, 0.1)
        film = self.conductance / (m.inner_film[0] * cell.area) * left
        message = "its viscosity changes so much that one mean state may be off by {value}. "
        error = 100 * spread * greatest(friction, film)
        m.limit("warning", error, None, 2.0, "%", message + "Set cells to 10 or more")

    def friction(self, correlation: Correlation, fittings: Value, **groups: Value) -> None:
        m, density = self.m, self.cell.bulk.density
        heads = self._darcy(self.cell, correlation, groups) * self.slenderness + fittings
        lost = heads * self.flux * m.inlet.flow_mass / (2 * self.section * density)
        m.default(m.pressure_drop, lost + self._weight + self._inertia())
