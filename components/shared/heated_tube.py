"""The wall of a tube in axial cells, which the packed bed and the boiling tube share."""

from collections.abc import Iterator, Mapping, Sequence
from functools import reduce
from itertools import pairwise
from math import pi
from typing import Any

from pyomo.environ import units

from heatsheet.components.shared.declared import Films, Size
from heatsheet.correlations.smooth import clip, greatest, where
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.point import J_KG, PA, K, Point, properties
from heatsheet.symbolic import Value
from heatsheet.unit import HeatPort, Instant, Option, Quantity, Side, Unit, is_set
from heatsheet.unit.cell import Cell
from heatsheet.unit.declarations import MOST_CELLS
from heatsheet.unit.instant import flowing
from heatsheet.unit.reversal import Way

_USUAL_FILM = 200 * units.W / units.m**2 / units.K  # only for starting values


def _is_isothermal(given: Mapping[str, Any]) -> bool:
    held = "wall_temperature" in given and not is_set("target_temperature", "wall_cells")(given)
    return is_set("wall", "wall.temperature")(given) or (held and "power" not in given)


def _enthalpy(stream: Point, temperature: Value, pressure: Value) -> Value:
    """Of a stream's fluid at another state. A mixture counts as gas."""
    if isinstance(stream.fluid, BoilingFluid):
        return stream.fluid.enthalpy(temperature / K, pressure / PA) * J_KG
    return properties(stream.fluid, temperature, pressure, stream.mass_frac).enthalpy


def _hottest_points(cells: Sequence[Cell], conductances: Sequence[Value]) -> Iterator[Value]:
    """The wall at each end of a cell. At the tube's own ends, the film goes on as it has."""
    if cells[0].walls:
        yield from (wall for cell in cells for wall in cell.walls)
        return
    first, last, padded = cells[0], cells[-1], [*conductances, conductances[-1]]
    yield first.entering.temperature + first.gap * (padded[1] / padded[0]) ** 0.5
    yield from (cell.leaving.temperature + (cell.gap + to.gap) / 2 for cell, to in pairwise(cells))
    yield last.leaving.temperature + last.gap * (padded[len(cells) - 2] / padded[-1]) ** 0.5


