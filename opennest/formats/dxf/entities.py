"""The geometry of single DXF entities, seen from above. The numbers are group codes, from Autodesk's DXF reference."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from opennest.formats.curves import ellipse_arc, spline_spans, spline_through
from opennest.formats.dxf.records import Record, damaged
from opennest.formats.strokes import IDENTITY, Piece, circular_arc, moved
from opennest.geometry.path import Path, Vertex
from opennest.geometry.transform import Matrix

_HIGHEST_DEGREE = 15
_CLOSED, _IN_SPACE, _MESH = 1, 8, 16 | 64
_SPLINE_FRAME_VERTEX = 16
_TILT = 1e-3


def is_mesh(entity: Record) -> bool:
    return entity.kind == "POLYLINE" and bool(entity.whole(70) & _MESH)


def is_tilted(entity: Record) -> bool:
    """Whether it does not lie parallel to the XY plane, so that the view from above shortens it."""
    if entity.kind == "LINE":
        rise = entity.first.get(30) != entity.first.get(31) and abs(entity.number(31, 0.0) - entity.number(30, 0.0))
        return bool(rise) and rise > _TILT * abs(entity.point(11) - entity.point(10))
    if entity.kind == "POLYLINE" and entity.whole(70) & _IN_SPACE and entity.members:
        heights, points = [vertex.number(30, 0.0) for vertex in entity.members], [v.point(10) for v in entity.members]
        return max(heights) - min(heights) > _TILT * max(abs(point - points[0]) for point in points)
    return math.hypot(*_normal(entity)[:2]) > _TILT


def plane_of(entity: Record, elevation_code: int = 30) -> Matrix:
    """From the entity's own plane, which a flipped extrusion mirrors, to the drawing's: the arbitrary axis rule."""
    x, y, z = _normal(entity)
    if (x, y, z) == (0, 0, 1):
        return IDENTITY
    across = (z, 0.0, -x) if max(abs(x), abs(y)) < 1 / 64 else (-y, x, 0.0)
    a, b, c = (part / math.hypot(*across) for part in across)
    elevation = entity.number(elevation_code, 0.0)
    return a, b, y * c - z * b, z * a - x * c, x * elevation, y * elevation


def _normal(entity: Record) -> tuple[float, float, float]:
    if 230 not in entity.first and 210 not in entity.first:
        return 0.0, 0.0, 1.0
    x, y, z = entity.number(210, 0.0), entity.number(220, 0.0), entity.number(230, 1.0)
    length = math.hypot(x, y, z)
    return (x / length, y / length, z / length) if length else (0.0, 0.0, 1.0)


def _line(line: Record) -> list[Piece]:
    return [Path(((line.number(10), line.number(20), 0.0), (line.number(11), line.number(21), 0.0)), closed=False)]


def _circle(circle: Record) -> list[Piece]:
    return moved([Path.circle((circle.number(10), circle.number(20)), abs(circle.number(40)))], plane_of(circle))


def _arc(arc: Record) -> list[Piece]:
    start, end = math.radians(arc.number(50)), math.radians(arc.number(51))
    return moved([circular_arc(arc.point(10), abs(arc.number(40)), start, _sweep(start, end))], plane_of(arc))


def _ellipse(ellipse: Record) -> list[Piece]:
    (x, y, z), major, rise = _normal(ellipse), ellipse.point(11), ellipse.number(31, 0.0)
    minor = ellipse.number(40) * complex(y * rise - z * major.imag, z * major.real - x * rise)
    start, end = ellipse.number(41, 0.0), ellipse.number(42, math.tau)
    return [*ellipse_arc(ellipse.point(10), major, minor, start, _sweep(start, end) or math.tau)]


def _sweep(start: float, end: float) -> float:
    """Counter-clockwise. A full turn is often written with too few digits of pi."""
    is_full = abs(end - start - math.tau) < 1e-4 or abs(start - end - math.tau) < 1e-9
    return math.tau if is_full else (end - start) % math.tau


def _light_polyline(polyline: Record) -> list[Piece]:
    points, stated, bulges = polyline.points(10), iter(polyline.numbers(42)), list[float]()
    for code in polyline.codes:
        if code == 10:
            bulges.append(0.0)
        elif code == 42 and bulges:
            bulges[-1] = next(stated)
    vertices = [(point.real, point.imag, bulge) for point, bulge in zip(points, bulges, strict=True)]
    return moved(_through(vertices, polyline), plane_of(polyline, elevation_code=38))


def _polyline(polyline: Record) -> list[Piece]:
    on_curve = [vertex for vertex in polyline.members if not vertex.whole(70) & _SPLINE_FRAME_VERTEX]
    pieces = _through([(vertex.number(10), vertex.number(20), vertex.number(42, 0.0)) for vertex in on_curve], polyline)
    return pieces if polyline.whole(70) & _IN_SPACE else moved(pieces, plane_of(polyline))


def _through(vertices: Sequence[Vertex], polyline: Record) -> list[Piece]:
    if len(vertices) < 2:
        return []
    closed = bool(polyline.whole(70) & _CLOSED)
    return [Path((*vertices[:-1], vertices[-1] if closed else (*vertices[-1][:2], 0.0)), closed)]


def _spline(spline: Record) -> list[Piece]:
    points, knots, weights = spline.points(10), spline.numbers(40), spline.numbers(41)
    degree, closed = spline.whole(71, 3), bool(spline.whole(70) & _CLOSED)
    if not points:
        first, last = (spline.point(code) if code in spline.first else 0j for code in (12, 13))
        return [*spline_through(spline.points(11), closed, first, last)]
    if not knots and closed:
        points, weights = points + points[:degree], weights + weights[:degree]
        knots = [float(k) for k in range(len(points) + min(degree, _HIGHEST_DEGREE) + 1)]
    elif not knots:
        degree = min(degree, len(points) - 1)
        knots = [float(min(max(k, degree), len(points))) for k in range(len(points) + degree + 1)]
    if len(knots) == len(points) + degree - 1:  # Rhino's form, without the two outermost knots, which have no effect.
        knots = [*knots[:1], *knots, *knots[-1:]]
    sound = 1 <= degree <= _HIGHEST_DEGREE and len(knots) == len(points) + degree + 1
    sound = sound and all(b > a - 1e-9 for a, b in pairwise(knots))
    sound = sound and len(weights) in (0, len(points)) and all(weight > 0 for weight in weights)
    if not sound or not (spans := spline_spans(points, weights, sorted(knots))):
        raise damaged("the knots, weights and control points of a spline do not agree")
    return [*spans]


READERS: dict[str, Callable[[Record], list[Piece]]] = {
    "LINE": _line,
    "CIRCLE": _circle,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}
