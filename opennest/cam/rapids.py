"""Plans the rapids: the moves from the end of each cut to the start of the next.

A freed part or slug can tip up, so a low head must not pass over one. The head stays down if the straight way is clear,
goes round if that is quicker than lifting, and otherwise lifts. The setting `rapids.planner` says which of these are
allowed. A keep-out zone may be a clamp that stands higher than the head lifts, so even a lifted head goes round it.
A plasma's lifted torch also goes round the pieces that are likeliest to tip, where a short way round is found.

A detour is found by A* search on a visibility graph, whose nodes are the corners of obstacles. The graph is built
lazily: an obstacle's corners join it only once that obstacle is found to block a leg.
"""

import heapq
import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from opennest.cam.kerf_offset import Loop
from opennest.cam.placed_moves import PlacedMoves
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.cam.toolpath import Cut, Rapid
from opennest.geometry.box import Box, Point
from opennest.geometry.crossings import turn_between
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.spatial_index import BoxGrid
from opennest.geometry.tolerance import CONTACT
from opennest.geometry.transform import Transform
from opennest.slices import Sliced

_MAX_LEGS_TRIED = 120
"""The most legs that are tested for one detour, before the search gives up."""

_MAX_BLOCKED_LEGS = 3000
"""After this many blocked legs on one sheet, a lifted head goes straight: a used sheet's zones can be a maze."""

_MIN_TIP_UP_SIZE, _MAX_TIP_UP_WIDTH = 40.0, 200.0
"""A plasma table's slats are taken to be 50 to 100 mm apart. A shorter piece drops, and a wider one lies on two."""

_MAX_TIP_UP_DETOUR_S, _MAX_TIP_UP_LEGS = 3.0, 30
"""The most time that a lifted torch spends on going round pieces that may have tipped, and the legs that are tested."""

_DETOUR_COARSENESS = 1 / 60
"""How roughly a detour follows an obstacle, as a share of its size. Rougher means fewer corners to search."""


class SequencedCut(NamedTuple):
    """A cut that lies on the sheet and has its turn in the order, but has no rapid yet."""

    cut: Cut
    frees: tuple[PlacedPart, Loop] | None = None
    """The part and loop whose inside is loose once this cut is done."""


class _Obstacle(NamedTuple):
    """A keep-out zone, or a freed part or slug."""

    freed_by: int
    """The index of the cut after which it is in the way. It is -1 for a keep-out zone, which always is."""
    shape: Loop | Region
    """Its shape in its own coordinates, so that copies of a part share one."""
    to_sheet: Transform
    from_sheet: Transform
    piece: tuple[PlacedPart, Loop] | None = None


class _RememberedRapids(NamedTuple):
    """The cuts of one part with their rapids, and what those had to keep clear of."""

    without: Sequence[SequencedCut]
    cuts: list[Cut]
    reach: Box | None
    """A box round every leg that was tested, if any was."""
    freed: list[object]
    """The pieces in that box that had been freed before."""
    blocked_legs: int


def with_rapids(context: SheetContext, sequence: Sequence[SequencedCut]) -> Sliced[tuple[Cut, ...]]:
    """Returns the cuts, each with the rapid that leads to it."""
    planner, cuts = _RapidPlanner(context, sequence), list[Cut]()
    for _, group in groupby(sequence, lambda each: each[0].placement):
        at = cuts[-1].end if cuts else context.box.corners[context.machine.quadrant - 1]
        cuts += planner.cuts_of(list(group), at, len(cuts))
        yield len(cuts) / len(sequence)
    return tuple(cuts)


