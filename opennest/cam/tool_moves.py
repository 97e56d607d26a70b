"""The moves of a router's tool that all its cuts share: going down in passes, by ramps and by pecks.

Heights are z values: 0 is the top of the stock, and they are negative inside it.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from opennest.cam.contour_plan import UNPLANNED_RAPID
from opennest.cam.toolpath import Cut, CutKind, Move, MoveRole
from opennest.errors import InputError
from opennest.geometry.box import Point
from opennest.geometry.measured_path import MeasuredPath
from opennest.geometry.segments import Line, Segment
from opennest.geometry.tolerance import SAME_POINT
from opennest.model.cut_chart import ChartRow
from opennest.model.machine_rules import RouterRules
from opennest.model.operation import Operation
from opennest.model.tool import Tool
from opennest.pointing import pointing

MAX_RAMP_LAPS = 3
"""The most laps of a loop that one ramp may take. In a small hole the ramp is made steeper, and slower, instead."""

_MAX_PASSES = 500
"""More passes than this come from a mistyped pass depth, and would make a huge program."""

Pass = tuple[float, float]
"""The height that a pass starts from, and the height that it cuts at."""


class ToolMoves:
    """Gathers the moves of one cut, and keeps track of where the tool is."""

    def __init__(self, row: ChartRow, at: Point) -> None:
        self.feed, self.plunge_feed = row.feed, min(row.plunge_feed, row.feed)
        self.at, self.z = at, 0.0
        self.moves: list[Move] = []

    def move_z(self, z: float, role: MoveRole = "plunge", *, cutting: bool = True) -> None:
        """Moves straight up or down. It goes down at the plunge feed, unless it is not `cutting` any material."""
        if z != self.z:
            feed = self.plunge_feed if cutting and z < self.z else self.feed
            self.moves.append(Move(Line(self.at, self.at), role, feed, z))
            self.z = z

    def follow(self, segments: Sequence[Segment], role: MoveRole, z: float) -> None:
        """Moves along the segments, and goes evenly to `z` on the way. It never sinks faster than it plunges."""
        length, top, travelled = sum(segment.length for segment in segments), self.z, 0.0
        feed = min(self.feed, self.plunge_feed * math.hypot(length, top - z) / (top - z)) if z < top else self.feed
        for number, segment in enumerate(segments, start=1):
            travelled += segment.length
            self.at = segment.end
            self.z = z if number == len(segments) or z == top else top + (z - top) * travelled / length
            self.moves.append(Move(segment, role, feed, self.z))

    def ramp_along(self, line: MeasuredPath, length: float, z: float) -> None:
        """Sinks to `z` while it goes out along a line from its start and back, for about `length` in all."""
        laps = min(MAX_RAMP_LAPS, math.ceil(length / 2 / line.length)) if length and line.length else 0
        out = line.between(0, min(length / 2 / laps, line.length)) if laps else []
        self.follow((out + [segment.reversed() for segment in reversed(out)]) * laps, "ramp", z)
        self.move_z(z)

    def peck(self, passes: Sequence[Pass]) -> None:
        """Drills, with one peck for each pass. Rising to the top before each clears the chips."""
        for top, z in passes:
            if z < top:
                self.move_z(0.0)
                self.move_z(top, cutting=False)
                self.move_z(z)

    def cut(
        self, kind: CutKind, contour: int | None, tool: Tool | None = None, operation: Operation | None = None
    ) -> Cut:
        """Returns the moves so far as one cut."""
        return Cut(kind, None, contour, tuple(self.moves), UNPLANNED_RAPID, tool=tool, operation=operation)


def equal_passes(top: float, bottom: float, pass_depth: float) -> list[Pass]:
    """Returns the fewest equal passes that go from one height down to another.

    >>> equal_passes(0, -6, 4)
    [(0, -3.0), (-3.0, -6)]
    """
    count = max(1, math.ceil((top - bottom - SAME_POINT) / pass_depth))
    if count > _MAX_PASSES:
        raise InputError(
            pointing(
                f"A pass depth of {pass_depth:g} mm takes more than {_MAX_PASSES} passes. Make it deeper.", "pass_depth"
            )
        )
    return list(pairwise([top, *(top + (bottom - top) * k / count for k in range(1, count)), bottom]))


def ramp_length(rules: RouterRules, drop: float) -> float:
    """Returns how far the tool travels while it sinks by `drop`, which is 0 if it plunges."""
    return drop / math.tan(math.radians(rules.ramp_angle_deg)) if rules.entry == "ramp" else 0.0
