"""Snapping, aligning, arrays, measuring and nesting round a selection, by mouse, touch and keys."""

from dataclasses import replace

import pytest
from playwright.sync_api import expect

from opennest.checks.layout import check_layout
from opennest.model.layout import Placement, Sheet
from opennest.model.settings import NestSettings
from tests.app.sessions import PLATE, RING, TWO_PLATES, job_with
from tests.browser.axe import AXE
from tests.browser.driving import (
    button,
    click,
    click_on_sheet,
    drag,
    drag_on_sheet,
    job_of,
    middle_of,
    on_screen,
    open_job,
    press,
    settle,
)
from tests.browser.test_dialogs import faults_of
from tests.browser.test_editing import corners, near

_BOXES = """() => [...document.querySelectorAll("[data-part]")].map((part) => {
    const { x, y, width, height } = part.getBBox();
    return [x, y, x + width, y + height];
})"""


def exactly(*lengths):
    return pytest.approx(lengths, abs=0.005)


def audit(page):
    page.evaluate(AXE.read_text(encoding="utf-8"))
    return faults_of(page.locator(".viewport"))


def measurement(page):
    return page.get_by_role("status", name="Measurement")


def test_turned_and_mirrored_parts_are_drawn_where_they_lie(page):
    job = job_with(Placement(1, 80, 80, 20, True), Placement(2, 300, 200, 130, True), Placement(2, 200, 20, 37))
    open_job(page, job)
    assert page.evaluate(_BOXES) == [pytest.approx(job.box_of(p), abs=0.05) for p in job.sheets[0].placements]


def test_a_drag_snaps_to_the_spacing_and_shows_it_unless_it_is_held_off(page):
    open_job(page, job_with(*TWO_PLATES))
    page.mouse.move(*on_screen(page, 230, 40))
    page.mouse.down()
    page.mouse.move(*on_screen(page, 106, 32), steps=3)
    expect(page.get_by_text("4 mm gap")).to_be_visible()
    assert middle_of(page.locator(".selected .part")) == near(*on_screen(page, 104, 30))
    page.mouse.up()
    settle(page)
    assert corners(page)[1] == exactly(74, 10)
    expect(page.locator(".snap .readout")).to_be_hidden()

    press(page, "Control+z")
    page.keyboard.down("Alt")
    drag_on_sheet(page, (230, 40), (107, 33))
    page.keyboard.up("Alt")
    assert corners(page)[1] == near(77, 13)
    press(page, "s")
    assert corners(page)[1] == exactly(74, 10)
    click(page, "Snap")
    drag_on_sheet(page, (104, 30), (107, 33))
    click(page, "Snap")
    assert corners(page)[1] == near(77, 13)


def test_a_part_from_the_list_snaps_into_the_corner_of_the_margin(page):
    open_job(page, job_with(*TWO_PLATES))
    drag(page, middle_of(page.get_by_title("Drag onto the sheet").nth(1)), on_screen(page, 342, 238))
    assert corners(page)[2] == exactly(290, 190)


def test_parts_are_aligned_and_an_overlap_is_told(page):
    open_job(page, job_with(*TWO_PLATES, Placement(0, 310, 200)))
    press(page, "Control+a")
    click(page, "Align", "Spread evenly across", "Align", "Align top edges")
    assert corners(page) == [(10, 200), (160, 200), (310, 200)]
    press(page, "Escape", ".", ">", "l", "Tab", "Enter")
    expect(page.get_by_text("That leaves 2 parts overlapping another.")).to_be_visible()
    press(page, "Control+z")
    assert corners(page) == [(10, 200), (160, 200), (310, 200)]


def test_an_array_is_previewed_warned_of_made_and_undone(page):
    job = job_with(Placement(0, 10, 10))
    open_job(page, job)
    press(page, ".", "Shift+C")
    form = page.get_by_role("form", name="Array")
    expect(form.get_by_role("status")).to_have_text("Adds 3 parts.")
    press(page, "7", "Tab", "2")
    expect(form.get_by_role("status")).to_contain_text("2 copies that would not fit on the sheet. Left out 8 copies")
    form.get_by_label("Pitch across").fill("50")
    expect(form.get_by_role("status")).to_contain_text("The tightest is 64 mm across")
    expect(button(page, "Add copies")).to_be_disabled()
    assert audit(page) == []
    form.get_by_label("Pitch across").fill("4in")
    form.get_by_label("Raise the quantity").check()
    expect(page.locator(".array-preview .part")).to_have_count(7)
    expect(page.locator("[data-part]")).to_have_count(1)
    press(page, "Enter")
    made = job_of(page)
    assert (corners(page)[-1], made.parts[0].quantity, check_layout(made)) == (exactly(314.8, 54), 8, [])
    press(page, "Control+z")
    assert job_of(page) == job


