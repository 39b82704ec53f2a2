"""What each correlation is checked against. docs/units/correlations.md is written from this.

A correlation that has no entry is listed there as unchecked.
"""

from collections.abc import Callable
from itertools import product
from math import log, pi
from typing import NamedTuple

import fluids
import ht
from fluids import friction
from ht import conv_internal as internal

SAME = 1e-6
UNIT_BED = {"dp": 1, "voidage": 0.4, "rho": 1, "mu": 1}
TURBULENT = {"re": (5e3, 4e4, 2e6), "pr": (0.7, 3, 100)}
IN_A_BED = {"re": (0.5, 30, 400), "pr": (0.7, 12)}
RISING = {"ra": (1e4, 1e9, 1e12), "pr": (0.7, 5)}
BETWEEN_PLATES = {"re": (3, 60, 900, 8e3), "angle": (30, 45, 50, 60, 65)}
TALL = {"ra": (1e9, 1e11, 1e12), "pr": (0.7,)}


class Against(NamedTuple):
    """`theirs` takes the groups by name, and is compared at every combination of `at`."""

    what: str
    within: float
    theirs: Callable
    at: dict

    def points(self):
        return [dict(zip(self.at, row, strict=True)) for row in product(*self.at.values())]


class Elsewhere(NamedTuple):
    """A check that takes more than a formula, and has a test of its own."""

    what: str
    test: str


def smooth_friction(re):
    return (0.79 * log(re) - 1.64) ** -2


def gnielinski(re, pr):
    return internal.turbulent_Gnielinski(re, pr, smooth_friction(re))


def particle(re, pr, porosity=0.4):
    return ht.Nu_packed_bed_Gnielinski(**UNIT_BED, vs=re, Pr=pr)


def plate(ra, pr):
    return ht.Nu_vertical_plate_Churchill(pr, ra / pr)


def cylinder(ra, pr):
    return ht.Nu_horizontal_cylinder_Churchill_Chu(pr, ra / pr)


def bank_drop(re, across, along):
    speedup = across / (across - 1)
    return ht.dP_Zukauskas(re * speedup, 1, across, along, 1.0, rho=2.0, Vmax=speedup)


def falling(archimedes):
    return fluids.v_terminal(1.0, 1 + archimedes / 9.80665, 1.0, 1.0)


def annulus(re, core_ratio):
    """Poiseuille's velocity between the two walls, summed over the section."""
    rings = [core_ratio + (1 - core_ratio) * (k + 0.5) / 400 for k in range(400)]
    speeds = [1 - r**2 - (1 - core_ratio**2) * log(r) / log(core_ratio) for r in rings]
    mean = sum(u * r for u, r in zip(speeds, rings, strict=True)) / sum(rings)
    return re * 2 * mean / (1 - core_ratio) ** 2


def upright_film(film_re):
    """On a wall of unit height and properties, 1 K below the vapour: h goes as latent heat^¼."""
    unit = ht.Nusselt_laminar(1, 0, 0, 1, 1, 1, 1, 1)
    latent = (4 * unit / film_re) ** (4 / 3)
    return ht.Nusselt_laminar(1, 0, 0, 1, 1, 1, latent, 1) / 9.80665 ** (1 / 3)


def akers_flux(quality, density_ratio):
    """Above Re 50,000 his film goes as the equivalent flow^0.8."""
    wet, mixed = (
        ht.Akers_Deans_Crosser(1e6, 1, density_ratio, 1, 1, 1, 1, x) for x in (0, quality)
    )
    return (mixed / wet) ** 1.25


