"""Tells outlines from holes from islands, and gives each part the marks and open cuts that lie on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from opennest.formats.repair.loops import Repairs, Trace
from opennest.formats.repair.tolerance import TOUCHING
from opennest.formats.repair.untangle import chains_from, loops_from
from opennest.geometry.region import Region, box_index
from opennest.model.shape import Shape

_NOTCH_SHARE = 0.25
"""A loop with more than this share of its area on a larger outline is cut out of it; with less, it is a neighbour."""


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

    @cached_property
    def material(self) -> Region:
        return Region.inside(self.outline.path, (hole.path for hole in self.holes))

    @cached_property
    def reach(self) -> Region:
        """The material, and what only touches its edge."""
        return self.material.grown(2 * TOUCHING)


def family_tree(loops: Sequence[Trace]) -> dict[Trace | None, list[Trace]]:
    """The loops that lie directly in each loop; under None, the outermost."""
    children: dict[Trace | None, list[Trace]] = {None: [], **{loop: [] for loop in loops}}
    near = box_index([loop.box.grown(TOUCHING) for loop in loops])
    for loop in loops:
        larger = sorted((loops[k] for k in near(loop.box) if loops[k].area > loop.area), key=lambda other: other.area)
        children[next((other for other in larger if _holds(other, loop)), None)].append(loop)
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
    near = box_index([body.outline.box.grown(TOUCHING) for body in bodies])
    for traces, strays, are_marks in ((marks, repairs.stray_marks, True), (cuts, repairs.stray_cuts, False)):
        for trace in traces:
            touched = [bodies[k] for k in near(trace.box) if bodies[k].reach.intersects(trace.line)]
            if holder := next((body for body in touched if body.reach.covers(trace.line)), None):
                shares = [(holder, trace)]
            else:
                shares = [
                    (b, part) for b in touched for part in chains_from(trace.line.intersection(b.material), trace.pen)
                ]
                repairs.trimmed += bool(shares)
            for body, share in shares:
                (body.marks if are_marks else body.slits).append(share)
            if not shares:
                strays.append(trace)


def _holds(outer: Trace, inner: Trace) -> bool:
    if not outer.box.grown(TOUCHING).holds(inner.box):
        return False
    # The box settles most holes, without flattening them.
    inner.stands_clear = outer.inside.covers(Region.polygon(inner.box.grown(TOUCHING).corners))
    if inner.stands_clear or outer.inside.covers(inner.inside):
        return True
    return outer.inside.intersects(inner.inside) and inner.inside.difference(outer.inside).grown(-TOUCHING).is_empty


def _meeting(loops: Sequence[Trace]) -> Iterator[tuple[Trace, Trace]]:
    """The pairs that touch or overlap, the smaller first."""
    if len(loops) > 1:
        near = box_index([loop.box for loop in loops])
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
