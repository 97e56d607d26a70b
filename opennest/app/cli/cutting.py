"""`opennest check`, `opennest export` and `opennest machines`."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import click

from opennest.app.api import cutting
from opennest.app.api.file_lock import locked
from opennest.app.api.files import load, require_can_save_job, save
from opennest.app.api.paperwork import with_remnants
from opennest.app.cli.machine import with_machine
from opennest.app.cli.manual_edits import with_edits
from opennest.app.cli.operations import with_operation_options
from opennest.app.cli.output import INCOMPLETE, print_error, print_json, print_line, print_warning
from opennest.app.cli.rack_warnings import rack_warnings
from opennest.app.cli.shop_units import in_shop_units
from opennest.app.cli.side_by_side import summaries_side_by_side
from opennest.app.cli.status import exit_status
from opennest.app.cli.work_bar import work_bar
from opennest.checks.layout import check_layout
from opennest.costing.privacy import prices_held, with_prices_cleared
from opennest.errors import InputError, naming
from opennest.machines.catalogue import catalogue
from opennest.machines.misfits import job_misfits, setting_misfits
from opennest.machines.presets import SAW_TITLES, machine_of, machine_to_toml
from opennest.model.job import Job
from opennest.parsing import parse_length
from opennest.reports.cost_json import cost_json
from opennest.reports.export import ExportResult, Refused, cost_of, export_job
from opennest.reports.export_options import ExportOptions, Paper
from opennest.reports.summary_json import layout_json


def check_job(path: Path, machine: str | None, changes: Sequence[str], library: Path | None, as_json: bool) -> int:
    """Prints a job's findings and unplaced parts, and returns the exit status."""
    job = with_machine(in_shop_units(load(path)), machine, changes)
    findings, warnings = check_layout(job), rack_warnings(library, job, shown=True)
    for misfit in job_misfits(job, job.machine) if job.machine else ():
        warnings.append(misfit)
        print_warning(misfit)
    if as_json:
        print_json(layout_json(job, findings, warnings))
    else:
        from opennest.app.cli import tables

        tables.show_layout(job, findings)
    return exit_status(job, findings)


def run_export(
    path: Path,
    to: str,
    folder: Path,
    machine: str | None,
    changes: Sequence[str],
    operations: Sequence[str],
    toolpath: bool,
    by_hand: Sequence[str],
    cut_offs: Sequence[str],
    save_remnant: Path | None,
    library: Path | None,
    no_prices: bool,
    despite_errors: bool,
    as_json: bool,
    paper: Paper | None,
    labels: str | None,
    first_label: int,
) -> int:
    """Applies the machine and any manual edits to a job, writes its files, and returns the exit status."""
    priced = as_cut(with_operation_options(in_shop_units(load(path)), operations), machine, changes, by_hand, cut_offs)
    job = with_prices_cleared(priced) if no_prices else priced
    about_stock = rack_warnings(library, job, shown=False)
    options = ExportOptions(paper=paper, labels=labels, first_label=first_label)
    options, about_labels = with_remnants(options, job, to, library)
    about_stock += about_labels
    if save_remnant:
        _require_can_save_remnants(save_remnant)
    try:
        with work_bar("Exporting"):
            result = export_job(
                job,
                to,
                despite_errors=despite_errors,
                toolpath=toolpath,
                options=options,
                summaries_of=summaries_side_by_side,
            )
    except Refused as refusal:
        print_error(f"{path.name}: {_explain_refusal(refusal, folder)}")
        if as_json:
            print_json(layout_json(job, list(refusal.findings), [str(refusal)]) | {"files": []})
        return INCOMPLETE
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    result = replace(result, warnings=[*about_stock, *result.warnings, *cutting.write_export(folder, job, result)])
    written = [str(folder / name) for name in result.files]
    if save_remnant:
        result.warnings.extend(_save_remnants(priced, save_remnant))
        written.append(str(save_remnant))
    result.warnings.extend(_price_advice(job, to, result))
    _report(job, result, written, as_json)
    return exit_status(job, result.findings)


def as_cut(
    job: Job, machine: str | None, changes: Sequence[str], by_hand: Sequence[str], cut_offs: Sequence[str]
) -> Job:
    """Applies the options that change what is cut: the machine, the manual edits and the cut-offs."""
    return _with_cut_offs(with_edits(with_machine(job, machine, changes), by_hand), cut_offs)


