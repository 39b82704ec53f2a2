"""Writes docs/units/ from the code and from examples/units/.

Each example ends with a comment that holds what it prints. An example without one is run, and so
are those that you name after --run, or all of them if you name none:

    python docs/generate.py [--run [UNIT ...]]
"""

import argparse
import ast
import inspect
import io
import pkgutil
import runpy
from collections.abc import Iterable
from contextlib import redirect_stdout
from importlib import import_module
from pathlib import Path

from heatsheet import components, correlations, costing, fluids
from heatsheet.correlations import Correlation
from heatsheet.fluids.species import stored
from heatsheet.fluids.state import PORT_QUANTITIES
from heatsheet.quantities import figures, label, readable
from heatsheet.unit import MANY, Quantity

FOLDER = Path(__file__).parent / "units"
NOTE = "<!-- Written by docs/generate.py from the code. -->\n"
EXAMPLES = Path(__file__).parent.parent / "examples" / "units"
SECOND_SOURCES = Path(__file__).parent.parent / "tests" / "correlations" / "second_sources.py"
PRINTS = "\n# It prints:\n"


def example(name: str) -> tuple[str, str]:
    """A unit's example, and what it is recorded to print."""
    code, _, comment = (EXAMPLES / f"{name}.py").read_text("utf-8").partition(PRINTS)
    return code, "".join(line[2:] + "\n" for line in comment.splitlines())


def printed(name: str) -> str:
    with redirect_stdout(io.StringIO()) as output:
        runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    return output.getvalue()


def record(name: str) -> None:
    comment = "".join(f"# {line}".rstrip() + "\n" for line in printed(name).splitlines())
    (EXAMPLES / f"{name}.py").write_text(example(name)[0] + PRINTS + comment, encoding="utf-8")


def example_section(name: str) -> str:
    if not (EXAMPLES / f"{name}.py").exists():
        return ""
    code, output = example(name)
    module = ast.parse(code)
    lead = ast.get_docstring(module) or ""
    body = "\n".join(code.splitlines()[module.body[0].end_lineno if lead else 0 :]).strip()
    return f"\n## Example\n\n{lead}\n\n```python\n{body}\n```\n\n```text\n{output}```\n"


def table(title: str, headings: str, rows: Iterable[Iterable[object]]) -> str:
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


def correlation_row(one: Correlation) -> tuple[str, str, str]:
    return f"`{one.name}`", one.source, "; ".join(span(g, *ends) for g, ends in one.ranges.items())


def unit_page(name: str) -> str:
    data = getattr(components, name)._ComponentDataClass
    ports = [
        (f"`{side.stem(end)}_1`, ..." if port == MANY[0] else f"`{port}`", f"Stream {end}")
        for side in data.sides
        for end in ("inlet", "outlet")
        for port in side.declared(end)
    ]
    ports += [(f"`{key}`", f"Heat. {port.description}") for key, port in data.heat_ports.items()]
    options, used = [], {}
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
        used |= {c.name: c for c in option.choices if isinstance(c, Correlation)}
    shortcuts = ", ".join(f"`{key}` for `{target}`" for key, target in data.shortcuts.items())
    return (
        f"{NOTE}# {name}\n\n{inspect.getdoc(data)}\n"
        + example_section(name)
        + table("Ports", "Port | Kind", ports)
        + table(
            "Quantities",
            "Quantity | SI unit | Default | Allowed | Meaning",
            (quantity_row(*item) for item in data.quantities.items()),
        )
        + (f"\nShort names: {shortcuts}.\n" if shortcuts else "")
        + table("Options", "Option | Default | Meaning", options)
        + table("Correlations", "Name | Source | Range", map(correlation_row, used.values()))
    )


def index_page() -> str:
    def ends(values: Iterable[float], unit: str) -> str:
        return " to ".join(readable(value, unit, 4) for value in values)

    summaries = {
        n: str(inspect.getdoc(getattr(components, n)._ComponentDataClass))
        for n in components.__all__
    }
    return (
        f"{NOTE}# Reference\n\n[The correlations](correlations.md) have a page of their own.\n"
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


def correlations_page() -> str:
    sources = runpy.run_path(str(SECOND_SOURCES))

    def checked(name: str) -> str:
        check, said = sources["COMPARED"].get(name), []
        if check:
            within = getattr(check, "within", 0)
            said.append(check.what + f", within {100 * within:g} %" * (within >= 1e-3))
        return ". ".join(said + ["Read"] * (name in sources["READ"])) or "**Unchecked**"

    text = (
        f"{NOTE}# Correlations\n\nA result warns where a group is outside its range. The last "
        "column says what the tests compare a correlation with; a library alone means the same "
        'formula there. "Read" means that its coefficients, but not its range, were read against '
        "an unrelated public implementation. None was checked against its original paper.\n"
    )
    for found in pkgutil.iter_modules(correlations.__path__):
        module = import_module(f"{correlations.__name__}.{found.name}")
        rows = [
            (*correlation_row(item), checked(f"{found.name}.{name}"))
            for name, item in vars(module).items()
            if isinstance(item, Correlation) and item.formula.__module__ == module.__name__
        ]
        text += table(f"`{found.name}`", "Name | Source | Range | Checked against", rows)
    return text


def pages() -> dict[str, str]:
    return {
        "README.md": index_page(),
        "correlations.md": correlations_page(),
        **{f"{name}.md": unit_page(name) for name in components.__all__},
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    known = sorted(script.stem for script in EXAMPLES.glob("*.py"))
    parser.add_argument("--run", nargs="*", metavar="UNIT")
    asked = parser.parse_args().run
    if unknown := set(asked or ()) - set(known):
        parser.error(f"there is no example of {', '.join(sorted(unknown))}")
    for name in known:
        if asked == [] or name in (asked or ()) or not example(name)[1]:
            record(name)
    FOLDER.mkdir(exist_ok=True)
    for old in FOLDER.glob("*.md"):
        old.unlink()
    for file, text in pages().items():
        (FOLDER / file).write_text(text, encoding="utf-8")
