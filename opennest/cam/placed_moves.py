"""Moves that are planned once, and shared by the copies of a part."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

from opennest.cam.toolpath import Move
from opennest.geometry.box import Point
from opennest.geometry.segments import moved
from opennest.geometry.transform import Matrix, Transform

_IN_PLACE = Transform().matrix


@dataclass(slots=True, unsafe_hash=True)
class PlacedMoves(Sequence[Move]):
    """Holds shared moves, and the matrix that turns and shifts them onto one copy.

    A move is placed only when it is read, so a copy takes next to no time or memory. A post reads none of them.
    """

    shared: Sequence[Move]
    matrix: Matrix

    @staticmethod
    def of(moves: Sequence[Move]) -> "PlacedMoves":
        """Returns any moves in this form. Those that already lie on the sheet stay where they are."""
        return moves if type(moves) is PlacedMoves else PlacedMoves(moves, _IN_PLACE)

    def ends(self) -> tuple[Point, Point]:
        """Returns where the first move starts and where the last one ends."""
        (a, b, c, d, e, f), (x0, y0), (x1, y1) = self.matrix, self.shared[0][0][0], self.shared[-1][0][1]
        return (a * x0 + c * y0 + e, b * x0 + d * y0 + f), (a * x1 + c * y1 + e, b * x1 + d * y1 + f)

    def __len__(self) -> int:
        return len(self.shared)

    def __iter__(self) -> Iterator[Move]:
        return map(self._placed, self.shared)

    @overload
    def __getitem__(self, index: int) -> Move: ...
    @overload
    def __getitem__(self, index: slice) -> "PlacedMoves": ...
    def __getitem__(self, index: int | slice) -> "Move | PlacedMoves":
        if isinstance(index, slice):
            return PlacedMoves(self.shared[index], self.matrix)
        return self._placed(self.shared[index])

    def _placed(self, move: Move) -> Move:
        segment, role, feed, z, holds_height = move
        return tuple.__new__(Move, (moved(segment, self.matrix), role, feed, z, holds_height))
