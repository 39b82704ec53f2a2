"""Passes many corners of the schedules in one call to CasADi, while nothing else happens."""

from collections.abc import Mapping, Sequence
from functools import cache

import casadi as ca
import numpy as np

from heatsheet.engine.function import Kernel
from heatsheet.engine.integrator import Integrator
from heatsheet.engine.schedule import Schedule, corners_of
from heatsheet.engine.translate import take
from heatsheet.symbolic import Vector

# Starting CVODES again costs about twenty steps. So a small model that is not stiff takes these
# few fixed steps between two corners, and is checked against half as many.
_FIXED_STEPS = (2, 8)
_MANY = 100  # corners, from which fixed steps repay their compilation
_LONGEST = 256  # intervals in one call
_QUIET, _EVENTFUL, _INEXACT = range(3)


class Timetable:
    """The corners of a run, and the scheduled inputs just before and after each."""

    def __init__(
        self, schedules: Mapping[int, Schedule], inputs: Sequence[int], duration: float
    ) -> None:
        self.times = np.array([0.0, *sorted(corners_of(schedules, duration)), duration])
        self.places = np.searchsorted(inputs, list(schedules)).astype(int)
        self.before, self.after = (
            np.array([s.along(self.times, after) for s in schedules.values()])
            .reshape(-1, len(self.times))
            .T
            for after in (False, True)
        )
        self.steps = (self.before != self.after).any(axis=1)


class Strides:
    """Compiled functions from a row over some intervals: the two rows and a verdict of each."""

    def __init__(self, integrator: Integrator, margins: ca.Function) -> None:
        self.integrator, self._margins = integrator, margins
        self._expanded = cache(self._stride)  # fixed steps hold no solver that could be replaced
        self._fixed: dict[tuple[object, ...], Kernel] = {}

    def kernel(self, steps: int, count: int) -> Kernel:
        """By so many fixed steps, or by the integrator if that is zero."""
        kernels = self._fixed if steps else self.integrator.kernels
        if (key := ("stride", steps, count)) not in kernels:
            function = (self._expanded if steps else self._stride)(steps).mapaccum(count)
            given = [ca.MX.sym("x", function.sparsity_in(k)) for k in range(function.n_in())]
            kernels[key] = Kernel(given, function(*given))
        return kernels[key]

    def _stride(self, steps: int) -> ca.Function:
        integrator, dae = self.integrator, self.integrator.dae
        row, last, span = integrator.symbols()
        first, size = ca.MX.sym("first", last.numel()), dae.held.numel()
        held = ca.vertcat(take(row, range(size - last.numel())), first)
        start = ca.vertcat(ca.Function("jump", [dae.held], [dae.completed])(held), row[size:])
        given, exact = (start, last, span), True
        if steps:
            end, rough = (
                integrator.by_fixed_steps(given, n, n == steps) for n in (steps, steps // 2)
            )
            moving, gained = [*range(dae.states), *dae.implicit], ca.fabs(end - start)[size:]
            allowed = integrator.tolerance * ca.vertcat(
                integrator.scale(start), 100 * gained + span * integrator.units / 10
            )
            error = ca.vertcat(take(end - rough, moving), (end - rough)[size:])
            exact = ca.sum1(ca.logic_not(ca.fabs(error) <= allowed)) == 0
        else:
            end = integrator.rows(given, 1)
        margins = ca.vertcat(*(self._margins(each[:size]) for each in (start, end)), 1)
        # The last integral is that of the breaches, which shows one that came and went.
        quiet = ca.logic_and(ca.sum1(margins <= 0) == 0, end[-1] - start[-1] <= 1e-9 * span)
        verdict = ca.if_else(exact, ca.if_else(quiet, _QUIET, _EVENTFUL), _INEXACT)
        parts = [ca.densify(part) for part in (end, start, verdict)]
        stride = ca.Function("stride", [row, first, last, span], parts)
        return stride.expand() if steps else stride


class Glide:
    """One run's way over its timetable. It takes longer strides for as long as they go well."""

    def __init__(self, strides: Strides, table: Timetable, longest_span: float) -> None:
        self._strides, self._table = strides, table
        self._spans = np.diff(table.times)
        self._short = self._spans <= longest_span
        # A step of an input needs Newton's method if it moves an unknown with no closed form.
        unsettling = strides.integrator.dae.unsettling[table.places]
        halts = (table.before != table.after)[:-1, unsettling].any(axis=1)
        self._halts = np.r_[np.flatnonzero(halts | ~self._short), len(self._spans)]
        many = self._short.sum() >= _MANY and strides.integrator.fixed_steps.is_small
        self._ladder = [*_FIXED_STEPS[: 2 * many], 0]
        self._count, self._passed, self._missed = 1.0, 0, 0

    def extend(self, times: list[float], rows: list[Vector], k: int, until: float) -> int:
        """From corner k, whose step has been taken, to the corner where more care is needed."""
        table, integrator = self._table, self._strides.integrator
        first = integrator.dae.states + integrator.dae.unknowns
        inputs = rows[-1][first : integrator.dae.held.numel()]
        end = min(
            self._halts[np.searchsorted(self._halts, k, "right")],
            np.searchsorted(table.times, until) - 1,
        )
        begin = k
        while k < end and self._short[k]:
            count = next(n for n in (_LONGEST, 64, 16, 4, 1) if n <= min(self._count, end - k))
            after, before = np.tile(inputs, (2, count, 1))
            after[:, table.places] = table.after[k : k + count]
            before[:, table.places] = table.before[k + 1 : k + count + 1]
            integrator.hasten(rows[-1])
            kernel = self._strides.kernel(self._ladder[0], count)
            found = integrator.attempt(
                kernel, rows[-1], after.ravel(), before.ravel(), self._spans[k : k + count]
            )
            if found is None:
                self._count = 1
                break
            ends, starts = (part.reshape(count, -1) for part in found[:2])
            fine = (found[2] == _QUIET) & integrator.finite(ends) & integrator.finite(starts)
            passed = count if fine.all() else int(fine.argmin())
            stepped = table.steps[k : k + passed] & (np.arange(k, k + passed) > begin)
            kept = np.column_stack([stepped, np.ones(passed, dtype=bool)])
            moments = np.column_stack(
                [table.times[k : k + passed], table.times[k + 1 : k + passed + 1]]
            )
            times += moments[kept].tolist()
            rows += list(np.stack([starts[:passed], ends[:passed]], axis=1)[kept])
            k, self._passed = k + passed, self._passed + passed
            if passed < count:
                self._count = 1
                self._missed += found[2][passed] == _INEXACT
                if self._missed > 3 + self._passed / 20:
                    self._ladder, self._passed, self._missed = self._ladder[1:], 0, 0
                break
            # An interval that is integrated past an event is lost, which fixed steps can afford.
            self._count = min(
                self._count + (3 * self._count if self._ladder[0] else count / 2), _LONGEST
            )
        return k