class _RapidPlanner:
    """Plans the rapids of one sheet, a part at a time."""

    def __init__(self, context: SheetContext, sequence: Sequence[SequencedCut]) -> None:
        self.context, self.rules = context, context.machine.rapids
        self.legs: list[Point] = []
        """The ends of the legs that have been tested for the present part."""
        stays_up = context.is_router or self.rules.planner == "safe-height"
        self.head_down = None if stays_up else _ObstacleMap(context, sequence, self.legs)
        self.head_up = _ObstacleMap(context, (), []) if context.stock.keep_outs else None
        self.tipped = None
        if context.machine.process == "plasma":
            may_tip = [each if each.frees and _may_tip_up(context, *each.frees) else None for each in sequence]
            self.tipped = _ObstacleMap(context, may_tip, self.legs)

    def cuts_of(self, group: Sequence[SequencedCut], at: Point, first: int) -> list[Cut]:
        """Returns a part's cuts with their rapids. The head comes from `at`, and `first` cuts have been made."""
        key = "rapids", at, first == 0, *[id(each[0]) for each in group]
        blocked_before = self.head_up.blocked_legs if self.head_up else 0
        known: _RememberedRapids | None = self.context.memory.get(key)
        if (
            known
            and blocked_before + known.blocked_legs < _MAX_BLOCKED_LEGS
            and known.freed == self._freed_in(known.reach, first)
        ):
            if self.head_up:
                self.head_up.blocked_legs += known.blocked_legs
            return known.cuts
        self.legs.clear()
        cuts = []
        for index, (cut, _) in enumerate(group, first):
            start, end = PlacedMoves.of(cut.moves).ends()
            cuts.append(cut.changed(rapid=self._rapid_to(cut, at, start, index)))
            at = end
        blocked = self.head_up.blocked_legs if self.head_up else 0
        if blocked < _MAX_BLOCKED_LEGS:
            reach = Box.around(self.legs) if self.legs else None
            freed = self._freed_in(reach, first)
            self.context.memory.put(key, _RememberedRapids(group, cuts, reach, freed, blocked - blocked_before))
        return cuts

    def _freed_in(self, box: Box | None, next_cut: int) -> list[object]:
        # The pieces that may tip are among those that a low head must avoid.
        obstacles = self.head_down or self.tipped
        return obstacles.freed_in(box, next_cut) if obstacles and box else []

    def _rapid_to(self, cut: Cut, at: Point, start: Point, index: int) -> Rapid:
        """Returns the rapid that leads to a cut. The head always lifts before the first cut, and before a cut-off."""
        head_down, head_up, tipped = self.head_down, self.head_up, self.tipped
        if cut.joined or index == 0:
            return Rapid((at, start), head_up=not cut.joined)
        if head_down and cut.kind != "cut-off":
            if head_down.blocker(at, start, index) is None:
                return Rapid((at, start), head_up=False)
            if self.rules.planner == "avoid" and (points := head_down.detour(at, start, index, self.rules.lift_s)):
                return Rapid(points, head_up=False)
        way_round = None
        if tipped and tipped.blocker(at, start, index) is not None:
            way_round = tipped.detour(at, start, index, _MAX_TIP_UP_DETOUR_S, _MAX_TIP_UP_LEGS)
        if not way_round and head_up and head_up.blocked_legs < _MAX_BLOCKED_LEGS:
            way_round = head_up.detour(at, start, index, math.inf)
        return Rapid(way_round or (at, start))


def _may_tip_up(context: SheetContext, placed: PlacedPart, loop: Loop) -> bool:
    """Returns whether a freed piece is too long to drop between a table's slats, and too narrow to lie firm on them."""
    has_tabs = context.machine.tabs if placed.placement.tabs is None else bool(placed.placement.tabs)
    if has_tabs and loop.kind == "outline":
        return False
    return loop.size > _MIN_TIP_UP_SIZE and min(loop.path.box.width, loop.path.box.height) < _MAX_TIP_UP_WIDTH


