"""Files to download."""

import io
import re
import zipfile

from opennest.app.commands import Reply, command
from opennest.app.session import Session
from opennest.formats.job_file import EXTENSION, dump_job
from opennest.formats.wording import counted
from opennest.model.job import Job
from opennest.nesting.unplaced import unplaced

_LONGEST_STEM = 60


@command
def job_file(session: Session) -> Reply:
    return {"name": _stem(session.job) + EXTENSION, "data": dump_job(session.job)}


@command
def files(session: Session, to: str, despite_errors: bool = False, sheet: int | None = None) -> Reply:
    """One file, or a zip of several; with `sheet`, that sheet's file alone.

    A layout with errors gives `errors` instead, unless it is asked for despite them.
    """
    from opennest.reports.export import exported

    job = session.job
    errors = [finding.message for finding in session.viewer.findings.of(job) if finding.level == "error"]
    if errors and not despite_errors:
        return {"errors": errors}
    export = exported(job, to, despite_errors=despite_errors)
    made, warnings = export.files, [*_missing(job), *export.warnings]
    if sheet is not None:
        made = {name: data for name, data in made.items() if name.startswith(f"sheet-{sheet + 1}.")}
    if len(made) > 1:
        return {"name": f"{_stem(job)}-{to}.zip", "data": _zipped(made), "warnings": warnings}
    ((name, data),) = made.items()
    return {"name": f"{_stem(job)}-{name}", "data": data, "warnings": warnings}


def _missing(job: Job) -> list[str]:
    count = sum(left.quantity for left in unplaced(job))
    return [f"{counted(count, 'part')} of the order {'is' if count == 1 else 'are'} not on any sheet."] if count else []


def _stem(job: Job) -> str:
    """The job's name, or else its first part's, in letters that any file system and controller takes."""
    name = job.name or (job.parts[0].name if job.parts else "")
    return "-".join(re.findall(r"\w+", name))[:_LONGEST_STEM] or "job"


def _zipped(made: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in made.items():
            archive.writestr(name, data)
    return packed.getvalue()
