"""The three measured heat-ups of the reactor against the model, which is calibrated on one."""

import numpy as np

from heatsheet.flowsheets.hydrolysis_reactor import heat_up_errors, still_rig

fs = still_rig()
for curve, basis in ((260, "calibrated"), (220, "predicted"), (180, "predicted")):
    errors = heat_up_errors(fs, curve)
    print(
        f"To {curve} °C, {basis}: {np.sqrt(np.mean(errors**2)):.1f} K RMS, "
        f"{np.abs(errors).max():.0f} K at worst"
    )
