"""The tools of the stock library. Their docstrings are what the assistant reads."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from opennest.app.api import files
from opennest.app.api.library import StockLibrary, change_entry, read_rack, write_labels
from opennest.app.mcp.answers import job_answer
from opennest.app.mcp.tools import JobTools, Length
from opennest.errors import InputError
from opennest.library.booking import rack_warnings
from opennest.library.typed_fields import EntryField, thickness_guess, typed_entry, with_typed_fields
from opennest.model.material import Material
from opennest.reports.export_options import ExportOptions
from opennest.reports.library_json import booking_json, cut_json, entry_json
from opennest.reports.summary_json import Json

_MAX_LISTED = 50
"""The most entries or bookings in one answer, which must stay a short text."""

_Fields = dict[EntryField, Length]


class LibraryTools:
    """The tools that work on a stock library's file, and on the job of the other tools."""

    def __init__(self, job_tools: JobTools) -> None:
        self._job_tools = job_tools

    def list_library(self, library: str, material: str = "", skip: int = 0, code: str = "") -> Json:
        """List a stock library (a .json file): 50 entries after the first skip, and the latest bookings.

        An id is R and a number for a remnant, and S and a number for sheets or a roll. code finds the one on a label.
        """
        rack, first = read_rack(Path(library)), max(0, skip)
        entries = [rack.entry(code)] if code else rack.entries
        found = [entry for entry in entries if entry.stock.material.agrees_with(Material(material))]
        return {
            "stock": list(map(entry_json, found[first : first + _MAX_LISTED])),
            "found": len(found),
            "bookings": list(map(booking_json, rack.bookings[-_MAX_LISTED:])),
            "warnings": rack_warnings(rack, self._job_tools.job),
        }

    def add_to_library(
        self, library: str, kind: Literal["sheet", "roll", "remnant"], fields: _Fields, drawing: str | None = None
    ) -> Json:
        """Put stock on the rack, and make the library's file if need be. With no count or length it never runs out.

        Sheets and remnants need a width and a height, and a roll a height, which is across it. A remnant may instead
        have the largest outline of a drawing.
        """
        texts, drawn, warnings = _as_texts(fields), None, list[str]()
        if drawing is not None:
            if kind != "remnant":
                raise InputError("Only a remnant can have the outline of a drawing.")
            found = files.read_path(Path(drawing), shop_units=self._job_tools.job.shop_units)
            largest = max(files.stock_in(Path(drawing), found), key=lambda stock: stock.region.area)
            drawn, warnings = replace(largest, count=1), list(files.warnings_of(found))
        draft = typed_entry(kind, texts, drawn)
        entry = StockLibrary(library).add(draft.stock, remnant=kind == "remnant", length=draft.length)
        return entry_json(entry) | {"warnings": [*warnings, *thickness_guess(texts, entry)]}

    def change_library_entry(self, library: str, entry: str, fields: _Fields) -> Json:
        """Correct an entry of the library, such as the count of S1. Empty text leaves a field unstated."""
        texts = _as_texts(fields)
        changed = change_entry(Path(library), entry, lambda old: with_typed_fields(old, texts))
        return entry_json(changed) | {"warnings": thickness_guess(texts, changed)}

    def remove_from_library(self, library: str, entries: list[str]) -> Json:
        """Take these entries off the rack for good. For stock that a job was cut from, use mark_as_cut instead."""
        StockLibrary(library).remove(*entries)
        return {"removed": entries}

    def use_library(self, library: str, only: list[str] | None = None) -> Json:
        """Add to the job's plates what on the rack could suit its parts, or only these entries.

        Remnants are used first. Call it once the parts have their materials, and then autonest_plate.
        """
        tools = self._job_tools
        job = StockLibrary(library).supply(tools.job, only=only or ())
        if not any(stock.rack_id for stock in job.stock):
            raise InputError("Nothing on the rack is of the parts' material and large enough for one of them.")
        tools.job, tools.library = job, StockLibrary(library)
        return job_answer(job)

    def mark_as_cut(self, library: str, again: bool = False) -> Json:
        """Take the job's sheets off the rack and put its remnants on, once the user says that it has been cut.

        Tell the user the warnings, and the notes, which have the names to write on the remnants. Marking a layout twice
        changes nothing, unless again is true because it was really cut once more.
        """
        return cut_json(StockLibrary(library).mark_cut(self._job_tools.job, again=again))

    def label_remnants(
        self, library: str, path: str, entries: list[str] | None = None, labels: str | None = None, first_label: int = 1
    ) -> Json:
        """Write a PDF of labels for these entries, or for every remnant. A label's QR code holds the entry's id.

        labels and first_label are as for export.
        """
        options = ExportOptions(labels=labels, first_label=first_label)
        warnings = write_labels(Path(library), Path(path), entries or (), options, self._job_tools.job.units)
        return {"files": [str(Path(path).resolve())], "warnings": warnings}

    def undo_booking(self, library: str, booking: int | None = None) -> Json:
        """Take back what mark_as_cut did: the booking with this number, or else the latest."""
        return booking_json(StockLibrary(library).undo(booking))


def _as_texts(fields: _Fields) -> dict[EntryField, str]:
    return {
        key: value if isinstance(value, str) else f"{value:f}".rstrip("0").rstrip(".") for key, value in fields.items()
    }
