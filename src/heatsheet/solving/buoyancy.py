"""Where buoyancy gives a network several steady states: a stable one, and word of the others.

A slow pipe that climbs may stay cold, heavy and sinking, or warm, light and rising. The slopes of
a solution show which pipes buoyancy could stop. Each of those is pushed and let go, and the network
either returns or has another state.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from pyomo.core.expr import value

from heatsheet.engine.steady import Attempt
from heatsheet.errors import _listed
from heatsheet.fluids.point import Properties
from heatsheet.quantities import column
from heatsheet.solving.settling import FROM_REST, STILL, Sloped
from heatsheet.symbolic import Vector, as_variable
from heatsheet.unit.instant import GRAVITY

_GRAVITY = float(value(GRAVITY))
_UNFELT = 2e-4  # of a density, as half a kelvin gives in water
_SLACK = 3.0  # a pipe with this many times the greatest buoyancy in friction keeps its flow
_APART = 1e-2  # the share by which a flow differs in another state
_BRISK = 10.0  # an inertia, in Pa for each kg/s/m²
_NUDGE = 0.01  # of a push
_FELT, _SLOWEST = 0.05, 1e-4  # a share of a flow, and the least that counts as one, in kg/s
_MOST_ESCAPES = 6


class Survey(NamedTuple):
    """Of one state."""

    pushes: dict[int, float]  # the pipes that buoyancy could stop, with a pressure that would
    tipping: int | None  # the pipe that leads a disturbance which grows


class Buoyancy:
    def __init__(self, sloped: Sloped, rated: bool) -> None:
        """Unless it is `rated`, sizes follow the flows, and stability has no meaning."""
        self.sloped, self._rated, self.square = sloped, rated, sloped.square
        self._rises = sloped.columns("rise")

    def chosen(self, found: Attempt) -> tuple[Attempt, list[str]]:
        """The state that the network takes when its doubtful pipes start at rest, and warnings."""
        first, (found, survey) = found, self._stable(found)
        if survey.tipping is not None:
            return found, [
                f"Buoyancy makes this state unstable at {self.sloped.names[survey.tipping]}, and "
                "no stable one was found. A run shows what the network does."
            ]
        others = list(self._others(found, survey))
        if abs(first.values[self.sloped.flows[self._most_moved(first, found)]]) < STILL:
            # An unstable loop that is quite still may stay so, or turn the other way.
            others += [first] * (first is not found)
        if not others:
            return found, []
        doubtful = np.any([self._moved(found, other) for other in others], axis=0)
        stopped = np.zeros_like(doubtful)
        stopped[[self._most_moved(found, other) for other in others]] = True
        rested = self._released(self.sloped.settled(found.values, stopped=stopped), FROM_REST)
        if rested and self._moved(found, rested).any() and self._survey(rested).tipping is None:
            doubtful |= self._moved(found, rested)
            found, others = rested, [found]
        return found, [self._warning(found, others[0], doubtful)]

    def _warning(self, found: Attempt, other: Attempt, doubtful: np.ndarray) -> str:
        k = self._most_moved(found, other)
        names, at = self.sloped.names, self.sloped.flows[k]
        unit, (own, second) = column([round(s.values[at], 8) for s in (found, other)], "kg/s")
        return (
            f"Buoyancy allows more than one steady state, in "
            f"{_listed(names[j] for j in np.flatnonzero(doubtful))}: {names[k]} carries {own} "
            f"{unit} in this one and {second} in another. Which one holds depends on the network's "
            "past, as a run can show."
        )

    def _shares(self, one: Attempt, other: Attempt) -> Vector:
        """By which each flow differs."""
        a, b = (state.values[self.sloped.flows] for state in (one, other))
        return np.abs(a - b) / (np.abs(a) + np.abs(b) + STILL / _APART)

    def _moved(self, one: Attempt, other: Attempt) -> np.ndarray:
        shares = self._shares(one, other)
        return shares > max(_APART, shares.max() / 4)

    def _most_moved(self, one: Attempt, other: Attempt) -> int:
        flows = self.sloped.flows
        return int(np.argmax(self._shares(one, other) * np.abs(one.values - other.values)[flows]))

    def _released(self, held: Attempt | None, inertia: float = _BRISK) -> Attempt | None:
        found = held and self.sloped.settled(held.values, inertia)
        valid = found and self.square.fault(found) is None and not self._draws_on_sink(found)
        return found if valid else None

    def _draws_on_sink(self, state: Attempt) -> bool:
        """A boundary warns if it supplies what it was not told to, which is no likely state."""
        units = self.square.translated.built.definition.units
        owners = (text.partition(":")[0] for text in self.square.warnings(state.outputs))
        return any(owner in units and units[owner].boundary for owner in owners)

    def _pushed(self, found: Attempt, pipe: int, pressure: float) -> Attempt | None:
        push = pressure * (np.arange(len(self._rises)) == pipe)
        return self.sloped.settled(found.values, _BRISK, push)

    def _after_push(self, found: Attempt, pipe: int, pressure: float) -> Attempt | None:
        """Where a push leaves the network, unless that is where it was."""
        other = self._released(self._pushed(found, pipe, pressure))
        return other if other and self._moved(found, other).any() else None

    def _stable(self, found: Attempt) -> tuple[Attempt, Survey]:
        survey = self._survey(found)
        for _ in range(_MOST_ESCAPES):
            if (k := survey.tipping) is None:
                break
            down = -np.copysign(survey.pushes[k], found.values[self._rises[k]])
            if not (other := self._after_push(found, k, down) or self._after_push(found, k, -down)):
                break
            found, survey = other, self._survey(other)
        return found, survey

    def _others(self, found: Attempt, survey: Survey) -> Iterator[Attempt]:
        flows, rises = found.values[self.sloped.flows], found.values[self._rises]
        seen = np.zeros(len(flows), dtype=bool)
        for k, push in survey.pushes.items():
            against = -np.copysign(push, flows[k])
            # More flow gains on its friction only where it climbs.
            for way in (1, -1) if flows[k] * rises[k] > 0 or abs(flows[k]) < STILL else (1,):
                if not seen[k] and (other := self._after_push(found, k, way * against)):
                    seen |= self._moved(found, other)
                    yield other

    def _survey(self, found: Attempt) -> Survey:
        values = found.values
        flows, rises = values[self.sloped.flows], values[self._rises]
        lightest, heaviest = self._densities(values)
        spans = heaviest - lightest
        heads = _GRAVITY * np.abs(rises) * spans * (spans > _UNFELT * heaviest)
        weights = _GRAVITY * rises * (lightest + heaviest) / 2
        friction = np.abs(values[self.sloped.columns("pressure_drop")] - weights)
        slack = np.flatnonzero((friction < _SLACK * heads.max()) & (heads > 0))
        if not len(slack):
            return Survey({}, None)
        yields = np.nan_to_num(self.sloped.yielding(values, slack))
        own, heads = np.abs(yields.diagonal()), heads[slack]
        # Only a pipe that may stop changes much in weight. A square law stops at half its slope.
        suspect, reach = own * heads > STILL, heads
        for _ in slack:
            reach = np.abs(yields) @ (heads * suspect)
            if (fewer := suspect & (np.abs(flows[slack]) < 2 * reach)).sum() == suspect.sum():
                break
            suspect = fewer
        tipping = self._tipping(values, slack, yields, heads)
        pushes = np.clip(reach / (own + 1e-300), heads, 2 * heads.max())
        found_pushes = {
            int(k): float(push)
            for k, push, doubt in zip(slack, pushes, suspect, strict=True)
            if doubt or k == tipping
        }
        still = (k for k in found_pushes if abs(flows[k]) < STILL and tipping is None)
        stirred = (k for k in still if self._stirs(found, k, found_pushes[k]))
        return Survey(found_pushes, next(stirred, tipping))

    def _tipping(
        self, values: Vector, pipes: np.ndarray, yields: Vector, heads: Vector
    ) -> int | None:
        """A disturbance grows if some flows answer a push by moving against it.

        Buoyancy then moves them by about their own size. A far smaller answer is that of a
        consumer, which draws for a temperature that the push has changed by a trace.
        """
        if not self._rated:
            return None
        sections = self.sloped.sections(values)[pipes]
        rates, shapes = np.linalg.eig(yields / sections)
        flows = np.abs(values[self.sloped.flows[pipes]]) + _SLOWEST
        moved = np.abs(shapes) / np.abs(shapes).max(axis=0)
        felt = (moved > 0.1) * moved * (sections * heads / flows)[:, None] * -rates.real
        felt[:, np.abs(rates.imag) > np.abs(rates.real)] = 0.0
        return int(pipes[felt.max(axis=1).argmax()]) if felt.max() > _FELT else None

    def _stirs(self, found: Attempt, pipe: int, push: float) -> bool:
        """Whether a still pipe is unstable. Its weight has a corner there, which slopes miss."""
        for nudge in (_NUDGE * push, -_NUDGE * push) if self._rated else ():
            if (nudged := self._pushed(found, pipe, nudge)) is not None:
                after = self._released(nudged, FROM_REST)
                against = nudged.values[self.sloped.flows[pipe]] * nudge < 0
                if against or (after and self._moved(found, after).any()):
                    return True
        return False

    def _densities(self, values: Vector) -> tuple[Vector, Vector]:
        """The least and the greatest that each pipe may hold: of its circuit or what is around."""
        translated, leader = self.square.translated, self.square.reduction.leader
        topology, entries = translated.built.topology, translated.catalog.entries

        def read(paths: Iterator[str]) -> Vector:
            return values[leader[[entries[p].columns[""] for p in paths if p in entries]]]

        spans: dict[str, tuple[float, float]] = {}
        for circuit in (c for c in topology.meshes if set(c.units) & set(self.sloped.names)):
            ports = circuit.outlets
            fluid, p = topology.fluids[ports[0]], np.median(read(f"{n}.pressure" for n in ports))
            shares = translated.built.stream(ports[0]).point.mass_frac.items()
            x = {key: values[leader[translated.model.column(as_variable(v))]] for key, v in shares}
            enthalpies = read(f"{port}.enth_mass" for port in ports)
            states = [fluid.at_enthalpy(h, p, x) for h in (enthalpies.min(), enthalpies.max())]
            units = translated.built.definition.units
            outside = read(
                f"{unit}.temperature" if units[unit].boundary else f"{unit}.outside.temperature"
                for unit in circuit.units
            )
            outside = outside[np.isfinite(outside)]
            # A line of steam that stops and floods is beyond this.
            if len(outside) and (fluid.is_gas or not (fluid.changes_phase and states[1][1] > 0)):
                states += [(t, states[1][1]) for t in (outside.min(), outside.max())]
            found = [value(Properties(t, p, fluid.shares(t, p, x, q)).density) for t, q in states]
            spans |= dict.fromkeys(circuit.units, (min(found), max(found)))
        lightest, heaviest = np.array([spans[name] for name in self.sloped.names]).T
        return lightest, heaviest
