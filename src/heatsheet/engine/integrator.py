"""CVODES or IDAS over one interval in which the inputs move in a straight line."""

import contextlib
import io
import time
from collections.abc import Sequence
from functools import partial

import casadi as ca
import numpy as np

from heatsheet.engine import interrupts
from heatsheet.engine.fixed_steps import FixedSteps
from heatsheet.engine.function import Kernel
from heatsheet.engine.hastening import Hastening
from heatsheet.engine.native import LOOK
from heatsheet.engine.presolve import Presolved
from heatsheet.engine.translate import take
from heatsheet.symbolic import Vector

_PACE = 1e-3  # holds every integral to about 1e-4 at the usual tolerance, for hardly any more steps
_UNFELT = 2.0**-100  # scales an integrand to where it has no say in the step size
_MANY_STATES = 64  # with fewer, too few cells are alike to gain much from vectors
_EACH_STEP = "daeF", "quadF"  # as CasADi names the rates and the integrands


class Integrator:
    """A row holds the states, the algebraic unknowns, the inputs and the integrals, in that order.

    Variables are scaled and time runs from 0 to 1, so one compiled integrator serves every
    interval. The steps also resolve each integrand that has a finite typical size in `sizes`.
    """

    def __init__(self, dae: Presolved, typical: Vector, tolerance: float, sizes: Vector) -> None:
        self.dae, self.tolerance = dae, tolerance
        self._moving = [*range(dae.states), *dae.implicit]
        self.typical = typical[self._moving]
        self.units = np.where(np.isfinite(sizes), sizes, 1 / _UNFELT)
        self._first, self._held = dae.states + dae.unknowns, dae.held.numel()
        self.width = self._held + len(sizes)
        interrupts.aside(self._pose, len(self._moving))
        self.fixed_steps = FixedSteps(self._problem)
        self.kernels: dict[tuple[object, ...], Kernel] = {}  # all that hold one of the solvers
        self._forwards: dict[tuple[int, bool], Kernel] = {}
        self._hastenings: dict[str, Hastening] = {}
        self._worked, self.runs = 0.0, 0  # s, and how many have begun
        self._solvers: dict[tuple[int, bool], ca.Function] = {}
        self._shared: dict[str, ca.Function] = {}

    def _pose(self) -> None:
        """The scaled problem, and the functions that lead into it and out of it."""
        dae, states = self.dae, self.dae.states
        row, last = ca.SX.sym("row", self.width), ca.SX.sym("last", self._held - self._first)
        scale, span, weight, t = (
            ca.SX.sym("scale", len(self._moving)),
            *map(ca.SX.sym, ("span", "weight", "time")),
        )
        # The integrator needs a state; with none, a clock stands in.
        x, z = ca.SX.sym("x", max(states, 1)), ca.SX.sym("z", len(dae.implicit))
        now = take(row, range(self._held))
        for k in dae.ramp:
            now[k] = row[k] + (last[k - self._first] - row[k]) * t
        if self._moving:
            now[self._moving] = ca.vertcat(take(x, range(states)), z) * scale
        rates, residuals, integrands, completed = ca.substitute(
            [dae.rates, dae.residuals, dae.integrands, dae.completed], [dae.held], [now]
        )
        per_unit = weight / ca.DM(self.units)
        parts = [
            rates * (span / take(scale, range(states))) if states else ca.SX(1),
            residuals,
            # Where the states run straight, the method falls to first order and long steps, which
            # puts an integral off by percents. A parabola to integrate as well prevents that.
            ca.vertcat(integrands * per_unit, _PACE * t**2),
        ]
        # What stays the same through an interval is worked out once, and not at every step.
        given = [row, last, span, scale, weight]
        lifted, p, values = ca.extract_parametric(
            ca.vertcat(*parts), ca.vertcat(*given), {"extract_trivial": True}
        )
        cuts = np.cumsum([0, *(part.numel() for part in parts)]).tolist()
        self._problem = dict(zip(("ode", "alg", "quad"), ca.vertsplit(lifted, cuts), strict=True))
        self._problem |= {"t": t, "x": x, "z": z, "p": ca.vertcat(ca.SX(0, 1), *p)}
        start = take(row, self._moving) / scale
        x0, z0 = take(start, range(states)), take(start, range(states, len(self._moving)))
        parameters = ca.vertcat(ca.SX(0, 1), *values)
        self._enter = ca.Function("enter", given, [x0 if states else 0, z0, parameters])

        gained = ca.SX.sym("gained", len(self.units) + 1)
        if last.numel():  # an input ends on exactly its value
            completed[self._first :] = ca.if_else(t < 1, completed[self._first :], last)
        totals = row[self._held :] + span * gained[:-1] / per_unit
        self._leave = ca.Function(
            "leave", [x, z, gained, t, *given], [ca.densify(ca.vertcat(completed, totals))]
        )

    def _sundials(self, points: int, lenient: bool) -> ca.Function:
        if (points, lenient) not in self._solvers:
            # Deriving the Jacobian once is enough.
            made = self._solvers[points, lenient] = self._solver(points, lenient, self._shared)
            self._shared = {name: made.get_function(name) for name in made.get_function()}
        return self._solvers[points, lenient]

    def _solver(self, points: int, lenient: bool, shared: dict[str, ca.Function]) -> ca.Function:
        # At the same tolerance, CVODES takes longer steps than IDAS and errs more.
        tolerance = self.tolerance / (1 if self.dae.implicit else 3)
        options: dict[str, object] = {
            "reltol": tolerance,
            "abstol": tolerance / 10,
            "max_num_steps": 600 + 4000 // points,
            "quad_err_con": True,
            "disable_internal_warnings": True,
            "show_eval_warnings": False,
            # QR orders its unknowns for low fill. LU does not, but it pivots.
            "linear_solver": "qr" if len(self._moving) > 120 and not lenient else "csparse",
        }
        if shared:
            options["cache"] = shared
        if self.dae.implicit:
            options["first_time"] = 1e-6  # the start is consistent, but for its derivatives
            # Where a flow starts or stops, the temperatures that it sets all but jump. They
            # follow from the states, so a lenient step size need not resolve them.
            options["suppress_algebraic"] = lenient
        method, grid = "idas" if self.dae.implicit else "cvodes", _grid(points)
        make = partial(ca.integrator, "run", method, self._problem, 0, grid, options)
        return interrupts.aside(make, len(self._moving))

    def attempt(
        self, kernel: Kernel, row: Vector, *arguments: Vector | float
    ) -> list[Vector] | None:
        """Call a kernel that holds a solver. None if that gives up."""
        started = time.thread_time()
        try:
            with contextlib.redirect_stderr(io.StringIO()):
                return kernel(row, *arguments)
        except RuntimeError:
            return None
        finally:
            interrupts.check()
            self._worked += time.thread_time() - started

    def hasten(self, row: Vector) -> None:
        """Go over to a quicker form of what each step evaluates, once the work has earned it."""
        if self._worked < LOOK or not self._shared:
            return
        seconds, self._worked = self._worked / len(_EACH_STEP), 0.0
        self._hastenings = self._hastenings or {k: Hastening(self._shared[k]) for k in _EACH_STEP}
        promising = self.runs > 2 and self.dae.states >= _MANY_STATES
        for name, hastening in self._hastenings.items():
            if hastening.pending:
                scale = np.maximum(np.abs(row[self._moving]), self.typical)
                point = self._enter(row, row[self._first : self._held], 1.0, scale, 1.0)
                if (made := hastening.after(seconds, [ca.DM(0.5), *point], promising)) is not None:
                    self._shared[name] = made
                    self._solvers.clear()
                    self.kernels.clear()

    def _through(self, solver: ca.Function, given: Sequence[ca.MX], lenient: bool) -> ca.MX:
        """The rows at a solver's outputs, as columns. `given` is row, last, span and scale."""
        points, given = solver.size2_out("xf"), [*given, _UNFELT if lenient else 1.0]
        x0, z0, p = self._enter(*given)
        found = solver(x0=x0, z0=z0, p=p)
        zf = found["zf"] if self.dae.implicit else ca.MX(0, points)
        return self._leave.map(points)(found["xf"], zf, found["qf"], _grid(points)[None], *given)

    def symbols(self) -> list[ca.MX]:
        """A row, the inputs at the end, and the span."""
        sizes = {"row": self.width, "last": self._held - self._first, "span": 1}
        return [ca.MX.sym(name, size) for name, size in sizes.items()]

    def scale(self, row: ca.MX) -> ca.MX:
        return (
            ca.fmax(ca.fabs(take(row, self._moving)), self.typical) if self._moving else ca.MX(0, 1)
        )

    def rows(self, given: Sequence[ca.MX], points: int, lenient: bool = False) -> ca.MX:
        solver = self._sundials(points, lenient)
        return self._through(solver, [*given, self.scale(given[0])], lenient)

    def by_fixed_steps(self, given: Sequence[ca.MX], steps: int, exact: bool) -> ca.MX:
        solver = self.fixed_steps.solver(steps, exact)
        return self._through(solver, [*given, self.scale(given[0])], False)

    def advance(
        self, row: Vector, last: Vector, span: float, points: int, lenient: bool
    ) -> Vector | None:
        """`row` and `points` more, evenly spread over the span. None if the integration fails."""
        self.hasten(row)
        if (points, lenient) not in self.kernels:
            given = self.symbols()
            rows = ca.horzcat(given[0], self.rows(given, points, lenient))
            self.kernels[points, lenient] = Kernel(given, [rows])
        found = self.attempt(self.kernels[points, lenient], row, last, span)
        rows = None if found is None else found[0].reshape(points + 1, -1)
        return rows if rows is not None and self.finite(rows).all() else None

    def finite(self, rows: Vector) -> np.ndarray:
        """For each row. An input is NaN if it stands for what only the finished run can tell."""
        finite = np.isfinite(rows)
        finite[:, self._first : self._held] = True
        return np.asarray(finite.all(axis=1))

    def differentiate(
        self, row: Vector, slopes: Vector, last: Vector, span: float, stretch: bool
    ) -> tuple[Vector, Vector] | None:
        """The last row and its derivatives, by forward sensitivities.

        With `stretch`, the last column of the derivatives is the one by the span.
        """
        inputs, count = slice(self._first, self._held), slopes.shape[1]
        longer = np.eye(count)[-1] * stretch
        ahead = slopes[inputs] + np.outer(np.nan_to_num(last - row[inputs]) / span, longer)
        seeds = np.vstack([slopes, ahead, longer]).T.ravel()
        scale = np.maximum(np.abs(row[self._moving]), self.typical)
        for lenient in (False, True)[: 1 + bool(self.dae.unknowns)]:
            if (key := (count, lenient)) not in self._forwards:
                make = partial(self._forward, self._solver(1, lenient, {}), count, lenient)
                self._forwards[key] = interrupts.aside(make, len(self._moving))
            found = self.attempt(self._forwards[key], row, last, span, scale, seeds)
            if found is not None and self.finite(both := found[0].reshape(count + 1, -1)).all():
                return both[0], both[1:].T
        return None

    def _forward(self, solver: ca.Function, count: int, lenient: bool) -> Kernel:
        given, scale = self.symbols(), ca.MX.sym("scale", len(self._moving))
        end = self._through(solver, [*given, scale], lenient)
        moved = ca.vertcat(*given)
        seeds = ca.MX.sym("seeds", moved.numel(), count)
        both = ca.horzcat(end, ca.jtimes(end, moved, seeds))
        return Kernel([*given, scale, seeds], [ca.densify(both)])


def _grid(points: int) -> Vector:
    return np.linspace(0, 1, points + 1)[1:]
