"""Results as tables for a terminal, or as JSON."""

import json
from collections.abc import Iterable, Sequence

import click
from rich import box
from rich.console import Console
from rich.table import Table

from heatsheet import flowsheets
from heatsheet.plant import Outcome
from heatsheet.quantities import label, readable
from heatsheet.report.tables import stream_rows


def say(text: str) -> None:
    Console(markup=False, highlight=False, emoji=False).print(text, soft_wrap=True)


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    grid = Table(title=title, title_justify="left", title_style="bold", box=box.SIMPLE_HEAD)
    for heading in headings:
        grid.add_column(heading, overflow="fold")
    for row in rows:
        grid.add_row(*row)
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 160
    console.print(grid)


def plants() -> None:
    for plant in map(flowsheets.get, flowsheets.names()):
        say(f"{plant.name}: {plant.summary}")
        for case, description in plant.cases.items():
            say(f"    --case {case:<14} {description}")


def outcome(found: Outcome, title: str, as_json: bool) -> None:
    if as_json:
        results = {
            name: {"value": a.value, "unit": label(a.unit)} for name, a in found.answers.items()
        }
        answer = {
            "status": "ok",
            "results": results,
            "warnings": found.warnings,
            "notes": list(found.notes),
        }
        click.echo(json.dumps(answer))
        return
    rows = (
        (name, "none" if a.value is None else readable(a.value, a.unit), a.description)
        for name, a in found.answers.items()
    )
    table(title, ("Result", "Value", ""), rows)
    headings, *streams = stream_rows(found.result)
    if streams:
        table(
            "Streams at the end" if hasattr(found.result, "end_time") else "Streams",
            headings,
            streams,
        )
    balance = found.result.balance
    say(f"Balances close to {balance.mass:.0e} (mass) and {balance.energy:.0e} (energy).")
    for note in found.notes:
        say(f"Note: {note}")
    for warning in found.warnings:
        say(f"Warning: {warning}")
