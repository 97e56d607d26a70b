"""Gaps that joining end to end cannot close, because lines also branch or overlap on the way round."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import dropwhile

from opennest.formats.repair.point_grid import PointGrid
from opennest.formats.repair.tolerance import TOUCHING, WIDEST_GAP
from opennest.formats.repair.trace import Trace
from opennest.geometry.box import Box, Point
from opennest.geometry.region import Region, box_index
from opennest.geometry.segments import Line


def bridges_between(chains: Sequence[Trace]) -> list[Line]:
    """From each loose end to the nearest other loose end, or else to the nearest line, across a small gap."""
    near, loose = box_index([chain.box.grown(WIDEST_GAP) for chain in chains]), PointGrid(WIDEST_GAP)
    nearest: list[Point | None] = []
    for chain in chains:
        for points in (chain.points, chain.points[::-1]):
            end, at = points[0], Region.point(points[0])
            others = [chains[k].line for k in near(Box(*end, *end)) if chains[k] is not chain]
            lines = [line for line in (*others, *_beyond_its_start(points)) if line.within(WIDEST_GAP, at)]
            if not any(line.within(TOUCHING, at) for line in lines):
                loose.add(end)
                feet = (line.nearest_points(at)[0] for line in lines)
                nearest.append(min(feet, key=partial(math.dist, end), default=None))
    bridges = dict[Line, None]()
    for end, foot in zip(loose.points, nearest, strict=True):
        ends = (loose.points[k] for k in loose.near(end) if loose.points[k] != end)
        if target := min(ends, key=partial(math.dist, end), default=foot):
            bridges[Line(*sorted((end, target)))] = None
    return list(bridges)


def _beyond_its_start(points: list[Point]) -> list[Region]:
    rest = list(dropwhile(lambda point: math.dist(point, points[0]) < 2 * WIDEST_GAP, points))
    return [Region.lines([rest])] if len(rest) > 1 else []
