"""`opennest nest` and `opennest fill`."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING
from warnings import catch_warnings

from opennest.app.api import nesting
from opennest.app.api.files import OpenNestWarning, require_can_save_job, save
from opennest.app.cli import stock
from opennest.app.cli.input_options import InputOptions
from opennest.app.cli.inputs import LoadedInputs, load_inputs, with_pins_at
from opennest.app.cli.machine import with_machine
from opennest.app.cli.materials import with_material_options
from opennest.app.cli.operations import with_operation_options
from opennest.app.cli.output import INCOMPLETE, print_json, print_line, print_warning
from opennest.app.cli.rack_warnings import rack_warnings
from opennest.app.cli.status import exit_status
from opennest.checks.discrepancies import discrepancies_of
from opennest.edits.defaults import stock_of, usual_margin, usual_spacing, with_default_stock_opened
from opennest.edits.operations import with_offers_taken
from opennest.errors import InputError, naming
from opennest.formats.file_names import unplaced_warnings, without_names_dividing
from opennest.model.job import Job
from opennest.model.rotations import Rotations
from opennest.model.stock import Margins, Stock
from opennest.nesting.incumbent import KEPT
from opennest.nesting.registry import find_engine
from opennest.parsing import parse_length
from opennest.reports.outlook import describe_outlook
from opennest.reports.summary_json import engines_json, layout_json, pair_json
from opennest.units import format_with_unit

if TYPE_CHECKING:
    from opennest.nesting.pairs import Pair


@dataclass(frozen=True)
class NestOptions:
    """The options of `nest` and `fill`, as they were typed. None means that an option was not given."""

    inputs: tuple[str, ...]
    reading: InputOptions
    sheets: tuple[str, ...]
    rolls: tuple[str, ...]
    remnants: tuple[str, ...]
    library: Path | None
    taken: tuple[str, ...]
    keep_outs: tuple[str, ...]
    margin: str | None
    spacing: str | None
    rotations: str | None
    mirror: bool | None
    part_in_hole: bool | None
    engine: str | None
    seconds: float | None
    work: float | None
    seed: int | None
    workers: int | None
    machine: str | None
    changes: tuple[str, ...]
    materials: tuple[str, ...]
    output: Path | None
    as_json: bool
    operations: tuple[str, ...] = ()
    named_depths: bool = False
    keep_improving: bool = False
    layout_cost: float | None = None
    pair: int | None = None
    """The rank of the best-fit pair to tile, counted from 1."""


def nest_inputs(options: NestOptions, *, fill: bool) -> int:
    """Builds the job, nests it or fills a sheet, saves it, prints a summary, and returns the exit status."""
    if options.output:
        require_can_save_job(options.output)
    if options.seconds is not None and options.work is not None:
        raise InputError("Give --time or --work, not both.")
    loaded = load_inputs(options.inputs, options.reading)
    if fill and loaded.pins:
        raise InputError("fill starts from an empty sheet. To fill round pinned parts, nest a filler: PATH:0")
    job = _job_to_nest(loaded, options)
    loaded.warnings += _option_warnings(job, options, fill)
    part = _part_to_fill(job, options) if fill else None
    pairs = nesting.pairs(job, part) if part is not None and options.pair else []
    if not options.as_json:
        for warning in loaded.warnings:
            print_warning(warning)
    with _stopping_on_interrupt() as is_stopped:
        result = _nested(job, options, part, is_stopped)
        if options.output:
            save(result.job, options.output)
    loaded.warnings += tuple(rack_warnings(options.library, result.job, shown=True))
    return _report(result, pairs, loaded, options, is_stopped())


def _job_to_nest(loaded: LoadedInputs, options: NestOptions) -> Job:
    """Applies the options to the inputs. The machine comes first, since it suggests the stock and the spacing."""
    job = with_machine(loaded.job, options.machine, options.changes)
    if options.named_depths:
        outdated = {warning for source in job.sources for warning in source.warnings}
        job = with_offers_taken(job)
        kept = (warning for warning in loaded.warnings if warning not in outdated)
        loaded.warnings = (*(warning for source in job.sources for warning in source.warnings), *kept)
    job = with_operation_options(job, options.operations)
    job = _with_stock(job, options)
    job, guessed = with_material_options(job, options.materials)
    loaded.warnings += guessed
    if not loaded.has_job:
        job, shared = without_names_dividing(job)
        loaded.warnings += shared
    job = _with_settings(job, loaded, options)
    job = with_pins_at(job, loaded.pins)
    if options.output and not job.name:
        job = replace(job, name=options.output.stem)
    return job


def _option_warnings(job: Job, options: NestOptions, fill: bool) -> tuple[str, ...]:
    """Returns a warning for each option that will not do what its user may expect."""
    warnings = []
    if job.is_sawn:
        warnings += _saw_warnings(job, options)
    elif fill and options.engine not in (None, "auto"):
        find_engine(job.settings.engine)  # An unknown name is still refused.
        warnings.append("fill always tries patterns and then the true-shape search; --engine is only saved.")
    if (
        options.machine
        and not job.is_sawn
        and options.spacing is None
        and job.settings.spacing < (usual := usual_spacing(job))
    ):
        kept, wanted = (format_with_unit(length, job.units) for length in (job.settings.spacing, usual))
        warnings.append(f"The job's spacing of {kept} is kept, but this machine's is {wanted}. Give --spacing.")
    if job.machine:
        from opennest.machines.misfits import job_misfits

        warnings += job_misfits(job, job.machine)
    return tuple(warnings)


def _saw_warnings(job: Job, options: NestOptions) -> list[str]:
    """Returns a warning for each option that a saw overrides."""
    trim = usual_margin(job)
    narrowest = min(min(m.left, m.bottom, m.right, m.top) for m in (each.margins for each in job.stock))
    overridden = {
        "A saw's nest is always a guillotine one; --engine is only saved.": options.engine
        not in (None, "auto", "guillotine"),
        "On a saw, parts lie one kerf apart, so --spacing is not used. Give --set kerf=L.": options.spacing is not None,
        f"Margins grow to the saw's trim of {format_with_unit(trim, job.units)}. Give --set saw.trim=L.": narrowest
        < trim,
    }
    return [warning for warning, applies in overridden.items() if applies]


def _with_stock(job: Job, options: NestOptions) -> Job:
    """Applies the stock options. Stock that they give replaces the job's own, or what its machine suggests.

    Margins come from the first of these that has any: the stock's `:margin=`, `--margin`, a saved remnant, the stock
    that is replaced, and the default.
    """
    with naming(f"--margin {options.margin}"):
        margins = None if options.margin is None else stock.parse_margins(options.margin)
    with naming("--keep-out"):
        zones = tuple(map(stock.parse_keep_out, options.keep_outs))
    suggested = stock_of(job.machine, job.shop_units)
    old = job.stock or (with_default_stock_opened(replace(job, stock=(suggested,))).stock if suggested else ())
    usual = old[0].margins if old else Margins.all(usual_margin(job))

    def margins_of(entry: Stock) -> Margins:
        return margins or (entry.margins if entry.margins.widest else usual)

    new = list(stock.parse_stock(options.sheets, options.rolls, options.remnants, options.reading.units, margins_of))
    job = replace(job, stock=tuple(replace(entry, margins=margins or entry.margins) for entry in old))
    job = stock.with_new_stock(job, new) if new or options.library else job
    if options.library:
        job = _with_rack_stock(job, options, options.library, margins or usual)
    elif options.taken:
        raise InputError("--take names an entry of the stock library, so it needs --library.")
    if not job.stock:
        raise InputError(
            "There is no stock. Give --sheet WxH (such as --sheet 2440x1220), --roll, --remnant or --library."
        )
    zoned = (replace(entry, keep_outs=tuple(dict.fromkeys(entry.keep_outs + zones))) for entry in job.stock)
    return replace(job, stock=tuple(zoned))


def _with_rack_stock(job: Job, options: NestOptions, path: Path, margins: Margins) -> Job:
    """Adds the library's stock that could suit the job. Which that is depends on the angles that parts may take."""
    from opennest.app.api.library import StockLibrary

    turnable = _with_settings(job, LoadedInputs(job), options)
    supplied = StockLibrary(path).supply(turnable, margins=margins, only=options.taken)
    if not supplied.stock:
        raise InputError(
            f"Nothing in {path.name} is of the parts' material and large enough. Add stock, or give --sheet."
        )
    stock_list = (
        replace(each, margins=margins) if each.rack_id and options.margin else each for each in supplied.stock
    )
    return replace(supplied, settings=job.settings, stock=tuple(stock_list))


