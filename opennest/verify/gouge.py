"""Measures what one move does to one shape, in the shape's own coordinates. It uses nothing that the planner computed.

gouge          A place where the cut, at its full width, enters the part.
required path  The line that the centre of the cut must follow to free a contour. GEOS finds it by offsetting that
               contour, so it leaves out the slots and corners that the cut cannot enter.
sample         One of the evenly spaced points on a required path. A contour is cut when its samples have been passed.
               A set of samples is an integer with one bit for each.

A move gouges if its centre line comes nearer to the part than half the kerf, less a tolerance. Three such moves are
told apart from real gouges: one along a mark, one along a slit, and a router's dog-bone.
"""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from itertools import pairwise
from operator import sub
from typing import NamedTuple

from opennest.geometry.box import Box, Point
from opennest.geometry.crossings import distance_to, turn_between
from opennest.geometry.offset import as_circle
from opennest.geometry.region import Region
from opennest.geometry.segments import Arc, Line, Segment, moved
from opennest.geometry.spatial_index import BoxGrid
from opennest.geometry.tolerance import FLATTENING
from opennest.geometry.transform import Matrix
from opennest.model.shape import Shape
from opennest.verify.runs import Run

GOUGE_TOLERANCE = 0.02
"""A cut may enter a part by this many millimetres. Flattening, rounding and the nest's tolerance take most of it."""

_EXTRA_OFFSET = 0.02
"""Required paths lie this much further into the scrap, so that a slot which only just fits the cut is not required."""
_PATH_TOLERANCE = 0.05
"""A move passes a sample if it comes this near. It covers the extra offset, flattening and rounding."""
_SAMPLE_STEP = 0.4
"""Samples lie about this far apart, which is close enough to see a tab of the default width."""
_MIN_SAMPLES, _MAX_SAMPLES = 12, 8000
"""A tiny hole still gets samples all round it, and a huge outline gets no more than can be checked quickly."""
_SAMPLES_PER_GROUP = 8
"""This many neighbouring samples share one box in the index, which keeps the index small."""

_MIN_DOGBONE_TURN = math.radians(5)
"""A joint that turns less than this is no corner, so no dog-bone is excused there."""
_MIN_COS_HALF_TURN = 0.1
"""This holds the bisector of a very sharp corner to ten times the tool's radius."""
_DOGBONE_PLAY = 0.3
"""Between curved sides a dog-bone leaves the bisector, by up to this share of the tool's radius."""

_SAME_MOVE_TOLERANCE = 0.004
"""Two moves whose ends and middles lie this near are one move, rounded differently on two copies of the part."""
_CACHE_CELLS_PER_MM, _CACHE_CELL_SHIFT = 3, 0.123
"""Moves are cached by the cell that their middle is in. The shift keeps round coordinates off the cells' edges."""
_MAX_CACHED_MOVES = 50_000
"""The cache is emptied when it grows past this, which bounds its memory."""
_MOVES_PER_ENTRY = 4
"""This many moves of a cached run take about the memory of one move that is measured."""
_MAX_RUNS_IN_CELL = 8
"""The most runs of one length and start that are kept. They differ in their leads, and each is compared in turn."""
_COARSE_FLATTENING = 0.25
"""A run is flattened to within this many millimetres to find the parts near it. They are then measured exactly."""
_FAR_RUN_ROOM = 0.75
"""A run that keeps well away from a part vouches for those that lie within this many millimetres of it."""
_CLEARANCE_CELL = 4.0
"""The distance from the part is measured once for each square of this many millimetres."""


class RequiredPath(NamedTuple):
    """A line that the centre of the cut must follow, as its samples. One contour may have several, or none."""

    contour: int
    """The contour's position in `Shape.contours`."""
    samples: list[Point]
    step: float
    """The distance from one sample to the next. It is infinite for a drilled hole, which has only one."""

    @property
    def all_samples(self) -> int:
        """Returns the set that holds every sample."""
        return (1 << len(self.samples)) - 1


class MoveEffect(NamedTuple):
    """What one move would do to a part, whatever its power or depth."""

    enters_at: Point | None
    """A place where the cut, at its full width, is in the part. A cut along a slit does not count."""
    on_mark: bool
    """Whether the whole move follows one of the part's marks."""
    is_dogbone: bool
    """Whether it enters the part only as a dog-bone does."""
    samples_passed: tuple[tuple[int, int], ...]
    """Pairs of a position in `GougeTest.required_paths`, and the set of that path's samples that the move passes."""
    line: Region
    """Its centre line. The same move on another copy of the part gives the very same object."""
    measured: tuple[Point, Point, Point]
    """The start, the end and the middle of the move that was measured."""


