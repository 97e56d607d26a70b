"""Retakes the manual's pictures from the page as it is now: `python -m docs.images.retake`."""

import io
import tempfile
from pathlib import Path
from typing import Literal

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from builder.chromium import launch
from builder.project import ROOT
from builder.site import build_site
from opennest.app.site import serving
from tests.browser.driving import button, click, press, settle, type_in

_SHARPNESS = 1.5


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as address, sync_playwright() as playwright:
        build_site(Path(folder))
        page = launch(playwright).new_page(viewport={"width": 1440, "height": 860}, device_scale_factor=_SHARPNESS)
        page.set_default_timeout(120_000)
        page.goto(address)
        settle(page)
        _take(page, "page", scale="device")
        page.set_viewport_size({"width": 1280, "height": 720})
        _first_job(page)


def _first_job(page: Page) -> None:
    drawings = [ROOT / "examples/bracket.dxf", ROOT / "examples/gusset.dxf"]
    page.get_by_label("Add parts", exact=True).set_input_files(drawings)
    settle(page)
    typed = {
        "Quantity of bracket": "24",
        "Quantity of gusset": "16",
        "Margin": "10",
        "Material": "steel",
        "Thickness": "6",
    }
    for label, text in typed.items():
        type_in(page, label, text)
    page.get_by_label("Cut with").select_option("preset:qtplasmac")
    settle(page)
    click(page, "Nest")
    _take(page, "first-job-nested")

    press(page, *"...")
    type_in(page, "X", "300")
    expect(page.get_by_role("list", name="Findings")).to_be_visible()
    page.get_by_label("X", exact=True).blur()  # Its line of help would lie over the parts.
    _take(page, "first-job-findings", "main")

    click(page, "Undo", "Toolpath")
    expect(button(page, "G-code")).to_be_visible(timeout=120_000)
    settle(page)
    _take(page, "first-job-toolpath", "main")


def _take(page: Page, name: str, selector: str = "body", scale: Literal["css", "device"] = "css") -> None:
    page.mouse.move(0, 0)
    page.wait_for_timeout(1000)  # The sheets' pictures are drawn a moment late.
    picture = Image.open(io.BytesIO(page.locator(selector).screenshot(scale=scale)))
    picture.convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(
        Path(__file__).with_name(f"{name}.png"), optimize=True
    )


if __name__ == "__main__":
    main()
