"""A table's rows as entries of an order."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from opennest.errors import InputError
from opennest.formats.cut_list.columns import Columns, columns_of, plain_words
from opennest.formats.cut_list.numbers import decimal_mark, with_points
from opennest.formats.cut_list.table import Row, Table, heading_row
from opennest.formats.wording import listed, quoted
from opennest.model.limits import require_count, require_length
from opennest.model.material import Material
from opennest.model.rotations import HALF, Rotations
from opennest.units import MM_PER_UNIT, parse_length

_YES, _NO = "yes y true 1 x ja j oui si wahr vrai", "no n false 0 none any nein non falsch faux -"
_GRAINS = {
    **dict.fromkeys(f"{_YES} length l along long lengthwise horizontal h langs".split(), HALF),
    **dict.fromkeys(["width", "w", "across", "cross", "crosswise", "vertical", "v", "quer"], Rotations((90, 270))),
    **dict.fromkeys(_NO.split()),
}
_MAY_ROTATE = {**dict.fromkeys(_NO.replace(" any", "").split(), HALF), **dict.fromkeys([*_YES.split(), "any"])}
_PRIORITIES = {"urgent": 2, "high": 1, "normal": 0, "medium": 0, "low": -1}
_TOTAL = re.compile(r"(grand |sub ?)?totals?|sum|summe|gesamt\w*", re.IGNORECASE)
_BY = re.compile(r"\s*[x\u00d7*]\s*", re.IGNORECASE)
_FRACTION = re.compile(r"[\d\s-]*(\d[/\u2044]\d+|[\u00bc-\u00be\u215b-\u215e])")
_IN_INCHES = re.compile(r"([\"\u201d\u2033]|in|inch(es)?)$", re.IGNORECASE)
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d|\d/\d+/\d|\d[-. ]+(jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])", re.I
)
"""Spreadsheets turn fractions such as 3/4 into dates."""
_NUMERIC = ("length", "width", "height", "depth", "size", "thickness", "quantity")


class Entry(NamedTuple):
    row: int
    name: str
    size: tuple[float, float] | None
    file: str
    """The drawing, if the row names one; then there is no size."""
    quantity: int
    material: Material
    rotations: Rotations | None
    priority: int


class CutList(NamedTuple):
    entries: list[Entry]
    unit: str
    """Of bare numbers. Empty if nothing says, and then they are millimetres."""
    warnings: list[str]


def read_cut_list(table: Table, units: str) -> CutList:
    """`units` is the user's choice for bare numbers; it overrides the headings."""
    if units and units not in MM_PER_UNIT:
        raise InputError(f"a cut list cannot be in {units}; choose mm, cm, m, inch or ft.")
    heading, warnings = heading_row(table.rows), list(table.warnings)
    if heading is None:
        rows, columns = _without_headings(table)
        warnings.append(f"it has no headings, so its columns were read as {', '.join(columns.positions)}.")
    else:
        rows, columns = table.rows[heading + 1 :], columns_of(table.rows[heading].cells)
        _require_sound(table, heading, columns)
        warnings += [f"did not use the columns {listed(map(quoted, columns.unused))}."] * bool(columns.unused)
    numbers = [_cell(row, columns, name) for row in rows for name in _NUMERIC]
    titles = [word for row in table.rows[: heading or 0] for cell in row.cells for word in plain_words(cell)]
    stated = next((columns.units[name] for name in (*columns.sides, "size") if columns.units.get(name)), "")
    unit = units or stated or ("inch" if "inches" in titles else "")
    if not unit and "unit" not in columns.positions and (inches := _sign_of_inches(rows, columns)):
        unit = "inch"
        warnings.append(f"it has sizes such as {quoted(inches)}, so numbers with no unit were read in inches.")
    reader = _Reader(columns, unit or "mm", bool(units), decimal_mark(numbers), table.separator == ",")
    entries = list(reader.entries(rows))
    if not entries:
        raise InputError("it is a cut list with no parts in it.")
    return CutList(entries, unit, warnings + [f"{what}: {listed(where)}." for what, where in reader.notes.items()])


