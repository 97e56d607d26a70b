"""The lines and arcs of each kind of lead, at a place on a loop."""

import math
from typing import NamedTuple

from opennest.geometry.box import Point
from opennest.geometry.segments import Arc, Line, Segment
from opennest.geometry.transform import unit_vector
from opennest.model.machine_row import LeadIn, LeadOut

_CLEAN_HOLE_SWEEP_DEG = 135.0


class Frame(NamedTuple):
    """A place on a loop: x runs along the cut, and y into the scrap."""

    at: Point
    direction: Point
    scrap: int

    def point(self, x: float, y: float) -> Point:
        (dx, dy), y = self.direction, y * self.scrap
        return self.at[0] + x * dx - y * dy, self.at[1] + x * dy + y * dx

    def depth_of(self, point: Point) -> float:
        dx, dy = self.direction
        return ((point[1] - self.at[1]) * dx - (point[0] - self.at[0]) * dy) * self.scrap


def lead_in(lead: LeadIn, frame: Frame, scale: float = 1.0) -> list[Segment]:
    """From the pierce to the loop.

    >>> lead_in(LeadIn("line", length=2), Frame((0, 0), (1, 0), 1))
    [Line(start=(0.0, 2.0), end=(0, 0))]
    """
    length, radius = lead.length * scale, lead.radius * scale
    match lead.kind:
        case "none":
            return []
        case "arc":
            return [arc_in(frame, radius, 90)]
        case "line-arc" | "clean-hole":
            arc = arc_in(frame, radius, lead.sweep_deg if lead.kind == "line-arc" else _CLEAN_HOLE_SWEEP_DEG)
            (x, y), (dx, dy) = arc.start, arc.direction_at(0)
            return [Line((x - dx * length, y - dy * length), arc.start), arc]
    x, y = _polar(length, lead.angle_deg)
    line = Line(frame.point(x, y), frame.at)
    if lead.kind == "line":
        return [line]
    dx, dy = _polar(lead.first_length * scale, lead.first_angle_deg)
    return [Line(frame.point(x + dx, y + dy), line.start), line]


def lead_out(lead: LeadOut, frame: Frame, scale: float = 1.0) -> list[Segment]:
    """From the loop into the scrap. The kinds that stay on the loop have no pieces of their own."""
    if lead.kind == "line":
        return [Line(frame.at, frame.point(*_polar(lead.length * scale, lead.angle_deg)))]
    if lead.kind == "arc":
        radius = lead.radius * scale
        return [Arc(frame.at, frame.point(radius, radius), frame.point(0, radius), frame.scrap * math.pi / 2)]
    return []


def arc_in(frame: Frame, radius: float, sweep_deg: float) -> Arc:
    cos, sin = unit_vector(sweep_deg)
    start = frame.point(-radius * sin, radius * (1 - cos))
    return Arc(start, frame.at, frame.point(0, radius), frame.scrap * math.radians(sweep_deg))


def _polar(length: float, angle_deg: float) -> Point:
    cos, sin = unit_vector(angle_deg)
    return length * cos, length * sin
