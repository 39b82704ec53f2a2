"""How outputs depend on inputs: by derivatives at a point, and by sampling over ranges."""

from collections.abc import Mapping
from typing import Protocol

import numpy as np
import pandas as pd
from scipy import stats

from heatsheet.definition.scenario import Arguments
from heatsheet.errors import InputError, SolveError
from heatsheet.solving.workbench import Workbench
from heatsheet.studies.evaluator import Evaluator, listed
from heatsheet.studies.optimize import range_of
from heatsheet.studies.sweep import check_size, sweep
from heatsheet.studies.table import study_table
from heatsheet.symbolic import Vector


def sensitivity(
    bench: Workbench, outputs: object, inputs: object, simulate: Arguments | None
) -> pd.DataFrame:
    """A row for each output and input. The elasticity is the % change for a change of 1 %."""
    if inputs is None:
        scheduled = {
            p
            for key in ("initial", "inputs")
            if isinstance((simulate or {}).get(key), Mapping)
            for p in (simulate or {})[key]
        }
        known = bench.prepare(simulate is not None)[1]
        inputs = [path for path in dict.fromkeys(known.paths.values()) if path not in scheduled]
    evaluator = Evaluator(bench, listed(inputs, "inputs"), listed(outputs, "outputs"), simulate)
    for path, is_set in zip(evaluator.inputs, evaluator.is_set, strict=True):
        if not is_set:
            raise InputError(f"{path} is solved for. A sensitivity is to something that is set.")
    evaluator, result, values = evaluator.answer(evaluator.base)
    gradient = evaluator.gradient(evaluator.base, result)
    with np.errstate(all="ignore"):
        elasticity = gradient * evaluator.base / values[:, None]
    count = len(evaluator.inputs)
    data = {
        "output": np.repeat(evaluator.outputs, count),
        "input": evaluator.inputs * len(values),
        "output_value": np.repeat(values, count),
        "input_value": np.tile(evaluator.base, len(values)),
        "derivative": gradient.ravel(),
        "elasticity": elasticity.ravel(),
    }
    frame = pd.DataFrame(data).set_index(["output", "input"])
    table = study_table(
        frame, "sensitivity", evaluator.inputs, evaluator.outputs, evaluator.described
    )
    table.attrs["method"] = "central differences" if evaluator.differenced else "exact"
    return table


class _Distribution(Protocol):
    def ppf(self, shares: Vector, /) -> Vector: ...


def _distributions(
    bench: Workbench, inputs: object, samples: object, seed: object
) -> list[_Distribution]:
    if not (isinstance(inputs, Mapping) and inputs):
        raise InputError("inputs takes {path: (low, high)}, or a SciPy distribution for each path.")
    if not (isinstance(samples, int) and samples >= 2 and isinstance(seed, int) and seed >= 0):
        raise InputError("samples must be a whole number from 2 up, and seed one from 0 up.")
    found = []
    for path, given in inputs.items():
        if not hasattr(given, "ppf"):
            low, high = range_of(given, bench.definition.resolve(path)[1], path)
            if not 0 < high - low < np.inf:
                raise InputError(f"{path}: a range to sample needs two different ends.")
            given = stats.uniform(low, high - low)
        found.append(given)
    return found


def monte_carlo(
    bench: Workbench,
    inputs: Mapping[str, object],
    outputs: object,
    samples: int,
    seed: int,
    options: Arguments,
) -> pd.DataFrame:
    distributions = _distributions(bench, inputs, samples, seed)
    check_size(samples)
    shares = stats.qmc.LatinHypercube(len(inputs), rng=seed).random(samples)
    cases = {
        path: d.ppf(share) for path, d, share in zip(inputs, distributions, shares.T, strict=True)
    }
    table = sweep(bench, pd.DataFrame(cases), outputs, **options)
    table.attrs["kind"] = "monte_carlo"
    return table


def sobol(
    bench: Workbench,
    inputs: Mapping[str, object],
    outputs: object,
    samples: int,
    seed: int,
    options: Arguments,
) -> pd.DataFrame:
    """Saltelli's design, solved as one sweep."""
    distributions, outputs = (
        _distributions(bench, inputs, samples, seed),
        listed(outputs, "outputs"),
    )
    count, samples = len(inputs), 1 << (samples - 1).bit_length()  # the design needs a power of 2
    check_size(samples * (count + 2))
    a, b = np.hsplit(stats.qmc.Sobol(2 * count, rng=seed).random(samples), 2)
    shares = np.vstack([a, b, *(np.where(np.arange(count) == k, b, a) for k in range(count))])
    cases = {
        path: d.ppf(share) for path, d, share in zip(inputs, distributions, shares.T, strict=True)
    }
    table = sweep(bench, pd.DataFrame(cases), outputs, **options)
    if len(failed := table[table["status"] != "ok"]):
        raise SolveError(
            f"{len(failed):,} of {len(table):,} samples have no solution, so the indices would be "
            f"biased. Narrow the ranges. The first: {failed['reason'].iloc[0]}"
        )
    values = table[outputs].to_numpy().T.reshape(len(outputs), count + 2, samples)
    # SciPy fails on one input and one output, so a copy of the last output goes along.
    values = np.concatenate([values, values[-1:]])
    parts = {"f_A": values[:, 0], "f_B": values[:, 1], "f_AB": values[:, 2:].transpose(1, 0, 2)}
    with np.errstate(all="ignore"):
        indices = stats.sobol_indices(func=parts, n=samples)
        # The spread between eight blocks of the design gives the standard errors.
        blocks = [
            stats.sobol_indices(
                func={k: v[..., start : start + samples // 8] for k, v in parts.items()},
                n=samples // 8,
            )
            for start in (range(0, samples, samples // 8) if samples >= 64 else ())
        ]
    data = {}
    for order in ("first_order", "total_order"):
        data[order] = np.ravel(getattr(indices, order)[:-1])
        spread = (
            np.std([np.ravel(getattr(b, order)[:-1]) for b in blocks], axis=0, ddof=1)
            if blocks
            else np.nan
        )
        data[f"{order}_error"] = spread / np.sqrt(8)
    index = pd.MultiIndex.from_product([outputs, list(inputs)], names=["output", "input"])
    return study_table(pd.DataFrame(data, index=index), "sobol", list(inputs), outputs, {})
