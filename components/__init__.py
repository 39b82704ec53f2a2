"""Unit models. Each is loaded on first use."""

from importlib import import_module
from typing import Any

_HOMES = {
    "BoilingTube": "boiling_tube",
    "CoilBoilerExchanger": "coil_boiler_exchanger",
    "CoilCondenser": "coil_condenser",
    "CompressionChiller": "compression_chiller",
    "ConcentricJacket": "concentric_jacket",
    "Costing": "costing",
    "CylindricalWall": "cylindrical_wall",
    "FluidizedBed": "fluidized_bed",
    "PackedBed": "packed_bed",
    "PeltierChiller": "peltier_chiller",
    "Ambient": "boundaries",
    "Conductor": "heat_paths",
    "Convection": "heat_paths",
    "DoublePipe": "double_pipe",
    "Fan": "fan",
    "HeatExchanger": "heat_exchanger",
    "HeatSource": "heat_source",
    "Heater": "heater",
    "Kiln": "kiln",
    "Mixer": "mixer",
    "PID": "pid",
    "Pipe": "pipe",
    "PreheatingBath": "preheating_bath",
    "Pump": "pump",
    "Radiation": "heat_paths",
    "Reservoir": "reservoir",
    "Separator": "separator",
    "Sink": "boundaries",
    "Source": "boundaries",
    "Splitter": "splitter",
    "ThermalMass": "thermal_mass",
    "Valve": "valve",
    "Wall": "wall",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
