"""Finds pierces in scrap for a plasma table. `checks.pierce_room` says how much room a pierce needs."""

import math
from itertools import pairwise

from opennest.cam.kerf_offset import Loop
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.checks.pierce_room import (
    EDGE_CLEARANCE,
    PIERCE_SLACK,
    clear_stretches,
    is_clear_of_edges,
    least_margin,
    pierce_line,
)
from opennest.geometry.box import Point
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.segments import Line

_POINT_STEP = 2.0
"""A clear stretch of a pierce line offers a pierce about this often."""

_MAX_POINTS_PER_STRETCH = 60
"""A long stretch offers no more pierces than this."""

_NO_PART = -1
"""Stands for a cut-off where a part's index is expected."""


def has_pierce_room(context: SheetContext, placed: PlacedPart, loop: Loop, pierce: Point) -> bool:
    """Returns whether a pierce, in the part's coordinates, is far enough from every edge."""
    clearance = context.pierce_clearance + PIERCE_SLACK
    at = placed.to_sheet.apply(pierce)
    if not is_clear_of_edges(at, context.stock, context.pierce_clearance):
        return False
    if not context.is_empty_hole(placed, loop) and context.is_near_part(at, clearance, placed):
        return False
    return not loop.drawn_index.near_point(pierce, clearance)


def is_hole_near_edge(context: SheetContext, placed: PlacedPart, loop: Loop) -> bool:
    """Returns whether some of a hole may be too near to the stock's edge for a plasma's pierce."""
    clearance = context.pierce_clearance
    if not (clearance and least_margin(placed.offset.shape, clearance)):
        return False
    if context.stock.is_plain and context.box.holds(placed.box.grown(EDGE_CLEARANCE + PIERCE_SLACK)):
        return False
    return not all(is_clear_of_edges(corner, context.stock, clearance) for corner in placed.box_of(loop).corners)


def roomy_points(context: SheetContext, placed: PlacedPart, loop: Loop) -> list[Point]:
    """Returns points beside a loop that have room for a pierce, in the part's coordinates."""
    clearance = context.pierce_clearance
    line = pierce_line(placed.offset.shape, loop.contour, clearance)
    if line.is_empty:
        return []
    line = line.transformed(placed.to_sheet)
    stretches = _clear_of_parts(context, line, placed)
    return [placed.from_sheet.apply(point) for chain in stretches for point in _points_along(chain)]


def pierced_in_scrap(context: SheetContext, line: Path) -> Path | None:
    """Returns a straight cut-off that starts where there is room to pierce, or None if it has no such place.

    From the pierce it runs to the nearer end of the line, and then back through its own kerf and on to the other.
    """
    stretches = _clear_of_parts(context, Region.along([line]), None)
    points = [point for chain in stretches for point in (chain[0], *_points_along(chain), chain[-1])]
    points = [point for point in points if not context.leads.clashes(_NO_PART, [Line(point, point)])]
    if not points:
        return None
    first, last = (min(points, key=lambda point: math.dist(point, end)) for end in (line.start, line.end))
    # The direction that was asked for is kept, unless the other saves cutting a good way twice.
    if math.dist(last, line.end) + 2 * context.pierce_clearance < math.dist(first, line.start):
        return Path.through([last, line.end, line.start], closed=False)
    return Path.through([first, line.start, line.end], closed=False)


def _clear_of_parts(context: SheetContext, lines: Region, own: PlacedPart | None) -> list[list[Point]]:
    """Returns the stretches of some lines on the sheet that have room for a pierce, whatever the part `own` takes."""
    clearance = context.pierce_clearance
    others = context.neighbours(own, lines.box.grown(clearance + PIERCE_SLACK))
    return clear_stretches(lines, context.stock, ((other.offset.shape, other.to_sheet) for other in others), clearance)


def _points_along(chain: list[Point]) -> list[Point]:
    """Returns evenly spaced points on a chain of lines. They keep off its ends, where the room runs out."""
    lines = [Line(*ends) for ends in pairwise(chain)]
    length = math.fsum(line.length for line in lines)
    step = length / min(_MAX_POINTS_PER_STRETCH, max(1, round(length / _POINT_STEP)))
    points, to_next = [], step / 2
    for line in lines:
        while to_next < line.length:
            points.append(line.point_at(to_next / line.length))
            to_next += step
        to_next -= line.length
    return points
