"""Finds the files in an export's folder that an earlier export left, and that do not show the present job.

A drawing, page or summary is known as an export's own by its name and its content together, so a user's own
`summary.csv` is left alone. It is stale unless the present job would give the same file. A program cannot be compared
in that way, because its machine may have been given for that one export. It is stale if the job has no such sheet, or
if programs for another controller have just been written. Any other that differs is only in doubt.
"""

import re
from dataclasses import replace
from pathlib import Path

from opennest.app.api.disk import read_file
from opennest.costing.privacy import with_prices_cleared, without_prices
from opennest.costing.withheld import priced_if_sound
from opennest.errors import InputError
from opennest.formats.dxf.styles import APPLICATION
from opennest.formats.inputs import read_input
from opennest.library.booking import fingerprint_of
from opennest.machines.presets import machine_of, preset, preset_names
from opennest.model.job import Job
from opennest.reports.export import ExportResult
from opennest.verify.program import program_for

_NUMBERED = re.compile(r"(sheet|toolpath)-([1-9]\d{0,8})(?:-\d+-t\d+)?\.(\w+)")
_PROGRAM_EXTENSIONS = {"nc", "ngc", "tap", "cnc", "gcode", "sbp"}
_MACHINE_COMMENT = re.compile(rb"Machine: ([\w-]+)")
_PDF_LAYOUT = re.compile(rb"/OpenNestLayout \((\w+)\)")
_PROJECT_LAYOUT = re.compile(rb"OpenNest layout [0-9a-f]{8}\.")
_CSV_HEADING = re.compile(rb"Part,Size X \((mm|in)\),Size Y ")


def stale_files(folder: Path, job: Job, result: ExportResult) -> list[Path]:
    """Returns the folder's stale files, once the files of `result` have been written into it."""
    written = {name.lower() for name in result.files}
    others = (path for path in folder.iterdir() if path.name.lower() not in written and path.is_file())
    return sorted(path for path in others if _is_stale(path, job, result))


def doubtful_programs(folder: Path, job: Job, result: ExportResult) -> list[Path]:
    """Returns the programs that are left from an earlier export, and that the job would not give now."""
    written, doubtful = {name.lower() for name in result.files}, []
    for path in sorted(folder.iterdir()):
        match = _NUMBERED.fullmatch(path.name.lower())
        is_old_program = match and match[1] == "sheet" and match[3] in _PROGRAM_EXTENSIONS and match[0] not in written
        if match and is_old_program and path.is_file() and not _is_program_of(path, job, int(match[2]) - 1):
            doubtful.append(path)
    return doubtful


def _is_program_of(path: Path, job: Job, index: int) -> bool:
    """Returns whether the sheet gives this program, on the job's machine or on the built-in one that it names."""
    try:
        data, machine = read_file(path), machine_of(job)
        name = found[1].decode() if (found := _MACHINE_COMMENT.search(data)) else ""
        if name != machine.name and name in preset_names():
            job = replace(job, machine=preset(name, job.shop_units))
        if not _has_sheet(job, index):
            return False
        return data in map(str.encode, program_for(job, job.sheets[index], machine_of(job)).texts.values())
    except InputError:
        return False


def _is_stale(path: Path, job: Job, result: ExportResult) -> bool:
    name = path.name.lower()
    try:
        if name == "summary.csv":
            return _is_stale_summary(read_file(path), priced_if_sound(job, result.findings))
        if name in ("setup-sheets.pdf", "saw-plan.pdf", "labels.pdf"):
            printed = _PDF_LAYOUT.search(read_file(path))
            return bool(printed and printed[1].decode() != fingerprint_of(job))
        if name == "layout.html":
            return _is_stale_page(read_file(path), job)
        if not (match := _NUMBERED.fullmatch(name)):
            return False
        kind, index, extension = match[1], int(match[2]) - 1, match[3]
        if extension == "lbrn2":
            return _is_stale_project(read_file(path), job, index)
        if extension in ("dxf", "svg"):
            return _is_stale_drawing(read_file(path), kind, extension, index, job, result)
    except InputError:
        return False  # What cannot be read is not known to be an export's own.
    new_extensions = {program.extension.lower() for program in result.programs.summaries().values()}
    if kind != "sheet" or extension not in _PROGRAM_EXTENSIONS | new_extensions:
        return False
    new_names = filter(None, (_NUMBERED.fullmatch(each.lower()) for each in result.files))
    has_new_program = any(int(new[2]) == index + 1 and new[3] in new_extensions for new in new_names)
    return has_new_program or not _has_sheet(job, index)


def _has_sheet(job: Job, index: int) -> bool:
    return index < len(job.sheets) and bool(job.sheets[index].placements)


def _is_stale_project(data: bytes, job: Job, index: int) -> bool:
    from opennest.reports.sheet_lightburn import layout_stamp

    stamp = _PROJECT_LAYOUT.search(data)
    return bool(stamp and (not _has_sheet(job, index) or stamp[0].decode() != layout_stamp(job, job.sheets[index])))


def _is_stale_summary(data: bytes, job: Job) -> bool:
    from opennest.reports.summary_csv import summary_csv

    data = data.removeprefix("\ufeff".encode())
    current = (summary_csv(each).encode() for each in (job, with_prices_cleared(job)))
    return bool(_CSV_HEADING.match(data)) and data not in current


def _is_stale_page(data: bytes, job: Job) -> bool:
    """Returns whether this is a shared page of another order or layout. Machine, settings and prices may differ."""
    page = read_input("layout.html", data)
    if not isinstance(page, Job):
        return False
    shown, now = without_prices(page), without_prices(job)

    def layout(each: Job) -> list[object]:
        return [replace(sheet, cut_offs=()) for sheet in each.sheets]

    return (shown.parts, shown.stock, layout(shown)) != (now.parts, now.stock, layout(now))


def _is_stale_drawing(data: bytes, kind: str, extension: str, index: int, job: Job, result: ExportResult) -> bool:
    # The writers are imported only when there is a file to compare, because they load large libraries.
    if kind == "toolpath":
        from opennest.reports.toolpath_svg import toolpath_svg

        if extension != "svg" or b'id="pierces"' not in data:
            return False
        if index in result.programs:
            return data != toolpath_svg(job, job.sheets[index], result.programs[index]).encode()
        return not _has_sheet(job, index)
    if extension == "svg":
        from opennest.reports.sheet_svg import sheet_svg

        is_own = b'inkscape:label="STOCK"' in data and b"data-role=" in data
        return is_own and (not _has_sheet(job, index) or data != sheet_svg(job, job.sheets[index]).encode())
    from opennest.reports.sheet_dxf import sheet_dxf

    if APPLICATION.encode() not in data:
        return False
    return not _has_sheet(job, index) or _entities(data) != _entities(sheet_dxf(job, job.sheets[index]))


def _entities(dxf: bytes) -> bytes:
    """Returns the section of a DXF that draws. The others hold dates and random ids, which differ in every file."""
    return dxf.partition(b"\nENTITIES\n")[2].partition(b"\nENDSEC\n")[0]
