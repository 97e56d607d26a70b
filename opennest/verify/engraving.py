"""Checks what a beam engraves: that each fill stays in its area and covers it, and that marks get their passes.

A laser cuts and engraves with one code, so a move is told apart by its feed and power. Where an operation of each kind
has the same, the place decides.

flight  The moves from one rapid to the next. Those of them that have the beam on are its burns.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from opennest.cam.memory import SheetMemory
from opennest.geometry.box import Box, Point
from opennest.geometry.crossings import cross, distance_to
from opennest.geometry.region import Region
from opennest.geometry.segments import Line, Segment, moved
from opennest.geometry.spatial_index import BoxGrid
from opennest.geometry.tolerance import FLATTENING
from opennest.geometry.transform import Transform, unit_vector
from opennest.machines.beam_settings import BeamSettings, beam_settings
from opennest.machines.dialect import dialect_of
from opennest.model.cut_chart import ChartRow
from opennest.model.fills import fill_areas, is_filled
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.machine import Machine
from opennest.model.operation import operation_for
from opennest.model.shape import NAME_LAYER, Contour
from opennest.verify.fill_cover import ROUNDING, uncovered_point
from opennest.verify.gouge import GOUGE_TOLERANCE
from opennest.verify.moves import Fault, FaultKind, ReadMove
from opennest.verify.passages import Passage, ReadMoves, joined
from opennest.verify.stretches import Stretch, moves_in

_POWER_TOLERANCE, _FEED_TOLERANCE = 0.006, 0.2
"""Rounding may move an S word, and an F word in mm/min, by up to this much."""


class Engraving(NamedTuple):
    """What the check of a program's engraving has found."""

    moves: ReadMoves
    """All the moves, with each burn's action put right."""
    other_moves: ReadMoves
    """The same without the burns of fills, which need no further check against the parts."""
    last_fills: dict[int, ReadMove]
    """The last burn of each placement's fills."""
    faults: list[Fault]


class _Problem(NamedTuple):
    """A fault of one pose of a part."""

    kind: FaultKind
    message: str
    at: Point
    burn: int | None = None
    """The position of the burn at fault, among those of the part's fills."""


@dataclass(eq=False)
class _SortedPassage:
    """One passage, with its burns handed to the placements that they engrave. Lines are those of when it was read."""

    whole: Passage
    without_fills: Passage
    fill_burns: dict[int, list[ReadMove]] = field(default_factory=dict)
    mark_runs: dict[int, list[list[ReadMove]]] = field(default_factory=dict)
    first_without_air: ReadMove | None = None


def check_engraving(moves: ReadMoves, job: Job, sheet: Sheet, machine: Machine, memory: SheetMemory) -> Engraving:
    """Returns what a beam's moves engrave, and the faults of that. What an edit left alone is in `memory`."""
    if machine.process == "router":
        return Engraving(moves, moves, {}, [])
    row = machine.row_for(job.material_of(sheet))
    turns = [(each.part, each.rotation_deg, each.mirrored) for each in sheet.placements]
    poses = {
        turn: memory.recall(("pose", turn), _Pose, job, Placement(turn[0], 0.0, 0.0, *turn[1:]), machine, row)
        for turn in set(turns)
    }
    if not (job.operations or row.air or any(pose.fills or pose.counted_marks for pose in poses.values())):
        return Engraving(moves, moves, {}, [])

    copies = [
        memory.recall(("copy", index, turns[index], each.x, each.y), _Copy, index, each, poses[turns[index]])
        for index, each in enumerate(sheet.placements)
    ]
    sorter = _Sorter(copies, BoxGrid([job.box_of(each).grown(GOUGE_TOLERANCE) for each in sheet.placements]), machine)
    passages = [(line, sorter.sorted(passage, memory)) for line, passage in _from_rapid_to_rapid(moves)]
    faults, last_fills = list[Fault](), dict[int, ReadMove]()
    work_on: dict[int, list[tuple[int, _SortedPassage]]] = {}
    for line, each in passages:
        shift = line - each.whole.read_at
        if (burn := each.first_without_air) and not faults:
            message = "The air is off for an operation that needs it."
            faults.append(Fault("code", message, burn.segment.start, burn.line + shift))
        for index in each.fill_burns.keys() | each.mark_runs.keys():
            work_on.setdefault(index, []).append((shift, each))
        last_fills |= {k: burns[-1]._replace(line=burns[-1].line + shift) for k, burns in each.fill_burns.items()}
    for copy in copies:
        work = work_on.get(copy.index, [])
        if not memory.get(key := ("engraved", copy, *[each for _, each in work])):
            own_faults = list(copy.faults(work))
            memory.put(key, not own_faults)
            faults += own_faults
    others = [(line, each.without_fills) for line, each in passages if each.without_fills.stretches]
    return Engraving(ReadMoves([(line, each.whole) for line, each in passages]), ReadMoves(others), last_fills, faults)


