"""Writes what a machine does round its moves: it lifts the head, changes tools, and switches the beam and the air."""

import math
from collections.abc import Sequence
from operator import attrgetter

from opennest.cam.memory import SheetMemory
from opennest.cam.placed_moves import PlacedMoves
from opennest.cam.toolpath import Cut, Move
from opennest.geometry.box import Point
from opennest.machines.dialect import Dialect
from opennest.machines.tool_changes import LOAD_COMMENT, change_method, clear_height
from opennest.machines.tooling import row_with_tool
from opennest.model.cut_chart import ChartRow
from opennest.model.machine import Machine
from opennest.model.tool import Tool
from opennest.posts.formatting import plain_name
from opennest.posts.line_writer import LineWriter
from opennest.posts.output import WrittenPassage
from opennest.posts.passage_patterns import PassagePattern, likeness, pattern_of
from opennest.posts.templates import fill_template, placeholder_values
from opennest.units import format_with_unit

_APPROACH_HEIGHT = 1.0
"""A router comes down to this height at rapid speed, and feeds from there."""
ENGRAVED = ("mark", "fill")
"""The kinds of cut that a beam makes with its codes for marking."""
_MODAL_STATE = "z", "feed", "head_is_up", "next_move_prefix", "last_touch_off", "air_is_on", "lowered", "is_marking"
"""All that a passage's lines take from those before them, apart from the tool and the position."""


