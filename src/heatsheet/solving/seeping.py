"""Keeps each flow that pauses just above zero, for a run that has no solution with it at zero.

A split that is solved for a temperature is open while nothing flows. It then takes the value that
it has as the flow dies away. One that pressures decide needs only a larger trace in its shares.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from heatsheet.building.translated import Translated
from heatsheet.engine.schedule import Schedule
from heatsheet.solution.known import Known

_SEEP = 1e-6  # of its largest flow
_TRACE = 1e-8  # kg/s, far above the flow that the rounding of a pressure would drive
_IDLE = {"opening": _SEEP, "speed": 1e-4}  # a pump's head goes with the square of its speed


class Seeping(NamedTuple):
    schedules: dict[int, Schedule]
    known: Known  # their starts, and the controllers' settings
    paused: dict[int, float]  # each flow, opening or speed, with its value while it seeps


def traces(translated: Translated, known: Known) -> Known:
    """For each unit that divides a stream by fractions that are only read.

    While nothing flows, they would be rounding over next to nothing, which an integrator chases.
    The trace changes no flow here, as it would where a fraction is set or named in a rule.
    """
    model, found = translated.model, Known()
    for name, block in translated.built.blocks.items():
        entry = translated.catalog.entries.get(f"{name}.fraction")
        if entry is None or (trace := block.component("_trace")) is None:
            continue
        fractions = set(entry.columns.values())
        rows = sum(not fractions.isdisjoint(row) for row in model.incidence)
        if rows == len(fractions) + 1 and fractions.isdisjoint(known.values):  # and their sum
            found.values.update(dict.fromkeys(map(model.column, trace.values()), _TRACE))
    return found


def seeping(translated: Translated, known: Known, schedules: Mapping[int, Schedule]) -> Seeping:
    """For what a schedule or a controller stops."""
    found = Seeping({}, Known(), {})
    catalog, definition = translated.catalog, translated.built.definition

    def share(column: int) -> float:
        if column not in catalog.quantities:
            return 0.0
        if catalog.quantities[column].unit in ("kg/s", "m^3/s"):
            return _SEEP
        return _IDLE.get(catalog.names[column].rpartition(".")[2], 0.0)

    for column, schedule in schedules.items():
        if min(schedule.values) == 0 < (least := share(column) * max(schedule.values)):
            seeps = replace(schedule, values=tuple(max(value, least) for value in schedule.values))
            found.schedules[column], found.paused[column] = seeps, least
            found.known.values[column] = seeps.at(0.0, after=False)

    ties = (tie for name in definition.units for tie in definition.links(name) if tie.drives)
    outputs = {catalog.column(tie.target): catalog.column(tie.own) for tie in ties}
    stored = {state.column for state in translated.states}

    def settings(column: int) -> dict[int, float]:
        """The values among which the controllers of a quantity choose."""
        units = catalog.quantities[column].unit, ""  # a list of settings is in plain numbers
        rows = (set(row) for row in translated.model.incidence if outputs[column] in row)
        read = set().union(*(row for row in rows if column not in row)) - stored - {*schedules}
        alike = [c for c in read if c in catalog.quantities and catalog.quantities[c].unit in units]
        own = {c: known.values[c] for c in alike if c in known.values}
        return own | {c: v for k in alike if k in outputs for c, v in settings(k).items()}

    for column in filter(share, outputs):
        levels = settings(column)
        if levels and min(levels.values()) == 0 < (least := share(column) * max(levels.values())):
            found.known.values.update({c: least for c, value in levels.items() if value == 0})
            found.paused[column] = least * (1 + 1e-9)
    return found
