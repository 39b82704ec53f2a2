"""A helical coil in a shell, in which a gas cools and condenses."""

from math import pi

from pyomo.environ import units

from heatsheet.components.shared.coil import Coil
from heatsheet.components.shared.coil_grid import Grid
from heatsheet.components.shared.condensing import Dripping, Station
from heatsheet.components.shared.declared import Conductivity, Films, Fouling, Size
from heatsheet.components.shared.design.coils import CondenserCoils
from heatsheet.components.shared.wet_wall import WetWall
from heatsheet.correlations import coil_shell, helical, tube
from heatsheet.correlations.smooth import least
from heatsheet.errors import InputError
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.species import species, stored
from heatsheet.symbolic import Value
from heatsheet.unit import Channel, Instant, Option, Quantity, Side, Unit, is_set

_CONDENSABLES = tuple(key for key, record in stored("species").items() if "liquid" in record)
_NOZZLE_HEADS = 1.5  # one lost on entering the shell, and a half on leaving it


def _read_species(names: object) -> tuple[str, ...]:
    if not isinstance(names, list | tuple) or not names:
        raise InputError("expected a list of species.")
    return tuple(dict.fromkeys(species(str(name)).key for name in names))


class CoilCondenser(Unit):
    """Gas cools and condenses in a helical coil, and coolant flows through the shell round it.

    The gas may be dry, a pure vapour or a mixture. It leaves by `vent` and `condensate`.

    Vapour condenses wherever the wall is below the dew point, also from a superheated gas. In a
    mixture it diffuses through the gas film at a Lewis number of 1, so permanent gas lowers the
    coefficient; a pure vapour meets only the condensate's film. That film is Nusselt's or, at
    speed, Boyko and Kruzhilin's. Liquid that fills much of the bore cools through its own film.
    Fog is taken to settle at the outlet, and flooding is left out.
    `gas_temperature` and `outlet_temperature` are those of vapour and condensate mixed; the vent
    may be hotter.

    The shell's film is by default that of forced and free convection round a tube. Cells are
    numbered along the gas, and are shortest where it enters. The range of `coil_nusselt` is
    checked there. Friction in the coil is Mishra and Gupta's, for a homogeneous fluid; the
    shell's is an estimate, for a straight duct and two nozzles. Only the coolant stores heat, an
    equal share in each cell. The outside is adiabatic.
    """

    sides = (Side("gas", outlets=("vent", "condensate")), Side("coolant"))
    design_space = CondenserCoils()
    arrangement = Option(
        "counterflow",
        "Directions of flow. In shell_and_tube, half of the tube runs each way",
        choices=("counterflow", "parallel", "shell_and_tube"),
    )
    cells = Option(20, "Cells along the coil", count=(2, 1000))
    coil_nusselt = Option("schmidt", "Gas film in the coil", choices=coil_shell.COIL)
    shell_nusselt = Option("immersed_tube", "Film in the shell", choices=coil_shell.SHELL)
    even_shell = Option(
        False, "Whether `shell_film` holds in every cell", infer=is_set("shell_film")
    )
    species = Option(_CONDENSABLES, "Those whose recovery is reported", convert=_read_species)

    turns = Quantity("", "Number of turns", typical=20.0, positive=True)
    tube_diameter = Size("Bore of the tube", typical=0.01)
    wall_thickness = Quantity("m", "Wall of the tube", typical=1e-3, low=0)
    wall_conductivity = Conductivity("Conductivity of that wall")
    coil_radius = Size("From the axis to the tube's centre", typical=0.05)
    pitch = Size("Rise of one turn", typical=0.02)
    shell_diameter = Size("Bore of the shell", typical=0.15)
    fouling = Fouling("Fouling in the tube")
    gas_film_factor = Quantity("", "Multiplies the gas film", default=1.0, positive=True)

    length = Size("Length of tube; by default, of the helix", typical=5.0)
    area = Quantity("m^2", "Outside area of the tube", typical=0.2, positive=True)
    shell_height = Size("By default, the coil's and two shell diameters")
    nozzle_diameter = Size("Bore of the shell's nozzles; by default, the tube's", typical=0.01)
    nozzle_spacing = Size("Between them; by default, the coil's height")
    shell_flow_area = Quantity("m^2", "Mean free section of the shell", typical=3e-3, positive=True)
    hydraulic_diameter = Size("Of the shell: 4 × free volume / wetted area", typical=0.02)
    shell_volume = Quantity("m^3", "Coolant in the shell", typical=1e-3, positive=True)
    shell_film = Quantity("W/m^2/K", "Mean film in the shell", typical=1e3, positive=True)
    gas_film = Films("Film of the gas flowing alone", typical=20.0)
    gas_pressure_drop = Quantity("dPa", "Pressure drop of the coil", typical=100.0)
    coolant_pressure_drop = Quantity("dPa", "Pressure drop of the shell", typical=100.0)

    position = Quantity("m", "Length of tube to the end of each cell", over="cells")
    gas_temperature = Quantity("K", "Gas leaving each cell", over="cells")
    coolant_temperature = Quantity("K", "Coolant leaving the shell beside each cell", over="cells")
    vapor_fraction = Quantity("", "Vapour's share of the mass leaving each cell", over="cells")
    outlet_temperature = Quantity("K", "Vapour and condensate at the end of the coil")
    duty = Quantity("W", "Heat that the gas gives up", typical=100.0)
    u = Quantity("W/m^2/K", "Overall coefficient: duty / (area × mean difference)", typical=100.0)
    ua = Quantity("W/K", "u × area", typical=10.0)
    recovery = Quantity(
        "", "Share of all condensables that leaves as liquid, by mass", low=0, high=1, bounded=False
    )
    max_recovery = Quantity("", "That of equilibrium at the coolant's inlet temperature")
    species_recovery = Quantity(
        "", "Share of each species that condenses", low=0, high=1, bounded=False, over="species"
    )

    def equations(self, m: Instant) -> None:
        coil = Coil(m)
        grid, (shell, beside) = Grid(m, coil), coil.coolant()
        size = m.gas_temperature, m.length, m.tube_diameter
        gas = Channel(m, "gas", *size, marks=grid.marks, boils=True, face=Dripping)
        shell_films = coil.shell(shell, gas, [shell.cells[j] for j in beside])
        wall, heats = WetWall(gas), []
        taken: list[Value] = [0] * len(shell.cells)
        for k, (cell, film, j) in enumerate(zip(gas.cells, m.gas_film, beside, strict=True)):
            m.default(film, coil.gas_film(gas.flow * cell.quality, cell.vapor))
            outer = coil.wall + 1 / (shell_films[k] * pi * coil.outside)
            resistances = m.let("outer", outer / cell.length, "K/W"), coil.condensate(cell)
            opposed = j != k or m.arrangement == "counterflow"
            heats.append(wall.heat(cell, shell.cells[j], opposed, film * cell.area, *resistances))
            taken[j] += heats[k]
            m.define(m.position[k], grid.marks[k + 1] * m.length)
            m.define(m.vapor_fraction[k], least(cell.ends[1].quality, 1.0))

        gas.balance([-heat for heat in heats])
        gas.friction(helical.mishra_gupta, curvature=coil.curvature)
        shell.balance(taken, m.shell_volume)
        jet = (m.shell_flow_area / (pi / 4 * m.nozzle_diameter**2)) ** 2
        shell.friction(tube.churchill, fittings=m.let("nozzles", _NOZZLE_HEADS * jet))
        self._leave(m, gas, wall)
        grid.guess([cell.leaving for cell in gas.cells])
        wall.guess()
        self._limits(m, gas, shell)

    @staticmethod
    def _leave(m: Instant, gas: Channel, wall: WetWall) -> None:
        inlet, last = m.gas_inlet, gas.faces[-1]
        assert isinstance(last, Station)
        ends = m.vent, m.condensate
        condensed = last.discharge(inlet.flow_mass, *ends, wall.dripped, wall.temperature)
        m.define(m.recovery, last.recovered(condensed))
        for key, variable in zip(m.species, m.species_recovery, strict=True):
            if key in condensed:
                m.define(variable, condensed[key])
        # Not an alias, so that the last cell keeps its own starting value.
        m.equation("leaving", m.outlet_temperature - m.gas_temperature[-1] == 0)
        m.define(m.duty, inlet.flow_mass * (inlet.enth_mass - last.point.enth_mass))
        gap = m.let("mean_gap", sum(cell.gap * cell.length for cell in gas.cells) / m.length, "K")
        still, none = sum(c.judged[0] for c in gas.cells if c.judged), (1e-6 * units.K) ** 2
        m.define(m.ua, (m.duty * gap + still * none) / (gap**2 + none))
        m.define(m.u, m.ua / m.area)

    @staticmethod
    def _limits(m: Instant, gas: Channel, shell: Channel) -> None:
        inlet, cold = m.gas_inlet, m.coolant_inlet.temperature
        chilled = Station(m, m.point("chilled", inlet, temperature=cold, checked=False))
        m.define(m.max_recovery, chilled.recovered(chilled.condensed))
        message = "a recovery of {value} is out of reach: an endless coil gives {high}"
        m.limit("hint", m.recovery, None, m.max_recovery, "", message)
        message = "the gas cannot leave at {value}, with the coolant entering at {low}"
        m.limit("hint", m.outlet_temperature, least(cold, inlet.temperature), None, "K", message)
        loss = m.gas_pressure_drop / inlet.pressure
        message = "the gas loses {value} of its pressure"
        m.limit("error", loss, None, 0.5, "", message + ": the coil is too narrow for this flow")
        message = "{value} of the flow evaporates, but the coil's films are for condensation"
        m.limit("warning", m.vapor_fraction[-1] - gas.faces[0].quality, None, 0.01, "", message)
        if isinstance(shell.inlet.fluid, BoilingFluid):
            message = "the coolant boils, which the shell's film coefficient does not allow for"
            for cell in shell.cells:
                m.limit("warning", cell.leaving.quality, None, 1e-4, "", message)
