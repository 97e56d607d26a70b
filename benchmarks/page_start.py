"""How long the page takes to be ready, beside Pyodide alone. Each start is a first visit, over loopback."""

import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from builder.chromium import launch
from builder.project import NODE_MODULES
from builder.site import build_site
from opennest.app.site import serving

_ROUNDS = 5
_BARE_PAGE = """<!doctype html><body><script>
new Worker("worker.js", {type: "module"}).onmessage = () => document.body.dataset.state = "ready";
</script>"""
_BARE_WORKER = """import { loadPyodide } from "./pyodide.mjs";
postMessage((await loadPyodide()).runPython("1 + 1"));"""
_NOTE_READY = """new MutationObserver(() => {
  if (document.body?.dataset.state === "ready") window.readyAt ??= performance.now();
}).observe(document, {subtree: true, attributeFilter: ["data-state"]});"""


def main() -> None:
    pages = {"page": "OpenNest", "bare": "Pyodide, as published", "compiled": "Pyodide, with OpenNest's .pyc library"}
    seconds: dict[str, list[float]] = {name: [] for name in pages}
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as address, sync_playwright() as playwright:
        _write_pages(Path(folder))
        browser = launch(playwright)
        for _ in range(_ROUNDS):
            for name in pages:
                seconds[name].append(_start_seconds(browser, f"{address}{name}/"))
    medians = {name: statistics.median(times) for name, times in seconds.items()}
    for name, title in pages.items():
        spread = f"({min(seconds[name]):.2f} to {max(seconds[name]):.2f})"
        ratio = "" if name == "page" else f"  OpenNest takes {medians['page'] / medians[name]:.2f} times this"
        print(f"{title:40}{medians[name]:6.2f} s {spread}{ratio}")


def _write_pages(folder: Path) -> None:
    build_site(folder / "page")
    for name in ("bare", "compiled"):
        shutil.copytree(NODE_MODULES / "pyodide", folder / name)
        (folder / name / "index.html").write_text(_BARE_PAGE)
        (folder / name / "worker.js").write_text(_BARE_WORKER)
    shutil.copyfile(next(folder.glob("page/assets/python_stdlib-*.zip")), folder / "compiled/python_stdlib.zip")


def _start_seconds(browser: Browser, address: str) -> float:
    with browser.new_context() as context:
        page = context.new_page()
        page.add_init_script(_NOTE_READY)
        page.goto(address)
        page.wait_for_selector("body[data-state=ready]", state="attached", timeout=120_000)
        return float(page.evaluate("readyAt")) / 1000
