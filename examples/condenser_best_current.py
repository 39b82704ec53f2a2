"""The current at which the Peltier unit holds its water coldest."""

from heatsheet.flowsheets.torrefaction_condenser import PLANT

fs = PLANT.build("chiller")
best = fs.optimize(minimize="reservoir.temperature", vary={"chiller.current": ("1 A", "6 A")})
print(
    f"{best.value('chiller.current'):.2f} A holds the water at "
    f"{best.value('reservoir.temperature', 'degC'):.1f} °C, "
    f"with a COP of {best.value('chiller.cop'):.2f}. Portuguez (2023) found 3 A by trial."
)
