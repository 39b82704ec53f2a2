"""The shortest coil that extracts 90 % of the sludge's heat.

Surface immersed in the bed takes over from excess air in holding the bed's temperature. That
leaves less gas to cool, but a wetter one, which nears its dew point.
"""

from heatsheet.flowsheets import fluidized_bed_boiler

fs = fluidized_bed_boiler.build()
best = fs.optimize(
    minimize="coil.length",
    vary={
        "coil.length": ("5 m", "100 m"),
        "bed.excess_air": (0.3, 3.0),
        "immersed.conductance": ("0 W/K", "60 W/K"),
    },
    subject_to={
        "coil.extraction_efficiency": (0.9, None),
        "bed.temperature": ("800 degC", "900 degC"),
        "coil.wall_dew_point_margin": ("0.5 K", None),
        "coil.wall_boiling_margin": ("10 K", None),
    },
)
print(f"coil:                 {best.value('coil.length'):.1f} m")
print(f"excess air:           {best.value('bed.excess_air'):.0%}")
print(f"immersed conductance: {best.value('immersed.conductance'):.1f} W/K")
print(f"exhaust:              {best.value('stack.temperature', 'degC'):.0f} °C")
print("held by:", ", ".join(limit.path for limit in best.active_limits))
for warning in best.warnings:
    print("warning:", warning)