class _MeasuredRun(NamedTuple):
    """The effects of a run's moves, with the points of the moves that were measured for them, as `Run.points_of`."""

    ends: list[complex]
    starts: list[complex]
    spread: float
    """The farthest that those two lists lie apart."""
    effects: list[MoveEffect]


@lru_cache(maxsize=256)
def gouge_test_for(shape: Shape, kerf: float, is_router: bool) -> "GougeTest":
    """Returns the test for a shape and a kerf. All copies of a part share it, and so share its cache."""
    return GougeTest(shape, kerf, is_router)


class GougeTest:
    """Measures moves against one shape, for one width of cut."""

    def __init__(self, shape: Shape, kerf: float, is_router: bool) -> None:
        self.shape, self.radius, self.is_router = shape, kerf / 2, is_router
        # GEOS smooths a polygon by a hundredth of the distance before it offsets it.
        self.path_tolerance = _PATH_TOLERANCE + self.radius / 100
        self.reach = self.radius + _EXTRA_OFFSET + self.path_tolerance
        """A move further than this from the part has no effect on it."""
        self._marks = [mark for mark in shape.marks if not (is_router and mark.operation in ("pocket", "drill"))]
        self.holes = [Region.inside(hole.path) for hole in shape.holes]
        self.required_paths = list(self._find_required_paths())
        self._sample_groups = [
            (index, first, path.samples[first : first + _SAMPLES_PER_GROUP])
            for index, path in enumerate(self.required_paths)
            for first in range(0, len(path.samples), _SAMPLES_PER_GROUP)
        ]
        self._grid = BoxGrid([Box.around(samples).grown(self.path_tolerance) for _, _, samples in self._sample_groups])
        self._cache: dict[tuple[type, int, int], list[tuple[Point, Point, Point, MoveEffect]]] = {}
        self._cached_count = 0.0
        self._runs: dict[tuple[object, int, int], list[_MeasuredRun]] = {}
        self._far_runs: dict[tuple[float, object, int, int], list[tuple[list[complex], float]]] = {}
        self._near_runs: set[tuple[object, int, int]] = set()
        """The form and start of each run that came near. Another like it is taken to, which is the safe side."""
        self._clearances: dict[tuple[int, int], float] = {}

    def effects_of(self, run: Run, to_part: Matrix, mirrored: bool) -> list[MoveEffect]:
        """Returns the effect of each move of a run on a copy of the part, into whose coordinates `to_part` leads.

        The effects on an earlier copy are taken only if each move's ends, and an arc's middle, lie on those of the
        move that was measured there. That is the test of `effect_of`, made for a whole run at once.
        """
        points, tolerance = _points_in_part(run, to_part, mirrored), _SAME_MOVE_TOLERANCE
        earlier = self._runs.setdefault((run.form, *_cell_of(points[0].real, points[0].imag)), [])
        for ends, starts, spread, effects in earlier:
            if abs(points[-1] - ends[-1]) >= tolerance:
                continue
            off = _greatest_distance(points, ends)
            if off + spread < tolerance or (off < tolerance and _greatest_distance(points, starts) < tolerance):
                return effects
        effects = [self.effect_of(moved(move.segment, to_part, mirrored)) for move in run.moves]
        earlier[_MAX_RUNS_IN_CELL - 1 :] = []
        ends, starts = run.points_of(effect.measured for effect in effects)
        earlier.insert(0, _MeasuredRun(ends, starts, _greatest_distance(ends, starts), effects))
        self._count_cached(len(effects) / _MOVES_PER_ENTRY)
        return effects

    def is_within(self, distance: float, run: Run, to_part: Matrix, mirrored: bool) -> bool:
        """Returns whether a run may come within a distance of a copy of the part. If it says no, that is certain.

        In a pattern each copy is passed alike by its neighbours' cuts, so the runs that keep away are remembered.
        """
        a, b, c, d, e, f = to_part
        left, bottom, right, top = run.box
        x, y, radius = (left + right) / 2, (bottom + top) / 2, math.hypot(right - left, top - bottom) / 2
        if self._least_distance((a * x + c * y + e, b * x + d * y + f)) > radius + distance:
            return False
        x, y = run.first_move.segment.start
        place = run.form, *_cell_of(a * x + c * y + e, b * x + d * y + f)
        if place in self._near_runs:
            return True
        points = _points_in_part(run, to_part, mirrored)
        key = distance, run.form, round(points[0].real / _CLEARANCE_CELL), round(points[0].imag / _CLEARANCE_CELL)
        far = self._far_runs.setdefault(key, [])
        if any(abs(points[-1] - them[-1]) < room > _greatest_distance(points, them) for them, room in far):
            return False
        slack = min(4 * run.bulge, _COARSE_FLATTENING)
        chain = [(a * x + c * y + e, b * x + d * y + f) for x, y in run.flattened(slack or _COARSE_FLATTENING)]
        line = Region.lines([chain]) if len(set(chain)) > 1 else Region.point(chain[0])
        for room in _FAR_RUN_ROOM, _SAME_MOVE_TOLERANCE:
            # An arc whose ends and middle move by `room` may move a little further between them.
            if not self.shape.region.within(distance + slack + 2 * room, line):
                far[_MAX_RUNS_IN_CELL - 1 :] = [(points, room)]
                self._count_cached(len(points) / _MOVES_PER_ENTRY)
                return False
        self._near_runs.add(place)
        self._count_cached(1 / _MOVES_PER_ENTRY)
        return True

    def _least_distance(self, point: Point) -> float:
        """Returns a distance from the part that a point is sure to have. It may be well short of the true one."""
        cell = round(point[0] / _CLEARANCE_CELL), round(point[1] / _CLEARANCE_CELL)
        centre = cell[0] * _CLEARANCE_CELL, cell[1] * _CLEARANCE_CELL
        if (clearance := self._clearances.get(cell)) is None:
            clearance = self._clearances[cell] = self.shape.region.distance(Region.point(centre))
            self._count_cached(1 / _MOVES_PER_ENTRY)
        return clearance - math.dist(point, centre)

    def effect_of(self, segment: Segment) -> MoveEffect:
        """Returns what a move along the segment does. Copies are cut by mostly the same moves, so this is cached."""
        start, end, middle, dist = segment.start, segment.end, segment.point_at(0.5), math.dist
        cached = self._cache.setdefault((type(segment), *_cell_of(*middle)), [])
        for other_start, other_end, other_middle, effect in cached:
            if max(dist(start, other_start), dist(end, other_end), dist(middle, other_middle)) < _SAME_MOVE_TOLERANCE:
                return effect
        effect = self._measure(segment)
        cached.append((start, end, middle, effect))
        self._count_cached(1)
        return effect

    def _count_cached(self, moves: float) -> None:
        self._cached_count += moves
        if self._cached_count > _MAX_CACHED_MOVES:
            self._cache, self._runs, self._far_runs, self._clearances = {}, {}, {}, {}
            self._near_runs, self._cached_count = set(), 0

    def _measure(self, segment: Segment) -> MoveEffect:
        """Works out the effect of a move that is not in the cache."""
        line = Region.lines([segment.flattened(FLATTENING)]) if segment.length else Region.point(segment.start)
        measured = segment.start, segment.end, segment.point_at(0.5)
        samples_passed, clearance = self._samples_passed(segment), self.radius - GOUGE_TOLERANCE
        enters = self.shape.region.within(clearance, line) if clearance > 0 else self._shrunk_shape.intersects(line)
        on_mark = bool(self._marks) and (enters or clearance <= 0) and self._mark_bands.covers(line)
        if not enters or (self.shape.slits and self._slit_bands.covers(line)):
            return MoveEffect(None, on_mark, False, samples_passed, line, measured)
        is_dogbone = self.is_router and self._follows_bisector(segment) and not self.shape.region.intersects(line)
        return MoveEffect(
            self.shape.region.nearest_points(line)[0], on_mark, is_dogbone, samples_passed, line, measured
        )

    def _samples_passed(self, segment: Segment) -> tuple[tuple[int, int], ...]:
        """Returns each required path that the segment touches, with the set of samples that it passes."""
        passed: dict[int, int] = {}
        tolerance = self.path_tolerance
        for group in self._grid.meeting(segment.box):
            path, first, samples = self._sample_groups[group]
            if bits := sum(1 << k for k, sample in enumerate(samples) if distance_to(segment, sample) <= tolerance):
                passed[path] = passed.get(path, 0) | bits << first
        return tuple(passed.items())

    def _find_required_paths(self) -> Iterator[RequiredPath]:
        """Yields the paths outside the outline, inside the holes and along the slits."""
        shape, offset = self.shape, self.radius + _EXTRA_OFFSET
        for polygon in Region.inside(shape.outline.path).grown(offset).polygons():
            yield _sample_path(0, polygon.outline + polygon.outline[:1])
        for contour, hole in enumerate(self.holes, 1):
            polygons, circle = hole.grown(-offset).polygons(), as_circle(shape.contours[contour].path)
            yield from (_sample_path(contour, polygon.outline + polygon.outline[:1]) for polygon in polygons)
            if self.is_router and not polygons and circle and circle[1] >= self.radius - FLATTENING:
                # A round hole of the tool's own size must be drilled at its centre.
                yield RequiredPath(contour, [circle[0]], math.inf)
        for contour, slit in enumerate(shape.slits, len(shape.contours) - len(shape.slits)):
            points = slit.path.flattened()
            yield _sample_path(contour, [*points, slit.path.start] if slit.path.closed else points)

    def _follows_bisector(self, segment: Segment) -> bool:
        """Returns whether the move is straight, bisects an inside corner, and takes the tool's edge no further."""
        play = self.radius * _DOGBONE_PLAY
        return isinstance(segment, Line) and any(
            max(distance_to(bisector, segment.start), distance_to(bisector, segment.end)) <= play
            and distance_to(segment, bisector.start) >= self.radius - GOUGE_TOLERANCE
            for bisector in self._corner_bisectors
        )

    @cached_property
    def _corner_bisectors(self) -> list[Line]:
        """Returns a line from each inside corner or tight fillet to where the tool touches both its sides."""
        # The part lies to the right of these paths, so a left turn is an inside corner.
        paths = [self.shape.outline.path.oriented(clockwise=True)]
        paths += [hole.path.oriented(clockwise=False) for hole in self.shape.holes]
        corners = []
        for path in paths:
            for before, after in pairwise((path.segments[-1], *path.segments)):
                corners.append((after.start, before.direction_at(1), after.direction_at(0)))
                if isinstance(after, Arc) and after.radius < self.radius:
                    corners.append((after.point_at(0.5), after.direction_at(0), after.direction_at(1)))
        bisectors = []
        for (x, y), (in_x, in_y), (out_x, out_y) in corners:
            if (turn := turn_between((in_x, in_y), (out_x, out_y))) > _MIN_DOGBONE_TURN:
                dx, dy = out_x - in_x, out_y - in_y
                scale = self.radius / max(math.cos(turn / 2), _MIN_COS_HALF_TURN) / math.hypot(dx, dy)
                bisectors.append(Line((x, y), (x + dx * scale, y + dy * scale)))
        return bisectors

    @cached_property
    def _shrunk_shape(self) -> Region:
        """Returns what the centre line must stay out of when half the kerf is less than the tolerance."""
        return self.shape.region.grown(self.radius - GOUGE_TOLERANCE)

    @cached_property
    def _mark_bands(self) -> Region:
        return Region.along(mark.path for mark in self._marks).grown(GOUGE_TOLERANCE)

    @cached_property
    def _slit_bands(self) -> Region:
        return Region.along(slit.path for slit in self.shape.slits).grown(GOUGE_TOLERANCE)


