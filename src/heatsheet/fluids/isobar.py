"""A real fluid along one pressure, as explicit functions of enthalpy.

Two edges, the saturated liquid and vapour, part an isobar into three stretches. Beyond each edge
a property is a polynomial in the logarithm of the enthalpy from that edge, and between them it is
a straight line. Each coefficient is a curve in pressure, which all states on the isobar share.
Above the critical pressure the edges all but meet, and go on as a pseudo-critical line.
"""

from collections.abc import Mapping, Sequence
from copy import deepcopy
from functools import cached_property
from typing import NamedTuple, TypedDict

from pyomo.core.base.expression import ExpressionData
from pyomo.core.expr import exp, log

from heatsheet.correlations.smooth import clip, greatest
from heatsheet.engine.polynomial import horner
from heatsheet.fluids.phase import no_transport
from heatsheet.symbolic import Value

Curve = Sequence[Sequence[float]]  # a polynomial for each band of pressure; they are added up


class Band(NamedTuple):
    """A span of pressure. Where a `pole` is given, the scale crowds towards that pressure."""

    low: float
    high: float
    pole: float = 0.0

    def _stretched(self, p: Value) -> Value:
        if not self.pole:
            return p
        return (log(p / self.pole) if self.pole < self.low else log(self.pole / p)) ** 0.25

    def position(self, p: Value) -> Value:
        """From -1 to 1 across the band, and level outside it."""
        first, last = self._stretched(self.low), self._stretched(self.high)
        inside = self._stretched(clip(p, self.low, self.high))
        return (inside - (first + last) / 2) * (2 / (last - first))


class RealRecord(TypedDict):
    """`tables` holds the curves of the edges, and those of each side's polynomials."""

    name: str
    molar_mass: float
    gas_constant: float  # J/kg/K
    critical: tuple[float, float]  # the temperature and the pressure
    temperatures: tuple[float, float]
    pressures: tuple[float, float]
    boiling_pressures: tuple[float, float]
    validated_temperature: float  # the equation of state is extrapolated above it
    melting_slope: float  # K/Pa
    scale: float  # J/kg: within this of an edge, the logarithm is nearly a straight line
    bands: Sequence[tuple[float, float, float]]
    tables: Mapping[str, Sequence[Curve]]
    errors: Mapping[str, float]


class _Shared(ExpressionData):
    """An expression that is translated once, however many equations hold it."""

    __slots__ = ("isobar",)  # which stays alive, to be found again, while a model uses it

    def getname(self, *_: object, **__: object) -> str:
        return "property"

    def __deepcopy__(self, memo: dict[int, object]) -> "_Shared":
        # Pyomo would not copy what belongs to no block.
        return _Shared(deepcopy(self.expr, memo))


class Isobar:
    def __init__(self, record: RealRecord, p: Value) -> None:
        self.record, self.given = record, p
        self.p = self.shared(greatest(p, 1e-3))
        self._positions = [self.shared(Band(*band).position(p)) for band in record["bands"]]
        self._tables: dict[str, list[Value]] = {}

    def shared(self, value: Value) -> Value:
        if isinstance(value, int | float):
            return value
        named = _Shared(value)
        named.isobar = self
        return named

    def table(self, name: str) -> list[Value]:
        if name not in self._tables:
            if name not in self.record["tables"]:
                raise no_transport(name.split()[-1], self.record["name"])
            self._tables[name] = [
                self.shared(sum(map(horner, curve, self._positions)))
                for curve in self.record["tables"][name]
            ]
        return self._tables[name]

    def curve(self, name: str) -> Value:
        return self.table(name)[0]

    @cached_property
    def latent(self) -> Value:
        return self.curve("latent")

    @cached_property
    def vapor(self) -> "Side":
        return Side(self, "vapor", 1, self.curve("enthalpy"), self.curve("dew"))

    @cached_property
    def liquid(self) -> "Side":
        h, t = self.vapor.h - self.latent, self.vapor.t - self.curve("glide")
        return Side(self, "liquid", -1, self.shared(h), self.shared(t))

    @cached_property
    def vapor_entropy(self) -> Value:
        return self.shared(self.curve("entropy") - self.record["gas_constant"] * log(self.p))

    def at(self, h: Value) -> "State":
        return State(self, h)


