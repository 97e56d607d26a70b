"""What the reader of every drawing format returns, and the geometry that those readers share.

pen     A layer, a colour and a line style together, as in CAD. The role (cut, mark or ignore) is given by pen.
piece   A path of exact lines and arcs, or one Bézier curve. Curves are sampled later, once the scale is known.
stroke  One unbroken line in one pen, made of pieces.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from opennest.errors import InputError
from opennest.formats.curves import Bezier, ellipse_arc
from opennest.formats.k_factors import KFactors
from opennest.formats.painting import Painting
from opennest.formats.scale_evidence import NO_EVIDENCE, ScaleEvidence
from opennest.geometry.box import Box, Point
from opennest.geometry.path import Path
from opennest.geometry.segments import Arc
from opennest.geometry.transform import Matrix
from opennest.lettering.typesetting import TextBlock, rough_box
from opennest.model.line_use import LineUse, Role
from opennest.model.material import Material

IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)
WHITE = "#ffffff"

_MAX_DISTORTION = 1e-7
"""A transform that stretches or shears by less than this share keeps circles round. So little is only rounding."""

Piece = Path | Bezier

Dashes = Literal["", "centre", "hidden"]
"""What the pattern of a dashed line stands for in drafting, if it is one of those with a meaning."""


class Pen(NamedTuple):
    """How a line is drawn. All the lines of one pen have one role."""

    layer: str = ""
    colour: str = ""
    """The colour as "#rrggbb", or empty where the file has no definite one."""
    style: str = ""
    """Empty for a plain line.

    A reader gives styles such as "dashed", "hatch" and "filled", and classification gives those of annotations, such as
    "frame" and "dimension". docs/parts.md lists them. Lettering adds "text" and "note".
    """
    role: Role | None = None
    """The role that the file itself states or implies."""
    use: LineUse | None = None
    """The fill, pocket or drilling that the file states for marks. On a part's own lines it is the one that holds."""

    @property
    def key(self) -> str:
        """Returns the name under which the user's choice of role for this very pen is stored."""
        return " ".join(word for word in (self.layer, self.colour, self.style) if word)


class Stroke(NamedTuple):
    """One unbroken line of a drawing."""

    pen: Pen
    pieces: list[Piece]
    """The pieces in order. Each starts where the last one ended."""
    block: str = ""
    """The name of the DXF block that the stroke is in."""
    dashes: Dashes = ""


class DrawnText(NamedTuple):
    """One text of a drawing. Make one with `DrawnText.of`, which needs no font."""

    pen: Pen
    string: str
    """The plain words, with a line break between lines."""
    layout: TextBlock
    matrix: Matrix
    """The transform from the layout's own coordinates to the drawing's."""
    own_box: Box
    """About the box that the text takes in its own coordinates, in an average font."""
    block: str = ""
    """The name of the DXF block that the text is in, or that it is an attribute of."""

    @staticmethod
    def of(pen: Pen, layout: TextBlock, matrix: Matrix) -> DrawnText:
        return DrawnText(pen, layout.string, layout, matrix, rough_box(layout))

    @property
    def corners(self) -> list[Point]:
        """Returns the corners of the text's rough box in the drawing, starting along its baseline."""
        a, b, c, d, e, f = self.matrix
        return [(a * x + c * y + e, b * x + d * y + f) for x, y in self.own_box.corners]

    @property
    def box(self) -> Box:
        """Returns about the bounding box of the text in the drawing."""
        return Box.around(self.corners)


class StatedPart(NamedTuple):
    """What a file states of the part that it draws in one place, as a model does of each body."""

    box: Box
    """Where the part is drawn, in the file's unit. No two boxes meet."""
    name: str = ""
    """Empty to name the part after the file."""
    quantity: int = 1
    material: Material = Material()
    is_one_sided: bool = False
    """Whether the part must not be mirrored, as one with bends."""
    is_order: bool = False
    """Whether the quantity is how many are ordered, and not how many one product has."""


