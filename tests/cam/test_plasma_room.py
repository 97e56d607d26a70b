"""A plasma pierces only in scrap: how the nest leaves room, how the planner finds it, and what is said if it cannot."""

import math
import random
from dataclasses import replace
from typing import get_args

import pytest
import shapely

import opennest
from opennest.app.view_findings import LiveFindings
from opennest.checks.layout import check_layout
from opennest.geometry.path import Path
from opennest.model.layout import CutOff
from opennest.model.machine_rules import OrderKind
from opennest.model.part import Part
from opennest.model.rotations import Rotations
from opennest.model.shape import Shape
from opennest.model.stock import Margins, Stock
from opennest.nesting.run import nest
from opennest.reports.export import export_job
from opennest.verify.passages import Passage, ReadMoves
from opennest.verify.pierces import pierce_notes
from opennest.verify.program import program_for
from opennest.verify.stretches import Stretch
from tests.cam.assertions import assert_joined, assert_no_gouge, assert_sound, placed_parts, track
from tests.cam.layouts import DISC, ELL, RING, SQUARE, in_rows, job_of, note_kinds, plan, rectangle, with_placement
from tests.cam.test_random_cuts import random_shape

KERF = 1.5
MACHINES = ["qtplasmac", "mach3-plasma", "firecontrol", "grblhal-plasma", "uccnc-plasma", "masso-plasma"]
TILE = Shape.of(rectangle(60, 40))
REMNANT = Path.through([(0, 0), (420, 0), (420, 160), (260, 300), (0, 300)])


def plasma(**settings):
    return opennest.machine("qtplasmac", {key.replace("__", "."): value for key, value in settings.items()})


def nested(parts, machine, stock=None, **settings):
    """Returns the parts, each a shape and a quantity, nested at the machine's own spacing."""
    settings = {"spacing": machine.default_spacing(opennest.Material()), "engine": "pattern"} | settings
    parts = [Part(f"part {k}", shape, quantity) for k, (shape, quantity) in enumerate(parts)]
    stock = stock or Stock(420, 300, margins=Margins.all(5))
    return nest(opennest.Job(parts, (stock,), opennest.NestSettings(**settings), machine=machine), work=0.05).job


def program_of(job, machine=None):
    program = program_for(job, job.sheets[0], machine or job.machine)
    assert program.faults == ()
    return program


def pierces_of(program):
    return [move.segment.start for move in program.moves if move.pierces]


def assert_pierces_in_scrap(job, program):
    """Asserts that each pierce is in no part, 1.5 kerfs from every outline, and 3 mm inside the stock."""
    points, parts, stock = shapely.points(pierces_of(program)), placed_parts(job), job.stock[0]
    clearance = 1.5 * program.toolpath.row.kerf
    assert not shapely.STRtree(parts).query(points, "intersects").size
    for point, outline in shapely.STRtree([part.exterior for part in parts]).query(points, "dwithin", clearance).T:
        # Only a pierce in a small hole near the part's own edge may be nearer.
        assert shapely.Polygon(parts[outline].exterior).contains(points[point]), points[point]
    sheet = (
        shapely.Polygon(stock.outline.flattened()) if stock.outline else shapely.box(0, 0, stock.width, stock.height)
    )
    assert shapely.contains(sheet.buffer(-3), points).all()
    assert "pierce" not in note_kinds(program.toolpath)


