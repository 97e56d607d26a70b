"""Draws a sheet's program at true size: its cuts, leads, pierces, tabs and rapids, the parts' order, and any faults."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from opennest.geometry.box import Box, Point
from opennest.geometry.path import Path
from opennest.geometry.segments import Segment
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.reports.svg_paths import path_data, svg_number
from opennest.reports.toolpath_picture import (
    Ink,
    MoveStyle,
    inks_of,
    largest_inscribed_circle,
    move_style_of,
    pierce_points,
)
from opennest.verify.program import Program

_COLOURS: dict[MoveStyle, str] = {
    "up": "#94a3b8", "down": "#d97706", "mark": "#7c3aed", "cut": "#1d4ed8", "lead": "#059669", "tab": "#db2777"
}  # fmt: skip
"""The colour of each style of move, in the order of drawing, so that cuts lie over rapids."""
_FAULT_COLOUR = "#dc2626"

_HAIRLINES_PER_SHEET = 2500
"""The sheet's longer side is this many hairlines. The sizes below are in hairlines, so they suit any sheet."""
_BORDER = 20
_DASH = 4
_PIERCE_RADIUS, _TAB_RADIUS, _FAULT_RADIUS = 2, 6, 16
_MIN_FONT_SIZE, _MAX_FONT_SIZE = 12, 50


def toolpath_svg(job: Job, sheet: Sheet, program: Program) -> str:
    """Returns the picture as SVG. Each of its layers has an id, such as `cut`, `pierces` or `order`."""
    import svgwrite

    width, height = job.size_of(sheet)
    hairline = max(width, height) / _HAIRLINES_PER_SHEET
    # In SVG y points down, so every y is negated.
    box = Box(0, -height, width, 0).grown(_BORDER * hairline + program.toolpath.row.kerf)
    drawing = svgwrite.Drawing(size=(f"{svg_number(box.width)}mm", f"{svg_number(box.height)}mm"), debug=False)
    drawing["viewBox"] = " ".join(map(svg_number, (box.left, box.bottom, box.width, box.height)))
    _draw_layout(drawing, job, sheet, hairline)
    inks = inks_of(job, sheet, program)
    _draw_moves(drawing, program, inks, hairline)
    _draw_markers(drawing, program, inks, hairline)
    _draw_part_order(drawing, job, sheet, program, hairline)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{drawing.tostring()}\n'


def _draw_layout(drawing: Any, job: Job, sheet: Sheet, hairline: float) -> None:
    """Draws the stock, and the parts on it in grey."""
    edge = job.stock[sheet.stock].outline or Path.rectangle(Box(0, 0, *job.size_of(sheet)))
    _add_path(drawing, "stock", edge.segments, fill="#ffffff", stroke="#64748b", stroke_width=svg_number(hairline))
    shapes = (job.parts[placement.part].shape.transformed(placement.transform) for placement in sheet.placements)
    contours = (contour for shape in shapes for contour in (shape.outline, *shape.holes))
    segments = (segment for contour in contours for segment in contour.path.segments)
    _add_path(drawing, "parts", segments, fill="#e2e8f0", fill_rule="evenodd")


def _draw_moves(drawing: Any, program: Program, inks: list[Ink | None], hairline: float) -> None:
    """Draws one path for each ink and each style. Cuts are as wide as the kerf, and lifted rapids are dashed."""
    segments = defaultdict[Ink | MoveStyle, list[Segment]](list)
    for move, ink in zip(program.moves, inks, strict=True):
        segments[ink or move_style_of(program, move)].append(move.segment)
    for number, ink in enumerate(dict.fromkeys(filter(None, inks)), 1):
        width = max(hairline, ink.width)
        look = {"fill": "none", "stroke": ink.colour, "stroke_width": svg_number(width), "opacity": 0.7}
        group = drawing.add(drawing.g(id=f"operation-{number}", stroke_linecap="round", stroke_linejoin="round"))
        group.set_desc(title=ink.caption)
        _add_path(drawing, f"operation-{number}-moves", segments[ink], **look)
        group.add(drawing.elements.pop())
    dash = svg_number(_DASH * hairline)
    for style, colour in _COLOURS.items():
        width = hairline if style in ("up", "down", "mark") else max(hairline, program.toolpath.row.kerf)
        attributes = {"fill": "none", "stroke": colour, "stroke_width": svg_number(width), "opacity": 0.85}
        if style == "up":
            attributes["stroke_dasharray"] = f"{dash} {dash}"
        _add_path(drawing, style, segments[style], **attributes)


def _draw_markers(drawing: Any, program: Program, inks: list[Ink | None], hairline: float) -> None:
    """Draws a dot at each pierce, and a ring round each tab and each fault."""
    tabs = (tab.at for tab in program.toolpath.tabs)
    faults = (fault.at for fault in program.faults if fault.at)
    tab_radius = _TAB_RADIUS * hairline + program.toolpath.row.kerf
    ring = {"fill": "none", "stroke_width": svg_number(hairline)}
    pierces = pierce_points(program, program.moves, inks)
    _add_circles(drawing, "pierces", pierces, _PIERCE_RADIUS * hairline, fill=_COLOURS["lead"])
    _add_circles(drawing, "tabs", tabs, tab_radius, stroke=_COLOURS["tab"], **ring)
    _add_circles(drawing, "faults", faults, _FAULT_RADIUS * hairline, stroke=_FAULT_COLOUR, **ring)


def _draw_part_order(drawing: Any, job: Job, sheet: Sheet, program: Program, hairline: float) -> None:
    """Numbers the parts in the order that they are begun."""
    group = drawing.add(drawing.g(id="order", font_family="sans-serif", text_anchor="middle", fill="#0f172a"))
    for number, index in enumerate(program.toolpath.part_order, 1):
        placement = sheet.placements[index]
        centre, radius = largest_inscribed_circle(job.parts[placement.part].shape)
        x, y = placement.transform.apply(centre)
        size = min(_MAX_FONT_SIZE * hairline, max(radius, _MIN_FONT_SIZE * hairline))
        baseline = size / 3 - y  # A digit's middle is about a third of the font's size above its baseline.
        group.add(drawing.text(str(number), (svg_number(x), svg_number(baseline)), font_size=svg_number(size)))


def _add_path(drawing: Any, name: str, segments: Iterable[Segment], **attributes: object) -> None:
    if data := path_data(_join_into_paths(segments), top=0):
        drawing.add(drawing.path(data, id=name, stroke_linejoin="round", stroke_linecap="round", **attributes))


def _add_circles(drawing: Any, name: str, centres: Iterable[Point], radius: float, **attributes: object) -> None:
    group = drawing.add(drawing.g(id=name, **attributes))
    for x, y in centres:
        group.add(drawing.circle((svg_number(x), svg_number(-y)), svg_number(radius)))


def _join_into_paths(segments: Iterable[Segment]) -> list[Path]:
    """Joins segments into open paths, and starts a new one wherever a segment does not follow on from the last."""
    chains: list[list[Segment]] = []
    for segment in segments:
        if not chains or chains[-1][-1].end != segment.start:
            chains.append([])
        chains[-1].append(segment)
    return [Path.of(chain, closed=False) for chain in chains]