def _points_in_part(run: Run, to_part: Matrix, mirrored: bool) -> list[complex]:
    turn, shift = complex(to_part[0], to_part[1]), complex(to_part[4], to_part[5])
    return [point * turn + shift for point in (map(complex.conjugate, run.points) if mirrored else run.points)]


def _greatest_distance(points: list[complex], others: list[complex]) -> float:
    """Returns the farthest that a point of a run lies from that point of another run of the same form."""
    distances: Iterator[float] = map(abs, map(sub, points, others))
    return max(distances)


def _cell_of(x: float, y: float) -> tuple[int, int]:
    return round(_CACHE_CELLS_PER_MM * x + _CACHE_CELL_SHIFT), round(_CACHE_CELLS_PER_MM * y + _CACHE_CELL_SHIFT)


def _sample_path(contour: int, points: list[Point]) -> RequiredPath:
    """Spaces samples evenly along a polyline, starting half a step from its first point."""
    lines = [Line(*ends) for ends in pairwise(points)]
    length = math.fsum(line.length for line in lines)
    step = length / min(_MAX_SAMPLES, max(_MIN_SAMPLES, math.ceil(length / _SAMPLE_STEP)))
    samples, to_next_sample = [], step / 2
    for line in lines:
        while to_next_sample < line.length:
            samples.append(line.point_at(to_next_sample / line.length))
            to_next_sample += step
        to_next_sample -= line.length
    return RequiredPath(contour, samples or points[:1], step)
