"""Every built-in machine, and a shop's own dialect, writes the G-code that was planned."""

import logging
import math
import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from opennest.costing.cycle_time import estimate_program
from opennest.errors import InputError
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.machines.dialect import dialect_of
from opennest.machines.presets import preset, preset_names
from opennest.model.layout import HandPoint, Placement
from opennest.model.material import Material
from opennest.model.shape import Contour, Shape
from opennest.verify.program import program_for
from opennest.verify.read_back import check_program_text
from tests.posts.jobs import DISC, as_gcode, job_of, mixed_job, program

SQUARE = Shape.of(Path.rectangle(Box(0, 0, 40, 40)))
ONE_DISC = job_of([DISC], [Placement(0, 50, 50)])


@pytest.mark.parametrize("units", ["mm", "inch"])
@pytest.mark.parametrize(("number", "name"), list(enumerate(preset_names())))
def test_every_machine_cuts_what_was_planned(number, name, units):
    job, quadrant = mixed_job(), (number + 2 * (units == "mm")) % 4 + 1
    made = program(job, name, units=units, quadrant=str(quadrant), thickness="6")
    assert not made.faults
    stated = {"stated": units, "unstated": None, "mm": "mm"}[dialect_of(made.machine).units]
    text = as_gcode(made)
    assert ("G21" in text.split(), "G20" in text.split()) == (stated == "mm", stated == "inch")
    estimate = estimate_program(made).whole
    dark = sum(move.segment.length for move in made.moves if move.action == "dry")
    assert dark == pytest.approx(4 * 4 if name == "qtplasmac" else 0, abs=0.01)  # Four small holes are overcut.
    assert estimate.cut_length + estimate.mark_length + dark == pytest.approx(made.toolpath.cut_length, rel=1e-4)
    assert estimate.rapid_length - dark == pytest.approx(made.toolpath.rapid_length, rel=1e-4)
    x, y = map(float, re.search(r"G0 X(\S+) Y(\S+)", text).groups())
    assert (x > 0, y > 0) == (quadrant in (1, 4), quadrant in (1, 2))
    shifted = replace(job.sheets[0], placements=tuple(replace(p, x=p.x + 0.1) for p in job.sheets[0].placements))
    assert "gouge" in [fault.kind for fault in check_program_text(made.text, job, shifted, made.machine).faults]


def test_a_whole_program():
    job = job_of([SQUARE], [Placement(0, 10, 10, starts=(HandPoint(0, (0, 20)),))], "square")
    assert program(job, "grbl-laser", kerf="1").text.splitlines() == [
        "(OpenNest job)", "(Machine: grbl-laser)", "(Sheet: 500 x 300 mm)", "(Origin: lower left of the sheet)",
        "G21", "G17 G40 G90 G94", "M5", "(Part 1: square 1)", "G0 X8 Y30", "M4 S800", "G1 X9.5 Y30 F600",
        "G1 X9.5 Y50", "G2 X10 Y50.5 I0.5 J0", "G1 X50 Y50.5", "G2 X50.5 Y50 I0 J-0.5", "G1 X50.5 Y10",
        "G2 X50 Y9.5 I-0.5 J0", "G1 X10 Y9.5", "G2 X9.5 Y10 I0 J0.5", "G1 X9.5 Y30", "M5", "M2",
    ]  # fmt: skip


@given(st.text() | st.sampled_from([") M3 S1000 (", "\nG0 X0\n", "MSG,hi", "o=2, nu=1", "50%!?~", "Ä;$H", "{feed}"]))
def test_a_name_never_becomes_a_command(name):
    named = replace(job_of([DISC], [Placement(0, 50, 50)], name, material=Material(name)), name=name)
    for post in ("grbl-laser", "qtplasmac"):
        plain = replace(preset(post), rows=preset(post).rows[:1])
        lines = program_for(named, named.sheets[0], replace(plain, name=name)).text.splitlines()
        for line, usual in zip(lines, program_for(ONE_DISC, ONE_DISC.sheets[0], plain).text.splitlines(), strict=True):
            assert line == usual or re.fullmatch(r"\((OpenNest job|Machine|Sheet|Part 1)(:[A-Za-z0-9 ._-]*)?\)", line)


def test_nor_does_a_library():
    with pytest.raises(InputError, match="library"):
        program(ONE_DISC, "cincinnati-cl", library="a\nG84")


