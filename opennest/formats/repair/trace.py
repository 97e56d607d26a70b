"""A line of a drawing, as the steps of repair hand it to each other."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from opennest.formats.repair.tolerance import SMALLEST_LOOP, TOUCHING
from opennest.formats.strokes import Pen
from opennest.geometry.box import Box, Point
from opennest.geometry.path import Path, circle_of
from opennest.geometry.region import Region
from opennest.geometry.segments import segment
from opennest.geometry.tolerance import FLATTENING
from opennest.model.shape import Contour


@dataclass(eq=False)
class Trace:
    """A path and its pen. A closed one is a loop, and an open one a chain."""

    path: Path
    pen: Pen
    stands_clear: bool = False
    """Whether it is known not to touch the loop that it lies in."""

    @property
    def contour(self) -> Contour:
        return Contour(self.path, self.pen.layer, self.pen.colour)

    @cached_property
    def circle(self) -> tuple[Point, float] | None:
        return circle_of(self.path)

    @cached_property
    def box(self) -> Box:
        """It may fall short of an arc by the flattening tolerance."""
        return Box(*self.circle[0], *self.circle[0]).grown(self.circle[1]) if self.circle else Box.around(self.points)

    @cached_property
    def bounds(self) -> Box:
        """Whatever touches the path lies in here."""
        return self.box.grown(TOUCHING)

    @cached_property
    def points(self) -> list[Point]:
        """As `Path.flattened`, but with no object for each of a sampled curve's many lines."""
        vertices, points, done = self.path.vertices, list[Point](), 0
        corners = [(x, y) for x, y, _ in vertices]
        for k in [k for k, vertex in enumerate(vertices) if vertex[2]]:
            arc = segment(corners[k], corners[(k + 1) % len(corners)], vertices[k][2])
            points += corners[done:k] + arc.flattened(FLATTENING)[:-1]
            done = k + 1
        return points + corners[done:]

    @cached_property
    def area(self) -> float:
        if self.circle:
            return math.pi * self.circle[1] ** 2
        return self.inside.area if len(self.points) > 2 else 0.0

    @cached_property
    def inside(self) -> Region:
        return Region.polygon(self.points)

    @cached_property
    def line(self) -> Region:
        return Region.lines([self.points + self.points[: self.path.closed]])

    @cached_property
    def band(self) -> Region:
        """Whatever lies in here lies on the path."""
        return self.line.grown(2 * TOUCHING)

    @cached_property
    def core(self) -> Region:
        """The inside of a loop, less what only touches its edge."""
        return self.inside.grown(-2 * TOUCHING)

    @property
    def is_rectangle(self) -> bool:
        """For a loop, and along the axes."""
        return self.area > 0.9995 * self.box.area

    @property
    def is_round(self) -> bool:
        width, height = self.box.width, self.box.height
        return abs(width - height) < 0.01 * width and abs(self.area / self.box.area - math.pi / 4) < 0.015

    @property
    def is_straight(self) -> bool:
        return not self.path.closed and len(self.path.vertices) == 2 and not self.path.vertices[0][2]

    @property
    def is_speck(self) -> bool:
        """Whether a loop is too small or too thin to be anything."""
        size = max(self.box.width, self.box.height)
        return size < SMALLEST_LOOP or self.area < size * TOUCHING
