"""What the page's commands make of a shop's drawings, bed and units."""

from dataclasses import replace
from xml.etree import ElementTree

import pytest

import opennest
from opennest.app.cli.stock import parse_stock
from opennest.app.commands.operations import table
from opennest.app.session import Session
from opennest.formats.roles import role_of_layer
from opennest.library.typed_fields import typed_entry
from opennest.reports.export import export_job
from opennest.reports.toolpath_picture import inks_of, pierce_points
from opennest.sawing.picture import plan_picture
from opennest.sawing.plan import plan_of
from opennest.verify.program import program_for
from tests.app.sessions import PLATE, job_with, run, session_with
from tests.formats.samples import dxf_bytes, svg_bytes

CORNERS = (0, 0), (200, 0), (200, 100), (0, 100)


def added(files):
    session = Session()
    reply = run(session, "importing.add_files", files=[{"name": name, "data": data} for name, data in files.items()])
    return session, reply


def plate(draw, units=4):
    return dxf_bytes(lambda space: (space.add_lwpolyline(CORNERS, close=True), draw(space)), units=units)


def drilled(layer):
    return plate(lambda space: space.add_circle((50, 50), 2.5, {"layer": layer}))


def test_only_a_file_that_could_spoil_a_sheet_is_flagged_and_it_is_told_first():
    routine = {
        "no units.dxf": plate(lambda _: None, units=0),
        "twice.dxf": plate(lambda space: space.add_line((0, 0), (200, 0))),
        "etched.dxf": plate(lambda space: space.add_line((9, 9), (50, 9), {"layer": "ETCH"})),
        "dimensions.dxf": plate(lambda space: space.add_line((0, -9), (200, -9), {"layer": "DIMENSIONS"})),
        "lettered.dxf": plate(
            lambda space: space.add_text("OPEN", height=9, dxfattribs={"layer": "ETCH"}).set_placement((20, 20))
        ),
    }
    grave = {
        "slit.dxf": plate(lambda space: space.add_line((9, 9), (50, 9)), units=0),
        "tiny.svg": svg_bytes('<rect width="4" height="2"/>'),
        "inches.csv": b"length,width\n24,12",
    }
    session, reply = added(routine | grave)
    assert [each["name"] for each in reply["warned"]] == [*grave, *routine]
    assert run(session, "importing.warned")["names"] == list(grave)


@pytest.mark.parametrize("in_review", [True, False])
@pytest.mark.parametrize(("layer", "depth"), [("DRILL_THRU", None), ("DRILL_12", 12), ("HOLES", 6)])
def test_choosing_drill_takes_the_depth_that_a_layer_is_named_for(layer, depth, in_review):
    session, _ = added({"side.dxf": drilled(layer)})
    run(session, "cutting_machine.choose", name="grbl-router")
    if in_review:
        pens = run(session, "importing.show", name="side.dxf")["file"]["drawing"]["pens"]
        key = next(pen["key"] for pen in pens if pen["layer"] == layer)
        run(session, "operations.use_pen", name="side.dxf", pen=key, kind="drill")
    else:
        run(session, "operations.use", row=[row["name"] for row in table(session)["rows"]].index(layer), kind="drill")
    assert [(mark.operation, mark.depth) for mark in session.job.parts[0].shape.marks] == [("drill", depth)]


@pytest.mark.parametrize(
    ("bed", "size"),
    [
        (("2500", "1300"), (2440, 1220)),
        (("96in", "48in"), (2438.4, 1219.2)),
        (("1300", "2500"), (1220, 2440)),
        (("1300", "1300"), (1219, 610)),
    ],
)
def test_a_routers_default_stock_follows_its_bed_unless_it_was_changed(bed, size):
    for cost, expected in ("", size), ("40", (1219, 610)):
        session, _ = added({"side.dxf": drilled("0")})
        run(session, "cutting_machine.choose", name="grbl-router")
        run(session, "stock.edit", stock=0, field="material", text="MDF")
        run(session, "stock.edit", stock=0, field="cost", text=cost)
        for key, text in zip(("bed_width", "bed_height"), bed, strict=True):
            run(session, "cutting_machine.change", key=key, text=text)
        (stock,) = session.job.stock
        assert (stock.width, stock.height, stock.material.name) == (*expected, "MDF")


