"""Reads the parts of a drawing or a cut list, and of the drawings that a cut list names."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath
from typing import Self, Unpack

from opennest.errors import InputError, naming
from opennest.formats.cut_list.entries import CutListEntry
from opennest.formats.cut_list.read import CutList, read_cut_list
from opennest.formats.cut_list.rows import CutListTable
from opennest.formats.drawing import read_drawing
from opennest.formats.file_names import with_name_read
from opennest.formats.limits import MAX_ROWS, require_at_most
from opennest.formats.listed_drawings import ListedDrawing, disagreements, drawn_parts, row_name, with_entry
from opennest.formats.offers import is_named_for_depth, offers_of
from opennest.formats.reading_options import ReadingOptions, file_name, source_of
from opennest.formats.registry import CutListFormat, DrawingFormat, drawing_formats, format_of, has_drawing_extension
from opennest.formats.roles import chosen_role
from opennest.formats.scale import NO_UNITS_WARNING, READ_IN_INCHES_WARNING, size_warning, unit_named
from opennest.formats.stated_parts import with_stated
from opennest.formats.wording import listed, printable, quoted, sentence
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.model.material import Material
from opennest.model.part import Part
from opennest.model.shape import Shape
from opennest.model.source import Source
from opennest.model.stock import Stock
from opennest.units import format_size, message_in

_log = logging.getLogger(__name__)

_MAX_SIZE_IN_METRES = 6.0
"""Few sheets are longer than this many metres."""

_MAX_SIZE_IN_OTHER_UNITS = 250.0
"""A list with no unit, whose numbers are all as small as this, could as well be in inches or centimetres."""

_LIKELY_EXTENSIONS = "dxf", "DXF", "svg", "dwg", "DWG", "nc1", "NC1", "step", "STEP", "stp", "ai", "pdf"
"""A row's drawing is looked for under these in turn. A PDF is last, since it is often only the print of another."""

_REMOTE_PATH = re.compile(r"[\\/]{2}|\w+://")
"""Matches a network share or an address."""


@dataclass(frozen=True)
class Imported:
    """What was read from one drawing or cut list."""

    parts: tuple[Part, ...]
    warnings: tuple[str, ...] = ()
    """The warnings of all the sources. Each starts with the name of its file."""
    sources: tuple[Source, ...] = ()
    """The file, and then the drawings that it names."""
    failures: tuple[str, ...] = ()
    """Why each file of an archive or folder that gave no parts was left out."""
    states_order: bool = False
    """Whether the file says how many are ordered, so that a quantity in its name only repeats that."""
    discrepancies: tuple[tuple[str, str], ...] = ()
    """The name of each file of an archive or folder that gave no parts, with a sentence that says why."""

    def with_name_read(self, path: str) -> Self:
        """Returns the parts of one drawing with what its name says of them."""
        parts = (with_name_read(part, path, takes_quantity=not self.states_order) for part in self.parts)
        return replace(self, parts=tuple(parts))


def read_parts(
    name: str,
    data: bytes,
    *,
    open_named: Callable[[str], bytes] | None = None,
    **options: Unpack[ReadingOptions],
) -> Imported:
    """Reads a drawing or a cut list, in any format of `registry.py`.

    `open_named` fetches a drawing that a cut list names, and raises InputError or OSError if it cannot.
    """
    source, from_names = source_of(name, data, **options), options.get("from_names", False)
    with naming(source.name):
        if is_drawing(source):
            found = _parts_of_drawing(replace(source, columns=()))
            return found.with_name_read(source.name) if from_names else found
        return parts_of_list(source, cut_list_of(source), _finder(source, open_named), from_names=from_names)


def as_remnant(part: Part) -> Stock:
    """Turns a part into stock. Its outline becomes the remnant's edge, and its holes become keep-out zones."""
    shape, box = part.shape.at_origin(), part.shape.box
    stock = Stock(box.width, box.height, part.quantity, material=part.material, name=part.name)
    return replace(stock, outline=shape.outline.path, keep_outs=tuple(hole.path for hole in shape.holes))


