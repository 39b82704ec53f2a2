"""A mixture below its dew point: the curve of its equilibrium, and how much is liquid along it."""

from typing import NamedTuple

from heatsheet.components.shared.exchange.isobar import CLEARANCE, NARROWEST, Isobar, Span, sample
from heatsheet.components.shared.exchange.table import Table, arcs, line
from heatsheet.correlations.smooth import clip, greatest, least
from heatsheet.fluids.mixtures import CondensingMixture
from heatsheet.fluids.point import J_KG, PA, K, Point
from heatsheet.fluids.species import species
from heatsheet.symbolic import Value
from heatsheet.unit import Instant

LEAST_GAS = 0.7  # by mass. With less, the gas film changes too much as the vapour leaves it
_FOLD = 20.0  # K, over which a vapour pressure changes about e-fold
_COLDEST = 30.0  # K; the dew point of a gas with only a trace to condense is not far above it


class Wet(NamedTuple):
    """A state of equilibrium. `liquid` is the mass of each species that has condensed, per kg."""

    h: Value
    t: Value
    liquid: dict[str, Value]


class DewCurve:
    """`states` run up to the dew point, or to the top of the span, at the inlet's pressure."""

    def __init__(self, m: Instant, inlet: Point, fluid: CondensingMixture, span: Span) -> None:
        self._m, self._inlet, self._fluid = m, inlet, fluid
        self.fractions, self._p, self.dew = (
            inlet.mass_frac,
            inlet.pressure / PA,
            inlet.dew_point / K,
        )
        x, keys = self.fractions, fluid.condensables
        self.permanent = m.let("permanent", 1 - sum(x[key] for key in keys))
        self.gas_cp = m.let("gas_cp", fluid.vapor.heat_capacity(self.dew, self._p, x))
        self.vapor_cp, self.liquid_cp = (
            {key: m.let("cp", phase(key).heat_capacity(self.dew, 1e5, {})) for key in keys}
            for phase in (lambda key: species(key).gas, lambda key: species(key).liquid)
        )
        self._molar_mass = m.let("molar_mass", fluid.molar_mass(x))
        moles = sum(x[key] / species(key).molar_mass for key in x if key not in keys)
        self._inert = m.let("inert", clip(moles * self._molar_mass, 1e-6, 1.0))

        bottom = m.let("edge", greatest(span.low, self.dew + CLEARANCE))
        top = greatest(span.high, bottom + NARROWEST)
        self._dry = sample(m, self._gas_enthalpy, bottom, top, span.arcs)
        self._dry_arcs = arcs(m, self._dry)
        self.states = self._one_species(span) if len(keys) == 1 else self._several(span)

    def _gas_enthalpy(self, t: Value) -> Value:
        return self._fluid.vapor.enthalpy(t, self._p, self.fractions)

    @staticmethod
    def latent_heat(key: str, t: Value) -> Value:
        return species(key).gas.enthalpy(t, 1e5, {}) - species(key).liquid.enthalpy(t, 1e5, {})

    def _ends(self, span: Span, clearance: Value) -> tuple[Value, Value]:
        top = least(span.high + 5 * NARROWEST, self.dew - clearance)
        return greatest(least(span.low, top - NARROWEST), _COLDEST - 2 * NARROWEST), top

    def _one_species(self, span: Span) -> list[Wet]:
        # The less permanent gas there is, the nearer the dew point most of the vapour condenses.
        m, steps = self._m, 2 * (span.arcs + 1)
        knee = m.let("knee", _FOLD * self._inert + 0.01)
        pole = m.let("pole", self.dew + knee)
        far, near = (m.let("edge", pole - t) for t in self._ends(span, 1e-3 * knee))
        distances = (far * (near / far) ** (k / steps) for k in range(steps + 1))
        return [self.saturated(m.let("wet_t", pole - d), self._p) for d in distances]

    def saturated(self, t: Value, p: Value) -> Wet:
        """The equilibrium at any temperature."""
        m, fluid = self._m, self._fluid
        if len(fluid.condensables) > 1:
            point = m.point("flash", self._inlet, temperature=t * K, pressure=p * PA, checked=False)
            return self._read(point)
        (key,) = fluid.condensables
        vapor = self._inert / greatest(1 - fluid.volatilities(t, p)[key], self._inert)
        liquid = m.let("liquid", (1 - vapor) * species(key).molar_mass / self._molar_mass)
        h = self._gas_enthalpy(t) - liquid * self.latent_heat(key, t)
        return Wet(m.let("knot", h), t, {key: liquid})

    def _several(self, span: Span) -> list[Wet]:
        # Each species has a knee of its own, which even steps of enthalpy find.
        m, steps = self._m, 4 * span.arcs
        bottom, top = (self.saturated(m.let("edge", t), self._p) for t in self._ends(span, 0.02))
        states = [bottom]
        for k in range(1, steps):
            h = bottom.h + k / steps * (top.h - bottom.h)
            point = m.point("flash", self._inlet, enth_mass=h * J_KG, checked=False)
            m.guess(point.temperature, self._inlet.dew_point - 2 * _FOLD * K)
            states.append(self._read(point))
        return [*states, top]

    def _read(self, point: Point) -> Wet:
        mass, _, fractions = point.shares[0]
        liquid = {
            key: self._m.let("liquid", mass * fractions[key]) for key in self._fluid.condensables
        }
        return Wet(point.enth_mass / J_KG, point.temperature / K, liquid)

    def isobar(self, dew: Value | None = None) -> Isobar:
        """At the inlet's pressure, or at the lower one that has this dew point.

        There each state keeps its phases, and cools as Clausius and Clapeyron's law says.
        """
        m, knots = self._m, [(state.h, state.t) for state in self.states]
        if dew is None:
            dew = self.dew
        else:
            dew = m.let("edge", least(dew, self.dew))
            shift = m.let("shift", 1 / dew - 1 / self.dew)
            for k, (h, t, liquid) in enumerate(self.states):
                gain = sum(c * (self.liquid_cp[s] - self.vapor_cp[s]) for s, c in liquid.items())
                cooled = m.let("wet_t", t / (1 + shift * t))
                knots[k] = m.let("knot", h + (self.gas_cp + gain) * (cooled - t)), cooled
        corner = m.let("knot", self._gas_enthalpy(dew)), dew
        joints = line(m, knots[-1], corner), line(m, corner, self._dry[0])
        table = Table(m, [*arcs(m, knots), *joints, *self._dry_arcs], self._dry[-1])
        return Isobar.of(table, corner)
