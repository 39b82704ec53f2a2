"""Results as rows of text in engineering units."""

from heatsheet.quantities import readable
from heatsheet.result import Result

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