def show_machines(name: str | None, changes: Sequence[str]) -> None:
    """Prints one machine as TOML, or a table of the built-in machines if none is named or changed."""
    if name or changes:
        job = with_machine(in_shop_units(Job()), name, changes)
        machine = machine_of(job)
        for warning in setting_misfits(machine, machine.rows):
            print_warning(warning)
        # TOML is UTF-8, whatever the console's own encoding is.
        click.echo(machine_to_toml(machine, job.shop_units).encode(), nl=False)
        return
    from opennest.app.cli import tables

    rows = [(each.name, each.process, each.controller, each.verified) for each in catalogue()]
    tables.show_table(["Machine", "Process", "Controller", "Verified"], rows)
    print_line("None has run on a real machine, so run your first program in the air.")
    print_line(f"The saws {' and '.join(SAW_TITLES)} get a saw plan in place of a program.")
    print_line("Feeds, powers and kerfs are starting points. To make your own: opennest machines NAME > mine.toml")


def _require_can_save_remnants(path: Path) -> None:
    """Raises `InputError` unless the path is free, or holds a job file that has only stock."""
    require_can_save_job(path)
    if path.exists() and path.stat().st_size and load(path).parts:
        raise InputError(f"{path} is a job with parts, so it is not replaced. Choose another name.")


def _save_remnants(job: Job, path: Path) -> list[str]:
    """Adds what is left of the job's sheets to a job file of stock, less what it used, and returns any warnings."""
    from opennest.library.saved_remnants import after_cutting

    left = cutting.remnants(job)
    with locked(path):
        saved = load(path).stock if path.exists() and path.stat().st_size else ()
        stock = after_cutting(saved, job, left)
        # It is saved even when nothing is left, or the file would go on offering a remnant that has now been cut.
        save(Job(stock=stock, name=path.stem, units=job.units), path)
    return [] if left else [f"Nothing worth keeping is left, so {path} {'gains' if stock else 'holds'} no stock."]


def _price_advice(job: Job, to: str, result: ExportResult) -> list[str]:
    """Returns how to keep prices out of the files, if they hold any. The page has had its own warning."""
    if to == "csv" and result.is_priced and any(map(job.cost_of, job.sheets)):
        return ["The summary holds the price of each sheet. Add --no-prices to leave it out."]
    return ["Add --no-prices to leave the prices out."] if to == "html" and prices_held(job) else []


def _explain_refusal(refusal: Refused, folder: Path) -> str:
    """Returns why nothing was exported, and what to do about it."""
    sentences = [str(refusal), "Nothing was written."]
    if any(finding.kind == "kerf" for finding in refusal.findings):
        sentences.append("Nest the job again with this machine's --machine and --set, or with a wider --spacing.")
    elif refusal.findings:
        sentences.append("Mend the layout, or add --despite-errors.")
    if any(folder.glob("sheet-*")):
        sentences.append(f"The sheets in {folder} are from an earlier export.")
    return " ".join(sentences)


def _with_cut_offs(job: Job, cut_offs: Sequence[str]) -> Job:
    """Applies each `--cut-off`, which is "remnant" or a length."""
    # The skeleton's grid stops at the remnant, so that comes first.
    for text in sorted(cut_offs, key=lambda text: text != "remnant"):
        with naming(f"--cut-off {text}"):
            every = None if text == "remnant" else parse_length(text)
            job = cutting.with_cut_offs(job, remnant=every is None, every=every)
    return job


def _report(job: Job, result: ExportResult, written: list[str], as_json: bool) -> None:
    """Prints the costs, problems, warnings and written files, as JSON or for people."""
    costs = cost_of(job, result.programs) if result.programs else None
    if as_json:
        estimate = (
            {"machine": machine_of(job).name, "estimate": cost_json(costs, priced=result.is_priced)} if costs else {}
        )
        print_json(layout_json(job, result.findings, result.warnings) | {"files": written} | estimate)
        return
    from opennest.app.cli import tables

    if costs:
        tables.show_costs(job, list(result.programs), costs, result.is_priced)
    tables.show_problems(job, result.findings)
    for warning in result.warnings:
        print_warning(warning)
    for name in written:
        if costs and Path(name).name in result.files:
            print_line(f"Wrote {name} for {machine_of(job).name}")
        else:
            print_line(f"Wrote {name}")
