"""What the DXF and SVG readers both give: strokes in the file's own unit, with y up.

pen     A layer, a colour and a line style. Roles are given by pen.
stroke  One unbroken line of one pen: exact lines and arcs, and curves that are sampled once the scale is known.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from opennest.formats.curves import Bezier, ellipse_arc
from opennest.geometry.path import Path
from opennest.geometry.segments import Arc
from opennest.geometry.transform import Matrix
from opennest.model.source import Role

IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)
Piece = Path | Bezier


class Pen(NamedTuple):
    layer: str = ""
    colour: str = ""
    style: str = ""
    """Empty for a plain line; else a word such as "dashed"."""
    role: Role | None = None
    """The role that the file itself implies."""

    @property
    def key(self) -> str:
        return " ".join(word for word in (self.layer, self.colour, self.style) if word)


class Stroke(NamedTuple):
    pen: Pen
    pieces: list[Piece]
    """Each starts where the last one ended."""


@dataclass(frozen=True)
class Strokes:
    strokes: list[Stroke]
    mm_per_unit: float
    unit: str
    """The name of that unit."""
    doubt: str
    """Why the unit is only assumed; empty if the file states it."""
    warnings: list[str]


def compose(outer: Matrix, inner: Matrix) -> Matrix:
    """`inner`, followed by `outer`."""
    (a, b, c, d, e, f), (g, h, i, j, k, m) = outer, inner
    return a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j, a * k + c * m + e, b * k + d * m + f


def moved(pieces: list[Piece], matrix: Matrix) -> list[Piece]:
    """Arcs stay arcs, unless the matrix stretches them into ellipses."""
    if matrix == IDENTITY:
        return pieces
    a, b, c, d, e, f = matrix
    flip = math.copysign(1.0, a * d - b * c)
    if math.hypot(a - flip * d, b + flip * c) > 1e-7 * math.hypot(a, b):
        pieces = [part for piece in pieces for part in _without_arcs(piece)]
    return [
        Path(tuple((a * x + c * y + e, b * x + d * y + f, flip * k + 0.0) for x, y, k in piece.vertices), piece.closed)
        if isinstance(piece, Path)
        else piece.moved(matrix)
        for piece in pieces
    ]


def circular_arc(centre: complex, radius: float, start: float, sweep: float) -> Path:
    """Angles are in radians. More than half a turn is two arcs, so that no arc's ends come close together."""
    count = 2 if abs(sweep) > math.pi + 1e-9 else 1
    bulge = math.tan(sweep / count / 4)
    angles = [start + sweep * k / count for k in range(count + 1)]
    points = [(centre.real + radius * math.cos(angle), centre.imag + radius * math.sin(angle)) for angle in angles]
    return Path((*((x, y, bulge) for x, y in points[:-1]), (*points[-1], 0.0)), closed=False)


def _without_arcs(piece: Piece) -> list[Piece]:
    if isinstance(piece, Bezier) or not any(bulge for _, _, bulge in piece.vertices):
        return [piece]
    found: list[Piece] = []
    for part in piece.segments:
        if isinstance(part, Arc):
            found += ellipse_arc(complex(*part.centre), part.radius, part.radius * 1j, part.start_angle, part.sweep)
        else:
            found.append(Path.through(part, closed=False))
    return found
