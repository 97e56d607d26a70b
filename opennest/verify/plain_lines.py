"""Reads the plainest lines of G-code, which are nearly all of them, without the general parser in `blocks`.

A plain line is a G0 to G3 with X and Y, and at most Z, I and J, S and F, in that order and with single spaces. Any
other spelling is left to the general parser, so nothing is passed over.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from opennest.machines.dialect import Dialect

_NUMBER = r"-?\d++\.?+\d*+"
_PLAIN_MOVE = re.compile(
    r"G([0-3]) X{0} Y{0}(?: Z{0})?(?: I{0} J{0})?(?: S{0})?(?: F{0})?".format(f"({_NUMBER})"), re.ASCII
)
_END = re.compile(f" X({_NUMBER}) Y({_NUMBER})", re.ASCII)
_CENTRE = re.compile(f" I({_NUMBER}) J({_NUMBER})", re.ASCII)
_LINE_NUMBER = re.compile(r"^N\d+ ", re.ASCII | re.MULTILINE)
_MAX_ONWARD_LINES = 2000
"""No more lines are read at once, since all that follow a faulty arc are read again."""


class OnwardLines(NamedTuple):
    """The words of lines that state only where a feed move goes. Numbers are in the program's units."""

    codes: list[str]
    xs: list[float]
    ys: list[float]
    centres: list[tuple[int, float, float]]
    """The position of each arc among the lines, and its I and J."""


class Coordinates(NamedTuple):
    """The words of some lines that say where moves go, and the text that is left without them."""

    the_rest: str
    xs: list[str]
    ys: list[str]
    i_words: list[str]
    j_words: list[str]


class PlainLines:
    """Some lines of a program, joined into one text in which many can be matched at once."""

    def __init__(self, lines: Sequence[str | None], dialect: Dialect) -> None:
        self.as_given = lines
        """The lines themselves. None stands for one that could not be put into G-code."""
        longest = dialect.longest_line
        self._lines = cast("Sequence[str]", lines)
        self._is_whole = (all(lines) or None not in lines) and max(map(len, self._lines), default=0) <= longest
        if not self._is_whole:
            # Lines without G-code, and those that are too long, are blanked so that the general parser gets them.
            self._lines = [line if line and len(line) <= longest else "" for line in lines]
        self._text = "\n".join(self._lines) + "\n"
        if dialect.line_numbers:
            self._text = _LINE_NUMBER.sub("", self._text)
            self._lines = self._text.split("\n")
        self.index = 0
        """The position of the next line to be read."""
        self._offset = 0

    def coordinates(self) -> Coordinates | None:
        """Takes all the coordinates out of the lines. It returns None if an X or Y is spelt in some other way."""
        ends = _END.split(self._text)
        # No line holds a carriage return or a form feed, so those mark where the words stood.
        centres = _CENTRE.split("\r".join(ends[::3]))
        the_rest = "\f".join(centres[::3])
        if not self._is_whole or len(ends) == 1 or any(letter in the_rest for letter in "XYxy"):
            return None
        return Coordinates(the_rest, ends[1::3], ends[2::3], centres[1::3], centres[2::3])

    def lines_with_coordinates(self) -> list[int]:
        """Returns the positions of the lines that are plain moves."""
        return [index for index, line in enumerate(self._lines) if _PLAIN_MOVE.fullmatch(line)]

    def next_move(self) -> tuple[str, ...] | None:
        """Passes one line. Returns its G, X, Y, Z, I, J, S and F, each empty if it is absent, or None if not plain."""
        found = _PLAIN_MOVE.fullmatch(self._lines[self.index])
        self._offset += len(self._lines[self.index]) + 1
        self.index += 1
        return found.groups("") if found else None

    def onward(self, power: str) -> OnwardLines | None:
        """Returns the next lines that are feed moves with no Z or F, and with this S or none. It does not pass them."""
        if not (found := _onward_pattern(power).match(self._text, self._offset)):
            return None
        text, centres = found[0], []
        if "I" in text:
            pieces, index = _CENTRE.split(text), 0
            for before, i, j in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=False):
                index += before.count("\n")
                centres.append((index, float(i), float(j)))
            text = "".join(pieces[::3])
        words, step = text.replace("X", " ").replace("Y", " ").split(), 4 if power else 3
        return OnwardLines(words[::step], list(map(float, words[1::step])), list(map(float, words[2::step])), centres)

    def skip(self, count: int) -> None:
        """Passes lines that have been read by `onward`."""
        self._offset += sum(map(len, self._lines[self.index : self.index + count])) + count
        self.index += count


@lru_cache(maxsize=64)
def _onward_pattern(power: str) -> re.Pattern[str]:
    end, centre = f" X{_NUMBER} Y{_NUMBER}", f" I{_NUMBER} J{_NUMBER}"
    power_word = f" S{re.escape(power)}" if power else ""
    return re.compile(rf"(?:G(?:1{end}|[23]{end}{centre}){power_word}\n){{1,{_MAX_ONWARD_LINES}}}", re.ASCII)