class CutWriter(LineWriter):
    """Writes whole cuts, and follows the state of the head and the tool from one to the next."""

    def __init__(self, row: ChartRow, machine: Machine, dialect: Dialect, origin: Point, memory: SheetMemory) -> None:
        super().__init__(row, machine, dialect, origin, memory)
        self.memory = memory
        self.is_router = machine.process == "router"
        self.safe_height = machine.rapids.safe_height
        self.head_is_up = False
        self.last_touch_off: Point | None = None
        self.chart_row = row
        self.tool: Tool | None = None
        self.air_is_on, self.lowered = False, 0.0
        # A plasma's probing and scribe, and templates with coordinates, make lines that depend on where a copy lies.
        self._has_patterns = machine.process != "plasma" and not (dialect.uses("x") or dialect.uses("y"))
        self._originals: dict[object, WrittenPassage] = memory.table("written originals")
        """The first passage of each likeness."""
        self._patterns: dict[object, PassagePattern | None] = memory.table("patterns")

    def write_passage(self, chains: list[list[Cut]], previous: Cut | None) -> WrittenPassage:
        """Writes the chains of one part. It uses their lines from before an edit, or those of a copy, if it can."""
        is_same_contour = previous is not None and previous.contour == chains[0][0].contour
        cuts = [cut for chain in chains for cut in chain]
        state = self.tool, is_same_contour, attrgetter(*_MODAL_STATE)(self)
        key, first = ("written", state, self.position, *map(id, cuts)), len(self.lines)
        passage: WrittenPassage | None = self.memory.get(key)
        if passage:
            self.lines += passage.lines
            self.line_cuts += passage.line_cuts
            self.line_roles += passage.line_roles
            self.position = passage.end
            self._go_on_from(passage, chains)
            return passage
        of_cuts = likeness(cuts, self) if self._has_patterns else None
        alike = (state, bool(self.position), of_cuts) if of_cuts else None
        original = self._originals.get(alike)
        if original and alike not in self._patterns:
            self._patterns[alike] = pattern_of(original, self)
        if original and (pattern := self._patterns[alike]):
            pattern.write(self, cuts)
            self._go_on_from(original, chains)
        else:
            self._write_chains(chains, previous)
        lines = self.lines[first:], self.line_cuts[first:], self.line_roles[first:]
        passage = WrittenPassage(*lines, attrgetter(*_MODAL_STATE)(self), self.position, chains)
        self.memory.put(key, passage)
        if alike:
            self._originals.setdefault(alike, passage)
        return passage

    def _go_on_from(self, passage: WrittenPassage, chains: list[list[Cut]]) -> None:
        """Takes up the state in which a passage ended, whose lines have been used for these chains."""
        vars(self).update(zip(_MODAL_STATE, passage.state_after, strict=True))
        self.current_cut = chains[-1][-1]
        self.set_power(chains[-1][0].power)

    def _write_chains(self, chains: list[list[Cut]], previous: Cut | None) -> None:
        for cut, *joined in chains:
            self.current_cut = cut
            self.set_power(cut.power)
            self.set_marking(cut.kind in ENGRAVED)
            self.set_focus(min(self.lowered, cut.lowered) if previous and previous.contour == cut.contour else 0.0)
            self.write_rapid_to(cut)
            self.set_focus(cut.lowered)
            self.set_air(is_on=bool(cut.air))
            if cut.kind == "fill" and self.machine.process == "laser" and self.dialect.fills_on_the_fly:
                self.write_event("fill_on")
                self.write_fill_moves(PlacedMoves.of(cut.moves))
                self.write_event("fill_off")
            else:
                self.write_cut(cut, joined)
            previous = self.current_cut

    def set_air(self, *, is_on: bool) -> None:
        """Switches the air assist, unless it is that way already."""
        if is_on != self.air_is_on:
            self.write_event("air_on" if is_on else "air_off")
        self.air_is_on = is_on

    def set_focus(self, lowered: float) -> None:
        """Moves a laser's head to the height of a pass, unless it is there already."""
        if lowered != self.lowered:
            self.write_focus(lowered)

    def write_focus(self, lowered: float) -> None:
        """Moves a laser's head to this depth below Z0."""
        for line in fill_template(
            self.dialect.write.focus, self.placeholders | {"focus": self.format_length(-lowered)}
        ):
            self.write_line(line)
        self.lowered, self.feed = lowered, None

    def lift_head(self) -> None:
        """Lifts the head, unless it is up already."""
        if not self.head_is_up:
            self.write_event("head_up")
        self.head_is_up = True

    def set_marking(self, is_marking: bool) -> None:
        """Changes a plasma to its scribe or its low current, or back to cutting, unless it is so already."""
        marker = self.machine.plasma.marker
        if self.machine.process != "plasma" or marker == "none" or is_marking == self.is_marking:
            return
        self.is_marking = is_marking
        if self.position:
            self.lift_head()
        self.write_event(f"{marker.replace('-', '_')}_{'start' if is_marking else 'end'}")

    def clear_clamps(self) -> None:
        """Lifts the head, and a router's tool as high as the clamps ask for."""
        if self.is_router and clear_height(self.machine) > self.safe_height:
            self.write_move(f"G0 Z{self.format_length(clear_height(self.machine))}")
            self.head_is_up = True
        self.lift_head()

    @property
    def header_loads_tool(self) -> bool:
        """Returns whether the dialect's own first lines load the first tool."""
        templates = self.dialect.write
        return "{tool" in templates.start + templates.millimetres + templates.inches

    def announce_tool(self, tool: Tool) -> None:
        """Names a tool in a comment, and fills the templates with its number, speed and feeds from now on."""
        size = format_with_unit(tool.diameter, self.machine.units)
        self.write_comment(f"{LOAD_COMMENT.format(tool.number)} {size} {plain_name(tool.title.partition(' ')[2])}")
        self.tool, self.row = tool, row_with_tool(self.chart_row, tool)
        number, is_by_code = str(tool.number), change_method(self.machine, self.dialect) == "controller"
        tool_words = {"tool": number if is_by_code else "", "tool_number": number}
        self.use_placeholders(placeholder_values(self.row, self.machine, self.dialect) | tool_words)
        self.feed = self.row.feed if self.dialect.write.speed and not self.position else None

    def change_tool(self, tool: Tool) -> None:
        """Takes the tool out of the work and changes it. Where the head then stands is not known."""
        self.clear_clamps()
        self.announce_tool(tool)
        self.write_event("tool_pause" if change_method(self.machine, self.dialect) == "pause" else "tool_change")
        self.position, self.head_is_up = None, False

    def write_rapid_to(self, cut: Cut) -> None:
        """Takes the head to the start of a cut, lifting and lowering it where that is needed."""
        is_first = not self.position
        # A dialect with no lines for a lift has sent the tool to the top of its travel, which is higher still.
        if is_first and (self.dialect.write.head_up or not self.dialect.read.retract):
            self.clear_clamps()
        elif cut.rapid.head_up or self.is_router or is_first:
            self.lift_head()
        start = cut.compensated.moves[0].segment.start if cut.compensated else cut.rapid.points[-1]
        for point in (*cut.rapid.points[1:-1], start):
            self.write_rapid(point)
        if self.head_is_up:
            self.write_event("head_down")
        self.head_is_up, self.z = False, 0.0

    def write_cut(self, cut: Cut, joined: Sequence[Cut]) -> None:
        """Writes one cut or mark and those that are `joined` to it, from beam on to beam off."""
        if cut.kind in ENGRAVED and not self.is_router:
            on_event, off_event = "mark_on", "mark_off"
        elif cut.kind == "spot":
            on_event, off_event = "spot_on", "spot_off"
        elif self.row.pierce_s and self.event_lines["timed_cut_on"]:
            on_event, off_event = "timed_cut_on", "cut_off"
        else:
            on_event, off_event = "cut_on", "cut_off"
        if on_event != "mark_on" or self.machine.plasma.marker == "low-current":
            self._touch_off()
        self.write_event(on_event)
        if self.is_router:
            self._lower_tool_to_stock()
        if cut.small_hole:
            self.write_event("small_hole_on")
        if cut.compensated:
            self.next_move_prefix = "".join(f"{line} " for line in self.event_lines[f"kerf_{cut.compensated.side}"])
        moves = PlacedMoves.of(cut.compensated.moves if cut.compensated else cut.moves)
        overcut_from = _last_overcut_start(moves.shared) if cut.kind == "hole" else len(moves)
        self._write_moves(cut, moves, overcut_from)
        for each in joined:
            self.current_cut = each
            self._write_moves(each, PlacedMoves.of(each.moves), len(each.moves))
        self.write_event(off_event)
        if overcut_from < len(moves):
            self.write_event("overcut_off")
        if cut.compensated:
            self.write_event("kerf_off")
        if cut.small_hole:
            self.write_event("small_hole_off")

    def _touch_off(self) -> None:
        """Finds the plate under a plasma's torch, unless it was last found near enough."""
        if not (self.machine.touch_off and self.machine.process == "plasma"):
            return
        last, here, reach = self.last_touch_off, self.rounded_position(), self.machine.probe.skip_within
        if last is None or math.dist(last, here) * self.mm_per_unit >= reach:
            self.write_event("touch_off")
            self.last_touch_off = here

    def _lower_tool_to_stock(self) -> None:
        """Brings a router's tool down to Z0: quickly to the approach height, and then at the plunge feed."""
        if self.safe_height > _APPROACH_HEIGHT:
            self.write_move(f"G0 Z{self.format_length(_APPROACH_HEIGHT)}")
        feed_word = self.set_feed(min(self.row.plunge_feed, self.row.feed))
        self.write_move(f"G1 Z{self.format_length(0)}{feed_word}", "plunge")

    def _write_moves(self, cut: Cut, moves: PlacedMoves, overcut_from: int) -> None:
        """Writes a cut's moves, with the codes for height control, for machine tabs and for the overcut among them."""
        has_arc = self.machine.process == "plasma" and cut.kind not in (*ENGRAVED, "spot")
        has_tabs = not self.is_router and "tab" in [move[1] for move in moves.shared]
        in_tab, height_is_held, written = False, None, 0
        for index, move in enumerate(moves.shared) if has_arc or has_tabs or overcut_from < len(moves) else ():
            events = []
            # A slower arc has a higher voltage, which height control would answer by diving at the plate.
            must_hold = cut.small_hole or move.holds_height or move.feed < self.row.feed
            if has_arc and height_is_held != must_hold:
                height_is_held = must_hold
                events.append("height_control_off" if height_is_held else "height_control_on")
            if index == overcut_from:
                events.append("overcut_on")
            if has_tabs and in_tab != (move.role == "tab"):
                in_tab = not in_tab
                events.append("tab_on" if in_tab else "tab_off")
            if events:
                self.write_path(moves[written:index])
                written = index
                for event in events:
                    self.write_event(event)
        self.write_path(moves[written:] if written else moves)
        if in_tab:
            self.write_event("tab_off")


def _last_overcut_start(moves: Sequence[Move]) -> int:
    """Returns the index from which every move is an overcut. It is their count if the cut ends in another way."""
    index = len(moves)
    while index and moves[index - 1].role == "overcut":
        index -= 1
    return index
