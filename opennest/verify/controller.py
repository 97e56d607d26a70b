"""Runs lines of G-code as a controller would, and records the moves that they make."""

import math
import re
from collections.abc import Sequence

from opennest.checks.centre_spots import SPOT_REACH
from opennest.geometry.box import Point
from opennest.geometry.segments import Line, Segment, moved
from opennest.geometry.transform import Transform
from opennest.verify.arc_words import arc_segments
from opennest.verify.blocks import BadLineError
from opennest.verify.modal_state import ModalState
from opennest.verify.moves import HEIGHT_TOLERANCE, Action, ReadMove
from opennest.verify.plain_lines import OnwardLines, PlainLines
from opennest.verify.stretches import Stretch

_POWER_TOLERANCE, _FEED_TOLERANCE = 0.01, 1
"""Rounding may move an S word, and an F word in mm/min, by up to this much from the row's value."""

_CURRENT_PROMPT = re.compile(r"\(Set the current for (marking|cutting)\)$")
"""Matches the comments that tell a plasma's operator what to do at the next pause."""


class Controller(ModalState):
    """A simulated controller. A line's codes change its modal state, and then the line's coordinates make a move."""

    def run_lines(self, plain: PlainLines, first_line: int) -> None:
        """Runs lines, of which the first is the program's line `first_line`."""
        lines = plain.as_given
        while plain.index < len(lines):
            self.line_index, line = first_line + plain.index, lines[plain.index]
            words = plain.next_move()
            try:
                if line is None:
                    raise BadLineError("This line is not among the OpenSBP commands that can be checked.")
                if words and not self.has_ended:
                    self._run_plain_move(words, plain)
                else:
                    self._run_line(line)
            except BadLineError as error:
                self.add_fault("code", str(error))

    def on_sheet(self, xs: list[float], ys: list[float]) -> tuple[list[float], list[float]]:
        """Converts X and Y words to the sheet's coordinates."""
        unit, (left, bottom) = self.unit(), self.origin
        if (unit, left, bottom) == (1, 0, 0):
            return xs, ys
        return [x * unit + left for x in xs], [y * unit + bottom for y in ys]

    def centre_at(self, start: Point, i: float, j: float) -> Point:
        """Returns the centre on the sheet of an arc that has these I and J words."""
        unit, (x, y) = self.unit(), self.origin if self.has_absolute_centres else start
        return x + i * unit, y + j * unit

    def _run_plain_move(self, words: tuple[str, ...], plain: PlainLines) -> None:
        """Runs a plain line, and with it those after it that only go on at the same feed, power and height."""
        mode, x, y, z, i, j, power, feed = words
        self.motion_mode = int(mode)
        self.feed = float(feed) * self.unit() if feed else self.feed
        self.power = float(power) if power else self.power
        coordinates = {"X": float(x), "Y": float(y)}
        if z:
            coordinates["Z"] = float(z)
        if i:
            coordinates |= {"I": float(i), "J": float(j)}
        start = self.position
        self._move(coordinates)
        if self.motion_mode and not z and (onward := plain.onward(power)) and self._may_lead_stretch(start):
            plain.skip(self._go_on(onward))

    def _may_lead_stretch(self, start: Point) -> bool:
        """Returns whether the level feed move just made from `start` has had every check that one after it needs.

        A full circle, a centre spot and a move of a scribe that is beside the torch are each a case of their own.
        """
        is_as_programmed = self.stretches[-1].first.segment[:2] == (start, self.position)
        return is_as_programmed and math.dist(start, self.position) > SPOT_REACH

    def _go_on(self, lines: OnwardLines) -> int:
        """Adds onward moves to the last move, up to the first arc that is faulty or full. Returns their count."""
        codes, (xs, ys), arcs = lines.codes, self.on_sheet(lines.xs, lines.ys), {}
        for index, i, j in lines.centres:
            start = (xs[index - 1], ys[index - 1]) if index else self.position
            centre = self.centre_at(start, i, j)
            try:
                segments = arc_segments(start, (xs[index], ys[index]), centre, clockwise=codes[index] == "G2")
            except BadLineError:
                segments = ()
            if len(segments) != 1:
                del xs[index:], ys[index:]
                break
            arcs[index] = segments[0]
        if xs:
            self.stretches[-1] = Stretch(self.stretches[-1].first, xs, ys, arcs)
            self.position, self.motion_mode = (xs[-1], ys[-1]), int(codes[len(xs) - 1][1])
        return len(xs)

    def _run_line(self, line: str) -> None:
        """Runs one line: first its codes, then its F and S words, and then its move."""
        codes, words = self.reader.read(line)
        if prompt := _CURRENT_PROMPT.search(line):
            self.prompted_current = prompt[1]
        if self.has_ended and (codes or words):
            raise BadLineError("This line comes after the program's end.")
        for code in codes:
            self.run_code(code, words)
        if "F" in words:
            self.feed = self.row.feed if math.isnan(words["F"]) else words["F"] * self.unit()
        if "S" in words:
            self.power = words["S"]
        if not words.keys().isdisjoint("XYZIJ"):
            self._move(words)

    def _move(self, words: dict[str, float]) -> None:
        """Records the move that a line's coordinates make in the present motion mode."""
        if self.motion_mode is None:
            raise BadLineError("This move has no G0, G1, G2 or G3 before it.")
        unit, start, z_from = self.unit(), self.position, self.height.of_tip
        x = words["X"] * unit + self.origin[0] if "X" in words else start[0]
        y = words["Y"] * unit + self.origin[1] if "Y" in words else start[1]
        if "Z" in words:
            self.height.move_to(words["Z"] * unit)
        z = self.height.of_tip
        segments = self._arc_segments((x, y), words) if self.motion_mode > 1 else (Line(start, (x, y)),)
        action, feed = self._action_and_feed()
        is_spot = (
            self.machine.plasma.centre_spots and self.pierce_is_pending and 0 < math.dist(start, (x, y)) < SPOT_REACH
        )
        if action == "mark" and (offset := self.machine.scribe_offset) != (0, 0) and not is_spot:
            segments = [moved(segment, Transform(*offset).matrix) for segment in segments]
        if self.checks_heights and (x, y) != start:
            if (action == "cut" and not is_spot) or (action == "mark" and self.has_mark_library):
                self.add_height_faults(self.height.cut_problems())
            elif self.height.is_on_plate:
                self.add_height_faults(["The torch is dragged over the plate."])
        is_router = self.machine.process == "router"
        pierces = action in ("cut", "mark") and (z_from >= 0 > z if is_router else self.pierce_is_pending)
        if pierces and not is_router:
            self.pierce_is_pending = False
            if action == "cut" and not is_spot:
                # Piercing takes the row's time even if the program has no dwell, for then the controller waits itself.
                self.pending_wait_s = max(self.pending_wait_s, self.row.pierce_s)
                if self.dialect.probes_itself:
                    probe = self.machine.probe
                    self.pending_wait_s += 60 * (self.row.pierce_height + probe.switch_travel) / probe.feed
        head_up = self.is_lifted or (
            self.height.is_known and min(z_from, z) >= self.machine.rapids.safe_height - HEIGHT_TOLERANCE
        )
        # Only a full circle has two segments, and each of its halves takes half the change of height.
        for count, segment in enumerate(segments, 1):
            z_to = z if count == len(segments) else (z_from + z) / 2
            modes = self.has_height_control, self.power, self.has_air, None
            move = self.line_index, action, segment, z_from, z_to, feed, head_up, self.pending_wait_s, pierces, *modes
            self.stretches.append(Stretch(tuple.__new__(ReadMove, move)))
            z_from, self.pending_wait_s, pierces = z_to, 0.0, False
        self.position = x, y

    def _action_and_feed(self) -> tuple[Action, float]:
        """Returns what a move does in the present state, and its speed."""
        row, action, feed = self.row, self.beam, self.feed * self.feed_override
        if self.dialect.power_on_moves:
            # Such a laser fires on every move but a rapid, with no code to switch it.
            action = "cut" if self.motion_mode else "dry"
            self.pierce_is_pending |= not self.motion_mode
        if self.motion_mode == 0:
            if action != "dry" and self.machine.process != "router":
                self.add_fault("rapid", "A rapid move is made with the beam on.")
            return "rapid", self.machine.rapid_speed
        if feed <= 0:
            self.add_fault("code", "This move has no feed.")
            self.feed = feed = row.feed
        if self.power == 0 or self.torch_is_disabled:
            return "dry", feed
        if self.power and self.machine.process == "laser" and action == "cut":
            # A laser may cut and mark with one code. It marks if it has the row's lower power or its higher feed.
            is_weak = self.power <= row.power * row.mark_power_percent / 100 + _POWER_TOLERANCE < row.power
            is_fast = row.mark_feed is not None and row.feed + _FEED_TOLERANCE < row.mark_feed <= feed + _FEED_TOLERANCE
            return "mark" if is_weak or is_fast else "cut", feed
        return action, feed

    def _arc_segments(self, end: Point, words: dict[str, float]) -> Sequence[Segment]:
        """Returns the arc of a G2 or G3, or the two halves of a full circle. A bad arc gives a fault and its chord."""
        start = self.position
        if words.keys().isdisjoint("IJ") or words.keys().isdisjoint("XY"):
            self.add_fault("arc", "This arc lacks its centre or its end.")
            return (Line(start, end),)
        centre = self.centre_at(start, words.get("I", 0.0), words.get("J", 0.0))
        try:
            return arc_segments(start, end, centre, clockwise=self.motion_mode == 2)
        except BadLineError as error:
            self.add_fault("arc", str(error))
            return (Line(start, end),)
