"""Decides where tabs go: evenly, away from corners, and where there is scrap for them to hold on to.

gap      The break in the centre line that leaves one tab. It is the tab's width and one kerf.
facing   A neighbour's loop that passes so close behind a tab that it would cut away the scrap there. The neighbour then
         needs a matching tab, and the two form a bridge from part to part.

1. Add the tabs that were set by hand, so that the rest can fit in with them.
2. Divide every other loop into equal shares, and put a tab in each. A place with scrap behind it is best, and next best
   is one that the facing neighbours can match.
3. Give one more tab to parts that are bridged only to each other, so that they are joined to the skeleton.
"""

import math
from collections import defaultdict, deque
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

from opennest.cam.kerf_offset import Loop
from opennest.cam.lead_shapes import TangentFrame
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.cam.slugs import MIN_HELD_BY_VACUUM, is_milled_away, leaves_slug
from opennest.cam.toolpath import Note
from opennest.geometry.box import Box, Point
from opennest.geometry.crossings import distance_to, turn_between
from opennest.geometry.measured_path import MeasuredPath, distance_round
from opennest.geometry.segments import Arc
from opennest.pointing import pointing

_MAX_TABBED_SHARE = 0.7
"""The share of a loop that the gaps for its tabs may take up. The rest must still be cut."""

_MIN_PITCH_GAPS = 1.3
"""The least distance from the middle of one tab to the next, in gaps, so that there is a cut between them."""

_MIN_WEB_KERFS = 0.25
"""The least scrap, in kerfs, that can hold a tab between its own kerf and a neighbour's."""

_MATCH_SHARE = 0.25
"""Two tabs match if their middles are within this share of a tab's width, so that most of the bridge stands."""

_TRIES_PER_GAP, _MAX_TRIES_EACH_WAY = 4, 20
"""How closely places are tried to either side of a share's middle, and the limit that keeps a long share quick."""

_ANCHOR_SHARES = 4
"""The extra tab of step 3 is looked for in this many shares of the outline, which is one for each side of a box."""

_NEIGHBOUR_KERFS = 3
"""Parts whose boxes are within this many kerfs of each other may be near enough to be bridged."""

_CORNER_TURN = math.radians(40)
"""A loop has a corner where it turns by this much within a short distance."""

_BEND_STEPS = 4
"""Turns are compared in steps of a corner divided by this. They are so coarse that on a curve the tabs stay even."""

_CORNER_CLEARANCE = 5.0
"""However narrow a tab is, it keeps this far from corners where it can."""

_BEND_WINDOW_GAPS = 0.75
"""How far to either side of a tab's middle the loop should be straight, in gaps: over the tab and a little more."""

_SLOT_CLEARANCE_SHARE = 0.9
"""The rest of a loop must keep this share of half a gap from a tab's middle. The gap's own ends just do."""

_SAME_STRETCH_CLEARANCES = 1.5
"""Places this many such clearances from a tab, along the loop, are the cut that leads up to it and so do no harm."""

_LENGTH_PER_TAB_SQUARED = 70.0
"""By size, a loop gets the root of its length over this: 4 tabs at 1 m, 6 on a cabinet's side, and 9 at 6 m.

The tool pushes no harder on a large part than on a small one, so the tabs need not keep pace with its length."""

TabPlaces = dict[tuple[PlacedPart, Loop], tuple[float, ...]]
"""The middles of the tabs on each loop that has any."""


class _LoopPlace(NamedTuple):
    """A place on one loop of one placed part."""

    placed: PlacedPart
    loop: Loop
    along: float


def place_tabs(context: SheetContext) -> tuple[TabPlaces, list[Note]]:
    """Returns the places of all the tabs on a sheet, and notes about those that are missing or hold little."""
    placer = _TabPlacer(context)
    for placed in context.parts:
        if placed.placement.tabs:
            for loop in placed.offset.loops:
                if loop.kind != "drill":
                    for along in placed.locate_hand_points(placed.placement.tabs, loop):
                        placer.add(placed, loop, along)
    if context.machine.tabs:
        for placed in context.parts:
            if placed.placement.tabs is None:
                for loop in placed.offset.loops:
                    placer.spread(placed, loop)
        placer.anchor_loose_parts()
    if context.is_router:
        placer.note_loose_slugs()
    return placer.places, placer.notes


