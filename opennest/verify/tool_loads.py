"""Reads from a router's program which tool makes each move, and checks how the tools are changed and used.

A tool is loaded by the controller's code with a T word, by a pause after a comment that names it, or by the start of
its own file. Until then the main tool is in the spindle.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import attrgetter

from opennest.cam.memory import SheetMemory
from opennest.geometry.box import Point
from opennest.machines.dialect import Dialect
from opennest.machines.tool_changes import LOAD_COMMENT, change_method, clear_height
from opennest.machines.tooling import Tooling
from opennest.model.machine import Machine
from opennest.model.tool import Tool
from opennest.posts.output import ToolFile
from opennest.posts.tool_files import texts_by_suffix
from opennest.slices import Sliced, between
from opennest.units import format_length
from opennest.verify.blocks import BadLineError, BlockReader
from opennest.verify.interpreter import interpreting
from opennest.verify.moves import HEIGHT_TOLERANCE, Fault, FaultKind, ReadBack, ReadMove
from opennest.verify.opensbp import lines_as_gcode
from opennest.verify.passages import Passage, ReadMoves
from opennest.verify.stretches import Stretch

_NAMED_TOOL = re.compile(r"[(;'] ?" + LOAD_COMMENT.format(r"(\d{1,9})"))
_STATE = (
    "tool",
    "has_cut",
    "z",
    "wait_s",
    "is_turning",
    "lacks_length",
    "has_travelled",
    "is_raised",
    "selected",
    "named",
)
"""The attributes of the spindle that one passage leaves to the next."""


def interpret_with_tools(
    text: str,
    dialect: Dialect,
    machine: Machine,
    tooling: Tooling,
    origin: Point,
    files: tuple[ToolFile, ...],
    breaks: Sequence[int],
    memory: SheetMemory,
) -> Sliced[ReadBack]:
    """Returns a router's moves, each with its tool and with the time of any change before it, and their faults."""
    passages: list[tuple[int, Passage]] = []
    faults: list[Fault] = []
    texts = texts_by_suffix(text, files).values()
    for count, (file, own_text) in enumerate(zip(files or [None], texts, strict=True)):
        first = file.first_line if file else 0
        own_breaks = [line - first for line in breaks if line > first]
        work = interpreting(own_text, dialect, machine, tooling.row, origin, own_breaks, memory)
        read = yield from between(count / len(texts), (count + 1) / len(texts), work)
        spindle = _Spindle(dialect, machine, tooling, has_cut=bool(passages))
        if file:
            spindle.load(file.tool)
        passages += [(first + line, each) for line, each in spindle.run(own_text.splitlines(), read.moves, memory)]
        faults += [fault._replace(line=first + (fault.line or 0)) for fault in (*read.faults, *spindle.faults)]
    return ReadBack(ReadMoves(passages), tuple(faults))


