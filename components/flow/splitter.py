"""Divides a stream."""

from heatsheet.unit import MANY, Instant, Quantity, Side, Unit

_TRACE = 1e-18  # kg/s: keeps the fractions defined while nothing flows


class Splitter(Unit):
    """Divides a stream into any number of the same state.

    Set the `fraction` or the flow of all outlets but one, or let the branches' pressure drops
    decide. Outlets are numbered in the order in which they are connected.
    """

    sides = (Side(outlets=MANY),)
    fraction = Quantity(
        "",
        "Each outlet's share of the flow",
        typical=0.5,
        over="outlets",
        low=0,
        high=1,
        bounded=False,
    )

    def equations(self, m: Instant) -> None:
        outlets = m.ports("outlet", least=1)
        trace = m.variable("trace", "kg/s")  # a run may raise it
        trace.fix(_TRACE)
        for outlet, fraction in zip(outlets, m.fraction, strict=True):
            share = fraction * (m.inlet.flow_mass + trace) - trace / len(outlets)
            m.equation("share", outlet.flow_mass == share)
            m.equation("energy", outlet.enth_mass == m.inlet.enth_mass)
            m.equation("pressure", outlet.pressure == m.inlet.pressure)
            m.same_composition(m.inlet, outlet)
            m.guess(fraction, 1 / len(outlets))
        m.redundant(
            "whole", sum(m.fraction), 1, m.fraction, "the fractions add up to {value}, not 1"
        )
