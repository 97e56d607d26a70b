"""Quick answers to "is anything near here?", among many lines and arcs."""

import math
from collections.abc import Iterable, Sequence

from opennest.geometry.box import Box, Point
from opennest.geometry.crossings import distance_between, distance_to
from opennest.geometry.segments import Segment

_BOXES_A_CELL = 4


class BoxGrid:
    """Boxes in square cells. In the page this answers small questions faster than a call to GEOS can."""

    def __init__(self, boxes: Sequence[Box]) -> None:
        self.boxes = boxes
        self._all = Box.joining(boxes) if boxes else Box(0, 0, 0, 0)
        count = max(1.0, len(boxes) / _BOXES_A_CELL)
        self._size = max(math.sqrt(self._all.area / count), max(self._all.width, self._all.height) / count) or 1.0
        self._cells: dict[tuple[int, int], list[int]] = {}
        for index, box in enumerate(boxes):
            for cell in self._cells_of(box):
                self._cells.setdefault(cell, []).append(index)

    def meeting(self, box: Box) -> list[int]:
        """The positions of the boxes that meet this one, in rising order."""
        left, bottom, right, top = box
        found, boxes = [], self.boxes
        for index in {index for cell in self._cells_of(box) for index in self._cells.get(cell, ())}:
            other = boxes[index]
            if left <= other[2] and other[0] <= right and bottom <= other[3] and other[1] <= top:
                found.append(index)
        return sorted(found)

    def _cells_of(self, box: Box) -> list[tuple[int, int]]:
        size, (left, bottom, right, top) = self._size, self._all
        columns = range(int(max(box[0], left) // size), int(min(box[2], right) // size) + 1)
        rows = range(int(max(box[1], bottom) // size), int(min(box[3], top) // size) + 1)
        return [(column, row) for column in columns for row in rows]


class Edges:
    """
    >>> from opennest.geometry.path import Path
    >>> rim = Edges(Path.circle((0, 0), 10).segments)
    >>> rim.near_point((0, 7), reach=5), rim.near_point((0, 0), reach=5)
    (True, False)
    """

    def __init__(self, pieces: Iterable[Segment]) -> None:
        self.pieces = tuple(pieces)
        self.grid = BoxGrid([piece.box for piece in self.pieces])

    def near_point(self, point: Point, reach: float) -> bool:
        return any(distance_to(piece, point) < reach for piece in self._near(Box(*point, *point), reach))

    def near_piece(self, other: Segment, reach: float) -> bool:
        return any(distance_between(piece, other) < reach for piece in self._near(other.box, reach))

    def _near(self, box: Box, reach: float) -> list[Segment]:
        return [self.pieces[index] for index in self.grid.meeting(box.grown(reach))]
