"""Finds the pocket or drilling that a layer's name describes. It is only offered: a number may mean something else."""

import re
from collections.abc import Iterable, Sequence

from opennest.formats.layer_names import depth_of, says, says_through
from opennest.formats.repair.polyline import Polyline
from opennest.model.line_use import LineUse
from opennest.units import MM_PER_INCH

DRILLING = (
    r"drill\w*|bor(e|es|ing)|shelf ?pins?|pins?|dowels?|\w*bohr\w*|dubel\w*|sackloch\w*|percage\w*|taladr\w*"
    r"|foratur\w*|fori|furos?|boren|wierc\w*|сверл\w*"
)
"""Matches the names of layers whose circles and points are drilled."""

_POCKETING = (
    r"pocket\w*|dado(e?s)?|grooves?|rabbets?|rebates?|recess(es)?|housings?|mortises?|c(ounter)? ?bore\w*|hinge ?cups?"
    r"|taschen?|nut(en)?|poches?|rainures?|feuillures?|cajeados?|rebaj[eo]s?|rebaixos?|tasc(a|he)|kieszen\w*|карман\w*"
)
_BLIND_HOLES = (
    r"shelf ?(pins?|holes?|pegs?)|pins?|dowels?|hinges?|cups?|blind|minifix|lochreihe\w*|topf\w*|dubel\w*|sackloch\w*"
)
_OTHER_FACE = r"bottom|under(side)?|back ?(side|face)|reverse|flip\w*|horiz\w*|unterseite|ruckseite|dessous|verso"
_NUMBER = re.compile(
    r"(?P<before>[a-zø⌀]*)[ _=:-]*(?P<n>\d+/[1-9]\d*|\d*[.,]\d+|\d+p\d+|\d+)[ _]?(?P<unit>mm|cm|in|\")?"
)
_SAYS_TOOL = re.compile(r"t|tool|bit|dia(m(eter)?)?|.*[ø⌀]")
_MM_PER_UNIT = {"mm": 1.0, "cm": 10.0, "in": MM_PER_INCH, '"': MM_PER_INCH}

_MAX_DEPTH = 100.0
"""No sheet is thicker than this many millimetres, so a larger number is no depth."""
_SAME_SIZE = 0.05
"""A number within this many millimetres of the size of a layer's holes is their diameter."""


def offered_use(layer: str, diameters: Iterable[float] = (), mm_per_unit: float = 1.0) -> LineUse | None:
    """Returns the operation and depth in a layer's name. `diameters` are those of its circles.

    A number with no unit is in the drawing's own. Work on the underside or on an edge is not offered.

    >>> [str(offered_use(name)) for name in ("POCKET_6", "Drill 12mm", "dado 0.25in", "DRILL_D5_Z-12", "Plate 3mm")]
    ['pocket:6mm', 'drill:12mm', 'pocket:6.35mm', 'drill:12mm', 'None']
    """
    is_pocket, stated = says(layer, _POCKETING), depth_of(layer)
    is_drill = not is_pocket and says(layer, DRILLING)
    if says(layer, _OTHER_FACE) or not (is_pocket or is_drill or stated):
        return None
    if says_through(layer):
        return LineUse("drill") if is_drill else None
    lengths = _lengths(layer, mm_per_unit)
    if stated:
        depths = [length for written, length in lengths if min(abs(written - stated), abs(length - stated)) < 1e-6]
    else:
        sizes = list(diameters) if is_drill else []
        depths = [length for _, length in lengths if all(abs(length - size) > _SAME_SIZE for size in sizes)]
    # Where a name has two numbers, the depth comes last, as in "5x12".
    if not depths or not 0 < depths[-1] <= _MAX_DEPTH:
        return None
    return LineUse("drill" if is_drill else "pocket", round(depths[-1], 6))


def offers_of(lines: Sequence[Polyline], layers: Iterable[str], mm_per_unit: float) -> dict[str, LineUse]:
    """Returns the use that each of these layers of a drawing offers, if it offers one."""
    named = [layer for layer in dict.fromkeys(layers) if says(layer, DRILLING) or offered_use(layer, (), mm_per_unit)]
    diameters: dict[str, set[float]] = {layer: set() for layer in named}
    for line in lines if named else ():
        if line.pen.layer in diameters and line.circle:
            diameters[line.pen.layer].add(round(2 * line.circle[1], 3))
    return {layer: use for layer in named if (use := offered_use(layer, diameters[layer], mm_per_unit))}


def is_named_for_depth(layer: str) -> bool:
    """Tells whether a layer is named for work that does not go right through, whether or not it says how deep.

    >>> [is_named_for_depth(name) for name in ("SHELF_PINS", "Back groove", "Hinge", "DRILL", "Dowels thru", "Shelf")]
    [True, True, True, False, False, False]
    """
    is_drilled_from_behind = says(layer, DRILLING) and says(layer, _OTHER_FACE)
    return (says(layer, _POCKETING) or says(layer, _BLIND_HOLES) or is_drilled_from_behind) and not says_through(layer)


def _lengths(layer: str, mm_per_unit: float) -> list[tuple[float, float]]:
    """Returns each number of a name that is not a tool's or a diameter: as it is written, and in millimetres."""
    found = []
    for match in _NUMBER.finditer(layer[:255].casefold()):
        if not _SAYS_TOOL.fullmatch(match["before"]):
            top, _, bottom = re.sub("[,p]", ".", match["n"]).partition("/")
            written = float(top) / float(bottom or 1)
            found.append((written, written * _MM_PER_UNIT.get(match["unit"], mm_per_unit)))
    return found
