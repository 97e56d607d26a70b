"""Plans the cuts of one placed part, in order: its marks, its slits, its holes, and last its outline.

Each contour is planned in the part's own coordinates and then moved onto the sheet. So copies of a part can share every
plan that does not depend on their neighbours.
"""

import math
from functools import reduce
from typing import NamedTuple

from opennest.cam.beam_cutting import plan_beam_loop
from opennest.cam.beam_operations import BeamOperations
from opennest.cam.contour_plan import UNPLANNED_RAPID, ContourPlan, LoopRequest
from opennest.cam.gouge_avoidance import clear_of_neighbours, gouging_spans
from opennest.cam.kerf_offset import Loop, OffsetShape
from opennest.cam.order import hole_order
from opennest.cam.pierce_points import is_hole_near_edge
from opennest.cam.placed_moves import PlacedMoves
from opennest.cam.rapids import SequencedCut
from opennest.cam.rest_material import unreached_places
from opennest.cam.router_cutting import route_line, route_loop, route_mark
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.cam.start_points import ranked_starts
from opennest.cam.tabs import place_tabs
from opennest.cam.toolpath import Compensated, Cut, CutKind, Move, Note, Tab
from opennest.cam.travelling_salesman import nearest_neighbour_order
from opennest.checks.centre_spots import SPOT_LENGTH, spotted_holes
from opennest.geometry.box import Box, Point
from opennest.geometry.measured_path import Span
from opennest.geometry.path import Path
from opennest.geometry.segments import Line, Segment
from opennest.geometry.tolerance import CONTACT, SAME_POINT
from opennest.machines.recesses import routed_shape
from opennest.model.fills import fill_areas, is_filled
from opennest.model.operation import Operation, operation_for
from opennest.pointing import pointing
from opennest.units import format_with_unit


class PartPlan(NamedTuple):
    """The cuts, tabs and notes of one placed part, in the sheet's coordinates."""

    layers: list[list[SequencedCut]]
    """The cuts at each depth, as in `ContourPlan`."""
    tabs: list[Tab]
    notes: list[Note]


class _SharedPlan(NamedTuple):
    """The plan of a loop that copies share. It was made for the first copy that asked, from all of its starts."""

    key: tuple[int, LoopRequest]
    request: LoopRequest
    plan: ContourPlan


class _Remembered(NamedTuple):
    """A part's plan, with all that it took from the rest of the sheet and all that it left there."""

    plan: PartPlan
    reach: Box
    """A box round all that was looked at."""
    far_parts: list[PlacedPart] | None
    """The parts in that box, if it reaches beyond the part's surroundings."""
    other_leads: list[list[Segment]]
    own_leads: list[list[Segment]]
    shared: list[_SharedPlan]
    contours: tuple[int, ...]
    fill_moves: dict[int, int]
    """The count of each fill's moves, which go towards a limit for the whole sheet."""


class _PlannedLine(NamedTuple):
    """A mark or slit, turned the way that it is cut, with its plan."""

    contour: int
    path: Path
    plan: ContourPlan


def plan_line(
    context: SheetContext, path: Path, kind: CutKind, contour: int | None, operation: Operation | None = None
) -> ContourPlan:
    """Returns the cuts of a mark, slit or cut-off. These run on their line, with no kerf offset and no leads."""
    if context.is_router:
        if kind == "mark":
            return route_mark(context, path, contour, operation)
        return route_line(context, path, kind, contour, operation)
    feed = context.row.mark_feed if kind == "mark" and context.row.mark_feed else context.row.feed
    moves = tuple(Move(segment, "cut", feed) for segment in path.segments if segment.length > SAME_POINT)
    return ContourPlan([[Cut(kind, None, contour, moves, UNPLANNED_RAPID)] if moves else []])


