"""What is fixed, free, missing and in conflict."""

from dataclasses import dataclass

from heatsheet.assembly import specification
from heatsheet.assembly.compiled import Compiled
from heatsheet.assembly.definition import Definition
from heatsheet.assembly.scenario import Scenario
from heatsheet.assembly.simulation import Simulation
from heatsheet.assembly.specification import Known
from heatsheet.errors import SpecificationError


@dataclass(frozen=True)
class Review:
    """Values are (SI number, unit). `problem` says what to do, and is None if all is well."""

    fixed: dict[str, tuple[float, str]]
    defaults: dict[str, tuple[float, str]]
    free: list[str]
    missing: list[str]
    conflicts: list[str]
    problem: str | None


def review(
    definition: Definition, compiled: Compiled, known: Known, scenario: Scenario | None
) -> Review:
    catalog, problem = compiled.catalog, None
    parts = specification.divide(compiled, known, compiled.rests)
    try:
        if scenario is None:
            specification.check_loops(compiled, known)
            specification.diagnose(compiled, known, parts)
        else:
            Simulation(compiled, known, scenario)
    except SpecificationError as error:
        problem = str(error)
    if scenario is not None:
        stored = {c for state in compiled.states for c in (state.column, *state.known_by)}
        closed = compiled.storing_loops
        parts = specification.divide(
            compiled, known.without(stored), [s.column for s in compiled.states], closed
        )
    fixed = {
        path: (known.values[c], definition.resolve(path)[1].unit) for c, path in known.paths.items()
    }
    named = [c for c in known.values if c not in known.paths and c in catalog.names]
    defaults = {catalog.names[c]: (known.values[c], catalog.quantities[c].unit) for c in named}
    solved = (catalog.names[c].split("[")[0] for c in parts.columns if c in catalog.names)
    return Review(
        fixed,
        {
            path: value
            for path, value in defaults.items()
            if path.count(".") < 2 and "[" not in path
        },
        list(
            dict.fromkeys(
                path for path in solved if path in catalog.entries and path.count(".") < 2
            )
        ),
        specification.shortfall(compiled, parts)[1] if problem else [],
        specification.surplus(compiled, known, parts) if problem else [],
        problem,
    )
