"""True-shape search in the kernel, over any number of sheets."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from opennest.model.job import Job
from opennest.model.layout import Layout
from opennest.nesting.engine import Pause, Search
from opennest.nesting.true_shape.crew import Crew
from opennest.nesting.true_shape.estimates import Wanted, counts_on, footprint, largest_first, room_on
from opennest.nesting.true_shape.large_orders import MOST_PIECES, is_large, repeated_sheets, repeated_stretches
from opennest.nesting.true_shape.pack import Order, Packing, pack, shown
from opennest.nesting.true_shape.together import nest_together

_FILLER_SHARE = 0.3


def shape(job: Job, search: Search) -> Iterator[Layout | Pause]:
    crew = Crew(search)
    fillers = [index for index, part in enumerate(job.parts) if not part.quantity]
    ordered = _ordered_parts(job, search.start, crew, 1 - _FILLER_SHARE * bool(fillers))
    layout = _tidied(job, (yield from shown(ordered, partial(_tidied, job))))
    yield layout
    for index in range(len(layout)) if fillers else ():
        packing = _fill_up(job, fillers, layout[index : index + 1], crew, 1 / (len(layout) - index))
        with_sheet = partial(_replaced, layout, index)
        layout = with_sheet((yield from shown(packing, with_sheet)))


def _ordered_parts(job: Job, start: Layout | None, crew: Crew, share: float) -> Packing:
    ordered: Wanted = Counter({index: part.quantity for index, part in enumerate(job.parts)})
    wanted, done = ordered - counts_on(job.sheets), Layout()
    if is_large(job, wanted, job.sheets):
        if job.stock[0].is_roll:
            return (yield from repeated_stretches(job, wanted, crew, share))
        done = yield from repeated_sheets(job, wanted, crew, share)
        wanted = ordered - counts_on((*done, *job.sheets[len(done) :]))
    if not wanted or is_large(job, wanted, done):
        return done
    return done + (yield from shown(nest_together(job, wanted, done, start, crew, share), lambda rest: done + rest))


def _fill_up(job: Job, fillers: list[int], sheets: Layout, crew: Crew, share: float) -> Packing:
    (sheet,) = sheets
    length = job.used_length(sheet) if job.stock[sheet.stock].is_roll else None
    room = room_on(job, sheet) if length is None else length * job.stock[sheet.stock].height
    copies = Counter({part: min(int(room / footprint(job, part)) + 1, MOST_PIECES // len(fillers)) for part in fillers})
    pieces = sorted(largest_first(job, copies), key=lambda part: -job.parts[part].priority)
    return pack(job, Order(pieces, sheets, shortens=False, roll_length=length), crew, share)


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
