"""Orders of several sheets: filling one sheet, planning, emptying the last sheet, and tilting large parts."""

import math
from collections import Counter
from contextlib import closing, contextmanager
from dataclasses import replace
from random import Random

import pytest

import opennest
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.kernel.host import host
from opennest.model.layout import Placement, Sheet, sheets_used
from opennest.model.part import Part
from opennest.model.rotations import FREE, NONE, QUARTER
from opennest.model.stock import Margins, Stock
from opennest.nesting.engine import Budget, Pause, Search
from opennest.nesting.engines.shape import shape
from opennest.nesting.packing.pacing import finish
from opennest.nesting.run import nest
from opennest.nesting.score import stock_area_used
from opennest.nesting.true_shape.emptying import SheetEmptier
from opennest.nesting.true_shape.estimates import counts_on
from opennest.nesting.true_shape.knapsack import SheetFiller
from opennest.nesting.true_shape.pack import PackRequest, map_yielded, pack
from opennest.nesting.true_shape.parallel import ParallelSearch
from opennest.nesting.true_shape.planning import Planner
from opennest.nesting.true_shape.trading import Trader
from tests.nesting.helpers import assert_keeps_every_rule, disc, job_of, layouts_of, polygon, rectangle, run
from tests.nesting.random_jobs import random_shape

# Positions are whole numbers of 1/2048 mm, and a turned corner is rounded twice.
ROUNDING = 0.002


def ordered(job):
    return Counter({index: part.quantity for index, part in enumerate(job.parts)})


@contextmanager
def filler_for(job, start=()):
    """Gives a prepared filler, its workers, and a function that runs a search to its end."""
    with closing(host().open_pool(1)) as pool:

        def complete(search):
            return finish(search, lambda step: step is Pause.WAITING and pool.wait(0.01))

        workers = ParallelSearch(Search(1, Budget.of_work(0.3), pool))
        filler = SheetFiller(job, ordered(job), start, workers)
        complete(filler.prepare())
        yield filler, workers, complete


def filled(job, work=0.02):
    sheet = job.sheets[0] if job.sheets else Sheet(0)
    with filler_for(job) as (filler, _, complete):
        return complete(filler.fill(sheet, sheet, ordered(job) - counts_on([sheet]), Budget.of_work(work), 0.5))


@pytest.mark.parametrize("seed", range(12))
def test_a_filled_sheet_is_valid_without_the_validator(seed):
    random = Random(seed)
    parts = [Part(f"part {k}", random_shape(random), 30) for k in range(5)]
    parts[0] = replace(parts[0], shape=parts[0].shape.at_origin())
    stock = Stock(500, 330, margins=Margins(3, 5, 0, 8), keep_outs=(Path.circle((90, 300), 45),))
    pin = Placement(0, 250, 160, 33, mirrored=True, pinned=True)
    settings = {"spacing": random.choice([0, 0.3, 7]), "rotations": random.choice([FREE, QUARTER]), "mirror": True}
    job = job_of(parts, stock, sheets=(Sheet(0, (pin,)),), **settings)
    sheet = filled(job)
    assert len(sheet.placements) > 8
    assert_keeps_every_rule(job, (sheet,), slack=ROUNDING)


@pytest.mark.parametrize(("part_in_hole", "discs"), [(True, 2), (False, 0)])
def test_a_fill_uses_holes_only_if_it_may(part_in_hole, discs):
    parts = [Part("ring", disc(100, bore=70), 2), Part("disc", disc(60), 2)]
    job = job_of(parts, Stock(205, 101), spacing=2, part_in_hole=part_in_hole)
    assert counts_on([filled(job)]) == Counter({0: 2, 1: discs})


def test_a_fill_passes_over_the_largest_part_for_two_that_are_worth_more():
    parts = [Part("wide", rectangle(60, 50), 1), Part("half", rectangle(49, 50), 2)]
    assert counts_on([filled(job_of(parts, Stock(100, 50), rotations=NONE))]) == {1: 2}


