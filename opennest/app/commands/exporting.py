"""The page's commands that give files to download."""

import io
import re
import zipfile
from dataclasses import replace
from typing import Literal

from opennest.app.commands import command
from opennest.app.guidance_messages import WarningView
from opennest.app.messages import Reply
from opennest.app.session import Session
from opennest.app.view_warnings import warning_view
from opennest.formats.job_file import EXTENSION, dump_job
from opennest.formats.wording import counted
from opennest.model.job import Job
from opennest.nesting.unplaced import unplaced
from opennest.pointing import pointing
from opennest.reports.file_names import sheet_download_stem
from opennest.slices import Sliced, finished

_MAX_STEM_LENGTH = 60
"""A job's name may be any length, but file systems refuse long ones."""
_QUICK_COMPRESSION = 1
"""The usual level takes several times as long over a large job's G-code, to save a little of a download."""

ExportFormatName = Literal["gcode", "dxf", "svg", "lbrn2", "html", "csv"]
"""The keys of `reports.export.FORMATS`, spelled out so that tsc can check them. A test holds the two equal."""


class Download(Reply):
    """A file for the browser to download."""

    name: str
    data: bytes


class ExportDownload(Download):
    """An exported file, or a zip of several, with what the user should know before cutting."""

    warnings: list[WarningView]


class LayoutErrors(Reply):
    """The errors for which a layout was not exported."""

    errors: list[str]


class PricesHeld(Reply):
    """The kinds of price that a shared page would hold. The user must first say whether it may."""

    prices: list[str]


@command
def job_file(session: Session) -> Download:
    """Returns the job as a file."""
    return {"name": file_stem(session.job) + EXTENSION, "data": dump_job(session.job)}


@command
def files(
    session: Session,
    to: ExportFormatName,
    despite_errors: bool = False,
    sheet: int | None = None,
    prices: bool | None = None,
) -> ExportDownload | LayoutErrors | PricesHeld:
    """Exports the layout, or only one `sheet` of it. One with errors gives them instead, unless `despite_errors`.

    A shared page of a job that has prices is made only once `prices` says whether to include them.
    """
    from opennest.app.commands.planned import summarising_all
    from opennest.reports.export import export_job

    job, to_export = session.job, _to_export(session, to, despite_errors, sheet, prices)
    if not isinstance(to_export, Job):
        return to_export
    export = export_job(
        to_export,
        to,
        despite_errors=despite_errors,
        summaries_of=lambda job: finished(summarising_all(job, timed=to != "gcode")),
        findings=list(session.view_updater.findings.check(job)) if to_export is job else None,
    )
    contents, warnings = (
        export.files,
        [warning_view(job, each) for each in (*_unplaced_warnings(job), *export.warnings)],
    )
    if to == "gcode" and sheet is None:
        session.downloaded = job, warnings
    if sheet is not None:
        contents = {name: data for name, data in contents.items() if re.match(rf"sheet-{sheet + 1}[.-]", name)}
    contents = {_with_repeats(job, name): data for name, data in contents.items()}
    if len(contents) > 1:
        return {"name": f"{file_stem(job)}-{to}.zip", "data": _zipped(contents), "warnings": warnings}
    ((name, data),) = contents.items()
    return {"name": f"{file_stem(job)}-{name}", "data": data, "warnings": warnings}


def plan_files(
    session: Session,
    to: ExportFormatName,
    despite_errors: bool = False,
    sheet: int | None = None,
    prices: bool | None = None,
) -> Sliced[None]:
    """Makes the programs that `files` needs, in slices."""
    from opennest.app.commands.planned import summarising_all
    from opennest.reports.export import FORMATS

    if FORMATS[to].needs_programs and isinstance(job := _to_export(session, to, despite_errors, sheet, prices), Job):
        yield from summarising_all(job, timed=to != "gcode")


def layout_errors(session: Session) -> list[str]:
    """Returns the messages of the layout's errors."""
    return [finding.message for finding in session.view_updater.findings.check(session.job) if finding.level == "error"]


def _to_export(
    session: Session, to: ExportFormatName, despite_errors: bool, sheet: int | None, prices: bool | None
) -> Job | LayoutErrors | PricesHeld:
    """Returns the job as it is to be exported, or else what the user must be asked first."""
    from opennest.costing.privacy import prices_held, with_prices_cleared

    job = session.job
    if not despite_errors and (errors := layout_errors(session)):
        return {"errors": errors}
    if to == "html" and not prices:
        if prices is None and (held := prices_held(job)):
            return {"prices": held}
        job = with_prices_cleared(job)
    if sheet is not None and to == "gcode":
        # The other sheets are emptied, so that they are not planned and this one keeps its number.
        others = (each if index == sheet else replace(each, placements=()) for index, each in enumerate(job.sheets))
        job = replace(job, sheets=tuple(others))
    return job


def _with_repeats(job: Job, name: str) -> str:
    """Returns the name of a sheet's file with how often it is cut, and from what, if that is more than once."""
    if not (match := re.fullmatch(r"sheet-(\d+)((?:-\d+-T\d+)?\.\w+)", name)):
        return name
    return sheet_download_stem(job, int(match[1]) - 1) + match[2]


def _unplaced_warnings(job: Job) -> list[str]:
    if not (left := unplaced(job)):
        return []
    count = sum(each.quantity for each in left)
    missing = f"{counted(count, 'part')} of the order {'is' if count == 1 else 'are'} not on any sheet."
    return [pointing(f"{missing} Nest again, or add stock.", control="nest", part=left[0].part)]


def file_stem(job: Job) -> str:
    """Returns the words of the job's name, or else of its first wanted part's, joined by hyphens for a file."""
    name = job.name or next((part.name for part in job.parts if not part.is_left_out), "")
    return "-".join(re.findall(r"\w+", name))[:_MAX_STEM_LENGTH] or "job"


def _zipped(contents: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=_QUICK_COMPRESSION) as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return stream.getvalue()
