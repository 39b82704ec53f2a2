"""Where the films and the friction of a surface hold."""

from dataclasses import replace
from itertools import pairwise

from pyomo.core.expr import log

from heatsheet.components.shared.exchange.passage import plain
from heatsheet.components.shared.exchange.station import Station
from heatsheet.components.shared.exchange.surface import Surface
from heatsheet.correlations import flow_boiling, phase_change
from heatsheet.correlations.smooth import absolute, greatest, least, where
from heatsheet.symbolic import Value

_DRYOUT = 0.9  # the vapour fraction from which a boiling wall may be dry
_TRACE = 1e-4  # of vapour
_STEEPEST = 3.5  # as in BoilingTube
_COSTLY = 0.05  # of a stream's pressure
_FELT = 0.02  # of the area: less is not worth a warning


def check(surface: Surface) -> None:
    for k, stream in enumerate(surface.streams):
        _ranges(surface, k)
        _pressure(surface, k)
        if stream.boils:
            _two_phases(surface, k)
        elif stream.thins:
            _wall(surface, k)
        elif stream.fluid.changes_phase:
            side, wet = surface.ways[k].side, 1 - stream.curve.inlet.vapor_fraction
            message = (
                f"{{value}} of the {side} side's mixture enters as liquid, but its film is a gas's"
            )
            surface.m.limit("warning", wet, None, 0.05, "", message, surface.ways[k].own("film"))
    _stations(surface)


def _ranges(surface: Surface, k: int) -> None:
    """At the side's typical Re and Pr, unless it has two phases nearly throughout."""
    m, way = surface.m, surface.ways[k]
    film, friction, groups = way.ranges()
    single = surface.over_area(lambda s: 1 - s.films[k].fluid.mixed)
    re, pr = (
        surface.typical(k, lambda f: f.re),
        surface.typical(k, lambda f: f.fluid.single.prandtl),
    )
    groups = {"re": m.let("typical", where(single >= 0.5, re, 0.0)), "pr": pr, **groups}
    start = len(m.records.limits)
    m.correlate(film, way.own("film"), **groups)
    if (friction.source, friction.ranges) != (film.source, film.ranges):
        m.correlate(friction, way.own("pressure_drop"), **groups)
    m.records.limits[start:] = [
        replace(limit, message=f"on the {way.side} side, {limit.message}")
        for limit in m.records.limits[start:]
    ]


def _pressure(surface: Surface, k: int) -> None:
    m, way, stream = surface.m, surface.ways[k], surface.streams[k]
    drop, entering = way.own("pressure_drop"), way.inlet.pressure
    message = f"the {way.side} side would lose {{value}}, and enters at only {{inlet}}"
    if stream.fluid.needs_pressure:
        m.limit("error", drop, None, 0.9 * entering, "dPa", message, inlet=(entering, "Pa"))
    if not (stream.boils or stream.fluid.is_gas):
        return
    light = surface.over_area(lambda s: s.films[k].fluid.quality)
    lost = where(light >= _FELT, 100 * drop / entering, 0.0)
    message = f"vapour on the {way.side} side loses {{value}} of its pressure, which is taken to "
    message += "fall evenly with the heat passed. That holds up to {high}"
    m.limit("warning", lost, None, 20.0, "%", message, drop)
    if stream.boils and way.slowest:
        # Slow phases part, which the method does not know. That matters only if the drop does.
        mixed = surface.over_area(lambda s: s.films[k].fluid.mixed)
        flux = where(mixed * drop >= _COSTLY * entering, way.flux, way.slowest)
        message = f"two phases pass the {way.side} side at {{value}} kg/m²/s. Below {{low}}, their "
        m.limit("warning", flux, way.slowest, None, "", message + "friction may be higher", drop)


def _wall(surface: Surface, k: int) -> None:
    """A liquid that cannot boil here is known only within its range."""
    m, way, stream = surface.m, surface.ways[k], surface.streams[k]
    low, high = stream.fluid.temperatures
    message = f"the wall is at {{value}}, outside the range of {stream.fluid.name}, so "
    message += f"{way.side}_film is unsure"
    for station in surface.stations:
        film = station.films[k]
        wall = film.fluid.t + stream.gaining * station.flux * film.resistance
        wall = where(station.weight >= _FELT, wall, low)
        m.limit("warning", wall, low - 1, high + 1, "K", message, way.own("film"))


