"""Keeps each engine's best layout, and lets none through that the checks find fault with."""

from bisect import insort
from collections import defaultdict
from dataclasses import dataclass, replace

from opennest.checks.layout import check_layout
from opennest.model.job import Job
from opennest.model.layout import Layout
from opennest.nesting.score import Score, score

_MOST_UNCHECKED = 24


@dataclass(frozen=True)
class Entry:
    score: Score
    engine: str
    layout: Layout


def is_valid(job: Job, layout: Layout) -> bool:
    """Whether the layout keeps every pin, and has no fault but those that the pins have among themselves."""
    for pinned, sheet in zip(job.sheets, layout, strict=False):
        if sheet.stock != pinned.stock or not set(pinned.placements) <= set(sheet.placements):
            return False
    if len(layout) < len(job.sheets):
        return False
    allowed = len(check_layout(job)) if job.sheets else 0
    return len(check_layout(replace(job, sheets=layout))) <= allowed


class Referee:
    """Checking is slower than searching, so layouts wait until `judge` is called and only the best are checked."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._unchecked: dict[str, list[Entry]] = defaultdict(list)
        self.valid: dict[str, Entry] = {}

    @property
    def best(self) -> Entry | None:
        """On a tie, the engine that came first."""
        return min(self.valid.values(), key=lambda entry: entry.score, default=None)

    @property
    def best_layout(self) -> Layout | None:
        return self.best.layout if self.best else None

    @property
    def has_unchecked(self) -> bool:
        return bool(self._unchecked)

    def offer(self, engine: str, layout: Layout) -> None:
        waiting = self._unchecked[engine]
        insort(waiting, Entry(score(self._job, layout), engine, layout), key=lambda entry: entry.score)
        # The worst stays too: it is the oldest, and so the least likely to share a fault with the newest.
        del waiting[_MOST_UNCHECKED:-1]

    def judge(self) -> None:
        for engine, waiting in self._unchecked.items():
            better = (e for e in waiting if engine not in self.valid or e.score < self.valid[engine].score)
            if entry := next((entry for entry in better if is_valid(self._job, entry.layout)), None):
                self.valid[engine] = entry
        self._unchecked.clear()
