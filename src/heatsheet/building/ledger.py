"""Mass and energy balances, summed from the ports apart from the equations that were solved."""

from collections import defaultdict
from collections.abc import Callable, Mapping

import numpy as np

from heatsheet.building.built import Built
from heatsheet.solution.solution import Balance
from heatsheet.symbolic import Value, Vector
from heatsheet.unit.records import DATUM

CLOSURE = 1e-6
# Flows below these count as none. They lie above what a still stream's trickle can carry.
FLOORS = {"energy": 1e-3, "mass": 1e-9}


class Ledger:
    """Every term counts positive into its unit."""

    def __init__(self, built: Built, output: Callable[[Value], int]) -> None:
        definition, topology, records = built.definition, built.topology, built.records
        own: dict[tuple[str, str], list[int]] = defaultdict(list)
        # What crosses the plant's boundary, or goes into store, by kind and label.
        crossing: dict[tuple[str, str], list[Value]] = defaultdict(list)
        held: dict[tuple[str, str], list[Value]] = defaultdict(list)
        streams: dict[str, str] = {}
        joined = {port for link in definition.heat_links for port in link}

        for circuit in topology.circuits:
            ends = [name for name in circuit.units if definition.units[name].boundary]
            sources = [p.unit for p in circuit.passages if p.unit in ends and p.outlets]
            stops = [p.unit for p in circuit.passages if p.unit in ends and p.inlets]
            route = f"{' + '.join(sources[:3])} → {' + '.join(stops[:3])}"
            streams |= dict.fromkeys(circuit.units, f"stream {route}")
            for passage in circuit.passages:
                name, placed = passage.unit, definition.units[passage.unit]
                for sign, ports in ((1, passage.inlets), (-1, passage.outlets)):
                    for port in ports:
                        point = built.stream(definition.streams.get(port, port)).point
                        mass = sign * point.flow_mass
                        if placed.boundary:
                            crossing["mass", port].append(-mass)
                            crossing["energy", f"stream {route}"].append(-mass * point.enth_mass)
                            continue
                        if placed.native or not built.blocks[name].config.dynamic:
                            own[name, "mass"].append(output(mass))
                        else:
                            crossing["mass", f"stored in {name}"].append(-mass)
                        if not placed.native:
                            crossing["energy", name].append(-mass * point.enth_mass)
                            continue
                        own[name, "energy"].append(output(mass * point.enth_mass))
                        stores = any(i.kind == "mass" for i in records[name].inventories)
                        if not (placed.data.reacts or stores):
                            shares = point.mass_frac or point.fluid.composition
                            for key, share in shares.items():
                                own[name, key].append(output(mass * share))

        for name, record in records.items():
            placed = definition.units[name]
            for port in (f"{name}.{key}" for key in placed.heat_ports):
                member = built.members.get(f"{port}.heat_flow")
                heat = sum(member.at(built.start).values()) if member else 0
                if not placed.boundary:
                    own[name, "energy"].append(output(heat))
                if member and placed.boundary == (port in joined):
                    crossing["energy", f"heat at {port}"].append(-heat if placed.boundary else heat)
            for kind, label, flow in record.supplies:
                own[name, kind].append(output(flow))
                # A change of datum is no flow of heat, but part of what the stream carries.
                key = streams[name] if label == DATUM else f"{name} {label}"
                crossing[kind, key].append(flow)
            for item in record.inventories:
                own[name, item.kind].append(output(-item.rate))
                if item.content is None:
                    crossing[item.kind, f"stored in {name}"].append(-item.rate)
                else:
                    held[item.kind, f"stored in {name}"].append(-item.content)

        self._accounts = [key for key in own if not definition.units[key[0]].boundary]
        self._terms = [own[key] for key in self._accounts]
        self._floors = np.array([FLOORS.get(kind, FLOORS["mass"]) for _, kind in self._accounts])
        self.flows = {key: output(sum(terms)) for key, terms in crossing.items()}
        self.contents = {key: output(sum(terms)) for key, terms in held.items()}
        self.used = [k for terms in self._terms for k in terms]
        self._used = np.array(self.used, dtype=int)
        self._starts = np.cumsum([0, *map(len, self._terms)])[:-1]

    def open_accounts(self, outputs: Vector) -> np.ndarray:
        """For each unit's each balance, whether it fails to close. Takes a vector or a table."""
        terms = outputs.T[self._used].T
        allowed = CLOSURE * np.add.reduceat(np.abs(terms), self._starts, axis=-1) + self._floors
        return ~(np.abs(np.add.reduceat(terms, self._starts, axis=-1)) <= allowed)

    def complaint(self, outputs: Vector) -> str | None:
        for k in self.open_accounts(outputs).nonzero()[0].tolist():
            unit, kind = self._accounts[k]
            gap = f"{outputs[self._terms[k]].sum():.4g} {'W' if kind == 'energy' else 'kg/s'}"
            return (
                f"{unit}: the {kind} balance does not close; {gap} more enters than leaves. "
                "A unit of your own must enter what it gains or loses with m.supply."
            )
        return None

    def balance(self, totals: Mapping[tuple[str, str], float], duration: float = 1.0) -> Balance:
        flows = {
            kind: {label: float(v) for (k, label), v in totals.items() if k == kind}
            for kind in FLOORS
        }
        errors = []
        for kind in ("mass", "energy"):
            values = list(flows[kind].values())
            turnover = max(sum(map(abs, values)) / 2, 1e3 * FLOORS[kind] * duration)
            errors.append(abs(sum(values)) / turnover)
        return Balance(errors[0], errors[1], flows["mass"], flows["energy"])
