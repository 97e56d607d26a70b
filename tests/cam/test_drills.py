"""A drill's point and speed."""

import pytest

from opennest.model.tool import Tool
from opennest.verify.read_back import check_program_text
from tests.cam.test_pockets import board, cuts_of, drilled, routed


def drilling(depth, **drill):
    job = board(drilled(50, 50, depth=depth))
    return job, routed(job, tools=(Tool(1), Tool(2, kind="drill", diameter=5, **drill)))


def said(made):
    return " ".join(note.message for note in made.toolpath.notes)


def lowest(made, kind):
    return min(move.z for cut in cuts_of(made, kind) for move in cut.moves)


@pytest.mark.parametrize(("depth", "z"), [(None, -19.7), (18, -19.7), (12, -12)])
def test_only_a_through_hole_goes_deeper_by_the_point(depth, z):
    _, made = drilling(depth, point_length=1.5)
    assert lowest(made, "drill") == pytest.approx(z)
    assert lowest(made, "outline") == pytest.approx(-18.2)
    assert "break out" not in said(made)


def test_the_read_back_lets_no_outline_go_as_deep_as_the_point():
    job, made = drilling(None, point_length=1.5)
    text = made.output.text.replace("Z-18.2", "Z-19.7")
    assert "depth" in {fault.kind for fault in check_program_text(text, job, job.sheets[0], made.machine).faults}


def test_a_drill_of_which_nothing_is_known_gets_notes():
    assert "end mill's 18,000 rpm" in (notes := said(drilling(None)[1])) and "about 1.5 mm for a twist" in notes
    assert "break out" not in said(drilling(12)[1])
    notes = said(drilling(None, spindle_speed=6000, point_length=0)[1])
    assert "rpm" not in notes and "break out" not in notes
