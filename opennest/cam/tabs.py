"""Where tabs go: evenly, off corners, and where there is scrap for them to hold on to."""

import math
from functools import lru_cache

from opennest.cam.lead_shapes import Frame
from opennest.cam.loops import Loop
from opennest.cam.site import Copy, Site
from opennest.cam.toolpath import Note
from opennest.geometry.box import Box, Point
from opennest.geometry.crossings import distance_to, turn_between
from opennest.geometry.segments import Arc
from opennest.geometry.walk import Walk

TabPlaces = dict[tuple[Copy, Loop], tuple[float, ...]]
"""The middles of the tabs on each loop that has any."""

_MOST_SHARE = 0.7
"""Of a loop that its tabs may take up."""

_MOST_TRIES = 40
_CORNER = math.radians(40)
_WEB = 0.25
"""The least scrap between a tab's own kerf and a neighbour's, in kerfs."""


def place_tabs(site: Site) -> tuple[TabPlaces, list[Note]]:
    places: TabPlaces = {}
    notes = []
    for copy in site.copies:
        for loop in copy.pattern.loops if site.machine.tabs or copy.placement.tabs else ():
            if copy.placement.tabs is not None:
                found = copy.by_hand(copy.placement.tabs, loop) if loop.kind != "drill" else []
            else:
                wanted = _wanted(site, copy, loop)
                found = _spread(site, copy, loop, wanted) if wanted else []
                if len(found) < min(wanted, site.machine.tab.count):
                    message = f"'{copy.part.name}' has room for {len(found)} tabs on a contour, not {wanted}."
                    notes.append(Note("tab", message, copy.to_sheet.apply(loop.path.start), copy.index, loop.contour))
            if found:
                places[copy, loop] = tuple(found)
    for (copy, loop), found_on in list(places.items()):
        for along in () if site.is_secluded(copy, loop) else found_on:
            notes += _bridge(site, copy, copy.to_sheet.apply(loop.walk.point_at(along)), places)
    return places, notes


def _wanted(site: Site, copy: Copy, loop: Loop) -> int:
    rules = site.machine.tab
    sized = rules.holes and rules.least_hole <= loop.size <= (rules.greatest_hole or math.inf)
    # A part in a hole is tabbed to the slug, so the slug must stay too.
    if loop.kind == "drill" or (loop.kind == "hole" and not sized and (copy, loop) not in site.occupied):
        return 0
    return max(rules.count, round(loop.walk.length / rules.every) if rules.every else 0)


def _spread(site: Site, copy: Copy, loop: Loop, wanted: int) -> list[float]:
    gap = site.machine.tab.width + site.width
    count = min(wanted, int(_MOST_SHARE * loop.walk.length / gap))
    secluded = site.is_secluded(copy, loop)

    def is_firm(along: float) -> bool:
        frame = Frame(loop.walk.point_at(along), loop.walk.direction_at(along), loop.scrap)
        roots = (frame.point(x * gap / 2, site.width / 2) for x in (0, -1, 1))
        return all(site.is_open(copy, root, (1 + _WEB) * site.width) for root in roots)

    chosen = []
    for choices in _choices(loop, count, site.machine.tab.width):
        chosen.append(choices[0] if secluded else next(filter(is_firm, choices), choices[0]))
    return chosen


@lru_cache(maxsize=4096)
def _choices(loop: Loop, count: int, width: float) -> list[list[float]]:
    """For each tab, the good places in its share of the loop, best first; or else the least bad."""
    walk, gap = loop.walk, width + loop.width
    longest = max(range(len(walk.pieces)), key=lambda index: walk.pieces[index].length)
    first = walk.starts[longest] + walk.pieces[longest].length / 2
    found = []
    for number in range(count):
        share = walk.length / count
        play = (share - gap / _MOST_SHARE) / 2
        steps = min(_MOST_TRIES // 2, math.ceil(4 * play / gap))
        shifts = sorted((play * k / max(steps, 1) for k in range(-steps, steps + 1)), key=abs)
        places = [(first + number * share + shift) % walk.length for shift in shifts]
        # Small steps in bend do not count, so that on a plain curve the tabs stay even.
        scored = sorted(((int(4 * _bend(walk, along, gap) / _CORNER), along) for along in places), key=lambda s: s[0])
        standing = [(bend, along) for bend, along in scored if _stands(loop, along, width)] or scored
        found.append([along for bend, along in standing if bend <= max(3, standing[0][0])])
    return found


def _bend(walk: Walk, along: float, gap: float) -> float:
    """How far the loop turns, either way, at a tab and a little to each side."""
    pieces = walk.between(along - 0.75 * gap, along + 0.75 * gap)
    bend = sum(abs(piece.sweep) for piece in pieces if isinstance(piece, Arc))
    joints = ((pieces[k - 1].direction_at(1), pieces[k].direction_at(0)) for k in range(1, len(pieces)))
    return bend + sum(abs(turn_between(a, b)) for a, b in joints)


def _stands(loop: Loop, along: float, width: float) -> bool:
    """Whether the rest of the loop passes by the tab, as it does not in a narrow slot."""
    walk, half = loop.walk, (width + loop.width) / 2
    at, reach = walk.point_at(along), max(0.9 * half, (1 + _WEB) * loop.width)
    for index in loop.edges.grid.meeting(Box(*at, *at).grown(reach)):
        piece = walk.pieces[index]
        nearest = walk.starts[index] + piece.nearest_t(at) * piece.length
        apart = abs((nearest - along + walk.length / 2) % walk.length - walk.length / 2)
        if apart > 1.5 * reach and distance_to(piece, at) < reach:
            return False
    return True


def _bridge(site: Site, copy: Copy, at: Point, places: TabPlaces) -> list[Note]:
    """Where a neighbour's cut would take the scrap from behind a tab, the neighbour gets a tab to meet it."""
    notes, reach = [], (1 + _WEB) * site.width
    for other in site.neighbours(copy, Box(*at, *at).grown(reach + site.width)):
        there = other.from_sheet.apply(at)
        for loop in other.pattern.loops:
            if not loop.path.box.grown(reach).holds(Box(*there, *there)) or not loop.edges.near_point(there, reach):
                continue
            along, known = loop.walk.locate(there), places.get((other, loop), ())
            spot = loop.walk.point_at(along)
            if any(math.dist(spot, loop.walk.point_at(k)) < site.machine.tab.width / 10 for k in known):
                continue
            if other.placement.tabs is None:
                places[other, loop] = (*known, along)
            else:
                message = f"A tab of '{copy.part.name}' holds nothing: the cut round '{other.part.name}' passes it."
                notes.append(Note("tab", message, at, copy.index))
    return notes