class PartPlanner:
    """Plans the parts of one sheet, one at a time and in any order. It places all the sheet's tabs beforehand."""

    def __init__(self, context: SheetContext) -> None:
        self.context = context
        self._tabs, self.tab_notes = place_tabs(context)
        self._gouging = gouging_spans(context)
        self._start_kinds = _usable_start_kinds(context)
        self.beam = None if context.is_router else BeamOperations(context)
        self._holding_parts = {placed for placed, _ in context.occupied_holes}
        # Copies of a part share these results.
        self._hole_orders: dict[tuple[OffsetShape, Point], list[Loop]] = {}
        self._line_plans: dict[tuple[OffsetShape, CutKind], list[_PlannedLine]] = {}
        self._loop_plans: dict[tuple[int, LoopRequest], ContourPlan] = {}
        self._later_holes: dict[tuple[object, ...], list[_SharedPlan]] = {}
        self._plans_by_request: dict[tuple[int, LoopRequest], ContourPlan] = context.memory.recall("loops", dict)
        self._shared_in_use: list[_SharedPlan] = []
        self._decided: dict[PlacedPart, tuple[object, ...]] = {}
        """The tabs and the gouging spans of each part that has any."""
        for kind, by_loop in (("tabs", self._tabs), ("gouging", self._gouging)):
            for (placed, loop), places in by_loop.items():
                self._decided[placed] = (*self._decided.get(placed, ()), kind, loop, *places)

    def plan(
        self, placed: PlacedPart, head: Point, next_part: Point, already_cut: list[Span], cut_last: float | None
    ) -> PartPlan:
        """Returns the plan of one part, for a head that comes from `head` and will go on towards `next_part`.

        With common lines, `already_cut` are the spans of its outline to leave out, and `cut_last` is a place on the
        span that supports it.
        """
        context, index = self.context, placed.index
        context.leads.remove(index)
        near, pockets = context.surroundings(placed), context.loose_scrap.get(index, ())
        holes_end = context.memory.recall_for(_end_of_holes, placed, next_part)
        key = "part", near, head, holes_end, self._decided.get(placed), cut_last, *already_cut, *pockets
        # A part whose lead-in clashed is planned twice from the same place, among other lead-ins.
        known: list[_Remembered] = context.memory.recall(key, list)
        for remembered in known:
            if self._take_up(placed, remembered):
                context.memory.put(("plan", placed), remembered.plan)
                return remembered.plan
        context.boxes_searched, self._shared_in_use = [placed.box], []
        plan, contours = self._plan_afresh(placed, head, holes_end, already_cut, cut_last)
        # Most parts beside an edit come out as before, and their old plan lets all later steps see that at a glance.
        if (before := context.memory.get(("plan", placed))) == plan:
            plan = before
        context.memory.put(("plan", placed), plan)
        reach = Box.joining(context.boxes_searched)
        far_parts = None if near.box.holds(reach) else context.neighbours(placed, reach)
        leads = context.leads.near(reach, index), list(context.leads.of_part(index))
        fill_moves = self.beam.fills.move_counts.get(index, {}) if self.beam else {}
        known[1:] = known[:1]
        known[:1] = [_Remembered(plan, reach, far_parts, *leads, self._shared_in_use, contours, fill_moves)]
        return plan

    def _take_up(self, placed: PlacedPart, known: _Remembered) -> bool:
        """Returns whether planning the part now would give the remembered plan. If so, it books what that would."""
        context, loop_plans = self.context, self._loop_plans
        if known.far_parts is not None and known.far_parts != context.neighbours(placed, known.reach):
            return False
        if known.other_leads != context.leads.near(known.reach, placed.index):
            return False
        for key, request, plan in known.shared:
            present = loop_plans.get(key)
            if present is None:
                present = loop_plans[key] = self._shared_plan(placed, request)
            if present is not plan and present != plan:
                return False
        for lead in known.own_leads:
            context.leads.add(placed.index, lead)
        if self.beam:
            self.beam.note_operations(placed, known.contours)
            self.beam.fills.move_counts[placed.index] = known.fill_moves
        return True

    def _plan_afresh(
        self, placed: PlacedPart, head: Point, holes_end: Point, already_cut: list[Span], cut_last: float | None
    ) -> tuple[PartPlan, tuple[int, ...]]:
        """Returns a part's plan, and the contours that it cuts in the order in which they were planned."""
        part_plan, at = PartPlan([], [], self._rest_material_notes(placed)), placed.from_sheet.apply(head)
        contours: list[tuple[ContourPlan, Loop | None]] = []
        for line_plan in self._plan_marks_and_slits(placed):
            contours.append((line_plan, None))
            at = _head_after(at, line_plan)
        spots = self._spots(placed)
        contours += [(spot_plan, None) for spot_plan in self._plan_spots(spots, at)]
        holes = [loop for loop in self._ordered_holes(placed.offset, holes_end) if loop.contour not in spots]
        contours += zip(hole_plans := self._plan_holes(placed, holes, at, part_plan.notes), holes, strict=True)
        at = reduce(_head_after, hole_plans, at)
        request = self._request_for(placed, placed.offset.outline, at, part_plan.notes)
        request = request._replace(already_cut=tuple(already_cut), cut_last=cut_last)
        contours.append((self._plan_loop(placed, request), request.loop))
        for contour_plan, freed in contours:
            _add_on_sheet(part_plan, placed, contour_plan, freed)
        in_order = tuple([cut.contour or 0 for cut, _ in part_plan.layers[0]])
        if self.beam:
            fills = fill_areas(placed.part.shape) if self.context.machine.marks else ()
            in_order = (*[area.contour for area in fills], *in_order)
            part_plan.layers[0], beam_notes = self.beam.applied(placed, part_plan.layers[0])
            part_plan.notes.extend(beam_notes)
        return part_plan, in_order

    def _spots(self, placed: PlacedPart) -> dict[int, Point]:
        """Returns the centres of the holes that a plasma only spots. One that holds a part must be cut."""
        context = self.context
        spots = spotted_holes(placed.offset.shape, context.machine, context.thickness)
        for loop in placed.offset.holes if spots else ():
            if (placed, loop) in context.occupied_holes:
                spots.pop(loop.contour, None)
        return spots

    def _plan_spots(self, spots: dict[int, Point], head: Point) -> list[ContourPlan]:
        """Returns a plan for each spot, in nearest-neighbour order."""
        contours, plans = list(spots), []
        for index in nearest_neighbour_order(list(spots.values()), head) if spots else ():
            x, y = spots[contours[index]]
            move = Move(Line((x, y), (x + SPOT_LENGTH, y)), "cut", self.context.row.feed)
            plans.append(ContourPlan([[Cut("spot", None, contours[index], (move,), UNPLANNED_RAPID)]]))
        return plans

    def _plan_holes(self, placed: PlacedPart, holes: list[Loop], head: Point, notes: list[Note]) -> list[ContourPlan]:
        """Returns the plan of each hole in turn. Copies that leave the first at one point share those of the rest."""

        def in_turn(loops: list[Loop], at: Point) -> list[ContourPlan]:
            plans = []
            for loop in loops:
                plans.append(self._plan_loop(placed, self._request_for(placed, loop, at, notes)))
                at = _head_after(at, plans[-1])
            return plans

        has_own_choices = placed in self._decided or placed.placement.starts
        # Only a plasma's pierces, a keep-out zone or a part in a hole can make a hole unlike that of a copy.
        may_differ = self.context.pierce_clearance or self.context.stock.keep_outs or placed in self._holding_parts
        if len(holes) < 2 or has_own_choices or (may_differ and not all(self._is_shared(placed, k) for k in holes)):
            return in_turn(holes, head)
        (first,) = in_turn(holes[:1], head)
        key = placed.placement.part, _head_after(head, first), *holes
        if key in self._later_holes:
            self._shared_in_use += self._later_holes[key]
        else:
            in_turn(holes[1:], _head_after(head, first))
            self._later_holes[key] = self._shared_in_use[1 - len(holes) :]
        return [first, *[shared.plan for shared in self._later_holes[key]]]

    def _request_for(self, placed: PlacedPart, loop: Loop, head: Point, notes: list[Note]) -> LoopRequest:
        """Returns a loop's starts, its tabs, and the spans that it must skip so as not to gouge a neighbour.

        If there are such spans, it adds a note to `notes`.
        """
        by_hand = placed.locate_hand_points(placed.placement.starts, loop)
        starts = (by_hand[-1],) if by_hand else ranked_starts(loop, self._start_kinds, head)
        tabs, gouging = self._tabs.get((placed, loop), ()), self._gouging.get((placed, loop), ())
        if gouging:
            notes.append(_crowded_note(placed, loop, gouging[0]))
        return LoopRequest(loop, starts, bool(by_hand), tabs, tuple(gouging))

    def _is_shared(self, placed: PlacedPart, loop: Loop) -> bool:
        """Returns whether copies share a loop's plan, as they do unless its leads must fit between neighbours."""
        context = self.context
        is_alike = context.is_router or context.is_empty_hole(placed, loop)
        return is_alike and not is_hole_near_edge(context, placed, loop)

    def _plan_loop(self, placed: PlacedPart, request: LoopRequest) -> ContourPlan:
        """Returns the plan of one loop."""
        if not self._is_shared(placed, request.loop):
            return plan_beam_loop(self.context, placed, request)
        key = placed.placement.part, request._replace(starts=request.starts[:1])
        plan = self._loop_plans.get(key)
        if plan is None:
            plan = self._loop_plans[key] = self._shared_plan(placed, request)
        self._shared_in_use.append(_SharedPlan(key, request, plan))
        return plan

    def _shared_plan(self, placed: PlacedPart, request: LoopRequest) -> ContourPlan:
        """Returns the plan of a loop that does not depend on where the part lies."""
        context, key = self.context, (placed.placement.part, request)
        if key not in self._plans_by_request:
            if context.is_router:
                operation = operation_for(context.operations, placed.offset.shape, request.loop.contour)
                plan = route_loop(context, request, operation, dogbones=self._has_dogbones(placed))
            else:
                plan = plan_beam_loop(context, placed, request)
            self._plans_by_request[key] = plan
        return self._plans_by_request[key]

    def _ordered_holes(self, offset: OffsetShape, end: Point) -> list[Loop]:
        """Returns a part's holes in the order of cutting, which ends near `end`."""
        if (offset, end) not in self._hole_orders:
            self._hole_orders[offset, end] = hole_order(offset.holes, end, self.context.machine.order)
        return self._hole_orders[offset, end]

    def _plan_marks_and_slits(self, placed: PlacedPart) -> list[ContourPlan]:
        """Returns the plans of a part's marks and then its slits. Those that overhang it stop short of other parts."""
        context, offset, plans = self.context, placed.offset, []
        kinds: tuple[CutKind, ...] = ("mark", "slit") if context.machine.marks else ("slit",)
        for kind in kinds:
            if (offset, kind) not in self._line_plans:
                self._line_plans[offset, kind] = self._plan_lines(offset, kind)
            for contour, path, plan in self._line_plans[offset, kind]:
                stretches = clear_of_neighbours(context, placed, path) if contour in offset.overhanging else [path]
                plans += [plan if line is path else self._plan_line(offset, line, kind, contour) for line in stretches]
        return plans

    def _plan_lines(self, offset: OffsetShape, kind: CutKind) -> list[_PlannedLine]:
        """Plans a shape's marks or its slits in nearest-neighbour order, each from its nearer end."""
        shape = offset.shape
        first_mark = 1 + len(shape.holes)
        lines, first = (shape.marks, first_mark) if kind == "mark" else (shape.slits, first_mark + len(shape.marks))
        at, planned = shape.box.corners[0], []
        for index in nearest_neighbour_order([line.path.box.centre for line in lines], at):
            path, contour = lines[index].path, first + index
            is_area_work = is_filled(lines[index]) if self.beam else lines[index].operation in ("pocket", "drill")
            if path.length > SAME_POINT and not is_area_work:
                if math.dist(at, path.end) < math.dist(at, path.start):
                    path = path.reversed()
                planned.append(_PlannedLine(contour, path, self._plan_line(offset, path, kind, contour)))
                at = path.end
        return planned

    def _plan_line(self, offset: OffsetShape, path: Path, kind: CutKind, contour: int) -> ContourPlan:
        return plan_line(
            self.context, path, kind, contour, operation_for(self.context.operations, offset.shape, contour)
        )

    def _has_dogbones(self, placed: PlacedPart) -> bool:
        return self.context.is_router and (self.context.machine.dogbones or placed.part.finger_joints)

    def _rest_material_notes(self, placed: PlacedPart) -> list[Note]:
        """Returns a note for each hole that is too small to cut well or at all, and each place left standing."""
        context, offset, name = self.context, placed.offset, placed.part.name
        cutter = f"{format_with_unit(context.kerf, context.units)} {'tool' if context.is_router else 'kerf'}"
        notes, spots = [], self._spots(placed)
        for contour, centre in spots.items():
            message = f"A hole in '{name}' is smaller than the plate is thick, so it is only spotted. Drill it."
            notes.append(Note("small-hole", message, placed.to_sheet.apply(centre), placed.index, contour))
        recesses = routed_shape(offset.shape, context.tooling).recesses if context.tooling and offset.uncut else ()
        made_otherwise = {*spots, *(recess.contour for recess in recesses)}
        for contour in (each for each in offset.uncut if each not in made_otherwise):
            at = placed.to_sheet.apply(offset.shape.contours[contour].path.box.centre)
            message = f"A hole in '{name}' is too small for the {cutter}, and is not cut. Drill it afterwards."
            notes.append(Note("uncut", message, at, placed.index, contour))
        thickness = context.thickness if context.machine.process == "plasma" else None
        for loop in offset.holes:
            if loop.contour and loop.contour not in spots and thickness and loop.size < thickness - CONTACT:
                message = (
                    f"A hole in '{name}' is smaller than the plate is thick, so plasma will cut it tapered and out of "
                    "round. Drill it if it must be true."
                )
                if loop.circle and not context.machine.plasma.centre_spots:
                    message += " With plasma.centre_spots on, it is only spotted."
                    message = pointing(message, "plasma.centre_spots")
                at = placed.to_sheet.apply(loop.path.box.centre)
                notes.append(Note("small-hole", message, at, placed.index, loop.contour))
        for contour, at in unreached_places(offset, router=context.is_router, dogbones=self._has_dogbones(placed)):
            message = (
                f"The {cutter} cannot reach into a corner or slot of '{name}'. "
                "File it out if it matters, or cut narrower."
            )
            notes.append(Note("unreached", message, placed.to_sheet.apply(at), placed.index, contour))
        return notes


