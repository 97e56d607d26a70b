"""Reads the plates of a DSTV file as strokes, with the name, quantity, grade and thickness that it states."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from opennest.errors import InputError
from opennest.formats.dstv.blocks import DstvPiece, DstvRow, damaged, read_pieces
from opennest.formats.dstv.contours import corners_of, has_bevel, paths_through, slot
from opennest.formats.strokes import DrawnText, Pen, RawDrawing, StatedPart, Stroke, compose, transformed
from opennest.formats.wording import counted, quoted
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.geometry.transform import unit_vector
from opennest.lettering.typesetting import Run, TextBlock
from opennest.model.line_use import LineUse
from opennest.model.material import Material
from opennest.units import format_size

_OUTLINE, _HOLES = Pen("Outline", role="cut"), Pen("Holes", role="cut")
_MARKING, _BENDS = Pen("Marking", role="mark"), Pen("Bends", role="mark")
_THREADS, _COUNTERSINKS = Pen("Threads", role="mark"), Pen("Countersinks", role="mark")

_PIECE_GAP = 100.0
"""The pieces of one file are drawn this many millimetres apart."""

_CROSS_ARM = 2.0
"""A punch mark is drawn as a cross with arms of this many millimetres."""

_USUAL_TEXT_HEIGHT = 10.0
_SIZE_SLACK = 1.0
"""Some programs round a header's sizes to whole millimetres."""

_STAMP = re.compile(r"((?:\s*[-+]?[\d.,]+[ous]?){3}\s+[\d.,]+)(?:[rz]| )(.*)")
"""Matches a row of SI: a point, an angle and a height, then a letter for the stamping machine, and the text."""

_WARNINGS = {
    "bevel": "it has {} for welding. The edges are cut square.",
    "thread": "marked {} and did not cut them, since the size is the thread's own. Drill and tap them afterwards.",
    "countersink": "marked {}. Make them afterwards.",
    "notch corner": "it gives a radius for {}, but draws none. They are cut sharp.",
    "feature": "left out {} on the plate's edges or its back.",
    "unknown block": "left out {}, such as cuts in space or a camber.",
    "open contour": "closed {} with a straight line.",
}
"""The warning for each thing that is not cut as the file has it. `{}` becomes its count and its name."""

_DOUBTFUL = "notch corner", "unknown block", "open contour"
_HARMLESS_BLOCKS = "AK", "IK", "BO", "SI", "PU", "KO", "KA", "IN", "TO"
"""The blocks that are read, and those that only inform."""


class _Header(NamedTuple):
    """What a plate's header states."""

    name: str
    quantity: int
    material: Material
    size: Box


def read_dstv(data: bytes) -> RawDrawing:
    """Reads every piece of a file. Each must be a plate."""
    strokes, texts, stated, warnings, noted = [], [], list[StatedPart](), list[str](), Counter[str]()
    for piece in read_pieces(data):
        plate = _Plate(piece, noted)
        box = Box.joining(path.box for _, path in plate.paths)
        shift = stated[-1].box.right + _PIECE_GAP - box.left if stated else 0.0
        matrix = 1.0, 0.0, 0.0, 1.0, shift, 0.0
        strokes += [Stroke(pen, transformed([path], matrix)) for pen, path in plate.paths]
        texts += [text._replace(matrix=compose(matrix, text.matrix)) for text in plate.texts]
        name, quantity, material, _ = plate.header
        box = Box(box.left + shift, box.bottom, box.right + shift, box.top)
        is_one_sided = any(pen in (_BENDS, _COUNTERSINKS) for pen, _ in plate.paths) or plate.has_bevels
        stated.append(StatedPart(box, name, quantity, material, is_one_sided, is_order=True))
        warnings += plate.size_warnings()
    doubts = ["Its outline is not the size that its header states"] * bool(warnings)
    doubts += [f"{counted(noted[kind], kind)} not cut as stated" for kind in _DOUBTFUL if noted[kind]]
    warnings += [_WARNINGS[kind].format(counted(count, kind)) for kind, count in noted.items() if count]
    return RawDrawing(strokes, 1.0, "mm", "", warnings, texts, doubts=doubts, stated_parts=stated)


def _header_of(piece: DstvPiece) -> _Header:
    """Reads a header, and raises InputError unless it is a plate's."""
    _, drawing, _, name, grade, quantity, profile, kind, *sizes = piece.header
    if kind.upper() != "B":
        if not re.fullmatch("[A-Z]{1,2}", kind):
            raise damaged(f"its header has {quoted(kind)} for the kind of profile")
        raise InputError(f"it is the section {quoted(profile)}, not a plate. Only plates (profile B) can be nested.")
    count, length, width, _, flange, web = map(_header_number, (quantity, *sizes[:5]))
    if not (count.is_integer() and count >= 1):
        raise damaged(f"its header has {quoted(quantity)} for the quantity")
    # A plate's thickness belongs in the place of a web's, but some programs give it only as the flange's.
    return _Header(name or drawing, int(count), Material(grade, web or flange or None), Box(0, 0, length, width))


def _header_number(text: str) -> float:
    """Parses a size. A length may be followed by a comma and the length to saw."""
    if not (number := re.fullmatch(r"(\d+\.\d*)\s*,.*|(\d*[.,]?\d+\.?|)", text)):
        raise damaged(f"its header has {quoted(text)} for a number")
    return float((number[1] or number[2]).replace(",", ".") or 0)