@dataclass
class _Reader:
    columns: Columns
    unit: str
    unit_is_chosen: bool
    decimal_mark: str
    commas_separate: bool
    notes: dict[str, list[str]] = field(default_factory=dict)

    def entries(self, rows: list[Row]) -> Iterator[Entry]:
        for row in rows:
            if not any(re.search(r"\w", cell) for cell in row.cells):
                continue
            if (
                not any(re.search(r"\d", cell) for cell in row.cells)
                and (again := columns_of(row.cells)).describe_parts
            ):
                self.columns = again
                continue
            try:
                if entry := self._entry(row):
                    yield entry
            except InputError as error:
                raise InputError(f"row {row.number}: {error}") from None

    def _entry(self, row: Row) -> Entry | None:
        cells = {name: _cell(row, self.columns, name) for name in self.columns.positions}
        name, file = re.sub(r"^'(?=[=+@-])", "", cells.get("name", "")), cells.get("file", "")
        sides = [(side, cells[side]) for side in self.columns.sides]
        if cells.get("size") and not any(text for _, text in sides):
            sides = [("size", text) for text in _BY.split(cells["size"])]
        if not any(text for _, text in sides) and not file and re.search(r"\.(dxf|svgz?)$", name, re.IGNORECASE):
            name, file = "", name
        if any(_TOTAL.fullmatch(cell.rstrip(": ")) for cell in row.cells) and not all(text for _, text in sides[:2]):
            return None
        if not file and (not any(text for _, text in sides) or (len(row.cells) == 1 and not row.cells[0][0].isdigit())):
            if cells.get("quantity") and len(row.cells) > 1:
                raise InputError("it has a quantity, but no size or drawing.")
            self._note("left out rows with no size", row)
            return None
        unit = cells.get("unit", "").lower()
        unit = unit if unit in MM_PER_UNIT else ""
        if cells.get("unit") and not unit:
            self._note(f"read sizes in {self.unit} where the unit is no length", row)
        size = None
        if not file or (all(text for _, text in sides[:2]) and len(sides) > 1 and not re.search(r"\.\w+$", file)):
            if not 1 < len(sides) < 4:
                raise InputError("a size must be two lengths, such as 600 x 300.")
            size, file = (self._length(*sides[0], unit), self._length(*sides[1], unit)), ""
        thick = ("thickness", cells["thickness"]) if "thickness" in cells else sides[2] if sides[2:] else ("", "")
        thickness = self._length(*thick, unit) if thick[1] else None
        if thickness and size and thickness > min(size) and thick[0] != "thickness":
            raise InputError(f"its third size, {quoted(thick[1])}, is not the smallest. Head one column 'thickness'.")
        if "quantity" in cells and not cells["quantity"]:
            self._note("took a blank quantity as 1", row)
        quantity = self._whole("quantity", cells.get("quantity") or "1")
        require_count("the quantity", quantity)
        if not quantity:
            self._note("left out rows with a quantity of 0", row)
            return None
        rank = cells.get("priority") or "0"
        priority = _PRIORITIES[rank.lower()] if rank.lower() in _PRIORITIES else self._whole("priority", rank)
        rotations = _choice("grain", cells, _GRAINS) or _choice("rotate", cells, _MAY_ROTATE)
        material = Material(str(cells.get("material", "")), thickness)
        return Entry(row.number, str(name), size, str(file), quantity, material, rotations, priority)

    def _length(self, name: str, text: str, row_unit: str) -> float:
        if not text:
            raise InputError(f"the {name} is missing.")
        if _DATE.search(text):
            raise InputError(f"the {name} {quoted(text)} is a date. Format the column as text, and type it again.")
        unit = row_unit or (not self.unit_is_chosen and self.columns.units.get(name)) or self.unit
        likely_point = self.commas_separate or name == "thickness" or MM_PER_UNIT[unit] > 1
        length = parse_length(with_points(text, self.decimal_mark, likely_point), unit)
        require_length(f"the {name}", length)
        return length

    def _whole(self, name: str, text: str) -> int:
        plain = with_points(text, self.decimal_mark, self.commas_separate).lower()
        if match := re.fullmatch(r"[x\u00d7]? ?([-+]?\d{1,9})(?:\.0*)? ?(?:[x\u00d7]|pcs?\.?|off|ea|stk\.?)?", plain):
            return int(match[1])
        raise InputError(f"the {name} must be a whole number, not {quoted(text)}.")

    def _note(self, what: str, row: Row) -> None:
        self.notes.setdefault(what, []).append(f"row {row.number}")


def _cell(row: Row, columns: Columns, name: str) -> str:
    position = columns.positions.get(name, len(row.cells))
    return row.cells[position] if position < len(row.cells) else ""


def _sign_of_inches(rows: list[Row], columns: Columns) -> str:
    """A size in inches or with a fraction, if there are also sizes with no unit for it to explain."""
    sizes = [part for row in rows for name in (*columns.sides, "size") for part in _BY.split(_cell(row, columns, name))]
    if not any(re.fullmatch(r"[\d.,]+", size) or _FRACTION.fullmatch(size) for size in sizes):
        return ""
    return next((size for size in sizes if _FRACTION.fullmatch(size) or _IN_INCHES.search(size)), "")


def _choice(name: str, cells: dict[str, str], choices: dict[str, Rotations | None]) -> Rotations | None:
    word = " ".join(plain_words(cells.get(name, "")))
    if word and word not in choices:
        known = "length, width or no" if name == "grain" else "yes or no"
        raise InputError(f"'{name}' must be {known}, not {quoted(cells[name])}.")
    return choices.get(word)


def _require_sound(table: Table, heading: int, columns: Columns) -> None:
    number, headings = table.rows[heading]
    if columns.doubled:
        raise InputError(f"row {number}: the column {quoted(columns.doubled[0])} repeats another. Rename one of them.")
    for row in table.rows[heading + 1 :] if table.separator in (",", " ") else ():
        if len(row.cells) > len(headings) and any(cell[:1].isdigit() for cell in row.cells[len(headings) :]):
            raise InputError(
                f"row {row.number} has more cells than there are headings. "
                f"Put quotation marks round a cell with a {'comma' if table.separator == ',' else 'space'} in it."
            )


def _without_headings(table: Table) -> tuple[list[Row], Columns]:
    """Each row must be a length, a width and perhaps a quantity, with perhaps a name before or after."""
    rows = []
    for number, cells in table.rows:
        parts = [
            p
            for cell in cells
            for p in (_BY.split(cell) if re.fullmatch(r"[\d\W]*(mm|in)?([xX][\d\W]*(mm|in)?)*", cell) else [cell])
            if p
        ]
        numeric = [bool(re.fullmatch(r"[\d.,][\d\W]*(mm|cm|in|ft)?", part)) for part in parts]
        values = [part for part, is_number in zip(parts, numeric, strict=True) if is_number]
        if not 2 <= len(values) <= 3 or not re.fullmatch("0*1+0*", "".join(str(int(n)) for n in numeric)):
            raise InputError(
                f"it is not a DXF, an SVG or a cut list that can be read (row {number}). "
                "A cut list needs a row of headings, such as: name, length, width, quantity."
            )
        name = " ".join(part for part, is_number in zip(parts, numeric, strict=True) if not is_number)
        rows.append(Row(number, [name, *values, "1"][:4]))
    return rows, columns_of(["name", "length", "width", "quantity"])
