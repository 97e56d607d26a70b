"""A part's geometry: true lines and arcs, with the layer and colour that each was drawn in."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.transform import Transform


@dataclass(frozen=True)
class Contour:
    path: Path
    layer: str = ""
    colour: str = ""
    """As "#rrggbb", or empty."""


@dataclass(frozen=True)
class Shape:
    """Closed paths may run either way: whoever needs a direction orients them."""

    outline: Contour
    holes: tuple[Contour, ...] = ()
    marks: tuple[Contour, ...] = ()
    """Engraved, not cut."""
    slits: tuple[Contour, ...] = ()
    """Open cuts, such as a living hinge: cut on the line, with no kerf offset."""

    @staticmethod
    def of(outline: Path, holes: Iterable[Path] = ()) -> Shape:
        return Shape(Contour(outline), tuple(Contour(hole) for hole in holes))

    @property
    def contours(self) -> tuple[Contour, ...]:
        return self.outline, *self.holes, *self.marks, *self.slits

    @property
    def box(self) -> Box:
        return self.outline.path.box

    @cached_property
    def area(self) -> float:
        """Net of holes."""
        return abs(self.outline.path.area) - sum(abs(hole.path.area) for hole in self.holes)

    @cached_property
    def region(self) -> Region:
        """The material: inside the outline, outside the holes."""
        return Region.inside(self.outline.path, (hole.path for hole in self.holes))

    def turned_box(self, rotation_deg: float, mirrored: bool = False) -> Box:
        """The exact box of the outline, mirrored and rotated about the part's origin."""
        pose = rotation_deg, mirrored
        if pose not in self._turned_boxes:
            self._turned_boxes[pose] = self.outline.path.transformed(Transform(0, 0, *pose)).box
        return self._turned_boxes[pose]

    def transformed(self, transform: Transform) -> Shape:
        return self.with_paths(lambda path: path.transformed(transform))

    def at_origin(self) -> Shape:
        """With the lower left of its box there."""
        return self.transformed(Transform(0.0 - self.box.left, 0.0 - self.box.bottom))

    def with_paths(self, change: Callable[[Path], Path]) -> Shape:
        def changed(*contours: Contour) -> tuple[Contour, ...]:
            return tuple(replace(contour, path=change(contour.path)) for contour in contours)

        return Shape(changed(self.outline)[0], changed(*self.holes), changed(*self.marks), changed(*self.slits))

    # Shapes are keys of many caches, and hashing every vertex each time would cost more than the caches save.
    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(tuple(contour.path for contour in self.contours))

    @cached_property
    def _turned_boxes(self) -> dict[tuple[float, bool], Box]:
        return {}
