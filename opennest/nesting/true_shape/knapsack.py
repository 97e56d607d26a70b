"""Fills one sheet at a time with the most valuable parts that fit, by the knapsack search in the kernel.

That search works on fine outlines, and needs no table for each pair of parts. So it starts at once, however many
kinds there are.
"""

import math
from collections import defaultdict
from collections.abc import Generator, Iterator, Mapping
from functools import partial

from opennest.geometry.box import Box, Point
from opennest.geometry.path import Path
from opennest.geometry.transform import Transform
from opennest.kernel.knapsack import (
    FURTHER_REQUEST,
    KNAPSACK_STEPS_PER_WORK,
    BlockedArea,
    FirstFills,
    KindOffer,
    PartKind,
    SheetPiece,
    encode_knapsack,
    knapsack_request,
    load_kinds_request,
    read_filling,
)
from opennest.kernel.rings import Ring, unit_for
from opennest.kernel.shared_constants import MAX_KIND_POSES, MAX_RING_BITS
from opennest.model.job import Job
from opennest.model.layout import Layout, Placement, Sheet
from opennest.model.shape import Shape
from opennest.nesting.engine import Budget, Pause
from opennest.nesting.outlines import polygon_right_of
from opennest.nesting.true_shape import tuning
from opennest.nesting.true_shape.estimates import CopiesByPart, footprint, total_of
from opennest.nesting.true_shape.orientations import PartOrientation, is_drawn_square, orientations_to_try
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.rings import blocked_polygons, min_hole_area
from opennest.nesting.true_shape.valuation import Valuation


