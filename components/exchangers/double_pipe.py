"""A tube within a tube, in cells along its length."""

from math import pi

from pyomo.environ import log

from heatsheet.components.shared.declared import (
    ARRANGEMENT,
    FRICTION,
    Conductivity,
    Films,
    Fouling,
    Size,
)
from heatsheet.components.shared.design.coils import DoublePipes
from heatsheet.correlations import tube
from heatsheet.unit import Channel, Instant, Option, Quantity, Side, Unit, is_set
from heatsheet.unit.declarations import MOST_CELLS


class DoublePipe(Unit):
    """Heat passes from the annulus to the inner tube through two films, fouling and the wall.

    Each cell's fluid stores heat, and so does the wall if it has a heat capacity. Cells are
    numbered along the flow in the annulus. The outside is adiabatic. Film coefficients and
    pressure drops follow from the geometry unless you set them.
    """

    sides = (Side("annulus"), Side("inner"))
    design_space = DoublePipes()
    arrangement = ARRANGEMENT
    cells = Option(30, "Cells on each side", count=(1, MOST_CELLS))
    nusselt = Option("any_regime", "Film coefficients", choices=tube.NUSSELT)
    friction = FRICTION
    wall_stores = Option(False, "Whether the wall stores heat", infer=is_set("wall_heat_capacity"))

    inner_diameter = Size("Bore of the inner tube", typical=0.05)
    outer_diameter = Size("Bore of the outer tube", typical=0.1)
    length = Size("Length", typical=10.0)
    area = Quantity("m^2", "Outside area of the inner tube", typical=10.0, positive=True)
    wall_thickness = Quantity("m", "Wall of the inner tube", default=0.0, typical=2e-3, low=0)
    wall_conductivity = Conductivity("Conductivity of that wall", default=50.0)
    wall_heat_capacity = Quantity(
        "J/K", "Heat capacity of all that wall", positive=True, when="wall_stores"
    )
    roughness = Quantity("m", "Roughness", default=4.5e-5, low=0)
    annulus_fouling = Fouling("Fouling in the annulus")
    inner_fouling = Fouling("Fouling in the inner tube")
    annulus_film = Films("Film in the annulus", typical=100.0)
    inner_film = Films("Film in the inner tube", typical=100.0)
    annulus_pressure_drop = Quantity("dPa", "Pressure drop of the annulus", typical=1e3)
    inner_pressure_drop = Quantity("dPa", "Pressure drop of the inner tube", typical=1e3)
    annulus_temperature = Quantity("K", "Annulus fluid leaving each cell", over="cells")
    inner_temperature = Quantity("K", "Inner fluid leaving each cell", over="cells")
    wall_temperature = Quantity("K", "Middle of the wall", over="cells", when="wall_stores")
    duty = Quantity("W", "Heat that the annulus gives up", typical=1e3)
    ua = Quantity("W/K", "Overall conductance", typical=100.0)

    def equations(self, m: Instant) -> None:
        bore, core = m.inner_diameter, m.inner_diameter + 2 * m.wall_thickness
        message = "the inner tube, {low} across, does not fit in an outer tube of {value}"
        m.limit("error", m.outer_diameter, 1.000001 * core, None, "m", message)
        m.define(m.area, pi * core * m.length)
        opposed, gap = m.arrangement == "counterflow", m.outer_diameter - core
        along = slice(None, None, -1 if opposed else 1)
        ring = {"section": pi / 4 * (m.outer_diameter**2 - core**2), "perimeter": pi * core}
        annulus = Channel(m, "annulus", m.annulus_temperature, m.length, gap, **ring)
        inner = Channel(m, "inner", m.inner_temperature[along], m.length, bore)

        ratio = m.let("core_ratio", core / m.outer_diameter)
        half_wall = log(core / bore) / (4 * pi * m.wall_conductivity * m.length / m.cells)
        half_wall = m.let("half_wall", half_wall, "K/W")
        given, taken, conductances = [], [], []
        for k, (shell, cell) in enumerate(zip(annulus.cells, inner.cells[along], strict=True)):
            outside = (1 / m.annulus_film[k] + m.annulus_fouling) / shell.area + half_wall
            inside = (1 / m.inner_film[k] + m.inner_fouling) / cell.area + half_wall
            conductance = m.let("conductance", 1 / (outside + inside), "W/K")
            if m.wall_stores:
                wall = m.wall_temperature[k]
                shell.face(cell, conductance, opposed, 1 / outside, 1 / inside)
                given.append(m.let("given", (shell.temperature - wall) / outside, "W"))
                taken.append(m.let("taken", (wall - cell.temperature) / inside, "W"))
                m.store(wall, m.wall_heat_capacity / m.cells, given[k] - taken[k])
            else:
                passing = conductance * shell.face(cell, conductance, opposed)
                given.append(m.let("given", passing, "W"))
                taken.append(given[k])
            shell.film(m.annulus_film[k], m.nusselt, -given[k], core_ratio=ratio)
            cell.film(m.inner_film[k], m.nusselt, taken[k])
            conductances.append(conductance)

        annulus.balance([-heat for heat in given], annulus.section * m.length)
        inner.balance(taken[along], inner.section * m.length)
        annulus.friction(m.friction, core_ratio=ratio, relative_roughness=m.roughness / gap)
        inner.friction(m.friction, relative_roughness=m.roughness / bore)
        m.define(m.duty, m.total("exchanged", given, "W", 1e3))
        m.define(m.ua, m.total("conductances", conductances, "W/K", 100.0))