def _from_rapid_to_rapid(moves: ReadMoves) -> Iterator[tuple[int, Passage]]:
    """Yields the passages, each joined to any after it that do not begin with a rapid, so that no flight is split."""
    passages = moves.passages
    starts = [k for k, (_, each) in enumerate(passages) if k == 0 or each.stretches[0].first.action == "rapid"]
    for first, end in pairwise([*starts, len(passages)]):
        yield passages[first] if end == first + 1 else (passages[first][0], joined(passages[first:end]))


class _Pose:
    """One part, turned as some copies of it lie, with the settings of its operations."""

    def __init__(self, job: Job, turned: Placement, machine: Machine, row: ChartRow) -> None:
        part, self.turn = job.parts[turned.part], turned.transform
        self.name, self.shape = part.name, part.shape
        operations = [operation_for(job.operations, part.shape, k) for k in range(len(part.shape.contours))]
        by_operation = {operation: beam_settings(machine, row, operation) for operation in set(operations)}
        self.outline = by_operation[operations[0]]
        self.cuts = {settings for operation, settings in by_operation.items() if operation.kind == "cut"}
        self.fills: list[tuple[Region, BeamSettings]] = []
        self.marks: list[tuple[Contour, BeamSettings]] = []
        if machine.marks:
            for contour, region in fill_areas(part.shape):
                self.fills.append((region.transformed(self.turn), by_operation[operations[contour]]))
            for contour, mark in enumerate(part.shape.marks, 1 + len(part.shape.holes)):
                if not is_filled(mark) and mark.path.length:
                    self.marks.append((mark, by_operation[operations[contour]]))
        self.counted_marks = [
            (m, settings) for m, settings in self.marks if settings.passes > 1 or m.layer == NAME_LAYER
        ]
        """The marks whose passes are counted: names, and those that need several."""
        self.checked: tuple[list[float], list[_Problem]] | None = None
        """The ends of the burns on the copy that was measured last, and its problems. The next is mostly the same."""

    @cached_property
    def fill_bounds(self) -> Region:
        return Region.union(region for region, _ in self.fills).grown(GOUGE_TOLERANCE)

    @cached_property
    def mark_bands(self) -> Region:
        return Region.along(mark.path for mark, _ in self.marks).transformed(self.turn).grown(GOUGE_TOLERANCE)

    def problems(self, fill_burns: list[Segment], mark_runs: list[list[Segment]]) -> Iterator[_Problem]:
        """Yields what is wrong with these burns, which are measured from the copy's own origin."""
        if fill_burns and not self.fill_bounds.covers(_lines(fill_burns)):
            burn = next(k for k, each in enumerate(fill_burns) if not self.fill_bounds.covers(_lines([each])))
            at = _lines([fill_burns[burn]]).difference(self.fill_bounds).inner_point()
            yield _Problem("gouge", f"The beam is on outside a fill of '{self.name}'.", at, burn)
        lines = [burn for burn in fill_burns if isinstance(burn, Line)]
        for region, settings in self.fills:
            if at_fault := uncovered_point(region, lines, settings.angle_deg, settings.line_interval, settings.passes):
                yield _Problem("missed", f"A fill of '{self.name}' is not {_done('covered', settings)}.", at_fault)
        if self.counted_marks:
            yield from self._missed_mark(mark_runs)

    def _missed_mark(self, runs: list[list[Segment]]) -> Iterator[_Problem]:
        """Yields a problem for the first counted mark that has a segment whose middle too few runs pass."""
        burns = [(number, burn) for number, run in enumerate(runs) for burn in run]
        grid = BoxGrid([burn.box.grown(GOUGE_TOLERANCE) for _, burn in burns])
        for mark, settings in self.counted_marks:
            for middle in (segment.point_at(0.5) for segment in mark.path.segments if segment.length > GOUGE_TOLERANCE):
                at = self.turn.apply(middle)
                near = (burns[k] for k in grid.meeting(Box(*at, *at)))
                passes = len({number for number, burn in near if distance_to(burn, at) <= GOUGE_TOLERANCE})
                # A mark that overhangs the part may stop short of a neighbour.
                if passes < settings.passes and self.shape.region.intersects(Region.point(middle)):
                    what = "The name" if mark.layer == NAME_LAYER else "A mark"
                    yield _Problem("missed", f"{what} of '{self.name}' is not {_done('made', settings)}.", at)
                    return


