"""Boiling and condensing on the surfaces of exchangers."""

from math import hypot, pi

import fluids
import ht
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx
from scipy.constants import Btu, foot, g, hour, pound

from heatsheet.correlations import phase_change, plate, tube


@pytest.mark.parametrize(("flow", "quality", "excess"), [(0.02, 0.05, 12), (0.3, 0.7, 2)])
def test_liu_and_wintertons_film_is_hts(flow, quality, excess):
    bore, liquid, vapor, mu, k, cp = 0.02, 567, 18.09, 156e-6, 0.086, 2300
    re, pr = 4 * flow / (pi * bore * mu), cp * mu / k
    gain = phase_change.enhancement(pr, quality, liquid / vapor)
    pool = ht.Cooper(1e6, 4e6, 44, Te=excess)
    film = hypot(
        gain * tube.dittus_boelter(re, pr) * k / bore, phase_change.suppression(re, gain) * pool
    )
    theirs = ht.Liu_Winterton(flow, quality, bore, liquid, vapor, mu, k, cp, 44, 1e6, 4e6, excess)
    assert film == approx(theirs)


def test_kerns_propanol_condenser():
    """Kern 1950, example 12.1: 60,000 lb/h on 766 tubes of 8 ft. He reads the film off a chart."""
    per_degree = Btu / hour * 1.8
    k, density, mu = 0.094 * per_degree / foot, 800, 0.62e-3
    on_one = 60_000 * pound / hour / (766 * 8 * foot)
    film = phase_change.level_bundle(4 * on_one / mu, 766) * k * (g * density**2 / mu**2) ** (1 / 3)
    assert film == approx(172 * per_degree / foot**2, rel=0.03)


@pytest.mark.parametrize("mass_flux", [15, 50])
@pytest.mark.parametrize("flux", [5e3, 15e3])
@pytest.mark.parametrize("quality", [0.2, 0.7])
def test_boiling_between_plates_is_near_amalfis(mass_flux, flux, quality):
    """R134a at 4 bar, between hard plates."""
    liquid, vapor, mu, mu_vapor, k, cp, tension, latent = (
        PropsSI(key, "P", 4e5, "Q", q, "R134a")
        for key, q in zip("DDVVLCIH", (0, 1, 0, 1, 0, 0, 0, 1), strict=True)
    )
    latent -= PropsSI("H", "P", 4e5, "Q", 0, "R134a")
    bore = 0.004
    re = mass_flux * bore / mu * phase_change.equivalent_flux(quality, liquid / vapor)
    forced = plate.kumar(re, cp * mu / k, 30) * k / bore
    theirs = ht.h_boiling_Amalfi(
        mass_flux, quality, bore, liquid, vapor, mu, mu_vapor, k, latent, tension, flux, 1, 60
    )
    assert hypot(forced, phase_change.cooper(flux, 4 / 40.6, 0.102)) == approx(theirs, rel=0.3)


@pytest.mark.parametrize("x", [0.1, 0.5, 0.9])
def test_lockhart_and_martinelli(x):
    steam = {"rhol": 887, "rhog": 5.1, "mul": 1.5e-4, "mug": 1.5e-5, "D": 0.05}
    liquid = fluids.Lockhart_Martinelli(1 - x, 1e-31, **steam)
    vapor = fluids.Lockhart_Martinelli(x, 1, **steam)
    found = phase_change.lockhart_martinelli(liquid**0.5, vapor**0.5, 20)
    assert found == approx(fluids.Lockhart_Martinelli(1, x, **steam))
