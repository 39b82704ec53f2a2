"""Pyomo ports for streams and for heat."""

from typing import Any

from pyomo.environ import Constraint, Reference, Var, units
from pyomo.network.port import Port, ScalarPort

from heatsheet.quantities import to_si
from heatsheet.unit.declarations import Option


def _read_position(given: Any) -> tuple[float, float]:
    x, y = given
    return to_si(x, "m", "x"), to_si(y, "m", "y")


POSITION = Option(None, "Its x and y on the map of a network", convert=_read_position)


class StreamPort(ScalarPort):
    """An Arc equates its state variables. The state's other variables can be reached here too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return super().__getattr__(name)
        except AttributeError:
            state = self.__dict__.get("state")
            if state is None or name.startswith("_") or name == "parent_component":
                raise
            first = next(iter(state.values()))
            if not isinstance(first.component(name), Var):
                raise
            return Reference(state[:].component(name))


def add_stream_port(unit: Any, name: str, package: Any, is_inlet: bool) -> None:
    state = package.build_state_block(unit.flowsheet().time, defined_state=is_inlet)
    unit.add_component(f"{name}_state", state)
    port = StreamPort()
    unit.add_component(name, port)
    port.state = state
    for member, variable in next(iter(state.values())).define_port_members().items():
        across = state[:].component(member)
        reference = Reference(across[...] if variable.is_indexed() else across)
        unit.add_component(f"_{member}_{name}_ref", reference)
        port.add(reference, member)


def add_heat_port(unit: Any, name: str, index: list[Any] | None) -> None:
    sets = [unit.flowsheet().time] + ([] if index is None else [index])
    temperature = Var(*sets, initialize=300.0, bounds=(0, None), units=units.K)
    heat_flow = Var(*sets, initialize=0.0, units=units.W)
    unit.add_component(f"_{name}_temperature", temperature)
    unit.add_component(f"_{name}_heat_flow", heat_flow)
    heat_flow.fix(0.0)
    port = Port()
    unit.add_component(name, port)
    port.add(temperature, "temperature")
    port.add(heat_flow, "heat_flow", rule=_share_heat)


def _share_heat(port: Any, name: str, index_set: Any) -> None:
    """Expands Arcs: a port takes in what its Arcs bring, less what they carry away."""
    heat_flow = port.vars[name]
    heat_flow.unfix()
    signed = [(1, arc) for arc in port.sources(active=True)]
    signed += [(-1, arc) for arc in port.dests(active=True)]
    for _, arc in signed:
        if arc.expanded_block.component(name) is None:
            carried = Var(heat_flow.index_set(), initialize=0.0, units=units.W)
            arc.expanded_block.add_component(name, carried)

    def balance(_: Any, *index: Any) -> Any:
        brought = sum(sign * arc.expanded_block.component(name)[index] for sign, arc in signed)
        return heat_flow[index] == brought

    constraint = Constraint(heat_flow.index_set(), rule=balance)
    port.parent_block().add_component(f"_{port.local_name}_node", constraint)
