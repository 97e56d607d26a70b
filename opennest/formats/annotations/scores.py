"""Finds the colour in which a laser drawing scores its lines, where one of them is a border round engraving."""

from collections.abc import Iterator

from opennest.formats.annotations.survey import FoundLines, Survey
from opennest.formats.guesses import Guess
from opennest.formats.repair.containment import box_finder
from opennest.formats.roles import role_of_layer


def find_scored_lines(survey: Survey) -> Iterator[FoundLines]:
    """Yields the lines of each pen whose colour no outline has, and whose hole would take filled artwork with it.

    A box in the colour of what it holds is more likely a note's, and is left to the finders of notes.
    """
    artwork = [mark for mark in survey.repairs.stray_marks if mark.pen.style == "filled"]
    if not artwork:
        return
    near = box_finder([mark.box for mark in artwork])
    outline_colours = {part.outline.pen.colour for part in survey.parts}
    pens = {
        hole.pen
        for part in survey.parts
        for hole in part.holes
        if hole.pen.colour not in outline_colours and not (hole.pen.style or role_of_layer(hole.pen.layer))
        if any(artwork[k].pen.colour != hole.pen.colour and hole.core.covers(artwork[k].line) for k in near(hole.box))
    }
    guess = Guess("a colour that draws a border round engraving", "mark", True)
    yield FoundLines([cut for cut in survey.cuts if cut.pen in pens], "scored", guess)
