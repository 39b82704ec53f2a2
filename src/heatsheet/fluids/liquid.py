"""A fluid that stays liquid, whose temperature follows from its enthalpy without iteration."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from heatsheet.correlations.smooth import clip, least
from heatsheet.engine.polynomial import horner
from heatsheet.fluids.base import Fluid, Range
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.phase import ConstantPhase, FittedPhase, Fractions
from heatsheet.fluids.real_fluid import RealFluid
from heatsheet.symbolic import Value

# This also tells a solve or a run to try again with both phases.
NOT_LIQUID = "; it is taken to stay liquid, unless you give one of its pipes liquid=False"
_HOTTEST, _HIGHEST = 473.15, 5e6  # K and Pa, for a fluid that boils
_EXACT = 2e-4  # K


class Liquid(Fluid):
    """The liquid of the `whole` fluid, for networks in which every unknown counts."""

    def __init__(self, whole: Fluid) -> None:
        self.whole = whole
        kept = ("composition", "datum", "needs_pressure", "fit_errors", "recipe")
        shared = {key: getattr(whole, key) for key in kept}
        super().__init__(whole.name, whole.liquid, whole.temperatures, whole.pressures, **shared)
        self._highest = whole.pressures[1]
        if isinstance(whole, BoilingFluid):
            self.temperatures = whole.temperatures[0], min(whole.liquid.temperatures[1], _HOTTEST)
            self._highest = min(whole.boiling_pressures[1], _HIGHEST)
        if isinstance(self.liquid, FittedPhase):
            self._invert(self.liquid)

    def _invert(self, phase: FittedPhase) -> None:
        """Fit the temperature to the enthalpy and the pressure, with as few terms as will do."""
        low, high = phase.temperatures[0], self.temperatures[1]
        across = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 40))) / 2
        pressures = np.linspace(phase.pressures[0], self._highest, 6)
        t, p = (grid.ravel() for grid in np.meshgrid(across, pressures))
        h = np.array([phase.enthalpy(a, b, {}) for a, b in np.c_[t, p].tolist()])
        self._span = float(h.min()), float(h.max())
        x, y = 2 * (h - h.min()) / np.ptp(h) - 1, p / self._highest
        for count in range(4, 17):
            powers = [(i, j) for j in range(3) for i in range(count - j * j)]
            terms = np.column_stack([x**i * y**j for i, j in powers])
            fitted = np.linalg.lstsq(terms, t, rcond=None)[0]
            if np.abs(terms @ fitted - t).max() < _EXACT:
                break
        found = list(zip(powers, fitted.tolist(), strict=True))
        self._rows = [[c for (i, _), c in found if i == row] for row in range(count)]

    def isobar(
        self, p: Value, let: Callable[[Value], Value] = lambda term: term
    ) -> Callable[[Value], Value]:
        """The temperature by the enthalpy. `let` may name the terms that its uses share."""
        phase = self.liquid
        if isinstance(phase, ConstantPhase):
            return lambda h: 273.15 + h / phase.cp
        assert isinstance(phase, FittedPhase)
        (low, high), y = self._span, clip(p / self._highest, 0.0, 1.0)
        terms = [let(horner(row, y)) for row in self._rows]

        def temperature(h: Value) -> Value:
            inside = clip(h, low, high)
            fitted = horner(terms, (inside - (low + high) / 2) * (2 / (high - low)))
            return fitted + (h - inside) / phase.edge_heat_capacity

        return temperature

    def at_enthalpy(self, h: float, p: float, x: Fractions) -> tuple[float, float]:
        return float(self.isobar(p)(h)), 0.0

    def ranges(self, t: Value, p: Value, x: Fractions) -> Iterator[Range]:
        if not isinstance(whole := self.whole, BoilingFluid):
            yield from whole.ranges(t, p, x)
            return
        yield next(whole.ranges(t, p, x))  # too cold
        hottest = least(whole.saturation_temperature(p), self.temperatures[1])
        yield Range(
            t, None, hottest, "K", f"{self.name} is at {{value}}, above {{high}}{NOT_LIQUID}"
        )
        span = f"a pressure of {{value}} is outside the range of {self.name}, {{low}} to {{high}}"
        yield Range(p, self.pressures[0], self._highest, "Pa", span + NOT_LIQUID)


def has_liquid(fluid: Fluid) -> bool:
    """Whether it is of one substance, and its liquid has a short formula."""
    short = isinstance(fluid.liquid, ConstantPhase | FittedPhase)
    return short and not (fluid.is_gas or fluid.species or isinstance(fluid, RealFluid))


@lru_cache(maxsize=32)
def liquid_of(fluid: Fluid) -> Liquid:
    return fluid if isinstance(fluid, Liquid) else Liquid(fluid)


def whole_of(fluid: Fluid) -> Fluid:
    return fluid.whole if isinstance(fluid, Liquid) else fluid