class SheetFiller:
    """Holds the wanted parts as the kernel's kinds. Run `prepare` before using it."""

    def __init__(self, job: Job, wanted: CopiesByPart, start: Layout, workers: ParallelSearch) -> None:
        self._job, self._wanted, self._workers = job, wanted, workers
        self._in_start: dict[int, dict[PartOrientation, None]] = defaultdict(dict)
        for placement in (placement for sheet in start for placement in sheet.placements if not placement.pinned):
            self._in_start[placement.part][PartOrientation(placement.rotation_deg, placement.mirrored)] = None
        self._footprints = {part: footprint(job, part) for part in wanted}
        self.values = Valuation().values(job, wanted)
        """What a copy of each part is worth on a sheet."""
        self._pose_of: dict[tuple[int, PartOrientation], int] = {}
        self._kind_of: dict[int, int] = {}
        self._poses: list[tuple[int, PartOrientation]] = []
        """The part and orientation of each of the kernel's poses."""
        self._origins: list[Point] = []
        """For each pose, the way to the part's origin from the kind's, which is a corner of the part's box."""
        self._longest = max(max(stock.usable_box.width, stock.usable_box.height) for stock in job.stock)
        self._unit = max(tuning.KNAPSACK_UNIT, unit_for(self._longest + job.settings.spacing, MAX_RING_BITS - 1))
        clearance = tuning.COARSE_CLEARANCE_UNITS if self._unit > tuning.KNAPSACK_UNIT else 0
        self._spacing = round(job.settings.spacing / self._unit) + clearance
        self._min_hole_area = min_hole_area(job, (abs(job.parts[part].shape.outline.path.area) for part in wanted))

    def prepare(self) -> Iterator[Pause]:
        """Gives every worker the kinds, pausing after each part."""
        kinds: list[PartKind] = []
        as_drawn = is_drawn_square(self._job)
        for index in sorted(self._wanted):
            part = self._job.parts[index]
            poses = orientations_to_try(self._job, part, tuning.KNAPSACK_ORIENTATIONS, self._wanted.total(), as_drawn)
            if poses := list(dict.fromkeys([*poses, *self._in_start[index]]))[:MAX_KIND_POSES]:
                self._kind_of[index] = len(kinds)
                self._poses += [(index, pose) for pose in poses]
                polygon = self._polygon(part.shape, Transform(-part.shape.box.left, -part.shape.box.bottom))
                kinds.append(PartKind(polygon, round(abs(part.shape.outline.path.area) / self._unit**2), poses))
            yield Pause.WORKING
        self._pose_of = {pose: index for index, pose in enumerate(self._poses)}
        for index, pose in self._poses:
            box = self._job.parts[index].shape.box
            self._origins.append(Transform(0, 0, *pose).apply((-box.left, -box.bottom)))
        request = load_kinds_request(kinds, self._spacing, self._pitch())
        yield from self._workers.ask_all(lambda _: request)

    def area_of(self, copies: CopiesByPart) -> float:
        """Returns the footprint of all these copies together."""
        return total_of(self._footprints, copies)

    def value_of(self, copies: CopiesByPart) -> float:
        """Returns the value of all these copies together."""
        return total_of(self.values, copies)

    def fill(
        self,
        sheet: Sheet,
        start: Sheet,
        copies: CopiesByPart,
        budget: Budget,
        fresh_share: float,
        values: Mapping[int, float] | None = None,
    ) -> Generator[Pause, None, Sheet]:
        """Returns `sheet` with the most valuable choice of the copies that is found. One fill is always finished.

        `start` is the same sheet with any of the copies on it. A share of the budget tries fills that ignore it.
        Any `values` replace the usual ones.
        """
        parts = [part for part in copies if part in self._kind_of]
        box = self._job.stock[sheet.stock].usable_box
        if not parts or min(box.width, box.height) <= 0:
            return start
        offers = [KindOffer(self._kind_of[part], copies[part], (values or self.values)[part]) for part in parts]
        size = round(box.width / self._unit), round(box.height / self._unit)
        knapsack = encode_knapsack(size, self._blocked(sheet), offers)
        workers, work_before = self._workers, self._workers.work_done
        pieces, is_first = self._pieces(sheet, start, parts), True
        while is_first or (pieces and budget.spent(workers.work_done - work_before) < 1):
            spent = budget.spent(workers.work_done - work_before)
            steps = KNAPSACK_STEPS_PER_WORK * min(tuning.MAX_SLICE_WORK, (1 - spent) * budget.amount)
            fresh = min(steps, KNAPSACK_STEPS_PER_WORK * (fresh_share - spent) * budget.amount)
            first = FirstFills(tops_up=is_first, starts_afresh=is_first and fresh_share > 0)
            replies = yield from workers.ask_all(
                partial(knapsack_request, knapsack, pieces, first, fresh, steps), FURTHER_REQUEST
            )
            fillings = [read_filling(reply) for reply in replies]
            pieces, is_first = max(fillings, key=lambda filling: filling.worth).pieces, False
            workers.work_done += sum(filling.steps for filling in fillings) / len(fillings) / KNAPSACK_STEPS_PER_WORK
            workers.work_done += tuning.WORK_PER_REQUEST
        workers.work_done += tuning.WORK_PER_PLACEMENT * len(pieces)
        added = (self._placement(piece, box) for piece in pieces)
        return Sheet(sheet.stock, (*sheet.placements, *added), start.repeat)

    def _pitch(self) -> int:
        """Returns the width of a column: narrow beside a mean part, unless the columns would then be too many."""
        boxes = [(self._job.parts[part].shape.box, count) for part, count in self._wanted.items()]
        mean_size = math.sqrt(sum(box.area * count for box, count in boxes) / self._wanted.total())
        all_widths = sum(box.width + box.height for box, _ in boxes) * len(self._poses) / len(boxes) / 2
        finest = max(self._longest / tuning.MAX_SHEET_COLUMNS, all_widths / tuning.MAX_POSE_COLUMNS)
        return math.ceil(round(max(mean_size / tuning.COLUMNS_ACROSS_PART, finest) / self._unit, 3))

    def _polygon(self, shape: Shape, transform: Transform) -> list[Ring]:
        """Returns the rings that cover a shape once it is moved, without the holes that can take no part."""
        holes = [hole.path for hole in shape.holes if abs(hole.path.area) >= self._min_hole_area]
        outlines = [_covering(shape.outline.path, is_hole=False), *(_covering(hole, is_hole=True) for hole in holes)]
        return [self._ring(points, transform) for points in outlines if len(points) > 2]

    def _ring(self, points: list[Point], transform: Transform) -> Ring:
        a, b, c, d, e, f = (value / self._unit for value in transform.matrix)
        return [(round(a * x + c * y + e), round(b * x + d * y + f)) for x, y in points]

    def _blocked(self, sheet: Sheet) -> list[BlockedArea]:
        """Returns the parts that lie on a sheet, and what its stock does not let parts use."""
        stock = self._job.stock[sheet.stock]
        to_corner = Transform(-stock.usable_box.left, -stock.usable_box.bottom)
        parts = [self._polygon(self._job.parts[p.part].shape, p.transform.then(to_corner)) for p in sheet.placements]
        obstacles = [
            [self._ring(ring, to_corner) for ring in (outline, *holes)] for outline, holes in blocked_polygons(stock)
        ]
        return [*(BlockedArea(each, self._spacing) for each in parts), *(BlockedArea(each, 0) for each in obstacles)]

    def _pieces(self, sheet: Sheet, start: Sheet, offered: list[int]) -> list[SheetPiece]:
        """Returns what `start` adds to the sheet as the kernel takes it, but for poses that it does not know."""
        container, pieces = self._job.stock[sheet.stock].usable_box, []
        offer_of, fixed = {part: index for index, part in enumerate(offered)}, set(sheet.placements)
        for placement in start.placements:
            pose = self._pose_of.get((placement.part, PartOrientation(placement.rotation_deg, placement.mirrored)))
            if pose is not None and not (fixed and placement in fixed):
                x, y = placement.x - self._origins[pose][0], placement.y - self._origins[pose][1]
                at = round((x - container.left) / self._unit), round((y - container.bottom) / self._unit)
                pieces.append(SheetPiece(offer_of[placement.part], pose, *at))
        return pieces

    def _placement(self, piece: SheetPiece, container: Box) -> Placement:
        """Returns a piece as the job holds it."""
        (part, orientation), (dx, dy) = self._poses[piece.pose], self._origins[piece.pose]
        x, y = container.left + piece.x * self._unit + dx, container.bottom + piece.y * self._unit + dy
        return Placement(part, round(x, 9) + 0.0, round(y, 9) + 0.0, *orientation)  # The sums turn -0.0 into 0.0.


def _covering(path: Path, is_hole: bool) -> list[Point]:
    """Returns the corners of a polygon that leaves none of the part's material outside."""
    if any(bulge for _, _, bulge in path.vertices):
        return polygon_right_of(path.oriented(clockwise=is_hole))
    return [(x, y) for x, y, _ in path.vertices]
