"""Reads the rows of one table as the entries of a cut list, and notes what it has to guess or leave out."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from opennest.errors import InputError, naming
from opennest.formats.cut_list.banding import EDGE_FIELDS, are_thicknesses, row_banding
from opennest.formats.cut_list.columns import Columns, cell_at
from opennest.formats.cut_list.rows import CutListRow, is_stock_title
from opennest.formats.cut_list.rules import grain_rotations, rotate_rotations
from opennest.formats.cut_list.sizes import (
    APPROXIMATE,
    COUNT_WORDS,
    LengthParser,
    split_size,
    thicknesses_are_in_mm,
    with_points,
)
from opennest.formats.cut_list.vocabulary import AS_MATERIAL, NO, TOTALS, UNITS, plain, plain_words
from opennest.formats.registry import has_drawing_extension
from opennest.formats.wording import quoted
from opennest.model.banding import Banding
from opennest.model.limits import require_count
from opennest.model.material import Material
from opennest.model.rotations import Rotations
from opennest.model.thickness import gauge_number, gauge_warning, parse_thickness, same_thickness
from opennest.model.thickness_in_names import split_thickness
from opennest.parsing import parse_whole_number
from opennest.units import MM_PER_UNIT

_PRIORITIES = {"urgent": 2, "high": 1, "normal": 0, "medium": 0, "low": -1}
_BARE_NUMBER = re.compile(r"[\d., ]+")
_NO_VALUE = frozenset(("-", "--", "\u2013", "\u2014", "n/a", "N/A"))
"""What programs write in a cell that does not apply to its row."""

_COUNT = re.compile(rf"[x\u00d7]? ?(?P<number>[-+]?\d{{1,9}})(?:\.0*)? ?(?:[x\u00d7]|(?:{COUNT_WORDS})\.?)?")
"""Matches a whole number with what lists write round it, as in "2x", "4 pcs" or "3.0"."""

_FORMULA_GUARD = re.compile(r"^'(?=[=+@-])")
"""Matches the apostrophe that keeps a spreadsheet from running a name as a formula."""

_MAX_THICKNESS = 110.0
"""A size of more millimetres than this is not taken for the thickness of a sheet."""

_USUAL_GAUGES = range(7, 31)
"""Under the heading "gauge", any other number is a length: British shops call 3 mm a gauge too."""

_MIN_LIKELY_WIDTH, _MIN_SLIVER_LENGTH = 3.0, 60.0
"""A part that is narrower than the first, yet as long as the second, suggests a misread number such as 1.200."""


class CutListEntry(NamedTuple):
    """What one row orders: a rectangle, or the parts of a drawing."""

    row: int
    name: str
    size: tuple[float, float] | None
    """The rectangle's size along x and y in millimetres, or None if the row needs a drawing."""
    file: str
    """The path of the drawing, or empty if the row has a size or gives only a name."""
    quantity: int | None
    """None if the row states none."""
    material: Material
    rotations: Rotations | None
    priority: int
    other_names: tuple[str, ...] = ()
    """What else the row calls the part, such as its number or its model's file. Its drawing may be named so."""
    banding: Banding | None = None
    """The bands. `size` is the size to cut, so they are already taken off it."""
    stated_size: tuple[float, float] | None = None
    """The size as the row gives it, even beside a drawing's file."""
    has_grain: bool = False


