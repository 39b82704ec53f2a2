"""A square system: where to start, the ways to a root, and whether a root is a solution."""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property, partial

import numpy as np

from heatsheet.building.translated import Translated
from heatsheet.engine.collector import uncollected
from heatsheet.engine.reduction import Reduction
from heatsheet.engine.steady import Attempt, Steady
from heatsheet.engine.structure import Partition
from heatsheet.errors import InputError, SpecificationError, _listed
from heatsheet.fluids.boiling import BoilingFluid
from heatsheet.quantities import readable
from heatsheet.solution.known import Known
from heatsheet.solving.cycle_guess import sketch_cycles
from heatsheet.solving.guess import Flashes, Guess, Remembered
from heatsheet.solving.network_guess import is_branched, sketch_network
from heatsheet.solving.sketch import Sketch
from heatsheet.specifying.defaults import lapsed
from heatsheet.symbolic import Vector
from heatsheet.unit.records import Severity, WhenSet

_ON_SATURATION = 0.05  # K
_MOST_FLASHES = 5000
_LARGE = 200  # unknowns, from which the quick methods may take seconds
# No plant comes near these. A root beyond them has run off along an asymptote.
_ABSURD = {"K": 1e5, "kg/s": 1e7, "Pa": 1e10, "m": 1e7, "m^2": 1e10, "W": 1e14, "W/K": 1e14}


