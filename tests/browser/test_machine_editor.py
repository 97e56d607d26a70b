"""Choosing, editing, saving, exporting and importing machines."""

from pathlib import Path

from playwright.sync_api import expect

from opennest.machines.presets import machine_from_toml, preset, with_settings
from tests.app.sessions import TWO_PLATES, job_with
from tests.browser.axe import AXE, SERIOUS
from tests.browser.driving import click, downloaded, job_of, open_job, press, settle, type_in, upload

SAMPLE = Path(__file__).parents[1] / "posts/samples/machine-v1.toml"


def choose(scope, label, text):
    scope.get_by_label(label, exact=True).first.select_option(label=text)
    settle(getattr(scope, "page", scope))


def edit(page, job=None):
    open_job(page, job or job_with(*TWO_PLATES))
    click(page, "Machine settings")
    return page.get_by_role("dialog")


def test_settings_are_typed_with_units_and_reach_the_program_and_the_file(page):
    dialog = edit(page)
    type_in(page, "Name", "Shop <b>laser")
    choose(dialog, "Origin", "upper right")
    click(page, "Materials")
    expect(dialog).to_contain_text("starting points")
    type_in(page, "Feed", "50 in/min")
    type_in(page, "Kerf", "-1")
    expect(dialog.get_by_role("alert")).to_contain_text("'Kerf' must be")
    type_in(page, "Kerf", "0.01in")
    click(page, "Leads")
    choose(dialog, "Kind", "arc")
    type_in(page, "Radius", "3")
    click(page, "Tabs")
    dialog.get_by_label("Tabs", exact=True).click()
    page.evaluate(AXE.read_text(encoding="utf-8"))
    assert page.evaluate(SERIOUS) == []

    name, data = downloaded(page, "Export machine")
    row = {"feed": 1270, "kerf": 0.254, "outline.lead_in.kind": "arc", "outline.lead_in.radius": 3}
    changes = {"name": "Shop <b>laser", "quadrant": 3, "tabs": True} | {f"rows.1.{key}": v for key, v in row.items()}
    assert (name, machine_from_toml(data)) == ("Shop b laser.toml", with_settings(preset("grbl-laser"), changes))
    click(page, "Done")
    text = downloaded(page, "Download G-code")[1].decode()
    assert "F1270" in text and "G0 X-" in text


def test_a_machine_is_imported_kept_and_chosen_again(page):
    dialog = edit(page)
    dialog.get_by_label("Import machine").set_input_files(upload("broken.toml", b"version = 1\nname = 'a'\nfead = 1"))
    expect(page.get_by_role("alert")).to_contain_text("broken.toml: There is no setting 'fead'")
    dialog.get_by_label("Import machine").set_input_files(SAMPLE)
    expect(dialog.get_by_label("Name", exact=True)).to_have_value("Shop plasma")
    click(page, "Save to my machines", "Done")

    open_job(page, job_with(*TWO_PLATES))
    expect(page.get_by_label("Cut with")).to_have_value("preset:grbl-laser")
    choose(page, "Cut with", "Shop plasma")
    assert job_of(page).machine == machine_from_toml(SAMPLE.read_bytes())
    click(page, "Machine settings", "Remove from my machines", "Done")
    expect(page.get_by_role("group", name="My machines")).to_have_count(0)


def test_a_material_is_added_and_the_stock_picks_it(page):
    dialog = edit(page)
    click(page, "Materials", "Add material")
    expect(dialog.get_by_label("Material", exact=True)).to_have_value("new material")
    type_in(page, "Material", "felt")
    type_in(page, "Feed", "4321")
    press(page, "Escape")
    type_in(page, "Material", "Grey felt")
    expect(page.get_by_text("Settings for felt: kerf 0.2 mm, 4321 mm/min")).to_be_visible()


def test_the_picker_says_what_each_machine_is(page):
    open_job(page, job_with())
    choose(page, "Cut with", "Plasma: QtPlasmaC")
    assert job_of(page).machine == preset("qtplasmac")
    titles = page.get_by_label("Cut with").locator("[label='Built in'] option").all_text_contents()
    assert titles == sorted(set(titles))
    assert not any("-" in title for title in titles)


def test_a_router_brings_its_spacing_and_margin_and_undo_takes_them_back(page):
    open_job(page, job_with(*TWO_PLATES))
    choose(page, "Cut with", "Router: GRBL")
    expect(page.get_by_text("Set the spacing to 12 mm and the margin to 25.4 mm")).to_be_visible()
    expect(page.get_by_text("tool 6 mm, 1500 mm/min, through 19 mm")).to_be_visible()
    click(page, "Undo")
    assert job_of(page) == job_with(*TWO_PLATES)


def test_a_post_is_edited_into_a_dialect_of_ones_own(page):
    dialog = edit(page)
    click(page, "Post-processor")
    expect(dialog).to_contain_text("It has not run on a real machine")
    dialect = dialog.get_by_label("Post-processor text", exact=True)
    dialect.fill('version = 1\nbased_on = "grbl"\nextension = "gc"\nwrite.cut_on = "M8 M3 S{powr}"')
    click(page, "Apply the changes")
    expect(dialog.get_by_role("alert")).to_contain_text("{powr}")
    dialect.press("Control+End")
    for key in ("ArrowLeft", "ArrowLeft", "ArrowLeft", "e"):
        dialect.press(key)
    click(page, "Apply the changes", "Done")
    name, data = downloaded(page, "Download G-code")
    assert name.endswith(".gc") and b"M8 M3 S800" in data
