"""The signs by which the page tells a shop what needs a look, and what each line and dot is."""

from playwright.sync_api import expect

import opennest
from opennest import Job, Material, Placement, Sheet, Stock
from opennest.formats.parts import read_parts
from tests.browser.driving import button, click, job_of, open_job, press, settle, type_in, upload
from tests.browser.test_import import add
from tests.formats.samples import svg_bytes

PLATE = '<rect width="150" height="80"/>'


def holes(*colours):
    return "".join(f'<circle cx="{30 * k}" cy="40" r="2.5" stroke="{each}"/>' for k, each in enumerate(colours, 1))


def test_a_kit_is_doubted_once_and_a_routine_warning_has_no_triangle(page):
    open_job(page, Job(stock=(Stock(900, 600),)))
    panels = "".join(f'<rect x="{60 * k}" width="50" height="{40 + 9 * k}"/>' for k in range(3))
    add(page, {"box.svg": svg_bytes(f"<!-- Created with Boxes.py -->{panels}"), "lid.svg": svg_bytes(2 * PLATE)})
    expect(page.locator(".import-doubts")).to_contain_text(["For the 3 parts of box.svg: Boxes.py"])
    expect(page.locator(".import-doubts")).to_have_count(1)
    expect(button(page, "How lid.svg was read")).to_be_visible()
    expect(page.locator(".import-warned")).to_have_count(3)
    page.get_by_label("Add parts", exact=True).set_input_files(upload("lid.svg", svg_bytes(2 * PLATE)))
    expect(page.locator(".toast").filter(has_text="in the job already")).to_be_visible()


def opened(page, machine, layers):
    found = read_parts("a.svg", svg_bytes(PLATE + holes(*layers)), layers=layers)
    stock, sheet = Stock(400, 300, material=Material("", 12)), Sheet(0, (Placement(0, 40, 40),))
    open_job(page, Job(found.parts, (stock,), sheets=(sheet,), machine=machine, sources=found.sources))


def test_a_fill_is_reviewed_as_an_area_and_the_key_names_each_operation_once(page):
    opened(
        page,
        opennest.machine("grbl-laser"),
        {"#ff0000": "mark", "#00aa00": "mark", "#0000ff": "fill", "#ff00ff": "cut"},
    )
    page.locator(".part-tools button").first.click()
    expect(page.locator(".import-fill")).not_to_have_css("fill", "none")
    expect(page.locator(".dialog-body")).not_to_have_css("background-image", "none")
    click(page, "Done")
    press(page, "t")
    for caption in "Cut", "Mark", "Fill":
        expect(page.locator(".key").get_by_text(caption, exact=True)).to_have_count(1)
    press(page, "t")


def test_a_drilled_hole_is_a_dot_of_its_own_colour(page):
    router = opennest.machine("grbl-router", {"drill_diameter": 5})
    opened(page, router, {"#ff0000": "drill:5mm", "#0000ff": "drill"})
    press(page, "t")
    for colour, dot in zip(("255, 0, 0", "0, 0, 255"), (0, 1), strict=True):
        expect(page.locator(".drilled path:not(.kerf)").nth(dot)).to_have_css("stroke", f"rgb({colour})")
    press(page, "t")


def test_a_roll_is_priced_by_the_foot_in_inches(page):
    open_job(page, Job(stock=(Stock(None, 1219.2, cost=10),), units="inch"))
    page.get_by_title("Sizes, count, cost").click()
    settle(page)
    expect(page.get_by_label("Cost of a foot", exact=True)).to_have_value("3.048")
    type_in(page, "Cost of a foot", "6.096")
    click(page, "Done")
    assert job_of(page).stock[0].cost == 20
