"""The checks of a program that need no parts: the bed, the depth, rapids through the stock, and keep-out zones."""

import math
from collections.abc import Iterator
from functools import reduce
from itertools import pairwise
from operator import iadd

from opennest.cam.memory import SheetMemory
from opennest.cam.toolpath import Note, Toolpath
from opennest.checks.centre_spots import SPOT_REACH
from opennest.geometry.box import Box, Point
from opennest.geometry.region import Region, box_index
from opennest.geometry.segments import Line, Segment, moved
from opennest.geometry.tolerance import FLATTENING
from opennest.geometry.transform import Transform
from opennest.machines.beam_settings import beam_settings
from opennest.machines.misfits import bed_misfit
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.model.operation import operation_for
from opennest.units import format_length
from opennest.verify.gouge import GOUGE_TOLERANCE
from opennest.verify.moves import HEIGHT_TOLERANCE, Fault, FaultKind
from opennest.verify.passages import Passage, ReadMoves
from opennest.verify.stretches import box_round_path

ORIGIN_CORNERS = {1: "lower left", 2: "lower right", 3: "upper right", 4: "upper left"}
"""The corner of the sheet that is the origin, for each value of `Machine.quadrant`."""

_MAX_TRAVEL_OFF_SHEET = 25.0
"""Along an axis whose travel is not stated, the head may leave the sheet by this many millimetres."""

_CUT_IN_ZONE = "The cut runs into a keep-out zone. If a clamp is there, move the part away."
_RAPID_OVER_ZONE = "A rapid finds no way round a keep-out zone. If a clamp is there, see that the head clears it."


def origin_of(job: Job, sheet: Sheet, machine: Machine) -> Point:
    """Returns the corner of the sheet that is the program's X0 Y0. The axes keep their directions."""
    width, height = job.size_of(sheet)
    return width if machine.quadrant in (2, 3) else 0.0, height if machine.quadrant in (3, 4) else 0.0


def limit_faults(moves: ReadMoves, job: Job, sheet: Sheet, machine: Machine, memory: SheetMemory) -> Iterator[Fault]:
    """Yields a fault for a move that leaves the bed, goes too deep, or drives a router's tool into the stock wrongly.

    Only the first fault of each kind is yielded, because one wrong setting would repeat it on every line.
    """
    material, kinds_seen = job.material_of(sheet), set()
    # A part may lie at the very edge of the sheet, and the centre of its cut then lies just outside.
    bed = _bed_box(job, sheet, machine).grown(machine.cut_width(material) / 2 + GOUGE_TOLERANCE)
    is_router = machine.process == "router"
    min_z = -(machine.thickness_of(material) or 0.0) - machine.router.through if is_router else 0.0
    if machine.process == "laser":
        min_z = -_greatest_step_down(job, sheet, machine)
    longest_point = max((tool.point_length or 0.0 for tool in machine.tools if tool.kind == "drill"), default=0.0)
    dx, dy = machine.scribe_offset
    doubtful = [
        (line, passage)
        for line, passage in moves.passages
        if not memory.recall_for(_is_within_limits, passage, bed, min_z, is_router) or dx or dy
    ]
    for move in ReadMoves(doubtful):
        segment, z = move.segment, min(move.z_from, move.z_to)
        if move.action == "mark" and (dx or dy) and segment.length > SPOT_REACH:
            segment = moved(segment, Transform(-dx, -dy).matrix)  # The head is not where its scribe is.
        kind: FaultKind
        if not _stays_in(bed, segment):
            has_bed = machine.bed_width or machine.bed_height
            kind, message = "bed", "The head leaves the bed." if has_bed else "The head goes far outside the sheet."
            if machine.marks and (dx or dy):
                message += " If it does so to bring the scribe to a mark, widen the margin on that side."
            message = f"{bed_misfit(job.size_of(sheet), machine, 'mm') or ''} {message}".strip()
        elif z < min_z - HEIGHT_TOLERANCE - (longest_point if is_router and not segment.length else 0.0):
            kind, message = "depth", f"The {'tool' if is_router else 'head'} goes down to Z {format_length(z)} mm."
        elif is_router and move.action == "rapid" and z <= 0 and (segment.length or move.z_to < move.z_from):
            kind, message = "rapid", "A rapid move runs into the stock."
        elif is_router and move.action == "dry" and z < 0:
            kind, message = "code", "The tool is in the stock with the spindle off."
        else:
            continue
        if kind not in kinds_seen:
            kinds_seen.add(kind)
            yield Fault(kind, message, segment.end, move.line)


