"""The `shape` engine: the true-shape search in the kernel, over any number of sheets. docs/search.md describes it."""

from collections import Counter
from collections.abc import Generator, Iterator
from functools import partial
from operator import add

from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.model.limits import MAX_QUANTITY
from opennest.nesting.engine import Pause, Search
from opennest.nesting.fill import topped_up
from opennest.nesting.packing.pacing import with_pauses
from opennest.nesting.repeats import with_repeats
from opennest.nesting.rounds import Round, rounds
from opennest.nesting.score import score
from opennest.nesting.true_shape import tuning
from opennest.nesting.true_shape.estimates import CopiesByPart, counts_on, footprint, free_area, largest_first
from opennest.nesting.true_shape.large_orders import finished_with_boxes, is_large, repeated_sheets, repeated_stretches
from opennest.nesting.true_shape.large_parts import deciding_parts
from opennest.nesting.true_shape.multi_sheet import nest_multi_sheet
from opennest.nesting.true_shape.pack import LayoutSearch, PackRequest, map_yielded, pack
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.planned_roll import RollPlan, is_roll_of_many_kinds
from opennest.nesting.true_shape.polish import polish, share_to_polish
from opennest.nesting.true_shape.whole_order import WholeOrder, is_whole_order


def shape(job: Job, search: Search) -> Iterator[Layout | Pause]:
    """Nests the job in rounds, until the budget is spent or nothing is left to try."""
    workers = ParallelSearch(search)

    def steps() -> Generator[Layout | Pause, None, None]:
        shaper = ShapeSearch(job, workers)
        for each in rounds():
            if (yield from shaper.search_round(each, search.start or ())):
                return

    return workers.within_budget(steps())


class ShapeSearch:
    """What the engine carries from one round to the next."""

    def __init__(self, job: Job, workers: ParallelSearch) -> None:
        self._job, self._workers, self._wanted = job, workers, _still_wanted(job, ())
        self._fillers = [index for index, part in enumerate(job.parts) if not part.quantity]
        self._whole_order = WholeOrder(job, self._wanted, workers) if is_whole_order(job, self._wanted) else None
        self._roll_plan = RollPlan(job, self._wanted, workers) if is_roll_of_many_kinds(job, self._wanted) else None
        self._is_short_of_stock = False
        self._searched: Layout = ()
        """Where the one search for all the sheets stands. It is not polished, since that leaves its poses."""
        self._best: Layout = ()

    def search_round(self, this_round: Round, start: Layout) -> Generator[Layout | Pause, None, bool]:
        """Nests the ordered parts, and then adds fillers or polishes. Returns whether more rounds would be in vain."""
        job, workers = self._job, self._workers
        workers.round_end, workers.may_restart, workers.is_exhausted = this_round.end, this_round.is_long, True
        if workers.is_spent and self._best:
            return False
        start = tuple(_without_fillers(job, sheet) for sheet in start)
        share = 1 - tuning.FILLER_SHARE if self._fillers else 1
        idle_below = workers.work_done + tuning.IDLE_ROUND_SHARE * workers.budget_for(share).amount

        layout = _tidied(job, (yield from map_yielded(self._nest_order(start, share), partial(_tidied, job))))
        workers.needs_layout = False
        yield layout

        before = self._best
        self._best = layout = min(filter(None, (before, layout, start)), key=partial(score, job), default=layout)
        if self._fillers:
            yield from _add_fillers(job, self._fillers, layout, workers)
        elif _is_time_to_polish(job, layout, this_round) and (layout is not before or this_round.is_long):
            # A short round's polish must take up as much slack as a long one's.
            work = max(this_round.end - this_round.start, tuning.POLISHED_WORK_SHARE * this_round.end)
            for step in polish(job, layout[-1], workers, share_to_polish(job) * work):
                yield step if isinstance(step, Pause) else (*layout[:-1], step)
        return workers.is_exhausted and workers.work_done < idle_below

    def _nest_order(self, start: Layout, share: float) -> LayoutSearch:
        """Nests the parts that have a quantity.

        An order of several sheets is planned sheet by sheet. One for a single sheet, a roll or too little stock is
        nested in one search if its parts are few enough, or else by repeating layouts.
        """
        job, wanted, workers = self._job, self._wanted, self._workers
        # Parts that fit only on a slant may take several sheets, however small their boxes are.
        if not (self._whole_order or self._is_short_of_stock or job.stock[0].is_roll) and deciding_parts(
            job, self._best
        ):
            self._whole_order = WholeOrder(job, wanted, workers)
        if self._whole_order and (layout := (yield from self._whole_order.search_round(start, share))):
            return layout
        if self._whole_order:
            self._whole_order, self._is_short_of_stock = None, True
        if self._roll_plan:
            # One search cannot take more kinds than its limit, so the plan then gets all the time.
            is_final = len(wanted) > tuning.MAX_PARTS
            planned = yield from self._roll_plan.search_round(share if is_final else 0)
            start = min(planned, start, key=partial(score, job))
            if is_final or workers.is_spent:
                workers.is_exhausted = False
                return start
        if is_large(job, wanted, ()):
            return (yield from _nest_by_repeating(job, wanted, start, workers, share))
        self._searched = yield from nest_multi_sheet(job, wanted, (), start, workers, share, self._searched)
        return self._searched


