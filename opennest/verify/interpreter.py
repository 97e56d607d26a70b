"""Runs a program's text as its controller would, knowing nothing of how it was planned or written.

`blocks` splits each line into codes and other words, and `plain_lines` does so for many simple ones at once. The codes
change the `modal_state`, and then the `controller` makes a move of any coordinates.

A line that cannot be understood becomes a fault, and reading goes on with the next.
"""

from collections.abc import Sequence
from itertools import pairwise

from opennest.cam.memory import SheetMemory
from opennest.geometry.box import Point
from opennest.machines.dialect import Dialect
from opennest.model.cut_chart import ChartRow
from opennest.model.machine import Machine
from opennest.slices import Sliced, finished
from opennest.verify.alike_passages import AlikePassages
from opennest.verify.controller import Controller
from opennest.verify.moves import ReadBack
from opennest.verify.opensbp import lines_as_gcode
from opennest.verify.passages import Passage, ReadMoves, joined
from opennest.verify.plain_lines import PlainLines


def interpret(text: str, dialect: Dialect, machine: Machine, row: ChartRow, origin: Point = (0.0, 0.0)) -> ReadBack:
    """Returns the moves that a program makes, and the faults that can be seen without knowing the layout.

    `origin` is the program's X0 Y0 on the sheet. `row` stands in for what the controller holds in its own tables.
    """
    return finished(interpreting(text, dialect, machine, row, origin, (), SheetMemory()))


def interpreting(
    text: str,
    dialect: Dialect,
    machine: Machine,
    row: ChartRow,
    origin: Point,
    breaks: Sequence[int],
    memory: SheetMemory,
) -> Sliced[ReadBack]:
    """Does the work of `interpret` in passages, which are divided at the lines `breaks`. They change no move.

    A passage is taken from `memory` only if it has the same text as before, and the controller the same state.
    """
    controller, raw_lines = Controller(dialect, machine, row, origin), text.splitlines()
    lines: Sequence[str | None] = list(lines_as_gcode(raw_lines)) if dialect.language == "opensbp" else raw_lines
    passages, begun, alike = [], 0, AlikePassages(controller, memory)
    for first, end in pairwise(sorted({0, *(line for line in breaks if line < len(lines)), len(lines)})):
        own_lines = lines[first:end]
        # One text is much quicker to look up than its many lines.
        own_text = "\n".join(raw_lines[first:end]) if lines is raw_lines else tuple(own_lines)
        key = "read", own_text, controller.state(), controller.position
        if begun < first:
            controller.run_lines(PlainLines(own_lines, dialect), first)
            passage = None if controller.kerf_offset else Passage(begun, end - begun, controller.take_stretches())
        elif not controller.faults and (known := memory.get(key)):
            passage, *left_to_next = known
            controller.restore(*left_to_next)
        elif (passage := alike.read(PlainLines(own_lines, dialect), first)) and not controller.faults:
            memory.put(key, (passage, controller.state(), controller.position))
        if not passage:
            continue  # The moves under G41 or G42 are not known until it ends.
        if passage.stretches:
            passages.append((begun, passage))
            yield end / len(lines)
        begun = end
    controller.line_index = max(0, len(lines) - 1)
    controller.set_compensation(0, 0.0)
    if not dialect.needs_end and not controller.has_ended:
        controller.end_program()
    if not controller.has_ended:
        controller.add_fault("code", "The program has no end code.")
    if controller.stretches:
        passages.append((begun, Passage(begun, len(lines) - begun, controller.take_stretches())))
    # The checks take each passage to begin with the beam off. If one does not, they are given the program whole.
    if any(passage.stretches[0].first.action in ("cut", "mark") for _, passage in passages):
        passages = [(passages[0][0], joined(passages))]
    return ReadBack(ReadMoves(passages), tuple(controller.faults))
