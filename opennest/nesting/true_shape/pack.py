"""Packs given items on given sheets, by a search in the kernel."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import cast

from opennest.geometry.box import Box
from opennest.kernel.search import ItemPlacement, SearchTask, Solution
from opennest.kernel.shared_constants import UNPLACED
from opennest.model.job import Job
from opennest.model.layout import Layout, Placement
from opennest.nesting.engine import Budget, Pause
from opennest.nesting.score import Score, score
from opennest.nesting.true_shape import tuning
from opennest.nesting.true_shape.estimates import footprint
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.problem import ProblemBuilder, ProblemDetail

LayoutSearch = Generator[Layout | Pause, None, Layout]
"""A generator that yields layouts and pauses on its way, and returns the layout that it ends with."""


@dataclass(frozen=True)
class PackRequest:
    """What one call of `pack` is to do."""

    items: Sequence[int]
    """The part of each item, in the order in which the items are offered a first place."""
    sheets: Layout
    """The sheets, in the order in which they are filled. What lies on them stays where it is."""
    start: Layout = ()
    """The same sheets, with starting places for some of the items."""
    shortens: bool = True
    """Whether the search goes on, once all are placed, to use fewer sheets and less of the last."""
    roll_length: float | None = None
    """How much of a roll may be used. None means as much as is needed."""
    values: Mapping[int, int] | None = None
    """What a copy of each part is worth, in shares of `SHEET_VALUE`. With these, items on the sheets may be traded."""
    detail: ProblemDetail = field(default_factory=ProblemDetail)
    """Whether the rings and the angles are finer than usual."""
    trusts_start: bool = False
    """Whether the start is known to be valid, so that parts need not step aside where only their rings overlap."""


def pack(job: Job, request: PackRequest, workers: ParallelSearch, share: float) -> LayoutSearch:
    """Yields the layouts that the search finds, and returns the best. Each holds all the sheets, used or not."""
    if not request.items or not request.sheets:
        return request.sheets
    containers = [_container(job, request, sheet.stock) for sheet in request.sheets]
    builder = ProblemBuilder(job, request.items, request.sheets, containers, request.start, request.detail)
    yield from builder.prepare()

    def search(request: PackRequest, share: float, compress_only: bool = False) -> LayoutSearch:
        return run_search(builder, containers, workers, request, workers.budget_for(share), compress_only)

    large_items = (
        _few_large_items(job, request.items) if request.shortens and request.start and workers.may_restart else []
    )
    if not large_items:
        return (yield from search(request, share))
    # Small parts get in the way of much larger ones, and fit in anywhere afterwards.
    large_only = yield from search(replace(request, items=large_items), tuning.LARGE_ITEMS_SHARE * share)
    # Exploring would tear that layout apart before its slack was taken up.
    fitted = yield from search(replace(request, start=large_only), tuning.FITTING_IN_SHARE * share, compress_only=True)
    layout = yield from search(replace(request, start=fitted), share)
    return min(layout, request.start, key=lambda layout: score_of_used(job, layout))


def score_of_used(job: Job, layout: Layout) -> Score:
    """Returns the score of a layout without its empty sheets."""
    return score(job, tuple(sheet for sheet in layout if sheet.placements))


def map_yielded(search: LayoutSearch, change: Callable[[Layout], Layout]) -> LayoutSearch:
    """Runs a search, and applies `change` to each layout that it yields, but not to the one that it returns.

    This lets a search of a few sheets show its progress as layouts of the whole job.
    """
    while True:
        try:
            step = next(search)
        except StopIteration as end:
            return cast(Layout, end.value)
        yield step if isinstance(step, Pause) else change(step)


def without_layouts(search: LayoutSearch) -> Generator[Pause, None, Layout]:
    """Runs a search whose layouts are not of the whole job, and so yields only its pauses."""
    while True:
        try:
            step = next(search)
        except StopIteration as end:
            return cast(Layout, end.value)
        yield step if isinstance(step, Pause) else Pause.WORKING


def _few_large_items(job: Job, items: Sequence[int]) -> list[int]:
    """Returns the items that have most of the area if they are few, and otherwise none."""
    by_area = sorted(items, key=lambda part: (-footprint(job, part), part))
    running_areas = list(accumulate(footprint(job, part) for part in by_area))
    count = 1 + bisect(running_areas, tuning.LARGE_ITEMS_AREA * running_areas[-1])
    return by_area[:count] if tuning.MIN_LARGE_ITEMS <= count <= tuning.MAX_LARGE_ITEMS_SHARE * len(items) else []


def run_search(
    builder: ProblemBuilder,
    containers: Sequence[Box],
    workers: ParallelSearch,
    request: PackRequest,
    budget: Budget,
    compress_only: bool = False,
) -> LayoutSearch:
    """Runs one search in the kernel, and turns its solutions into layouts."""
    starts = _starts(request, builder)
    layout, task = request.start or request.sheets, _task(request, builder, containers, starts)
    if not task.movable:
        return layout
    for step in workers.search(builder.problem, task, budget, compress_only):
        if isinstance(step, Solution):
            layout = _layout(request, builder, step.placements[: task.movable], starts if request.trusts_start else {})
            yield layout
        else:
            yield step
    return layout


def _container(job: Job, request: PackRequest, stock_index: int) -> Box:
    """Returns the box within a sheet's margins. A roll's is cut down to a length that is sure to take the items."""
    stock = job.stock[stock_index]
    box = stock.usable_box
    if not stock.is_roll:
        return box
    if request.roll_length is not None:
        return box._replace(right=request.roll_length - stock.margins.right)
    pinned = [job.box_of(placement) for sheet in request.sheets for placement in sheet.placements]
    clear_from = max([box.left, *(each.right for each in pinned), *(zone.box.right for zone in stock.keep_outs)])
    # Each item fits a square of this side at any angle, and columns of such squares are at least half full.
    item_boxes = [job.parts[part].shape.box for part in request.items]
    sides = [each.width + each.height + 2 * job.settings.spacing for each in item_boxes]
    length = max(sides) + sum(side * min(1.0, 2 * side / box.height) for side in sides)
    return box._replace(right=min(box.right, clear_from + length))


def _starts(request: PackRequest, builder: ProblemBuilder) -> dict[ItemPlacement, Placement]:
    """Returns each movable placement of the start, under the form in which the kernel takes it."""
    starts = {}
    for index, (sheet, begun) in enumerate(zip(request.sheets, request.start, strict=False)):
        fixed = set(sheet.placements)
        for placement in begun.placements:
            if placement not in fixed and (start := builder.to_kernel(index, placement)):
                starts[start] = placement
    return starts


def _task(
    request: PackRequest, builder: ProblemBuilder, containers: Sequence[Box], begun: Mapping[ItemPlacement, Placement]
) -> SearchTask:
    """Returns the request as the kernel takes it. Items that fit no stock in any orientation are left out."""
    starts: dict[int, list[ItemPlacement]] = defaultdict(list)
    for start, placement in begun.items():
        starts[placement.part].append(start)
    items = [part for part in request.items if part in builder.type_of]
    movable = [starts[part].pop(0) if starts[part] else ItemPlacement(UNPLACED) for part in items]
    return SearchTask(
        containers=[builder.bounds(container) for container in containers],
        types=[*(builder.type_of[part] for part in items), *(item_type for item_type, _ in builder.fixed)],
        placements=[*movable, *(placement for _, placement in builder.fixed)],
        movable=len(items),
        min_sheets=max([1, *(k + 1 for k, sheet in enumerate(request.sheets) if sheet.placements)]),
        shortens=request.shortens,
        values=[request.values[part] for part in items] if request.values else (),
        trusts_start=request.trusts_start,
    )


def _layout(
    request: PackRequest,
    builder: ProblemBuilder,
    found: Sequence[ItemPlacement],
    exact: Mapping[ItemPlacement, Placement],
) -> Layout:
    """Returns the request's sheets with the kernel's placements added. Those in `exact` are spared any rounding."""
    placed: list[list[Placement]] = [list(sheet.placements) for sheet in request.sheets]
    for placement in found:
        if placement.sheet != UNPLACED:
            placed[placement.sheet].append(exact.get(placement) or builder.from_kernel(placement))
    return tuple(replace(sheet, placements=tuple(on)) for sheet, on in zip(request.sheets, placed, strict=True))
