"""Tells outlines from holes from islands, and gives each part the marks and open cuts that lie on it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from opennest.formats.repair.repairs import Repairs
from opennest.formats.repair.tolerance import TOUCHING
from opennest.formats.repair.trace import Trace
from opennest.formats.repair.untangle import chains_from, loops_from
from opennest.geometry.box import Box
from opennest.geometry.region import Region, box_index
from opennest.model.shape import Shape

_NOTCH_SHARE = 0.25
"""A loop with more than this share of its area on a larger outline is cut out of it; with less, it is a neighbour."""
_HAIRLINE = 0.8
_FEW = 12
"""Up to this many boxes are sooner compared than indexed."""


@dataclass(eq=False)
class Body:
    """A part, where it was drawn."""

    outline: Trace
    holes: list[Trace]
    marks: list[Trace] = field(default_factory=list)
    slits: list[Trace] = field(default_factory=list)

    @property
    def shape(self) -> Shape:
        inner = (tuple(trace.contour for trace in traces) for traces in (self.holes, self.marks, self.slits))
        return Shape(self.outline.contour, *inner)

    def share_of(self, trace: Trace) -> list[Trace]:
        """What of a line lies on the material: the line itself, if it leaves it nowhere."""
        line, inside = trace.line, self.outline.inside
        within = inside.covers(line)
        if not within and not inside.within(2 * TOUCHING, line):
            return []
        within = within or self._reach.covers(line)
        near = (self.holes[k] for k in self._holes_near(trace.box))
        crossed = [hole.inside for hole in near if hole.inside.intersects(line) and hole.core.intersects(line)]
        if within and not crossed:
            return [trace]
        line = line if within else line.intersection(inside)
        return chains_from(line.difference(Region.union(crossed)) if crossed else line, trace.pen)

    @property
    def is_hairline(self) -> bool:
        """Whether it is only a rim, as the two sides of a thick line make."""
        left = self.outline.area - sum(hole.area for hole in self.holes)
        return left < 0.2 * self.outline.area and left < _HAIRLINE * self.outline.path.length

    @cached_property
    def _reach(self) -> Region:
        return self.outline.inside.grown(2 * TOUCHING)

    @cached_property
    def _holes_near(self) -> Callable[[Box], list[int]]:
        return _finder([hole.box for hole in self.holes])


def family_tree(loops: Sequence[Trace]) -> dict[Trace | None, list[Trace]]:
    """The loops that lie directly in each loop; under None, the outermost."""
    children: dict[Trace | None, list[Trace]] = {None: [], **{loop: [] for loop in loops}}
    near = _finder([loop.bounds for loop in loops])
    larger, likely = dict[Trace, list[Trace]](), dict[Trace, list[Trace]]()
    for loop in loops:
        loop.stands_clear = False
        around = (loops[k] for k in near(loop.box) if loops[k].area > loop.area)
        larger[loop] = sorted((other for other in around if other.bounds.holds(loop.box)), key=lambda other: other.area)
        for other in larger[loop][:1]:
            likely.setdefault(other, []).append(loop)
    # Their boxes settle most holes, all at once and without flattening them.
    for outer, inner in likely.items():
        if _clear_inside(outer, inner):
            for loop in inner:
                loop.stands_clear, larger[loop] = True, [outer]
    for loop in loops:
        children[next((other for other in larger[loop] if loop.stands_clear or _holds(other, loop)), None)].append(loop)
    return children


def bodies_of(children: dict[Trace | None, list[Trace]], repairs: Repairs) -> list[Body]:
    """Loops alternate inwards: outline, hole, the outline of an island in that hole, and so on."""
    bodies, levels = [], [children[None]]
    while levels:
        outlines = levels.pop()
        notches: dict[Trace, list[Trace]] = {outline: [] for outline in outlines}
        for small, large in _meeting(outlines):
            shared = small.inside.intersection(large.inside)
            if shared.area > _NOTCH_SHARE * small.area and small in notches and large in notches:
                notches[large] += [small, *notches.pop(small)]
            elif not shared.grown(-TOUCHING).is_empty:
                repairs.overlaps.append(shared.box.centre)
        for outline, crossing in notches.items():
            bodies += _cut_out(outline, children[outline], crossing, repairs)
            levels += [children[hole] for hole in (*children[outline], *crossing) if children[hole]]
    return bodies


def hand_out(bodies: Sequence[Body], marks: Sequence[Trace], cuts: Sequence[Trace], repairs: Repairs) -> None:
    """What runs over a part's edge is trimmed there, or it would reach the part nested beside it."""
    near = _finder([body.outline.bounds for body in bodies] if marks or cuts else [])
    for traces, strays, are_marks in ((marks, repairs.stray_marks, True), (cuts, repairs.stray_cuts, False)):
        for trace in traces:
            shares = [(bodies[k], share) for k in near(trace.box) for share in bodies[k].share_of(trace)]
            whole = [(body, share) for body, share in shares if share is trace]
            repairs.trimmed += bool(shares and not whole)
            for body, share in whole[:1] or shares:
                (body.marks if are_marks else body.slits).append(share)
            if not shares:
                strays.append(trace)


def _finder(boxes: Sequence[Box]) -> Callable[[Box], list[int]]:
    return box_index(boxes) if len(boxes) > _FEW else lambda box: [k for k, own in enumerate(boxes) if own.meets(box)]


def _clear_inside(outer: Trace, inner: Sequence[Trace]) -> bool:
    boxes = (loop.bounds.corners for loop in inner)
    return outer.inside.covers(Region.lines([corners + corners[:1] for corners in boxes]))


def _holds(outer: Trace, inner: Trace) -> bool:
    inner.stands_clear = _clear_inside(outer, [inner])
    if inner.stands_clear or outer.inside.covers(inner.inside):
        return True
    return outer.inside.intersects(inner.inside) and inner.inside.difference(outer.inside).grown(-TOUCHING).is_empty


def _meeting(loops: Sequence[Trace]) -> Iterator[tuple[Trace, Trace]]:
    """The pairs that touch or overlap, the smaller first."""
    near = _finder([loop.box for loop in loops])
    for k, loop in enumerate(loops):
        for j in near(loop.box):
            if (loop.area, k) < (loops[j].area, j) and loops[j].inside.intersects(loop.inside):
                yield loop, loops[j]


def _cut_out(outline: Trace, holes: list[Trace], notches: list[Trace], repairs: Repairs) -> list[Body]:
    """Holes that meet become one hole, and a hole that breaks the outline becomes a part of it."""
    crowded = {hole for pair in _meeting([*holes, *notches]) for hole in pair}
    crowded |= {hole for hole in holes if not hole.stands_clear and outline.line.intersects(hole.inside)} | set(notches)
    if not crowded:
        return [Body(outline, holes)]
    cutters = [hole for hole in (*holes, *notches) if hole in crowded]
    plain = [hole for hole in holes if hole not in crowded]
    repairs.merged_holes += [hole.box.centre for hole in cutters]
    # Growing by a hair opens the points at which loops only touch.
    scrap = Region.union(hole.inside.grown(TOUCHING / 10, join="mitre") for hole in cutters)
    bodies = []
    for piece in outline.inside.difference(scrap).polygons():
        for edge in loops_from([piece.outline], outline.pen):
            edge = edge if scrap.intersects(outline.line) or edge.area < 0.999 * outline.area else outline
            inner = [hole for hole in plain if edge.inside.covers(hole.inside)]
            bodies.append(Body(edge, inner + loops_from(piece.holes, cutters[0].pen)))
    return bodies
