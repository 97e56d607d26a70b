"""Parts against their stock: its edge, its margins and its keep-out zones."""

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache

from opennest.checks.contact import Enclosure, Pose, body_of, contact
from opennest.checks.finding import Finding, Kind
from opennest.checks.placed import PlacedSheet
from opennest.geometry.box import Box, Point
from opennest.geometry.tolerance import CONTACT
from opennest.geometry.transform import Transform
from opennest.model.shape import Shape

_UNMOVED: Pose = (0.0, 0.0, 0.0, False)


def stock_findings(sheet: PlacedSheet, chosen: Iterable[int]) -> Iterator[Finding]:
    stock = sheet.stock
    whole, usable = stock.box.grown(CONTACT), stock.usable_box.grown(CONTACT)
    remnant = body_of(Shape.of(stock.outline)).outline if stock.outline else None
    zones = [(zone.box, body_of(Shape.of(zone))) for zone in stock.keep_outs]
    for k in chosen:
        box, pose, body = sheet.boxes[k], sheet.poses[k], sheet.bodies[sheet.placements[k].part]
        fault = remnant and _against_remnant(remnant, stock.margins.widest, body.outline, pose)
        if not whole.holds(box):
            fault = "off-stock", _farthest_outside(whole, body.outline, pose)
        elif not fault and not usable.holds(box):
            fault = "margin", _farthest_outside(usable, body.outline, pose)
        if fault:
            where = "off the stock" if fault[0] == "off-stock" else "into the margin"
            yield sheet.finding(fault[0], f"{sheet.name(k)} reaches {where}.", [k], fault[1])
        for zone_box, zone in zones:
            if zone_box.meets(box) and (found := contact(body, pose, zone, _UNMOVED, 0.0)):
                yield sheet.finding("keep-out", f"{sheet.name(k)} is in a keep-out zone.", [k], found.at)
                break


@lru_cache(maxsize=1 << 13)
def _against_remnant(remnant: Enclosure, margin: float, outline: Enclosure, pose: Pose) -> tuple[Kind, Point] | None:
    placed = outline.inside.transformed(Transform(*pose))
    if not remnant.room.covers(placed):
        outside = placed.mended().difference(remnant.inside)
        return "off-stock", (placed if outside.is_empty else outside).inner_point()
    if margin > CONTACT and remnant.edge.within(margin - CONTACT, placed):
        return "margin", remnant.edge.nearest_points(placed)[1]
    return None


def _farthest_outside(box: Box, outline: Enclosure, pose: Pose) -> Point:
    def beyond(point: Point) -> float:
        return max(box.left - point[0], box.bottom - point[1], point[0] - box.right, point[1] - box.top)

    roughly = math.sqrt(outline.area) / 1000 + CONTACT
    return max(map(Transform(*pose).apply, outline.path.flattened(roughly)), key=beyond)
