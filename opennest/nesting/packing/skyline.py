"""The upper edge of a set of lines: how low something can be dropped at each x."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple


class Slope(NamedTuple):
    left: float
    right: float
    height: float
    """At the left end."""
    rise: float
    """For each unit of x."""

    def at(self, x: float) -> float:
        return self.height + (x - self.left) * self.rise


def skyline(slopes: Iterable[Slope], crack: float) -> list[Slope]:
    """From left to right. A gap narrower than `crack` is float noise between two lines, and is closed."""
    waiting = sorted(slopes, reverse=True)
    xs = sorted({x for slope in waiting for x in slope[:2]})
    tops: list[tuple[Slope, float, float]] = []
    active: list[Slope] = []
    for left, right in pairwise(xs):
        while waiting and waiting[-1][0] <= left:
            active.append(waiting.pop())
        active = [slope for slope in active if slope[1] >= right]
        if right - left < crack or not active:
            continue
        for slope, start, end in _highest(active, left, right):
            if tops and tops[-1][0] is slope:
                start = tops.pop()[1]
            tops.append((slope, start, end))
    return [Slope(start, end, slope.at(start), slope.rise) for slope, start, end in tops]


def height_at(line: Sequence[Slope], x: float) -> float:
    slope = line[max(0, bisect_right(line, x, key=lambda slope: slope.left) - 1)]
    return slope.at(min(max(x, slope.left), slope.right))


def wrapped(slopes: Iterable[Slope], dx: float, dy: float, period: float, floor: float) -> list[Slope]:
    """The slopes, shifted and repeated every `period`, between 0 and `period`. Those below `floor` are left out."""
    pieces = []
    for left, right, height, rise in slopes:
        height += dy
        if height <= floor and height + (right - left) * rise <= floor:
            continue
        start, length = (left + dx) % period, right - left
        while start + length > period:
            pieces.append(Slope(start, period, height, rise))
            start, length, height = 0.0, length - (period - start), height + (period - start) * rise
        pieces.append(Slope(start, start + length, height, rise))
    return pieces


def _highest(slopes: Sequence[Slope], left: float, right: float) -> list[tuple[Slope, float, float]]:
    """Which is on top, from where to where. All of them span the whole stretch."""
    ends = [(y + (left - x) * rise, y + (right - x) * rise, k) for k, (x, _, y, rise) in enumerate(slopes)]
    first, last, top = max(ends)
    tops, start = [], left
    while later := [((first - a) / (first - a + b - last), -b, a, k) for a, b, k in ends if b > last and a <= first]:
        share, lowered, first, next_top = min(later)
        end = max(start, left + share * (right - left))
        if end > start:
            tops.append((slopes[top], start, end))
        start, last, top = end, -lowered, next_top
    return [*tops, (slopes[top], start, right)] if right > start else tops
