"""One run of a transient: over the corners of its inputs, through its switches, to its stop."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from heatsheet.engine.crawling import Crawl
from heatsheet.engine.crossing import ZOOM
from heatsheet.engine.gliding import Glide, Timetable
from heatsheet.engine.interrupts import interruptible
from heatsheet.engine.schedule import Schedule
from heatsheet.engine.singular import limit_ahead
from heatsheet.engine.switching import Cause, Chatter, Event, Switchboard
from heatsheet.engine.transient import Transient
from heatsheet.progress import progress
from heatsheet.symbolic import Vector

_RECENT = 5000  # rows, from which the approach to a limit is judged
_MOST_STEPS = 400  # of one crawl
_REACH = 0.01  # of the run: a longer stretch that fails is cut short, and a shorter one is crawled

Ending = tuple[int | None, bool]  # the margin that fell, and whether the integration failed


@dataclass
class Trajectory:
    """A row of each array for each time. `stop` is the margin that ended the run, if one did."""

    times: Vector
    values: Vector
    outputs: Vector
    integrals: Vector
    stop: int | None
    failed: bool
    events: Sequence[Event] = ()
    chatter: Chatter | None = None


@interruptible()
def run(
    transient: Transient,
    values: Vector,
    duration: float,
    schedules: Mapping[int, Schedule],
    points: int,
) -> Trajectory:
    """Integrate from consistent `values`, with about `points` rows of output."""
    transient.integrator.runs += 1
    course = _Course(transient, values, duration, schedules, points)
    with progress("Running", duration) as bar:
        bar.follow(lambda: course.times[-1])
        ending = course.complete()
    table, size, board = np.array(course.rows), len(transient.held), course.board
    all_values, outputs = transient.expand.rows(table[:, :size])
    found = all_values, outputs, table[:, size:-1]
    switched = (board.events, board.chatter) if board else ((), None)
    return Trajectory(np.array(course.times), *found, *ending, *switched)


class _Course:
    """The times and the rows so far. The last column of a row tracks breaches of the margins."""

    def __init__(
        self,
        transient: Transient,
        values: Vector,
        duration: float,
        schedules: Mapping[int, Schedule],
        points: int,
    ) -> None:
        self._transient, self._crossings = transient, transient.crossings
        self._duration, self._points = duration, points
        self.times, self.rows, values = [0.0], [transient.first_row(values)], values.copy()
        switches = transient.switches
        self.board = None if switches is None else Switchboard(switches, values, duration)
        self._inputs = partial(transient.inputs_at, values, schedules)
        self._table = Timetable(schedules, transient.inputs, duration)
        self._rough = False  # whether this stretch has needed the lenient integrator
        self._reach = _REACH * duration  # grows while nothing but crawling gets on

    def complete(self) -> Ending:
        table, times, rows, board = self._table, self.times, self.rows, self.board
        glide = Glide(self._transient.strides, table, self._duration / self._points)
        corners, k = table.times.tolist(), 0
        while k < len(corners) - 1:
            if table.steps[k]:
                after = self._transient.consistent(rows[-1], self._inputs(corners[k], True))
                if after is None:
                    return None, True
                times.append(corners[k])
                rows.append(after)
            until = board.next_release if board else np.inf
            if k and (reached := glide.extend(times, rows, k, until)) > k:
                k = reached
                continue
            k += 1
            end = corners[k]
            if board is None:
                stop, failed = self._stretch(end, self._outputs(end - times[-1]))
            else:
                stop, failed = self._switching(end, board)
            if stop is not None or failed or (board and board.chatter):
                return stop, failed
        return None, False

    def _outputs(self, span: float) -> int:
        """The rows for a span. Each count has an integrator of its own, so there are few."""
        share = self._points * span / self._duration
        return next((n for n in (1, 4, ZOOM) if share <= n < self._points), self._points)

    def _advance(self, row: Vector, begin: float, end: float, points: int = ZOOM) -> Vector | None:
        transient, last = self._transient, self._inputs(end, False)
        for lenient in (False, True)[self._rough : 1 + bool(transient.unknown)]:
            rows = transient.integrator.advance(row, last, end - begin, points, lenient)
            if rows is not None:
                self._rough = lenient
                is_rough = lenient and transient.integrator.dae.implicit
                return transient.polished(rows) if is_rough else rows
        return None

    def _switching(self, end: float, board: Switchboard) -> Ending:
        """`_stretch`, from each switch to the next."""
        located, stops = None, self._transient.stops
        while True:
            now = self.times[-1]
            if not self._settle(self._inputs(now, now < end), board, located):
                return None, True
            if now >= end or board.chatter:
                return None, False
            target = min(end, board.next_release)
            points = self._outputs(target - now)
            # Integrating far past the next switch would be wasted.
            if (ahead := now + max(board.expected(now), 1e-12 * end)) < target:
                target, points = ahead, max(self._outputs(ahead - now), ZOOM)
            fallen, failed = self._stretch(target, points)
            if failed or (fallen is not None and fallen < stops):
                return fallen, failed
            located = None if fallen is None else fallen - stops

    def _settle(self, inputs: Vector, board: Switchboard, located: int | None) -> bool:
        """Change every switch that is due now, and those that this sets off. False if it fails."""
        transient, times, rows = self._transient, self.times, self.rows
        assert transient.switches is not None
        now, size = times[-1], len(transient.held)
        discrete = [*transient.switches.columns, *transient.switches.locks]
        places = np.searchsorted(transient.inputs, discrete)
        own = places + size - len(transient.inputs)

        def follow() -> Vector | None:
            inputs[places] = board.values[discrete]
            found = transient.consistent(row, inputs)
            if found is None:  # so that the last row shows what could not be solved
                rows[-1] = row.copy()
                rows[-1][own] = inputs[places]
            return found

        row, count = rows[-1], len(board.events)
        if not now and not np.array_equal(row[own], board.values[discrete]):
            if (rounded := follow()) is None:  # a steady start leaves a switch between 0 and 1
                return False
            row = rows[0] = rounded
        released = board.release(now)
        row[own] = board.values[discrete]
        cause: Cause = "input" if located is None else "crossing"
        while not board.chatter:
            margins = self._crossings.at(row)[transient.stops :]
            level = max(0, margins[located]) if cause == "crossing" else 0
            if not (due := np.flatnonzero(margins <= level).tolist()):
                break
            board.flip(now, {k: "release" if k in released else cause for k in due})
            if (after := follow()) is None:
                return False
            board.lock(now, due, transient.dwells(after[:size])[0])
            row, cause, released = after, "switch", []
            row[own] = board.values[discrete]
        if len(board.events) > count and now:
            times.append(now)
            rows.append(row)
        rows[-1] = row
        return True

    def _stretch(self, end: float, points: int) -> Ending:
        """Extend the trajectory to `end`, or to where a margin falls."""
        times, rows = self.times, self.rows
        margins = self._crossings.at(rows[-1])
        if (margins < 0).any():
            return int(np.nanargmin(margins)), False
        whole = span = end - times[-1]
        failures = zooms = crawls = 0
        self._rough = False
        while times[-1] < end:
            begin, target = times[-1], min(end, times[-1] + span)
            if end - target < 1e-9 * whole:
                target = end
            new = self._advance(rows[-1], begin, target, points)
            if new is None:
                # The equations may break down past a stop, so approach in shorter stretches.
                span, failures = (target - begin) / 4, failures + 1
                if target - begin <= self._reach and (crawls := crawls + 1) < 4:
                    if (fallen := self._crawl(target, whole / points)) is not None:
                        return fallen, False
                    if times[-1] > begin + span:
                        span, failures, crawls = 4 * (target - begin), 0, 0
                elif span < 1e-9 * whole or failures > 40:
                    recent = self._crossings.along(np.array(rows[-_RECENT:]))
                    ahead = limit_ahead(times[-_RECENT:], recent[:, : self._transient.stops], end)
                    return ahead, ahead is None
                continue
            grid, self._reach = np.linspace(begin, target, points + 1), _REACH * self._duration
            margins = self._crossings.along(new)
            crossed = np.flatnonzero((margins[1:] < 0).any(axis=1))
            if len(crossed) and crossed[0] < points // 4 and (zooms := zooms + 1) < 4:
                # Most of the output fell after the stop: spread it over the part that counts.
                span = max(grid[crossed[0] + 1] - begin, 1e-12 * end)
                continue
            found = self._crossings.first(grid, new, margins, self._advance)
            if found is None:
                times += grid[1:].tolist()
                rows += list(new[1:])
                span *= 2
                continue
            time, row, stop = found
            kept = int(np.searchsorted(grid, time))
            times += [*grid[1:kept].tolist(), time]
            rows += [*new[1:kept], row]
            return stop, False
        return None, False

    def _crawl(self, end: float, longest: float) -> int | None:
        """Go towards `end` by the slower method. Gives any margin that fell."""
        times, rows, fallen = self.times, self.rows, None
        crawl = Crawl(self._transient, times[-1], rows[-1], end, self._inputs(end, False))
        for time, row, fallen in islice(crawl.steps(longest), _MOST_STEPS):  # noqa: B007
            times.append(time)
            rows.append(row)
        self._reach, self._rough = 4 * self._reach, False
        return fallen
