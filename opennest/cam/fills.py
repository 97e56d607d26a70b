"""Plans the fills of the parts on one sheet.

A fill's lines keep their angle on the sheet however the part is turned, so it is planned once for each part and pose.
Copies share those moves, unless the edge of the bed or a keep-out zone leaves one less room for its overscan.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from opennest.cam.contour_plan import UNPLANNED_RAPID
from opennest.cam.fill_lines import Sweep, fill_moves, share_inside, sweeps_over
from opennest.cam.placed_moves import PlacedMoves
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.cam.toolpath import Cut, Move, Note
from opennest.errors import InputError
from opennest.geometry.box import Box
from opennest.geometry.region import Region
from opennest.geometry.segments import Line
from opennest.geometry.transform import Transform
from opennest.machines.beam_settings import BeamSettings
from opennest.machines.dialect import plain_dialect
from opennest.model.fills import FillArea
from opennest.pointing import pointing
from opennest.units import format_with_unit

MAX_FILL_MOVES = 1_500_000
"""The most moves that the fills of one sheet may take. Reading a program back needs some 700 bytes for each."""

_MOVES_PER_LINE = 4
"""A line takes at least a step, a burn and two overscans."""
_MIN_LONG_BLANK, _LONG_BLANK_OVERSCANS = 10.0, 4
"""A blank is skipped if crossing it would take longer than braking and starting again, which is two overscans at half
the speed. One of under 10 mm is always crossed."""
_EDGE_ROOM = 0.01
"""An overscan stops this many millimetres short of the bed's edge, so that rounding cannot take it over."""

_Runs = list[tuple[Move, ...]]
"""A fill's moves, broken wherever the head makes a rapid."""


