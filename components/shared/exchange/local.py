"""A stream at one place of the profile: its phases, and how far it is from changing them."""

from functools import cached_property
from typing import NamedTuple

from heatsheet.components.shared.exchange.curve import Curve
from heatsheet.components.shared.exchange.dew import LEAST_GAS
from heatsheet.correlations.smooth import clip, greatest, least, where
from heatsheet.fluids.base import Share
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.fluids.phase import ConstantPhase
from heatsheet.fluids.point import PA
from heatsheet.fluids.real_fluid import RealFluid
from heatsheet.fluids.species import species
from heatsheet.symbolic import Value
from heatsheet.unit import Instant

NEVER = 1e6  # K: how far a wall is from a change of phase that cannot happen
_LEAST_PRESSURE = 0.1  # of the inlet's. A larger drop is an error, which needs a root to be told


class Phase(NamedTuple):
    density: Value
    viscosity: Value
    conductivity: Value
    heat_capacity: Value

    @property
    def prandtl(self) -> Value:
        return self.heat_capacity * self.viscosity / self.conductivity


class Stream:
    """What all places along a stream share. `gaining` is 1 if it is heated, and -1 if cooled.

    Properties are read at the inlet's pressure, but for the density of a vapour.
    """

    def __init__(self, m: Instant, curve: Curve, gaining: Value) -> None:
        self.m, self.curve, self.gaining, self.fluid = m, curve, gaining, curve.inlet.fluid
        self.pressure = curve.inlet.pressure / PA
        left = curve.outlet.pressure / curve.inlet.pressure
        self.lost = m.let("lost", 1 - greatest(left, _LEAST_PRESSURE))
        self.boils = isinstance(self.fluid, BoilingFluid)
        self.thins = not (self.fluid.is_gas or isinstance(self.fluid.liquid, ConstantPhase))

    @cached_property
    def critical_pressure(self) -> float:
        known = getattr(self.fluid, "critical_pressure", 0)
        return known or species(*self.fluid.composition).critical[1]

    @cached_property
    def subcritical(self) -> Value:
        assert isinstance(self.fluid, BoilingFluid)
        highest = min(self.critical_pressure, self.fluid.boiling_pressures[1])
        if isinstance(self.fluid, RealFluid):
            highest = self.critical_pressure
        return self.m.let("subcritical", where(self.pressure <= highest, 1.0, 0.0))


class Local:
    """`single` is the phase that fills the passage or, of two, the liquid.

    `mixed` is 1 between the bubble and the dew point. `offset` is how many kelvin a wall must be
    beyond this temperature, the way that heat flows, for the fluid to boil or condense on it.
    `left` is the share of the flow that has not `dripped` from a gas on a wet wall.
    """

    left: Value = 1.0

    def __init__(
        self, stream: Stream, t: Value, gained: Value, along: Value, dripped: Value | None = None
    ) -> None:
        m, curve = stream.m, stream.curve
        self.stream, self.t = stream, t
        self._expanded = m.let("expanded", 1 - along * stream.lost)
        self.quality: Value = float(stream.fluid.is_gas)
        self.mixed: Value = 0.0
        if stream.boils:
            self._two_phases(m.let("h", curve.h + gained / curve.flow), along)
            return
        x = curve.inlet.mass_frac if dripped is None else self._dried(dripped)
        share = Share(1.0, stream.fluid.vapor, x)
        self.single = self.liquid = self.vapor = self._phase(share, t, stream.fluid.is_gas)
        self.density = self.single.density

    def _dried(self, dripped: Value) -> dict[str, Value]:
        """The gas's composition, if each of its vapours has lost the same share."""
        m, x, curve = self.stream.m, self.stream.curve.inlet.mass_frac, self.stream.curve.dew_curve
        assert curve is not None
        dripped = m.let("dripped", least(dripped, 1 - LEAST_GAS))
        self.left, kept = 1 - dripped, m.let("kept", 1 - dripped / (1 + 1e-9 - curve.permanent))
        return {
            key: m.let("fraction", x[key] * (kept if key in curve.vapor_cp else 1) / self.left)
            for key in x
        }

    def _phase(self, share: Share, t: Value, expands: bool) -> Phase:
        state = t, self.stream.pressure, share.fractions
        density, *others = (getattr(share.phase, name)(*state) for name in Phase._fields)
        values = density * self._expanded if expands else density, *others
        return Phase(*(self.stream.m.let("property", value) for value in values))

    def _two_phases(self, h: Value, along: Value) -> None:
        stream, t = self.stream, self.t
        m, fluid, p = stream.m, stream.fluid, stream.pressure
        (low, bubble), (high, dew) = (
            [m.let("saturation", value) for value in stream.curve.corner(k, along)] for k in (0, -1)
        )
        self.latent = m.let("latent", greatest(high - low, 1.0))
        extended = m.let("extended", (h - low) / self.latent)
        self.quality = x = m.let("local_quality", clip(extended, 0.0, 1.0))
        if isinstance(fluid, RealFluid):
            shares = fluid.shares_of(fluid.state(h, p), t, p)
        else:
            shares = fluid.shares(t, p, {}, x)
        self._liquid = shares[0].phase
        coolest = t if isinstance(fluid, RealFluid) else m.let("t", least(t, bubble))
        self.liquid = liquid = self._phase(shares[0], coolest, False)
        self.vapor = vapor = self._phase(shares[1], t, True)
        dry = extended >= 1
        self.single = Phase(
            *(m.let("property", where(dry, *two)) for two in zip(vapor, liquid, strict=True))
        )
        self.density = m.let("property", 1 / ((1 - x) / liquid.density + x / vapor.density))
        self.mixed = m.let("mixed", where(extended <= 0, 0.0, where(dry, 0.0, stream.subcritical)))
        heated, cooled = where(dry, NEVER, bubble - t), where(extended <= 0, NEVER, t - dew)
        offset = greatest(where(stream.gaining >= 0, heated, cooled), 0.0)
        self.offset = m.let("offset", offset + NEVER * (1 - stream.subcritical))

    @property
    def density_ratio(self) -> Value:
        return self.liquid.density / self.vapor.density

    @property
    def reduced_pressure(self) -> Value:
        stream = self.stream
        return clip(stream.pressure * self._expanded / stream.critical_pressure, 1e-6, 0.99)

    def viscosity_at(self, t: Value) -> Value:
        """Of the liquid at a wall."""
        stream = self.stream
        return stream.fluid.liquid.viscosity(t, stream.pressure, stream.curve.inlet.mass_frac)
