"""As many of one part as fit on a sheet, or in a box on it, around what is there."""

from collections.abc import Iterator

from opennest.geometry.box import Box
from opennest.geometry.transform import Transform
from opennest.model.job import Job
from opennest.model.layout import Layout, Placement, Sheet
from opennest.model.limits import MOST_QUANTITY
from opennest.nesting.engine import Pause, Search
from opennest.nesting.packing.around import fill_around
from opennest.nesting.packing.interlock import Unit, tile
from opennest.nesting.packing.kinds import Kind, Pose, kind_of
from opennest.nesting.packing.pacing import Work, finish, paced
from opennest.nesting.packing.patterns import (
    BOXES_ONLY,
    CAREFUL,
    QUICK,
    THOROUGH,
    Patterns,
    may_interlock,
    start_packing,
)
from opennest.nesting.packing.room import Room
from opennest.nesting.packing.sheet_by_sheet import whole_room, with_added
from opennest.nesting.packing.tiling import Tiling
from opennest.nesting.pairs import Pair


def fill_sheet(job: Job, search: Search) -> Iterator[Layout | Pause]:
    """An engine that fills the job's first sheet, or else one of its first stock, with its first part.

    Each layout has more parts than the one before.
    """
    yield from paced(search.budget, _fuller_sheets(job), lambda layout: (-len(layout[0].placements),))


def fill_box(
    job: Job, sheet_index: int, part: int, box: Box | None = None, *, pair: Pair | None = None, most: int | None = None
) -> list[Placement]:
    """The placements to add to a sheet. With no box, it fills the whole sheet, or the used length of a roll.

    With a `pair`, that pair is tiled, and single parts take what it leaves. `most` parts are packed to the left.
    """
    sheet = job.sheets[sheet_index]
    room = whole_room(job, sheet)
    if box is not None:
        usable = room.stock.usable_box
        room = Room(job, sheet, Box(*map(max, box[:2], usable[:2]), *map(min, box[2:], usable[2:])))
    if min(room.box.width, room.box.height) <= 0 or most == 0:
        return []
    kind, patterns = finish(kind_of(job, part)), Patterns(room.spacing, CAREFUL, room.box)
    if pair is not None:
        patterns.known[kind] = finish(_tilings_of(pair, kind, room.spacing))
    return finish(_filled(room, kind, patterns, most or MOST_QUANTITY))


def _fuller_sheets(job: Job) -> Iterator[Layout | float]:
    sheet = job.sheets[0] if job.sheets else Sheet(0)
    room, kind = whole_room(job, sheet), (yield from kind_of(job, 0))
    gains = may_interlock(kind) or not room.is_clear
    for effort in (BOXES_ONLY, QUICK, CAREFUL, THOROUGH) if gains else (BOXES_ONLY, CAREFUL):
        added = yield from _filled(room, kind, Patterns(room.spacing, effort, room.box), MOST_QUANTITY)
        yield (with_added(sheet, added), *job.sheets[1:])


def _filled(room: Room, kind: Kind, patterns: Patterns, most: int) -> Work[list[Placement]]:
    packing = yield from start_packing(room, {kind: most}, patterns)
    return (yield from fill_around(packing, kind)).placements


def _tilings_of(pair: Pair, kind: Kind, spacing: float) -> Work[list[Tiling]]:
    """With the rows along each side of the pair."""
    tilings = []
    for turn in (0, 90):
        turned = [placement.transform.then(Transform(rotation_deg=turn)) for placement in (pair.first, pair.second)]
        poses = tuple(Pose(moved.rotation_deg, moved.mirrored).turned(0) for moved in turned)
        boxes = [kind.shape.turned_box(*pose).shifted(m.x, m.y) for pose, m in zip(poses, turned, strict=True)]
        offsets = tuple((box.left - boxes[0].left, box.bottom - boxes[0].bottom) for box in boxes)
        tilings += yield from tile(kind, spacing, Unit(poses, offsets))
    return tilings
