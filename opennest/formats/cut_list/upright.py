"""Keeps a row's grain and banding on the right sides of a drawing that stands on end.

A row gives its length along x, but a cabinet's side or door is often drawn as it stands, with its length along y.
"""

from dataclasses import replace

from opennest.formats.cut_list.entries import CutListEntry
from opennest.model.banding import Banding
from opennest.model.part import Part
from opennest.model.rotations import Rotations

_MIN_SIDE_RATIO = 1.001
"""Sides that differ by less are those of a square, which lies no way in particular."""


def is_drawn_turned(entry: CutListEntry, part: Part) -> bool:
    """Tells whether a part's drawing is a quarter turn from the size that its row states."""
    box = part.shape.box
    return entry.stated_size is not None and _lie(*entry.stated_size) * _lie(box.width, box.height) < 0


def turned_to_row(entry: CutListEntry, part: Part) -> Part:
    """Returns the part with the grain and bands that it has once its drawing is turned to the left.

    A row that only forbids rotation leaves the part as it is drawn.
    """
    rotations, bands = part.rotations, part.banding
    if rotations and entry.has_grain:
        rotations = Rotations(tuple(angle + 90 for angle in rotations.angles_deg))
    return replace(
        part,
        rotations=rotations,
        banding=bands and Banding(left=bands.bottom, bottom=bands.right, right=bands.top, top=bands.left),
    )


def is_grain_in_doubt(entry: CutListEntry, part: Part) -> bool:
    """Tells whether a row has a grain but no size, and so cannot say which side of an upright drawing is its length."""
    box = part.shape.box
    return entry.has_grain and not entry.stated_size and _lie(box.width, box.height) < 0


def _lie(width: float, height: float) -> int:
    """Returns 1 for a size that lies flat, -1 for one that stands on end, and 0 for a square."""
    return (width > height * _MIN_SIDE_RATIO) - (height > width * _MIN_SIDE_RATIO)
