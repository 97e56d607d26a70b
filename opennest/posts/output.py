"""What a post gives back: a program's text, and what each of its lines is for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple

from opennest.cam.toolpath import Cut, MoveRole


class ToolFile(NamedTuple):
    """One of a sheet's files, where each tool has its own."""

    first_line: int
    tool: int


@dataclass(frozen=True, eq=False)
class WrittenPassage:
    """The lines of one part's cuts, from the rapid that leads to them."""

    lines: list[str]
    line_cuts: list[Cut | None]
    line_roles: list[MoveRole | None]
    state_after: tuple[object, ...]
    end: tuple[str, str] | None
    """Its last X and Y."""
    cuts: Sequence[Sequence[Cut]]


class PostOutput(NamedTuple):
    """A program's text, and what each of its lines is for."""

    text: str
    line_cuts: list[Cut | None]
    """The cut that each line belongs to or leads to. It is None in the header and the footer."""
    line_roles: list[MoveRole | None]
    """The role of each line's move. It is None for rapids, and for lines from templates."""
    files: tuple[ToolFile, ...] = ()
    """Where the text divides into whole programs, one for each tool. It is empty if the text is one program."""
    passages: Mapping[int, WrittenPassage] = MappingProxyType({})
    """The passage that begins at each of these lines. It is the same object as before an edit that left it alone."""

    @property
    def breaks(self) -> list[int]:
        """Returns the lines at which a passage begins or ends, in rising order."""
        return sorted({*self.passages, *(line + len(each.lines) for line, each in self.passages.items())})
