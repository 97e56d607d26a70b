"""Gets a valid layout at once from the cheap engines, then spends the budget where it helps."""

from collections.abc import Iterator
from dataclasses import replace

from opennest.model.job import Job
from opennest.nesting.engine import Budget, Credited, Pause, Search
from opennest.nesting.referee import Referee
from opennest.nesting.registry import find_engine

_GLANCE = 0.004
# A pattern engine that has no layout after this many times its share is stopped.
_GRACE = 3
_WORK_IN_A_PAUSE = 0.003
_BOX_LIKE = 0.98
_MANY_COPIES = 12


def auto(job: Job, search: Search) -> Iterator[Credited | Pause]:
    referee, shares = Referee(job), _shares(job)
    if search.start:
        referee.offer("", search.start)
    for name, share in shares.items():
        budget, pauses = search.budget.share(share), 0
        for step in _run(name, job, replace(search, budget=budget)):
            if isinstance(step, Credited):
                referee.offer(name, step.layout)
            yield step
            pauses += step is Pause.WORKING
            # Only `guillotine` uses the workers, and it must be left to take their replies.
            if name != "guillotine" and _is_overdue(budget, pauses):
                break
    referee.judge()
    rest = search.budget.share(1 - sum(shares.values()) if search.budget.is_work else 1)
    yield from _run("shape", job, replace(search, budget=rest, start=referee.best_layout))


def _shares(job: Job) -> dict[str, float]:
    """Of the budget, for each cheap engine that stands a chance, in the order to run them."""
    areas = [part.shape.box.area * (part.quantity or 1) for part in job.parts]
    boxes = sum(a for a, p in zip(areas, job.parts, strict=True) if p.shape.area > _BOX_LIKE * p.shape.box.area)
    repeated = [a for a, p in zip(areas, job.parts, strict=True) if p.quantity >= _MANY_COPIES or not p.quantity]
    shares = {"guillotine": 0.4 if boxes > 0.9 * sum(areas) else _GLANCE}
    if max(repeated, default=0) > 0.7 * sum(areas):
        shares |= {"pattern": 0.15, "strip": 0.05, "sequential": 0.05}
    elif sum(repeated) > 0.5 * sum(areas) and sum(part.quantity for part in job.parts) > 200:
        shares |= {"pattern": 0.03, "strip": 0.02, "sequential": 0.02}
    elif repeated:
        shares |= {"sequential": _GLANCE}
    return shares


def _run(name: str, job: Job, search: Search) -> Iterator[Credited | Pause]:
    for step in find_engine(name)(job, search):
        yield Credited(name, step) if isinstance(step, tuple) else step


def _is_overdue(budget: Budget, pauses: int) -> bool:
    return budget.spent(pauses * _WORK_IN_A_PAUSE) > _GRACE
