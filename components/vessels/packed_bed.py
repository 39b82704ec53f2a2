"""A tube packed with spheres."""

from math import pi

from pyomo.environ import units

from heatsheet.components.economics import money
from heatsheet.components.shared.declared import Conductivity, Films, Size
from heatsheet.components.shared.heated_tube import HeatedTube
from heatsheet.components.shared.packing import Packing
from heatsheet.correlations import packed_bed
from heatsheet.correlations.smooth import piecewise
from heatsheet.errors import InputError
from heatsheet.quantities import to_si
from heatsheet.unit import Channel, Instant, Option, Quantity
from heatsheet.unit.cell import Cell
from heatsheet.unit.reversal import REVERSIBLE

_DENSEST = 0.2595  # the porosity of equal spheres at their closest
_RINGS = ("cells", "radial_cells")


def _read_prices(rows: object) -> tuple[tuple[float, float], ...]:
    if not isinstance(rows, list | tuple) or not all(
        isinstance(row, list | tuple) and len(row) == 2 for row in rows
    ):
        raise InputError("expected a list of (diameter, price of one particle) pairs.")
    table = sorted((to_si(d, "m", "a diameter"), to_si(p, "", "a price")) for d, p in rows)
    if len(dict(table)) < len(table) or any(d <= 0 or p < 0 for d, p in table):
        raise InputError("diameters must differ and be above zero, and no price may be negative.")
    return tuple(table)


