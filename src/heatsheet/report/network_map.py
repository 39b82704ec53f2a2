"""A network as a map: a dot for each node, and a line with an arrow for each pipe."""

from collections import Counter
from collections.abc import Callable, Iterator
from html import escape
from typing import NamedTuple

import numpy as np

from heatsheet.definition.outline import Outline
from heatsheet.quantities import figures, in_readable_unit, readable
from heatsheet.report.spread import spread
from heatsheet.symbolic import Vector
from heatsheet.unit import MANY

Reader = Callable[[str], float | None]  # the value at a path, if there is a solution
_STEP, _MARGIN = 150.0, 90.0
_FEW = 6  # pipes, which the usual diagram shows well enough
_BLUE, _GREY, _INK = "#1f4e79", "#9ca3af", "#111827"
_HALO = 'stroke="#fff" stroke-width="3" stroke-linejoin="round" paint-order="stroke"'


class Link(NamedTuple):
    """A stream between two places, with the name of the pipe that it runs through, if any."""

    first: str
    second: str
    pipe: str
    flow: float | None


def _pipes(outline: Outline) -> set[str]:
    return {
        name
        for name, unit in outline.units.items()
        if "roughness" in unit.quantities and "rise" in unit.quantities
    }


def _is_node(outline: Outline, name: str) -> bool:
    unit = outline.units[name]
    many = any(side.inlets == side.outlets == MANY for side in unit.sides)
    return many and "level" not in unit.quantities and not unit.boundary


def is_network(outline: Outline) -> bool:
    return len(_pipes(outline)) > _FEW and any(_is_node(outline, name) for name in outline.units)


def _links(outline: Outline, read: Reader) -> Iterator[Link]:
    """Of two pipes in a row, one is a place of its own."""
    streams = [(a.partition(".")[0], b.partition(".")[0], a) for b, a in outline.streams.items()]
    after = {first: second for first, second, _ in streams}
    before = {second: first for first, second, _ in streams}
    lines: set[str] = set()
    for pipe in sorted(_pipes(outline) & after.keys() & before.keys()):
        if lines.isdisjoint((after[pipe], before[pipe])) and after[pipe] != before[pipe]:
            lines.add(pipe)
    for first, second, outlet in streams:
        if first not in lines:
            end, pipe = (after[second], second) if second in lines else (second, "")
            yield Link(first, end, pipe, read(f"{outlet}.flow_mass"))


def _label(at: Vector, lines: list[str], style: str, turn: float = 0.0) -> str:
    """The first of several lines is bold."""
    weights = ["bold" if len(lines) > 1 else "normal", *["normal"] * len(lines)]
    rows = "".join(
        f'<tspan x="0" y="{11 * k}" font-weight="{weights[k]}">{escape(line)}</tspan>'
        for k, line in enumerate(lines)
    )
    place = f'transform="translate({at[0]:.1f} {at[1]:.1f}) rotate({turn:.0f})"'
    return f"<text {place} {style} {_HALO}>{rows}</text>"


def _in_the_open(at: Vector, neighbours: Vector, lines: list[str]) -> str:
    """A node's label, in the widest gap between its lines."""
    angles = np.sort(np.angle((neighbours - at) @ [1, 1j])) if len(neighbours) else np.zeros(1)
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    ways = np.exp(1j * (angles + gaps / 2))
    way = ways[(gaps + 0.3 * ways.imag + 0.1 * ways.real).argmax()]  # pipes are labelled above
    half = np.array([2.6 * max(map(len, lines)), 5.5 * len(lines)])
    toward = np.array([way.real, way.imag])
    centre = at + toward * (min(half / (np.abs(toward) + 1e-9)) + 12 + 8 * abs(toward.prod()))
    return _label(centre - [0, half[1] - 9], lines, f'fill="{_INK}" font-size="9"')


def _shown(value: float | None, unit: str) -> list[str]:
    return [] if value is None else [readable(round(value, 9), unit, digits=3)]


def _flow(flow: float, usual: float) -> str:
    """In the unit that suits the usual flow, so that a map has only one."""
    unit, convert = in_readable_unit("kg/s", usual)
    return f"{figures(float(convert(round(abs(flow), 8))), 3)} {unit}"


