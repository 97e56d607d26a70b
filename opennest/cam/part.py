"""One placed part's cuts in order: marks, slits, holes, then the outline. Copies share whatever they can."""

import math
from dataclasses import replace
from typing import NamedTuple

from opennest.cam.beam import BeamLoop
from opennest.cam.crowding import clear_of_neighbours, crowded_spans
from opennest.cam.loops import Loop, Pattern
from opennest.cam.order import hole_order
from opennest.cam.rapids import Step
from opennest.cam.reach import unreached
from opennest.cam.router import route_line, route_loop, route_mark
from opennest.cam.site import Copy, Site
from opennest.cam.starts import ranked, starts_of
from opennest.cam.tabs import place_tabs
from opennest.cam.task import UNPLANNED, Task, Work
from opennest.cam.toolpath import Compensated, Cut, CutKind, Move, Note, Tab
from opennest.cam.tour import nearest_first
from opennest.geometry.box import Point
from opennest.geometry.path import Path
from opennest.geometry.segments import moved
from opennest.geometry.tolerance import SAME_POINT
from opennest.geometry.transform import Matrix
from opennest.geometry.walk import Span
from opennest.units import format_with_unit


class PartPlan(NamedTuple):
    """In the sheet's coordinates."""

    layers: list[list[Step]]
    tabs: list[Tab]
    notes: list[Note]


def line_work(site: Site, path: Path, kind: CutKind, contour: int | None) -> Work:
    """A mark, slit or cut-off: on its line, with no offset and no leads."""
    if site.is_router:
        return route_mark(site, path, contour) if kind == "mark" else route_line(site, path, kind, contour)
    feed = (kind == "mark" and site.row.mark_feed) or site.row.feed
    moves = tuple(Move(piece, "cut", feed) for piece in path.segments if piece.length > SAME_POINT)
    return Work([[Cut(kind, None, contour, moves, UNPLANNED)] if moves else []])


