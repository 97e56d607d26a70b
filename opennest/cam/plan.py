"""Plans the toolpath of one sheet.

1. Offset every part for the kerf, place the tabs, and find the common lines.
2. Put the parts in order. A part in a hole, or one that a neighbour supports, is moved ahead of what holds it.
3. Plan each part from where the one before it ended. The least-travel order is then improved once more, on the places
   where the parts really start and end.
4. On a plasma table, join the outlines in chains if that is asked for. Add the cut-offs. On a router, put the
   pockets and drilled holes first, and group the cuts by tool.
5. Plan the rapids between all the cuts.
"""

import logging
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise, zip_longest

from opennest.cam.chains import bridges_in, can_chain, chained
from opennest.cam.common_lines import CommonLines, choose_supports, find_common_lines, spans_already_cut
from opennest.cam.cut_offs import cut_off_lines
from opennest.cam.held_scrap import MIN_WEB, held_order, pocket_as_before
from opennest.cam.inside_work import InsideWork
from opennest.cam.memory import SheetMemory
from opennest.cam.order import part_order, start_corner, with_precedence
from opennest.cam.part_planner import PartPlan, PartPlanner, plan_line
from opennest.cam.pierce_points import pierced_in_scrap
from opennest.cam.rapids import SequencedCut, with_rapids
from opennest.cam.sheet_context import SheetContext
from opennest.cam.tight_corners import with_corners_flagged
from opennest.cam.toolpath import Cut, Note, Tab, Toolpath
from opennest.cam.travelling_salesman import improved_order
from opennest.errors import InputError
from opennest.geometry.box import Box, Point
from opennest.machines.tooling import with_main_tool
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.model.material import Material
from opennest.model.saw_rules import NO_GCODE
from opennest.model.thickness import override_warning, steel_gauge_warning
from opennest.pointing import pointing
from opennest.slices import Sliced, between, finished
from opennest.units import format_with_unit

_log = logging.getLogger(__name__)

_MAX_ROUNDS_FOR_LEADS = 2
"""How often the parts whose lead-ins clash are planned again. Each round can pass a clash on to another part."""

_SHARE_FOR_PARTS = 0.8
"""About this share of the time goes on the parts, and the rest on the rapids."""

_NO_PIERCE_FOR_CUT_OFF = pointing(
    "A stretch of a cut-off has no scrap to pierce in, and is not cut. Move the cut-off, or turn on plasma.edge_start.",
    "plasma.edge_start",
)

_ORDER_CHANGED = "The order set by hand was changed, so that no part comes loose before it is cut. Check the new order."

_PartPlans = dict[int, PartPlan]
"""The plan of each part by its index, in the order of cutting."""


def plan_sheet(job: Job, sheet: Sheet, machine: Machine) -> Toolpath:
    """Returns the toolpath that cuts one sheet on a machine.

    The cut, at its full width, enters no part. Whatever had to give way for that is in the toolpath's notes.
    """
    return finished(planning(job, sheet, machine, SheetMemory()))


def planning(job: Job, sheet: Sheet, machine: Machine, memory: SheetMemory) -> Sliced[Toolpath]:
    """Does the work of `plan_sheet` in slices, and takes from `memory` whatever still holds."""
    if machine.process == "saw":
        raise InputError(NO_GCODE)
    machine = with_main_tool(job, sheet, machine)
    context = SheetContext(job, sheet, machine, memory)
    yield 0.0
    inside_work = InsideWork(context, context.tooling) if context.tooling else None
    planner = PartPlanner(context)
    common = find_common_lines(context) if machine.common_lines and not context.is_router else {}
    if beam := planner.beam:
        common = beam.with_like_settings(common)

    corner = start_corner(context.box, machine.quadrant)
    if sheet.ordered_by_hand:
        order = list(range(len(context.parts)))
    else:
        order = part_order([placed.box for placed in context.parts], context.box, corner, machine.order)
    is_reordered = machine.order.kind == "least-travel" and not sheet.ordered_by_hand
    first_round = _SHARE_FOR_PARTS / 2 if is_reordered else _SHARE_FOR_PARTS
    plans = yield from between(0, first_round, _plan_parts(planner, order, corner, common))
    if is_reordered:
        plans = yield from between(first_round, _SHARE_FOR_PARTS, _reordered_by_pierces(planner, plans, corner, common))

    # A router that works by layer takes every part to one depth before any goes deeper.
    layers = zip_longest(*(plan.layers for plan in plans.values()), fillvalue=())
    sequence = [cut for layer in layers for part_cuts in layer for cut in part_cuts]
    chain_notes: list[Note] = []
    if machine.chain and machine.process == "plasma":
        sequence, chain_notes = _in_chains(context, plans, sequence, common)
    tabs = [tab for plan in plans.values() for tab in plan.tabs]
    notes = [*_material_notes(context), *planner.tab_notes, *(note for plan in plans.values() for note in plan.notes)]
    if sheet.ordered_by_hand and list(plans) != order:
        notes.append(Note("order", _ORDER_CHANGED))

    to_spare = [*tabs, *bridges_in(sequence, machine.plasma.bridge)] if machine.chain else tabs
    cut_offs, cut_off_notes = _plan_cut_offs(context, sheet, to_spare, sequence[-1].cut.end if sequence else corner)
    if beam and context.parts:
        cut_offs = [each for cut_off in cut_offs for each in beam.in_passes(context.parts[0], [cut_off])]
        beam.fills.require_within_limit()
        notes += beam.notes
    sequence += cut_offs
    if inside_work:
        sequence, inside_notes = inside_work.before(sequence, list(plans))
        notes += inside_notes
    notes += [*chain_notes, *cut_off_notes]
    if machine.process == "plasma" and machine.plasma.marker != "none":
        # The marker is then changed to only once, and never works beside a piece that has tipped up.
        sequence.sort(key=lambda each: each.cut.kind not in ("mark", "fill"))
    if machine.process == "plasma" and machine.plasma.hold_in_corners:
        runs_on = [cut.joined for cut, _ in sequence[1:]]
        sequence = [
            SequencedCut(memory.recall_for(_held_in_corners, cut, machine.acceleration, is_joined), frees)
            for (cut, frees), is_joined in zip(sequence, [*runs_on, False], strict=False)
        ]

    cuts = yield from between(_SHARE_FOR_PARTS, 1, with_rapids(context, sequence))
    toolpath = Toolpath(
        inside_work.with_tools(cuts) if inside_work else cuts, context.row, context.thickness, tuple(tabs), tuple(notes)
    )
    _log_toolpath(context, toolpath, common)
    return toolpath


