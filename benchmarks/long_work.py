"""G-code for a large job beside an earlier release, and the time of an edit as a share of its sheet's.

The job is 4,000 real parts on a GRBL laser. OPENNEST_RELEASE names the virtual environment of the release; without it,
the export is left out. Both are timed in the page's Python, as processor time on CPython, and then in Chromium.
"""

import gc
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

import opennest
from benchmarks.public_data import ABSENT, SHARED, shop_job
from builder.chromium import launch
from builder.site import build_site
from opennest.app.bridge import Bridge
from opennest.app.session import Session
from opennest.app.site import serving
from opennest.formats.job_file import dump_job
from opennest.geometry.box import Point
from opennest.geometry.path import Path as GeometryPath
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.part import Part
from opennest.model.shape import Contour

MIN_SPEED_UP = 3
MAX_EDIT_SHARE = 0.1

_PARTS, _MACHINE, _EDITS = 4000, "grbl-laser", 5
_PARTS_FOR_ONE_SHEET, _FILL_RADIUS = 400, 3.0
_SAVE_SHOP_JOB = f"""
import dataclasses, sys, opennest, public_data
opennest.save(dataclasses.replace(public_data.shop_job({_PARTS}), machine=opennest.machine("{_MACHINE}")), sys.argv[1])
"""
# Both versions have this session, so the page's own export can be timed in each.
_EXPORT_AS_THE_PAGE = f"""
import dataclasses, sys, time, opennest
from opennest.app.session import Session
session = Session(dataclasses.replace(opennest.load(sys.argv[1]), machine=opennest.machine("{_MACHINE}")))
session.handle("view", {{}})
start = time.process_time()
session.handle("exporting.files", {{"to": "gcode"}})["data"]
print(time.process_time() - start)
"""
# This times from the next release of the button until the frame that holds a new toolpath has been painted. It
# gives null if the pierces are as they were, since an edit that changes nothing would flatter the figure.
_TIME_TO_TOOLPATH = """() => void (window.took = new Promise((done) => addEventListener("pointerup", (click) => {
    const last = () => document.querySelector(".cutting[aria-busy=false] .pierces")?.getAttribute("d");
    const before = last();
    let wasBusy = false;
    const watcher = new MutationObserver(() => {
        wasBusy ||= !last();
        if (!last() || (last() === before && !wasBusy)) return;
        watcher.disconnect();
        if (last() === before) return done(null);
        requestAnimationFrame(() => setTimeout(() => done((performance.now() - click.timeStamp) / 1000)));
    });
    watcher.observe(document.body, { subtree: true, childList: true, attributeFilter: ["d", "aria-busy"] });
}, { once: true, capture: true })))"""
_ON_SCREEN = """([x, y]) => {
    const at = new DOMPoint(x, y).matrixTransform(document.querySelector(".toolpath").getScreenCTM());
    return [at.x, at.y];
}"""


def main() -> None:
    """Prints the ratios, and exits with an error if any misses its mark."""
    if not SHARED.is_dir():
        print(ABSENT)
        return
    job = replace(opennest.nest(shop_job(_PARTS), work=5).job, machine=opennest.machine(_MACHINE))
    marks_met = []
    if release := os.environ.get("OPENNEST_RELEASE"):
        marks_met.append(export_is_faster(job, Path(release)))
    one_sheet = with_longest_sheet(job)
    marks_met += [edits_are_quick(title, each) for title, each in sheets_to_edit(one_sheet)]
    marks_met.append(edits_are_quick_in_the_page(one_sheet))
    if not all(marks_met):
        sys.exit("A mark is missed.")


def with_longest_sheet(job: Job) -> Job:
    """Returns the job with only the sheet that has the most lines and arcs to cut."""
    segments = [sum(len(contour.path.segments) for contour in part.shape.contours) for part in job.parts]
    return replace(job, sheets=(max(job.sheets, key=lambda sheet: sum(segments[p.part] for p in sheet.placements)),))


def sheets_to_edit(on_laser: Job) -> Iterator[tuple[str, Job]]:
    """Yields a title and a job of one sheet for each kind of work."""
    yield "A laser", on_laser
    yield "A laser with fills", replace(on_laser, parts=tuple(map(_with_fill, on_laser.parts)))
    for title, name in ("A plasma", "qtplasmac"), ("A router", "grbl-router"):
        job, machine = shop_job(_PARTS_FOR_ONE_SHEET), opennest.machine(name)
        settings = replace(job.settings, spacing=machine.default_spacing(job.stock[0].material))
        yield title, with_longest_sheet(opennest.nest(replace(job, settings=settings, machine=machine), work=2).job)