class Side:
    """The liquid or the vapour of an isobar. Its edge has enthalpy `h` and temperature `t`."""

    def __init__(self, isobar: Isobar, name: str, sign: int, h: Value, t: Value) -> None:
        self.isobar, self.name, self.sign, self.h, self.t = isobar, name, sign, h, t

    def table(self, name: str) -> list[Value]:
        return self.isobar.table(f"{self.name} {name}")

    def at(self, h: Value) -> "OnePhase":
        """The state at this enthalpy, or at the edge if it lies on the other side of that."""
        return OnePhase(self, greatest(self.sign * (h - self.h), 0.0))

    def enthalpy(self, t: Value) -> Value:
        """From a fit of the inverse and one Newton step. Past the edge it is a straight line."""
        apart = self.sign * (t - self.t)
        beyond = self.isobar.shared(greatest(apart, 0.0))
        scale, reach = self.table("inverse span")
        x = self.isobar.shared(_position(beyond / exp(scale), reach))
        first = OnePhase(self, beyond * exp(horner(self.table("inverse"), x)))
        return self.h + self.sign * (first.distance + (apart - first.rise) * first.heat_capacity)


def _position(ratio: Value, reach: Value) -> Value:
    return clip(2 * log(1 + ratio) / reach - 1, -2.0, 1.0)


class OnePhase:
    """A state at a `distance` in enthalpy from its side's edge. Past the fit, cp stays level."""

    def __init__(self, side: Side, distance: Value) -> None:
        self.side, self._share = side, side.isobar.shared
        self.distance = self._share(distance)
        self._scale, self._reach = side.isobar.record["scale"], side.table("reach")[0]
        self._x = self._share(_position(self.distance / self._scale, self._reach))

    def _fitted(self, name: str) -> Value:
        return self._share(exp(horner(self.side.table(name), self._x)))

    @cached_property
    def _mean_slope(self) -> Value:
        return self._fitted("temperature")

    @cached_property
    def rise(self) -> Value:
        """How far the temperature is from that of the edge."""
        return self.distance * self._mean_slope

    @cached_property
    def temperature(self) -> Value:
        return self.side.t + self.side.sign * self.rise

    @cached_property
    def enthalpy(self) -> Value:
        return self.side.h + self.side.sign * self.distance

    @cached_property
    def entropy_from_edge(self) -> Value:
        return self.side.sign * self.distance * self._fitted("entropy")

    @cached_property
    def entropy(self) -> Value:
        isobar = self.side.isobar
        edge = isobar.vapor_entropy
        if self.side.sign < 0:
            edge = edge - isobar.latent / isobar.curve("boiling")
        return edge + self.entropy_from_edge

    @cached_property
    def heat_capacity(self) -> Value:
        terms = [k * term for k, term in enumerate(self.side.table("temperature")) if k]
        stretch = 2 * self.distance / ((self._scale + self.distance) * self._reach)
        return self._share(1 / (self._mean_slope * (1 + stretch * horner(terms, self._x))))

    @cached_property
    def density(self) -> Value:
        fitted = self._fitted("density")
        return fitted * self.side.isobar.p / self.temperature if self.side.sign > 0 else fitted

    @cached_property
    def viscosity(self) -> Value:
        return self._fitted("viscosity")

    @cached_property
    def conductivity(self) -> Value:
        return self._fitted("conductivity")


class State:
    """Any state of an isobar. A phase that is absent is at its edge."""

    def __init__(self, isobar: Isobar, h: Value) -> None:
        self.isobar = isobar
        self.liquid, self.vapor = isobar.liquid.at(h), isobar.vapor.at(h)
        self.quality: Value = (h - isobar.liquid.h) / isobar.latent
        self.vapor_share = isobar.shared(clip(self.quality, 0.0, 1.0))

    @cached_property
    def temperature(self) -> Value:
        glide = (1 - self.vapor_share) * self.isobar.curve("glide")
        return self.isobar.shared(self.vapor.temperature - glide - self.liquid.rise)

    @cached_property
    def entropy(self) -> Value:
        condensed = (1 - self.vapor_share) * self.isobar.latent / self.isobar.curve("boiling")
        return self.vapor.entropy - condensed + self.liquid.entropy_from_edge
