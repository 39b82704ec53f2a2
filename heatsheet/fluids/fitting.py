"""Fits the smallest `Surface` that meets a tolerance."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from heatsheet.fluids.surface import Axis, Surface


def _axis(values: Any, power: float) -> tuple[Axis, Any]:
    raised = np.log(values) if power == 0 else values ** float(power)
    gain = 2 / np.ptp(raised) if np.ptp(raised) else 0.0
    axis = Axis(power, float(gain), float(-1 - gain * raised.min()))
    return axis, axis.gain * raised + axis.offset


def fit_surface(
    x: Any,
    y: Any,
    values: Any,
    tolerance: Any,
    slopes: Any = None,
    slope_tolerance: Any = None,
    logarithmic: bool = False,
    powers: Sequence[tuple[float, float]] = ((1, 1), (0, 1), (-1, 1)),
) -> Surface:
    """Fit values, and slopes by x if given. Gives the closest fit if none meets the tolerance."""
    x, y = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    target = np.log(values) if logarithmic else np.asarray(values)
    weight = np.broadcast_to(1 / np.asarray(tolerance), x.shape)
    if slopes is not None:
        target = np.r_[target, slopes]
        weight = np.r_[weight, np.broadcast_to(1 / np.asarray(slope_tolerance), x.shape)]
    sizes = product(range(2, 14), range(1, 8) if np.ptp(y) else [1])
    best: tuple[float, Surface] | None = None
    for (across, down), (x_power, y_power) in product(sorted(sizes, key=np.prod), powers):
        (first, u), (second, v) = _axis(x, x_power), _axis(y, y_power)
        orders = list(product(range(across), range(down)))
        design = np.column_stack([u**i * v**j for i, j in orders])
        if slopes is not None:
            rates = [i * u ** max(i - 1, 0) * v**j * first.slope(x) for i, j in orders]
            design = np.vstack([design, np.column_stack(rates)])
        found = np.linalg.lstsq(design * weight[:, None], target * weight, rcond=1e-11)[0]
        worst = float(np.abs((design @ found - target) * weight).max())
        if best is None or worst < best[0]:
            best = worst, Surface(first, second, found.reshape(across, down).tolist(), logarithmic)
        if worst <= 1:
            break
    assert best is not None
    return best[1]
