"""Splits text with any separator into rows of cells."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from opennest.errors import InputError
from opennest.formats.cut_list.code_pages import decode_cut_list
from opennest.formats.cut_list.rows import (
    MAX_TITLE_ROWS,
    CutListRow,
    CutListTable,
    cleaned,
    count_fields,
    without_trailing_blanks,
)
from opennest.formats.limits import MAX_COLUMNS, MAX_ROWS, require_at_most
from opennest.formats.wording import quoted

_SEPARATORS = "\t;,|"
"""The separators of cells, the likeliest first. Text with none of them is split at its spaces."""

_OPENING_LETTERS = 10_000
"""How much of a line is searched for headings."""

_MAX_LINES = 50 * MAX_ROWS
"""Blank lines cost time though they give no parts, so they have a limit too."""

_STATED_SEPARATOR = re.compile(r'"?sep=(.)"?[;,\t]*', re.IGNORECASE)
"""Matches the first line by which a CSV may tell Excel its separator."""


def text_table(data: bytes) -> CutListTable:
    """Reads CSV, TSV or pasted rows, and detects their encoding and their separator."""
    text, guessed_encoding = decode_cut_list(data)
    require_at_most(max(text.count("\n"), text.count("\r")), _MAX_LINES, "lines")
    lines = re.split(r"\r*\n|\r", text)
    if stated := _STATED_SEPARATOR.fullmatch(lines[0]):
        lines[0] = ""
    separator = stated[1] if stated and stated[1] in _SEPARATORS else _find_separator(lines)
    all_rows = _spaced_rows(lines) if separator == " " else _separated_rows(lines, separator)
    rows = list(islice(all_rows, MAX_ROWS + 1))
    require_at_most(len(rows), MAX_ROWS, "rows")
    return CutListTable(rows, separator, _encoding_warnings(rows, guessed_encoding) if guessed_encoding else [])


def _encoding_warnings(rows: list[CutListRow], encoding: str) -> list[str]:
    """Asks the user to check a cell that depends on the guessed encoding: a garbled one, if there is any."""
    affected = [cell for row in rows for cell in row.cells if not cell.isascii()]
    if not affected:
        return []
    garbled = [cell for cell in affected if "\ufffd" in cell]
    return [f"it states no encoding, so it was read as {encoding}; check {quoted((garbled or affected)[-1])}."]


def _spaced_rows(lines: list[str]) -> Iterator[CutListRow]:
    """Splits lines at their spaces. Where runs of spaces line the columns up, a single space stays within its cell."""
    is_lined_up = any("  " in line.strip() for line in lines[:MAX_TITLE_ROWS])
    for number, line in enumerate(lines, start=1):
        text = re.sub(r"(?<=\d) (?=\d+/\d)", "-", line.strip())  # This keeps 23 1/2 in one cell, as 23-1/2.
        texts = re.split(r"\s\s+" if is_lined_up else r"\s+", text)
        if cells := without_trailing_blanks([cleaned(cell) for cell in texts]):
            yield CutListRow(number, cells)


def _separated_rows(lines: list[str], separator: str) -> Iterator[CutListRow]:
    """Splits lines by the rules of CSV. A line that starts with "# " and has few separators is a comment."""
    lines = ["" if line.startswith("# ") and line.count(separator) < 2 else line for line in lines]
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number, first_line = 1, 0
    try:
        for record in reader:
            if any("\n" in cell for cell in record) and _takes_in_rows(lines[first_line : reader.line_num], separator):
                raise InputError(
                    f"row {number} opens a quotation mark that takes in the rows after it. Close it, or take it out."
                )
            if cells := without_trailing_blanks([cleaned(cell) for cell in record[:MAX_COLUMNS]]):
                yield CutListRow(number, cells)
            number, first_line = number + 1, reader.line_num
    except csv.Error as error:
        raise InputError(f"row {number} cannot be read: {error}.") from None


def _takes_in_rows(lines: list[str], separator: str) -> bool:
    """Tells a stray quotation mark from a note on several lines: it is not closed rightly, or rows lie within it."""
    try:
        (record,) = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True, strict=True)
    except (csv.Error, ValueError):
        return True
    # Two stray marks can close each other. Then every line has numbers, and is as wide as the record seems to be.
    rows = [CutListRow(0, [cell.strip('" ') for cell in line.split(separator)]) for line in lines]
    return all(len(row.cells) == len(record) and row.count_numbers > 1 for row in rows)


def _find_separator(lines: list[str]) -> str:
    """Returns the separator that gives the most headings. With no headings, it is the first that most lines have."""
    opening = list(islice((line[:_OPENING_LETTERS] for line in lines if line.strip()), MAX_TITLE_ROWS))

    def count_headings(separator: str) -> int:
        if separator == " ":
            rows = [re.split(r"\s\s+" if "  " in line else " ", line) for line in opening]
        else:
            rows = [line.split(separator) for line in opening]
            with suppress(csv.Error):  # A heading in quotation marks may take up two lines.
                rows += csv.reader((f"{line}\n" for line in opening), delimiter=separator, skipinitialspace=True)
        return max((count_fields([cell.strip('" ') for cell in row[:MAX_COLUMNS]]) for row in rows), default=0)

    counts = {separator: count_headings(separator) for separator in (*_SEPARATORS, " ")}
    if (most := max(counts.values())) > 1:
        best = max(_SEPARATORS, key=counts.__getitem__)
        return best if counts[best] > 1 else " "
    for separator in _SEPARATORS:
        is_in_most = sum(line.count(separator) > (separator == ",") for line in opening) > len(opening) / 2
        if all(separator in line for line in opening) or (is_in_most and not most):
            return separator
    return _SEPARATORS[0] if counts[_SEPARATORS[0]] else " "
