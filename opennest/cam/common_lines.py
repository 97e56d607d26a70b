"""Straight edges that two parts share are cut once, and each part stays held until its last cut.

Parts that share edges form clusters. Each part hangs on a holder, which is a neighbour that it shares an edge with, or
else the skeleton round the cluster. A part is cut before its holder, and the edge between them last of all its edges.
"""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

from opennest.cam.site import Copy, Site
from opennest.geometry.box import Box
from opennest.geometry.crossings import cross
from opennest.geometry.edges import Edges
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.segments import Arc, Line, moved
from opennest.geometry.tolerance import CONTACT, CURVE_FIT
from opennest.geometry.walk import Span, outside_spans

_SAME_LINE = 2 * CONTACT
_SHORTEST = 1.0
"""A shorter shared stretch, or one under two kerfs, is not worth the pierce that skipping it takes."""

_WIDEST_CORNER = math.radians(100)

Shared = dict[int, dict[int, list[Span]]]
"""For each copy and neighbour, the stretches of the copy's outline loop that they share."""


class Hold(NamedTuple):
    holder: int | None
    """None is the skeleton."""
    anchor: float


def shared_spans(site: Site) -> Shared:
    shared: Shared = {}
    for copy in site.copies:
        for other in site.neighbours(copy, copy.box.grown(site.width + _SAME_LINE)):
            if other.index > copy.index:
                for mine, theirs in _overlaps(copy, other, max(_SHORTEST, 2 * site.width)):
                    shared.setdefault(copy.index, {}).setdefault(other.index, []).append(mine)
                    shared.setdefault(other.index, {}).setdefault(copy.index, []).append(theirs)
    return shared


def holds(site: Site, shared: Shared, order: Sequence[int]) -> dict[int, Hold]:
    """Holders are chosen from late in the order, so that it has to change as little as may be."""
    rank = {index: place for place, index in enumerate(order)}
    outlines = {index: site.copies[index].pattern.outline for index in shared}
    clusters = Region.union(
        loop.inside.grown(_SAME_LINE, CURVE_FIT).transformed(site.copies[index].to_sheet)
        for index, loop in outlines.items()
    )
    rim = Edges(piece for polygon in clusters.polygons() for piece in Path.through(polygon.outline).segments)
    offers: list[tuple[int, int, int, float]] = []
    for index, loop in outlines.items():
        free = outside_spans([span for spans in shared[index].values() for span in spans], loop.walk.length)
        # A part in a hole lies inside its holder's cluster, and hangs on the slug instead.
        nested = site.copies[index] in site.holders
        for low, high in sorted(free, key=lambda span: span[0] - span[1]):
            at = site.copies[index].to_sheet.apply(loop.walk.point_at((low + high) / 2))
            on_stock = site.box.grown(-site.width).holds(Box(*at, *at))
            firm = high - low > math.pi * site.width and on_stock and (nested or rim.near_point(at, 4 * _SAME_LINE))
            heapq.heappush(offers, (-rank[index] if firm else len(order) - rank[index], index, -1, (low + high) / 2))
            if firm:
                break
    found: dict[int, Hold] = {}
    while offers:
        _, index, holder, anchor = heapq.heappop(offers)
        if index not in found:
            found[index] = Hold(None if holder < 0 else holder, anchor)
            for other in shared[index]:
                low, high = max(shared[other][index], key=lambda span: span[1] - span[0])
                heapq.heappush(offers, (-rank[other], other, index, (low + high) / 2))
    return found


def already_cut(site: Site, shared: Shared, order: Sequence[int]) -> dict[int, list[Span]]:
    """What each copy skips: stretches shared with earlier ones, and the turns round the corners at their ends."""
    rank = {index: place for place, index in enumerate(order)}
    skips = {}
    for index, neighbours in shared.items():
        walk = site.copies[index].pattern.outline.walk
        spans = [span for other, found in neighbours.items() if rank[other] < rank[index] for span in found]
        ends = [end for span in spans for end in span]
        for low, piece in zip(walk.starts, walk.pieces, strict=False):
            # The kerfs of the two edges overlap at such a corner, so it is parted without the turn.
            if (
                isinstance(piece, Arc)
                and piece.radius <= site.width / 2 + CONTACT
                and abs(piece.sweep) < _WIDEST_CORNER
            ):
                turn = low, low + piece.length
                if any(abs(math.remainder(a - b, walk.length)) < _SAME_LINE for a in turn for b in ends):
                    spans.append((low - _SAME_LINE / 2, turn[1] + _SAME_LINE / 2))
        # Neighbours in a row lie a kerf apart, and the beam has already passed through that gap.
        left = outside_spans(spans, walk.length) if spans else []
        skips[index] = spans + [(low, high) for low, high in left if high - low < site.width / 2 + 2 * _SAME_LINE]
    return skips


def _overlaps(copy: Copy, other: Copy, shortest: float) -> list[tuple[Span, Span]]:
    mine, theirs = copy.pattern.outline, other.pattern.outline
    matrix, found = other.to_sheet.then(copy.from_sheet).matrix, []
    for their_low, piece in zip(theirs.walk.starts, theirs.walk.pieces, strict=False):
        if not isinstance(piece, Line) or piece.length < shortest:
            continue
        line = moved(piece, matrix)
        for index in mine.edges.grid.meeting(line.box.grown(_SAME_LINE)):
            edge = mine.walk.pieces[index]
            if not isinstance(edge, Line):
                continue
            low, high = edge.nearest_t(line.end), edge.nearest_t(line.start)
            ends = edge.point_at(high), edge.point_at(low)
            asides = (cross(line.direction_at(0), (x - line.start[0], y - line.start[1])) for x, y in ends)
            if (high - low) * edge.length >= shortest and all(abs(aside) <= _SAME_LINE for aside in asides):
                first, last = (their_low + line.nearest_t(end) * line.length for end in ends)
                start = mine.walk.starts[index]
                found.append(((start + low * edge.length, start + high * edge.length), (first, last)))
    return found