@pytest.mark.parametrize("seed", range(24))
def test_random_nests_are_pierced_only_in_scrap(seed):
    rng = random.Random(seed)

    def flag(chance):
        return rng.random() < chance

    settings = {
        "kerf": rng.uniform(0.8, 2.5),
        "chain": flag(0.4),
        "plasma.bridge": rng.choice([0, 0, 2]),
        "tabs": flag(0.2),
        "common_lines": flag(0.2),
        "reverse": flag(0.5),
        "order.kind": rng.choice(get_args(OrderKind)),
        "outline.lead_in.kind": rng.choice(["line", "arc", "line-arc", "line-line"]),
        "outline.lead_in.length": rng.uniform(0.5, 8),
    }
    # A common line that a tab crosses leaves the tab no scrap, which the tests of tabs cover.
    settings["tabs"] &= not settings["common_lines"]
    settings |= {"plasma.centre_spots": seed % 3 == 0, "thickness": 12 if seed % 2 else None}
    machine = opennest.machine(rng.choice(MACHINES), settings)
    parts = [(random_shape(rng), 4), (random_shape(rng), 3), (rng.choice([TILE, ELL, DISC, RING]), 2)]
    clamps = (rectangle(30, 30, 100, 0),) if flag(0.3) else ()
    stock = Stock(420, 300, margins=Margins.all(rng.choice([0, 5, 10])), keep_outs=clamps)
    stock = replace(stock, outline=REMNANT) if flag(0.3) else stock
    turns = {"mirror": flag(0.5), "rotations": rng.choice([Rotations((0, 90, 180, 270)), Rotations((0, 30, 200))])}
    job = nested(parts, machine, stock, engine=rng.choice(["pattern", "shape"]), seed=seed, **turns)
    assert [finding for finding in check_layout(job) if finding.kind != "material-guess"] == []
    cut_offs = (CutOff((rng.uniform(20, 400), 0), (rng.uniform(20, 400), 300)),) if flag(0.5) else ()
    job = replace(job, sheets=(replace(job.sheets[0], cut_offs=cut_offs),))
    program = program_of(job)
    assert_no_gouge(job, program.toolpath)
    assert_joined(program.toolpath)
    assert_pierces_in_scrap(job, program)


def test_parts_lie_two_kerfs_apart_with_room_only_for_the_pierce():
    job = nested([(TILE, 12)], plasma())
    parts = placed_parts(job)
    assert min(a.distance(b) for a in parts for b in parts if a is not b) == pytest.approx(2 * KERF, abs=0.01)
    assert_pierces_in_scrap(job, program_of(job))


def test_a_hole_beside_its_outline_is_pierced_clear_of_the_edge_even_with_no_margin():
    middles = (2.2, 20), (57.8, 20), (30, 2.2), (30, 37.8)
    shape = Shape.of(rectangle(60, 40), [Path.circle(middle, 1.2) for middle in middles])
    job = nested([(shape, 12)], plasma(), Stock(420, 300, margins=Margins.all(0)))
    assert (check_layout(job), "pierce" in note_kinds(program_of(job).toolpath)) == ([], False)
    (finding,) = check_layout(replace(job_of((shape, 0, 50)), machine=plasma()))
    assert "A hole of" in finding.message


@pytest.mark.parametrize("start", ["corner", "line"])
def test_a_copy_at_the_edge_finds_its_own_pierce_in_a_hole(start):
    slot = Path.through([(0.5, 10), (30, 10), (30, 14.8), (0.5, 14.8)])
    shape = Shape.of(rectangle(60, 40), [slot])
    job = job_of((shape, 200, 100), (shape, 0, 100), (shape, 0, 200), ordered_by_hand=True)
    assert min(x for x, _ in pierces_of(program_of(job, plasma(order__starts=start)))) >= 3


def test_a_part_in_a_hole_leaves_room_for_both_pierces():
    snug = Shape.of(Path.circle((0, 0), 70 - 2 * KERF - 2))
    job = nested([(RING, 1), (snug, 1)], plasma(), Stock(230, 230, count=1, margins=Margins.all(5)), engine="shape")
    assert len(job.sheets[0].placements) == 2
    assert_pierces_in_scrap(job, program_of(job))


def test_a_hole_that_a_part_fills_has_no_room():
    job = job_of((RING, 200, 200), (Shape.of(Path.circle((0, 0), 67)), 200, 200))
    messages = [finding.message for finding in check_layout(replace(job, machine=plasma())) if finding.kind == "pierce"]
    assert [message.split(" has ")[0] for message in messages] == ["A hole of 'part 0'", "'part 1'"]


