"""Solves many points of one study. No point's answer depends on the others."""

import warnings
from dataclasses import dataclass, field

import numpy as np

from heatsheet.engine import interrupts
from heatsheet.engine.family import Family
from heatsheet.errors import HeatsheetError
from heatsheet.studies.evaluator import Evaluator
from heatsheet.symbolic import Vector

_MOST_DENSE = 40  # unknowns, up to which many points are solved at once as dense systems
_MOST_NUMBERS = 4_000_000  # held at once, which bounds the memory of a batch


@dataclass
class Batch:
    values: Vector  # a row of outputs for each point; NaN where it failed
    reasons: dict[int, str] = field(default_factory=dict)
    warnings: dict[int, str] = field(default_factory=dict)


class Unfinished(KeyboardInterrupt):
    """Ctrl-C within a batch. `batch` holds only its finished `rows`."""

    def __init__(self, whole: Batch) -> None:
        done = np.asarray(np.isfinite(whole.values).all(axis=1))
        done[list(whole.reasons)] = True
        self.rows = np.flatnonzero(done)
        places = list(enumerate(self.rows.tolist()))
        texts = (
            {k: found[row] for k, row in places if row in found}
            for found in (whole.reasons, whole.warnings)
        )
        self.batch = Batch(whole.values[done], *texts)

    def __reduce__(self) -> tuple[object, ...]:
        return KeyboardInterrupt, ()


def is_quick(evaluator: Evaluator) -> bool:
    """Where there may be several roots, each point must choose its own."""
    if evaluator.transient or evaluator.problem.rivals or evaluator.problem.sloped.names:
        return False
    return len(evaluator.problem.reduction.columns) <= _MOST_DENSE


def batch_size(evaluator: Evaluator) -> int:
    if not is_quick(evaluator):
        return 2 if evaluator.transient else 16
    width = sum(map(len, _wanted(evaluator))) + 4 * len(evaluator.problem.reduction.columns) ** 2
    return int(np.clip(_MOST_NUMBERS // width, 16, 5000))


def _wanted(evaluator: Evaluator) -> tuple[list[int], list[int]]:
    """The columns and the outputs that the answers, the checks and the warnings read."""
    problem, translated = evaluator.problem, evaluator.translated
    columns = {*evaluator.targets, *problem.saturation_columns}
    if problem.has_remarks:
        columns.update(range(len(translated.model.variables)))
    limits, outputs = translated.limits, set(translated.ledger.used)
    outputs.update(k for margin in problem.margins["error"] for k in limits.outputs(margin))
    outputs.update(k for margin in problem.margins["warning"] for k in limits.quoted(margin))
    return sorted(columns), sorted(outputs)


def solve_batch(evaluator: Evaluator, points: Vector) -> Batch:
    batch = Batch(np.full((len(points), len(evaluator.outputs)), np.nan))
    try:
        _fill(evaluator, points, batch)
    except KeyboardInterrupt:
        raise Unfinished(batch) from None
    return batch


def _fill(evaluator: Evaluator, points: Vector, batch: Batch) -> None:
    """A row's values are entered last, so that a row that has them is whole."""
    waiting = np.ones(len(points), dtype=bool)
    quick, tries = is_quick(evaluator), 0
    while waiting.any():
        # One point is solved with every care, and then serves as the start for all the rest.
        row = int(np.flatnonzero(waiting)[waiting.sum() // 2])
        waiting[row] = False
        try:
            solver, result, values = evaluator.answer(points[row], warm=not quick)
        except HeatsheetError as error:
            interrupts.check()
            batch.reasons[row] = str(error)
            continue
        if result.warnings:
            batch.warnings[row] = " ".join(result.warnings)
        batch.values[row] = values
        if quick and solver is evaluator and waiting.any() and (tries := tries + 1) <= 20:
            with warnings.catch_warnings(action="ignore"):
                _solve_together(evaluator, points, result.values, waiting, batch)


def _solve_together(
    evaluator: Evaluator, points: Vector, start: Vector, waiting: np.ndarray, batch: Batch
) -> None:
    """Enter the points that converge and pass every check. The others stay waiting."""
    problem, translated = evaluator.problem, evaluator.translated
    valid = np.isfinite(points).all(axis=1)
    for column, quantity in zip(points.T, evaluator.quantities, strict=True):
        low, high = quantity.bounds
        valid &= (column > low if quantity.positive else column >= low) if low is not None else True
        valid &= column <= high if high is not None else True
    rows = np.flatnonzero(waiting & valid)
    if not len(rows):
        return
    if evaluator.family is None:
        evaluator.family = Family(problem.steady, evaluator.columns, start, *_wanted(evaluator))
    values, outputs, good = evaluator.family.solve(start, points[rows])
    limits = translated.limits
    good &= (limits.margins(outputs, problem.margins["error"]) >= 0).all(axis=1)
    good &= ~translated.ledger.open_accounts(outputs).any(axis=1)
    good &= np.isfinite(values[:, evaluator.targets]).all(axis=1)
    for _, near in problem.on_saturation(values):
        good &= ~near
    warns = np.asarray((limits.margins(outputs, problem.margins["warning"]) < 0).any(axis=1))
    for k in np.flatnonzero(good & (warns | problem.has_remarks)):
        texts = problem.warnings(outputs[k]) if warns[k] else []
        if texts := [*texts, *problem.remarks(values[k])]:
            batch.warnings[int(rows[k])] = " ".join(texts)
    batch.values[rows[good]] = values[:, evaluator.targets][good]
    waiting[rows[good]] = False
