"""Fills the free rectangles of each sheet with one part at a time: grids, staggered rows, and tiled pairs."""

from collections.abc import Iterator

from opennest.model.job import Job
from opennest.model.layout import Layout
from opennest.nesting.engine import Pause, Search
from opennest.nesting.packing.around import fill_around
from opennest.nesting.packing.pacing import Work
from opennest.nesting.packing.patterns import Packing, by_patterns


def pattern(job: Job, search: Search) -> Iterator[Layout | Pause]:
    yield from by_patterns(job, search, _arrange)


def _arrange(packing: Packing) -> Work[Packing]:
    for kind in list(packing.wanted):
        if packing.placements:
            yield from packing.fill_gaps(kind)
        else:
            packing = yield from fill_around(packing, kind)
    return packing