def _held_in_corners(cut: Cut, acceleration: float, runs_on: bool) -> Cut:
    return with_corners_flagged(cut, acceleration, runs_on=runs_on)


def _plan_parts(planner: PartPlanner, order: Sequence[int], head: Point, common: CommonLines) -> Sliced[_PartPlans]:
    """Plans each part from where the last one ended. The order is changed so that a part precedes what holds it."""
    context = planner.context
    supports = choose_supports(context, common, order) if common else {}
    predecessors: dict[int, list[int]] = {}
    for inner, holes in context.enclosing_holes.items():
        for outer, _ in holes:
            predecessors.setdefault(outer.index, []).append(inner.index)
    for index, support in supports.items():
        if support.neighbour is not None:
            predecessors.setdefault(support.neighbour, []).append(index)
    if _kerfs_may_meet(context) and not (common or context.is_ordered_by_hand):
        poses = [(each.offset, each.to_sheet) for each in context.parts]
        order, pockets = context.memory.recall(("held", *order, *poses), held_order, context, order)
        context.loose_scrap = {k: [pocket_as_before(each, context.memory) for each in pockets[k]] for k in pockets}
    if context.is_router and not context.is_ordered_by_hand:
        # A small part is held least, so it is cut while the sheet round it is still whole.
        small_area = context.machine.router.small_part**2
        order = sorted(order, key=lambda index: context.parts[index].part.shape.area >= small_area)
    order = with_precedence(order, predecessors)
    already_cut = spans_already_cut(context, common, order)
    plans, plan_part = {}, {}
    context.leads.clear()
    for index, following in zip_longest(order, order[1:]):
        next_part = head if following is None else context.parts[following].box.centre
        cut_last = supports[index].along if index in supports else None
        skips = already_cut.get(index, [])
        plan_part[index] = partial(planner.plan, context.parts[index], head, next_part, skips, cut_last)
        plans[index] = plan = plan_part[index]()
        if plan.layers[0]:
            head = plan.layers[0][-1].cut.end
        yield len(plans) / len(order)
    # An early part may have taken the only place where a later one can pierce. It now looks for another.
    for _ in range(_MAX_ROUNDS_FOR_LEADS):
        has_changed = False
        for index in reversed(order):
            if context.leads.has_clash(index):
                plans[index], has_changed = plan_part[index](), True
                yield 1.0
        if not has_changed:
            break
    return plans


def _kerfs_may_meet(context: SheetContext) -> bool:
    """Returns whether a plasma's parts are spaced so closely that no web of scrap is left between them."""
    return bool(context.pierce_clearance and context.parts) and context.spacing < 2 * context.kerf + MIN_WEB


def _in_chains(
    context: SheetContext, plans: _PartPlans, unchained: list[SequencedCut], common: CommonLines
) -> tuple[list[SequencedCut], list[Note]]:
    """Returns the parts' cuts with their outlines in chains where they can be, and notes on where they cannot."""
    if common:
        return unchained, [
            Note("chain", pointing("A sheet with common lines is not cut in chains. Turn one of the two off.", "chain"))
        ]
    notes = []
    if not all(map(can_chain, plans.values())):
        notes.append(
            Note(
                "chain",
                pointing(
                    "Outlines that have tabs or settings of their own, or are cut under G41 or G42, are not chained.",
                    "chain",
                ),
            )
        )
    if _kerfs_may_meet(context):
        spacing = format_with_unit(context.machine.default_spacing(context.material), context.units)
        message = pointing(
            f"No scrap is left between the parts to hold a chain while it is cut. Nest again, {spacing} apart.",
            control="spacing",
        )
        notes.append(Note("chain", message))
    return chained(context, plans, keep_order=context.is_ordered_by_hand), notes


