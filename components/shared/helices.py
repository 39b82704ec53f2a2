"""The helices of a CoilBoilerExchanger: their shape, their gas film and their margins."""

from math import expm1, pi

from pyomo.environ import log

from heatsheet.components.shared.condensing import Dripping
from heatsheet.components.shared.outside import radiation_film
from heatsheet.correlations import packed_bed, tube_bank
from heatsheet.correlations.free_convection import horizontal_cylinder
from heatsheet.correlations.smooth import greatest, least, where
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.mixtures import CondensingMixture
from heatsheet.fluids.phase import ConstantPhase
from heatsheet.fluids.point import J_KG, PA, K
from heatsheet.symbolic import Value, Variable
from heatsheet.unit import Channel, Instant
from heatsheet.unit.cell import Cell, rayleigh
from heatsheet.unit.instant import STEFAN_BOLTZMANN

_ROOM = 1.000001


class Helices:
    """A double coil is two tubes of one length and height, side by side.

    `wall` is the resistance of a metre of tube with its fouling, and `beside` has the water's
    cells in the order of the gas's flow.
    """

    def __init__(self, m: Instant) -> None:
        self.m, self.opposed = m, m.arrangement == "counterflow"
        diameters = [m.coil_diameter, m.inner_coil_diameter] if m.double else [m.coil_diameter]
        count, bore = len(diameters), m.tube_diameter
        self.outside = outside = m.let("outside", bore + 2 * m.wall_thickness, "m", 0.02)
        self.curvature = m.let("curvature", bore * count / sum(diameters))
        section = m.let("section", pi / 4 * (m.shell_diameter**2 - m.core_diameter**2), "m^2")
        turn = ((pi * m.coil_diameter) ** 2 + m.pitch**2) ** 0.5
        m.define(m.turns, m.length / count / turn)
        m.define(m.height, m.turns * m.pitch)
        m.define(m.area, pi * outside * m.length)
        metal = log(outside / bore) / (2 * m.wall_conductivity)
        fouling = m.gas_fouling / outside + m.water_fouling / bore
        self.wall = m.let("fixed", (metal + fouling) / pi, "m*K/W")
        # The straight bank with as much tube in each row, and as many rows.
        self.across = m.let("across", greatest(section / (pi * sum(diameters) * outside), 1.01))
        along = m.pitch * sum(diameters) / (count * m.coil_diameter * outside)
        self.along = m.let("along", greatest(along, 1.0))
        tube = count * pi / 4 * outside**2 * turn / m.pitch
        self.free_section = m.let("free_section", section - tube, "m^2")
        self._limits(diameters)

        size, section = (m.sphere_diameter, self.free_section) if m.packed else (outside, section)
        shape = {"section": section, "perimeter": m.area / m.height, "face": Dripping}
        self.gas = Channel(m, "gas", m.gas_temperature, m.height, size, **shape)
        # Turns that lie in a bed are a last cell of no length.
        self.order = slice(None, None, -1 if self.opposed else 1)
        cells = m.water_temperature[self.order] + ([m.heat.temperature] if m.immersed else [])
        shape = {"section": count * pi / 4 * bore**2, "perimeter": count * pi * bore, "boils": True}
        marks = [min(k / m.cells, 1.0) for k in range(len(cells) + 1)]
        self.water = Channel(m, "water", cells, m.length / count, bore, marks=marks, **shape)
        self.beside = self.water.cells[: m.cells][self.order]

    def _limits(self, diameters: list[Variable]) -> None:
        m = self.m
        # Written out, so that what is given is judged before any solving.
        outside = m.tube_diameter + 2 * m.wall_thickness
        message = "the coil, {low} across, does not fit in a shell of {value}"
        m.limit("error", m.shell_diameter, _ROOM * (diameters[0] + outside), None, "m", message)
        message = "a core of {value} does not fit in the coil's opening of {high}"
        m.limit("error", m.core_diameter, None, (diameters[-1] - outside) / _ROOM, "m", message)
        message = "its turns overlap: the closest pitch is {value}, and the tube is {low} across"
        m.limit("error", m.pitch * diameters[-1] / diameters[0], outside, None, "m", message)
        if m.double:
            message = "an inner coil of {value} does not fit in the outer, which allows {high}"
            m.limit("error", diameters[1], None, diameters[0] - 2 * outside, "m", message)
        if m.packed:
            message = "spheres of {value} do not fit in the shell, which allows {high}"
            room = (m.shell_diameter - m.core_diameter) / 2
            m.limit("error", m.sphere_diameter, None, room, "m", message)

    def gas_film(self, cell: Cell, water: Cell, serves: Variable) -> Value:
        """Convection and radiation to the tube, which is near the temperature of its water."""
        m, fluid = self.m, cell.vapor
        gas, tube = (m.let("mid", c.leaving.temperature + c.fall / 2, "K") for c in (cell, water))
        groups = {"re": cell.reynolds, "pr": fluid.prandtl}
        if not m.packed:
            groups |= {"across": self.across, "along": self.along}
            nusselt = m.correlate(tube_bank.gnielinski_bank, serves, **groups)
            if not isinstance(cell.fluid.vapor, ConstantPhase):
                ra = m.let("rayleigh", rayleigh(fluid, (gas - tube) / gas, self.outside))
                free = m.correlate(horizontal_cylinder, serves, ra=ra, pr=fluid.prandtl)
                nusselt = (nusselt**3 + free**3) ** (1 / 3)
            glow = radiation_film(m.gas_emissivity, gas, tube)
            return nusselt * fluid.conductivity / self.outside + glow
        size, emissivity = m.sphere_diameter, m.sphere_emissivity
        solid = m.let("solid_ratio", m.sphere_conductivity / fluid.conductivity)
        glow = 4 * STEFAN_BOLTZMANN * gas**3 * size * emissivity / (2 - emissivity)
        still = packed_bed.zehner_schlunder(solid, m.porosity) + glow / fluid.conductivity
        groups |= {"diameter_ratio": m.shell_diameter / size, "bed_ratio": m.let("still", still)}
        wall = m.correlate(m.packed_nusselt, serves, **groups)
        mixing = m.let("mixing", packed_bed.radial_conductivity.of(groups))
        peclet = cell.reynolds * fluid.prandtl * self.outside / (size * mixing)
        beyond = tube_bank.buried_tube(peclet) * mixing
        return fluid.conductivity / (size / wall + self.outside / beyond)

    def _entry_wall(self) -> Value:
        """The wetted surface just where the gas enters, which is hotter than any cell's mean."""
        m, bulk = self.m, self.beside[0].ends[self.opposed].point.temperature
        film = m.gas_film[0] * (m.gas_film[0] / m.gas_film[min(1, m.cells - 1)]) ** 0.5
        wetted = 1 / (m.water_film[0] * m.tube_diameter)
        share = wetted / (1 / (film * self.outside) + pi * self.wall + wetted)
        return bulk + share * (m.gas_inlet.temperature - bulk)

    def check_boiling(self) -> None:
        m, out = self.m, self.m.water_outlet
        if not isinstance(out.fluid, BoilingFluid):
            return
        message = "too little water: it boils dry, and the steam would pass {high}"
        m.limit("error", out.temperature, None, out.fluid.temperatures[1], "K", message)
        boils, liquid, _ = out.fluid.saturation(out.pressure / PA)
        boils = m.let("boils", boils * K, "K")
        surplus = (out.enth_mass - liquid * J_KG) / out.liquid.heat_capacity
        m.define(m.boiling_margin, where(out.quality <= 0, boils - out.temperature, -surplus))
        message = "the water boils at {boils}, and leaves at {at} with {share} of it as vapour"
        details = {"boils": (boils, "K"), "at": (out.temperature, "K")}
        details["share"] = out.vapor_fraction, ""
        m.limit("warning", m.boiling_margin, 0.0, None, "dK", message, **details)
        margin = boils - out.temperature  # no wall is known for immersed turns
        walls = zip(self.beside, m.wall_temperature, strict=True)
        for cell, wall in [(self.beside[0], self._entry_wall()), *walls]:
            here = out.fluid.saturation_temperature(cell.leaving.pressure / PA) * K - wall
            margin = m.let("lowest", least(margin, m.let("wall_margin", here, "dK")), "dK")
        m.define(m.wall_boiling_margin, margin)
        excess = where(m.boiling_margin >= 0 * K, -m.wall_boiling_margin, 0 * K)
        message = "the tube's wall is {value} above saturation, so boiling may start there"
        m.limit("warning", excess, None, 0.0, "dK", message)

    def check_condensing(self) -> None:
        m, gas, water = self.m, self.m.gas_outlet, self.m.water_inlet
        if isinstance(gas.fluid, CondensingMixture):
            m.define(m.dew_point_margin, gas.temperature - gas.dew_point)
            m.define(m.wall_dew_point_margin, water.temperature - gas.dew_point)
            message = "the gas leaves at {value}, below its dew point of {low}, and condenses"
            m.limit("warning", gas.temperature, gas.dew_point, None, "K", message)
            message = "water enters at {value}, below the gas's dew point of {low}: the tube sweats"
            m.limit("warning", water.temperature, gas.dew_point, None, "K", message)
        coldest = least(water.temperature, m.gas_inlet.temperature)
        message = "the gas cannot leave at {value}: that is a temperature cross, below {low}"
        m.limit("hint", gas.temperature, coldest, None, "K", message)

    def guess(self) -> None:
        """Both streams change fastest where the gas enters, towards their outlets if known."""
        m, hot, cold = self.m, self.gas.inlet.temperature, self.water.inlet.temperature
        exhaust, heated = m.gas_outlet.temperature, m.water_outlet.temperature
        m.guess(exhaust, cold + 0.08 * (hot - cold))
        m.guess(heated, cold + 0.02 * (hot - cold))
        passed = [expm1(-2.5 * k / m.cells) / expm1(-2.5) for k in range(m.cells + 1)]
        for k in range(m.cells):
            m.guess(m.gas_temperature[k], hot + passed[k + 1] * (exhaust - hot))
            gained = 1 - passed[k] if self.opposed else passed[k + 1]
            m.guess(m.water_temperature[k], cold + gained * (heated - cold))
        if m.immersed:
            m.guess(m.heat.temperature, heated)
