"""Prepares a cut's moves for writing. The work is done once, for all the copies of a part that share those moves."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from opennest.cam.toolpath import Move, MoveRole
from opennest.geometry.box import Point
from opennest.geometry.segments import Arc
from opennest.machines.dialect import Dialect
from opennest.posts.formatting import split_arc


class WrittenPath(NamedTuple):
    """Moves in the form in which a dialect takes them, in the coordinates in which they were planned."""

    moves: list[Move]
    ends: list[Point]
    roles: list[MoveRole]
    plain_until: list[int]
    """For each move, the index of the next one that is not plain.

    A plain move is a line at the feed and height of the move before it, and too long to vanish by rounding. So it
    is written as G1 with only X and Y, whichever copy it is on.
    """


def written_path(moves: Sequence[Move], z_from: float, dialect: Dialect, resolution: float) -> WrittenPath:
    """Prepares moves that begin at the height `z_from`. `resolution` is the millimetres in a number's last digit."""
    written = _with_arcs_split(moves, z_from, dialect)
    ends = [move[0][1] for move in written]
    plain_until, until, least_length = [], len(written), 2 * resolution
    for index in reversed(range(len(written))):
        plain_until.append(until)
        move, before = written[index], written[index - 1]
        is_short = math.dist(ends[index], ends[index - 1]) < least_length
        if is_short or type(move[0]) is Arc or move[2] != before[2] or move[3] != before[3]:
            until = index
    return WrittenPath(written, ends, [move[1] for move in written], plain_until[::-1])


def _with_arcs_split(moves: Sequence[Move], z_from: float, dialect: Dialect) -> list[Move]:
    """Returns the moves with each arc as segments that survive rounding, which share its change of height."""
    written = []
    for move in moves:
        arc, z = move[0], move[3]
        if type(arc) is Arc:
            # An arc in OpenSBP is level.
            segments = split_arc(arc, dialect.arcs == "lines" or (dialect.language == "opensbp" and z != z_from))
            for count, segment in enumerate(segments, 1):
                z_to = z - (z - z_from) * (len(segments) - count) / len(segments)
                written.append(Move(segment, move.role, move.feed, z_to))
        else:
            written.append(move)
        z_from = z
    return written