def has_scrap_behind(context: SheetContext, placed: PlacedPart, loop: Loop, along: float, gap: float) -> bool:
    """Returns whether the neighbours' cuts leave scrap standing behind the middle and both ends of a tab."""
    if context.is_empty_hole(placed, loop):
        return True
    key = "scrap", context.surroundings(placed), loop, along, gap
    return context.memory.recall(key, _has_roots_in_scrap, context, placed, loop, along, gap)


def _has_roots_in_scrap(context: SheetContext, placed: PlacedPart, loop: Loop, along: float, gap: float) -> bool:
    frame, clearance = TangentFrame.on(loop, along), (1 + _MIN_WEB_KERFS) * context.kerf
    roots = (frame.point(side * gap / 2, context.kerf / 2) for side in (0, -1, 1))
    return all(context.is_point_clear(placed, root, clearance) for root in roots)


class _TabPlacer:
    """Gathers the tabs of one sheet, and keeps track of which parts they bridge."""

    def __init__(self, context: SheetContext) -> None:
        self.context, self.rules = context, context.machine.tab
        self.gap = self.rules.width + context.kerf
        self.places: TabPlaces = {}
        self.notes: list[Note] = []
        self.bridged: defaultdict[PlacedPart, list[PlacedPart]] = defaultdict(list)
        """The parts that each part is joined to by matching tabs."""

    def add(self, placed: PlacedPart, loop: Loop, along: float) -> None:
        """Adds a tab, and a matching one to each facing neighbour. Notes a tab that will hold little or nothing."""
        self._record(placed, loop, along)
        name, facing = placed.part.name, self._facing(placed, loop, along)
        key = "root", self.context.surroundings(placed), loop, along
        at, has_stock = self.context.memory.recall(key, self._root_of, placed, loop, along)
        if not facing and not has_stock:
            message = (
                f"A tab of '{name}' holds nothing: there is no stock behind it. Move the tab, or widen the margin."
            )
            self.notes.append(Note("tab", message, at, placed.index, loop.contour))
        for place in facing:
            other = place.placed
            if not self._can_match(place):
                message = pointing(
                    f"A tab of '{name}' holds little: the cut round '{other.part.name}' passes it. "
                    "Move the tab, or nest with more spacing.",
                    control="spacing",
                )
                self.notes.append(Note("tab", message, at, placed.index, loop.contour))
                continue
            self.bridged[placed].append(other)
            self.bridged[other].append(placed)
            if self._distance_to_tab(*place) > self.gap and other.placement.tabs is None:
                self._record(*place)

    def spread(self, placed: PlacedPart, loop: Loop) -> None:
        """Adds a tab to each share of a loop, unless a neighbour has already given that share a matching one."""
        wanted, length = self._wanted_count(placed, loop), loop.centre_line.length
        count = min(wanted, self._max_count(loop))
        matching = self.places.get((placed, loop), ())
        for middle, candidates in _candidates_by_share(loop, count, self.rules.width):
            if any(distance_round(along, middle, length) < length / count / 2 for along in matching):
                continue
            if free := [along for along in candidates if self._has_space(placed, loop, along)]:
                on_scrap = (along for along in free if has_scrap_behind(self.context, placed, loop, along, self.gap))
                matchable = (along for along in free if all(map(self._can_match, self._facing(placed, loop, along))))
                self.add(placed, loop, next(chain(on_scrap, matchable, free)))
        if (added := len(self.places.get((placed, loop), ()))) < min(wanted, self.rules.count):
            message = pointing(
                f"A contour of '{placed.part.name}' has room for only {added} of its {wanted} tabs. "
                "Use fewer or narrower tabs.",
                "tab.count",
            )
            self.notes.append(Note("tab", message, placed.to_sheet.apply(loop.path.start), placed.index, loop.contour))

    def anchor_loose_parts(self) -> None:
        """Gives one more tab to parts that are bridged only to each other: to scrap, or to a part that is held."""
        context, held, waiting = self.context, set[PlacedPart](), deque(self.context.parts)

        def mark_held(first: PlacedPart) -> None:
            """Marks a part as held, with all that are bridged to it. Their neighbours then get another try."""
            stack = [first]
            while stack:
                if (placed := stack.pop()) not in held:
                    held.add(placed)
                    stack += self.bridged[placed]
                    reach = placed.box.grown(_NEIGHBOUR_KERFS * context.kerf)
                    waiting.extend([other for other in context.surroundings(placed).parts if reach.meets(other.box)])

        for (placed, loop), tabs in self.places.items():
            if loop.kind == "outline" and any(has_scrap_behind(context, placed, loop, tab, self.gap) for tab in tabs):
                mark_held(placed)
        while waiting:
            placed = waiting.popleft()
            if placed in held or placed.placement.tabs is not None:
                continue
            if (along := self._anchoring_place(placed, held)) is not None:
                self.add(placed, placed.offset.outline, along)
                mark_held(placed)

    def note_loose_slugs(self) -> None:
        """Notes each slug that a router frees with nothing to hold it."""
        context = self.context
        for placed in context.parts:
            for loop in placed.offset.holes:
                is_sucked_down = context.machine.router.vacuum_table and loop.size >= MIN_HELD_BY_VACUUM
                is_held = is_sucked_down or (placed, loop) in self.places
                if not is_held and leaves_slug(loop) and not is_milled_away(context, placed, loop):
                    message = pointing(
                        f"A slug in '{placed.part.name}' has no tab, so it comes loose and could be thrown. "
                        "Give holes tabs, or screw it down.",
                        "tab.holes",
                    )
                    at = placed.to_sheet.apply(loop.inscribed_circle[0])
                    self.notes.append(Note("tab", message, at, placed.index, loop.contour))

    def _anchoring_place(self, placed: PlacedPart, held: set[PlacedPart]) -> float | None:
        """Returns a place on a tabbed outline where one more tab would reach scrap or a held part, if there is one."""
        loop = placed.offset.outline
        if (placed, loop) not in self.places:
            return None
        for _, candidates in _candidates_by_share(loop, min(_ANCHOR_SHARES, self._max_count(loop)), self.rules.width):
            for along in candidates:
                if self._has_space(placed, loop, along):
                    facing = self._facing(placed, loop, along)
                    is_bridge = any(place.placed in held for place in facing) and all(map(self._can_match, facing))
                    if is_bridge or has_scrap_behind(self.context, placed, loop, along, self.gap):
                        return along
        return None

    def _root_of(self, placed: PlacedPart, loop: Loop, along: float) -> tuple[Point, bool]:
        """Returns a tab's place on the sheet, and whether there is stock behind it."""
        root = TangentFrame.on(loop, along).point(0, self.context.kerf / 2)
        return placed.to_sheet.apply(loop.centre_line.point_at(along)), self.context.is_point_clear(placed, root, 0.0)

    def _record(self, placed: PlacedPart, loop: Loop, along: float) -> None:
        self.places[placed, loop] = (*self.places.get((placed, loop), ()), along)

    def _wanted_count(self, placed: PlacedPart, loop: Loop) -> int:
        """Returns how many tabs the settings ask for on a loop."""
        rules = self.rules
        if loop.kind == "drill" or (loop.kind == "hole" and self.context.is_router and not leaves_slug(loop)):
            return 0
        if loop.kind == "hole":
            is_tabbed_size = rules.holes and rules.least_hole <= loop.size <= (rules.greatest_hole or math.inf)
            # A part in a hole is tabbed to the slug, so that slug must stay whatever its size.
            if not is_tabbed_size and (placed, loop) not in self.context.occupied_holes:
                return 0
        if rules.by_size and not rules.every:
            return max(rules.count, round(math.sqrt(loop.centre_line.length / _LENGTH_PER_TAB_SQUARED)))
        return max(rules.count, round(loop.centre_line.length / rules.every) if rules.every else 0)

    def _max_count(self, loop: Loop) -> int:
        return int(_MAX_TABBED_SHARE * loop.centre_line.length / self.gap)

    def _distance_to_tab(self, placed: PlacedPart, loop: Loop, along: float) -> float:
        """Returns the distance along a loop from a place to the nearest of its tabs so far."""
        tabs = self.places.get((placed, loop), ())
        return min((distance_round(along, tab, loop.centre_line.length) for tab in tabs), default=math.inf)

    def _has_space(self, placed: PlacedPart, loop: Loop, along: float) -> bool:
        return self._distance_to_tab(placed, loop, along) > _MIN_PITCH_GAPS * self.gap

    def _can_match(self, place: _LoopPlace) -> bool:
        """Returns whether a facing place has a tab already, or can be given one. Tabs set by hand get no more."""
        placed, loop, along = place
        length, tolerance = loop.centre_line.length, self.rules.width * _MATCH_SHARE
        if self._distance_to_tab(placed, loop, along) < tolerance:
            return True
        if placed.placement.tabs is not None:
            by_hand = placed.locate_hand_points(placed.placement.tabs, loop)
            return any(distance_round(along, tab, length) < tolerance for tab in by_hand)
        return self._has_space(placed, loop, along) and length * _MAX_TABBED_SHARE > self.gap

    def _facing(self, placed: PlacedPart, loop: Loop, along: float) -> list[_LoopPlace]:
        """Returns the places where neighbours' loops pass close behind a tab."""
        key = "facing", self.context.surroundings(placed), loop, along
        return self.context.memory.recall(key, self._find_facing, placed, loop, along)

    def _find_facing(self, placed: PlacedPart, loop: Loop, along: float) -> list[_LoopPlace]:
        context = self.context
        if context.is_empty_hole(placed, loop):
            return []
        on_sheet, distance = (
            placed.to_sheet.apply(loop.centre_line.point_at(along)),
            (1 + _MIN_WEB_KERFS) * context.kerf,
        )
        found = []
        for other in context.neighbours(placed, Box(*on_sheet, *on_sheet).grown(2 * distance)):
            at = other.from_sheet.apply(on_sheet)
            for theirs in other.offset.loops:
                if theirs.path.box.grown(distance).holds(Box(*at, *at)) and theirs.path_index.near_point(at, distance):
                    found.append(_LoopPlace(other, theirs, theirs.centre_line.locate(at)))
        return found


