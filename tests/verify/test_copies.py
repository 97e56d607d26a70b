"""Copies are written and read back by short cuts. They must give what the long way gives, and hide no fault."""

import random
import re
from dataclasses import replace
from functools import cache

import pytest

from opennest.cam.memory import SharedBySheets, SheetMemory
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.model.layout import Placement
from opennest.model.shape import Shape
from opennest.posts import cut_writer
from opennest.posts.passage_patterns import PassagePattern
from opennest.slices import finished
from opennest.verify.controller import Controller
from opennest.verify.program import making_program
from opennest.verify.read_back import check_program_text, checking
from tests.posts.jobs import job_of, program

PLATE = Shape.of(
    Path(((0, 0, 0), (40, 0, 0.4142), (50, 10, 0), (50, 30, 0), (0, 30, 0))),
    [Path.circle((10, 15), 5), Path.rectangle(Box(20, 10, 29, 20)), Path.circle((40, 15), 5)],
)
# No two copies are rounded alike.
ROW = job_of([PLATE], [Placement(0, 30.0003 + 65.01017 * k, 40 + 0.00031 * k, 3) for k in range(7)])
NUMBERED = 'version = 1\nbased_on = "linuxcnc-laser"\nline_numbers = 5\narcs = "absolute"\n[write]\nstart = "G90"'
MACHINES = {
    "laser": ("grbl-laser", {}),
    "inches": ("linuxcnc-laser", {"units": "inch", "quadrant": "3"}),
    "numbered": ("linuxcnc-laser", {"dialect": NUMBERED}),
    "g41": ("linuxcnc-laser", {"compensation": "controller"}),
    "plasma": ("grblhal-plasma", {}),
    "router": ("grbl-router", {"thickness": "3", "kerf": "3"}),
    "shopbot": ("shopbot", {"thickness": "3", "kerf": "3"}),
}


@cache
def made_on(name):
    return program(ROW, MACHINES[name][0], **MACHINES[name][1])


def read(made, lines, job=ROW):
    """Reads lines back in the passages of a program, as an export does."""
    tabs, breaks = made.toolpath.tabs, made.output.breaks
    return finished(checking("\n".join(lines), job, job.sheets[0], made.machine, tabs, (), breaks, SheetMemory()))


def read_the_long_way(made, lines):
    """Reads lines back in one piece and in lower case, which only the general parser takes."""
    text = "\n".join(line if line.startswith(("(", ";")) else line.lower() for line in lines)
    return check_program_text(text, ROW, ROW.sheets[0], made.machine, made.toolpath.tabs)


def late_copy(made):
    """Returns the placement that is cut last but one, and the numbers of its lines."""
    placement = made.toolpath.part_order[-2]
    return placement, [k for k, cut in enumerate(made.output.line_cuts) if cut and cut.placement == placement]


@pytest.mark.parametrize("name", MACHINES)
def test_copies_have_the_text_that_each_would_get_alone(name, monkeypatch):
    made = made_on(name)
    monkeypatch.setattr(cut_writer, "likeness", lambda *_: None)
    alone = program(ROW, MACHINES[name][0], **MACHINES[name][1])
    assert not made.faults
    assert made.output[:3] == alone.output[:3]


@pytest.mark.parametrize("name", ["laser", "inches", "numbered", "router"])
def test_the_late_copy_of_these_tests_does_take_the_short_cuts(name, monkeypatch):
    written, run, write, run_lines = [], [], PassagePattern.write, Controller.run_lines
    monkeypatch.setattr(PassagePattern, "write", lambda *args: (written.append(args[2][0].placement), write(*args)))
    monkeypatch.setattr(Controller, "run_lines", lambda *args: (run.append(args[2]), run_lines(*args)))
    made = program(ROW, MACHINES[name][0], **MACHINES[name][1])
    placement, lines = late_copy(made)
    assert placement in written
    assert max(line for line in made.output.passages if line <= lines[-1]) not in run


def mutated(line, rng):
    """Returns a line with one digit or other character changed, added or taken away."""
    digits = [match.start() for match in re.finditer(r"\d", line)]
    if digits and rng.random() < 0.6:
        at = rng.choice(digits)
        return line[:at] + rng.choice("0123456789".replace(line[at], "")) + line[at + 1 :]
    at, text = (
        rng.randrange(len(line) + 1),
        rng.choice(["", "", "-", ".", " ", "!", " I1 J1", " Z-9", " S0", "0" * 300]),
    )
    return line[:at] + text + line[at + (not text) :]


@pytest.mark.parametrize("name", [name for name in MACHINES if name != "shopbot"])
def test_any_change_to_a_late_copy_is_read_as_it_is_the_long_way(name):
    made, rng, at_fault = made_on(name), random.Random(name), 0
    for _ in range(16):
        lines, index = made.text.splitlines(), rng.choice(late_copy(made)[1])
        lines[index] = mutated(lines[index], rng)
        quick, slow = read(made, lines), read_the_long_way(made, lines)
        assert quick.moves == slow.moves, lines[index]
        assert [(f.kind, f.line, f.placement) for f in quick.faults] == [
            (f.kind, f.line, f.placement) for f in slow.faults
        ]
        at_fault += bool(quick.faults)
    assert at_fault >= 5