class PackedBed(HeatedTube):
    """Plug flow through spheres, with fluid, solid and wall temperatures in each cell.

    The fluid takes heat from the wall through `wall_film`, and from the particles through
    `particle_film` in series with their own resistance, diameter / (10 × conductivity). The bed's
    effective conductivities act on the fluid. Friction is Ergun's. Each coefficient follows from
    a correlation unless you set it. A steady solve needs no solid density or specific heat.

    The wall is insulated until you do one of these:

    - Set `power`, which is spread evenly. `wall_temperature` is then the hottest point's.
    - Set `target_temperature`. The power is what takes the feed there, up to `rated_power`.
      It makes no allowance for heat that the wall stores or loses.
    - Set `wall_temperature`, or connect `wall`. The wall then has one temperature.
    - Connect `wall_cells`, for example to a CylindricalWall.

    With `radial_cells`, the bed is divided into rings of equal width and `field` is T(z, r), with
    ring 1 on the axis. Coefficients are then those at each cell's mean temperature. Without rings,
    `wall_film` includes the bed's radial resistance, as in a developed profile.

    The fluid may preheat, boil and superheat. Two phases move as one homogeneous fluid, with no
    credit for nucleate boiling. Buoyancy, static head and radiation are left out, and a fluid
    that expands as it warms does not alter the flow. In a reversible flowsheet it may be
    charged one way and discharged the other; its cells are always numbered from `inlet`.
    """

    reversible = REVERSIBLE
    radial_cells = Option(0, "Rings across the bed; 0 for none", count=(0, 200))
    particle_nusselt = Option(
        "wakao_kagei", "Particle to fluid", choices=packed_bed.PARTICLE_NUSSELT
    )
    wall_nusselt = Option("martin_nilles", "Wall to bed", choices=packed_bed.WALL_NUSSELT)
    prices = Option(None, "Pairs of diameter and price, to interpolate", convert=_read_prices)
    prices_currency = Option(None, "The currency of that table, if it is not yours", convert=str)
    prices_year = Option(None, "The year of that table", count=(1900, 2200))
    currency = money.currency("R$")
    exchange_rates = money.EXCHANGE_RATES
    year = money.YEAR
    cost_index = money.COST_INDEX

    particle_diameter = Size("Diameter of the spheres", typical=3e-3)
    porosity = Quantity("", "Share of the volume that is void", typical=0.4, low=0.01, high=0.99)
    solid_conductivity = Conductivity("Conductivity of a particle")
    solid_density = Quantity("kg/m^3", "Density of a particle", typical=2e3, positive=True)
    solid_specific_heat = Quantity("J/kg/K", "Its specific heat", typical=1e3, positive=True)
    particle_count = Quantity("", "Number of particles", typical=1e3)
    particle_price = Quantity("", "Price of one particle", low=0, label="money")
    packing_cost = Quantity("", "Price of all the particles", typical=100.0, label="money")
    reynolds = Quantity("", "On particle diameter and superficial velocity", over="cells")
    particle_film = Films("Particle to fluid", typical=300.0)
    radial_conductivity = Conductivity("Of the bed, across", over="cells")
    axial_conductivity = Quantity("W/m/K", "Of the bed, along", low=0, over="cells")
    solid_temperature = Quantity("K", "Particles of each cell", over="cells")
    field = Quantity("K", "Fluid leaving each cell, by ring", over=_RINGS, when="radial_cells")
    solid_field = Quantity("K", "Particles, by cell and ring", over=_RINGS, when="radial_cells")
    centre_temperature = Quantity(
        "K", "Fluid leaving each cell on the axis", over="cells", when="radial_cells"
    )

    def equations(self, m: Instant) -> None:
        self._packing(m)
        shape = {"section": pi / 4 * m.diameter**2, "perimeter": pi * m.diameter}
        bed = Channel(m, "", m.temperature, m.length, m.particle_diameter, boils=True, **shape)
        packing = Packing(m, bed)
        for k, cell in enumerate(bed.cells):
            self._coefficients(m, k, cell)
        self.heat_wall(m, packing.rings[-1], packing.exchange())
        bed.balance()
        bed.friction(packed_bed.ergun, 2, porosity=m.porosity)
        self.guess_profile(m, bed.cells, *packing.rings[: m.radial_cells])

    @staticmethod
    def _packing(m: Instant) -> None:
        size = m.particle_diameter
        message = "particles of {value} do not fit in a tube of {high}"
        m.limit("error", size, None, m.diameter, "m", message)
        m.limit("error", size, None, m.length, "m", message + " in length")
        ratio = m.diameter / size
        poured = m.correlate(packed_bed.benyahia_oneill, m.porosity, diameter_ratio=ratio)
        m.default(m.porosity, poured)
        message = "a porosity of {value} is below the {low} that equal spheres can reach"
        m.limit("warning", m.porosity, _DENSEST, None, "", message)
        m.define(m.particle_count, 1.5 * (1 - m.porosity) * m.diameter**2 * m.length / size**3)
        m.define(m.packing_cost, m.particle_count * m.particle_price)
        if m.prices:
            factor = money.of(m).factor(m.prices_currency or m.currency, m.prices_year, "The table")
            m.default(m.particle_price, factor * piecewise(m.prices, size / units.m))
            span = m.prices[0][0] * units.m, m.prices[-1][0] * units.m
            message = "prices are listed from {low} to {high}, not for particles of {value}"
            m.limit("warning", size, *span, "m", message)

    @staticmethod
    def _coefficients(m: Instant, k: int, cell: Cell) -> None:
        size, fluid = m.particle_diameter, cell.bulk
        conductivity = fluid.conductivity
        m.define(m.reynolds[k], cell.duct.flux * size / fluid.viscosity)
        solid_ratio = m.let("solid_ratio", m.solid_conductivity / conductivity)
        groups = {
            "re": cell.reynolds,
            "pr": m.let("prandtl", fluid.prandtl),
            "porosity": m.porosity,
            "diameter_ratio": m.diameter / size,
            "bed_ratio": m.let("bed_ratio", packed_bed.zehner_schlunder(solid_ratio, m.porosity)),
        }
        for variable, correlation, scale in (
            (m.particle_film[k], m.particle_nusselt, conductivity / size),
            (m.radial_conductivity[k], packed_bed.radial_conductivity, conductivity),
            (m.axial_conductivity[k], packed_bed.axial_conductivity, conductivity),
        ):
            m.default(variable, m.correlate(correlation, variable, **groups) * scale)
        film = m.correlate(m.wall_nusselt, m.wall_film[k], **groups) * conductivity / size
        if m.radial_cells < 2:
            film = m.let("film", film, "W/m^2/K", 300.0)
            film = film * packed_bed.lumped_wall(film * m.diameter / (2 * m.radial_conductivity[k]))
        m.default(m.wall_film[k], film)
