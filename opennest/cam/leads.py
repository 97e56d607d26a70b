"""Fits leads into the scrap, so that their kerf enters no part.

A lead-in is tried in these ways, and the first that fits is taken:

1. In a hole that is too small for it, from the hole's deepest point.
2. At its full size, at each possible start in turn.
3. Shorter and shorter, again at each start.
4. In any hole, from the deepest point.
5. Not at all: the pierce is then on the cut itself.

A plasma's lead-in must also start in scrap, so it is first tried in these ways:

1. At its full size, and then at the least size that puts the pierce far enough from the part, at each start in turn.
2. As a straight line from any point that has room for a pierce.

A lead-out cannot move, so it is only shortened or left out.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from opennest.cam.kerf_offset import Loop, OffsetShape
from opennest.cam.lead_shapes import TangentFrame, lead_in_segments, lead_out_segments, tangent_arc_in
from opennest.cam.pierce_points import has_pierce_room, is_hole_near_edge, roomy_points
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.checks.pierce_room import PIERCE_SLACK, is_clear_of_edges
from opennest.geometry.box import Box, Point
from opennest.geometry.offset import MIN_SEGMENT_LENGTH
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.segments import Line, Segment, moved
from opennest.geometry.tolerance import CURVE_FIT, FLATTENING
from opennest.model.cut_chart import LeadIn, LeadOut

_SCALES = (1.0, 0.7, 0.45, 0.25, 0.12)
"""The sizes at which a lead is tried, as shares of its set size. They are few, as each is tried at every start."""

_PIERCE_CLEARANCE_SHARE = 0.5
"""A pierce splashes, so it keeps at least this share of its distance from its own edge from every other edge too."""

_GRAZE_TOLERANCE = 3 * FLATTENING
"""A lead may be this much too near to an edge, because it meets the loop, and the loop itself may be."""

_MIN_CLEARANCE = MIN_SEGMENT_LENGTH
"""A lead keeps this far from other parts even with no kerf, as a clearance of 0 would not detect a crossing."""

_LARGE_HOLE_LEADS = 6
"""A hole whose box is this many lead-ins wide is taken to be large, which saves finding its inscribed circle."""

_MAX_LENGTHENING = 3.0
"""A plasma's lead-in that would have to grow by more than this, as a very flat one would, becomes a square line."""

_MAX_REACH_CLEARANCES = 4.0
"""A start that cannot move takes its pierce from at most this many clearances away."""

_MAX_POINTS_TRIED = 24
"""The most points with room for a pierce from which a straight lead-in is tried."""


class FittedLead(NamedTuple):
    """A lead-in or lead-out as it will be cut."""

    along: float
    """The place where it meets the loop."""
    segments: list[Segment]
    change: str = ""
    """How it differs from the settings, as the end of the sentence "A lead-in ...". It is empty if it does not."""


