"""The exchanger area and fan flows that make a tonne of charcoal at the least cost.

Faster cooling frees the kiln sooner, but takes steel, fans and power, and the fans' heat slows
it again. The fans are priced by Turton's correlation; every other price here is assumed.
"""

from heatsheet import flowsheets
from heatsheet.components import Costing

DAY, YEAR, KWH = 86400, 365 * 86400, 3.6e6
TONNES = 37  # 320 m³ of wood at 350 kg/m³, with a yield of 33 %
REST_OF_CYCLE = 8 * DAY  # loading, carbonising and unloading

fs = flowsheets.get("kiln-cooling").build()
fs.set({"exchanger.cells": 10})
prices = {
    "kiln.length": 6000,  # USD for each metre of kiln
    "exchanger.area": 40,  # USD for each m² of sheet-steel duct
    "gas_fan.flow_vol": "radial_fan",
    "air_fan.flow_vol": "radial_fan",
}
fs.add("costs", Costing, purchases=prices, interest=0.12, years=8, maintenance=0.05)
fs.define(
    "cost_per_tonne",
    lambda m: (
        (m["costs.annual_capital"] * (REST_OF_CYCLE + m.time) / YEAR + 0.12 * m["fan_energy"] / KWH)
        / TONNES
    ),
)

run = fs.studies["simulate"]
flows = ("1 m3/s", "5 m3/s")
best = fs.optimize(
    minimize="cost_per_tonne",
    vary={"exchanger.area": (20, 600), "gas_fan.flow_vol": flows, "air_fan.flow_vol": flows},
    simulate=run,
)
for name, result in (("As published", fs.simulate(**run)), ("Least cost", best)):
    print(
        f"{name}: {result.value('exchanger.area'):.0f} m², "
        f"{result.value('gas_fan.flow_vol', 'm3/h'):.0f} m³/h of gas, "
        f"{result.value('air_fan.flow_vol', 'm3/h'):.0f} m³/h of air, "
        f"{result.value('cooling_time', 'day'):.2f} days, {result.value('cost_per_tonne'):.2f} "
        "USD/t"
    )
print(*best.active_limits, *best.warnings, sep="\n")
