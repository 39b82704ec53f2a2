"""From a flowsheet and a unit's name to its best designs, or to the limit that bars them all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from heatsheet.definition.definition import Definition
from heatsheet.errors import HeatsheetError, InputError, SolveError
from heatsheet.progress import progress
from heatsheet.quantities import readable
from heatsheet.solving.workbench import Workbench
from heatsheet.studies.design.candidates import Candidates
from heatsheet.studies.design.rating import Rater, Rating
from heatsheet.studies.design.search import Search
from heatsheet.studies.design.task import Task, space_of, task_of
from heatsheet.studies.design.terms import Bound, Costs, Prices, bounds_of, positive

_ASIDE = 24  # ratings that may go to asking of one limit whether it binds


@dataclass(frozen=True)
class Found:
    """One design: the `sizes` chosen, and a `bench` of the unit with them between its feeds."""

    sizes: Mapping[str, object]
    bench: Workbench
    rating: Rating
    margin: float
    purchase: float
    annual_cost: float
    warnings: Sequence[str]


@dataclass(frozen=True)
class Outcome:
    """`savings` has, for each limit that binds, what a design beyond it would save in a year."""

    name: str
    duty: float
    margin: float
    currency: str
    designs: Sequence[Found]
    bounds: Sequence[Bound]
    savings: Mapping[str, float]
    candidates: int
    rated: int
    proven: bool


def _count(given: object, name: str, most: int) -> int:
    if isinstance(given, bool) or not isinstance(given, int) or not 1 <= given <= most:
        raise InputError(f"{name} must be a whole number from 1 to {most:,}, not {given!r}.")
    return given


def _sizes(task: Task, candidates: Candidates, index: int) -> dict[str, object]:
    sizes: dict[str, object] = {}
    words = {name: (option, numbers) for option, (name, numbers) in task.space.coded.items()}
    for name in candidates.order:
        value = float(f"{candidates.sizes[name][index]:.14g}")
        option, numbers = words.get(name, ("", {}))
        if named := [word for word, number in numbers.items() if number == value]:
            sizes[option] = named[0]
        else:
            whole = value.is_integer() and not task.unit.quantities[name].unit
            sizes[name] = int(value) if whole else value
    return sizes


def _too_slow(bound: Bound, rating: Rating) -> str:
    return (
        f"No design keeps the usual least velocities. The {bound.side} side may foul, at "
        f"{bound.text(rating.figures[bound[:2]])} and not {bound.text(bound.value)}."
    )


def _none_fits(
    task: Task, search: Search, bounds: Sequence[Bound], failure: HeatsheetError
) -> HeatsheetError:
    """Each limit that alone would let a design through; or else the fewest that do together."""

    def relaxed(index: int, limits: Sequence[int]) -> str:
        figures = search.ratings[index].figures
        return " and ".join(
            f"{b.name} from {b.text(b.value)} to {b.text(figures[b[:2]] * 1.006**b.sign)}"
            for k in limits
            if (b := bounds[k]) and search.excess[index, k] > 0
        )

    start = f"No design of {task.name} does {readable(task.duty, 'W', 4)} within the limits."
    every = [k for k in range(len(bounds)) if k not in search.waived]
    alone = [(k, index) for k in every if (index := search.nearest([k], _ASIDE)) is not None]
    alone.sort(key=lambda pair: search.excess[pair[1], pair[0]])
    cures = [relaxed(index, [k]) for k, index in alone]
    if not cures and (index := search.nearest(every, 3 * _ASIDE)) is not None:
        cures = [relaxed(index, every)]
    if cures:
        return SolveError(f"{start} Relax {'; or '.join(filter(None, cures))}.")
    sound = [rating for rating in search.ratings.values() if rating.fault is None]
    if not sound:
        return type(failure)(f"{start} None of the sizes has a solution. {failure}".strip())
    best = max(sound, key=lambda rating: rating.progress)
    return SolveError(
        f"{start} Relax the duty or the margin, or allow larger sizes: whatever its drops, the "
        f"best that was found does {min(best.progress, 0.999):.1%} of what is asked."
    )


def design(
    definition: Definition,
    name: str,
    duty: object,
    drops: object,
    margin: object,
    velocities: object,
    vary: object,
    best: object,
    tries: object,
    prices: Prices,
) -> Outcome:
    space, wanted = space_of(definition, name), _count(best, "best", 100)
    most = _count(space.tries if tries is None else tries, "tries", 1_000_000)
    spare, costs = positive(margin, "", "margin", or_zero=True), Costs(prices, space.price)
    if spare > 5:
        raise InputError(f"margin is a share of the area, such as 0.1 or '10 %', not {margin}.")
    if duty is not None:
        definition = definition.changed({f"{name}.duty": positive(duty, "W", "duty")})
    with progress(f"Designing {name}") as bar:
        task = task_of(definition, name)
        bounds = bounds_of(task, drops, velocities)
        candidates = Candidates(task, vary, bounds, costs)
        rater = Rater(task, candidates, spare, costs)

        def rate(index: int) -> Rating | None:
            bar.say(f"{search.tried.sum():,} rated")
            return rater.rate(index)

        search: Search = Search(candidates, rate, bounds, costs)
        proven = search.cheapest(wanted, most)
        if not len(search.fitting()) and (usual := [k for k, b in enumerate(bounds) if b.yields]):
            search.waived = usual
            proven = search.cheapest(wanted, most)
        if not len(search.fitting()):
            error = _none_fits(task, search, bounds, rater.failure)
            if not len(search.fitting()):  # looking for the cure may turn one up
                raise error
            proven = search.cheapest(wanted, most)
        for k in range(len(bounds)):
            search.cheapest(1, _ASIDE, [k], search.cost[search.fitting()[0]])
        chosen, designs = search.fitting()[:wanted].tolist(), []
        for index in chosen:
            sizes, rating = _sizes(task, candidates, index), search.ratings[index]
            rig = task.rig.changed({f"{name}.{key}": value for key, value in sizes.items()})
            money = float(candidates.purchase[index]), float(search.cost[index])
            warnings = [
                *rating.warnings,
                *rating.advice,
                *costs.doubts(float(candidates.priced_area[index])),
            ]
            warnings += [
                _too_slow(bounds[k], rating) for k in search.waived if search.excess[index, k] > 0
            ]
            designs.append(
                Found(sizes, Workbench(rig), rating, rater.margin(index, spare), *money, warnings)
            )
    least = search.cost[chosen[0]]
    savings = {
        b.name: float(least - search.cost[search.fitting([k])[0]]) for k, b in enumerate(bounds)
    }
    savings = {limit: saving for limit, saving in savings.items() if saving > 0}
    counts = candidates.count, int(search.tried.sum()), proven
    return Outcome(name, task.duty, spare, costs.currency, designs, bounds, savings, *counts)
