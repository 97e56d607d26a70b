"""The set-up sheets: a summary with the stock to pull, and then a page for each layout. They show no price."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial

from opennest.checks.finding import Finding
from opennest.costing.cycle_time import format_seconds
from opennest.formats.wording import counted
from opennest.geometry.box import Box, Point
from opennest.geometry.path import Path
from opennest.library.booking import fingerprint_of
from opennest.library.leftovers import remnants_left
from opennest.machines.labels import with_labels
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.material import Material
from opennest.paperwork.banding_table import add_banding_table
from opennest.paperwork.cut_settings import setting_steps
from opennest.paperwork.layout_picture import LayoutPainter, fitted
from opennest.paperwork.part_numbers import draw_numbers, place_numbers
from opennest.paperwork.pdf.canvas import Pen
from opennest.paperwork.pdf.document import PAPER_SIZES, Document
from opennest.paperwork.pdf.flow import BODY, SMALL, STRONG, TICK_BOX, TITLE, Cell, Column, Drawn, Flow, Styled
from opennest.paperwork.pdf.text import TextStyle, wrapped
from opennest.paperwork.wording import part_size, sheet_material, size_text, stock_name
from opennest.reports.export_options import ExportOptions
from opennest.reports.file_names import sheet_download_stem
from opennest.reports.programs import Programs, ProgramSummary
from opennest.sawing.parts_list import sawn_part
from opennest.sawing.sheets import has_grain
from opennest.slices import with_progress
from opennest.units import MM_PER_INCH, format_with_unit

_MAX_PICTURE_HEIGHT, _MIN_PICTURE_HEIGHT = 125.0, 80.0
"""A picture shrinks between these heights to keep its table of parts on the same page."""
_ROW_HEIGHT, _ROOM_UNDER_TABLE = 7.0, 42.0
_MAX_ASPECT, _MAX_STRIPS = 5.0, 12
"""A longer sheet or roll is drawn in strips, one under another."""
_ZOOM = 3
"""Where parts are too crowded for their numbers, the picture is drawn again this many times as large."""
_MAX_NOTES, _MAX_TICK_BOXES = 5, 60
_THUMBNAIL = 11.0, 5.0
_CORNERS = {1: "lower left", 2: "lower right", 3: "upper right", 4: "upper left"}
_FACT = TextStyle(10.5, bold=True)
_FACTS_IN_ROW = 4
_GAP = 3.0


def setup_sheets(job: Job, programs: Programs, findings: list[Finding], options: ExportOptions) -> Document:
    """Returns the set-up sheets of a job that has a layout."""
    writer = _Writer(job, programs.summaries(), findings, options)
    writer.summary()
    for index in with_progress(programs):
        writer.layout(index)
    writer.flow.add_footers(job.name or "Set-up sheets")
    return writer.flow.document


class _Writer:
    """Writes the pages of one job."""

    def __init__(
        self, job: Job, programs: dict[int, ProgramSummary], findings: list[Finding], options: ExportOptions
    ) -> None:
        self.job, self.programs, self.options = job, programs, options
        document = Document(f"Set-up sheets {job.name}".strip(), fingerprint_of(job))
        self.flow = Flow(document, PAPER_SIZES[options.paper_for(job)])
        self.painter = LayoutPainter(self.flow.document, job)
        self.errors: dict[int, list[str]] = {}
        for finding in findings:
            if finding.level == "error":
                self.errors.setdefault(finding.sheet, []).append(finding.message)

    def summary(self) -> None:
        """Writes the totals, the stock to pull, and the lists of layouts and parts."""
        job, flow, placed = self.job, self.flow, self.job.placed_counts()
        sheets = {index: job.sheets[index] for index in self.programs}
        flow.continued = "Summary, continued"
        flow.paragraph(f"Set-up sheets: {job.name}" if job.name else "Set-up sheets", TITLE)
        seconds = sum(self._seconds(index) * sheet.repeat for index, sheet in sheets.items())
        self._facts(
            ("Machine", machine_of(job).name),
            ("Sheets", f"{sum(sheet.repeat for sheet in sheets.values()):,} in {counted(len(sheets), 'layout')}"),
            ("Parts", f"{placed.total():,}"),
            ("Cutting time, estimated", _duration(seconds)),
        )
        if short := sum(max(0, part.quantity - placed[index]) for index, part in enumerate(job.parts)):
            self._alert(f"The order is short of {counted(short, 'part')}, for which no sheet has a place.")
        if unsafe := [str(index + 1) for index in sheets if self._dangers(index)]:
            self._alert(f"Do not cut sheet {', '.join(unsafe)}: see the errors on its page.")
        flow.heading("Stock to pull")
        columns = [Column("Stock", stretch=1), Column("Material", stretch=1), Column("Thickness"), Column("Size")]
        flow.table([*columns, Column("Count", "right"), Column("Pulled", "centre")], self._stock_rows())
        flow.heading("Layouts")
        columns = [Column("Sheet"), Column("Program", stretch=1), Column("Material", stretch=1)]
        columns += [Column(heading, "right") for heading in ("Parts", "Times to cut", "Time for each")]
        flow.table([*columns, Column("Cut", "centre")], (self._layout_row(*each) for each in sheets.items()))
        flow.heading("Parts")
        on_sheets: dict[int, list[str]] = {}
        for index, sheet in sheets.items():
            for part in {placement.part for placement in sheet.placements}:
                on_sheets.setdefault(part, []).append(str(index + 1))
        rows = (
            [*self._part_cells(index), ", ".join(on_sheets.get(index, ())), str(part.quantity), str(placed[index])]
            for index, part in enumerate(job.parts)
            if part.quantity or placed[index]
        )
        flow.table([*_PART_COLUMNS, Column("On sheets"), Column("Ordered", "right"), Column("Nested", "right")], rows)
        add_banding_table(flow, job)

    def layout(self, index: int) -> None:
        """Writes one layout's page, and more pages if its parts need them."""
        job, flow, program, sheet = self.job, self.flow, self.programs[index], self.job.sheets[index]
        machine, material = program.machine, job.material_of(sheet)
        flow.new_page()
        flow.continued = f"Sheet {index + 1}, continued"
        title = flow.take(TITLE.line_height)
        flow.page.lines(title, [f"Sheet {index + 1} of {len(job.sheets)}"], TITLE)
        flow.page.lines(title, [f"Cut {sheet.repeat:,} times" if sheet.repeat > 1 else "Cut once"], TITLE, "right")
        in_all = f", {_duration(self._seconds(index) * sheet.repeat)} in all" if sheet.repeat > 1 else ""
        cut_width = "Tool diameter" if machine.process == "router" else "Kerf"
        self._facts(
            ("Material", material.name or "Not stated"),
            ("Thickness", self._thickness(material)),
            (stock_name(job, sheet), size_text(*job.size_of(sheet), job.units)),
            ("Program", self._program_name(index)),
            ("Machine", machine.name),
            (cut_width, format_with_unit(machine.cut_width(material), job.units)),
            ("Origin", _CORNERS[machine.quadrant].capitalize()),
            ("Cutting time, estimated", _duration(self._seconds(index)) + in_all),
        )
        if dangers := self._dangers(index):
            self._alert(f"Do not cut this layout. {' '.join(dangers[:_MAX_NOTES])}")
        counts = Counter(placement.part for placement in sheet.placements)
        banded = sum(bool(job.parts[part].banding) for part in counts)
        settings = setting_steps(job, sheet, machine, program.tools)
        row_count = len(counts) + banded / 2 + len(settings) + (machine.process == "router")
        spare = flow.room.height - _ROW_HEIGHT * row_count - _ROOM_UNDER_TABLE
        crowded = self._pictures(sheet, spare if _MIN_PICTURE_HEIGHT < spare < _MAX_PICTURE_HEIGHT else None)
        flow.paragraph(self._caption(sheet, bool(crowded)), SMALL)
        flow.skip(_GAP)
        self._instructions(sheet, program, settings)
        rows = (
            [*self._part_cells(part), str(count), str(count * sheet.repeat), TICK_BOX]
            for part, count in sorted(counts.items())
        )
        counted_columns = Column("On sheet", "right"), Column("In all", "right"), Column("Checked", "centre")
        flow.table([*_PART_COLUMNS, *counted_columns], rows)
        self._sign_off(sheet)
        step = 1.0 if job.units == "mm" else MM_PER_INCH / 10
        for window in crowded:
            corners = [format_with_unit(round(edge / step) * step, job.units) for edge in window]
            flow.need(_MAX_PICTURE_HEIGHT / 2 + flow.room.width * min(0.5, window.height / window.width))
            flow.heading(f"Enlarged: x from {corners[0]} to {corners[2]}, y from {corners[1]} to {corners[3]}")
            if left_out := self._picture(sheet, window, min(_MAX_PICTURE_HEIGHT, flow.room.height - 3 * _GAP)):
                flow.paragraph(f"No room for the number of {counted(len(left_out), 'part')}: go by the shape.", SMALL)

    def _pictures(self, sheet: Sheet, max_height: float | None) -> list[Box]:
        """Draws the layout, in strips if it is long, and returns the windows on it that must be enlarged."""
        width, height = self.job.size_of(sheet)
        strips, crowded = min(_MAX_STRIPS, math.ceil(width / height / _MAX_ASPECT)), []
        for window in _tiles(Box(0, 0, width, height), strips, 1):
            left_out = self._picture(sheet, window, max_height or _MAX_PICTURE_HEIGHT, will_enlarge=True)
            rows = _ZOOM if window.width < _ZOOM * window.height else 1
            crowded += [tile for tile in _tiles(window, _ZOOM, rows) if any(tile.holds(Box(*p, *p)) for p in left_out)]
        return crowded

    def _picture(self, sheet: Sheet, window: Box, max_height: float, will_enlarge: bool = False) -> list[Point]:
        """Draws a window on the layout with its numbers, and returns the places of the parts that got none."""
        scale = min(self.flow.room.width / window.width, max_height / window.height)
        box = self.flow.take(window.height * scale + 2 * _GAP)
        matrix, page = fitted(window, box._replace(top=box.top - _GAP, bottom=box.bottom + _GAP)), self.flow.page
        frame = Box(*(edge * matrix[0] for edge in window)).shifted(*matrix[4:])
        with page.clipped([Path.rectangle(frame.grown(0.3))]):
            self.painter.draw_layout(page, sheet, matrix)
        corner = Box(0, 0, *self.job.size_of(sheet)).corners[machine_of(self.job).quadrant - 1]
        if window.grown(1e-6).holds(Box(*corner, *corner)):
            origin = corner[0] * matrix[0] + matrix[4], corner[1] * matrix[0] + matrix[5]
            page.paths([Path.circle(origin, 1.5), Path.circle(origin, 0.7)], None, 0.0)
        numbers, left_out = place_numbers(self.job, sheet, matrix, frame)
        if left_out and will_enlarge:
            # A thicket of lines helps nobody where the enlargement has the numbers.
            numbers, left_out = place_numbers(self.job, sheet, matrix, frame, with_lines=False)
        draw_numbers(page, numbers)
        return left_out

    def _caption(self, sheet: Sheet, is_crowded: bool) -> str:
        sentences = [f"Parts take {self.job.utilisation(sheet):.0%} of the stock. The ring is the origin."]
        parts = [self.job.parts[part] for part in {placement.part for placement in sheet.placements}]
        width, height = self.job.size_of(sheet)
        # On a sheet that stands on end, the user may have turned the parts to follow a grain along y.
        if machine_of(self.job).process == "router" and width >= height and any(has_grain(self.job, p) for p in parts):
            sentences.append("Any grain runs from left to right.")
        if any(part.banding for part in parts):
            sentences.append("Heavy edges get banding.")
        if sheet.cut_offs:
            sentences.append("Dashed lines are cut-offs.")
        if self.job.stock[sheet.stock].keep_outs:
            sentences.append("Dark areas are kept out.")
        if is_crowded:
            sentences.append("Crowded places are enlarged after the list of parts.")
        return " ".join(sentences)

    def _instructions(self, sheet: Sheet, program: ProgramSummary, settings: list[str]) -> None:
        """Writes the tools and feeds, the remnants to keep and the program's notes, each with a box to tick."""
        steps = list(settings)
        if program.machine.process == "router":
            steps.append("Set Z0 on the top of the stock.")
        notes = list(dict.fromkeys(with_labels(note.message) for note in program.notes if note.kind != "lead"))
        steps += notes[:_MAX_NOTES]
        if notes[_MAX_NOTES:]:
            steps.append(f"The export's warnings have {counted(len(notes) - _MAX_NOTES, 'more note')}.")
        if not self.job.stock[sheet.stock].is_roll:
            steps += self._remnant_steps(sheet)
        self.flow.table([Column(""), Column("", stretch=1)], ([TICK_BOX, step] for step in steps))
        self.flow.skip(_GAP)

    def _remnant_steps(self, sheet: Sheet) -> list[str]:
        pieces, units = remnants_left(self.job, sheet), self.job.units
        if pieces and not sheet.cut_offs:
            return ["Remnant: there is no cut-off, so keep the whole sheet. It has room for more parts."]
        return [f"Remnant: keep the piece of {size_text(each.box.width, each.height, units)}." for each in pieces]

    def _sign_off(self, sheet: Sheet) -> None:
        """Writes a box to tick for each sheet that is cut, and a line to sign."""
        flow, side, pitch = self.flow, 5.0, 6.5
        flow.skip(_GAP)
        count, in_row = min(sheet.repeat, _MAX_TICK_BOXES), int(flow.room.width / pitch)
        flow.need(pitch * math.ceil(count / in_row) + 2 * BODY.line_height)
        each = math.ceil(sheet.repeat / count)
        heading = flow.take(1.4 * BODY.line_height)
        flow.page.lines(heading, ["Sheets cut" if each == 1 else f"Sheets cut, {each} to a box"], STRONG)
        flow.page.lines(heading, [f"Cut by {'_' * 22}   Date {'_' * 14}"], BODY, "right")
        count = math.ceil(sheet.repeat / each)
        for first in range(0, count, in_row):
            row = flow.take(pitch)
            for step in range(min(in_row, count - first)):
                flow.page.rectangle(Box(0, -side, side, 0).shifted(row.left + step * pitch, row.top), Pen(0.25))

    def _facts(self, *facts: tuple[str, str]) -> None:
        """Writes figures side by side, each under its name."""
        flow = self.flow
        width = flow.room.width / _FACTS_IN_ROW
        for first in range(0, len(facts), _FACTS_IN_ROW):
            row = facts[first : first + _FACTS_IN_ROW]
            cells = [
                (wrapped(name, width - _GAP, SMALL, 3), wrapped(text, width - _GAP, _FACT, 6)) for name, text in row
            ]
            flow.skip(_GAP / 2)
            box = flow.take(max(len(name) * SMALL.line_height + len(text) * _FACT.line_height for name, text in cells))
            for step, (name, text) in enumerate(cells):
                cell = box.shifted(step * width, 0)
                flow.page.lines(cell._replace(top=flow.page.lines(cell, name, SMALL)), text, _FACT)

    def _alert(self, text: str) -> None:
        """Writes a sentence in a heavy frame."""
        lines = wrapped(text, self.flow.room.width - 2 * _GAP, STRONG, max_lines=12)
        self.flow.skip(_GAP)
        box = self.flow.take(len(lines) * STRONG.line_height + 2 * _GAP)
        self.flow.page.rectangle(box, Pen(0.8))
        self.flow.page.lines(box.grown(-_GAP), lines, STRONG)

    def _stock_rows(self) -> Iterator[list[Cell]]:
        job, counts = self.job, Counter[tuple[str, ...]]()
        for sheet in (job.sheets[index] for index in self.programs):
            material, size = sheet_material(job, sheet), size_text(*job.size_of(sheet), job.units)
            counts[stock_name(job, sheet), material.name, self._thickness(material), size] += sheet.repeat
        return ([*cells, Styled(f"{count:,}"), TICK_BOX] for cells, count in counts.items())

    def _layout_row(self, index: int, sheet: Sheet) -> list[Cell]:
        material = self.job.material_of(sheet).describe(self.job.units)
        figures = str(len(sheet.placements)), Styled(f"{sheet.repeat:,}"), _duration(self._seconds(index))
        return [Styled(str(index + 1)), self._program_name(index), material, *figures, TICK_BOX]

    def _part_cells(self, part: int) -> list[Cell]:
        thumbnail = Drawn(*_THUMBNAIL, partial(self.painter.draw_part, part=part))
        name = self.job.parts[part].name
        if self.job.parts[part].banding:
            banded = sawn_part(self.job, part)
            name += f"\nBand {banded.banding}" + (banded.finished_size and f". Finished {banded.finished_size}")
        return [Styled(str(part + 1)), thumbnail, name, part_size(self.job, part)]

    def _thickness(self, material: Material) -> str:
        """Returns the stock's thickness, and the one that the program cuts if that is another."""
        cut_as = Material(material.name, machine_of(self.job).thickness_of(material))
        stated, cut = (each.describe_thickness(self.job.units) for each in (material, cut_as))
        return (stated or "Not stated") + (f", cut as {cut}" if cut != stated else "")

    def _program_name(self, index: int) -> str:
        stem = sheet_download_stem(self.job, index) if self.options.download_names else f"sheet-{index + 1}"
        program = self.programs[index]
        return "\n".join(f"{stem}{suffix}.{program.extension}" for suffix in program.texts)

    def _seconds(self, index: int) -> float:
        return self.programs[index].estimate.whole.seconds

    def _dangers(self, index: int) -> list[str]:
        faults = ["Its program failed the read-back."] if self.programs[index].faults else []
        return [*faults, *dict.fromkeys(self.errors.get(index, ()))]


_PART_COLUMNS = Column("No.", "right"), Column(""), Column("Part", stretch=1), Column("Size")


def _duration(seconds: float) -> str:
    text = format_seconds(seconds)
    return f"{text} {'h' if text.count(':') == 2 else 'min'}".replace(" ", "\u00a0")


def _tiles(box: Box, columns: int, rows: int) -> list[Box]:
    """Returns a box divided into equal tiles, in reading order."""
    width, height = box.width / columns, box.height / rows
    first = Box(box.left, box.top - height, box.left + width, box.top)
    return [first.shifted(column * width, -row * height) for row in range(rows) for column in range(columns)]
