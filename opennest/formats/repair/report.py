"""Words the record of repairs as warnings for the user."""

from collections.abc import Iterator, Sequence

from opennest.formats.repair.copies import Copies
from opennest.formats.repair.polyline import Polyline
from opennest.formats.repair.repairs import Repairs
from opennest.formats.wording import counted, places
from opennest.geometry.box import Point
from opennest.units import format_length


def open_ends(chains: Sequence[Polyline]) -> list[Point]:
    """Returns both ends of each open chain, starting with the longest chain."""
    longest_first = sorted((chain.path for chain in chains if not chain.path.closed), key=lambda path: -path.length)
    return [end for path in longest_first for end in (path.start, path.end)]


def repair_warnings(repairs: Repairs, groups: Sequence[Copies]) -> Iterator[str]:
    """Yields one warning for each kind of repair that was made, the most serious first."""
    parts = [part for group in groups for part in group.parts]
    if ends := open_ends(repairs.stray_cuts):
        lines = counted(len(ends) // 2, "open line")
        yield f"left out {lines} on no part, with ends {places(ends)}. If that is an outline, close it in the drawing."
    if repairs.orphan_holes:
        yield (
            f"left out {counted(len(repairs.orphan_holes), 'hole')} of an outline that is not closed. "
            "Close it in the drawing."
        )
    if thin := [part.outline.path.start for part in parts if part.is_hairline]:
        yield f"a part is only a thin rim, {places(thin)}. If it is both sides of one line, delete one in the drawing."
    if repairs.gaps:
        at, widest = max(repairs.gaps, key=lambda gap: gap[1])
        yield f"closed {counted(len(repairs.gaps), 'gap')} of up to {format_length(widest)} mm, {places([at])}."
    if repairs.crossings:
        yield (
            f"an outline crosses or touches itself, and was read as several shapes, {places(repairs.crossings)}. "
            "If it is one part, mend it in the drawing."
        )
    if repairs.faces:
        shapes, centres = counted(len(repairs.faces), "shape"), [face.box.centre for face in repairs.faces]
        yield (
            f"lines branch, cross or overlap; read {shapes} between them, {places(centres)}. "
            "Check them against the drawing."
        )
    if repairs.merged_holes:
        yield f"merged holes that meet each other or the outline, {places(repairs.merged_holes)}."
    if repairs.overlaps:
        yield f"parts overlap {places(repairs.overlaps)}; each was read whole. Check that none is meant as a hole."
    if slits := sum(len(part.slits) for part in parts):
        yield f"found {counted(slits, 'open cut')} inside parts, to be cut on the line, with no kerf offset."
    if repairs.trimmed:
        yield f"trimmed {counted(repairs.trimmed, 'line')} at the edge of a part or a hole."
    if repairs.undrilled:
        yield f"left out what is no circle, and so cannot be drilled, {places(repairs.undrilled)}."
    if repairs.pocketed:
        yield f"made pockets of what is not round, and so cannot be drilled, {places(repairs.pocketed)}."
    if repairs.unfilled:
        yield f"marked {counted(len(repairs.unfilled), 'open line')} that cannot be filled, {places(repairs.unfilled)}."
    if repairs.stray_marks:
        yield f"left out {counted(len(repairs.stray_marks), 'mark')} on no part."
    if repairs.duplicates:
        yield f"dropped {counted(repairs.duplicates, 'line')} drawn twice."
    if repairs.specks:
        yield f"dropped {counted(repairs.specks, 'tiny loop')}."
    if turned := sum(group.turned for group in groups):
        yield f"counted {counted(turned, 'turned part')} with a twin, whose direction of grain applies."
