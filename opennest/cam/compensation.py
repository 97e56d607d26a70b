"""Turns a checked centre line back into the path to program under G41 or G42.

Working back from the centre line means that the controller cuts exactly what was checked, leads included. Where it
could not, as at a slot narrower than the kerf, there is no such path.
"""

import math

from opennest.cam.toolpath import Compensated, Move
from opennest.geometry.box import Point
from opennest.geometry.crossings import extended_crossings, turn_between
from opennest.geometry.offset import SPECK, beside
from opennest.geometry.segments import Arc, Line, Segment
from opennest.geometry.tolerance import SAME_POINT

_JOINED = 2 * SPECK
_SHARPEST = math.radians(160)
_SHORTEST_ENTRY = 2.0
"""In radii."""

_SHORTEST_MOVE = 0.05
"""Rounding turns a shorter move so far that the controller takes it for a corner."""


def compensated(moves: list[Move], radius: float, scrap: int) -> Compensated | None:
    entry = moves[0].segment
    if moves[0].role != "lead-in" or not isinstance(entry, Line) or entry.length <= _SHORTEST_ENTRY * radius:
        return None
    moves = _with_long_second(moves)
    # Controllers differ in how they turn off the entry; a long move after it gives any of them room.
    turn = turn_between(entry.direction_at(1), moves[1].segment.direction_at(0))
    if abs(turn) > SPECK and moves[1].segment.length < 2 * radius:
        return None
    kept: list[Move] = []
    rolled = False
    for move in moves:
        piece = beside(move.segment, -scrap * radius)
        if piece is None or (isinstance(piece, Arc) and piece.radius < _JOINED):
            rolled = True  # The controller rolls round an outside corner by itself.
            continue
        if kept and math.dist(kept[-1].segment.end, piece.start) > _JOINED:
            corner = None if rolled else _inside_corner(kept[-1].segment, piece, radius, scrap)
            if corner is None:
                return None
            before = kept[-1].segment
            kept[-1] = kept[-1]._replace(segment=_stretched(before, before.start, corner))
            piece = _stretched(piece, corner, piece.end)
        elif kept:
            piece = piece._replace(start=kept[-1].segment.end)
        kept.append(move._replace(segment=piece))
        rolled = False
    if rolled or any(move.segment.length < _SHORTEST_MOVE for move in kept):
        return None
    kept[0] = kept[0]._replace(segment=Line(entry.start, kept[0].segment.end))
    return Compensated("left" if scrap > 0 else "right", tuple(kept))


def _with_long_second(moves: list[Move]) -> list[Move]:
    """On a circle, the place where its two arcs happen to meet may lie just after the start."""
    arcs = [move.segment for move in moves[1:3] if isinstance(move.segment, Arc) and move.role == moves[1].role]
    if len(arcs) < 2 or math.dist(arcs[0].centre, arcs[1].centre) > SAME_POINT:
        return moves
    both = Arc(arcs[0].start, arcs[1].end, arcs[0].centre, arcs[0].sweep + arcs[1].sweep)
    return [moves[0], *(moves[1]._replace(segment=both.between(t, t + 0.5)) for t in (0, 0.5)), *moves[3:]]


def _inside_corner(before: Segment, after: Segment, radius: float, scrap: int) -> Point | None:
    """Where the two meet when they are drawn out."""
    turn = turn_between(before.direction_at(1), after.direction_at(0)) * scrap
    if not 0 < turn < _SHARPEST:
        return None
    corner = min(extended_crossings(before, after), key=lambda point: math.dist(point, before.end), default=None)
    farthest = 2 * radius * math.tan(turn / 2) + _JOINED
    return corner if corner and max(math.dist(corner, before.end), math.dist(corner, after.start)) < farthest else None


def _stretched(piece: Segment, start: Point, end: Point) -> Segment:
    if isinstance(piece, Line):
        return Line(start, end)
    x, y = piece.centre

    def swing(old: Point, new: Point) -> float:
        return turn_between((old[0] - x, old[1] - y), (new[0] - x, new[1] - y))

    return Arc(start, end, piece.centre, piece.sweep + swing(piece.end, end) - swing(piece.start, start))
