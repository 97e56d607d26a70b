"""Draws the shared page's pictures as SVG, in which y points down.

Each part is drawn once, and every copy refers to that drawing, so a sheet of many copies stays small.
"""

from collections.abc import Iterable, Iterator

from opennest.checks.finding import Finding
from opennest.geometry.box import Box, Point
from opennest.geometry.path import Path
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.operation import Operation, operation_for
from opennest.model.shape import Contour, Shape
from opennest.reports.legend import colour_of, label_of
from opennest.reports.operation_look import caption_of
from opennest.reports.operation_look import colour_of as _tint_of
from opennest.reports.shared_page.markup import Markup, tag
from opennest.reports.svg_paths import path_data, svg_number

_BORDER_DIVISOR, _FINDING_RADIUS_DIVISOR = 60, 90
"""A picture's longer side is divided by these to give the other sizes, so that it looks the same at any scale."""


def part_definitions(job: Job) -> Markup:
    """Returns a hidden SVG that draws each part once, with the id `part-N`."""

    def path_of(contours: Iterable[Contour], **style: str) -> Markup | None:
        data = _flipped_path_data(contour.path for contour in contours)
        return tag("path", d=data, **style) if data else None

    def definition(index: int, shape: Shape) -> Markup:
        body = path_of((shape.outline, *shape.holes), fill=colour_of(index))
        worked = (
            path_of((mark for mark in marks if mark.path.closed == is_area), class_=name, color=_tint_of(operation))
            for operation, marks in worked_marks(job, shape).items()
            for name, is_area in (("worked area", True), ("worked", False))
        )
        marks = path_of((mark for mark in shape.marks if not mark.operation), class_="mark")
        return tag("g", body, worked, path_of(shape.slits, class_="slit"), marks, id=f"part-{index}")

    parts = (definition(index, part.shape) for index, part in enumerate(job.parts))
    return tag("svg", tag("defs", parts), class_="definitions", aria_hidden="true")


def worked_marks(job: Job, shape: Shape) -> dict[Operation, list[Contour]]:
    """Returns the contours of a shape's fills, pockets and drilling, by their kind, layer, colour and depth."""
    found: dict[Operation, list[Contour]] = {}
    for contour, mark in enumerate(shape.marks, 1 + len(shape.holes)):
        if mark.operation:
            depth = None if mark.operation == "fill" else operation_for(job.operations, shape, contour).depth
            found.setdefault(Operation(mark.operation, mark.layer, mark.colour, depth=depth), []).append(mark)
    return found


def operation_key(job: Job, sheet: Sheet) -> Iterator[Markup]:
    """Yields an entry of the legend for each fill, pocket and drilling on a sheet, and for its keep-out zones."""
    if job.stock[sheet.stock].keep_outs:
        yield tag("li", tag("span", class_="swatch keep-out"), "Keep-out zone")
    shapes = (job.parts[part].shape for part in sorted({placement.part for placement in sheet.placements}))
    operations = (operation for shape in shapes for operation in worked_marks(job, shape))
    for tint, caption in dict.fromkeys((_tint_of(each), caption_of(each, job.units)) for each in operations):
        yield tag("li", tag("span", class_="swatch", style=f"background: {tint}"), caption)


def thumbnail(job: Job, part: int) -> Markup:
    """Returns the small picture of a part for the parts list."""
    view = _view_box(job.parts[part].shape.box)
    return tag("svg", tag("use", href=f"#part-{part}"), viewBox=view, class_="thumbnail", aria_hidden="true")


def sheet_drawing(job: Job, index: int, findings: Iterable[Finding]) -> Markup:
    """Returns the picture of one sheet: its stock, its numbered parts, its cut-offs, and a ring at each finding."""
    sheet = job.sheets[index]
    stock, whole = job.stock[sheet.stock], Box(0.0, 0.0, *job.size_of(sheet))
    size = max(whole.width, whole.height)
    ring_radius = size / _FINDING_RADIUS_DIVISOR
    cut_offs = (Path.through([cut.start, cut.end], closed=False) for cut in sheet.cut_offs)
    return tag(
        "svg",
        tag("path", d=_flipped_path_data([stock.outline or Path.rectangle(whole)]), class_="stock"),
        (tag("path", d=_flipped_path_data([zone]), class_="keep-out") for zone in stock.keep_outs),
        _placements(sheet),
        tag("path", d=_flipped_path_data(cut_offs), class_="cut-off"),
        tag("g", _part_numbers(job, sheet, size), class_="labels"),
        (tag("circle", cx=float(f.at[0]), cy=-float(f.at[1]), r=ring_radius, class_=f.level) for f in findings),
        viewBox=_view_box(whole),
        role="img",
        aria_label=f"The layout of sheet {index + 1}",
        tabindex=0,
    )


def _placements(sheet: Sheet) -> Iterator[Markup]:
    """Yields a reference to its part's drawing for each placement."""
    for placement in sheet.placements:
        transform = f"translate({svg_number(placement.x)} {svg_number(-placement.y)})"
        if placement.rotation_deg:
            transform += f"rotate({-placement.rotation_deg:.9g})"
        if placement.mirrored:
            transform += "scale(-1 1)"
        yield tag("use", href=f"#part-{placement.part}", transform=transform, data_part=placement.part)


def _part_numbers(job: Job, sheet: Sheet, sheet_size: float) -> Iterator[Markup]:
    for placement in sheet.placements:
        middle, height = label_of(job.parts[placement.part].shape, placement.part + 1, sheet_size)
        yield _text(placement.part + 1, placement.transform.apply(middle), height)


def _text(label: int, at: Point, height: float) -> Markup:
    return tag("text", label, x=float(at[0]), y=-float(at[1]), font_size=height)


def _flipped_path_data(paths: Iterable[Path]) -> str:
    return path_data(paths, top=0.0, digits=3)


def _view_box(box: Box) -> str:
    box = box.grown(max(box.width, box.height) / _BORDER_DIVISOR)
    return " ".join(map(svg_number, (box.left, -box.top, box.width, box.height)))
