"""Every dialog and panel: axe finds nothing serious in either theme, each setting has help, and a phone has room."""

import re
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

from opennest.app.samples import SAMPLES
from opennest.machines.presets import preset
from opennest.model.layout import Placement, Sheet
from opennest.model.material import Material
from opennest.model.settings import NestSettings
from tests.app.sessions import STOCK, TWO_PLATES, job_with
from tests.browser.axe import AXE, SERIOUS
from tests.browser.driving import TAB, click, open_job, press, settle, type_in, upload

ROOT = Path(__file__).parents[2]

# These are no settings, or stand in a table or list that explains them.
NEED_NO_HELP = """[type=file], [type=search], [type=radio], [readonly], td [type=checkbox],
    .field:has(> label.unseen) *, .player *, .selection-bar *"""
WITHOUT_HELP = """(element, exempt) => [...element.querySelectorAll("input, select, textarea")]
    .filter((field) => !field.matches(exempt))
    .filter((field) => !document.getElementById(field.getAttribute("aria-describedby"))?.textContent)
    .map((field) => field.labels[0]?.textContent ?? field.outerHTML)"""

PRICED = replace(STOCK, cost=20, material=Material("plywood", 3))
PLAIN = job_with(*TWO_PLATES, stock=(PRICED,))
OVERLAPPING = job_with(Placement(0, 10, 10), Placement(0, 30, 20))
PLASMA = job_with(*TWO_PLATES, machine=preset("mach3-plasma"))
QUICK = job_with(settings=NestSettings(engine="guillotine", seconds=0.2))
PART = "More for ring", "Grain, priority and material"
PAPERWORK = "Export", "Paperwork…"


def add_drawing(page):
    page.get_by_label("Add parts", exact=True).set_input_files(upload("tab.svg", TAB.encode()))
    settle(page)


def add_order(page):
    files = upload("tab.svg", TAB.encode()), upload("order.csv", b"part,qty\ntab,2\nlost,3")
    page.get_by_label("Add parts", exact=True).set_input_files(files)
    settle(page)


def paste_list(page):
    page.get_by_label("Cut list", exact=True).fill("name,length,width\nside,60,30")


def open_remnant(page):
    click(page, "Add to the rack")
    page.get_by_label("Kind", exact=True).select_option("remnant")
    type_in(page, "Width", "200")
    type_in(page, "Height", "100")
    click(page, "Put on the rack")
    page.locator("button.entry-card", has_text="200 × 100").first.click()


DIALOGS = {
    "HelpDialog": ("Help", PLAIN, "Help"),
    "AllPartsDialog": ("All parts", PLAIN, "Change all parts"),
    "PartDialog": ("ring", PLAIN, *PART),
    "LetteringDialog": ("Lettering on", PLAIN, *PART, "Lettering"),
    "BandingDialog": ("Edge banding", PLAIN, *PART, "Edge banding"),
    "MaterialsDialog": ("Materials", PLAIN, *PART, "Materials and prices"),
    "AssignDialog": ("Give parts", PLAIN, *PART, "Materials and prices", "Give parts a material"),
    "PairsDialog": ("Best-fit pairs", PLAIN, "More for angle", "Best-fit pairs"),
    "StockDialog": ("400 × 300", PLAIN, "Stock details", "Add a zone"),
    "RepeatDialog": ("Sheet 1", PLAIN, "Sheet 1", "Repeat this sheet"),
    "ErrorsDialog": ("This layout has", OVERLAPPING, "Download G-code"),
    "WarningsDialog": ("warnings", PLASMA, "Download G-code", "Show all"),
    "ScoresDialog": ("How each method did", QUICK, "Nest", "Method: Straight cuts"),
    "ShapeDialog": ("Add a shape", PLAIN, "Shape"),
    "PasteDialog": ("Paste a cut list", PLAIN, "Paste", paste_list),
    "ColumnsDialog": ("Columns of", PLAIN, "Paste", paste_list, "Columns"),
    "ImportView": ("tab.svg", PLAIN, add_drawing, "How tab.svg was read"),
    "DiscrepanciesDialog": ("Review the order", PLAIN, add_order, "Review the order"),
    "MachineEditor": ("Machine settings", PLAIN, "Machine settings"),
    "MachineSetupDialog": ("Set up a machine", PLAIN, "Set up a machine"),
    "OperationsDialog": ("Operations", SAMPLES["router"]("mm"), "Operations"),
    "SkeletonDialog": ("Chop up", PLAIN, "Toolpath", "More toolpath actions", "Chop up the skeleton…"),
    "PaperworkDialog": ("Paperwork", PLAIN, *PAPERWORK),
    "QuoteDialog": ("Quote", PLAIN, *PAPERWORK, "Quote…"),
    "SharePageDialog": ("Share as page", PLAIN, "Share as page"),
    "LinkDialog": ("Share as link", PLAIN, "Share as link"),
    "RecentDialog": ("Recent jobs", PLAIN, "Recent jobs"),
    "AddEntryDialog": ("Add to the rack", PLAIN, "Stock library", "Add to the rack"),
    "EntryDialog": ("200 × 100", PLAIN, "Stock library", open_remnant),
    "RemnantLabelsDialog": ("Remnant labels", PLAIN, "Stock library", open_remnant, "Print a label"),
    "LibraryDialog": ("Stock library", PLAIN, "Stock library"),
    "CutDialog": ("Marked as cut", PLAIN, "Mark as cut"),
}
"""By the component that draws each dialog: some of its title, the job to open, and the steps that open it."""


