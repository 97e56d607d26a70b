"""The two ways in which a cabinet's sheet is spoiled by a sound program: no depths, and the grain across it."""

import io
from dataclasses import replace

import ezdxf
import pytest

from opennest.app.session import Session
from opennest.checks.cross_grain import cross_grain_warnings
from opennest.checks.operations import operation_warnings
from opennest.checks.unset_depths import layers_without_depth
from opennest.formats.corrections import with_corrections
from opennest.formats.parts import read_parts
from opennest.machines.presets import preset
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.rotations import Rotations
from opennest.model.stock import Stock
from opennest.model.tool import Tool


@pytest.fixture(scope="module")
def job():
    drawing, text = ezdxf.new(units=4), io.StringIO()
    space = drawing.modelspace()
    space.add_lwpolyline([(0, 0), (720, 0), (720, 560), (0, 560)], close=True, dxfattribs={"layer": "Hinge side"})
    space.add_line((20, 540), (700, 540), dxfattribs={"layer": "BACK_GROOVE"})
    for x, layer in ((100, "SHELF_PINS"), (200, "HOLES"), (300, "DRILL")):
        space.add_circle((x, 37), 2.5, dxfattribs={"layer": layer})
    drawing.write(text)
    found = read_parts("side.dxf", text.getvalue().encode())
    sheets = (Sheet(0, (Placement(0, 30, 30),)),)
    return Job(found.parts, (Stock(2440, 1220),), sheets=sheets, machine=preset("mach3-router"), sources=found.sources)


def test_a_router_hears_of_layers_that_need_a_depth_until_each_has_a_use(job):
    assert sorted(layers_without_depth(job)) == ["BACK_GROOVE", "SHELF_PINS"]
    assert "'SHELF_PINS'" in " ".join(operation_warnings(job))
    assert not layers_without_depth(replace(job, machine=preset("grbl-laser")))
    chosen = with_corrections(job, "side.dxf", layers={"SHELF_PINS": "cut", "BACK_GROOVE": "pocket:8"})
    assert not list(operation_warnings(chosen))


@pytest.mark.parametrize(
    ("size", "rotations", "is_warned"),
    [
        ((1220, 2440), "half", True),
        ((2440, 1220), "half", False),
        ((1220, 2440), "90,270", False),
        ((1220, 2440), "quarter", False),
        ((800, 1220), "half", False),
    ],
)
def test_a_whole_board_on_end_gets_a_warning_for_its_grain(job, size, rotations, is_warned):
    parts = (replace(job.parts[0], rotations=Rotations.parse(rotations)),)
    assert bool(cross_grain_warnings(replace(job, parts=parts, stock=(Stock(*size),)))) == is_warned


def test_the_page_leads_to_those_layers_and_shows_what_a_tool_runs_at(job):
    session = Session(replace(job, machine=replace(job.machine, tools=(Tool(2, kind="drill", diameter=5),))))
    step = session.handle("view", {})["view"]["steps"][2]
    assert (step["state"], step["text"], step["target"]) == ("warning", "Set the depth of 2 layers", "operations")
    table = session.handle("operations.table", {})
    assert {row["name"] for row in table["rows"] if row["problem"]} == {"BACK_GROOVE", "SHELF_PINS"}
    assert (table["tools"][0]["spindle_speed"], table["tool_defaults"][0]["spindle_speed"]) == ("", "18000")