def is_drawing(source: Source) -> bool:
    """Tells a drawing from a cut list. It raises InputError for a file that is neither."""
    return isinstance(format_of(source.name, source.data), DrawingFormat)


def own_parts(source: Source) -> Imported:
    """Returns the parts whose shape the file itself holds: those of a drawing, or the rectangles of a cut list."""
    if is_drawing(source):
        return _parts_of_drawing(source)
    cut_list = cut_list_of(source)
    rectangles = [entry for entry in cut_list.entries if entry.size]
    return parts_of_list(source, cut_list._replace(entries=rectangles), lambda _: None)


def table_of(source: Source) -> CutListTable:
    """Reads the cells of a cut list."""
    file_format = format_of(source.name, source.data)
    if not isinstance(file_format, CutListFormat):
        raise InputError("it is not a cut list.")
    return file_format.read_table(source.data)


def cut_list_of(source: Source) -> CutList:
    """Reads the entries of a cut list, without opening the drawings that it names."""
    table = table_of(source)
    cut_list = read_cut_list(table, source.units, "", source.columns)
    if cut_list.assumed_unit and source.shop_units == "inch":
        return read_cut_list(table, source.units, "inch", source.columns)._replace(assumed_unit=True)
    return cut_list


def cut_list_unit_warning(source: Source, cut_list: CutList) -> str:
    """Returns a warning if a cut list may be in another unit than it was read in, or else "".

    Most lists state no unit, so that alone is pointed out only where inches or centimetres would be as likely.
    """
    boxes = [Box(0, 0, *entry.size) for entry in cut_list.entries if entry.size]
    if source.units or not boxes:
        return ""
    warning = size_warning(boxes, unit_named(cut_list.unit or "mm"), is_stated=not cut_list.assumed_unit)
    if cut_list.assumed_unit and source.shop_units == "inch":
        return f"{READ_IN_INCHES_WARNING} {sentence(warning)}".strip()
    longest = max(max(box.width, box.height) for box in boxes)
    if warning:
        may_be_metres = cut_list.assumed_unit and longest <= _MAX_SIZE_IN_METRES
        return f"{warning} If the list is in metres, set the units to m." if may_be_metres else warning
    return NO_UNITS_WARNING if cut_list.assumed_unit and longest <= _MAX_SIZE_IN_OTHER_UNITS else ""


def _parts_of_drawing(source: Source) -> Imported:
    """Makes one part of each shape in a drawing, named after the file, with its copies as the quantity."""
    drawing = read_drawing(source)
    _log_read(source, drawing.format_name, drawing.unit, [len(group.parts) for group in drawing.groups])
    drawing.require_parts()
    stem, has_several = PureWindowsPath(source.name).stem, len(drawing.shapes) > 1
    parts = tuple(
        Part(
            f"{stem} {number}" if has_several else stem,
            shape,
            len(group.parts),
            source=source.name,
            has_drawn_text=group.parts[0].has_text,
        )
        for number, (shape, group) in enumerate(zip(drawing.shapes, drawing.groups, strict=True), start=1)
    )
    if drawing.stated:
        parts = with_stated(parts, drawing.stated, stem)
    unchosen = [pen.layer for pen in drawing.roles if not (pen.use or chosen_role(pen, source.layers))]
    offers = {layer: str(use) for layer, use in offers_of(drawing.polylines, unchosen, drawing.mm_per_unit).items()}
    inner = {contour.layer for shape in drawing.shapes for contour in (*shape.holes, *shape.marks)} - offers.keys()
    needs_depth = tuple(layer for layer in dict.fromkeys(unchosen) if layer in inner and is_named_for_depth(layer))
    source, causes = replace(source, offers=tuple(offers.items()), needs_depth=needs_depth), drawing.warnings.copy()
    if choices := listed(f"{quoted(layer)} to {use}" for layer, use in offers.items()):
        causes.append(f"some layers name a depth. For a router to use it, set {choices}.")
    warnings = tuple(f"{source.name}: {message_in(source.shop_units, cause)}" for cause in causes)
    doubts = tuple(doubt for doubt in drawing.doubts if doubt not in source.accepted)
    likely_scale = drawing.scale_doubt.factor if drawing.scale_doubt else None
    source = replace(source, warnings=warnings, doubts=doubts, likely_scale=likely_scale)
    return Imported(parts, warnings, (source,), states_order=any(each.part.is_order for each in drawing.stated))


