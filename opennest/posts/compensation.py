"""Where G41 or G42 puts the beam: beside each move, round outside corners, and short of inside ones."""

import math
from collections.abc import Sequence

from opennest.geometry.box import Point
from opennest.geometry.crossings import extended_crossings, turn_between
from opennest.geometry.offset import beside
from opennest.geometry.segments import Arc, Line, Segment
from opennest.posts.moves import Fault, ReadMove

_JOINED = 0.004
"""Offset moves whose ends lie this near need no corner; rounding alone parts them so far."""
_NO_CORNER = 0.05
"""In radians. Controllers run straight on through a smaller turn; this is LinuxCNC's limit."""


class _Stuck(Exception):
    """The controller would stop, or cut backwards."""


def compensated(moves: Sequence[ReadMove], left: float) -> tuple[list[ReadMove], list[Fault]]:
    """The moves, `left` to their left. The first is the entry, which starts where it was programmed to."""
    done: list[ReadMove] = []
    for move in moves:
        try:
            if move.segment.length:
                done += _next(done, move, left)
        except _Stuck as problem:
            return list(moves), [Fault("compensation", str(problem), move.segment.start, move.line)]
    return done, []


def _next(done: list[ReadMove], move: ReadMove, left: float) -> list[ReadMove]:
    """What a move becomes. At an inside corner it also shortens the last of `done`."""
    piece, side = move.segment, beside(move.segment, left)
    if side is None:
        raise _Stuck("This arc is too tight for the controller's kerf compensation.")
    if not done:
        if isinstance(piece, Arc) or piece.length <= abs(left):
            raise _Stuck("Kerf compensation must start on a line that is longer than half the kerf.")
        return [move._replace(segment=Line(piece.start, side.end))]
    last, corner = done[-1].segment, piece.start
    if math.dist(last.end, side.start) <= _JOINED:
        return [move._replace(segment=side)]
    turn = turn_between(*((point[0] - corner[0], point[1] - corner[1]) for point in (last.end, side.start)))
    if turn * left < 0:
        return [move._replace(segment=Arc(last.end, side.start, corner, turn)), move._replace(segment=side, wait_s=0.0)]
    if abs(turn) < _NO_CORNER:
        return [move._replace(segment=Line(last.end, side.start)), move._replace(segment=side, wait_s=0.0)]
    if len(done) == 1:
        # The entry is steered to where its own offset meets the next move's.
        way = (last.end[1] - corner[1]) / left, (corner[0] - last.end[0]) / left
        met = _meeting(Line((last.end[0] - way[0], last.end[1] - way[1]), last.end), side, corner)
        done[-1] = done[-1]._replace(segment=Line(last.start, met))
    else:
        met = _meeting(last, side, corner)
        done[-1] = done[-1]._replace(segment=last.between(0, _place(last, met)))
    return [move._replace(segment=side.between(_place(side, met), 1))]


def _meeting(first: Segment, second: Segment, corner: Point) -> Point:
    if not (points := extended_crossings(first, second)):
        raise _Stuck("The controller's kerf compensation cannot get into this corner.")
    return min(points, key=lambda point: math.dist(point, corner))


def _place(piece: Segment, point: Point) -> float:
    t = piece.nearest_t(point)
    if math.dist(piece.point_at(t), point) > _JOINED:
        raise _Stuck("This move is too short for the controller's kerf compensation to turn its corner.")
    return t
