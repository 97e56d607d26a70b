"""Says how far a job has come along its five steps, and what to do about each finding."""

from __future__ import annotations

from itertools import product
from typing import TYPE_CHECKING

from opennest.checks.cross_grain import cross_grained_stock
from opennest.checks.finding import Finding, FindingKind
from opennest.checks.unset_depths import layers_without_depth
from opennest.machines.misfits import bed_misfit
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.material import Material

if TYPE_CHECKING:
    from opennest.app.guidance_messages import StepState, StepView, Target
    from opennest.app.messages import ViewUpdate

_MOVE_APART = "Drag them apart, or press Nest."
ADVICE: dict[FindingKind, str] = {
    "off-stock": "Drag it back onto the sheet, or press Nest.",
    "keep-out": "Drag it clear of the zone, or press Nest.",
    "overlap": _MOVE_APART,
    "kerf": _MOVE_APART,
    "spacing": _MOVE_APART,
    "margin": "Drag it inwards, make the margin smaller, or press Nest.",
    "material": "Correct the material of the part or the stock, or press Nest.",
    "material-guess": "Give the material and thickness, in the parts list or under Stock.",
    "grain": "Turn it back, allow the angle under Rotations, or press Nest.",
    "mirrored": "Mirror it back, or press Nest.",
    "stale": "Look at it and press Mark as checked, or press Nest.",
    "quantity": "Take the extra ones off the sheet, or raise the quantity.",
    "stock-count": "Raise Sheets in stock in the stock's details, or add other stock.",
    "saw-rule": "Press Nest, or change the saw's rules in Machine settings.",
    "blank": "Finish it on another machine, or choose a router.",
    "operation": "Change its depth or tool under Operations.",
}
"""What to do on the page about each kind of finding. The messages of the other kinds say that themselves."""


def advice_for(job: Job, finding: Finding) -> str:
    """Returns what to do about a finding. Nest is no cure by itself where all the parts at fault are pinned."""
    advice = ADVICE.get(finding.kind, "")
    if finding.sheet is None or not finding.placements:
        return advice
    is_pinned = all(job.sheets[finding.sheet].placements[k].pinned for k in finding.placements)
    return advice.replace("or press Nest", "or unpin and press Nest") if is_pinned else advice


_ABOUT_THE_JOB = "part", "file", "operations", "stock-details"


def step_views(job: Job, view: ViewUpdate) -> list[StepView]:
    """Returns the steps in their order, from the job and the rest of its view."""
    guessed = _guessed_materials(job)
    return [
        _parts_step(job, view),
        _stock_step(job, view, guessed),
        _machine_step(job, view, guessed),
        _nest_step(view),
        _cut_step(job, view),
    ]


def _step(state: StepState, text: str, target: Target, index: int = 0) -> StepView:
    return {"state": state, "text": text, "target": target, "index": index}


def _counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def _first_of_its_file(job: Job, part: int) -> int:
    """Returns the part under which the page shows the doubts about this one's file."""
    return next(index for index, each in enumerate(job.parts) if each.source == job.parts[part].source)


def _parts_step(job: Job, view: ViewUpdate) -> StepView:
    parts = view["parts"]
    if not parts:
        return _step("todo", "Add drawings or a cut list", "add-parts")
    if not any(part["quantity"] or part["is_filler"] for part in parts):
        return _step("todo", "Type how many to cut", "part")
    if job.discrepancies or any(source.discrepancies for source in job.sources):
        return _step("warning", "Review the order", "discrepancies")
    for index, part in enumerate(parts):
        if part["doubts"] and (part["quantity"] or part["is_filler"]):
            return _step("warning", "Check how a file was read", "part", _first_of_its_file(job, index))
    if view["questions"]:
        asked = view["questions"][0]["parts"]
        return _step("warning", f"Choose the material of {_counted(len(asked), 'part')}", "part", asked[0])
    total = sum(part["quantity"] for part in parts)
    return _step("done", _counted(total, "part") if total else "As many as fit", "add-parts")