@lru_cache(maxsize=4096)
def _candidates_by_share(loop: Loop, count: int, width: float) -> list[tuple[float, list[float]]]:
    """Divides a loop into `count` equal shares, and returns the middle of each with its candidates for a tab.

    The first share is centred on the loop's longest segment.
    """
    line = loop.centre_line
    longest = max(range(len(line.segments)), key=lambda index: line.segments[index].length)
    first = line.starts[longest] + line.segments[longest].length / 2
    shares = []
    for number in range(count):
        share_length = line.length / count
        middle = first + number * share_length
        shares.append((middle, _candidates(loop, middle, share_length, width)))
    return shares


def _candidates(loop: Loop, middle: float, share_length: float, width: float) -> list[float]:
    """Returns the good places for a tab in one share of a loop, or else the least bad ones.

    The straightest come first. Of those, places that are well clear of corners come first, and then the nearest to the
    share's middle.
    """
    line, gap = loop.centre_line, width + loop.kerf
    max_shift = (share_length - gap / _MAX_TABBED_SHARE) / 2
    steps = min(_MAX_TRIES_EACH_WAY, math.ceil(_TRIES_PER_GAP * max_shift / gap))
    shifts = sorted((max_shift * k / max(steps, 1) for k in range(-steps, steps + 1)), key=abs)
    places = [(middle + shift) % line.length for shift in shifts]
    places.sort(key=lambda along: _bend(line, along, _CORNER_CLEARANCE) >= _BEND_STEPS)
    bends = sorted(((_bend(line, along, _BEND_WINDOW_GAPS * gap), along) for along in places), key=lambda pair: pair[0])
    usable = [(bend, along) for bend, along in bends if not _is_cut_away(loop, along, width)] or bends
    return [along for bend, along in usable if bend < _BEND_STEPS or bend == usable[0][0]]