ROUGH = {"re": TURBULENT["re"], "relative_roughness": (1e-5, 1e-3)}
BED = {"porosity": (0.4,)}
COMPARED = {
    "tube.churchill": Against(
        "fluids",
        SAME,
        lambda re, relative_roughness: friction.Churchill_1977(re, relative_roughness),
        ROUGH | {"re": (5, 3e3, 2e6)},
    ),
    "tube.colebrook": Against(
        "fluids",
        1e-4,
        lambda re, relative_roughness: fluids.Colebrook(re, relative_roughness),
        ROUGH,
    ),
    "piping.muller_steinhagen_heck": Elsewhere("fluids", "test_two_phases_slip"),
    "tube.haaland": Against(
        "fluids", SAME, lambda re, relative_roughness: fluids.Haaland(re, relative_roughness), ROUGH
    ),
    "tube.blasius": Against("fluids", SAME, lambda re: fluids.Blasius(re), {"re": (5e3, 1e5)}),
    "tube.filonenko": Against(
        "Colebrook's, in fluids", 0.04, lambda re: fluids.Colebrook(re, 0), {"re": TURBULENT["re"]}
    ),
    "tube.gnielinski": Against("ht", SAME, gnielinski, TURBULENT),
    "tube.any_regime": Against("ht, in turbulent flow", SAME, gnielinski, TURBULENT),
    "tube.dittus_boelter": Against(
        "ht",
        SAME,
        lambda re, pr, heated: internal.turbulent_Dittus_Boelter(re, pr, heated),
        TURBULENT | {"heated": (0, 1)},
    ),
    "tube.prandtl": Against(
        "ht",
        SAME,
        lambda re, pr: internal.turbulent_Prandtl(re, pr, smooth_friction(re)),
        TURBULENT,
    ),
    "tube.hausen": Against(
        "ht",
        SAME,
        lambda re, pr, slenderness: ht.laminar_entry_thermal_Hausen(re, pr, slenderness, 1),
        {"re": (10, 2e3), "pr": (0.7, 500), "slenderness": (10, 1e3)},
    ),
    "tube.laminar_annulus": Against(
        "Incropera's table 8.2, in developed flow",
        0.04,
        lambda core_ratio, **_: {0.05: 17.46, 0.25: 7.37, 0.5: 5.74, 1: 4.86}[core_ratio],
        {"re": (1,), "pr": (1,), "slenderness": (1e6,), "core_ratio": (0.05, 0.25, 0.5, 1)},
    ),
    "tube.stirred_by_buoyancy": Against(
        "A textbook's worked example of the same formula",
        5e-3,
        lambda **_: 19.9 / 1.77**0.14,
        {"forced": (1.24 * (6714 * 29.2 / 90) ** (1 / 3),), "ra": (51_770 * 29.2,)},
    ),
    "tube.wall_friction": Against(
        "ht",
        SAME,
        lambda re, viscosity_ratio: ht.wall_factor_fd(viscosity_ratio, 1, re > 3e3, liquid=True),
        {"re": (100, 1e4), "viscosity_ratio": (0.3, 3)},
    ),
    "tube.annulus_reynolds": Against(
        "Poiseuille's flow, summed", 1e-4, annulus, {"re": (100,), "core_ratio": (0.1, 0.5, 0.9)}
    ),
    "free_convection.vertical_plate": Against("ht", SAME, plate, RISING),
    "free_convection.horizontal_cylinder": Against("ht", SAME, cylinder, RISING),
    "free_convection.turbulent_wall": Against("Churchill and Chu's, in ht", 0.16, plate, TALL),
    "free_convection.turbulent_cylinder": Against(
        "Churchill and Chu's, in ht", 0.14, cylinder, TALL
    ),
    "free_convection.vault": Against(
        "Churchill and Chu's, in ht", 0.09, cylinder, TALL | {"ra": (1e4, 1e9, 5e10, 1e12)}
    ),
    "coil_shell.cross_flow": Against(
        "ht", SAME, lambda re, pr: ht.Nu_cylinder_Churchill_Bernstein(re, pr), TURBULENT
    ),
    "coil_shell.immersed_tube": Against(
        "ht, in free convection",
        1e-4,
        lambda re, **at: cylinder(**at),
        TALL | {"re": (1,)},
    ),
    "helical.schmidt": Elsewhere(
        "ht in turbulent flow; in a laminar gas, Manlapaz and Churchill's within 20 %. "
        "At Pr 150 its laminar film is two to three times theirs",
        "test_helical_correlations",
    ),
    "helical.mishra_gupta": Elsewhere(
        "White's and Schmidt's, in fluids, within 6 %", "test_helical_correlations"
    ),
    "condensation.boyko_kruzhilin": Elsewhere("ht", "test_condensing_films"),
    "condensation.stratified": Elsewhere(
        "Nusselt's tube; Kern's factor of 0.8 is unchecked", "test_condensing_films"
    ),
    "flow_boiling.critical_flux": Against(
        "ht",
        SAME,
        lambda pressure, critical_pressure: ht.HEDH_Montinsky(pressure, critical_pressure),
        {"pressure": (1e5, 3e6), "critical_pressure": (4e6, 22e6)},
    ),
    "packed_bed.benyahia_oneill": Against(
        "fluids",
        SAME,
        lambda diameter_ratio: fluids.voidage_Benyahia_Oneil_spherical(1, diameter_ratio),
        {"diameter_ratio": (2, 30)},
    ),
    "packed_bed.ergun": Against(
        "fluids",
        SAME,
        lambda re, porosity: fluids.Ergun(**UNIT_BED, vs=re) / re**2,
        BED | {"re": IN_A_BED["re"]},
    ),
    "packed_bed.wakao_kagei": Against(
        "ht", SAME, lambda re, pr: ht.Nu_Wakao_Kagei(re, pr), IN_A_BED
    ),
    "packed_bed.gnielinski": Against("ht", SAME, particle, IN_A_BED | BED),
    "packed_bed.whitaker": Against(
        "Gnielinski's, in ht", 0.55, particle, BED | {"re": (12, 100, 400), "pr": (0.7,)}
    ),
    "packed_bed.colburn": Against(
        "Gnielinski's, in ht", 0.45, particle, BED | {"re": (90, 400, 4e3), "pr": (0.7,)}
    ),
    "packed_bed.upadhyay": Against(
        "Gnielinski's, in ht", 0.65, particle, BED | {"re": (0.1, 1, 10), "pr": (0.7, 7)}
    ),
    "packed_bed.beek": Elsewhere(
        "Li and Finlayson's, within 25 % at Re 1,000", "test_wall_correlations_agree_in_fast_flow"
    ),
    "packed_bed.zehner_schlunder": Elsewhere(
        "The integral over its unit cell",
        "test_bed_conductivity_is_the_integral_over_zehners_unit_cell",
    ),
    "packed_bed.lumped_wall": Elsewhere(
        "The first Bessel root, within 4 %", "test_the_lumped_wall_follows_the_first_bessel_root"
    ),
    "tube_bank.gnielinski_bank": Against(
        "ht",
        2e-3,
        lambda re, pr, across, along: (
            ht.Nu_HEDH_tube_bank(re * pi / 2, pr, 1.0, 20, along, across) * 2 / pi
        ),
        {"re": (100, 3e3, 5e4), "pr": (0.7, 5), "across": (2.0,), "along": (1.95,)},
    ),
    "tube_bank.gaddis_gnielinski": Against(
        "Zukauskas's charts, in ht",
        0.45,
        bank_drop,
        {"re": (10, 300, 5e3, 5e4), "across": (1.5,), "along": (1.5,)},
    ),
    "tube_bank.buried_tube": Elsewhere(
        "The boundary layer of potential flow",
        "test_a_buried_tube_has_the_boundary_layer_of_potential_flow",
    ),
    "stirred.plain_jacket": Elsewhere("ht", "test_the_films_of_a_jacket_are_those_of_ht"),
    "bell_delaware.window_factor": Against(
        "ht",
        SAME,
        lambda crossflow_share: ht.baffle_correction_Bell(crossflow_share, "HEDH"),
        {"crossflow_share": (0.3, 0.9)},
    ),
    "bell_delaware.leakage_factor": Against(
        "ht",
        SAME,
        lambda leak_ratio, shell_share: ht.baffle_leakage_Bell(
            shell_share, 1 - shell_share, 1 / leak_ratio, "HEDH"
        ),
        {"leak_ratio": (0.1, 0.6), "shell_share": (0.2, 0.7)},
    ),
    "bell_delaware.bypass_factor": Against(
        "ht",
        1e-5,
        lambda re, bypass_ratio, strips: ht.bundle_bypassing_Bell(
            bypass_ratio, strips, 1, re < 100, "HEDH"
        ),
        {"re": (20, 1e4), "bypass_ratio": (0.1, 0.5), "strips": (0, 0.2)},
    ),
    "bell_delaware.end_factor": Against(
        "ht",
        SAME,
        lambda re, baffles, end_ratio: ht.unequal_baffle_spacing_Bell(
            baffles, 1, end_ratio, end_ratio, re < 100
        ),
        {"re": (20, 1e4), "baffles": (3, 30), "end_ratio": (1, 2)},
    ),
    "bell_delaware.laminar_factor": Against(
        "ht",
        SAME,
        lambda re, rows: ht.laminar_correction_Bell(re, rows),
        {"re": (5, 50, 500), "rows": (40, 4000)},
    ),
    "plate.kumar": Against(
        "ht",
        0.04,
        lambda re, pr, angle: ht.Nu_plate_Kumar(re, pr, angle),
        BETWEEN_PLATES | {"pr": (0.7, 7)},
    ),
    "plate.kumar_friction": Against(
        "fluids", 0.01, lambda re, angle: fluids.friction_plate_Kumar(re, angle), BETWEEN_PLATES
    ),
    "plate.martin": Against(
        "ht",
        SAME,
        lambda re, pr, angle: ht.Nu_plate_Martin(re, pr, 90 - angle, "VDI"),
        BETWEEN_PLATES | {"pr": (0.7, 7)},
    ),
    "plate.martin_friction": Against(
        "fluids",
        SAME,
        lambda re, angle: fluids.friction_plate_Martin_VDI(re, 90 - angle),
        BETWEEN_PLATES,
    ),
    "finned_bank.ganguli": Against(
        "ht",
        SAME,
        lambda re, pr, area_ratio, rows: (
            ht.h_Ganguli_VDI(re, 1, 1, area_ratio, 0, 1, 1, 2, 0.1, 1, 2, 3, rows, 1, pr, 1, 1, 1e9)
            / area_ratio
        ),
        {"re": (2e3, 3e4), "pr": (0.7,), "area_ratio": (8, 22), "rows": (1, 2, 3, 6)},
    ),
    "finned_bank.esdu_high_fin": Against(
        "ht",
        SAME,
        lambda re, area_ratio, across, along: (
            2 * ht.dP_ESDU_high_fin(1, 1, area_ratio, 0, 1, along, across, 1, 1, 1 / re) - 1
        ),
        {"re": (6e3, 3e4), "area_ratio": (8, 22), "across": (2.5,), "along": (2, 3)},
    ),
    "finned_bank.fin_efficiency": Against(
        "Bessel's functions, in ht",
        0.015,
        lambda reach, fin_ratio: ht.fin_efficiency_Kern_Kraus(
            2, 2 * fin_ratio, 2, 1, (reach / (fin_ratio - 1)) ** 2
        ),
        {"reach": (0.05, 0.7, 2.5), "fin_ratio": (1.2, 2.4)},
    ),
    "phase_change.cooper": Against(
        "ht",
        SAME,
        lambda flux, reduced_pressure, molar_mass: ht.Cooper(
            reduced_pressure, 1, 1e3 * molar_mass, q=flux
        ),
        {"flux": (1e3, 1e5), "reduced_pressure": (0.005, 0.5), "molar_mass": (0.018, 0.1)},
    ),
    "phase_change.enhancement": Elsewhere("ht", "test_liu_and_wintertons_film_is_hts"),
    "phase_change.suppression": Elsewhere("ht", "test_liu_and_wintertons_film_is_hts"),
    "phase_change.level_bundle": Elsewhere(
        "Kern's example 12.1, within 3 %", "test_kerns_propanol_condenser"
    ),
    "phase_change.upright_wall": Against("ht", 3e-3, upright_film, {"film_re": (5, 1500)}),
    "phase_change.equivalent_flux": Against(
        "ht", SAME, akers_flux, {"quality": (0.1, 0.9), "density_ratio": (8, 1600)}
    ),
    "phase_change.lockhart_martinelli": Elsewhere("fluids", "test_lockhart_and_martinelli"),
    "fluidization.terminal_reynolds": Against(
        "The drag curve in fluids", 0.03, falling, {"archimedes": (1, 3e3, 3e6)}
    ),
}

# The coefficients, but not the ranges, were read against an unrelated public implementation.
READ = {
    "bell_delaware.ideal_colburn",
    "bell_delaware.ideal_friction",
    "bell_delaware.leakage_drop_factor",
    "bell_delaware.bypass_drop_factor",
    "tube.laminar_annulus",
    "helical.schmidt",
    "flow_boiling.kandlikar",
    "flow_boiling.stratification",
    "packed_bed.axial_conductivity",
    "packed_bed.radial_conductivity",
    "packed_bed.zehner_schlunder",
    "packed_bed.colburn",
    "packed_bed.li_finlayson",
    "packed_bed.martin_nilles",
    "tube_bank.gaddis_gnielinski",
    *(f"stirred.{name}" for name in ("disc_turbine", "pitched_blades", "propeller", "paddle")),
    *(f"stirred.{name}" for name in ("anchor", "turbine_coil", "propeller_coil", "paddle_coil")),
    "fluidization.grace",
    "fluidization.wen_yu",
}
