"""The page's commands for parts, stock, nesting settings and downloads."""

import io
import math
import zipfile
from dataclasses import replace

import pytest

from opennest.edits.job import with_part
from opennest.errors import InputError
from opennest.geometry.box import Box
from opennest.model.layout import Placement, Sheet
from opennest.model.material import Material
from opennest.model.rotations import HALF
from opennest.model.stock import Margins
from tests.app.sessions import PLATE, RING, STOCK, TWO_PLATES, finding_kinds, run, session_with

REMNANT = b"""<svg xmlns="http://www.w3.org/2000/svg" width="600mm" height="400mm" viewBox="0 0 600 400">
<g fill="none" stroke="black"><path d="M50 50H550V200H300V350H50Z"/><circle cx="150" cy="150" r="30"/></g></svg>"""


def test_a_parts_rules_are_read_from_text():
    session = session_with(units="inch")
    typed = {"quantity": "1,200", "priority": "-1", "rotations": "half", "material": " oak ", "thickness": "3/4"}
    for field, text in typed.items():
        run(session, "parts.edit", parts=[0, 2], field=field, text=text)
    run(session, "parts.allow_mirror", parts=[0, 2], allowed=False)
    wanted = replace(PLATE, quantity=1200, priority=-1, rotations=HALF, material=Material("oak", 19.05), mirror=False)
    assert session.job.parts[:2] == (wanted, RING)
    run(session, "parts.multiply", times="3")
    assert [part.quantity for part in session.job.parts] == [3600, 3, 3600]


@pytest.mark.parametrize(
    ("command", "args", "message"),
    [
        ("parts.edit", {"parts": [0], "field": "quantity", "text": "-1"}, "quantity of 'plate'"),
        ("parts.edit", {"parts": [0], "field": "quantity", "text": "1,5"}, "whole number"),
        ("parts.edit", {"parts": [0], "field": "name", "text": " "}, "needs a name"),
        ("parts.multiply", {"times": "0"}, "1 or more"),
        ("stock.edit", {"stock": 0, "field": "width", "text": "-5"}, "more than 0"),
        ("stock.edit", {"stock": 0, "field": "cost", "text": "$5"}, "must be a number"),
        ("stock.add_keep_out", {"stock": 0, "box": [-90, 0, -10, 50]}, "on the sheet"),
        ("nesting.edit", {"field": "spacing", "text": "-1"}, "0 or more"),
        ("nesting.edit", {"field": "seconds", "text": "0"}, "more than 0"),
        ("nesting.edit", {"field": "rotations", "text": "up"}, "Rotations must be"),
        ("open_job", {"files": [{"name": "a.opennest", "data": b"{"}]}, "a.opennest"),
        ("open_job", {"files": [{"name": "a.svg", "data": REMNANT}]}, "a.svg is not a job"),
    ],
)
def test_bad_input_is_refused_and_the_job_is_kept(command, args, message):
    session = session_with(*TWO_PLATES)
    before = session.job
    with pytest.raises(InputError, match=message):
        run(session, command, **args)
    assert session.job is before


def test_deleting_a_part_removes_its_placements_and_renumbers_the_rest():
    session = session_with(sheets=(Sheet(0, TWO_PLATES), Sheet(0, (Placement(2, 10, 10), Placement(0, 200, 10)))))
    run(session, "parts.remove", parts=[0])
    assert session.job.sheets == (Sheet(0, (Placement(1, 10, 10),)),)


def test_deleting_stock_returns_its_parts_to_the_list():
    session = session_with(stock=(STOCK, STOCK), sheets=(Sheet(0, TWO_PLATES), Sheet(1, (Placement(2, 10, 10),))))
    view = run(session, "stock.remove", stock=0)["view"]
    assert [part["placed"] for part in view["parts"]] == [0, 0, 1]
    assert session.job.sheets[0].stock == 0
    run(session, "stock.remove", stock=0)
    assert run(session, "stock.add")["stock"] == 0


def test_placements_are_stale_after_a_change_of_size_until_moved_or_checked():
    session = session_with(*TWO_PLATES)
    run(session, "stock.edit", stock=0, field="cost", text="12.5")
    assert finding_kinds(session) == []
    run(session, "stock.edit", stock=0, field="size", text="2ft x 1ft")
    assert finding_kinds(session) == ["stale", "stale"]
    run(session, "editing.move", sheet=0, placements=[0], dx=1, dy=1)
    assert finding_kinds(session) == ["stale"]
    run(session, "editing.accept_stale")
    assert finding_kinds(session) == []
    smaller = replace(PLATE, shape=PLATE.shape.with_paths(lambda path: path.scaled(0.5)))
    session.change(with_part(session.job, 0, smaller), "Rescale")
    assert finding_kinds(session) == ["stale", "stale"]