def nudged(line, letter, by):
    return re.sub(rf"(?<={letter})[-.\d]+", lambda number: f"{float(number[0]) + by:.3f}", line)


def cutting_lines(made, start):
    """Returns the late copy's lines that are on a contour and start in this way."""
    lines, roles = made.text.splitlines(), made.output.line_roles
    return [k for k in late_copy(made)[1] if roles[k] == "cut" and lines[k].startswith(start)]


def test_a_wrong_digit_at_any_corner_of_a_late_copy_is_a_fault_of_that_copy():
    made = made_on("laser")
    corners = cutting_lines(made, "G1")
    assert len(corners) >= 8
    for index in corners:
        found = set()
        for letter, by in ("X", 0.1), ("X", -0.1), ("Y", 0.1), ("Y", -0.1):
            lines = made.text.splitlines()
            lines[index] = nudged(lines[index], letter, by)
            found |= {(fault.kind, fault.placement) for fault in read(made, lines).faults}
        assert ("gouge", late_copy(made)[0]) in found, index


def test_every_arc_of_a_late_copy_has_its_own_radii_and_middle_checked():
    made = made_on("laser")
    arcs = [move for move in made.moves if move.line in cutting_lines(made, ("G2", "G3"))]
    halves = [move for move in arcs if abs(move.segment.sweep) > 3]
    assert len(arcs) >= 8
    assert len(halves) >= 2
    for move in arcs:
        lines, (start, end) = made.text.splitlines(), move.segment[:2]
        lines[move.line] = nudged(
            lines[move.line], "I" if abs(end[0] - start[0]) > abs(end[1] - start[1]) else "J", 0.05
        )
        assert ("arc", move.line) in [(fault.kind, fault.line) for fault in read(made, lines).faults]
    for move in halves:
        # The centre moves square to the chord, so the ends stay, the radii agree, and only the middle tells.
        lines, (dx, dy) = made.text.splitlines(), move.segment.direction_at(0)
        lines[move.line] = nudged(nudged(lines[move.line], "I", dx / 10), "J", dy / 10)
        assert {fault.kind for fault in read(made, lines).faults} - {"missed"} == {"gouge"}


def test_an_arc_that_becomes_a_full_circle_in_a_late_copy_is_read_as_one():
    made = made_on("laser")
    lines, index = made.text.splitlines(), cutting_lines(made, "G2")[-1]
    lines[index] = re.sub(r"X\S+ Y\S+", re.search(r"X\S+ Y\S+", lines[index - 1])[0], lines[index])
    assert sum(move.line == index for move in read(made, lines).moves) == 2


def test_a_late_copy_with_the_right_shape_in_the_wrong_place_is_found():
    made = made_on("laser")
    (placement, own), lines = late_copy(made), made.text.splitlines()
    for by, kinds in (0.04, {"gouge", "missed"}), (900, {"bed", "missed"}):
        faults = read(made, [nudged(line, "Y", by) if k in own else line for k, line in enumerate(lines)]).faults
        assert {fault.kind for fault in faults} == kinds
        assert {fault.placement for fault in faults} - {None} == {placement}


def test_the_same_text_after_another_code_is_not_taken_for_a_copy():
    made = made_on("laser")
    lines, comment = made.text.splitlines(), late_copy(made)[1][0]
    assert lines[comment].startswith("(Part")
    for code, kind in ("M4 S800", "rapid"), ("G20", "bed"), ("G90.1", "arc"), ("M2", "code"):
        lines[comment] = code
        assert kind in {fault.kind for fault in read(made, lines).faults}


def test_a_run_that_kept_clear_of_one_neighbour_does_not_excuse_one_that_does_not():
    made, speck = made_on("laser"), Shape.of(Path.circle((0, 0), 0.5))
    pierces = [next(m for m in made.moves if m.pierces and m.line in lines) for lines in outline_lines(made)]
    late = late_copy(made)[0]
    specks = []
    for index, pierce in enumerate(pierces):
        (x, y), (dx, dy), gap = pierce.segment.start, pierce.segment.direction_at(0), 0.55 if index == late else 1.4
        specks.append(Placement(1, x - gap * dx, y - gap * dy))
    job = job_of([PLATE, speck], [*ROW.sheets[0].placements, *specks])
    gouged = [fault.placement for fault in read(made, made.text.splitlines(), job).faults if fault.kind == "gouge"]
    assert gouged == [len(specks) + late]


def outline_lines(made):
    """Returns the numbers of the lines of each placement's outline."""
    cuts = made.output.line_cuts
    return [{k for k, cut in enumerate(cuts) if cut and (cut.placement, cut.contour) == (p, 0)} for p in range(7)]


def test_a_sheet_gets_the_same_program_after_another_whose_copies_it_follows():
    shared, sheet = SharedBySheets(), ROW.sheets[0]
    raised = replace(sheet, placements=tuple(replace(each, y=each.y + 100.0004) for each in sheet.placements))
    for each, name in (sheet, "laser"), (raised, "laser"), (sheet, "inches"), (raised, "inches"):
        machine = made_on(name).machine
        after, alone = (finished(making_program(ROW, each, machine, SheetMemory(s))) for s in (shared, None))
        assert (after.output[:3], after.moves, after.faults) == (alone.output[:3], alone.moves, ())
