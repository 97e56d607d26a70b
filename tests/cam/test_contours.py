"""One part under a beam: kerf, starts, leads, tabs and compensation."""

import math
from dataclasses import replace

import numpy as np
import pytest

from opennest.edits.toolpath import with_start
from opennest.geometry.crossings import turn_between
from opennest.geometry.path import Path
from opennest.geometry.segments import Arc
from opennest.model.cut_chart import LeadIn, LeadOut, Leads
from opennest.model.layout import HandPoint, Placement
from opennest.model.machine_rules import OrderRules
from opennest.model.material import Material
from opennest.model.shape import Contour, Shape
from tests.cam.assertions import assert_no_gouge, assert_sound
from tests.cam.layouts import (
    ALONE,
    ELL,
    PLATE,
    SQUARE,
    job_of,
    laser,
    near,
    note_kinds,
    plan,
    rectangle,
    segments_of,
    with_placement,
)


def started_at(job, at):
    return with_placement(job, 0, with_start(job, job.sheets[0].placements[0], at))


def top_edge_cut(lead_in=None, lead_out=None, **settings):
    """Returns the cut of a square that starts at (150, 200.1), heading along x with the scrap above."""
    job = started_at(ALONE, (150, 200))
    toolpath = plan(job, laser(row={"outline": Leads(lead_in or LeadIn(), lead_out or LeadOut())}, **settings))
    assert_sound(job, toolpath)
    return toolpath.cuts[0]


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("reverse", [False, True])
def test_outlines_run_clockwise_and_holes_the_other_way(mirrored, reverse):
    job = job_of((PLATE, 200, 200, 37, mirrored))
    toolpath = plan(job, laser(reverse=reverse))
    assert_sound(job, toolpath)
    assert [cut.kind for cut in toolpath.cuts] == ["hole", "hole", "outline"]
    clockwise = [Path.of(segments_of(cut, "cut"), closed=True).area < 0 for cut in toolpath.cuts]
    assert clockwise == [reverse, reverse, not reverse]
    circle = next(cut for cut in toolpath.cuts if cut.contour == 1)
    assert all(segment.radius == pytest.approx(14.9) for segment in segments_of(circle, "cut"))


def test_marks_then_slits_then_holes():
    mark, slit = (Contour(Path.through([(5, y), (45, y)], closed=False)) for y in (5, 55))
    job = job_of((replace(PLATE, marks=(mark,), slits=(slit,)), 10, 10))
    cuts = plan(job, laser(row={"mark_feed": 700})).cuts
    assert [cut.kind for cut in cuts] == ["mark", "slit", "hole", "hole", "outline"]
    assert [(cut.contour, cut.length, cut.moves[0].feed) for cut in cuts[:2]] == [(3, 40, 700), (4, 40, 1000)]
    assert plan(job, laser(marks=False)).cuts[0].kind == "slit"


def test_a_slit_drawn_past_its_part_stops_short_of_the_next():
    shape = replace(SQUARE, slits=(Contour(Path.through([(50, 50), (130, 50)], closed=False)),))
    job = job_of((shape, 10, 10), (SQUARE, 115, 10))
    toolpath = plan(job, laser())
    assert_no_gouge(job, toolpath)
    assert [cut.length for cut in toolpath.cuts if cut.kind == "slit"] == pytest.approx([54.9], abs=0.01)


def test_what_the_kerf_cannot_enter_is_reported():
    outline = Path.through([(0, 0), (50, 0), (50, 50), (26, 50), (26, 20), (25, 20), (25, 50), (0, 50)])
    toolpath = plan(job_of((Shape.of(outline, [Path.circle((10, 10), 0.7)]), 100, 100)), laser(1.5))
    assert [(note.kind, note.contour) for note in toolpath.notes] == [("uncut", 1), ("unreached", 0)]
    assert toolpath.notes[0].at == near(110, 110)
    assert 125 <= toolpath.notes[1].at[0] <= 126


def test_a_bay_behind_a_narrow_neck_is_cut_before_the_outline():
    points = [(0, 0), (50, 0), (50, 50), (26, 50), (26, 40), (40, 40), (40, 10), (10, 10), (10, 40), (25, 40), (25, 50)]
    job = job_of((Shape.of(Path.through([*points, (0, 50)])), 100, 100))
    toolpath = plan(job, laser(1.5))
    assert_sound(job, toolpath)
    assert [(cut.kind, cut.contour) for cut in toolpath.cuts] == [("hole", 0), ("outline", 0)]


