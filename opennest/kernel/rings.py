"""Polygons as the kernel takes them: counter-clockwise, on whole numbers of a unit that is a power of two."""

import math
from collections.abc import Sequence
from itertools import pairwise

from opennest.geometry.box import Point
from opennest.geometry.region import Region

Ring = list[tuple[int, int]]

EXACT_FIT_INSET = 3
"""Units taken off every side of a ring, so that a slot of exactly a part's width stays open after rounding."""

_MERGED_CORNERS = 2
_LONGEST_MITRE = 2.0


def unit_for(length: float, bits: int) -> float:
    """The least power of two of which `length` is no more than 2 ** bits."""
    return math.ldexp(1.0, math.frexp(length)[1] - bits)


def twice_area(points: Sequence[Point]) -> float:
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in zip(points, [*points[1:], points[0]], strict=True))


def to_ring(points: Sequence[Point], unit: float) -> Ring:
    """Rounds a polygon. It starts at its least corner, so that the ring does not depend on who made the polygon."""
    ring = [(round(x / unit), round(y / unit)) for x, y in points]
    if twice_area(ring) < 0:
        ring.reverse()
    first = ring.index(min(ring))
    kept = [ring[first]]
    for corner in ring[first + 1 :] + ring[: first + 1]:
        if max(abs(corner[0] - kept[-1][0]), abs(corner[1] - kept[-1][1])) > _MERGED_CORNERS:
            while len(kept) > 1 and _in_line(kept[-2], kept[-1], corner):
                kept.pop()
            kept.append(corner)
    return kept[:-1]


def offset_ring(ring: Ring, by: float) -> Ring:
    """Moves every edge outwards by a few units; the ring itself where that would make it cross itself."""
    moved = []
    for before, corner, after in zip([ring[-1], *ring[:-1]], ring, [*ring[1:], ring[0]], strict=True):
        (ax, ay), (bx, by_) = _outward(before, corner), _outward(corner, after)
        share = by / max(1 + ax * bx + ay * by_, 2 / _LONGEST_MITRE**2)
        moved.append((corner[0] + round(share * (ax + bx)), corner[1] + round(share * (ay + by_))))
    is_sound = len(set(moved)) == len(moved) and twice_area(moved) > 0 and Region.polygon(moved).is_valid
    return moved if is_sound else ring


def joined(outline: Ring, holes: Sequence[Ring]) -> Ring:
    """One ring that runs into each hole and back along a level slit of no width: the kernel knows no holes."""
    rings = [list(outline), *(hole[::-1] for hole in holes)]
    while len(rings) > 1:
        hole = rings.pop()
        y = _clear_level(hole, rings)
        x, edge = max(_crossings(hole, y))
        mouth, mouth_edge, other = min(
            (reach, k, index) for index, ring in enumerate(rings) for reach, k in _crossings(ring, y) if reach > x
        )
        inner, outer = (math.floor(x), y), (math.ceil(mouth), y)
        rings[other][mouth_edge + 1 : mouth_edge + 1] = [
            outer,
            inner,
            *hole[edge + 1 :],
            *hole[: edge + 1],
            inner,
            outer,
        ]
    return rings[0]


def spelled(ring: Sequence[Point]) -> list[float]:
    """As it stands in a request."""
    return [len(ring), *(value for corner in ring for value in corner)]


def _in_line(a: Point, b: Point, c: Point) -> bool:
    return (b[0] - a[0]) * (c[1] - b[1]) == (b[1] - a[1]) * (c[0] - b[0])


def _outward(start: Point, end: Point) -> Point:
    dx, dy = end[0] - start[0], end[1] - start[1]
    length = math.sqrt(dx * dx + dy * dy)
    return dy / length, -dx / length


def _clear_level(hole: Ring, others: Sequence[Ring]) -> int:
    """A height within the hole that is as far as can be from every corner, so that a slit there grazes nothing."""
    low, high = min(y for _, y in hole), max(y for _, y in hole)
    levels = sorted({y for ring in (hole, *others) for _, y in ring if low <= y <= high})
    return sum(max(pairwise(levels), key=lambda gap: gap[1] - gap[0])) // 2


def _crossings(ring: Ring, y: int) -> list[tuple[float, int]]:
    """Where the level `y` crosses the ring, and on which edge."""
    edges = enumerate(pairwise([*ring, ring[0]]))
    return [(a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]), k) for k, (a, b) in edges if (a[1] <= y) != (b[1] <= y)]
