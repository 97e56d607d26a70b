"""What an engine is.

An engine is a generator function of a job and a `Search`. It yields ever better layouts, and changes nothing.

The job that it gets is ready to nest: all its parts may share a sheet, all its stock suits them, its `sheets` hold
only pinned placements, and either it has one roll or it has no roll. A layout starts with those same sheets, in
order, with their pinned placements kept.

The page has one thread for Python, so an engine yields a `Pause` at least every 50 ms.
"""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto

from opennest.kernel.host import Pool
from opennest.model.job import Job
from opennest.model.layout import Layout


class Pause(Enum):
    WORKING = auto()
    """There is more to do at once."""
    WAITING = auto()
    """There is nothing to do until a kernel worker replies."""


@dataclass(frozen=True)
class Budget:
    """When to stop: after a time, or, so that one seed gives one layout, after an amount of work.

    One unit of work is about a second of one core, counted in steps and not by a clock.
    """

    amount: float
    is_work: bool = False
    started: float = 0.0

    @staticmethod
    def of_seconds(seconds: float) -> "Budget":
        return Budget(seconds, started=time.perf_counter())

    @staticmethod
    def of_work(work: float) -> "Budget":
        return Budget(work, is_work=True)

    def spent(self, work_done: float) -> float:
        """The share that is used; 1 or more means stop. An engine counts its own `work_done`."""
        used = work_done if self.is_work else time.perf_counter() - self.started
        return used / self.amount if self.amount > 0 else 1.0

    def less(self, work_done: float) -> "Budget":
        """What is left after some work. Time runs down by itself."""
        return replace(self, amount=max(0.0, self.amount - work_done)) if self.is_work else self

    def share(self, share: float) -> "Budget":
        """A budget that starts now, with a share of the time that is left, or of the work."""
        if self.is_work:
            return replace(self, amount=share * self.amount)
        return Budget.of_seconds(share * max(0.0, self.started + self.amount - time.perf_counter()))


@dataclass(frozen=True)
class Search:
    seed: int
    budget: Budget
    pool: Pool
    """An engine takes the reply to every request that it sends, so that the next engine finds the workers idle."""
    start: Layout | None = None
    """A valid layout that the engine may start from."""


@dataclass(frozen=True)
class Credited:
    """A layout that an engine got from another one, with that one's name."""

    engine: str
    layout: Layout


Engine = Callable[[Job, Search], Iterator[Layout | Credited | Pause]]
