"""The cheapest loop that recovers 95 % of the swept volatiles, with each kind of chiller."""

from heatsheet.flowsheets.torrefaction_condenser import PLANT

# The chillers' prices are published. These are assumed.
TURN_PRICE = 5.0  # R$
WATT_PRICE = 0.80  # R$, for 1,000 hours at R$ 0.80 a kWh


def cost(m):
    power = m["chiller.power"] + m["pump.power"]
    return m["chiller.price"] + TURN_PRICE * m["condenser.turns"] + WATT_PRICE * power


def cheapest(name, case, vary):
    fs = PLANT.build(case)
    fs.set({"nitrogen.flow_mass": "60 g/h", "condenser.cells": 8, "condenser.turns": 5})
    fs.define("cost", cost)
    best = fs.optimize(
        minimize="cost",
        vary={"pump.flow_vol": ("0.2 L/min", "5 L/min"), "condenser.turns": (1, 30), **vary},
        subject_to={"condenser.recovery": (0.95, None)},
    )
    print(
        f"{name}: R$ {best.value('cost'):.0f} for {best.value('condenser.recovery'):.1%}, with "
        f"{best.value('condenser.turns'):.1f} turns, {best.value('pump.flow_vol', 'L/min'):.1f} "
        f"L/min of water at {best.value('reservoir.temperature', 'degC'):.1f} °C, and "
        f"{best.value('chiller.power'):.0f} W",
        *best.warnings,
        sep="\n  ",
    )
    return best


peltier = cheapest(
    "Peltier", "default", {"chiller.modules": range(1, 7), "chiller.current": ("0.5 A", "6 A")}
)
modules, current = peltier.value("chiller.modules"), peltier.value("chiller.current")
print(f"  {modules:.0f} modules at {current:.2f} A")
compressor = cheapest("Compressor", "compressor", {"chiller.set_point": ("5 degC", "24 degC")})
print(f"Peltier modules save R$ {compressor.value('cost') - peltier.value('cost'):.0f}.")