class _ObstacleMap:
    """The keep-out zones of a sheet, and whatever a sequence of cuts frees on it."""

    def __init__(self, context: SheetContext, sequence: Sequence[SequencedCut | None], legs: list[Point]) -> None:
        self.context, self.blocked_legs, self.legs = context, 0, legs
        # Zones grow by a little less than half the kerf, so that the head can leave a cut that only just clears one.
        zones = [Region.inside(zone).grown(max(0.0, context.kerf / 2 - CONTACT)) for zone in context.stock.keep_outs]
        zones = [zone for zone in zones if not zone.is_empty]
        self.obstacles = [_Obstacle(-1, zone, Transform(), Transform()) for zone in zones]
        boxes = [zone.box for zone in zones]
        for index, each in enumerate(sequence):
            if each and each.frees:
                placed, loop = each.frees
                self.obstacles.append(_Obstacle(index, loop, placed.to_sheet, placed.from_sheet, each.frees))
                boxes.append(placed.box_of(loop))
        self.grid = BoxGrid(boxes)

    def freed_in(self, box: Box, next_cut: int) -> list[object]:
        """Returns the pieces in a box that are freed before the cut `next_cut`, in that order."""
        obstacles = map(self.obstacles.__getitem__, self.grid.meeting(box))
        return [obstacle.piece for obstacle in obstacles if obstacle.freed_by < next_cut]

    def blocker(self, a: Point, b: Point, next_cut: int) -> int | None:
        """Returns the index of an obstacle that lies between a and b before the cut `next_cut`, or else None."""
        (ax, ay), (bx, by) = a, b
        dx, dy = bx - ax, by - ay
        self.legs += a, b
        # What was freed last is likeliest to be in the way, so it is tried first.
        for index in reversed(self.grid.meeting(Box(min(ax, bx), min(ay, by), max(ax, bx), max(ay, by)))):
            obstacle = self.obstacles[index]
            if obstacle.freed_by >= next_cut:
                continue
            # The exact test is needed only if the line passes between the corners of the obstacle's box.
            left, bottom, right, top = self.grid.boxes[index]
            off_centre = dx * (bottom + top - 2 * ay) - dy * (left + right - 2 * ax)
            if abs(off_centre) <= abs(dx) * (top - bottom) + abs(dy) * (right - left):
                ends = obstacle.from_sheet.apply(a), obstacle.from_sheet.apply(b)
                if _region_of(obstacle.shape).intersects(Region.point(ends[0]) if a == b else Region.lines([ends])):
                    return index
        return None

    def detour(
        self, start: Point, goal: Point, next_cut: int, max_extra_s: float, max_legs: int = _MAX_LEGS_TRIED
    ) -> tuple[Point, ...] | None:
        """Returns the points of a clear way from start to goal, or None if none is found.

        The way must take less than `max_extra_s` seconds longer than the straight line.
        """
        if self.blocker(start, start, next_cut) is not None or self.blocker(goal, goal, next_cut) is not None:
            return None
        max_seconds = self._seconds(start, goal) + max_extra_s
        # Each point that has been reached has the seconds that it took, and the way there.
        reached: dict[Point, tuple[float, tuple[Point, ...]]] = {start: (0.0, (start,))}
        # Each node has the seconds of a straight rapid from it to the goal.
        nodes, obstacles_met = {goal: 0.0}, set()
        open_legs = [(0.0, start, goal)]

        def add_leg(a: Point, b: Point) -> None:
            if b not in reached and (estimate := reached[a][0] + self._seconds(a, b) + nodes[b]) < max_seconds:
                heapq.heappush(open_legs, (estimate, a, b))

        legs_tried = 0
        while open_legs and legs_tried < max_legs:
            _, a, b = heapq.heappop(open_legs)
            if b in reached:
                continue
            legs_tried += 1
            blocker = self.blocker(a, b, next_cut)
            if blocker is None:
                seconds, way = reached[a]
                if b == goal:
                    return *way, b
                reached[b] = seconds + self._seconds(a, b), (*way, b)
                for node in nodes:
                    add_leg(b, node)
                continue
            self.blocked_legs += 1
            if blocker not in obstacles_met:
                obstacles_met.add(blocker)
                for corner in self._corners_on_sheet(self.obstacles[blocker]):
                    nodes[corner] = self._seconds(corner, goal)
                    for point in reached:
                        add_leg(point, corner)
        return None

    def _corners_on_sheet(self, obstacle: _Obstacle) -> list[Point]:
        """Returns the places where a detour round an obstacle may turn, without those beyond the sheet's edge."""
        corners = map(obstacle.to_sheet.apply, _detour_corners(obstacle.shape, self.context.machine.rapids.clearance))
        return [corner for corner in corners if self.context.box.holds(Box(*corner, *corner))]

    def _seconds(self, a: Point, b: Point) -> float:
        """Returns the time of a straight rapid from rest to rest. A short one never reaches full speed."""
        machine = self.context.machine
        length, speed, acceleration = math.dist(a, b), machine.rapid_speed / 60, machine.acceleration
        if length * acceleration > speed**2:
            return length / speed + speed / acceleration
        return 2 * math.sqrt(length / acceleration)


def _region_of(shape: Loop | Region) -> Region:
    return shape.freed if isinstance(shape, Loop) else shape


@lru_cache(maxsize=4096)
def _detour_corners(shape: Loop | Region, clearance: float) -> list[Point]:
    """Returns the outside corners of a rough polygon that keeps `clearance` from an obstacle."""
    region = _region_of(shape)
    rough = max(region.box.width, region.box.height) * _DETOUR_COARSENESS
    corners = []
    for polygon in region.simplified(rough).grown(clearance + rough, join="mitre").simplified(rough / 4).polygons():
        sides = Path.through(polygon.outline).oriented(clockwise=False).segments
        for index, side in enumerate(sides):
            if turn_between(sides[index - 1].direction_at(1), side.direction_at(0)) > 0:
                corners.append(side.start)
    return corners
