"""A chain of true lines and arcs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from opennest.geometry.box import Box, Point
from opennest.geometry.segments import Arc, Segment, segment
from opennest.geometry.tolerance import FLATTENING
from opennest.geometry.transform import Transform

Vertex = tuple[float, float, float]
"""x, y, and the bulge of the segment that leaves this point."""


@dataclass(frozen=True)
class Path:
    """A closed path does not repeat its first vertex; the last bulge of an open one is 0.

    >>> round(Path.circle((0, 0), 10).area, 2), Path.rectangle(Box(0, 0, 4, 3)).length
    (314.16, 14.0)
    """

    vertices: tuple[Vertex, ...]
    closed: bool = True

    @staticmethod
    def through(points: Iterable[Point], closed: bool = True) -> Path:
        """Straight lines through the points."""
        return Path(tuple((float(x), float(y), 0.0) for x, y in points), closed)

    @staticmethod
    def of(segments: Sequence[Segment], closed: bool) -> Path:
        """From segments that each start where the last one ended."""
        vertices = [(*piece.start, piece.bulge) for piece in segments]
        return Path(tuple(vertices if closed else [*vertices, (*segments[-1].end, 0.0)]), closed)

    @staticmethod
    def rectangle(box: Box) -> Path:
        return Path.through(box.corners)

    @staticmethod
    def circle(centre: Point, radius: float) -> Path:
        x, y = float(centre[0]), float(centre[1])
        return Path(((x + radius, y, 1.0), (x - radius, y, 1.0)))

    @cached_property
    def segments(self) -> tuple[Segment, ...]:
        chain = self.vertices + self.vertices[:1] if self.closed else self.vertices
        return tuple(segment((x0, y0), (x1, y1), bulge) for (x0, y0, bulge), (x1, y1, _) in pairwise(chain))

    @property
    def start(self) -> Point:
        return self.vertices[0][:2]

    @property
    def end(self) -> Point:
        return self.vertices[0 if self.closed else -1][:2]

    @cached_property
    def length(self) -> float:
        return math.fsum(piece.length for piece in self.segments)

    @cached_property
    def area(self) -> float:
        """The area inside a closed path: positive when it runs counter-clockwise."""
        x, y = self.start
        twice = 0.0
        for piece in self.segments:
            twice += (piece.start[0] - x) * (piece.end[1] - y) - (piece.end[0] - x) * (piece.start[1] - y)
            if isinstance(piece, Arc):
                twice += piece.radius**2 * (piece.sweep - math.sin(piece.sweep))
        return twice / 2

    @cached_property
    def box(self) -> Box:
        corners = Box.around(vertex[:2] for vertex in self.vertices)
        # Only an arc that passes a quarter of the compass reaches beyond its ends.
        arcs = [
            segment((x0, y0), (x1, y1), bulge).box
            for (x0, y0, bulge), (x1, y1, _) in pairwise(self.vertices + self.vertices[: self.closed])
            if bulge and 2 * math.atan(abs(bulge)) > math.atan2(*sorted((abs(x1 - x0), abs(y1 - y0))))
        ]
        return Box.joining([corners, *arcs]) if arcs else corners

    def flattened(self, tolerance: float = FLATTENING) -> list[Point]:
        """Points on the path whose chords stay within `tolerance` of it. The first point is not repeated."""
        points = [point for piece in self.segments for point in piece.flattened(tolerance)[:-1]]
        return points if self.closed else [*points, self.end]

    def reversed(self) -> Path:
        """The same path, run backwards. A closed one keeps its start."""
        order = self.vertices[:1] + self.vertices[::-1] if self.closed else self.vertices[::-1]
        vertices = [(x, y, 0.0 - bulge) for (x, y, _), (_, _, bulge) in pairwise(order)]
        return Path(tuple(vertices if self.closed else [*vertices, (*self.start, 0.0)]), self.closed)

    def oriented(self, *, clockwise: bool) -> Path:
        return self if (self.area < 0) == clockwise else self.reversed()

    def transformed(self, transform: Transform) -> Path:
        """Mirroring turns a clockwise path into a counter-clockwise one."""
        a, b, c, d, e, f = transform.matrix
        flip = -1.0 if transform.mirrored else 1.0
        moved = ((a * x + c * y + e, b * x + d * y + f, flip * bulge + 0.0) for x, y, bulge in self.vertices)
        return Path(tuple(moved), self.closed)

    def scaled(self, factor: float) -> Path:
        return Path(tuple((x * factor, y * factor, bulge) for x, y, bulge in self.vertices), self.closed)


def circle_of(path: Path) -> tuple[Point, float] | None:
    """The centre and radius of a loop that is two half circles."""
    if path.closed and len(path.vertices) == 2:
        (x0, y0, first), (x1, y1, second) = path.vertices
        if abs(first * second - 1) < 1e-9 and abs(first - second) < 1e-9:
            return ((x0 + x1) / 2, (y0 + y1) / 2), math.hypot(x1 - x0, y1 - y0) / 2
    return None
