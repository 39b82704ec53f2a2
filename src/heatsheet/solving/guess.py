"""Starting values: what is known is carried along the streams to what is not."""

import math
from typing import NamedTuple

import numpy as np
from pyomo.core.expr import value

from heatsheet.building.topology import Circuit, Passage
from heatsheet.building.translated import Translated
from heatsheet.engine.evaluation import evaluate
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.mixtures import CondensingMixture
from heatsheet.fluids.point import Point, Properties
from heatsheet.fluids.state import State
from heatsheet.symbolic import Value, Vector, as_variable, is_variable

# The states that have been worked out, which is most of the cost of a guess.
Flashes = dict[tuple[float | None, ...], tuple[float, float]]


class Remembered(NamedTuple):
    """What a guess found in the columns that it touched, and what it left there."""

    columns: np.ndarray
    found: bytes
    left: Vector

    def repeated(self, values: Vector) -> Vector | None:
        """The very values that guessing again would give, if it would find the same."""
        if values[self.columns].tobytes() != self.found:
            return None
        values = values.copy()
        values[self.columns] = self.left
        return values


class Guess:
    """One pass over the flowsheet. Variables that are aliases share the value of their leader.

    With a seed, whatever would be a typical value is scattered at random. Without one, only the
    `touched` columns are read or changed.
    """

    def __init__(
        self,
        translated: Translated,
        leader: np.ndarray,
        values: Vector,
        final: np.ndarray,
        flashes: Flashes,
        seed: int | None = None,
    ) -> None:
        self._translated, self._leader = translated, leader
        self.values = np.where(np.isfinite(values), values, translated.model.values)
        self._final, self._guessed = final, np.zeros_like(final)
        self._flashes, self.touched = flashes, set[int]()
        self._states: dict[str, State] = {}
        topology = translated.built.topology
        kelvins = [c for c, q in translated.catalog.quantities.items() if q.unit == "K"]
        temperatures = [c for c in kelvins if final[c]]
        self._warmth = float(np.mean(values[temperatures])) if temperatures else 300.0
        if temperatures and not topology.cycles and any(map(self._may_boil, topology.circuits)):
            self._warmth = max(float(np.min(values[temperatures])), min(self._warmth, 300.0))
        unknown = leader[[c for c in kelvins if not final[c]]]
        self.values[unknown] = self._warmth
        self.touched.update(temperatures, unknown.tolist())
        self._random = None if seed is None else np.random.default_rng(seed)
        if self._random is not None:
            model = translated.model
            sized = ~final & (model.lower == 0) & (model.typical != 300)
            scattered = model.typical * 10 ** self._random.uniform(-1.5, 1.5, len(final))
            self.values = np.where(
                sized, np.where(model.upper < 2, scattered % 1, scattered), self.values
            )
        self._circuit = {p: circuit for circuit in topology.circuits for p in circuit.passages}
        self._usual: dict[Circuit, dict[str, float]] = {}
        self._seen: set[str] = set()
        sides_left = dict.fromkeys(translated.built.definition.units, 0)
        for passage in topology.order:
            sides_left[passage.unit] += 1
        for name in [name for name, count in sides_left.items() if not count]:
            self._inside(name)
        for passage in topology.order:
            self._through(passage)
            sides_left[passage.unit] -= 1
            if not sides_left[passage.unit]:
                self._inside(passage.unit)

    def _may_boil(self, circuit: Circuit) -> bool:
        """A loop of unknown temperature that would be a poor start as vapour."""
        if not circuit.closed:
            return False
        points = [self._state(port).point for port in circuit.outlets]
        known = any(self._is_final(v) for p in points for v in (p.temperature, p.enth_mass))
        return not known and isinstance(points[0].fluid, BoilingFluid)

    def _at(self, variable: Value) -> int:
        column = self._leader.item(self._translated.model.column(as_variable(variable)))
        self.touched.add(column)
        return column

    def _get(self, expression: Value) -> float:
        if isinstance(expression, int | float):
            return expression
        if is_variable(expression):
            return float(self.values[self._at(expression)])
        try:
            return float(evaluate(expression, self._get))
        except (ArithmeticError, TypeError, ValueError):
            return np.nan

    def _is_final(self, variable: Value | None) -> bool:
        return variable is not None and bool(self._final[self._at(variable)])

    def _put(self, variable: Value | None, number: float | None) -> None:
        if variable is None or number is None:
            return
        if math.isfinite(number) and not self._is_final(variable):
            self.values[self._at(variable)] = number

    def _state(self, port: str) -> State:
        if port not in self._states:
            self._states[port] = self._translated.built.stream(port)
        return self._states[port]

    def _usual_in(self, circuit: Circuit) -> dict[str, float]:
        """Values for a stream that nothing feeds yet: what is known elsewhere in its circuit."""
        if circuit not in self._usual:
            states = [self._state(port) for port in circuit.outlets]
            usual = {"temperature": self._warmth, "pressure": 101325.0, "flow_mass": 0.5}
            for key in ("temperature", "pressure", "flow_vol", "flow_mass"):
                given = [
                    self._get(s.component(key)) for s in states if self._is_final(s.component(key))
                ]
                if given and key == "flow_vol":
                    usual["flow_mass"] = given[0] * (1.0 if states[0].point.fluid.is_gas else 1e3)
                elif given:
                    usual[key] = given[0] if key != "flow_mass" else max(given)
            if self._random is not None:
                usual["temperature"] *= self._random.uniform(0.75, 1.35)
                usual["pressure"] *= 2 ** self._random.uniform(-1, 1)
                usual["flow_mass"] *= 10 ** self._random.uniform(-2, 1.3)
            self._usual[circuit] = usual
        return self._usual[circuit]

    def _through(self, passage: Passage) -> None:
        streams, usual = (
            self._translated.built.definition.streams,
            self._usual_in(self._circuit[passage]),
        )
        fed = [self._state(port).point for port in passage.inlets if streams[port] in self._seen]
        for port in passage.inlets:
            if streams[port] not in self._seen:
                self._stream(self._state(port), None, usual, usual["flow_mass"])
        if self._translated.built.definition.units[passage.unit].boundary:
            fed = []
        flow = sum(self._get(point.flow_mass) for point in fed) if fed else usual["flow_mass"]
        largest = max(fed, key=lambda point: self._get(point.flow_mass), default=None)
        for port in passage.outlets:
            state = self._state(port)
            if len(fed) > 1 or (largest and not largest.fluid.same_as(state.point.fluid)):
                self._blend(state.point, fed)
            self._stream(state, largest, usual, flow / len(passage.outlets))
            self._seen.add(port)

    def _blend(self, point: Point, fed: list[Point]) -> None:
        weights = np.array([abs(self._get(one.flow_mass)) + 1e-12 for one in fed])
        for key, variable in point.mass_frac.items():
            shares = [
                self._get((one.mass_frac or one.fluid.composition).get(key, 0.0)) for one in fed
            ]
            self._put(variable, float(np.average(shares, weights=weights)))
            self._guessed[self._at(variable)] = True

    def _stream(
        self, state: State, source: Point | None, usual: dict[str, float], flow: float
    ) -> None:
        point = state.point
        self._put(point.pressure, self._get(source.pressure) if source else usual["pressure"])
        for key, variable in point.mass_frac.items():
            if source and key in source.mass_frac and not self._guessed[self._at(variable)]:
                self._put(variable, self._get(source.mass_frac[key]))
        self._settle(
            point, source, usual["temperature"], state.component("extended_vapor_fraction")
        )
        t, p, x = self._get(point.temperature), self._get(point.pressure), self._fractions(point)
        if self._is_final(state.flow_vol) and not self._is_final(point.flow_mass):
            shares = point.fluid.shares(t, p, x, self._get(point.quality))
            flow = self._get(state.flow_vol) * value(Properties(t, p, shares).density)
        self._put(point.flow_mass, flow)
        if isinstance(point.fluid, CondensingMixture):
            self._put(state.dew_point, point.fluid.dew_point(p, x))

    def _fractions(self, point: Point) -> dict[str, float]:
        x = {key: max(self._get(share), 0.0) for key, share in point.mass_frac.items()}
        total = sum(x.values())
        return (
            {k: v / total for k, v in x.items()}
            if total > 0
            else dict.fromkeys(x, 1 / (len(x) or 1))
        )

    def _settle(
        self, point: Point, like: Point | None, warmth: float, fraction: Value | None = None
    ) -> None:
        """Make the temperature, enthalpy and quality agree, led by the best known of them."""
        fluid, x = point.fluid, self._fractions(point)
        # Where nothing boils, the pressure hardly matters to a guess, and evaluating it is slow.
        p = self._get(point.pressure if fluid.changes_phase or like is None else like.pressure)
        p = max(p, 1.0) if math.isfinite(p) else 101325.0
        t_at, h_at = self._at(point.temperature), self._at(point.enth_mass)
        t: float | None = None
        h: float | None = None
        if self._final[h_at]:
            h = self.values[h_at]
        elif fraction is not None and self._is_final(fraction):
            if self._final[t_at] and hasattr(fluid, "saturation_pressure"):
                self._put(point.pressure, fluid.saturation_pressure(self.values[t_at]))
                p = self._get(point.pressure)
            h = fluid.at_vapor_fraction(self._get(fraction), p, x)
        elif self._final[t_at] or self._guessed[t_at]:
            t = self.values[t_at]
        elif self._guessed[h_at]:
            h = self.values[h_at]
        elif like is not None and like.fluid.same_as(fluid) and fluid.changes_phase and not x:
            h = self._get(like.enth_mass)
        else:
            t = self._get(like.temperature) if like else float(np.clip(warmth, *fluid.temperatures))
        key = (id(fluid), t, h, p, *x.values())
        if key not in self._flashes and t is not None:
            self._flashes[key] = fluid.at_temperature(t, p, x)
        elif key not in self._flashes:
            self._flashes[key] = fluid.at_enthalpy(math.nan if h is None else h, p, x)
        other, quality = self._flashes[key]
        self._put(point.temperature, other if t is None else t)
        self._put(point.enth_mass, other if h is None else h)
        self._put(point.quality, quality)

    def _inside(self, name: str) -> None:
        """Apply a unit's own guesses, and settle the states within it."""
        record = self._translated.built.records.get(name)
        if record is None:
            return
        for variable, expression in record.guesses:
            self._put(variable, self._get(expression))
            self._guessed[self._at(variable)] = True
        for side in self._translated.built.definition.units[name].sides if record.guesses else ():
            for port in side.ports("outlet", self._translated.built.topology.options[name]):
                point = self._state(f"{name}.{port}").point
                if self._guessed[[self._at(point.temperature), self._at(point.enth_mass)]].any():
                    self._settle(point, None, self._warmth)
        for point, like in record.points:
            self._settle(point, like, self._warmth)
