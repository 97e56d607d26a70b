"""Draws a layout in greys. Each kind of part is stored once, as a form, however many copies there are."""

from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.geometry.transform import Matrix
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.paperwork.pdf.canvas import Canvas, Pen
from opennest.paperwork.pdf.document import Document
from opennest.sawing.picture import banded_edges

PART_GREY, KEEP_OUT_GREY = 0.88, 0.55
_CUT_WIDTH, _MARK_WIDTH, _STOCK_WIDTH = 0.18, 0.08, 0.35
_BAND_WIDTH = 0.7
_CUT_OFF_DASHES = 2.0, 1.2


def fitted(shown: Box, box: Box) -> Matrix:
    """Returns the matrix that makes `shown` as large as fits in `box`, at the middle of its top."""
    scale = min(box.width / shown.width, box.height / shown.height)
    return scale, 0, 0, scale, box.centre[0] - shown.centre[0] * scale, box.top - shown.top * scale


def stock_outline(job: Job, sheet: Sheet) -> Path:
    """Returns the edge of the sheet, or of the length of roll that is used."""
    return job.stock[sheet.stock].outline or Path.rectangle(Box(0, 0, *job.size_of(sheet)))


class LayoutPainter:
    """Draws the layouts and parts of one job into one document."""

    def __init__(self, document: Document, job: Job) -> None:
        self._document, self._job = document, job
        self._forms: dict[tuple[int, float], str] = {}

    def draw_layout(self, canvas: Canvas, sheet: Sheet, matrix: Matrix) -> None:
        """Draws the stock, its keep-out zones, the parts and the cut-offs."""
        job, scale = self._job, matrix[0]
        with canvas.moved(matrix):
            for zone in job.stock[sheet.stock].keep_outs:
                canvas.paths([zone], Pen(_MARK_WIDTH / scale), KEEP_OUT_GREY)
            canvas.paths([stock_outline(job, sheet)], Pen(_STOCK_WIDTH / scale))
            for placement in sheet.placements:
                canvas.place(self._form(placement.part, scale), placement.transform.matrix)
            dashed = Pen(_STOCK_WIDTH / scale, dashes=tuple(length / scale for length in _CUT_OFF_DASHES))
            for cut_off in sheet.cut_offs:
                canvas.line(cut_off.start, cut_off.end, dashed)

    def draw_part(self, canvas: Canvas, box: Box, part: int) -> None:
        """Draws one part as large as fits in a box."""
        matrix = fitted(self._job.parts[part].shape.box, box)
        canvas.place(self._form(part, matrix[0]), matrix)

    def _form(self, part: int, scale: float) -> str:
        """Returns the name of a part's form, whose lines are of the right width at about this scale."""
        scale = float(f"{scale:.1g}")
        if (part, scale) not in self._forms:
            shape = self._job.parts[part].shape
            form = self._document.add_form(shape.box.grown(_BAND_WIDTH / scale))
            form.paths([cut.path for cut in (shape.outline, *shape.holes)], Pen(_CUT_WIDTH / scale), PART_GREY)
            form.paths([slit.path for slit in shape.slits], Pen(_CUT_WIDTH / scale))
            form.paths([mark.path for mark in shape.marks], Pen(_MARK_WIDTH / scale, 0.3))
            for edge in banded_edges(self._job, Placement(part, 0, 0)):
                form.line(*edge, Pen(_BAND_WIDTH / scale))
            self._forms[part, scale] = form.name
        return self._forms[part, scale]
