"""The page's commands for the saw plan and for edge banding."""

from typing import TypedDict

from opennest.app.commands import command
from opennest.app.guidance_messages import WarningView
from opennest.app.messages import Reply
from opennest.app.session import Session
from opennest.app.view_warnings import warning_view
from opennest.edits.job import with_part
from opennest.formats.bands import band_text, finished_size, with_typed_bands
from opennest.geometry.box import Box
from opennest.model.banding import EDGES, Edge
from opennest.pointing import pointing
from opennest.sawing.parts_list import BandTotal, SawnPart, band_totals, cut_size, reading_notes, sawn_parts
from opennest.sawing.picture import SawMark, picture_frame, plan_picture, step_picture
from opennest.sawing.plan import plan_of
from opennest.sawing.sheets import saw_of
from opennest.sawing.tape import tape_size

_TEXT_SCALE = 1.45
"""The picture has only half the window's height, and a screen is coarser than paper, so its text is larger."""


class SawStepView(TypedDict):
    """One step of a saw plan."""

    setting: str
    """The setting, "same" if the fence stays, or empty for a trim."""
    action: str
    result: str
    caution: str
    marks: list[SawMark]
    """The sheet, the pieces that it cuts, and its cuts."""


class SawPlanView(TypedDict):
    """The saw plan of one sheet."""

    setting_name: str
    frame: Box
    marks: list[SawMark]
    notes: list[str]
    warnings: list[WarningView]
    steps: list[SawStepView]
    parts: list[SawnPart]
    banding: list[BandTotal]
    """The banding of the whole job."""


class SawPlanReply(Reply):
    """A sheet's plan, which is None if it has no parts or the machine is no saw."""

    plan: SawPlanView | None


class BandsReply(Reply):
    """The banding of some parts."""

    bands: list[tuple[Edge, str | None]]
    """Each edge's band as text, or None where the parts differ."""
    kinds: list[str]
    """The bands that the job has, to suggest."""
    sizes: str
    """A sentence on the finished and the cut size of a single part that has banding."""


@command
def plan(session: Session, sheet: int) -> SawPlanReply:
    """Returns the saw plan of a sheet."""
    job = session.job
    if not job.is_sawn or sheet >= len(job.sheets) or not job.sheets[sheet].placements:
        return {"plan": None}
    made = plan_of(job, sheet)
    marks, findings = plan_picture(job, made, _TEXT_SCALE), session.view_updater.findings.check(job)
    messages = (
        pointing(("Do not cut this layout. " if finding.level == "error" else "") + finding.message, control="finding")
        for finding in findings
        if finding.sheet == sheet
    )
    of_the_sheet = (pointing(warning, sheet=sheet, control="stock-details") for warning in made.sheet_warnings)
    steps: list[SawStepView] = [
        {
            "setting": step.setting_text if step.moves_fence or not step.setting else "same",
            "action": step.action,
            "result": step.result,
            "caution": step.caution,
            "marks": step_picture(made, step),
        }
        for step in made.steps
    ]
    return {
        "plan": {
            "setting_name": "Mark at" if saw_of(job).saw.kind == "track" else "Fence",
            "frame": picture_frame(marks),
            "marks": marks,
            "notes": reading_notes(job, made),
            "warnings": [warning_view(job, each) for each in (*list(dict.fromkeys(messages))[:5], *of_the_sheet)],
            "steps": steps,
            "parts": sawn_parts(job, sheet),
            "banding": band_totals(job),
        }
    }


@command
def bands(session: Session, parts: list[int]) -> BandsReply:
    """Describes the banding of these parts."""
    job = session.job
    texts = [
        {edge: band_text(band, job.units) for edge, band in part.banding.bands.items()} if part.banding else {}
        for part in job.parts
    ]
    by_edge = {edge: {texts[index].get(edge, "") for index in parts} for edge in EDGES}
    sizes = ""
    if len(parts) == 1 and (part := job.parts[parts[0]]).banding:
        sizes = f"Finished size {tape_size(*finished_size(part), job.units)}; cut at {cut_size(part, job.units)}."
    return {
        "bands": [(edge, found.pop() if len(found) == 1 else None) for edge, found in by_edge.items()],
        "kinds": sorted({text for each in texts for text in each.values()}),
        "sizes": sizes,
    }


@command
def set_band(session: Session, parts: list[int], edge: Edge | None, text: str) -> None:
    """Sets the band on one edge of these parts, or on all four, from typed text."""
    job = session.job
    for index in parts:
        job = with_part(job, index, with_typed_bands(job.parts[index], {edge or "all": text}, job.units))
    session.change(job, "Change edge banding")