def _line(link: Link, ends: Vector, bow: float, largest: float, usual: float) -> tuple[str, str]:
    """The drawing and the label. Before a solve, the arrow shows how it was connected."""
    flow, (start, end) = link.flow, ends[:: -1 if (link.flow or 0) < 0 else 1]
    still = flow is not None and abs(flow) <= 1e-8 * largest + 1e-9
    width = 1.4 if flow is None or still else 1.2 + 5 * (abs(flow) / largest) ** 0.5
    along = (ends[1] - ends[0]) / (np.linalg.norm(ends[1] - ends[0]) + 1e-9)
    middle = (start + end) / 2 + bow * np.array([-along[1], along[0]])
    pull = 2 * middle - (start + end) / 2
    colour = f'stroke="{_GREY}" stroke-dasharray="4 3"' if still else f'stroke="{_BLUE}"'
    route = "M{:.1f} {:.1f}Q{:.1f} {:.1f} {:.1f} {:.1f}".format(*start, *pull, *end)
    drawn = f'<path d="{route}" fill="none" {colour} stroke-width="{width:.1f}"/>'
    angle = float(np.degrees(np.arctan2(*(end - start)[::-1])))
    if not still:
        size = 4 + width * 0.7
        drawn += (
            f'<path class="arrow" d="M{size:.1f} 0L{-size:.1f} {size:.1f}V{-size:.1f}z" '
            f'fill="{_BLUE}" '
            f'transform="translate({middle[0]:.1f} {middle[1]:.1f}) rotate({angle:.0f})"/>'
        )
    if not link.pipe:
        return drawn, ""
    upright = (angle + 90) % 180 - 90
    above = np.array([np.sin(np.radians(upright)), -np.cos(np.radians(upright))])
    text = link.pipe if flow is None else f"{link.pipe}: {_flow(flow, usual)}"
    style = f'fill="{_BLUE}" font-size="9"'
    return drawn, _label(middle + above * (8 + width), [text], style, upright)


def network_map(outline: Outline, read: Reader) -> tuple[float, float, list[str]]:
    """The width, the height and the parts of the drawing."""
    links, units = list(_links(outline, read)), outline.units
    degree = Counter(name for link in links for name in link[:2])
    # A source or a sink that is joined straight to a node is written beside that node.
    beside: dict[str, list[tuple[str, float | None]]] = {}
    for link in [link for link in links if not link.pipe]:
        for node, other, sign in ((link.first, link.second, -1), (link.second, link.first, 1)):
            if _is_node(outline, node) and units[other].boundary and degree[other] == 1:
                beside.setdefault(node, []).append((other, link.flow and sign * link.flow))
                links.remove(link)
    names = list(dict.fromkeys([*(name for link in links for name in link[:2]), *beside]))
    index = {name: k for k, name in enumerate(names)}
    pairs = np.array([(index[link.first], index[link.second]) for link in links])
    given = {index[n]: at for n, at in (outline.positions or {}).items() if n in index}
    lengths = np.array([1.0 if link.pipe else 0.7 for link in links])
    places = spread(len(names), pairs, lengths, given) * _STEP + _MARGIN
    largest = max((abs(link.flow or 0) for link in links), default=0) or 1.0
    flows = [abs(link.flow or 0) for link in links]
    usual = float(np.median([flow for flow in flows if flow > 1e-8 * largest + 1e-9] or [1.0]))
    twins, seen = Counter(map(frozenset, pairs.tolist())), Counter[frozenset[int]]()
    lines, labels = [], []
    for link, pair in zip(links, pairs, strict=True):
        seen[key := frozenset(pair.tolist())] += 1
        bow = 30 * (seen[key] - (twins[key] + 1) / 2) * (1 if pair[0] < pair[1] else -1)
        drawn, label = _line(link, places[pair], bow, largest, usual)
        lines.append(drawn)
        labels.append(label)
    for name, at in zip(names, places, strict=True):
        x, y = (f"{coordinate:.1f}" for coordinate in at)
        if not _is_node(outline, name):
            half = 3.4 * max(len(name), len(units[name].kind)) + 6
            box = f'x="{at[0] - half:.1f}" y="{at[1] - 14:.1f}" width="{2 * half:.1f}" height="28"'
            lines.append(f'<rect {box} rx="5" fill="#e8f0f8" stroke="#334155"/>')
            labels.append(
                _label(at - [0, 2], [name, units[name].kind], f'fill="{_INK}" font-size="10"')
            )
            continue
        state = _shown(read(f"{name}.pressure"), "Pa") + _shown(read(f"{name}.temperature"), "K")
        ends = beside.get(name, [])
        said = [
            other if flow is None else f"{'in' if flow > 0 else 'out'} {_flow(flow, usual)}"
            for other, flow in ends
        ]
        fed = any(
            (flow or 0) > 0 or (flow is None and not units[other].sides[0].declared("inlet"))
            for other, flow in ends
        )
        fill, radius = ("#c8441b", 8) if fed else (_INK if ends else "#fff", 4.5)
        lines.append(f'<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{_INK}"/>')
        around = places[
            np.r_[pairs[pairs[:, 0] == index[name], 1], pairs[pairs[:, 1] == index[name], 0]]
        ]
        labels.append(_in_the_open(at, around, [name, *state, *said]))
    width, height = places.max(axis=0) + _MARGIN
    return float(width), float(height), lines + labels