def _with_fill(part: Part) -> Part:
    """Returns the part with a small filled disc where it has the most room."""
    centre, room = part.shape.region.inscribed_circle(0.1)
    disc = Contour(GeometryPath.circle(centre, min(room / 2, _FILL_RADIUS)), operation="fill")
    return replace(part, shape=replace(part.shape, marks=(*part.shape.marks, disc)))


def export_is_faster(job: Job, release: Path) -> bool:
    """Prints how many times faster than a release the job is exported, and returns whether that meets the mark."""
    old, new = release / "bin", Path(sys.executable).parent
    with tempfile.TemporaryDirectory() as folder:
        # The release saves the parts, so that both versions can open the file.
        path = Path(folder, "job.opennest")
        subprocess.run([old / "python", "-c", _SAVE_SHOP_JOB, path], cwd=Path(__file__).parent, check=True)
        saved, keys = json.loads(path.read_text(encoding="utf-8")), ("part", "x", "y", "rotation_deg", "mirrored")
        saved["sheets"] = [
            {
                "stock": 0,
                "repeat": sheet.repeat,
                "placements": [{k: getattr(p, k) for k in keys} for p in sheet.placements],
            }
            for sheet in job.sheets
        ]
        path.write_text(json.dumps(saved), encoding="utf-8")

        def command_line(tools: Path) -> float:
            start, out = time.perf_counter(), tempfile.mkdtemp(dir=folder)
            command: list[str | Path] = [
                tools / "opennest",
                "export",
                path,
                "--to",
                "gcode",
                "--machine",
                _MACHINE,
                "-o",
                out,
            ]
            subprocess.run(command, capture_output=True, check=True)
            return time.perf_counter() - start

        def as_the_page(tools: Path) -> float:
            command: list[str | Path] = [tools / "python", "-c", _EXPORT_AS_THE_PAGE, path]
            return float(subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout)

        ratios = []
        for title, timed in ("The command line, by the clock", command_line), ("The page's Python", as_the_page):
            runs = [(timed(old), timed(new)) for _ in range(2)]
            before, now = min(each for each, _ in runs), min(each for _, each in runs)
            ratios.append(before / now)
            print(f"{title}: {now:.1f} s for {before:.1f} s, {before / now:.1f} times faster (at least {MIN_SPEED_UP})")
        build_site(site := Path(folder, "site"))
        before, now = (_export_in_chromium(each, path) for each in (next(release.glob("**/opennest/site")), site))
        print(f"Chromium, by the clock: {now:.1f} s for {before:.1f} s, {before / now:.1f} times faster")
    return min(ratios) >= MIN_SPEED_UP


def _export_in_chromium(site: Path, job_file: Path) -> float:
    """Opens a job in a built page, and returns the seconds from the click until its G-code is downloaded."""
    with serving(site) as address, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1280, "height": 720}, service_workers="block")
        page.set_default_timeout(600_000)
        page.goto(address)
        page.get_by_label("Open job", exact=True).set_input_files(job_file)
        page.get_by_text("trimesh_wrench").or_(page.get_by_label("trimesh_wrench")).first.wait_for(state="attached")
        button = page.get_by_role("button", name="Download G-code")
        button.click(trial=True)
        start = time.perf_counter()
        with page.expect_download():
            button.click()
        return time.perf_counter() - start


class _Line:
    """The page's end of a bridge. It asks for what the page would, and holds the passages that the page would."""

    def __init__(self, job: Job) -> None:
        self.session, self.program = Session(job), dict[str, Any]()
        self._reply: str | None = None
        self.blobs: list[bytes] = []
        """The bytes that came with the last reply. With a toolpath, that is its G-code."""
        self._bridge = Bridge(self.session, self._receive)
        self.call("storage.open", key="", data={"\0bytes": 0}, blobs=[dump_job(job)])

    def _receive(self, text: str, blobs: list[bytes]) -> None:
        if text.startswith(('{"kind":"reply"', '{"kind":"refusal"')):
            self._reply, self.blobs = text, blobs

    def call(self, command: str, blobs: list[bytes] | None = None, **args: object) -> str:
        self._reply = None
        self._bridge.call(1, command, json.dumps(args), blobs or [])
        while self._reply is None:
            self._bridge.step()
        return self._reply

    def seconds_to_toolpath(self, edit: Callable[[], object]) -> float:
        """Makes an edit, and returns the processor time from its start until the new toolpath has been sent."""
        gc.collect()
        start = time.process_time()
        edit()
        reply = self.call("cutting.program", sheet=0, held=[id for id, _ in self.program.get("passages", ())])
        seconds, self.program = time.process_time() - start, json.loads(reply)["reply"]["program"]
        return seconds


def _on_outline(job: Job, index: int, share: float) -> Point:
    """Returns a point of a placed part's outline, about this share of the way round it."""
    placement = job.sheets[0].placements[index]
    segments = job.parts[placement.part].shape.outline.path.segments
    return placement.transform.apply(segments[int(share * len(segments))].point_at(0.5))


