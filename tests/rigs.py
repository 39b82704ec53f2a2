"""Small flowsheets that several test files use."""

import heatsheet as hs
from heatsheet.components import HeatExchanger, Sink, Source

TEXTBOOK = hs.fluids.constant(cp=4000, density=1000, viscosity=1e-3, conductivity=0.6)


def stream(fluid="water", flow_mass=1.0, temperature=293.15, pressure=3e5, **more):
    return {
        "fluid": fluid,
        "flow_mass": flow_mass,
        "temperature": temperature,
        "pressure": pressure,
        **more,
    }


def line(unit, feed=None, **settings):
    """feed -> unit -> drain."""
    fs = hs.Flowsheet()
    fs.add("feed", Source, **(feed or stream()))
    fs.add("unit", unit, **settings)
    fs.add("drain", Sink)
    fs.connect("feed", "unit", "drain")
    return fs


def exchanger(hot=None, cold=None, **settings):
    """Flue gas against water, unless other streams are given."""
    fs = hs.Flowsheet()
    fs.add("flue", Source, **(hot or stream("air", 0.5, "300 degC", "1 bar")))
    fs.add("feed", Source, **(cold or stream()))
    fs.add("hx", HeatExchanger, **settings)
    fs.add("stack", Sink)
    fs.add("drain", Sink)
    fs.connect("flue", "hx.hot", "stack")
    fs.connect("feed", "hx.cold", "drain")
    return fs
