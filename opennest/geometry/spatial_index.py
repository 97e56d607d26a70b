"""Spatial indexes, which quickly find the boxes or segments that lie near a place."""

import math
from collections.abc import Iterable, Sequence

from opennest.geometry.box import Box, Point
from opennest.geometry.crossings import distance_between, distance_to
from opennest.geometry.segments import Segment

_BOXES_PER_CELL = 4
"""The average that cells are sized for. Smaller cells list each box more often; larger ones hold more to test."""


class BoxGrid:
    """A uniform grid of square cells, each of which lists the boxes that reach into it.

    In the page it answers small queries faster than a call to GEOS can.
    """

    def __init__(self, boxes: Sequence[Box]) -> None:
        self.boxes = boxes
        self._bounds = Box.joining(boxes) if boxes else Box(0, 0, 0, 0)
        cell_count = max(1.0, len(boxes) / _BOXES_PER_CELL)
        # Boxes in one thin row have next to no area, so there the longer side sets the size.
        longer_side = max(self._bounds.width, self._bounds.height)
        self._cell_size = max(math.sqrt(self._bounds.area / cell_count), longer_side / cell_count) or 1.0
        self._cells: dict[tuple[int, int], list[int]] = {}
        for index, box in enumerate(boxes):
            for cell in self._cells_of(box):
                self._cells.setdefault(cell, []).append(index)

    def meeting(self, box: Box) -> list[int]:
        """Returns the indexes of the boxes that overlap or touch this one, in rising order."""
        left, bottom, right, top = box
        found, boxes, cells = list[int](), self.boxes, self._cells
        if not boxes:
            return found
        own = self._cells_of(box)
        near = cells.get(own[0], ()) if len(own) == 1 else sorted(set().union(*filter(None, map(cells.get, own))))
        for index in near:
            other = boxes[index]
            if left <= other[2] and other[0] <= right and bottom <= other[3] and other[1] <= top:
                found.append(index)
        return found

    def _cells_of(self, box: Box) -> list[tuple[int, int]]:
        size, (left, bottom, right, top), (x0, y0, x1, y1) = self._cell_size, self._bounds, box
        first, last = int((x0 if x0 > left else left) // size), int((x1 if x1 < right else right) // size)
        low, high = int((y0 if y0 > bottom else bottom) // size), int((y1 if y1 < top else top) // size)
        if first == last and low == high:
            return [(first, low)]
        return [(column, row) for column in range(first, last + 1) for row in range(low, high + 1)]


class SegmentIndex:
    """Lines and arcs, indexed by their boxes for exact tests of distance.

    >>> from opennest.geometry.path import Path
    >>> circle = SegmentIndex(Path.circle((0, 0), 10).segments)
    >>> circle.near_point((0, 7), distance=5), circle.near_point((0, 0), distance=5)
    (True, False)
    """

    def __init__(self, segments: Iterable[Segment]) -> None:
        self.segments = tuple(segments)
        self.grid = BoxGrid([segment.box for segment in self.segments])

    def near_point(self, point: Point, distance: float) -> bool:
        """Returns whether any segment is nearer than `distance` to a point."""
        x, y = point
        for index in self.grid.meeting(Box(x - distance, y - distance, x + distance, y + distance)):
            if distance_to(self.segments[index], point) < distance:
                return True
        return False

    def near_segment(self, other: Segment, distance: float) -> bool:
        """Returns whether any segment is nearer than `distance` to another segment."""
        near = self.grid.meeting(other.box.grown(distance))
        return any(distance_between(self.segments[index], other) < distance for index in near)
