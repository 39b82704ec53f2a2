"""The heat flux at one place between two streams, and the films that it meets there."""

from collections.abc import Sequence

from pyomo.core.expr import exp, log

from heatsheet.components.shared.exchange.local import Local
from heatsheet.components.shared.exchange.passage import Passage, plain
from heatsheet.correlations.smooth import blend, clip, greatest, least, where
from heatsheet.symbolic import Value
from heatsheet.unit import Instant


class Film:
    """One side at a station. Fluxes and resistances are on the unit's `area`.

    Of two ways to pass a flux, the one that needs the fewer kelvin holds. So a superheated vapour
    condenses on a wall below its dew point, and a subcooled liquid boils on one above its own.
    """

    def __init__(self, way: Passage, fluid: Local, spread: Value, is_set: bool) -> None:
        m, stream = way.m, fluid.stream
        self.way, self.fluid, self._spread, self._m = way, fluid, spread, m
        self.re = way.reynolds(fluid.single.viscosity / fluid.left)
        self.alone = way.film(self.re, fluid.single)
        self._given = plain(way.own("film")) if is_set else None
        self.resistance = 1 / (spread * (self.alone if self._given is None else self._given))
        self.computed = self.resistance
        self.slope: Value = 1.0  # of the logarithm of its kelvin, by that of the flux
        self.viscosity_ratio: Value = 1.0
        self._thinning: Value | None = None
        if stream.boils:
            heated = stream.gaining >= 0
            re = way.reynolds(fluid.liquid.viscosity)
            film = way.sheared(fluid, re, self.alone)
            forms = way.boiling(fluid, re, film), way.condensing(fluid, re, film)
            self._forced, self._driven = (
                m.let("film", where(heated, *two)) for two in zip(*forms, strict=True)
            )
            self._power = where(heated, 0.67, -1 / 3)

    def follow(self, flux: Value, afresh: bool = True) -> None:
        """Take up this flux, with the wall where the last one left it. `afresh` reads it anew."""
        m, fluid, single = self._m, self.fluid, self.alone
        self._thinning = None if afresh else self._thinning
        if fluid.stream.thins:
            self.viscosity_ratio = self._viscosity_ratio(flux * self.resistance)
            single = single * self.viscosity_ratio ** self.way.film_power(self.re)
        found = m.let("resistance", 1 / (self._spread * single))
        if fluid.stream.boils:
            driven = m.let("film", self._driven * (flux / self._spread) ** self._power)
            squared = m.let("squared", self._forced**2 + driven**2)
            wet = m.let("resistance", 1 / (self._spread * squared**0.5))
            changing = m.let("resistance", wet + fluid.offset / flux)
            changes = where(changing <= found, 1.0, fluid.mixed) >= 0.5
            slope = (1 - self._power * driven**2 / squared) * wet / changing
            if self._given is None:
                # A step in the slope would be one in the answer, which no integrator passes.
                rounded = blend(changing / found, 0.9, 1.1, slope, 1.0)
                self.slope = m.let("flux_slope", where(fluid.mixed >= 0.5, slope, rounded))
            found = m.let("resistance", where(changes, changing, found))
        self.computed = found
        if self._given is None:
            self.resistance = found

    def _viscosity_ratio(self, kelvin: Value) -> Value:
        """Bulk over wall. Its logarithm is nearly straight in 1/T between two readings."""
        m, fluid = self._m, self.fluid
        kelvin = clip(kelvin, 1e-3, 0.5 * fluid.t)
        if fluid.stream.boils:
            kelvin = least(kelvin, fluid.offset + 1e-3)
        wall = m.let("t", fluid.t + fluid.stream.gaining * kelvin)
        if self._thinning is None:
            ratio = log(fluid.liquid.viscosity / fluid.viscosity_at(wall))
            if fluid.stream.boils:
                ratio = where(fluid.quality <= 0, ratio, 0.0)
            self._thinning = m.let("thinning", ratio / (1 / fluid.t - 1 / wall))
        return m.let("viscosity_ratio", exp(self._thinning * (1 / fluid.t - 1 / wall)))

    @property
    def behind(self) -> Value:
        return self.way.behind(1 / (self._spread * self.resistance)) / self._spread

    @property
    def friction(self) -> Value:
        """The drop if the whole way were as this place."""
        way, fluid = self.way, self.fluid
        if not fluid.stream.boils:
            head = (fluid.left * way.flux) ** 2 / (2 * fluid.density)
            return way.heads(self.re, self.viscosity_ratio) * head
        x = self._m.let("slipping", fluid.mixed * fluid.quality)
        # Where there are not two phases, as above the critical pressure, the first is all there is.
        density = where(fluid.mixed >= 0.5, fluid.liquid.density, fluid.density)
        first = fluid.single._replace(density=density)
        return way.slipping(first, fluid.vapor, x, self.viscosity_ratio)


class Station:
    """`weight` is its share of the conductance, and `resistance` all that lies in series there.

    Films depend on the flux, and it on them. A few of Newton's steps are written out, so that
    they add no unknown to the unit.
    """

    def __init__(
        self, m: Instant, films: Sequence[Film], drive: Value, fixed: Value, weight: Value
    ) -> None:
        self.films, self.drive, self.weight = films, drive, weight
        streams = [film.fluid.stream for film in films]
        steps = 4 if any(s.boils for s in streams) else 3 * any(s.thins for s in streams)
        self.behind = m.let("resistance", sum(film.behind for film in films))

        def total() -> Value:
            return m.let("resistance", fixed + self.behind + sum(f.resistance for f in films))

        self.resistance = total()
        flux = m.let("heat_flux", drive / self.resistance)
        for step in range(steps):
            for film in films:
                film.follow(flux, afresh=step % 2 == 0)
            self.resistance = total()
            bent = sum(film.resistance * (film.slope - 1) for film in films) / self.resistance
            gain = (drive / (flux * self.resistance)) ** (1 / greatest(1 + bent, 0.3))
            flux = m.let("heat_flux", flux * clip(gain, 0.02, 50.0))
            if step == steps - 1 and any(s.boils for s in streams):
                self.resistance = m.let("resistance", drive / flux)
        if not steps:
            for film in films:
                film.follow(flux)
        self.flux = flux
