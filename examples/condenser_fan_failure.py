"""The Peltier unit's fan stops after a minute. How long does the module last?"""

import heatsheet as hs
from heatsheet.flowsheets.torrefaction_condenser import PLANT

fs = PLANT.build("chiller")
failure = {"chiller.fan_speed": hs.step("1 min", 1, 0)}

limit = fs.solve().value("chiller.max_temperature")
until_hot = fs.simulate("30 min", "steady", failure, until={"chiller.hot_temperature": limit})
print(f"The hot side reaches its limit {until_hot.stop_time - 60:.0f} s after the fan stops.")
print("After half an hour:", *fs.simulate("30 min", "steady", failure).warnings, sep="\n  ")