def _with_settings(job: Job, loaded: LoadedInputs, options: NestOptions) -> Job:
    """Applies the nesting options. A new job with a machine takes its spacing, unless `--spacing` is given."""
    settings = job.settings
    if options.spacing is not None:
        with naming(f"--spacing {options.spacing}"):
            settings = replace(settings, spacing=parse_length(options.spacing))
    elif not loaded.has_job:
        settings = replace(settings, spacing=usual_spacing(job))
    if options.rotations is not None:
        settings = replace(settings, rotations=Rotations.parse(options.rotations))
    names = "mirror", "part_in_hole", "engine", "seconds", "seed", "layout_cost"
    typed = {name: getattr(options, name) for name in names}
    return replace(job, settings=replace(settings, **{k: value for k, value in typed.items() if value is not None}))


def _part_to_fill(job: Job, options: NestOptions) -> int:
    """Returns the position of the job's only part, or else of the only one that is not a filler."""
    wanted = [index for index, part in enumerate(job.parts) if part.quantity or len(job.parts) == 1]
    if len(wanted) != 1:
        advice = " Choose one with: --part '*:0' --part 'NAME:1'" if job.parts else ""
        raise InputError(f"{options.inputs[0]} holds {len(job.parts)} parts, and fill takes one.{advice}")
    return wanted[0]


