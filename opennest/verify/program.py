"""Turns a sheet into a program that has been read back and checked."""

import logging
from dataclasses import dataclass, field, replace

from opennest.cam.etched_names import with_names
from opennest.cam.memory import SheetMemory
from opennest.cam.plan import planning
from opennest.cam.toolpath import Note, Toolpath
from opennest.errors import InputError
from opennest.geometry.box import Point
from opennest.machines.dialect import dialect_of
from opennest.machines.tool_changes import change_advice
from opennest.machines.tooling import tooling_for
from opennest.machines.usable import machine_as_used
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.model.saw_rules import NO_GCODE
from opennest.model.thickness import gauge_of
from opennest.pointing import pointing
from opennest.posts.formatting import plain_name
from opennest.posts.output import PostOutput
from opennest.posts.tool_files import texts_by_suffix, write_sheet
from opennest.slices import Sliced, between, finished, step_from
from opennest.units import DisplayUnit, format_size, format_with_unit, message_in
from opennest.verify.advice import with_advice
from opennest.verify.drills import drill_notes
from opennest.verify.machine_limits import ORIGIN_CORNERS, keep_out_notes, origin_of
from opennest.verify.moves import Fault
from opennest.verify.passages import ReadMoves
from opennest.verify.pierces import pierce_notes
from opennest.verify.read_back import checking
from opennest.verify.tab_support import loose_part_notes

_log = logging.getLogger(__name__)

_MAX_FAULTS_IN_MESSAGE = 3
"""An error spells out this many faults, and only counts the rest."""
_PLANNED, _WRITTEN = 0.3, 0.5
"""About these shares of the time have gone when a toolpath is planned, and when it is written."""
_NO_NAMES = pointing("Names are not etched, since this machine cannot mark as it is set up.", "etch_names")
_WITHOUT_G41 = pointing(
    "G41 or G42 would not cut a part correctly, so its kerf is offset in the program's own coordinates.", "compensation"
)


@dataclass(frozen=True)
class Program:
    """The G-code for one sheet, and what reading it back found. It may be offered only if it has no faults."""

    output: PostOutput = field(repr=False)
    extension: str
    """The extension that the controller expects on the file's name, without its dot."""
    machine: Machine = field(repr=False)
    """The machine as it was used, without any setting that its dialect has no codes for."""
    toolpath: Toolpath = field(repr=False)
    moves: ReadMoves = field(repr=False)
    """The moves that were read back from the text."""
    faults: tuple[Fault, ...]

    @property
    def notes(self) -> tuple[Note, ...]:
        """Returns the places where the program departs from the settings, or needs the operator's care."""
        return self.toolpath.notes

    @property
    def text(self) -> str:
        """Returns the G-code. Where each tool has a file of its own, that is all of them, one after another."""
        return self.output.text

    @property
    def texts(self) -> dict[str, str]:
        """Returns the text of each file, by what its name ends in: "" for the only one, or else such as "-1-T2"."""
        return texts_by_suffix(self.output.text, self.output.files)

    def require_safe(self, sheet_name: str, units: DisplayUnit = "mm") -> None:
        """Raises an `InputError` that lists the first few faults, if there are any."""
        require_safe(self.faults, sheet_name, units)


def require_safe(faults: tuple[Fault, ...], sheet_name: str, units: DisplayUnit = "mm") -> None:
    """Raises an `InputError` that lists the first few of a program's faults, if there are any."""
    if not faults:
        return
    details = " ".join(map(str, faults[:_MAX_FAULTS_IN_MESSAGE]))
    if len(faults) > _MAX_FAULTS_IN_MESSAGE:
        details += f" And {len(faults) - _MAX_FAULTS_IN_MESSAGE} more."
    message = f"The program for {sheet_name} is not safe to run. {message_in(units, details)}"
    raise InputError(pointing(with_advice(faults[0], message), at=faults[0].at))


def program_for(job: Job, sheet: Sheet, machine: Machine) -> Program:
    """Plans a sheet's toolpath, writes it as G-code, and reads that back. Faults are returned, not raised."""
    program = finished(making_program(job, sheet, machine, SheetMemory()))
    with step_from(1, 1):
        return finished(noting_whole_sheet(program, job, sheet))


def making_program(job: Job, sheet: Sheet, machine: Machine, memory: SheetMemory) -> Sliced[Program]:
    """Makes a fully checked program in slices, and takes from `memory` whatever an earlier one left that still holds.

    It lacks only the notes of `noting_whole_sheet`.
    """
    if machine.process == "saw":
        raise InputError(NO_GCODE)
    etches_names = machine.etch_names
    job, sheet, machine, name_notes = with_names(job, sheet, machine)
    machine, changes = machine_as_used(job, sheet, machine)
    if etches_names and not machine.marks:
        changes, name_notes = [*changes, _NO_NAMES], ()
    memory.begin(_settings_of(job, sheet, machine))
    toolpath = yield from between(0, _PLANNED, planning(job, sheet, machine, memory))
    notes = (*(Note("material", change) for change in changes), *toolpath.notes, *keep_out_notes(toolpath, job, sheet))
    toolpath = replace(toolpath, notes=(*notes, *name_notes))
    program = yield from between(_PLANNED, 1, _write_and_check(toolpath, job, sheet, machine, memory))
    # Rounding can spoil a path for G41 or G42 that was good as planned. Such a part is written again without them.
    if failed := _failed_under_compensation(program):
        _log.debug("Writing the program again, without G41 or G42 on %d of its parts", len(failed))
        again = _write_and_check(_without_compensation(toolpath, failed), job, sheet, machine, memory)
        program = yield from between(1, 1, again)
    memory.end()
    _log_program(program)
    return program


