"""The saw plan on paper: the stock, parts and banding of the whole job, and then each layout's picture and steps."""

import re
from collections import Counter
from functools import partial

from opennest.checks.finding import Finding
from opennest.costing.cycle_time import format_seconds
from opennest.formats.wording import counted
from opennest.geometry.box import Box
from opennest.library.booking import fingerprint_of
from opennest.model.job import Job
from opennest.paperwork.banding_table import add_banding_table
from opennest.paperwork.layout_picture import PART_GREY, fitted
from opennest.paperwork.pdf.canvas import Canvas, Pen
from opennest.paperwork.pdf.document import PAPER_SIZES, Document
from opennest.paperwork.pdf.flow import BODY, SMALL, STRONG, TICK_BOX, TITLE, Cell, Column, Drawn, Flow, Styled
from opennest.paperwork.pdf.text import POINT, TextStyle
from opennest.paperwork.wording import sheet_material, stock_name
from opennest.reports.export_options import ExportOptions
from opennest.sawing.parts_list import SawnPart, reading_notes, rounding_notes, sawn_parts
from opennest.sawing.picture import SawMark, picture_frame, plan_picture, step_picture
from opennest.sawing.plan import SawPlan, SawStep, plans_of
from opennest.sawing.sheets import saw_of, sawing_seconds
from opennest.sawing.tape import tape_size

_MAX_PICTURE_HEIGHT, _GAP = 130.0, 2.5
_STEP_PICTURE = 16.0, 8.0
_SETTING = TextStyle(11, bold=True)
_LINES = {"cut": Pen(0.2), "band": Pen(0.6), "grain": Pen(0.18, 0.25)}
_RECTANGLES = {
    "sheet": (Pen(0.25), 1.0),
    "part": (Pen(0.1), PART_GREY),
    "offcut": (Pen(0.1, 0.4), 1.0),
    "piece": (None, 0.7),
}
"""The pen and the grey of each kind of rectangle."""


def saw_sheets(job: Job, findings: list[Finding], options: ExportOptions) -> Document:
    """Returns the saw plan of a job whose machine is a saw."""
    document = Document(f"Saw plan {job.name}".strip(), fingerprint_of(job))
    flow, plans = Flow(document, PAPER_SIZES[options.paper_for(job)]), plans_of(job)
    _summary(flow, job, plans)
    for plan in plans:
        _layout(flow, job, plan, [finding for finding in findings if finding.sheet == plan.sheet])
    flow.add_footers(job.name or "Saw plan")
    return flow.document


def _summary(flow: Flow, job: Job, plans: list[SawPlan]) -> None:
    sheets, placed = [job.sheets[plan.sheet] for plan in plans], job.placed_counts()
    cuts = sum(plan.cut_count * sheet.repeat for plan, sheet in zip(plans, sheets, strict=True))
    time = format_seconds(sum(sawing_seconds(job, sheet) * sheet.repeat for sheet in sheets))
    totals = counted(sum(sheet.repeat for sheet in sheets), "sheet"), counted(placed.total(), "part")
    flow.continued = "Summary, continued"
    flow.paragraph(f"Saw plan: {job.name}" if job.name else "Saw plan", TITLE)
    about = f"about {time} {'h' if time.count(':') == 2 else 'min'}"
    flow.paragraph(" \u00b7 ".join([saw_of(job).name, *totals, counted(cuts, "cut"), about]))
    if short := sum(max(0, part.quantity - placed[index]) for index, part in enumerate(job.parts)):
        flow.paragraph(f"The order is short of {counted(short, 'part')}, for which no sheet has a place.", STRONG)
    stock = Counter[tuple[str, ...]]()
    for sheet in sheets:
        size = tape_size(*job.size_of(sheet), job.units)
        stock[stock_name(job, sheet), sheet_material(job, sheet).describe(job.units), size] += sheet.repeat
    flow.heading("Stock to pull")
    columns = [Column("Stock", stretch=1), Column("Material", stretch=1), Column("Size"), Column("Count", "right")]
    flow.table(
        [*columns, Column("Pulled", "centre")], ([*cells, Styled(str(n)), TICK_BOX] for cells, n in stock.items())
    )
    flow.heading("Parts")
    _parts_table(flow, parts := sawn_parts(job))
    for note in rounding_notes((part.cut_size + part.finished_size for part in parts), job.units):
        flow.paragraph(note, SMALL)
    add_banding_table(flow, job)


