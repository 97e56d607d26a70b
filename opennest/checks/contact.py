"""How near two outlines come.

host   The one of a pair with the larger outline. Only it can hold the other in a hole, so it is never moved, and
       GEOS indexes it once.
guest  The other. Its holes cannot matter, so only its outline is moved into the host's coordinates.
core   An outline shrunk by the contact tolerance. Outlines that only touch do not reach each other's cores.
"""

from functools import cached_property, lru_cache
from typing import NamedTuple

from opennest.geometry.box import Point
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.tolerance import CONTACT
from opennest.geometry.transform import Transform
from opennest.model.shape import Shape

Pose = tuple[float, float, float, bool]
"""x, y, rotation_deg and mirrored: the fields of a Transform, which is slower to make and to hash."""

_POSE_DIGITS = 6


class Contact(NamedTuple):
    overlaps: bool
    gap: float
    at: Point


class Enclosure:
    """The inside of one closed path. Each polygon is made when first needed."""

    def __init__(self, path: Path) -> None:
        self.path, self.area = path, abs(path.area)

    @cached_property
    def inside(self) -> Region:
        return Region.inside(self.path)

    @cached_property
    def edge(self) -> Region:
        return self.inside.boundary()

    @cached_property
    def core(self) -> Region:
        # A sliver is shrunk by less, so that it keeps a core.
        return self.inside.grown(-min(CONTACT, self.area / (2 * self.path.length or 1)))

    @cached_property
    def room(self) -> Region:
        """What may be called inside, touching included."""
        return self.inside.grown(CONTACT)


class Body:
    """A shape, ready to be compared. Bodies are equal only to themselves, which makes them quick keys."""

    def __init__(self, shape: Shape) -> None:
        self.outline = Enclosure(shape.outline.path)
        self.holes = sorted((Enclosure(hole.path) for hole in shape.holes), key=lambda hole: -hole.area)


@lru_cache(maxsize=4096)
def body_of(shape: Shape) -> Body:
    return Body(shape)


def contact(first: Body, first_pose: Pose, second: Body, second_pose: Pose, gap: float) -> Contact | None:
    """Where two placed bodies overlap or come closer than `gap`; None if they do neither."""
    if first.outline.area < second.outline.area:
        first, first_pose, second, second_pose = second, second_pose, first, first_pose
    x, y, turn_deg, mirrored = first_pose
    shift = round(second_pose[0] - x, _POSE_DIGITS), round(second_pose[1] - y, _POSE_DIGITS)
    found = _relative_contact(first, turn_deg, mirrored, second, shift + second_pose[2:], gap)
    return found and found._replace(at=Transform(*first_pose).apply(found.at))


@lru_cache(maxsize=1 << 15)
def _relative_contact(
    host: Body, turn_deg: float, mirrored: bool, guest: Body, pose: Pose, gap: float
) -> Contact | None:
    move = Transform(*pose).then(Transform(0, 0, turn_deg, mirrored).inverse())
    outline, moved = host.outline, guest.outline.inside.transformed(move)
    if not outline.inside.intersects(moved):
        return _too_near(outline.edge, moved, gap)
    for hole in host.holes:
        if hole.area + CONTACT * hole.path.length < guest.outline.area:
            break
        if hole.path.box.grown(CONTACT).holds(moved.box) and hole.room.covers(moved):
            return _too_near(hole.edge, moved, gap)
    # Both cores are tried, because a sharp tip has no core of its own.
    if outline.core.intersects(moved) or outline.inside.intersects(guest.outline.core.transformed(move)):
        return Contact(True, 0.0, _place_of_overlap(host, moved))
    return _too_near(outline.edge, moved, gap)


def _too_near(edge: Region, moved: Region, gap: float) -> Contact | None:
    if gap <= CONTACT or not edge.within(gap - CONTACT, moved):
        return None
    (x0, y0), (x1, y1) = edge.nearest_points(moved)
    return Contact(False, ((x1 - x0) ** 2 + (y1 - y0) ** 2) ** 0.5, ((x0 + x1) / 2, (y0 + y1) / 2))


def _place_of_overlap(host: Body, moved: Region) -> Point:
    shared = host.outline.inside.intersection(moved.mended() if not moved.is_valid else moved)
    place = moved.box.centre
    holes = iter(host.holes)
    while not shared.is_empty:
        place = shared.inner_point()
        spot = Region.point(place)
        hole = next((h for h in holes if h.path.box.holds(spot.box) and h.inside.covers(spot)), None)
        if hole is None:
            break
        shared = shared.difference(hole.inside)
    return place
