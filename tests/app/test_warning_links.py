"""Each warning on the page is in the page's words, and leads to its part or field."""

import ast
import re
from dataclasses import replace
from pathlib import Path

import pytest

import opennest
from opennest.app.commands.cutting_form import form_pages
from opennest.app.view_warnings import page_words
from opennest.errors import InputError
from opennest.machines.presets import preset, preset_names
from opennest.model.layout import Placement
from opennest.model.material import Material
from opennest.pointing import pointer_of
from tests.app.sessions import PLATE, RING, STOCK, TWO_PLATES, finish, job_with, run, session_with

SOUND = {"parts": (replace(PLATE, quantity=2),), "stock": (replace(STOCK, material=Material("plywood", 3)),)}


def cut_step(session):
    step = run(session, "view")["view"]["steps"][-1]
    return step["state"], step["target"]


def targets(warning):
    return [link["key"] or link["target"] for link in warning["links"]]


def test_a_program_with_faults_is_an_error_of_the_last_step_until_it_is_mended():
    session = session_with(*TWO_PLATES, **SOUND, machine=replace(preset("grbl-laser"), bed_width=241))
    with pytest.raises(InputError, match="not safe to run") as refusal:
        run(session, "exporting.files", to="gcode")
    pointer = pointer_of(refusal.value.args[0])
    assert (pointer.sheet, pointer.setting, pointer.at[0] > 241) == (0, "bed_width", True)
    assert cut_step(session) == ("error", "toolpath")
    assert targets(run(session, "cutting.program", sheet=0)["program"]["remarks"][0]) == ["bed_width"]
    run(session, "cutting_machine.change", key="bed_width", text="400")
    assert cut_step(session) == ("todo", "download")
    run(session, "undo")
    assert cut_step(session) == ("error", "toolpath")


def test_the_last_step_gets_no_tick_for_errors_for_one_sheet_or_for_missing_parts():
    off_the_sheet = session_with(Placement(0, 10, 10), Placement(0, 345, 20), **SOUND)
    assert "data" in run(off_the_sheet, "exporting.files", to="gcode", despite_errors=True)
    assert cut_step(off_the_sheet) == ("todo", "nest")
    short = session_with(TWO_PLATES[0], **SOUND)
    run(short, "exporting.files", to="gcode", sheet=0)
    assert cut_step(short) == ("todo", "download")
    assert targets(run(short, "exporting.files", to="gcode")["warnings"][0]) == ["part", "nest"]
    assert cut_step(short) == ("warning", "download-warnings")


@pytest.mark.parametrize("name", preset_names())
def test_every_warning_of_a_built_in_machine_has_a_link_and_no_code_name(name):
    session = session_with(Placement(0, 30, 30), Placement(1, 200, 150), parts=(PLATE, RING), machine=preset(name))
    warnings = run(session, "exporting.files", to="gcode")["warnings"]
    assert warnings
    assert [each for each in warnings if not each["links"] or re.search(r"[a-z][._][a-z]", each["message"])] == []


def test_every_setting_that_a_message_points_to_has_a_field():
    calls = (
        node
        for path in Path(opennest.__file__).parent.rglob("*.py")
        if "pointing(" in (source := path.read_text("utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "pointing"
    )
    keys = {call.args[1].value for call in calls if call.args[1:] and isinstance(call.args[1], ast.Constant)}
    pages = (page for name in preset_names() for page in form_pages(preset(name), 0, "mm"))
    fields = {field["key"] for page in pages for group in page["groups"] for field in group["fields"]}
    assert len(keys) > 20
    assert keys - {key.removeprefix("rows.1.") for key in fields} == set()


@pytest.mark.parametrize("name", ["grbl-laser", "mach3-plasma", "grbl-router", "panel-saw"])
def test_a_refused_value_is_named_by_the_label_of_its_field(name):
    session = session_with(machine=preset(name))
    groups = (group for page in form_pages(preset(name), 0, "mm") for group in page["groups"])
    for field in (field for group in groups for field in group["fields"] if field["unit"]):
        for text in ("-1e9", "much"):
            with pytest.raises(InputError) as refusal:
                run(session, "cutting_machine.change", key=field["key"], text=text)
            assert page_words(session.job, str(refusal.value)).startswith(f"'{field['label']}' ")


def test_a_nest_that_leaves_a_part_out_leads_to_it():
    session = session_with(stock=(replace(STOCK, height=90),))
    run(session, "nesting.start", work=0.001)
    (event,) = (each for each in finish(session) if "problem" in each)
    assert (event["links"][0]["target"], event["links"][0]["index"]) == ("part", 1)


def test_only_a_setting_is_renamed_for_the_page():
    words = "pierce_s.dxf: set pierce_s of 'pierce_s', not in my_file or pierce_s/x."
    assert page_words(job_with(), words) == words.replace("set pierce_s", "set 'Pierce time'")
