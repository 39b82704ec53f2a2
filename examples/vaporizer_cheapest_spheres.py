"""The cheapest steel balls that vaporise the ethanol with the wall below 180 °C."""

from heatsheet.flowsheets.ethanol_vaporizer import PLANT, STEEL_PRICES

fs = PLANT.build()
best = fs.optimize(
    minimize="bed.packing_cost",
    vary={"bed.particle_diameter": [diameter for diameter, _ in STEEL_PRICES]},
    subject_to={
        "bed.wall_temperature": (None, "180 degC"),
        "bed.outlet.vapor_fraction": (0.999, None),
    },
)
print(
    f"{best.value('bed.particle_diameter', 'mm'):.0f} mm balls: "
    f"{best.value('bed.particle_count'):.0f} of them for R$ {best.value('bed.packing_cost'):.0f}, "
    f"with the wall at {best.value('bed.wall_temperature', 'degC'):.0f} °C"
)
print(f"The published choice of 2 mm costs R$ {fs.solve().value('bed.packing_cost'):.0f} in steel")