def _parts_table(flow: Flow, parts: list[SawnPart]) -> None:
    columns = [Column("No.", "right"), Column("Part", stretch=1), Column("Count", "right"), Column("Cut size")]
    if any(part.banding for part in parts):
        columns += [Column("Finished size"), Column("Banding", stretch=1.6)]
    rows: list[list[Cell]] = [
        [f"#{each.number}", each.name, str(each.copies), Styled(each.cut_size), each.finished_size, each.banding]
        for each in parts
    ]
    flow.table(columns, (row[: len(columns)] for row in rows))


def _layout(flow: Flow, job: Job, plan: SawPlan, findings: list[Finding]) -> None:
    sheet = job.sheets[plan.sheet]
    flow.new_page()
    flow.continued = f"Sheet {plan.sheet + 1}, continued"
    title = flow.take(TITLE.line_height)
    flow.page.lines(title, [f"Sheet {plan.sheet + 1} of {len(job.sheets)}"], TITLE)
    flow.page.lines(title, [f"Cut {sheet.repeat:,} times" if sheet.repeat > 1 else "Cut once"], TITLE, "right")
    size, material = tape_size(*job.size_of(sheet), job.units), job.material_of(sheet).describe(job.units)
    flow.paragraph(" \u00b7 ".join(filter(None, [stock_name(job, sheet), material, size])), STRONG)
    for level, start in (("error", "Do not cut this layout. "), ("warning", "")):
        if messages := dict.fromkeys(finding.message for finding in findings if finding.level == level):
            flow.paragraph(start + " ".join(list(messages)[:5]), STRONG if start else BODY)
    for warning in plan.sheet_warnings:
        flow.paragraph(warning)
    marks = plan_picture(job, plan)
    frame = picture_frame(marks)
    flow.skip(_GAP)
    box = flow.take(min(_MAX_PICTURE_HEIGHT, flow.room.width * frame.height / frame.width))
    _draw(marks, frame, flow.page, box)
    flow.paragraph(" ".join(reading_notes(job, plan)), SMALL)
    flow.skip(_GAP)
    setting = "Mark at" if saw_of(job).saw.kind == "track" else "Fence"
    columns = [Column("Step", "right"), Column(""), Column(setting), Column("Cut", stretch=1.5)]
    flow.table([*columns, Column("Result", stretch=1), Column("Done", "centre")], map(partial(_row, plan), plan.steps))
    flow.heading("Parts of this sheet")
    _parts_table(flow, sawn_parts(job, plan.sheet))


def _row(plan: SawPlan, step: SawStep) -> list[Cell]:
    marks = step_picture(plan, step)
    setting = Styled(step.setting_text, _SETTING) if step.moves_fence else "same" if step.setting else ""
    action = f"{step.action}\n{step.caution}".strip()
    picture = Drawn(*_STEP_PICTURE, partial(_draw, marks, marks[0].box, thinner=0.5))
    return [Styled(str(step.number)), picture, setting, _unbroken(action), _unbroken(step.result), TICK_BOX]


def _unbroken(text: str) -> str:
    """Returns a text in which no line can end between a whole number and its fraction, or before a unit."""
    return re.sub(r"(?<=\d) (?=\d+/|mm\b|in\b)", "\u00a0", text)


def _draw(marks: list[SawMark], frame: Box, canvas: Canvas, within: Box, thinner: float = 1.0) -> None:
    scale, _, _, _, x, y = fitted(frame, within)
    for kind, on_sheet, text in marks:
        box = Box(*(side * scale for side in on_sheet)).shifted(x, y)
        if kind in _RECTANGLES:
            canvas.rectangle(box, *_RECTANGLES[kind])
        elif kind in _LINES:
            canvas.line(box[:2], box[2:], _LINES[kind]._replace(width=_LINES[kind].width * thinner))
        else:
            if kind != "text":
                canvas.rectangle(box.grown(box.height / 6), Pen(0.15), 0.0 if kind == "letter" else 1.0)
            style = TextStyle(box.height / POINT, kind != "text", 1.0 if kind == "letter" else 0.0)
            canvas.text((box.centre[0], box.centre[1] - style.cap_height / 2), text, style, "centre")