@dataclass
class RowReader:
    """Turns the rows of one table into entries."""

    columns: Columns
    lengths: LengthParser
    unit_is_chosen: bool
    notes: dict[str, list[int]]
    """The rows that each warning is about."""
    assumed_unit: bool = False
    unwanted: list[str] = field(default_factory=list)
    """The names in the rows that are switched off, or order none."""
    _thickness_is_in_mm: bool = False
    _edges_hold_thicknesses: bool = False

    def entries(self, rows: list[CutListRow]) -> Iterator[CutListEntry]:
        """Yields the entry of each row that orders a part."""
        thicknesses = [self.columns.cell(row.cells, "thickness") for row in rows]
        self._thickness_is_in_mm = thicknesses_are_in_mm(thicknesses, self._unit_of_sizes(rows))
        self._edges_hold_thicknesses = are_thicknesses(
            self.columns.cell(row.cells, edge) for row in rows for edge in EDGE_FIELDS
        )
        is_in_stock = False
        for row in rows:
            if row.title:
                is_in_stock = is_stock_title(row.title)
            if is_in_stock:
                self._note("left out a table of stock", row)
            elif row is rows[-1] and self._sums_up(row, rows[:-1]):
                self._note("left out totals", row)
            elif any(re.search(r"\w", cell) for cell in row.cells):
                with naming(f"row {row.number}"):
                    entry = self._entry(row)
                if entry:
                    yield entry

    def _note(self, warning: str, row: CutListRow) -> None:
        self.notes.setdefault(warning, []).append(row.number)

    def _entry(self, row: CutListRow) -> CutListEntry | None:
        """Reads one row, or returns None if it orders nothing."""
        cells = {name: self.columns.cell(row.cells, name) for name in self.columns.positions}
        cells = {name: "" if text in _NO_VALUE and name != "quantity" else text for name, text in cells.items()}
        names = [cells.get("name", ""), *(cell_at(row.cells, position) for position in self.columns.other_names)]
        name, *other_names = [_FORMULA_GUARD.sub("", str(each)) for each in names if each] or [""]
        file = str(cells.get("file", ""))
        sides = [(side, cells[side]) for side in self.columns.sides]
        if cells.get("size") and sum(bool(text) for _, text in sides) < 2:
            sides = [("size", text) for text in split_size(cells["size"], has_list_unit=bool(self.lengths.unit))]
        size_count = sum(_is_filled_in(text) for _, text in sides)
        if not size_count and not file and has_drawing_extension(name):
            name, file = "", name
        is_skipped = self._is_skipped(row, cells, name, size_count, file)
        if is_skipped or (quantity := self._quantity(row, cells)) == 0:
            if not is_skipped or plain(cells.get("enabled", "")) in NO:
                self.unwanted += filter(None, [file, name, *other_names])
            return None

        row_unit = self._row_unit(row, cells)
        size = third_size = None
        # Beside a full size, a "file" that is no drawing is a model or a number, by which a drawing may be found.
        if size_count and (not file or (size_count > 1 and not has_drawing_extension(file))):
            size, third_size = self._size(row, sides, row_unit)
            other_names, file = [*filter(None, [file]), *other_names], ""
        stated_size = size
        if file and size_count > 1:
            # The drawing gives the size, so no doubt about these cells matters.
            with suppress(InputError):
                stated_size, _ = replace(self, notes={})._size(row, sides, row_unit)
        priority = self._priority(cells.get("priority") or "0")
        grain = grain_rotations(cells.get("grain", ""))
        rotations = grain or rotate_rotations(cells.get("rotate", ""))
        if not rotations and plain(cells.get("rotate", "")) in AS_MATERIAL:
            self._note("let parts turn whose rotation follows their material; set their grain if it has one", row)
        material = self._material(row, cells, row_unit, third_size)
        banding, size = self._banded(row, cells, row_unit, size)
        entry = CutListEntry(row.number, name, size, file, quantity, material, rotations, priority, tuple(other_names))
        return entry._replace(banding=banding, stated_size=stated_size, has_grain=bool(grain))

    def _banded(
        self, row: CutListRow, cells: dict[str, str], row_unit: str, size: tuple[float, float] | None
    ) -> tuple[Banding | None, tuple[float, float] | None]:
        """Returns the row's banding, and its size less that, unless it is a size to cut already."""
        unit = row_unit or self.lengths.unit
        banding = row_banding(cells, unit, self._edges_hold_thicknesses, lambda doubt: self._note(doubt, row))
        if not (banding and any(banding.allowance)):
            return banding, size
        if not size:
            return banding, size
        if self.columns.are_cut_sizes:
            self._note("took the size as the one to cut, with its banding already taken off", row)
            return banding, size
        width, height = (round(side - bands, 9) for side, bands in zip(size, banding.allowance, strict=True))
        if min(width, height) <= 0:
            raise InputError("its banding is as thick as the part is wide.")
        self._note("took the size as the finished one, and took the banding's thickness off it", row)
        return banding, (width, height)

    def _is_skipped(self, row: CutListRow, cells: dict[str, str], name: str, size_count: int, file: str) -> bool:
        """Tells whether a row is a total, a title, an unused row of a form, or switched off."""
        if not has_drawing_extension(file) and _is_total(row, name, size_count > 1):
            self._note("left out totals", row)
            return True
        if plain(cells.get("enabled", "")) in NO:
            self._note("left out rows that are not enabled", row)
            return True
        if file or (size_count and (row.count_filled > 1 or not _is_title(row.cells[-1]))):
            return False
        if name and row.count_filled > 1 and (_is_filled_in(cells.get("quantity", "")) or not self.columns.give_shapes):
            return False  # Its name may be that of a drawing.
        if any(map(_is_filled_in, row.cells)):
            self._note("left out rows with no size", row)
        return True

    def _sums_up(self, row: CutListRow, above: list[CutListRow]) -> bool:
        """Tells whether a row with no name holds the sum of each size and of the quantities, as a total does."""
        fields = [*self.columns.sides[:2], "quantity"]
        if len(above) < 2 or len(fields) < 3 or self.columns.cell(row.cells, "name"):
            return False
        try:
            columns = [[float(self.columns.cell(each.cells, field)) for each in (row, *above)] for field in fields]
        except ValueError:
            return False
        return all(round(total - sum(terms), 2) == 0 for total, *terms in columns)

    def _quantity(self, row: CutListRow, cells: dict[str, str]) -> int | None:
        if not cells.get("quantity"):
            if "quantity" in cells:
                self._note("took a blank quantity as 1", row)
            return None
        # A bill of materials has a dash for a part that this version of the product does not use.
        quantity = 0 if cells["quantity"] == "-" else self._whole_number("quantity", cells["quantity"])
        require_count("the quantity", quantity)
        if not quantity:
            self._note("left out rows with a quantity of 0", row)
        return quantity

    def _priority(self, text: str) -> int:
        return _PRIORITIES[text.lower()] if text.lower() in _PRIORITIES else self._whole_number("priority", text)

    def _unit_of_sizes(self, rows: list[CutListRow]) -> str:
        """Returns the unit that a thickness with none of its own would share with the sizes."""
        stated = (_unit_named(self.columns.cell(row.cells, "unit")) for row in rows)
        return next(filter(None, stated), self.lengths.unit or "mm")

    def _row_unit(self, row: CutListRow, cells: dict[str, str]) -> str:
        """Returns the unit of length in the row's own cell, or "". That column may also hold "pcs" and the like."""
        unit = _unit_named(cells.get("unit", ""))
        if cells.get("unit") and not unit:
            self._note(f"read sizes in {self.lengths.unit or 'mm'} where the unit is no length", row)
        return unit

    def _size(
        self, row: CutListRow, sides: list[tuple[str, str]], row_unit: str
    ) -> tuple[tuple[float, float], float | None]:
        """Returns the rectangle's size, and the thickness if the row has three sizes: that is the smallest of them.

        Each of `sides` is a field and its text.
        """
        filled = [(name, text) for name, text in sides if _is_filled_in(text)]
        sides = filled if len(filled) > 1 else sides[:2]
        if len(sides) not in (2, 3):
            raise InputError("a size must be two lengths, such as 600 x 300.")
        sizes = [self.lengths.parse(name, text, self._unit_of(name, row_unit)) for name, text in sides]
        bare = (name for name, text in sides if _BARE_NUMBER.fullmatch(text) and not getattr(text, "unit", ""))
        if not self.lengths.unit and any(not self._unit_of(name, row_unit) for name in bare):
            self.assumed_unit = True
        if any(text.startswith(APPROXIMATE) for _, text in sides):
            self._note("took sizes as they stand that the list marks as rounded", row)
        thickness = None
        if len(sizes) == 3:
            smallest = min((2, 1, 0), key=sizes.__getitem__)  # Of equal sizes, the last is the thickness.
            thickness = sizes.pop(smallest)
            if thickness > _MAX_THICKNESS:
                raise InputError("none of its three sizes is a sheet's thickness. Keep two columns of sizes.")
            # In one cell that starts with the thickness, as "18 x 300 x 1200" does, the longer side is the length.
            if smallest == 0 and sides[0][0] == "size":
                sizes.sort(reverse=True)
        if min(sizes) < _MIN_LIKELY_WIDTH and max(sizes) >= _MIN_SLIVER_LENGTH:
            self._note(f"check parts that are under {_MIN_LIKELY_WIDTH:g} mm wide", row)
        return (sizes[0], sizes[1]), thickness

    def _material(self, row: CutListRow, cells: dict[str, str], row_unit: str, third_size: float | None) -> Material:
        """Returns the row's material. A thickness in its name counts only if the row has no other."""
        cell = str(cells.get("material", ""))
        name, in_name = split_thickness(cell)
        material = self._with_thickness(row, name, cells.get("thickness", ""), row_unit, third_size)
        if not in_name:
            return material
        if not material.thickness:
            material = self._measured(row, name, in_name)
        elif not same_thickness(material.thickness, parse_thickness(in_name, name)):
            self._note("took the row's own thickness, though its material names another", row)
        # The name stays whole, since the shop's stock and cut chart may have that very name.
        return replace(material, name=cell) if name else material

    def _measured(self, row: CutListRow, name: str, text: str) -> Material:
        """Returns a material whose thickness is a gauge, or a length with its unit."""
        if gauge_warning(text, name) and "copper" in Material(name).words:
            self._note("read the thickness as a gauge of brass, though some mills roll copper thicker", row)
        elif gauge_warning(text, name):
            self._note("read the thickness as a gauge of sheet steel, though other metals differ", row)
        return Material(name, parse_thickness(text, name))

    def _with_thickness(
        self, row: CutListRow, name: str, text: str, row_unit: str, third_size: float | None
    ) -> Material:
        """Returns a material with the thickness that is the text of its own column, or else the third size."""
        if not _is_filled_in(text):
            return Material(name, third_size)
        has_own_unit = self.columns.units.get("thickness") or getattr(text, "unit", "")
        heading = plain_words(self.columns.headings[self.columns.positions["thickness"]])
        is_gauge_column = not has_own_unit and bool({"gauge", "gage", "ga"}.intersection(heading))
        if is_gauge_column and text in map(str, _USUAL_GAUGES):
            self._note("read the thickness as a gauge", row)
            text = f"{text} ga"
        if gauge_number(text) is not None:
            return self._measured(row, name, text)

        thickness = self.lengths.parse("thickness", text, self._unit_of("thickness", row_unit))
        if has_own_unit or thickness == (in_mm := self.lengths.parse("thickness", text, "mm")):
            return Material(name, thickness)
        # Lists in centimetres or inches often give the thickness in millimetres all the same.
        if _BARE_NUMBER.fullmatch(text) and (self._thickness_is_in_mm or thickness > _MAX_THICKNESS):
            self._note("read the thickness in mm, as it is too thick in the unit of the sizes", row)
            return Material(name, in_mm)
        if _BARE_NUMBER.fullmatch(text) and in_mm >= 1 and (text.isdigit() or in_mm >= 2):
            self._note("read the thickness in the unit of the sizes, though it could be in mm", row)
        return Material(name, thickness)

    def _unit_of(self, name: str, row_unit: str) -> str:
        """Returns the unit that a cell has from its row, or else from its heading unless the user chose another."""
        if name == "thickness" and self.columns.units.get(name):
            return self.columns.units[name]
        return row_unit or ("" if self.unit_is_chosen else self.columns.units.get(name, ""))

    def _whole_number(self, name: str, text: str) -> int:
        """Parses a quantity or a priority, with the list's own decimal mark."""
        number = with_points(text, self.lengths.decimal_mark, self.lengths.commas_separate_cells).lower()
        if match := _COUNT.fullmatch(number):
            return parse_whole_number(match["number"], f"the {name}")
        raise InputError(f"the {name} must be a whole number, not {quoted(text)}.")


def _unit_named(cell: str) -> str:
    return UNITS.get(cell.lower()) or UNITS.get(plain(cell), "")


def _is_filled_in(cell: str) -> bool:
    """Tells whether a cell holds more than a zero, which the unused rows of a form often show."""
    return bool(re.sub(r"(?<=0) ?(mm|cm|in|\")$", "", cell).strip("0.,"))


def _is_total(row: CutListRow, name: str, has_size: bool) -> bool:
    """Tells a total from a part. A row with a name and a size is a part, whatever its other cells say."""
    if has_size:
        return any(plain(cell) in TOTALS for cell in ([name] if name else row.cells))
    return any(f"{plain(cell)} ".startswith(_TOTAL_STARTS) for cell in row.cells)


_TOTAL_STARTS = (*(f"{word} " for word in TOTALS), "gesamt")


def _is_title(cell: str) -> bool:
    """Tells a title such as "18 mm birch" from a size: a title has a word that is no unit."""
    words = re.findall(r"[^\W\d]{2,}", cell.lower().replace("x", " "))
    return any(word not in MM_PER_UNIT for word in words)