class Square:
    def __init__(
        self,
        translated: Translated,
        known: Known,
        held: Collection[int],
        parts: Partition,
        states: Collection[int] = (),
        needed: Collection[int] = (),
        targets: Collection[int] = (),  # set by the user, but freed here to be searched for
    ) -> None:
        self._asked = {*known.values, *targets}
        self.translated, self.parts = translated, parts
        fixed = sorted({*known.values, *held})
        self.reduction = Reduction(
            translated.model, parts.rows, parts.columns, fixed, states, needed
        )
        self.steady = Steady(self.reduction)
        self.is_large = len(self.reduction.columns) > _LARGE
        self._flashes: Flashes = {}
        self._last_guess: Remembered | None = None
        holding = set(parts.rows)
        back = {column for column, row in lapsed(translated, known).items() if row in holding}
        self._overridden = {*known.values, *known.freed} - back

    @cached_property
    def margins(self) -> dict[Severity, np.ndarray]:
        """The limits that apply here: those on determined values, of correlations in use."""
        limits, model = self.translated.limits, self.translated.model

        def applies(margin: int) -> bool:
            limit = limits.record(margin)
            serves, sought = limit.serves, limit.sought
            if isinstance(limit, WhenSet) and model.column(limit.variable) not in self._asked:
                return False
            if sought is not None and self._final[model.column(sought)]:
                return False
            if serves is not None and model.column(serves) in self._overridden:
                return False
            return bool(self.reduction.determined[self.columns_of(margin)].all())

        severities: tuple[Severity, ...] = ("error", "warning", "hint")
        return {s: np.array([m for m in limits.of(s) if applies(m)], dtype=int) for s in severities}

    def columns_of(self, margin: int) -> list[int]:
        incidence = self.translated.model.output_incidence
        return [
            column
            for output in self.translated.limits.outputs(margin)
            for column in incidence[output]
        ]

    def vector(self, known: Known) -> Vector:
        """Typical values, with what is known filled in and every store at rest."""
        values, given = self._at_rest.copy(), known.values
        values[np.fromiter(given, int, len(given))] = np.fromiter(given.values(), float, len(given))
        return values

    @cached_property
    def _at_rest(self) -> Vector:
        values = self.translated.model.values.copy()
        values[self.translated.rests] = 0.0
        return values

    @uncollected()
    def guess(self, values: Vector, final: np.ndarray, seed: int | None = None) -> Vector:
        usual = seed is None and final is self._final
        values = np.where(np.isfinite(values), values, self.translated.model.values)
        if usual and self._last_guess and (same := self._last_guess.repeated(values)) is not None:
            return same
        with np.errstate(all="ignore"):
            if len(self._flashes) > _MOST_FLASHES:
                self._flashes.clear()
            leader = self.reduction.leader
            given = self.translated, leader, values, final, self._flashes, seed
            if self.translated.built.topology.cycles:
                return sketch_cycles(Sketch(*given))
            if seed is None and self._is_branched:
                return sketch_network(Sketch(*given))
            guess = Guess(*given)
        if usual:
            read = np.array(sorted(guess.touched), dtype=int)
            self._last_guess = Remembered(read, values[read].tobytes(), guess.values[read])
        return guess.values

    @cached_property
    def _is_branched(self) -> bool:
        return is_branched(self.translated.built.topology)

    @cached_property
    def _final(self) -> np.ndarray:
        return self.steady.settled(set(self.reduction.columns))

    def _start(self, known: Known) -> tuple[Vector, Vector]:
        """The values with all that follows directly from what is known, and their outputs."""
        values = self.vector(known)
        given, outputs = self.steady.expand(*self.steady.split(values))
        return np.where(self._final, given, values), outputs

    def checked_start(self, known: Known) -> tuple[Vector, np.ndarray]:
        """Values to start from, and which of them are final."""
        values, outputs = self._start(known)
        self._check_given(known, values, outputs)
        return values, self._final

    def attempts(self, guess: Vector) -> Iterator[Attempt]:
        """By the quick methods. The last may be stuck."""
        return self._mirrored(self.steady.attempts(guess, self.guess))

    def slow_attempts(self, guess: Vector) -> Iterator[Attempt]:
        yield from self._mirrored([self.steady.by_blocks(guess, self.guess, thorough=True)])

    def scattered(self, values: Vector, final: np.ndarray, effort: float) -> Iterator[Attempt]:
        """Unknowns that are found one at a time are bracketed. Others may need luck."""
        together = sum(len(rows) for rows, _ in self.steady.blocks if len(rows) > 1)
        for seed in range(int(effort * min(40, 1500 // together)) if together else 0):
            guess = partial(self.guess, seed=seed)
            yield from self.steady.attempts(guess(values, final), guess)

    def root(self, known: Known, warm: Vector | None, cold: bool = True) -> Attempt | None:
        """A root by the quick methods: a valid one, or else one that breaks a limit."""
        values = self._start(known)[0]
        found = None if warm is None else self.steady.newton(np.where(self._final, values, warm))
        if found is not None or not cold:
            return found
        for attempt in self.attempts(self.guess(values, self._final)):
            if not attempt.stuck_rows and self.fault(attempt) is None:
                return attempt
            found = found or (None if attempt.stuck_rows else attempt)
        return found

    def _mirrored(self, attempts: Iterable[Attempt]) -> Iterator[Attempt]:
        """Heat balances see only the size of a flow, so a root may have a mirror image."""
        for attempt in attempts:
            yield attempt
            mirrored = attempt.values.copy()
            mirrored[self._flows] = np.abs(mirrored[self._flows])
            if (mirrored > attempt.values).any() and (found := self.steady.newton(mirrored)):
                yield found

    @cached_property
    def _flows(self) -> np.ndarray:
        entries = self.translated.catalog.entries
        columns = [e.columns[""] for base, e in entries.items() if base.endswith(".flow_mass")]
        return self.reduction.leader[columns]

    def fault(self, attempt: Attempt) -> str | None:
        """What makes a root of the equations no solution of the plant."""
        if runaway := self.absurd(attempt.values):
            gist = self.gist(attempt, self.margins["error"])
            return f"{gist} " * bool(gist) + (
                f"There is no finite solution: {_listed(runaway, 3)} would have to change without "
                "end. A fixed duty on a stream that does not flow is the usual cause."
            )
        if broken := self.translated.limits.broken(attempt.outputs, self.margins["error"]):
            return " ".join(broken[:3])
        return self.translated.ledger.complaint(attempt.outputs)

    @cached_property
    def _ceilings(self) -> Vector:
        ceilings = np.full(len(self.reduction.leader), np.inf)
        for column, quantity in self.translated.catalog.quantities.items():
            # A user's own quantity may be anything, and so may a stress or a modulus.
            name = self.translated.catalog.names[column]
            if "." in name and (quantity.unit != "Pa" or name.endswith("pressure")):
                ceilings[column] = _ABSURD.get(quantity.unit, np.inf)
        return np.where(self._is_given, np.inf, ceilings)

    def absurd(self, values: Vector, among: np.ndarray | None = None) -> list[str]:
        """The quantities that have run off."""
        columns, names = (
            (np.abs(values) > self._ceilings).nonzero()[0],
            self.translated.catalog.names,
        )
        return [names[c].split("[")[0] for c in columns.tolist() if among is None or among[c]]

    def gist(self, attempt: Attempt, margins: Collection[int]) -> str:
        """The first of these limits that is broken, in those of its clauses that hold no number."""
        limits, chosen = self.translated.limits, np.array(margins, dtype=int)
        for margin in chosen[limits.margins(attempt.outputs, chosen) < 0]:
            said = limits.record(margin).message
            ends = [end.start() for end in re.finditer(r"[.,:;] ", said.partition("{")[0])]
            if words := said[: max(ends, default=0)] if "{" in said else said:
                owner = limits.message(margin, attempt.outputs).partition(":")[0]
                return f"{owner}: {words.removesuffix('. There')}."
        return ""

    def among(self, severity: Severity, final: np.ndarray) -> list[int]:
        return [m for m in self.margins[severity] if final[self.columns_of(m)].all()]

    def _check_given(self, known: Known, values: Vector, outputs: Vector) -> None:
        """Refuse what is wrong before any solving."""
        translated = self.translated
        margins = translated.limits.margins(outputs, self.margins["error"])
        for margin in self.margins["error"][margins < 0].tolist():
            columns = self.columns_of(margin)
            of_a_setting = isinstance(translated.limits.record(margin), WhenSet)
            if (self._final if of_a_setting else self._is_given)[columns].all():
                message = translated.limits.message(margin, outputs)
                leaders = set(self.reduction.leader[columns])
                paths = [path for column, path in known.paths.items() if column in leaders]
                plain = "outside the range" in message or "freeze" in message
                hint = " A plain number is SI: was °C or bar meant?" if plain else ""
                raise InputError(message + (f" Check {_listed(paths)}.{hint}" if paths else ""))
        for (port, t, p), near in self.on_saturation(values):
            if near:
                raise SpecificationError(
                    f"{port}: {readable(values[t], 'K')} and {readable(values[p], 'Pa')} lie on "
                    f"the saturation line of {translated.catalog.streams[port].fluid}, where it "
                    "can be liquid, vapour or both. Set the vapour fraction, "
                    f"{port}.vapor_fraction, in place of the temperature."
                )

    def on_saturation(self, values: Vector) -> Iterator[tuple[tuple[str, int, int], np.ndarray]]:
        """For each stream set by temperature and pressure, the rows where those cannot set it."""
        for port, t, p, boils in self._boiling_streams:
            fluid = self.translated.built.topology.fluids[port]
            near = abs(values.T[t] - values.T[boils]) < _ON_SATURATION
            yield (port, t, p), near & (values.T[p] < getattr(fluid, "critical_pressure", np.inf))

    @property
    def saturation_columns(self) -> list[int]:
        """What `on_saturation` reads."""
        return [column for _, *columns in self._boiling_streams for column in columns]

    @cached_property
    def _is_given(self) -> np.ndarray:
        given = np.zeros_like(self.reduction.determined)
        given[self.reduction.known] = True
        return given[self.reduction.leader]

    @cached_property
    def _boiling_streams(self) -> list[tuple[str, int, int, int]]:
        translated, found = self.translated, []
        final = self._final
        for port in translated.built.topology.downstream:
            if isinstance(translated.built.topology.fluids[port], BoilingFluid):
                state = translated.built.stream(port)
                variables = state.temperature, state.pressure, state.dew_point, state.quality
                t, p, boils, quality = map(translated.model.column, variables)
                if self._is_given[t] and final[p] and not final[quality]:
                    found.append((port, t, p, boils))
        return found

    def warnings(self, outputs: Vector) -> list[str]:
        return self.translated.limits.broken(outputs, self.margins["warning"])
