"""Gets a valid layout at once from the cheap engines, then spends the budget where it helps."""

from collections.abc import Iterator
from dataclasses import replace

from opennest.model.job import Job
from opennest.model.shape import Shape
from opennest.nesting.engine import Budget, Credited, Pause, Search
from opennest.nesting.registry import find_engine
from opennest.nesting.score import score

# A pattern engine that has no layout after this many times its share is stopped.
_GRACE = 3
_WORK_IN_A_PAUSE = 0.003
_BOX_LIKE = 0.98
_MANY_COPIES = 12
_MANY_PIECES = 200


def auto(job: Job, search: Search) -> Iterator[Credited | Pause]:
    layouts, shares = {"": search.start} if search.start else {}, _shares(job)
    for name, share in shares.items():
        budget, pauses = search.budget.share(share), 0
        for step in _run(name, job, replace(search, budget=budget)):
            if isinstance(step, Credited):
                layouts[name] = step.layout
            yield step
            pauses += step is Pause.WORKING
            # Only `guillotine` uses the workers, and it must be left to take their replies.
            if name != "guillotine" and _is_overdue(budget, pauses):
                break
        if search.budget.spent(0) >= 1:
            return
    start = min(layouts.values(), key=lambda layout: score(job, layout))
    rest = search.budget.share(1 - sum(shares.values()) if search.budget.is_work else 1)
    yield from _run("shape", job, replace(search, budget=rest, start=start))


def _shares(job: Job) -> dict[str, float]:
    """Of the budget, for each cheap engine that stands a chance, in the order to run them.

    With no share, `guillotine` gives its first layout and no more.
    """
    ordered = [part for part in job.parts if part.quantity]
    areas = [part.shape.box.area * part.quantity for part in ordered]
    boxes = sum(a for a, part in zip(areas, ordered, strict=True) if _is_box_like(part.shape))
    repeated = [a for a, part in zip(areas, ordered, strict=True) if part.quantity >= _MANY_COPIES]
    is_large = sum(part.quantity for part in ordered) > _MANY_PIECES
    shares = {"guillotine": 0.4 if boxes > 0.9 * sum(areas) else 0.0}
    if max(repeated, default=0) > 0.7 * sum(areas):
        shares |= {"pattern": 0.15, "strip": 0.05, "sequential": 0.05}
    elif sum(repeated) > 0.5 * sum(areas) and (is_large or len(ordered) <= 3):
        shares |= {"pattern": 0.03, "strip": 0.02, "sequential": 0.02}
    return shares


def _is_box_like(shape: Shape) -> bool:
    return abs(shape.outline.path.area) > _BOX_LIKE * shape.box.area


def _run(name: str, job: Job, search: Search) -> Iterator[Credited | Pause]:
    for step in find_engine(name)(job, search):
        yield Credited(name, step) if isinstance(step, tuple) else step


def _is_overdue(budget: Budget, pauses: int) -> bool:
    return budget.spent(pauses * _WORK_IN_A_PAUSE) > _GRACE
