"""PlateExchanger against a march, with the plate correlations of ht and fluids."""

from math import pi

import fluids
import ht
import numpy as np
import surfaces
from compare import log_uniform
from surfaces import Pair, Way, cooper, drained, flow_for

import heatsheet as hs

UNIT = "PlateExchanger"


class Channels(Way):
    power, chisholm = 0.17, 4.67

    def __init__(self, g, flow, section):
        self.g, self.flux, self.martin = g, flow / section, g["nusselt"] == "martin"
        self.diameter = 2 * g["plate_gap"] / g["enlargement"]
        self.jet, self.angle = flow / (pi / 4 * g["port_diameter"] ** 2), g["chevron_angle"]

    def _friction(self, re):
        if not self.martin:
            return np.vectorize(fluids.friction_plate_Kumar)(re, self.angle)
        # Martin's step at Re 2,000 is bridged from either side.
        own = np.vectorize(lambda re: fluids.friction_plate_Martin_VDI(re, 90 - self.angle))
        slow, fast = own(np.minimum(re, 1999.9)), own(np.maximum(re, 2000))
        return slow + surfaces.passage(re, 1800, 2200) * (fast - slow)

    def nusselt(self, re, pr):
        if not self.martin:
            return np.vectorize(ht.Nu_plate_Kumar)(re, 1.0, self.angle) * np.cbrt(pr)
        stepped = np.vectorize(fluids.friction_plate_Martin_VDI)(re, 90 - self.angle)
        found = np.vectorize(ht.Nu_plate_Martin)(re, pr, 90 - self.angle, "VDI")
        return found * (self._friction(re) / stepped) ** 0.374

    def heads(self, re, ratio):
        length = self.g["passes"] * self.g["plate_length"]
        return self._friction(re) * ratio**-0.17 * length / self.diameter

    def changing(self, state, heated):
        density, viscosity, k, cp = state.liquid
        flux = self.flux * (1 - state.x + state.x * np.sqrt(density / state.vapor[0]))
        forced = (
            self.nusselt(flux * self.diameter / viscosity, cp * viscosity / k) * k / self.diameter
        )
        if heated:
            nucleate = cooper(state, 1.0)
            return lambda q: np.hypot(forced, nucleate * q**0.67)
        depth, loading = (
            1.47 * drained(state.liquid, state.vapor),
            self.g["plate_length"] / state.latent,
        )
        return lambda q: np.hypot(forced, depth / np.cbrt(4 * q * loading / viscosity))

    def ends(self, volumes):
        ports = 0.7 * self.g["passes"] * self.jet**2 / 2 * volumes
        return ports + np.array([0, self.acceleration(volumes)])

    def inside(self, re, pr):
        return (200 if self.martin else 0.1) < re < 1e4


def _attempt(rng):
    width, passes, martin = (
        log_uniform(rng, 0.07, 1.2),
        int(rng.choice([1, 1, 2, 3])),
        rng.random() < 0.3,
    )
    channels = int(log_uniform(rng, 5, 10 + 120 * width))
    given = {
        "plate_count": 2 * passes * channels + 1, "passes": passes, "plate_width": width,
        "plate_length": width * rng.uniform(1.5, 4), "plate_gap": rng.uniform(1.5e-3, 4e-3),
        "plate_thickness": rng.uniform(4e-4, 8e-4), "enlargement": rng.uniform(1.1, 1.3),
        "chevron_angle": float(rng.choice([30, 45, 50, 60, 65])),
        "port_diameter": width * rng.uniform(0.3, 0.42), "wall_conductivity": rng.uniform(14, 25),
        "hot_fouling": rng.uniform(0, 1e-4), "cold_fouling": rng.uniform(0, 1e-4),
        "nusselt": "martin" if martin else "kumar",
        "friction": "martin_friction" if martin else "kumar_friction",
    }  # fmt: skip
    streams, section = surfaces.streams(rng), channels * given["plate_gap"] * width
    flows = tuple(flow_for(rng, stream, section, 0.8) for stream in streams)
    ways = tuple(Channels(given, flow, section) for flow in flows)
    ways[0].fouling, ways[1].fouling = given["hot_fouling"], given["cold_fouling"]
    one = given["enlargement"] * width * (given["plate_length"] - given["port_diameter"])
    wall = given["plate_thickness"] / given["wall_conductivity"]
    pair = Pair(streams, flows, ways, (given["plate_count"] - 2) * one, wall, lambda *ends: 1.0)
    return surfaces.case(hs, hs.components.PlateExchanger, pair, given, "plate_length", rng)


draw = surfaces.until_drawn(_attempt)
