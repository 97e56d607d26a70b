"""The settings of nesting, parts and stock."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from opennest.checks.layout import check_layout
from opennest.model.material import Material
from opennest.model.part import Part
from opennest.model.rotations import HALF, Rotations
from opennest.model.settings import NestSettings
from opennest.model.stock import Margins, Stock
from opennest.nesting.registry import engine_names
from tests.app.sessions import ANGLE, PLATE, STOCK, TWO_PLATES, job_with
from tests.browser.driving import TAB, button, click, job_of, open_job, press, settle, type_in, upload

QUICK = NestSettings(spacing=4, engine="sequential", seconds=60)


def test_every_nesting_part_and_stock_rule_can_be_set(page):
    open_job(page, job_with())
    click(page, "inch")
    type_in(page, "Spacing", "1/8")
    page.get_by_label("Rotations", exact=True).select_option(label="Listed angles")
    type_in(page, "Angles", "0, 30")
    page.get_by_text("More nesting settings").click()
    page.get_by_label("Put parts inside holes").click()
    page.get_by_label("Parts may be mirrored").click()
    page.get_by_label("Nesting method", exact=True).select_option("guillotine")
    type_in(page, "Search time", "3")
    type_in(page, "Variation", "7")
    page.get_by_text("More nesting settings").click()

    click(page, "More for ring", "Grain, priority and material")
    for label, text in {"Quantity": "0", "Priority": "2", "Material": "oak", "Thickness": "3/4"}.items():
        page.get_by_role("dialog").get_by_label(label, exact=True).fill(text)
    page.get_by_role("dialog").get_by_label("Thickness").press("Tab")
    page.get_by_role("dialog").get_by_label("Rotations").select_option("half")
    page.get_by_label("Mirroring").select_option(label="Never")
    click(page, "Done", "Stock details")
    page.get_by_label("Common sizes").select_option("96in x 48in")
    for label, text in {"Sheets in stock": "3", "Cost of a sheet": "41.5", "Left": "1 1/2"}.items():
        type_in(page, label, text)
    click(page, "Add a zone", "Done", "Add stock", "A roll", "Done", "Add stock")
    page.get_by_label("A remnant, from a drawing").set_input_files(upload("offcut.svg", TAB.encode()))
    click(page, "Done")
    expect(button(page, "96 × 48 in 0 of 3 used, 1 keep-out zone")).to_be_visible()

    job = job_of(page)
    assert job.settings == NestSettings(3.175, Rotations((0, 30)), True, False, "guillotine", 3, 7)
    rules = {"quantity": 0, "priority": 2, "rotations": HALF, "mirror": False, "material": Material("oak", 19.05)}
    assert job.parts[1] == replace(job_with().parts[1], **rules, may_fill=False)
    sheet, roll, remnant = job.stock
    assert (sheet.width, sheet.count, sheet.cost, sheet.margins) == (2438.4, 3, 41.5, Margins(38.1, 10, 10, 10))
    assert (roll.is_roll, remnant.name) == (True, "offcut")


def test_a_bad_length_is_explained_in_place_and_changes_nothing(page):
    open_job(page, job_with(*TWO_PLATES))
    type_in(page, "Width", "-5")
    expect(page.get_by_role("alert")).to_contain_text("must be more than 0")
    page.keyboard.press("Escape")
    expect(page.get_by_label("Width", exact=True)).to_have_value("400")

    type_in(page, "Height", "90")
    expect(page.get_by_text("the usable stock is 380 x 70 mm")).to_be_visible()
    expect(page.locator("[data-part].warning")).to_have_count(2)
    button(page, "Mark as checked").click()
    settle(page)
    expect(page.locator("[data-part].warning")).to_have_count(0)


def test_every_engine_is_offered_and_only_a_saw_has_its_cuts_numbered(page):
    open_job(page, job_with(parts=(PLATE,), settings=NestSettings(spacing=4, engine="guillotine", seconds=600)))
    offered = page.get_by_label("Nesting method", exact=True).evaluate(
        "select => [...select.options].map(o => o.value)"
    )
    assert sorted(offered) == sorted(engine_names())
    button(page, "Nest").click()
    expect(page.locator("[data-part]")).to_have_count(4)
    press(page, "Escape")
    assert job_of(page).sheets[0].saw_cuts
    expect(page.locator(".sheet-marks text")).to_have_count(0)
    expect(page.locator("[data-name=plate]")).to_have_count(4)


@pytest.mark.parametrize(("engine", "name"), [("pattern", "Rows and pairs"), ("strip", "Main part in a strip")])
def test_the_chosen_engine_makes_the_layout(page, engine, name):
    open_job(page, job_with(*TWO_PLATES, settings=QUICK))
    page.get_by_text("More nesting settings").click()
    page.get_by_label("Nesting method", exact=True).select_option(engine)
    type_in(page, "Search time", "1")
    page.get_by_text("More nesting settings").click()
    click(page, "Nest")
    expect(button(page, f"Method: {name}")).to_be_visible()
    job = job_of(page)
    assert (job.placed_counts(), check_layout(job)) == ({0: 4, 1: 1, 2: 2}, [])


def test_a_part_with_no_stock_says_so_and_offers_it(page):
    oak = Part("shelf", PLATE.shape, 2, material=Material("oak", 18), rotations=HALF, priority=3)
    steel = replace(STOCK, material=Material("steel", 2))
    open_job(page, job_with(parts=(ANGLE, oak), stock=(steel,), settings=QUICK))
    expect(page.get_by_text("oak 18 mm, 0° and 180°, priority 3")).to_be_visible()
    click(page, "Nest")
    expect(page.get_by_role("alert")).to_contain_text("2 parts are not placed. 'shelf': There is no stock of oak 18 mm")
    click(page, "Add that stock", "Done", "Nest")
    expect(page.get_by_role("alert")).to_have_count(0)
    job = job_of(page)
    assert {job.stock[sheet.stock].material.name: sheet.placements[0].part for sheet in job.sheets} == {
        "steel": 0,
        "oak": 1,
    }
    expect(page.get_by_text(f"{job.material_of(job.sheets[0]).describe()}, 400 × 300 mm")).to_be_visible()


def test_the_last_stock_is_deleted_and_a_roll_takes_its_place(page):
    open_job(page, job_with(*TWO_PLATES, settings=QUICK))
    click(page, "Stock details", "Delete stock")
    expect(page.get_by_role("heading", name="There is no stock")).to_be_visible()
    expect(page.get_by_text("4 to place")).to_be_visible()
    click(page, "Add a sheet")
    page.get_by_label("Kind").select_option(label="A roll")
    settle(page)
    type_in(page, "Across the roll", "150")
    click(page, "Done", "Nest")
    job = job_of(page)
    assert job.stock == (Stock(None, 150, margins=Margins.all(5)),)
    assert (len(job.sheets[0].placements), check_layout(job)) == (7, [])


def test_undo_works_from_a_field_once_it_is_entered_and_findings_are_in_inches(page):
    open_job(page, job_with(*TWO_PLATES, units="inch"))
    type_in(page, "Spacing", "5 1/4")
    expect(page.get_by_role("list", name="Findings")).to_contain_text("the spacing is 5.25 in")
    press(page, "Control+z")
    assert job_of(page) == job_with(*TWO_PLATES, units="inch")