class _Copy:
    """One placed part."""

    def __init__(self, index: int, placement: Placement, pose: _Pose) -> None:
        self.index, self.pose, self.to_sheet = index, pose, Transform(placement.x, placement.y)
        self._from_sheet = self.to_sheet.inverse().matrix

    def own(self, moves: Sequence[ReadMove]) -> list[Segment]:
        """Returns the moves' segments, measured from the copy's own origin."""
        return [moved(move.segment, self._from_sheet) for move in moves]

    def faults(self, work: Sequence[tuple[int, _SortedPassage]]) -> Iterator[Fault]:
        """Yields the faults of the burns that these passages make on it. Each comes after the shift of its lines."""
        pose = self.pose
        if not (pose.fills or pose.counted_marks):
            return
        burns = [(shift, burn) for shift, each in work for burn in each.fill_burns.get(self.index, ())]
        fill_burns = self.own([burn for _, burn in burns])
        mark_runs = [self.own(run) for _, each in work for run in each.mark_runs.get(self.index, ())]
        ends = [value for run in (fill_burns, *mark_runs) for burn in run for value in (*burn.start, *burn.end)]
        ends += [len(run) for run in mark_runs]
        ends += [burn.sweep for run in (fill_burns, *mark_runs) for burn in run if not isinstance(burn, Line)]
        if not pose.checked or not _are_alike(pose.checked[0], ends):
            pose.checked = ends, list(pose.problems(fill_burns, mark_runs))
        for kind, message, at, burn in pose.checked[1]:
            line = None if burn is None else burns[burn][1].line + burns[burn][0]
            yield Fault(kind, message, self.to_sheet.apply(at), line, self.index)


class _Sorter:
    """Tells the flights that cut from those that mark or fill, and hands the burns of these to their parts."""

    def __init__(self, copies: list[_Copy], grid: BoxGrid, machine: Machine) -> None:
        self.copies, self.grid, dialect = copies, grid, dialect_of(machine)
        self.goes_by_power = machine.process == "laser" and not dialect.read.mark_on
        self.has_air = bool(dialect.read.air_on)
        poses = {copy.pose for copy in copies}
        self.cuts = frozenset(settings for pose in poses for settings in pose.cuts)
        self.engravings = frozenset(settings for pose in poses for _, settings in (*pose.fills, *pose.marks))

    def sorted(self, passage: Passage, memory: SheetMemory) -> _SortedPassage:
        """Returns what a passage engraves. That is remembered for as long as the same parts lie under its burns."""
        flights: list[tuple[list[Stretch], Box | None]] = memory.recall(("flights", passage), _flights_of, passage)
        boxes = memory.recall(("burnt", passage), _box_of_burns, flights)
        under = [self.copies[k] for box in boxes for k in self.grid.meeting(box)]
        return memory.recall(("sorted", passage, self.cuts, self.engravings, *under), self._sort, passage, flights)

    def _sort(self, passage: Passage, flights: list[tuple[list[Stretch], Box | None]]) -> _SortedPassage:
        found, whole, without_fills = _SortedPassage(passage, passage), list[Stretch](), list[Stretch]()
        for flight, box in flights:
            corrected, is_fill = self._add(flight, box, found) if box else (flight, False)
            whole += corrected
            without_fills += [each for each in corrected if each.first.action != "mark"] if is_fill else corrected
        if whole != passage.stretches:
            found.whole = found.without_fills = Passage(passage.read_at, passage.line_count, whole)
        if found.fill_burns:
            found.without_fills = Passage(passage.read_at, passage.line_count, without_fills)
        return found

    def _add(self, flight: list[Stretch], box: Box, found: _SortedPassage) -> tuple[list[Stretch], bool]:
        """Notes what a flight engraves. Returns it with the right actions, and whether it is part of a fill."""
        first = next(each.first for each in flight if each.first.action != "dry")
        near = [self.copies[k] for k in self.grid.meeting(box)]
        cuts, engravings = ([each for each in known if _has(first, each)] for known in (self.cuts, self.engravings))
        if self.has_air and not first.air and (cuts or engravings) and all(each.air for each in (*cuts, *engravings)):
            found.first_without_air = found.first_without_air or first
        action = first.action
        if self.goes_by_power and (cuts or engravings):
            action = "mark" if engravings and (not cuts or self._lies_on_engraving(first, near)) else "cut"
        if self.goes_by_power and action != first.action:
            flight = [
                each._replace(first=each.first._replace(action=action))
                if (each.first.feed, each.first.power) == (first.feed, first.power)
                else each
                for each in flight
            ]
        if action != "mark":
            return flight, False
        burns = moves_in(each for each in flight if each.first.action != "dry")
        # A line that is marked has no dark moves.
        has_dark_moves = any(each.first.action == "dry" for each in flight)
        for copy in near:
            if copy.pose.counted_marks and not has_dark_moves:
                found.mark_runs.setdefault(copy.index, []).append(burns)
        may_fill = len(burns) == 1 or has_dark_moves
        if may_fill and (filled := next((copy for copy in near if self._fills(copy, first)), None)):
            found.fill_burns.setdefault(filled.index, []).extend(burn for burn in burns if burn.action == "mark")
            return flight, True
        return flight, False

    def _fills(self, copy: _Copy, burn: ReadMove) -> bool:
        """Returns whether a burn lies in one of a copy's fills, and has that fill's direction and settings."""
        if not copy.pose.fills or not isinstance(line := copy.own([burn])[0], Line):
            return False
        run = line.end[0] - line.start[0], line.end[1] - line.start[1]
        return any(
            abs(cross(unit_vector(settings.angle_deg), run)) <= 2 * ROUNDING
            and (not self.goes_by_power or _has(burn, settings))
            for _, settings in copy.pose.fills
        ) and copy.pose.fill_bounds.covers(_lines([line]))

    def _lies_on_engraving(self, burn: ReadMove, near: list[_Copy]) -> bool:
        """Returns whether a burn with a cut's feed and power follows a mark or fill, too seldom to cut it through."""
        for copy in near:
            pose = copy.pose
            matching = [settings for _, settings in (*pose.fills, *pose.marks) if _has(burn, settings)]
            if not matching or (_has(burn, pose.outline) and min(s.passes for s in matching) >= pose.outline.passes):
                continue
            if self._fills(copy, burn) or (pose.marks and pose.mark_bands.covers(_lines(copy.own([burn])))):
                return True
        return False


