"""A pipe with friction, fittings and insulation."""

from collections.abc import Mapping
from math import pi
from typing import Any

from pyomo.environ import log, units

from heatsheet.components.shared.declared import FRICTION, Conductivity, Films, Size, TwoPhase
from heatsheet.components.shared.line import Line
from heatsheet.components.shared.plug import Contents, Plug
from heatsheet.correlations import piping, tube
from heatsheet.errors import InputError
from heatsheet.fluids import Fluid
from heatsheet.fluids.liquid import Liquid
from heatsheet.quantities import to_si
from heatsheet.symbolic import Value
from heatsheet.unit import Channel, HeatPort, Instant, Option, Quantity, Side, Unit, is_set
from heatsheet.unit.declarations import MOST_CELLS
from heatsheet.unit.reversal import REVERSIBLE, settled_later

_OUTSIDE = ("outside", "outside.temperature", "outside.heat_flow")
_COVER = ("insulation_thickness", "insulation_conductivity", "outer_film")


def _read_size(name: str) -> str:
    piping.pipe_size(name)
    return name


def _read_fitted(given: Mapping[str, object]) -> dict[str, float]:
    counts = {name: to_si(count, "", name) for name, count in dict(given).items()}
    piping.loss_coefficient(counts, 0.1)  # which knows their names
    if min(counts.values(), default=0) < 0:
        raise InputError("a number of fittings cannot be negative.")
    return counts


