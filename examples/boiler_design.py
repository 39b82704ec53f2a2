"""Size the water flow, the coil and a jacket of the sludge boiler in one solve."""

from heatsheet.flowsheets import fluidized_bed_boiler

fs = fluidized_bed_boiler.build()
fs.free("pump.flow_mass", "coil.length", "upper_sludge.length")
fs.set(
    {
        "coil.water_outlet.temperature": "130 degC",
        "stack.temperature": "60 degC",
        "upper_sludge.gearbox_temperature": "90 degC",
    }
)
result = fs.solve()
print(f"water for 130 °C:            {result.value('pump.flow_mass'):.4f} kg/s")
print(f"coil for 60 °C exhaust:      {result.value('coil.length'):.1f} m")
print(f"jacket for a 90 °C gearbox:  {result.value('upper_sludge.length', 'mm'):.0f} mm")
print(f"margin to boiling:           {result.value('coil.boiling_margin'):.1f} K")
for warning in result.warnings:
    print("warning:", warning)
