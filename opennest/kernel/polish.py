"""The requests and replies of polishing. `c/bodies.h` explains the words. Lengths are kernel units."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from opennest.kernel.commands import Command
from opennest.kernel.host import Numbers
from opennest.kernel.rings import Ring, spelled


class Freedom(IntEnum):
    OBSTACLE = 0
    PINNED = 1
    SLIDES = 2
    TURNS = 3


class Body(NamedTuple):
    grown: int
    bare: int
    freedom: Freedom


class Arrangement(NamedTuple):
    length: float
    """Where the room ends on the right."""
    places: Numbers
    """Each body's x, y, and angle in radians."""


class Pressed(NamedTuple):
    steps: float
    deepest: float
    """The depth of the worst overlap."""
    arrangement: Arrangement


def load_request(room: Sequence[int], skin: int, figures: Sequence[Ring], bodies: Sequence[Body]) -> list[float]:
    rings = [value for ring in figures for value in spelled(ring)]
    return [Command.LOAD_BODIES, *room, skin, len(figures), *rings, len(bodies), *(v for body in bodies for v in body)]


def press_request(start: Arrangement, force: float, most_steps: int, least_gain: float) -> list[float]:
    """A `force` of 1 pushes one point a skin deep. It ends once a few steps shorten by less than `least_gain` skins."""
    return [Command.PRESS, most_steps, force, least_gain * force, start.length, *start.places]


def read_pressed(reply: Numbers) -> Pressed:
    return Pressed(reply[0], reply[1], Arrangement(reply[2], reply[3:]))