class _Plate:
    """The paths and texts of one piece. What cannot be cut as it is stated is counted in `noted`."""

    def __init__(self, piece: DstvPiece, noted: Counter[str]) -> None:
        self.header, self._noted = _header_of(piece), noted
        self.paths: list[tuple[Pen, Path]] = []
        self.texts: list[DrawnText] = []
        self.has_bevels = False
        faces = [rows[0].face for rows in piece.rows_of("AK") or piece.rows_of("BO", "IK")]
        self._front = "v" if "v" in faces or not faces else faces[0]

        outlines = [rows for rows in piece.rows_of("AK") if rows[0].face == self._front]
        for rows in outlines:
            self._add_contour(rows, _OUTLINE)
        if not self.paths:
            if not self.header.size.area:
                raise damaged("it has neither an outline nor a size")
            self.paths.append((_OUTLINE, Path.rectangle(self.header.size)))
        for rows in piece.rows_of("IK"):
            self._add_contour(list(self._facing(rows, goes_through=True)), _HOLES)
        for rows in piece.rows_of("PU", "KO"):
            self.paths += [(_MARKING, path) for path in paths_through(corners_of(list(self._facing(rows)))[0])]
        for row in (row for rows in piece.rows_of("BO") for row in rows):
            self._add_hole(row)
        for row in (row for rows in piece.rows_of("SI") for row in self._facing(rows)):
            self._add_stamp(row)
        for row in (row for rows in piece.rows_of("KA") for row in rows):
            x0, y0, x1, y1, *_ = row.numbers(4)[0]
            self.paths.append((_BENDS, Path.through([(x0, y0), (x1, y1)], closed=False)))
        noted["unknown block"] += sum(code not in _HARMLESS_BLOCKS and bool(rows) for code, rows in piece.blocks)

    def size_warnings(self) -> Iterator[str]:
        """Yields a warning if the outline has another size than the header, as it would if an arc were misread."""
        box, stated = Box.joining(path.box for pen, path in self.paths if pen == _OUTLINE), self.header.size
        sides = zip(sorted((box.width, box.height)), sorted((stated.width, stated.height)), strict=True)
        if stated.area and any(abs(drawn - side) > _SIZE_SLACK for drawn, side in sides):
            drawn, header = format_size(box.width, box.height), format_size(stated.width, stated.height)
            yield f"the outline of {quoted(self.header.name)} is {drawn}, but its header says {header}."

    def _facing(self, rows: list[DstvRow], *, goes_through: bool = False) -> Iterator[DstvRow]:
        """Yields the rows that can be made from the front. The back, h, has the same coordinates as the front."""
        faces = (self._front, "h") if goes_through and self._front == "v" else (self._front,)
        self._noted["feature"] += any(row.face not in faces for row in rows)
        return (row for row in rows if row.face in faces)

    def _add_contour(self, rows: list[DstvRow], pen: Pen) -> None:
        corners, sharp_notches = corners_of(rows)
        bevels = sum(map(has_bevel, rows))
        self.has_bevels |= bool(bevels)
        self._noted.update({"bevel": bevels, "notch corner": sharp_notches})
        for path in paths_through(corners):
            self._noted["open contour"] += not path.closed
            self.paths.append((pen, Path(path.vertices, closed=True)))

    def _add_hole(self, row: DstvRow) -> None:
        """Adds a hole or a slot. A letter after its y makes it a thread, a countersink or a punch mark."""
        (x, y, diameter, depth, width, height, angle_deg, *_), letters = row.numbers(7)
        kind, thickness = letters[1], self.header.material.thickness
        is_blind = bool(thickness and 0 < depth < thickness)
        if not list(self._facing([row], goes_through=not (is_blind or kind))):
            return
        if diameter < 0:
            raise damaged(f"the hole in line {row.line} has a diameter below 0")
        if kind == "m" or not (diameter or (width and height)):
            arms = [(x - _CROSS_ARM, y), (x + _CROSS_ARM, y)], [(x, y - _CROSS_ARM), (x, y + _CROSS_ARM)]
            self.paths += [(_MARKING, Path.through(arm, closed=False)) for arm in arms]
            return
        pen = _HOLES
        if kind in ("g", "l", "s"):
            pen = _COUNTERSINKS if kind == "s" else _THREADS
            self._noted["countersink" if kind == "s" else "thread"] += 1
        elif is_blind:
            use = LineUse("pocket" if width or height else "drill", depth)
            pen = Pen(f"Blind {depth:g}", role="mark", use=use)
        self.paths.append((pen, slot(complex(x, y), diameter, width, height, angle_deg)))

    def _add_stamp(self, row: DstvRow) -> None:
        if not (stamp := _STAMP.fullmatch(row.text)):
            row.numbers(4)  # A row with no text stamps nothing, but it must still be numbers.
            return
        x, y, angle_deg, height, *_ = row._replace(text=stamp[1]).numbers(4)[0]
        cos, sin = unit_vector(angle_deg)
        layout = TextBlock((Run(stamp[2].strip(), height or _USUAL_TEXT_HEIGHT),))
        self.texts.append(DrawnText.of(_MARKING, layout, (cos, sin, -sin, cos, x, y)))