class _Spindle:
    """Follows the tool that is in the spindle through one program."""

    def __init__(self, dialect: Dialect, machine: Machine, tooling: Tooling, *, has_cut: bool) -> None:
        self.dialect, self.machine, self.tooling, self.reader = dialect, machine, tooling, BlockReader(dialect)
        self.faults: list[Fault] = []
        self.tool: Tool = tooling.main
        self.has_cut = has_cut
        """Whether an earlier tool has been in the stock. Only then does a load count as a change, and take time."""
        self.line, self.z, self.wait_s = 0, machine.rapids.safe_height, 0.0
        self.is_turning = self.lacks_length = self.has_travelled = self.is_raised = False
        self.selected: float | None = None
        """The last T word."""
        self.named: int | None = None
        """The tool that a comment has asked for, and that is not loaded yet."""

    def run(self, lines: Sequence[str], moves: ReadMoves, memory: SheetMemory) -> Iterator[tuple[int, Passage]]:
        """Yields the passages with their moves' tools. Only the lines between moves can change the tool."""
        blocks = list(lines_as_gcode(lines)) if self.dialect.language == "opensbp" else lines
        next_line = 0
        for first, passage in moves.passages:
            for self.line in range(next_line, first):
                self._run_line(lines[self.line], blocks[self.line] or "")
            next_line = first + passage.stretches[-1].last_line - passage.read_at + 1
            key = "tools", passage, attrgetter(*_STATE)(self), *lines[first:next_line]
            if known := memory.get(key):
                vars(self).update(zip(_STATE, known[1], strict=True))
                self.tool = self.tooling.main if self.tool == self.tooling.main else self.tool
                yield first, known[0]
                continue
            with_tools = list(self._with_tools(lines, blocks, passage.stretches_at(first), first))
            passage = Passage(first, passage.line_count, with_tools)
            if not self.faults:
                memory.put(key, (passage, attrgetter(*_STATE)(self)))
            yield first, passage

    def _with_tools(
        self, lines: Sequence[str], blocks: Sequence[str | None], stretches: Sequence[Stretch], next_line: int
    ) -> Iterator[Stretch]:
        for stretch in stretches:
            move = stretch.first
            for self.line in range(next_line, move.line):
                self._run_line(lines[self.line], blocks[self.line] or "")
            self.line, next_line = move.line, stretch.last_line + 1
            self._check(move)
            if self.wait_s or self.tool is not self.tooling.main:
                yield stretch._replace(first=move._replace(tool=self.tool, wait_s=move.wait_s + self.wait_s))
            else:
                yield stretch
            self.z, self.wait_s = move.z_to, 0.0

    def load(self, number: float | None) -> None:
        """Puts a tool into the spindle. The machine may then stand anywhere, at any height."""
        if self.is_turning:
            self._add_fault("tool", "A tool is changed with the spindle on.")
        if self.z <= 0:
            self._add_fault("tool", "A tool is changed while it is in the stock.")
        if tool := next((tool for tool in self.tooling.tools if tool.number == number), None):
            self.tool = tool
        else:
            self._add_fault("tool", "The program loads a tool that the machine does not have.")
        self.wait_s = self.machine.router.tool_change_s if self.has_cut else 0.0
        self.named, self.has_travelled, self.is_raised = None, False, False

    def _run_line(self, line: str, block: str) -> None:
        is_by_hand = change_method(self.machine, self.dialect) != "controller"
        if is_by_hand and (named := _NAMED_TOOL.search(line)):
            self.named = int(named[1])
            if not (self.has_travelled or self.is_turning) and self.named != self.tool.number:
                self.load(self.named)
        # The interpreter has already reported a line that cannot be read.
        with suppress(BadLineError):
            codes, words = self.reader.read(block)
            self.selected = words.get("T", self.selected)
            for code in codes:
                self._run_code(code, self.reader.meanings_of(code, words), words)

    def _run_code(self, code: str, meanings: list[str], words: dict[str, float]) -> None:
        if "cut_on" in meanings or "off" in meanings:
            self.is_turning = "cut_on" in meanings
        elif "retract" in meanings:
            self.is_raised = True
        elif "tool_change" in meanings and (self.machine.tools or len(self.tooling.tools) > 1):
            self.load(self.selected)
            self.lacks_length = bool(self.dialect.read.tool_length)
        elif "tool_length" in meanings:
            self.lacks_length = self.lacks_length and words.get("H", self.tool.number) != self.tool.number
        elif code == "M0" and self.named not in (None, self.tool.number):
            self.load(self.named)

    def _check(self, move: ReadMove) -> None:
        """Checks one move against the tool that makes it, and the first travel against the clamps."""
        tool, depth, is_sideways = self.tool, -min(move.z_from, move.z_to), move.segment.start != move.segment.end
        if not self.has_travelled:
            if not is_sideways:
                self.is_raised = move.z_to >= clear_height(self.machine) - HEIGHT_TOLERANCE
            elif self.machine.router.clamp_height and not self.is_raised:
                self._add_fault("rapid", "The tool travels before it has risen clear of the clamps.")
            self.has_travelled = is_sideways or depth > 0
        if depth <= 0:
            return
        self.has_cut = True
        if self.lacks_length:
            self._add_fault("tool", f"{tool.title} cuts without its own length offset.")
        if is_sideways and tool.kind == "drill":
            self._add_fault("tool", f"{tool.title} is moved sideways in the stock.")
        if tool.cutting_length and min(depth, self.tooling.thickness) > tool.cutting_length + HEIGHT_TOLERANCE:
            self._add_fault(
                "depth", f"{tool.title} goes deeper than its {format_length(tool.cutting_length)} mm of flute."
            )

    def _add_fault(self, kind: FaultKind, message: str) -> None:
        if all(fault.message != message for fault in self.faults):
            self.faults.append(Fault(kind, message, None, self.line))
