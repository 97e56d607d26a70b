"""What leads a newcomer through the page: the steps, samples, help and keys, and toasts that cover nothing."""

from dataclasses import replace

from playwright.sync_api import expect

from opennest.machines.presets import preset
from opennest.model.layout import Placement
from opennest.model.material import Material
from opennest.model.settings import NestSettings
from tests.app.sessions import PLATE, RING, STOCK, TWO_PLATES, job_with
from tests.browser.driving import button, click, downloaded, job_of, open_job, press, settle, type_in, upload


def step(page, title):
    return page.get_by_role("navigation", name="Steps of the job").get_by_role("link", name=f"{title} ,")


def field(page, label):
    return page.get_by_label(label, exact=True).last


def test_a_sample_is_one_click_from_the_empty_page_and_its_steps_get_done(page):
    open_job(page, job_with(parts=()))
    expect(step(page, "Parts")).to_have_attribute("aria-current", "step")
    click(page, "Router A wall cabinet")
    expect(step(page, "Nest")).to_have_attribute("aria-current", "step")
    button(page, "Nest").click()
    expect(page.locator("[data-part]")).to_have_count(8)
    page.keyboard.press("Escape")
    settle(page)
    expect(step(page, "Cut")).to_have_attribute("aria-current", "step")
    downloaded(page, "Download G-code")
    expect(page.locator("[data-step=done]")).to_have_count(5)


def test_a_step_leads_to_its_field_part_or_finding(page):
    open_job(page, job_with(Placement(0, 10, 10), Placement(0, 30, 20)))
    step(page, "Stock").click()
    expect(field(page, "Material")).to_be_focused()
    type_in(page, "Material", "plywood")
    click(page, "Type the thickness")
    expect(field(page, "Thickness")).to_be_focused()
    type_in(page, "Thickness", "12")
    step(page, "Machine").click()
    expect(field(page, "Settings for")).to_be_visible()
    press(page, "Escape", "4")
    expect(page.get_by_role("button", name="Drag them apart")).to_be_focused()
    expect(page.get_by_role("region", name="Selection")).to_be_visible()

    open_job(page, job_with(stock=(STOCK, replace(STOCK, width=500))))
    step(page, "Stock").click()
    expect(page.get_by_role("dialog").get_by_label("Material", exact=True)).to_be_focused()

    # The ring's row is beyond those that a long list draws at first.
    many = [replace(PLATE, name=f"plate {k}") for k in range(70)]
    open_job(page, job_with(parts=(*many, RING), stock=(replace(STOCK, height=90),)))
    step(page, "Stock").click()
    expect(button(page, "Add larger stock")).to_be_focused()
    expect(button(page, "Add larger stock")).to_be_in_viewport()


def test_the_warnings_of_a_download_lead_to_their_field_and_part(page):
    open_job(page, job_with(*TWO_PLATES, machine=preset("mach3-plasma")))
    downloaded(page, "Download G-code")
    step(page, "Cut").click()
    page.get_by_role("dialog").get_by_role("button", name="Go to Height control on").click()
    expect(field(page, "Height control on")).to_be_focused()
    press(page, "Escape", "t", "5")
    page.get_by_role("dialog").get_by_role("button", name="Show the part").click()
    expect(field(page, "Quantity of plate")).to_be_focused()


def test_a_refused_download_marks_the_last_step_and_leads_to_the_fault(page):
    open_job(page, job_with(*TWO_PLATES, machine=replace(preset("grbl-laser"), bed_width=240)))
    click(page, "Download G-code")
    expect(step(page, "Cut")).to_have_attribute("data-step", "error")
    page.get_by_role("alert").get_by_role("button", name="Show me").click()
    expect(page.locator(".pointed-out")).to_be_in_viewport()
    click(page, "Go to Bed width")
    expect(field(page, "Bed width")).to_be_focused()


