"""A flowsheet's model translated for the engine, with all that is needed to judge a solution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pyomo.environ import Constraint, Var

from heatsheet.assembly.build import Builder
from heatsheet.assembly.catalog import Catalog, Entry
from heatsheet.assembly.definition import Definition
from heatsheet.assembly.ledger import Ledger
from heatsheet.assembly.limits import Limits
from heatsheet.assembly.topology import Circuit, Topology
from heatsheet.engine.model import Model
from heatsheet.engine.time_slice import derivatives_at_start, equations_at_start
from heatsheet.errors import InputError
from heatsheet.unit.records import Limit, Records

_MOST_KEPT = 16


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
class Loop:
    """A closed circuit. One of its mass balances is redundant, so it is opened at one inlet."""

    circuit: Circuit
    inlet: str
    row: int  # closes it again, while the circuit's inventory can change
    holders: tuple[int, ...]  # the `rest` columns of what stores its mass


class Compiled:
    def __init__(
        self,
        definition: Definition,
        options: Any,
        times: Sequence[float] | None = None,
        arcs: bool = False,
    ) -> None:
        if not definition.units:
            raise InputError(
                "The flowsheet is empty. Add units with add, and join them with connect."
            )
        self.definition = definition = definition.copy()
        self.topology = Topology(definition, options)
        self.builder = builder = Builder(definition, self.topology, times, arcs)
        self.t = t = builder.time.first()
        self.records: dict[str, Records] = {
            name: block.instant(t).records
            for name, block in builder.blocks.items()
            if definition.units[name].native
        }
        self.problems: dict[Any, Any] = {}  # compiled solvers, by what is known
        self._outputs: list[Any] = []
        self.limits = Limits(self._limits(), self._output)
        self.ledger = Ledger(builder, self.records, self._output)
        self.curves = {
            name: [[self._output(value) for value in point] for point in record.curves]
            for name, record in self.records.items()
            if record.curves
        }
        stores = [(name, s) for name, record in self.records.items() for s in record.stores]
        rates = [self._output(s.accumulation / s.capacity) for _, s in stores]
        derivatives = [
            (name, state, rate, self._output(rate))
            for name, block in builder.blocks.items()
            if times and name not in self.records
            for state, rate in derivatives_at_start(block, builder.time)
        ]

        openings = {c: c.passages[0].inlets[0] for c in self.topology.circuits if c.closed}
        closing = [self._closing_equation(inlet) for inlet in openings.values()]
        equations, self.same = self._equations(set(openings.values()))
        members = {base: member.at(t) for base, member in builder.members.items()}
        listed = [variable for by_label in members.values() for variable in by_label.values()]
        listed += [v for record in self.records.values() for v, _ in record.sizes]
        listed += [v for _, state, rate, _ in derivatives for v in (state, rate)]
        listed += builder.outcomes.values()
        self.model = model = Model(equations + closing, self._outputs, listed, self.same)
        column = model.column
        self.catalog = Catalog(
            definition,
            {
                base: Entry(
                    builder.members[base].quantity, {k: column(v) for k, v in by_label.items()}
                )
                for base, by_label in members.items()
            },
        )
        self.states = [
            State(
                name,
                column(s.state),
                column(s.accumulation),
                rate,
                tuple(map(column, s.known_by)),
                s.start,
            )
            for (name, s), rate in zip(stores, rates, strict=True)
        ]
        used = {c for columns in model.incidence for c in columns}
        self.states += [
            State(name, column(state), column(rate), output)
            for name, state, rate, output in derivatives
            if column(rate) in used
        ]
        self.loops = [
            Loop(circuit, inlet, len(equations) + k, self._holders(circuit))
            for k, (circuit, inlet) in enumerate(openings.items())
        ]
        self._classify(len(equations))
        self.outcomes = {path: column(variable) for path, variable in builder.outcomes.items()}
        self.defaults |= dict.fromkeys(self.outcomes.values(), math.nan)  # until a run is over

    @property
    def rests(self) -> list[int]:
        """The columns that are zero at steady state."""
        return [state.rest for state in self.states]

    @property
    def storing_loops(self) -> list[Loop]:
        """The loops whose inventory can change, and which a run therefore closes."""
        return [loop for loop in self.loops if loop.holders]

    def remember(self, key: object, made: object) -> None:
        """Keep a compiled solver in `problems`, in place of the oldest if there are many."""
        if len(self.problems) >= _MOST_KEPT:
            del self.problems[next(iter(self.problems))]
        self.problems[key] = made

    def _output(self, expression: Any) -> int:
        self._outputs.append(expression)
        return len(self._outputs) - 1

    def _limits(self) -> list[tuple[str, Limit]]:
        builder = self.builder
        ranges, flows = [], []
        for passage in self.topology.order:
            for outlet in passage.outlets:
                point = builder.state(outlet, self.t).point
                message = (
                    f"the stream to {self.topology.downstream[outlet]} would run backwards, at "
                    f"{{value}}"
                )
                flows.append((outlet, Limit(point.flow_mass, 0.0, None, "kg/s", message, "error")))
                ranges += [
                    (
                        outlet,
                        Limit(
                            r.value,
                            r.low,
                            r.high,
                            r.unit,
                            r.message,
                            "error" if r.fatal else "warning",
                        ),
                    )
                    for r in point.ranges()
                ]
        own = [(name, limit) for name, record in self.records.items() for limit in record.limits]
        bounds = []
        for base, member in builder.members.items():
            low, high = member.quantity.bounds
            if base.count(".") == 1 and member.quantity.bounded and (low, high) != (None, None):
                span = "at most {high}" if low is None else "at least {low}"
                span = "from {low} to {high}" if None not in (low, high) else span
                message = f"{base.partition('.')[2]} would be {{value}}, but must be {span}"
                slack = 1e-9 * member.quantity.size
                bounds += [
                    (
                        base.partition(".")[0],
                        Limit(v, low, high, member.quantity.unit, message, "error", slack=slack),
                    )
                    for v in member.at(self.t).values()
                ]
        return flows + own + ranges + bounds

    def _closing_equation(self, inlet: str) -> Any:
        ends = (
            self.builder.state(port, self.t) for port in (inlet, self.definition.streams[inlet])
        )
        arriving, leaving = (state.flow_mass for state in ends)
        equation = Constraint(expr=arriving == leaving)
        equation.construct()
        return equation

    def _equations(self, opened: set[str]) -> tuple[list[Any], list[tuple[Any, Any]]]:
        """The equations, and the pairs of variables that are one: the two ends of each stream."""
        builder, same, left_out = self.builder, [], set()
        for inlet, outlet in self.definition.streams.items():
            arriving, leaving = builder.state(inlet, self.t), builder.state(outlet, self.t)
            left_out.add(id(arriving))
            for variable in arriving.component_objects(Var):
                name = variable.local_name
                if inlet in opened and name == "mass_frac":
                    variable.fix()
                elif not (inlet in opened and name == "flow_mass"):
                    same += [(v, leaving.component(name)[i]) for i, v in variable.items()]
        left_out |= {id(arc.expanded_block) for arc in builder.arcs.values()}
        if builder.fs.config.dynamic:
            equations = equations_at_start(builder.model, builder.time)
        else:
            equations = list(builder.model.component_data_objects(Constraint, active=True))
        # A store's rate is an output, so that a steady solve does not need its capacity.
        timed = {
            id(b.component(f"{key}_equation"))
            for name, r in self.records.items()
            for b in [builder.blocks[name]]
            for key in r.rows
            if key.endswith("_storage")
        }
        kept = [
            e
            for e in equations
            if e.equality
            and id(e.parent_block()) not in left_out
            and id(e.parent_component()) not in timed
        ]
        return kept, same

    def _holders(self, circuit: Circuit) -> tuple[int, ...]:
        rates = (
            item.rate
            for name in circuit.units
            for item in (self.records[name].inventories if name in self.records else ())
            if item.kind == "mass"
        )
        return tuple(self.model.column(rate) for rate in rates)

    def _classify(self, count: int) -> None:
        """Sort out the rows that are conditional, and give each variable its size."""
        model = self.model
        row_of = {id(equation): row for row, equation in enumerate(model.equations)}
        self.default_rows: dict[int, set[int]] = {}  # each lapses when all its columns are set
        spare: list[tuple[bool, int]] = []
        for name, record in self.records.items():

            def row(key: str, k: int, name: str = name) -> int:
                equation = self.builder.blocks[name].component(f"{key}_equation")
                return row_of[
                    id(equation[self.t] if equation.dim() == 1 else equation[self.t, k + 1])
                ]

            self.default_rows |= {
                row(*key): set(map(model.column, parts)) for key, parts in record.defaults.items()
            }
            spare += [
                (last, row(key, k))
                for key, last in record.spare.items()
                for k in range(len(record.rows[key]))
            ]
            model.inline.update(map(model.column, record.inline))
            for variable, size in record.sizes:
                model.typical[model.column(variable)] = abs(size) or 1.0
        self.spare_rows = [row for _, row in sorted(spare)]
        self.conditional_columns = {c for parts in self.default_rows.values() for c in parts}
        self.conditional_columns.update(c for row in self.spare_rows for c in model.incidence[row])
        conditional = {*self.default_rows, *self.spare_rows}
        self.rows = [row for row in range(count) if row not in conditional]
        for column, quantity in self.catalog.quantities.items():
            model.typical[column] = abs(quantity.size)
        rests = set(self.rests)
        self.defaults = {
            column: float(variable.value)
            for column, variable in enumerate(model.variables)
            if variable.fixed and column not in rests
        }
