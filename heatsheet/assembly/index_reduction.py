"""Stores that are tied to each other, such as the mass and energy in a rigid IDAES volume.

The ties are differentiated once, and as many stores as there are ties become ordinary unknowns
(the method of dummy derivatives).
"""

from collections.abc import Collection
from copy import copy

from heatsheet.assembly import specification
from heatsheet.assembly.compiled import Compiled, State
from heatsheet.assembly.specification import Known


def untied(
    compiled: Compiled, known: Known, scheduled: Collection[int], started: Collection[State]
) -> Compiled:
    """A flowsheet without such ties; or the same one, if it has none that can be removed."""
    key = ("untied", frozenset(known.values), known.freed, frozenset(scheduled), frozenset(started))
    if key not in compiled.problems:
        compiled.remember(key, _untie(compiled, known, scheduled, started))
    return compiled.problems[key]


def _untie(
    compiled: Compiled, known: Known, scheduled: Collection[int], started: Collection[State]
) -> Compiled:
    closed = compiled.storing_loops
    states = list(compiled.states)
    ties = specification.divide(compiled, known, [s.column for s in states], closed)
    involved = {c for row in ties.over_rows for c in compiled.model.incidence[row]}
    tied = [state for state in states if state.column in involved]
    # One of our own stores that is simply dictated is likelier a mistake, and is reported.
    lone = len(tied) == 1 and tied[0].unit in compiled.records
    if not tied or lone or not involved.isdisjoint(scheduled):
        return compiled
    surplus = ties.surplus
    # The stores that the user starts are kept, as far as possible.
    for state in sorted(tied, key=lambda state: state in started):
        kept = [other for other in states if other != state]
        left = specification.divide(compiled, known, [s.column for s in kept], closed).surplus
        if left < surplus:
            states, surplus = kept, left
    if surplus:
        return compiled
    reduced = copy(compiled)
    rates = {state.column: state.rate for state in tied}
    reduced.model = compiled.model.with_derivatives(ties.over_rows, rates, known.values)
    added = range(len(compiled.model.equations), len(reduced.model.equations))
    reduced.rows, reduced.states, reduced.problems = [*compiled.rows, *added], states, {}
    return reduced
