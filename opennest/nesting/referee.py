"""Keeps each engine's best layout, and lets none through that the checks find fault with."""

from bisect import insort
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from opennest.checks.layout import check_sheet
from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.nesting.score import Score, score

_MOST_UNCHECKED = 24
# Each step indexes the whole sheet again, so a crowded sheet takes larger steps and not more of them.
_PLACEMENTS_IN_A_STEP, _MOST_STEPS_ON_A_SHEET = 16, 32

Scoring = Callable[[Job, Layout], Score]


@dataclass(frozen=True)
class Entry:
    score: Score
    engine: str
    layout: Layout


class Referee:
    """Checking is slower than searching, so layouts wait for `step`, and only an engine's best are checked."""

    def __init__(self, job: Job, scoring: Scoring = score) -> None:
        self._job, self._scoring = job, scoring
        self._valid: dict[str, Entry | None] = {}
        self._unchecked: dict[str, list[Entry]] = {}
        self._trial: tuple[Entry, Iterator[bool]] | None = None

    @property
    def valid(self) -> list[Entry]:
        """Each engine's best, in the order in which the engines came."""
        return [entry for entry in self._valid.values() if entry]

    @property
    def best(self) -> Entry | None:
        """On a tie, the engine that came first."""
        return min(self.valid, key=lambda entry: entry.score, default=None)

    @property
    def has_unchecked(self) -> bool:
        return bool(self._trial or self._unchecked)

    @property
    def is_pressed(self) -> bool:
        """Whether a check is under way, or an engine waits for its first."""
        return bool(self._trial) or not all(self._valid[engine] for engine in self._unchecked)

    def offer(self, engine: str, layout: Layout) -> None:
        entry = Entry(self._scoring(self._job, layout), engine, layout)
        if (held := self._valid.setdefault(engine, None)) is None or entry.score < held.score:
            waiting = self._unchecked.setdefault(engine, [])
            insort(waiting, entry, key=lambda entry: entry.score)
            # The worst stays too: it is the oldest, and so the least likely to share a fault with the newest.
            del waiting[_MOST_UNCHECKED:-1]

    def step(self) -> bool:
        """Checks a few placements, while `has_unchecked`. Returns whether that made a layout valid."""
        if not self._trial:
            engine = next(iter(self._unchecked))
            entry, *rest = self._unchecked.pop(engine)
            self._queue(engine, rest)
            self._trial = entry, self._checks(entry.layout)
        entry, checks = self._trial
        passed = next(checks, None)
        if not passed:
            self._trial = None
        if passed is None:
            self._valid[entry.engine] = entry
            self._queue(entry.engine, [e for e in self._unchecked.pop(entry.engine, []) if e.score < entry.score])
        return passed is None

    def _queue(self, engine: str, entries: list[Entry]) -> None:
        if entries:
            self._unchecked[engine] = entries

    def _checks(self, layout: Layout) -> Iterator[bool]:
        """Faults that the pins have among themselves are the user's, and do not count."""
        job, nested = self._job, replace(self._job, sheets=layout)
        yield _keeps_pins(job, layout) and _keeps_counts(job, nested)
        for index, sheet in enumerate(layout):
            if any(sheet in entry.layout[index : index + 1] for entry in self.valid):
                continue
            pins = set(job.sheets[index].placements if index < len(job.sheets) else ())
            added = [k for k, placement in enumerate(sheet.placements) if not (placement.pinned and placement in pins)]
            size = max(_PLACEMENTS_IN_A_STEP, len(added) // _MOST_STEPS_ON_A_SHEET)
            for first in range(0, len(added), size):
                yield not check_sheet(nested, index, added[first : first + size])


def _keeps_pins(job: Job, layout: Layout) -> bool:
    def is_kept(before: Sheet, after: Sheet) -> bool:
        pins = [placement for placement in after.placements if placement.pinned]
        is_same_sheet = (after.stock, after.repeat) == (before.stock, before.repeat)
        return is_same_sheet and len(pins) == len(before.placements) and set(pins) == set(before.placements)

    return len(layout) >= len(job.sheets) and all(map(is_kept, job.sheets, layout))


def _keeps_counts(job: Job, nested: Job) -> bool:
    """No more parts than are ordered, nor sheets than there are, unless the pins alone take more."""
    pinned = job.placed_counts()
    if any(count > max(pinned[k], job.parts[k].quantity or count) for k, count in nested.placed_counts().items()):
        return False
    for index, stock in enumerate(job.stock):
        before, after = (sum(s.repeat for s in each.sheets if s.stock == index) for each in (job, nested))
        most = (after if stock.count is None else stock.count) if not stock.is_roll else int(stock.count != 0)
        if after > max(before, most):
            return False
    return True
