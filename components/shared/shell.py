"""A baffled shell with its bundle: what fits in it, and the flow round the tubes."""

from collections.abc import Mapping
from math import pi

from pyomo.core.expr import acos, log, sin
from pyomo.environ import units

from heatsheet.components.shared.exchange.local import Local
from heatsheet.components.shared.exchange.passage import (
    Passage,
    TwoPhase,
    between_shells,
    plain,
    refuse,
    require_whole,
    whole_number,
)
from heatsheet.correlations import Correlation, phase_change
from heatsheet.correlations import bell_delaware as bell
from heatsheet.correlations.smooth import clip, greatest, least, where
from heatsheet.symbolic import Value
from heatsheet.unit import Instant

LAYOUTS = {"triangular": 30.0, "rotated_square": 45.0, "square": 90.0}
_SINE = 3**0.5 / 2
_M = units.m


def usual_clearance(shell: Value) -> Value:
    """Between the shell and a bundle on fixed tube sheets, on the diameter. Less in a small one."""
    return least(0.012 + 0.005 * shell, 0.08 * shell)


def _packing(layout: Value, passes: Value) -> tuple[Value, Value]:
    """Tubes for each square of the pitches across the bundle, and those lost for each pitch.

    The first is Taborek's. The second, for the lanes between passes, is a calibration on
    Phadke's exact counts.
    """
    lanes = where(passes <= 1.5, 0.0, 0.45 * passes)
    lanes += where(passes <= 3, 0.0, bell.by_layout(layout, 0.65, 0.0, 0.0))
    return 0.78 / bell.by_layout(layout, _SINE, 1.0, 1.0), lanes


def tubes_in(bundle: Value, tube: Value, pitch: Value, layout: Value, passes: Value) -> Value:
    """How many tubes a bundle of this diameter usually holds. It is not yet a whole number."""
    (dense, lanes), across = _packing(layout, passes), (bundle - tube) / pitch
    return dense * across**2 - lanes * across


def clearance_left(
    shell: Value, count: Value, tube: Value, pitch: Value, layout: Value, passes: Value
) -> Value:
    """What these tubes leave. With more room than a floating head's, they are spread out."""
    dense, lanes = _packing(layout, passes)
    bundle = tube + pitch * (lanes + (lanes**2 + 4 * dense * count) ** 0.5) / (2 * dense)
    floating = least(0.025 + 0.017 * shell, 0.15 * shell)
    return clip(shell - bundle, usual_clearance(shell) / 2, floating)


def crossflow_width(
    shell: Value, clearance: Value, tube: Value, pitch: Value, layout: Value
) -> Value:
    """The open width at the shell's axis: between the tubes, and round the bundle."""
    centres, gap = greatest(shell - clearance - tube, 0.0), greatest(pitch - tube, 1e-3 * tube)
    return clearance + centres * gap / (pitch * bell.by_layout(layout, 1.0, 0.5**0.5, 1.0))


def _most_tubes(bundle: Value, tube: Value, pitch: Value, layout: Value) -> Value:
    """No lattice holds more."""
    across = greatest((bundle - tube) / pitch, 1e-9)
    return pi / 4 * across**2 / bell.by_layout(layout, _SINE, 1.0, 1.0) + 3.4 * across**0.5 + 1


