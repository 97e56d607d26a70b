"""A program that is made after edits, from what was remembered, is the one that is made afresh."""

import random
from dataclasses import replace

import pytest

import opennest
from opennest.cam.memory import SheetMemory
from opennest.costing.cycle_time import estimate_program, estimating
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.model.layout import CutOff, HandPoint, Placement, Sheet
from opennest.model.operation import Operation
from opennest.model.shape import Contour
from opennest.model.tool import Tool
from opennest.slices import finished
from opennest.verify.program import making_program, noting_whole_sheet, program_for
from opennest.verify.read_back import check_program_text, checking

MACHINES = [
    ("grbl-laser", {}),
    ("grbl-laser", {"tabs": "on", "order.kind": "least-travel", "common_lines": "on"}),
    ("cincinnati-cl", {"rapids.planner": "avoid", "compensation": "controller"}),
    ("qtplasmac", {}),
    ("grblhal-plasma", {"chain": "on"}),
    ("grbl-router", {"pass_depth": "10"}),
]


def grid_job(machine, gap):
    """Returns a job of plates and rings in a grid, with a small disc in the first ring."""
    parts = (
        opennest.built_in("rectangle", 1, width=60, height=60),
        opennest.built_in("ring", 1, diameter=60, bore=44),
        opennest.built_in("disc", 1, diameter=14),
    )
    centres = [(k % 2, 60 + k % 4 * (60 + gap), 60 + k // 4 * (60 + gap)) for k in range(12)]
    centres.append((2, *centres[1][1:]))
    placed = [Placement(k, x - parts[k].shape.box.centre[0], y - parts[k].shape.box.centre[1]) for k, x, y in centres]
    settings = replace(opennest.Job().settings, spacing=gap)
    sheets = (Sheet(0, tuple(placed)),)
    return opennest.Job(parts, (opennest.Stock(420, 330),), settings=settings, sheets=sheets, machine=machine)


def edited(job, rng):
    """Returns the job after one random edit, which may well spoil its layout."""
    sheet = job.sheets[0]
    placements, index = list(sheet.placements), rng.randrange(len(sheet.placements))
    placed, shape = placements[index], job.parts[placements[index].part].shape
    contour = rng.randrange(len(shape.contours))
    point = HandPoint(contour, rng.choice(shape.contours[contour].path.segments).point_at(rng.random()))
    match rng.choice(["start", "start", "tab", "tab", "move", "move", "back", "turn", "remove", "order", "cut-off"]):
        case "start":
            placements[index] = replace(placed, starts=(point,))
        case "tab":
            placements[index] = replace(placed, tabs=(*(placed.tabs or ()), point))
        case "move":
            placements[index] = replace(placed, x=placed.x + rng.uniform(-4, 4), y=placed.y + rng.uniform(-4, 4))
        case "back":
            placements[index] = replace(placed, starts=(), tabs=None)
        case "turn":
            placements[index] = replace(placed, rotation_deg=rng.choice([3, -3]))
        case "remove":
            del placements[index]
        case "order":
            placements.insert(0, placements.pop(index))
            sheet = replace(sheet, ordered_by_hand=True)
        case "cut-off":
            sheet = replace(sheet, cut_offs=(CutOff((rng.uniform(50, 400), 0), (380, 330)),))
    return replace(job, sheets=(replace(sheet, placements=tuple(placements)),))


@pytest.mark.parametrize("seed", range(len(MACHINES)))
def test_a_sheet_planned_after_edits_equals_one_planned_afresh(seed, edits=7):
    rng, memory, machine = random.Random(seed), SheetMemory(), opennest.machine(*MACHINES[seed % len(MACHINES)])
    job = grid_job(machine, {"laser": 3, "plasma": 4, "router": 14}[machine.process])
    for _ in range(edits):
        sheet = job.sheets[0]
        if rng.random() < 0.3:
            # Work that is stopped half way must leave nothing wrong behind.
            stopped = making_program(other := edited(job, rng), other.sheets[0], machine, memory)
            list(zip(range(rng.randrange(70)), stopped, strict=False))
        remembered = finished(making_program(job, sheet, machine, memory))
        remembered, afresh = finished(noting_whole_sheet(remembered, job, sheet)), program_for(job, sheet, machine)
        assert remembered.text == afresh.text
        assert remembered.toolpath == afresh.toolpath
        assert (remembered.moves, remembered.faults) == (afresh.moves, afresh.faults)
        assert finished(estimating(remembered, memory)) == estimate_program(afresh)
        # Read in one piece, the text has the same moves and faults as it has in passages.
        whole = check_program_text(afresh.text, job, sheet, afresh.machine, afresh.toolpath.tabs)
        assert whole == (afresh.moves, afresh.faults)
        job = edited(job, rng)


def after_local_edit(job, memory, **change):
    """Returns the sheet and its program after one plate is changed, which must leave most passages alone."""
    sheet = job.sheets[0]
    before = finished(making_program(job, sheet, job.machine, memory))
    changed = replace(sheet.placements[6], **change)
    sheet = replace(sheet, placements=(*sheet.placements[:6], changed, *sheet.placements[7:]))
    after = finished(making_program(job, sheet, job.machine, memory))
    assert 1 <= len({each for _, each in after.moves.passages} - {each for _, each in before.moves.passages}) <= 4
    return sheet, after


def test_moving_a_start_leaves_the_other_parts_passages_alone():
    after_local_edit(grid_job(opennest.machine("grbl-laser"), 20), SheetMemory(), starts=(HandPoint(0, (60, 31)),))


def test_a_tab_leaves_the_pockets_of_a_routers_other_parts_alone():
    job = engraved_job(
        opennest.machine("grbl-router", {"thickness": "3", "kerf": "1.5"}), 30, operation="pocket", depth=1
    )
    _, after = after_local_edit(job, SheetMemory(), tabs=(HandPoint(0, (60, 31)),))
    assert sum(cut.kind == "pocket" for cut in after.toolpath.cuts) >= 6


def test_a_router_forgets_its_plans_when_an_edit_changes_the_main_tool_for_one_of_the_same_size():
    tools = Tool(1, diameter=1.5, feed=500, step_down=1), Tool(2, diameter=1.5, feed=2000, step_down=4)
    machine = replace(opennest.machine("linuxcnc-router", {"thickness": "3", "kerf": "1.5"}), tools=tools)
    job, memory = engraved_job(machine, 30, operation="pocket", depth=1), SheetMemory()
    plate, ring, _ = job.parts
    ring = replace(ring, shape=replace(ring.shape, outline=replace(ring.shape.outline, layer="RINGS")))
    job = replace(job, parts=(plate, ring), operations=(Operation(layer="RINGS", tool=2),), sheets=())
    # The ring alone asks for T2, so without it the plate is cut with T1.
    for count, number in (2, 2), (1, 1), (2, 2):
        sheet = Sheet(0, (Placement(0, 30, 30), Placement(1, 200, 100))[:count])
        remembered = finished(making_program(job, sheet, machine, memory))
        assert remembered.text == program_for(job, sheet, machine).text
        assert [tool.number for tool in remembered.toolpath.tools] == [number]


@pytest.mark.parametrize("seed", range(4))
def test_one_wrong_line_in_one_copy_is_found_although_the_sound_text_is_remembered(seed):
    machine, memory = opennest.machine("grbl-laser"), SheetMemory()
    job = grid_job(machine, 20)
    program = finished(making_program(job, job.sheets[0], machine, memory))
    output, lines = program.output, program.text.splitlines()
    on_plates = [
        move
        for move in program.moves
        if output.line_roles[move.line] == "cut" and move.segment.length > 20 and lines[move.line].startswith("G1")
    ]
    move = random.Random(seed).choice(on_plates)
    placement = output.line_cuts[move.line].placement
    (x, y), centre = move.segment.point_at(0.9), job.box_of(job.sheets[0].placements[placement]).centre
    lines[move.line] = f"G1 X{x + (centre[0] - x) / 300:.3f} Y{y + (centre[1] - y) / 300:.3f}"
    read = finished(checking("\n".join(lines), job, job.sheets[0], program.machine, (), (), output.breaks, memory))
    assert not program.faults
    assert ("gouge", placement) in [(fault.kind, fault.placement) for fault in read.faults]


def engraved_job(machine, gap, **work):
    """Returns the grid with an area on each plate, for this kind of work."""
    job = grid_job(machine, gap)
    plate, (x, y) = job.parts[0], job.parts[0].shape.box.centre
    fill = Contour(Path.rectangle(Box(x - 5, y - 1, x + 5, y + 1)), **work)
    return replace(job, parts=(replace(plate, shape=replace(plate.shape, marks=(fill,))), *job.parts[1:]))


def test_an_engraved_sheet_after_edits_equals_one_planned_afresh():
    rng, memory, machine = random.Random(1), SheetMemory(), opennest.machine("grbl-laser")
    job = engraved_job(machine, 6, operation="fill")
    for _ in range(8):
        remembered = finished(making_program(job, job.sheets[0], machine, memory))
        afresh = finished(making_program(job, job.sheets[0], machine, SheetMemory()))
        assert (remembered.text, remembered.toolpath) == (afresh.text, afresh.toolpath)
        assert (remembered.moves, remembered.faults) == (afresh.moves, afresh.faults)
        job = edited(job, rng)


def test_an_edit_leaves_the_passages_of_other_fills_alone_and_a_fault_in_one_is_still_found():
    machine, memory = opennest.machine("grbl-laser"), SheetMemory()
    job = engraved_job(machine, 6, operation="fill")
    sheet, after = after_local_edit(job, memory, tabs=(HandPoint(0, (60, 31)),))
    lines, output = after.text.splitlines(), after.output
    burn = [move.line for move in after.moves if move.action == "mark"][-5]
    lines[burn] = lines[burn].partition(" S")[0] + " S0"
    read = finished(checking("\n".join(lines), job, sheet, after.machine, (), (), output.breaks, memory))
    assert not after.faults
    assert [(fault.kind, fault.placement) for fault in read.faults] == [("missed", output.line_cuts[burn].placement)]
