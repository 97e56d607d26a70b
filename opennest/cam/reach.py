"""What a round cut leaves in corners and slots, and the dog-bones that clear corners."""

import math
from functools import lru_cache
from typing import NamedTuple

from opennest.cam.loops import Loop, Pattern
from opennest.geometry.box import Point
from opennest.geometry.crossings import turn_between
from opennest.geometry.edges import Edges
from opennest.geometry.path import Path
from opennest.geometry.segments import Arc, Line

_LEAST_CORNER = math.radians(30)
_SHARPEST_CORNER = math.radians(125)
"""Relief of a corner that turns further than this would tear out much of its sides."""

_LEAST_LEFT = 0.05
_MOST_PLACES = 20
"""Reported on one contour."""


class Dogbone(NamedTuple):
    along: float
    way_in: Line


@lru_cache(maxsize=4096)
def dogbones_of(loop: Loop) -> tuple[Dogbone, ...]:
    """At each inside corner, the tool goes straight at it until it touches."""
    radius, found = loop.width / 2, []
    for corner, turn in _inside_corners(loop.drawn, radius):
        expected = radius / math.cos(turn / 2)
        if not loop.edges.near_point(corner, 1.2 * expected):
            continue
        along = loop.walk.locate(corner)
        way = Line(loop.walk.point_at(along), corner)
        if way.length > radius + _LEAST_LEFT:
            way = way.between(0, 1 - radius / way.length)
            # In a slot narrower than the tool, it would take the other wall too.
            if not loop.drawn_edges.near_point(way.end, 0.85 * radius * math.cos(turn / 2)):
                found.append(Dogbone(along, way))
    return tuple(found)


@lru_cache(maxsize=512)
def unreached(pattern: Pattern, *, router: bool, dogbones: bool) -> list[tuple[int, Point]]:
    """Places on each contour that the cut stays away from. A beam's usual rounding of a corner is not among them."""
    width = pattern.outline.width
    reach = width / 2 + max(_LEAST_LEFT, width / 20 if router else width)
    by_contour: dict[int, list[Loop]] = {}
    for loop in pattern.loops:
        if loop.kind != "drill" and not loop.circle:
            by_contour.setdefault(loop.contour, []).append(loop)
    found = []
    for contour, loops in by_contour.items():
        cuts = [loop.edges for loop in loops]
        cuts += [Edges(bone.way_in for loop in loops for bone in dogbones_of(loop))] if dogbones else []
        places, missing = [], False
        for point in (piece.point_at(t) for piece in loops[0].drawn.segments for t in (0, 0.5)):
            was_missing, missing = missing, not any(edges.near_point(point, reach) for edges in cuts)
            if missing and not was_missing:
                places.append((contour, point))
        found += places[:_MOST_PLACES]
    return found


def _inside_corners(drawn: Path, radius: float) -> list[tuple[Point, float]]:
    """With how far each turns. A fillet tighter than the tool is a corner too."""
    corners = []
    for index, piece in enumerate(drawn.segments):
        corners.append((piece.start, turn_between(drawn.segments[index - 1].direction_at(1), piece.direction_at(0))))
        if isinstance(piece, Arc) and piece.radius < radius:
            corners.append((piece.point_at(0.5), piece.sweep))
    return [(corner, turn) for corner, turn in corners if _LEAST_CORNER <= turn <= _SHARPEST_CORNER]
