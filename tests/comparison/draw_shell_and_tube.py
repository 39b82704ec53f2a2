"""ShellAndTube against a march, with the corrections, tube counts and F of ht."""

from math import acos, log, pi, sin

import ht
import numpy as np
import surfaces
from compare import log_uniform
from surfaces import Pair, Tubes, Way, cooper, drained, flow_for, nozzles

import heatsheet as hs

UNIT = "ShellAndTube"
LAYOUTS = {"triangular": 30, "rotated_square": 45, "square": 90}
# Serth's table 6.1: a1, a2, b1 and b2 in five bands of Re, and then a3, a4, b3 and b4.
BANK = {
    30: """1.4 -.667 48 -1  1.36 -.657 45.1 -.973  .593 -.477 4.57 -.476
           .321 -.388 .486 -.152  .321 -.388 .372 -.123  1.45 .519 7 .5""",
    45: """1.55 -.667 32 -1  1.498 -.656 26.2 -.913  .73 -.5 3.5 -.476
           .37 -.396 .333 -.136  .37 -.396 .303 -.126  1.93 .5 6.59 .52""",
    90: """.97 -.667 35 -1  .9 -.631 32.1 -.963  .408 -.46 6.09 -.602
           .107 -.266 .0815 .022  .37 -.395 .391 -.148  1.187 .37 6.3 .378""",
}


def ideal_bank(re, pitch_ratio, layout):
    """j and f. The table's steps are bridged by a straight line, 10 % to either side."""
    table = np.array(BANK[layout].split(), float).reshape(6, 4)
    edges = np.outer([10, 100, 1e3, 1e4], [0.9, 1.1]).ravel()
    place = np.interp(re, edges, [0, 1, 1, 2, 2, 3, 3, 4])
    found = []
    for k in (0, 2):
        bands = [np.log(a) + b * np.log(re) for a, b in table[:5, k : k + 2]]
        value = sum(np.maximum(1 - abs(place - j), 0) * band for j, band in enumerate(bands))
        power = table[5, k] / (1 + 0.14 * re ** table[5, k + 1])
        found.append(np.exp(value) * (1.33 / pitch_ratio) ** power)
    return found


class Shell(Way):
    dries, chisholm, slowest = False, 8, 42

    def __init__(self, g):
        self.g, self.angle = g, LAYOUTS[g["layout"]]
        shell, tube, pitch = g["shell_diameter"], g["tube_outer_diameter"], g["tube_pitch"]
        self.diameter, cut, spacing, count = (
            tube,
            g["baffle_cut"],
            g["baffle_spacing"],
            g["tube_count"],
        )
        centres = shell - g["bundle_clearance"] - tube
        along = pitch * {30: 0.866, 45: 0.7071, 90: 1}[self.angle]
        slots = centres * (pitch - tube) / (along if self.angle == 45 else pitch)
        self.section = spacing * (g["bundle_clearance"] + slots)
        self.rows, self.turned = shell * (1 - 2 * cut) / along, 0.8 * cut * shell / along
        opening, tubed = 2 * acos(1 - 2 * cut), 2 * acos(min(shell * (1 - 2 * cut) / centres, 1))
        outer = (tubed - sin(tubed)) / (2 * pi)
        self.window = shell**2 / 8 * (opening - sin(opening)) - count * outer * pi / 4 * tube**2
        self.window_bore = 4 * self.window / (pi * tube * count * outer + shell * opening)
        at_shell = shell * g["baffle_clearance"] * (2 * pi - opening) / 4
        at_tubes = pi / 4 * ((tube + g["hole_clearance"]) ** 2 - tube**2) * count * (1 - outer)
        self.leak, self.share = (
            (at_shell + at_tubes) / self.section,
            at_shell / (at_shell + at_tubes),
        )
        self.steady = ht.baffle_correction_Bell(1 - 2 * outer, "HEDH")
        self.steady *= ht.baffle_leakage_Bell(at_shell, at_tubes, self.section, "HEDH")
        self.bypass = spacing * g["bundle_clearance"] / self.section
        self.baffles = g["tube_length"] / spacing - 1
        self.crowding = min(3.1 * (centres + tube) / (count * tube), 1)

    def by_regime(self, re, laminar, turbulent):
        return laminar + surfaces.passage(re, 90, 110) * (turbulent - laminar)

    def nusselt(self, re, pr):
        strips = self.bypass, self.g["sealing_strips"], 1
        bypass = self.by_regime(
            re, *(ht.bundle_bypassing_Bell(*strips, slow, "HEDH") for slow in (True, False))
        )
        deep = np.vectorize(ht.laminar_correction_Bell)(
            re, (self.rows + self.turned) * (self.baffles + 1)
        )
        j, _ = ideal_bank(re, self.g["tube_pitch"] / self.diameter, self.angle)
        return j * re * np.cbrt(pr) * self.steady * bypass * deep

    def heads(self, re, ratio):
        g, gap = self.g, self.g["tube_pitch"] - self.diameter
        f = ideal_bank(re, g["tube_pitch"] / self.diameter, self.angle)[1] * ratio**-0.14
        unsealed = self.bypass * (1 - np.cbrt(2 * g["sealing_strips"]))
        crossing = 4 * f * self.rows * np.exp(-self.by_regime(re, 4.5, 3.7) * unsealed)
        speedup, slots = (
            self.section / self.window,
            self.turned / gap + g["baffle_spacing"] / self.window_bore**2,
        )
        slow = 52 * self.diameter / re * speedup**0.5 * slots + 2 * speedup
        window = self.by_regime(re, slow, (2 + 0.6 * self.turned) * speedup)
        leaked = np.exp(-1.33 * (1 + self.share) * self.leak ** (0.8 - 0.15 * (1 + self.share)))
        middle = ((self.baffles - 1) * crossing + self.baffles * window) * leaked
        return g["shells"] * (middle + 2 * crossing * (1 + self.turned / self.rows))

    def changing(self, state, heated):
        if heated:
            nucleate = cooper(state, 1.0)
            return lambda q: np.hypot(state.alone, nucleate * q**0.67)
        count, depth = self.g["tube_count"], 1.51 * drained(state.liquid, state.vapor)
        loading = pi * self.diameter * count / state.latent / count ** (2 / 3)
        return lambda q: depth / np.cbrt(4 * q * loading / state.liquid[1])

    def ends(self, volumes):
        return nozzles(self.jet, volumes, self.g["shells"])

    def inside(self, re, pr):
        return 1 < re < 1e5 and self.leak < 0.8