def parts_of_list(
    source: Source,
    cut_list: CutList,
    find: Callable[[CutListEntry], ListedDrawing | None],
    *,
    from_names: bool = False,
    forgives: bool = False,
) -> Imported:
    """Makes the parts of each entry's drawing, if `find` has one for it, and otherwise a rectangle of its size.

    With `forgives`, a drawing that cannot be read costs only its row.
    """
    drawings: dict[str, Source] = {}
    parts: list[Part] = []
    causes, rectangles, missing = list(cut_list.warnings), [], []
    no_material, banded_drawings, unread, doubts = [], [], [], []
    first_rows: dict[tuple[str, str, Material], int] = {}
    for entry in cut_list.entries:
        first_part = len(parts)
        try:
            if drawing := find(entry):
                parts += drawn_parts(entry, drawing, from_names)
        except InputError as error:
            if not forgives:
                raise InputError(f"row {entry.row}: {error}") from None
            unread.append((entry, str(error)))
            continue
        if drawing:
            drawings.setdefault(drawing.path, replace(drawing.source, columns=(), discrepancies=()))
            if entry.banding and any(entry.banding.allowance):
                banded_drawings.append(entry)
            if (first := first_rows.setdefault((drawing.path, entry.name, entry.material), entry.row)) != entry.row:
                doubts.append(f"{_row_label(entry)} repeats row {first}. Both are in the job.")
            doubts += [f"row {entry.row}: {doubt}." for doubt in disagreements(entry, drawing)]
        elif entry.size:
            rectangle = Part("", Shape.of(Path.rectangle(Box(0, 0, *entry.size))), source=source.name)
            parts.append(with_entry(rectangle, entry, entry.name or format_size(*entry.size, source.shop_units)))
            rectangles.append(entry)
        else:
            missing.append(entry)
        if not all(part.material.name for part in parts[first_part:]):
            no_material.append(entry)
        require_at_most(len(parts), MAX_ROWS, "different parts")
    if unread and not parts:
        raise InputError(f"row {unread[-1][0].row}: {unread[-1][1]}")
    if missing and not parts:
        raise InputError(
            f"row {missing[0].row}: {quoted(missing[0].file or missing[0].name)} has no size, and no drawing of that "
            "name. Add its drawing together with the cut list, or say which columns hold the sizes."
        )
    if missing:
        causes.append(f"left out rows with no size and no drawing: {_rows_named(missing)}.")
    if no_material and any(entry.material.name for entry in cut_list.entries):
        causes.append(f"rows with no material may go on any sheet: {listed(f'row {e.row}' for e in no_material)}.")
    if banded_drawings:
        rows = _rows_named(banded_drawings)
        causes.append(f"took nothing off a drawing for its banding, so it must be drawn at the size to cut: {rows}.")
    # Where other rows name their files, a row that names none is meant as a rectangle.
    names_files = any(entry.file for entry in cut_list.entries)
    unfound = [entry for entry in rectangles if entry.name and (entry.other_names or not names_files)]
    if forgives and drawings and unfound:
        doubts.append(f"made rectangles of rows with no drawing: {_rows_named(unfound)}.")
    _log_read(source, "cut list", cut_list.unit or "mm", [part.quantity for part in parts])

    causes.insert(0, cut_list_unit_warning(source, cut_list._replace(entries=rectangles)))
    said = (message_in(source.shop_units, cause) for cause in (*causes, *doubts) if cause)
    source = replace(source, warnings=tuple(f"{source.name}: {cause}" for cause in said))
    lost = [_row_fault(entry, cause) for entry, cause in unread]
    if drawings or unread:
        absent = [_row_fault(entry, "no drawing has that name.") for entry in missing]
        gaps = (*(f"left out {fault}" for fault in (*lost, *absent)), *doubts, *_blank_quantities(cut_list))
        source = replace(source, discrepancies=tuple(sentence(message_in(source.shop_units, gap)) for gap in gaps))
    sources, failures = (source, *drawings.values()), tuple(f"{source.name}: {cause}" for cause in lost)
    return Imported(tuple(parts), tuple(warning for each in sources for warning in each.warnings), sources, failures)