@given(st.floats(-2.5, 4.5), st.floats(0.001, 6.28), st.floats(0, 360), st.sampled_from(["mm", "inch"]))
def test_arcs_of_any_size_survive_rounding(exponent, sweep, angle, units):
    sweep = min(sweep, 30 / 10**exponent)
    chord = 2 * 10**exponent * math.sin(sweep / 2)
    arc = Path(((0, 0, math.tan(sweep / 4)), (chord, 0, 0)), closed=False)
    shape = Shape(Contour(Path.circle((0, 0), 40)), marks=(Contour(arc),))
    assert not program(job_of([shape], [Placement(0, 100.1234, 100.4321, angle)]), "grbl-laser", units=units).faults


def test_grbl_pierces_at_constant_power():
    assert "M3 S800\nG1 F600\nG4 P0.4\nM4\n" in program(ONE_DISC, "grbl-laser", pierce_s="0.4").text
    assert "G4 " not in program(ONE_DISC, "grbl-laser").text


def test_qtplasmac_slows_small_holes_and_holds_the_height():
    made = program(mixed_job(), "qtplasmac")
    assert "(o=0, kw=1.5, ph=3.8, pd=0.5, ch=1.5, fr=2500, ca=45, cv=128)" in made.text
    assert "M3 $0 S1\nM62 P2\nM67 E3 Q60\n" in made.text
    assert " Z" not in made.text
    assert {move.feed for move in made.moves if move.action == "cut"} == {1500, 2500}
    assert "M190 P7\nM66 P3 L3 Q1\nF#<_hal" in program(ONE_DISC, "qtplasmac", library="7").text


def test_mach3_pierces_high_and_always_writes_the_point():
    text = program(ONE_DISC, "mach3-plasma").text
    assert "G0 Z3.8\r\nM3\r\nG4 P0.5\r\nG1 Z1.5 F1500.\r\n" in text
    assert not re.search(r"[XYZIJF]-?\d+\s", text)


def test_cincinnati_marks_only_with_a_library_for_it():
    without = program(mixed_job(), "cincinnati-cl")
    assert "G85" not in without.text
    assert {"Marks are left out", "The material's row names no library"} <= {
        n.message.split(":")[0] for n in without.notes
    }
    made = program(
        mixed_job(), "cincinnati-cl", library="MS135.lib", mark_library="ETCH.lib", compensation="controller"
    )
    assert "G89 PETCH.lib\r\nG85" in made.text
    assert "G89 PMS135.lib\r\nG84\r\nM130\r\nG41 G1" in made.text
    assert not made.faults
    assert estimate_program(made).whole.mark_length == pytest.approx(2 * math.hypot(20, 2), abs=0.02)


@pytest.mark.parametrize("name", ["cincinnati-cl", "mach3-plasma", "linuxcnc-waterjet"])
@pytest.mark.parametrize("planner", ["safe-height", "avoid"])
def test_the_head_lifts_as_planned(name, planner):
    made = program(mixed_job(), name, rapids__planner=planner)
    rapids = [move for move in made.moves if move.action == "rapid" and move.segment.length]
    lifted = [cut.rapid for cut in made.toolpath.cuts if cut.rapid.head_up]
    assert sum(move.head_up for move in rapids) == sum(len(rapid.points) - 1 for rapid in lifted)
    assert all(move.head_up for move in rapids) == (planner == "safe-height")


def test_a_post_says_what_it_has_no_codes_for():
    made = program(mixed_job(), "qtplasmac", compensation="controller", tabs="on", tab__kind="machine")
    messages = " ".join(note.message for note in made.notes)
    assert all(words in messages for words in ("no G41 or G42", "no code for machine tabs", "set plasma.marker"))
    assert not made.faults
    assert {tab.kind for tab in made.toolpath.tabs} == {"normal"}


