"""The reasons that are given for parts that stay out."""

from dataclasses import replace

import pytest

from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.model.material import Material
from opennest.model.part import Part
from opennest.model.rotations import NONE
from opennest.model.stock import Margins, Stock
from opennest.nesting.unplaced import Unplaced, unplaced
from tests.nesting.helpers import job_of, rectangle, run

BAR = Part("bar", rectangle(200, 50), 3, material=Material("steel", 3))
BLOCKED = Stock(300, 100, keep_outs=(Path.rectangle(Box(140, 0, 160, 100)),))


@pytest.mark.parametrize(
    ("part", "stock", "count", "reason", "fits"),
    [
        (
            BAR,
            Stock(160, 120, margins=Margins.all(5)),
            3,
            "The part is 200 x 50 mm, but the usable stock is 150 x 110 mm.",
            False,
        ),
        (BAR, Stock(None, 40), 3, "The part is 200 x 50 mm, but the usable stock is 40 mm across the roll.", False),
        (
            replace(BAR, rotations=NONE),
            Stock(60, 300),
            3,
            "The part is 200 x 50 mm, but the usable stock is 60 x 300 mm."
            " It would fit at an angle that its rotations do not allow.",
            False,
        ),
        (BAR, Stock(500, 500, material=Material("steel", 6)), 3, "There is no stock of steel 3 mm.", False),
        (
            BAR,
            Stock(200, 100, count=1),
            1,
            "The stock is used up, and no room was found on it for this part of 200 x 50 mm. Add more stock.",
            True,
        ),
        (
            BAR,
            BLOCKED,
            3,
            "No room was found for this part of 200 x 50 mm within the stock's outline and keep-out zones. Add other "
            "stock.",
            True,
        ),
    ],
)
def test_a_part_that_stays_out_says_why(part, stock, count, reason, fits):
    assert unplaced(run(job_of([part], stock), work=0.02)) == [Unplaced(0, count, reason, fits)]


def test_the_rest_are_still_nested():
    done = run(job_of([BAR, Part("tag", rectangle(20, 20), 2)], Stock(100, 100)), work=0.02)
    assert done.placed_counts() == {1: 2}
    assert [each.part for each in unplaced(done)] == [0]


def test_sizes_are_in_the_units_of_the_job():
    job = replace(job_of([Part("plate", rectangle(254, 127))], Stock(101.6, 50.8)), units="inch")
    assert unplaced(job)[0].reason == "The part is 10 x 5 in, but the usable stock is 4 x 2 in."


def test_a_filler_is_never_missing():
    assert unplaced(job_of([replace(BAR, quantity=0)], Stock(10, 10))) == []
