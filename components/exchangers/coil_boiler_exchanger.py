"""A helical water coil in flue gas, bare or packed in spheres."""

from functools import partial

from pyomo.environ import units

from heatsheet.components.shared.declared import ARRANGEMENT, Conductivity, Films, Fouling, Size
from heatsheet.components.shared.design.coils import BoilerCoils
from heatsheet.components.shared.helices import Helices
from heatsheet.components.shared.wet_wall import WetWall
from heatsheet.correlations import helical, packed_bed, tube_bank
from heatsheet.correlations.smooth import greatest, magnitude, where
from heatsheet.errors import InputError
from heatsheet.fluids.point import properties
from heatsheet.symbolic import Value
from heatsheet.unit import HeatPort, Instant, Link, Option, Quantity, Side, Unit, is_set

_of_spheres = partial(Quantity, when="packed")


class CoilBoilerExchanger(Unit):
    """Flue gas passes along a shell, across the turns of a water coil, in cells.

    With `inner_coil_diameter` the coil is double: two helices of equal length and height share
    the water, so the inner has the closer pitch. With `sphere_diameter` the shell is packed; the
    defaults are for alumina. Cells are numbered along the gas's flow, and the shell is adiabatic.

    In the tube: Schmidt 1967, and Mishra and Gupta 1979; boiling water is a homogeneous fluid.
    Bare: an in-line bank (Gnielinski 1978; Gaddis and Gnielinski 1985), free convection and grey
    gas radiation, with the gas spread evenly over the section. Packed: a wall film in series with
    the packing round the tube (Cheng 1982), whose conductivity includes mixing and radiation; and
    Ergun's law. Vapour condenses wherever the tube is below the dew point, as in CoilCondenser;
    the gas outlet carries the `condensate` mixed in again. The water and the spheres store heat.
    Heat that enters by `heat` reaches the water after the last turn.

    It warns if the water boils, in the bulk or at the wall, and if the gas condenses. The margins
    exist where the fluids can do so.
    """

    sides = (Side("gas"), Side("water"))
    design_space = BoilerCoils()
    arrangement = ARRANGEMENT
    cells = Option(12, "Cells on each side", count=(1, 500))
    double = Option(False, "Whether there are two helices", infer=is_set("inner_coil_diameter"))
    packed = Option(False, "Whether spheres fill the shell", infer=is_set("sphere_diameter"))
    immersed = Option(False, "Whether it has the port `heat`", infer=is_set("heat"))
    water_nusselt = Option("schmidt", "Film in the tube", choices=(helical.schmidt,))
    packed_nusselt = Option("martin_nilles", "Wall film, packed", choices=packed_bed.WALL_NUSSELT)
    firing = Link(None, "Path of the heat that the fuel releases", quantity="heat_input")

    length = Size("Tube in all helices", typical=30.0)
    tube_diameter = Size("Bore of the tube", typical=0.015)
    wall_thickness = Quantity("m", "Wall of the tube", default=1.5e-3, low=0)
    wall_conductivity = Conductivity("Conductivity of that wall", default=17.0)
    coil_diameter = Size("Of the outer helix, at its centre", typical=0.3)
    inner_coil_diameter = Size("Of the inner helix, at its centre", typical=0.2, when="double")
    pitch = Size("Rise of a turn of the outer helix", typical=0.04)
    shell_diameter = Size("Bore of the shell", typical=0.4)
    core_diameter = Quantity("m", "Of a plug on the axis", default=0.0, typical=0.1, low=0)
    turns = Quantity("", "Turns of the outer helix", typical=20.0, positive=True)
    height = Size("Height of the coil")
    area = Quantity("m^2", "Outside area of the tube", positive=True)
    gas_fouling = Fouling("Fouling outside", typical=1e-3)
    water_fouling = Fouling("Fouling inside")
    gas_emissivity = Quantity("", "Of the gas round a bare coil", default=0.05, low=0, high=1)
    sphere_diameter = Size("Size of a sphere", typical=0.015, when="packed")
    porosity = _of_spheres("", "Voids between the spheres", default=0.42, low=0.25, high=0.9)
    sphere_conductivity = Conductivity("Conductivity of a sphere", default=20.0, when="packed")
    sphere_emissivity = _of_spheres("", "Emissivity of a sphere", default=0.5, low=0, high=1)
    sphere_density = _of_spheres("kg/m^3", "Density of a sphere", default=3600.0, positive=True)
    sphere_specific_heat = _of_spheres(
        "J/kg/K", "Specific heat of a sphere", default=1000.0, positive=True
    )

    gas_film = Films("Film outside, radiation included", typical=80.0)
    water_film = Films("Film inside", typical=3e3)
    gas_temperature = Quantity("K", "Gas leaving each cell", over="cells")
    water_temperature = Quantity("K", "Water leaving each cell", over="cells")
    wall_temperature = Quantity("K", "Surface that the water wets", over="cells")
    gas_pressure_drop = Quantity("dPa", "Pressure drop of the gas", typical=1e3)
    water_pressure_drop = Quantity("dPa", "Pressure drop of the water", typical=1e4)
    duty = Quantity("W", "Heat that the water takes up", typical=1e4)
    condensate = Quantity("kg/s", "What condenses from the gas", typical=1e-3)
    ua = Quantity("W/K", "Overall conductance, if dry", typical=100.0)
    reference_temperature = Quantity("K", "From which losses are counted", default=298.15)
    heat_input = Quantity("W", "What `firing` names, or else duty + exhaust_loss", typical=1e4)
    exhaust_loss = Quantity("W", "Heat left in the gas, with its water as vapour", typical=1e3)
    extraction_efficiency = Quantity("", "duty / heat_input")
    boiling_margin = Quantity(
        "dK", "Subcooling of the leaving water; if it boils, minus its surplus heat over cp"
    )
    wall_boiling_margin = Quantity("dK", "Saturation less the wetted surface, at its least")
    dew_point_margin = Quantity("dK", "Leaving gas less its dew point", typical=10.0)
    wall_dew_point_margin = Quantity("dK", "Entering water less the dew point", typical=10.0)
    heat = HeatPort("In the leaving water, for turns that lie in a bed", when="immersed")

    def equations(self, m: Instant) -> None:
        gas_fluid = m.gas_inlet.fluid
        if not gas_fluid.is_gas:
            raise InputError(f"its gas side needs a gas, but has {gas_fluid.name}.")
        shape = Helices(m)
        gas, water, wall = shape.gas, shape.water, WetWall(shape.gas)
        heats, conductances = [], []
        for k, (hot, cold) in enumerate(zip(gas.cells, shape.beside, strict=True)):
            m.default(m.gas_film[k], shape.gas_film(hot, cold, m.gas_film[k]))
            inside = cold.convection(m.water_nusselt, m.water_film[k], curvature=shape.curvature)
            m.default(m.water_film[k], inside)
            film, wetted = m.gas_film[k] * hot.area, 1 / (m.water_film[k] * cold.area)
            rest = m.let("beyond", shape.wall * m.cells / m.length + wetted, "K/W")
            heats.append(wall.heat(hot, cold, shape.opposed, film, rest))
            conductances.append(1 / (1 / film + rest))
            m.define(m.wall_temperature[k], cold.temperature + heats[k] * wetted)

        direct = [m.heat.heat_flow] if m.immersed else []
        water.balance([*heats[shape.order], *direct], water.section * water.length)
        water.friction(helical.mishra_gupta, curvature=shape.curvature)
        stored = self._spheres(m, shape) if m.packed else [0] * m.cells
        gas.balance([-q - s for q, s in zip(heats, stored, strict=True)])
        if m.packed:
            gas.friction(packed_bed.ergun, 2, porosity=m.porosity)
        else:
            across, along = shape.across, shape.along
            gas.friction(tube_bank.gaddis_gnielinski, 1 / along, across=across, along=along)
        dripped = sum(m.gas_inlet.mass_frac[key] * share for key, share in wall.dripped.items())
        m.define(m.condensate, m.gas_inlet.flow_mass * greatest(dripped, 1 - gas.faces[-1].quality))
        m.define(m.duty, m.total("exchanged", [*heats, *direct], "W", 1e4))
        m.define(m.ua, m.total("conductances", conductances, "W/K", 100.0))
        self._efficiency(m)
        shape.check_boiling()
        shape.check_condensing()
        shape.guess()
        wall.guess()

    @staticmethod
    def _spheres(m: Instant, shape: Helices) -> list[Value]:
        """The heat that goes into store in each cell. The spheres are at the gas's temperature."""
        solid = shape.free_section * m.height / m.cells * (1 - m.porosity)
        capacity = m.let("capacity", solid * m.sphere_density * m.sphere_specific_heat, "J/K")
        stored: list[Value] = [m.variable("stored", "W", 100.0) for _ in range(m.cells)]
        for temperature, heat in zip(m.gas_temperature, stored, strict=True):
            m.store(temperature, capacity, heat)
        return stored

    @staticmethod
    def _efficiency(m: Instant) -> None:
        out = m.gas_outlet
        cold = properties(out.fluid, m.reference_temperature, out.pressure, out.mass_frac)
        m.define(m.exhaust_loss, out.flow_mass * (out.enth_mass - cold.enthalpy))
        if not m.firing:
            m.default(m.heat_input, m.duty + m.exhaust_loss)
        lit = m.heat_input >= 1e-6 * units.W
        share = m.duty / magnitude(m.heat_input, 1e-12 * units.W)
        m.define(m.extraction_efficiency, where(lit, share, 0.0))
