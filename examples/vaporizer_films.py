"""Reynolds numbers and film coefficients for spheres of 1 to 10 mm, beside the published ranges."""

from math import pi

from heatsheet import fluids
from heatsheet.correlations import packed_bed as bed

FLUX = 0.08225e-3 / (pi / 4 * 0.0254**2)
STATE = 323.0, 101325.0, {}
PUBLISHED = {
    "air": ("20-80", "25-75"),
    "water": ("0.5-2.5", "500-2000"),
    "ethanol": ("0.5-2.5", "200-800"),
}

for name, (published_re, published_film) in PUBLISHED.items():
    phase = fluids.get(name).liquid
    viscosity, conductivity = phase.viscosity(*STATE), phase.conductivity(*STATE)
    pr = phase.heat_capacity(*STATE) * viscosity / conductivity
    beds = {
        d: {"re": FLUX * d / viscosity, "pr": pr, "porosity": bed.benyahia_oneill(0.0254 / d)}
        for d in (mm / 1000 for mm in range(1, 11))
    }
    reynolds = [groups["re"] for groups in beds.values()]
    print(f"{name}: Re {min(reynolds):.2g}-{max(reynolds):.2g} (published {published_re})")
    print(f"  {'published':12} {published_film} W/m²/K")
    for correlation in (*bed.PARTICLE_NUSSELT, bed.beek):
        films = [correlation.of(groups) * conductivity / d for d, groups in beds.items()]
        low, high = correlation.ranges["re"]
        inside = sum((low or 0) <= re <= high for re in reynolds)
        print(
            f"  {correlation.name:12} {min(films):.0f}-{max(films):.0f}, "
            f"with Re in range for {inside} of 10 sizes"
        )
