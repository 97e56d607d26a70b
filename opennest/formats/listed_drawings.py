"""Makes the parts of a cut list's row from its drawing, and finds where the two disagree."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from opennest.formats.cut_list.entries import CutListEntry
from opennest.formats.cut_list.upright import is_drawn_turned, is_grain_in_doubt, turned_to_row
from opennest.formats.file_names import with_name_read
from opennest.formats.registry import has_drawing_extension
from opennest.formats.wording import counted, listed, quoted
from opennest.model.part import Part
from opennest.model.source import Source
from opennest.units import format_size

_SAME_SIZE_SHARE = 0.02
"""A list rounds its sizes, so one within this share of its drawing's is the same."""

_PART_NUMBER = re.compile(r"(?=.*\d)(?!.*\.[a-zA-Z]\w+$)[^/\\]{3,32}")
"""Matches a name with a digit, unless it is a file's, or as short as the number of a row."""


class ListedDrawing(NamedTuple):
    """The drawing that was found for a row of a cut list."""

    path: str
    source: Source
    parts: tuple[Part, ...]
    states_order: bool
    """Whether the file says how many are ordered, and not just how many it draws."""
    doubt: str = ""
    """What to warn of, if another drawing fits the row as well."""

    @property
    def repeats_row(self) -> bool:
        """Tells whether the file's quantity is that of a row, so that the two must not be multiplied."""
        return self.states_order and len(self.parts) == 1


def part_number(entry: CutListEntry) -> str:
    """Returns the number by which a row knows its drawing, or "" if it has none."""
    if has_drawing_extension(entry.file):
        return ""
    return next((name for name in (entry.file, *entry.other_names, entry.name) if _PART_NUMBER.fullmatch(name)), "")


def row_name(entry: CutListEntry) -> str:
    """Returns what a row calls its part. Where its number finds the drawing, that comes first, as on an order."""
    number = "" if entry.size else part_number(entry)
    return entry.name if number in entry.name else f"{number} {entry.name}".strip()


def drawn_parts(entry: CutListEntry, drawing: ListedDrawing, from_names: bool) -> Iterator[Part]:
    """Yields the parts of a row's drawing. The drawing's name may say what the row leaves unsaid."""
    name, has_several = row_name(entry), len(drawing.parts) > 1
    takes_quantity = entry.quantity is None and not drawing.states_order
    for number, part in enumerate(drawing.parts, start=1):
        if entry.quantity and drawing.repeats_row:
            part = replace(part, quantity=1)
        ordered = with_entry(part, entry, (f"{name} {number}" if has_several else name) if name else part.name)
        if not has_several and is_drawn_turned(entry, part):
            ordered = turned_to_row(entry, ordered)
        yield with_name_read(ordered, drawing.path, takes_quantity=takes_quantity) if from_names else ordered


def with_entry(part: Part, entry: CutListEntry, name: str) -> Part:
    """Gives a part the quantity and the settings that a row of a cut list asks for."""
    quantity = part.quantity * (entry.quantity or 1)
    return replace(
        part,
        name=name,
        quantity=quantity,
        material=entry.material.completed_by(part.material),
        rotations=entry.rotations,
        priority=entry.priority,
        banding=entry.banding,
    )


def disagreements(entry: CutListEntry, drawing: ListedDrawing) -> list[str]:
    """Returns a clause for each way in which a row and its drawing may not mean the same."""
    doubts = drawing.doubt, _count_doubt(entry, drawing), _size_doubt(entry, drawing), _grain_doubt(entry, drawing)
    return [*filter(None, doubts), *_overruled(entry, drawing)]


def _overruled(entry: CutListEntry, drawing: ListedDrawing) -> Iterator[str]:
    """Yields a clause for each quantity or material of a file in whose place its row puts another."""
    name, parts = quoted(drawing.source.name), drawing.parts
    if entry.quantity and drawing.repeats_row and entry.quantity != parts[0].quantity:
        yield f"took the list's quantity of {entry.quantity}, but {name} states {parts[0].quantity}"
    if others := dict.fromkeys(p.material.describe() for p in parts if not p.material.agrees_with(entry.material)):
        yield f"took the list's {quoted(entry.material.describe())}, but {name} states {listed(map(quoted, others))}"


def _count_doubt(entry: CutListEntry, drawing: ListedDrawing) -> str:
    """Says so if the drawing of one part number holds several parts, which may be views of one, or returns ""."""
    drawn = sum(part.quantity for part in drawing.parts)
    if drawn < 2 or drawing.repeats_row or not part_number(entry):
        return ""
    ordered = counted(drawn * (entry.quantity or 1), "part")
    return f"{quoted(drawing.source.name)} holds {drawn:,} parts, so this row orders {ordered}"


def _size_doubt(entry: CutListEntry, drawing: ListedDrawing) -> str:
    """Says so if a row states another size than its drawing has, or returns ""."""
    if len(drawing.parts) != 1:
        return ""
    # Beside a file, a size matters only where it has turned the grain or the bands.
    is_relied_on = (entry.has_grain or entry.banding) and is_drawn_turned(entry, drawing.parts[0])
    if not (size := entry.stated_size if is_relied_on and not entry.size else entry.size):
        return ""
    box = drawing.parts[0].shape.box
    sides = zip(sorted(size), sorted((box.width, box.height)), strict=True)
    if all(math.isclose(stated, drawn, rel_tol=_SAME_SIZE_SHARE) for stated, drawn in sides):
        return ""
    drawn_size = format_size(box.width, box.height)
    return f"took {quoted(drawing.source.name)}, which is {drawn_size}, for {format_size(*size)}"


def _grain_doubt(entry: CutListEntry, drawing: ListedDrawing) -> str:
    """Says so if a row's grain may have been put across its drawing, or returns ""."""
    if len(parts := drawing.parts) != 1:
        return ""
    if entry.rotations and not entry.has_grain and is_drawn_turned(entry, parts[0]):
        return (
            f"{quoted(drawing.source.name)} may not be rotated, and is drawn a quarter turn from the row's size. "
            "To have it follow the row, give the row a grain"
        )
    if not is_grain_in_doubt(entry, parts[0]):
        return ""
    side = "shorter" if entry.rotations and entry.rotations.allows(0) else "longer"
    return (
        f"{quoted(drawing.source.name)} is drawn upright, and the grain was put along its {side} side. "
        "If that is wrong, give the row its length and width"
    )
