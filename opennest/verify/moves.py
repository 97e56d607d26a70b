"""The moves and faults that are found by reading a program's text.

Lengths are millimetres in the sheet's coordinates, and z is 0 at the top of the stock. Lines count from 0.
"""

from typing import TYPE_CHECKING, Literal, NamedTuple

from opennest.geometry.box import Point
from opennest.geometry.segments import Segment
from opennest.model.tool import Tool

if TYPE_CHECKING:
    from opennest.verify.passages import ReadMoves

HEIGHT_TOLERANCE = 0.003
"""Two heights this close are the same, because rounding a Z word can make them differ by so much."""

Action = Literal["rapid", "dry", "cut", "mark"]
"""What the head does during a move. A dry move runs at a feed, with the beam or spindle off."""

FaultKind = Literal[
    "code", "arc", "compensation", "gouge", "missed", "dropped", "bed", "rapid", "depth", "height", "tool"
]
"""docs/toolpath.md says what each kind means, under Read-back."""


class ReadMove(NamedTuple):
    """One move that the controller would make."""

    line: int
    action: Action
    segment: Segment
    """The path of the centre of the beam or tool, after any G41 or G42."""
    z_from: float
    z_to: float
    feed: float
    """The speed in mm/min. That of a rapid is the machine's rapid speed."""
    head_up: bool
    wait_s: float
    """The seconds spent standing still before the move: dwells, piercing, and lifts that the controller makes."""
    pierces: bool
    """Whether it is the first move since the beam came on, or takes a router's tool into the stock."""
    height_control: bool = False
    """Whether a code has switched a plasma's height control on."""
    power: float | None = None
    """The S word that is in force."""
    air: bool = False
    tool: Tool | None = None
    """The tool of a router, if that is not its main tool."""


class Fault(NamedTuple):
    """A reason not to run the program."""

    kind: FaultKind
    message: str
    at: Point | None = None
    line: int | None = None
    placement: int | None = None

    def __str__(self) -> str:
        """Returns the message with its place, and with its line counted from 1 as an editor shows it."""
        where = []
        if self.line is not None:
            where.append(f"line {self.line + 1}")
        if self.at:
            where.append(f"x {self.at[0]:.2f}, y {self.at[1]:.2f} mm on the sheet")
        return f"{self.message.removesuffix('.')} ({'; '.join(where)})." if where else self.message


class ReadBack(NamedTuple):
    """What a program's text would make the machine do, and what is wrong with that."""

    moves: "ReadMoves"
    faults: tuple[Fault, ...]
