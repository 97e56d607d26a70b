"""Exports a job. The page, the command line, the API and MCP all come through here, and so get the same checks.

To add a format:

1. Write a module in this package that makes the file's content, as `summary_csv` does.
2. Write a function here that yields each file's name and bytes, and list it in `FORMATS` at the end of this module.
3. Offer it: add its name to the choices of `export --to` in `opennest.app.cli`, to the `export` tool in
   `opennest.app.mcp`, and to the page's menu in `web/`. The API takes it as it is.
4. Describe it under `export` in docs/command-line.md.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from opennest.checks.cross_grain import cross_grain_warnings
from opennest.checks.discrepancies import discrepancy_warnings
from opennest.checks.finding import Finding, verdict
from opennest.checks.guesses import doubt_warnings, guess_warnings
from opennest.checks.layout import check_layout
from opennest.checks.operations import operation_warnings
from opennest.costing.costs import JobCost, job_cost
from opennest.costing.privacy import price_warnings
from opennest.costing.withheld import NO_PRICE, priced_if_sound
from opennest.errors import InputError
from opennest.formats.wording import counted, listed, quoted
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.saw_rules import NO_GCODE
from opennest.pointing import pointing, reworded
from opennest.reports.export_options import ExportOptions
from opennest.reports.programs import Programs, ProgramSummary
from opennest.slices import with_progress
from opennest.units import DisplayUnit
from opennest.verify.moves import Fault
from opennest.verify.program import require_safe

_MAX_ERRORS_IN_MESSAGE = 3
"""A refusal spells out this many of the layout's errors, and only counts the rest."""

_NamedFiles = Iterator[tuple[str, bytes]]


class Refused(InputError):
    """The layout has errors, or a program failed its read-back. Nothing was exported."""

    def __init__(self, message: str, findings: tuple[Finding, ...] = (), faults: tuple[Fault, ...] = ()) -> None:
        super().__init__(message)
        self.findings, self.faults = findings, faults


@dataclass(frozen=True)
class ExportResult:
    """The files of an export, by name, and what the user should know about them."""

    files: dict[str, bytes] = field(repr=False)
    findings: list[Finding]
    programs: Programs = field(repr=False)
    """The program of each sheet, by the sheet's position. It is empty if the format needs no programs."""
    warnings: list[str]
    """Sentences that say where the programs depart from the settings, or have faults."""

    @property
    def is_priced(self) -> bool:
        """Returns whether a price may be shown. A layout that has errors gets none."""
        return verdict(self.findings) != "error"


class ExportRequest(NamedTuple):
    """What a format's writer is given."""

    job: Job
    programs: Programs
    findings: list[Finding]
    options: ExportOptions
    warnings: list[str]
    """The writer adds to these what the user should know about its files."""


class ExportFormat(NamedTuple):
    """How one format is written, and what must be done first."""

    write: Callable[[ExportRequest], _NamedFiles]
    """The function that yields each file's name and bytes."""
    needs_placements: bool = True
    """Whether a job in which no part is placed is refused."""
    needs_programs: bool = False
    needs_machine: bool = False
    """Whether a job with no machine is checked against the default machine's kerf."""


def export_job(
    job: Job,
    to: str,
    *,
    despite_errors: bool = False,
    toolpath: bool = False,
    options: ExportOptions | None = None,
    summaries_of: Callable[[Job], Mapping[int, ProgramSummary]] | None = None,
    findings: list[Finding] | None = None,
) -> ExportResult:
    """Checks a job, and returns its files in the format `to`. With `toolpath`, an SVG shows the programs.

    `despite_errors` lets out a layout that has errors, but never G-code that fails its read-back.
    `summaries_of` is another way to the summaries of the job's programs, such as a store of those already made.
    `findings` are those of `check_layout`, if the caller has them for this very job.
    """
    if to not in FORMATS:
        raise InputError(f"The format must be one of {', '.join(FORMATS)}; not '{to}'.")
    if toolpath and to != "svg":
        raise InputError("The toolpath can be drawn only as SVG.")
    if job.is_sawn and (toolpath or to in ("gcode", "lbrn2")):
        raise InputError(NO_GCODE)
    export_format = _TOOLPATH_SVG if toolpath else FORMATS[to]
    if export_format.needs_placements and not job.placed_counts():
        raise InputError("No part is placed yet, so there is nothing to export. Nest the job first.")
    if findings is None or (export_format.needs_machine and not job.machine):
        findings = check_layout(replace(job, machine=machine_of(job)) if export_format.needs_machine else job)
    if not despite_errors:
        refuse_errors(findings)
    known = summaries_of(job) if summaries_of and export_format.needs_programs and not toolpath else None
    programs = Programs(job if export_format.needs_programs else replace(job, sheets=()), known)
    # The files come first, so that a writer that needs whole programs does not have them planned a second time.
    request = ExportRequest(job, programs, findings, options or ExportOptions(), [])
    files = dict(export_format.write(request))
    warnings = [*_fault_warnings(programs, to, job.units), *guess_warnings(findings), *_note_warnings(job, programs)]
    warnings += discrepancy_warnings(job)
    warnings += [*doubt_warnings(job), *operation_warnings(job), *cross_grain_warnings(job), *request.warnings]
    if to == "html":
        warnings += price_warnings(job)
    if verdict(findings) == "error" and (programs or to == "csv"):
        warnings.append(NO_PRICE)
    return ExportResult(files, findings, programs, warnings)


def cost_of(job: Job, programs: Programs) -> JobCost:
    """Returns the cost of the sheets that have programs. An empty sheet is not cut, and costs nothing."""
    cut_sheets = tuple(job.sheets[index] for index in programs)
    return job_cost(replace(job, sheets=cut_sheets), [program.estimate for program in programs.summaries().values()])


