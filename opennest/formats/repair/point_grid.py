"""Points in square cells, for joining ends and matching copies."""

import math
from collections import defaultdict

from opennest.geometry.box import Point


class PointGrid:
    """Finds the points that lie within `reach` of a point."""

    def __init__(self, reach: float) -> None:
        self.points: list[Point] = []
        self._reach, self._side = reach, 7.3 * reach  # Round coordinates should not fall on the edges of cells.
        self._cells: defaultdict[tuple[float, float], list[int]] = defaultdict(list)

    def add(self, point: Point) -> int:
        self._cells[point[0] // self._side, point[1] // self._side].append(len(self.points))
        self.points.append(point)
        return len(self.points) - 1

    def near(self, point: Point) -> list[int]:
        (x, y), reach, side = point, self._reach, self._side
        return [
            index
            for column in {(x - reach) // side, (x + reach) // side}
            for row in {(y - reach) // side, (y + reach) // side}
            for index in self._cells.get((column, row), ())
            if math.dist(point, self.points[index]) <= reach
        ]
