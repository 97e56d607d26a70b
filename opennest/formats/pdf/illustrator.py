"""Reads Illustrator files up to version 8, which many CAD and sign programs still export.

They are PostScript, but their art uses only the operators of Adobe's "Illustrator File Format Specification", so it can
be read without running the program. Those differ from PDF's mainly in these ways:

- Capital letters draw corners, small ones smooth points. A small painting letter closes the path first.
- Each subpath is painted by itself, and `*u` and `*U` enclose those that make one shape.
"""

import re
from collections import Counter

from opennest.errors import InputError
from opennest.formats.limits import MAX_DEPTH, require_at_most
from opennest.formats.painting import Painting
from opennest.formats.pdf.canvas import Brush, Canvas, Window
from opennest.formats.pdf.colours import device_ink
from opennest.formats.pdf.layers import PdfLayer
from opennest.formats.pdf.pages import MM_PER_POINT
from opennest.formats.pdf.tokens import BrokenSyntaxError, Operands, operations
from opennest.formats.strokes import IDENTITY, RawDrawing
from opennest.formats.wording import counted, listed, quoted

_TRAILER = re.compile(rb"%%(?:PageTrailer|Trailer|EOF)")
_BULK = re.compile(rb"%AI5_BeginRaster.*?%AI5_EndRaster|%%BeginDocument.*?%%EndDocument", re.DOTALL)
"""Matches a picture or a placed file. Neither is written in the art's operators."""

_PATH_OPERATORS = frozenset((b"m", b"l", b"c", b"v", b"y"))
_COLOUR_OPERANDS = {b"g": slice(1), b"k": slice(4), b"x": slice(4), b"xa": slice(-3, None)}
"""The operands that are the colour, for each operator that sets the fill's. In capitals, it sets the stroke's."""

_POSTSCRIPT = frozenset((b"moveto", b"lineto", b"curveto", b"arc", b"def", b"translate", b"scale", b"concat", b"cm"))
"""Art that has one of these is a program of some other kind, whatever its header says."""


def read_illustrator(data: bytes) -> RawDrawing:
    """Reads the art between a file's set-up, or else its prolog, and its trailer."""
    art = data.partition(b"%%EndSetup")[2] or data.partition(b"%%EndProlog")[2]
    content, pictures = _BULK.subn(b"", art)
    if not (trailer := _TRAILER.search(content)):
        raise _damaged("it stops before the end of its art")
    painter, operator = _Painter(), b""
    try:
        for operator, operands in operations(content[: trailer.start()]):
            painter.run(operator, operands)
    except BrokenSyntaxError as error:
        raise _damaged(str(error)) from None
    except InputError:
        raise  # It is a finished message already, though also a ValueError.
    except (ValueError, TypeError, IndexError, AttributeError):
        raise _damaged(f"the operator {quoted(operator.decode('latin-1'))} cannot be run") from None
    warnings = [f"left out {counted(pictures, 'picture')}; only outlines can be cut or marked."] * bool(pictures)
    if texts := painter.counts[b"To"]:
        warnings.append(f"left out {counted(texts, 'text')}. To cut or mark text, convert it to outlines.")
    if painter.hidden_layers:
        warnings.append(f"left out hidden layers: {listed(map(quoted, painter.hidden_layers))}.")
    strokes, figures, _ = painter.canvas.take()
    return RawDrawing(strokes, MM_PER_POINT, "pt", "", warnings, painting=Painting(figures, None))


def _damaged(cause: str) -> InputError:
    return InputError(f"it is an Illustrator file that cannot be read: {cause}. Export it again, as PDF, SVG or DXF.")


class _Painter:
    """Runs the art's operators."""

    def __init__(self) -> None:
        self.canvas, self.counts = Canvas(), Counter[bytes]()
        self.hidden_layers: dict[str, None] = {}
        self._brush, self._layer = Brush(), PdfLayer("")
        self._saved: list[tuple[Window, ...]] = []
        self._is_even_odd = self._clips = False
        self._painting = b"n"

    def run(self, operator: bytes, operands: Operands) -> None:
        self.counts[operator] += 1
        small = operator.lower()
        if operator in _POSTSCRIPT:
            raise BrokenSyntaxError("it is written in general PostScript")
        if self.counts[b"To"] > self.counts[b"TO"]:
            return  # The paths within a text only guide its letters.
        if small in _PATH_OPERATORS and operator != b"M":
            self.canvas.add(small, operands, IDENTITY)
        elif small in (b"n", b"f", b"s", b"b") or operator == b"*":
            self._end_subpath(operator)
        elif operator == b"*U":
            self._paint()
        elif operator == b"h":
            self.canvas.close()
        elif operator in (b"q", b"Q", b"W"):
            self._clip(operator)
        else:
            self._set(operator, operands)

    def _set(self, operator: bytes, operands: Operands) -> None:
        """Changes the brush or the layer. Other operators group, name or print things, and move no line."""
        if operator.lower() in _COLOUR_OPERANDS:
            ink = device_ink(operands[_COLOUR_OPERANDS[operator.lower()]])
            self._brush = self._brush._replace(stroke=ink) if operator.isupper() else self._brush._replace(fill=ink)
        elif operator == b"d":
            self._brush = self._brush._replace(dashes=tuple(map(float, operands[0])))
        elif operator == b"XR":
            self._is_even_odd = bool(operands[0])
        elif operator == b"Lb":
            self._layer = PdfLayer("", bool(operands[0]))
        elif operator == b"Ln":
            self._layer = self._layer._replace(name=operands[0].decode("cp1252", "replace"))

    def _clip(self, operator: bytes) -> None:
        if operator == b"W":
            self._clips = True
        elif operator == b"q":
            require_at_most(len(self._saved), MAX_DEPTH, "levels of clips within clips")
            self._saved.append(self._brush.windows)
        elif self._saved:
            self._brush = self._brush._replace(windows=self._saved.pop())

    def _end_subpath(self, operator: bytes) -> None:
        """Notes how a subpath is painted, and paints it unless more of its shape follows. `*` ends a guide."""
        if operator.islower():
            self.canvas.close()
        self._painting = operator.lower()
        if self.counts[b"*u"] <= self.counts[b"*U"]:
            self._paint()

    def _paint(self) -> None:
        window = self.canvas.window(self._is_even_odd) if self._clips else None
        painting = self._painting if self._layer.shows else b"n"
        if not self._layer.shows:
            self.hidden_layers[self._layer.name] = None
        strokes, fills = painting in (b"s", b"b"), painting in (b"f", b"b")
        brush = self._brush._replace(layer=self._layer.name)
        self.canvas.paint(brush, strokes=strokes, fills=fills, is_even_odd=self._is_even_odd)
        if window:
            self._brush, self._clips = self._brush._replace(windows=(*brush.windows, window)), False
