"""Gives the cuts of a beam their operations' speed, power, passes and air, adds the fills, and puts all in order.

Each contour is planned once, at the settings of the cut chart's row, with its leads and tabs. Here it is repeated for
each pass, so every pass takes the same leads and leaves the same tabs.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from opennest.cam.common_lines import CommonLines
from opennest.cam.fills import FillPlanner
from opennest.cam.placed_moves import PlacedMoves
from opennest.cam.rapids import SequencedCut
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.cam.toolpath import Cut, Move, Note
from opennest.errors import InputError
from opennest.machines.beam_settings import BeamSettings, beam_settings, require_possible
from opennest.machines.dialect import plain_dialect
from opennest.model.fills import fill_areas
from opennest.model.operation import Operation, operation_for, rank_of
from opennest.pointing import pointing

_NO_AIR = pointing("This post-processor has no code for air assist, so switch the air by hand.", control="operations")
_ONLY_MARKED = (
    "Only a router makes pockets and drilled holes, so those of '{}' are just marked along their edges. "
    "Set them to cut, or ignore them."
)
_NO_POWER = (
    "The power of the operation '{}' does nothing on this machine: its post-processor does not write it. "
    "Set the power at the machine."
)
_FILLS_STOP = pointing(
    "This post-processor cannot switch the beam while the head runs, so a fill stops at every line, and has no "
    "overscan.",
    control="operations",
)
_STEPS_DOWN = pointing(
    "The passes step down, so Z0 must be the height at which the beam is in focus on top of the stock.",
    control="operations",
)
_CUTS_THROUGH = (
    "The operation '{}' cannot be done: it has the feed and power of the outline, and would cut through. "
    "Lower its power, or raise its feed."
)
_BURNS_THROUGH = (
    "The operation '{}' puts as much energy into a line as the outline's cut does, and may burn through. "
    "Lower its power or passes, or raise its feed."
)


class _Work(NamedTuple):
    """What is to be done along one contour of a part."""

    operation: Operation
    settings: BeamSettings
    rank: int


class BeamOperations:
    """Applies a job's operations to the parts of one sheet."""

    def __init__(self, context: SheetContext) -> None:
        self.context, self.fills = context, FillPlanner(context)
        self._dialect = plain_dialect(context.machine)
        self._work: dict[tuple[int, int], _Work] = {}
        self._work_by_operation: dict[Operation, _Work] = {}
        self._messages: dict[str, None] = {}
        self._noted: set[tuple[int, Sequence[int]]] = set()

    @property
    def notes(self) -> list[Note]:
        """Returns what the operator must know of the operations that have been applied."""
        return [Note("material", message) for message in self._messages]

    def applied(self, placed: PlacedPart, cuts: Sequence[SequencedCut]) -> tuple[list[SequencedCut], list[Note]]:
        """Returns a part's cuts and fills with all their passes, in the order of their operations, and its notes.

        The outline comes last whatever its place in that order, since it frees the part.
        """
        groups, notes = list(_by_loop(cuts)), []
        for area in fill_areas(placed.part.shape) if self.context.machine.marks else ():
            fill, fill_notes = self.fills.plan(placed, area, self._work_on(placed, area.contour).settings)
            notes += fill_notes
            groups += [list(map(SequencedCut, fill))] if fill else []

        def turn(group: list[SequencedCut]) -> tuple[bool, int]:
            return group[0].cut.kind == "outline", self._work_on(placed, group[0].cut.contour or 0).rank

        sequence = []
        for group in sorted(groups, key=turn):
            sequence += self.in_passes(placed, group)
        return sequence, notes

    def note_operations(self, placed: PlacedPart, contours: Sequence[int]) -> None:
        """Notes the operations on these contours, for a part whose cuts are remembered and so are not `applied`."""
        if (placed.placement.part, contours) not in self._noted:
            self._noted.add((placed.placement.part, contours))
            for contour in contours:
                self._work_on(placed, contour)

    def in_passes(self, placed: PlacedPart, group: Sequence[SequencedCut]) -> list[SequencedCut]:
        """Returns the cuts of one contour once for each pass. A cut-off is cut as the part's outline is."""
        work = self._work_on(placed, group[0].cut.contour or 0)
        if len(group) == 1 and work.settings.passes == 1:
            return [SequencedCut(self._with_settings(group[0].cut, work), group[0].frees)]
        once, settings = [self._with_settings(cut, work) for cut, _ in group], work.settings
        cuts = list(once)
        for count in range(1, settings.passes):
            lowered = count * settings.step_down
            cuts += [replace(cut, lowered=lowered) for cut in once] if lowered else once
        # Only the last pass frees anything.
        return [*map(SequencedCut, cuts[:-1]), SequencedCut(cuts[-1], group[-1].frees)]

    def with_like_settings(self, common: CommonLines) -> CommonLines:
        """Returns the common lines between parts whose outlines have the same settings, so that one cut does both."""
        settings = {index: self._work_on(self.context.parts[index], 0).settings for index in common}
        alike = {k: {j: spans for j, spans in common[k].items() if settings[j] == settings[k]} for k in common}
        return {index: neighbours for index, neighbours in alike.items() if neighbours}

    def _with_settings(self, cut: Cut, work: _Work) -> Cut:
        row, settings = self.context.row, work.settings
        moves, programmed = cut.moves, cut.compensated
        if work.operation.feed and cut.kind != "fill":
            # Scaling keeps a plasma's small holes slower than the rest.
            scale = settings.feed / (row.mark_feed or row.feed if cut.kind == "mark" else row.feed)
            moves = _at_feed(moves, scale)
            programmed = programmed and programmed._replace(moves=_at_feed(programmed.moves, scale))
        has_own_power = work.operation.power_percent or (cut.kind == "fill" and self.context.machine.process == "laser")
        power = settings.power if has_own_power else None
        return cut.changed(moves=moves, compensated=programmed, power=power, air=settings.air, operation=work.operation)

    def _work_on(self, placed: PlacedPart, contour: int) -> _Work:
        key, context = (placed.placement.part, contour), self.context
        if key not in self._work:
            operation = operation_for(context.operations, placed.part.shape, contour)
            if operation not in self._work_by_operation:
                settings = beam_settings(context.machine, context.row, operation)
                require_possible(operation, settings, context.row, self._dialect, context.thickness, context.units)
                self._work_by_operation[operation] = _Work(operation, settings, rank_of(context.operations, operation))
                self._messages |= dict.fromkeys(self._warnings(placed, operation, settings))
            self._work[key] = self._work_by_operation[operation]
        return self._work[key]

    def _warnings(self, placed: PlacedPart, operation: Operation, settings: BeamSettings) -> Iterator[str]:
        """Yields a sentence for each of an operation's settings that needs the operator's care.

        It refuses a mark or fill that would be a cut in all but name.
        """
        dialect, is_laser = self._dialect, self.context.machine.process == "laser"
        has_power = dialect.power_on_moves or dialect.uses("power")
        if operation.kind in ("pocket", "drill"):
            yield pointing(_ONLY_MARKED.format(operation.name), control="operations")
        if settings.air and not dialect.write.air_on:
            yield _NO_AIR
        if operation.power_percent and not has_power:
            yield pointing(_NO_POWER.format(operation.name), control="operations")
        if operation.kind == "fill" and is_laser and not self.fills.is_on_the_fly:
            yield _FILLS_STOP
        if settings.step_down and settings.passes > 1:
            yield _STEPS_DOWN
        is_own_engraving = operation.kind != "cut" and is_laser and has_power and operation.settings
        if is_own_engraving and settings.dose >= self._work_on(placed, 0).settings.dose:
            outline = self._work_on(placed, 0).settings
            if math.isclose(settings.feed, outline.feed) and math.isclose(settings.power, outline.power):
                raise InputError(pointing(_CUTS_THROUGH.format(operation.name), control="operations"))
            yield pointing(_BURNS_THROUGH.format(operation.name), control="operations")


def _by_loop(cuts: Sequence[SequencedCut]) -> Iterator[list[SequencedCut]]:
    """Yields the cuts of each loop or line together."""
    group: list[SequencedCut] = []
    for each in cuts:
        if group and (group[-1].frees or group[-1].cut.contour != each.cut.contour):
            yield group
            group = []
        group.append(each)
    if group:
        yield group


def _at_feed(moves: Sequence[Move], scale: float) -> PlacedMoves:
    placed = PlacedMoves.of(moves)
    scaled = [Move(segment, role, round(feed * scale, 6), z, held) for segment, role, feed, z, held in placed.shared]
    return PlacedMoves(tuple(scaled), placed.matrix)
