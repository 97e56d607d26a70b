"""The page's commands for set-up sheets and labels. `data` is the stock library's file, as in `library`."""

from dataclasses import replace
from typing import Literal

from opennest.app.commands import command
from opennest.app.commands.exporting import ExportDownload, LayoutErrors, file_stem, layout_errors
from opennest.app.commands.library import rack_of
from opennest.app.messages import Reply
from opennest.app.session import Session
from opennest.app.view_warnings import warning_view
from opennest.library.booking import remnants_of
from opennest.paperwork.label_stock import LABEL_STOCKS, USUAL_STOCK, label_stock
from opennest.reports.export_options import ExportOptions, Paper
from opennest.slices import Sliced, finished

PaperworkName = Literal["pdf", "labels"]
"""The keys of `reports.export.FORMATS` that are printed, and so have options that `exporting.files` lacks."""


class LabelChoices(Reply):
    """What the labels can be printed on, and what a choice comes to."""

    paper: Paper
    stocks: list[tuple[str, str]]
    """The code and the title of each stock that is offered."""
    labels: str
    columns: int
    rows: int
    parts: int
    remnants: list[str]
    """The ids of the remnants that the job has left on the rack."""


@command
def choices(session: Session, data: bytes | None, paper: Paper | None, labels: str | None) -> LabelChoices:
    """Fills in the choices that the user has not made, and raises `InputError` if the labels cannot be read."""
    job, paper = session.job, ExportOptions(paper=paper).paper_for(session.job)
    stock = label_stock(labels, paper)
    return {
        "paper": paper,
        "stocks": [(code, each.title) for code, each in LABEL_STOCKS.items()],
        "labels": labels or USUAL_STOCK[paper],
        "columns": stock.columns,
        "rows": stock.rows,
        "parts": job.placed_counts().total(),
        "remnants": [entry.id for entry in remnants_of(rack_of(data), job)],
    }


@command
def document(
    session: Session,
    to: PaperworkName,
    data: bytes | None,
    paper: Paper | None,
    labels: str | None,
    first_label: int,
    despite_errors: bool = False,
) -> ExportDownload | LayoutErrors:
    """Returns the job's set-up sheets or labels. A layout with errors gives them instead, unless `despite_errors`."""
    from opennest.app.commands.planned import summarising_all
    from opennest.reports.export import Refused, export_job

    job, options = session.job, ExportOptions(paper=paper, labels=labels, first_label=first_label, download_names=True)
    if to == "labels":
        options = replace(options, remnants=remnants_of(rack_of(data), job))
    try:
        export = export_job(
            job,
            to,
            despite_errors=despite_errors,
            options=options,
            summaries_of=lambda job: finished(summarising_all(job, timed=True)),
        )
    except Refused as refusal:
        return {"errors": [finding.message for finding in refusal.findings]}
    ((name, contents),) = export.files.items()
    warnings = [warning_view(job, each) for each in export.warnings]
    if to == "pdf" and job.is_sawn:
        session.downloaded = job, warnings
    return {"name": f"{file_stem(job)}-{name}", "data": contents, "warnings": warnings}


def plan_document(session: Session, despite_errors: bool = False, **_: object) -> Sliced[None]:
    """Makes the programs that `document` needs, in slices."""
    from opennest.app.commands.planned import summarising_all

    if despite_errors or not layout_errors(session):
        yield from summarising_all(session.job, timed=True)


@command
def remnant_labels(
    session: Session, data: bytes | None, entries: list[str], paper: Paper | None, labels: str | None, first_label: int
) -> ExportDownload:
    """Returns the labels of these entries of the rack."""
    from opennest.paperwork.labels import rack_labels

    options = ExportOptions(paper=paper, labels=labels, first_label=first_label)
    document = rack_labels(list(map(rack_of(data).entry, entries)), options, session.job.units)
    pdf, warnings = document.to_bytes(), [warning_view(session.job, each) for each in document.warnings()]
    return {"name": "remnant-labels.pdf", "data": pdf, "warnings": warnings}
