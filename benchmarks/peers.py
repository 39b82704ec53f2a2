"""The exchanger and the kiln, as one would solve them in TESPy and in plain Pyomo."""

import math
import shutil
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pyomo.environ as pyo
from pyomo.dae import ContinuousSet, DerivativeVar

from heatsheet.fluids.species import stored
from heatsheet.fluids.surface import Surface

AIR = stored("fluids")["air"]


def tespy_exchanger():
    """From a UA to the stack temperature of the README's exchanger, each solve warm-started."""
    from tespy.components import HeatExchanger, Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    hx, network = HeatExchanger("hx", pr1=1, pr2=1), Network(iterinfo=False)
    flue = Connection(Source("flue"), "out1", hx, "in1", fluid={"air": 1}, m=0.5, T=573.15, p=1e5)
    feed = Connection(Source("feed"), "out1", hx, "in2", fluid={"water": 1}, m=1, T=293.15, p=3e5)
    stack = Connection(hx, "out1", Sink("stack"), "in1")
    network.add_conns(flue, feed, stack, Connection(hx, "out2", Sink("drain"), "in1"))

    def solve(ua):
        hx.set_attr(UA=ua)
        network.solve("design")
        return stack.T.val_SI

    return solve


def executable_solver():
    """POUNCE, a port of Ipopt that installs with pip, called as Pyomo calls any executable."""
    # The command on the PATH is a Python script that takes a second to start this program.
    folder = Path(find_spec("pounce").origin).parent / "bin"
    program = shutil.which("pounce", path=str(folder))
    return pyo.SolverFactory("ipopt", executable=program)


def _fitted(record):
    """One of heatsheet's fits as a bare expression, so that both sides have the same properties."""
    return Surface.load(record[0] if isinstance(record, list) else record)


def pyomo_exchanger():
    """The exchanger in three equations: far less for a solver to read than `to_pyomo` gives."""
    air, water = (_fitted(r["enthalpy"]) for r in (AIR, stored("fluids")["water"]["liquid"]))
    m = pyo.ConcreteModel()
    m.area, m.duty = pyo.Var(), pyo.Var(initialize=5e4)
    m.stack, m.drain = (
        pyo.Var(initialize=450, bounds=(294, 573)),
        pyo.Var(initialize=305, bounds=(293, 400)),
    )
    hot_end, cold_end = 573.15 - m.drain, m.stack - 293.15
    m.hot = pyo.Constraint(expr=m.duty == 0.5 * (air(573.15) - air(m.stack)))
    m.cold = pyo.Constraint(expr=m.duty == water(m.drain, 3e5) - water(293.15, 3e5))
    m.transfer = pyo.Constraint(
        expr=m.duty * pyo.log(hot_end / cold_end) == 40 * m.area * (hot_end - cold_end)
    )
    return m


def pyomo_sweep(model, area, stack, areas):
    solver, temperatures = executable_solver(), []
    for size in areas:
        area.fix(size)
        pyo.assert_optimal_termination(solver.solve(model))
        temperatures.append(stack.value)
    return temperatures


def discretised_kiln(hand, duration, steps):
    """The final temperature of `NumpyKiln`'s equations, by Pyomo.DAE's backward differences."""
    enthalpy, viscosity, conductivity = (
        _fitted(AIR[k]) for k in ("enthalpy", "viscosity", "conductivity")
    )
    m, n = pyo.ConcreteModel(), hand.n
    m.t = ContinuousSet(initialize=np.linspace(0, duration, steps + 1).tolist())

    def temperature(*sets, share):
        def guess(_, t, *k):
            return 295.15 + 378 * math.exp(-t / 1.3e5) * share(*k)

        return pyo.Var(m.t, *sets, initialize=guess, bounds=(290, 700))

    m.kiln, m.surface = temperature(share=lambda: 1), temperature(range(3), share=lambda k: 0.4)
    m.gas = temperature(range(n), share=lambda k: 1 - 0.8 * k / n)
    m.air = temperature(range(n), share=lambda k: 0.45 - 0.45 * k / n)
    m.heat = pyo.Var(m.t, range(n), initialize=1e3)
    m.d_kiln, m.d_gas, m.d_air = (
        DerivativeVar(v, wrt=m.t, initialize=0) for v in (m.kiln, m.gas, m.air)
    )
    m.equations = pyo.ConstraintList()

    def film(t, flux, diameter):
        re, pr = flux * diameter / viscosity(t), enthalpy.slope(t) * viscosity(t) / conductivity(t)
        half = 0.5 / (1.58 * pyo.log(re) - 3.28) ** 2
        return half * re * pr / (1 + 8.7 * half**0.5 * (pr - 1)) * conductivity(t) / diameter

    for t in list(m.t)[1:]:
        kiln = m.kiln[t]
        gas, air = [kiln, *m.gas[t, :]], [*m.air[t, :], 295.15]
        flows = 8000 / 3600 * hand.density(kiln), 8000 / 3600 * hand.density(295.15)
        for k in range(n):
            sides = (
                (gas[k + 1], gas[k], flows[0], math.pi * 0.05, 0.2),
                (air[k], air[k + 1], flows[1], math.pi * 0.04, 0.4),
            )
            ua = (
                math.pi
                * 0.4
                * hand.step
                / sum(1 / film(now, flow / section, d) for now, _, flow, section, d in sides)
            )
            hot, cold = (
                now + (fed - now) / (2 + ua / (flow * enthalpy.slope(now)))
                for now, fed, flow, *_ in sides
            )
            m.equations.add(m.heat[t, k] == ua * (hot - cold))
            for (now, fed, flow, section, _), rate, sign in zip(
                sides, (m.d_gas, m.d_air), (-1, 1), strict=True
            ):
                capacity = hand.density(now) * section * hand.step * enthalpy.slope(now)
                m.equations.add(
                    capacity * rate[t, k]
                    == flow * (enthalpy(fed) - enthalpy(now)) + sign * m.heat[t, k]
                )
        loss = 0
        for k, (area, resistance, length) in enumerate(
            np.c_[hand.areas, hand.resistances, hand.lengths].tolist()
        ):
            mean, rise = (m.surface[t, k] + 295.15) / 2, m.surface[t, k] - 295.15
            pr = enthalpy.slope(mean) * viscosity(mean) / conductivity(mean)
            gr = 9.80665 * rise / mean * length**3 * (hand.density(mean) / viscosity(mean)) ** 2
            nusselt = (
                0.1 * (gr * pr) ** (1 / 3) if k == 2 else 0.138 * gr**0.36 * (pr**0.175 - 0.55)
            )
            m.equations.add(
                kiln - m.surface[t, k] == resistance * nusselt * conductivity(mean) / length * rise
            )
            loss += area * (kiln - m.surface[t, k]) / resistance
        m.equations.add(
            hand.capacity * m.d_kiln[t] == flows[0] * (enthalpy(gas[-1]) - enthalpy(kiln)) - loss
        )
    m.kiln[0].fix(673.15)
    m.gas[0, :].fix(295.15)
    m.air[0, :].fix(295.15)
    pyo.TransformationFactory("dae.finite_difference").apply_to(m, wrt=m.t, nfe=steps)
    pyo.assert_optimal_termination(executable_solver().solve(m, options={"tol": 1e-6}))
    return m.kiln[duration].value
