"""A flowsheet's model translated for the engine, with all that is needed to judge a solution."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from pyomo.environ import Constraint

from heatsheet.building import foreign
from heatsheet.building.built import Built
from heatsheet.building.ledger import Ledger
from heatsheet.building.limits import Limits, limits_of
from heatsheet.building.topology import Circuit
from heatsheet.engine.model import Model
from heatsheet.engine.polynomial import compact
from heatsheet.engine.time_slice import constraints_at_start, derivatives_at_start
from heatsheet.solution.catalog import Catalog, Entry, Stream
from heatsheet.symbolic import Equation, Value, Variable, is_variable
from heatsheet.unit import Unit


@dataclass(frozen=True)
class State:
    """A stored variable, by its columns. `rest` is zero at steady state; `rate` is an output."""

    unit: str
    column: int
    rest: int
    rate: int
    known_by: tuple[int, ...] = ()
    start: float | None = None


@dataclass(frozen=True)
class Switch:
    """A state that is 0 or 1, and has no rate in a run. `margin` and `dwell` are outputs."""

    name: str
    column: int
    lock: int
    margin: int
    dwell: int


@dataclass(frozen=True)
class Loop:
    """A closed circuit. One of its mass balances is redundant, so it is opened at one inlet."""

    circuit: Circuit
    inlet: str
    row: int  # closes it again, while the circuit's inventory can change
    holders: tuple[int, ...]  # the `rest` columns of what stores its mass


@dataclass(frozen=True)
class Rows:
    """The equations, by when they hold."""

    always: Sequence[int]
    defaults: Mapping[int, set[int]]  # each lapses when all its columns are set
    spare: Sequence[int]  # in the order in which they are tried
    conditional_columns: frozenset[int]  # those in the last two kinds

    @cached_property
    def lone_defaults(self) -> dict[int, int]:
        """The row of each default that computes one column, by that column."""
        return {min(parts): row for row, parts in self.defaults.items() if len(parts) == 1}

    @cached_property
    def shares(self) -> frozenset[int]:
        """The columns of the other defaults."""
        return frozenset[int]().union(*(c for c in self.defaults.values() if len(c) > 1))


@dataclass(frozen=True, eq=False)
class Translated:
    """Columns and rows are the model's variables and equations. Nothing is fixed in it yet."""

    built: Built
    model: Model
    catalog: Catalog
    rows: Rows
    states: Sequence[State]
    loops: Sequence[Loop]
    limits: Limits
    ledger: Ledger
    defaults: Mapping[int, float]
    outcomes: Mapping[str | None, int]  # integrals by path; the time under None
    same: Sequence[tuple[Variable, Variable]]  # the two ends of each stream
    switches: Sequence[Switch]

    @property
    def switched(self) -> list[int]:
        """The columns of the states that are switches."""
        return [switch.column for switch in self.switches]

    @property
    def rests(self) -> list[int]:
        """The columns that are zero at steady state."""
        return [state.rest for state in self.states]

    @property
    def storing_loops(self) -> list[Loop]:
        """The loops whose inventory can change, and which a run therefore closes."""
        return [loop for loop in self.loops if loop.holders]


def translate(built: Built) -> Translated:
    records, outputs = built.records, list[Value]()

    def output(expression: Value) -> int:
        outputs.append(expression)
        return len(outputs) - 1

    openings = {c: c.opening for c in built.topology.circuits if c.closed}
    closing = [_closing_equation(built, inlet) for inlet in openings.values()]
    equations, inequalities, same = _equations(built, set(openings.values()))
    stated = list(foreign.limits_of_inequalities(inequalities, built.blocks))
    for name in (name for name in built.blocks if name not in records):
        stated += foreign.limits_of_bounds(name, built.blocks[name], equations)
    with compact(built.lean):
        limits, ledger = Limits(limits_of(built) + stated, output), Ledger(built, output)
    curves = {
        name: [[output(value) for value in point] for point in record.curves]
        for name, record in records.items()
        if record.curves
    }
    stores = [
        (name, store, output(store.rate))
        for name, record in records.items()
        for store in record.stores
    ]
    switching = [
        (name, switch, output(switch.margin), output(switch.dwell))
        for name, record in records.items()
        for switch in record.switches
    ]
    derivatives = [
        (name, state, rate, output(rate))
        for name, block in built.blocks.items()
        if built.fs.config.dynamic and name not in records
        for state, rate in derivatives_at_start(block, built.time)
    ]

    members = {base: member.at(built.start) for base, member in built.members.items()}
    listed = [variable for by_label in members.values() for variable in by_label.values()]
    listed += [v for record in records.values() for v, _ in record.sizes]
    listed += [v for _, state, rate, _ in derivatives for v in (state, rate)]
    model = Model(equations + closing, outputs, [*listed, *built.outcomes.values()], same)
    column = model.column

    states = [
        State(n, column(s.state), column(s.accumulation), k, (*map(column, s.known_by),), s.start)
        for n, s, k in stores
    ]
    used = {c for columns in model.incidence for c in columns}
    states += [
        State(name, column(state), column(rate), k, (column(built.in_si.get(id(state), state)),))
        for name, state, rate, k in derivatives
        if column(rate) in used
    ]
    loops = [
        Loop(circuit, inlet, len(equations) + k, (*map(column, _holders(built, circuit)),))
        for k, (circuit, inlet) in enumerate(openings.items())
    ]
    rests = {state.rest for state in states}
    outcomes = {path: column(variable) for path, variable in built.outcomes.items()}
    defaults = {
        k: float(v.value) for k, v in enumerate(model.variables) if v.fixed and k not in rests
    }
    defaults |= dict.fromkeys(outcomes.values(), math.nan)  # until a run is over
    entries = {
        base: Entry(built.members[base].quantity, {k: column(v) for k, v in by_label.items()})
        for base, by_label in members.items()
    }
    catalog = Catalog(
        built.definition.outline(),
        entries,
        _streams(built),
        _shown_options(built),
        curves,
        frozenset(state.column for state in states),
        frozenset(defaults),
    )
    _give_sizes(built, model, catalog)
    rows = _rows(built, model, len(equations))
    switches = []
    for name, switch, margin, dwell in switching:
        own = f"{name}.{switch.state.parent_component().local_name.lstrip('_')}"
        path = catalog.names.get(column(switch.state), own)
        switches.append(Switch(path, column(switch.state), column(switch.locked), margin, dwell))
    judged = limits, ledger, defaults, outcomes
    return Translated(built, model, catalog, rows, states, loops, *judged, same, switches)


