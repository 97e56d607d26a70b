"""Polygons for searching. Each covers its part grown by half the spacing, and keeps straight edges in place."""

import heapq
import math
from collections.abc import Sequence
from functools import lru_cache

from opennest.geometry.box import Point
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.segments import Arc
from opennest.kernel.rings import Ring, to_ring, twice_area, unit_for
from opennest.model.shape import Shape

_CURVE_SHARE = 2e-4
"""How far a cover may stand off an arc, as a share of the path's size."""

# A mitre this short is cut off almost on the round corner that it stands for.
_MITRE = 1.02
_FREE_AREA_SHARE = 1e-5
_BITS = 26


@lru_cache(maxsize=1024)
def search_outline(shape: Shape, spacing: float, most_corners: int) -> list[Point]:
    """A simple counter-clockwise polygon in the part's own coordinates. Holes are left out."""
    grown = grown_outline(shape.outline.path, spacing / 2)
    unit = unit_for(max(abs(value) for corner in grown for value in corner), _BITS)
    return [(x * unit, y * unit) for x, y in with_fewer_corners(to_ring(grown, unit), most_corners)]


def grown_outline(path: Path, by: float) -> list[Point]:
    """A simple polygon that covers the inside of a closed path, grown by `by`."""
    return _outline_of(Region.polygon(_beside(path.oriented(clockwise=False))), by)


def shrunk_holes(path: Path, by: float) -> list[list[Point]]:
    """The simple polygons that are left inside a hole when the part grows by `by`."""
    hole = Region.polygon(_beside(path.oriented(clockwise=True)))
    return [polygon.outline for polygon in hole.grown(-by, join="mitre", mitre=_MITRE).polygons()]


def with_fewer_corners(ring: Ring, most_corners: int, area_share: float = _FREE_AREA_SHARE) -> Ring:
    """A ring that covers this one, with at most `most_corners` where that can be done.

    Corners go cheapest first, and go on going while each adds less than `area_share` of the area.
    """
    fewer = _without_cheapest_corners(ring, most_corners, area_share * twice_area(ring))
    region = Region.polygon(fewer)
    return to_ring(fewer if region.is_valid else _outline_of(region, 0), 1)


def hole_with_fewer_corners(hole: Ring, most_corners: int) -> Ring:
    """A ring that lies within this one; empty if nothing sound is left."""
    fewer = _without_cheapest_corners(hole[::-1], most_corners, _FREE_AREA_SHARE * twice_area(hole))
    return to_ring(fewer, 1) if twice_area(fewer) < 0 and Region.polygon(fewer).is_valid else []


def _outline_of(region: Region, by: float) -> list[Point]:
    polygons = (
        region.grown(by, join="mitre", mitre=_MITRE).polygons() if by or not region.is_valid else region.polygons()
    )
    return (polygons if len(polygons) == 1 else region.hull().grown(by, join="mitre").polygons())[0].outline


def _beside(path: Path) -> list[Point]:
    """A polygon that is never to the left of the path: chords where that turns right, tangents where it turns left."""
    tolerance = _CURVE_SHARE * math.sqrt(abs(path.area)) + 1e-6
    points = []
    for piece in path.segments:
        on_path = piece.flattened(tolerance)
        if isinstance(piece, Arc) and piece.sweep > 0:
            steps, (x, y) = len(on_path) - 1, piece.centre
            radius = piece.radius / math.cos(piece.sweep / steps / 2)
            angles = (piece.start_angle + piece.sweep * (k + 0.5) / steps for k in range(steps))
            points += [piece.start, *((x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles)]
        else:
            points += on_path[:-1]
    return points


def _without_cheapest_corners(ring: Ring, most_corners: int, free_cost: float) -> Ring:
    """Only ever adds area to the right of the edges: fills a hollow corner, or extends two edges over a third."""
    count = len(ring)
    corners: list[Point] = list(ring)
    before, after = [(k - 1) % count for k in range(count)], [(k + 1) % count for k in range(count)]
    version = [0] * count

    def offer(k: int) -> tuple[float, int, int, Point]:
        cost, merged = _removal([corners[before[k]], corners[k], corners[after[k]], corners[after[after[k]]]])
        return cost, k, version[k], merged

    offers = [offer(k) for k in range(count)]
    heapq.heapify(offers)
    while count > 3:
        cost, k, offered_version, merged = heapq.heappop(offers)
        if offered_version != version[k]:
            continue
        if cost == math.inf or (count <= most_corners and cost > free_cost):
            break
        left, right = before[k], after[k]
        after[left], before[right], corners[right], version[k] = right, left, merged, -1
        count -= 1
        for changed in {before[left], left, right, after[right]}:
            version[changed] += 1
            heapq.heappush(offers, offer(changed))
    return [(round(x), round(y)) for (x, y), alive in zip(corners, version, strict=True) if alive >= 0]


def _removal(corners: Sequence[Point]) -> tuple[float, Point]:
    """Twice the area gained by removing the second of four corners, and where the third then lies."""
    (ax, ay), (bx, by), (cx, cy), (dx, dy) = corners
    in_x, in_y, x, y, out_x, out_y = bx - ax, by - ay, cx - bx, cy - by, dx - cx, dy - cy
    first_turn, second_turn, whole_turn = in_x * y - in_y * x, x * out_y - y * out_x, in_x * out_y - in_y * out_x
    if first_turn <= 0:
        return -first_turn, (cx, cy)
    if whole_turn == 0:
        return math.inf, (cx, cy)
    # The edge before is extended until it meets the line of the edge after: behind its start at a convex corner, and
    # on the edge itself at a hollow one.
    extension, along_next = second_turn / whole_turn, -first_turn / whole_turn
    if extension <= 0 or along_next >= 1 or (second_turn > 0) != (whole_turn > 0):
        return math.inf, (cx, cy)
    return extension * first_turn, (bx + extension * in_x, by + extension * in_y)
