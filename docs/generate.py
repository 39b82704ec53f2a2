"""Writes docs/units/ from the code. Run it as `python docs/generate.py`."""

import inspect
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from heatsheet import components, costing, fluids
from heatsheet.correlations import Correlation
from heatsheet.fluids.package import PORT_QUANTITIES
from heatsheet.fluids.species import stored
from heatsheet.quantities import figures, label, readable
from heatsheet.unit import MANY, Quantity

FOLDER = Path(__file__).parent / "units"
NOTE = "<!-- Written by docs/generate.py from the code. -->\n"


def table(title: str, headings: str, rows: Iterable[Iterable[Any]]) -> str:
    lines = [
        "| " + " | ".join(str(cell).replace("|", "/") for cell in row) + " |\n" for row in rows
    ]
    rule = "|---" * (headings.count("|") + 1)
    return f"\n## {title}\n\n| {headings} |\n{rule}|\n{''.join(lines)}" if lines else ""


def allowed(quantity: Quantity) -> str:
    ends = [
        (sign, end) for sign, end in (("≥", quantity.low), ("≤", quantity.high)) if end is not None
    ]
    return ", ".join(["> 0"] * quantity.positive + [f"{sign} {figures(end)}" for sign, end in ends])


def quantity_row(name: str, quantity: Quantity) -> list[str]:
    over = [quantity.over] if isinstance(quantity.over, str) else quantity.over
    unit = quantity.label or label(quantity.unit.removeprefix("1*")).replace("*", "·")
    default = (
        ""
        if quantity.default is None
        else readable(quantity.default, quantity.unit * ("{" not in unit))
    )
    text = quantity.description + (f" (with `{quantity.when}`)" if quantity.when else "")
    return [
        f"`{name}[{', '.join(over)}]`" if over else f"`{name}`",
        unit,
        default,
        allowed(quantity),
        text,
    ]


def span(name: str, low: float | None, high: float | None) -> str:
    ends = [word + figures(end) for word, end in (("from ", low), ("to ", high)) if end is not None]
    return f"{name} {' '.join(ends)}"


def unit_page(name: str) -> str:
    data = getattr(components, name)._ComponentDataClass
    ports = [
        (f"`{side.stem(end)}_1`, ..." if port == MANY[0] else f"`{port}`", f"Stream {end}")
        for side in data.sides
        for end in ("inlet", "outlet")
        for port in side.declared(end)
    ]
    ports += [(f"`{key}`", f"Heat. {port.description}") for key, port in data.heat_ports.items()]
    options, correlations = [], {}
    for key, option in data.options.items():
        names = [getattr(choice, "name", choice) for choice in option.choices]
        text = option.description + (": " + ", ".join(f"`{n}`" for n in names) if names else "")
        options.append(
            (
                f"`{key}`",
                "inferred"
                if option.infer
                else ""
                if option.default is None
                else f"`{option.default}`",
                text,
            )
        )
        correlations |= {c.name: c for c in option.choices if isinstance(c, Correlation)}
    sources = (
        (f"`{key}`", c.source, "; ".join(span(g, *ends) for g, ends in c.ranges.items()))
        for key, c in correlations.items()
    )
    shortcuts = ", ".join(f"`{key}` for `{target}`" for key, target in data.shortcuts.items())
    return (
        f"{NOTE}# {name}\n\n{inspect.getdoc(data)}\n"
        + table("Ports", "Port | Kind", ports)
        + table(
            "Quantities",
            "Quantity | SI unit | Default | Allowed | Meaning",
            (quantity_row(*item) for item in data.quantities.items()),
        )
        + (f"\nShort names: {shortcuts}.\n" if shortcuts else "")
        + table("Options", "Option | Default | Meaning", options)
        + table("Correlations", "Name | Source | Range", sources)
    )


def index_page() -> str:
    def ends(values: Iterable[float], unit: str) -> str:
        return " to ".join(readable(value, unit, 4) for value in values)

    summaries = {
        n: str(inspect.getdoc(getattr(components, n)._ComponentDataClass))
        for n in components.__all__
    }
    return (
        f"{NOTE}# Reference\n"
        + table(
            "Units",
            "Unit | What it is",
            (
                (f"[{n}]({n}.md)", text.split("\n\n")[0].replace("\n", " "))
                for n, text in summaries.items()
            ),
        )
        + table(
            "At every stream port",
            "Quantity | SI unit | Meaning",
            ((f"`{n}`", unit, text) for n, (unit, _, text) in PORT_QUANTITIES.items()),
        )
        + table(
            "Fluids",
            "Name | Temperature | Pressure",
            (
                (f"`{f.name}`", ends(f.temperatures, "K"), ends(f.pressures, "Pa"))
                for f in map(fluids.get, fluids.names())
            ),
        )
        + "\nSpecies of mixtures: "
        + ", ".join(f"`{key}`" for key in stored("species"))
        + ".\n"
        + table(
            "Cost correlations",
            "Name | Sizes | Source | Year | Currency",
            (
                (
                    f"`{p.name}`",
                    ends(p.sizes, {"kW": "W"}.get(p.unit, p.unit)),
                    p.source,
                    p.year,
                    p.currency,
                )
                for p in costing.correlations().values()
            ),
        )
    )


def pages() -> dict[str, str]:
    return {
        "README.md": index_page(),
        **{f"{name}.md": unit_page(name) for name in components.__all__},
    }


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for old in FOLDER.glob("*.md"):
        old.unlink()
    for file, text in pages().items():
        (FOLDER / file).write_text(text, encoding="utf-8")
