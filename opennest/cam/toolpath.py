"""The toolpath: what a machine does on one sheet, in no controller's dialect.

Lengths are millimetres, in the sheet's coordinates whatever the machine's origin, and z is 0 at the top of the stock.
A `placement` is an index into `Sheet.placements`. A `contour` is an index into `Shape.contours`, which lists the
outline, the holes, the marks and then the slits.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Literal, NamedTuple

from opennest.geometry.box import Point
from opennest.geometry.segments import Segment
from opennest.model.cut_chart import ChartRow
from opennest.model.machine_rules import TabKind
from opennest.model.operation import Operation
from opennest.model.tool import Tool

MoveRole = Literal[
    "cut", "lead-in", "lead-out", "overcut", "notch", "tab", "dogbone", "ramp", "plunge", "link",
    "overscan", "blank", "skip",
]  # fmt: skip
"""What a move is for. The less obvious roles are:

overcut  Runs on over what is already cut.
notch    Nicks a breaker tab from the scrap side.
tab      A router rises to, crosses and leaves a tab's top. For a beam it is the stretch of a machine tab, which the
         post hands to the controller; other tabs are simply the gap between two cuts.
dogbone  Goes into an inside corner and back: the only move that may enter a part.
link     Crosses the scrap between two outlines of a chain.

In a fill, the beam is dark for an overscan beyond a line's ends, for a blank within a line, and for a skip to the next.
"""

CutKind = Literal["mark", "slit", "hole", "drill", "spot", "outline", "cut-off", "fill", "pocket", "groove"]
"""What a cut makes. Marks and slits lie on their line, inside the part. A drill is a router's plunges at one point.

A fill engraves an area, and a pocket clears one to a depth. A groove follows an open path at a depth. An etched name
is made of marks.
A spot is a plasma's dimple at the centre of a hole that will be drilled."""


class Move(NamedTuple):
    """One line or arc of a cut."""

    segment: Segment
    """Its line or arc, seen from above. Where only z changes, this is a line of no length."""
    role: MoveRole
    feed: float
    """The speed, in mm/min."""
    z: float = 0.0
    """The height at the move's end. It changes evenly on the way, on arcs too, and is always 0 for a beam."""
    holds_height: bool = False
    """Whether a plasma makes this move with height control off, as in a tight corner."""


class Rapid(NamedTuple):
    """The travel from one cut to the next, with nothing being cut."""

    points: tuple[Point, ...]
    """Its corners, from where the last cut ended (at first, the machine's origin) to where the next starts."""
    head_up: bool = True

    @property
    def length(self) -> float:
        return math.fsum(math.dist(a, b) for a, b in pairwise(self.points))


class Compensated(NamedTuple):
    """A cut as it is programmed under G41 (left) or G42 (right), from which the controller makes the same centre line.

    The first move is a line from the pierce, longer than half the kerf: switch compensation on with it. Switch it off
    once the beam is off.
    """

    side: Literal["left", "right"]
    moves: Sequence[Move]


@dataclass(frozen=True)
class Cut:
    """All the moves from beam on to beam off, or one part's stretch of a chain.

    A router starts a cut at z = 0, and rises after it.
    """

    kind: CutKind
    placement: int | None
    """The part that it belongs to. This and `contour` are None for a cut-off."""
    contour: int | None
    moves: Sequence[Move]
    """The moves of the centre of the beam or tool. Each starts where the last one ended."""
    rapid: Rapid
    """The rapid that leads to its start."""
    small_hole: bool = False
    """Whether a plasma cuts this with height control off. The moves' feeds are already slowed."""
    compensated: Compensated | None = None
    """The moves that a post writes instead, where the controller offsets for the kerf."""
    joined: bool = False
    """Whether it goes on from the cut before it with the torch still on, as in a chain. It then has no pierce."""
    tool: Tool | None = None
    """The router's tool. None is the tool of the cut chart's row."""
    power: float | None = None
    """The S word. None follows the cut chart's row."""
    air: bool | None = None
    """Whether air assist is on. None follows the machine."""
    operation: Operation | None = None
    """The operation of its contour, as `operation_for` gives it. Previews take their colours from it."""
    lowered: float = 0.0
    """How far a laser's head is lowered for this pass, below the height at which it is in focus on top of the stock."""

    def changed(self, **fields: object) -> Cut:
        """Returns a copy with these fields changed. It is several times quicker than `dataclasses.replace`."""
        copy = object.__new__(Cut)
        object.__setattr__(copy, "__dict__", self.__dict__ | fields)
        return copy

    @property
    def start(self) -> Point:
        """Returns the point where the beam pierces, or the tool goes down."""
        return self.moves[0].segment.start

    @property
    def end(self) -> Point:
        return self.moves[-1].segment.end

    @property
    def length(self) -> float:
        """Returns the length of the moves as seen from above, leads included."""
        return math.fsum(move.segment.length for move in self.moves)


class Tab(NamedTuple):
    """A short stretch that is left uncut, to hold a part or slug in the sheet."""

    placement: int
    contour: int
    at: Point
    """Its middle, on the centre line of the cut."""
    width: float
    """The width that is left standing. The centre line is broken, or raised, for this and one kerf more."""
    kind: TabKind | Literal["microtab"]


NoteKind = Literal[
    "uncut", "unreached", "crowded", "lead", "tab", "compensation", "material", "order", "cut-off",
    "pierce", "common-line", "small-hole", "chain", "overscan", "name",
]  # fmt: skip
"""What a note is about.

uncut      The kerf or tool cannot enter this contour at all: nothing is cut for it.
unreached  It cannot enter a slot or corner of this contour; the rest is cut.
crowded    A neighbour is nearer than the kerf, so the cut stops short of it and the part is not freed.
pierce     A plasma pierces too near to a part, to the sheet's edge, or to an earlier pierce.

The others say where the plan departs from the settings.
"""


class Note(NamedTuple):
    """A message for the operator, about something that was not cut as it was drawn or set."""

    kind: NoteKind
    message: str
    """A whole sentence. Copies of a part get the same one, so that they can be shown together."""
    at: Point | None = None
    placement: int | None = None
    contour: int | None = None


@dataclass(frozen=True)
class Toolpath:
    """The cuts of one sheet in order, with their tabs and notes."""

    cuts: tuple[Cut, ...]
    row: ChartRow
    """The material's settings: kerf or tool diameter, power, pierce time and heights."""
    thickness: float | None = None
    tabs: tuple[Tab, ...] = ()
    notes: tuple[Note, ...] = ()

    @property
    def cut_length(self) -> float:
        return math.fsum(cut.length for cut in self.cuts)

    @property
    def rapid_length(self) -> float:
        return math.fsum(cut.rapid.length for cut in self.cuts)

    @property
    def lifts(self) -> int:
        """Returns how many of the rapids are made with the head up."""
        return sum(cut.rapid.head_up for cut in self.cuts)

    @property
    def tools(self) -> list[Tool]:
        """Returns a router's tools in the order of loading. There are none if the cut chart's tool does it all."""
        return [tool for tool, _ in groupby(cut.tool for cut in self.cuts) if tool]

    @property
    def part_order(self) -> list[int]:
        """Returns the placements in the order of their first cuts. Work that may all be done first does not count."""
        main_work = [cut.placement for cut in self.cuts if cut.kind not in ("mark", "pocket", "groove", "drill")]
        in_order = dict.fromkeys([*main_work, *[cut.placement for cut in self.cuts]])
        return [placement for placement in in_order if placement is not None]