def test_emptying_exchanges_parts_between_sheets_to_save_one():
    parts = [Part(f"{width} wide", rectangle(width, 50), 2) for width in (59, 39)]
    job = job_of(parts, Stock(100, 50), rotations=NONE)
    narrow_together = Sheet(0, (Placement(1, 0, 0), Placement(1, 39, 0)))
    plan = (Sheet(0, (Placement(0, 0, 0),)), narrow_together, Sheet(0, (Placement(0, 0, 0),)))
    with filler_for(job, plan) as (filler, workers, complete):
        layout = complete(SheetEmptier(job, plan, filler, workers).search(plan, 1))
    assert_keeps_every_rule(job, layout, slack=ROUNDING)
    assert counts_on(layout) == ordered(job) and sheets_used(layout, 0) == 2


def test_a_trade_pushes_parts_aside_for_a_larger_one():
    parts = [Part(f"{width} wide", rectangle(width, 50), 3) for width in (30, 39)]
    job = job_of(parts, Stock(100, 50), rotations=NONE)
    spread = Sheet(0, tuple(Placement(0, x, 0) for x in (0, 35, 70)))
    with filler_for(job) as (filler, workers, complete):
        trader = Trader(job, (spread, Sheet(0, (Placement(1, 0, 0),))), filler.values, workers)
        traded = complete(trader.trade(spread, Counter({1: 3}), 0.02))
    assert_keeps_every_rule(job, (traded,))
    assert counts_on([traded]) == {0: 2, 1: 1}


def test_emptying_does_not_take_in_one_large_part_for_small_ones_of_more_area():
    parts = [Part("large", rectangle(94, 50), 1), Part("small", rectangle(4.9, 50), 20)]
    job = job_of(parts, Stock(98.1, 50), rotations=NONE)
    plan = (Sheet(0, tuple(Placement(1, 4.9 * k, 0) for k in range(20))), Sheet(0, (Placement(0, 0, 0),)))
    with filler_for(job, plan) as (filler, workers, complete):
        assert filler.values[0] > 20 * filler.values[1]
        assert complete(SheetEmptier(job, plan, filler, workers).search(plan, 1)) == plan


@pytest.mark.parametrize("seed", range(4))
def test_shortening_a_trusted_fill_stays_valid_and_never_lengthens_it(seed):
    random = Random(seed)
    parts = [Part(f"part {k}", random_shape(random).at_origin(), 4) for k in range(5)] + [Part("disc", disc(70), 8)]
    job = job_of(parts, Stock(2500, 330), spacing=2)
    start = filled(job)
    request = PackRequest([placement.part for placement in start.placements], (Sheet(0),), (start,), trusts_start=True)
    with filler_for(job) as (_, workers, complete):
        found = []
        complete(map_yielded(pack(job, request, workers, 0.5), found.append))
    for layout in found:
        assert_keeps_every_rule(job, layout, slack=ROUNDING)
    lengths = [job.used_length(sheet) for (sheet,) in found]
    assert lengths[0] == pytest.approx(job.used_length(start), abs=ROUNDING) and lengths[-1] < lengths[0]


def test_planning_some_sheets_again_keeps_the_pins_and_every_part():
    random = Random(5)
    parts = [Part(f"part {k}", random_shape(random).at_origin(), 5) for k in range(60)]
    pinned = Sheet(0, (Placement(0, 100, 100, pinned=True),))
    job = job_of(parts, Stock(400, 330), sheets=(pinned,), spacing=2)
    with filler_for(job) as (filler, workers, complete):
        planner = Planner(job, filler, workers)
        first = complete(planner.plan((), ordered(job) - counts_on([pinned])))
        better = complete(planner.improve(first, 1, afresh=False))
    assert len(first) > 5 and stock_area_used(job, better) < stock_area_used(job, first)
    assert counts_on(better) == ordered(job) and pinned.placements[0] in better[0].placements
    assert_keeps_every_rule(job, better, slack=ROUNDING)


@pytest.mark.parametrize("width", [700, None])
def test_hundreds_of_kinds_beat_their_boxes_with_hardly_any_work(width):
    random = Random(1)
    wedges = [polygon((0, 0), (random.uniform(40, 90), 0), (0, random.uniform(40, 90))) for _ in range(500)]
    job = job_of(
        [Part(f"wedge {k}", wedge) for k, wedge in enumerate(wedges)],
        Stock(width, 300, margins=Margins.all(4)),
        spacing=1,
    )
    result = nest(job, work=0.01)
    assert result.engine == "shape" and result.job.placed_counts() == ordered(job)
    assert result.scores["shape"].utilisation > 1.4 * result.scores["guillotine"].utilisation


