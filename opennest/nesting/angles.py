"""The angles at which a part is worth trying."""

import math
from functools import lru_cache
from itertools import pairwise

from opennest.geometry.box import Box, Point
from opennest.geometry.region import Region
from opennest.geometry.transform import unit_vector
from opennest.model.job import Job
from opennest.model.part import Part
from opennest.model.shape import Shape
from opennest.model.stock import Stock

FIT_SLACK = 1e-6
"""A part may be this much larger than the room for it, in millimetres: float noise must not spoil an exact fit."""

_FITTING_STEP_DEG = 0.25
_HULL_SHARE = 1e-3


def fits_box(shape: Shape, room: Box, rotation_deg: float, mirrored: bool = False) -> bool:
    box = shape.turned_box(rotation_deg, mirrored)
    return box.width <= room.width + FIT_SLACK and box.height <= room.height + FIT_SLACK


def fits(job: Job, part: Part, stock: Stock) -> bool:
    """Whether the part fits within the stock's margins at some angle that it may take."""
    rotations, room = job.rotations_of(part), stock.usable_box
    sides = (False, True) if job.may_mirror(part) else (False,)
    if any(fits_box(part.shape, room, angle, side) for angle in rotations.angles_deg for side in sides):
        return True
    return rotations.free and fitting_angle(part.shape, room) is not None


@lru_cache(maxsize=1024)
def squarest_angle(shape: Shape) -> float:
    """The turn, from 0 up to 90 degrees, that gives the part its smallest box."""
    hull = _hull(shape)
    edges = (math.degrees(math.atan2(a[1] - b[1], b[0] - a[0])) for a, b in pairwise([*hull, hull[0]]))
    angles = sorted({0.0, *(round(angle % 90, 9) % 90 for angle in edges)})
    return min(angles, key=lambda angle: float(f"{math.prod(_size(hull, angle)):.4g}"))


@lru_cache(maxsize=1024)
def fitting_angle(shape: Shape, room: Box) -> float | None:
    """Any angle at which the part fits the room, such as along its diagonal."""
    hull, first = _hull(shape), squarest_angle(shape)

    def excess(angle: float) -> float:
        width, height = _size(hull, angle)
        return round(max(width - room.width, height - room.height), 6)

    best = min((first + k * _FITTING_STEP_DEG for k in range(round(180 / _FITTING_STEP_DEG))), key=excess)
    return best if fits_box(shape, room, best) else None


@lru_cache(maxsize=1024)
def _hull(shape: Shape) -> list[Point]:
    outline = shape.outline.path
    return Region.inside(outline).hull().simplified(_HULL_SHARE * math.sqrt(abs(outline.area))).polygons()[0].outline


def _size(points: list[Point], angle_deg: float) -> tuple[float, float]:
    cos, sin = unit_vector(angle_deg)
    xs, ys = [cos * x - sin * y for x, y in points], [sin * x + cos * y for x, y in points]
    return max(xs) - min(xs), max(ys) - min(ys)
