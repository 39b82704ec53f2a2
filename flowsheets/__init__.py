"""Ready plants. Each module or folder here holds one, as `PLANT`."""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

from heatsheet.errors import _unknown

if TYPE_CHECKING:
    from heatsheet.plant import Plant

__all__ = ["get", "names"]


def names() -> list[str]:
    return sorted(
        m.name.replace("_", "-") for m in iter_modules(__path__) if not m.name.startswith("_")
    )


def get(name: str) -> "Plant":
    """The plant of this name, such as "kiln-cooling"."""
    if name not in names():
        raise _unknown("plant", name, names())
    return import_module(f"{__name__}.{name.replace('-', '_')}").PLANT
