"""A helical coil in a shell: its shape and its film coefficients."""

from collections.abc import Sequence
from itertools import pairwise
from math import pi

from pyomo.environ import log, sqrt

from heatsheet.correlations import coil_shell, condensation, helical
from heatsheet.correlations.free_convection import horizontal_cylinder
from heatsheet.correlations.smooth import magnitude
from heatsheet.errors import InputError
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.point import J_KG, PA
from heatsheet.symbolic import Value, Variable
from heatsheet.unit import Channel, Instant
from heatsheet.unit.cell import Cell, Transport, at, check_wall, rayleigh
from heatsheet.unit.instant import GRAVITY


class Coil:
    """States the geometry of a CoilCondenser, and refuses one that cannot be built."""

    def __init__(self, m: Instant) -> None:
        self._m = m
        outside, height = m.tube_diameter + 2 * m.wall_thickness, m.turns * m.pitch
        across, shell = 2 * m.coil_radius + outside, m.shell_diameter
        for value, least, message in (
            (shell, across, "the coil, {low} across, is wider than its shell of {value}"),
            (m.pitch, outside, "at a pitch of {value}, turns of a tube {low} across overlap"),
            (m.shell_height, height, "the coil, {low} high, is higher than its shell of {value}"),
            (m.shell_height, m.nozzle_spacing, "nozzles {low} apart miss a shell {value} high"),
            (shell, m.nozzle_diameter, "a nozzle of {low} is wider than the shell"),
        ):
            m.limit("error", value, least, None, "m", message)
        message = "a coil radius of {value} is less than the tube's own radius, {low}"
        m.limit("error", m.coil_radius, outside / 2, None, "m", message)

        turn = sqrt((2 * pi * m.coil_radius) ** 2 + m.pitch**2)
        m.default(m.length, m.turns * turn)
        m.define(m.area, pi * outside * m.length)
        m.default(m.shell_height, height + 2 * m.shell_diameter)
        m.default(m.nozzle_diameter, m.tube_diameter)
        m.default(m.nozzle_spacing, height)
        m.default(m.shell_flow_area, pi / 4 * (m.shell_diameter**2 - outside**2 * turn / m.pitch))
        wetted = pi * (m.shell_diameter + outside * turn / m.pitch)
        m.default(m.hydraulic_diameter, 4 * m.shell_flow_area / wetted)
        m.default(m.shell_volume, m.shell_flow_area * m.shell_height)

        self.outside, self.turn = outside, turn
        self.curvature = m.let("curvature", m.tube_diameter / (2 * m.coil_radius))
        self._slope = m.let("slope", m.pitch / (2 * pi * m.coil_radius))
        self._bore_shape, self._outer_shape = self._shape(m.tube_diameter), self._shape(outside)
        # The resistance of a metre of tube.
        wall = log(outside / m.tube_diameter) / (2 * m.wall_conductivity)
        self.wall = (wall + m.fouling / m.tube_diameter) / pi

    def _shape(self, diameter: Value) -> dict[str, Value]:
        m = self._m
        lengths = {
            "coil_ratio": 2 * m.coil_radius,
            "nozzle_ratio": m.nozzle_diameter,
            "shell_ratio": m.shell_diameter,
            "coil_height_ratio": m.turns * m.pitch,
            "shell_height_ratio": m.shell_height,
            "spacing_ratio": m.nozzle_spacing,
            "pitch_ratio": m.pitch,
        }
        ratios = {name: length / diameter for name, length in lengths.items()}
        return {"curvature": self.curvature, "slope": self._slope, **ratios}

    def _reynolds(self, flow: Value, phase: Transport) -> Value:
        re = 4 * flow / (pi * self._m.tube_diameter * phase.viscosity)
        return self._m.let("reynolds", magnitude(re, 1e-3))

    def gas_film(self, flow: Value, gas: Transport, serves: Variable | None = None) -> Value:
        """Of the gas flowing alone. The range is checked if it `serves` a variable."""
        m, choice = self._m, self._m.coil_nusselt
        groups = {"re": self._reynolds(flow, gas), "pr": gas.prandtl, **self._bore_shape}
        nusselt = choice.of(groups) if serves is None else m.correlate(choice, serves, **groups)
        return m.gas_film_factor * nusselt * gas.conductivity / m.tube_diameter

    def condensate(self, cell: Cell) -> tuple[Value, Value]:
        """The resistances of the liquid: as a film that condenses, and as a flow of its own.

        The film drains by gravity and is dragged by the vapour, which are added as squares.
        """
        m, flow, liquid, x = self._m, cell.duct.flow, cell.liquid, cell.quality
        if not cell.fluid.changes_phase:
            return 0, 0
        settled = cell.ends[0].quality - cell.ends[1].quality
        if isinstance(cell.fluid, BoilingFluid):  # a wall condenses superheated vapour too
            _, low, high = cell.fluid.saturation(cell.leaving.pressure / PA)
            settled = (cell.entering.enth_mass - cell.leaving.enth_mass) / ((high - low) * J_KG)
        film_re = magnitude(4 * flow * settled / (cell.length * liquid.viscosity), 1e-2)
        depth = ((liquid.viscosity / liquid.density) ** 2 / GRAVITY) ** (1 / 3)
        drained = m.correlate(condensation.stratified, film_re=film_re) * m.tube_diameter / depth
        ratio = liquid.density / cell.vapor.density
        whole, own = self._reynolds(flow, liquid), self._reynolds(flow * (1 - x), liquid)
        dragged = condensation.boyko_kruzhilin(whole, liquid.prandtl, x, ratio)
        alone = helical.schmidt(own, liquid.prandtl, self.curvature)
        conducted = pi * liquid.conductivity * cell.length
        film = m.let("condensate", 1 / (conducted * magnitude(drained, dragged)), "K/W")
        return film, m.let("condensate", 1 / (conducted * alone), "K/W")

    def coolant(self) -> tuple[Channel, list[int]]:
        """The shell's channel, and which of its cells lies beside each cell of the coil."""
        m = self._m
        beside = list(range(m.cells))
        if m.arrangement == "counterflow":
            beside.reverse()
        elif m.arrangement == "shell_and_tube":
            if m.cells % 2:
                raise InputError(f"shell_and_tube needs an even number of cells, not {m.cells}.")
            beside = [min(k, m.cells - 1 - k) for k in beside]
            for k in range(m.cells // 2):
                m.define(m.coolant_temperature[-1 - k], m.coolant_temperature[k])
        ordered = [m.coolant_temperature[j] for j in beside[: max(beside) + 1]]
        size = m.nozzle_spacing, m.hydraulic_diameter
        return Channel(m, "coolant", ordered, *size, section=m.shell_flow_area), beside

    def shell(self, shell: Channel, gas: Channel, beside: Sequence[Cell]) -> list[Value]:
        """State `shell_film`, at the flux under which most heat passes, and give each cell's."""
        m, faces = self._m, gas.faces
        # A few stretches tell that flux well enough, and do not tie every cell to every other.
        ends = list(pairwise(sorted({round(k * m.cells / 10) for k in range(11)})))
        given = [faces[a].point.enth_mass - faces[b].point.enth_mass for a, b in ends]
        shares = (gas.marks[b] - gas.marks[a] for a, b in ends)
        lines, whole = sum(h**2 / share for h, share in zip(given, shares, strict=True)), sum(given)
        line = gas.flow * lines * whole / ((whole**2 + J_KG**2) * m.length)
        bulk = (shell.inlet.temperature + shell.outlet.temperature) / 2
        m.default(m.shell_film, self._shell_film(shell, m.shell_film, bulk, line))
        buoyant = "ra" in m.shell_nusselt.arguments and not m.even_shell
        if not (buoyant and gas.inlet.fluid.changes_phase):
            return [m.shell_film] * m.cells
        # Free convection follows the flux, which falls many times over as the vapour runs out.
        films: list[Value] = []
        for cell, coolant in zip(gas.cells, beside, strict=True):
            films.append(film := m.variable("shell_local", "W/m^2/K", 1e3, (0, None)))
            line = gas.flow * (cell.entering.enth_mass - cell.leaving.enth_mass) / cell.length
            bulk = coolant.leaving.temperature + coolant.fall / 2
            m.define(film, self._shell_film(shell, film, bulk, line))
        return films

    def _shell_film(self, shell: Channel, film: Value, bulk: Value, line: Value) -> Value:
        """Round a tube that gives the heat `line` to each metre of coolant at `bulk`."""
        m, inlet, choice = self._m, shell.inlet, self._m.shell_nusselt
        excess = m.let("excess", line / (pi * self.outside * film), "K")
        bulk, buoyant = m.let("bulk", bulk, "K", 300.0), "ra" in choice.arguments
        coolant = Transport.of(m, at(inlet, bulk + excess / 2 if buoyant else bulk))
        swelling = (at(inlet, bulk).density - at(inlet, bulk + excess).density) / coolant.density
        ra = m.let("rayleigh", rayleigh(coolant, swelling, self.outside))
        basis = self.outside if buoyant else m.hydraulic_diameter
        re = shell.flux * basis / coolant.viscosity
        if choice is coil_shell.alimoradi_veysi_shell:
            re, basis = 4 * shell.flow / (pi * m.nozzle_diameter * coolant.viscosity), self.outside
        groups = {"re": m.let("shell_reynolds", re), "pr": coolant.prandtl, "ra": ra}
        found = m.correlate(choice, m.shell_film, **groups, **self._outer_shape)
        found = found * self.outside / basis
        if not buoyant:
            free = horizontal_cylinder(ra, coolant.prandtl) / found
            message = f"free convection alone gives {{value}} times the film of {choice.name}"
            m.limit("warning", free, None, 1.2, "", message, m.shell_film)
            found = (found**4 + 1) ** 0.25  # still coolant conducts, where a power of Re would not
        check_wall(m, shell.outlet, bulk + excess, m.shell_film)
        return found * coolant.conductivity / self.outside
