"""Replaces runs of short lines with the fewest arcs and lines that stay close to them. Points are complex numbers."""

import cmath
import math
from itertools import pairwise
from operator import truediv

from opennest.formats.repair.loops import circle_of
from opennest.formats.repair.tolerance import FITTING, SAMPLING
from opennest.geometry.path import Path, Vertex
from opennest.geometry.segments import Arc

_CORNER = math.radians(35)
"""A sharper turn is a corner, and stays one."""
_EVEN = 0.2
"""A line whose neighbour is shorter than this share of it is a true straight, and keeps its ends."""
_FEWEST_CHORDS = 3
_WIDEST_BULGE = 1.05


def fitted(path: Path) -> Path:
    """The path must be tidy. Its own arcs and corners do not move.

    >>> fitted(Path.through(Path.circle((0, 0), 5).flattened())).vertices[0][2]
    1.0
    """
    if circle_of(path):
        return path
    vertices = list(path.vertices)
    if path.closed and all(bulge for _, _, bulge in vertices):
        return _one_circle(path) or path
    points = [complex(x, y) for x, y, _ in vertices]
    fixed = _fixed(path, points)
    if path.closed:
        if not fixed and (circle := _circle_through(points)):
            return circle
        first = fixed[0] if fixed else 0
        vertices, points = vertices[first:] + vertices[: first + 1], points[first:] + points[: first + 1]
        fixed = [*(k - first for k in fixed or [0]), len(points) - 1]
    found: list[Vertex] = []
    for start, end in pairwise(fixed):
        found += _fitted_run(points[start : end + 1]) if end - start > 1 else [vertices[start]]
    return Path(tuple(found if path.closed else [*found, vertices[-1]]), path.closed)


def _fixed(path: Path, points: list[complex]) -> list[int]:
    """The vertices that stay: the ends of arcs, of true straights and of an open path, and corners."""
    legs = [b - a or 1 for a, b in pairwise([points[-1], *points, points[0]])]
    ends = () if path.closed else (0, len(points) - 1)
    bulges = [bulge for _, _, bulge in path.vertices]
    return [
        k
        for k, turn in enumerate(map(truediv, legs[1:], legs))
        if bulges[k]
        or bulges[k - 1]
        or k in ends
        or abs(cmath.phase(turn)) > _CORNER
        or not _EVEN < abs(turn) < 1 / _EVEN
    ]


def _fitted_run(points: list[complex]) -> list[Vertex]:
    """From each point reached, nearly the longest piece that fits: found by doubling, then by halving."""
    checks = [check for a, b in pairwise(points) for check in (a, (a + b) / 2)] + points[-1:]
    found, start, last, reach = [], 0, len(points) - 1, _FEWEST_CHORDS
    while start < last:
        good, bulge, bad, end = start + 1, 0.0, last + 1, min(start + reach, last)
        while good < end and (bad > last or bad - good > (good - start) / 8):
            if (trial := _bulge_along(checks[2 * start : 2 * end + 1])) is None:
                bad = end
            else:
                good, bulge = end, trial
            end = min(2 * good - start, last) if bad > last else (good + bad) // 2
        found.append((points[start].real, points[start].imag, bulge))
        start, reach = good, max(_FEWEST_CHORDS, good - start)
    return found


def _bulge_along(checks: list[complex]) -> float | None:
    """Of the line or arc from the first point to the last that passes them all: vertices and middles of chords."""
    first, last, middle = checks[0], checks[-1], checks[len(checks) // 4 * 2]
    if not (first != middle != last != first):
        return None
    turn_back = abs(last - first) / (last - first)
    if all(abs(((point - first) * turn_back).imag) <= FITTING for point in checks[2::2]):
        return 0.0
    bulge = math.tan(cmath.phase((last - middle) / (middle - first)) / 2)
    if len(checks) <= 2 * _FEWEST_CHORDS or not 1e-7 < abs(bulge) <= _WIDEST_BULGE:
        return None
    centre = (first + last) / 2 + 1j * (last - first) * (1 / bulge - bulge) / 4
    return bulge if _on_circle(checks, centre, abs(first - centre)) else None


def _on_circle(points: list[complex], centre: complex, radius: float) -> bool:
    distances = list(map(abs, map(centre.__sub__, points)))
    return radius - FITTING <= min(distances) and max(distances) <= radius + FITTING


def _circle_through(points: list[complex]) -> Path | None:
    chords = list(pairwise([*points, points[0]]))
    middles, lengths = [(a + b) / 2 for a, b in chords], [abs(b - a) for a, b in chords]
    centre = sum(middle * length for middle, length in zip(middles, lengths, strict=True)) / sum(lengths)
    radius = sum(abs(point - centre) for point in points) / len(points)
    return Path.circle((centre.real, centre.imag), radius) if _on_circle(points + middles, centre, radius) else None


def _one_circle(path: Path) -> Path | None:
    """A circle that was drawn as several arcs."""
    arcs = [piece for piece in path.segments if isinstance(piece, Arc)]
    centre, radius = arcs[0].centre if arcs else path.start, arcs[0].radius if arcs else 0.0
    alike = (math.dist(arc.centre, centre) + abs(arc.radius - radius) < SAMPLING for arc in arcs)
    return Path.circle(centre, radius) if len(arcs) == len(path.segments) and all(alike) else None
