"""Reads the tables of a cut list, each with its own columns and unit, and gathers their entries and warnings."""

from typing import NamedTuple

from opennest.errors import InputError
from opennest.formats.cut_list.columns import SIDE_FIELDS, ColumnChoices, cell_at
from opennest.formats.cut_list.entries import CutListEntry, RowReader
from opennest.formats.cut_list.headings import (
    CutListSection,
    find_sections,
    refuse_split_numbers,
    rival_warnings,
    unmatched_choices,
)
from opennest.formats.cut_list.rows import CutListTable, NumberCell
from opennest.formats.cut_list.sizes import LengthParser, first_size_in_inches, implied_unit, mark_of_three_decimals
from opennest.formats.cut_list.typed_rows import section_without_headings
from opennest.formats.wording import listed, quoted
from opennest.parsing import find_decimal_mark
from opennest.units import MM_PER_UNIT

_NUMERIC_FIELDS = (*SIDE_FIELDS, "size", "thickness", "quantity")

_MAX_COLUMNS_NAMED = 30
"""A warning names this many unused columns, which is more than any program's export has."""


class CutList(NamedTuple):
    """The entries of a cut list, and how they were read."""

    entries: list[CutListEntry]
    unit: str
    """The unit of bare numbers. It is empty if nothing gives one, and they are then millimetres."""
    assumed_unit: bool
    """Whether some size was a bare number that had to be taken as millimetres."""
    warnings: list[str]
    unwanted: list[str]
    """The names in the rows that are switched off, or order none. Their drawings are not wanted either."""


def read_cut_list(
    table: CutListTable, chosen_unit: str, default_unit: str = "", chosen_columns: ColumnChoices = ()
) -> CutList:
    """Finds a table's columns, unit and decimal mark, and reads its rows.

    `chosen_unit` and `chosen_columns` override the headings. `default_unit` is that of bare numbers where nothing in
    the table gives one.
    """
    if chosen_unit and chosen_unit not in MM_PER_UNIT:
        raise InputError(f"a cut list cannot be in {chosen_unit}; choose mm, cm, m, inch or ft.")
    warnings, notes = list(table.warnings), dict[str, list[int]]()
    every_section = find_sections(table.rows, chosen_columns) or [section_without_headings(table, chosen_columns)]
    if unmatched := unmatched_choices(every_section, chosen_columns):
        warnings.append(f"it has no column {listed(map(quoted, unmatched))}.")
    sections = _sections_of_parts(every_section, notes)
    decimal_mark = find_decimal_mark(
        cell
        for section in sections
        for row in section.rows
        for name in _NUMERIC_FIELDS
        if not isinstance(cell := section.columns.cell(row.cells, name), NumberCell)
    )
    decimal_mark = decimal_mark or mark_of_three_decimals((each.rows, each.columns) for each in sections)

    entries: list[CutListEntry] = []
    units: list[str] = []
    unwanted: list[str] = []
    assumed_unit = False
    for section in sections:
        _require_enough_columns(section)
        refuse_split_numbers(section, table.separator)
        warnings += [*rival_warnings(section), *_column_warnings(section)]
        unit = chosen_unit or _unit_of(section, units[-1] if units else "", warnings) or default_unit
        lengths = LengthParser(unit, decimal_mark, table.separator == ",")
        reader = RowReader(section.columns, lengths, bool(chosen_unit), notes)
        entries += reader.entries(section.rows)
        if reader.assumed_unit and (inches := first_size_in_inches(section.rows, section.columns)):
            warnings.append(f"it has {quoted(inches)} in inches, but its numbers with no unit were read in mm.")
        units.append(unit)
        unwanted += reader.unwanted
        assumed_unit |= reader.assumed_unit
    if not entries:
        raise InputError("it is a cut list with no parts in it.")
    warnings += [f"{what}: {listed(f'row {row}' for row in rows)}." for what, rows in notes.items() if rows]
    return CutList(entries, units[0], assumed_unit, list(dict.fromkeys(warnings)), unwanted)


def _sections_of_parts(sections: list[CutListSection], notes: dict[str, list[int]]) -> list[CutListSection]:
    """Returns the tables that list parts, and notes the rows of the others and any that stand between tables."""
    filled = [section for section in sections if section.rows]
    kept = [section for section in filled if not section.is_stock] or filled or sections[:1]
    # Above a table of parts, sizes with neither a name nor a quantity are those of the sheet or of the whole product.
    first = next((k for k, section in enumerate(kept) if {"name", "quantity"} & section.columns.positions.keys()), 0)
    read = {section.number for section in kept[first:]}
    for section in sections:
        if section.number not in read:
            what = "a table of stock" if section.is_stock else "a table with no names or quantities"
            notes.setdefault(f"left out {what}", []).extend(row.number for row in section.rows)
        elif section is sections[0]:
            above = [row.number for row in section.titles if row.count_numbers > 1]
            notes["left out rows above the headings"] = above
        else:
            notes.setdefault("left out the titles of tables", []).extend(row.number for row in section.titles)
    return kept[first:]


def _require_enough_columns(section: CutListSection) -> None:
    if section.rows and not section.columns.describe_parts:
        raise InputError("its columns must give a length and a width, a size, a file, or a name and a quantity.")


def _column_warnings(section: CutListSection) -> list[str]:
    """Says how a list with no headings was read, and names the columns that hold something and were not used."""
    columns, warnings = section.columns, []
    if not section.number:
        warnings.append(f"it has no headings, so its columns were read as {', '.join(columns.positions)}.")
    past_headings = range(len(columns.headings), max((len(row.cells) for row in section.rows), default=0))
    # In a list with no sizes or files, every name of a row serves to find its drawing.
    finding = () if columns.give_shapes else columns.other_names
    unused = [
        quoted(heading or f"#{position + 1}")
        for position in (*columns.unused, *past_headings)
        if position not in finding
        if (heading := cell_at(columns.headings, position)) or any(cell_at(row.cells, position) for row in section.rows)
    ]
    if unused:
        more = f" and {len(unused) - _MAX_COLUMNS_NAMED} more" if len(unused) > _MAX_COLUMNS_NAMED else ""
        hint = "" if "quantity" in columns.positions else " With no column 'quantity', each row is one part."
        warnings.append(f"did not use the columns {', '.join(unused[:_MAX_COLUMNS_NAMED])}{more}.{hint}")
    return warnings


def _unit_of(section: CutListSection, unit_above: str, warnings: list[str]) -> str:
    """Returns the unit that a table states or shows, or else that of the table above. It may add to `warnings`."""
    if section.columns.stated_unit or "unit" in section.columns.positions:
        return section.columns.stated_unit
    unit, evidence = implied_unit(section.titles, section.rows, section.columns)
    if unit and MM_PER_UNIT[unit] != 1:
        warnings.append(f"it has {quoted(evidence)} in it, so numbers with no unit were read in {unit}.")
    elif not unit and MM_PER_UNIT[unit_above or "mm"] != 1:
        warnings.append(f"the table at row {section.number} states no unit, so it was read in {unit_above} too.")
    return unit or unit_above