def _flights_of(passage: Passage) -> list[tuple[list[Stretch], Box | None]]:
    """Divides a passage into flights and the rapids between. One that burns has the box of its first and last burn."""
    flights = []
    for _, group in groupby(passage.stretches, lambda each: each.first.action == "rapid"):
        flight, box = list(group), None
        if burns := [each for each in flight if each.first.action in ("cut", "mark")]:
            last = burns[-1].onward_move(len(burns[-1].xs) - 1) if burns[-1].xs else burns[-1].first
            box = Box.joining([burns[0].first.segment.box, last.segment.box])
        flights.append((flight, box))
    return flights


def _box_of_burns(flights: list[tuple[list[Stretch], Box | None]]) -> list[Box]:
    """Returns the one box round all the flights' boxes, or none if nothing burns."""
    boxes = [box for _, box in flights if box]
    return [Box.joining(boxes)] if boxes else []


def _has(move: ReadMove, settings: BeamSettings) -> bool:
    """Returns whether a move has an operation's feed and power."""
    has_power = move.power is not None and abs(move.power - settings.power) <= _POWER_TOLERANCE
    return has_power and abs(move.feed - settings.feed) <= _FEED_TOLERANCE


def _are_alike(first: list[float], second: list[float]) -> bool:
    return len(first) == len(second) and all(abs(a - b) <= ROUNDING for a, b in zip(first, second, strict=True))


def _lines(segments: Sequence[Segment]) -> Region:
    return Region.lines([segment.flattened(FLATTENING) for segment in segments])


def _done(verb: str, settings: BeamSettings) -> str:
    return f"{verb} in all its {settings.passes} passes" if settings.passes > 1 else f"wholly {verb}"


def name_faults(job: Job, sheet: Sheet) -> Iterator[Fault]:
    """Yields a fault for each part whose name leaves its material. The other checks hold the moves to that name."""
    for index, placement in {each.part: (k, each) for k, each in enumerate(sheet.placements)}.values():
        part = job.parts[placement.part]
        if strokes := [mark.path for mark in part.shape.marks if mark.layer == NAME_LAYER]:
            outside = Region.along(strokes).difference(part.shape.region)
            if not outside.is_empty:
                at = placement.transform.apply(outside.inner_point())
                yield Fault("gouge", f"The name of '{part.name}' does not lie on the part.", at, placement=index)