def test_every_dialog_of_the_page_is_in_the_table():
    functions = (
        function
        for path in (ROOT / "web").rglob("*.tsx")
        for function in re.split(
            r"^(?:export )?(?:default )?(?:async )?(?:function|const) ", path.read_text("utf-8"), flags=re.M
        )
    )
    drawn = [re.match(r"\w*", function)[0] for function in functions if re.search(r"<(Dialog|dialog)\s", function)]
    assert sorted(drawn) == sorted([*DIALOGS, "Dialog"])


@pytest.fixture(scope="module")
def audited(page):
    page.evaluate(AXE.read_text(encoding="utf-8"))
    return page


def faults_of(element):
    """Returns what is wrong with a part of the page, in the light theme or the dark."""
    faults = element.evaluate(SERIOUS, {}) + element.evaluate(WITHOUT_HELP, NEED_NO_HELP)
    element.page.emulate_media(color_scheme="dark")
    faults += element.evaluate(SERIOUS, {"runOnly": ["color-contrast"]})
    element.page.emulate_media(color_scheme="light")
    return faults


@pytest.mark.parametrize("name", DIALOGS)
def test_a_dialog_is_accessible_and_explained(audited, name):
    page, (title, job, *steps) = audited, DIALOGS[name]
    open_job(page, job)
    for step in steps:
        click(page, step) if isinstance(step, str) else step(page)
    dialog = page.get_by_role("dialog", name=title)
    expect(dialog).to_be_visible()
    settle(page)
    dialog.locator("details").evaluate_all("folds => folds.forEach((fold) => { fold.open = true; })")
    faults = faults_of(dialog)
    for tab in dialog.locator(".machine-editor > nav button, .quote .segments button").all()[1:]:
        tab.click()
        settle(page)
        faults += faults_of(dialog)
    page.set_viewport_size({"width": 390, "height": 800})
    overflow = dialog.evaluate("element => element.scrollWidth - element.clientWidth")
    page.set_viewport_size({"width": 1280, "height": 720})
    press(page, "Escape")  # Some dialogs go back to another, which the next `open_job` closes.
    assert (faults, overflow) == ([], 0)


def test_the_panels_are_accessible_and_explained(audited):
    page, body = audited, audited.locator("body")
    sheets = Sheet(0, (*TWO_PLATES, Placement(2, 20, 20), Placement(1, 100, 245))), Sheet(1, TWO_PLATES, repeat=2)
    open_job(page, job_with(sheets=sheets, stock=(PRICED, replace(STOCK, material=Material("oak", 6)))))
    for key in (".", "Shift+C", "Escape", "d"):
        press(page, key)
        assert faults_of(body) == []
    open_job(page, replace(QUICK, stock=(replace(STOCK, height=90),)))
    click(page, "Explain the nesting settings")
    page.get_by_text("More nesting settings").click()
    click(page, "Nest", "Fill a rectangle with a part", "More for plate")
    expect(page.get_by_role("alert").first).to_be_visible()
    assert faults_of(body) == []
    open_job(page, PLAIN)
    for pane in ("Toolpath", "Check", "Cost"):
        click(page, pane)
        assert faults_of(body) == []
    open_job(page, job_with(*TWO_PLATES, machine=preset("panel-saw")))
    click(page, "Saw plan")
    assert faults_of(body) == []
    click(page, "New job")
    assert faults_of(body) == []
