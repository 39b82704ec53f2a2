"""A baffled shell-and-tube exchanger, from its geometry."""

from functools import partial
from math import pi

from pyomo.environ import log

from heatsheet.components.shared.built_exchanger import TubeExchanger, has_value, side_quantities
from heatsheet.components.shared.design.shells import Shells
from heatsheet.components.shared.exchange import arrangements
from heatsheet.components.shared.exchange.passage import Tubes, plain
from heatsheet.components.shared.shell import LAYOUTS, Shell
from heatsheet.unit import Instant, Option, Quantity, Side


class ShellAndTube(TubeExchanger):
    """Straight tubes in level shells with segmental baffles. Either side may be the hot one.

    The shell's film and drop are Bell-Delaware's. The tubes have their friction, their turns and
    their nozzles. A liquid's film and friction feel its viscosity at the wall. Free convection
    and the static head are left out.

    The area is ∫ dq / (u ΔT), with local properties, in zones that part at each change of phase.
    Several tube passes have the F of two, and the zones lie in series. A pure vapour condenses
    wherever the wall is below its dew point: on the bundle by Nusselt and Kern, without vapour
    shear, and in the tubes as in CoilCondenser. It boils by Cooper on the bundle and by Liu and
    Winterton in the tubes, also while subcooled. Two phases have the friction of Müller-Steinhagen
    and Heck in the tubes, and of Ishihara, Palen and Taborek in the shell; in nozzles and as they
    speed up, they are one fluid. Vapour in a gas condenses on a wet wall, as in HeatExchanger.

    In a run the liquids and the tubes store heat, in `storage_cells` cells of the counterflow that
    does the same duty. The shell's own metal does not, and a change in the mass held is left out.
    A liquid that stands still passes heat by conduction alone. A run is slow if both fluids can
    boil: to stop and restart the water of a steam condenser takes 20 to 30 s, and up to 10 s with
    a coolant from `fluids.constant`.

    Unless you set `tube_count`, the shell is filled. The bundle's clearance is by default what the
    tubes leave, up to that of a floating head. To optimise or fit the shell's bore, set
    `whole_tubes=False`. `Flowsheet.design` chooses the whole geometry from standard sizes.
    """

    sides = (Side("shell"), Side("tube"))
    design_space = Shells()
    layout = Option("triangular", "Pattern of the tubes", choices=tuple(LAYOUTS))
    given_clearance = Option(
        False,
        "Whether `bundle_clearance` is set",
        infer=partial(has_value, "bundle_clearance"),
    )
    whole_tubes = Option(
        False,
        "Whether the shell is filled with a whole number for each pass",
        infer=partial(has_value, "shell_diameter"),
    )

    shell_diameter = Quantity("m", "Bore of the shell", typical=0.5, positive=True)
    tube_count = Quantity("", "Tubes in one shell, of all passes", typical=200.0, positive=True)
    baffle_spacing = Quantity("m", "Between two baffles", typical=0.2, positive=True)
    baffle_cut = Quantity("", "Of the shell's bore", default=0.25, positive=True)
    baffle_count = Quantity("", "By default, what fills the length, not rounded", typical=20.0)
    end_spacing = Quantity(
        "m", "At each end; by default, baffle_spacing", typical=0.2, positive=True
    )
    shells = Quantity("", "Shells in series", default=1.0, low=1)
    parallel_shells = Quantity("", "Such trains side by side", default=1.0, low=1)
    layout_angle = Quantity("", "30, 45 or 90; by default, that of `layout`", typical=30.0)
    bundle_clearance = Quantity("m", "Bundle to shell, on the diameter", typical=0.015, low=0)
    baffle_clearance = Quantity("m", "Baffle to shell, on the diameter", typical=5e-3, low=0)
    hole_clearance = Quantity("m", "Tube to baffle, on the diameter", default=8e-4, low=0)
    sealing_strips = Quantity("", "Pairs for each row that is crossed", default=0.1, low=0)
    shell_nozzle_diameter = Quantity(
        "m", "Bore; by default, of the crossflow's section", typical=0.1, positive=True
    )
    shell_nozzle_drop = Quantity("dPa", "The nozzles' part of shell_pressure_drop", typical=1e3)
    shell_fouling, shell_film, shell_velocity, shell_pressure_drop, shell_temperature = (
        side_quantities("shell")
    )

    def equations(self, m: Instant) -> None:
        outside, bore = m.tube_outer_diameter, m.tube_outer_diameter - 2 * m.tube_thickness
        length = m.tube_length * m.tube_count * m.shells * m.parallel_shells
        m.define(m.area, pi * outside * length)
        m.default(m.wall_resistance, outside * log(outside / bore) / (2 * m.wall_conductivity))
        metal = pi / 4 * (outside**2 - bore**2) * length
        m.default(m.wall_heat_capacity, metal * m.wall_density * m.wall_specific_heat)

        shell = Shell(m)
        tubes = Tubes(m, m.tube_count, m.shells, m.parallel_shells, 0.6 * plain(m.shell_diameter))
        self.exchange(m, (shell, tubes), lambda _: arrangements.shells(m, m.tube_passes, m.shells))