def keep_out_notes(toolpath: Toolpath, job: Job, sheet: Sheet) -> Iterator[Note]:
    """Yields one note for each keep-out zone that a cut enters, or else that a rapid crosses.

    A part that was placed by hand may touch a zone, and a zone may bar a rapid's way. These are not faults, because
    the zone may be only a flaw in the sheet, and not a clamp.
    """
    zones, clearance = job.stock[sheet.stock].keep_outs, max(0.0, toolpath.row.kerf / 2 - GOUGE_TOLERANCE)
    if not zones:
        return
    cuts = [move.segment for cut in toolpath.cuts for move in cut.moves]
    # The first rapid is left out, because it starts wherever the head happens to stand.
    rapids = [Line(*ends) for cut in toolpath.cuts[1:] for ends in pairwise(cut.rapid.points)]
    unreported = dict(enumerate(map(Region.inside, zones)))
    for segments, message in ((cuts, _CUT_IN_ZONE), (rapids, _RAPID_OVER_ZONE)):
        if not segments:
            continue
        segments_meeting = box_index([segment.box for segment in segments])
        for index, zone in list(unreported.items()):
            near = (segments[k] for k in segments_meeting(zones[index].box.grown(clearance)))
            polylines = [segment.flattened(FLATTENING) for segment in near if segment.length]
            if polylines and zone.within(clearance, lines := Region.lines(polylines)):
                del unreported[index]
                yield Note("crowded", message, zone.nearest_points(lines)[0])


def _greatest_step_down(job: Job, sheet: Sheet, machine: Machine) -> float:
    """Returns how far the last pass of any operation on the sheet lowers a laser's head."""
    row, shapes = machine.row_for(job.material_of(sheet)), {job.parts[each.part].shape for each in sheet.placements}
    operations = {operation_for(job.operations, shape, k) for shape in shapes for k in range(len(shape.contours))}
    settings = (beam_settings(machine, row, operation) for operation in operations)
    return max(((each.passes - 1) * each.step_down for each in settings), default=0.0)


def _is_within_limits(passage: Passage, bed: Box, min_z: float, is_router: bool) -> bool:
    """Returns whether a passage is surely free of the faults of `limit_faults`, which then need not be looked for."""
    firsts, onward_xs, onward_ys, onward_arcs = zip(*passage.stretches, strict=True)
    _, actions, segments, z_from, z_to, *_ = zip(*firsts, strict=True)
    if min(min(z_from), min(z_to)) < min_z - HEIGHT_TOLERANCE:
        return False
    if is_router:
        for action, segment, low, high in zip(actions, segments, z_from, z_to, strict=True):
            is_only_rising = action == "rapid" and high >= low and not segment.length
            if action in ("rapid", "dry") and min(low, high) <= 0 and not is_only_rising:
                return False
    xs, ys = [segment[1][0] for segment in segments], [segment[1][1] for segment in segments]
    if not bed.holds(box_round_path(reduce(iadd, onward_xs, xs), reduce(iadd, onward_ys, ys))):
        return False
    arcs = [segment for segment in segments if type(segment) is not Line]
    arcs += [arc for each in onward_arcs for arc in each.values()]
    if not arcs:
        return True
    widest = max([math.dist(arc[0], arc[2]) for arc in arcs])
    return bed.holds(Box.around([arc[2] for arc in arcs]).grown(widest)) or all(_stays_in(bed, arc) for arc in arcs)


def _stays_in(bed: Box, segment: Segment) -> bool:
    """Returns whether a move stays on the bed. A line's start was checked as the end of the move before it."""
    if isinstance(segment, Line):
        return bed.left <= segment.end[0] <= bed.right and bed.bottom <= segment.end[1] <= bed.top
    # The box of the whole circle is quicker to find than the arc's own, and nearly always decides.
    (x, y), radius = segment.centre, segment.radius
    return bed.holds(Box(x - radius, y - radius, x + radius, y + radius)) or bed.holds(segment.box)


def _bed_box(job: Job, sheet: Sheet, machine: Machine) -> Box:
    """Returns the head's range in the sheet's coordinates. The sheet lies in the bed's corner at the origin."""
    spans = []
    travels = machine.bed_width, machine.bed_height
    for size, origin, travel in zip(job.size_of(sheet), origin_of(job, sheet, machine), travels, strict=True):
        if travel is None:
            reach = _MAX_TRAVEL_OFF_SHEET + max(map(abs, machine.scribe_offset))
            spans.append((-reach, size + reach))
        else:
            spans.append((origin - travel, origin) if origin else (0.0, travel))
    (left, right), (bottom, top) = spans
    return Box(left, bottom, right, top)