class PartPlanner:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.tabs, self.notes = place_tabs(site)
        self._crowded = crowded_spans(site)
        kinds = site.machine.order.start_kinds
        ends = {leads.lead_out.kind for leads in (site.row.outline, site.row.hole) if site.machine.leads}
        if not site.is_router and (site.machine.compensation == "controller" or "microtab" in ends):
            # Neither can close on a corner: the controller turns it by itself, and a microtab there holds nothing.
            kinds = [kind for kind in kinds if kind in ("line", "arc")] or ["line", "arc"]
        self._start_kinds = tuple(kinds)
        self._hole_orders: dict[tuple[Pattern, Point], list[Loop]] = {}
        self._line_orders: dict[tuple[Pattern, CutKind], list[tuple[int, Path, Work]]] = {}
        self._works: dict[tuple[int, Task], Work] = {}

    def plan(self, copy: Copy, head: Point, onward: Point, skips: list[Span], anchor: float | None) -> PartPlan:
        """The head comes from `head`, and goes on towards `onward`. The outline's `skips` are cut already."""
        plan, at = PartPlan([], [], self._reach_notes(copy)), copy.from_sheet.apply(head)
        works: list[tuple[Work, Loop | None]] = [(work, None) for work in self._lines(copy)]
        at = next((work.layers[0][-1].end for work, _ in reversed(works) if work.layers[0]), at)
        for loop in [*self._holes(copy, onward), copy.pattern.outline]:
            crowded = self._crowded.get((copy, loop), [])
            task = self._task(copy, loop, at)._replace(skips=tuple(crowded))
            if loop.kind == "outline":
                task = task._replace(skips=(*crowded, *skips), anchor=anchor)
            if crowded:
                message = f"'{copy.part.name}' is nearer to another part than the cut is wide, and is not cut there."
                spot = copy.to_sheet.apply(loop.walk.point_at(sum(crowded[0]) / 2))
                plan.notes.append(Note("crowded", message, spot, copy.index, loop.contour))
            works.append((work := self._work(copy, task), loop))
            at = work.layers[0][-1].end if work.layers[0] else at
        for work, freed in works:
            _add(plan, copy, work, freed)
        return plan

    def _task(self, copy: Copy, loop: Loop, head: Point) -> Task:
        by_hand = copy.by_hand(copy.placement.starts, loop)[-1:]
        tabs = self.tabs.get((copy, loop), ())
        if by_hand:
            return Task(loop, tuple(by_hand), True, tabs)
        return Task(loop, tuple(start.along for start in ranked(starts_of(loop, self._start_kinds), head)), False, tabs)

    def _work(self, copy: Copy, task: Task) -> Work:
        site = self.site
        if not (site.is_router or site.is_secluded(copy, task.loop)):
            return BeamLoop(site, copy, task).work()
        key = copy.placement.part, task._replace(places=task.places[:1])
        if key not in self._works:
            if site.is_router:
                self._works[key] = route_loop(site, task, dogbones=self._has_dogbones(copy))
            else:
                self._works[key] = BeamLoop(site, copy, task).work()
        return self._works[key]

    def _holes(self, copy: Copy, onward: Point) -> list[Loop]:
        """They end near a start that was set by hand, or else at the corner that is nearest the next part."""
        pattern, outline = copy.pattern, copy.pattern.outline
        if by_hand := copy.by_hand(copy.placement.starts, outline):
            end = outline.walk.point_at(by_hand[-1])
        else:
            onward = copy.from_sheet.apply(onward)
            end = min(pattern.shape.box.corners, key=lambda corner: math.dist(corner, onward))
        if (pattern, end) not in self._hole_orders:
            self._hole_orders[pattern, end] = hole_order(pattern.holes, end, self.site.machine.order)
        return self._hole_orders[pattern, end]

    def _lines(self, copy: Copy) -> list[Work]:
        works = []
        kinds: tuple[CutKind, ...] = ("mark", "slit") if self.site.machine.marks else ("slit",)
        for kind in kinds:
            if (copy.pattern, kind) not in self._line_orders:
                self._line_orders[copy.pattern, kind] = self._chained(copy.pattern, kind)
            for contour, path, work in self._line_orders[copy.pattern, kind]:
                pieces = clear_of_neighbours(self.site, copy, path) if contour in copy.pattern.stray else [path]
                works += [work if piece is path else line_work(self.site, piece, kind, contour) for piece in pieces]
        return works

    def _chained(self, pattern: Pattern, kind: CutKind) -> list[tuple[int, Path, Work]]:
        """Nearest first, each from its nearer end."""
        shape = pattern.shape
        first = 1 + len(shape.holes) + len(shape.marks) * (kind == "slit")
        paths = [line.path for line in (shape.marks if kind == "mark" else shape.slits)]
        at, chain = shape.box.corners[0], []
        for index in nearest_first([path.box.centre for path in paths], at):
            path = paths[index]
            if path.length > SAME_POINT:
                path = path.reversed() if math.dist(at, path.end) < math.dist(at, path.start) else path
                chain.append((first + index, path, line_work(self.site, path, kind, first + index)))
                at = path.end
        return chain

    def _has_dogbones(self, copy: Copy) -> bool:
        return self.site.is_router and (self.site.machine.dogbones or copy.part.finger_joints)

    def _reach_notes(self, copy: Copy) -> list[Note]:
        site, pattern, name = self.site, copy.pattern, copy.part.name
        size = format_with_unit(site.width, site.units)
        cutter = f"{size} {'tool' if site.is_router else 'kerf'}"
        notes = []
        for contour in pattern.uncut:
            at = copy.to_sheet.apply(pattern.shape.contours[contour].path.box.centre)
            message = f"A hole in '{name}' is too small for the {cutter}, and is not cut."
            notes.append(Note("uncut", message, at, copy.index, contour))
        for contour, at in unreached(pattern, router=site.is_router, dogbones=self._has_dogbones(copy)):
            message = f"The {cutter} cannot reach into a corner or slot of '{name}'."
            notes.append(Note("unreached", message, copy.to_sheet.apply(at), copy.index, contour))
        return notes


def _add(plan: PartPlan, copy: Copy, work: Work, loop: Loop | None) -> None:
    place, matrix = copy.to_sheet.apply, copy.to_sheet.matrix
    plan.tabs.extend(tab._replace(placement=copy.index, at=place(tab.at)) for tab in work.tabs)
    plan.notes.extend(note._replace(placement=copy.index, at=note.at and place(note.at)) for note in work.notes)
    plan.layers.extend([] for _ in work.layers[len(plan.layers) :])
    for steps, cuts in zip(plan.layers, work.layers, strict=False):
        for cut in cuts:
            programmed = cut.compensated and Compensated(cut.compensated.side, _moved(cut.compensated.moves, matrix))
            placed = replace(cut, placement=copy.index, moves=_moved(cut.moves, matrix), compensated=programmed)
            steps.append(Step(placed, (copy, loop) if loop and cut is cuts[-1] else None))


def _moved(moves: tuple[Move, ...], matrix: Matrix) -> tuple[Move, ...]:
    return tuple([Move(moved(piece, matrix), role, feed, z) for piece, role, feed, z in moves])
