"""An inch shop's built-in machines, and their files."""

import re

import pytest

import opennest
from opennest.machines.misfits import setting_misfits
from opennest.machines.presets import machine_from_toml, machine_to_toml, preset, preset_names

BEAMS = [name for name in preset_names() if preset(name).process != "router"]


@pytest.mark.parametrize("name", BEAMS)
def test_every_setting_is_a_round_figure_that_needs_no_warning(name):
    machine = preset(name, "inch")
    figures = re.findall(r'^(\w+) = "([\d.]+) in', machine_to_toml(machine, "inch"), re.MULTILINE)
    assert len(figures) > 20
    assert [(key, text) for key, text in figures if key != "thickness" and re.search(r"\.\d{4}", text)] == []
    assert setting_misfits(machine, machine.rows) == []
    for row, metric in zip(machine.rows, preset(name).rows, strict=True):
        assert row.thickness == metric.thickness
        assert row.kerf == pytest.approx(metric.kerf, abs=0.0128)
        assert row.feed == pytest.approx(metric.feed, rel=0.021)


def test_a_plasma_table_gets_the_figures_of_an_inch_cut_chart():
    row = opennest.machine("firecontrol", units="inch").row_for(opennest.Material("mild steel", 6.35))
    figures = row.kerf, row.feed, row.pierce_height, row.cut_height, row.round_hole.lead_in.radius
    assert [each / 25.4 for each in figures] == pytest.approx([0.064, 55, 0.15, 0.06, 0.125])


def test_a_router_gets_a_quarter_inch_tool_and_a_saw_keeps_its_blade():
    router = preset("grbl-router", "inch")
    row = router.rows[0]
    figures = row.kerf, row.feed, row.pass_depth, router.tab.width, router.router.clamp_height
    assert [each / 25.4 for each in figures] == pytest.approx([0.25, 60, 0.125, 0.25, 0.75])
    assert preset("panel-saw", "inch") == preset("panel-saw")


@pytest.mark.parametrize("name", ["firecontrol", "grbl-router", "panel-saw"])
def test_a_file_in_inches_is_read_back_as_the_same_machine(name):
    machine = opennest.machine(name, {"kerf": 2.0225}, units="inch")
    text = machine_to_toml(machine, "inch")
    assert machine_from_toml(text) == machine
    assert not re.search(r"\bmm\b|millimetre", text)


def test_units_that_are_misspelled_are_refused():
    with pytest.raises(opennest.InputError, match="'mm' or 'inch'"):
        opennest.machine("grbl-router", units="in")
