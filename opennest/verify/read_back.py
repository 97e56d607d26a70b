"""Runs every check on a program's text.

To add a check, write a function that yields a `Fault` for each thing that is wrong, and call it in
`checking`. It belongs in `machine_limits` if it needs only the moves and the machine, and in `part_faults`
if it is about what happens to a part. A new kind of fault also goes in `moves.FaultKind` and in docs/toolpath.md.

A fault stops the program from being exported. To warn without stopping it, add a `Note` in `program`, as
`tab_support` does.
"""

from collections.abc import Sequence

from opennest.cam.etched_names import with_names
from opennest.cam.memory import SheetMemory
from opennest.cam.toolpath import Tab
from opennest.machines.dialect import dialect_of
from opennest.machines.tooling import tooling_for
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.posts.output import ToolFile
from opennest.slices import Sliced, between, finished
from opennest.verify.engraving import check_engraving, name_faults
from opennest.verify.interpreter import interpreting
from opennest.verify.machine_limits import limit_faults, origin_of
from opennest.verify.moves import ReadBack
from opennest.verify.part_faults import part_faults
from opennest.verify.tool_loads import interpret_with_tools


def check_program_text(
    text: str, job: Job, sheet: Sheet, machine: Machine, tabs: Sequence[Tab] = (), files: tuple[ToolFile, ...] = ()
) -> ReadBack:
    """Returns the moves that a program's text makes on a sheet, and all its faults.

    `tabs` are the tabs that the user has been shown, and so relies on. `files` says where the text divides into a
    program for each tool.
    """
    job, sheet, machine, _ = with_names(job, sheet, machine)
    return finished(checking(text, job, sheet, machine, tabs, files, (), SheetMemory()))


def checking(
    text: str,
    job: Job,
    sheet: Sheet,
    machine: Machine,
    tabs: Sequence[Tab],
    files: tuple[ToolFile, ...],
    breaks: Sequence[int],
    memory: SheetMemory,
) -> Sliced[ReadBack]:
    """Does the work of `check_program_text` in slices, for a sheet whose parts already bear their names.

    `breaks` only says at which lines to divide the text into passages. The verdict does not depend on it.
    """
    row = machine.row_for(job.material_of(sheet))
    dialect, origin = dialect_of(machine), origin_of(job, sheet, machine)
    if machine.process == "router":
        tooling = tooling_for(job, sheet, machine)
        reading = interpret_with_tools(text, dialect, machine, tooling, origin, files, breaks, memory)
    else:
        reading = interpreting(text, dialect, machine, row, origin, breaks, memory)
    moves, controller_faults = yield from between(0, 0.5, reading)
    engraving = check_engraving(moves, job, sheet, machine, memory)
    moves, other_moves = engraving.moves, engraving.other_moves
    faults = (
        *controller_faults,
        *limit_faults(moves, job, sheet, machine, memory),
        *engraving.faults,
        *name_faults(job, sheet),
    )
    on_parts = yield from between(
        0.5, 1, part_faults(other_moves, job, sheet, machine, tabs, engraving.last_fills, memory)
    )
    return ReadBack(moves, (*faults, *on_parts))
