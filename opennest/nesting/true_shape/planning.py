"""Plans an order by filling one sheet after another, each as full as it can be, so that all slack ends on the last.

1. Give each part a value: about the area that it takes, but more for a large part, which is harder to place later.
2. Fill a sheet with as much value as it holds. The pinned sheets come first, and then the cheapest stock.
3. Repeat that sheet as often as the order and the stock allow, and go on with what remains.

A fuller sheet is not always a better one, since it may use up the parts that the later sheets need for their gaps. So a
plan is judged only as a whole. To improve it, make quick plans with other values (`valuation`), and then a thorough one
with the best of those values. Then plan parts of it again and again: its rest, from ever later sheets, or any few
sheets together with the last.
"""

from collections import Counter
from collections.abc import Generator, Mapping
from dataclasses import replace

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
    free_area,
    sheets_left,
    stock_by_value,
    total_of,
    with_only,
)
from opennest.nesting.true_shape.knapsack import SheetFiller
from opennest.nesting.true_shape.pack import LayoutSearch
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.valuation import Valuation


class Planner:
    """Makes plans for one job. Each sheet may start from one of `examples`, such as another engine's patterns."""

    def __init__(self, job: Job, filler: SheetFiller, workers: ParallelSearch, examples: Layout = ()) -> None:
        self._job, self._filler, self._workers = job, filler, workers
        self._values = filler.values
        """The values that made the best plan."""
        self._examples: list[tuple[CopiesByPart, Sheet]] = []
        self.take_examples(examples)

    def take_examples(self, examples: Layout) -> None:
        """Replaces the examples with the sheets of a layout that hold no pins."""
        singles = (replace(sheet, repeat=1) for sheet in examples[len(self._job.sheets) :])
        self._examples = [(counts_on([sheet]), sheet) for sheet in singles]

    def plan(
        self,
        done: Layout,
        wanted: CopiesByPart,
        work: float = 0.0,
        layouts: int = 1,
        values: Mapping[int, float] | None = None,
        revised: Layout = (),
    ) -> Generator[Pause, None, Layout]:
        """Returns the sheets that are `done`, and then sheets with as much of what is `wanted` as the stock takes.

        The `work` is spread over about so many `layouts`. With none, each sheet is filled just once. Any `values`
        replace the usual ones. Each sheet starts from what is left of the same sheet of a `revised` plan.
        """
        job, useless_stock = self._job, set()
        stock_order = stock_by_value(job, wanted, (*done, *job.sheets[len(done) :]))
        budget, work_before, first = Budget.of_work(work), self._workers.work_done, len(done)
        while len(done) < len(job.sheets) or wanted:
            is_pinned = len(done) < len(job.sheets)
            fresh = [k for k in stock_order if k not in useless_stock and sheets_left(job, k, done) > 0]
            if not is_pinned and not fresh:
                break
            sheet = job.sheets[len(done)] if is_pinned else Sheet(fresh[0])
            copies = divided(wanted, sheet.repeat if is_pinned else self._least_repeat(sheet, wanted, done))
            layouts_left = max(tuning.MIN_LAYOUTS_LEFT, layouts - (len(done) - first))
            for_sheet = budget.less(self._workers.work_done - work_before).share(1 / layouts_left)
            start = sheet if is_pinned else self._best_example(sheet, copies)
            if not is_pinned and len(done) < len(revised) and revised[len(done)].stock == sheet.stock:
                old = revised[len(done)]
                copies = divided(wanted, old.repeat) or copies
                start = with_only(replace(old, repeat=1), copies)
            filled = yield from self._filler.fill(sheet, start, copies, for_sheet, tuning.FRESH_FILLS_SHARE, values)
            added = added_to(sheet, filled)
            if not is_pinned and not added:
                useless_stock.add(sheet.stock)
                continue
            if not is_pinned:
                repeat = min(sheets_left(job, sheet.stock, done), *(wanted[part] // n for part, n in added.items()))
                filled = replace(filled, repeat=repeat)
            done += (filled,)
            wanted = wanted - Counter({part: count * filled.repeat for part, count in added.items()})
        return done

    def improve(self, plan: Layout, share: float, *, afresh: bool = True) -> LayoutSearch:
        """Yields ever better plans of the same parts, and returns the last. Unless `afresh`, each keeps some sheets."""
        job, workers, random = self._job, self._workers, self._workers.random
        budget, work_before = workers.budget_for(share), workers.work_done
        best_rank, was_thorough = self._rank(plan), not afresh
        later_from = tuning.QUICK_PLANS_SHARE + tuning.THOROUGH_PLAN_SHARE if afresh else 0
        while (spent := budget.spent(workers.work_done - work_before)) < 1:
            values, kept, sheets, revises = self._values, 0, plan, False
            if spent >= tuning.QUICK_PLANS_SHARE and not was_thorough:
                work, was_thorough = tuning.THOROUGH_PLAN_SHARE, True
            else:
                work = tuning.LATER_PLAN_SHARE if was_thorough else tuning.QUICK_PLAN_SHARE
                if not was_thorough or random.random() < tuning.OTHER_VALUES_CHANCE:
                    values = Valuation.drawn(random).values(job, values)
                if spent >= later_from:
                    revises = random.random() < tuning.REVISION_CHANCE
                    kept = int((spent - later_from) / (1 - later_from) * (len(plan) - 1))
                    kept = random.randint(0, kept) if revises else kept
                    if len(plan) - len(job.sheets) > tuning.MAX_REPLANNED_SHEETS and (
                        random.random() < tuning.ANY_SHEETS_CHANCE
                    ):
                        (sheets, kept), work = self._with_some_put_last(plan), tuning.ANY_SHEETS_PLAN_SHARE
            wanted = counts_on(sheets[kept:]) - counts_on(job.sheets[kept:])
            work = budget.amount * min(1 - spent, work)
            other = yield from self.plan(
                sheets[:kept], wanted, work, len(plan) - kept, values, sheets if revises else ()
            )
            workers.work_done += tuning.WORK_PER_REQUEST
            if (rank := self._rank(other)) < best_rank:
                plan, best_rank, self._values = other, rank, values
                yield plan
        return plan

    def _with_some_put_last(self, plan: Layout) -> tuple[Layout, int]:
        """Returns the plan with a few random sheets moved to just before its last, and how many precede them."""
        random, unpinned = self._workers.random, range(len(self._job.sheets), len(plan) - 1)
        chosen = sorted(random.sample(unpinned, random.randint(1, tuning.MAX_REPLANNED_SHEETS)))
        others = [sheet for index, sheet in enumerate(plan[:-1]) if index not in chosen]
        return (*others, *(plan[index] for index in chosen), plan[-1]), len(others)

    def _rank(self, plan: Layout) -> tuple[float, ...]:
        """Returns a key by which the lesser plan is the better.

        It is the score's, but for the length of the last sheet. That sheet will be shortened, so the area of its parts
        says more about its final length than the luck of one fill does.
        """
        job, last = self._job, replace(plan[-1], repeat=1)
        *costs, _, layouts = score(job, plan).rank
        counts, box = counts_on([last]), job.stock[last.stock].box
        areas = Valuation(power=1).values(job, counts)
        by_area = total_of(areas, counts) / box.height / tuning.BEST_DENSITY
        length = tuning.LENGTH_WEIGHT * job.used_length(last) + (1 - tuning.LENGTH_WEIGHT) * by_area
        return *costs, round((length - box.width) * box.height), layouts

    def _least_repeat(self, sheet: Sheet, wanted: CopiesByPart, done: Layout) -> int:
        """Returns how often the next sheet should repeat at least, so that a long order needs few layouts."""
        sheets = self._filler.area_of(wanted) / max(1.0, free_area(self._job, sheet))
        repeat = max(1, min(int(sheets * tuning.REPEATED_SHARE), sheets_left(self._job, sheet.stock, done)))
        # Parts with fewer copies than that stay out, so those that are left must still be enough to choose from.
        while repeat > 1 and self._filler.area_of(divided(wanted, repeat)) * repeat < (
            tuning.MIN_REPEATABLE_SHARE * self._filler.area_of(wanted)
        ):
            repeat //= 2
        return repeat

    def _best_example(self, sheet: Sheet, copies: CopiesByPart) -> Sheet:
        """Returns the most valuable example on this stock that needs no more than the copies, or else `sheet`."""
        usable = (each for each in self._examples if each[1].stock == sheet.stock and each[0] <= copies)
        return max(usable, key=lambda each: self._filler.value_of(each[0]), default=(None, sheet))[1]
