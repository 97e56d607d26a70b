"""Places on a path, by their distance along it."""

from bisect import bisect_left, bisect_right
from itertools import accumulate

from opennest.geometry.box import Point
from opennest.geometry.crossings import distance_to
from opennest.geometry.path import Path
from opennest.geometry.segments import Segment
from opennest.geometry.tolerance import SAME_POINT

Span = tuple[float, float]
"""From one distance along a path to a greater one. On a closed path, either may lie in any lap."""


class Walk:
    """
    >>> square = Walk(Path.through([(0, 0), (4, 0), (4, 4), (0, 4)]))
    >>> square.point_at(17), square.locate((5, 2)), len(square.between(14, 18))
    ((1.0, 0.0), 6.0, 2)
    """

    def __init__(self, path: Path) -> None:
        self.path, self.pieces = path, path.segments
        self.starts = [0.0, *accumulate(piece.length for piece in self.pieces)]
        self.length = self.starts[-1]

    def point_at(self, along: float) -> Point:
        index, t = self._place(along)
        return self.pieces[index].point_at(t)

    def direction_at(self, along: float, *, arriving: bool = False) -> Point:
        """At a corner, the direction that leaves it, unless `arriving`."""
        index, t = self._place(along + (-SAME_POINT if arriving else SAME_POINT))
        return self.pieces[index].direction_at(t)

    def locate(self, point: Point) -> float:
        """The place nearest to a point."""
        index = min(range(len(self.pieces)), key=lambda k: distance_to(self.pieces[k], point))
        return self.starts[index] + self.pieces[index].nearest_t(point) * self.pieces[index].length

    def distance(self, point: Point) -> float:
        return min(distance_to(piece, point) for piece in self.pieces)

    def between(self, start: float, end: float) -> list[Segment]:
        """The pieces from one place to a later one, for as many laps as that takes."""
        found: list[Segment] = []
        starts, lap = self.starts, start // self.length * self.length if self.path.closed else 0.0
        while lap < end - SAME_POINT:
            first, last = max(0.0, start - lap), min(self.length, end - lap)
            for index in range(bisect_right(starts, first) - 1, bisect_left(starts, last)):
                piece, low, high = self.pieces[index], starts[index], starts[index + 1]
                if min(high, last) - max(low, first) <= SAME_POINT:
                    continue
                if first > low + SAME_POINT or last < high - SAME_POINT:
                    piece = piece.between(max(0.0, (first - low) / (high - low)), min(1.0, (last - low) / (high - low)))
                found.append(piece)
            lap += self.length if self.path.closed else end
        return found

    def _place(self, along: float) -> tuple[int, float]:
        along = along % self.length if self.path.closed else min(max(along, 0.0), self.length)
        index = min(bisect_right(self.starts, along), len(self.pieces)) - 1
        low, high = self.starts[index], self.starts[index + 1]
        return index, (along - low) / (high - low) if high > low else 0.0


def outside_spans(spans: list[Span], length: float, closed: bool = True) -> list[Span]:
    """What the spans leave of a path, in order.

    >>> outside_spans([(9, 11), (4, 5), (4.5, 6)], 10)
    [(6.0, 9), (11, 14)]
    """
    if not closed:
        spans = [*spans, (length, 2 * length)]
        return sorted((low % (2 * length), high % (2 * length)) for low, high in outside_spans(spans, 2 * length))
    ordered = sorted((low % length, low % length + high - low) for low, high in spans)
    if not ordered:
        return [(0.0, length)]
    left, reached = [], max(ordered[0][1], max(high for _, high in ordered) - length)
    for low, high in [*ordered[1:], (ordered[0][0] + length, 0.0)]:
        if low > reached + SAME_POINT:
            left.append((reached, low))
        reached = max(reached, high)
    return left


def in_spans(along: float, spans: list[Span], length: float) -> bool:
    """Whether a place on a closed path lies strictly inside any span."""
    return any(SAME_POINT < (along - low) % length < high - low - SAME_POINT for low, high in spans)
