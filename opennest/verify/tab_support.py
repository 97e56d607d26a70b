"""Finds the tabbed parts that come loose all the same.

A tab may join its part only to a crumb of scrap, or to other parts that are just as loose. So:

1. Take the kerfs that were read back out of the stock, which leaves it in pieces.
2. Count a piece as held down if it has enough of the sheet's edge.
3. Report each tabbed part that has no tab in such a piece.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from opennest.cam.toolpath import Cut, Note, Toolpath
from opennest.geometry.box import Box
from opennest.geometry.crossings import distance_to
from opennest.geometry.path import Path
from opennest.geometry.region import Region, box_index
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.pointing import pointing
from opennest.slices import Sliced
from opennest.verify.gouge import GOUGE_TOLERANCE
from opennest.verify.moves import HEIGHT_TOLERANCE, ReadMove

_MIN_HELD_EDGE, _HELD_EDGE_DIVISOR = 100.0, 10
"""A piece is held down if it has this many millimetres of the sheet's edge, or on a small sheet a tenth of it all."""
_LOOSE_SCRAP = "A piece of scrap between the parts comes loose, and could be thrown. Add a tab to it, or screw it down."
_KERF_DIVISOR, _TAB_DIVISOR = 10, 8
"""Each side of a kerf is widened by a tenth of its width, so that a hair of scrap between two cuts joins nothing. The
widening is held to an eighth of the narrowest tab, which must survive it."""


def loose_part_notes(
    moves: Sequence[ReadMove],
    line_cuts: Sequence[Cut | None],
    toolpath: Toolpath,
    job: Job,
    sheet: Sheet,
    machine: Machine,
) -> Sliced[list[Note]]:
    """Returns a note for each part whose tabs do not join it to the edge of the sheet.

    `line_cuts` gives the cut that each line of the program belongs to.
    """
    tabs = [tab for tab in toolpath.tabs if tab.contour == 0 and tab.kind != "machine"]
    if not tabs:
        return []
    kerf, narrowest_tab = toolpath.row.kerf, min(tab.width for tab in tabs)
    widening = min(narrowest_tab / _TAB_DIVISOR, max(kerf / _KERF_DIVISOR, GOUGE_TOLERANCE))
    lines = list(_through_cuts(_freeing_moves(moves, line_cuts, job, sheet), toolpath, machine, widening / 2))
    strips = []
    for line in lines:
        strips.append(line.grown(kerf / 2 + widening, widening / 2))
        yield len(strips) / len(lines) / 2
    kerfs, notes = Region.union(strips), []
    yield 0.75
    held_pieces, loose_pieces = _pieces_by_hold(job, sheet, kerfs, widening)
    held = {tab.placement for tab in tabs if any(piece.intersects(Region.point(tab.at)) for piece in held_pieces)}
    loose = {tab.placement: tab for tab in tabs if tab.placement not in held}
    for index, tab in loose.items():
        name = job.parts[sheet.placements[index].part].name
        message = pointing(
            f"The tabs of '{name}' do not join it to the sheet, so it comes loose. Leave more room round it.",
            control="spacing",
        )
        notes.append(Note("tab", message, tab.at, index, 0))
    if machine.process == "router":
        notes += _loose_scrap_notes(loose_pieces, job, sheet, kerf)
        notes += _thinned_tab_notes(toolpath, job, sheet)
    return notes