def test_common_lines_pass():
    job = job_of([SQUARE], [Placement(0, 20 + 40.2 * (k % 3), 20 + 40.2 * (k // 3)) for k in range(6)])
    made = program(job, "grbl-laser", common_lines="on")
    assert not made.faults
    assert estimate_program(made).whole.cut_length < 0.85 * 6 * 160


def test_a_tool_that_would_strike_a_clamp_is_pointed_out():
    def notes(left):
        job = job_of([SQUARE], [Placement(0, 50, 50)], keep_outs=(Path.rectangle(Box(left, 0, 150, 70)),))
        return [note.at[0] for note in program(job, "grbl-router", thickness="3").notes if "keep-out" in note.message]

    assert notes(95) == [95]
    assert notes(96.1) == []


def test_a_dog_bone_may_relieve_a_tight_fillet():
    corner = Path(((0, 0, 0), (80, 0, 0), (80, 40, 0), (41, 40, -0.4142), (40, 41, 0), (40, 80, 0), (0, 80, 0)))
    made = program(job_of([Shape.of(corner)], [Placement(0, 50, 50)]), "grbl-router", thickness="3", dogbones="on")
    assert "dogbone" in made.output.line_roles
    assert not made.faults


def test_a_part_that_g41_would_spoil_is_cut_without_it():
    wrong_side = 'version = 1\nbased_on = "linuxcnc-laser"\nwrite.kerf_left = "G42.1 D{kerf}"'
    made = program(ONE_DISC, "linuxcnc-laser", compensation="controller", dialect=wrong_side)
    assert not made.faults
    assert "G42" not in made.text
    assert [note.kind for note in made.notes if note.kind != "material"] == ["compensation"]


OWN_DIALECT = """
version = 1
based_on = "linuxcnc-laser"
extension = "eia"
comments = "semicolon"
line_numbers = 10
dwell = "ms"
arcs = "%s"
[write]
opening = "%%"
start = "G90 G40"
timed_cut_on = "M7\\nG4 P{pierce_ms}"
cut_off = "M8"
tab_on = "M61 P{tab}"
tab_off = "M62"
end = "M30\\n%%"
[read]
cut_on = ["M7"]
off = ["M8"]
harmless = ["M61", "M62"]
"""


@pytest.mark.parametrize("arcs", ["relative", "absolute", "lines"])
def test_a_shops_own_dialect(arcs):
    settings = {"pierce_s": "0.25", "tabs": "on", "tab__kind": "machine", "tab__number": "4"}
    made = program(ONE_DISC, "linuxcnc-laser", dialect=OWN_DIALECT % arcs, **settings)
    assert not made.faults
    assert made.extension == "eia"
    assert re.fullmatch(r"%\n; OpenNest.*\nN\d+0 G4 P250\n.* M61 P4\n.* M62\n.* M30\n%\n", made.text, re.DOTALL)
    assert (" G2 " in made.text) == (arcs != "lines")
    assert sum(move.wait_s for move in made.moves) == 0.25


def test_a_probe_can_be_added_to_a_post():
    cut_on = "G31 Z-30 F500\\nG92 Z0\\nG0 Z{pierce_height}\\nM3\\nG1 Z{cut_height} F{plunge_feed}"
    made = program(
        ONE_DISC, "mach3-plasma", dialect=f'version = 1\nbased_on = "mach3-plasma"\nwrite.cut_on = "{cut_on}"'
    )
    assert "G31 Z-30" in made.text
    assert not made.faults


def test_a_dialect_that_never_stops_the_beam_is_caught():
    made = program(mixed_job(), "grbl-laser", dialect='version = 1\nbased_on = "grbl"\nwrite.cut_off = "M9"')
    assert "rapid" in [fault.kind for fault in made.faults]


def test_a_router_program_names_its_tool_and_a_thickness_that_was_guessed():
    made = program(ONE_DISC, "grbl-router", tool_diameter="1/4in", units="inch")
    assert "(Tool: 0.25 in end mill)\n(Z0: top of the stock, which is 0.748 in thick)" in made.text
    no_material = "The stock states no material, so the feed and kerf are from the row for any material."
    assert [note.message for note in made.notes] == [
        "The stock has no thickness, so it is cut as if it were 19 mm thick. Give its thickness before you cut.",
        no_material.replace("no material", "no material or thickness"),
    ]
    assert [note.message for note in program(ONE_DISC, "grbl-router", thickness="6").notes] == [no_material]


def test_a_pocket_that_the_tool_only_just_enters_is_cut():
    corners = [(0, 0), (60, 0), (60, 40), (32, 40), (32, 27), (33.5, 27), (33.5, 20), (26.5, 20), (26.5, 27), (28, 27)]
    keyhole = Shape.of(Path.through([*corners, (28, 40), (0, 40)]))
    made = program(job_of([keyhole], [Placement(0, 50, 50)]), "grbl-router", thickness="2")
    assert ([cut.kind for cut in made.toolpath.cuts], made.faults) == (["hole", "outline"], ())


@pytest.mark.parametrize(("cut_off", "verdict"), [("M5", "passed"), ("M9", "failed (faults: 1)")])
def test_each_program_is_logged_with_its_verdict(caplog, monkeypatch, cut_off, verdict):
    monkeypatch.setattr(logging.getLogger("opennest"), "propagate", True)
    caplog.set_level(logging.INFO, "opennest.verify")
    made = program(ONE_DISC, "grbl-laser", dialect=f'version = 1\nbased_on = "grbl"\nwrite.cut_off = "{cut_off}"')
    lines = len(made.text.splitlines())
    assert [record.getMessage() for record in caplog.records if record.name == "opennest.verify.program"] == [
        f"Wrote {lines} lines for the machine 'grbl-laser', with the row 'any material'; the read-back {verdict}"
    ]