def _guessed_materials(job: Job) -> list[tuple[int, Material]]:
    """Returns each stock and material to be cut for which the cut chart has no sure row. It needs no layout."""
    cut = dict.fromkeys((sheet.stock, job.material_of(sheet)) for sheet in job.sheets if sheet.placements)
    if not cut:
        wanted = dict.fromkeys(part.material for part in job.parts if not part.is_left_out) or {Material(): None}
        cut = dict.fromkeys(
            (index, stock.material.completed_by(material))
            for (index, stock), material in product(enumerate(job.stock), wanted)
            if stock.material.agrees_with(material)
        )
    machine = machine_of(job)
    return [(index, material) for index, material in cut if machine.row_warning(material)]


def _stock_step(job: Job, view: ViewUpdate, guessed: list[tuple[int, Material]]) -> StepView:
    if not job.stock:
        return _step("todo", "Add a sheet to cut from", "add-stock")
    for index, part in enumerate(view["parts"]):
        if part["unplaced_reason"]:
            return _step("error", "A part has no stock: add some", "part", index)
    # Before there is a layout, this is only the next thing to do.
    state: StepState = "warning" if job.sheets else "todo"
    # One material typed on stock that serves several would leave the others with none.
    for index, material in guessed if len(view["order"]) < 2 or len(job.stock) > 1 else ():
        if not material.words:
            facts = "its material" if material.thickness else "material and thickness"
            return _step(state, f"Type {facts}", "stock-material", index)
        if not material.thickness:
            return _step(state, "Type its thickness", "stock-thickness", index)
    if (on_end := cross_grained_stock(job)) is not None:
        return _step("warning", "Swap its sides, for the grain", "stock", on_end)
    if len(job.stock) > 1:
        return _step("done", _counted(len(job.stock), "kind"), "stock")
    return _step("done", job.stock[0].material.describe(job.units) or "Any material", "stock")


def _machine_step(job: Job, view: ViewUpdate, guessed: list[tuple[int, Material]]) -> StepView:
    if any(finding["kind"] == "operation" for finding in view["findings"]):
        return _step("error", "Correct a depth or a tool", "operations")
    if layers := layers_without_depth(job):
        return _step("warning", f"Set the depth of {_counted(len(layers), 'layer')}", "operations")
    machine = machine_of(job)
    for sheet in job.sheets if machine.bed_width or machine.bed_height else ():
        if bed_misfit(job.size_of(sheet), machine, job.units):
            return _step("warning", "The sheet is larger than the bed", "stock-details", sheet.stock)
    for _, material in guessed:
        if material.words and material.thickness:
            row = machine.rows.index(machine.row_for(material))
            return _step("warning", "Set the feed for this material", "cut-chart", row)
    return _step("done", machine.process.capitalize(), "machine")


def _nest_step(view: ViewUpdate) -> StepView:
    totals = view["totals"]
    if view["nesting"]:
        return _step("todo", "Looking for a tighter layout", "nest")
    if totals["errors"]:
        return _step("error", f"Mend {_counted(totals['errors'], 'error')}", "finding")
    if not view["sheets"]:
        return _step("todo", "Lay the parts out", "nest")
    if left := sum(max(0, part["quantity"] - part["placed"]) for part in view["parts"]):
        return _step("warning", f"{left:,} left: nest, or add stock", "nest")
    if totals["warnings"]:
        return _step("warning", f"Look at {_counted(totals['warnings'], 'warning')}", "finding")
    return _step("done", f"All on {_counted(totals['sheets'], 'sheet')}", "nest")


def _cut_step(job: Job, view: ViewUpdate) -> StepView:
    what = "saw plan" if job.is_sawn else "program"
    if view["nesting"] or not view["sheets"] or view["totals"]["errors"]:
        return _step("todo", "Needs a layout with no errors" if view["totals"]["errors"] else "Needs a layout", "nest")
    if failed := view["failed_program"]:
        wrong = f"has {_counted(failed.faults, 'fault')}" if failed.faults else "cannot be made"
        which = f"Program {failed.sheet + 1}" if len(job.sheets) > 1 else "The program"
        return _step("error", f"{which} {wrong}", "toolpath", failed.sheet)
    if (warnings := view["download_warnings"]) is None:
        return _step("todo", f"Download the {what}", "download")
    if not warnings:
        return _step("done", f"The {what} is downloaded", "download")
    # Some machines remind of the same things with every program. A warning about this very job is graver.
    is_grave = any(link["target"] in _ABOUT_THE_JOB or link["at"] for each in warnings for link in each["links"])
    return _step("warning" if is_grave else "done", f"Read {_counted(len(warnings), 'warning')}", "download-warnings")
