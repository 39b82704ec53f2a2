"""Heat from a gas to a wall on which its vapour may condense, whatever its own temperature."""

from pyomo.environ import exp, units

from heatsheet.components.shared.condensing import Dripping, Station
from heatsheet.correlations.smooth import greatest, least, log_mean, magnitude, where
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.point import J_KG, PA, K
from heatsheet.symbolic import Value
from heatsheet.unit import Channel
from heatsheet.unit.cell import Cell
from heatsheet.unit.scheme import lean


class WetWall:
    """Takes the cells of a channel of stations in the order of flow.

    The channel holds the gas and its condensate mixed and in equilibrium, which is enough to find
    the heat. `dripped` is the share of each species that the wall has condensed so far, and
    `temperature` that of its latest wet surface.
    """

    def __init__(self, gas: Channel) -> None:
        self._m, self._gas, first = gas.m, gas, gas.faces[0]
        self.dripped: dict[str, Value] = dict(getattr(first, "condensed", {}))
        self.temperature: Value = gas.inlet.temperature
        self._surfaces: list[tuple[Value, Cell, Cell]] = []
        self._superheat: Value | None = None

    def heat(
        self,
        cell: Cell,
        other: Cell,
        opposed: bool,
        film: Value,
        rest: Value,
        liquid: tuple[Value, Value] = (0, 0),
    ) -> Value:
        """The heat that passes from a cell to the one beyond the wall. It enters the diagram.

        `film` is the conductance of the gas film, and `rest` the resistance in series with it.
        `liquid` are those of the condensate: as a film that condenses, and as a flow that cools.
        """
        m, fluid, flow = self._m, cell.fluid, self._gas.flow
        film = m.let("gas_conductance", film, "W/K")
        other.unfollowed = 0  # the gas's cells speak for both
        self._plot(cell, other, opposed)
        if not fluid.changes_phase:
            conductance = m.let("conductance", 1 / (rest + 1 / film), "W/K")
            return m.let("heat", conductance * cell.face(other, conductance, opposed), "W")
        # Each phase resists by its share of the cell's heat (Silver 1947). The vapour's drops
        # steeply from the dew point, which a geometric mean follows.
        first, last = (getattr(face, "settled", 1.0) for face in cell.ends)
        vapor = m.let("cooled_vapor", (first * last + 1e-14) ** 0.5)
        pool = least((1 - vapor) * flow * cell.liquid.heat_capacity / cell.rate, 1.0)
        if not isinstance(fluid, BoilingFluid):
            # Under much gas the liquid stays a film. Its share of the section is Zivi's (1964).
            room = vapor * (cell.liquid.density / cell.vapor.density) ** (2 / 3)
            pool = pool * (1 - vapor) / (1 - vapor + room)
        wet = m.let("wet", rest + liquid[0] + pool * (liquid[1] - liquid[0]), "K/W")
        sensible = vapor * flow * cell.vapor.heat_capacity / cell.rate
        gap = cell.face(other, m.let("conductance", 1 / (wet + sensible / film), "W/K"), opposed)
        if not isinstance(fluid, BoilingFluid):
            return self._diffuse(cell, other, opposed, film, wet)

        boils, saturated = self._drip(cell, fluid, film)
        condensing = m.let("heat", (boils - other.temperature) / (rest + liquid[0]), "W")
        whole = greatest(gap / (rest + 1 / film), condensing)
        # Where the vapour runs out, the liquid cools in what it leaves of the cell.
        latent = m.let("heat", flow * greatest(cell.entering.enth_mass - saturated, 0 * J_KG), "W")
        used = m.let("used", latent / magnitude(condensing, 1e-9 * units.W))
        pooled = cell.leaving.enth_mass <= saturated
        ntu = greatest(1 - used, 0.0) / ((rest + liquid[1]) * flow * cell.liquid.heat_capacity)
        weight = self._weight(ntu, cell, other, opposed)
        fall = least(cell.entering.temperature, boils) - cell.leaving.temperature
        gap = cell.leaving.temperature + weight * fall - other.temperature
        cell.corner = cell.corner[0], where(pooled, least(used, 1.0), cell.corner[1])
        self._judge(cell, rest + liquid[0] * cell.quality)
        cooling = latent + (1 - used) * gap / (rest + liquid[1])
        return m.let("heat", where(pooled, cooling, whole), "W")

    def _plot(self, cell: Cell, other: Cell, opposed: bool) -> None:
        inlet, beside = self._gas.inlet, other.ends[::-1] if opposed else other.ends
        for end in (0, 1) if cell.entering is inlet else (1,):
            gas, coolant = cell.ends[end].point, beside[end].point
            given = inlet.flow_mass * (inlet.enth_mass - gas.enth_mass)
            self._m.plot_heat(given, gas.temperature, coolant.temperature)

    def _drip(self, cell: Cell, fluid: BoilingFluid, film: Value) -> tuple[Value, Value]:
        """A pure vapour's superheat fades by the film alone. Gives the liquid that it becomes."""
        m, point = self._m, cell.leaving
        boils, *ends = fluid.saturation(point.pressure / PA)
        liquid, vapor = (m.let("saturated", value * J_KG, "J/kg") for value in ends)
        before = cell.entering.enth_mass - vapor if self._superheat is None else self._superheat
        ntu = film / (self._gas.flow * (cell.quality + 1e-6) * cell.vapor.heat_capacity)
        left = greatest(before * exp(-ntu), point.enth_mass - vapor, 0 * J_KG)
        self._superheat = m.variable("superheat", "J/kg", 1e4)
        m.define(self._superheat, left)
        m.guess(self._superheat, 0 * J_KG)
        share = (vapor + self._superheat - point.enth_mass) / (vapor + self._superheat - liquid)
        self.dripped = dict.fromkeys(self.dripped, least(share, 1.0))
        boils = (boils + fluid.saturation_temperature(cell.entering.pressure / PA)) / 2 * K
        return m.let("saturation", boils, "K"), liquid

    def _diffuse(self, cell: Cell, other: Cell, opposed: bool, film: Value, rest: Value) -> Value:
        """Film theory at a Lewis number of 1 (Colburn and Hougen 1934), in Merkel's form.

        The film brings gas to the surface, where it comes to equilibrium. So enthalpy drives the
        heat, and every species nears its state at the surface at one rate.
        """
        m, flow, ends = self._m, self._gas.flow, (cell.entering, cell.leaving)
        pressure = (ends[0].pressure + ends[1].pressure) / 2
        surface = Station(m, m.point("surface", cell.leaving, pressure=pressure, checked=False))
        capacity = (cell.vapor.heat_capacity + surface.vapor.heat_capacity) / 2
        # The vapour that condenses draws more gas after it, which the logarithm counts.
        ntu = m.let("film_ntu", film / (flow * capacity * log_mean(cell.quality, surface.quality)))
        own = m.let("own_ntu", 1 / (1 / ntu + rest * flow * cell.bulk.heat_capacity))
        weight = self._weight(own, cell, other, opposed)
        mean = ends[1].enth_mass + weight * (ends[0].enth_mass - ends[1].enth_mass)
        self.temperature = surface.point.temperature
        heat = m.let("heat", (self.temperature - other.temperature) / rest, "W")
        m.equation("diffusion", mean - surface.point.enth_mass - heat / (flow * ntu) == 0)
        left = m.let("untouched", exp(-ntu))
        for key, there in surface.condensed.items():
            before, self.dripped[key] = self.dripped[key], (now := m.variable("dripped", ""))
            m.define(now, there + (before - there) * left)
            m.guess(now, 0.0)
        self._reheat(cell, surface, left)
        self._judge(cell, rest + 1 / film)
        self._surfaces.append((self.temperature, cell, other))
        return heat

    def _weight(self, ntu: Value, cell: Cell, other: Cell, opposed: bool) -> Value:
        """The entering end's share in the mean of a drive that the gas takes down by `ntu`."""
        decay = ntu + (-1) ** opposed * cell.conductance / other.rate
        return least(lean(self._m.let("decay", decay)), 1 / (ntu + 1e-9))

    def _judge(self, cell: Cell, resistance: Value) -> None:
        """The grid's error is judged without latent heat, whose corners these laws follow."""
        cell.judged = 1 / resistance, self._gas.flow * cell.bulk.heat_capacity
        cell.unfollowed = 0.5  # calibrated on finer grids

    def _reheat(self, cell: Cell, surface: Station, left: Value) -> None:
        """The gas nears the surface's temperature as it does its composition."""
        m, (first, last) = self._m, cell.ends
        assert isinstance(first, Dripping) and isinstance(last, Dripping)
        remaining = surface.quality + (first.quality - surface.quality) * left
        m.define(last.extra, last.settled - remaining)
        # In a mean heat capacity down to the surface, half of its change by temperature counts.
        capacity = (last.gas_at(first.temperature).heat_capacity * last.vapor.heat_capacity) ** 0.5
        kept = left * first.quality * first.vapor.heat_capacity / (remaining * capacity)
        surface_t = self.temperature
        hotter = surface_t + kept * (first.temperature - surface_t) - cell.leaving.temperature
        m.define(last.hotter, hotter)
        m.define(last.wall, surface_t)

    def guess(self) -> None:
        """After the cells' own: the more vapour, the nearer a surface is to the dew point."""
        inlet = self._gas.inlet
        for temperature, cell, other in self._surfaces:
            cold, rich = other.leaving.temperature, sum(inlet.mass_frac[k] for k in self.dripped)
            wet = greatest(least(cell.leaving.temperature, inlet.dew_point), cold)
            self._m.guess(temperature, cold + 0.95 * rich**2 * (wet - cold))