def test_points_and_parts_are_measured_in_the_jobs_units(page):
    job = job_with(Placement(0, 10, 10), Placement(1, 190, 210))
    open_job(page, job)
    click(page, "Measure")
    click_on_sheet(page, 71, 51)
    click_on_sheet(page, 188, 209)
    expect(measurement(page)).to_have_text(
        "Distance 200 mm120 along X and 160 along Y, from a corner of plate to a centre of ring"
    )
    drag_on_sheet(page, (40, 30), (235, 210))
    expect(measurement(page)).to_contain_text("Least gap 150 mm")
    press(page, "Escape")

    open_job(page, replace(job, units="inch"))
    press(page, "Control+a", "d")
    expect(measurement(page)).to_contain_text("Least gap 5.9055 in")
    press(page, "Escape", "d", "ArrowRight", "Enter", "ArrowRight", "Enter")
    expect(measurement(page)).to_contain_text("Distance 2.3622 in")
    assert audit(page) == []
    assert job_of(page) == replace(job, units="inch")


def test_the_rest_is_nested_around_the_selection_as_one_step(page):
    job = job_with(Placement(0, 150, 130), settings=NestSettings(spacing=4, engine="sequential", seconds=60))
    open_job(page, job)
    click_on_sheet(page, 180, 150)
    click(page, "More for the selection", "Nest the rest around these")
    nested = job_of(page)
    assert Placement(0, 150, 130, pinned=True) in nested.sheets[0].placements
    assert (sum(nested.placed_counts().values()), check_layout(nested)) == (7, [])
    press(page, "Control+z")
    assert job_of(page) == job


def test_etched_names_are_drawn_on_their_parts(page):
    job = job_with(Placement(0, 10, 10), Placement(0, 300, 100, 90, True))
    open_job(page, replace(job, machine=replace(job.machine, etch_names=True)))
    names = page.locator(".etched-names path")
    expect(names).to_have_count(2)
    for name, placed in zip(names.all(), job.sheets[0].placements, strict=True):
        assert middle_of(name) == pytest.approx(on_screen(page, *job.box_of(placed).centre), abs=10)
    open_job(page, job)
    expect(names).to_have_count(0)


def test_a_finger_snaps_and_measures(page):
    open_job(page, job_with(*TWO_PLATES))
    screen = page.context.new_cdp_session(page)

    def touch(*points):
        for k, (x, y) in enumerate(on_screen(page, *point) for point in points):
            event = {"type": "touchMove" if k else "touchStart", "touchPoints": [{"x": x, "y": y}]}
            screen.send("Input.dispatchTouchEvent", event)
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        settle(page)

    touch((230, 40), (200, 40), (110, 35))
    assert corners(page)[1] == exactly(74, 10)
    click(page, "Measure")
    touch((7, 53))
    touch((137, 53))
    expect(measurement(page)).to_contain_text("Distance 124 mm")


def test_the_page_follows_the_sheet_that_is_nested_around(page):
    sheets = Sheet(0, (Placement(1, 80, 80),)), Sheet(0, TWO_PLATES)
    plates = replace(PLATE, quantity=36)
    open_job(page, job_with(parts=(plates, RING), sheets=sheets, settings=NestSettings(spacing=4, seconds=1)))
    press(page, "PageDown", ".")
    help_line = page.get_by_text("Counter-clockwise from how the part was drawn.")
    expect(help_line).to_be_hidden()
    page.get_by_label("Angle", exact=True).focus()
    expect(help_line).to_be_visible()
    click(page, "More for the selection", "Nest the rest around these")
    assert [any(placed.pinned for placed in sheet.placements) for sheet in job_of(page).sheets] == [True, False]
    expect(page.locator(".sheet-marks .pin")).to_have_count(1)


def test_a_drawn_zone_can_be_kept_to_one_used_sheet(page):
    open_job(page, job_with())
    click(page, "Draw a keep-out zone")
    drag_on_sheet(page, (20, 280), (200, 150))
    click(page, "It is one used sheet")
    assert [(stock.count, len(stock.keep_outs)) for stock in job_of(page).stock] == [(None, 0), (1, 1)]
    expect(page.locator(".viewport .keep-out")).to_have_count(1)