class Pipe(Unit):
    """A pipe with friction, fittings and insulation.

    pressure_drop = (f·length/diameter + fittings) × density × velocity² / 2 along the pipe,
    and density × g × rise, and what it takes to speed up a gas that expands. A gas follows Fanno's
    line, and its temperatures are those at rest. A line that would choke is an error, which gives
    the most that passes. Two phases of one substance have Müller-Steinhagen and Heck's friction,
    unless `two_phase` is "homogeneous"; their weight and acceleration are always homogeneous.

    It is adiabatic until you connect `outside`, or set `ambient_temperature`, the insulation or
    the outer film; the ambient is then 20 °C unless set. Heat passes the inner film, the wall, the
    insulation and the outer film in series, cell by cell, and the fluid in the cells stores heat.

    In a run it delays a front by its residence time, in `delay_cells` that it is given where they
    count. In a reversible flowsheet, a `liquid` has its properties at one mean temperature and
    needs no `cells`; it warns where that is too rough.
    """

    sides = (Side(),)
    shortcuts = {"ambient_temperature": "outside.temperature"}
    size = Option(None, 'A standard size, such as "DN50" or "2 in sch 80"', convert=_read_size)
    fitted = Option(
        {}, "The number of each kind of fitting, such as {'bend': 4}", convert=_read_fitted
    )
    two_phase = TwoPhase("slip")
    friction = FRICTION
    nusselt = Option("any_regime", "Inner film", choices=tube.NUSSELT)
    exposed = Option(False, "Whether it exchanges heat", infer=is_set(*_OUTSIDE, *_COVER))
    in_room = Option(
        False,
        "Whether its outside is at 20 °C, for want of anything else",
        infer=lambda given: is_set(*_COVER)(given) and not is_set(*_OUTSIDE)(given),
    )
    sloped = Option(False, "Whether its ends are at different heights", infer=is_set("rise"))
    cells = Option(10, "Cells along the pipe, if exposed", count=(1, MOST_CELLS))
    delay_cells = Option(
        0,
        "Cells that carry a front; a run chooses them",
        count=(0, MOST_CELLS),
        infer=settled_later,
    )
    liquid = Option(
        False, "Whether it holds a liquid at one mean state, as in a network", infer=settled_later
    )
    reversible = REVERSIBLE

    length = Size("Length", typical=10.0)
    diameter = Size("Bore", typical=0.03)
    rise = Quantity("m", "Height of the outlet above the inlet", default=0.0, when="sloped")
    roughness = Quantity("m", "Roughness", default=4.5e-5, low=0)
    fittings = Quantity("", "Sum of the fittings' loss coefficients", default=0.0, low=0)
    pressure_drop = Quantity("dPa", "Pressure drop", typical=1e3)
    velocity = Quantity("m/s", "Mean velocity at the inlet")
    wall_thickness = Quantity("m", "Wall thickness", default=0.0, typical=2e-3, low=0)
    wall_conductivity = Conductivity("Wall conductivity", default=50.0)
    insulation_thickness = Quantity("m", "Insulation thickness", default=0.0, typical=0.02, low=0)
    insulation_conductivity = Conductivity("Insulation conductivity", default=0.04)
    outer_film = Quantity(
        "W/m^2/K", "Outside coefficient, radiation included", default=10.0, positive=True
    )
    inner_film = Films("Inner film coefficient", typical=1e3, when="exposed")
    temperature = Quantity("K", "Fluid leaving each cell", over="cells", when="exposed")
    contents = Quantity(
        "K", "A liquid in each delay cell", over="delay_cells", when="delay_cells", bounded=False
    )
    heat_loss = Quantity("W", "Heat lost to the outside", typical=100.0)
    outside = HeatPort("The surroundings, beyond the outer film", when="exposed")

    @classmethod
    def suited(cls, given: Mapping[str, Any], fluid: Fluid) -> dict[str, Any]:
        """The options that follow from the fluid, and from being one of the pipes in a run."""
        celled = given.get("cells") is not None and given.get("exposed")
        if not isinstance(fluid, Liquid) or celled or given.get("liquid") is False:
            return {}
        return {"liquid": True, "cells": 1, "delay_cells": given.get("share_of_delay_cells")}

    def equations(self, m: Instant) -> None:
        if m.size:  # defaults, which give way to what is set
            bore, thickness = piping.pipe_size(m.size)
            m.diameter.fix(bore)
            m.wall_thickness.fix(thickness)
        fittings = m.fittings
        if m.fitted:
            fittings += piping.loss_coefficient(m.fitted, m.diameter / units.m)
        rise, outer = m.rise if m.sloped else None, self._resistance(m) if m.exposed else None
        if m.sloped:
            message = "its ends are {value} apart in height, but it is only {high} long"
            m.limit("error", abs(m.rise), None, m.length, "m", message)
        m.define(m.heat_loss, -m.outside.heat_flow if m.exposed else 0 * units.W)
        wall = {"relative_roughness": m.roughness / m.diameter}
        if m.liquid:
            plug = Plug(m, rise, outer)
            m.define(m.velocity, m.inlet.flow_mass / (m.inlet.density * plug.section))
            plug.friction(m.friction, fittings, **wall)
            return
        pipe = Line(m, "", m.temperature if m.exposed else (), m.length, m.diameter, rise=rise)
        m.define(m.velocity, m.inlet.flow_mass / (pipe.faces[0].bulk.density * pipe.section))
        if outer is not None:
            self._exchange(m, pipe, outer)
        elif m.delay_cells:
            pipe.way.carry(m.pressure_drop)
            Contents(pipe, m.delay_cells).convey(pipe.cells[0].bulk.density)
        else:
            pipe.balance()
        pipe.friction(m.friction, fittings=fittings, slips=m.two_phase == "slip", **wall)

    @staticmethod
    def _resistance(m: Instant) -> Value:
        """The resistance of a length, from the bore to the outside."""
        if m.in_room:
            m.outside.temperature.fix(293.15)
            m.outside.heat_flow.unfix()
        wall = m.diameter + 2 * m.wall_thickness
        cover = wall + 2 * m.insulation_thickness
        layers = (
            log(wall / m.diameter) / m.wall_conductivity
            + log(cover / wall) / m.insulation_conductivity
        )
        resistance = (layers / 2 + 1 / (m.outer_film * cover)) / pi
        if m.reversible:  # for the starting values of its network
            m.guess(m.variable("leak", "W/K"), m.length / resistance)
        return m.let("outer", resistance, "m*K/W")

    @staticmethod
    def _exchange(m: Instant, pipe: Channel, outer: Value) -> None:
        heats = []
        for cell, film in zip(pipe.cells, m.inner_film, strict=True):
            conductance = cell.length / (outer + 1 / (film * pipe.perimeter))
            heats.append(cell.heat_from(m.outside.temperature, conductance))
            cell.film(film, m.nusselt, heats[-1])
        pipe.balance(heats, pipe.section * m.length)
        m.define(m.outside.heat_flow, m.total("gained", heats, "W", 100.0))