@dataclass(frozen=True)
class RawDrawing:
    """A drawing as its reader finds it: strokes in the file's own unit, with y pointing up."""

    strokes: list[Stroke]
    mm_per_unit: float
    unit: str
    """The name of the file's unit."""
    unit_warning: str
    """The warning that the unit is only assumed, or empty if the file states it."""
    warnings: list[str]
    """What the reader left out or could not honour. Each is a sentence that will follow the file's name."""
    texts: Sequence[DrawnText] = ()
    painting: Painting | None = None
    """How the strokes are filled and clipped, in a format that paints them."""
    doubts: Sequence[str] = ()
    """A few words for each of the warnings that may mean a spoilt part."""
    scale_evidence: ScaleEvidence = NO_EVIDENCE
    page_breaks: Sequence[float] = ()
    """The x between each two pages, in rising order, where several lie side by side."""
    stated_parts: Sequence[StatedPart] = ()
    """What the file states of each part. If it has any, it has one for every part."""
    bent: tuple[str, ...] = ()
    """The materials of the parts that were unfolded, with "" for none."""
    unfolded_with: Callable[[KFactors, str], RawDrawing] | None = None
    """Reads the file again with the user's K-factors, and a material for the parts that state none."""


def compose(outer: Matrix, inner: Matrix) -> Matrix:
    """Returns the transform that applies `inner`, and then `outer`."""
    (a, b, c, d, e, f), (g, h, i, j, k, m) = outer, inner
    return a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j, a * k + c * m + e, b * k + d * m + f


def transformed(pieces: list[Piece], matrix: Matrix) -> list[Piece]:
    """Applies an affine transform to pieces. Arcs stay arcs, unless it stretches them into ellipses."""
    if matrix == IDENTITY:
        return pieces
    a, b, c, d, e, f = matrix
    flip = math.copysign(1.0, a * d - b * c)
    if math.hypot(a - flip * d, b + flip * c) > _MAX_DISTORTION * math.hypot(a, b):
        pieces = [arcless for piece in pieces for arcless in _with_arcs_as_beziers(piece)]
    moved: list[Piece] = []
    for piece in pieces:
        if isinstance(piece, Path):
            # Mirroring reverses each bulge. Adding 0.0 keeps that of a line from becoming -0.0.
            vertices = ((a * x + c * y + e, b * x + d * y + f, flip * bulge + 0.0) for x, y, bulge in piece.vertices)
            moved.append(Path(tuple(vertices), piece.closed))
        else:
            moved.append(piece.transformed(matrix))
    return moved


def circular_arc(centre: complex, radius: float, start: float, sweep: float) -> Path:
    """Returns an arc, from angles in radians. Over half a turn is two arcs, so that no arc's ends come close."""
    count = 2 if abs(sweep) > math.pi + 1e-9 else 1
    bulge = math.tan(sweep / count / 4)
    angles = [start + sweep * k / count for k in range(count + 1)]
    points = [(centre.real + radius * math.cos(angle), centre.imag + radius * math.sin(angle)) for angle in angles]
    return Path((*((x, y, bulge) for x, y in points[:-1]), (*points[-1], 0.0)), closed=False)


def control_points(stroke: Stroke) -> list[Point]:
    """Returns the vertices of a stroke's lines and arcs, and the control points of its curves."""
    points: list[Point] = []
    for piece in stroke.pieces:
        if isinstance(piece, Path):
            points += [(x, y) for x, y, _ in piece.vertices]
        else:
            points += [(point.real, point.imag) for point in piece.points]
    return points


def control_box(strokes: Sequence[Stroke]) -> Box:
    """Returns the box round all vertices and control points, or raises InputError if one of them is not finite."""
    points = [point for stroke in strokes for point in control_points(stroke)]
    xs, ys = [point[0] for point in points], [point[1] for point in points]
    if not math.isfinite(sum(xs) + sum(ys)):
        raise InputError("it holds a coordinate that is not a number.")
    return Box(min(xs), min(ys), max(xs), max(ys))


def _with_arcs_as_beziers(piece: Piece) -> list[Piece]:
    """Splits a piece into lines and Béziers, which any affine transform moves exactly."""
    if isinstance(piece, Bezier) or not any(bulge for _, _, bulge in piece.vertices):
        return [piece]
    pieces: list[Piece] = []
    for segment in piece.segments:
        if isinstance(segment, Arc):
            centre, radius = complex(*segment.centre), segment.radius
            pieces += ellipse_arc(centre, radius, radius * 1j, segment.start_angle, segment.sweep)
        else:
            pieces.append(Path.through(segment, closed=False))
    return pieces