def test_parts_nearer_than_the_kerf_are_reported_and_spared():
    job = job_of((SQUARE, 10, 10), (SQUARE, 110.05, 10))
    toolpath = plan(job, laser())
    assert_no_gouge(job, toolpath)
    assert {note.placement for note in toolpath.notes if note.kind == "crowded"} == {0, 1}


ROOT_2 = math.sqrt(2)


@pytest.mark.parametrize(
    ("lead", "pierce", "count"),
    [
        (LeadIn("none"), (0, 0), 0),
        (LeadIn("line", 4), (0, 4), 1),
        (LeadIn("line", 2, 135), (-ROOT_2, ROOT_2), 1),
        (LeadIn("arc", radius=3), (-3, 3), 1),
        (LeadIn("line-arc", 4, radius=3, sweep_deg=90), (-3, 7), 2),
        (LeadIn("line-line", 4, first_length=2, first_angle_deg=45), (ROOT_2, 4 + ROOT_2), 2),
        (LeadIn("clean-hole", 2, radius=2), (0, 2 + 2 * ROOT_2), 2),
    ],
)
def test_each_lead_in(lead, pierce, count):
    cut = top_edge_cut(lead)
    assert cut.start == near(150 + pierce[0], 200.1 + pierce[1])
    assert len(segments_of(cut, "lead-in")) == count
    assert cut.end == near(150 + 0.2 * (lead.kind == "clean-hole"), 200.1)
    if count and isinstance(arc := segments_of(cut, "lead-in")[-1], Arc):
        assert turn_between(arc.direction_at(1), (1, 0)) == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("lead", "end"),
    [
        (LeadOut("none"), (0, 0)),
        (LeadOut("line", 2, 45), (ROOT_2, ROOT_2)),
        (LeadOut("arc", radius=3), (3, 3)),
        (LeadOut("microtab", gap=0.8), (-1, 0)),
        (LeadOut("overcut", 5), (5, 0)),
    ],
)
def test_each_lead_out(lead, end):
    assert top_edge_cut(lead_out=lead).end == near(150 + end[0], 200.1 + end[1])


def test_leads_are_chosen_by_the_kind_of_contour():
    outline, hole, round_hole = (Leads(LeadIn(length=length)) for length in (5, 4, 3))

    def lengths(**row):
        cuts = plan(job_of((PLATE, 100, 100)), laser(row={"outline": outline, "hole": hole, **row})).cuts
        return [round(segments_of(cut, "lead-in")[0].length, 6) for cut in sorted(cuts, key=lambda cut: cut.contour)]

    assert (lengths(round_hole=round_hole), lengths()) == ([5, 3, 4], [5, 4, 4])
    assert not segments_of(plan(ALONE, laser(leads=False)).cuts[0], "lead-in")


def test_a_lead_is_moved_before_it_is_shortened():
    def middle_one(gap, neighbours):
        job = job_of(*((SQUARE, 200 + i * (100 + gap), 200 + j * (100 + gap)) for i, j in [(0, 0), *neighbours]))
        job = replace(job, sheets=(replace(job.sheets[0], ordered_by_hand=True),))
        toolpath = plan(job, laser(order=OrderRules(starts="line")))
        assert_sound(job, toolpath)
        return toolpath.cuts[0].moves[0].segment.length, [n.message for n in toolpath.notes if n.placement == 0]

    length, (message,) = middle_one(1, [(1, 0), (0, 1), (1, 1)])
    assert (length, "moved" in message) == (pytest.approx(3.175), True)
    length, (message,) = middle_one(1, [(1, 0), (0, 1), (-1, 0), (0, -1)])
    assert (length < 1, "shortened" in message) == (True, True)


def test_leads_stay_on_the_stock_and_off_clamps():
    job = job_of((SQUARE, 0, 0), size=(110, 100))
    job = replace(job, stock=(replace(job.stock[0], keep_outs=(rectangle(10, 60, 100, 40),)),))
    x, y = plan(job, laser()).cuts[0].start
    assert 100 < x < 110
    assert 0 <= y < 39


