"""Reads the rows of an XLSX workbook, with what its formats, merged cells and hidden rows say about them."""

import io
import re
import warnings
import zipfile
from typing import Any

from opennest.errors import InputError
from opennest.formats.cut_list.rows import (
    CutListRow,
    CutListTable,
    NumberCell,
    cleaned,
    find_heading_row,
    is_stock_title,
    without_trailing_blanks,
)
from opennest.formats.cut_list.vocabulary import UNITS, plain
from opennest.formats.limits import MAX_BYTES, MAX_COLUMNS, MAX_ROWS, require_at_most
from opennest.formats.wording import listed, quoted

_MAX_WORKBOOK_ROWS = 5 * MAX_ROWS
"""Blank rows cost time though they give no parts, so they have a limit too."""

_OPENING_LETTERS = 10_000
"""How much of a workbook's XML is searched for a document type."""

_ESCAPED_CONTROL = re.compile(r"_x00[01][\dA-F]_", re.IGNORECASE)
"""Matches a control character, such as a carriage return, as a workbook stores it."""

_FORMAT_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]')
"""Matches a piece of a number format that is shown as it stands."""

_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\b(?=[^<>]*\shidden="(?:1|true)")[^<>]*?\sr="(\d{1,9})"')
_MERGED_DOWN = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,2})(\d{1,9}):\1(\d{1,9})"')


def workbook_table(data: bytes) -> CutListTable:
    """Reads the first visible sheet of parts that has headings, or else the first that has anything."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check_archive(archive)
            sheets = _visible_sheets(data, archive)
    except InputError:
        raise
    except Exception as error:  # Damage surfaces as errors of every type, from zipfile, the XML parser and openpyxl.
        raise InputError(
            f"it is a damaged workbook: reading stopped at {quoted(error)}. Save it again, as XLSX or CSV."
        ) from None
    if not sheets:
        return CutListTable([], "", [])
    with_headings = [name for name, table in sheets.items() if find_heading_row(table.rows) is not None]
    first = min(with_headings or sheets, key=is_stock_title)
    others = [name for name, table in sheets.items() if name != first and any(row.count_numbers for row in table.rows)]
    advice = "To read another, save it as a file of its own."
    unread = [f"read the sheet {quoted(first)} only, not {listed(map(quoted, others))}. {advice}"] if others else []
    return sheets[first]._replace(warnings=unread + sheets[first].warnings)


def _check_archive(archive: zipfile.ZipFile) -> None:
    """Refuses an archive that is no workbook or is past a limit, before openpyxl is given it."""
    require_at_most(sum(entry.file_size for entry in archive.infolist()), MAX_BYTES, "bytes once unpacked")
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("it is an archive, but not an XLSX workbook. Save it as XLSX or CSV.")
    for name in archive.namelist():
        if name.endswith((".xml", ".rels")):
            content = archive.read(name)
            if b"<!DOCTYPE" in content.replace(b"\0", b"")[:_OPENING_LETTERS]:  # UTF-16 has zero bytes.
                raise InputError(
                    "it declares XML entities, as no spreadsheet program does. Save it again, as XLSX or CSV."
                )
            require_at_most(content.count(b"</row>"), _MAX_WORKBOOK_ROWS, "rows, counting blank ones")


def _visible_sheets(data: bytes, archive: zipfile.ZipFile) -> dict[str, CutListTable]:
    """Returns each sheet that is neither hidden nor empty, by its title."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # They are about styles and extensions, which are not read.
        sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
        tables = {sheet.title: _sheet_table(sheet, archive) for sheet in sheets if sheet.sheet_state == "visible"}
    return {title: table for title, table in tables.items() if table.rows}


def _sheet_table(sheet: Any, archive: zipfile.ZipFile) -> CutListTable:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows, struck = [], []
    for number, row in enumerate(sheet.iter_rows(max_col=MAX_COLUMNS), start=1):
        require_at_most(number, _MAX_WORKBOOK_ROWS, "rows, counting blank ones")
        texts = ["" if cell.value is None else _cell_text(cell.value, cell.number_format) for cell in row]
        if cells := without_trailing_blanks(texts):
            rows.append(CutListRow(number, cells))
            require_at_most(len(rows), MAX_ROWS, "rows")
            if any(text and cell.font.strike for text, cell in zip(cells, row, strict=False)):
                struck.append(number)

    # openpyxl's fast reader tells neither which rows are hidden nor which cells are merged.
    xml = archive.read(sheet._worksheet_path)
    _fill_merged_cells(rows, xml)
    hidden = sorted({int(number) for number in _HIDDEN_ROW.findall(xml)} & {row.number for row in rows})
    remarks = [
        f"read rows that are {how} like any other: {listed(f'row {number}' for number in numbers)}."
        for how, numbers in (("hidden", hidden), ("struck through", struck))
        if numbers
    ]
    return CutListTable(rows, "", remarks)


def _fill_merged_cells(rows: list[CutListRow], xml: bytes) -> None:
    """Gives each row of numbers the value of a cell that is merged down over it, such as a shared material."""
    from openpyxl.utils import column_index_from_string

    by_number = {row.number: row for row in rows if row.count_numbers}
    filled_to: dict[int, int] = {}
    for letters, first, last in sorted(_MERGED_DOWN.findall(xml), key=lambda merge: int(merge[1])):
        column, top = column_index_from_string(letters.decode()) - 1, by_number.get(int(first))
        # Merged cells cannot overlap. Skipping any that do keeps the work within the size of the sheet.
        if top is None or column >= len(top.cells) or top.number <= filled_to.get(column, 0):
            continue
        filled_to[column] = min(int(last), rows[-1].number)
        for row in filter(None, map(by_number.get, range(top.number + 1, filled_to[column] + 1))):
            row.cells.extend([""] * (column + 1 - len(row.cells)))
            row.cells[column] = top.cells[column]


def _cell_text(value: object, number_format: str) -> str:
    """Returns the value of a workbook's cell as text. A number keeps the unit that its format shows."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return cleaned(_ESCAPED_CONTROL.sub(" ", str(value)))
    if abs(value) < 1e21 and value == int(value):
        # A whole number may be a part's number, which keeps every digit and the zeros that its format puts first.
        cell = NumberCell(str(int(value)).zfill(len(number_format) if set(number_format) == {"0"} else 0))
    else:
        cell = NumberCell(f"{value:.12g}")
    if number_format != "General":
        shown = "".join("".join(pieces) for pieces in _FORMAT_LITERAL.findall(number_format.partition(";")[0])).strip()
        is_fraction = "?/" in number_format or number_format.endswith("''")
        cell.unit = UNITS.get(shown.lower()) or UNITS.get(plain(shown)) or ("in" if is_fraction else "")
    return cell