def noting_whole_sheet(program: Program, job: Job, sheet: Sheet) -> Sliced[Program]:
    """Returns the program with the notes that take a look at all its moves: on pierces, and on loose parts."""
    toolpath, machine = program.toolpath, program.machine
    loose_parts = yield from loose_part_notes(program.moves, program.output.line_cuts, toolpath, job, sheet, machine)
    notes = (*pierce_notes(program.moves, job, sheet, machine), *toolpath.notes, *loose_parts)
    notes += tuple(drill_notes(toolpath, job.units))
    if len(tools := toolpath.tools) > 1:
        titles = [f"{tool.title} ({format_with_unit(tool.diameter, job.units)})" for tool in tools]
        notes = (
            Note("material", pointing(change_advice(machine, dialect_of(machine), titles), "router.tool_change")),
            *notes,
        )
    return replace(program, toolpath=replace(toolpath, notes=notes))


def _settings_of(job: Job, sheet: Sheet, machine: Machine) -> tuple[object, ...]:
    """Returns all that a sheet's program depends on, apart from its layout."""
    all_but_layouts = replace(job, sheets=(), sources=(), quote=None)
    # One part can choose a router's main tool, and so change how all the others on its sheet are cut.
    main_tool = tooling_for(job, sheet, machine).main if machine.process == "router" else None
    return all_but_layouts, machine, main_tool, sheet.stock, job.material_of(sheet), job.size_of(sheet)


def _write_and_check(
    toolpath: Toolpath, job: Job, sheet: Sheet, machine: Machine, memory: SheetMemory
) -> Sliced[Program]:
    """Writes a toolpath, and reads the text back."""
    dialect, header = dialect_of(machine), _header_comments(toolpath, job, sheet, machine)
    part_names = [job.parts[placement.part].name for placement in sheet.placements]
    written = (_WRITTEN - _PLANNED) / (1 - _PLANNED)
    work = write_sheet(toolpath, machine, dialect, origin_of(job, sheet, machine), header, part_names, memory)
    output = yield from between(0, written, work)
    check = checking(output.text, job, sheet, machine, toolpath.tabs, output.files, output.breaks, memory)
    moves, faults = yield from between(written, 1, check)
    return Program(output, dialect.extension, machine, toolpath, moves, faults)


def _header_comments(toolpath: Toolpath, job: Job, sheet: Sheet, machine: Machine) -> list[str]:
    """Returns the comments that tell the operator how to set the machine up."""
    stock = job.material_of(sheet)
    # The thickness is a decimal, since some controllers act on a slash, and it is never cut off with a long name.
    thickness = format_with_unit(stock.thickness, machine.units) if stock.thickness else ""
    if stock.thickness and machine.units == "inch" and (gauge := gauge_of(stock.thickness, stock.name)):
        thickness = f"{gauge} ga"
    material = f"{plain_name(stock.name)} {thickness}".strip()
    comments = [
        f"OpenNest job: {plain_name(job.name)}" if plain_name(job.name) else "OpenNest job",
        f"Machine: {plain_name(machine.name)}",
        f"Sheet: {format_size(*job.size_of(sheet), machine.units)} - {material}".removesuffix(" - "),
        f"Origin: {ORIGIN_CORNERS[machine.quadrant]} of the sheet",
    ]
    if sheet.repeat > 1:
        comments.append(f"Cut this sheet {sheet.repeat} times - {material}".removesuffix(" - "))
    if machine.process == "router":
        tool, depth = (format_with_unit(size or 0, machine.units) for size in (toolpath.row.kerf, toolpath.thickness))
        tools = f"Tools: {' '.join(f'T{each.number}' for each in toolpath.tools)}" if toolpath.tools else ""
        comments += [tools or f"Tool: {tool} end mill", f"Z0: top of the stock, which is {depth} thick"]
    return comments


def _failed_under_compensation(program: Program) -> dict[int | None, Point]:
    """Returns each placement that is cut under G41 or G42 and has a fault, with a place at which to show that."""
    if not program.faults:
        return {}
    with_faults = set()
    for fault in program.faults:
        with_faults.add(fault.placement)
        if fault.line is not None and (cut := program.output.line_cuts[fault.line]):
            with_faults.add(cut.placement)
    cuts = program.toolpath.cuts
    return {cut.placement: cut.start for cut in cuts if cut.compensated and cut.placement in with_faults}


def _without_compensation(toolpath: Toolpath, places: dict[int | None, Point]) -> Toolpath:
    """Returns the toolpath with these placements cut on their own centre lines, and with a note for each."""
    cuts = tuple(replace(cut, compensated=None) if cut.placement in places else cut for cut in toolpath.cuts)
    notes = (Note("compensation", _WITHOUT_G41, at, placement) for placement, at in places.items())
    return replace(toolpath, cuts=cuts, notes=(*toolpath.notes, *notes))


def _log_program(program: Program) -> None:
    machine, toolpath = program.machine, program.toolpath
    _log.info(
        "Wrote %d lines for the machine %r, with the row %r; the read-back %s",
        len(program.output.line_cuts),
        machine.name,
        toolpath.row.describe(machine.units),
        f"failed (faults: {len(program.faults)})" if program.faults else "passed",
    )
    if not _log.isEnabledFor(logging.DEBUG):
        return
    _log.debug(
        "Kerf %g mm, feed %g mm/min; cuts: %d, tabs: %d, notes: %d, moves read back: %d",
        toolpath.row.kerf,
        toolpath.row.feed,
        len(toolpath.cuts),
        len(toolpath.tabs),
        len(toolpath.notes),
        len(program.moves),
    )
    for fault in program.faults[:_MAX_FAULTS_IN_MESSAGE]:
        _log.debug("Fault of the kind %s: %r", fault.kind, str(fault))