def _nested(job: Job, options: NestOptions, part: int | None, is_stopped: Callable[[], bool]) -> nesting.Result:
    """Runs the nest, or the fill if a `part` is given."""
    workers, work = options.workers, options.work
    # The report gives the guesses that the API would warn of.
    with _progress_display() as show, catch_warnings(action="ignore", category=OpenNestWarning):
        if part is None:
            resume = options.keep_improving
            return nesting.nest(
                job, workers=workers, work=work, on_progress=show, should_stop=is_stopped, resume=resume
            )
        pair = options.pair - 1 if options.pair else None
        return nesting.fill(job, part, pair=pair, workers=workers, work=work, on_progress=show, should_stop=is_stopped)


def _progress_display() -> AbstractContextManager[nesting.ProgressCallback | None]:
    """Returns a progress bar if standard error is a terminal. The library that draws it is loaded only then."""
    if not sys.stderr.isatty():
        return nullcontext()
    from opennest.app.cli.progress import progress_bar

    return progress_bar()


@contextmanager
def _stopping_on_interrupt() -> Iterator[Callable[[], bool]]:
    """Makes Ctrl-C set a flag instead of raising, and yields a function that reads the flag."""
    stopped = threading.Event()
    before = signal.signal(signal.SIGINT, lambda *_: stopped.set())
    try:
        yield stopped.is_set
    finally:
        signal.signal(signal.SIGINT, before)


def _report(
    result: nesting.Result, pairs: Sequence[Pair], loaded: LoadedInputs, options: NestOptions, was_stopped: bool
) -> int:
    """Prints the result, as JSON or as tables, and returns the exit status."""
    job, findings = result.job, nesting.check(result.job)
    result = nesting.unpriced_if_unsound(result, findings)
    notes = [*unplaced_warnings(job, "--no-from-names")]
    if was_stopped:
        notes.append("Stopped early, with the best layout so far.")
    if result.engine == KEPT:
        notes.append("Nothing better was found, so the job's own layout is kept.")
    if not (job.sheets or any(part.quantity for part in job.parts)) and any(part.is_filler for part in job.parts):
        notes.append("Every part is a filler, and fillers start no sheet. Give a quantity, or use 'opennest fill'.")
    if options.as_json:
        warnings = [*loaded.failures, *loaded.warnings, *notes]
        ranked = {"pairs": [pair_json(pair) for pair in pairs]} if pairs else {}
        outlook = {"min_sheets": result.min_sheets, "may_save_a_sheet": result.may_save_a_sheet}
        print_json(layout_json(job, findings, warnings) | engines_json(result.engine, result.scores) | outlook | ranked)
    else:
        from opennest.app.cli import tables

        tables.show_pairs(job, pairs, options.pair)
        tables.show_engines(job, result.engine, result.scores)
        tables.show_layout(job, findings)
        notes += filter(None, [describe_outlook(job, result.scores, result.may_save_a_sheet)])
        if discrepancies_of(job):
            notes.append("This may not be what was ordered. 'opennest settle' on the saved job lists why.")
        if result.may_save_a_sheet:
            notes.append("To try, nest the saved job with --keep-improving.")
        for line in [*notes, f"Saved {options.output}" if options.output else "Not saved: add -o JOB.opennest"]:
            print_line(line)
    return INCOMPLETE if loaded.failures else exit_status(job, findings)
