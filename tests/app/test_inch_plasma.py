"""The page's commands, as a plasma shop that works in inches meets them."""

from dataclasses import replace
from itertools import pairwise

import pytest

import opennest
from opennest.errors import InputError
from opennest.geometry.path import Path
from opennest.machines.dialect import dialect_of
from opennest.machines.presets import preset, preset_names, with_settings
from opennest.model.layout import Placement
from opennest.model.material import Material
from opennest.model.shape import Contour
from opennest.model.stock import Stock
from opennest.verify.program import program_for
from tests.app.sessions import PLATE, job_with, run, session_with

QUARTER, TEN_GAUGE = Material("mild steel", 6.35), Material("mild steel", 3.4163)


def shop(name="firecontrol", materials=(QUARTER, TEN_GAUGE)):
    stock = tuple(Stock(2438.4, 1219.2, material=each) for each in materials)
    return session_with(stock=stock, machine=preset(name, "inch"), units="inch")


def fields(session):
    pages = run(session, "cutting_machine.form", row=0)["pages"]
    return {field["key"]: field for page in pages for group in page["groups"] for field in group["fields"]}


def kerfs(session):
    return [round(session.job.machine.cut_width(each) / 25.4, 6) for each in (QUARTER, TEN_GAUGE)]


def test_each_of_the_jobs_materials_can_be_tested():
    session = shop()
    setup = run(session, "machine_setup.show", material=1)
    assert setup["test_materials"][:3] == ["mild steel 1/4 in", "mild steel 10 ga", "any other stock"]
    assert "steel 10 ga" not in setup["test_materials"] and "F120" in setup["program"]
    reply = run(session, "machine_setup.measure", width="1.99", material=1)
    assert reply["notice"].startswith("The kerf is now 0.066 in for mild steel 10 ga.")
    assert kerfs(session) == [0.064, 0.066]


def test_a_material_can_be_tested_before_the_stock_is_named():
    session = shop(materials=[Material()])
    quarter = run(session, "machine_setup.show")["test_materials"].index("steel 1/4 in")
    run(session, "machine_setup.measure", width="1.99", material=quarter)
    assert kerfs(session) == [0.074, 0.056]


@pytest.mark.parametrize(("command", "change"), [
    ("machine_setup.set_sequence", {"name": "footer", "text": "M5 $-1\nM30"}),
    ("cutting_machine.change", {"key": "dialect", "text": 'version = 2\nbased_on = "qtplasmac"'}),
])  # fmt: skip
def test_editing_the_post_keeps_the_program_in_inches(command, change):
    session = shop("qtplasmac")
    run(session, command, **change)
    setup = run(session, "machine_setup.show")
    assert setup["own_dialect"] and "G20" in setup["program"].split() and not setup["notes"]


def test_the_rate_for_a_length_of_cut_is_by_the_foot():
    session = shop()
    run(session, "cutting_machine.change", key="rates.per_metre", text="0.25")
    field = fields(session)["rates.per_metre"]
    assert (field["label"], field["value"]) == ("Per foot", "0.25")
    assert session.job.machine.rates.per_metre == pytest.approx(0.25 / 0.3048)


@pytest.mark.parametrize(("key", "text", "ending"), [
    ("plasma.overcut", "-1", "not -1 in."), ("probe.feed", "-1", "not -1 in/min."),
    ("plasma.overcut", "1//4", "like 0.25, 1/4, 1 1/2 or 4ft."),
])  # fmt: skip
def test_a_bad_setting_is_refused_in_inches(key, text, ending):
    with pytest.raises(InputError, match=f"{ending}$"):
        run(shop(), "cutting_machine.change", key=key, text=text)


def test_the_form_hides_what_the_post_does_not_write_unless_a_warning_names_it():
    session = shop()
    assert not {"rows.1.power", "rows.1.amps", "plasma.height_control_on"} & fields(session).keys()
    assert "rows.1.amps" in fields(shop("qtplasmac")) and "plasma.height_control_on" in fields(shop("mach3-plasma"))
    run(session, "cutting_machine.change", key="amps", text="65")
    assert "rows.1.amps" in fields(session)


def test_the_chart_is_listed_from_thin_to_thick():
    session = shop()
    rows = [session.job.machine.rows[index] for index, _ in run(session, "cutting_machine.form", row=0)["rows"]]
    steel = [row.thickness for row in rows[1:16]]
    assert steel == sorted(steel) and {row.material for row in rows[1:16]} == {"steel"}


def test_a_scribed_line_is_drawn_on_its_part_and_not_from_the_torch():
    bend = Contour(Path.through([(30, 0), (30, 40)], closed=False))
    bent = replace(PLATE, shape=replace(PLATE.shape, marks=(bend,)))
    scribe = {"marker": "scribe", "scribe_on": "M8", "scribe_off": "M9", "scribe_x": -60}
    machine = with_settings(preset("firecontrol"), {f"plasma.{key}": value for key, value in scribe.items()})
    session = session_with(Placement(0, 100, 100), parts=(bent,), machine=machine)
    passages = run(session, "cutting.program", sheet=0)["program"]["new_passages"]
    moves = [move for passage in passages for move in passage["moves"]]
    assert [(start.x, end.x) for start, end in pairwise(moves) if end.stroke == "mark"] == [(130, 130)]


def test_the_remnant_is_a_whole_number_of_eighths_and_the_program_names_the_gauge():
    stock = Stock(2438.4, 1219.2, material=TEN_GAUGE)
    job = job_with(Placement(0, 100, 100), stock=(stock,), machine=preset("firecontrol", "inch"), units="inch")
    (remnant,) = opennest.remnants(job := opennest.with_cut_offs(job))
    assert remnant.width / 25.4 == pytest.approx(89.375, abs=1e-4)
    assert "(Sheet: 96 x 48 in - mild steel 10 ga)" in program_for(job, job.sheets[0], job.machine).text


def test_the_set_up_says_what_the_controller_expects():
    assert "powered Z" in run(shop(), "machine_setup.show")["expects"]
    assert [name for name in preset_names() if not dialect_of(preset(name)).expects] == []
