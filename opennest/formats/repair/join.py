"""Joins loose pieces end to end, and closes small gaps. End 2k is the start of chain k, and 2k + 1 its finish."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from opennest.formats.repair.point_grid import PointGrid
from opennest.formats.repair.repairs import Repairs
from opennest.formats.repair.tolerance import TOUCHING
from opennest.formats.repair.trace import Trace
from opennest.geometry.box import Point
from opennest.geometry.path import Path, Vertex
from opennest.geometry.segments import Line, segment

_CROWD = 12
"""Among more open ends than this within reach, no pairing can be trusted."""


def joined(traces: Sequence[Trace], repairs: Repairs, longest_spur: float = 0.0) -> list[Trace]:
    """Pieces drawn twice count once. A chain stops wherever more than two ends meet, unless the others are spurs."""
    grid, known = PointGrid(TOUCHING), dict[Point, int]()

    def node(point: Point) -> int:
        if point not in known:
            near = grid.near(point)
            known[point] = near[0] if near else grid.add(point)
        return known[point]

    loops, pieces = [], list[Trace]()
    ends_at: defaultdict[int, list[int]] = defaultdict(list)
    between: defaultdict[tuple[int, int], list[Path]] = defaultdict(list)
    for trace in traces:
        path = trace.path
        if path.closed:
            loops.append(trace)
            continue
        start, end = node(path.start), node(path.end)
        if start == end:
            loops += [Trace(Path(path.vertices[:-1]), trace.pen)] if len(path.vertices) > 2 else []
            continue
        twins = between[(start, end) if start < end else (end, start)]
        if twins and any(_same_way(path, twin) for twin in twins[-_CROWD:]):
            repairs.doubles += 1
            continue
        twins.append(path)
        ends_at[start].append(2 * len(pieces))
        ends_at[end].append(2 * len(pieces) + 1)
        pieces.append(trace)
    loose = {ends[0] for ends in ends_at.values() if len(ends) == 1}
    spurs = set[int]()
    for ends in (ends for ends in ends_at.values() if len(ends) > 2):
        short = [end for end in ends if end ^ 1 in loose and pieces[end // 2].path.length <= longest_spur]
        if len(ends) - len(short) == 2:
            spurs.update(end // 2 for end in short)
            ends[:] = [end for end in ends if end not in short]
    partner = {end: ends[1 - k] for ends in ends_at.values() if len(ends) == 2 for k, end in enumerate(ends)}
    walks = (walk for walk in _walks(len(pieces), partner) if walk[0][0] // 2 not in spurs)
    return loops + [_spliced(pieces, entries, closed) for entries, closed in walks]


def gaps_closed(chains: Sequence[Trace], widest: float, repairs: Repairs) -> list[Trace]:
    """Gaps are closed only where that makes a loop, so that the bridges of a living hinge stay."""
    grid = PointGrid(widest)
    for chain in chains:
        grid.add(chain.path.start)
        grid.add(chain.path.end)
    ends, pairs = grid.points, []
    near = [grid.near(point) for point in ends]
    free = [sum(math.dist(ends[k], ends[j]) <= TOUCHING for j in others) == 1 for k, others in enumerate(near)]
    for k, others in enumerate(near):
        for j in others if free[k] and len(others) <= _CROWD else ():
            gap = math.dist(ends[k], ends[j])
            if k < j and free[j] and (k ^ 1 != j or chains[k // 2].path.length > 3 * gap):
                pairs.append((gap, k, j))
    partner: dict[int, int] = {}
    for _, k, j in sorted(pairs):
        if k not in partner and j not in partner:
            partner[k], partner[j] = j, k
    found = []
    for entries, closed in _walks(len(chains), partner):
        if closed:
            gaps = [(ends[entry], math.dist(ends[entry], ends[partner[entry]])) for entry in entries]
            loop, widest_here = _bridged(chains, entries), max(gap for _, gap in gaps)
            if 2 * loop.area > 1.1 * widest_here * loop.path.length:  # Else it is two cuts side by side.
                repairs.gaps += gaps
                found.append(loop)
                continue
        found += [chains[entry // 2] for entry in entries]
    return found


def _same_way(path: Path, other: Path) -> bool:
    """For two paths between the same ends."""
    if math.dist(path.start, other.start) > math.dist(path.start, other.end):
        other = other.reversed()
    return len(path.vertices) == len(other.vertices) and all(
        math.dist(a.point_at(0.5), b.point_at(0.5)) <= TOUCHING
        for a, b in zip(path.segments, other.segments, strict=True)
    )


def _walks(count: int, partner: dict[int, int]) -> Iterator[tuple[list[int], bool]]:
    """Each run of chains, as the ends by which they are entered, and whether it comes round."""
    seen = [False] * count
    for first in [*(end for end in range(2 * count) if end not in partner), *range(0, 2 * count, 2)]:
        entries, entry = [], first
        while entry >= 0 and not seen[entry // 2]:
            seen[entry // 2] = True
            entries.append(entry)
            entry = partner.get(entry ^ 1, -1)
        if entries:
            yield entries, entry == first


def _entered(chains: Sequence[Trace], entry: int) -> Path:
    return chains[entry // 2].path.reversed() if entry % 2 else chains[entry // 2].path


def _spliced(pieces: Sequence[Trace], entries: list[int], closed: bool) -> Trace:
    vertices: list[Vertex] = []
    for entry in entries:
        vertices[-1:] = _entered(pieces, entry).vertices
    return Trace(Path(tuple(vertices[:-1] if closed else vertices), closed), pieces[entries[0] // 2].pen)


def _bridged(chains: Sequence[Trace], entries: list[int]) -> Trace:
    runs = [list(_entered(chains, entry).vertices) for entry in entries]
    for before, after in zip(runs, runs[1:] + runs[:1], strict=True):
        if corner := _corner(before[-2], before[-1], after[0], after[1]):
            before[-1] = after[0] = (*corner, 0.0)
    return Trace(Path(tuple(vertex for run in runs for vertex in run)), chains[entries[0] // 2].pen)


def _corner(a: Vertex, b: Vertex, c: Vertex, d: Vertex) -> Point | None:
    """Where the lines ab and cd were meant to meet, if they stop short of it or overshoot it a little."""
    first, second = segment(a[:2], b[:2], a[2]), segment(c[:2], d[:2], c[2])
    (ux, uy), (vx, vy) = first.direction_at(1), second.direction_at(0)
    if not (isinstance(first, Line) and isinstance(second, Line)) or abs(ux * vy - uy * vx) < 0.1:
        return None
    along = ((c[0] - b[0]) * vy - (c[1] - b[1]) * vx) / (ux * vy - uy * vx)
    corner, reach = (b[0] + along * ux, b[1] + along * uy), 1.5 * math.dist(b[:2], c[:2])
    near = max(abs(along), math.dist(corner, c[:2])) <= min(reach, first.length / 2, second.length / 2)
    return corner if near else None