@pytest.mark.parametrize(
    ("units", "text", "per_metre"), [("inch", "3.048", 10), ("inch", "7/m", 7), ("mm", "3.048/ft", 10), ("mm", "7", 7)]
)
def test_a_rolls_cost_is_typed_by_the_foot_in_an_inch_shop(units, text, per_metre):
    session = session_with(stock=(opennest.Stock(None, 1219.2),), units=units)
    run(session, "stock.edit", stock=0, field="cost", text=text)
    assert session.job.stock[0].cost == per_metre
    assert typed_entry("roll", {"height": "48in", "cost": text}, None, units).stock.cost == per_metre


def test_the_command_line_takes_a_rolls_cost_by_the_foot():
    stock = parse_stock(["900x600::9"], ["48in:cost=3.048/ft", "48in:cost=7"], [], None, lambda each: each.margins)
    assert [each.cost for each in stock] == [9, 10, 7]


def test_a_change_of_units_says_that_it_changes_a_built_in_routers_tool():
    session = session_with(machine=opennest.machine("grbl-router"))
    assert "tool is now 0.25 in" in run(session, "set_units", units="inch")["notice"]
    assert "tool is now 6 mm" in run(session, "set_units", units="mm")["notice"]


@pytest.mark.parametrize(("command", "arguments"), [("new_job", {}), ("importing.paste_list", {"text": "24in x 12in"})])
def test_so_does_the_next_job_if_a_layout_kept_the_tool_as_it_was(command, arguments):
    session = Session()
    run(session, "cutting_machine.choose", name="grbl-router")
    assert "notice" not in run(session, "set_units", units="inch")
    assert "tool is now 0.25 in" in run(session, command, **arguments)["notice"]
    assert "notice" not in run(session, "new_job")


def placed(session, **changes):
    job = job_with(opennest.Placement(0, 30, 30), parts=session.job.parts, **changes)
    return replace(job, stock=(opennest.Stock(400, 300, material=opennest.Material("", 18)),))


def test_no_pierce_is_drawn_over_a_drilled_hole():
    session, _ = added({"side.dxf": drilled("DRILL_12")})
    run(session, "importing.correct", name="side.dxf", layers={"DRILL_12": "drill:12mm"})
    job = placed(session, machine=opennest.machine("grbl-router", {"drill_diameter": 5}))
    program = program_for(job, job.sheets[0], job.machine)
    inks = inks_of(job, job.sheets[0], program)
    assert (80, 80) in pierce_points(program, program.moves, [None] * len(inks))
    assert (points := pierce_points(program, program.moves, inks)) and (80, 80) not in points


def test_no_two_layers_of_a_lightburn_project_share_a_name():
    holes = "".join(f'<circle cx="{x}" cy="40" r="9" stroke="{c}"/>' for x, c in ((30, "#f00"), (60, "#0f0")))
    session, _ = added({"a.svg": svg_bytes(f'<rect width="150" height="80"/>{holes}')})
    run(session, "importing.correct", name="a.svg", layers={"#ff0000": "mark", "#00ff00": "mark"})
    project = ElementTree.fromstring(export_job(placed(session), "lbrn2").files["sheet-1.lbrn2"])
    names = [each.get("Value") for each in project.findall("CutSetting[@type='Cut']/name")]
    assert names == ["Mark (1)", "Mark (2)", "Cut"]
    assert [role_of_layer(name) for name in names] == ["mark", "mark", "cut"]


def test_the_pages_saw_plan_has_larger_text_than_the_printed_one():
    job = opennest.Job((PLATE,), (opennest.Stock(400, 300),), machine=opennest.machine("panel-saw"))
    job = opennest.nest(job, work=0.05).job
    shown, printed = run(Session(job), "sawing.plan", sheet=0)["plan"]["marks"], plan_picture(job, plan_of(job, 0))
    on_page, on_paper = (max(mark.box.height for mark in marks if mark.text) for marks in (shown, printed))
    assert on_page > 1.4 * on_paper