def _closing_equation(built: Built, inlet: str) -> Equation:
    arriving, leaving = (built.stream(port) for port in (inlet, built.definition.streams[inlet]))
    equation = Constraint(expr=arriving.flow_mass == leaving.flow_mass)
    equation.construct()
    return equation


def _equations(
    built: Built, opened: set[str]
) -> tuple[list[Equation], list[Equation], list[tuple[Variable, Variable]]]:
    """Equations, inequalities, and the variables that are one: the two ends of each stream."""
    same, left_out = [], set()
    for inlet, outlet in built.definition.streams.items():
        arriving, leaving = built.stream(inlet), built.stream(outlet)
        left_out.add(id(arriving))
        twins = leaving.variables()
        for name, variables in arriving.variables().items():
            if inlet in opened and name == "mass_frac":
                for variable in variables.values():
                    variable.fix()
            elif not (inlet in opened and name == "flow_mass"):
                same += [(v, twins[name][i]) for i, v in variables.items()]
    left_out |= {id(arc.expanded_block) for arc in built.arcs.values()}
    if built.fs.config.dynamic:
        equations = constraints_at_start(built.model, built.time)
    else:
        equations = []
        for block in built.model.block_data_objects(active=True):
            native = isinstance(block, Unit)
            equations += chain(*block.stated.values()) if native else ()
            equations += block.component_data_objects(Constraint, active=True, descend_into=False)
            equations += chain(*(state.stated for state in block.lean_states)) if native else ()
    # A store's rate is an output, so that a steady solve does not need its capacity.
    timed = {
        id(built.blocks[name].component(f"{key}_equation"))
        for name, record in built.records.items()
        for key in record.rows
        if key.endswith("_storage")
    }
    kept: dict[bool, list[Equation]] = {True: [], False: []}
    for e in equations:
        if id(e.parent_block()) not in left_out and id(e.parent_component()) not in timed:
            kept[e.equality].append(e)
    return kept[True], kept[False], same


def _holders(built: Built, circuit: Circuit) -> list[Variable]:
    held = (built.records[name].inventories for name in circuit.units if name in built.records)
    rates = (item.rate for items in held for item in items if item.kind == "mass")
    return [rate for rate in rates if is_variable(rate)]


def _rows(built: Built, model: Model, count: int) -> Rows:
    row_of = {id(equation): row for row, equation in enumerate(model.equations)}

    def row(unit: str, key: str, k: int) -> int:
        if key in built.blocks[unit].stated:
            return row_of[id(built.blocks[unit].stated[key][k])]
        equation, t = built.blocks[unit].component(f"{key}_equation"), built.start
        return row_of[id(equation[t] if equation.dim() == 1 else equation[t, k + 1])]

    defaults = {
        row(name, *key): set(map(model.column, parts))
        for name, record in built.records.items()
        for key, parts in record.defaults.items()
    }
    ranked = sorted(
        (last, row(name, key, k), name)
        for name, record in built.records.items()
        for key, last in record.spare.items()
        for k in range(len(record.rows[key]))
    )
    # In a closed cycle the heat decides the pressures, so a valve is not taken to stand open.
    cycling = {name for cycle in built.topology.cycles if cycle.closed for name in cycle.units}
    spare = [k for last, k, name in ranked if not (last and name in cycling)]
    columns = frozenset[int]().union(*defaults.values(), *(model.incidence[k] for k in spare))
    conditional = {*defaults, *(k for _, k, _ in ranked)}
    return Rows([k for k in range(count) if k not in conditional], defaults, spare, columns)


def _give_sizes(built: Built, model: Model, catalog: Catalog) -> None:
    """Tell the engine each variable's typical size, and which only name an expression."""
    for record in built.records.values():
        model.inline.update(map(model.column, record.inline))
        for variable, size in record.sizes:
            model.typical[model.column(variable)] = abs(size) or 1.0
    for column, quantity in catalog.quantities.items():
        model.typical[column] = abs(quantity.size)


def _streams(built: Built) -> dict[str, Stream]:
    fluids, downstream = built.topology.fluids, built.topology.downstream
    return {
        port: Stream(
            downstream[port], fluids[port].name, bool(fluids[port].species), fluids[port].recipe
        )
        for circuit in built.topology.circuits
        for port in circuit.outlets
    }


def _shown_options(built: Built) -> dict[str, dict[str, str]]:
    """Those that were given, and the defaults that are not merely inferred."""
    shown: dict[str, dict[str, str]] = {}
    for name, placed in built.definition.units.items():
        for key, value in built.topology.options[name].items():
            option = placed.options.get(key)
            plain = option is not None and option.infer is None and not key.endswith("lets")
            empty = value is None or (isinstance(value, tuple | list | dict) and not value)
            if (key in placed.given or plain) and not empty:
                shown.setdefault(name, {})[key] = str(getattr(value, "name", value))
    return shown
