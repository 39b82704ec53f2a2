"""Standard sizes of steel pipe, the losses of fittings, and the friction of two phases."""

import json
import re
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from pyomo.core.expr import log10

from heatsheet.correlations.base import correlation
from heatsheet.errors import InputError, _listed, _unknown
from heatsheet.symbolic import Value

# Crane's Technical Paper 410: the bores of straight pipe that lose as much, fully open.
_BORES = {
    "bend": 20,
    "long_bend": 14,
    "mitre_45": 15,
    "mitre_90": 60,
    "gate_valve": 8,
    "ball_valve": 3,
    "butterfly_valve": 45,
    "angle_valve": 150,
    "globe_valve": 340,
    "swing_check_valve": 100,
}
_HEADS = {"entrance": 0.5, "exit": 1.0}
_SIZE = re.compile(
    r'(?:dn ?(?P<dn>\d+)|(?:nps ?)?(?P<nps>[\d./ -]*\d) ?(?:in|inch|")?)'
    r"(?:,? ?(?:sch\.?|schedule) ?(?P<number>\w+)|,? (?P<word>std|xs))?"
)


class PipeSize(NamedTuple):
    """In metres."""

    diameter: float
    wall_thickness: float


@cache
def _sizes() -> list[dict[str, Any]]:
    return json.loads((files("heatsheet.data") / "pipe_sizes.json").read_text("utf-8"))["sizes"]


def pipe_size(name: str) -> PipeSize:
    """The bore and the wall by ASME B36.10, of a size such as "DN50", "2 in" or "NPS 1 1/2 sch 80".

    Without a schedule it is the standard wall, which up to DN250 is schedule 40.
    """
    match = _SIZE.fullmatch(" ".join(name.lower().split())) if isinstance(name, str) else None
    try:
        if match is None or not (match["dn"] or re.search('nps|in|"', match[0])):
            raise ValueError
        nps = sum(map(Fraction, re.split("[ -]+", match["nps"] or "0")))
    except (ValueError, ZeroDivisionError):
        raise InputError(
            f"{name!r} is no pipe size. Write 'DN50', '2 in' or 'DN50 sch 80'."
        ) from None
    found = [row for row in _sizes() if row["nps"] == nps or str(row["dn"]) == match["dn"]]
    if not found:
        standard = (f"DN{row['dn']}" if match["dn"] else f"{row['nps']:g} in" for row in _sizes())
        raise InputError(f"{name!r} is no standard size. Choose from: {_listed(standard, 40)}.")
    walls, schedule = found[0]["walls"], (match["number"] or match["word"] or "std").upper()
    if schedule not in walls:
        raise _unknown("schedule", schedule, walls, name)
    return PipeSize(round(found[0]["outer"] - 2 * walls[schedule], 2) / 1e3, walls[schedule] / 1e3)


def loss_coefficient(fittings: Mapping[str, float], diameter: Value) -> Value:
    """Of so many of each fitting in turbulent flow, by Crane. The bore is in metres."""
    for name in fittings:
        if name not in _BORES | _HEADS:
            raise _unknown("fitting", name, _BORES | _HEADS)
    rough = 0.25 / log10(4.57e-5 / (3.7 * diameter)) ** 2  # the friction factor of clean steel
    bores, heads = (
        sum(n * table.get(k, 0) for k, n in fittings.items()) for table in (_BORES, _HEADS)
    )
    return rough * bores + heads


@correlation("Müller-Steinhagen and Heck 1986")
def muller_steinhagen_heck(quality: Value, ratio: Value) -> Value:
    """The friction of two phases over that of all as liquid. `ratio` is that of all as vapour."""
    wet = (1 - quality) / (1 - 0.9999 * quality) ** (2 / 3)  # a cube root, with a finite slope
    return (1 + 2 * (ratio - 1) * quality) * wet + ratio * quality**3
