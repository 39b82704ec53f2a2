"""Results as rows of text in engineering units."""

import textwrap

from heatsheet.plant import Outcome
from heatsheet.quantities import figures, readable
from heatsheet.result import Result, Run

_STREAM = {
    "flow_mass": ("Mass flow", "kg/s"),
    "flow_vol": ("Volume flow", "m^3/s"),
    "temperature": ("Temperature", "K"),
    "pressure": ("Pressure", "Pa"),
    "vapor_fraction": ("Vapour", ""),
}


def stream_rows(result: Result) -> list[list[str]]:
    """The headings, then a row for each stream."""
    rows = [["From", "To", "Fluid", *(heading for heading, _ in _STREAM.values())]]
    for port, stream in result.streams.iterrows():
        values = (readable(round(stream[key], 12), unit) for key, (_, unit) in _STREAM.items())
        rows.append([str(port), stream["to"], stream["fluid"], *values])
    return rows


def answer_rows(outcome: Outcome) -> list[tuple[str, str, str]]:
    return [
        (name, "none" if a.value is None else readable(a.value, a.unit), a.description)
        for name, a in outcome.answers.items()
    ]


def limit_rows(result: Result) -> list[list[str]]:
    """The limits on which an optimum lies: the path, the limit, and its shadow price in SI."""
    if result._optimum is None:
        return []
    return [
        [
            limit.path + (f" ({limit.case})" if limit.case else ""),
            f"{'≥' if limit.side == 'low' else '≤'} "
            f"{readable(limit.value, result._optimum.quantities[limit.path].unit)}",
            figures(limit.shadow_price, 4),
        ]
        for limit in result.active_limits
    ]


def unit_rows(result: Result) -> dict[str, list[list[str]]]:
    """For each unit, what was solved for: the name, the value and the meaning."""
    units: dict[str, list[list[str]]] = {}
    table, entries = result.quantities, result._compiled.catalog.entries
    for path, row in table[table["origin"] == "solved"].iterrows():
        owner, _, name = str(path).rpartition(".")
        value = readable(
            row["value"], entries[str(path)].quantity.label or entries[str(path)].quantity.unit
        )
        units.setdefault(owner, []).append([name, value, row["description"]])
    return units


def input_rows(result: Result) -> list[list[str]]:
    """Every option, setting and default: the path, the value and where it comes from."""
    compiled, known, rows = result._compiled, result._known, {}
    catalog = compiled.catalog
    for name, placed in compiled.definition.units.items():
        for key, value in compiled.topology.options[name].items():
            option = placed.options.get(key)
            chosen = key in placed.given or (
                option is not None and option.infer is None and not key.endswith("lets")
            )
            if chosen and value not in (None, (), {}, []):
                rows[f"{name}.{key}"] = [str(getattr(value, "name", value)), "option"]
    for column, value in known.values.items():
        path = known.paths.get(column, catalog.names.get(column))
        if path is not None and (
            column in known.paths or not path.split("[")[0].endswith("heat_flow")
        ):
            unit = catalog.quantities[column].unit if column in catalog.quantities else ""
            rows[path] = [readable(value, unit), "set" if column in known.paths else "default"]
    rows |= {name: ["a rule", "defined"] for name in compiled.definition.rules()}
    order = {name: k for k, name in enumerate(compiled.definition.units)}
    listed = [
        [path, *rows[path]]
        for path in sorted(rows, key=lambda p: order.get(p.partition(".")[0], len(order)))
    ]
    if isinstance(result, Run):
        scenario = result._scenario
        listed.append(["duration", str(scenario.duration), "run"])
        for part in ("initial", "inputs", "until"):
            given = getattr(scenario, part) or {}
            pairs = {"": given}.items() if isinstance(given, str) else given.items()
            listed += [
                [f"{part} {path}", textwrap.shorten(str(value), 200), "run"]
                for path, value in pairs
            ]
    return listed
