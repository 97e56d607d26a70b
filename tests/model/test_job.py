import math

import pytest

from opennest import InputError, Job, Margins, Material, NestSettings, Part, Placement, Rotations, Shape, Sheet, Stock
from opennest.geometry.box import Box
from opennest.geometry.path import Path

FRAME = Shape.of(Path.rectangle(Box(0, 0, 40, 20)), [Path.rectangle(Box(5, 5, 15, 15))])


def test_a_jobs_figures_count_repeats_and_leave_out_holes():
    sheets = Sheet(0, (Placement(0, 0, 0), Placement(0, 50, 0)), repeat=3), Sheet(0, (Placement(0, 0, 0),))
    job = Job([Part("frame", FRAME, 7)], [Stock(100, 50, cost=8)], sheets=sheets)
    assert job.placed_counts() == {0: 7}
    assert (job.utilisation(), job.utilisation(sheets[1])) == pytest.approx((7 * 700 / 20_000, 700 / 5000))
    assert (job.cost_of(sheets[0]), Job().utilisation()) == (8, 0)


def test_a_roll_is_as_long_as_is_used_and_costs_by_the_metre():
    sheet = Sheet(0, (Placement(0, 495, 0, 90),))
    job = Job([Part("frame", FRAME)], [Stock(None, 50, cost=10, margins=Margins(right=5))], sheets=[sheet])
    assert (job.size_of(sheet), job.cost_of(sheet), job.area_of(sheet)) == ((500, 50), 5, 25_000)


def test_a_placed_box_is_that_of_the_placed_region():
    job, placement = Job([Part("frame", FRAME)]), Placement(0, 7, 9, 33, mirrored=True)
    assert job.box_of(placement) == pytest.approx(job.region_of(placement).box)


def test_a_parts_own_rules_beat_the_jobs():
    job = Job(settings=NestSettings(rotations=Rotations.parse("free"), mirror=True))
    plain, grained = Part("a", FRAME), Part("b", FRAME, rotations=Rotations.parse("half"), mirror=False)
    assert (job.rotations_of(plain).allows(12), job.may_mirror(plain)) == (True, True)
    assert (job.rotations_of(grained).allows(90), job.may_mirror(grained)) == (False, False)
    assert job.rotations_of(grained).allows(-180) and job.rotations_of(grained).allows(359.9999999)


def test_usable_stock_is_inside_margins_and_outside_zones():
    zone = Path.rectangle(Box(10, 10, 20, 20))
    assert Stock(100, 50, margins=Margins(1, 2, 3, 4), keep_outs=(zone,)).usable.area == 96 * 44 - 100
    assert Stock(10, 10, margins=Margins.all(5)).usable.is_empty
    round_stock = Stock(100, 100, margins=Margins(left=10), outline=Path.circle((50, 50), 50))
    assert round_stock.usable.area == pytest.approx(math.pi * 40**2, rel=1e-3)


@pytest.mark.parametrize(
    ("first", "second", "agree"),
    [
        (Material(), Material("oak", 18), True),
        (Material("Oak "), Material("oak", 18), True),
        (Material("", 6.35), Material("steel", 6.4), True),
        (Material("", 6), Material("steel", 6.35), False),
        (Material("oak"), Material("ash"), False),
    ],
)
def test_what_a_material_leaves_unstated_agrees_with_anything(first, second, agree):
    assert first.agrees_with(second) == second.agrees_with(first) == agree


@pytest.mark.parametrize(
    "make",
    [
        lambda: Stock(0, 10),
        lambda: Stock(10, math.nan),
        lambda: Stock(10, 2e6),
        lambda: Stock(10, 10, count=-1),
        lambda: Stock(10, 10, cost=math.inf),
        lambda: Stock(None, 10, outline=FRAME.outline.path),
        lambda: Margins(top=-1),
        lambda: Material("oak", 0),
        lambda: Part("a", FRAME, 1.5),
        lambda: Part("a", FRAME, 100_001),
        lambda: Sheet(0, repeat=0),
        lambda: NestSettings(spacing=-1),
        lambda: NestSettings(seconds=math.nan),
        lambda: Rotations.parse(""),
        lambda: Rotations.parse("0,inf"),
        lambda: Rotations.parse("sideways"),
    ],
)
def test_a_senseless_value_is_refused_in_a_sentence(make):
    with pytest.raises(InputError, match=r"^[A-Z].*\.$"):
        make()