def _two_phases(surface: Surface, k: int) -> None:
    m, way, stream = surface.m, surface.ways[k], surface.streams[k]
    film, live, side = way.own("film"), surface.pair.live, f"the {way.side} side"
    heated = m.let("heated", where(stream.gaining >= 0, live * stream.subcritical, 0.0))
    most = way.crowding() * flow_boiling.critical_flux(stream.pressure, stream.critical_pressure)
    most = m.let("critical_flux", most)
    highest: Value = 0.0
    coldest: Value = 1e3
    for station in surface.stations:
        fluid, counts = station.films[k].fluid, station.weight >= _FELT / 4
        kelvin = station.flux * station.films[k].resistance
        boils = where(counts, where(kelvin >= fluid.offset, station.flux, 0.0), 0.0)
        highest = m.let("highest", greatest(highest, boils))
        coldest = m.let("coldest", least(coldest, where(counts, fluid.t - kelvin, 1e3)))
    message = f"{side} boils at {{value}}, past the critical heat flux of about {{high}}"
    m.limit("warning", heated * highest / surface.spreads[k], None, most, "W/m^2", message, film)
    message = f"the wall of {side} is at {{value}}, where {stream.fluid.name} may freeze on it"
    coldest = where(stream.gaining >= 0, 1e3, coldest)
    m.limit("warning", coldest, stream.fluid.temperatures[0] - 1, None, "K", message)

    mixed = m.let("two_phase", surface.over_area(lambda s: s.films[k].fluid.mixed))
    boiling = where(mixed >= _FELT, heated, 0.0)
    low, high = phase_change.cooper.ranges["reduced_pressure"]
    reduced = where(boiling >= 0.5, stream.pressure / stream.critical_pressure, 0.1)
    message = f"{side} boils at {{value}} of its critical pressure, outside the range of cooper, "
    m.limit("warning", reduced, low, high, "", message + "from {low} to {high}", film)
    if way.dries:
        message = f"{side} boils to a vapour fraction of {{value}}. From {{high}} on the wall may "
        message += "be dry, which its film leaves out, so allow more area"
        m.limit("warning", boiling * way.outlet.vapor_fraction, None, _DRYOUT, "", message, film)

    # A little vapour at the outlet takes much room, and is what is left of a much larger duty.
    vapor, latent = way.outlet.vapor_fraction, surface.stations[0].films[k].fluid.latent
    boiled = way.flow * latent * greatest(vapor, _TRACE)
    steep = where(vapor * (1 - vapor) >= _TRACE, heated * plain(m.duty) / boiled, 0.0)
    message = f"{side} starts to boil near its outlet, so 1 % more duty gives {{value}} % more "
    message += "vapour, and its pressure drop is unsure"
    m.limit("warning", steep, None, _STEEPEST, "", message, way.own("pressure_drop"))

    # Where the pressure is lost is known only roughly, and with it the temperature of two phases.
    curve = stream.curve
    fall = absolute(curve.corner(0, 1)[1] - curve.corner(0, 0)[1])
    felt = surface.over_area(lambda s: s.films[k].fluid.mixed / s.drive)
    message = f"the drop of {side} moves its saturation by {{fall}}, and is taken to fall evenly "
    message += "with the heat. So the area for this duty may be off by {value}"
    m.limit("warning", 15 * live * fall * felt, None, 3.0, "%", message, fall=(fall, "dK"))
    if curve.first.corners and hasattr(stream.fluid, "critical_temperature"):
        near = where(stream.subcritical >= 0.5, 0.0, _steepest(surface, k))
        message = (
            f"above its critical pressure, the heat capacity of {side} changes {{value}}-fold, "
        )
        m.limit("warning", live * near, None, 3.0, "", message + "which its film leaves out", film)


def _steepest(surface: Surface, k: int) -> Value:
    most: Value = 0.0
    fewest: Value = 1e9
    for station in surface.stations:
        capacity = station.films[k].fluid.single.heat_capacity
        most = surface.m.let("highest", greatest(most, capacity))
        fewest = surface.m.let("lowest", least(fewest, capacity))
    return most / fewest


def _stations(surface: Surface) -> None:
    """Gauss's points miss what changes sharply between them. The factor is a calibration."""

    def doubt(zone: list[Station]) -> Value:
        steps = [log(b.resistance / a.resistance) for a, b in pairwise(zone)]
        steps = [surface.m.let("step", step) for step in steps]
        area = sum(station.weight * station.resistance for station in zone) / surface.resistance
        return area * sum(absolute(b - a) for a, b in pairwise(steps)) / len(zone)

    if not surface.pair.straight:
        error = 0.15 * surface.pair.live * sum(map(doubt, surface.zones))
        surface.m.check_grid("u", error, surface.m.cells, serves=surface.m.u)