def _row_label(entry: CutListEntry) -> str:
    return f"row {entry.row} {quoted(entry.file or row_name(entry))}"


def _rows_named(entries: list[CutListEntry]) -> str:
    return ", ".join(map(_row_label, entries))


def _blank_quantities(cut_list: CutList) -> list[str]:
    """Says which rows give no quantity, if the others do."""
    blank = [entry for entry in cut_list.entries if entry.quantity is None]
    return [f"no quantity is given for {_rows_named(blank)}."] if 0 < len(blank) < len(cut_list.entries) else []


def _row_fault(entry: CutListEntry, cause: str) -> str:
    """Says why a row is not in the job, with all that is needed to add it by hand."""
    ordered = " in ".join(filter(None, [f"{entry.quantity or 1:,}", entry.material.describe()]))
    return f"{_row_label(entry)} ({ordered}): {cause}"


def listed_drawing(path: str, source: Source) -> ListedDrawing:
    """Reads the drawing that a row names as `path`."""
    found = _parts_of_drawing(source)
    return ListedDrawing(path, found.sources[0], found.parts, found.states_order)


def _finder(
    source: Source, open_named: Callable[[str], bytes] | None
) -> Callable[[CutListEntry], ListedDrawing | None]:
    """Returns the function that finds drawings for a list that comes alone. A row with a size needs none."""
    drawings: dict[str, ListedDrawing] = {}
    taken = {source.name}

    def read(path: str, fetch: Callable[[str], bytes] | None) -> ListedDrawing:
        if path not in drawings:
            # A drawing keeps its folders in its name only where that tells it from another source.
            name = path if file_name(path) in taken else file_name(path)
            taken.add(name)
            with naming(quoted(path)):
                drawings[path] = _read_named_drawing(replace(source, name=name), path, fetch)
        return drawings[path]

    def find(entry: CutListEntry) -> ListedDrawing | None:
        if entry.size:
            return None
        if re.search(r"\.[a-zA-Z]\w*$", entry.file):
            return read(entry.file, open_named)
        names = (name for name in (entry.file, entry.name, *entry.other_names) if re.fullmatch(r"[^\\/:\0]+", name))
        for path in (f"{name}.{extension}" for name in names for extension in _LIKELY_EXTENSIONS):
            try:
                is_there = open_named is not None and (path in drawings or open_named(path))
            except (InputError, OSError):
                continue
            if is_there:
                return read(path, open_named)
        return None

    return find


def _read_named_drawing(source: Source, path: str, open_named: Callable[[str], bytes] | None) -> ListedDrawing:
    """Fetches and reads the drawing at `path`, with the name, the units and the roles of `source`."""
    if not has_drawing_extension(path) or _REMOTE_PATH.match(path) or "\0" in path:
        *others, last = (known.name for known in drawing_formats())
        raise InputError(
            f"a cut list can name only {', '.join(others)} and {last} files on this computer, with their extension."
        )
    if open_named is None:
        raise InputError("add this drawing together with the cut list.")
    try:
        source = replace(source, data=open_named(path))
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror or error}.") from None
    return listed_drawing(path, source)


def _log_read(source: Source, format_name: str, unit: str, quantities: list[int]) -> None:
    name = printable(source.name)
    _log.info("%s: %s in %s; parts: %d, copies: %d", name, format_name, unit, len(quantities), sum(quantities))
