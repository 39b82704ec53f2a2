"""Every limit of a flowsheet, judged on a vector or a table of outputs."""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import groupby

import casadi as ca
import numpy as np

from heatsheet.building.built import Built
from heatsheet.engine.translate import take
from heatsheet.errors import _listed
from heatsheet.fluids.real_fluid import RealFluid
from heatsheet.quantities import readable
from heatsheet.symbolic import Value, Vector
from heatsheet.unit.checks import GRID_SPAN
from heatsheet.unit.declarations import MOST_CELLS
from heatsheet.unit.records import Limit, Severity, WhenSet

_MOST_CHOICES = 32

_MOST_ALIKE = 6  # units that break one limit, and each get a message


class Limits:
    """Each side of a limit is one margin, which is negative where the limit is broken."""

    def __init__(self, limits: Sequence[tuple[str, Limit]], output: Callable[[Value], int]) -> None:
        self.limits = list(limits)
        self._places = [
            {
                key: (output(expression), unit)
                for key, (expression, unit) in {
                    "value": (limit.value, limit.unit),
                    "low": (limit.low, limit.unit),
                    "high": (limit.high, limit.unit),
                    **limit.details,
                }.items()
                if expression is not None
            }
            for _, limit in limits
        ]
        sides = [
            (k, places["value"][0], places[key][0], sign)
            for k, places in enumerate(self._places)
            for key, sign in (("low", 1), ("high", -1))
            if key in places
        ]
        self._limit, self._value, self._bound, self._sign = np.array(sides, int).reshape(-1, 4).T
        self._slack = np.array([self.limits[k][1].slack for k in self._limit])
        self._spans = self._bound[[bool(self.limits[k][1].cells) for k in self._limit]]
        self._chosen: dict[bytes, list[np.ndarray]] = {}  # the same margins are judged again

    def of(self, severity: Severity) -> np.ndarray:
        """The margins of this severity."""
        return np.flatnonzero([self.limits[k][1].severity == severity for k in self._limit])

    def record(self, margin: int) -> Limit:
        return self.limits[self._limit[margin]][1]

    def outputs(self, margin: int) -> tuple[int, int]:
        return self._value[margin], self._bound[margin]

    def quoted(self, margin: int) -> list[int]:
        """The outputs that a margin and its message read."""
        return [output for output, _ in self._places[self._limit[margin]].values()]

    def margins(self, outputs: Vector, which: np.ndarray) -> Vector:
        if (chosen := self._chosen.get(key := which.tobytes())) is None:
            parts = self._value, self._bound, self._sign.astype(float), self._slack
            self._chosen = {} if len(self._chosen) > _MOST_CHOICES else self._chosen
            chosen = self._chosen[key] = [part[which] for part in parts]
        values, bounds, sign, slack = chosen
        value, bound = outputs.T[values].T, outputs.T[bounds].T
        return sign * (value - bound) + 1e-7 * np.abs(bound) + slack

    def symbolic(self, outputs: ca.SX, which: np.ndarray, slack: float = 1.0) -> ca.SX:
        value, bound = take(outputs, self._value[which]), take(outputs, self._bound[which])
        if not len(which):
            return value
        room = min(slack, 1) * 1e-7 * ca.fabs(bound) + slack * ca.DM(self._slack[which])
        return ca.DM(self._sign[which].astype(float)) * (value - bound) + room

    def message(self, margin: int, outputs: Vector) -> str:
        owner, limit = self.limits[self._limit[margin]]
        places = self._places[self._limit[margin]]
        texts = {key: readable(float(outputs[k]), unit) for key, (k, unit) in places.items()}
        if limit.cells:
            error, allowed = (float(outputs[places[key][0]]) for key in ("value", "high"))
            texts["value"] = readable(float(f"{error:.2g}"), limit.unit)
            texts["needed"] = str(cells_needed(limit.cells, error / allowed))
        return f"{owner}: {limit.message.format(**texts)}."

    def broken(self, outputs: Vector, which: Collection[int]) -> list[str]:
        """A message for each broken limit, at its worst cell and its worst time."""
        chosen = np.asarray(which, dtype=int)
        if outputs.ndim == 1 and not np.count_nonzero(self.margins(outputs, chosen) < 0):
            return []
        table = np.atleast_2d(outputs)
        if len(table) > 1 and len(self._spans):
            table = table.copy()
            table[:, self._spans] = np.nan_to_num(table[:, self._spans]).max(axis=0)
            # After a sudden step, a solid's first cell is wrong for a moment on any grid.
            for places in (p for p in self._places if "swing" in p):
                error, allowed, swing = (places[key][0] for key in ("value", "high", "swing"))
                table[:, error] = max(table[-1, error], np.quantile(table[:, error], 0.9))
                table[:, allowed] = max(table[0, allowed], GRID_SPAN * np.ptp(table[:, swing]))
        margins = self.margins(table, chosen)
        if not (margins < 0).any():
            return []
        margins = np.nan_to_num(margins)
        worst: dict[tuple[str, str], tuple[float, int, int]] = {}
        for k in np.flatnonzero((margins < 0).any(axis=0)):
            owner, limit = self.limits[self._limit[chosen[k]]]
            found = (margins[:, k].min(), int(chosen[k]), int(margins[:, k].argmin()))
            key = owner.partition(".")[0], limit.message
            worst[key] = min(worst.get(key, found), found)
        # Where several units break one limit, the worst comes first.
        kinds = list(dict.fromkeys(message for _, message in worst))
        ranked = sorted(worst, key=lambda key: (kinds.index(key[1]), worst[key][0]))
        messages = []
        for _, alike in groupby(ranked, lambda key: key[1]):
            keys = list(alike)
            shown = keys if len(keys) <= _MOST_ALIKE else keys[:1]
            messages += [self.message(worst[key][1], table[worst[key][2]]) for key in shown]
            if rest := [unit for unit, _ in keys[len(shown) :]]:
                messages[-1] += f" Likewise at {_listed(rest, 5)}."
        return messages


