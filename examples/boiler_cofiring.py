"""How much biomethane keeps the bed at 850 °C as the sludge gets wetter?"""

from heatsheet import fuels
from heatsheet.components import FluidizedBed, Sink, Source
from heatsheet.flowsheet import Flowsheet

fs = Flowsheet()
fs.add("air", Source, fluid="air", temperature="25 degC")
fs.add("bed", FluidizedBed, support_fuel="biomethane", diameter="400 mm", height="1.7 m")
fs.add("stack", Sink, pressure="1 atm")
fs.connect("air", "bed", "stack")
fs.set({"bed.sand_mass": "100 kg", "bed.particle_diameter": "327 um"})
fs.set({"bed.wall_thickness": ["135 mm", "51 mm"], "bed.wall_conductivity": [0.47, 0.05]})
fs.set({"bed.fuel_flow": "30 kg/h", "bed.excess_air": "40 %", "bed.temperature": "850 degC"})
fs.free("bed.support_fuel_flow")

print("moisture  heating value  flame alone  biomethane")
for moisture in (0.65, 0.7, 0.75):
    analysis = {"C": 0.345, "H": 0.049, "O": 0.203, "N": 0.048, "S": 0.01}
    sludge = fuels.solid(analysis, moisture, ash=0.345)
    fs.set({"bed.fuel": sludge})
    gas = fs.solve().value("bed.support_fuel_flow", "kg/h")
    heat, flame = sludge.lower_heating_value / 1e6, sludge.flame_temperature(0.4) - 273.15
    print(f"{moisture:8.0%}  {heat:7.2f} MJ/kg  {flame:8.0f} °C  {gas:5.2f} kg/h")
