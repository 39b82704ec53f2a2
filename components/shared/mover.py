"""What pumps and fans share."""

from functools import partial

from pyomo.environ import log, units

from heatsheet.components.shared.curve import Curve, Points, read_trait
from heatsheet.correlations.smooth import blend, clip, greatest, log_mean, where
from heatsheet.fluids.point import J_KG, Point
from heatsheet.symbolic import Value, as_variable
from heatsheet.unit import Instant, Option, Quantity, Side, Unit
from heatsheet.unit.reversal import STILL

CAVITATING = 1e-4  # the vapour fraction above which a liquid counts as boiling
_FLOW = units.m**3 / units.s
_LEAST_EFFICIENCY = 0.02  # where a curve falls to zero, so that a still stream keeps a temperature
_MOST_RATIO = 20.0  # up to which one polytropic step is within 2 % of the isentropic work


def _density(m: Instant, point: Point) -> Value:
    """The rounding at the phase boundary leaves a trace of vapour, which is bulky in a vacuum."""
    if not point.fluid.changes_phase or point.fluid.species:
        return point.density
    sharp = blend(point.quality, CAVITATING / 2, CAVITATING, point.liquid.density, point.density)
    return m.let("density", sharp, "kg/m^3", 1e3)


class Mover(Unit):
    sides = (Side(),)
    shortcuts = {name: f"inlet.{name}" for name in ("flow_mass", "flow_vol", "flow_vol_standard")}
    efficiency_curve = Option(
        None,
        "Pairs of volume flow and efficiency",
        convert=partial(read_trait, unit="", what="efficiency"),
    )
    pressure_rise = Quantity("dPa", "Pressure rise", typical=1e4, low=0, bounded=False)
    efficiency = Quantity("", "Isentropic work over shaft work", default=0.7, positive=True, high=1)
    power = Quantity("W", "Shaft power", typical=100.0)
    speed = Quantity("", "Speed over that of the curve", default=1.0, low=0, when="curve")

    @classmethod
    def move(cls, m: Instant, heat_share: Value = 1) -> Value:
        """Gives the density at the suction."""
        density = _density(m, m.inlet)
        if m.efficiency_curve:
            as_variable(m.efficiency).unfix()
            found = cls.trait(m, m.efficiency_curve, density, "efficiency_curve")
            m.default(m.efficiency, clip(found, _LEAST_EFFICIENCY, 1.0))
        work = m.let("work", cls._isentropic_work(m, density) / m.efficiency, "J/kg")
        if m.curve:  # a stream that drives it gives no work back
            work = greatest(work, 0 * J_KG)
        m.define(m.power, m.inlet.flow_mass * work)
        # While nothing flows it acts as shut, and may hold back a head.
        message = "its pressure_rise would be {value}, so it would hold the flow back. Add a Valve"
        passing = where(m.inlet.flow_mass >= STILL, m.pressure_rise, 0 * units.Pa)
        if m.curve:  # slowed or stopped, it is a resistance to what gravity or another drives
            coasting = "the stream runs through it and loses {value}, which is rough: that is its "
            coasting += "curve, continued below zero head"
            m.limit("warning", -passing, None, 1e-3, "dPa", coasting)
            passing = where(m.speed >= 1, passing, 0 * units.Pa)
        m.limit("error", passing, -1e-5, None, "dPa", message)
        m.carry(m.inlet, m.outlet, -m.pressure_rise)
        m.equation("energy", m.outlet.enth_mass == m.inlet.enth_mass + heat_share * work)
        m.supply("power", heat_share * m.power)
        return density

    @staticmethod
    def _isentropic_work(m: Instant, density: Value) -> Value:
        """∫ v dp along the polytrope that joins the suction to the isentropic discharge."""
        inlet, fluid = m.inlet, m.inlet.fluid
        if not (fluid.needs_pressure and (fluid.is_gas or fluid.changes_phase)):
            return m.pressure_rise / density
        ideal = m.point("ideal", inlet, pressure=m.outlet.pressure, checked=False)
        low = greatest(inlet.pressure, 1 * units.Pa)
        ratio = m.let("ratio", greatest(1 + m.pressure_rise / low, 1e-3))
        denser = _density(m, ideal)
        swelling = m.let("swelling", greatest(ratio * density / denser, 1e-3))
        work = low / density * log_mean(1.0, swelling) * log(ratio)
        if fluid.changes_phase:  # a liquid shrinks evenly with the pressure, as no polytrope does
            even = m.pressure_rise * (1 / density + 1 / denser) / 2
            work = blend(inlet.extended_vapor_fraction, CAVITATING / 2, CAVITATING, even, work)
        work = m.let("lift", work, "J/kg")
        m.equation("isentropic", ideal.enth_mass == inlet.enth_mass + work)
        message = "above a pressure ratio of {high} its power is rough, and it has {value}"
        gaseous = where(inlet.extended_vapor_fraction >= CAVITATING, ratio, 1.0)
        m.limit("warning", gaseous, None, _MOST_RATIO, "", message)
        return work

    @staticmethod
    def trait(m: Instant, points: Points, density: Value, name: str) -> Value:
        """A curve's value at the flow that matches this one at full speed. It is level beyond."""
        curve, speed = Curve(points), m.speed + 1e-6 if m.curve else 1
        rated = m.let("rated", m.inlet.flow_mass / density / (curve.last * _FLOW * speed))
        first = float(curve.flows[0])
        message = f"it runs outside its {name}, at {{value}} times the last flow"
        m.limit("warning", where(rated >= 1e-4, rated, 1.0), 0.95 * first, 1.05, "", message)
        return curve.rise(clip(rated, first, 1.0), 1.0)

    @staticmethod
    def rise_on_curve(m: Instant, density: Value) -> Value:
        """The rise at this flow and speed. It has no unit."""
        curve = Curve(m.curve)
        flow = m.let("flow", m.inlet.flow_mass / density / (curve.last * _FLOW))
        rated = flow / (m.speed + 1e-6)
        message = "it runs at {value} times the last flow of its curve, at this speed"
        rise = m.let("on_curve", curve.rise(flow, m.speed))
        m.limit("warning", where(rise >= 0, rated, 0.0), None, 1.05, "", message)
        if first := float(curve.flows[0]):
            message = "it runs at {value} times the first flow of its curve, at this speed"
            m.limit("warning", where(flow >= 1e-6, rated / first, 1.0), 0.95, None, "", message)
        if shares := curve.branches():
            most = curve.last * _FLOW * m.speed * m.inlet.density
            m.roots(m.inlet.flow_mass, *(share * most for share in shares))
        return rise
