"""Quantities and options that tubes, coils and beds declare alike."""

from functools import partial

from heatsheet.correlations import tube
from heatsheet.unit import Option, Quantity

Size = partial(Quantity, "m", positive=True)
Conductivity = partial(Quantity, "W/m/K", positive=True)
Fouling = partial(Quantity, "m^2*K/W", default=0.0, typical=1e-4, low=0)
Films = partial(Quantity, "W/m^2/K", positive=True, over="cells")

ARRANGEMENT = Option("counterflow", "Directions of flow", choices=("counterflow", "parallel"))
FRICTION = Option("churchill", "Darcy friction factor", choices=tube.FRICTION)
TwoPhase = partial(Option, description="Friction of two phases", choices=("slip", "homogeneous"))
