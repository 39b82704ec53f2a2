"""The table that a study gives."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

import pandas as pd

from heatsheet.unit import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class StudyTable(pd.DataFrame):
    """A pandas frame in SI that can also draw and export itself."""

    @property
    def _constructor(self) -> type["StudyTable"]:
        return StudyTable

    def figure(
        self, output: str | None = None, path: str | PathLike[str] | None = None
    ) -> "Figure":
        """The study's usual picture, of its first output or the one named. A path saves it."""
        from heatsheet.report import study_plots, style

        return style.saved(study_plots.draw(self, output), path)

    def export(self, path: str | PathLike[str]) -> None:
        """Write it as .csv or .xlsx, with units in the headings."""
        from heatsheet.report.spreadsheets import export

        export(path, {self.attrs.get("kind", "study"): self}, self.attrs.get("units", {}))


def study_table(
    data: Any,
    kind: str,
    inputs: Sequence[str],
    outputs: Sequence[str],
    quantities: Mapping[str, Quantity],
) -> StudyTable:
    table = StudyTable(data)
    units = {path: quantity.label or quantity.unit for path, quantity in quantities.items()}
    table.attrs.update(kind=kind, inputs=list(inputs), outputs=list(outputs), units=units)
    return table
