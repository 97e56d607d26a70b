"""Writes a passage by putting one copy's coordinates into the lines that were written for another."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from opennest.cam.placed_moves import PlacedMoves
from opennest.cam.toolpath import Cut, MoveRole
from opennest.geometry.box import Point
from opennest.geometry.segments import Arc
from opennest.geometry.transform import Matrix
from opennest.posts.formatting import fill_numbers, number_blank
from opennest.posts.line_writer import LineWriter
from opennest.posts.output import WrittenPassage

_END_WORDS, _CENTRE_WORDS = re.compile(r" X[-.\d]+ Y[-.\d]+"), re.compile(r" I[-.\d]+ J[-.\d]+")


class PassagePattern(NamedTuple):
    """A passage's text with blanks for X, Y, I and J, and the points of the part that fill them."""

    text: str
    points: list[Point]
    """The end of each move, and the centre of each arc after its end, in the order of the text."""
    centres: list[tuple[int, int]]
    """For each arc, the positions in `points` of its start and of its centre."""
    last_end: int
    """The position in `points` at which the passage ends."""
    cut_of_line: list[int]
    """For each line, the position of its cut among those of the passage."""
    line_roles: list[MoveRole | None]
    turned: dict[tuple[float, float], tuple[list[float], list[float]]]
    """The points' x and y for each way that copies are turned, by its cosine and sine.

    No matrix here mirrors, since a mirrored copy has moves of its own.
    """

    def write(self, writer: LineWriter, cuts: Sequence[Cut]) -> None:
        """Writes the lines for one copy's cuts."""
        a, b, c, d, e, f = PlacedMoves.of(cuts[0].moves).matrix
        if (a, b) not in self.turned:
            self.turned[a, b] = [a * x + c * y for x, y in self.points], [b * x + d * y for x, y in self.points]
        xs, ys = writer.shifted_into_program(*self.turned[a, b], (e, f))
        decimals = writer.decimals
        # An arc's centre is fitted to its ends as they are written, and then becomes its I and J.
        for before, k in self.centres:
            start = round(xs[before], decimals), round(ys[before], decimals)
            end = round(xs[k - 1], decimals), round(ys[k - 1], decimals)
            xs[k], ys[k] = writer.centre_words((xs[k], ys[k]), start, end)
        # The blanks take an x and a y by turns.
        numbers = xs + ys
        numbers[::2], numbers[1::2] = xs, ys
        writer.lines += fill_numbers(self.text, numbers, decimals, writer.dialect.always_point).split("\n")
        writer.line_cuts += map(cuts.__getitem__, self.cut_of_line)
        writer.line_roles += self.line_roles
        writer.position = writer.words_for((xs[self.last_end], ys[self.last_end]))


def likeness(cuts: Sequence[Cut], writer: LineWriter) -> tuple[object, ...] | None:
    """Returns a key that is equal for passages whose lines differ only in their coordinates.

    It is None for cuts that no pattern can write: those that do not move as one copy, are under G41 or G42, go on
    from another cut, or are reached by a detour.
    """
    to_sheet: Matrix | None = None
    found: list[object] = []
    for cut in cuts:
        moves = cut.moves
        if type(moves) is not PlacedMoves or moves.matrix != (to_sheet := to_sheet or moves.matrix):
            return None
        if cut.compensated or cut.joined or len(cut.rapid.points) > 2:
            return None
        path = writer.prepared(moves.shared, 0.0)
        found += id(path), cut.kind, cut.contour, cut.power, cut.air, cut.lowered, cut.small_hole, cut.rapid.head_up
    return tuple(found)


def pattern_of(passage: WrittenPassage, writer: LineWriter) -> PassagePattern | None:
    """Returns the pattern of a passage, or None if rounding could give another copy other lines."""
    cuts = [cut for chain in passage.cuts for cut in chain]
    points: list[Point] = []
    centres, last_end, least_length = [], 0, 2 * writer.resolution
    for cut in cuts:
        shared, last_end = PlacedMoves.of(cut.moves).shared, len(points)
        points.append(shared[0].segment.start)
        for move in writer.prepared(shared, 0.0).moves:
            segment, start = move[0], last_end
            if segment[1] == points[start] and type(segment) is not Arc:
                continue  # Only Z changes, so the line has no X or Y.
            if math.dist(segment[1], points[start]) < least_length:
                return None
            last_end = len(points)
            points.append(segment[1])
            if type(segment) is Arc:
                centres.append((start, len(points)))
                points.append(segment.centre)
    blank = number_blank(writer.decimals)
    text, end_count = _END_WORDS.subn(f" X{blank} Y{blank}", "\n".join(passage.lines).replace("%", "%%"))
    text, centre_count = _CENTRE_WORDS.subn(f" I{blank} J{blank}", text)
    positions = {id(cut): position for position, cut in enumerate(cuts)}
    # A template with coordinates of its own, or a language without these words, gives other blanks than points.
    if (end_count + centre_count, centre_count, len(positions)) != (len(points), len(centres), len(cuts)):
        return None
    cut_of_line = [positions[id(cut)] for cut in passage.line_cuts]
    return PassagePattern(text, points, centres, last_end, cut_of_line, passage.line_roles, {})
