"""Finds what a program does wrong to the parts: it gouges one, misses a stretch of one, or lets one drop."""

import re
from collections.abc import Iterator, Mapping, Sequence

from opennest.cam.memory import SheetMemory
from opennest.cam.toolpath import Tab
from opennest.geometry.box import Box, Point
from opennest.geometry.region import Region
from opennest.geometry.spatial_index import BoxGrid
from opennest.model.cut_chart import ChartRow
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.machine import Machine
from opennest.slices import Sliced
from opennest.units import format_length
from opennest.verify.gouge import RequiredPath
from opennest.verify.moves import Fault, ReadMove
from opennest.verify.part_progress import PartProgress, Player, reach_of
from opennest.verify.passages import Passage, ReadMoves
from opennest.verify.runs import runs_of

_TAB_GAP_ALLOWANCE = 1.5
"""The gap for a tab may be this many times the tab and one kerf, because on a curve it is longer than they are."""
_SHARE_FOR_RUNS = 0.3
"""About this share of the time goes on dividing the passages into runs."""


def part_faults(
    moves: ReadMoves,
    job: Job,
    sheet: Sheet,
    machine: Machine,
    tabs: Sequence[Tab],
    last_fills: Mapping[int, ReadMove],
    memory: SheetMemory,
) -> Sliced[list[Fault]]:
    """Returns the faults of every part, gouges first. `tabs` are the tabs that are meant to be left standing.

    The burns of fills are not among the moves, so `last_fills` gives the last of them on each placement. A part is
    not checked again if it had no fault when the very same passages came near it, in the same order.
    """
    reach, is_router = reach_of(job, sheet, machine), machine.process == "router"
    boxes = [job.box_of(placement).grown(reach) for placement in sheet.placements]
    grid = BoxGrid(boxes)
    # A machine tab is made by the controller, so the moves do not show it.
    outline_tabs = {tab.placement: tab for tab in tabs if tab.contour == 0 and tab.kind != "machine"}
    passages_near: list[list[Passage]] = [[] for _ in boxes]
    parts_near, new_runs = [], {}
    # Of a part's last fill, only its turn among the passages near it matters, and not the line that it has come to.
    fill_turns: dict[int, tuple[int, ...]] = {}
    for count, (line, passage) in enumerate(moves.passages):
        run_boxes: list[Box] | None = memory.get(("extent", passage))
        if run_boxes is None:
            new_runs[line] = runs = runs_of(passage.stretches_at(line), is_router)
            run_boxes = [Box.joining([run.box for run in runs])] if runs else []
            memory.put(("extent", passage), run_boxes)
            yield _SHARE_FOR_RUNS * count / len(moves.passages)
        parts_near.append(grid.meeting(run_boxes[0]) if run_boxes else [])
        for index in parts_near[-1]:
            passages_near[index].append(passage)
            if index in last_fills:
                turn = max(-1, min(last_fills[index].line - line, passage.line_count))
                fill_turns[index] = (*fill_turns.get(index, ()), turn)
    keys = [
        ("sound", placement, outline_tabs.get(index), fill_turns.get(index), *passages_near[index])
        for index, placement in enumerate(sheet.placements)
    ]
    changed = [index for index, key in enumerate(keys) if not memory.get(key)]
    # A part may drop with the slug of one that it lies in, so the two are checked together.
    to_check = set(changed)
    if len(changed) < len(boxes):
        to_check.update(k for index in changed for k in grid.meeting(boxes[index]) if boxes[index].holds(boxes[k]))
        to_check.update([k for index in to_check for k in grid.meeting(boxes[index]) if boxes[k].holds(boxes[index])])
    player = Player(job, sheet, machine, sorted(to_check))
    if len(to_check) < len(boxes) and any(part.pass_counts for part in player.parts):
        # Whether a part has had too many passes depends on all its neighbours.
        to_check = set(range(len(boxes)))
        player = Player(job, sheet, machine, range(len(boxes)))
    for count, ((line, passage), near) in enumerate(zip(moves.passages, parts_near, strict=True)):
        if not to_check.isdisjoint(near):
            player.play(new_runs.pop(line, []) or runs_of(passage.stretches_at(line), is_router))
            yield _SHARE_FOR_RUNS + (1 - _SHARE_FOR_RUNS) * count / len(parts_near)
    faults = list(_faults_of(player, job, sheet, outline_tabs, last_fills))
    at_fault = {fault.placement for fault in faults}
    for index in to_check:
        memory.put(keys[index], index not in at_fault)
    return faults


