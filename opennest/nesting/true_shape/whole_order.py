"""Nests an order of several sheets, or of many kinds of part.

1. Plan it at once, with one fill for each sheet (`planning`).

Then, in each round:

2. If a few large parts decide the number of sheets, nest those first, at many angles (`large_parts`).
3. If the round is long, or emptying last gained little, improve the plan. Plans compete only with each other, since a
   new one could seldom beat a layout that has been through the next steps.
4. Empty the last sheet into the others (`emptying`).
5. Give the last sheet to the true-shape search, which shortens it and tries cheaper stock (`multi_sheet`). If the order
   has few items, that search gets all its sheets, and most of the budget.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import replace
from functools import partial
from operator import add

from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.nesting.angles import fits
from opennest.nesting.engine import Pause
from opennest.nesting.repeats import with_repeats
from opennest.nesting.score import score, stock_area_used
from opennest.nesting.true_shape import tuning
from opennest.nesting.true_shape.emptying import SheetEmptier
from opennest.nesting.true_shape.estimates import CopiesByPart, counts_on, free_area, stock_by_value
from opennest.nesting.true_shape.knapsack import SheetFiller
from opennest.nesting.true_shape.large_orders import is_large
from opennest.nesting.true_shape.large_parts import deciding_parts, nest_large_parts
from opennest.nesting.true_shape.multi_sheet import nest_multi_sheet, shorten_sheets
from opennest.nesting.true_shape.pack import LayoutSearch, map_yielded
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.planning import Planner


def is_whole_order(job: Job, wanted: CopiesByPart) -> bool:
    """Returns whether the order goes on sheets, and may need several of them or is too much for one search to start."""
    stock = [] if job.stock[0].is_roll else stock_by_value(job, wanted, job.sheets)
    if not stock:
        return False
    box_area = sum(job.parts[part].shape.box.area * count for part, count in wanted.items())
    needs_several = box_area > tuning.ONE_SHEET_BOX_SHARE * free_area(job, Sheet(stock[0]))
    return needs_several or len(wanted) > tuning.MANY_PARTS or is_large(job, wanted, ())


class WholeOrder:
    """The search for one order, which goes on from round to round."""

    def __init__(self, job: Job, wanted: CopiesByPart, workers: ParallelSearch) -> None:
        self._job, self._workers = job, workers
        self._wanted = Counter({k: n for k, n in wanted.items() if any(fits(job, job.parts[k], s) for s in job.stock)})
        self._is_small = self._wanted.total() <= tuning.FEW_ITEMS and not is_large(job, self._wanted, ())
        self._start: Layout = ()
        self._plan: Layout = ()
        """The best plan, as it was made."""
        self._layout: Layout = ()
        """What emptying and shortening have made of that plan, or of a start that was better."""
        self._is_tilted = self._is_stale = False

    def search_round(self, start: Layout, share: float) -> Generator[Layout | Pause, None, Layout | None]:
        """Yields layouts of the order, and returns the last. It returns None if its first plan runs out of stock."""
        job, workers = self._job, self._workers
        if not self._plan:
            yield from self._make_first_plan(start)
            if self._wanted - (counts_on(self._plan) - counts_on(job.sheets)):
                return None
        if start != self._start:
            yield from self._prepare(start)
        if not workers.is_spent:
            yield from self._tilt_large_parts()
        scale = share * (tuning.SMALL_ORDER_SHARE if self._is_small else 1)
        is_outrun = self._is_small and self._saving_on_plan > tuning.HOPELESS_PLAN_LOSS
        is_plan_due = self._is_stale or (workers.may_restart and not workers.resumes)
        plans = is_plan_due and not (self._is_tilted or is_outrun)
        if plans:
            yield from self._improve_plan(scale)
        if start and score(job, start) < score(job, self._layout):
            self._layout, self._emptier = start, SheetEmptier(job, start, self._filler, workers)
        # A short round has time for either planning or emptying.
        if not (workers.is_spent or is_outrun) and (workers.may_restart or not plans):
            yield from self._empty_last_sheet(scale)
        if not workers.is_spent:
            yield from self._shorten(share)
        return self._layout

    @property
    def _saving_on_plan(self) -> float:
        """Returns the share of the best plan's stock that the present layout does without."""
        return 1 - stock_area_used(self._job, self._layout) / stock_area_used(self._job, self._plan)

    def _improve_plan(self, scale: float) -> Iterator[Layout | Pause]:
        afresh = self._workers.may_restart
        share = tuning.PLANNING_SHARE if afresh else tuning.REPLANNING_SHARE
        plan = yield from self._planner.improve(self._plan, share * scale, afresh=afresh)
        # Short rounds go on planning for as long as that gains.
        self._is_stale = not afresh and plan is not self._plan
        self._take_plan(plan)

    def _empty_last_sheet(self, scale: float) -> Iterator[Layout | Pause]:
        if sum(sheet.repeat for sheet in self._layout) > 1:
            self._layout = yield from self._emptier.search(self._layout, tuning.EMPTYING_SHARE * scale)
            self._is_stale = not self._is_small and self._emptier.gain < tuning.STALE_GAIN
        else:
            self._is_stale = not self._is_small

    def _make_first_plan(self, start: Layout) -> Iterator[Layout | Pause]:
        self._workers.needs_layout = True
        yield from self._prepare(start)
        self._take_plan((yield from self._planner.plan((), self._wanted)))
        self._workers.needs_layout = False
        yield self._plan

    def _prepare(self, start: Layout) -> Iterator[Pause]:
        """Gives the workers the parts in every pose that the layouts so far use."""
        self._start = start
        self._filler = SheetFiller(self._job, self._wanted, (*start, *self._plan, *self._layout), self._workers)
        self._planner = Planner(self._job, self._filler, self._workers, start)
        self._emptier = SheetEmptier(self._job, self._layout, self._filler, self._workers)
        yield from self._filler.prepare()

    def _take_plan(self, plan: Layout) -> None:
        """Goes on from a plan, if it is a new one."""
        if plan is not self._plan:
            self._plan = plan
            if self._layout and (self._is_small or self._workers.resumes):
                plan = min(self._layout, plan, key=partial(score, self._job))
            if plan is not self._layout:
                self._layout, self._emptier = plan, SheetEmptier(self._job, plan, self._filler, self._workers)

    def _tilt_large_parts(self) -> Iterator[Layout | Pause]:
        """Looks for a better plan in which the large parts are nested first."""
        job, workers = self._job, self._workers
        if not (large := deciding_parts(job, self._plan)):
            return
        sheets = yield from nest_large_parts(job, large, workers, tuning.LARGE_PARTS_SHARE)
        if 0 < sum(sheet.repeat for sheet in sheets) < sum(sheet.repeat for sheet in self._plan):
            # To the planner, the sheets of a job hold parts that stay where they are.
            singles = tuple(replace(sheet, repeat=1) for sheet in sheets for _ in range(sheet.repeat))
            begun = replace(job, sheets=singles if len(singles) <= tuning.MAX_SHEETS else sheets)
            plan = yield from Planner(begun, self._filler, workers).plan((), self._wanted - large)
            if score(job, plan) < score(job, self._plan):
                yield plan
                self._take_plan(plan)
                self._is_tilted = True
                yield from self._prepare(self._start)

    def _shorten(self, share: float) -> Iterator[Layout | Pause]:
        job, workers = self._job, self._workers
        if self._is_small:
            singles = tuple(replace(sheet, repeat=1) for sheet in self._layout for _ in range(sheet.repeat))
            searched = yield from nest_multi_sheet(job, self._wanted, (), (), workers, share, singles)
        else:
            searched = yield from _shorten_last_sheets(job, self._layout, workers, share)
        pinned = len(job.sheets)
        searched = (*searched[:pinned], *with_repeats(searched[pinned:]))
        self._layout = min(self._layout, searched, key=partial(score, job))


def _shorten_last_sheets(job: Job, plan: Layout, workers: ParallelSearch, share: float) -> LayoutSearch:
    """Gives the last sheet to one search, and those before it too if other stock might take their place."""
    done, last = list(plan), list[Sheet]()
    while done and len(last) < (tuning.MAX_SHEETS_EXCHANGED if len(job.stock) > 1 else 1):
        sheet, is_pinned = done[-1], len(done) <= len(job.sheets)
        counts = counts_on([replace(sheet, repeat=1), *last])
        is_too_much = (
            counts.total() > (tuning.KIT_ITEMS if last else tuning.MAX_ITEMS) or len(counts) > tuning.MAX_PARTS
        )
        if is_too_much or (is_pinned and sheet.repeat > 1):
            break
        last.insert(0, replace(sheet, repeat=1))
        done[-1:] = [replace(sheet, repeat=sheet.repeat - 1)] if sheet.repeat > 1 else []
    before, pinned = tuple(done), job.sheets[len(done) :]
    sheets = (*pinned, *(Sheet(sheet.stock) for sheet in last[len(pinned) :]))
    search = shorten_sheets(job, before, sheets, tuple(last), workers, share)
    return before + (yield from map_yielded(search, partial(add, before)))
