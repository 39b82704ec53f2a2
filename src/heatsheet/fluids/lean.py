"""Stand-ins for Pyomo's components, in a model that only heatsheet's engine will read."""

from typing import Any, Protocol

from pyomo.core.base.var import IndexedVar, VarData
from pyomo.environ import Any as Anything
from pyomo.environ import Var

from heatsheet.quantities import pyomo_unit
from heatsheet.symbolic import Condition, Variable

Key = Any  # a time, a time and a label, a species, or None
Bounds = tuple[float | None, float | None] | None


class Owner(Protocol):
    """A block, or what stands in for one."""

    @property
    def name(self) -> str: ...


class _Scalar(VarData):
    """Like a ScalarVar, it knows its block. Being a subclass, it comes first in `a == scalar`."""

    __slots__ = ("block",)

    def parent_block(self) -> Owner:
        return self.block


class _Scalars(IndexedVar):
    _ComponentDataClass = _Scalar


class Pool:
    """The variables of a lean model. All of one name share a Var, which costs as much as ten."""

    def __init__(self) -> None:
        self._shared: dict[tuple[type, str, str], Var] = {}

    def variable(self, name: str, unit: str, start: float, bounds: Bounds, key: Key) -> Variable:
        return self._member(IndexedVar, name, unit, start, bounds, key)

    def scalar(self, block: Owner, name: str, unit: str, start: float, bounds: Bounds) -> Variable:
        variable = self._member(_Scalars, name, unit, start, bounds, block.name)
        variable.block = block
        return variable

    def _member(
        self, kind: type, name: str, unit: str, start: float, bounds: Bounds, key: Key
    ) -> VarData:
        if (shared := self._shared.get((kind, name, unit))) is None:
            shared = kind(Anything, dense=False, name=name, units=pyomo_unit(unit))
            self._shared[kind, name, unit] = shared
            shared.construct()
        variable = shared.add(key)
        variable.set_value(start, skip_validation=True)
        if bounds is not None:
            variable.bounds = bounds
        return variable


class LeanVar(dict[Key, Variable]):
    """Stands in for a unit's Var. Each member is made on first use."""

    __slots__ = ("_declared", "_owner", "_pool")

    def __init__(
        self, pool: Pool, owner: str, name: str, unit: str, start: float, bounds: Bounds
    ) -> None:
        self._pool, self._owner, self._declared = pool, owner, (name, unit, start, bounds)

    def __missing__(self, key: Key) -> Variable:
        variable = self[key] = self._pool.variable(
            *self._declared, f"{self._owner},{len(self) + 1}"
        )
        return variable


class Stated:
    """Stands in for a Constraint, which costs more to make than its expression does."""

    __slots__ = ("block", "expr", "key")
    equality = True

    def __init__(self, block: Owner, key: str, expr: Condition) -> None:
        self.block, self.key, self.expr = block, key, expr

    @property
    def name(self) -> str:
        return f"{self.block.name}.{self.key}_equation"

    def parent_block(self) -> Owner:
        return self.block

    def parent_component(self) -> "Stated":
        return self

    def __str__(self) -> str:
        return self.name