def test_on_a_phone_toasts_leave_the_sheet_and_the_main_buttons_clear(page):
    open_job(page, job_with(*TWO_PLATES, machine=preset("mach3-plasma")))
    page.set_viewport_size({"width": 390, "height": 800})
    downloaded(page, "Download G-code")
    page.evaluate("scrollTo(0, 0)")
    stack = page.locator(".workspace"), page.locator(".toasts"), button(page, "Nest")
    sheet, toasts, nest = (each.bounding_box() for each in stack)
    page.set_viewport_size({"width": 1280, "height": 720})
    assert sheet["y"] + sheet["height"] <= toasts["y"] < toasts["y"] + toasts["height"] <= nest["y"]
    assert nest["y"] + nest["height"] <= 800


def test_a_panel_shows_its_help_on_request(page):
    open_job(page, job_with())
    line = page.get_by_text("The least gap between two parts")
    expect(line).to_be_hidden()
    button(page, "Explain the nesting settings").press("Enter")
    expect(line).to_be_visible()
    click(page, "Explain the nesting settings")
    expect(line).to_be_hidden()


def test_the_whole_job_is_a_few_keys(page):
    stock = replace(STOCK, material=Material("plywood", 3))
    open_job(page, job_with(stock=(stock,), settings=NestSettings(engine="guillotine", seconds=0.2)))
    first = page.locator("a, button, input").first
    expect(first).to_have_text("Skip to Nest")
    first.press("Enter")
    expect(button(page, "Nest")).to_be_focused()
    field(page, "Quantity of plate").fill("5")
    press(page, "Control+Enter")
    expect(page.locator("[data-part]")).to_have_count(8)
    field(page, "Quantity of plate").blur()
    press(page, "t")
    expect(button(page, "Toolpath")).to_have_attribute("aria-pressed", "true")
    with page.expect_download() as event:
        press(page, "g")
    assert event.value.suggested_filename.endswith(".nc")


def test_the_parts_list_is_one_tab_stop_with_arrows_inside(page):
    open_job(page, job_with())
    field(page, "Quantity of plate").focus()
    page.keyboard.type("7")
    press(page, "ArrowDown")
    expect(field(page, "Quantity of ring")).to_be_focused()
    press(page, "ArrowRight", "Enter", "Tab")
    expect(button(page, "Layout")).to_be_focused()
    press(page, "Shift+Tab")
    expect(button(page, "One more ring")).to_be_focused()
    press(page, "Shift+Tab")
    expect(button(page, "Paste")).to_be_focused()
    assert [part.quantity for part in job_of(page).parts] == [7, 2, 2]


def test_toasts_cover_nothing_and_leave_the_sheet_where_it_is(page):
    open_job(page, job_with(*TWO_PLATES))
    canvas = page.locator(".workspace").bounding_box()
    page.get_by_label("Add parts", exact=True).set_input_files([upload(f"{name}.dxf", b"") for name in "abc"])
    expect(page.locator(".toast")).to_have_count(3)

    def edges(selector):
        box = page.locator(selector).bounding_box()
        return box["y"], box["x"] + box["width"], box["y"] + box["height"]

    top, right, _ = edges(".toasts")
    assert page.locator(".workspace").bounding_box() == canvas
    assert (top >= edges(".parts")[2] - 1, right <= canvas["x"]) == (True, True)
    click(page, "Stock details")
    assert edges("dialog .toasts")[0] >= edges(".dialog-foot")[2] - 1


def test_order_numbers_are_drawn_only_where_their_parts_have_room(page):
    open_job(page, job_with(*TWO_PLATES, stock=(replace(STOCK, width=2000, height=1000),)))
    click(page, "Toolpath")
    number = page.locator(".toolpath .order").first
    expect(number).to_have_css("opacity", "0")
    click(page, "Order")
    expect(number).to_have_css("opacity", "1")
    assert number.bounding_box()["height"] < page.locator("[data-part]").first.bounding_box()["height"]
    open_job(page, job_with(*TWO_PLATES, stock=(replace(STOCK, width=280, height=100),)))
    click(page, "Toolpath")
    expect(number).to_have_css("opacity", "1")
