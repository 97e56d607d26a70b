"""`opennest stock`, and `--library` for the other commands."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import cast, get_args

from opennest.app.api.disk import write_files
from opennest.app.api.files import load
from opennest.app.api.library import StockLibrary, change_entry, change_rack, read_rack, write_labels
from opennest.app.cli.arguments import parse_compound, parse_key_values
from opennest.app.cli.cutting import as_cut
from opennest.app.cli.output import print_json, print_line, print_warning
from opennest.app.cli.shop_units import in_shop_units
from opennest.app.cli.stock import parse_stock
from opennest.errors import InputError, naming
from opennest.formats.wording import counted, quoted
from opennest.library.booking import CutReport, describe_share
from opennest.library.rack import Rack, RackEntry, add_stock
from opennest.library.typed_fields import EntryField, thickness_guess, with_typed_fields
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.material import Material
from opennest.model.stock import Stock
from opennest.model.thickness import gauge_warning, parse_thickness
from opennest.parsing import parse_length, parse_size
from opennest.reports.export_options import ExportOptions, Paper
from opennest.reports.library_json import booking_json, cut_json, entry_json, entry_paths_json
from opennest.reports.remnant_svg import remnant_svg
from opennest.units import METRES_PER_FOOT, DisplayUnit

_LENGTH_KEY = re.compile(r":length=([^:]*)", re.IGNORECASE)
_BOOKINGS_LISTED = 5


def add_entries(
    path: Path,
    sheets: Sequence[str],
    rolls: Sequence[str],
    remnants: Sequence[str],
    units: str | None,
    show_in: DisplayUnit,
    as_json: bool,
) -> None:
    """Puts all the stock that the options give on the rack, or none if one is wrong, and prints the entries."""
    given = list(_typed_stock(sheets, rolls, remnants, units))
    if not given:
        raise InputError("There is nothing to add. Give --sheet WxH:COUNT, --roll or --remnant.")

    def added(rack: Rack) -> tuple[Rack, list[RackEntry]]:
        ids = []
        for stock, is_remnant, length in given:
            rack, entry_id = add_stock(rack, stock, remnant=is_remnant, length=length)
            ids.append(entry_id)
        return rack, [rack.by_id[entry_id] for entry_id in dict.fromkeys(ids)]

    _show_entries(change_rack(path, added, may_make=True), show_in, as_json)


def show_rack(path: Path, material: str | None, thickness: str | None, show_in: DisplayUnit, as_json: bool) -> None:
    """Prints the entries that could be of this material and thickness, and the bookings."""
    rack = read_rack(path)
    with naming("--thickness"):
        wanted = Material(material or "", parse_thickness(thickness, material or "") if thickness else None)
    if warning := gauge_warning(thickness or "", wanted.name):
        print_warning(warning)
    entries = [entry for entry in rack.entries if entry.stock.material.agrees_with(wanted)]
    if as_json:
        listed = [entry_json(entry) | entry_paths_json(entry) for entry in entries]
        print_json({"stock": listed, "bookings": list(map(booking_json, rack.bookings))})
        return
    _show_entries(entries, show_in, as_json=False)
    remnants = sum(entry.kind == "remnant" for entry in entries)
    print_line(f"{counted(len(entries) - remnants, 'kind')} of sheet or roll, and {counted(remnants, 'remnant')}.")
    for booking in rack.bookings[-_BOOKINGS_LISTED:]:
        taken = ", ".join(describe_share(share, show_in) for share in booking.taken) or "nothing"
        made = ", ".join(booking.made) or "no remnant"
        print_line(f"Booking {booking.number}, {booking.date}: {quoted(booking.job)} took {taken}, and left {made}.")


def mark_job_cut(
    path: Path,
    job_path: Path,
    machine: str | None,
    changes: Sequence[str],
    cut_offs: Sequence[str],
    by_hand: Sequence[str],
    again: bool,
    as_json: bool,
) -> None:
    """Books a job as it was exported, and prints what that did."""
    job = as_cut(in_shop_units(load(job_path)), machine, changes, by_hand, cut_offs)
    report = StockLibrary(path).mark_cut(job, again=again)
    for warning in (*report.warnings, *_forgotten_options(job, report)):
        print_warning(warning)
    if as_json:
        print_json(cut_json(report))
        return
    for share in report.taken:
        print_line(f"Took {describe_share(share, job.units)} off the rack.")
    for note in report.notes:
        print_line(note)
    if report.booking is None:
        print_line("If it has been cut once more, add --again.")
        return
    print_line(f"This is booking {report.booking}. To take it back: opennest stock undo {path} {report.booking}")


def undo_cut(path: Path, booking: int | None, as_json: bool) -> None:
    """Takes back a booking, and prints what that did."""
    undone = StockLibrary(path).undo(booking)
    if as_json:
        print_json(booking_json(undone))
        return
    unit = in_shop_units(Job()).units
    back = ", ".join(describe_share(share, unit) for share in undone.taken) or "nothing"
    gone = ", ".join(undone.made) or "nothing"
    print_line(f"Undid booking {undone.number}, {quoted(undone.job)}: put back {back}, and took off {gone}.")


def change_fields(path: Path, entry_id: str, changes: Sequence[str], show_in: DisplayUnit, as_json: bool) -> None:
    """Applies each `KEY=VALUE` to an entry, and prints it."""
    fields = {key.lower(): text for key, text in parse_key_values(changes).items()}
    if unknown := fields.keys() - set(get_args(EntryField)):
        raise InputError(f"{quoted(min(unknown))} is not one of {', '.join(get_args(EntryField))}.")

    texts = cast(dict[EntryField, str], fields)
    entry = change_entry(path, entry_id, lambda old: with_typed_fields(old, texts))
    for warning in thickness_guess(texts, entry):
        print_warning(warning)
    _show_entries([entry], show_in, as_json)


def remove_entries(path: Path, entry_ids: Sequence[str]) -> None:
    """Takes entries off the rack."""
    StockLibrary(path).remove(*entry_ids)
    print_line(f"Took {', '.join(entry_ids).upper()} off the rack.")


def write_picture(path: Path, entry_id: str, output: Path | None, show_in: DisplayUnit) -> None:
    """Writes an entry's picture as SVG."""
    entry = read_rack(path).entry(entry_id)
    output = output or Path(f"{entry.id}.svg")
    if output.suffix.lower() != ".svg":
        raise InputError(f"A picture is SVG, so its name must end in .svg, which {output} does not.")
    write_files({output: remnant_svg(entry, show_in).encode()})
    print_line(f"Wrote {output}")


