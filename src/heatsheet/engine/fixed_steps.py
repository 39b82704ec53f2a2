"""A small DAE over one interval by a few steps of the classic Runge-Kutta method."""

from collections.abc import Mapping
from functools import cached_property

import casadi as ca

_MOST_IMPLICIT = 12
_SMALL = 6000  # operations


class FixedSteps:
    """An implicit unknown becomes a state, with the rate that keeps its equation met."""

    def __init__(self, problem: Mapping[str, ca.SX]) -> None:
        self._problem = problem

    @cached_property
    def is_small(self) -> bool:
        dae = self._problem
        size = ca.n_nodes(ca.vertcat(dae["ode"], dae["quad"])) + 3 * ca.n_nodes(dae["alg"])
        return dae["z"].numel() <= _MOST_IMPLICIT and size < _SMALL

    def _undoing(self, misfit: ca.SX) -> ca.SX:
        """The change of the implicit unknowns that takes so much out of their equations."""
        z = self._problem["z"]
        return -ca.solve(ca.jacobian(self._problem["alg"], z), misfit) if z.numel() else z

    def solver(self, steps: int, exact: bool) -> ca.Function:
        """It is called as an integrator is. If `exact`, a Newton step takes out any drift."""
        t, x, z, p, ode, alg = (self._problem[key] for key in ("t", "x", "z", "p", "ode", "alg"))
        drift = ca.jtimes(alg, ca.vertcat(x, t), ca.vertcat(ode, 1)) if z.numel() else alg
        both = {"x": ca.vertcat(x, z), "ode": ca.densify(ca.vertcat(ode, self._undoing(drift)))}
        problem = {"t": t, "p": p, "quad": self._problem["quad"], **both}
        options = {"number_of_finite_elements": steps, "simplify": True}
        method = ca.integrator("steps", "rk", problem, 0, 1, options)
        ends = ca.Function("ends", [both["x"], t, p], [x, z + self._undoing(alg) if exact else z])
        x0, z0, given = (ca.MX.sym("x", part.numel()) for part in (x, z, p))
        found = method(x0=ca.vertcat(x0, z0), p=given)
        results = [*ends(found["xf"], 1, given), found["qf"]]
        return ca.Function("steps", [x0, z0, given], results, ["x0", "z0", "p"], ["xf", "zf", "qf"])
