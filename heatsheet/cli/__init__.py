"""The heatsheet command. Each subcommand imports the library only once it runs."""

import contextlib
import json
import sys
from collections.abc import Callable, Iterator
from typing import Any

import click

from heatsheet import __version__
from heatsheet.errors import HeatsheetError, SolveError

NO_SOLUTION, BAD_INPUT = 1, 2


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def main() -> None:
    """Solve, size, simulate and optimise flowsheets of thermal plant.

    The exit status is 0 if solved, 1 if there is no solution, and 2 for bad input.
    """
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a narrow code page must not lose the answer
            stream.reconfigure(errors="replace")


@contextlib.contextmanager
def reporting(as_json: bool = False) -> Iterator[None]:
    """Turn errors into a message and an exit status, and keep stray prints out of JSON."""
    try:
        with contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout):
            yield
    except HeatsheetError as error:
        status = NO_SOLUTION if isinstance(error, SolveError) else BAD_INPUT
        if as_json:
            name = "no solution" if status == NO_SOLUTION else "bad input"
            click.echo(
                json.dumps({"status": name, "error": str(error), "results": {}, "warnings": []})
            )
        click.echo(f"Error: {error}", err=True)
        sys.exit(status)


def plant_options(command: Callable[..., None]) -> Callable[..., None]:
    """The arguments by which every command finds and changes its flowsheet."""
    for option in (
        click.option(
            "--free", "freed", multiple=True, metavar="PATH", help="Solve for this quantity."
        ),
        click.option(
            "--set", "settings", multiple=True, metavar="PATH=VALUE", help="Fix a quantity."
        ),
        click.option("--case", default="default", help="The plant's case; see `heatsheet list`."),
        click.argument("source", metavar="PLANT_OR_FILE"),
    ):
        command = option(command)
    return command


json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object, in SI.")


@main.command("list")
def list_plants() -> None:
    """List the ready plants and their cases."""
    from heatsheet.cli import show

    show.plants()


@main.command()
@plant_options
@json_option
def run(as_json: bool, **choice: Any) -> None:
    """Solve or simulate a plant, and print its answers."""
    from heatsheet.cli import loading, show

    with reporting(as_json):
        plant, flowsheet = loading.open_plant(**choice)
        outcome = plant.run(flowsheet, choice["case"])
    show.outcome(outcome, f"{plant.name}, {choice['case']} case", as_json)