def find_entry(path: Path, code: str, show_in: DisplayUnit, as_json: bool) -> None:
    """Prints the entry that a label's code names."""
    _show_entries([StockLibrary(path).find(code)], show_in, as_json)


def print_labels(
    path: Path,
    entry_ids: Sequence[str],
    output: Path,
    paper: Paper | None,
    labels: str | None,
    first_label: int,
    show_in: DisplayUnit,
) -> None:
    """Writes the labels of some entries, or else of every remnant."""
    options = ExportOptions(paper=paper, labels=labels, first_label=first_label)
    for warning in write_labels(path, output, entry_ids, options, show_in):
        print_warning(warning)
    print_line(f"Wrote {output}")


def _forgotten_options(job: Job, report: CutReport) -> Iterator[str]:
    """Yields a warning for each option that `export` may have had, and that would change the new remnants."""
    if report.remnants and not job.is_sawn and not any(sheet.cut_offs for sheet in job.sheets):
        yield "No cut-off was booked. If the export had --cut-off, undo this and give the same option here."
    if report.remnants and not job.machine:
        yield (
            f"The job has no machine, so its remnants allow for the kerf and leads of {machine_of(job).name}. "
            "If the export had --machine, undo this and give the same option here."
        )


def _typed_stock(
    sheets: Sequence[str], rolls: Sequence[str], remnants: Sequence[str], units: str | None
) -> Iterator[tuple[Stock, bool, float | None]]:
    """Yields the stock that the options give, each with whether it is a remnant and the length of a roll."""

    def parsed(sheets: Sequence[str] = (), rolls: Sequence[str] = (), drawn: Sequence[str] = ()) -> Iterator[Stock]:
        return parse_stock(sheets, rolls, drawn, units, lambda stock: stock.margins)

    yield from ((stock, False, None) for stock in parsed(sheets=sheets))
    for text in rolls:
        with naming(f"--roll {text}"):
            length = parse_length(found[1]) if (found := _LENGTH_KEY.search(text)) else None
        yield from ((stock, False, length) for stock in parsed(rolls=[_LENGTH_KEY.sub("", text, count=1)]))
    for text in remnants:
        with naming(f"--remnant {text}"):
            head, fields, _ = parse_compound(text, ["count", "cost"])
        pieces = parsed(sheets=[text]) if _is_size(head) else parsed(drawn=[text])
        # The page saves a remnant in its job with a count of 0, since it does not exist until the sheet is cut.
        yield from (
            (stock if "count" in fields else replace(stock, count=stock.count or 1), True, None) for stock in pieces
        )


def _is_size(text: str) -> bool:
    """Returns whether `--remnant` gives a size, and not the name of a file."""
    try:
        parse_size(text)
    except InputError:
        return False
    return not os.path.lexists(text)


def _show_entries(entries: Sequence[RackEntry], unit: DisplayUnit, as_json: bool) -> None:
    """Prints entries, as JSON or in columns. `tables` would take seconds to lay out a large rack."""
    if as_json:
        print_json({"stock": list(map(entry_json, entries))})
        return
    rows = [("ID", "Kind", "Size", "Material", "Count", "Cost", "Name")] if entries else []
    for entry in entries:
        stock = entry.stock
        count = "" if stock.is_roll else "any" if stock.count is None else str(stock.count)
        cost = "" if stock.cost is None else f"{stock.cost:,.2f}"
        if stock.is_roll and stock.cost is not None and unit == "inch":
            cost = f"{stock.cost * METRES_PER_FOOT:,.2f}/ft"
        rows.append((entry.id, entry.kind, entry.size(unit), stock.material.describe(unit), count, cost, stock.name))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print_line("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