def _faults_of(
    player: Player, job: Job, sheet: Sheet, outline_tabs: Mapping[int, Tab], last_fills: Mapping[int, ReadMove]
) -> Iterator[Fault]:
    parts, machine = player.parts, player.machine
    row = machine.row_for(job.material_of(sheet))
    yield from (part.first_gouge for part in parts if part.first_gouge)
    for part in parts:
        yield from _missed_stretch(part, _max_gap(part.placement, machine, row))
        yield from _uncleared_floor(part)
        yield from _freed_too_early(part, last_fills.get(part.index))
        neighbours = [parts[k] for k in player.grid.meeting(part.box) if parts[k] is not part]
        yield from _dropped_with_slug(part, neighbours)
        yield from _too_many_passes(part, neighbours)
    by_index = {part.index: part for part in parts}
    for index, tab in outline_tabs.items():
        if index in by_index:
            yield from _tabs_cut_through(by_index[index], tab)


def _max_gap(placement: Placement, machine: Machine, row: ChartRow) -> float:
    """Returns the most that the settings let the cut leave out in one place, which is a tab beside a microtab."""
    gaps = [machine.tab.width] if machine.tabs or placement.tabs else []
    if machine.leads and machine.process != "router":
        lead_outs = [leads.lead_out for leads in (row.outline, row.hole, row.round_hole) if leads]
        if microtabs := [lead_out.gap for lead_out in lead_outs if lead_out.kind == "microtab"]:
            gaps.append(max(microtabs))
    if machine.chain and machine.process == "plasma" and machine.plasma.bridge:
        gaps.append(machine.plasma.bridge)
    if machine.common_lines and machine.process != "router":
        gaps.append(0.0)  # Where a shared edge ends, two kerfs meet and the turn between them is not cut.
    return _TAB_GAP_ALLOWANCE * sum(gap + row.kerf for gap in gaps)


def _missed_stretch(part: PartProgress, max_gap: float) -> Iterator[Fault]:
    """Yields a fault for the part's first contour that is not cut at all, or has an uncut stretch over `max_gap`."""
    for number, (path, samples_cut) in enumerate(zip(part.gouge_test.required_paths, part.samples_cut, strict=True)):
        if samples_cut == path.all_samples:
            continue
        length, middle = _longest_gap(path, samples_cut)
        # The samples give a gap's length only to within one step.
        if not samples_cut or length - path.step >= max_gap:
            name = _contour_name(part, path.contour)
            message = f"{format_length(length)} mm of {name} is not cut." if samples_cut else f"Nothing cuts {name}."
            if part.pass_counts and (passes := part.pass_counts.passes[number]) > 1:
                message = f"Some of {name} is not cut in all its {passes} passes."
            yield Fault("missed", message, part.transform.apply(middle), placement=part.index)
            return