def _bend(line: MeasuredPath, along: float, distance: float) -> int:
    """Returns how far a loop turns within `distance` of a place, in whole steps. `_BEND_STEPS` of them are a corner."""
    segments = line.between(along - distance, along + distance)
    in_arcs = sum(abs(segment.sweep) for segment in segments if isinstance(segment, Arc))
    at_joints = sum(abs(turn_between(a.direction_at(1), b.direction_at(0))) for a, b in pairwise(segments))
    return int(_BEND_STEPS * (in_arcs + at_joints) / _CORNER_TURN)


def _is_cut_away(loop: Loop, along: float, width: float) -> bool:
    """Returns whether another stretch of the same loop would cut through a tab, as the far side of a slot does."""
    line, half_gap = loop.centre_line, (width + loop.kerf) / 2
    at, clearance = line.point_at(along), max(_SLOT_CLEARANCE_SHARE * half_gap, (1 + _MIN_WEB_KERFS) * loop.kerf)
    for index in loop.path_index.grid.meeting(Box(*at, *at).grown(clearance)):
        segment = line.segments[index]
        nearest = line.starts[index] + segment.nearest_t(at) * segment.length
        apart = abs((nearest - along + line.length / 2) % line.length - line.length / 2)
        if apart > _SAME_STRETCH_CLEARANCES * clearance and distance_to(segment, at) < clearance:
            return True
    return False