def _usable_start_kinds(context: SheetContext) -> tuple[str, ...]:
    """Returns the kinds of start that the machine prefers, best first.

    With G41 or G42, or with microtabs, a loop starts only in the middle of a line or arc. Neither can close on a
    corner: the controller turns it by itself, and a microtab there holds nothing.
    """
    machine, row = context.machine, context.row
    has_microtabs = machine.leads and "microtab" in (row.outline.lead_out.kind, row.hole.lead_out.kind)
    if not context.is_router and (machine.compensation == "controller" or has_microtabs):
        return tuple(kind for kind in machine.order.start_kinds if kind in ("line", "arc")) or ("line", "arc")
    return tuple(machine.order.start_kinds)


def _end_of_holes(placed: PlacedPart, next_part: Point) -> Point:
    """Returns the outline's start if that was set by hand, or else the corner of the part's box nearest the next."""
    offset = placed.offset
    if by_hand := placed.locate_hand_points(placed.placement.starts, offset.outline):
        return offset.outline.centre_line.point_at(by_hand[-1])
    target = placed.from_sheet.apply(next_part)
    return min(offset.shape.box.corners, key=lambda corner: math.dist(corner, target))


def _head_after(head: Point, plan: ContourPlan) -> Point:
    """Returns where the head is after a plan's first layer. It stays where it was if nothing is cut."""
    return plan.layers[0][-1].end if plan.layers[0] else head


