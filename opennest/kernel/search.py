"""The requests and replies of the true-shape search.

A worker is sent a problem, then a task, and then any number of requests that each search for a short slice of time.
Lengths are in kernel units. `c/problem.h` explains the words, and `c/search.h` the algorithm.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from opennest.kernel.commands import KernelCommand
from opennest.kernel.host import Numbers
from opennest.kernel.rings import Ring, encode_ring

STEPS_PER_WORK = 38_000_000
"""The steps of this search that take about a second of one core."""

Bounds = tuple[int, int, int, int]
"""A box in kernel units: left, bottom, right and top."""


@dataclass(frozen=True)
class ItemOutline:
    """The rings of a part at no rotation, or of an obstacle."""

    grown: Ring
    """The part grown by half the spacing. Other parts must keep out of this."""
    holed: Ring
    """The same with the holes that can take a part. It may be empty if there are none."""
    bare: Ring
    """The part itself, which must keep out of obstacles. It may be empty if there are none."""
    largest_hole: float = 0.0
    """The area of the largest hole in `holed`."""
    is_obstacle: bool = False


class ItemPose(NamedTuple):
    """An outline at one angle."""

    outline: int
    """An index into the problem's outlines."""
    angle_deg: float
    exact: Bounds
    """The box of the part itself, which must stay within the container."""


@dataclass(frozen=True)
class ItemType:
    """A part, as the poses that it may take."""

    poses: Sequence[ItemPose]
    size: float
    """A typical length, which scales its losses and its moves."""
    pitch: int
    """The width of a cell in a scan for this type."""


@dataclass
class SearchProblem:
    """All that the depth fields depend on. A worker keeps its fields until it is sent another problem."""

    mean_size: float
    """A typical length of all the items."""
    max_field_cells: int
    outlines: list[ItemOutline] = field(default_factory=list)
    types: list[ItemType] = field(default_factory=list)


class ItemPlacement(NamedTuple):
    """Where one item lies."""

    sheet: int
    """An index into the task's containers, or `UNPLACED`."""
    pose: int = 0
    """An index into the poses of all types, counted one type after another."""
    x: float = 0
    y: float = 0


@dataclass(frozen=True)
class SearchTask:
    """The items of one search, where they start, and the containers that they may go in."""

    containers: Sequence[Bounds]
    types: Sequence[int]
    """The type of each item. Movable items come first, in the order in which they are offered a first place."""
    placements: Sequence[ItemPlacement]
    """Where each item starts."""
    movable: int
    """How many of the items may move."""
    min_sheets: int
    """How many sheets count as used whatever happens, since they hold pinned parts."""
    shortens: bool
    """Whether the search goes on once every item is placed."""
    values: Sequence[int] = ()
    """What each movable item is worth. With these, the search trades items to leave out as little value as it can."""
    trusts_start: bool = False
    """Whether items that still lie to each other as they started count as apart, whatever their rings say."""


@dataclass(frozen=True)
class Solution:
    """A layout without collisions that a worker has found."""

    rank: tuple[float, ...]
    """The items left unplaced or their value, the sheets in use, and the length used of the last. Less is better."""
    numbers: Numbers
    """The placements as they stand in the reply, ready to be passed on to another worker."""

    @property
    def placements(self) -> list[ItemPlacement]:
        """Returns the placement of each item."""
        rows = (self.numbers[k : k + 4] for k in range(0, len(self.numbers), 4))
        return [ItemPlacement(int(sheet), int(pose), x, y) for sheet, pose, x, y in rows]


class SliceResult(NamedTuple):
    """The reply to one slice of searching."""

    steps: float
    """The steps that it took."""
    finished: bool
    """Whether the search has nothing more to try."""
    solution: Solution | None
    """The worker's best solution, if it improved during the slice."""


def load_request(problem: SearchProblem) -> list[float]:
    """Returns the request that gives a worker a problem. Its reply is empty."""
    request: list[float] = [KernelCommand.LOAD, len(problem.outlines)]
    for outline in problem.outlines:
        rings = (*encode_ring(outline.grown), *encode_ring(outline.holed), *encode_ring(outline.bare))
        request += [outline.is_obstacle, *rings, outline.largest_hole]
    request += [problem.mean_size, len(problem.types)]
    for item_type in problem.types:
        request += [item_type.size, item_type.pitch, len(item_type.poses)]
        request += [value for pose in item_type.poses for value in (pose.outline, pose.angle_deg, *pose.exact)]
    return [*request, problem.max_field_cells]


def start_request(task: SearchTask, seed: int) -> list[float]:
    """Returns the request that begins a search in the problem that was loaded last. Its reply is empty."""
    containers = [len(task.containers), *(side for container in task.containers for side in container)]
    items: list[float] = [len(task.types), task.movable, *task.types, bool(task.values), *task.values]
    items += [value for start in task.placements for value in start]
    # A float64 holds whole numbers exactly only up to 2**53.
    return [KernelCommand.START, *containers, *items, task.min_sheets, task.shortens, task.trusts_start, seed % 2**53]


def search_request(steps: float, progress: float, compress_only: bool, offered: Solution | None) -> list[float]:
    """Returns the request to search for about `steps` more, from the `offered` solution if that is better.

    `progress` is the share of the budget that is spent, by which the kernel turns from exploring to compressing. With
    `compress_only` it never explores.
    """
    return [
        KernelCommand.SEARCH,
        steps,
        progress,
        compress_only,
        offered is not None,
        *(offered.numbers if offered else ()),
    ]


def read_slice_result(reply: Numbers) -> SliceResult:
    """Reads the reply to a `search_request`."""
    solution = Solution(rank=tuple(reply[2:5]), numbers=reply[5:]) if len(reply) > 2 else None
    return SliceResult(reply[0], bool(reply[1]), solution)
