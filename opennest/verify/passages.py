"""A program's moves, held in passages: runs of lines that are read, checked and timed together.

One part's cuts are one passage. An edit leaves most passages as they were, though it moves them to other lines.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import overload

from opennest.verify.moves import ReadMove
from opennest.verify.stretches import Stretch, moves_in


@dataclass(frozen=True, eq=False)
class Passage:
    """The moves that some lines make, from one state of the controller."""

    read_at: int
    """The line at which it began when it was read. The lines of its moves are counted as they were then."""
    line_count: int
    stretches: Sequence[Stretch]

    @cached_property
    def moves(self) -> Sequence[ReadMove]:
        """Returns every move. They are made only when they are first asked for, which a plain export never does."""
        return moves_in(self.stretches)

    def stretches_at(self, first_line: int) -> Sequence[Stretch]:
        """Returns the stretches with the lines that they have where the passage begins at `first_line`."""
        if shift := first_line - self.read_at:
            return [
                Stretch(first._replace(line=first.line + shift), xs, ys, arcs) for first, xs, ys, arcs in self.stretches
            ]
        return self.stretches

    def moves_at(self, first_line: int) -> Sequence[ReadMove]:
        """Returns the moves with the lines that they have where the passage begins at `first_line`."""
        return self.moves if first_line == self.read_at else moves_in(self.stretches_at(first_line))


def joined(passages: Sequence[tuple[int, Passage]]) -> Passage:
    """Returns passages that follow one another as one. Each comes after its first line."""
    (first_line, _), (last_line, last) = passages[0], passages[-1]
    stretches = [stretch for line, passage in passages for stretch in passage.stretches_at(line)]
    return Passage(first_line, last_line + last.line_count - first_line, stretches)


class ReadMoves(Sequence[ReadMove]):
    """All the moves of a program. They are put in one list only for a caller that needs that."""

    def __init__(self, passages: Sequence[tuple[int, Passage]]) -> None:
        self.passages = passages
        """Each passage that has moves, after its first line."""

    @cached_property
    def _all(self) -> tuple[ReadMove, ...]:
        return tuple(chain.from_iterable(passage.moves_at(line) for line, passage in self.passages))

    def __len__(self) -> int:
        return sum(1 + len(stretch.xs) for _, passage in self.passages for stretch in passage.stretches)

    def __iter__(self) -> Iterator[ReadMove]:
        return iter(self._all)

    @overload
    def __getitem__(self, index: int) -> ReadMove: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[ReadMove]: ...
    def __getitem__(self, index: int | slice) -> ReadMove | Sequence[ReadMove]:
        return self._all[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._all == tuple(other)

    def __hash__(self) -> int:
        return hash(self._all)
