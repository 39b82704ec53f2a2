"""Decides which spare pressure equations hold, by looking at the pressures alone.

A stream may be throttled where it joins another or enters a tank, but only if the pressures that
the user gave leave no choice. Otherwise one specification too many would pass unnoticed, and be
met by whatever pump work or flashing a huge pressure brings.
"""

from collections.abc import Collection, Sequence

from heatsheet.assembly.compiled import Compiled
from heatsheet.engine.structure import partition
from heatsheet.fluids.package import FluidStateData

_PROPERTIES = ("_enthalpy_equation", "_equilibrium_equation")


def binding_spares(
    compiled: Compiled, rows: Sequence[int], fixed: Collection[int], freed: Collection[int]
) -> list[int]:
    """The spare rows without which a pressure would be left for the heat balances to decide."""
    model = compiled.model
    spare = [
        row for row in compiled.spare_rows if not any(c in freed for c in model.incidence[row])
    ]
    if not spare:
        return []
    pressures = {
        c
        for c, q in compiled.catalog.quantities.items()
        if q.unit in ("Pa", "dPa") and c not in fixed
    }
    for port in compiled.topology.downstream:
        # A temperature with a vapour fraction is a way of giving the pressure.
        state = compiled.builder.state(port, compiled.t)
        pair = state.temperature, state.component("extended_vapor_fraction")
        if all(variable is not None and model.column(variable) in fixed for variable in pair):
            pressures.discard(model.column(state.pressure))

    def is_hydraulic(row: int) -> bool:
        equation, defined = model.equations[row], model.defines[row]
        if pressures.isdisjoint(model.incidence[row]) or isinstance(
            equation.parent_block(), FluidStateData
        ):
            return False
        if equation.parent_component().local_name.endswith(_PROPERTIES):
            return False
        return defined < 0 or defined in pressures or defined in fixed

    hydraulic = [row for row in rows if is_hydraulic(row)]
    parts = partition(model.incidence, hydraulic, sorted(pressures), spare)
    used = {*parts.rows, *parts.under_rows, *parts.over_rows}
    return [row for row in spare if row in used]
