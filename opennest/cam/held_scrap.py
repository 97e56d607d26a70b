"""Keeps each part joined to the sheet until its cut closes, where parts lie so near that their kerfs meet.

Between such parts no web of scrap is left, so the scrap falls apart into pockets. A cut ends where it began, so a part
is held to the last if the pocket that it is pierced in is still held. The order is worked out backwards, from a sheet
with every part cut out:

1. The pockets that reach the edge of the stock are held.
2. A part that has room to pierce in a held pocket is put back. Of those, the latest in the order goes first, so that
   the order changes as little as it can. If there is none, a part that merely touches something held is put back.
3. That part now holds the pockets round it.
"""

import heapq
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from opennest.cam.kerf_offset import Loop
from opennest.cam.memory import SheetMemory
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.checks.pierce_room import EDGE_CLEARANCE
from opennest.geometry.box import Point
from opennest.geometry.region import Region, box_index

MIN_WEB = 0.3
"""A thinner web of scrap between two kerfs melts away, and holds nothing."""

_ROUGHNESS = 0.05
"""How closely the pockets follow the parts."""

_PIERCED, _TOUCHED, _UNHELD = range(3)
"""How a part is held, best first: it has room to pierce in a held pocket, it merely touches one, or it touches none."""

_NO_POCKET = -1


class HeldOrder(NamedTuple):
    """An order of cutting in which the parts stay held."""

    order: list[int]
    loose_scrap: dict[int, list[Region]]
    """For each part, the pockets beside it that nothing else holds by its turn. Its cut should not end in one."""


def held_order(context: SheetContext, order: Sequence[int]) -> HeldOrder:
    """Returns the order with each part ahead of those that it needs to hold it. Parts in holes keep their places."""
    scrap = _Scrap(context)
    held = scrap.pockets_at_edge()
    if len(held) == len(scrap.pockets):
        return HeldOrder(list(order), {})

    beside = {index: scrap.pockets_beside(index) for index in scrap.parts}
    touching: dict[int, list[int]] = {}
    for index, near_pockets in beside.items():
        for k in near_pockets:
            touching.setdefault(k, []).append(index)

    # Each candidate is (how poorly it is held, minus its place in the order, its index, the pocket that holds it).
    rank = {index: place for place, index in enumerate(order)}
    candidates = [(_UNHELD if index in beside else _PIERCED, -rank[index], index, _NO_POCKET) for index in order]
    heapq.heapify(candidates)

    def offer_parts_beside(pocket: int) -> None:
        for index in touching.get(pocket, ()):
            heapq.heappush(candidates, (_PIERCED, -rank[index], index, pocket))

    for k in held:
        offer_parts_beside(k)
    loose: dict[int, list[Region]] = {}
    while candidates:
        poorness, lateness, index, pocket = heapq.heappop(candidates)
        if index in loose:
            continue
        # Room for the pierce is taken on trust until a part's turn comes, which saves most of the tests.
        if poorness == _PIERCED and pocket != _NO_POCKET and not scrap.has_pierce_room(pocket, index):
            heapq.heappush(candidates, (_TOUCHED, lateness, index, pocket))
            continue
        newly_held = [k for k in beside.get(index, ()) if k not in held]
        loose[index] = [scrap.pockets[k] for k in newly_held]
        held.update(newly_held)
        for k in newly_held:
            offer_parts_beside(k)
    return HeldOrder(list(reversed(loose)), loose)


def pocket_as_before(pocket: Region, memory: SheetMemory) -> Region:
    """Returns the very same pocket as before an edit if it is unchanged, so that the plans beside it still hold."""
    # Pockets are filed by their boxes, so that a sheet's first plan need not look at their sides.
    key = "pocket", pocket.box
    before: Region = memory.recall(key, lambda: pocket)
    if before is pocket or memory.recall_for(_sides_of, before) == memory.recall_for(_sides_of, pocket):
        return before
    memory.put(key, pocket)
    return pocket


def _sides_of(region: Region) -> frozenset[tuple[Point, Point]]:
    rings = (ring for outline, holes in region.polygons() for ring in (outline, *holes))
    return frozenset(side for ring in rings for side in pairwise([*ring, ring[0]]))


class _Scrap:
    """The pockets of scrap that are left when every part has been cut out."""

    def __init__(self, context: SheetContext) -> None:
        self._context, self._stock = context, context.stock.region
        self.parts = [placed.index for placed in context.parts if placed not in context.enclosing_holes]
        """The indexes of the parts that do not lie in a hole."""
        self._cut_width = context.kerf + MIN_WEB / 2
        left = self._stock.difference(Region.union(self._grown(part, self._cut_width) for part in self.parts))
        self.pockets = [Region.polygon(*each) for each in left.polygons()]
        self._pockets_near = box_index([pocket.box for pocket in self.pockets])
        self._pierce_depth = max(0.0, context.pierce_clearance - self._cut_width)
        self._away_from_edge = self._stock.grown(-EDGE_CLEARANCE)
        self._pierce_rooms: dict[int, Region] = {}

    def pockets_at_edge(self) -> set[int]:
        rim = self._stock.boundary()
        return {k for k, pocket in enumerate(self.pockets) if rim.intersects(pocket)}

    def pockets_beside(self, part: int) -> list[int]:
        reach = self._grown(part, self._cut_width + _ROUGHNESS)
        return [k for k in self._pockets_near(reach.box) if self.pockets[k].intersects(reach)]

    def has_pierce_room(self, pocket: int, part: int) -> bool:
        """Returns whether a pocket has a place beside a part that is far enough from every edge for a pierce."""
        if pocket not in self._pierce_rooms:
            room = self.pockets[pocket].grown(-self._pierce_depth, _ROUGHNESS)
            is_clear = self._away_from_edge.covers(room)
            self._pierce_rooms[pocket] = room if is_clear else room.intersection(self._away_from_edge)
        return self._pierce_rooms[pocket].intersects(
            self._grown(part, self._cut_width + self._pierce_depth + _ROUGHNESS)
        )

    def _grown(self, part: int, by: float) -> Region:
        """Returns all that lies within a distance of a part's outline, on the sheet."""
        return self._context.memory.recall_for(_grown_on_sheet, self._context.parts[part], by)


def _grown_on_sheet(placed: PlacedPart, by: float) -> Region:
    return _grown_outline(placed.offset.outline, by).transformed(placed.to_sheet)


@lru_cache(maxsize=1024)
def _grown_outline(outline: Loop, by: float) -> Region:
    return outline.inside.simplified(_ROUGHNESS).grown(by - outline.kerf / 2, _ROUGHNESS)
