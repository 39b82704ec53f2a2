"""A definition with the models made from it: the way from what is said to a solution."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from heatsheet.building.built import Built
from heatsheet.building.liquids import outgrows_liquid
from heatsheet.building.translated import translate
from heatsheet.building.water import is_outgrown
from heatsheet.definition.definition import Definition
from heatsheet.definition.naming import derived_in
from heatsheet.definition.paths import Path
from heatsheet.definition.scenario import Scenario
from heatsheet.definition.sealed import Sealed
from heatsheet.engine.collector import collect_if_owed, uncollected
from heatsheet.engine.interrupts import interruptible
from heatsheet.errors import HeatsheetError, InputError, SolveError
from heatsheet.fluids.boiling import WIDER_WATER
from heatsheet.fluids.liquid import NOT_LIQUID
from heatsheet.progress import progress
from heatsheet.solution.known import Known
from heatsheet.solution.solution import Course, Solution
from heatsheet.solving import delays
from heatsheet.solving.prepared import Prepared
from heatsheet.solving.problem import problem_of
from heatsheet.solving.simulation import Simulation
from heatsheet.solving.solvers import Solvers
from heatsheet.specifying.defaults import lapsed
from heatsheet.specifying.division import divide
from heatsheet.specifying.given import known_of

_MOST_MODELS = 4


class Workbench:
    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        self._models: list[tuple[object, Solvers]] = []  # the latest few, shared with copies
        self._prepared: dict[bool, Prepared] = {}  # for runs and for solves

    def __reduce__(self) -> tuple[object, ...]:
        return _reopened, (Sealed(self.definition),)

    def __deepcopy__(self, memo: object) -> "Workbench":
        return self.changed({})

    def naming(self, *arguments: object) -> "Workbench":
        """A bench whose model holds every quantity that these arguments of a study name."""
        named = derived_in(self.definition, arguments)
        if named.issubset(self.definition.derived()):
            return self
        twin = self.changed({})
        twin.definition.studied |= named
        return twin

    def changed(self, values: Mapping[str, object]) -> "Workbench":
        """An independent copy with these values set. The two share what either compiles."""
        twin = Workbench(self.definition.changed(values))
        twin._models, twin._prepared = self._models, self._prepared.copy()
        return twin

    @interruptible()
    def prepare(self, transient: bool = False) -> tuple[Solvers, Known]:
        """The model, which is reused until the structure changes, and what is known in it."""
        last = self._prepared.get(transient)
        if last and (known := last.known(self.definition)):
            solvers = last.solvers
        else:
            try:
                solvers = self._solvers(self.definition, transient)
                known = known_of(solvers.translated, self.definition)
            except InputError as error:
                if (wider := self._wider(error)) is None:
                    raise
                return wider.prepare(transient)
            self._prepared[transient] = Prepared(self.definition, solvers, known)
        if is_outgrown(solvers.translated.catalog, known.values):
            return self._with_real_water().prepare(transient)
        return solvers, known

    def _with_real_water(self) -> "Workbench":
        twin = self.changed({})
        twin.definition.real_water = True
        return twin

    def _wider(self, outcome: object) -> "Workbench | None":
        """One with a fuller model of its fluid, if an error or the end of a run asks for that."""
        if WIDER_WATER in str(outcome) and not self.definition.real_water:
            return self._with_real_water()
        return self.boiling(outcome)

    def boiling(self, outcome: object) -> "Workbench | None":
        """One with both phases, if an error or the end of a run says that a liquid would boil."""
        d = self.definition
        if d.boiling or not any(map(d.reverses, d.units)) or not outgrows_liquid(str(outcome)):
            return None
        twin = self.changed({})
        twin.definition.boiling = True
        return twin

    def _solvers(self, d: Definition, transient: bool) -> Solvers:
        # Our units have one model for both uses. IDAES's own need a dynamic one to store anything.
        foreign = (placed.given for placed in d.units.values() if not placed.native)
        dynamic = transient and any(g.get("dynamic") or g.get("has_holdup") for g in foreign)
        options = d.options()
        if transient:
            delays.for_a_run(options, d)
        parts = options, d.streams, d.heat_links, d.defined, d.formulas, d.constraints
        key: list[object] = [
            *(part.copy() for part in parts),
            dynamic,
            [p.block for p in d.units.values()],
        ]
        key += [*d.derived(), d.real_water, d.boiling]
        solvers = next((model for known, model in self._models if known == key), None)
        if solvers is None:
            collect_if_owed()
            with uncollected(), progress("Building the model"):
                solvers = Solvers(translate(Built(d, options, (0.0, 1.0) if dynamic else None)))
            self._models[:] = [(key, solvers), *self._models[: _MOST_MODELS - 1]]
        return solvers

    @interruptible()
    def solve(self) -> Solution:
        try:
            return self._solve()
        except (InputError, SolveError) as error:
            if (wider := self._wider(error)) is None:
                raise
        return wider.solve()

    def _solve(self) -> Solution:
        solvers, known = self.prepare()
        fuller = problem_of(solvers, known, wanted=solvers.translated.catalog.quantities)
        try:
            return fuller.solution(known, probe=True)
        except SolveError as error:
            # A set default that sizes what nothing depends on may have been meant only as a value.
            plain = problem_of(solvers, known)
            extra = set(fuller.parts.columns) - set(plain.parts.columns)
            if plain.parts.columns == fuller.parts.columns or fuller.fails_without(extra, known):
                raise
            solution = plain.solution(known, probe=True)
            note = f"{error} The value that was set is used, and the size is left open."
            return replace(solution, warnings=(*solution.warnings, note))

    def as_saved(self) -> Definition:
        """A file does not say what had been set, so a default that has returned is not freed."""
        definition = self.definition
        if not definition.unset & definition.freed:
            return definition
        try:
            solvers, known = self.prepare()
        except HeatsheetError:
            return definition
        translated = solvers.translated
        holding = set(divide(translated, known, translated.rests).rows)
        back = {c for c, row in lapsed(translated, known).items() if row in holding}
        columns = {p: translated.catalog.entry(p, "").columns.values() for p in definition.freed}
        partly = {path for path in definition.freed if Path(path.base) in definition.specs}
        freed = {path for path in definition.freed if not back.issuperset(columns[path])}
        return replace(definition, freed=freed | partly)

    @interruptible()
    def simulate(self, scenario: Scenario) -> Solution:
        """It is repeated if its liquid boils, or if its pipes should have delayed a front."""
        try:
            simulation = Simulation(*self.naming(vars(scenario)).prepare(transient=True), scenario)
            run = simulation.solution()
        except (InputError, SolveError) as error:
            if WIDER_WATER in str(error) or (wider := self._wider(error)) is None:
                raise
            return wider.simulate(scenario)
        if run.course and NOT_LIQUID in run.course.reason and (wider := self._wider(NOT_LIQUID)):
            return wider.simulate(scenario)
        if changes := delays.wanted(simulation.translated, run, scenario.initial):
            # Where a delay leaves no solution, the first run stands with its warning.
            with suppress(HeatsheetError):
                return self.changed(changes).simulate(scenario)
        return run

    @interruptible()
    def integral(self, course: Course, path: str) -> float:
        """Repeat a run, to integrate what it was not asked to."""
        try:
            definition, known, scenario = course.posed.open()
        except Exception:  # unpickling raises any kind
            raise InputError(
                f"This stored run cannot be repeated here, which the integral of {path} needs. "
                f"Run it again with integrate=[{path!r}], or integrate its series."
            ) from None
        solvers = self._solvers(definition, transient=True)
        simulation = Simulation(solvers, known, replace(scenario, integrate=[path]))
        repeated = simulation.solution().course
        assert repeated is not None
        return repeated.integrals[solvers.translated.catalog.column(path)]


def _reopened(sealed: Sealed[Definition]) -> Workbench:
    return Workbench(sealed.open())
