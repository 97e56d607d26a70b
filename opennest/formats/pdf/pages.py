"""Reads one page: its place and size, what is painted on it, and what its annotations say."""

import re
from typing import Any, NamedTuple

from opennest.formats.background import with_background_ignored
from opennest.formats.painting import Figure
from opennest.formats.pdf.content import Interpreter
from opennest.formats.pdf.objects import entry, is_stream, members, numbers, present, unpacked
from opennest.formats.strokes import DrawnText, Pen, Stroke, compose, control_box
from opennest.geometry.box import Box
from opennest.geometry.transform import Matrix, unit_vector
from opennest.lettering.typesetting import Run, TextBlock
from opennest.units import MM_PER_INCH, MM_PER_UNIT

MM_PER_POINT = MM_PER_INCH / 72

_LETTER_PAPER = [0.0, 0.0, 612.0, 792.0]
"""The size that viewers give a page that states none."""

_MIN_BACKGROUND_SHARE = 0.99
"""A background covers at least this share of each side of the page. Programs round either to whole points."""

_DRAWN_COMMENTS = frozenset(("/Line", "/Square", "/Circle", "/Polygon", "/PolyLine", "/Ink", "/FreeText", "/Stamp"))
"""The kinds of annotation that look like a part of the drawing."""

_ART_BOX = re.compile(rb"%%BoundingBox: *(-?\d+) +(-?\d+) +(-?\d+) +(-?\d+)")

_ART_SLACK = 20.0
"""Illustrator's box round its art counts the width of lines, so it may pass their middles by this many points."""


class PdfPage(NamedTuple):
    """What is on one page, with the lower left of the paper as it is shown at the origin."""

    number: int
    paper: Box
    strokes: list[Stroke]
    figures: list[Figure]
    widths: list[float]
    texts: list[DrawnText]
    pictures: int
    comments: int
    plot_scale: float | None
    """How many times larger than on paper its CAD program says the drawing is."""
    art_box: Box | None
    """The box round all of an Illustrator file's art, in coordinates of its own."""

    @property
    def lines(self) -> list[Stroke]:
        """Returns the strokes but those of the paper's own colour."""
        return [stroke for stroke in self.strokes if stroke.pen.style != "background"]

    @property
    def may_lack_art(self) -> bool:
        """Tells whether Illustrator has more art than the page, which holds only what touches the artboard."""
        if not (self.art_box and self.lines):
            return False
        held = Box.joining((self.paper, control_box(self.lines))).grown(_ART_SLACK)
        return self.art_box.width > held.width or self.art_box.height > held.height


def read_page(number: int, page: Any, interpreter: Interpreter) -> PdfPage:
    """Paints a page, and takes what was painted off the interpreter's canvas."""
    matrix, paper = _placement(page)
    pictures = interpreter.skipped["picture"]
    interpreter.draw_page(page, matrix)
    strokes, figures, widths = interpreter.canvas.take()
    strokes = with_background_ignored(strokes, paper, _MIN_BACKGROUND_SHARE)
    texts, comments = interpreter.typist.take_texts(), 0
    for annotation in present(page, "/Annots"):
        if entry(annotation, "/T") == "AutoCAD SHX Text":
            texts.append(_outlined_text(annotation, matrix))
        else:
            comments += entry(annotation, "/Subtype") in _DRAWN_COMMENTS
    pictures = interpreter.skipped["picture"] - pictures
    return PdfPage(
        number, paper, strokes, figures, widths, texts, pictures, comments, _plot_scale(page), _art_box(page)
    )


def _placement(page: Any) -> tuple[Matrix, Box]:
    """Returns the transform that shows a page upright in true points, and the box of its paper then."""
    left, bottom, right, top = numbers(entry(page, "/CropBox") or entry(page, "/MediaBox")) or _LETTER_PAPER
    unit, (cos, sin) = float(entry(page, "/UserUnit") or 1), unit_vector(-float(entry(page, "/Rotate") or 0))
    turn = unit * cos, unit * sin, -unit * sin, unit * cos, 0.0, 0.0
    box = _moved(Box(left, bottom, right, top), turn)
    return compose((1.0, 0.0, 0.0, 1.0, -box.left, -box.bottom), turn), Box(0, 0, box.width, box.height)


def _moved(box: Box, matrix: Matrix) -> Box:
    a, b, c, d, e, f = matrix
    return Box.around((a * x + c * y + e, b * x + d * y + f) for x, y in box.corners)


def _outlined_text(annotation: Any, matrix: Matrix) -> DrawnText:
    """Returns the words of a text that AutoCAD plotted as lines. They tell of the scale, and are never drawn again."""
    box, words = _moved(Box(*numbers(entry(annotation, "/Rect"))), matrix), str(entry(annotation, "/Contents") or "")
    is_upright = len(words) > 1 and box.height > box.width
    height, length = (box.width, box.height) if is_upright else (box.height, box.width)
    place = (0.0, 1.0, -1.0, 0.0, box.right, box.bottom) if is_upright else (1.0, 0.0, 0.0, 1.0, box.left, box.bottom)
    return DrawnText.of(Pen(role="ignore"), TextBlock((Run(words, height),), length=length), place)


def _plot_scale(page: Any) -> float | None:
    """Returns the scale of the last viewport that has a measure with a unit. Later viewports lie on earlier ones."""
    for viewport in reversed(members(entry(page, "/VP"))):
        for number_format in members(entry(viewport, "/Measure", "/X"))[:1]:
            unit = MM_PER_UNIT.get(str(entry(number_format, "/U")).strip().lower())
            if unit and (per_point := entry(number_format, "/C")):
                return float(f"{float(per_point) * unit / MM_PER_POINT:.3g}")
    return None


def _art_box(page: Any) -> Box | None:
    header = entry(page, "/PieceInfo", "/Illustrator", "/Private", "/AIMetaData")
    stated = _ART_BOX.search(unpacked(header)) if is_stream(header) else None
    return Box(*map(float, stated.groups())) if stated else None
