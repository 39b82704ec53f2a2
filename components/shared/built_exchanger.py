"""What the exchangers share whose films and friction follow from their geometry."""

from collections.abc import Callable, Mapping
from typing import Any

from heatsheet.components.shared.exchange import Exchange, surface_limits
from heatsheet.components.shared.exchange.arrangements import Arrangement
from heatsheet.components.shared.exchange.passage import Passage
from heatsheet.components.shared.exchange.storage import stored_heat
from heatsheet.components.shared.exchange.surface import Surface
from heatsheet.correlations import tube
from heatsheet.fluids.mixtures import CondensingMixture
from heatsheet.symbolic import Value
from heatsheet.unit import Instant, Option, Quantity, Unit


def has_value(name: str, given: Mapping[str, Any]) -> bool:
    """For `Option.infer`: whether a quantity is set, and not only freed."""
    return given.get(name) is not None


def _films_given(given: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(
        sorted(k for k, value in given.items() if k.endswith("_film") and value is not None)
    )


def side_quantities(side: str) -> tuple[Quantity, ...]:
    """Fouling, film, velocity, pressure drop and temperatures."""
    where = f"the {side} side"
    return (
        Quantity("m^2*K/W", f"Fouling of {where}", default=0.0, typical=1e-4, low=0),
        Quantity("W/m^2/K", f"Mean film of {where}, on its own area", typical=1e3, positive=True),
        Quantity("m/s", f"Velocity of {where}, at its faster end"),
        Quantity("dPa", f"Whole pressure drop of {where}", typical=1e4),
        Quantity("K", f"Fluid of {where} leaving each cell", over="storage_cells", when="stores"),
    )


class BuiltExchanger(Unit):
    """A subclass states `area` and the wall, and gives `exchange` its two passages."""

    cells = Option(4, "Steps in each zone", count=(4, 40))
    stores = Option(True, "Whether the liquids and the wall store heat in a run")
    storage_cells = Option(8, "Cells that store it", count=(2, 200))
    given_films = Option((), "The films that are set", infer=_films_given, convert=tuple)

    active_share = Quantity("", "Share of the area that passes heat", default=1.0, positive=True)
    area = Quantity("m^2", "Area on the outside of the wall", typical=30.0, positive=True)
    u = Quantity("W/m^2/K", "Mean overall coefficient, fouled", typical=500.0, positive=True)
    ua = Quantity("W/K", "u × area × active_share", typical=1e4, low=0)
    duty = Quantity("W", "Heat from the hotter stream to the colder", typical=1e5)
    effectiveness = Quantity("", "duty over that of endless area in counterflow", typical=0.5)
    mean_difference = Quantity("dK", "Mean temperature difference in counterflow", typical=10.0)
    correction_factor = Quantity("", "F: the share of that difference which the passes leave")
    pinch = Quantity("dK", "The smallest temperature difference in counterflow", typical=10.0)
    wall_resistance = Quantity("m^2*K/W", "Of the wall, on `area`", typical=1e-4, low=0)
    wall_density = Quantity("kg/m^3", "Density of the wall", default=7850.0, positive=True)
    wall_specific_heat = Quantity("J/kg/K", "Its specific heat", default=480.0, positive=True)
    wall_heat_capacity = Quantity(
        "J/K", "Of the metal between the streams", typical=1e5, positive=True
    )
    wall_temperature = Quantity("K", "Middle of the wall", over="storage_cells", when="stores")

    @staticmethod
    def exchange(
        m: Instant,
        ways: tuple[Passage, Passage],
        arrangement: Callable[[Passage], Arrangement | str],
        work: Mapping[str, tuple[Value, Value]] | None = None,
    ) -> Surface:
        """`arrangement` is told which passage the element takes first: a gas that may wet the wall.

        `work` is, by side, the power and the pressure that a fan of the unit's own gives it.
        """
        wets = [isinstance(way.inlet.fluid, CondensingMixture) for way in ways]
        first, second = ways[::-1] if wets == [False, True] else ways
        share = m.variable("gas_share", "", 0.7, (0.0, 1.0))
        surface = Surface(m, (first, second), share)
        hot, cold = ((way.inlet, way.outlet) for way in (first, second))
        element = Exchange(m, hot, cold, arrangement(first), m.cells, share, m.ua, surface.lay)
        surface.rub(element.stretches)
        m.define(m.ua, m.u * m.area * m.active_share)
        sign = surface.pair.sign
        element.transfer(m.duty, sign)
        m.define(m.effectiveness, element.effectiveness)
        m.define(m.mean_difference, sign * element.mean_difference)
        m.define(m.correction_factor, element.factor)
        m.define(m.pinch, element.pinch)
        surface_limits.check(surface)

        heats = [-element.duty, element.duty]
        if m.stores:
            extra = stored_heat(m, surface, element.duty, element.factor)
            heats = [steady + more for steady, more in zip(heats, extra, strict=True)]
        # In a run the two differ, and the duty is what the colder stream carries away.
        m.define(m.duty, (1 + sign) / 2 * heats[1] + (1 - sign) / 2 * heats[0])
        for way, heat in zip((first, second), heats, strict=True):
            drop: Value = way.own("pressure_drop")
            if work and way.side in work:
                heat, drop = heat + work[way.side][0], drop - work[way.side][1]
            m.balance(way.inlet, way.outlet, heat, drop)
        return surface


class TubeExchanger(BuiltExchanger):
    """One whose side `tube` runs through level tubes."""

    tube_nusselt = Option("any_regime", "Film in the tubes", choices=tube.NUSSELT)
    tube_friction = Option("churchill", "Darcy friction factor", choices=tube.FRICTION)

    tube_outer_diameter = Quantity("m", "Outside of a tube", typical=0.02, positive=True)
    tube_thickness = Quantity("m", "Wall of a tube", typical=2e-3, low=0)
    tube_length = Quantity("m", "Length of one pass that passes heat", typical=4.0, positive=True)
    tube_pitch = Quantity("m", "Between the centres of two tubes", typical=0.025, positive=True)
    tube_passes = Quantity("", "Passes of the tube side", default=1.0, low=1)
    tube_roughness = Quantity("m", "Roughness", default=1.5e-6, low=0)
    wall_conductivity = Quantity("W/m/K", "Conductivity of the tubes", default=50.0, positive=True)
    tube_nozzle_diameter = Quantity(
        "m", "Bore; by default, of the section of one pass", typical=0.1, positive=True
    )
    tube_nozzle_drop = Quantity("dPa", "The nozzles' part of tube_pressure_drop", typical=1e3)
    tube_fouling, tube_film, tube_velocity, tube_pressure_drop, tube_temperature = side_quantities(
        "tube"
    )
