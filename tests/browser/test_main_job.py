from dataclasses import replace

from playwright.sync_api import expect

from opennest.checks.layout import check_layout
from opennest.model.layout import Placement
from opennest.model.material import Material
from opennest.model.rotations import HALF, Rotations
from opennest.model.settings import NestSettings
from opennest.model.stock import Margins
from tests.app.sessions import TWO_PLATES, job_with
from tests.browser.driving import button, click, downloaded, job_of, open_job, settle, type_in, upload

TAB = """<svg xmlns="http://www.w3.org/2000/svg" width="80mm" height="50mm" viewBox="0 0 80 50">
<g fill="none" stroke="black"><path d="M5 5H75V25L40 45H5Z"/><circle cx="20" cy="20" r="6"/></g></svg>"""

DROP = """text => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "<b>dropped.svg"));
    for (const type of ["dragenter", "drop"]) {
        document.querySelector("h1").dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true }));
    }
}"""


def test_drawings_go_in_and_every_file_comes_out(page):
    open_job(page, job_with(*TWO_PLATES, settings=NestSettings(engine="sequential", seconds=60)))
    click(page, "New job")
    expect(page.get_by_text("Drop your drawings here")).to_be_visible()
    expect(button(page, "Nest")).to_be_disabled()

    files = [upload("empty.dxf", b""), upload("tab.svg", TAB.encode())]
    page.get_by_label("Add parts", exact=True).set_input_files(files)
    expect(page.get_by_role("alert").filter(has_text="empty.dxf")).to_be_visible()
    page.evaluate(DROP, TAB)
    expect(page.get_by_text("<b>dropped", exact=True)).to_be_visible()
    type_in(page, "Quantity of tab", "4")
    click(page, "One more tab", "Nest")
    expect(page.locator("[data-part]")).to_have_count(6)
    expect(page.get_by_text("Checked: no overlaps")).to_be_visible()

    name, program = downloaded(page, "Download G-code")
    assert name.startswith("tab-sheet-1.")
    assert b"G2" in program
    assert b"STOCK" in downloaded(page, "Export", "Sheets as DXF")[1]
    assert b"<svg" in downloaded(page, "Export", "Sheets as SVG")[1]
    assert b"tab" in downloaded(page, "Export", "Summary as CSV")[1]
    shared = downloaded(page, "Share as page")
    click(page, "New job")
    page.get_by_label("Add parts", exact=True).set_input_files(upload(*shared))
    expect(page.locator("[data-part]")).to_have_count(6)


def test_stop_keeps_the_best_layout_and_undo_takes_the_whole_nest_back(page):
    job = job_with(*TWO_PLATES, settings=NestSettings(seconds=600))
    open_job(page, job)
    button(page, "Nest").click()
    expect(page.locator("body")).to_have_attribute("data-state", "nesting")
    expect(page.locator("[data-part]")).to_have_count(7)
    click(page, "Stop")
    assert check_layout(job_of(page)) == []
    page.get_by_role("button", name="Best engine").click()
    expect(page.locator("dialog tr.won")).to_have_count(1)
    click(page, "Done", "Undo")
    assert job_of(page) == job
    click(page, "Redo")
    expect(page.locator("[data-part]")).to_have_count(7)


def test_a_layout_with_errors_is_downloaded_only_on_request(page):
    open_job(page, job_with(Placement(0, 10, 10), Placement(0, 30, 20)))
    click(page, "Export", "Sheets as SVG")
    expect(page.get_by_role("dialog")).to_contain_text("'plate' and 'plate' overlap.")
    assert b"<svg" in downloaded(page, "Download anyway")[1]


def test_every_nesting_part_and_stock_rule_can_be_set(page):
    open_job(page, job_with())
    click(page, "inch")
    type_in(page, "Spacing", "1/8")
    page.get_by_label("Rotations", exact=True).select_option(label="Listed angles")
    type_in(page, "Angles", "0, 30")
    page.get_by_text("Engine, time and more").click()
    page.get_by_label("Put parts inside holes").click()
    page.get_by_label("Parts may be mirrored").click()
    page.get_by_label("Engine", exact=True).select_option("guillotine")
    type_in(page, "Time", "3")
    type_in(page, "Seed", "7")
    page.get_by_text("Engine, time and more").click()

    click(page, "More for ring", "Grain, priority and material")
    for label, text in {"Quantity": "0", "Priority": "2", "Material": "oak", "Thickness": "3/4"}.items():
        page.get_by_role("dialog").get_by_label(label, exact=True).fill(text)
    page.get_by_role("dialog").get_by_label("Thickness").press("Tab")
    page.get_by_role("dialog").get_by_label("Rotations").select_option("half")
    page.get_by_label("Mirroring").select_option(label="Never")
    click(page, "Done", "Stock details")
    page.get_by_label("Common sizes").select_option("8ft x 4ft")
    for label, text in {"Sheets in stock": "3", "Cost of a sheet": "41.5", "Left": "1 1/2"}.items():
        type_in(page, label, text)
    click(page, "Add a zone", "Done", "Add stock", "A roll", "Done", "Add stock")
    page.get_by_label("A remnant, from a drawing").set_input_files(upload("offcut.svg", TAB.encode()))
    click(page, "Done")
    expect(button(page, "96 × 48 in 0 of 3 used, 1 keep-out zone")).to_be_visible()

    job = job_of(page)
    assert job.settings == NestSettings(3.175, Rotations((0, 30)), True, False, "guillotine", 3, 7)
    rules = {"quantity": 0, "priority": 2, "rotations": HALF, "mirror": False, "material": Material("oak", 19.05)}
    assert job.parts[1] == replace(job_with().parts[1], **rules)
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
