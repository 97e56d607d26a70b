"""Packs the parts' boxes so that edge-to-edge cuts set them free: for saws and cabinet work."""

from collections.abc import Iterator

from opennest.model.job import Job
from opennest.model.layout import Layout
from opennest.nesting.engine import Pause, Search
from opennest.nesting.packing.kinds import kinds_of
from opennest.nesting.packing.pacing import Work, paced
from opennest.nesting.packing.panels import pack_panels
from opennest.nesting.packing.saw import with_saw_cuts
from opennest.nesting.packing.sheet_by_sheet import sheet_by_sheet
from opennest.nesting.score import score


def guillotine(job: Job, search: Search) -> Iterator[Layout | Pause]:
    yield from paced(search.budget, _steps(job), lambda layout: score(job, layout).rank)


def _steps(job: Job) -> Iterator[Layout | Pause | float]:
    kinds = yield from kinds_of(job)
    for step in sheet_by_sheet(job, kinds, pack_panels):
        yield (yield from _sawn(job, step)) if isinstance(step, tuple) else step


def _sawn(job: Job, layout: Layout) -> Work[Layout]:
    sheets = []
    for sheet in layout:
        sheets.append((yield from with_saw_cuts(job, sheet)))
    return tuple(sheets)