class LeadFitter:
    """Fits the leads of one loop of one placed part."""

    def __init__(self, context: SheetContext, placed: PlacedPart, loop: Loop, *, has_tabs: bool = False) -> None:
        self.context, self.placed, self.loop, self.has_tabs = context, placed, loop, has_tabs
        self.is_empty_hole = context.is_empty_hole(placed, loop)
        self.is_near_edge = self.is_empty_hole and is_hole_near_edge(context, placed, loop)

    def fit_lead_in(self, lead: LeadIn, starts: Sequence[float], *, anywhere: bool = False) -> FittedLead:
        """Returns the longest lead-in that fits, at the first of the `starts` that has room for it.

        With `anywhere`, a plasma may also start at any other place, if only that has room for its pierce.
        """
        if lead.kind == "none":
            return FittedLead(starts[0], [])
        central = self._from_deepest_point(lead, starts) if self._is_small_hole_for(lead) else None
        if central and not (self.is_near_edge and self._starts_at_edge(central)):
            return central
        if self.context.pierce_clearance:
            if in_scrap := self._booked(self._leads_from_scrap(lead, starts, anywhere)):
                return in_scrap
            if self.is_empty_hole and (central := self._from_deepest_point(lead, starts)):
                return central
            if self.context.machine.common_lines and self.context.machine.plasma.edge_start:
                return FittedLead(starts[0], [])
        frames: dict[float, TangentFrame] = {}
        for scale in _SCALES:
            for along in starts:
                frame = frames[along] = frames.get(along) or TangentFrame.on(self.loop, along)
                segments = lead_in_segments(lead, frame, scale)
                pierce = segments[0].start
                from_own_edge = frame.depth_of(pierce) + self.loop.kerf / 2
                if self._fits(segments, pierce, _PIERCE_CLEARANCE_SHARE * from_own_edge):
                    return FittedLead(along, segments, _change_of(scale, moved=along != starts[0]))
        if self.loop.kind == "hole" and (central := self._from_deepest_point(lead, starts)):
            return central
        return FittedLead(starts[0], [], "has no room, so the pierce is on the cut")

    def can_pierce_for(self, lead: LeadIn, along: float) -> bool:
        """Returns whether a plasma can start at this place from a pierce in scrap."""
        return any(self._leads_from_scrap(lead, [along], anywhere=False))

    def fit_lead_out(self, lead: LeadOut, along: float) -> FittedLead:
        """Returns the longest lead-out that fits at the place where the cut ends."""
        frame = TangentFrame.on(self.loop, along, arriving=True)
        for scale in _SCALES:
            segments = lead_out_segments(lead, frame, scale)
            if not segments or self._fits(segments, segments[-1].end, 0.0):
                return FittedLead(along, segments, _change_of(scale, moved=False))
        return FittedLead(along, [], "has no room, so the cut stops on the contour")

    def _leads_from_scrap(self, lead: LeadIn, starts: Sequence[float], anywhere: bool) -> Iterator[FittedLead]:
        """Yields the lead-ins that fit and have room for a plasma's pierce, best first."""
        context, loop = self.context, self.loop
        least_depth = context.pierce_clearance + 2 * PIERCE_SLACK - loop.kerf / 2
        depth = lead_in_segments(lead, TangentFrame((0, 0), (1, 0), 1))[0].start[1]
        if depth * _MAX_LENGTHENING < least_depth:
            lead, depth = LeadIn("line", least_depth), least_depth
        frames: dict[float, TangentFrame] = {}
        for scale in (1.0, least_depth / depth) if depth > least_depth else (least_depth / depth,):
            for along in starts:
                frame = frames[along] = frames.get(along) or TangentFrame.on(loop, along)
                segments = lead_in_segments(lead, frame, scale)
                pierce = segments[0].start
                if has_pierce_room(context, self.placed, loop, pierce) and self._fits(segments, pierce, 0):
                    yield FittedLead(along, segments, _change_of(scale, moved=along != starts[0]))
        if self.is_empty_hole and not self.is_near_edge:
            return
        best = loop.centre_line.point_at(starts[0])
        for pierce in sorted(self._roomy_points, key=lambda point: math.dist(point, best))[:_MAX_POINTS_TRIED]:
            along = loop.centre_line.locate(pierce) if anywhere else starts[0]
            line = Line(pierce, loop.centre_line.point_at(along))
            # Beside a tab, a lead that came from behind would cut the tab off the scrap.
            (dx, dy), (x, y) = loop.centre_line.direction_at(along), line.direction_at(0)
            may_cut_tab = self.has_tabs and dx * x + dy * y > CURVE_FIT
            is_near = line.length <= _MAX_REACH_CLEARANCES * context.pierce_clearance
            if is_near and not may_cut_tab and self._fits([line], pierce, 0):
                yield FittedLead(along, [line], "was moved to fit")

    @cached_property
    def _roomy_points(self) -> list[Point]:
        return roomy_points(self.context, self.placed, self.loop)

    def _booked(self, leads: Iterator[FittedLead]) -> FittedLead | None:
        """Returns the first lead-in that keeps away from those of other parts and starts in held scrap, and books it.

        Failing that, it is the first that keeps away from the others, or else the very first.
        """
        if self.is_empty_hole:
            return next(leads, None)
        register, index, matrix = self.context.leads, self.placed.index, self.placed.to_sheet.matrix
        loose = self.context.loose_scrap.get(index, []) if self.loop.kind == "outline" else []
        best: tuple[tuple[bool, bool], FittedLead, list[Segment]] | None = None
        for lead in leads:
            on_sheet = [moved(segment, matrix) for segment in lead.segments]
            pierce = on_sheet[0].start
            is_loose = any(
                each.box.holds(Box(*pierce, *pierce)) and each.intersects(Region.point(pierce)) for each in loose
            )
            flaws = register.clashes(index, on_sheet), is_loose
            if best is None or flaws < best[0]:
                best = flaws, lead, on_sheet
            if not any(flaws):
                break
        if best is None:
            return None
        register.add(index, best[2])
        return best[1]

    def _starts_at_edge(self, lead: FittedLead) -> bool:
        pierce = self.placed.to_sheet.apply(lead.segments[0].start)
        return not is_clear_of_edges(pierce, self.context.stock, self.context.pierce_clearance)

    def _is_small_hole_for(self, lead: LeadIn) -> bool:
        """Returns whether the loop is a hole so small that the lead-in would reach past its middle."""
        if self.loop.kind != "hole":
            return False
        reach = math.hypot(*lead_in_segments(lead, TangentFrame((0, 0), (1, 0), 1))[0].start)
        box = self.loop.path.box
        return min(box.width, box.height) < _LARGE_HOLE_LEADS * reach and self.loop.inscribed_circle[1] < reach

    def _from_deepest_point(self, lead: LeadIn, starts: Sequence[float]) -> FittedLead | None:
        """Returns a lead-in from the point of a hole that is farthest from its edge, or None if even that does not fit.

        In a round hole, a lead that has an arc becomes a half circle, unless G41 or G42 needs a line. Any other
        becomes a line.
        """
        loop, (pierce, radius) = self.loop, self.loop.inscribed_circle
        if radius < 2 * MIN_SEGMENT_LENGTH:
            return None
        along = starts[0] if loop.circle or len(starts) == 1 else loop.centre_line.locate(pierce)
        frame = TangentFrame.on(loop, along)
        has_arc = lead.kind not in ("line", "line-line")
        is_curved = loop.circle and has_arc and self.context.machine.compensation == "geometry"
        segments: list[Segment] = [tangent_arc_in(frame, radius / 2, 180) if is_curved else Line(pierce, frame.origin)]
        if not self._fits(segments, pierce, 0):
            return None
        return FittedLead(along, segments, "starts at a small hole's deepest point")

    def _fits(self, segments: list[Segment], tip: Point, tip_clearance: float) -> bool:
        """Returns whether a lead keeps half a kerf from every edge, and its free end `tip_clearance` from them.

        A lead meets the loop in the scrap, so one that comes near to no edge lies wholly in the scrap.
        """
        context, placed = self.context, self.placed
        clearance = max(self.loop.kerf / 2 - _GRAZE_TOLERANCE, _MIN_CLEARANCE)
        if not self.is_empty_hole and not context.is_point_clear(placed, tip, max(tip_clearance, clearance)):
            return False
        if not _clears_own_edge(self.loop, placed.offset, tuple(segments), tip, tip_clearance):
            return False
        return self.is_empty_hole or all(context.is_segment_clear(placed, segment, clearance) for segment in segments)


@lru_cache(maxsize=4096)
def _clears_own_edge(
    loop: Loop, offset: OffsetShape, segments: tuple[Segment, ...], tip: Point, tip_clearance: float
) -> bool:
    """Returns whether a lead keeps half a kerf from its own part's edge, which is the same on every copy."""
    own_edge, half_kerf = loop.drawn_index, loop.kerf / 2 - _GRAZE_TOLERANCE
    if own_edge.near_point(tip, tip_clearance):
        return False
    if half_kerf < CURVE_FIT:
        # With next to no kerf the lead touches its own edge, so distances tell nothing and areas are compared.
        return not offset.core.intersects(Region.along([Path.of(segments, closed=False)]))
    return not any(own_edge.near_segment(segment, half_kerf) for segment in segments)


def _change_of(scale: float, *, moved: bool) -> str:
    if scale != 1:
        return "was shortened to fit" if scale < 1 else "was lengthened, to put the pierce in scrap"
    return "was moved to fit" if moved else ""
