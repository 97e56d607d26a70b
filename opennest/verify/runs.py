"""Divides a passage into runs: the moves during which the beam stays on, or the tool stays in the stock."""

import cmath
from collections.abc import Iterable, Sequence
from itertools import groupby

from opennest.geometry.box import Box, Point
from opennest.geometry.segments import Arc
from opennest.verify.moves import ReadMove
from opennest.verify.stretches import Stretch, moves_in


class Run:
    """Moves that remove stock, one after another and with one tool."""

    __slots__ = "_moves", "box", "bulge", "form", "points", "stretches"

    def __init__(self, stretches: list[Stretch]) -> None:
        self.stretches = stretches
        self._moves: list[ReadMove] = []
        self.bulge = 0.0
        """The most that the moves stray from straight lines between the points."""
        xs: list[float] = []
        ys: list[float] = []
        form = []
        for first, onward_xs, onward_ys, arcs in stretches:
            segment, done = first[2], 0
            if not xs or segment[0] != (xs[-1], ys[-1]):
                form.append(-len(xs))
                xs.append(segment[0][0])
                ys.append(segment[0][1])
            if type(segment) is Arc:
                form.append(self._add_middle(segment, xs, ys))
            xs.append(segment[1][0])
            ys.append(segment[1][1])
            if onward_xs:
                for index, arc in arcs.items():
                    xs += onward_xs[done:index]
                    ys += onward_ys[done:index]
                    form.append(self._add_middle(arc, xs, ys))
                    done = index
                xs += onward_xs[done:]
                ys += onward_ys[done:]
        self.points = list(map(complex, xs, ys))
        """The start, the middle of each arc and the end of each move, in order. After a gap there is a new start.

        Complex numbers are the quickest to turn and compare.
        """
        self.form = (len(xs), *form)
        """Says which of the points are starts and middles. Runs of one form and the same points have the same moves."""
        self.box = Box(min(xs) - self.bulge, min(ys) - self.bulge, max(xs) + self.bulge, max(ys) + self.bulge)

    @property
    def first_move(self) -> ReadMove:
        return self.stretches[0].first

    @property
    def moves(self) -> list[ReadMove]:
        """Returns every move. They are made only for a check that cannot do with the points."""
        self._moves = self._moves or moves_in(self.stretches)
        return self._moves

    def move_at(self, index: int) -> ReadMove:
        """Returns one move, without making the others."""
        for stretch in self.stretches:
            if index <= len(stretch.xs):
                return stretch.onward_move(index - 1) if index else stretch.first
            index -= 1 + len(stretch.xs)
        raise IndexError(index)

    def points_of(self, others: Iterable[tuple[Point, Point, Point]]) -> list[list[complex]]:
        """Lays out the start, end and middle of a stand-in for each move as `points` are.

        If one stand-in does not start where the last ended, there are two lists: with the ends, and with the starts.
        """
        with_ends: list[Point] = []
        with_starts: list[Point] = []
        last_end = None
        for move, (start, end, middle) in zip(self.moves, others, strict=True):
            if move.segment.start == last_end:
                with_starts[-1] = start
            else:
                with_ends.append(start)
                with_starts.append(start)
            later = (middle, end) if type(move.segment) is Arc else (end,)
            with_ends += later
            with_starts += later
            last_end = move.segment.end
        lists = [with_ends] if with_ends == with_starts else [with_ends, with_starts]
        return [[complex(*point) for point in points] for points in lists]

    def _add_middle(self, arc: Arc, xs: list[float], ys: list[float]) -> int:
        """Appends the middle of an arc to the coordinates, and returns its position."""
        start, end, centre, sweep = arc
        radial = complex(start[0] - centre[0], start[1] - centre[1])
        to_middle, radius = radial * cmath.rect(1, sweep / 2), abs(radial)
        # Each half of the arc strays less than this from its chord, even if the arc's two radii differ.
        strays = radius * sweep * sweep / 32 + abs(abs(complex(end[0] - centre[0], end[1] - centre[1])) - radius)
        if strays > self.bulge:
            self.bulge = strays
        xs.append(centre[0] + to_middle.real)
        ys.append(centre[1] + to_middle.imag)
        return len(xs) - 1


def runs_of(stretches: Sequence[Stretch], is_router: bool) -> list[Run]:
    """Returns the runs among some stretches."""
    if is_router:
        by_tool = groupby(stretches, lambda each: (each[0].z_from < 0 or each[0].z_to < 0, each[0].tool))
        return [Run(list(group)) for (is_in_stock, _), group in by_tool if is_in_stock]
    by_beam = groupby(stretches, lambda each: each[0].action in ("cut", "mark"))
    return [Run(list(group)) for is_on, group in by_beam if is_on]
