"""Finds the plant that a command names, and applies the command's changes to it."""

from collections.abc import Sequence
from typing import Any

from heatsheet import flowsheets
from heatsheet.errors import InputError
from heatsheet.flowsheet import Flowsheet
from heatsheet.plant import Plant


def assignment(text: str, form: str = "PATH=VALUE") -> tuple[str, str]:
    path, equals, value = text.partition("=")
    if not (equals and path.strip() and value.strip()):
        raise InputError(f"Expected {form}, not {text!r}. Put it in quotes if it has a space.")
    return path.strip(), value.strip()


def _typed(text: str) -> Any:
    """Options take whole numbers and truth values. Quantities read their own text."""
    if text.isascii() and text.isdigit() and len(text) < 16:
        return int(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def open_plant(
    source: str, case: str, settings: Sequence[str], freed: Sequence[str]
) -> tuple[Plant, Flowsheet]:
    plant = flowsheets.get(source)
    flowsheet = plant.build(case)
    changes = {path: _typed(value) for path, value in map(assignment, settings)}
    if both := [path for path in freed if path in changes]:
        raise InputError(f"{both[0]} is both set and freed.")
    flowsheet.free(*freed)
    flowsheet.set(changes)
    return plant, flowsheet
