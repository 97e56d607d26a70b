"""Nests an order of moderate size in one search, with parts moving between all its sheets."""

from collections import Counter
from dataclasses import replace

from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.model.limits import MOST_LAYOUTS
from opennest.nesting.angles import fits
from opennest.nesting.score import score
from opennest.nesting.true_shape.crew import Crew
from opennest.nesting.true_shape.estimates import (
    Wanted,
    by_value,
    counts_on,
    footprint,
    footprint_of,
    largest_first,
    room_on,
    spare,
)
from opennest.nesting.true_shape.pack import Order, Packing, pack
from opennest.nesting.true_shape.stock_mix import cheaper_stock

# Among this many pieces, a regular start is better than what the search would find by itself.
_MANY_PIECES = 250
_LIKELY_DENSITY = 0.85


def nest_together(job: Job, wanted: Wanted, before: Layout, start: Layout | None, crew: Crew, share: float) -> Packing:
    """On the pinned sheets that `before` leaves, and then on fresh ones. Layouts hold only those, some empty."""
    sheets = _sheets_to_offer(job, wanted, before)
    pieces = largest_first(job, wanted)
    is_tiered = len({job.parts[part].priority for part in wanted}) > 1
    first_share = share / 4 if is_tiered else share / 2
    layout = yield from pack(job, Order(pieces, sheets, shortens=False), crew, first_share)
    if start and not before and _is_better_start(job, start, layout, len(pieces)):
        layout = tuple(replace(sheet, repeat=1) for sheet in start for _ in range(sheet.repeat))
        sheets = (*job.sheets, *(Sheet(sheet.stock) for sheet in layout[len(job.sheets) :]))
    if wanted - (counts_on(layout) - counts_on(sheets)):
        return (yield from _with_too_little_stock(job, wanted, sheets, crew, share))
    if len(job.stock) > 1:
        sheets, layout = yield from cheaper_stock(job, pieces, before, sheets, layout, crew)
    return (yield from pack(job, Order(pieces, sheets, layout), crew, share))


def _sheets_to_offer(job: Job, wanted: Wanted, before: Layout) -> Layout:
    """More than the parts are likely to need; the search leaves the last ones empty."""
    sheets = list(job.sheets[len(before) :])
    if job.stock[0].is_roll:
        return tuple(sheets or [Sheet(0)] * (spare(job, 0, before) > 0))
    waiting = Counter(wanted)
    for stock in by_value(job, wanted, (*before, *sheets)):
        fitting = Counter({part: n for part, n in waiting.items() if fits(job, job.parts[part], job.stock[stock])})
        boxes = sum(job.parts[part].shape.box.grown(job.settings.spacing).area * n for part, n in fitting.items())
        enough = min(fitting.total(), 2 + int(4 * boxes / room_on(job, Sheet(stock))))
        count = min(enough, spare(job, stock, (*before, *sheets)), MOST_LAYOUTS - len(before) - len(sheets))
        sheets += [Sheet(stock)] * max(0, count)
        # Only on a plain sheet is a part that fits the box sure to find a place.
        if count == enough and job.stock[stock].is_plain:
            waiting -= fitting
    return tuple(sheets)


def _is_better_start(job: Job, start: Layout, own: Layout, pieces: int) -> bool:
    theirs, ours = score(job, start), score(job, tuple(sheet for sheet in own if sheet.placements))
    if theirs.unplaced or theirs.sheets > MOST_LAYOUTS or not theirs < ours:
        return False
    takes_other_stock = Counter(s.stock for s in start for _ in range(s.repeat)) != Counter(
        s.stock for s in own if s.placements
    )
    return bool(ours.unplaced) or takes_other_stock or pieces > _MANY_PIECES


def _with_too_little_stock(job: Job, wanted: Wanted, sheets: Layout, crew: Crew, share: float) -> Packing:
    """Priority by priority; within the one that does not fit, as many parts as can be, which means the small ones."""
    priorities = sorted({job.parts[part].priority for part in wanted}, reverse=True)
    layout, room = sheets, sum(room_on(job, sheet) for sheet in sheets)
    for done, priority in enumerate(priorities):
        placed = counts_on(layout) - counts_on(sheets)
        tier = Counter({part: n for part, n in wanted.items() if job.parts[part].priority == priority})
        free, likely, hoped = room - footprint_of(job, placed), Counter[int](), list[int]()
        taken = 0.0
        for part in sorted(tier.elements(), key=lambda part: (footprint(job, part), part)):
            taken += footprint(job, part)
            if taken <= _LIKELY_DENSITY * free:
                likely[part] += 1
            elif taken <= 2 * room or len(hoped) < len(tier):
                hoped.append(part)
        pieces = [*placed.elements(), *largest_first(job, likely), *hoped]
        is_last = done == len(priorities) - 1
        layout = yield from pack(
            job, Order(pieces, sheets, layout, shortens=is_last), crew, share if is_last else share / 2
        )
    return layout
