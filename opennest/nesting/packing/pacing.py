"""Long computations as generators that yield the work they do, in about seconds of one core.

The amounts are estimates from sizes, never from a clock, so that a budget of work always ends at the same step.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from typing import TypeVar

from opennest.model.layout import Layout
from opennest.nesting.engine import Budget, Pause

_Result = TypeVar("_Result")

Work = Generator[float, None, _Result]

MICROSECOND = 1e-6

# The page's Python is up to five times slower, and must still pause every 50 ms.
_WORK_BETWEEN_PAUSES = 0.003


def paced(
    budget: Budget, steps: Iterable[Layout | Pause | float], rank: Callable[[Layout], tuple[float, ...]]
) -> Iterator[Layout | Pause]:
    """Passes on each layout of a lesser rank, and ends with the budget once there is one."""
    best: tuple[float, ...] | None = None
    done = paused_at = 0.0
    for step in steps:
        if isinstance(step, Pause):
            yield step
        elif isinstance(step, tuple):
            ranked = rank(step)
            if best is None or ranked < best:
                best = ranked
                yield step
        else:
            done += step
            if best is not None and budget.spent(done) >= 1:
                return
            if done - paused_at >= _WORK_BETWEEN_PAUSES:
                paused_at = done
                yield Pause.WORKING


def pausing(work: Work[_Result]) -> Generator[Pause, None, _Result]:
    """Runs it to the end, with pauses."""
    done = 0.0
    try:
        while True:
            done += next(work)
            if done >= _WORK_BETWEEN_PAUSES:
                done = 0.0
                yield Pause.WORKING
    except StopIteration as end:
        result: _Result = end.value
        return result


def finish(work: Work[_Result]) -> _Result:
    """Runs it to the end without a pause."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        result: _Result = end.value
        return result
