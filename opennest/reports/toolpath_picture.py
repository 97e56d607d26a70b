"""What a picture of a program shows, in the page and in SVG alike. It is drawn from the moves that were read back."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from opennest.geometry.box import Point
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.operation import operation_for
from opennest.model.shape import Shape
from opennest.reports.operation_look import caption_of, colour_of
from opennest.verify.moves import ReadMove
from opennest.verify.program import Program

MoveStyle = Literal["cut", "lead", "mark", "tab", "up", "down"]
"""How a move is drawn. The last two are rapids, with the head up or down."""

_STYLE_OF_ROLE: dict[str | None, MoveStyle] = {
    "lead-in": "lead",
    "lead-out": "lead",
    "notch": "lead",
    "link": "lead",
    "tab": "tab",
}
_CIRCLE_TOLERANCE_DIVISOR = 50
"""A part's largest circle is found to within a fiftieth of its shorter side, which is near enough to place a number."""


def move_style_of(program: Program, move: ReadMove) -> MoveStyle:
    """Returns the style in which one of the program's moves is drawn."""
    if move.action in ("rapid", "dry"):
        return "up" if move.head_up or move.z_from != move.z_to else "down"
    cut = program.output.line_cuts[move.line]
    if cut and cut.kind in ("mark", "fill"):
        return "mark"
    return _STYLE_OF_ROLE.get(program.output.line_roles[move.line], "cut")


class Ink(NamedTuple):
    """How the moves of an operation that has a colour of its own are drawn."""

    colour: str
    caption: str
    """The operation and its depth."""
    width: float
    """The width of what it removes."""
    is_drilling: bool = False


def inks_of(job: Job, sheet: Sheet, program: Program, moves: Sequence[ReadMove] | None = None) -> list[Ink | None]:
    """Returns the ink of each of a program's moves, or of some. It is None for one that is drawn by its style alone."""
    moves, cuts = program.moves if moves is None else moves, program.output.line_cuts
    by_cut: dict[int, Ink | None] = {}
    for cut in {id(cut): cut for move in moves if (cut := cuts[move.line])}.values():
        operation = cut.operation
        if operation is None and cut.placement is not None and cut.contour is not None:
            shape = job.parts[sheet.placements[cut.placement].part].shape
            operation = operation_for(job.operations, shape, cut.contour) if cut.contour < len(shape.contours) else None
        if operation and (colour := colour_of(operation)):
            width = cut.tool.diameter if cut.tool else program.toolpath.row.kerf
            width = 0.0 if operation.kind == "mark" else width
            by_cut[id(cut)] = Ink(colour, caption_of(operation, job.units), width, operation.kind == "drill")
    return [
        by_cut.get(id(cuts[move.line])) if by_cut and move_style_of(program, move) in ("cut", "mark") else None
        for move in moves
    ]


@lru_cache(maxsize=256)
def largest_inscribed_circle(shape: Shape) -> tuple[Point, float]:
    """Returns the centre and radius of the largest circle that fits in a part."""
    tolerance = min(shape.box.width, shape.box.height) / _CIRCLE_TOLERANCE_DIVISOR
    return shape.region.simplified(tolerance / 4).inscribed_circle(tolerance)


def pierce_points(program: Program, moves: Iterable[ReadMove], inks: Sequence[Ink | None]) -> list[Point]:
    """Returns each point at which these moves pierce, once. A mark has none, and a dot would hide a drilled hole."""
    plain = (move for move, ink in zip(moves, inks, strict=True) if move.pierces and not (ink and ink.is_drilling))
    return list(dict.fromkeys(move.segment.start for move in plain if move_style_of(program, move) != "mark"))
