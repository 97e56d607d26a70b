"""Nests an order of moderate size in one search, in which parts move between all its sheets.

1. Offer plenty of sheets, and place every item.
2. Take another engine's layout instead, if it is the better start.
3. If some items are still left out, there is too little stock: place as many as possible, by priority.
4. Try to exchange the last sheets for cheaper stock.
5. Spend the rest of the budget on using fewer sheets, and less of the last.
"""

from collections import Counter
from dataclasses import replace

from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.nesting.angles import fits
from opennest.nesting.score import score
from opennest.nesting.true_shape import tuning
from opennest.nesting.true_shape.estimates import (
    CopiesByPart,
    counts_on,
    footprint,
    free_area,
    largest_first,
    sheets_left,
    stock_by_value,
    total_footprint,
)
from opennest.nesting.true_shape.pack import LayoutSearch, PackRequest, pack, score_of_used
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.stock_mix import cheaper_stock


def nest_multi_sheet(
    job: Job,
    wanted: CopiesByPart,
    before: Layout,
    start: Layout,
    workers: ParallelSearch,
    share: float,
    earlier: Layout = (),
) -> LayoutSearch:
    """Nests the wanted parts on the sheets that follow those `before`: the other pinned ones, and then fresh ones.

    The layouts hold only these sheets, some of which may be empty. `start` is another engine's layout, or is empty.
    `earlier` is what this search returned in the last round, from which it then goes on.
    """
    sheets = _sheets_to_offer(job, wanted, before)
    stock = [job.stock[k] for k in {sheet.stock for sheet in sheets}]
    wanted = Counter({k: n for k, n in wanted.items() if any(fits(job, job.parts[k], each) for each in stock)})
    request = PackRequest(largest_first(job, wanted), sheets, shortens=False)
    layout = earlier or (yield from pack(job, request, workers, tuning.FIRST_LAYOUT_SHARE * share))
    if start and not before and _is_better_start(job, start, layout, wanted, workers.resumes):
        layout = tuple(replace(sheet, repeat=1) for sheet in start for _ in range(sheet.repeat))
    pinned = job.sheets[len(before) :]
    sheets = (*pinned, *(Sheet(sheet.stock) for sheet in layout[len(pinned) :]))
    if wanted - _added(layout, sheets):
        layout = yield from _place_most(job, wanted, sheets, layout, workers, tuning.SHORT_STOCK_SHARE * share)
    return (yield from shorten_sheets(job, before, sheets, layout, workers, share))


def shorten_sheets(
    job: Job, before: Layout, sheets: Layout, layout: Layout, workers: ParallelSearch, share: float
) -> LayoutSearch:
    """Takes steps 4 and 5 for a layout of the sheets that follow those `before`. `sheets` holds only their pins."""
    items = largest_first(job, _added(layout, sheets))
    if len(job.stock) > 1 and items:
        sheets, layout = yield from cheaper_stock(job, items, before, sheets, layout, workers)
    return (yield from pack(job, PackRequest(items, sheets, layout, trusts_start=bool(before)), workers, share))


def _added(layout: Layout, sheets: Layout) -> CopiesByPart:
    """Returns the parts of a layout that were not pinned on its sheets already."""
    return counts_on(layout) - counts_on(sheets)


def _sheets_to_offer(job: Job, wanted: CopiesByPart, before: Layout) -> Layout:
    """Returns more sheets than the parts are likely to need, in the order of use. The search leaves the last empty."""
    sheets = list(job.sheets[len(before) :])
    if job.stock[0].is_roll:
        if not sheets and sheets_left(job, 0, before) > 0:
            sheets.append(Sheet(0))
        return tuple(sheets)
    without_sheet = Counter(wanted)
    for stock in stock_by_value(job, wanted, (*before, *sheets)):
        fitting = Counter({k: n for k, n in without_sheet.items() if fits(job, job.parts[k], job.stock[stock])})
        box_area = sum(job.parts[part].shape.box.grown(job.settings.spacing).area * n for part, n in fitting.items())
        by_area = tuning.SPARE_SHEETS + int(tuning.OFFERED_AREA_FACTOR * box_area / free_area(job, Sheet(stock)))
        enough = min(fitting.total(), by_area)
        count = min(enough, sheets_left(job, stock, (*before, *sheets)), tuning.MAX_OFFERED_SHEETS - len(sheets))
        sheets += [Sheet(stock)] * max(0, count)
        # Only on a plain sheet is a part that fits the box sure to find a place.
        if count == enough and job.stock[stock].is_plain:
            without_sheet -= fitting
    return tuple(sheets)


def _is_better_start(job: Job, start: Layout, own: Layout, wanted: CopiesByPart, resumes: bool) -> bool:
    """Returns whether another engine's layout is complete, beats our first one, and would probably stay ahead."""
    theirs, ours = score(job, start), score_of_used(job, own)
    if wanted - _added(start, job.sheets) or theirs.sheets > tuning.MAX_OFFERED_SHEETS or not theirs < ours:
        return False
    their_stock = Counter(sheet.stock for sheet in start for _ in range(sheet.repeat))
    takes_other_stock = their_stock != Counter(sheet.stock for sheet in own if sheet.placements)
    is_crowded = wanted.total() > min(tuning.MANY_ITEMS, tuning.MANY_COPIES * len(wanted))
    return resumes or ours.unplaced > theirs.unplaced or takes_other_stock or is_crowded


def _place_most(
    job: Job, wanted: CopiesByPart, sheets: Layout, first: Layout, workers: ParallelSearch, share: float
) -> LayoutSearch:
    """Places as many parts as it can on too little stock.

    It starts afresh, priority by priority and preferring small parts. It then goes on from that layout or from `first`,
    whichever is better.
    """
    priorities = sorted({job.parts[part].priority for part in wanted}, reverse=True)
    tiers = [Counter({k: n for k, n in wanted.items() if job.parts[k].priority == level}) for level in priorities]
    layout, area = sheets, sum(free_area(job, sheet) for sheet in sheets)
    for index, tier in enumerate(tiers):
        placed = _added(layout, sheets)
        items = [*placed.elements(), *_items_to_offer(job, tier, area - total_footprint(job, placed), area)]
        divisor = tuning.LAST_PRIORITY_DIVISOR if index == len(tiers) - 1 else tuning.FIRST_PRIORITY_DIVISOR + index
        layout = yield from pack(job, PackRequest(items, sheets, layout, shortens=False), workers, share / divisor)
    layout = min(first, layout, key=lambda layout: score_of_used(job, layout))
    placed = _added(layout, sheets)
    items = [*placed.elements(), *(part for tier in tiers for part in _items_to_offer(job, tier - placed, 0.0, area))]
    return (yield from pack(job, PackRequest(items, sheets, layout, shortens=False), workers, share))


def _items_to_offer(job: Job, wanted: CopiesByPart, area_left: float, whole_area: float) -> list[int]:
    """Returns the small items that are likely to fit the area left, largest first, and then some that might fit."""
    likely: CopiesByPart = Counter()
    possible: list[int] = []
    taken = 0.0
    for part in sorted(wanted.elements(), key=lambda part: (footprint(job, part), part)):
        taken += footprint(job, part)
        if taken <= tuning.LIKELY_DENSITY * area_left:
            likely[part] += 1
        elif taken <= tuning.MAX_OVERSUPPLY * whole_area or part not in possible:
            possible.append(part)
    return [*largest_first(job, likely), *possible]