class Shell(Passage):
    """States the bundle's defaults, and refuses one that cannot be built."""

    dries = False
    chisholm, slowest = 8.0, 42.0  # Ishihara, Palen and Taborek 1980

    def __init__(self, m: Instant) -> None:
        self.m = m
        shell, tube, pitch = map(plain, (m.shell_diameter, m.tube_outer_diameter, m.tube_pitch))
        self._fill(shell, tube, pitch)
        self._refuse(shell, tube, pitch)
        spacing, length = plain(m.baffle_spacing), plain(m.tube_length)
        clearance, count, cut = plain(m.bundle_clearance), m.tube_count, m.baffle_cut
        self._centres = centres = m.let("centres", greatest(shell - clearance - tube, 1e-2 * tube))
        self._gap = m.let("gap", greatest(pitch - tube, 1e-3 * tube))

        along = m.let("along", pitch * bell.by_layout(m.layout_angle, _SINE, 0.5**0.5, 1.0))
        crossflow = m.let(
            "crossflow", spacing * crossflow_width(shell, clearance, tube, pitch, m.layout_angle)
        )
        self._rows = m.let("rows", shell * (1 - 2 * cut) / along)
        self._window_rows = m.let("rows", 0.8 * cut * shell / along)
        opening = m.let("angle", 2 * acos(1 - 2 * cut))
        tubed = m.let("angle", 2 * acos(least(shell * (1 - 2 * cut) / centres, 1 - 1e-9)))
        in_window = m.let("in_window", (tubed - sin(tubed)) / (2 * pi))
        whole = shell**2 / 8 * (opening - sin(opening))
        window = m.let(
            "window", greatest(whole - count * in_window * pi / 4 * tube**2, 0.05 * whole)
        )
        wetted = pi * tube * count * in_window + shell * opening
        self._window_bore = m.let("window_bore", 4 * window / wetted)
        self._narrowing = m.let("narrowing", crossflow / window)

        at_shell = m.let("leak_area", shell * plain(m.baffle_clearance) * (pi - opening / 2) / 2)
        at_tubes = pi / 2 * tube * plain(m.hole_clearance) * count * (1 - in_window)
        leaks = m.let("leak_area", at_shell + at_tubes + 1e-12 * crossflow)
        leaking = {
            "leak_ratio": m.let("leak_ratio", leaks / crossflow),
            "shell_share": at_shell / leaks,
        }
        leaked = m.correlate(bell.leakage_factor, m.shell_film, **leaking)
        self._steady = m.let("factors", bell.window_factor(1 - 2 * in_window) * leaked)
        self._unleaked = m.let("factors", bell.leakage_drop_factor(**leaking))
        self._bypass = m.let("bypass_ratio", spacing * clearance / crossflow), m.sealing_strips
        self._baffles = m.let("baffles", greatest(m.baffle_count, 1.0))
        self._end_ratio = m.let("end_ratio", m.end_spacing / m.baffle_spacing)
        self._groups = {"pitch_ratio": m.let("pitch_ratio", pitch / tube), "layout": m.layout_angle}
        m.default(m.shell_nozzle_diameter, least((4 / pi * crossflow) ** 0.5, 0.6 * shell) * _M)

        # Conduction from a ring that holds each tube's share of the fluid, and cools evenly.
        ring = m.let("ring", greatest(shell**2 / (count * tube**2), 1.05))
        depth = (ring / (ring - 1)) ** 2 * log(ring) / 2 - (3 * ring - 1) / (4 * (ring - 1))
        self.still = m.let("still", 2 / depth)

        all_shells = m.shells * m.parallel_shells
        volume = pi / 4 * (shell**2 - count * tube**2) * length * all_shells
        super().__init__(m, "shell", tube, crossflow * m.parallel_shells, plain(m.area), volume)

    def _fill(self, shell: Value, tube: Value, pitch: Value) -> None:
        m = self.m
        m.default(m.layout_angle, LAYOUTS[m.layout])
        m.default(m.tube_pitch, 1.25 * m.tube_outer_diameter)
        m.default(m.baffle_clearance, least(3.1e-3 + 0.004 * shell, 0.02 * shell) * _M)
        m.default(m.end_spacing, m.baffle_spacing)
        m.default(m.baffle_count, (m.tube_length - 2 * m.end_spacing) / m.baffle_spacing + 1)
        lattice = tube, pitch, m.layout_angle, m.tube_passes
        m.default(m.bundle_clearance, clearance_left(shell, m.tube_count, *lattice) * _M)
        clearance = plain(m.bundle_clearance) if m.given_clearance else usual_clearance(shell)
        usual = tubes_in(shell - clearance, *lattice)
        each = greatest(usual / m.tube_passes, 1.0)
        m.default(m.tube_count, m.tube_passes * (whole_number(m, each) if m.whole_tubes else each))

    def _refuse(self, shell: Value, tube: Value, pitch: Value) -> None:
        m = self.m
        room = shell - plain(m.bundle_clearance)
        most = _most_tubes(room, tube, pitch, m.layout_angle)
        message = "tube_pitch is {value}, so tubes {low} across would touch or overlap"
        refuse(m, m.tube_pitch, 1.000001 * m.tube_outer_diameter, None, "m", message)
        message = "a tube of {value} does not fit in the shell_diameter, which leaves {high}"
        refuse(m, tube, None, room, "m", message)
        message = "a tube_count of {value} does not fit in a shell_diameter of {shell}: at this "
        message += "tube_pitch it holds about {usual}"
        usual = tubes_in(room, tube, pitch, m.layout_angle, 1)
        details = {"shell": (m.shell_diameter, "m"), "usual": (whole_number(m, usual), "")}
        refuse(m, m.tube_count, None, most, "", message, **details)
        for value, low, high, unit, message in (
            (
                m.tube_passes,
                None,
                m.tube_count,
                "",
                "{value} tube_passes need more than {high} tubes",
            ),
            (
                m.baffle_spacing * greatest(m.baffle_count - 1, 1.0),
                None,
                0.999 * m.tube_length,
                "m",
                "at this baffle_spacing the baffles span {value}, more than the tube_length",
            ),
            (
                m.baffle_cut,
                None,
                0.499,
                "",
                "baffle_cut is {value}, but must be a share of the bore below 0.5",
            ),
            (
                m.baffle_clearance,
                None,
                greatest(m.bundle_clearance, 0.02 * m.shell_diameter),
                "m",
                "a baffle_clearance of {value} leaves the outer tubes outside the baffles",
            ),
            (
                m.hole_clearance,
                None,
                m.tube_pitch - m.tube_outer_diameter,
                "m",
                "with a hole_clearance of {value}, the baffles' holes run into each other",
            ),
            (
                m.shell_nozzle_diameter,
                None,
                m.shell_diameter,
                "m",
                "a shell_nozzle_diameter of {value} is wider than the shell",
            ),
            (
                m.tube_nozzle_diameter,
                None,
                m.shell_diameter,
                "m",
                "a tube_nozzle_diameter of {value} is wider than the shell",
            ),
        ):
            refuse(m, value, low, high, unit, message)
        require_whole(m, m.tube_passes, 2, besides=1)
        for count in (m.shells, m.parallel_shells):
            require_whole(m, count)
        spaces = (m.baffle_count - 1) * m.baffle_spacing + 2 * m.end_spacing
        message = "the spaces between and beyond the baffles add up to {value}, and not to the "
        message += "tube_length. Set end_spacing, or leave baffle_count to its default"
        near = m.tube_length - m.baffle_spacing, m.tube_length + m.baffle_spacing
        m.limit("warning", spaces, *near, "m", message)
        message = "at this baffle_spacing the tubes have {value} baffles, and the method needs one"
        m.limit("warning", m.baffle_count, 1.0, None, "", message, m.shell_film)
        message = "baffle_cut is {value}, and the Bell-Delaware method holds from {low} to {high}"
        m.limit("warning", m.baffle_cut, 0.15, 0.45, "", message, m.shell_film)
        message = (
            "the tubes fill {value} of the places in the shell, and are taken to be spread evenly"
        )
        filled = m.tube_count / greatest(
            tubes_in(room, tube, pitch, m.layout_angle, m.tube_passes), 1.0
        )
        m.limit("warning", filled, 0.6, None, "", message, m.shell_film)

    def nusselt(self, re: Value, pr: Value) -> Value:
        crossed = (self._rows + self._window_rows) * (self._baffles + 1)
        factor = self._steady * bell.bypass_factor(re, *self._bypass)
        factor *= bell.end_factor(re, self._baffles, self._end_ratio)
        factor *= bell.laminar_factor(re, crossed)
        return bell.ideal_colburn(re, **self._groups) * re * pr ** (1 / 3) * factor

    def heads(self, re: Value, viscosity_ratio: Value) -> Value:
        m, rows, turned, baffles = self.m, self._rows, self._window_rows, self._baffles
        row = 4 * bell.ideal_friction(re, **self._groups) * viscosity_ratio**-self.wall_power
        row = m.let("row_heads", row * bell.bypass_drop_factor(re, *self._bypass))
        slots = turned / self._gap + plain(m.baffle_spacing) / self._window_bore**2
        creeping = 52 * slots * self.diameter / (re * self._narrowing**0.5) + 2
        window = self._narrowing * bell.by_regime(re, creeping, 2 + 0.6 * turned)
        ends = 2 * row * (rows + turned) * self._end_ratio ** -bell.by_regime(re, 1.0, 1.8)
        return m.shells * (((baffles - 1) * rows * row + baffles * window) * self._unleaked + ends)

    def ranges(self) -> tuple[Correlation, Correlation, Mapping[str, Value]]:
        return bell.ideal_colburn, bell.ideal_friction, self._groups

    def condensing(self, fluid: Local, re: Value, film: Value) -> TwoPhase:
        draining = phase_change.level_bundle(
            self.loading(fluid, pi * self.diameter), self.m.tube_count
        )
        return TwoPhase(0.0, self.drained(fluid, draining))

    def boiling(self, fluid: Local, re: Value, film: Value) -> TwoPhase:
        return TwoPhase(film, self.nucleate(fluid))

    def crowding(self) -> Value:
        """Palen's: the vapour of all the tubes must leave through the bundle's rim."""
        return least(
            3.1 * (self._centres + self.diameter) / (self.m.tube_count * self.diameter), 1.0
        )

    def ends(self, entering: Value, leaving: Value) -> Value:
        m, bore = self.m, plain(self.m.shell_nozzle_diameter)
        drop = between_shells(self, m.shells, m.parallel_shells, bore, entering, leaving)
        m.define(m.shell_nozzle_drop, drop * units.Pa)
        return plain(m.shell_nozzle_drop)
