"""An index-1 DAE with its stops and switches, compiled for any number of runs."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import cached_property

import casadi as ca
import numpy as np

from heatsheet.engine.crossing import Crossings
from heatsheet.engine.function import Kernel
from heatsheet.engine.gliding import Strides
from heatsheet.engine.integrator import Integrator
from heatsheet.engine.interrupts import aside
from heatsheet.engine.newton import System
from heatsheet.engine.presolve import presolved
from heatsheet.engine.schedule import Schedule
from heatsheet.engine.steady import Steady
from heatsheet.engine.switching import Switches
from heatsheet.engine.translate import take
from heatsheet.symbolic import Vector


class Transient:
    """Integrates `states`, whose `rates` are expressions of the reduced algebraic system.

    The run stops where one of `margins` falls through zero. `integrands` are integrated along,
    and the last of them, whose typical `sizes` are given, to the tolerance.
    `restart` solves for all values from the known ones, where Newton's method cannot follow a jump.
    Only the inputs in `ramping` may change other than by steps.
    """

    def __init__(
        self,
        algebraic: Steady,
        states: Sequence[int],
        rates: ca.SX,
        margins: ca.SX,
        integrands: ca.SX,
        tolerance: float = 1e-7,
        sizes: Sequence[float] = (),
        switches: Switches | None = None,
        restart: Callable[[Vector], Vector | None] = lambda _: None,
        ramping: Collection[int] = (),
    ) -> None:
        reduction = algebraic.reduction
        self.algebraic, self.tolerance = algebraic, tolerance
        self.states = list(states)
        self.inputs = sorted(set(reduction.known) - set(states))
        self.unknown = reduction.columns
        # A row of the trajectory holds these columns, then the integrals.
        self.held = [*self.states, *self.unknown, *self.inputs]
        held = take(reduction.model.symbols, self.held)
        self.switches, self._restart, self.stops = switches, restart, margins.numel()
        if switches is not None:
            margins = ca.vertcat(margins, switches.margins)
            self.dwells = Kernel([held], [ca.densify(switches.dwells)])
        self.expand = Kernel([held], [reduction.values, reduction.outputs])
        breaches = ca.sum1(ca.fmax(-margins, 0))
        integrands = ca.densify(ca.vertcat(integrands, breaches))
        self._motion = held, ca.densify(rates), integrands
        size = len(self.states) + len(self.unknown)
        dae = aside(
            lambda: presolved(algebraic, states, self.inputs, ramping, rates, integrands), size
        )
        typical = reduction.model.typical[[*self.states, *self.unknown]]
        every = np.r_[np.full(integrands.numel() - 1 - len(sizes), np.inf), sizes, np.inf]
        self.integrator = Integrator(dae, typical, tolerance, every)
        judge = Kernel([held], [margins])
        self.crossings = Crossings(judge, self.stops, typical, tolerance)
        self.strides = Strides(self.integrator, judge.function)

    def arguments(self, row: Vector) -> tuple[Vector, Vector]:
        """The unknowns and the known values of the algebraic system."""
        reduction = self.algebraic.reduction
        values = reduction.model.values.copy()
        values[self.held] = row[: len(self.held)]
        return reduction.start(values), values[reduction.known]

    def followed(self, row: Vector) -> Vector | None:
        """The row with its algebraic unknowns solved for, from where they stand."""
        with np.errstate(all="ignore"):
            found = self.algebraic.system.newton(*self.arguments(row))
        first = len(self.states)
        return None if found is None else np.r_[row[:first], found, row[first + len(found) :]]

    def polished(self, rows: Vector) -> Vector:
        """Solve for the algebraic unknowns, which a lenient run leaves approximate."""
        for row in rows[1:]:
            if (found := self.followed(row)) is not None:
                row[:] = found
        return rows

    def slopes(self, row: Vector) -> Vector:
        """Of all the rates by the states, as the algebraic unknowns follow those."""
        system, (unknowns, known) = self.algebraic.system, self.arguments(row)
        direct, by_unknowns, pushes = (
            part.sparse() for part in self._jacobians(row[: len(self.held)])
        )
        sizes = np.maximum(np.abs(unknowns), system.typical)
        entries = system.linearise(unknowns, known)[1]
        if not sizes.size or (solve := system.factorise(entries, sizes)) is None:
            return direct.toarray()
        moves = np.array([solve(push) * sizes for push in pushes.toarray().T])
        return direct.toarray() + by_unknowns @ moves.reshape(-1, len(sizes)).T

    @cached_property
    def _jacobians(self) -> ca.Function:
        held, rates, reduction = (
            self._motion[0],
            ca.vertcat(*self._motion[1:]),
            self.algebraic.reduction,
        )
        states = take(held, range(len(self.states)))
        pairs = (rates, states), (rates, reduction.x), (reduction.residuals, states)
        return aside(
            lambda: ca.Function("slopes", [held], [ca.jacobian(*pair) for pair in pairs]),
            len(self.held),
        )

    def consistent(self, row: Vector, inputs: Vector, settled: bool = True) -> Vector | None:
        """The row after a jump to these inputs. Its unknowns are `settled` for those before."""
        first, size = len(self.held) - len(inputs), len(self.held)
        dae = self.integrator.dae
        is_unmoved = np.array_equal(row[first:size][dae.unsettling], inputs[dae.unsettling])
        if is_unmoved and (settled or not dae.implicit):
            after = np.r_[self._completed(np.r_[row[:first], inputs])[0], row[size:]]
            if np.isfinite(after[:first]).all():
                return after
        values = self.algebraic.reduction.model.values.copy()
        values[self.held] = row[: len(self.held)]
        values[self.inputs] = inputs
        attempt = self.algebraic.newton(values)
        found = None if attempt is None else attempt.values
        if found is None or self._breaks_a_limit(found):
            restarted = self._restart(values)
            found = found if restarted is None else restarted
        if found is None:
            attempt = next(self.algebraic.attempts(values))
            found = None if attempt.stuck_rows else attempt.values
        return None if found is None else np.r_[found[self.held], row[len(self.held) :]]

    @cached_property
    def _completed(self) -> Kernel:
        return Kernel([self.integrator.dae.held], [self.integrator.dae.completed])

    def _breaks_a_limit(self, values: Vector) -> bool:
        return bool((self.crossings.at(values[self.held])[: self.stops] < 0).any())

    @cached_property
    def _still(self) -> System:
        (rows, columns), reduction = self.integrator.dae.still, self.algebraic.reduction
        return self.algebraic.subsystem(columns, reduction.p, take(reduction.residuals, rows))

    def first_row(self, values: Vector) -> Vector:
        """The problem that gave the values may have left open what only a run needs."""
        if self.integrator.dae.carries:
            values, columns = values.copy(), self.integrator.dae.still[1]
            with np.errstate(all="ignore"):
                found = self._still.newton(values[columns], values[self.algebraic.reduction.known])
            if found is None and (restarted := self._restart(values)) is not None:
                found = restarted[columns]
            values[columns] = np.nan if found is None else found
        return np.r_[values[self.held], np.zeros(self.integrator.width - len(self.held))]

    def rates(self, row: Vector) -> tuple[Vector, Vector]:
        """Those of the states, and those of the integrals."""
        rates, integrands = self._rates(row[: len(self.held)])
        return rates, integrands

    @cached_property
    def _rates(self) -> Kernel:
        return Kernel(self._motion[:1], self._motion[1:])

    @cached_property
    def switch_slopes(self) -> ca.Function:
        """From a row to the Jacobians of the switches' margins and of their dwells."""
        assert self.switches is not None
        held = take(self.algebraic.reduction.model.symbols, self.held)
        parts = self.switches.margins, self.switches.dwells
        return ca.Function("slopes", [held], [ca.densify(ca.jacobian(p, held)) for p in parts])

    def inputs_at(
        self, values: Vector, schedules: Mapping[int, Schedule], time: float, after: bool
    ) -> Vector:
        now = values.copy()
        for column, schedule in schedules.items():
            now[column] = schedule.at(time, after)
        return now[self.inputs]
