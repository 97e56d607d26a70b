"""Empties the last sheet of a plan into the others.

1. Take the parts off the last sheet. These are the spare parts.
2. Visit another sheet, and put more value on it: spare parts go into its gaps, or take the place of lesser ones, which
   become spare in their turn. Large parts are worth more for their area, so the spare ones get fewer and smaller.
   The visit is kept only if they then take no more area.
3. Lay the spare parts out afresh, and go back to 2. Once none is left, a sheet is saved, and the next is emptied.

A visit either refills the sheet by the knapsack search, which tries many parts quickly, or trades in the true-shape
search, which can push parts aside. The next visit goes to the sheet and the method that have lately gained most.
"""

from collections import Counter
from collections.abc import Generator
from dataclasses import replace
from typing import NamedTuple

from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.nesting.engine import Budget, Pause
from opennest.nesting.score import score
from opennest.nesting.true_shape import tuning
from opennest.nesting.true_shape.estimates import (
    CopiesByPart,
    added_to,
    counts_on,
    divided,
    footprint,
    total_of,
    with_only,
)
from opennest.nesting.true_shape.knapsack import SheetFiller
from opennest.nesting.true_shape.pack import LayoutSearch
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.planning import Planner
from opennest.nesting.true_shape.trading import Trader, is_worth_trading
from opennest.nesting.true_shape.valuation import Valuation


class _Visit(NamedTuple):
    """One way to improve one sheet."""

    sheet: int
    trades: bool


class SheetEmptier:
    """Holds the sheets of a plan that are kept, and the spare parts."""

    def __init__(self, job: Job, plan: Layout, filler: SheetFiller, workers: ParallelSearch) -> None:
        self._job, self._plan, self._filler, self._workers = job, plan, filler, workers
        self._trader = Trader(job, plan, filler.values, workers)
        self._kept = list(plan)
        self._spare: CopiesByPart = Counter()
        self._last: Layout = ()
        """The sheets on which the spare parts lay."""
        self._areas = Valuation(power=1).values(job, filler.values)
        """About the area that a copy of each part takes on the last sheet."""
        self._sheet_area = 1.0
        self.gain = 0.0
        """The share of the whole order that the latest search has moved into the kept sheets."""
        self._hopes: dict[_Visit, float] = {}
        """What each visit is hoped to gain, in sheets."""

    def search(self, layout: Layout, share: float) -> LayoutSearch:
        """Yields ever better layouts than one that came of the plan, and returns the one to go on from."""
        self._plan, self._kept, self._spare, self._last = layout, list(layout), Counter(), ()
        ordered = counts_on(layout) - counts_on(self._job.sheets)
        workers, sheet_count = self._workers, sum(sheet.repeat for sheet in layout)
        self._sheet_area, self.gain = total_of(self._areas, ordered) / sheet_count, 0.0
        budget, work_before = workers.budget_for(share), workers.work_done
        may_trade = is_worth_trading(len(self._filler.values), budget.amount)
        visit_work = max(tuning.MIN_VISIT_WORK, budget.amount / (tuning.VISITS_PER_SHEET * len(self._plan)))
        while (spent := budget.spent(workers.work_done - work_before)) < 1:
            self._take_spare_parts()
            visits = self._visits(may_trade)
            if not visits or not self._spare:
                break
            visit = max(visits, key=self._hope)
            gain = yield from self._make(visit, min(visit_work, (1 - spent) * budget.amount))
            self._hopes[visit] = tuning.HOPE_DECAY * (self._hope(visit) + max(0, gain))
            if gain > 0:
                self.gain += gain / sheet_count
                yield from self._lay_out_spare_parts(0)
        if not self.gain:
            return layout
        last = yield from self._lay_out_spare_parts(workers.budget_for(tuning.SPARE_PARTS_SHARE).amount)
        # Less on the last sheet is the better start for shortening it, even if it does not lie shorter yet.
        is_as_cheap = score(self._job, last).rank[:-2] <= score(self._job, self._plan).rank[:-2]
        return last if is_as_cheap else self._plan

    def _take_spare_parts(self) -> None:
        """Takes the parts off the last sheet, if there are no spare ones and it has no pins."""
        if not self._spare and len(self._kept) > len(self._job.sheets):
            last = self._kept[-1]
            self._last = (replace(last, repeat=1),)
            self._spare = counts_on(self._last)
            self._kept[-1:] = [replace(last, repeat=last.repeat - 1)] if last.repeat > 1 else []

    def _visits(self, may_trade: bool) -> list[_Visit]:
        """Returns the visits that can be made. The later sheets come first, since they are the looser."""
        visits = []
        for index, sheet in reversed(list(enumerate(self._kept))):
            is_plain = index >= len(self._job.sheets) and self._job.stock[sheet.stock].is_plain
            if may_trade and is_plain and len(sheet.placements) <= tuning.MAX_TRADING_ITEMS:
                visits.append(_Visit(index, trades=True))
            visits.append(_Visit(index, trades=False))
        return visits

    def _hope(self, visit: _Visit) -> float:
        if visit not in self._hopes:
            sheet = self._kept[visit.sheet]
            first_hope = tuning.FIRST_TRADE_HOPE * self._mobility(sheet) if visit.trades else tuning.FIRST_REFILL_HOPE
            self._hopes[visit] = first_hope * sheet.repeat
        return self._hopes[visit]

    def _mobility(self, sheet: Sheet) -> float:
        """Returns about the share of a sheet's area that is in parts small enough to be pushed aside."""
        areas = [footprint(self._job, placement.part) for placement in sheet.placements]
        small = tuning.MOBILE_PART_SHARE * sum(areas)
        return round(sum(area * small / (area + small) for area in areas) / sum(areas), 6)

    def _make(self, visit: _Visit, work: float) -> Generator[Pause, None, float]:
        """Visits a sheet, and returns the area gained, in sheets. A loss is returned too, but is not kept."""
        sheet = self._kept[visit.sheet]
        pins = self._job.sheets[visit.sheet] if visit.sheet < len(self._job.sheets) else Sheet(sheet.stock)
        before, offered = added_to(pins, sheet), divided(self._spare, sheet.repeat)
        if visit.trades:
            changed = yield from self._trader.trade(sheet, offered, work)
        else:
            changed = yield from self._filler.fill(
                pins, sheet, before + offered, Budget.of_work(work), tuning.REFILL_FRESH_SHARE
            )
        self._workers.work_done += tuning.WORK_PER_REQUEST + tuning.WORK_PER_PLACEMENT * len(changed.placements)
        after = added_to(pins, changed)
        gain = total_of(self._areas, after - before) - total_of(self._areas, before - after)
        if gain >= 0:
            self._kept[visit.sheet] = changed
            self._spare = self._spare + counts_on([sheet]) - counts_on([changed])
        return gain * sheet.repeat / self._sheet_area

    def _lay_out_spare_parts(self, work: float) -> LayoutSearch:
        """Returns the kept sheets and new ones for the spare parts, and yields that layout if it is the best so far."""
        # The search may have packed the last sheet better than a fill can, so what is left of it serves as a start.
        examples = (*self._job.sheets, *(with_only(sheet, self._spare) for sheet in self._last))
        planner = Planner(self._job, self._filler, self._workers, examples)
        layout = yield from planner.plan(tuple(self._kept), self._spare, work)
        if score(self._job, layout) < score(self._job, self._plan):
            yield layout
            self._plan = layout
        return layout
