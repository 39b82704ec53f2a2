"""The numerical scheme of a channel: weights within a cell, slopes between cells, and its error."""

from collections.abc import Sequence
from itertools import pairwise

from pyomo.core.expr import tanh

from heatsheet.correlations.smooth import absolute, magnitude
from heatsheet.symbolic import Value

GAUSS = 0.5 - 12**-0.5, 0.5 + 12**-0.5  # the two points of a cell that give the mean of a cubic
_ROUNDING = 2e-3  # of a vapour fraction, where a cell passes from one regime to the next


def lean(ntu: Value) -> Value:
    """The entering end's share in the mean of what decays by exp(-ntu): 1/ntu - 1/(e^ntu - 1).

    With it a cell of even properties is exact at any length, so it cannot overshoot.
    """
    size = magnitude(ntu, 1e-2)
    return (1 - ntu / size * (1 / tanh(size / 2) - 2 / size)) / 2


def slope(behind: Value, ahead: Value, floor: Value) -> Value:
    """The mean of two differences where they agree, and near none at a peak or a step.

    This is Waterson and Deconinck's OSPRE limiter, which is smooth. It fades below `floor`.
    """
    both = behind * ahead
    return 1.5 * both * (behind + ahead) / (behind**2 + both + ahead**2 + floor**2)


def slopes(entering: Value, means: Sequence[Value], floor: Value) -> list[Value]:
    """The limited change across each cell. The last goes on as its neighbours have, or fades."""
    if len(means) < 3:
        return [0 * floor] * len(means)
    steps = [2 * (means[0] - entering), *(b - a for a, b in pairwise(means))]
    inner = [slope(a, b, floor) for a, b in pairwise(steps)]
    a, b = steps[-2:]
    return [*inner, inner[-1] * 1.1 * a * b / (a**2 + b**2 / 10 + floor**2)]


def share_above(level: float, entering: Value, leaving: Value) -> Value:
    """How much of a cell's change in vapour fraction lies above a level. It is never 0/0."""
    first, second = entering - level, leaving - level
    return (1 + (first + second) / (magnitude(first, _ROUNDING) + magnitude(second, _ROUNDING))) / 2


def bends(values: Sequence[Value]) -> list[Value]:
    """The size of each second difference. A rule of second order misses about a twelfth of it."""
    return [
        absolute(a - 2 * b + c) for a, b, c in zip(values, values[1:], values[2:], strict=False)
    ]