def test_margins_rolls_and_keep_out_zones():
    session = session_with(*TWO_PLATES)
    run(session, "stock.edit", stock=0, field="top", text="1in")
    run(session, "stock.add", roll=True)
    assert (session.job.stock[1].is_roll, session.job.stock[1].margins) == (True, Margins(10, 10, 10, 25.4))
    run(session, "stock.add_keep_out", stock=0, box=[-20, -20, 30, 30])
    assert finding_kinds(session) == ["keep-out"]
    run(session, "stock.edit_keep_out", stock=0, zone=0, field="left", text="100")
    run(session, "stock.edit_keep_out", stock=0, zone=0, field="height", text="80")
    assert session.job.stock[0].keep_outs[0].box == Box(100, 0, 130, 80)
    assert finding_kinds(session) == []
    run(session, "stock.remove_keep_out", stock=0, zone=0)
    assert session.job.stock[0].keep_outs == ()


def test_a_remnant_comes_from_a_drawing_with_its_holes_kept_out_of():
    session = session_with()
    view = run(session, "stock.add_remnant", files=[{"name": "offcut.svg", "data": REMNANT}])["view"]
    remnant = session.job.stock[1]
    assert (remnant.name, remnant.count, len(remnant.keep_outs)) == ("offcut", 1, 1)
    assert remnant.outline.box == pytest.approx((0, 0, 500, 300))
    assert view["stock"][1]["usable"]


def test_the_job_file_opens_as_the_same_job_under_a_safe_name():
    session = session_with(*TWO_PLATES, name="../Gate: 2/3")
    saved = run(session, "exporting.job_file")
    assert saved["name"] == "Gate-2-3.opennest"
    other = session_with()
    run(other, "open_job", files=[saved], clear_history=True)
    assert (other.job, len(other.undo_steps)) == (session.job, 0)


def test_several_sheets_come_as_a_zip_or_one_at_a_time():
    session = session_with(sheets=(Sheet(0, TWO_PLATES), Sheet(0, (Placement(1, 100, 100),))))
    archive = zipfile.ZipFile(io.BytesIO(run(session, "exporting.files", to="gcode")["data"]))
    _, second = archive.namelist()
    alone = run(session, "exporting.files", to="gcode", sheet=1)
    assert (alone["name"], alone["data"]) == (f"plate-{second}", archive.read(second))


def test_a_layout_with_errors_is_exported_only_on_request():
    session = session_with(Placement(0, 10, 10), Placement(0, 30, 20))
    assert run(session, "exporting.files", to="svg") == {"errors": ["'plate' and 'plate' overlap."]}
    assert b"<svg" in run(session, "exporting.files", to="svg", despite_errors=True)["data"]


def test_an_export_says_when_the_order_is_not_all_placed():
    short, whole = session_with(*TWO_PLATES), session_with(*TWO_PLATES, parts=(replace(PLATE, quantity=2),))
    (warning,) = run(short, "exporting.files", to="svg")["warnings"]
    assert warning["message"].startswith("5 parts of the order are not on any sheet.")
    assert run(whole, "exporting.files", to="svg")["warnings"] == []


CHANGES = {
    "new_job": {},
    "open_example": {},
    "rename": {"name": "Order 7"},
    "set_units": {"units": "inch"},
    "editing.place": {"part": 1, "sheet": 1, "stock": 0},
    "editing.slide": {"sheet": 0, "placements": [1], "dx": 1, "dy": 0},
    "editing.pin": {"sheet": 0, "placements": [0, 1], "pinned": True},
    "editing.set_repeat": {"sheet": 0, "text": "2"},
    "filling.place_pair": {"part": 0, "sheet": 0, "stock": 0, "pair": 0},
    "nesting.edit": {"field": "engine", "text": "strip"},
    "nesting.allow_mirror": {"allowed": True},
    "nesting.allow_part_in_hole": {"allowed": False},
    "parts.edit": {"parts": [0, 1], "field": "material", "text": "oak"},
    "parts.set_finger_joints": {"parts": [0], "finger_joints": True},
    "parts.multiply": {"times": "3"},
    "parts.remove": {"parts": [0]},
    "stock.add": {"for_part": 0},
    "stock.edit": {"stock": 0, "field": "kind", "text": "roll"},
    "stock.add_keep_out": {"stock": 0},
    "stock.remove": {"stock": 0},
}


@pytest.mark.parametrize("command", CHANGES)
def test_every_kind_of_change_is_one_step_of_undo_and_redo(command):
    session = session_with(*TWO_PLATES)
    before = session.job
    run(session, command, **CHANGES[command])
    after = session.job
    run(session, "undo")
    assert (session.job, len(session.undo_steps)) == (before, 0)
    run(session, "redo")
    assert session.job == after != before


def test_a_sheet_shows_the_material_of_its_parts_and_a_pin_lies_on_its_part():
    session = session_with(Placement(1, 100, 100, pinned=True))
    view = run(session, "parts.edit", parts=[1], field="material", text="unobtainium")["view"]
    assert view["sheets"][0]["material"] == "unobtainium"
    assert {"unobtainium", "acrylic"} <= set(view["materials"])
    assert 40 < math.dist(run(session, "view")["view"]["sheets"][0]["placements"][0]["pin"], (100, 100)) < 50