def _crowded_note(placed: PlacedPart, loop: Loop, skipped: Span) -> Note:
    message = pointing(
        f"'{placed.part.name}' is nearer to another part than the cut is wide, and is not cut there. "
        "Move them apart, or nest again.",
        control="nest",
    )
    at = placed.to_sheet.apply(loop.centre_line.point_at(sum(skipped) / 2))
    return Note("crowded", message, at, placed.index, loop.contour)


def _add_on_sheet(part_plan: PartPlan, placed: PlacedPart, plan: ContourPlan, loop: Loop | None) -> None:
    """Moves a contour's plan onto the sheet, and adds it to the part's. A loop's last cut frees what is inside it."""
    to_sheet, matrix = placed.to_sheet.apply, placed.to_sheet.matrix
    for tab in plan.tabs:
        part_plan.tabs.append(tab._replace(placement=placed.index, at=to_sheet(tab.at)))
    for note in plan.notes:
        part_plan.notes.append(note._replace(placement=placed.index, at=to_sheet(note.at) if note.at else None))
    while len(part_plan.layers) < len(plan.layers):
        part_plan.layers.append([])
    for layer, cuts in zip(part_plan.layers, plan.layers, strict=False):
        for cut in cuts:
            programmed = None
            if cut.compensated:
                programmed = Compensated(cut.compensated.side, PlacedMoves(cut.compensated.moves, matrix))
            on_sheet = cut.changed(placement=placed.index, moves=PlacedMoves(cut.moves, matrix), compensated=programmed)
            layer.append(SequencedCut(on_sheet, (placed, loop) if loop and cut is cuts[-1] else None))
