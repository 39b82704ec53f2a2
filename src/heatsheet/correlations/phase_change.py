"""Boiling and condensing on the surfaces of exchangers. Properties are the liquid's."""

from pyomo.core.expr import log10

from heatsheet.correlations.base import correlation
from heatsheet.symbolic import Value


@correlation("Cooper 1984", reduced_pressure=(1e-3, 0.9))
def cooper(flux: Value, reduced_pressure: Value, molar_mass: Value) -> Value:
    """The film of nucleate boiling on a roughness of 1 µm, in W/m²/K, from W/m² and kg/mol."""
    pressure = reduced_pressure**0.12 * (-log10(reduced_pressure)) ** -0.55
    return 55 * flux**0.67 * pressure * (1e3 * molar_mass) ** -0.5


@correlation("Liu and Winterton 1991")
def enhancement(pr: Value, quality: Value, density_ratio: Value) -> Value:
    """What multiplies the film of the whole flow as liquid, as it boils in a tube."""
    return (1 + quality * pr * (density_ratio - 1)) ** 0.35


@correlation("Liu and Winterton 1991")
def suppression(re: Value, enhanced: Value) -> Value:
    """What is left there of nucleate boiling. The two films add as squares."""
    return 1 / (1 + 0.055 * enhanced**0.1 * re**0.16)


@correlation("Nusselt 1916, with Kern's 1950 loading of a bundle")
def level_bundle(film_re: Value, tubes: Value) -> Value:
    """h × (ν²/g)^⅓ / k outside level tubes. `film_re` is 4Γ/μ of what condenses on one."""
    return 1.51 * (film_re * tubes ** (1 / 3)) ** (-1 / 3)


@correlation("Nusselt 1916", film_re=(None, 1800))
def upright_wall(film_re: Value) -> Value:
    """h × (ν²/g)^⅓ / k of a smooth film. `film_re` is 4Γ/μ at the foot of the wall."""
    return 1.47 * film_re ** (-1 / 3)


@correlation("Akers, Deans and Crosser 1959")
def equivalent_flux(quality: Value, density_ratio: Value) -> Value:
    """The flow of liquid alone that shears a wall as two phases do, over their own."""
    return 1 - quality + quality * density_ratio**0.5


@correlation("Lockhart and Martinelli 1949, in Chisholm's form of 1967")
def lockhart_martinelli(liquid: Value, vapor: Value, c: Value) -> Value:
    """The friction of two phases, from the square root of that of each as it flows alone.

    `c` is 20 in a tube where both are turbulent, 8 across a bundle (Ishihara, Palen and Taborek
    1980), and 4.67 between chevron plates (Claesson 2004).
    """
    return liquid**2 + c * liquid * vapor + vapor**2
