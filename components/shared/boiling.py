"""The film in a cell of a BoilingTube: zones of liquid, boiling and dry wall, in series."""

from pyomo.environ import log, sqrt, units

from heatsheet.correlations import flow_boiling
from heatsheet.correlations.smooth import clip, greatest, magnitude, where
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.point import J_KG, PA, K
from heatsheet.fluids.species import species
from heatsheet.symbolic import Value, Variable
from heatsheet.unit.cell import Cell, Transport
from heatsheet.unit.instant import GRAVITY
from heatsheet.unit.scheme import GAUSS, share_above

_DRYOUT = 0.8  # the vapour fraction at which the wall is taken to dry
_STEEPEST = 3.5  # the ratio of a change in vapour to one in film, from which it warns
_W_M2 = units.W / units.m**2


class Zones:
    """`film` is the cell's mean. Each zone resists by its share of the heat."""

    def __init__(self, cell: Cell, fluid: BoilingFluid, heat: Value, serves: Variable) -> None:
        self.m, self.cell, self.fluid, self.serves = (m := cell.m), cell, fluid, serves
        ends = cell.entering.quality, cell.leaving.quality
        saturated = m.let("saturated", share_above(0.0, *ends))
        dry = m.let("dry", share_above(_DRYOUT, *ends))
        boiling, flux = saturated - dry, heat / cell.area
        self.boils = where(boiling >= 0.1, 1.0, 0.0)
        self.re = re = cell.duct.reynolds(cell.liquid)
        liquid, vapor = self._alone(cell.liquid, re), self._alone(cell.vapor)
        single = m.let("single", 1 - saturated + dry * liquid / vapor)
        heating = m.let("heating", (flux + magnitude(flux, _W_M2)) / 2, "W/m^2")
        first, second = (clip(x, 1e-3, _DRYOUT) for x in ends)
        if level := m.isothermal or m.wall_stores:
            # From a wall of one temperature, the flux follows the film. That varies so steeply
            # that a cell needs two points.
            gains = [m.variable("zone_gain", "", 5.0, (0.1, None)) for _ in GAUSS]
            gain = m.let("gain", 2 / (1 / gains[0] + 1 / gains[1]))
            heating = m.let("heating", heating * (single + boiling / gain), "W/m^2")
            for own, along in zip(gains, GAUSS, strict=True):
                found = self._gain(first + along * (second - first), heating * own)
                m.equation("boiling", log(own / found) == 0)
            heating = heating * gains[1]
        else:
            gain = self._gain((first + second) / 2, heating)
        self.film = m.let("boiling_film", liquid / (single + boiling / gain), "W/m^2/K")

        if level:  # the zones share the area as they do the resistance
            area = boiling / gain + (dry - share_above(1.0, *ends)) * liquid / vapor
            cell.corner = cell.corner[0], m.let("two_phase", area * self.film / liquid)
        cell.unfollowed = 0.25  # the zones follow most of the film's steps
        if not m.isothermal:
            self._peak(flux)
        message = "the fluid condenses, for which it has only the liquid's film"
        m.limit("warning", self.boils * flux, -_W_M2, None, "W/m^2", message)
        message = "the liquid passes Re = {value}, in transition, where its film is unsure"
        re = where(ends[0] <= 0, where(re >= 2300, re, 4000.0), 4000.0)
        m.limit("warning", re, 4000.0, None, "", message, serves)
        if serves is m.wall_film[-1]:
            self._check_outlet(where(ends[1] >= _DRYOUT, 0.0, heating))

    def _peak(self, flux: Value) -> None:
        """The wall is hottest at an end of the cell, or just before the liquid boils."""
        cell, (first, last) = self.cell, self.cell.ends
        poorest = where(cell.entering.quality <= 0, self._alone(last.liquid), self.film)
        poorest = where(cell.leaving.quality >= _DRYOUT, self._alone(last.vapor), poorest)
        cell.walls = [cell.leaving.temperature + flux / poorest]
        if cell.entering is self.m.inlet:
            film = where(cell.entering.quality <= 0, self._alone(first.liquid), self.film)
            cell.walls.append(cell.entering.temperature + flux / film)

    def _alone(self, phase: Transport, re: Value | None = None) -> Value:
        """The film of the whole flow as one phase."""
        m, duct = self.m, self.cell.duct
        groups = {"re": duct.reynolds(phase) if re is None else re, "pr": phase.prandtl}
        nusselt = m.correlate(m.nusselt, self.serves, **groups, slenderness=duct.slenderness)
        return m.let("phase_film", nusselt * phase.conductivity / m.diameter, "W/m^2/K")

    def _gain(self, quality: Value, heating: Value) -> Value:
        """The boiling film over the liquid's, under this heat flux."""
        m, cell, fluid = self.m, self.cell, self.fluid
        flux, heavy, light = cell.duct.flux, cell.liquid.density, cell.vapor.density
        _, liquid, vapor = fluid.saturation(pressure := cell.leaving.pressure / PA)
        groups = {
            "re": self.boils * self.re,
            "quality": m.let("wet_quality", quality),
            "density_ratio": heavy / light,
            "boiling_number": m.let("boiling_number", heating / (flux * (vapor - liquid) * J_KG)),
            "surface_factor": m.surface_factor,
        }
        if m.horizontal:
            froude = (flux / heavy) ** 2 / (GRAVITY * m.diameter)
            groups["stratified"] = m.let("stratified", flow_boiling.stratification(froude))
        if m.checks_confinement:
            bubble = sqrt(m.surface_tension / (GRAVITY * abs(heavy - light)))
            groups["confinement"] = self.boils * bubble / m.diameter
        critical = getattr(fluid, "critical_pressure", 0) or species(*fluid.composition).critical[1]
        most = flow_boiling.critical_flux(pressure, critical) * _W_M2
        message = "it boils at {value}, past the critical heat flux of about {high}"
        m.limit("warning", self.boils * heating, None, most, "W/m^2", message, self.serves)
        found = m.let("boiling_gain", m.correlate(flow_boiling.kandlikar, self.serves, **groups))
        return greatest(found, 1.0)

    def _check_outlet(self, flux: Value) -> None:
        m, leaving = self.m, self.cell.leaving
        if m.isothermal:
            # More film acts as more tube would, which passes the flux at the outlet.
            _, liquid, _ = self.fluid.saturation(leaving.pressure / PA)
            boiled = self.cell.duct.flow * (leaving.enth_mass - liquid * J_KG)
            steep = where(leaving.quality >= 1e-3, flux * self.cell.area * m.cells / boiled, 0.0)
            message = "boiling starts near the outlet, so 1 % more film gives {value} % more vapour"
            m.limit("warning", steep, None, _STEEPEST, "", message, m.duty)
        above = m.wall_temperature - self.fluid.saturation_temperature(leaving.pressure / PA) * K
        message = "the liquid leaves subcooled from a wall {value} above saturation, so it may boil"
        above = where(leaving.quality <= 1e-3, above, 0 * K)
        m.limit("warning", above, None, 1.0, "dK", message, self.serves)