def _reordered_by_pierces(
    planner: PartPlanner, plans: _PartPlans, corner: Point, common: CommonLines
) -> Sliced[_PartPlans]:
    """Improves the order, now that it is known where each part starts and ends. Returns whichever plans travel less."""
    if not all(plan.layers[0] for plan in plans.values()):
        return plans
    first_layers = (plans[index].layers[0] for index in range(len(plans)))
    midpoints = [Box.around((layer[0].cut.start, layer[-1].cut.end)).centre for layer in first_layers]
    order = improved_order(midpoints, corner, list(plans))
    if order == list(plans):
        return plans
    reordered = yield from _plan_parts(planner, order, corner, common)
    return min(plans, reordered, key=_travel_length)


def _travel_length(plans: _PartPlans) -> float:
    """Returns the length of straight rapids between the cuts of the first layer."""
    cuts = (cut for plan in plans.values() for cut, _ in plan.layers[0])
    return sum(math.dist(a.end, b.start) for a, b in pairwise(cuts))


def _plan_cut_offs(
    context: SheetContext, sheet: Sheet, tabs: list[Tab], head: Point
) -> tuple[list[SequencedCut], list[Note]]:
    """Returns the cuts of the sheet's cut-offs, each from its nearer end, and the notes about them.

    The shortest go first: a long one is likelier to part the sheet, after which nothing lies where it did.
    """
    sequence, notes = [], []
    for cut_off in sorted(sheet.cut_offs, key=lambda cut_off: round(math.dist(cut_off.start, cut_off.end))):
        if math.dist(head, cut_off.end) < math.dist(head, cut_off.start):
            cut_off = replace(cut_off, start=cut_off.end, end=cut_off.start)
        lines = cut_off_lines(context, cut_off, tabs)
        if not lines:
            notes.append(
                Note("cut-off", "A cut-off crosses no scrap, and is not cut. Move or remove it.", cut_off.start)
            )
        if context.pierce_clearance and not context.machine.plasma.edge_start:
            in_scrap = [pierced_in_scrap(context, line) for line in lines]
            left_out = (line for line, cut in zip(lines, in_scrap, strict=True) if cut is None)
            notes += [Note("cut-off", _NO_PIERCE_FOR_CUT_OFF, line.box.centre) for line in left_out]
            lines = [line for line in in_scrap if line]
        for line in lines:
            sequence += [SequencedCut(cut) for cuts in plan_line(context, line, "cut-off", None).layers for cut in cuts]
            head = sequence[-1].cut.end
    if sequence and context.is_router:
        notes.append(Note("cut-off", "Cut-offs have no tabs: hold down the stock on both sides of each.", head))
    return sequence, notes


def _material_notes(context: SheetContext) -> list[Note]:
    """Returns a note for a thickness that had to be guessed, and one for settings that are another material's."""
    machine, units, notes = context.machine, context.units, []
    if context.is_router and not (machine.thickness or context.material.thickness):
        guess = Material("", context.thickness).describe(units)
        notes.append(
            Note(
                "material",
                pointing(
                    f"The stock has no thickness, so it is cut as if it were {guess} thick. "
                    "Give its thickness before you cut.",
                    control="stock-thickness",
                ),
            )
        )
    if warning := machine.row_warning(context.material, units):
        notes.append(Note("material", warning))
    if warning := override_warning(machine.thickness, context.material.thickness, units):
        notes.append(Note("material", warning))
    # The machine's own thickness, and that of a row for any material, are read before the sheet's material is known.
    set_thickness = machine.thickness or (None if context.row.material else context.row.thickness)
    if set_thickness and (warning := steel_gauge_warning(set_thickness, context.material.name)):
        notes.append(Note("material", pointing(warning, "thickness")))
    return notes


def _log_toolpath(context: SheetContext, toolpath: Toolpath, common: CommonLines) -> None:
    """Logs one line for the sheet, and at the debug level its settings and figures as well."""
    machine = context.machine
    counts = len(context.parts), len(toolpath.cuts), len(toolpath.tabs), len(toolpath.notes)
    _log.info("Planned a sheet for %r: parts %d, cuts %d, tabs %d, notes %d", machine.name, *counts)
    if not _log.isEnabledFor(logging.DEBUG):
        return
    _log.debug(
        "Settings for %r: kerf %g mm, feed %g mm/min", context.row.describe("mm"), context.kerf, context.row.feed
    )
    _log.debug("Parts in holes: %d; parts with common lines: %d", len(context.enclosing_holes), len(common))
    _log.debug("Cut %.0f mm, rapids %.0f mm, lifts %d", toolpath.cut_length, toolpath.rapid_length, toolpath.lifts)
    _log.debug("Notes by kind: %s", dict(Counter(note.kind for note in toolpath.notes)))
