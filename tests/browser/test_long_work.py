"""The progress of long work, and its Stop."""

from dataclasses import replace

from playwright.sync_api import expect

from opennest.machines.presets import preset
from opennest.model.layout import Placement, Sheet
from tests.app.sessions import STOCK, TWO_PLATES, job_with
from tests.browser.driving import button, job_of, open_job, settle, upload


def stop(page, what):
    expect(page.get_by_role("progressbar", name=what)).to_be_visible(timeout=60_000)
    button(page, f"Stop {what.lower()}").click()
    expect(page.get_by_text("Stopped. The job is as it was")).to_be_visible(timeout=60_000)
    expect(page.locator(".long-work")).to_have_count(0)
    settle(page)


def test_an_export_shows_its_progress_and_stops(page):
    grid = [Placement(0, 30 + 80 * (k % 20), 30 + 80 * (k // 20)) for k in range(200)]
    sheets = tuple(Sheet(0, tuple(grid[k:])) for k in range(25))
    job = job_with(sheets=sheets, stock=(replace(STOCK, width=1700, height=900),), machine=preset("grbl-laser"))
    job = replace(job, parts=(replace(job.parts[0], quantity=job.placed_counts()[0]),))
    open_job(page, job)
    downloads = []
    page.on("download", lambda download: downloads.append(download))
    button(page, "Download G-code").click()
    page.wait_for_selector(".long-work progress[value]")
    stop(page, "Exporting")
    assert not downloads


def test_a_reader_that_is_held_in_one_call_is_stopped_with_the_job_kept(page):
    open_job(page, job_with(*TWO_PLATES))
    before = job_of(page)
    discs = "".join(f'<circle cx="{k % 150 * 5}" cy="{k // 150 * 5}" r="{1 + k / 30000}"/>' for k in range(15_000))
    drawing = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="800mm" height="600mm" viewBox="0 0 800 600">{discs}</svg>'
    )
    page.get_by_label("Add parts", exact=True).set_input_files(upload("many.svg", drawing.encode()))
    expect(page.get_by_text("Stop keeps the job, but clears Undo.")).to_be_visible(timeout=60_000)
    stop(page, "Reading the files")
    assert job_of(page) == before
