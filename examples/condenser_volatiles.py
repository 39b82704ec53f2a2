"""How much of each volatile the loop recovers, as more nitrogen sweeps the reactor."""

import pandas as pd

from heatsheet.flowsheets.torrefaction_condenser import PLANT

fs, columns = PLANT.build(), {}
for sweep in ("0 g/h", "30 g/h", "60 g/h", "120 g/h"):
    fs.set({"nitrogen.flow_mass": sweep})
    result = fs.solve()
    columns[sweep] = {
        **(100 * result.value("condenser.species_recovery").dropna()).add_suffix(", %"),
        "all condensables, %": 100 * result.value("condenser.recovery"),
        "u, W/m²/K": result.value("condenser.u"),
        "loop, °C": result.value("reservoir.temperature", "degC"),
    }
print(pd.DataFrame(columns).rename_axis(columns="nitrogen").round(1))