def tight_job(**settings):
    """Returns nine tiles 2 mm apart. The middle one, which is placement 4, has no room for a pierce."""
    return replace(in_rows([TILE] * 9, 2), machine=plasma(**settings))


def without_room(findings):
    return [finding.placements for finding in findings if finding.kind == "pierce"]


def test_a_tight_nest_is_not_valid_and_the_export_says_so():
    job = tight_job()
    assert without_room(check_layout(job)) == [(4,)]
    assert sum("A pierce is less than 2.25 mm" in warning for warning in export_job(job, "gcode").warnings) == 1


def test_a_pierce_on_the_cut_that_was_asked_for_is_no_finding():
    job = tight_job(leads=False)
    assert without_room(check_layout(job)) == []
    assert "pierce" not in note_kinds(program_of(job).toolpath)


def test_nesting_again_does_not_keep_a_layout_without_room():
    job = tight_job()
    job = replace(job, parts=(replace(job.parts[0], quantity=9),), stock=(Stock(200, 200, margins=Margins.all(5)),))
    shifted = tuple(replace(each, x=each.x - 15, y=each.y - 15) for each in job.sheets[0].placements)
    job = replace(job, sheets=(replace(job.sheets[0], placements=shifted),))
    assert without_room(check_layout(job))
    assert without_room(check_layout(nest(job, work=0.05).job)) == []


def test_the_live_check_follows_a_neighbour_that_leaves_and_returns():
    job = tight_job()
    live = LiveFindings(replace(job, sheets=()))
    assert without_room(live.check(job)) == [(4,)]
    neighbour = job.sheets[0].placements[5]
    assert without_room(live.check(with_placement(job, 5, replace(neighbour, x=neighbour.x + 10)))) == []
    assert without_room(live.check(job)) == [(4,)]


@pytest.mark.parametrize(
    ("at", "words"), [((102, 50), "from 'part 0'"), ((500, 2), "sheet's edge"), ((250, 240), "sheet's edge")]
)
def test_the_read_back_measures_pierces_itself(at, words):
    job = job_of((SQUARE, 0, 10))
    job = replace(job, stock=(Stock(1000, 600, outline=Path.through([(0, 0), (1000, 0), (1000, 241), (0, 241)])),))
    moves = program_of(job, plasma()).moves
    assert not list(pierce_notes(moves, job, job.sheets[0], plasma()))
    moved = [move._replace(segment=move.segment._replace(start=at)) if move.pierces else move for move in moves]
    passage = Passage(0, moved[-1].line + 1, list(map(Stretch, moved)))
    (note,) = pierce_notes(ReadMoves([(0, passage)]), job, job.sheets[0], plasma())
    assert words in note.message


@pytest.mark.parametrize("edge_start", [False, True])
def test_a_cut_off_starts_inside_the_sheet_and_still_severs_it(edge_start):
    job = job_of((SQUARE, 20, 20), cut_offs=(CutOff((300, 0), (300, 600)),))
    cut = plan(job, plasma(plasma__edge_start=edge_start)).cuts[-1]
    assert cut.start[1] == pytest.approx(0 if edge_start else 3, abs=0.05)
    assert shapely.union_all([track(move) for move in cut.moves]).bounds == pytest.approx((300, 0, 300, 600), abs=1e-3)


def test_common_lines_start_in_the_kerf_only_when_that_is_set():
    job = in_rows([TILE] * 9, KERF)
    twice, once = (program_of(job, plasma(common_lines=True, plasma__edge_start=on)) for on in (False, True))
    assert "common-line" in note_kinds(twice.toolpath)
    assert not {"common-line", "pierce"} & note_kinds(once.toolpath)
    assert once.toolpath.cut_length < twice.toolpath.cut_length


