"""A FinnedTubeBank in humid air, against Colburn and Hougen's film on each row and along each tube.

The air crosses the rows in strips that do not mix. The coolant turns at each end, where it mixes.
"""

from functools import cache, partial
from math import pi

import numpy as np
import surfaces
from compare import Case, near, of_span
from CoolProp.CoolProp import PropsSI
from draw_finned_tube_bank import Fins, geometry, tubes
from scipy.interpolate import CubicSpline
from tubes import medium, source
from two_streams import WetSurface

import heatsheet as hs

UNIT = "FinnedTubeBank, wet"
STRIPS, STEPS, PRESSURE = 12, 2, 101325.0  # along a tube, and across a row
GASES = "Nitrogen", "Oxygen", "Argon", "Water"
AIR = 0.7557, 0.2316, 0.0127  # by mass


@cache
def _gases():
    t = np.linspace(274, 460, 20)
    rows = [[PropsSI(key, "T", t, "P", 100, gas) for gas in GASES] for key in "VLC"]
    return CubicSpline(t, np.array(rows), axis=2), np.array([[PropsSI("M", gas)] for gas in GASES])


def humid_air(t, water):
    """Density, viscosity, conductivity and heat capacity, by Herning and Zipperer's rule."""
    table, molar = _gases()
    masses = np.array([*(np.full_like(water, share) for share in AIR), water]) / (1 + water)
    viscosity, conductivity, cp = table(t)
    weights = masses / molar**0.5 / (masses / molar**0.5).sum(0)
    density = PRESSURE / (8.314462 * t * (masses / molar).sum(0))
    return density, *(weights * [viscosity, conductivity]).sum(1), (masses * cp).sum(0)


class Field:
    """`cold` is the coolant in each row and strip, the rows in the order of the air."""

    def __init__(self, bank, ways, wall, surface, coolant, flow, entering):
        self.bank, self.ways, self.wall, self.surface = bank, ways, wall, surface
        self.coolant, self.flow, self.entering = coolant, flow, entering
        self.cold = np.full((bank.tube_rows, STRIPS), entering)
        self.flux = np.zeros_like(self.cold)
        for _ in range(200):
            before = self.flux.mean()
            self._cross()
            self._warm()
            if abs(self.flux.mean() - before) < 2e-5 * before:
                return
        raise ArithmeticError("the sweeps do not settle")

    def _inside(self, cold, flux):
        """The coolant's resistance on the finned area, and its drop if all were as here."""
        way, (_, cp, density, viscosity, k) = self.ways[1], self.coolant(cold)
        re, ratio = way.flux * way.diameter / viscosity, 1.0
        plain = way.nusselt(re, cp * viscosity / k) * k / way.diameter * way.spread
        for _ in range(3):
            film = plain * ratio ** way.film_power(re)
            ratio = viscosity / self.coolant(cold + flux / film)[3]
        return 1 / film + way.fouling / way.spread, way.alone(way.flux, (density, viscosity), ratio)

    def _cross(self):
        fins, surface = self.ways[0], self.surface
        state = np.tile(surface.start[:, None], STRIPS)
        area, self.drops, self.walls = self.bank.A / len(self.cold) / STEPS, np.zeros(2), []
        for row, cold in enumerate(self.cold):
            inside, rubbed = self._inside(cold, self.flux[row])
            self.drops[1] += rubbed.mean() / len(self.cold)
            self.flux[row] = 0.0
            for _ in range(STEPS):
                middle = state
                for part in (area / 2, area):
                    t, water = surface.bulk(middle)
                    density, viscosity, k, cp = humid_air(t, water)
                    passing = fins.flux * (1 + water) / (1 + surface.start[1])
                    self.re = passing * fins.diameter / viscosity
                    film = fins.nusselt(self.re, cp * viscosity / k) * k / fins.diameter
                    u = 1 / (1 / film + fins.behind(film) + self.wall + inside)
                    surface.share = u / film
                    flux, rate = surface.rates(middle, cold)
                    middle = state + part * u * rate
                state = middle
                self.flux[row] += u * flux / STEPS
                self.walls.append(cold + flux * (1 - surface.share))
                self.drops[0] += fins.alone(passing, (density, viscosity)).mean() * area
        self.drops[0] /= self.bank.A
        self.state = state.mean(axis=1)

    def _warm(self):
        h, passes = self.coolant(self.entering)[0], self.bank.tube_passes
        for turn, rows in enumerate(np.split(np.arange(len(self.cold))[::-1], passes)):
            along = slice(None, None, (-1) ** turn)
            gains = self.flux[rows][:, along] * self.bank.A / (passes * STRIPS * self.flow)
            warmed = self.coolant.temperature(h + np.cumsum(gains, axis=1) - gains / 2)[:, along]
            self.cold[rows] += 0.5 * (warmed - self.cold[rows])
            h = h + gains.sum(axis=1).mean()
        self.leaving = float(self.coolant.temperature(h))