def _longest_gap(path: RequiredPath, samples_cut: int) -> tuple[float, Point]:
    """Returns the length and the middle of the longest stretch of samples that are not cut."""
    count = len(path.samples)
    # The bits are written out twice, so that a gap across the path's start is seen whole.
    twice_round = f"{samples_cut:0{count}b}"[::-1] * 2
    start, end = max((gap.span() for gap in re.finditer("0+", twice_round)), key=lambda span: span[1] - span[0])
    return min(count, end - start) * path.step, path.samples[(start + end) // 2 % count]


def _too_many_passes(part: PartProgress, neighbours: list[PartProgress]) -> Iterator[Fault]:
    """Yields a fault if the whole of the outline or of a hole gets more passes than its operation asks for."""
    if not (counts := part.pass_counts):
        return

    def on_sheet(each: PartProgress) -> Region:
        return each.gouge_test.shape.region.transformed(each.transform)

    paths = part.gouge_test.required_paths
    for contour in range(1 + len(part.gouge_test.holes)):
        own = [number for number, path in enumerate(paths) if path.contour == contour]
        if own and all(map(counts.is_exceeded, own)):
            # A neighbour that is only a kerf away is cut along the same line.
            if not any(on_sheet(part).within(2 * part.reach, on_sheet(other)) for other in neighbours):
                name, passes = _contour_name(part, contour), counts.passes[own[0]]
                message = f"The beam runs along {name} too often, for passes = {passes}."
                yield Fault("code", message, part.transform.apply(paths[own[0]].samples[0]), placement=part.index)
            return


def _uncleared_floor(part: PartProgress) -> Iterator[Fault]:
    """Yields a fault for the part's first pocket, groove or drilled hole that is not cleared to its depth."""
    if part.recess_test and (left := next(part.recess_test.uncleared(part.floor_sweeps), None)):
        noun = "hole" if left.recess.kind == "drill" else left.recess.kind
        message = f"A {noun} of '{part.name}' is not cleared to its depth."
        yield Fault("missed", message, part.transform.apply(left.at), placement=part.index)


def _freed_too_early(part: PartProgress, last_fill: ReadMove | None) -> Iterator[Fault]:
    """Yields a fault if a hole, a slit, a mark or a fill is still being made after the outline is finished."""
    if not (freeing_move := part.last_cuts.get(0)):
        return
    last_moves = [*part.last_cuts.values(), *filter(None, (part.last_mark, last_fill))]
    latest = max(last_moves, key=lambda move: move.line)
    if latest.line > freeing_move.line:
        message = f"'{part.name}' is cut free before the work inside it is done."
        yield Fault("dropped", message, latest.segment.end, freeing_move.line, part.index)


def _dropped_with_slug(part: PartProgress, neighbours: list[PartProgress]) -> Iterator[Fault]:
    """Yields a fault if the part lies in a neighbour's hole, and that hole is cut out before the part is."""
    if not (freeing_move := part.last_cuts.get(0)):
        return
    for outer in neighbours:
        if outer.gouge_test.holes and outer.box.holds(part.box):
            on_sheet = part.transform.apply(part.gouge_test.shape.outline.path.start)
            in_outer = outer.transform.inverse().apply(on_sheet)
            for contour, hole in enumerate(outer.gouge_test.holes, 1):
                slug_move = outer.last_cuts.get(contour)
                if slug_move and slug_move.line < freeing_move.line and hole.intersects(Region.point(in_outer)):
                    message = f"The hole of '{outer.name}' is cut out before '{part.name}', which lies in it."
                    yield Fault("dropped", message, slug_move.segment.end, slug_move.line, part.index)


def _tabs_cut_through(part: PartProgress, tab: Tab) -> Iterator[Fault]:
    """Yields a fault if the whole outline is cut through although it should have this tab."""
    test, freeing_move = part.gouge_test, part.last_cuts.get(0)
    expected_gap = tab.width + 2 * (test.radius - test.path_tolerance)
    # A gap of two steps or less could lie between the samples, so then their all being cut proves nothing.
    is_surely_cut = all(
        samples_cut == path.all_samples and expected_gap > 2 * path.step
        for path, samples_cut in zip(test.required_paths, part.samples_cut, strict=True)
        if path.contour == 0
    )
    if freeing_move and is_surely_cut:
        message = f"The tabs of '{part.name}' are all cut through."
        yield Fault("dropped", message, tab.at, freeing_move.line, part.index)


def _contour_name(part: PartProgress, contour: int) -> str:
    if contour == 0:
        return f"the outline of '{part.name}'"
    return f"a hole of '{part.name}'" if contour <= len(part.gouge_test.holes) else f"a slit of '{part.name}'"
