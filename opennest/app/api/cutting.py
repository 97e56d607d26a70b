"""The public functions for machines, exports, cut-offs and costs."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import get_args

from opennest.app.api.disk import FilePath, os_errors_as, read_file, write_files
from opennest.app.api.files import issue_warnings
from opennest.app.api.paperwork import with_remnants
from opennest.app.api.stale_files import doubtful_programs, stale_files
from opennest.app.api.validation import validate_job
from opennest.cam.openings import pieces_left
from opennest.checks.finding import verdict
from opennest.checks.layout import check_layout
from opennest.costing.costs import JobCost
from opennest.costing.withheld import NO_PRICE, without_money
from opennest.edits.cut_offs import cut_off_all_sheets
from opennest.errors import InputError
from opennest.machines.presets import SAW_TITLES, machine_from_toml, preset, preset_names, with_settings
from opennest.model.job import Job
from opennest.model.machine import Machine
from opennest.model.stock import Stock
from opennest.parsing import warning_of_bare_lengths
from opennest.reports.export import ExportResult, cost_of, export_job
from opennest.reports.export_options import ExportOptions, Paper
from opennest.reports.programs import Programs
from opennest.units import DisplayUnit

_log = logging.getLogger(__name__)

SUPERSEDED = "superseded"
"""The folder, inside an export's own, where files of an earlier export are put out of the way."""


def machine(
    name: FilePath | Machine, settings: Mapping[str, object] | None = None, *, units: DisplayUnit = "mm"
) -> Machine:
    """Returns a machine, with any settings changed.

    Args:
        name: The name of a built-in machine, the path of a machine's TOML file, or a `Machine` to start from.
        settings: Values by the keys that `--set` takes. A length may be text with a unit.
        units: With "inch", a built-in machine other than a saw has round inch figures, and a router a 1/4 in tool.

    >>> machine("grbl-router", {"tool_diameter": "1/4in"}).rows[0].kerf
    6.35
    """
    if units not in get_args(DisplayUnit):
        raise InputError(f"The machine's units must be 'mm' or 'inch', not {units!r:.40}.")
    doubts: list[str] = []
    with warning_of_bare_lengths(doubts.append):
        found = find_machine(name, settings, units)
    issue_warnings(doubts)
    return found


def find_machine(name: FilePath | Machine, settings: Mapping[str, object] | None, units: DisplayUnit = "mm") -> Machine:
    """Returns what `machine` does, for the fronts that give warnings in their own way."""
    if isinstance(name, Machine):
        found = name
    elif name in (built_in := [*preset_names(), *SAW_TITLES]):
        found = preset(str(name), units)
    elif Path(name).suffix:
        with warning_of_bare_lengths(None):  # A machine file says that it is in millimetres.
            found = machine_from_toml(read_file(Path(name)), Path(name).name)
    else:
        raise InputError(f"There is no machine '{name}'. Give a TOML file, or one of {', '.join(built_in)}.")
    return with_settings(found, settings) if settings else found


def export(
    job: Job,
    to: str,
    folder: FilePath,
    *,
    despite_errors: bool = False,
    toolpath: bool = False,
    paper: Paper | None = None,
    labels: str | None = None,
    first_label: int = 1,
    library: FilePath | None = None,
) -> list[Path]:
    """Writes the job's programs, drawings or summary into a folder, and returns the paths of the files.

    It raises `Refused`, and writes nothing, if the layout has errors or a program fails its read-back. Files of an
    earlier export that could be cut by mistake are moved into `superseded/`, with a warning.

    Args:
        job: A job that has a layout. With no machine, it is cut as by `grbl-laser`.
        to: One of "gcode", "dxf", "svg", "lbrn2", "pdf" (set-up sheets), "labels", "html" and "csv".
        folder: Where to write. It is made if it does not exist.
        despite_errors: Whether to export a layout that has errors. A faulty program is still refused.
        toolpath: With "svg", whether to draw the leads, pierces, tabs and rapids.
        paper: "a4" or "letter". With none, a job in inches gets Letter and any other A4.
        labels: What "labels" are printed on: a sheet's code such as "L7160" or "5160", or a roll's size.
        first_label: The first free position on a half-used sheet of labels.
        library: A stock library's file. "labels" then include the remnants that the job has left there.

    >>> import tempfile
    >>> import opennest
    >>> sheet = opennest.Sheet(0, (opennest.Placement(0, 10, 10),))
    >>> job = opennest.Job((opennest.built_in("disc", diameter=90),), (opennest.Stock(600, 200),), sheets=(sheet,))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in export(job, "gcode", folder)]
    ['sheet-1.nc']
    """
    validate_job(job)
    if to == "quote":
        from opennest.app.api.quoting import quote, save_quote

        return save_quote(quote(job), folder)
    options = ExportOptions(paper=paper, labels=labels, first_label=first_label)
    options, about_labels = with_remnants(options, job, to, library)
    result = export_job(job, to, despite_errors=despite_errors, toolpath=toolpath, options=options)
    issue_warnings([*about_labels, *result.warnings, *write_export(Path(folder), job, result)])
    return [Path(folder, name) for name in result.files]