def test_a_part_is_cut_before_its_neighbours_leave_it_loose():
    # The small disc lies in the gap between four large ones, whose kerfs meet. From the edge inwards it would be last.
    pitch = 100 + 2 * KERF
    around = [(DISC, 100 + pitch * i, 100 + pitch * j) for i in (0, 1) for j in (0, 1)]
    job = job_of(*around, (Shape.of(Path.circle((0, 0), 10)), 100 + pitch / 2, 100 + pitch / 2), size=(303, 303))
    for kind in get_args(OrderKind):
        assert plan(job, plasma(order__kind=kind)).part_order[-1] != 4


@pytest.mark.parametrize("bridge", [0, 3])
def test_chains_save_two_thirds_of_the_pierces(bridge):
    job = in_rows([TILE] * 16, 4 * KERF)
    program = program_of(job, plasma(chain=True, plasma__bridge=bridge))
    assert len(pierces_of(program)) <= 16 / 3
    assert_pierces_in_scrap(job, program)
    assert_no_gouge(job, program.toolpath)
    kerfs = shapely.union_all(
        [track(move).buffer(KERF / 2 + 0.01) for cut in program.toolpath.cuts for move in cut.moves]
    )
    pieces = shapely.get_parts(shapely.box(0, 0, *job.size_of(job.sheets[0])) - kerfs)
    holding_parts = [piece for piece in pieces if any(piece.contains(part.centroid) for part in placed_parts(job))]
    assert len(holding_parts) == (len(pierces_of(program)) if bridge else 16)
    assert sum(piece.area for piece in holding_parts) == pytest.approx(16 * 60 * 40, rel=0.01)


def test_a_cut_off_spares_a_bridge():
    job = job_of((TILE, 100, 100), (TILE, 110, 150), cut_offs=(CutOff((0, 145), (400, 145)),))
    cuts = plan(job, plasma(chain=True, plasma__bridge=3)).cuts
    links = shapely.union_all([track(move) for cut in cuts for move in cut.moves if move.role == "link"])
    cut_offs = [track(move) for cut in cuts if cut.kind == "cut-off" for move in cut.moves]
    assert min(shapely.distance(links.convex_hull, cut_offs)) > KERF


def test_a_chain_cuts_holes_and_the_parts_in_them_first():
    job = job_of((RING, 120, 120), (RING, 326, 120), (DISC, 326, 120), (DISC, 482, 120))
    program = program_of(job, plasma(chain=True))
    assert_sound(job, program.toolpath)
    assert any(cut.joined for cut in program.toolpath.cuts)


def test_a_hole_smaller_than_the_plate_is_thick_gets_a_warning():
    job = job_of((Shape.of(rectangle(60, 40), [Path.circle((15, 20), 4), Path.circle((40, 20), 6)]), 20, 20))
    (note,) = (note for note in plan(job, plasma(thickness=10)).notes if note.kind == "small-hole")
    assert note.at == pytest.approx((35, 40))


def test_height_is_held_at_corners_and_not_along_sides():
    (cut,) = plan(job_of((SQUARE, 100, 100)), plasma()).cuts
    corners = shapely.MultiPoint([(100, 100), (200, 100), (200, 200), (100, 200)])
    assert all(move.holds_height == (track(move).distance(corners) < 1.5) for move in cut.moves if move.role == "cut")
    assert math.fsum(move.segment.length for move in cut.moves if not move.holds_height) > 370


def test_the_lifted_torch_goes_round_a_part_that_may_have_tipped():
    job = job_of((TILE, 200, 100), (TILE, 100, 60), (TILE, 300, 140), ordered_by_hand=True)
    cuts, parts = plan(job, plasma()).cuts, placed_parts(job)
    assert shapely.LineString([cuts[1].end, cuts[2].start]).intersects(parts[0])
    assert not shapely.LineString(cuts[2].rapid.points).intersects(parts[0])
