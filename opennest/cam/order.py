"""The order of parts on a sheet, and of holes in a part."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby
from statistics import median

from opennest.cam.loops import Loop
from opennest.cam.tour import nearest_first, shortened
from opennest.geometry.box import Box, Point
from opennest.model.machine_rules import Order

_TIE = 0.01


def start_corner(sheet: Box, quadrant: int) -> Point:
    """Opposite the machine's origin."""
    return sheet.corners[(quadrant + 1) % 4]


def part_order(boxes: Sequence[Box], sheet: Box, corner: Point, rules: Order) -> list[int]:
    centres = [box.centre for box in boxes]

    def along(axis: int, sign: int) -> list[int]:
        def key(index: int) -> tuple[int, float]:
            return sign * round(centres[index][axis] / _TIE), abs(centres[index][1 - axis] - corner[1 - axis])

        return sorted(range(len(boxes)), key=key)

    match rules.kind:
        case "right-side":
            return along(0, -1)
        case "left-side":
            return along(0, 1)
        case "bottom-side":
            return along(1, 1)
        case "right-side-alternating":
            return _in_lanes(boxes, (sheet.right, corner[1]), 0, rules.lane_gap, alternate=True)
        case "edge-start":
            return _from_edges(boxes, sheet, corner)
        case "least-travel":
            return shortened(centres, corner, nearest_first(centres, corner))
    return _in_lanes(boxes, corner, int(rules.lanes == "rows"), rules.lane_gap, alternate=rules.alternate)


def hole_order(holes: Sequence[Loop], end: Point, rules: Order) -> list[Loop]:
    """They finish near `end`."""
    if rules.kind != "advanced":
        centres = [hole.path.box.centre for hole in holes]
        return [holes[index] for index in reversed(shortened(centres, end, nearest_first(centres, end)))]
    classes: list[list[Loop]] = [[], [], []]
    for hole in holes:
        classes[0 if hole.size <= rules.small_hole else 1 if hole.size <= rules.medium_hole else 2].append(hole)
    for members in reversed(classes):
        boxes = [hole.path.box for hole in members]
        backwards = _in_lanes(boxes, end, int(rules.lanes == "rows"), rules.lane_gap, alternate=rules.alternate)
        members[:] = [members[index] for index in reversed(backwards)]
        end = members[0].path.box.centre if members else end
    small, medium, large = classes
    if small and medium:
        apart = [math.dist(small[-1].path.box.centre, hole.path.box.centre) for hole in medium]
        far = (index for index, distance in enumerate(apart) if distance >= rules.hole_distance)
        medium.insert(0, medium.pop(next(far, apart.index(max(apart)))))
    return small + medium + large


def with_firsts(order: Sequence[int], firsts: Mapping[int, Sequence[int]]) -> list[int]:
    """The order, with whatever must come before an item pulled in just ahead of it.

    >>> with_firsts([0, 1, 2, 3], {1: [3]})
    [0, 3, 1, 2]
    """
    rank = {index: place for place, index in enumerate(order)}
    done: dict[int, None] = {}
    opened: set[int] = set()
    waiting = list(reversed(order))
    while waiting:
        index = waiting.pop()
        if index in opened:
            done[index] = None
        else:
            opened.add(index)
            ahead = (first for first in firsts.get(index, ()) if first not in opened)
            waiting += [index, *sorted(ahead, key=lambda first: -rank[first])]
    return list(done)


def _in_lanes(boxes: Sequence[Box], corner: Point, axis: int, gap: float, *, alternate: bool) -> list[int]:
    """Lanes follow one another along `axis`, from the side nearest the corner."""
    if not boxes:
        return []
    middle = Box.around(box.centre for box in boxes).centre
    signs = [1 if corner[k] <= middle[k] else -1 for k in (0, 1)]
    spots = [(signs[axis] * box.centre[axis], signs[1 - axis] * box.centre[1 - axis]) for box in boxes]
    # In a true-shape nest few centres line up, and narrow lanes would cross the sheet for every part.
    pitch = max(gap, 0.9 * median(box.height if axis else box.width for box in boxes))
    lanes: list[list[int]] = []
    for index in sorted(range(len(boxes)), key=spots.__getitem__):
        if not lanes or spots[index][0] - spots[lanes[-1][0]][0] >= pitch:
            lanes.append([])
        lanes[-1].append(index)
    ordered = (
        sorted(lane, key=lambda k: spots[k][1], reverse=alternate and n % 2 == 1) for n, lane in enumerate(lanes)
    )
    return [index for lane in ordered for index in lane]


def _from_edges(boxes: Sequence[Box], sheet: Box, corner: Point) -> list[int]:
    def inset(index: int) -> int:
        return round(min(abs(side - edge) for side, edge in zip(boxes[index], sheet, strict=True)) / _TIE)

    order: list[int] = []
    for _, tied in groupby(sorted(range(len(boxes)), key=inset), key=inset):
        ring = list(tied)
        start = boxes[order[-1]].centre if order else corner
        order += [ring[k] for k in nearest_first([boxes[index].centre for index in ring], start)]
    return order
