"""True-shape search in the kernel, over any number of sheets."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.model.limits import MOST_QUANTITY
from opennest.nesting.engine import Pause, Search
from opennest.nesting.fill import topped_up
from opennest.nesting.packing.pacing import pausing
from opennest.nesting.score import score
from opennest.nesting.true_shape.crew import Crew
from opennest.nesting.true_shape.estimates import Wanted, counts_on, footprint, largest_first, room_on
from opennest.nesting.true_shape.large_orders import MOST_PIECES, is_large, repeated_sheets, repeated_stretches
from opennest.nesting.true_shape.pack import Order, Packing, pack, shown
from opennest.nesting.true_shape.together import nest_together

_FILLER_SHARE = 0.3


def shape(job: Job, search: Search) -> Iterator[Layout | Pause]:
    crew = Crew(search)
    fillers = [index for index, part in enumerate(job.parts) if not part.quantity]
    start = tuple(_without_fillers(job, sheet) for sheet in search.start or ())
    ordered = _ordered_parts(job, start, crew, 1 - _FILLER_SHARE * bool(fillers))
    layout = _tidied(job, (yield from shown(ordered, partial(_tidied, job))))
    yield layout
    if not fillers:
        return
    layout = start if start and score(job, start) < score(job, layout) else layout
    for index in range(len(layout)):
        if crew.must_stop:
            return
        packing = _fill_up(job, fillers, layout[index], crew, 1 / (len(layout) - index))
        with_sheet = partial(_replaced, layout, index)
        layout = with_sheet((yield from shown(packing, with_sheet)))


def _ordered_parts(job: Job, start: Layout, crew: Crew, share: float) -> Packing:
    ordered: Wanted = Counter({index: part.quantity for index, part in enumerate(job.parts)})
    wanted, done = ordered - counts_on(job.sheets), Layout()
    if is_large(job, wanted, done):
        if job.stock[0].is_roll:
            return (yield from repeated_stretches(job, wanted, crew, share))
        done = yield from repeated_sheets(job, wanted, start, crew, share)
        wanted = ordered - counts_on((*done, *job.sheets[len(done) :]))
    if not wanted or is_large(job, wanted, done):
        return done
    return done + (yield from shown(nest_together(job, wanted, done, start, crew, share), lambda rest: done + rest))


def _without_fillers(job: Job, sheet: Sheet) -> Sheet:
    return Sheet(
        sheet.stock, tuple(p for p in sheet.placements if p.pinned or job.parts[p.part].quantity), sheet.repeat
    )


def _fill_up(job: Job, fillers: list[int], sheet: Sheet, crew: Crew, share: float) -> Packing:
    """Patterns take the open rectangles, and the search then fits more into hollows and holes."""
    patterned = yield from pausing(topped_up(job, sheet, dict.fromkeys(fillers, MOST_QUANTITY)))
    yield (patterned,)
    stock, most = job.stock[sheet.stock], (MOST_PIECES - len(patterned.placements)) // len(fillers)
    if most < 1:
        return (patterned,)
    length = job.used_length(sheet) if stock.is_roll else None
    room = room_on(job, patterned, length)
    more = Counter({part: min(int(room / footprint(job, part)) + 1, most) for part in fillers})
    pieces = [placement.part for placement in patterned.placements[len(sheet.placements) :]]
    pieces += sorted(largest_first(job, more), key=lambda part: -job.parts[part].priority)
    return (
        yield from pack(job, Order(pieces, (sheet,), (patterned,), shortens=False, roll_length=length), crew, share)
    )


def _replaced(layout: Layout, index: int, sheets: Layout) -> Layout:
    return (*layout[:index], *sheets, *layout[index + 1 :])


def _tidied(job: Job, layout: Layout) -> Layout:
    """With every pinned sheet and no empty one; equal sheets become one that repeats."""
    pinned = len(job.sheets)
    repeats = Counter[object]()
    fresh = {}
    for sheet in layout[pinned:]:
        if sheet.placements:
            key = sheet.stock, frozenset(sheet.placements)
            fresh[key], repeats[key] = sheet, repeats[key] + sheet.repeat
    return (*layout[:pinned], *job.sheets[len(layout) :], *(replace(s, repeat=repeats[k]) for k, s in fresh.items()))
