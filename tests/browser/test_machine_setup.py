"""The guided set-up of a machine."""

import pytest
from playwright.sync_api import expect

from opennest.machines.presets import preset
from opennest.model.material import Material
from opennest.model.stock import Stock
from tests.app.sessions import job_with
from tests.browser.driving import click, downloaded, job_of, open_job, settle, type_in

STEEL = Material("steel", 6)


def test_four_steps_give_a_saved_machine_with_a_measured_kerf_and_its_own_header(page):
    open_job(page, job_with(stock=(Stock(400, 300, material=STEEL),)))
    click(page, "Set up a machine")
    page.get_by_label("Kind of machine").select_option("plasma")
    page.get_by_label("Controller", exact=True).select_option("mach3-plasma")
    expect(page.get_by_role("dialog")).to_contain_text("second-hand")
    type_in(page, "What you call it", "Shop table")
    click(page, "Next")
    type_in(page, "Travel along X", "4ft")
    click(page, "Next")
    name, program = downloaded(page, "Download the test cut")
    assert name == "kerf-test.tap" and b"Shop table" in program
    type_in(page, "The square came out", "49.8")
    click(page, "Next")

    header = page.get_by_label("Header", exact=True)
    header.fill(f"{header.input_value()}\nM77")
    header.blur()
    expect(page.get_by_role("alert").filter(has_text="not safe to run")).to_contain_text("M77")
    header.fill(header.input_value().replace("M77", "G54"))
    header.blur()
    expect(page.locator("mark")).to_have_text("G54")
    settle(page)
    click(page, "Save and finish")

    expect(page.get_by_label("Cut with")).to_have_value("saved:Shop table")
    machine = job_of(page).machine
    assert (machine.bed_width, "G54" in machine.dialect) == (1219.2, True)
    assert machine.cut_width(STEEL) == pytest.approx(preset("mach3-plasma").cut_width(STEEL) + 0.2)

    click(page, "Machine settings")
    type_in(page, "Rapid speed", "9000")
    click(page, "Done")
    expect(page.get_by_label("Cut with")).to_have_value("job")
    click(page, "Save them there")
    expect(page.get_by_label("Cut with")).to_have_value("saved:Shop table")


def test_a_laser_gets_a_labelled_test_card(page):
    open_job(page, job_with(machine=preset("grbl-laser-diode")))
    click(page, "Set up a machine")
    click(page, "3. Test cut")
    page.get_by_label("The squares are").select_option("fill")
    type_in(page, "Powers", "15, 35")
    name, program = downloaded(page, "Download the test card")
    assert name == "fill-test.nc" and all(word in program for word in (b"M8", b" S150", b" S350", b"M4 S400"))
    expect(page.get_by_role("dialog")).to_contain_text("It needs a piece of")
