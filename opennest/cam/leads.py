"""Finds room for leads: moved first, then shortened, so that their kerf enters no part."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from opennest.cam.lead_shapes import Frame, arc_in, lead_in, lead_out
from opennest.cam.loops import Loop
from opennest.cam.site import Copy, Site
from opennest.geometry.box import Point
from opennest.geometry.offset import SPECK
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.segments import Line, Segment
from opennest.geometry.tolerance import CURVE_FIT, FLATTENING
from opennest.model.machine_row import LeadIn, LeadOut

_SCALES = (1.0, 0.7, 0.45, 0.25, 0.12)

_PIERCE_ROOM = 0.5
"""A pierce splashes: it keeps at least this share of its distance from its own edge from every other edge too."""

_GRAZE = 3 * FLATTENING
"""A lead starts on the loop, and the loop itself may be this much too near."""


class Lead(NamedTuple):
    along: float
    pieces: list[Segment]
    change: str = ""
    """How it differs from the settings, to finish the sentence "A lead-in ..."."""


class LeadFitter:
    def __init__(self, site: Site, copy: Copy, loop: Loop) -> None:
        self.site, self.copy, self.loop = site, copy, loop
        self.secluded = site.is_secluded(copy, loop)

    def lead_in(self, lead: LeadIn, places: Sequence[float]) -> Lead:
        """At the first of the places that has room."""
        if lead.kind == "none":
            return Lead(places[0], [])
        if self._is_small_for(lead) and (central := self._from_deepest(lead, places)):
            return central
        frames = [self._frame(along) for along in places]
        for scale in _SCALES:
            for along, frame in zip(places, frames, strict=True):
                pieces = lead_in(lead, frame, scale)
                pierce = pieces[0].start
                if self._fits(pieces, pierce, _PIERCE_ROOM * (frame.depth_of(pierce) + self.loop.width / 2)):
                    change = "was shortened to fit" if scale < 1 else "was moved to fit" * (along != places[0])
                    return Lead(along, pieces, change)
        central = self._from_deepest(lead, places) if self.loop.kind == "hole" else None
        return central or Lead(places[0], [], "has no room, so the pierce is on the cut")

    def lead_out(self, lead: LeadOut, along: float) -> Lead:
        frame = self._frame(along, arriving=True)
        for scale in _SCALES:
            pieces = lead_out(lead, frame, scale)
            if not pieces or self._fits(pieces, pieces[-1].end, 0.0):
                return Lead(along, pieces, "was shortened to fit" * (scale < 1))
        return Lead(along, [], "has no room, so the cut stops on the contour")

    def _frame(self, along: float, *, arriving: bool = False) -> Frame:
        walk = self.loop.walk
        return Frame(walk.point_at(along), walk.direction_at(along, arriving=arriving), self.loop.scrap)

    def _is_small_for(self, lead: LeadIn) -> bool:
        """Whether the lead would reach past the middle of a hole."""
        if self.loop.kind != "hole":
            return False
        reach = math.hypot(*lead_in(lead, Frame((0, 0), (1, 0), 1))[0].start)
        return min(self.loop.path.box.width, self.loop.path.box.height) < 6 * reach and self.loop.deepest[1] < reach

    def _from_deepest(self, lead: LeadIn, places: Sequence[float]) -> Lead | None:
        loop, (pierce, radius) = self.loop, self.loop.deepest
        if radius < 2 * SPECK:
            return None
        along = places[0] if loop.circle or len(places) == 1 else loop.walk.locate(pierce)
        frame = self._frame(along)
        curved = loop.circle and lead.kind not in ("line", "line-line") and self.site.machine.compensation == "geometry"
        pieces: list[Segment] = [arc_in(frame, radius / 2, 180) if curved else Line(pierce, frame.at)]
        return Lead(along, pieces, "starts at a small hole's deepest point") if self._fits(pieces, pierce, 0) else None

    def _fits(self, pieces: list[Segment], tip: Point, room: float) -> bool:
        """A lead that keeps its distance from every edge stays in the scrap, as it starts there."""
        site, copy, own = self.site, self.copy, self.loop.drawn_edges
        reach = self.loop.width / 2 - _GRAZE
        if not self.secluded and not site.is_open(copy, tip, max(room, reach, SPECK)):
            return False
        if own.near_point(tip, room):
            return False
        if reach < CURVE_FIT:  # With next to no kerf the lead touches its own edge, and distances say nothing.
            if copy.pattern.core.intersects(Region.along([Path.of(pieces, closed=False)])):
                return False
        elif any(own.near_piece(piece, reach) for piece in pieces):
            return False
        return self.secluded or all(site.is_clear(copy, piece, max(reach, SPECK)) for piece in pieces)
