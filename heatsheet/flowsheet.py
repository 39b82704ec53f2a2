"""The flowsheet: the user's way in."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import TYPE_CHECKING, Any

from pyomo.common.gc_manager import PauseGC

from heatsheet.assembly import wiring
from heatsheet.assembly.compiled import Compiled
from heatsheet.assembly.definition import Definition
from heatsheet.assembly.problem import problem_of
from heatsheet.assembly.scenario import Scenario, scenario_of
from heatsheet.assembly.simulation import Simulation
from heatsheet.assembly.specification import Known, known_of
from heatsheet.errors import InputError
from heatsheet.quantities import coherent
from heatsheet.result import File, Result, Run, run_result, steady_result
from heatsheet.studies.methods import Studies
from heatsheet.unit import Quantity

if TYPE_CHECKING:
    from heatsheet.assembly.review import Review
    from heatsheet.report.diagram import Diagram


class Flowsheet(Studies):
    """Units joined by streams. Say what is known, and the rest is solved for.

    A value is a plain SI number, text with a unit ("25 degC"), or a pint quantity.
    """

    def __init__(self, name: str = "flowsheet") -> None:
        self.name = str(name)
        self.studies: dict[str, Any] = {}  # arguments that the command line and plant files keep
        self._definition = Definition()
        self._origin: tuple[str, str, dict[str, Any]] | None = (
            None  # a ready plant, its case and rules
        )
        self._models: list[tuple[Any, Compiled]] = []  # the latest few, shared with copies

    def __repr__(self) -> str:
        return f"<Flowsheet {self.name!r} with {len(self._definition.units)} units>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_models": []}

    def copy(self) -> "Flowsheet":
        """An independent flowsheet. The two share what either compiles."""
        twin = Flowsheet(self.name)
        vars(twin).update(
            vars(self), _definition=self._definition.copy(), studies=deepcopy(self.studies)
        )
        return twin

    def add(self, name: str, unit: Any, /, **settings: Any) -> None:
        """Add a unit. The settings are its options, and values for its quantities."""
        self._definition.add(name, unit, settings)

    def connect(self, *chain: str) -> None:
        """Join units, sides or ports in the direction of flow. Heat ports join the same way."""
        wiring.connect(self._definition, chain)

    def set(self, values: Mapping[str, Any] | str, value: Any = None) -> None:
        """Fix quantities, or change options: `set({path: value})` or `set(path, value)`."""
        if not isinstance(values, Mapping | str):
            raise InputError(f"set takes {{path: value}}, not {values!r}.")
        changed = self._definition.copy()
        for path, given in ({values: value} if isinstance(values, str) else values).items():
            changed.set(path, given)
        self._definition = changed

    def free(self, *paths: str | Sequence[str]) -> None:
        """Let quantities be solved for, whether they were set or had a default."""
        changed = self._definition.copy()
        for group in paths:
            for path in group if isinstance(group, list | tuple) else [group]:
                changed.free(path)  # type: ignore[arg-type]
        self._definition = changed

    def is_free(self, path: str) -> bool:
        """Whether `free` was called on this path, and it has not been set since."""
        return self._definition.resolve(path)[0] in self._definition.freed

    def define(self, name: str, rule: Callable[[Any], Any], unit: str = "") -> None:
        """Add a quantity of your own, such as `lambda m: m["hx.duty"] / m["hx.area"]`.

        The rule works in SI, and `unit` is the SI unit of its result ("dK" for a difference).
        In a run, `m.time` and `m.integral(path)` count from its start.
        """
        self._claim(name, rule)
        self._definition.defined[name] = rule, Quantity(coherent(unit, name), "Defined by the user")

    def parameter(self, name: str, value: Any, unit: str = "") -> None:
        """Add an input of your own, such as a price, for rules to use and studies to vary."""
        changed = self._definition.copy()
        changed.claim(name)
        changed.defined[name] = None, Quantity(coherent(unit, name), "A parameter")
        changed.set(name, value)
        self._definition = changed

    def constrain(self, name: str, rule: Callable[[Any], Any]) -> None:
        """Add an equation of your own, such as `lambda m: m["a.duty"] == 2 * m["b.duty"]`."""
        self._claim(name, rule)
        self._definition.constraints[name] = rule

    def _claim(self, name: str, rule: Any) -> None:
        if not callable(rule):
            raise InputError(
                f"{name}: the rule must be a function, such as lambda m: m['hx.duty']."
            )
        # A rule may be stated again, to correct it.
        if isinstance(name, str):
            self._definition.defined.pop(name, None)
            self._definition.constraints.pop(name, None)
        self._definition.claim(name)

    def _prepare(self, transient: bool = False) -> tuple[Compiled, Known]:
        """The compiled model, which is reused until the structure changes, and what is known."""
        d = self._definition
        # Our units have one model for both uses. IDAES's own need a dynamic one to store anything.
        foreign = (placed.given for placed in d.units.values() if not placed.native)
        dynamic = transient and any(g.get("dynamic") or g.get("has_holdup") for g in foreign)
        options = d.options()
        parts = options, d.streams, d.heat_links, d.defined, d.constraints
        key: list[Any] = [part.copy() for part in parts]
        key += [dynamic, [placed.block for placed in d.units.values()]]
        compiled = next((model for known, model in self._models if known == key), None)
        if compiled is None:
            with PauseGC():  # it would scan the growing expression trees again and again
                compiled = Compiled(d, options, (0.0, 1.0) if dynamic else None)
            self._models[:] = [(key, compiled), *self._models[:3]]
        return compiled, known_of(compiled, d)

    def solve(self) -> Result:
        """Solve at steady state, from a cold start."""
        compiled, known = self._prepare()
        problem = problem_of(compiled, known)
        return steady_result(problem, known, problem.solve(known))

    def simulate(
        self,
        duration: Any,
        initial: Mapping[str, Any] | str | None = None,
        inputs: Mapping[str, Any] | None = None,
        until: Mapping[str, Any] | None = None,
        *,
        integrate: Sequence[str] = (),
        points: int = 200,
        tolerance: float = 1e-7,
    ) -> Run:
        """Run in time.

        `initial` is "steady", one temperature for every store, or starting values, in which "*"
        stands for all other temperatures. A store with none starts from the value set on it, or
        else at rest. `inputs` holds schedules, and the run ends early when a
        quantity in `until` crosses its value. `integrate` names what `Run.integral` will be
        asked for, and `points` is the number of output rows.
        """
        compiled, known = self._prepare(transient=True)
        paths = [integrate] if isinstance(integrate, str) else integrate
        given = (
            dict(part) if isinstance(part, Mapping) else part for part in (initial, inputs, until)
        )
        scenario = Scenario(duration, *given, tuple(paths), points, tolerance)  # type: ignore[call-arg, arg-type]
        return run_result(Simulation(compiled, known, scenario), known, {})

    def check(self, simulate: Mapping[str, Any] | None = None) -> "Review":
        """What is fixed, free, missing and in conflict, at steady state or for a run."""
        from heatsheet.assembly.review import review

        return review(
            self._definition,
            *self._prepare(simulate is not None),
            None if simulate is None else scenario_of(simulate),
        )

    def diagram(self, path: File | None = None) -> "Diagram":
        """The units and their connections, as SVG text. A path saves it."""
        from heatsheet.report.diagram import diagram

        return diagram(self._definition, None, path)

    def _repr_svg_(self) -> str:
        return self.diagram()

    def save(self, path: File) -> None:
        """Write a plant file, which `heatsheet.load` reads. Rules and functions cannot be saved."""
        from heatsheet.plant_file.writing import save

        save(self, path)

    def to_pyomo(
        self,
        duration: Any = None,
        steps: int = 50,
        initial: Mapping[str, Any] | str | None = None,
        inputs: Mapping[str, Any] | None = None,
    ) -> Any:
        """A new IDAES model, with the units on `model.fs`, holding the solution if there is one.

        With a duration it is dynamic, and discretised in `steps` backward differences.
        """
        from heatsheet.assembly.export import export

        scenario = None if duration is None else Scenario(duration, initial, inputs)
        return export(self._definition, scenario, steps)
