"""Plays a program's moves over the layout, and records what they do to each placed part.

1. Take each run, during which the beam is on or the tool is in the stock.
2. Find the parts that a run comes near.
3. Take each of its moves into such a part's own coordinates, ask `gouge.GougeTest` for its effect, and record that.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby

from opennest.checks.centre_spots import SPOT_REACH, spotted_holes
from opennest.geometry.box import Box
from opennest.geometry.spatial_index import BoxGrid
from opennest.machines.beam_settings import beam_settings
from opennest.machines.recesses import routed_shape
from opennest.machines.tooling import Tooling, tooling_for
from opennest.model.cut_chart import ChartRow
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.machine import Machine
from opennest.model.operation import operation_for
from opennest.units import format_length
from opennest.verify.gouge import MoveEffect, gouge_test_for
from opennest.verify.moves import HEIGHT_TOLERANCE, Fault, ReadMove
from opennest.verify.pass_counts import PassCounts
from opennest.verify.recess_progress import RecessTest, Sweep, recess_test_for
from opennest.verify.runs import Run

_CleanCut = dict[int, tuple[int, int]]
"""For each required path that a run cuts: the samples that it passes, and the last of its moves to pass a new one."""


class PartProgress:
    """One placed part, and what the program has done to it so far."""

    def __init__(
        self,
        index: int,
        placement: Placement,
        job: Job,
        machine: Machine,
        kerf: float,
        tooling: Tooling | None,
        clean_cuts: dict[int, tuple[object, _CleanCut]],
    ) -> None:
        self._clean_cuts = clean_cuts
        """What each list of effects comes to, by its id. All the parts of a sheet share this."""
        part = job.parts[placement.part]
        self.index, self.placement, self.name = index, placement, part.name
        self.may_have_dogbones = machine.dogbones or part.finger_joints
        self.gouge_test = gouge_test_for(part.shape, kerf, machine.process == "router")
        self.reach, self.mark_depth = self.gouge_test.reach, machine.router.mark_depth
        self.recess_test: RecessTest | None = None
        self.floor_sweeps: dict[Sweep, float] = {}
        """The greatest depth at which each move over a recess has been made."""
        if tooling:
            routed = routed_shape(part.shape, tooling)
            self.reach += max(tool.diameter for tool in tooling.tools) / 2 - kerf / 2
            self.mark_depth = max(self.mark_depth, routed.deepest_mark)
            self.recess_test = recess_test_for(routed, kerf, tooling.thickness) if routed.recesses else None
        self.box = job.box_of(placement).grown(self.reach)
        """The box on the sheet outside which no move can affect the part."""
        self.transform = placement.transform
        self.sheet_to_part = self.transform.inverse().matrix

        self.samples_cut = [0] * len(self.gouge_test.required_paths)
        """The set of samples that have been cut through on each required path."""
        self.last_cuts: dict[int, ReadMove] = {}
        """The last move that cut any more of each contour. Contour 0 is the outline, so that move frees the part."""
        self.last_mark: ReadMove | None = None
        self.first_gouge: Fault | None = None
        self.pass_counts: PassCounts | None = None
        """It is set if a beam must cut some contour more than once. A sample is then cut by the last of its passes."""

    def is_near(self, run: Run) -> bool:
        """Returns whether a run may affect the part. If it says no, that is certain."""
        return self.gouge_test.is_within(self.reach, run, self.sheet_to_part, self.placement.mirrored)

    def record_spot(self, run: Run, machine: Machine, thickness: float) -> bool:
        """Records a run that spots one of the part's holes, which then needs no cut. Returns whether it does."""
        ends = [end for move in run.moves for end in (move.segment.start, move.segment.end)]
        if any(math.dist(ends[0], end) > SPOT_REACH for end in ends):
            return False
        for contour, centre in spotted_holes(self.gouge_test.shape, machine, thickness).items():
            if math.dist(self.transform.apply(centre), ends[0]) <= SPOT_REACH:
                self.last_mark = run.moves[-1]
                for index, path in enumerate(self.gouge_test.required_paths):
                    if path.contour == contour:
                        self.samples_cut[index] = path.all_samples
                return True
        return False

    def record(self, run: Run, machine: Machine, thickness: float) -> bool:
        """Records what a run of moves does to the part, and returns whether it cut any more of it."""
        is_router, has_advanced = machine.process == "router", False
        paths = self.gouge_test.required_paths
        samples_cut, mirrored = self.samples_cut, self.placement.mirrored
        if self.pass_counts:
            self.pass_counts.start_run()
        tool = run.first_move.tool
        test = gouge_test_for(self.gouge_test.shape, tool.diameter, True) if tool else self.gouge_test
        effects = test.effects_of(run, self.sheet_to_part, mirrored)
        if not (is_router or self.pass_counts) and self._record_clean_cut(run, effects):
            return True
        for move, effect in zip(run.moves, effects, strict=True):
            if is_router:
                lowest = min(move.z_from, move.z_to)
                only_marks = lowest >= -self.mark_depth - HEIGHT_TOLERANCE
                # A ramp cuts through only if both its ends do, but a plunge does if its lower end does.
                cut_z = max(move.z_from, move.z_to) if move.segment.length else lowest
                cuts_through = cut_z <= HEIGHT_TOLERANCE - thickness and test.radius == self.gouge_test.radius
                if not (only_marks and effect.on_mark):
                    effect = self._in_recesses(move, effect, test.radius, -cut_z)
            else:
                only_marks, cuts_through = move.action == "mark", move.action == "cut"
            if only_marks and effect.on_mark:
                self.last_mark = move
            elif effect.enters_at and not (effect.is_dogbone and self.may_have_dogbones) and not self.first_gouge:
                problem = "A mark would be cut through" if effect.on_mark else "The cut enters"
                at = self.transform.apply(effect.enters_at)
                self.first_gouge = Fault("gouge", f"{problem} '{self.name}'.", at, move.line, self.index)
            if cuts_through:
                for path, samples in effect.samples_passed:
                    if self.pass_counts:
                        samples = self.pass_counts.completed(path, samples)
                    if samples & ~samples_cut[path]:
                        samples_cut[path] |= samples
                        self.last_cuts[paths[path].contour] = move
                        has_advanced = True
        return has_advanced

    def _record_clean_cut(self, run: Run, effects: list[MoveEffect]) -> bool:
        """Records a run in one step if it only cuts contours that are still whole, and returns whether it does."""
        if {stretch.first.action for stretch in run.stretches} != {"cut"}:
            return False
        if id(effects) not in self._clean_cuts:
            self._clean_cuts[id(effects)] = effects, _clean_cut(effects)
        cut = self._clean_cuts[id(effects)][1]
        if not cut or any(self.samples_cut[path] for path in cut):
            return False
        last_moves = run.moves_at([last for _, last in cut.values()])
        for (path, (samples, _)), move in zip(cut.items(), last_moves, strict=True):
            self.samples_cut[path] = samples
            self.last_cuts[self.gouge_test.required_paths[path].contour] = move
        return True

    def _in_recesses(self, move: ReadMove, effect: MoveEffect, radius: float, depth: float) -> MoveEffect:
        """Records a router's move over the part's recesses. Returns its effect, which is no gouge inside one."""
        if not self.recess_test:
            return effect
        sweep = effect.line, radius
        max_depth, is_on_floor = self.recess_test.verdict(sweep)
        if is_on_floor:
            self.floor_sweeps[sweep] = max(depth, self.floor_sweeps.get(sweep, 0.0))
            self.last_mark = move if not effect.is_dogbone else self.last_mark
        if not (effect.enters_at and max_depth):
            return effect
        deepest = -min(move.z_from, move.z_to)
        is_relief = effect.is_dogbone and self.may_have_dogbones
        if deepest > max_depth + HEIGHT_TOLERANCE and not (self.first_gouge or is_relief):
            depths = f"{format_length(deepest)} mm deep in '{self.name}', where {format_length(max_depth)} mm"
            message = f"The tool goes {depths} is asked for."
            self.first_gouge = Fault("depth", message, move.segment.end, move.line, self.index)
        return effect._replace(enters_at=None)


