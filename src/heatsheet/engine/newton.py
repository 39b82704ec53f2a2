"""Root finding for one square system: damped Newton, and slower methods for when it fails."""

import math
import warnings
from collections.abc import Callable
from functools import cached_property

import casadi as ca
import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs
from scipy.optimize import brentq
from scipy.sparse import csc_array, identity
from scipy.sparse.linalg import splu

from heatsheet.engine.nlp import ipopt
from heatsheet.engine.slopes import Part, Slopes
from heatsheet.symbolic import Vector

TOLERANCE, STALLED = 1e-10, 1e-7
# A variable that is zero is judged against this share of its typical size.
FLOOR = 1e-4
# From a step this short, old slopes serve for as long as each step is this share of the last.
_NEAR, _CLOSING = 1e-2, 1e-3
_MOST_DENSE = 40  # unknowns, up to which a dense factorisation costs less than a sparse one


def move(x: Vector, step: Vector, lower: Vector, upper: Vector) -> Vector:
    """Step, but only most of the way to a bound, where equations tend to be singular."""
    return np.minimum(np.maximum(x + step, x + 0.99 * (lower - x)), x + 0.99 * (upper - x))


class System:
    """Equations in unknowns `x` and parameters `p`. Each method gives a root or None."""

    def __init__(
        self, slopes: Slopes | Part, lower: Vector, upper: Vector, typical: Vector
    ) -> None:
        self.x, self.p, self.residuals = slopes.x, slopes.p, slopes.residuals
        self.lower, self.upper, self.typical = lower, upper, typical
        self.evaluate, self.linearise = slopes.evaluate, slopes
        self.starts, self.rows, self.columns = (
            slopes.starts,
            slopes.rows.astype(int),
            slopes.columns,
        )
        self._places = self.columns * len(lower) + self.rows  # in a dense matrix, by columns
        self._bounded = bool(np.isfinite([lower, upper]).any())
        self.closest: Vector | None = None

    def matrix(self, entries: Vector) -> csc_array:
        return csc_array((entries, self.linearise.rows, self.starts), shape=(len(self.lower),) * 2)

    def _row_sizes(self, entries: Vector, sizes: Vector) -> Vector:
        """The size of the terms of each equation, which is what its residual is judged against."""
        return self._summed(np.abs(entries) * sizes[self.columns])

    def _summed(self, terms: Vector) -> Vector:
        return np.bincount(self.rows, terms, len(self.lower)) + 1e-300

    def factorise(self, entries: Vector, sizes: Vector) -> Callable[[Vector], Vector] | None:
        terms = entries * sizes[self.columns]
        rows = self._summed(np.abs(terms))
        scaled, against = terms / rows[self.rows], -rows
        if not math.isfinite(scaled.dot(scaled)):
            return None
        if len(sizes) <= _MOST_DENSE:
            dense = np.zeros(len(sizes) ** 2)
            dense[self._places] = scaled
            lu, pivots, singular = dgetrf(dense.reshape(len(sizes), -1).T, overwrite_a=True)
            return (
                None if singular else lambda residuals: dgetrs(lu, pivots, residuals / against)[0]
            )
        try:
            factors = splu(self.matrix(scaled), relax=1, panel_size=1)  # too sparse for panels
        except RuntimeError:
            return None
        return lambda residuals: factors.solve(residuals / against)

    def move(self, x: Vector, step: Vector) -> Vector:
        return move(x, step, self.lower, self.upper) if self._bounded else x + step

    def newton(
        self, x: Vector, p: Vector, offset: Vector | None = None, iterations: int = 60
    ) -> Vector | None:
        """Solve residuals = offset. Steps are damped until the next one would be shorter."""
        if not x.size:
            return x
        damping, before, least = 1.0, np.inf, FLOOR * self.typical
        ahead: list[Vector] = []
        self.linearise.begin()

        def less(residuals: Vector) -> Vector:
            return residuals if offset is None else residuals - offset

        for _ in range(iterations):
            residuals, entries = ahead or self.linearise(x, p)
            if not math.isfinite((residuals := less(residuals)).dot(residuals)):
                return None
            sizes = np.maximum(np.abs(x), self.typical)
            solve = self.factorise(entries, sizes)
            if solve is None:
                return None
            step = solve(residuals)
            if not math.isfinite(length := math.sqrt(step.dot(step))):
                return None
            if length < _NEAR:
                terms = self._row_sizes(entries, np.maximum(np.abs(x), least))
                # Rounding in long expressions may stall progress a little short of the tolerance.
                allowed = STALLED if length > before / 2 else TOLERANCE
                met = length < 1e-4 and (np.abs(residuals) / terms).max() <= allowed
                if met or length < 1e-14:
                    return (x + step * sizes).clip(self.lower, self.upper)
                # So near a root, these slopes may serve for the last steps too.
                near, last, size = x, step, length
                for _ in range(2):
                    near = self.move(near, last * sizes)
                    last = solve(left := less(self.evaluate(near, p)[0]))
                    size, most = math.sqrt(last.dot(last)), _CLOSING * size
                    if not size <= most:
                        break
                    if size < STALLED and (np.abs(left) / terms).max() <= 100 * TOLERANCE:
                        return (near + last * sizes).clip(self.lower, self.upper)
            # A step that is likely to stand is tried with the Jacobian that the next one needs.
            before, sure = length, damping == 1 and length < before / 2
            damping = min(1.0, 8 * damping)
            while True:
                trial = self.move(x, damping * step * sizes)
                ahead = self.linearise(trial, p) if sure else []
                left = solve(less((ahead or self.evaluate(trial, p))[0]))
                after = math.sqrt(left.dot(left))
                if after <= (1 - damping / 10) * length or after < STALLED:
                    break
                damping, sure = damping / 3, False
                if damping < 1e-7:
                    return None
            x = trial
        return None

    def bracket(self, x: Vector, p: Vector) -> Vector | None:
        """For one unknown: widen a search until the sign changes. This crosses flat stretches."""
        if x.size != 1:
            return None

        def residual(value: float) -> float:
            return float(self.evaluate(np.array([value]), p)[0][0])

        size = max(abs(x[0]), self.typical[0])
        last = {1: (x[0], residual(x[0])), -1: (x[0], residual(x[0]))}
        for reach in size * 2.0 ** np.arange(-7, 36):
            for direction, (near, before) in last.items():
                far = float(self.move(np.array([near]), x + direction * reach - near)[0])
                after = residual(far)
                if before * after <= 0 and before != after:
                    with warnings.catch_warnings(action="ignore"):
                        try:
                            root = brentq(residual, near, far, xtol=1e-300, disp=False)
                        except ValueError:
                            continue
                    if (found := self.newton(np.array([root]), p)) is not None:
                        return found
                last[direction] = far, after
        return None

    def continuation(self, x: Vector, p: Vector) -> Vector | None:
        """Shrink the starting residuals to zero in steps."""
        start = self.evaluate(x, p)[0]
        done, step = 0.0, 0.1
        for _ in range(60):
            target = min(1.0, done + step)
            found = self.newton(x, p, (1 - target) * start, iterations=12)
            if found is None:
                step /= 4
                if step < 1e-4:
                    break
            elif target == 1:
                return found
            else:
                x, done, step = found, target, 2 * step
        return None

    def least_squares(self, x: Vector, p: Vector) -> Vector | None:
        """Levenberg-Marquardt, which passes singular points and ends at the closest approach."""
        weight, rows = 1e-2, None
        for iteration in range(120):
            residuals, entries = self.linearise(x, p)
            if not (np.isfinite(residuals).all() and np.isfinite(entries).all()):
                return None
            self.closest = x
            sizes = np.maximum(np.abs(x), self.typical)
            if rows is None or iteration % 20 == 0:
                rows = np.maximum(self._row_sizes(entries, sizes), 1e-3 * np.abs(residuals))
            matrix = self.matrix(entries * sizes[self.columns] / rows[self.rows])
            error = np.linalg.norm(residuals / rows)
            while weight < 1e8 and error > 1e-9:
                normal = (matrix.T @ matrix + weight * error * identity(x.size)).tocsc()
                try:
                    step = splu(normal).solve(-(matrix.T @ (residuals / rows)))
                except RuntimeError:
                    step = np.zeros_like(x)
                trial = self.move(x, step * sizes)
                if np.linalg.norm(self.evaluate(trial, p)[0] / rows) < error:
                    x, weight = trial, max(weight / 5, 1e-9)
                    break
                weight *= 5
            else:
                break
        return self.newton(x, p)

    @cached_property
    def _ipopt(self) -> ca.Function:
        rows = ca.SX.sym("rows", self.x.numel())
        problem = {"x": self.x, "p": ca.vertcat(self.p, rows), "f": 0, "g": self.residuals / rows}
        return ipopt(problem, max_iter=150, hessian_approximation="limited-memory")

    def interior_point(self, x: Vector, p: Vector) -> Vector | None:
        entries = np.nan_to_num(self.linearise(x, p)[1])
        rows = np.maximum(self._row_sizes(entries, np.maximum(np.abs(x), self.typical)), 1e-12)
        answer = self._ipopt(x0=x, p=np.r_[p, rows], lbx=self.lower, ubx=self.upper, lbg=0, ubg=0)
        return self.newton(np.clip(answer["x"].full().ravel(), self.lower, self.upper), p)
