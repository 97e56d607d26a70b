"""Flags the moves in and beside tight corners, for a plasma to make with height control off.

The machine slows for a corner. That raises the arc's voltage, and height control would answer by diving at the plate.
"""

import math
from collections.abc import Sequence

from opennest.cam.toolpath import Cut, Move
from opennest.geometry.segments import Arc

_MIN_TURN = math.radians(30)
"""A machine takes a slighter corner at nearly its full speed."""

_MIN_TURN_COSINE = math.cos(_MIN_TURN)

_TIGHT_RADIUS = 2.0
"""An arc of a smaller radius is a corner at any feed. So is one that the acceleration does not allow at the feed."""

_MIN_REACH = 2.0
"""Height control is off for at least this far on each side of a corner, since it is slow to answer."""


def with_corners_flagged(cut: Cut, acceleration: float, *, runs_on: bool) -> Cut:
    """Returns the cut with its moves split where braking for a corner begins and speeding up ends, and flagged between.

    `runs_on` says that a chain goes on from its end, which is then a corner too.
    A cut under G41 or G42 is left as it is, because short moves beside a corner would upset the compensation.
    """
    if cut.small_hole or cut.compensated or cut.kind in ("mark", "spot"):
        return cut
    speed_squared = (cut.moves[0].feed / 60) ** 2
    reach = max(_MIN_REACH, speed_squared / (2 * acceleration))
    spans = _corner_spans(cut.moves, reach, max(_TIGHT_RADIUS, speed_squared / acceleration))
    if cut.joined:
        spans.insert(0, (0.0, cut.moves[0].segment.length))
    if runs_on:
        spans.append((cut.length - reach, math.inf))
    if not spans:
        return cut
    moves: list[Move] = []
    start, next_span = 0.0, 0
    for move in cut.moves:
        length = move.segment.length
        at, end = start, start + length
        if not move.holds_height and (next_span == len(spans) or end <= spans[next_span][0]):
            moves.append(move)
            start = end
            continue
        while True:
            # No move is split into a piece that is shorter than half the reach.
            while next_span < len(spans) and spans[next_span][1] < min(at + reach / 2, end):
                next_span += 1
            low, high = spans[next_span] if next_span < len(spans) else (math.inf, math.inf)
            holds = low < min(at + reach / 2, end)
            until = high if holds else low
            until = end if until > end - reach / 2 else until
            is_whole = at == start and until == end
            piece = move.segment if is_whole else move.segment.between((at - start) / length, (until - start) / length)
            moves.append(Move(piece, move.role, move.feed, move.z, holds))
            if (at := until) == end:
                break
        start = end
    return cut.changed(moves=tuple(moves))


def _corner_spans(moves: Sequence[Move], reach: float, tight_radius: float) -> list[tuple[float, float]]:
    """Returns the stretches of a cut that are within `reach` of a corner, as distances from its start, in order."""
    spans: list[tuple[float, float]] = []
    along, arriving = 0.0, moves[0].segment.direction_at(0)
    for move in moves:
        segment = move.segment
        heading = segment.direction_at(0)
        is_tight = isinstance(segment, Arc) and segment.radius < tight_radius and abs(segment.sweep) > _MIN_TURN
        if is_tight or arriving[0] * heading[0] + arriving[1] * heading[1] < _MIN_TURN_COSINE:
            low, high = along - reach, along + reach + (segment.length if is_tight else 0.0)
            if spans and low < spans[-1][1] + reach:
                low = spans.pop()[0]
            elif not spans and low < 2 * reach:
                low = 0.0  # It is not worth turning on for the first part of a lead-in.
            spans.append((low, high))
        along, arriving = along + segment.length, segment.direction_at(1) if isinstance(segment, Arc) else heading
    return spans
