"""Draws what drafting adds to a part, in the ways that CAD programs write it, and reads what became of it."""

import cmath
import math
from itertools import pairwise

from opennest.formats.drawing import read_drawing
from opennest.formats.parts import read_parts
from opennest.formats.reading_options import source_of
from tests.formats.samples import box, dxf_bytes, summary

PLATE = [(1, 1, 19686)]
"""The summary of `plate`."""


def plate(space, loose=False, **attributes):
    """Draws a plate of 200 x 100 with a hole of radius 10 at (50, 40), as one polyline or as loose lines."""
    if loose:
        lines(space, (0, 0), (200, 0), (200, 100), (0, 100), (0, 0), **attributes)
    else:
        box(space, 0, 0, 200, 100, **attributes)
    space.add_circle((50, 40), 10, attributes)


def lines(space, *points, **attributes):
    for start, end in pairwise(points):
        space.add_line(start, end, attributes)


def text(space, words, at, height=4, **attributes):
    space.add_text(words, height=height, dxfattribs=attributes).set_placement(at)


def arrowhead(space, kind, tip, angle_deg):
    """Draws the end of a dimension line, whose shaft leaves `tip` at an angle."""
    along = cmath.rect(1, math.radians(angle_deg))
    left, right, up, down = (complex(*tip) + along * step for step in (3 + 0.5j, 3 - 0.5j, 1 + 1j, -1 - 1j))
    corners = [tip, (left.real, left.imag), (right.real, right.imag)]
    if kind == "solid":
        space.add_solid(corners)
    elif kind == "hatch":
        space.add_hatch().paths.add_polyline_path(corners)
    elif kind == "polyline":
        space.add_lwpolyline(corners, close=True)
    elif kind == "three lines":
        lines(space, *corners, tip)
    elif kind == "open":
        lines(space, corners[1], tip, corners[2])
    elif kind == "tick":
        lines(space, (up.real, up.imag), (down.real, down.imag))
    elif kind == "dot":
        space.add_circle(tip, 0.6)


def dimension(space, left, right, level, head="none", offset=2, overshoot=3, figure=True):
    """Draws an exploded horizontal dimension between two points, with its line at the height `level`."""
    for (x, y), angle in ((left, 0), (right, 180)):
        lines(space, (x, y + offset), (x, level + overshoot))
        arrowhead(space, head, (x, level), angle)
    lines(space, (left[0], level), (right[0], level))
    if figure:
        text(space, f"{right[0] - left[0]:g}", ((left[0] + right[0]) / 2 - 4, level + 1))


class Read:
    """What came of a DXF."""

    def __init__(self, draw, layers=None):
        data = draw if isinstance(draw, bytes) else dxf_bytes(draw)
        imported = read_parts("plate.dxf", data, layers=layers)
        self.drawing = read_drawing(source_of("plate.dxf", data, layers=layers))
        self.parts, self.shapes = summary(imported), [part.shape for part in imported.parts]
        self.marks = sum(len(shape.marks) for shape in self.shapes)
        self.slits = sum(len(shape.slits) for shape in self.shapes)
        self.warnings = " ".join(imported.warnings)
        self.styles = {pen.style for pen in self.drawing.guesses}
        self.doubted = {pen.style for pen, guess in self.drawing.guesses.items() if guess.is_doubtful}
