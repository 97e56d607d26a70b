"""Divides a passage into runs: the moves during which the beam stays on, or the tool stays in the stock."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from opennest.geometry.box import Box, Point
from opennest.geometry.segments import Arc
from opennest.verify.moves import ReadMove
from opennest.verify.stretches import Stretch, box_round_path, moves_in


@dataclass(slots=True)
class Run:
    """Moves that remove stock, one after another and with one tool."""

    stretches: list[Stretch]
    points: list[complex]
    """The start, the middle of each arc and the end of each move, in order. After a gap there is a new start.

    Complex numbers are the quickest to turn and compare.
    """
    form: tuple[int, ...]
    """The position of each middle, that of each start negated, and the count of the points.

    Runs of one form that have the same points have the same moves.
    """
    box: Box
    """A box that holds all the moves."""
    bulge: float
    """The most that the moves stray from straight lines between the points."""
    _moves: list[ReadMove] | None = None

    @staticmethod
    def joining(runs: Sequence["Run"]) -> "Run":
        """Returns several runs as one, which has a gap after each."""
        stretches, points, forms = list[Stretch](), list[complex](), list[int]()
        for run in runs:
            forms += [position + len(points) if position > 0 else position - len(points) for position in run.form[:-1]]
            stretches += run.stretches
            points += run.points
        box, bulge = Box.joining([run.box for run in runs]), max([run.bulge for run in runs])
        return Run(stretches, points, (*forms, len(points)), box, bulge)

    @property
    def first_move(self) -> ReadMove:
        return self.stretches[0].first

    @property
    def moves(self) -> list[ReadMove]:
        """Returns every move. They are made only for a check that cannot do with the points."""
        self._moves = self._moves or moves_in(self.stretches)
        return self._moves

    def flattened(self, tolerance: float) -> list[Point]:
        """Returns points whose chords stay within `tolerance` of the moves."""
        points: list[Point] = []
        for first, xs, ys, arcs in self.stretches:
            ends = list(zip(xs, ys, strict=True))
            for index, arc in reversed(list(arcs.items())):
                if math.dist(arc[0], arc[2]) * arc[3] ** 2 / 8 > tolerance:
                    ends[index:index] = arc.flattened(tolerance)[1:-1]
            points += first.segment.flattened(tolerance) + ends
        return points

    def moves_at(self, indexes: Iterable[int]) -> Iterator[ReadMove]:
        """Yields the moves at some rising positions, without making the others."""
        stretches, first = iter(self.stretches), 0
        stretch = next(stretches)
        for index in indexes:
            while index > first + len(stretch.xs):
                first, stretch = first + 1 + len(stretch.xs), next(stretches)
            yield stretch.onward_move(index - first - 1) if index > first else stretch.first

    def points_of(self, others: Iterable[tuple[Point, Point, Point]]) -> tuple[list[complex], list[complex]]:
        """Lays out the start, end and middle of a stand-in for each move as `points` are.

        A stand-in may not start quite where the last ended. The first list has the end there, and the second the start.
        """
        with_ends: list[Point] = []
        with_starts: list[Point] = []
        starts = {-position for position in self.form if position <= 0}
        for move, (start, end, middle) in zip(self.moves, others, strict=True):
            if len(with_ends) not in starts:
                with_starts[-1] = start
            else:
                with_ends.append(start)
                with_starts.append(start)
            later = (middle, end) if type(move.segment) is Arc else (end,)
            with_ends += later
            with_starts += later
        return [complex(*point) for point in with_ends], [complex(*point) for point in with_starts]


def runs_of(stretches: Sequence[Stretch], is_router: bool) -> list[Run]:
    """Returns the runs among some stretches."""
    if is_router:
        by_tool = groupby(stretches, lambda each: (each[0].z_from < 0 or each[0].z_to < 0, each[0].tool))
        return [_run(list(group)) for (is_in_stock, _), group in by_tool if is_in_stock]
    by_beam = groupby(stretches, lambda each: each[0].action in ("cut", "mark"))
    return [_run(list(group)) for is_on, group in by_beam if is_on]


def _run(stretches: list[Stretch]) -> Run:
    xs: list[float] = []
    ys: list[float] = []
    form, bulge = [], 0.0
    for first, onward_xs, onward_ys, arcs in stretches:
        segment = first[2]
        if not xs or segment[0] != (xs[-1], ys[-1]):
            form.append(-len(xs))
            xs.append(segment[0][0])
            ys.append(segment[0][1])
        position = len(xs) + 1
        xs.append(segment[1][0])
        ys.append(segment[1][1])
        xs += onward_xs
        ys += onward_ys
        for index, arc in {-1: segment, **arcs}.items() if type(segment) is Arc else arcs.items():
            x, y, strays = _middle_of(arc)
            form.append(position + index)
            xs.insert(position + index, x)
            ys.insert(position + index, y)
            position += 1
            if strays > bulge:
                bulge = strays
    points = list(map(complex, xs, ys))
    return Run(stretches, points, (*form, len(points)), box_round_path(xs, ys, bulge), bulge)


def _middle_of(arc: Arc) -> tuple[float, float, float]:
    """Returns the x and y of an arc's middle, and the most that either half strays from its chord."""
    start, end, (x, y), sweep = arc
    radial = complex(start[0] - x, start[1] - y)
    to_middle, radius = radial * cmath.rect(1, sweep / 2), abs(radial)
    strays = radius * sweep * sweep / 32 + abs(math.hypot(end[0] - x, end[1] - y) - radius)
    return x + to_middle.real, y + to_middle.imag, strays
