"""A job is quoted on the page, and its prices stay out of what is shared."""

import base64
import json
import zlib
from pathlib import Path

from playwright.sync_api import expect

from opennest.formats.job_file import dump_job
from opennest.formats.job_in_page import job_in_page
from tests.paperwork.reading import page_texts
from tests.quoting.test_quote import order


def open_priced_job(page):
    job = {"name": "job.opennest", "mimeType": "application/json", "buffer": dump_job(order(93))}
    page.get_by_label("Open job").set_input_files(job)
    expect(page.locator("[data-part]")).to_have_count(3)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button, exact=True).click()
    return Path(download.value.path()).read_bytes()


def enter(page, label, text):
    field = page.get_by_role("dialog").get_by_label(label, exact=True)
    field.fill(text)
    field.blur()


def test_a_quote_is_made_with_the_shops_stored_settings(page):
    open_priced_job(page)
    page.get_by_role("button", name="Export").click()
    page.get_by_role("button", name="Quote…").click()
    total = page.get_by_role("region", name="Price").locator("table").first.locator("td").last
    expect(total).to_have_text("100.00", timeout=30_000)
    page.get_by_role("button", name="The machine's rates").click()
    expect(page.get_by_role("dialog", name="Quote")).to_have_count(0)
    page.keyboard.press("Escape")
    enter(page, "Customer", "Acme\nLeeds")
    enter(page, "Mark-up", "50")
    expect(total).to_have_text("149.99")
    page.get_by_role("button", name="Your shop").click()
    enter(page, "Shop's name", "Mill Lane Laser")
    enter(page, "Minimum", "200")
    expect(total).to_have_text("200.00")
    expect(page.get_by_text("Total 200.00", exact=True)).to_be_visible()
    text = page_texts(downloaded(page, "Download PDF"))[0]
    assert all(words in text for words in ("Mill Lane Laser", "Acme", "Leeds", "200.00")) and "93.00" not in text
    assert downloaded(page, "XLSX").startswith(b"PK")
    assert "Mill Lane Laser" in page.evaluate("localStorage.getItem('opennest.quote-settings')")
    page.get_by_role("button", name="Close").click()


def test_prices_are_shared_only_if_the_box_is_ticked(page):
    def stock_in_link():
        packed = page.get_by_role("textbox", name="Link").input_value().rpartition(".")[2]
        return json.loads(zlib.decompress(base64.urlsafe_b64decode(packed + "==")))["stock"][0]

    open_priced_job(page)
    page.get_by_role("button", name="Share as page").click()
    assert job_in_page("page", downloaded(page, "Share without prices").decode()).stock[0].cost is None
    page.get_by_role("button", name="Share as link").click()
    assert "cost" not in stock_in_link()
    page.get_by_label("Include rates and prices").check()
    assert stock_in_link()["cost"] == 93
    page.get_by_role("button", name="Close").click()
