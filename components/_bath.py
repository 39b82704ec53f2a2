"""The preheating bath of the hydrolysis rig."""

from pyomo.environ import units

from heatsheet.components.heater import HeaterData
from heatsheet.correlations.smooth import clip
from heatsheet.unit import Instant, Quantity, declare_process_block_class

_LOW_FLOW = 15e-6 / 60 * units.m**3 / units.s


@declare_process_block_class("PreheatingBath")
class PreheatingBathData(HeaterData):
    """A heater that delivers 56 °C up to 15 mL/min and 66 °C from 30 (Silveira 2019, table 5).

    It interpolates between them, unless you set `temperature`.
    """

    temperature = Quantity("K", "Temperature that it delivers")

    def equations(self, m: Instant) -> None:
        super().equations(m)
        m.define(m.outlet.temperature, m.temperature)
        beyond = clip(m.inlet.flow_mass / m.inlet.density / _LOW_FLOW - 1, 0.0, 1.0)
        m.default(m.temperature, (329.15 + 10 * beyond) * units.K)