class HeatedTube(Unit):
    sides = (Side(),)
    cells = Option(30, "Cells along the flow", count=(1, MOST_CELLS))
    isothermal = Option(
        False, "Whether the wall has one temperature, not an even power", infer=_is_isothermal
    )
    regulated = Option(
        False, "Whether the power follows a target", infer=is_set("target_temperature")
    )
    has_port = Option(False, "Whether it has `wall`", infer=is_set("wall", "wall.temperature"))
    has_cell_ports = Option(
        False, "Whether it has `wall_cells`", infer=is_set("wall_cells", "wall_cells.temperature")
    )
    wall_stores = Option(False, "Whether the wall stores heat", infer=is_set("wall_heat_capacity"))

    length = Size("Length")
    diameter = Size("Bore", typical=0.03)
    power = Quantity("W", "Heat supplied to the wall, other than by a port", typical=100.0)
    target_temperature = Quantity("K", "Outlet temperature to supply power for", when="regulated")
    rated_power = Quantity(
        "W", "The most power there is", default=1e12, typical=100.0, low=0, when="regulated"
    )
    duty = Quantity("W", "Heat that passes from the wall inwards", typical=100.0)
    wall_temperature = Quantity("K", "The wall where it is hottest")
    wall_heat_capacity = Quantity(
        "J/K", "Heat capacity of the wall", typical=100.0, positive=True, when="wall_stores"
    )
    wall_profile = Quantity("K", "Wall of each cell", over="cells")
    wall_heat = Quantity("W", "Heat from the wall in each cell", typical=10.0, over="cells")
    wall_film = Films("Wall to fluid", typical=300.0)
    temperature = Quantity("K", "Fluid leaving each cell", over="cells")
    pressure_drop = Quantity("dPa", "Pressure drop", typical=1e3)
    wall = HeatPort("The whole wall, at one temperature", when="has_port")
    wall_cells = HeatPort("The wall of each cell", over="cells", when="has_cell_ports")

    @classmethod
    def choose(cls, given: Mapping[str, Any], name: str) -> dict[str, Any]:
        chosen = super().choose(given, name)
        chosen["isothermal"] = chosen["isothermal"] or chosen["has_port"]
        return chosen

    def heat_wall(
        self, m: Instant, cells: Sequence[Cell], conductances: list[Value], implicit: bool = False
    ) -> None:
        """State `wall_heat`, which passes these conductances to the cells' mean temperatures.

        Conductances that depend on the heat are `implicit`: solved as resistances, they converge.
        """
        way = cells[0].duct.way
        self._supply(m, way)
        brought: list[Value] = [m.power / m.cells] * m.cells
        if m.has_cell_ports:
            for port, wall in zip(m.wall_cells, m.wall_profile, strict=True):
                m.define(port.temperature, wall)
            brought = [m.power / m.cells + port.heat_flow for port in m.wall_cells]
        m.define(m.duty, m.total("passed", m.wall_heat, "W", 100.0))
        rows = zip(cells, conductances, m.wall_profile, m.wall_heat, brought, strict=True)
        for cell, conductance, wall, heat, arriving in rows:
            inside, cell.gap = cell.temperature, wall - cell.temperature
            if not (m.isothermal or m.wall_stores):
                m.define(heat, arriving)
                m.define(wall, inside + heat / conductance)
                continue
            if implicit:
                m.equation("crossing", heat / conductance - (wall - inside) == 0)
            else:
                m.define(heat, conductance * (wall - inside))
            if m.isothermal:
                m.define(wall, m.wall_temperature)
            else:
                m.store(wall, m.wall_heat_capacity / m.cells, arriving - heat)
        if not m.isothermal:

            def hottest(*rows: Sequence[Any]) -> list[Value]:
                ends = _hottest_points(*rows)
                return [reduce(lambda a, b: m.let("hottest", greatest(a, b), "K", 300.0), ends)]

            m.define(m.wall_temperature, *way.along(hottest, cells, conductances))
            return
        gained = m.total("brought", brought, "W", 100.0) if m.has_cell_ports else m.power
        if m.has_port:
            m.define(m.wall.temperature, m.wall_temperature)
            gained = gained + m.wall.heat_flow
        if m.wall_stores:
            m.store(m.wall_temperature, m.wall_heat_capacity, gained - m.duty)
        else:
            m.equation("wall_balance", gained == m.duty)

    @staticmethod
    def _supply(m: Instant, way: Way) -> None:
        m.supply("power", m.power)
        inlet, outlet = m.inlet, m.outlet
        if not m.regulated:
            m.guess(m.power, 0 * units.W)
            if m.has_port or m.has_cell_ports or not m.isothermal:
                m.default(m.power, 0 * units.W)
            return
        goal = estimate = _enthalpy(inlet, m.target_temperature, outlet.pressure)
        if inlet.fluid.changes_phase and inlet.fluid.species:
            goal = m.point("target", outlet, temperature=m.target_temperature).enth_mass
        stream, limits = way.upstream, (0 * units.W, m.rated_power)
        needed = m.let("needed", stream.flow_mass * (goal - stream.enth_mass), "W", 100.0)
        m.default(m.power, clip(needed, *limits))
        m.guess(m.power, clip(inlet.flow_mass * (estimate - inlet.enth_mass), *limits))

    @staticmethod
    def guess_profile(m: Instant, *strands: Sequence[Cell]) -> None:
        """Start the enthalpy on a straight line to what the outlet, power or wall implies."""
        inlet, outlet = m.inlet, m.outlet
        rise = m.power / flowing(inlet)
        if m.isothermal:
            most = _enthalpy(inlet, m.wall_temperature, inlet.pressure) - inlet.enth_mass
            gap = abs(m.wall_temperature - inlet.temperature)
            reach = _USUAL_FILM * pi * m.diameter * m.length * gap / flowing(inlet)
            rise = where(abs(m.power) <= 0 * units.W, clip(most, -reach, reach), rise)
        known = abs(outlet.enth_mass - inlet.enth_mass) >= 10 * J_KG
        m.guess(outlet.enth_mass, where(known, outlet.enth_mass, inlet.enth_mass + rise))
        rise = outlet.enth_mass - inlet.enth_mass
        for k, heat in enumerate(m.wall_heat):
            m.guess(heat, inlet.flow_mass * rise / m.cells)
            for cells in strands:
                m.guess(cells[k].leaving.enth_mass, inlet.enth_mass + (k + 1) / m.cells * rise)
