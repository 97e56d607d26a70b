"""Draws a plan as a list of plain marks, which the PDF, the shared page and the page each render in their own way."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from opennest.geometry.box import Box, Point
from opennest.model.banding import EDGES
from opennest.model.job import Job
from opennest.model.layout import Placement
from opennest.sawing.parts_list import cut_size
from opennest.sawing.plan import SawPlan, SawStep
from opennest.sawing.sheets import has_grain
from opennest.sawing.tape import tape_size

SawMarkKind = Literal["sheet", "part", "offcut", "piece", "cut", "band", "grain", "text", "step", "letter"]

_TEXTS_ACROSS = 62
"""The longer side of a sheet is this many times the size of the text on it."""
_LETTER_WIDTH = 0.56
"""A generous mean of a letter's width, as a share of the text's size."""
_MIN_NAME_LETTERS = 5
_STEP_PLACES = 0.5, 0.3, 0.7, 0.15, 0.85
"""A step's number stands at the first of these shares of its cut at which it hides no other."""


class SawMark(NamedTuple):
    """A rectangle, a line from one corner of its box to the other, or a text in the middle of its box."""

    kind: SawMarkKind
    box: Box
    text: str = ""


def plan_picture(job: Job, plan: SawPlan, text_scale: float = 1.0) -> list[SawMark]:
    """Returns the marks of a whole sheet in the order of drawing. The height of a text's box is the text's size."""
    sheet, whole = job.sheets[plan.sheet], plan.pieces["A"]
    size = text_scale * max(whole.width, whole.height) / _TEXTS_ACROSS
    marks = [SawMark("sheet", whole), *(SawMark("offcut", box) for box in plan.offcuts)]
    marks += (SawMark("part", job.box_of(placement)) for placement in sheet.placements)
    marks += (SawMark("cut", Box(*start, *end)) for step in plan.steps for start, end in step.lines)
    for box in plan.offcuts:
        marks += _caption(box, ["keep", tape_size(box.width, box.height, job.units)], size)
    for placement in sheet.placements:
        marks += _part_marks(job, placement, size)
    taken = [mark.box for mark in marks if mark.kind == "text"]

    def badge(kind: SawMarkKind, text: str, places: list[Point]) -> None:
        boxes = [_text_box(place, text, 0.85 * size) for place in places]
        if box := next((box for box in boxes if not any(map(box.grown(size / 2).meets, taken))), None):
            taken.append(box.grown(size / 4))
            marks.append(SawMark(kind, box, text))

    for letter, box in plan.pieces.items():
        badge("letter", letter, _letter_places(box, whole, size))
    for step in plan.steps:
        for (x0, y0), (x1, y1) in step.lines:
            badge("step", str(step.number), [(x0 + t * (x1 - x0), y0 + t * (y1 - y0)) for t in _STEP_PLACES])
    return marks


def step_picture(plan: SawPlan, step: SawStep) -> list[SawMark]:
    """Returns a small map of the sheet, with the pieces that a step cuts, and its cuts."""
    pieces = (SawMark("piece", box) for box in step.pieces)
    return [SawMark("sheet", plan.pieces["A"]), *pieces, *(SawMark("band", Box(*a, *b)) for a, b in step.lines)]


def picture_frame(marks: list[SawMark]) -> Box:
    """Returns the box that shows all the marks."""
    whole = marks[0].box
    return Box.joining([whole, *(mark.box for mark in marks if mark.text)]).grown(max(whole[2:]) / _TEXTS_ACROSS / 2)


def banded_edges(job: Job, placement: Placement) -> list[tuple[Point, Point]]:
    """Returns the ends of each banded edge of a placed part, on its sheet."""
    part = job.parts[placement.part]
    corners = [placement.transform.apply(corner) for corner in part.shape.box.corners]
    # The corners run counter-clockwise from the lower left, so the left edge ends at the first.
    return [(corners[k - 1], corners[k]) for k, edge in enumerate(EDGES) if part.banding and edge in part.banding.bands]


def _part_marks(job: Job, placement: Placement, size: float) -> Iterator[SawMark]:
    part, box = job.parts[placement.part], job.box_of(placement)
    inner = box.grown(-min(size / 2.5, box.width / 4, box.height / 4))
    for edge in banded_edges(job, placement):
        ends = [(min(max(x, inner.left), inner.right), min(max(y, inner.bottom), inner.top)) for x, y in edge]
        yield SawMark("band", Box(*ends[0], *ends[1]))
    lines = [f"#{placement.part + 1} {part.name}", cut_size(part, job.units)]
    caption = list(_caption(box, lines, size))
    yield from caption
    if has_grain(job, part):
        (x, y), half = box.centre, min(1.5 * size, box.width / 3)
        if caption and box.height > (len(caption) + 2.5) * 1.2 * size:
            y = caption[-1].box.bottom - 0.7 * size
        elif caption:
            x = max(mark.box.right for mark in caption) + half + size
        if x + half < box.right:
            barb = min(half / 3, box.height / 2)
            yield SawMark("grain", Box(x - half, y, x + half, y))
            for way, side in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                yield SawMark("grain", Box(x + way * half, y, x + way * (half - barb), y + side * barb / 2))


def _caption(box: Box, lines: list[str], size: float) -> Iterator[SawMark]:
    """Yields as much of a name and a size as fits in a box. The name's first word always shows, if smaller."""
    name, first_word = lines[0], lines[0].split()[0]
    size = min(size, 0.8 * box.height, 0.9 * box.width / (_LETTER_WIDTH * len(first_word)))
    letters = int(box.width / (_LETTER_WIDTH * size)) - 2
    if len(name) > letters:
        name = f"{name[: letters - 1].rstrip()}\u2026" if letters > len(first_word) + _MIN_NAME_LETTERS else first_word
    lines = [name, lines[1]] if len(lines[1]) <= letters + 1 and box.height > 3.2 * size else [name]
    for row, line in enumerate(lines):
        at = box.centre[0], box.centre[1] + 1.2 * size * ((len(lines) - 1) / 2 - row)
        yield SawMark("text", _text_box(at, line, size), line)


def _text_box(centre: Point, text: str, size: float) -> Box:
    half = max(size, _LETTER_WIDTH * size * len(text)) / 2
    return Box(-half, -size / 2, half, size / 2).shifted(*centre)


def _letter_places(box: Box, whole: Box, size: float) -> list[Point]:
    """Returns places for a piece's letter: beside the sheet if it runs right across, or else in a corner."""
    out = 1.4 * size
    if box == whole:
        return [(-out, whole.top + out)]
    inside = box.grown(-min(1.1 * size, box.width / 2, box.height / 2))
    places = [(inside.left, inside.top), (inside.right, inside.top), (inside.left, inside.bottom)]
    if box.width >= whole.width - out:
        return [(-out, box.centre[1]), (whole.right + out, box.centre[1]), *places]
    if box.height >= whole.height - out:
        return [(box.centre[0], whole.top + out), (box.centre[0], -out), *places]
    return [*places, (inside.right, inside.bottom)]