def _attempt(rng):
    given, bank, bore, wall = geometry(rng)
    warm = rng.uniform(295, 320) if rng.random() < 0.7 else rng.uniform(330, 420)
    saturated = float(WetSurface("Air", warm, PRESSURE, 0.01, 1, 0.5).saturated(min(warm, 325)))
    water, coolant = (
        rng.uniform(0.35, 0.95) * saturated,
        medium(rng, ("water", "glycol-50", "constant")),
    )
    density = float(humid_air(np.array([warm]), np.array([water]))[0][0])
    air = rng.uniform(1.5, 4) * density * bank.tube_length * bank.tubes_per_row * bank.pitch_normal
    surface = WetSurface("Air", warm, PRESSURE, water, air / (1 + water), 0.5)
    dew, section = float(surface.dew_point(water)), pi / 4 * bore**2 * bank.tubes_per_row
    cold = rng.uniform(max(coolant.low, 276), max(dew - 6, 281))
    flow = rng.uniform(0.5, 2) * 1000 * section * bank.tube_rows / bank.tube_passes
    if flow * coolant(cold)[1] < 2000 * air:
        return None
    ways = Fins(bank, given["fin_conductivity"], air), tubes(given, bank, bore, flow)
    field = Field(bank, ways, wall, surface, coolant, flow, cold)
    duty = field.flux.mean() * bank.A
    condensate, leaving = surface.leaving(field.state, duty)
    drop = field.drops[1] + ways[1].ends(1 / coolant(np.array([cold, field.leaving]))[2]).sum()
    if condensate * 2.4e6 < 0.02 * duty or drop > 0.4 * coolant.pressure:
        return None
    expected = {
        "x.duty": near(duty),
        "x.tube_length": near(given["tube_length"]),
        "x.condensate": (condensate, 0.02 * duty / 2.4e6),  # by its latent heat, against the duty
        "x.air_pressure_drop": near(field.drops[0]),
        "x.tube_pressure_drop": near(drop),
        "air_end.temperature": of_span(leaving, warm - cold),
        "tube_end.temperature": of_span(
            field.leaving + coolant.throttled(cold, drop) - cold, warm - cold
        ),
    }
    if rng.random() < 1 / 3 and field.leaving - cold < 0.3 * (dew - cold):
        given |= {"tube_length": None, "duty": duty}
    fluid = hs.fluids.mixture({"air": 1, "H2O": water})
    feeds = (
        {"fluid": fluid, "flow_mass": air, "temperature": warm, "pressure": PRESSURE},
        source(hs, coolant, flow, cold),
    )
    solve = partial(
        surfaces.solved, hs, hs.components.FinnedTubeBank, given | {"fan": False}, feeds
    )
    # The range ends at a wall that is partly wet.
    inside = ways[0].inside(field.re.mean(), 0.7) and np.max(field.walls) < dew
    return Case(f"{feeds} with {water:.4f} of water {given}", solve, expected, inside)


draw = surfaces.until_drawn(_attempt)
