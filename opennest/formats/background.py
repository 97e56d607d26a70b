"""Finds the white rectangle that some programs paint under a page. It is the paper, and not a part."""

from collections.abc import Iterable

from opennest.formats.strokes import WHITE, Stroke, control_box, control_points
from opennest.geometry.box import Box

_CORNER_SLACK = 0.01
"""A point within this share of each side from a corner of its shape's box counts as that corner."""


def with_background_ignored(strokes: Iterable[Stroke], paper: Box, min_share: float) -> list[Stroke]:
    """Returns the strokes, with any that is the page's background given a pen that is not cut.

    A background covers at least `min_share` of the page's width and height.
    """
    return [
        stroke._replace(pen=stroke.pen._replace(style="background", role="ignore"))
        if _is_background(stroke, paper, min_share)
        else stroke
        for stroke in strokes
    ]


def _is_background(stroke: Stroke, paper: Box, min_share: float) -> bool:
    """Tells whether a stroke is a white, filled rectangle as large as the page. Any other shape is artwork."""
    if (stroke.pen.colour, stroke.pen.style) != (WHITE, "filled") or not paper.area:
        return False
    box = control_box([stroke])
    if box.width < min_share * paper.width or box.height < min_share * paper.height:
        return False
    shares = [((x - box.left) / box.width, (y - box.bottom) / box.height) for x, y in control_points(stroke)]
    are_corners = all(min(share, 1 - share) <= _CORNER_SLACK for point in shares for share in point)
    return are_corners and len({(round(x), round(y)) for x, y in shares}) == 4