def _edited_parts(job: Job) -> list[int]:
    return [len(job.sheets[0].placements) * (2 * k + 1) // (2 * _EDITS) for k in range(_EDITS)]


def edits_are_quick(kind: str, job: Job) -> bool:
    """Prints each kind of edit's median share of the sheet's time, and returns whether all meet the mark."""
    line = _Line(job)
    whole = line.seconds_to_toolpath(lambda: None)
    print(f"{kind}: a sheet of {len(job.sheets[0].placements)} parts takes {whole:.2f} s in the page's Python.")

    reach = machine_of(job).cut_width(job.material_of(job.sheets[0]))

    def dragged(index: int, share: float) -> dict[str, object]:
        return {"placement": index, "at": _on_outline(job, index, share)}

    edits: dict[str, Callable[[int], object]] = {
        "Moving a start and its lead": lambda k: line.call(
            "cutting_edit.move_start", sheet=0, dragged=dragged(k, 0), to=_on_outline(job, k, 0.4)
        ),
        "Adding a tab": lambda k: line.call("cutting_edit.add_tab", sheet=0, at=_on_outline(job, k, 0.7), reach=reach),
        "Moving a tab": lambda k: line.call(
            "cutting_edit.move_tab", sheet=0, dragged=dragged(k, 0.7), to=_on_outline(job, k, 0.2)
        ),
        "Moving a part": lambda k: line.call("editing.move", sheet=0, placements=[k], dx=0.7, dy=0.4),
        "Turning a part": lambda k: line.call("editing.turn", sheet=0, placements=[k], angle_deg=1),
    }
    shares = []
    for title, edit in edits.items():
        times = []
        for index in _edited_parts(job):
            before = line.blobs
            seconds = line.seconds_to_toolpath(partial(edit, index))
            # A router's tab may find no room, and an edit that changes nothing would flatter the figure.
            if line.blobs != before:
                times.append(seconds)
        if not times:
            sys.exit(f"{title} did not change the program.")
        shares.append(statistics.median(times) / whole)
        print(f"{title}: {shares[-1]:.3f} of that (at most {MAX_EDIT_SHARE}); the slowest {max(times) / whole:.3f}")
    return max(shares) <= MAX_EDIT_SHARE


def edits_are_quick_in_the_page(job: Job) -> bool:
    """Does the same in Chromium for the edits of the Toolpath tab, from the click until the toolpath is painted."""
    with tempfile.TemporaryDirectory() as folder, serving(Path(folder)) as address, sync_playwright() as playwright:
        build_site(Path(folder))
        page = launch(playwright).new_page(viewport={"width": 1280, "height": 720}, service_workers="block")
        page.set_default_timeout(300_000)
        page.goto(address)
        toolpath = page.get_by_role("button", name="Toolpath", exact=True)
        # The example's toolpath loads the planner, which is no part of the sheet's time.
        _seconds_after(page, toolpath.click)
        page.get_by_role("button", name="Layout", exact=True).click()
        file = {"name": "large.opennest", "mimeType": "application/json", "buffer": dump_job(job)}
        page.get_by_label("Open job", exact=True).set_input_files(file)  # type: ignore[arg-type]
        page.wait_for_selector("body[data-busy]", state="attached")
        whole, shares = _seconds_after(page, toolpath.click), []
        print(f"In Chromium the sheet takes {whole:.2f} s.")
        for title, tool, share in ("Setting a start", "Starts", 0.4), ("Adding a tab", "Tabs", 0.7):
            page.get_by_role("button", name=tool, exact=True).click()
            places = [page.evaluate(_ON_SCREEN, list(_on_outline(job, k, share))) for k in _edited_parts(job)]
            times = list(filter(None, (_seconds_after(page, partial(page.mouse.click, *place)) for place in places)))
            shares.append(statistics.median(times) / whole)
            print(f"{title}: {shares[-1]:.3f} of that (at most {MAX_EDIT_SHARE}); the slowest {max(times) / whole:.3f}")
    return max(shares) <= MAX_EDIT_SHARE


def _seconds_after(page: Page, click: Callable[[], object]) -> float:
    """Returns the seconds from a click until the new toolpath is painted, or 0 if the toolpath has not changed."""
    page.wait_for_selector("body:not([data-busy]) .scene", state="attached")
    page.wait_for_timeout(500)
    page.wait_for_selector("body:not([data-busy])", state="attached")
    page.evaluate(_TIME_TO_TOOLPATH)
    click()
    wait = "Promise.race([took, new Promise((_, fail) => setTimeout(fail, 60000, 'No toolpath'))])"
    return float(page.evaluate(wait) or 0)
