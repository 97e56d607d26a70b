"""Where lines and arcs meet, and how far apart they are: exactly, with no flattening."""

import math

from opennest.geometry.box import Point
from opennest.geometry.segments import Arc, Line, Segment
from opennest.geometry.tolerance import SAME_POINT

_PARALLEL = 1e-12


def cross(a: Point, b: Point) -> float:
    return a[0] * b[1] - a[1] * b[0]


def turn_between(a: Point, b: Point) -> float:
    """The angle from one direction to another, in radians; positive is to the left."""
    return math.atan2(cross(a, b), a[0] * b[0] + a[1] * b[1])


def distance_to(piece: Segment, point: Point) -> float:
    return math.dist(point, piece.point_at(piece.nearest_t(point)))


def crossings(a: Segment, b: Segment) -> list[Point]:
    """Pieces that run along one another have none.

    >>> crossings(Line((0, 0), (2, 2)), Line((0, 2), (2, 0)))
    [(1.0, 1.0)]
    """
    return [p for p in extended_crossings(a, b) if distance_to(a, p) < SAME_POINT and distance_to(b, p) < SAME_POINT]


def extended_crossings(a: Segment, b: Segment) -> list[Point]:
    """Where the endless lines and whole circles that the pieces lie on meet."""
    if isinstance(a, Line):
        return _of_lines(a, b) if isinstance(b, Line) else _of_line_and_circle(a, b)
    return _of_line_and_circle(b, a) if isinstance(b, Line) else _of_circles(a, b)


def distance_between(a: Segment, b: Segment) -> float:
    """
    >>> distance_between(Line((-5, 3), (5, 3)), Arc((1, 0), (-1, 0), (0, 0), math.pi))
    2.0
    """
    if crossings(a, b):
        return 0.0
    least = min(distance_to(a, b.start), distance_to(a, b.end), distance_to(b, a.start), distance_to(b, a.end))
    # Away from the ends, the shortest way between two pieces is along a radius.
    for arc, other in ((a, b), (b, a)):
        if isinstance(arc, Arc):
            foot = other.point_at(other.nearest_t(arc.centre))
            least = min(least, distance_to(arc, foot), distance_to(other, arc.point_at(arc.nearest_t(foot))))
    return least


def _of_lines(a: Line, b: Line) -> list[Point]:
    u, v = (a.end[0] - a.start[0], a.end[1] - a.start[1]), (b.end[0] - b.start[0], b.end[1] - b.start[1])
    sine = cross(u, v)
    if abs(sine) <= _PARALLEL * math.hypot(*u) * math.hypot(*v):
        return []
    return [a.point_at(cross((b.start[0] - a.start[0], b.start[1] - a.start[1]), v) / sine)]


def _of_line_and_circle(line: Line, arc: Arc) -> list[Point]:
    (ux, uy), (x, y), radius = line.direction_at(0), arc.centre, arc.radius
    aside = cross((ux, uy), (x - line.start[0], y - line.start[1]))
    if abs(aside) > radius:
        return []
    half = math.sqrt((radius - aside) * (radius + aside))
    x, y = x + aside * uy, y - aside * ux
    return [(x - half * ux, y - half * uy), (x + half * ux, y + half * uy)]


def _of_circles(a: Arc, b: Arc) -> list[Point]:
    apart, first, second = math.dist(a.centre, b.centre), a.radius, b.radius
    if apart < SAME_POINT or apart > first + second or apart < abs(first - second):
        return []
    (x, y), along = a.centre, (apart + (first - second) * (first + second) / apart) / 2
    ux, uy = (b.centre[0] - x) / apart, (b.centre[1] - y) / apart
    half = math.sqrt(max(0.0, (first - along) * (first + along)))
    x, y = x + along * ux, y + along * uy
    return [(x - half * uy, y + half * ux), (x + half * uy, y - half * ux)]
