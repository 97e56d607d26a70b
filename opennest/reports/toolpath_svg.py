"""A sheet's program as a picture at true size: cuts, leads, pierces, tabs, rapids, the parts' order, and faults."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from opennest.geometry.box import Box, Point
from opennest.geometry.path import Path
from opennest.geometry.segments import Arc, Segment
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.shape import Shape
from opennest.posts.program import Program
from opennest.posts.spelling import number
from opennest.reports.toolpath_picture import Stroke, pierces, stroke_of

_COLOURS: dict[Stroke, str] = {
    "up": "#94a3b8", "down": "#d97706", "mark": "#7c3aed", "cut": "#1d4ed8", "lead": "#059669", "tab": "#db2777"
}  # fmt: skip
_FAULT_COLOUR = "#dc2626"
_LINES_ACROSS = 2500
"""A line is this many times thinner than the sheet is long."""


def toolpath_svg(job: Job, sheet: Sheet, program: Program) -> str:
    import svgwrite

    width, height = job.size_of(sheet)
    thin, kerf = max(width, height) / _LINES_ACROSS, program.toolpath.row.kerf
    box = Box(0, -height, width, 0).grown(20 * thin + kerf)
    drawing = svgwrite.Drawing(size=(f"{_text(box.width)}mm", f"{_text(box.height)}mm"), debug=False)
    drawing["viewBox"] = " ".join(map(_text, (box.left, box.bottom, box.width, box.height)))

    def layer(name: str, pieces: Iterable[Segment], **look: object) -> None:
        if data := _path_data(pieces):
            drawing.add(drawing.path(data, id=name, stroke_linejoin="round", stroke_linecap="round", **look))

    def dots(name: str, points: Iterable[Point], radius: float, **look: object) -> None:
        group = drawing.add(drawing.g(id=name, **look))
        for x, y in points:
            group.add(drawing.circle((_text(x), _text(-y)), _text(radius)))

    edge = job.stock[sheet.stock].outline or Path.rectangle(Box(0, 0, width, height))
    layer("stock", edge.segments, fill="#ffffff", stroke="#64748b", stroke_width=_text(thin))
    shapes = [job.parts[placed.part].shape.transformed(placed.transform) for placed in sheet.placements]
    rims = (piece for shape in shapes for rim in (shape.outline, *shape.holes) for piece in rim.path.segments)
    layer("parts", rims, fill="#e2e8f0", fill_rule="evenodd")
    strokes = defaultdict(list)
    for move in program.moves:
        strokes[stroke_of(program, move)].append(move.segment)
    for stroke, colour in _COLOURS.items():
        dashes = {"stroke_dasharray": f"{_text(4 * thin)} {_text(4 * thin)}"} if stroke == "up" else {}
        wide = thin if stroke in ("up", "down", "mark") else max(thin, kerf)
        layer(stroke, strokes[stroke], fill="none", stroke=colour, stroke_width=_text(wide), opacity=0.85, **dashes)
    dots("pierces", pierces(program), 2 * thin, fill=_COLOURS["lead"])
    ring = {"fill": "none", "stroke_width": _text(thin)}
    dots("tabs", (tab.at for tab in program.toolpath.tabs), 6 * thin + kerf, stroke=_COLOURS["tab"], **ring)
    dots("faults", (fault.at for fault in program.faults if fault.at), 16 * thin, stroke=_FAULT_COLOUR, **ring)
    order = drawing.add(drawing.g(id="order", font_family="sans-serif", text_anchor="middle", fill="#0f172a"))
    for place, index in enumerate(program.toolpath.part_order, 1):
        placement = sheet.placements[index]
        point, room = label_place(job.parts[placement.part].shape)
        (x, y), size = placement.transform.apply(point), min(50 * thin, max(room, 12 * thin))
        order.add(drawing.text(str(place), (_text(x), _text(size / 3 - y)), font_size=_text(size)))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{drawing.tostring()}\n'


@lru_cache(maxsize=256)
def label_place(shape: Shape) -> tuple[Point, float]:
    """The centre and radius of the largest circle in a part."""
    rough = min(shape.box.width, shape.box.height) / 50
    return shape.region.simplified(rough / 4).deepest_point(rough)


def _path_data(pieces: Iterable[Segment]) -> str:
    words, at = [], None
    for piece in pieces:
        if piece.start != at:
            words.append(f"M{_place(piece.start)}")
        at = piece.end
        if isinstance(piece, Arc):
            # SVG finds an arc's centre from its ends and radius, which is unsteady near half a turn.
            count, radius = math.ceil(abs(piece.sweep) / 2), _text(piece.radius)
            arc = f"A{radius} {radius} 0 0 {int(piece.sweep < 0)} "
            words += [arc + _place(piece.point_at(k / count)) for k in range(1, count + 1)]
        else:
            words.append(f"L{_place(at)}")
    return "".join(words)


def _place(point: Point) -> str:
    return f"{_text(point[0])} {_text(-point[1])}"


def _text(value: float) -> str:
    return number(value, 3)