@pytest.mark.parametrize("hole", [Path.circle((50, 50), 1.5), rectangle(3, 3, 48.5, 48.5)])
@pytest.mark.parametrize("kind", ["line", "arc"])
def test_a_small_hole_is_pierced_at_its_deepest_point(hole, kind):
    job = job_of((Shape.of(rectangle(100, 100), [hole]), 10, 10))
    toolpath = plan(job, laser(row={"hole": Leads(LeadIn(kind))}))
    assert_sound(job, toolpath)
    assert toolpath.cuts[0].start == pytest.approx((60, 60), abs=0.2)
    assert "deepest" in toolpath.notes[0].message


def test_the_start_is_near_the_head_and_follows_the_preference():
    def start(starts, quadrant=1):
        return plan(ALONE, laser(leads=False, quadrant=quadrant, order=OrderRules(starts=starts))).cuts[0].start

    assert start("corner, line") == near(200.1, 200)
    assert math.dist(start("corner", quadrant=3), (100, 100)) < 0.11
    assert 1 < math.dist(start("line"), (200, 200)) < 10


def test_a_start_set_by_hand_moves_with_its_part():
    job = started_at(job_of((PLATE, 100, 100)), (170, 119))
    moved = replace(job.sheets[0].placements[0], x=400, y=300, rotation_deg=90, mirrored=True)
    for order in ("advanced", "least-travel"):
        cuts = plan(with_placement(job, 0, moved), laser(leads=False, order=OrderRules(order))).cuts
        assert next(cut.start for cut in cuts if cut.contour == 2) == near(379.9, 230)


def test_a_start_may_be_given_in_numpy_floats():
    start = HandPoint(0, (np.float64(50), np.float64(0)))
    (cut,) = plan(with_placement(ALONE, 0, Placement(0, 100, 100, starts=(start,))), laser()).cuts
    assert cut.end == near(150, 99.9)


def test_plasma_slows_for_small_holes_and_overcuts_them():
    shape = Shape.of(rectangle(150, 100), [Path.circle((30, 50), 10), Path.circle((100, 50), 30)])
    small, large, outline = plan(job_of((shape, 50, 50)), laser(1.5, process="plasma")).cuts
    assert [(cut.small_hole, cut.moves[-1].feed) for cut in (small, large, outline)] == [
        (True, 600),
        *[(False, 1000)] * 2,
    ]
    assert [sum(segment.length for segment in segments_of(cut, "overcut")) for cut in (small, large)] == pytest.approx(
        [4, 0]
    )


@pytest.mark.parametrize(("reverse", "side"), [(False, "left"), (True, "right")])
@pytest.mark.parametrize("kind", ["line", "arc"])
def test_under_g41_the_drawn_edge_is_programmed(reverse, side, kind):
    machine = laser(1, {"outline": Leads(LeadIn(kind), LeadOut(kind))}, compensation="controller", reverse=reverse)
    (cut,) = plan(job_of((ELL, 100, 100)), machine).cuts
    programmed = replace(cut, moves=cut.compensated.moves)
    assert (cut.compensated.side, programmed.start) == (side, cut.start)
    assert not isinstance(programmed.moves[0].segment, Arc)
    corners = {
        (round(x - 100, 2), round(y - 100, 2))
        for x, y in (segment.end for segment in segments_of(programmed, "cut")[:-1])
    }
    assert corners == {vertex[:2] for vertex in ELL.outline.path.vertices}


def test_where_g41_would_gouge_the_kerf_goes_into_the_geometry():
    outline = Path.through([(0, 0), (50, 0), (50, 50), (26, 50), (26, 20), (25, 20), (25, 50), (0, 50)])
    toolpath = plan(job_of((Shape.of(outline), 100, 100)), laser(1.5, compensation="controller"))
    assert toolpath.cuts[0].compensated is None
    assert "compensation" in note_kinds(toolpath)


def test_a_material_with_no_row_is_reported():
    job = replace(ALONE, stock=(replace(ALONE.stock[0], material=Material("brass", 2)),))
    (note,) = plan(job, laser(row={"material": "steel", "thickness": 3})).notes
    assert note.message == (
        "The cut chart has no row for the material and thickness brass 2 mm, so the feed and kerf are from the row for "
        "steel 3 mm, which is 1 mm (50%) thicker. Try them on scrap, or add a row of your own."
    )