def _thinned_tab_notes(toolpath: Toolpath, job: Job, sheet: Sheet) -> Iterator[Note]:
    """Yields a note for each tab that a pocket or a groove cuts into, as a deep rebate along the part's edge does."""
    if not (pockets := [cut for cut in toolpath.cuts if cut.kind in ("pocket", "groove")]):
        return
    top = max((move.z for cut in toolpath.cuts for move in cut.moves if move.role == "tab"), default=-math.inf)
    deep = [(cut, move.segment) for cut in pockets for move in cut.moves if move.z < top - HEIGHT_TOLERANCE]
    reaches = [(cut.tool.diameter if cut.tool else toolpath.row.kerf) / 2 + toolpath.row.kerf / 2 for cut, _ in deep]
    near = box_index([segment.box.grown(reach) for (_, segment), reach in zip(deep, reaches, strict=True)])
    for tab in toolpath.tabs if deep else ():
        if any(
            distance_to(deep[k][1], tab.at) <= reaches[k] + GOUGE_TOLERANCE for k in near(Box(*tab.at * 2).grown(1))
        ):
            name = job.parts[sheet.placements[tab.placement].part].name
            message = f"A pocket cuts into a tab of '{name}', which may then not hold. Move the tab."
            yield Note("tab", message, tab.at, tab.placement, tab.contour)


def _loose_scrap_notes(pieces: list[Region], job: Job, sheet: Sheet, tool_diameter: float) -> Iterator[Note]:
    """Yields a note for each loose piece between the parts that is wider than the tool, and so is not ground up."""
    boxes_meeting = box_index([job.box_of(placement) for placement in sheet.placements])
    for piece in pieces:
        if (core := piece.grown(-tool_diameter / 2)).is_empty:
            continue
        near = (sheet.placements[k] for k in boxes_meeting(piece.box))
        outlines = (job.parts[each.part].shape.outline.path.transformed(each.transform) for each in near)
        if not any(core.intersects(Region.inside(outline)) for outline in outlines):
            yield Note("tab", _LOOSE_SCRAP, core.inner_point())


def _freeing_moves(
    moves: Sequence[ReadMove], line_cuts: Sequence[Cut | None], job: Job, sheet: Sheet
) -> list[ReadMove]:
    """Returns the moves that can free a part: those of outlines, and all those of a part that may have another in it.

    An empty hole frees no part, and a cut-off is meant to divide the skeleton.
    """
    boxes = [job.box_of(placement) for placement in sheet.placements]
    boxes_meeting = box_index(boxes)
    outer_parts = {k for k, box in enumerate(boxes) if any(j != k and box.holds(boxes[j]) for j in boxes_meeting(box))}

    def can_free(cut: Cut | None) -> bool:
        return cut is not None and (cut.kind == "outline" or cut.placement in outer_parts)

    return [move for move in moves if can_free(line_cuts[move.line])]


def _through_cuts(
    moves: Sequence[ReadMove], toolpath: Toolpath, machine: Machine, tolerance: float
) -> Iterator[Region]:
    """Yields the centre line of each stretch that is cut right through, flattened to within `tolerance`."""
    underside = HEIGHT_TOLERANCE - (toolpath.thickness or 0.0)

    def is_through(move: ReadMove) -> bool:
        return max(move.z_from, move.z_to) <= underside if machine.process == "router" else move.action == "cut"

    for through, group in groupby(moves, is_through):
        if through and (segments := [move.segment for move in group if move.segment.length]):
            later_points = (point for segment in segments for point in segment.flattened(tolerance)[1:])
            yield Region.lines([[segments[0].start, *later_points]])


def _pieces_by_hold(job: Job, sheet: Sheet, kerfs: Region, inset: float) -> tuple[list[Region], list[Region]]:
    """Returns the pieces that the kerfs leave with enough of the stock's edge, `inset` inside it, and the others."""
    stock = Region.inside(job.stock[sheet.stock].outline or Path.rectangle(Box(0, 0, *job.size_of(sheet))))
    edge = stock.grown(-inset).boundary()
    min_length = min(_MIN_HELD_EDGE, edge.length / _HELD_EDGE_DIVISOR)
    pieces = [Region.polygon(*polygon) for polygon in stock.difference(kerfs).polygons()]
    held = [piece for piece in pieces if edge.intersects(piece) and edge.intersection(piece).length >= min_length]
    return held, [piece for piece in pieces if piece not in held]