def estimate(job: Job) -> JobCost:
    """Estimates the time and cost of cutting a nested job on its machine: in all, by sheet, and by part.

    A layout that has errors gets no price: there is a warning, and all its money is NaN.

    >>> import opennest
    >>> sheet = opennest.Sheet(0, (opennest.Placement(0, 10, 10),))
    >>> job = opennest.Job((opennest.built_in("disc", diameter=90),), (opennest.Stock(600, 200),), sheets=(sheet,))
    >>> estimate(job).cost.estimate.pierces
    1
    """
    validate_job(job)
    costs = cost_of(job, Programs(job))
    if verdict(check_layout(job)) != "error":
        return costs
    issue_warnings([NO_PRICE])
    return without_money(costs)


def with_cut_offs(job: Job, *, remnant: bool = True, every: float | None = None) -> Job:
    """Returns the job with straight cuts added across the scrap of each sheet.

    Args:
        job: A job that has a layout.
        remnant: Whether to sever the unused end of each sheet, where it is large enough to keep.
        every: If given, the skeleton is chopped into pieces of at most this many millimetres.

    >>> import opennest
    >>> sheet = opennest.Sheet(0, (opennest.Placement(0, 10, 10),))
    >>> job = opennest.Job((opennest.built_in("disc", diameter=90),), (opennest.Stock(600, 200),), sheets=(sheet,))
    >>> len(with_cut_offs(job).sheets[0].cut_offs)
    1
    """
    validate_job(job)
    return cut_off_all_sheets(job, remnant, every)


def remnants(job: Job) -> tuple[Stock, ...]:
    """Returns what is left of a job's sheets once they are cut, as stock for another job.

    A sheet with cut-offs leaves the pieces that no part was cut from. A sheet with none is left whole, with a keep-out
    zone over each part and its leads. Rolls leave nothing.

    >>> import opennest
    >>> sheet = opennest.Sheet(0, (opennest.Placement(0, 10, 10),))
    >>> job = opennest.Job((opennest.built_in("disc", diameter=90),), (opennest.Stock(600, 200),), sheets=(sheet,))
    >>> [round(stock.width) for stock in remnants(with_cut_offs(job))]
    [498]
    """
    validate_job(job)
    used = (sheet for sheet in job.sheets if sheet.placements and not job.stock[sheet.stock].is_roll)
    return tuple(stock for sheet in used for stock in pieces_left(job, sheet))


def write_export(folder: Path, job: Job, result: ExportResult) -> list[str]:
    """Writes an export's files, moves aside older ones that could be cut by mistake, and returns any warnings."""
    write_files({folder / name: data for name, data in result.files.items()})
    superseded = stale_files(folder, job, result)
    for path in superseded:
        with os_errors_as(f"{path} is from an earlier export and must not be cut, but it cannot be moved"):
            (folder / SUPERSEDED).mkdir(exist_ok=True)
            path.replace(folder / SUPERSEDED / path.name)
        _log.info("Moved %s to %s", path, folder / SUPERSEDED)
    warnings = []
    if names := ", ".join(path.name for path in superseded):
        warnings.append(f"Moved to {folder / SUPERSEDED}, because an earlier export left them: {names}.")
    if names := ", ".join(path.name for path in doubtful_programs(folder, job, result)):
        warnings.append(
            f"An earlier export left {names} in {folder}, from another layout or other settings than this job has. "
            "Export the G-code again before you cut."
        )
    return warnings
