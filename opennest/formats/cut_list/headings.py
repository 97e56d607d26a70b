"""Finds a list's columns: from its headings, or else from how its rows look."""

import re

from opennest.errors import InputError
from opennest.formats.cut_list.columns import Columns, columns_of, plain_words, unit_in
from opennest.formats.cut_list.table import Row, Table
from opennest.formats.wording import quoted

BY = re.compile(r"\s*[x\u00d7*@]\s*", re.IGNORECASE)
_SIZES = re.compile(r"[\d\W]*(mm|in)?([xX][\d\W]*(mm|in)?)*")
_NUMBER = re.compile(r"[\d.,][\d\W]*(mm|cm|in|ft)?")


def under_headings(table: Table, heading: int) -> tuple[list[Row], Columns]:
    """A second row of headings may hold their units."""
    (number, headings), rows = table.rows[heading], table.rows[heading + 1 :]
    columns = columns_of(headings)
    if columns.doubled:
        raise InputError(f"row {number}: the column {quoted(columns.doubled[0])} repeats another. Rename one of them.")
    for row in rows if table.separator in (",", " ") else ():
        if len(row.cells) > len(headings) and any(cell[:1].isdigit() for cell in row.cells[len(headings) :]):
            raise InputError(
                f"row {row.number} has more cells than there are headings. "
                f"Put quotation marks round a cell with a {'comma' if table.separator == ',' else 'space'} in it."
            )
    if rows and not any(re.search(r"\d", cell) for cell in rows[0].cells):
        units = {field: unit_in(plain_words(columns.cell(rows[0].cells, field))) for field in columns.positions}
        if any(units[side] for side in columns.sides):
            columns.units.update({field: unit for field, unit in units.items() if unit})
            return rows[1:], columns
    return rows, columns


def without_headings(table: Table) -> tuple[list[Row], Columns]:
    """Each row must be a length and a width, with perhaps a quantity and a name before or after."""
    rows = []
    for number, cells in table.rows:
        parts = [part for cell in cells for part in (BY.split(cell) if _SIZES.fullmatch(cell) else [cell]) if part]
        values = [part for part in parts if _NUMBER.fullmatch(part)]
        pattern = "".join("1" if _NUMBER.fullmatch(part) else "0" for part in parts)
        if not re.fullmatch("0*111?0*", pattern):
            raise InputError(
                f"it is not a DXF, an SVG or a cut list that can be read (row {number}). "
                "A cut list needs a row of headings, such as: name, length, width, quantity."
            )
        rows.append(Row(number, [" ".join(part for part in parts if part not in values), *values]))
    if rows and all(_starts_with_a_count(*row.cells[1:]) for row in rows):
        return rows, columns_of(["name", "quantity", "length", "width"])
    return [Row(number, [*cells, "1"][:4]) for number, cells in rows], columns_of(["name", "length", "width", "qty"])


def _starts_with_a_count(first: str, *others: str) -> bool:
    if len(others) < 2 or not re.fullmatch(r"\d{1,5}", first):
        return False
    return not re.fullmatch(r"\d{1,5}", others[1]) or int(first) < min(int(others[1]), 100) / 2
