"""Measures each pierce of a plasma program against the parts and the stock. It uses nothing that the planner computed.

A pierce too near to a part leaves a blemish on its edge, and one at the sheet's edge may not strike. Neither harms the
machine, so each gets a note and the program can still be exported.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

from opennest.cam.toolpath import Note
from opennest.checks.centre_spots import SPOT_REACH, spotted_holes
from opennest.checks.pierce_room import EDGE_CLEARANCE, pierce_clearance
from opennest.geometry.box import Box, Point
from opennest.geometry.region import Region
from opennest.geometry.spatial_index import BoxGrid, SegmentIndex
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.model.shape import Shape
from opennest.pointing import pointing
from opennest.units import format_with_unit
from opennest.verify.gouge import GOUGE_TOLERANCE
from opennest.verify.passages import ReadMoves

_CRAMPED_PLAY = 0.25
"""A hole counts as too small for a pierce if it has less than this share of the clearance to spare."""


def pierce_notes(moves: ReadMoves, job: Job, sheet: Sheet, machine: Machine) -> Iterator[Note]:
    """Yields a note for each pierce that is not in scrap, unless the drawing or a setting puts it there."""
    material, stock = job.material_of(sheet), job.stock[sheet.stock]
    if not (clearance := pierce_clearance(machine, material)):
        return
    kerf, edge_start = machine.cut_width(material), machine.plasma.edge_start
    may_start_on_cut = (edge_start and machine.common_lines) or (machine.tabs and not machine.tab.lead_in)
    parts = [job.parts[placement.part] for placement in sheet.placements]
    to_parts = [placement.transform.inverse() for placement in sheet.placements]
    part_grid = BoxGrid([job.box_of(placement).grown(clearance) for placement in sheet.placements])
    inner_stock = stock.region.grown(-EDGE_CLEARANCE)
    gap, edge = (format_with_unit(length, job.units) for length in (clearance, EDGE_CLEARANCE))
    firsts = (stretch.first for _, passage in moves.passages for stretch in passage.stretches)
    pierces = [move.segment.start for move in firsts if move.pierces and move.action == "cut"]
    pierce_grid = BoxGrid([Box(*at, *at).grown(kerf) for at in pierces])
    for count, at in enumerate(pierces):
        if not (edge_start or inner_stock.intersects(Region.point(at))):
            message = pointing(
                f"A pierce is less than {edge} from the sheet's edge. Nest again, with a wider margin.",
                control="stock-details",
            )
            yield Note("pierce", message, at)
        near = [(k, parts[k].shape, to_parts[k].apply(at)) for k in part_grid.meeting(Box(*at, *at))]
        spots = ((spotted_holes(shape, machine, machine.thickness_of(material)), point) for _, shape, point in near)
        if any(math.dist(centre, point) <= SPOT_REACH for centres, point in spots for centre in centres.values()):
            continue
        if any(_starts_slit(shape, point) for _, shape, point in near):
            continue
        if too_near := [(k, shape, point) for k, shape, point in near if _edges(shape).near_point(point, clearance)]:
            is_on_cut = any(_edges(shape).near_point(point, kerf / 2 + GOUGE_TOLERANCE) for _, shape, point in too_near)
            index, shape, point = too_near[0]
            is_in_small_hole = len(too_near) == 1 and _cramped(shape, kerf, clearance).intersects(Region.point(point))
            if not (is_in_small_hole or (may_start_on_cut and is_on_cut)):
                name = parts[index].name
                message = pointing(
                    f"A pierce is less than {gap} from '{name}', and may mar its edge. Nest again for room.",
                    control="nest",
                )
                yield Note("pierce", message, at, index)
        elif any(k < count and math.dist(at, pierces[k]) < kerf for k in pierce_grid.meeting(Box(*at, *at))):
            yield Note(
                "pierce",
                ("A pierce lies in the hole of an earlier one, where the arc may not strike. Move its start point."),
                at,
            )


def _starts_slit(shape: Shape, point: Point) -> bool:
    """Returns whether a pierce is at an end of one of the shape's slits, which are cut on their line."""
    ends = (end for slit in shape.slits for end in (slit.path.start, slit.path.end))
    return any(math.dist(end, point) <= GOUGE_TOLERANCE for end in ends)


@lru_cache(maxsize=256)
def _edges(shape: Shape) -> SegmentIndex:
    return SegmentIndex(segment for contour in (shape.outline, *shape.holes) for segment in contour.path.segments)


@lru_cache(maxsize=256)
def _cramped(shape: Shape, kerf: float, clearance: float) -> Region:
    """Returns the holes, and the bays behind narrow mouths, that have no point far enough from their edge."""
    pockets = [Region.inside(hole.path) for hole in shape.holes]
    pockets = [
        Region.polygon(each.outline)
        for hole in pockets
        for each in hole.grown(GOUGE_TOLERANCE / 4 - kerf / 2).polygons()
    ]
    for polygon in Region.inside(shape.outline.path).grown(kerf / 2 - GOUGE_TOLERANCE / 4).polygons():
        pockets += map(Region.polygon, polygon.holes)
    depth = clearance * (1 + _CRAMPED_PLAY) - kerf / 2
    return Region.union(pocket.grown(GOUGE_TOLERANCE) for pocket in pockets if pocket.grown(-depth).is_empty)
