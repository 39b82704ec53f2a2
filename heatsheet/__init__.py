"""heatsheet: acausal flowsheets of thermal process plant, on Pyomo and IDAES."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from heatsheet.errors import HeatsheetError, InputError, SolveError, SpecificationError

if TYPE_CHECKING:
    from heatsheet import components, correlations, costing, flowsheets, fluids, fuels
    from heatsheet.engine.plugin import register_solver
    from heatsheet.flowsheet import Flowsheet
    from heatsheet.measured import read_table
    from heatsheet.plant_file.reading import load
    from heatsheet.result import Result, Run
    from heatsheet.schedules import ramp, step, table

__version__ = "0.1.0"
__all__ = [
    "Flowsheet",
    "HeatsheetError",
    "InputError",
    "Result",
    "Run",
    "SolveError",
    "SpecificationError",
    "components",
    "correlations",
    "costing",
    "flowsheets",
    "fluids",
    "fuels",
    "load",
    "ramp",
    "read_table",
    "register_solver",
    "step",
    "table",
]

# Importing IDAES takes seconds, so each name is loaded on first use.
_HOMES = {
    "Flowsheet": "flowsheet",
    "Result": "result",
    "Run": "result",
    "load": "plant_file.reading",
    "ramp": "schedules",
    "read_table": "measured",
    "register_solver": "engine.plugin",
    "step": "schedules",
    "table": "schedules",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"heatsheet.{_HOMES[name]}"), name)
    if name in __all__:
        return import_module(f"heatsheet.{name}")
    raise AttributeError(f"module 'heatsheet' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