def _clean_cut(effects: list[MoveEffect]) -> _CleanCut:
    """Returns what a run cuts of contours that are whole, in the order of finishing. It is empty if the run gouges."""
    cut: _CleanCut = {}
    for position, effect in enumerate(effects):
        if effect.enters_at:
            return {}
        for path, samples in effect.samples_passed:
            before = cut[path][0] if path in cut else 0
            if samples & ~before:
                cut.pop(path, None)
                cut[path] = before | samples, position
    return cut


class Player:
    """Plays runs over some of a sheet's parts, or over all of them."""

    def __init__(self, job: Job, sheet: Sheet, machine: Machine, indexes: Iterable[int]) -> None:
        material, is_router = job.material_of(sheet), machine.process == "router"
        row, self.machine, self.thickness = machine.row_for(material), machine, machine.thickness_of(material) or 0.0
        tooling = tooling_for(job, sheet, machine) if is_router else None
        clean_cuts: dict[int, tuple[object, _CleanCut]] = {}
        self.parts = [
            PartProgress(k, sheet.placements[k], job, machine, row.kerf, tooling, clean_cuts) for k in indexes
        ]
        self.grid = BoxGrid([part.box for part in self.parts])
        self._last_part_cut: PartProgress | None = None
        if not is_router:
            _count_passes(self.parts, job, machine, row)

    def play(self, runs: Sequence[Run]) -> None:
        """Records what the runs of one passage do to each part that they come near."""
        machine = self.machine
        if machine.process == "router" or machine.plasma.centre_spots:
            for run in runs:
                self._play_run(run)
            return
        # The last run is mostly an outline, whose start differs from copy to copy more often than those of holes do.
        for _, group in groupby(runs[:-1], lambda run: run.first_move.action):
            self._play_inner_runs(list(group))
        if runs:
            self._play_run(runs[-1])

    def _play_run(self, run: Run) -> None:
        parts, machine = self.parts, self.machine
        # A spot in the middle of a hole may be too far from its part to count as near it.
        at = run.first_move.segment.start
        around = self.grid.meeting(Box(*at, *at)) if machine.plasma.centre_spots else ()
        spotted = [k for k in around if parts[k].record_spot(run, machine, self.thickness)]
        likely = self._last_part_cut
        for part in (parts[k] for k in self.grid.meeting(run.box) if k not in spotted):
            # The part that was cut last is taken on its box alone, since its distance would seldom rule it out.
            if part is likely or part.is_near(run):
                self._record(part, run)

    def _play_inner_runs(self, runs: list[Run]) -> None:
        """Plays runs that are likely to be one part's holes. That part compares them with a copy's in one step."""
        joined = Run.joining(runs)
        for part in map(self.parts.__getitem__, self.grid.meeting(joined.box)):
            if part.box.holds(joined.box) and not part.pass_counts and part.is_near(runs[0]):
                self._record(part, joined)
                continue
            for run in runs:
                if part.box.meets(run.box) and (part is self._last_part_cut or part.is_near(run)):
                    self._record(part, run)

    def _record(self, part: PartProgress, run: Run) -> None:
        if part.record(run, self.machine, self.thickness):
            self._last_part_cut = part


def reach_of(job: Job, sheet: Sheet, machine: Machine) -> float:
    """Returns the distance from a part beyond which no move of the sheet's program can affect it."""
    return Player(job, sheet, machine, [0]).parts[0].reach if sheet.placements else 0.0


def _count_passes(parts: list[PartProgress], job: Job, machine: Machine, row: ChartRow) -> None:
    """Sets up the counting of passes on each part that has a contour which needs more than one."""
    passes: dict[int, list[int]] = {}
    for part in parts:
        if part.placement.part not in passes:
            shape, paths = job.parts[part.placement.part].shape, part.gouge_test.required_paths
            operations = (operation_for(job.operations, shape, path.contour) for path in paths)
            passes[part.placement.part] = [beam_settings(machine, row, each).passes for each in operations]
        if max(passes[part.placement.part], default=1) > 1:
            part.pass_counts = PassCounts(passes[part.placement.part])
