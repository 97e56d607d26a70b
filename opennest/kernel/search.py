"""The requests and replies of the true-shape search. `c/problem.h` explains the words. Lengths are kernel units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from opennest.kernel.commands import Command
from opennest.kernel.host import Numbers
from opennest.kernel.rings import Ring, spelled

STEPS_PER_WORK = 38_000_000
"""About a second of one core."""

WAITING = -1

COMPRESSING = 0.86
"""At this progress, the search has just begun to take only small cuts from its best layout. See `c/search.c`."""

Bounds = tuple[int, int, int, int]


@dataclass(frozen=True)
class Outline:
    grown: Ring
    holed: Ring
    bare: Ring
    largest_hole: float = 0.0
    is_obstacle: bool = False


class Pose(NamedTuple):
    outline: int
    angle_deg: float
    exact: Bounds


@dataclass(frozen=True)
class Kind:
    poses: Sequence[Pose]
    size: float
    pitch: int


@dataclass
class Problem:
    mean_size: float
    detail: int
    """The most cells in a field."""
    outlines: list[Outline] = field(default_factory=list)
    kinds: list[Kind] = field(default_factory=list)


class Spot(NamedTuple):
    sheet: int
    pose: int = 0
    """Counted through all kinds."""
    x: float = 0
    y: float = 0


@dataclass(frozen=True)
class Task:
    rooms: Sequence[Bounds]
    kinds: Sequence[int]
    """Of each piece. Movable pieces come first, in the order in which they are offered a first place."""
    spots: Sequence[Spot]
    movable: int
    least_sheets: int
    shortens: bool


@dataclass(frozen=True)
class Found:
    rank: tuple[float, ...]
    """Pieces waiting, sheets in use, and the length used of the last. Less is better."""
    numbers: Numbers

    @property
    def spots(self) -> list[Spot]:
        rows = (self.numbers[k : k + 4] for k in range(0, len(self.numbers), 4))
        return [Spot(int(sheet), int(pose), x, y) for sheet, pose, x, y in rows]


class Slice(NamedTuple):
    steps: float
    finished: bool
    found: Found | None


def load_request(problem: Problem) -> list[float]:
    request: list[float] = [Command.LOAD, len(problem.outlines)]
    for outline in problem.outlines:
        rings = (*spelled(outline.grown), *spelled(outline.holed), *spelled(outline.bare))
        request += [outline.is_obstacle, *rings, outline.largest_hole]
    request += [problem.mean_size, len(problem.kinds)]
    for kind in problem.kinds:
        request += [kind.size, kind.pitch, len(kind.poses)]
        request += [value for pose in kind.poses for value in (pose.outline, pose.angle_deg, *pose.exact)]
    return [*request, problem.detail]


def start_request(task: Task, seed: int) -> list[float]:
    rooms = [len(task.rooms), *(side for room in task.rooms for side in room)]
    pieces = [len(task.kinds), task.movable, *task.kinds, *(value for spot in task.spots for value in spot)]
    return [Command.START, *rooms, *pieces, task.least_sheets, task.shortens, seed % 2**53]


def search_request(steps: float, progress: float, offered: Found | None) -> list[float]:
    return [Command.SEARCH, steps, progress, offered is not None, *(offered.numbers if offered else ())]


def read_slice(reply: Numbers) -> Slice:
    return Slice(reply[0], bool(reply[1]), Found(tuple(reply[2:5]), reply[5:]) if len(reply) > 2 else None)
