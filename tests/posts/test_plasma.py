"""Plasma programs find the plate, work at the right heights, and are faulted when they do not."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pytest

from opennest.cam.memory import SheetMemory
from opennest.costing.cycle_time import estimate_program
from opennest.machines.dialect import dialect_of
from opennest.machines.presets import machine_from_toml
from opennest.model.layout import Placement
from opennest.posts.writer import writing
from opennest.slices import finished
from opennest.verify.program import program_for
from opennest.verify.read_back import check_program_text
from tests.posts.jobs import BRACKET, DISC, job_of, program

JOB = job_of([BRACKET], [Placement(0, 50, 50), Placement(0, 300, 150)])
PROBING = ["firecontrol", "grblhal-plasma", "uccnc-plasma", "masso-plasma", "mach3-plasma"]


def notes(made):
    return " ".join(note.message for note in made.notes)


def probes(made):
    return len(re.findall(r"G31|G38\.2", made.text))


def made_on(toml):
    return program_for(JOB, JOB.sheets[0], machine_from_toml(toml))


@pytest.mark.parametrize("name", PROBING)
def test_every_pierce_has_a_touch_off_which_takes_time(name):
    with_it, without = (
        program(JOB, name, touch_off=switch, probe__feed="600", rapids__safe_height="20") for switch in ("on", "off")
    )
    assert (with_it.faults, without.faults) == ((), ())
    assert (probes(with_it), probes(without)) == (6, 0)
    assert ("does not probe" in notes(with_it), "does not probe" in notes(without)) == (False, True)
    extra = estimate_program(with_it).whole.seconds - estimate_program(without).whole.seconds
    assert extra == pytest.approx(6 * (20 + with_it.machine.probe.switch_travel) / 10, rel=0.15)


def test_mach3_probes_only_when_asked_and_takes_up_the_switch():
    assert not probes(program(JOB, "mach3-plasma"))
    text = program(JOB, "mach3-plasma", touch_off="on", probe__switch_travel="2.2").text
    assert "G31 Z-30. F600.\r\nG92 Z0.\r\nG0 Z2.2\r\nG92 Z0.\r\nG0 Z3.8\r\nM3\r\n" in text


@pytest.mark.parametrize("units", ["mm", "inch"])
def test_a_touch_off_is_skipped_near_the_last(units):
    made = program(JOB, "firecontrol", probe__skip_within="130", units=units)
    assert (probes(made), made.faults) == (2, ())
    strict = replace(made.machine, probe=replace(made.machine.probe, skip_within=5))
    (fault,) = check_program_text(made.text, JOB, JOB.sheets[0], strict).faults
    assert "has not probed" in fault.message


@pytest.mark.parametrize(("right", "wrong", "words"), [
    ("G0 Z1.5\nG92 Z0\n", "", "pierces at a height of 2.3 mm, and not 3.8 mm"),
    ("F600\nG92 Z0\nG0 Z1.5\nG92 Z0\n", "F600\nG92 Z1.5\n", "pierces at a height of 0.8 mm"),
    ("G0 Z3.8\n", "", "pierces at a height of 0 mm"),
    ("G1 Z1.5 F1500\n", "", "cuts at a height of 3.8 mm, and not 1.5 mm"),
    ("Z-30", "Z-1", "stops before its switch trips"),
    ("M5\nM64 P2\n", "M5\nM65 P2\n", "height control on"),
    ("G0 Z3.8\n", "G0 X60 Y60\nG0 Z3.8\n", "dragged"),
    ("G38.2 Z-30 F600", "G38.2 X1 Z-30 F600", "X or Y"),
    ("G38.2 Z-30 F600", "G38.2 F600", "has no Z"),
])  # fmt: skip
def test_a_wrong_height_is_a_fault(right, wrong, words):
    made = program(JOB, "grblhal-plasma")
    faults = check_program_text(made.text.replace(right, wrong), JOB, JOB.sheets[0], made.machine).faults
    assert words in faults[0].message


@pytest.mark.parametrize("name", ["qtplasmac", *PROBING[:4]])
def test_small_holes_are_slow_with_height_control_off(name):
    made = program(JOB, name)
    seen = {
        (made.output.line_cuts[move.line].small_hole, move.height_control, round(move.feed))
        for move in made.moves
        if move.action == "cut" and move.segment.length
    }
    assert {state for state in seen if state[0]} == {(True, False, 1500)}
    assert (False, True, 2500) in seen


def test_height_control_is_off_for_just_the_moves_that_hold_their_height():
    made = program(job_of([DISC], [Placement(0, 50, 50)]), "firecontrol")
    (cut,) = made.toolpath.cuts
    first_arc = [move.role for move in cut.moves].index("cut")
    moves = tuple(move._replace(holds_height=k == first_arc) for k, move in enumerate(cut.moves))
    toolpath = replace(made.toolpath, cuts=(replace(cut, moves=moves),))
    text = finished(
        writing(toolpath, made.machine, dialect_of(made.machine), (0, 0), [], ["disc"], (), SheetMemory())
    ).text
    assert re.search(r"\nH1\nG1 [^H]*\nH0\nG2 [^H]*\nH1\nG2 [^H]*\nH0\nM5\n", text)


def test_firecontrol_ends_with_its_speed_and_uccnc_warns_of_its_units():
    assert program(JOB, "firecontrol", units="inch").text.endswith("\nM30\n(PS98)\n")
    made = program(replace(JOB, units="inch"), "uccnc-plasma")
    assert "G4 P500\r\n" in made.text
    assert "The program is in millimetres, and this controller has no code to say so" in notes(made)


def test_qtplasmac_overcuts_with_the_torch_off():
    made = program(JOB, "qtplasmac")
    overcuts = [move for move in made.moves if made.output.line_roles[move.line] == "overcut"]
    assert {move.action for move in overcuts} == {"dry"}
    never_again = made.text.replace("M5 $0\nM65 P3", "M5 $0")
    assert "missed" in [
        fault.kind for fault in check_program_text(never_again, JOB, JOB.sheets[0], made.machine).faults
    ]


def test_qtplasmac_says_when_it_lacks_amps_or_volts():
    made = program(JOB, "qtplasmac", volts="none")
    assert "fr=2500, ca=45)" in made.text
    assert "has no volts" in notes(made)
    assert "has no volts" not in notes(program(JOB, "qtplasmac", volts="none", library="3"))


@pytest.mark.parametrize(("marker", "lines"), [
    ("scribe", r"T1 M6\nG43\n.*\nG0 X\S+ Y\S+\nM3 \$1 S1\n"), ("low-current", r"M190 P9\n(.*\n){5}M3 \$0 S1\n"),
])  # fmt: skip
def test_qtplasmac_marks(marker, lines):
    made = program(JOB, "qtplasmac", plasma__marker=marker, library="3", mark_library="9")
    assert (len(re.findall(lines, made.text)), made.faults) == (1, ())
    assert estimate_program(made).whole.mark_length == pytest.approx(2 * math.hypot(20, 2), abs=0.02)


def test_a_mark_at_the_cutting_current_is_refused():
    made = program(JOB, "qtplasmac", plasma__marker="low-current", library="3", mark_library="3")
    assert "A mark would be cut through" in made.faults[0].message


def test_the_version_2_sample_cuts_and_marks():
    made = made_on((Path(__file__).parent / "samples/machine-v2.toml").read_bytes())
    assert (made.faults, "G90 (Set 65 A) (Set 132 V)\n" in made.text, made.text.count("M8\n")) == ((), True, 2)


OWN_PROBE = """
version = 1
based_on = "mach3-plasma"
name = "Floating head"
dialect = '''
version = 1
based_on = "mach3-plasma"
write.cut_on = "G31 Z-30 F500\\nG92 Z0\\nG0 Z5\\nM3\\nG1 Z2.7 F{plunge_feed}"
'''
"""


@pytest.mark.parametrize("setting", ["", "touch_off = true"])
def test_a_version_1_dialect_keeps_its_own_probe_and_heights(setting):
    made = made_on(OWN_PROBE + setting)
    assert (probes(made), made.faults, "does not probe" in notes(made)) == (6, (), False)
    assert ("touch_off does nothing" in notes(made)) == bool(setting)


def test_a_version_1_dialect_gains_no_codes_and_its_rows_no_current():
    own = "version = 1\nbased_on = 'qtplasmac'\nwrite.small_hole_on = 'M64 P2'"
    made = made_on(f'version = 1\nbased_on = "qtplasmac"\ndialect = """{own}"""\nrows = [{{ kerf = 1.5 }}]')
    assert (made.faults, made.text.count("M64 P2"), made.machine.rows[0].spacing) == ((), 4, 8)
    assert not re.search("M62|M63|ca=", made.text)
