"""Holds moves that differ only in where they go as columns of numbers, so that no object is made for each."""

from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from opennest.geometry.box import Box, Point
from opennest.geometry.segments import Arc, Line
from opennest.verify.moves import ReadMove


class Stretch(NamedTuple):
    """One move, and any that go straight on from it, one on each of the next lines.

    Only a level feed move that goes sideways has such onward moves. They have its action, height, feed, power and
    tool, and neither wait nor pierce. So a check that does not ask where a move goes need only look at the first.
    """

    first: ReadMove
    xs: Sequence[float] = ()
    """The x at which each onward move ends."""
    ys: Sequence[float] = ()
    arcs: Mapping[int, Arc] = MappingProxyType({})
    """The onward moves that are arcs, by their positions in rising order. The others are lines."""

    @property
    def last_line(self) -> int:
        return self.first.line + len(self.xs)

    @property
    def end(self) -> Point:
        return (self.xs[-1], self.ys[-1]) if self.xs else self.first.segment.end

    def onward_move(self, index: int) -> ReadMove:
        """Returns one of the onward moves."""
        first, xs, ys, arcs = self
        start = (xs[index - 1], ys[index - 1]) if index else first.segment.end
        segment = arcs.get(index) or Line(start, (xs[index], ys[index]))
        return tuple.__new__(ReadMove, (first[0] + 1 + index, first[1], segment, *first[3:7], 0.0, False, *first[9:]))


def moves_in(stretches: Iterable[Stretch]) -> list[ReadMove]:
    """Returns every move of some stretches."""
    moves, new = list[ReadMove](), tuple.__new__
    for first, xs, ys, arcs in stretches:
        moves.append(first)
        if xs:
            line, action, segment, _, z, feed, head_up, _, _, holds, power, air, tool = first
            ends = list(zip(xs, ys, strict=True))
            segments = [new(Line, pair) for pair in zip([segment.end, *ends], ends, strict=False)]
            moves += [
                new(ReadMove, (at, action, each, z, z, feed, head_up, 0.0, False, holds, power, air, tool))
                for at, each in enumerate(map(arcs.get, range(len(ends)), segments) if arcs else segments, line + 1)
            ]
    return moves


def box_round_path(xs: list[float], ys: list[float], margin: float = 0.0) -> Box:
    """Returns the box that lies `margin` outside the points of a path. It leaves the lists sorted."""
    # Along a path the coordinates mostly rise or fall, so sorting them is quicker than `min` and `max`.
    xs.sort()
    ys.sort()
    return tuple.__new__(Box, (xs[0] - margin, ys[0] - margin, xs[-1] + margin, ys[-1] + margin))
