"""The report: one page with everything in it, and no script."""

import base64
from collections.abc import Sequence
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from heatsheet import __version__
from heatsheet.errors import InputError
from heatsheet.files import as_path, write_atomically
from heatsheet.plant import Outcome, outcome_of
from heatsheet.quantities import figures, readable
from heatsheet.report import plots, style, tables
from heatsheet.result import Result, Run


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("heatsheet.report", ".")
    return jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined)


def _costs(result: Result) -> list[list[str]]:
    """The money of every unit that names a currency."""
    rows = []
    for name, options in result._compiled.topology.options.items():
        for base, entry in (
            result._compiled.catalog.entries.items() if "currency" in options else ()
        ):
            if base.startswith(f"{name}.") and entry.quantity.label:
                for index, column in entry.columns.items():
                    amount = f"{figures(result._values[column])} {options['currency']}"
                    rows.append(
                        [f"{base}[{index}]" if index else base, amount, entry.quantity.description]
                    )
    return rows


def write_report(path: Any, title: str, outcome: Outcome, studies: Sequence[Any] = ()) -> None:
    if as_path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report's name must end in .html.")
    studies = [studies] if hasattr(studies, "figure") else studies
    if not all(hasattr(study, "figure") and not isinstance(study, Result) for study in studies):
        raise InputError(
            "studies takes sweeps, fronts, sensitivities and fits. An optimum has a report of "
            "its own."
        )
    result = outcome.result
    pictures = [(chart.title, plots.chart(chart)) for chart in outcome.charts]
    pictures += [*result.figures().items(), *(("A study", study.figure()) for study in studies)]
    energy_unit, mass_unit = ("J", "kg") if isinstance(result, Run) else ("W", "kg/s")
    flows = [(result.balance.energy_flows, energy_unit), (result.balance.mass_flows, mass_unit)]
    kinds = {
        name: placed.block.__name__ for name, placed in result._compiled.definition.units.items()
    }
    page = (
        _templates()
        .get_template("report.html")
        .render(
            title=title,
            version=__version__,
            answers=tables.answer_rows(outcome),
            limits=tables.limit_rows(result),
            notes=outcome.notes,
            ending=result.reason if isinstance(result, Run) else None,
            diagram=Markup(result.diagram()),
            streams=tables.stream_rows(result),
            units=[
                (name or "Your quantities", kinds.get(name, ""), rows)
                for name, rows in tables.unit_rows(result).items()
            ],
            pictures=[
                (name, base64.b64encode(style.rendered(figure, "svg")).decode())
                for name, figure in pictures
            ],
            costs=_costs(result),
            balance=result.balance,
            flows=[
                [name, readable(v, unit)]
                for items, unit in flows
                for name, v in items.items()
                if abs(v) > 1e-9
            ],
            warnings=outcome.warnings,
            inputs=tables.input_rows(result),
        )
    )
    write_atomically(path, page)


def notebook_view(result: Result) -> str:
    return (
        _templates()
        .get_template("notebook.html")
        .render(
            answers=tables.answer_rows(outcome_of(result)),
            diagram=Markup(result.diagram()),
            streams=tables.stream_rows(result),
            warnings=result.warnings,
        )
    )
