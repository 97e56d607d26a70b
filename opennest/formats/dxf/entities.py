"""The geometry of single DXF entities, seen from above."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from typing import Any

from ezdxf.math import OCS

from opennest.errors import InputError
from opennest.formats.curves import ellipse_arc, spline_spans
from opennest.formats.strokes import IDENTITY, Piece, circular_arc, moved
from opennest.geometry.path import Path, Vertex
from opennest.geometry.transform import Matrix

Entity = Any
"""ezdxf looks attributes up by name at run time, so its classes tell a type checker little."""

_HIGHEST_DEGREE = 15
_SPLINE_FRAME_VERTEX = 16
_LEVEL = 1e-6


def is_tilted(entity: Entity) -> bool:
    """Whether it does not lie parallel to the XY plane, so that the view from above shortens it."""
    if entity.dxftype() == "LINE":
        rise = entity.dxf.end - entity.dxf.start
        return bool(rise.z and abs(rise.z) > 1e-3 * rise.magnitude)
    normal = entity.dxf.get("extrusion")
    return normal is not None and math.hypot(normal.x, normal.y) > 1e-3 * abs(normal.z)


def plane_of(entity: Entity, elevation: float) -> Matrix:
    """From the entity's own plane, which a flipped extrusion mirrors, to the drawing's."""
    normal = entity.dxf.get("extrusion")
    if normal is None or (normal.z >= 0 and math.hypot(normal.x, normal.y) < _LEVEL):
        return IDENTITY
    axes = OCS(normal)
    return axes.ux.x, axes.ux.y, axes.uy.x, axes.uy.y, axes.uz.x * elevation, axes.uz.y * elevation


def _line(line: Entity) -> list[Piece]:
    start, end = line.dxf.start, line.dxf.end
    return [Path(((start.x, start.y, 0.0), (end.x, end.y, 0.0)), closed=False)]


def _circle(circle: Entity) -> list[Piece]:
    centre = circle.dxf.center
    return moved([Path.circle((centre.x, centre.y), abs(circle.dxf.radius))], plane_of(circle, centre.z))


def _arc(arc: Entity) -> list[Piece]:
    centre, start, end = arc.dxf.center, math.radians(arc.dxf.start_angle), math.radians(arc.dxf.end_angle)
    path = circular_arc(complex(centre.x, centre.y), abs(arc.dxf.radius), start, _sweep(start, end))
    return moved([path], plane_of(arc, centre.z))


def _ellipse(ellipse: Entity) -> list[Piece]:
    centre, major, minor = (complex(v.x, v.y) for v in (ellipse.dxf.center, ellipse.dxf.major_axis, ellipse.minor_axis))
    start, end = ellipse.dxf.start_param, ellipse.dxf.end_param
    return [*ellipse_arc(centre, major, minor, start, _sweep(start, end) or math.tau)]


def _sweep(start: float, end: float) -> float:
    """Counter-clockwise. A full turn is often written with too few digits of pi."""
    return math.tau if abs(abs(end - start) - math.tau) < 1e-4 else (end - start) % math.tau


def _light_polyline(polyline: Entity) -> list[Piece]:
    vertices = [(float(x), float(y), float(bulge)) for x, y, _, _, bulge in polyline.lwpoints]
    return moved(_through(vertices, polyline.closed), plane_of(polyline, polyline.dxf.elevation))


def _polyline(polyline: Entity) -> list[Piece]:
    on_curve = [vertex.dxf for vertex in polyline.vertices if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX]
    pieces = _through([(v.location.x, v.location.y, float(v.bulge)) for v in on_curve], polyline.is_closed)
    return moved(pieces, plane_of(polyline, polyline.dxf.elevation.z)) if polyline.is_2d_polyline else pieces


def _through(vertices: Sequence[Vertex], closed: bool) -> list[Piece]:
    if len(vertices) < 2:
        return []
    return [Path((*vertices[:-1], vertices[-1] if closed else (*vertices[-1][:2], 0.0)), closed)]


def _spline(spline: Entity) -> list[Piece]:
    degree, controls, knots, weights = spline.dxf.degree, spline.control_points, spline.knots, spline.weights
    if not len(controls) and spline.closed and len(fit := list(spline.fit_points)) > 2:
        return _closed_through([complex(point[0], point[1]) for point in fit])
    if not len(controls) or not len(knots):
        curve = spline.construction_tool()
        degree, controls, knots, weights = curve.degree, curve.control_points, curve.knots(), curve.weights()
    points = [complex(point[0], point[1]) for point in controls]
    knots, weights = list(map(float, knots)), list(map(float, weights))
    sound = 1 <= degree <= _HIGHEST_DEGREE and len(knots) == len(points) + degree + 1 and knots == sorted(knots)
    if not sound or len(weights) not in (0, len(points)) or any(not weight > 0 for weight in weights):
        raise InputError("its knots, weights and control points do not agree")
    return [*spline_spans(points, weights, knots)]


def _closed_through(points: list[complex]) -> list[Piece]:
    """A closed spline with fit points alone. ezdxf makes open ones: go round thrice, and keep the smooth middle lap."""
    from ezdxf.math import fit_points_to_cad_cv

    lap = points[:-1] if cmath.isclose(points[0], points[-1]) else points
    curve = fit_points_to_cad_cv([(point.real, point.imag) for point in [*lap * 3, lap[0]]])
    spans = spline_spans([complex(point.x, point.y) for point in curve.control_points], (), list(curve.knots()))
    return [*spans[len(lap) : 2 * len(lap)]]


READERS: dict[str, Callable[[Entity], list[Piece]]] = {
    "LINE": _line,
    "CIRCLE": _circle,
    "ARC": _arc,
    "ELLIPSE": _ellipse,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "SPLINE": _spline,
}