def factor(passes, shells):
    def of(first_in, first_out, second_in, second_out):
        gap = first_in - second_in
        changes = (first_in - first_out) / gap, (second_out - second_in) / gap
        if passes == 1 or min(changes) < 1e-6:
            return 1.0
        try:
            return ht.F_LMTD_Fakheri(first_in, first_out, second_in, second_out, shells)
        except ValueError:
            return 0.0

    return of


def _attempt(rng):
    shell = log_uniform(rng, 0.08, 2.0)
    tube = min(float(rng.choice([0.0095, 0.0159, 0.019, 0.0254])), shell / 10)
    passes = int(rng.choice([1, 2, 4, 6] if shell > 0.25 else [1, 2]))
    layout, pitch, clearance = (
        str(rng.choice(list(LAYOUTS))),
        tube * rng.uniform(1.25, 1.5),
        shell * rng.uniform(0.02, 0.08),
    )
    count = ht.Ntubes_Phadkeb(shell - clearance, tube, pitch, passes, LAYOUTS[layout])
    bore, spacing = tube * rng.uniform(0.75, 0.9), shell * rng.uniform(0.25, 1)
    given = {
        "shell_diameter": shell, "tube_outer_diameter": tube, "tube_thickness": (tube - bore) / 2,
        "tube_pitch": pitch, "layout": layout, "tube_count": count, "tube_passes": passes,
        "tube_length": spacing * log_uniform(rng, 4, 40), "baffle_spacing": spacing,
        "baffle_cut": rng.uniform(0.18, 0.4), "shells": int(rng.choice([1, 1, 2, 3])),
        "bundle_clearance": clearance, "baffle_clearance": min(0.004, 0.015 * shell),
        "hole_clearance": 0.025 * tube, "sealing_strips": rng.uniform(0, 0.3),
        "wall_conductivity": log_uniform(rng, 15, 200), "shell_fouling": rng.uniform(0, 4e-4),
        "tube_fouling": rng.uniform(0, 4e-4),
        "shell_nozzle_diameter": shell * rng.uniform(0.3, 0.5),
        "tube_nozzle_diameter": shell * rng.uniform(0.3, 0.5),
    }  # fmt: skip
    streams, outside = surfaces.streams(rng), Shell(given)
    section = count / passes * pi / 4 * bore**2
    flows = flow_for(rng, streams[0], outside.section, 1.2), flow_for(rng, streams[1], section)
    outside.flux = flows[0] / outside.section
    outside.jet = flows[0] / (pi / 4 * given["shell_nozzle_diameter"] ** 2)
    length, shells = given["tube_length"], given["shells"]
    inside = Tubes(bore, length, count, passes, flows[1], given["tube_nozzle_diameter"], shells)
    inside.spread, inside.fouling, outside.fouling = (
        bore / tube,
        given["tube_fouling"],
        given["shell_fouling"],
    )
    wall = tube * log(tube / bore) / (2 * given["wall_conductivity"])
    area = pi * tube * length * count * shells
    pair = Pair(streams, flows, (outside, inside), area, wall, factor(passes, shells))
    return surfaces.case(hs, hs.components.ShellAndTube, pair, given, "tube_length", rng)


draw = surfaces.until_drawn(_attempt)