class FillPlanner:
    """Plans fills for one sheet, and counts their moves."""

    def __init__(self, context: SheetContext) -> None:
        self.context = context
        self.is_on_the_fly = plain_dialect(context.machine).fills_on_the_fly and context.machine.process == "laser"
        """Whether the beam is switched while the head runs on. If not, each burn is a cut of its own."""
        self._travel = _travel_box(context).grown(-_EDGE_ROOM)
        self._sweeps: dict[object, tuple[list[Sweep], Box | None]] = {}
        self._runs: dict[object, _Runs] = {}
        self.move_counts: dict[int, dict[int, int]] = {}
        """The moves that each placement takes for each of its fills."""

    def plan(self, placed: PlacedPart, area: FillArea, settings: BeamSettings) -> tuple[list[Cut], list[Note]]:
        """Returns the cuts of one pass of a fill on the sheet, and the notes about it."""
        placement, name = placed.placement, placed.part.name
        if not self.is_on_the_fly:
            settings = settings._replace(overscan=0.0)
        pose, shift = (placement.part, area.contour, placement.rotation_deg, placement.mirrored), placed.to_sheet
        if pose not in self._sweeps:
            self._sweeps[pose] = self._plan_sweeps(placed, area, settings)
        sweeps, reach = self._sweeps[pose]
        if reach is None:
            message = pointing(
                f"A fill of '{name}' is thinner than its lines are apart, or lies off the part, and is left out. "
                "Set a smaller line_interval, or mark it instead.",
                control="operations",
            )
            return [], [Note("uncut", message, placed.box.centre, placed.index, area.contour)]

        # Copies along one edge of the bed have the same room, since it is measured only where the fill reaches.
        travel = self._travel.shifted(-shift.x, -shift.y)
        room = Box(*map(max, reach[:2], travel[:2]), *map(min, reach[2:], travel[2:]))
        zones = [
            Region.inside(zone).transformed(Transform(-shift.x, -shift.y))
            for zone in self.context.stock.keep_outs
            if zone.box.meets(reach.shifted(shift.x, shift.y))
        ]
        key = pose, room, placed.index if zones else None
        if key not in self._runs:
            self._runs[key] = self._plan_runs(sweeps, settings, None if room == reach and not zones else room, zones)
        runs, notes = self._runs[key], []
        self.move_counts.setdefault(placed.index, {})[area.contour] = settings.passes * sum(map(len, runs))
        if settings.overscan and (room != reach or zones):
            message = pointing(
                f"The bed's edge or a keep-out zone leaves a fill of '{name}' less than its overscan of "
                f"{format_with_unit(settings.overscan, self.context.units)}, so its edge may come out uneven there. "
                "Move the part away, or slow the fill.",
                control="operations",
            )
            notes.append(Note("overscan", message, placed.box.centre, placed.index, area.contour))
        at = Transform(shift.x, shift.y).matrix
        return [Cut("fill", placed.index, area.contour, PlacedMoves(run, at), UNPLANNED_RAPID) for run in runs], notes

    def require_within_limit(self, more: float = 0) -> None:
        """Raises an `InputError` if the fills that have been planned, and `more` moves, are too many."""
        if sum(sum(counts.values()) for counts in self.move_counts.values()) + more > MAX_FILL_MOVES:
            raise InputError(
                pointing(
                    f"The fills on one sheet take more than {MAX_FILL_MOVES:,} moves. Widen the line_interval, or put "
                    "fewer filled parts on the sheet.",
                    control="operations",
                )
            )

    def _plan_sweeps(
        self, placed: PlacedPart, area: FillArea, settings: BeamSettings
    ) -> tuple[list[Sweep], Box | None]:
        """Returns a fill's sweeps in one pose, and the box that the head covers. There is no box if nothing burns."""
        if area.region.is_empty:
            return [], None
        placement = placed.placement
        level = area.region.transformed(
            Transform(0, 0, placement.rotation_deg - settings.angle_deg, placement.mirrored)
        )
        self.require_within_limit(_MOVES_PER_LINE * level.box.height / settings.line_interval)
        rings = (ring for outline, holes in level.polygons() for ring in (outline, *holes))
        sweeps = sweeps_over(rings, settings.line_interval, _long_blank(settings))
        turned, run = Transform(0, 0, settings.angle_deg).apply, settings.overscan
        ends = [turned((x, y)) for y, edges in sweeps for x in (min(edges) - run, max(edges) + run)]
        return sweeps, Box.around(ends) if ends else None

    def _plan_runs(self, sweeps: list[Sweep], settings: BeamSettings, room: Box | None, zones: list[Region]) -> _Runs:
        """Returns a fill's moves within `room`. A dark move across a zone is left to the planner of rapids."""

        def is_blocked(line: Line) -> bool:
            return any(zone.intersects(Region.lines([line])) for zone in zones)

        def share_with_room(line: Line) -> float:
            return 0.0 if room is None or not line.length or is_blocked(line) else share_inside(room, line)

        def is_rapid(move: Move) -> bool:
            if move.role in ("cut", "overscan"):
                return False
            is_long = move.role == "skip" and move.segment.length > _long_blank(settings)
            return is_long or not self.is_on_the_fly or is_blocked(Line(move.segment.start, move.segment.end))

        moves = fill_moves(sweeps, settings.angle_deg, settings.feed, settings.overscan, room and share_with_room)
        return list(_without(moves, list(map(is_rapid, moves))))


def _without(moves: Sequence[Move], left_out: Sequence[bool]) -> Iterator[tuple[Move, ...]]:
    """Yields the runs of moves that remain between those that are left out."""
    for is_left_out, pairs in groupby(zip(moves, left_out, strict=True), key=lambda pair: pair[1]):
        if not is_left_out:
            yield tuple(move for move, _ in pairs)


def _long_blank(settings: BeamSettings) -> float:
    return max(_MIN_LONG_BLANK, _LONG_BLANK_OVERSCANS * settings.overscan)


def _travel_box(context: SheetContext) -> Box:
    """Returns where the head is sure to reach: the bed, or the sheet along an axis whose travel is not stated."""
    machine, sheet = context.machine, context.box
    width, height = machine.bed_width or sheet.width, machine.bed_height or sheet.height
    left = sheet.width - width if machine.quadrant in (2, 3) else 0.0
    bottom = sheet.height - height if machine.quadrant in (3, 4) else 0.0
    return Box(left, bottom, left + width, bottom + height)