def _is_time_to_polish(job: Job, layout: Layout, this_round: Round) -> bool:
    other_sheets = sum(sheet.repeat for sheet in layout) - 1
    delay = min(tuning.MAX_POLISH_DELAY, tuning.POLISH_DELAY_PER_SHEET * other_sheets)
    return bool(layout and share_to_polish(job)) and this_round.end >= delay


def _nest_by_repeating(
    job: Job, wanted: CopiesByPart, start: Layout, workers: ParallelSearch, share: float
) -> LayoutSearch:
    """Nests an order that is too large for one search, afresh."""
    if job.stock[0].is_roll:
        done = yield from repeated_stretches(job, wanted, workers, share)
    else:
        done = yield from repeated_sheets(job, wanted, start, workers, share)
        wanted = _still_wanted(job, done)
        if not is_large(job, wanted, done) and not workers.is_spent:
            done += yield from map_yielded(
                nest_multi_sheet(job, wanted, done, start, workers, share), partial(add, done)
            )
    if workers.is_spent:
        return (yield from finished_with_boxes(job, _tidied(job, done)))
    return done


def _still_wanted(job: Job, done: Layout) -> CopiesByPart:
    """Returns the copies that lie neither on the sheets that are `done` nor on the pinned ones that follow them."""
    ordered = Counter({index: part.quantity for index, part in enumerate(job.parts)})
    return ordered - counts_on((*done, *job.sheets[len(done) :]))


def _without_fillers(job: Job, sheet: Sheet) -> Sheet:
    kept = tuple(placement for placement in sheet.placements if placement.pinned or job.parts[placement.part].quantity)
    return Sheet(sheet.stock, kept, sheet.repeat)


def _add_fillers(job: Job, fillers: list[int], layout: Layout, workers: ParallelSearch) -> Iterator[Layout | Pause]:
    """Fills up each sheet in turn, with an equal share of the budget for each."""
    for index in range(len(layout)):
        search = _fill_up(job, fillers, layout[index], workers, 1 / (len(layout) - index))
        with_sheet = partial(_replaced, layout, index)
        filled = yield from map_yielded(search, with_sheet)
        layout = with_sheet(filled)


def _fill_up(job: Job, fillers: list[int], sheet: Sheet, workers: ParallelSearch, share: float) -> LayoutSearch:
    """Adds fillers to one sheet: patterns take its free rectangles, and the search fits more into hollows and holes."""
    patterned = yield from with_pauses(topped_up(job, sheet, dict.fromkeys(fillers, MAX_QUANTITY)))
    yield (patterned,)
    max_copies = (tuning.MAX_ITEMS - len(patterned.placements)) // len(fillers)
    if max_copies < 1:
        return (patterned,)
    # Fillers must not make a roll any longer.
    length = job.used_length(sheet) if job.stock[sheet.stock].is_roll else None
    area = free_area(job, patterned, length)
    more = Counter({part: min(int(area / footprint(job, part)) + 1, max_copies) for part in fillers})
    items = [placement.part for placement in patterned.placements[len(sheet.placements) :]]
    items += sorted(largest_first(job, more), key=lambda part: -job.parts[part].priority)
    request = PackRequest(items, (sheet,), (patterned,), shortens=False, roll_length=length)
    return (yield from pack(job, request, workers, share))


def _replaced(layout: Layout, index: int, sheets: Layout) -> Layout:
    return (*layout[:index], *sheets, *layout[index + 1 :])


def _tidied(job: Job, layout: Layout) -> Layout:
    """Returns the layout with every pinned sheet, with no empty one, and with equal sheets as repeats."""
    pinned = len(job.sheets)
    return (*layout[:pinned], *job.sheets[len(layout) :], *with_repeats(layout[pinned:]))
