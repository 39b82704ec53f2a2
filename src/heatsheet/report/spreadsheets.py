"""Tables as CSV and xlsx, in SI. Text stays text, and never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterator, Mapping

import pandas as pd

from heatsheet.errors import InputError
from heatsheet.files import File, as_path, write_atomically
from heatsheet.fluids.state import PORT_QUANTITIES
from heatsheet.quantities import label
from heatsheet.solution import frames
from heatsheet.solution.solution import Solution

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_575, 16_384


def _cell(value: object) -> object:
    value = value.item() if hasattr(value, "item") else value
    if isinstance(value, float):
        return None if value != value else str(value) if abs(value) == float("inf") else value
    return (
        value
        if isinstance(value, int | None)
        else re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", str(value))
    )


def _rows(frame: pd.DataFrame, units: Mapping[str, str]) -> Iterator[list[object]]:
    if any(frame.index.names):
        frame = frame.reset_index()
    yield [_cell(f"{name} ({label(units[name])})" if units.get(name) else name) for name in frame]
    for row in frame.itertuples(index=False, name=None):
        yield [_cell(value) for value in row]


def _csv(frame: pd.DataFrame, units: Mapping[str, str]) -> bytes:
    def harmless(cell: object) -> object:
        return (
            f"'{cell}"
            if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
            else cell
        )

    text = io.StringIO()
    csv.writer(text).writerows(map(harmless, row) for row in _rows(frame, units))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles °C


def _workbook(sheets: Mapping[str, pd.DataFrame], units: Mapping[str, str]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    if any(
        len(frame) > _SHEET_ROWS or len(frame.columns) >= _SHEET_COLUMNS
        for frame in sheets.values()
    ):
        raise InputError("The table is too large for a sheet of a workbook. Export it as .csv.")
    book = Workbook(write_only=True)
    for name, frame in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for row in _rows(frame, units):
            for k, value in enumerate(row):
                if isinstance(value, str):
                    row[k] = cell = WriteOnlyCell(sheet, value)
                    cell.data_type = "s"
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def export(path: File, sheets: Mapping[str, pd.DataFrame], units: Mapping[str, str]) -> None:
    """A workbook holds every sheet, and a CSV file the first."""
    kind = as_path(path).suffix.lower()
    if kind not in (".csv", ".xlsx"):
        raise InputError(f"{path}: a table's name must end in .csv or .xlsx.")
    write_atomically(
        path,
        _csv(next(iter(sheets.values())), units) if kind == ".csv" else _workbook(sheets, units),
    )


def export_solution(path: File, solution: Solution) -> None:
    sheets = {"streams": frames.streams(solution), "quantities": frames.quantities(solution)}
    units = {name: record[0] for name, record in PORT_QUANTITIES.items()} | {"time": "s"}
    if solution.course:
        frame = frames.over_time(solution, solution.course)
        sheets["time series"] = frame[[name for name in frame if "[" not in name]]
        units |= {name: solution.unit(name) for name in sheets["time series"]}
        if solution.course.events:
            sheets["events"] = frames.events(solution.course)
    if solution.warnings:
        sheets["warnings"] = pd.DataFrame({"warning": solution.warnings})
    export(path, sheets, units)
