"""Finds the parts of a drawing that are the same part, shifted or turned. Mirror images are different parts."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from opennest.formats.repair.bodies import Body
from opennest.formats.repair.point_grid import PointGrid
from opennest.formats.repair.tolerance import TOUCHING
from opennest.formats.repair.trace import Trace
from opennest.geometry.box import Point

Landmark = tuple[complex, object, float]
"""A place, what kind of line it is on, and the radius if it is the centre of a circle."""


@dataclass(eq=False)
class Copies:
    bodies: list[Body]
    turned: int = 0
    """How many lie at another angle than the first."""
    _grid: PointGrid = field(default_factory=lambda: PointGrid(TOUCHING))

    @cached_property
    def landmarks(self) -> list[Landmark]:
        """Of the first body, measured from their mean."""
        body = self.bodies[0]
        kinds = enumerate(([body.outline], body.holes, body.marks, body.slits))
        found = [landmark for kind, traces in kinds for trace in traces for landmark in _landmarks(trace, kind)]
        mean = sum(place for place, _, _ in found) / len(found)
        return [(place - mean, kind, radius) for place, kind, radius in found]

    @cached_property
    def spread(self) -> Point:
        """Two measures that no turn changes, and that differ between copies by less than landmarks do."""
        distances = [abs(place) for place, _, _ in self.landmarks]
        radii, scale = sum(radius for _, _, radius in self.landmarks), math.sqrt(len(distances))
        return sum(distances) / scale, max(distances) + radii / scale

    def turn_from(self, other: "Copies") -> complex | None:
        """The turn that lays `other` on the first body."""
        if len(self.landmarks) != len(other.landmarks):
            return None
        for place, _, _ in self.landmarks[len(self._grid.points) :]:
            self._grid.add((place.real, place.imag))
        if self._matches(other, 1):
            return 1
        far = max((place for place, _, _ in other.landmarks), key=abs)
        # A hole has fewer likenesses than a corner, so it leaves fewer turns to try.
        far = hole if abs(hole := other.landmarks[-1][0]) > abs(far) / 3 else far
        as_far = (place for place, _, _ in self.landmarks if abs(abs(place) - abs(far)) <= TOUCHING < abs(place))
        turns = (place / far / abs(place / far) for place in as_far if far)
        return next((turn for turn in turns if self._matches(other, turn)), None)

    def _matches(self, other: "Copies", turn: complex) -> bool:
        for place, kind, radius in reversed(other.landmarks):  # Holes first: they tell the turns of a disc apart.
            place *= turn
            near = (self.landmarks[k] for k in self._grid.near((place.real, place.imag)))
            if not any(kind == own and abs(radius - size) <= TOUCHING / 2 for _, own, size in near):
                return False
        return True


class _SameSize:
    """Groups with one area. Most parts are alone in theirs, and then need no landmarks."""

    def __init__(self) -> None:
        self.groups: list[Copies] = []
        self._spreads = PointGrid(TOUCHING / 2)

    def like(self, new: Copies) -> list[Copies]:
        for group in self.groups[len(self._spreads.points) :]:
            self._spreads.add(group.spread)
        return [self.groups[k] for k in self._spreads.near(new.spread)]


def grouped(bodies: Sequence[Body]) -> list[Copies]:
    groups: list[Copies] = []
    by_size = defaultdict[tuple[int, ...], _SameSize](_SameSize)
    for body in bodies:
        new, counts = Copies([body]), (len(body.holes), len(body.marks), len(body.slits))
        size = round(math.sqrt(body.outline.area) / TOUCHING)
        keys = (key for step in (0, -1, 1) if (key := (size + step, *counts)) in by_size)
        for group in (group for key in keys for group in by_size[key].like(new)):
            if (turn := group.turn_from(new)) is not None:
                group.bodies.append(body)
                group.turned += turn != 1
                break
        else:
            groups.append(new)
            by_size[size, *counts].groups.append(new)
    return groups


def _landmarks(trace: Trace, kind: int) -> list[Landmark]:
    """Every vertex and the middle of every segment; but a circle starts anywhere, so it has only its centre."""
    label = kind, trace.pen.layer, trace.pen.colour
    if trace.circle:
        return [(complex(*trace.circle[0]), label, trace.circle[1])]
    vertices = trace.path.vertices
    points = [complex(x, y) for x, y, _ in vertices]
    ends = points[1:] + points[:1] * trace.path.closed
    middles = [(a + b) / 2 - 0.5j * (b - a) * vertex[2] for a, b, vertex in zip(points, ends, vertices, strict=False)]
    return [(place, label, 0.0) for place in points + middles]
