"""The page's commands for machines and toolpaths. tests/browser/ drives the same with the pointer."""

import json
from dataclasses import replace

import pytest

from opennest.errors import InputError
from opennest.machines.presets import preset, preset_names, with_settings
from opennest.machines.settings import setting_keys
from opennest.model.layout import Placement, Sheet
from opennest.model.material import Material
from tests.app.sessions import STOCK, TWO_PLATES, run, session_with


def fields(session):
    """Returns every field of the machine's form, by its key."""
    pages = run(session, "cutting_machine.form", row=0)["pages"]
    return {field["key"]: field for page in pages for group in page["groups"] for field in group["fields"]}


def test_the_form_reaches_every_setting():
    kinds = ["line-line", "line-arc", "arc"], ["line", "microtab", "arc"], ["breaker", "machine", "normal"]
    shown = set()
    for name in ("qtplasmac", "masso-plasma", "mach3-plasma", "grbl-router", "panel-saw", "grbl-laser"):
        for lead_in, lead_out, tab in zip(*kinds, strict=True):
            changes = {f"{contour}.lead_in.kind": lead_in for contour in ("outline", "hole", "round_hole")}
            changes |= {key.replace("_in", "_out"): lead_out for key in changes} | {"tab.kind": tab}
            changes |= {"plasma.marker": "scribe", "plasma.scribe_on": "M8", "plasma.scribe_off": "M9"}
            shown |= set(fields(session_with(machine=with_settings(preset(name), changes))))
    assert {key for key, _ in setting_keys()} - {key.removeprefix("rows.1.") for key in shown} == {"dialect"}


@pytest.mark.parametrize("units", ["mm", "inch"])
def test_what_the_form_shows_can_be_typed_back(units):
    session = session_with(machine=preset("qtplasmac"), units=units)
    before = fields(session)
    for key, field in before.items():
        run(session, "cutting_machine.change", key=key, text=str(field["value"]))
    assert fields(session) == before


def test_the_spacing_follows_common_lines_and_the_tool():
    session = session_with(*TWO_PLATES)
    spacings = []
    for key, text in ("common_lines", "on"), ("common_lines", "off"), ("process", "router"), ("tool_diameter", "3"):
        assert "Nest again" in run(session, "cutting_machine.change", key=key, text=text)["notice"]
        spacings.append(session.job.settings.spacing)
    assert spacings == [0.2, 2, 12, 6]


def test_a_vacuum_table_needs_no_margin():
    session = session_with(*TWO_PLATES)
    margins = []
    for key, text in ("process", "router"), ("router.margin", "15"), ("router.vacuum_table", "on"):
        run(session, "cutting_machine.change", key=key, text=text)
        margins.append(session.job.stock[0].margins.widest)
    assert margins == [25.4, 15, 0]


def test_the_last_material_cannot_be_removed():
    session = session_with(machine=replace(preset("grbl-laser"), rows=preset("grbl-laser").rows[:1]))
    with pytest.raises(InputError, match="at least one row"):
        run(session, "cutting_machine.remove_row", row=0)


@pytest.mark.parametrize("name", preset_names())
def test_the_simulator_ends_at_the_estimated_time(name):
    program = run(session_with(*TWO_PLATES, machine=preset(name)), "cutting.program", sheet=0)["program"]
    json.dumps(program, allow_nan=False, default=bytes.decode)
    seconds = sum(passage["moves"][-1].end_seconds for passage in program["new_passages"])
    assert seconds == pytest.approx(program["estimate"]["seconds"], abs=0.001)
    assert "error" not in [remark["level"] for remark in program["remarks"]]


def test_crowding_is_named_as_the_cause_of_a_missed_cut():
    session = session_with(Placement(0, 30, 30), Placement(0, 92, 30), machine=preset("grbl-router"))
    program = run(session, "cutting.program", sheet=0)["program"]
    assert (program["crowded"], program["remarks"][0]["level"]) == (True, "error")


def test_costs_come_a_sheet_at_a_time_and_an_empty_sheet_costs_nothing():
    sheets = Sheet(0, TWO_PLATES, repeat=3), Sheet(0), Sheet(0, TWO_PLATES[:1])
    session = session_with(sheets=sheets, stock=(replace(STOCK, cost=7),))
    first, second = run(session, "cutting.cost"), run(session, "cutting.cost")
    assert (first["more"], second["more"], second["cost"]["material"]) == (True, False, 28)
    assert run(session, "cutting.program", sheet=1)["program"] is None


def test_the_page_names_a_repeat_in_the_program_and_in_its_download():
    stock = replace(STOCK, material=Material("mild steel", 3))
    session = session_with(stock=(stock,), sheets=(Sheet(0, TWO_PLATES[:1], repeat=4),))
    assert b"4 times" in run(session, "cutting.program", sheet=0)["program"]["text"]
    assert run(session, "exporting.files", to="gcode")["name"] == "plate-sheet-1-cut-4-times-mild-steel-3mm.nc"


def test_no_part_is_put_by_hand_on_stock_whose_count_is_0():
    session = session_with(stock=(replace(STOCK, count=0),))
    for command in "editing.place", "filling.fill", "filling.pairs":
        with pytest.raises(InputError, match="count is 0"):
            run(session, command, part=0, sheet=0, stock=0)
