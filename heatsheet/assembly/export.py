"""The flowsheet as a plain, square IDAES model."""

import contextlib
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from pyomo.dae.flatten import flatten_dae_components
from pyomo.environ import Constraint, TransformationFactory, Var

from heatsheet.assembly.compiled import Compiled
from heatsheet.assembly.definition import Definition
from heatsheet.assembly.problem import Problem
from heatsheet.assembly.scenario import Scenario
from heatsheet.assembly.simulation import Simulation
from heatsheet.assembly.specification import diagnose, divide, essential, known_of
from heatsheet.errors import InputError, SolveError
from heatsheet.quantities import to_si


def _over_time(compiled: Compiled, kind: Any) -> Callable[[Any], Iterable[tuple[float, Any]]]:
    """From a variable or an equation at the start to its counterparts at every time."""
    _, timed = flatten_dae_components(compiled.builder.model, compiled.builder.time, kind)
    series = {id(one[compiled.t]): one for one in timed if compiled.t in one}
    return lambda first: series[id(first)].items() if id(first) in series else [(compiled.t, first)]


def export(definition: Definition, scenario: Scenario | None, steps: int) -> Any:
    times = None
    if scenario is not None:
        if not (isinstance(steps, int) and 1 <= steps <= 10_000):
            raise InputError("steps must be a whole number from 1 to 10,000.")
        times = np.linspace(0, to_si(scenario.duration, "s", "duration"), steps + 1).tolist()
    compiled = Compiled(definition, definition.options(), times, arcs=True)
    model, known = compiled.model, known_of(compiled, definition)
    schedules = {}
    if scenario is None:
        # It may be left open, for an optimiser to close.
        resting = compiled.rests
        parts = divide(compiled, known, resting)
        if parts.surplus:
            diagnose(compiled, known, parts)
        first = later = Problem(compiled, known, resting, parts)
    else:
        simulation = Simulation(compiled, known, scenario)
        known, first, later = simulation.known, simulation.starting, simulation.running
        schedules, compiled = simulation.schedules, simulation.compiled
    values = first.vector(known)
    square = essential(compiled).isdisjoint(first.parts.under_columns)
    if square:
        with contextlib.suppress(SolveError):  # an unsolved model is still a model
            solved = first.solve(known).values
            values = np.where(np.isnan(solved), values, solved)

    variables, equations = _over_time(compiled, Var), _over_time(compiled, Constraint)
    fixed = (
        set(first.reduction.known),
        set(later.reduction.known) - {s.column for s in compiled.states if times},
    )
    for column, variable in enumerate(model.variables):
        for t, twin in variables(variable):
            twin.set_value(
                schedules[column].at(t, False) if column in schedules else values[column], True
            )
            twin.fixed = column in fixed[t > 0]
    for variable, partner in compiled.same:
        for _, twin in variables(variable):
            twin.set_value(values[model.column(partner)], skip_validation=True)
    used = [{*p.parts.rows, *(() if square else p.parts.under_rows)} for p in (first, later)]
    closing = {loop.row: loop for loop in compiled.loops}
    for row, equation in enumerate(model.equations):
        if row in closing:
            arc = compiled.builder.arcs[closing[row].inlet].expanded_block
            if arc.component("mass_frac_equality") is not None:
                arc.mass_frac_equality.deactivate()
            twins = arc.flow_mass_equality.items()
        else:
            twins = equations(equation)
        for t, twin in twins:
            if row not in used[t > 0]:
                twin.deactivate()
    if times:
        discretise = TransformationFactory("dae.finite_difference")
        discretise.apply_to(compiled.builder.model, wrt=compiled.builder.time, nfe=steps)
    return compiled.builder.model
