"""FinnedTubeBank against a march, with the geometry of fluids and the air coolers of ht."""

from math import log, pi

import fluids
import ht
import numpy as np
import surfaces
from compare import log_uniform, near, of_span
from scipy.optimize import brentq
from surfaces import Pair, Tubes, Way, flow_for

import heatsheet as hs

UNIT = "FinnedTubeBank"
PASSES = (1, 1), (2, 1), (3, 1), (4, 1), (6, 1), (2, 2), (3, 3), (4, 2), (4, 4)  # with rows


class Fins(Way):
    def __init__(self, bank, conductivity, flow):
        self.bank, self.conductivity = bank, conductivity
        self.diameter, self.flux = bank.tube_diameter, flow / bank.A_min

    def nusselt(self, re, pr):
        """ht gives the film on the bare tube, so it is asked with perfect fins."""
        b = self.bank
        names = "A A_min A_increase A_fin A_tube_showing tube_diameter fin_diameter fin_thickness "
        names += "bare_length pitch_parallel pitch_normal tube_rows"
        shape = {name: getattr(b, name) for name in names.split()}
        unit = ht.h_Ganguli_VDI(
            b.A_min / self.diameter, **shape, rho=1, Cp=1, mu=1, k=1, k_fin=1e12
        )
        return unit / b.A_increase * self.diameter * re**0.6 * np.cbrt(pr)

    def behind(self, film):
        b = self.bank
        shape = b.tube_diameter, b.fin_diameter, b.fin_thickness, self.conductivity
        fin = np.vectorize(ht.fin_efficiency_Kern_Kraus)(*shape, film)
        return (b.A / (b.A_tube_showing + fin * b.A_fin) - 1) / film

    def heads(self, re, ratio):
        b = self.bank
        face = b.tube_length * b.tubes_per_row * b.pitch_normal
        shape = b.A_increase, b.A_min / face, b.tube_diameter, b.pitch_parallel, b.pitch_normal
        return 2 * ht.dP_ESDU_high_fin(b.A_min, b.A_min, *shape, b.tube_rows, 1, self.diameter / re)

    def ends(self, volumes):
        return np.zeros(2)

    def inside(self, re, pr):
        return 5e3 < re < 5e4


def factor(rows, passes):
    def of(air_in, air_out, tube_in, tube_out):
        own, theirs = (
            (tube_out - tube_in) / (air_in - tube_in),
            (air_in - air_out) / (air_in - tube_in),
        )
        if min(own, theirs) < 1e-6:
            return 1.0
        ratio = theirs / own

        def short(ntu):
            # ht's formula for four passes falls below its own for three, so it is passed over.
            sizes = [(3, 3), (5, 5)] if passes == 4 else [(rows, passes)]
            found = [ht.temperature_effectiveness_air_cooler(ratio, ntu, *size) for size in sizes]
            return np.mean(found) - own

        least = ht.NTU_from_P_basic(own, ratio, "counterflow")
        return least / brentq(short, least / 2, 4 * least) if short(4 * least) > 0 else 0.0

    return of


def geometry(rng):
    """The settings, the same bank in fluids, the bore and the wall's resistance."""
    (rows, passes), tube = (
        PASSES[rng.integers(len(PASSES))],
        float(rng.choice([0.0127, 0.019, 0.0254])),
    )
    height, bore = tube * rng.uniform(0.3, 0.68), tube * rng.uniform(0.8, 0.9)
    across, pitch = int(log_uniform(rng, 4, 100)), (tube + 2 * height) * rng.uniform(1.03, 1.25)
    given = {
        "rows": rows, "tube_passes": passes, "tubes_per_row": across, "tube_pitch": pitch,
        "tube_length": across * pitch * rng.uniform(1, 3), "tube_outer_diameter": tube,
        "tube_thickness": (tube - bore) / 2, "fin_height": height,
        "fin_pitch": rng.uniform(2.3e-3, 5e-3), "fin_thickness": rng.uniform(2.5e-4, 6e-4),
        "fin_conductivity": log_uniform(rng, 45, 390), "tube_fouling": rng.uniform(0, 3e-4),
        "tube_nozzle_diameter": bore * (rows * across / passes) ** 0.5 * rng.uniform(0.7, 1.2),
    }  # fmt: skip
    bank = fluids.AirCooledExchanger(
        rows, passes, across, given["tube_length"], tube, given["fin_thickness"],
        pitch_normal=pitch, pitch_parallel=pitch * 0.75**0.5, fin_height=height,
        fin_interval=given["fin_pitch"],
    )  # fmt: skip
    return given, bank, bore, bank.A_increase * tube * log(tube / bore) / (2 * 50)


def tubes(given, bank, bore, flow):
    size = bore, bank.tube_length, bank.tube_rows * bank.tubes_per_row, bank.tube_passes
    inside = Tubes(*size, flow, given["tube_nozzle_diameter"])
    inside.spread = bore / bank.tube_diameter / bank.A_increase
    inside.fouling = given["tube_fouling"]
    return inside


def _attempt(rng):
    given, bank, bore, wall = geometry(rng)
    rows, passes, across = bank.tube_rows, bank.tube_passes, bank.tubes_per_row
    streams = surfaces.streams(rng, gas_first=True)
    _, cp, density, *_ = streams[0].fluid(streams[0].t)
    air = rng.uniform(1.5, 4) * density * bank.tube_length * across * bank.pitch_normal
    flows = air, flow_for(rng, streams[1], rows * across / passes * pi / 4 * bore**2)
    ways = Fins(bank, given["fin_conductivity"], air), tubes(given, bank, bore, flows[1])
    pair = Pair(streams, flows, ways, bank.A, wall, factor(rows, passes), fans=(0,))

    def fan(duty, found):
        power = air / density * found.drops[0] / 0.65
        leaving = of_span(found.outlets[0][0] + power / (air * cp), streams[0].t - streams[1].t)
        return {"x.fan_power": near(power), "air_end.temperature": leaving}

    return surfaces.case(hs, hs.components.FinnedTubeBank, pair, given, "tube_length", rng, fan)


draw = surfaces.until_drawn(_attempt)
