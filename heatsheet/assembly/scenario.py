"""The arguments of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

from heatsheet.errors import InputError, _unknown


@dataclass(frozen=True)
class Scenario:
    """The arguments of a simulation, as the user gave them."""

    duration: Any
    initial: Mapping[str, Any] | str | None = None
    inputs: Mapping[str, Any] | None = None
    until: Mapping[str, Any] | None = None
    integrate: Sequence[str] = ()
    points: int = 200
    tolerance: float = 1e-7


def scenario_of(simulate: Any) -> Scenario:
    if not isinstance(simulate, Mapping) or "duration" not in simulate:
        raise InputError('simulate takes the arguments of a run, such as {"duration": "1 h"}.')
    for key in set(simulate) - {part.name for part in fields(Scenario)}:
        raise _unknown("argument", key, [part.name for part in fields(Scenario)], "simulate")
    return Scenario(**simulate)