def test_many_copies_share_a_few_layouts():
    parts = [Part("disc", disc(90), 900), Part("wedge", polygon((0, 0), (70, 0), (0, 50)), 1500)]
    done = run(job_of(parts, Stock(600, 400), spacing=2, engine="shape"), work=0.2)
    assert done.placed_counts() == ordered(done)
    assert len(done.sheets) <= 10 and sheets_used(done.sheets, 0) > 35


@pytest.mark.parametrize("name", ["long-parts-0", "long-parts-1"])
def test_long_parts_tilt_so_that_three_share_a_sheet(shared, name):
    job = opennest.load(shared / f"orders/{name}.json")
    stock = replace(job.stock[0], margins=Margins.all(5))
    done = run(replace(job, stock=(stock,), settings=replace(job.settings, spacing=5)), work=2)
    assert done.placed_counts() == ordered(job) and sheets_used(done.sheets, 0) == 2


@pytest.mark.parametrize("workers", [1, 3])
def test_a_whole_order_keeps_pins_and_zones_and_repeats_its_result(workers):
    random = Random(7)
    parts = [Part(f"part {k}", random_shape(random).at_origin(), 25) for k in range(6)]
    parts[0] = replace(parts[0], quantity=2)  # Both copies are pinned, so none is left to nest.
    stock = Stock(500, 330, count=2, cost=0, keep_outs=(Path.rectangle(Box(0, 0, 80, 50)),)), Stock(600, 400)
    job = job_of(parts, *stock, sheets=(Sheet(1, (Placement(0, 300, 200, pinned=True),), repeat=2),), spacing=3)
    layout = layouts_of(shape, job, work=0.3, workers=workers)[-1]
    assert_keeps_every_rule(job, layout, slack=ROUNDING)
    assert counts_on(layout) == ordered(job)
    assert layout == layouts_of(shape, job, work=0.3, workers=workers)[-1]


def test_large_parts_find_an_angle_between_their_tilts():
    # Two bars, one above the other, fit this sheet only within a tenth of a degree of the angle.
    sin, cos = math.sin(math.radians(19.4)), math.cos(math.radians(19.4))
    stock = Stock(1000 * cos + 60 * sin + 0.4, 1000 * sin + 60 * cos + 60 / cos + 0.4)
    done = run(job_of([Part("bar", rectangle(1000, 60), 4)], stock, rotations=FREE, engine="shape"), work=0.5)
    assert done.placed_counts() == {0: 4} and sheets_used(done.sheets, 0) == 2


def test_a_long_fill_pauses_so_that_it_can_be_stopped():
    job = job_of([Part("disc", disc(12), 9000)], Stock(1500, 1000), spacing=1)
    with filler_for(job) as (filler, workers, _):
        steps = []
        sheet = finish(filler.fill(Sheet(0), Sheet(0), ordered(job), Budget.of_work(0), 0.5), steps.append)
    assert len(sheet.placements) > 8000
    assert workers.work_done / steps.count(Pause.WORKING) < 0.06 < workers.work_done / 3


def test_hundreds_of_kinds_go_round_pins_and_zones_on_a_roll():
    random = Random(2)
    wedges = [polygon((0, 0), (random.uniform(40, 90), 0), (0, random.uniform(40, 90))) for _ in range(400)]
    roll = Stock(None, 300, margins=Margins.all(4), keep_outs=(Path.rectangle(Box(2000, 0, 2100, 80)),))
    pinned = Sheet(0, (Placement(0, 300, 100, pinned=True),))
    job = job_of([Part(f"wedge {k}", wedge) for k, wedge in enumerate(wedges)], roll, sheets=(pinned,), spacing=1)
    result = nest(job, work=0.01)
    assert_keeps_every_rule(job, result.job.sheets, slack=ROUNDING)
    assert result.engine == "shape" and result.job.placed_counts() == ordered(job)
    assert result.scores["shape"].utilisation > 1.4 * result.scores["guillotine"].utilisation