def refuse_errors(findings: list[Finding]) -> None:
    """Raises `Refused` if any of the findings is an error."""
    if errors := tuple(finding for finding in findings if finding.level == "error"):
        messages = dict.fromkeys(f"On sheet {error.sheet + 1}, {error.message}" for error in errors)
        details = " ".join(list(messages)[:_MAX_ERRORS_IN_MESSAGE])
        raise Refused(f"The layout has {counted(len(errors), 'error')}. {details}", findings=errors)


def _fault_warnings(programs: Programs, to: str, units: DisplayUnit) -> list[str]:
    """Returns a warning for each program that has faults. If the G-code itself is asked for, it raises `Refused`."""
    warnings = []
    for index, program in programs.summaries().items():
        try:
            require_safe(program.faults, f"sheet {index + 1}", units)
        except InputError as error:
            message = pointing(error.args[0], sheet=index)
            if to == "gcode":
                raise Refused(message, faults=program.faults) from None
            warnings.append(reworded(message, f"{message} It is left out of the page.") if to == "html" else message)
    return warnings


def _note_warnings(job: Job, programs: Programs) -> list[str]:
    """Returns the messages of the programs' notes, each once.

    Nearly every tight layout moves some leads, so those notes share one message and do not bury the rest.
    """
    messages: list[str] = []
    sheets_with_changed_leads: dict[str, int] = {}
    for index, program in programs.summaries().items():
        for note in program.notes:
            if note.kind == "lead" and note.placement is not None:
                placement = job.sheets[index].placements[note.placement]
                sheets_with_changed_leads.setdefault(quoted(job.parts[placement.part].name), index)
            else:
                messages.append(pointing(note.message, sheet=index, at=note.at))
    if sheets_with_changed_leads:
        names, first = listed(sheets_with_changed_leads), min(sheets_with_changed_leads.values())
        messages.append(pointing(f"Some leads were changed to fit, on {names}; the toolpath shows how.", sheet=first))
    return list(dict.fromkeys(messages))


# Each of these imports its writer only when it runs, because some of the writers load large libraries.


def _gcode_files(request: ExportRequest) -> _NamedFiles:
    for index, program in request.programs.summaries().items():
        for suffix, text in program.texts.items():
            yield f"sheet-{index + 1}{suffix}.{program.extension}", text.encode()


def _dxf_files(request: ExportRequest) -> _NamedFiles:
    from opennest.reports.sheet_dxf import sheet_dxf

    for number, sheet in enumerate(with_progress(request.job.sheets), 1):
        if sheet.placements:
            yield f"sheet-{number}.dxf", sheet_dxf(request.job, sheet)


def _svg_files(request: ExportRequest) -> _NamedFiles:
    from opennest.reports.sheet_svg import sheet_svg

    for number, sheet in enumerate(with_progress(request.job.sheets), 1):
        if sheet.placements:
            yield f"sheet-{number}.svg", sheet_svg(request.job, sheet).encode()


def _lightburn_files(request: ExportRequest) -> _NamedFiles:
    from opennest.reports.sheet_lightburn import lightburn_files

    return lightburn_files(request.job, request.warnings)


def _toolpath_files(request: ExportRequest) -> _NamedFiles:
    from opennest.reports.toolpath_svg import toolpath_svg

    for index, program in request.programs.items():
        yield f"toolpath-{index + 1}.svg", toolpath_svg(request.job, request.job.sheets[index], program).encode()


def _html_files(request: ExportRequest) -> _NamedFiles:
    from opennest.reports.shared_page.page import shared_page

    yield "layout.html", shared_page(request.job, request.programs.summaries(), request.findings).encode()


def _csv_files(request: ExportRequest) -> _NamedFiles:
    from opennest.reports.summary_csv import summary_csv

    # Excel reads UTF-8 only after a byte-order mark.
    yield "summary.csv", summary_csv(priced_if_sound(request.job, request.findings)).encode("utf-8-sig")


def _setup_files(request: ExportRequest) -> _NamedFiles:
    from opennest.paperwork.saw_sheets import saw_sheets
    from opennest.paperwork.setup_sheets import setup_sheets

    if request.job.is_sawn:
        document = saw_sheets(request.job, request.findings, request.options)
        blanks = (pointing(each.message, part=each.parts[0]) for each in request.findings if each.kind == "blank")
        request.warnings.extend([*dict.fromkeys(blanks), *document.warnings()])
        yield "saw-plan.pdf", document.to_bytes()
        return
    document = setup_sheets(request.job, request.programs, request.findings, request.options)
    request.warnings.extend(document.warnings())
    yield "setup-sheets.pdf", document.to_bytes()


def _label_files(request: ExportRequest) -> _NamedFiles:
    from opennest.paperwork.labels import job_labels

    document = job_labels(request.job, request.programs, request.options)
    request.warnings.extend(document.warnings())
    yield "labels.pdf", document.to_bytes()


FORMATS = {
    "gcode": ExportFormat(_gcode_files, needs_programs=True, needs_machine=True),
    "dxf": ExportFormat(_dxf_files),
    "svg": ExportFormat(_svg_files),
    "lbrn2": ExportFormat(_lightburn_files, needs_machine=True),
    "html": ExportFormat(_html_files, needs_placements=False, needs_programs=True),
    "csv": ExportFormat(_csv_files, needs_placements=False),
    "pdf": ExportFormat(_setup_files, needs_programs=True, needs_machine=True),
    "labels": ExportFormat(_label_files, needs_programs=True, needs_machine=True),
}
"""Every format, by the name that users give for it."""

_TOOLPATH_SVG = ExportFormat(_toolpath_files, needs_programs=True, needs_machine=True)
