"""Tells a file that needs a look from one whose warnings only report routine work.

Only the routine warnings are listed, so that one which is new or reworded counts as needing a look.
"""

import re

from opennest.formats.lettering_report import SUBSTITUTED
from opennest.formats.parts import is_drawing
from opennest.formats.scale import NO_UNITS_WARNING, READ_IN_INCHES_WARNING
from opennest.model.source import Source

_ROUTINE = re.compile(
    "|".join(
        (
            # Where one of these roles could well be wrong, the file has a doubt too.
            r"marked, not cut: |left out: |text is marked, not cut: |left out notes on a part: ",
            r"dropped \S+ lines? drawn twice|dropped \S+ tiny loop|closed \S+ gaps? of up to ",
            r"left out \S+ texts? on no part|left out totals|left out a table of stock",
            rf"the font .* {SUBSTITUTED} |its size is in pixels, read at \S+ to the inch, as ",
        )
    )
)


def needs_a_look(source: Source) -> bool:
    """Tells whether a file has a doubt, or a warning of something that could spoil a sheet."""
    causes = (warning.partition(": ")[2] for warning in source.warnings)
    others = {cause for cause in causes if not _ROUTINE.match(cause)}
    if source.doubts or others - {NO_UNITS_WARNING, READ_IN_INCHES_WARNING}:
        return True
    # A drawing whose size is unlikely in that unit has a doubt. A list has this warning only if another unit is likely.
    return bool(others) and not is_drawing(source)