def cells_needed(cells: int, excess: float) -> int:
    """For an error that is this many times too large. Coarse grids converge below second order."""
    needed = cells * 1.3 * excess**0.75
    step = 10 ** max(int(np.log10(needed)) - 1, 0)
    return min(int(np.ceil(needed / step)) * step, MOST_CELLS)


def _two_phases(built: Built, port: str) -> Iterator[Limit]:
    """A real fluid's vapour fraction goes on where it has no meaning, and cannot be set there."""
    state = built.stream(port)
    if isinstance(fluid := state.point.fluid, RealFluid):
        start = f"its vapor_fraction is set at {{value}}, but {fluid.name} has two phases only"
        end = "to its critical point at {high}"
        limit = partial(WhenSet, severity="error", variable=state.extended_vapor_fraction)
        boils = fluid.boiling_pressures[0], fluid.critical_pressure
        yield limit(state.pressure, *boils, "Pa", f"{start} from {{low}} {end}")
        # A blend's two phases reach a little past its critical temperature.
        hottest = max(fluid.critical_temperature, float(fluid.saturation_temperature(boils[1])))
        yield limit(state.temperature, None, hottest, "K", f"{start} up {end}")


def limits_of(built: Built) -> list[tuple[str, Limit]]:
    """With its owner: each stream's direction, the units' own limits, ranges and bounds."""
    ranges, flows, topology = [], [], built.topology
    for outlet in (port for passage in built.topology.order for port in passage.outlets):
        point, to = built.stream(outlet).point, built.topology.downstream[outlet]
        message = f"the stream to {to} would run backwards, at {{value}}"
        one_way = [end.partition(".")[0] for end in (to, outlet) if not topology.reverses(end)]
        if built.definition.reversible and one_way:
            message = f"{one_way[0]} cannot reverse, but {message}"
        if one_way:
            flows.append((outlet, Limit(point.flow_mass, 0.0, None, "kg/s", message, "error")))
        ranges += [(outlet, Limit.of(span)) for span in built.stream(outlet).ranges()]
        ranges += [(outlet, limit) for limit in _two_phases(built, outlet)]
    own = [(name, limit) for name, record in built.records.items() for limit in record.limits]
    bounds = []
    for base, member in built.members.items():
        quantity, (owner, _, name) = member.quantity, base.partition(".")
        low, high = quantity.bounds
        if base.count(".") == 1 and quantity.bounded and (low, high) != (None, None):
            span = "at most {high}" if low is None else "at least {low}"
            span = "from {low} to {high}" if None not in (low, high) else span
            message, slack = f"{name} would be {{value}}, but must be {span}", 1e-9 * quantity.size
            bounds += [
                (owner, Limit(variable, low, high, quantity.unit, message, "error", slack=slack))
                for variable in member.at(built.start).values()
            ]
    return flows + own + ranges + bounds
