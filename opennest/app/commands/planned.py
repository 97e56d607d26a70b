"""The programs that the page has planned, which the toolpath view, costs, exports, paperwork and quotes all share.

Each is filed under a job of its one sheet, so that a change to another sheet does not have it planned again.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from opennest.app.known_faults import note_failure
from opennest.cam.memory import SharedBySheets, SheetMemory
from opennest.costing.cycle_time import ProgramEstimate, estimating
from opennest.errors import InputError
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.reports.programs import ProgramSummary
from opennest.slices import Sliced, between, finished
from opennest.verify.program import Program, making_program, noting_whole_sheet

_MAX_SUMMARY_TEXT = 60_000_000
"""The summaries that were used last are kept, up to this many characters of G-code."""
_MADE, _NOTED = 0.85, 0.9
"""About these shares of a summary's time have gone when its program is made, and when it has all its notes."""

_Result = TypeVar("_Result")


class ShownSheet:
    """The sheet that the toolpath view last asked for. It alone keeps a memory, which makes its edits quick."""

    def __init__(self) -> None:
        self.memory = SheetMemory()
        self.key: Job | None = None
        self.program: Program | None = None
        self.has_all_notes = False
        self._making: Sliced[Program] | None = None

    def planning(self, key: Job) -> Sliced[Program]:
        """Returns the program of a one-sheet job. Callers that want the same one take turns at the same work."""
        while True:
            if key != self.key or not (self.program or self._making):
                self.program, self.has_all_notes = None, False
                self._making = _making(key, self.memory)
            self.key = key
            if self.program:
                return self.program
            making, self._making = self._making, None
            assert making
            try:
                share = next(making)
            except StopIteration as end:
                self.program = end.value
            else:
                self._making = making
                yield share

    def noting(self, key: Job) -> Sliced[Program]:
        """Returns the program with the notes that take a look at the whole sheet."""
        program = yield from between(0, 0, self.planning(key))
        if not self.has_all_notes:
            noted = yield from noting_whole_sheet(program, key, key.sheets[0])
            if self.program is program:
                self.program, self.has_all_notes = noted, True
            return noted
        return program

    def holds(self, key: Job) -> bool:
        return self.program is not None and key == self.key


shown = ShownSheet()
_summaries: dict[Job, ProgramSummary] = {}


def one_sheet_job(job: Job, sheet: Sheet) -> Job:
    """Returns a job of this sheet only, without what no program depends on."""
    return replace(job, sheets=(sheet,), sources=(), quote=None)


def _making(key: Job, memory: SheetMemory) -> Sliced[Program]:
    """Makes the program of a one-sheet job, and has it remembered if that fails or the program has faults."""
    try:
        program = yield from making_program(key, key.sheets[0], machine_of(key), memory)
    except InputError:
        note_failure(key, 0)
        raise
    if program.faults:
        note_failure(key, len(program.faults))
    return program


def program_of(job: Job, sheet: int) -> Program:
    """Returns the program of one of the job's sheets, which then is the shown one."""
    return finished(shown.planning(one_sheet_job(job, job.sheets[sheet])))


def summarising(key: Job, *, timed: bool, shared: SharedBySheets | None = None) -> Sliced[ProgramSummary]:
    """Returns the summary of a one-sheet job's program. Unless it must be `timed`, it may have no estimate."""
    summary = _summaries.pop(key, None)
    if summary is None or (timed and summary.known_estimate is None):
        program, memory = shown.program, shown.memory
        if program and shown.holds(key):
            has_all_notes = shown.has_all_notes
        else:
            memory, has_all_notes = SheetMemory(shared), False
            program = yield from between(0, _MADE, _making(key, memory))
        if not has_all_notes:
            program = yield from between(_MADE, _NOTED, noting_whole_sheet(program, key, key.sheets[0]))
        is_timed = timed or memory is shown.memory
        estimate = (yield from between(_NOTED, 1, estimating(program, memory))) if is_timed else None
        summary = ProgramSummary.with_estimate(program, estimate)
    _summaries[key] = summary
    while len(_summaries) > 1 and sum(len(each.text) for each in _summaries.values()) > _MAX_SUMMARY_TEXT:
        del _summaries[next(iter(_summaries))]
    return summary


def estimating_sheet(key: Job) -> Sliced[ProgramEstimate]:
    """Returns the estimate of a one-sheet job. That of the shown sheet needs none of its notes."""
    if shown.program and shown.holds(key):
        return (yield from estimating(shown.program, shown.memory))
    return (yield from summarising(key, timed=True)).estimate


def summarising_all(job: Job, *, timed: bool) -> Sliced[dict[int, ProgramSummary]]:
    """Returns the summary of each sheet that has parts, by its position. A saw has no programs."""
    indexes = [] if job.is_sawn else [index for index, sheet in enumerate(job.sheets) if sheet.placements]
    shared = SharedBySheets()
    work = [summarising(one_sheet_job(job, job.sheets[index]), timed=timed, shared=shared) for index in indexes]
    return dict(zip(indexes, (yield from in_turn(work)), strict=True))


def in_turn(work: Sequence[Sliced[_Result]]) -> Sliced[list[_Result]]:
    """Does pieces of work one after another, each as an equal share of the whole."""
    results = []
    for count, each in enumerate(work):
        results.append((yield from between(count / len(work), (count + 1) / len(work), each)))
    return results
