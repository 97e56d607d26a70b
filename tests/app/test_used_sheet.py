"""One partly used sheet among whole ones, and what the page says of pinned and left-out parts."""

from dataclasses import replace

import pytest

from opennest.app.commands.exporting import file_stem
from opennest.errors import InputError
from opennest.model.layout import Placement, Sheet
from tests.app.sessions import PLATE, RING, STOCK, TWO_PLATES, finish, job_with, run, session_with

OLD_CUT = [0, 150, 200, 300]


def test_a_used_sheet_takes_its_zone_from_the_others_and_is_nested_on_first():
    session = session_with(stock=(replace(STOCK, count=3),))
    run(session, "stock.add_keep_out", stock=0)
    run(session, "stock.add_keep_out", stock=0, box=OLD_CUT)
    assert run(session, "stock.set_used_sheet_apart", stock=0, sheet=0)["stock"] == 1
    assert [(stock.count, len(stock.keep_outs)) for stock in session.job.stock] == [(2, 1), (1, 2)]
    run(session, "nesting.start", work=0.2)
    finish(session)
    assert [sheet.stock for sheet in session.job.sheets] == [1]
    with pytest.raises(InputError, match="Draw the keep-out zone again"):
        run(session, "stock.set_used_sheet_apart", stock=1, sheet=0)


def test_the_sheet_that_the_zone_was_drawn_on_becomes_the_used_one():
    session = session_with(sheets=(Sheet(0, TWO_PLATES), Sheet(0, TWO_PLATES)))
    run(session, "stock.add_keep_out", stock=0, box=OLD_CUT)
    run(session, "stock.set_used_sheet_apart", stock=0, sheet=1)
    assert [sheet.stock for sheet in session.job.sheets] == [0, 1]


@pytest.mark.parametrize("pinned", [False, True])
def test_nest_is_not_offered_as_the_cure_for_a_pinned_part(pinned):
    (finding, *_) = run(session_with(Placement(0, 380, 20, pinned=pinned)), "view")["view"]["findings"]
    assert ("unpin" in finding["advice"]) == pinned


def test_downloads_are_not_named_for_a_part_that_is_left_out():
    assert file_stem(job_with(parts=(replace(PLATE, quantity=0, may_fill=False), RING))) == "ring"
