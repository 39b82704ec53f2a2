"""A Pipe's channel. It may lose most of its pressure, so that a gas nears its speed of sound."""

from collections.abc import Callable
from functools import cached_property

from pyomo.environ import log, sqrt

from heatsheet.correlations.smooth import absolute, clip, greatest, least, where
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.point import PA
from heatsheet.symbolic import Value
from heatsheet.unit import Channel
from heatsheet.unit.cell import Cell, Face

_DRY = 0.98  # the vapour fraction from which it counts as a gas


class Line(Channel):
    """Its momentum balance is Fanno's, which for an adiabatic ideal gas is exact in one cell.

    A stream's temperature is that at rest. In motion a gas is colder, and its volume v is less than
    the v0 at rest: p v = p v0 - b G² v², where G is the mass flux and b = (k - 1) / 2k.
    """

    def _cooling(self, face: Face) -> Value:
        """b. It is zero for a liquid."""
        point, vapor = face.point, face.vapor
        work = point.pressure / (vapor.density * vapor.heat_capacity * point.temperature)
        return face.quality * clip(work / 2, 0.0, 0.2)

    @cached_property
    def _b(self) -> Value:
        return self.m.let("cooling", self._cooling(self.last))

    @cached_property
    def _moving(self) -> dict[Face, Value]:
        """The specific volume in motion, at each face."""
        volumes = {}
        for face in dict.fromkeys([*(end for cell in self.cells for end in cell.ends), self.last]):
            # Below zero pressure the logarithm of this fails, which keeps a solver off false roots.
            rest = 1 / face.bulk.density
            load = 4 * self._b * self.flux**2 * rest / greatest(face.point.pressure, 1 * PA)
            volumes[face] = self.m.let("moving", 2 * rest / (1 + sqrt(1 + load)), "m^3/kg")
        return volumes

    @property
    def _expands(self) -> bool:
        return super()._expands and self.inlet.fluid.needs_pressure

    def _swelling(self, cell: Cell, volume: Value) -> Value:
        if not self._expands:
            return super()._swelling(cell, volume)
        first, last = (self._moving[face] for face in cell.ends)
        middle = self.inlet.pressure - self.pressure_drop / 2
        kinetic = (self._b * self.flux) ** 2 * (last**2 - first**2) / (2 * middle)
        before, after = (greatest(f.point.pressure, 1 * PA) / f.bulk.density for f in cell.ends)
        heated = log(after / before)  # swelling by heat, unlike that by expansion, does not cool
        return volume * ((1 - self._b) * log(last / first) + self._b * heated) - kinetic

    def _check_speed(self, darcy: Callable[[Value], Value], fittings: Value) -> None:
        if not self._expands:
            return
        m, first, last, drop = self.m, self.first, self.last, self.pressure_drop
        void = last.quality * last.bulk.density / last.vapor.density
        squared = void * self.flux**2 * self._moving[last] * (1 - 2 * self._b) / last.point.pressure
        speed = m.let("mach", absolute(squared) ** 0.5)
        m.guess(drop, least(1e3 * PA, self.inlet.pressure / 100))
        if not m.exposed and isinstance(self.inlet.fluid, BoilingFluid):
            swollen = (last.quality + 1e-3) / (first.quality + 1e-3)
            message = "flashing swells the vapour {value} times, which needs cells: set exposed"
            m.limit("warning", swollen, None, 1.3, "", message, drop)
        dry = first.quality >= _DRY
        message = "two phases leave at {value} of the speed at which they choke"
        wet = where(dry, where(last.quality >= _DRY, 0.0, speed), speed)
        m.limit("warning", wet, None, 0.4, "", message + "; above {high}, the drop is rough", drop)
        m.limit("error", where(dry, 0.0, speed), None, 1.0, "", message, drop)

        most = self._most_flux(darcy, fittings) * self.section
        said = {"most": (most, "kg/s"), "pressure": (first.point.pressure, "Pa")}
        message = "it chokes: at most about {most} passes from {pressure}"
        m.limit("error", where(dry, speed, 0.0), None, 1.0, "", message, drop, **said)
        m.limit("hint", where(dry, self.flow / most, 0.0), None, 0.98, "", message, drop, **said)

    def _most_flux(self, darcy: Callable[[Value], Value], fittings: Value) -> Value:
        """At which the gas that enters would leave at the speed of sound, if it kept its heat."""
        m, first = self.m, self.first
        b = m.let("inlet_cooling", self._cooling(first))
        re = self.reynolds(first.bulk)
        f, further = darcy(re), darcy(1.1 * re)
        heads = m.let("heads", (f * self.slenderness + fittings) / (1 - b))
        # The volume grows √y times, where y - 1 - ln y = heads.
        y = 1 + heads + sqrt(2 * heads)
        for _ in range(3):
            y = 1 + heads + log(y)
        y = m.let("growth", y)
        load = absolute(first.point.pressure * first.bulk.density) * y * (1 - b)
        flux = sqrt(load) / (y * (1 - b) - b)
        # Friction was taken at the present flow, and changes as a power of it.
        power = clip(log(further / f) / log(1.1), -1.0, 0.0) * (1 - fittings / (heads * (1 - b)))
        return m.let("most_flux", self.flux * (flux / self.flux) ** (2 / (2 + power)), "kg/s/m^2")
