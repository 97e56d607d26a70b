"""One job from all the formats that customers send, and its paperwork, with the host gone."""

from playwright.sync_api import expect

from opennest.app.site import serving
from opennest.formats.parts import read_parts
from tests.browser.driving import job_of, type_in
from tests.browser.storing import add_parts, listed, press_button, reload, visit
from tests.browser.test_offline import wait_until_cached
from tests.browser.test_paperwork import downloaded
from tests.formats.dwg_samples import dwg
from tests.formats.pdf_samples import Pdf, plate, text_at
from tests.formats.test_dstv import nc1
from tests.formats.test_pdf import OLD_AI
from tests.formats.test_step import SAMPLES
from tests.paperwork.reading import page_texts

FILES = {
    "frame.dwg": dwg("2018"),
    "cover.pdf": bytes(Pdf().page(plate() + text_at(45, 20, "A1"), packed=True)),
    "sign.ai": OLD_AI.encode(),
    "angle.stpz": (SAMPLES / "angle.stpz").read_bytes(),
    "gusset.nc1": nc1().encode(),
}


def figures(parts):
    return sorted((part.name, part.quantity, round(part.shape.area, 2), len(part.shape.marks)) for part in parts)


def test_a_job_of_dwg_pdf_ai_step_and_dstv_is_nested_and_quoted_offline(new_context, site_folder):
    with serving(site_folder.parent) as address:
        page = visit(new_context(), f"{address}{site_folder.name}/")
        wait_until_cached(page)
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    reload(page)
    press_button(page, "New job")
    add_parts(page, FILES)
    expect(listed(page, "P7")).to_be_visible()
    press_button(page, "Nest")
    page.wait_for_selector("body[data-state=ready]:not([data-busy]) [data-part]", state="attached")

    job = job_of(page)
    assert figures(job.parts) == figures(part for name, data in FILES.items() for part in read_parts(name, data).parts)
    assert job.placed_counts().total() == sum(part.quantity for part in job.parts)
    press_button(page, "Export")
    press_button(page, "Paperwork…")
    assert "P7" in " ".join(page_texts(downloaded(page, "Download set-up sheets")))

    press_button(page, "Quote…")
    press_button(page, "The machine's rates")
    type_in(page, "Per hour", "90")
    press_button(page, "Done")
    expect(page.locator(".quote-total")).to_be_visible(timeout=60_000)
    assert "P7" in " ".join(page_texts(downloaded(page, "Download PDF")))
