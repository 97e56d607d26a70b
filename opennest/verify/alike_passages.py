"""Reads a passage quickly if it differs from an earlier one only in the X, Y, I and J of its plain lines.

From one state of the controller, such passages make the same kinds of move and leave the same state. So the earlier
one's moves are taken, and put where this one's own numbers say. Every character is still read: those numbers are
parsed, each arc is checked, and all the rest must equal the earlier text.
"""

from collections.abc import Iterator
from typing import NamedTuple

from opennest.cam.memory import SheetMemory
from opennest.geometry.box import Point
from opennest.geometry.segments import Arc, Line, Segment
from opennest.verify.arc_words import arc_segments
from opennest.verify.blocks import BadLineError
from opennest.verify.controller import Controller
from opennest.verify.modal_state import State
from opennest.verify.moves import ReadMove
from opennest.verify.passages import Passage
from opennest.verify.plain_lines import Coordinates, PlainLines
from opennest.verify.stretches import Stretch


class _Original(NamedTuple):
    """A passage that was run line by line and had no fault."""

    passage: Passage
    lines: PlainLines
    start: Point
    state_after: State


class _Slot(NamedTuple):
    """One stretch of an original, with the places of its points: 0 is the passage's start, and 1 its first X and Y."""

    first: ReadMove
    start: int
    end: int
    """Where the first move ends. That is where it starts, if its line has no X and Y."""
    last: int
    """Where its last move ends."""
    arcs: list[tuple[int, bool]]
    """Where each of its arcs ends, and whether that is clockwise."""


class AlikePassages:
    """The passages that have been read, which others may be like."""

    def __init__(self, controller: Controller, memory: SheetMemory) -> None:
        self._controller, machine = controller, controller.machine
        # Where a torch is probed, spots or scribes, what a line does depends on its coordinates.
        self._is_off = controller.checks_heights or machine.plasma.centre_spots or machine.scribe_offset != (0, 0)
        self._originals: dict[object, _Original] = memory.table("read originals")
        self._slots: dict[object, list[_Slot] | None] = memory.table("slots")

    def read(self, lines: PlainLines, first_line: int) -> Passage | None:
        """Runs a passage, and returns it. It returns None if G41 or G42 is still on, so that moves are yet unknown."""
        controller, start = self._controller, self._controller.position
        key, rescalings = None, controller.rescalings
        if not (self._is_off or controller.faults) and (coordinates := lines.coordinates()):
            key = controller.state(), coordinates.the_rest
            if key in self._originals and (passage := self._read_as(key, coordinates, first_line)):
                return passage
        controller.run_lines(lines, first_line)
        if controller.kerf_offset:
            return None
        passage = Passage(first_line, len(lines.as_given), controller.take_stretches())
        # All of a passage's coordinates are converted alike, so it must not change their meaning on the way.
        if key and not controller.faults and controller.rescalings == rescalings:
            self._originals.setdefault(key, _Original(passage, lines, start, controller.state()))
        return passage

    def _read_as(self, key: object, coordinates: Coordinates, first_line: int) -> Passage | None:
        """Returns the passage as its original's moves in new places, or None if it must be run line by line."""
        controller, original = self._controller, self._originals[key]
        if key not in self._slots:
            self._slots[key] = self._slots_of(original)
        shift, slots = first_line - original.passage.read_at, self._slots[key]
        if not slots or not (stretches := self._placed(slots, controller.position, coordinates, shift)):
            return None
        controller.restore(original.state_after, stretches[-1].end)
        return Passage(first_line, original.passage.line_count, stretches)

    def _slots_of(self, original: _Original) -> list[_Slot] | None:
        """Returns the slots of an original's stretches, or None unless they give back its own moves."""
        move_lines, coordinates = original.lines.lines_with_coordinates(), original.lines.coordinates()
        if not coordinates or len(move_lines) != len(coordinates.xs):
            return None
        slots = list(_slots(original.passage, {original.passage.read_at + line for line in move_lines}))
        if not slots or slots[-1].last != len(move_lines):
            return None
        # Every arc must have its own I and J, and no other line any.
        if sum(len(slot.arcs) for slot in slots) != len(coordinates.i_words):
            return None
        # Kerf compensation, for one, puts moves elsewhere than their lines say.
        is_sound = self._placed(slots, original.start, coordinates, 0) == list(original.passage.stretches)
        return slots if is_sound else None

    def _placed(self, slots: list[_Slot], start: Point, words: Coordinates, shift: int) -> list[Stretch] | None:
        """Returns stretches that go through these coordinates, or None if some move is not of its original's kind."""
        controller, stretches, new = self._controller, [], tuple.__new__
        xs, ys = controller.on_sheet(list(map(float, words.xs)), list(map(float, words.ys)))
        xs, ys = [start[0], *xs], [start[1], *ys]
        centre_words = zip(map(float, words.i_words), map(float, words.j_words), strict=True)
        for first, a, b, last, arc_slots in slots:
            segment: Segment = new(Line, ((xs[a], ys[a]), (xs[b], ys[b])))
            # Only a move that goes sideways may lead a stretch.
            if last > b and segment[0] == segment[1]:
                return None
            arcs = {}
            for k, clockwise in arc_slots:
                arc_start = xs[k - 1], ys[k - 1]
                centre = controller.centre_at(arc_start, *next(centre_words))
                try:
                    arc, *second_half = arc_segments(arc_start, (xs[k], ys[k]), centre, clockwise=clockwise)
                except BadLineError:
                    return None
                if second_half:
                    return None
                # Onward moves are counted from 0, so the first move's own arc is at -1.
                arcs[k - b - 1] = arc
            move = new(ReadMove, (first[0] + shift, first[1], arcs.pop(-1, segment)) + first[3:])  # noqa: RUF005
            if last > b:
                stretches.append(new(Stretch, (move, xs[b + 1 : last + 1], ys[b + 1 : last + 1], arcs)))
            else:
                stretches.append(Stretch(move))
        return stretches


def _slots(passage: Passage, lines_with_coordinates: set[int]) -> Iterator[_Slot]:
    """Yields a slot for each stretch of a passage."""
    last = 0
    for first, xs, _, onward_arcs in passage.stretches:
        start, end = last, last + (first.line in lines_with_coordinates)
        arcs = {-1: first.segment, **onward_arcs} if type(first.segment) is Arc else onward_arcs
        last = end + len(xs)
        yield _Slot(first, start, end, last, [(end + 1 + k, arc.sweep < 0) for k, arc in arcs.items()])
