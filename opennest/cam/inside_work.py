"""Plans what a router does inside the parts before it cuts any of them free, and puts its tools in order.

A part's recesses are planned once, and turned once for each pose. A copy only shifts those moves.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from opennest.cam.kerf_offset import Loop
from opennest.cam.placed_moves import PlacedMoves
from opennest.cam.rapids import SequencedCut
from opennest.cam.recess_cutting import RecessCutter
from opennest.cam.sheet_context import PlacedPart, SheetContext
from opennest.cam.slugs import is_milled_away
from opennest.cam.toolpath import Cut, Move, Note
from opennest.cam.travelling_salesman import improved_order, nearest_neighbour_order
from opennest.errors import InputError
from opennest.geometry.arc_fitting import fit_path
from opennest.geometry.box import Point
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.segments import moved
from opennest.geometry.tolerance import CURVE_FIT
from opennest.geometry.transform import Transform
from opennest.machines.recesses import Recess, RoutedShape, pieces_of, reached_by, routed_shape
from opennest.machines.tooling import Tooling
from opennest.model.operation import operation_for, rank_of
from opennest.model.tool import Tool
from opennest.pointing import pointing

_MIN_REST_SHARE = 0.02
"""What a tool leaves in a pocket is reported if it holds a circle of this share of the tool's diameter in radius."""
_MAX_PLACES_PER_POCKET = 20
"""The most places that are reported in one pocket, so that lettering does not flood the notes."""
_DECIMALS = 3
"""What is in a wide tool's way is rounded to a micrometre, so that copies with like neighbours share one plan."""

_MIN_STRETCH_LENGTH = 3.0
"""What a tool leaves in a pocket is a whole stretch, and no mere corner, if it is this many diameters long."""

_Obstacles = tuple[tuple[tuple[Point, ...], ...], ...]
"""The rings of each other part and keep-out zone beside a recess, outline first, in its part's own coordinates."""


class _ShapePlan(NamedTuple):
    """The recesses of one part, in its own coordinates."""

    cuts: list[Cut]
    notes: list[Note]


class InsideWork:
    """Plans the pockets, grooves and drilled holes of one sheet. It refuses an impossible setting by name."""

    def __init__(self, context: SheetContext, tooling: Tooling) -> None:
        self.context, self.tooling = context, tooling
        self._plans: dict[tuple[object, ...], _ShapePlan] = context.memory.recall("recesses", dict)
        self._posed: dict[tuple[object, ...], list[tuple[Cut, tuple[Move, ...]]]] = {}
        for placed in context.parts:
            for problem in self._routed(placed).problems:
                if problem.is_error:
                    raise InputError(problem.message(placed.part.name))

    def before(self, cuts: Sequence[SequencedCut], order: Sequence[int]) -> tuple[list[SequencedCut], list[Note]]:
        """Returns the parts' recesses and then these cuts, grouped so that each tool is loaded once, and the notes.

        The main tool comes last, so that no part is freed before all that is inside it is done.
        """
        sequence: list[SequencedCut] = []
        notes: list[Note] = []
        for placed in (self.context.parts[index] for index in order):
            own_cuts, own_notes = self._on_sheet(placed)
            sequence += map(SequencedCut, own_cuts)
            notes += own_notes
        sequence += cuts
        main, operations = self.tooling.main, self.tooling.operations
        used = {(cut.tool, cut.operation) for cut, _ in sequence if cut.tool and cut.tool is not main}
        ranks: dict[Tool | None, tuple[float, int]] = {}
        for tool, operation in used:
            rank = rank_of(operations, operation) if operation else 0, tool.number
            if tool != main:
                ranks[tool] = min(rank, ranks.get(tool, rank))
        if ranks:
            sequence.sort(key=lambda each: ranks.get(each.cut.tool, (math.inf, 0)))
        return sequence, notes

    def with_tools(self, cuts: tuple[Cut, ...]) -> tuple[Cut, ...]:
        """Returns the cuts with the tools to load. They have none if there is no library, and no need of a change."""
        main, recall_for = self.tooling.main, self.context.memory.recall_for
        if self.context.machine.tools or (cuts and cuts[0].tool not in (None, main)):
            return tuple(cut if cut.tool else recall_for(_with_tool, cut, main) for cut in cuts)
        return tuple(recall_for(_with_tool, cut, None) if cut.tool else cut for cut in cuts)

    def _routed(self, placed: PlacedPart) -> RoutedShape:
        return routed_shape(placed.offset.shape, self.tooling)

    def _on_sheet(self, placed: PlacedPart) -> tuple[list[Cut], list[Note]]:
        """Returns the cuts and notes of one copy."""
        routed = self._routed(placed)
        slugs = tuple(loop for loop in placed.offset.holes if is_milled_away(self.context, placed, loop))
        if not (routed.recesses or routed.problems or slugs):
            return [], []
        obstacles = tuple(self._obstacles(placed, routed, recess) for recess in routed.recesses)
        key = "recesses", placed, obstacles, slugs
        return self.context.memory.recall(key, self._placed_plan, placed, routed, obstacles, slugs)

    def _placed_plan(
        self, placed: PlacedPart, routed: RoutedShape, obstacles: tuple[_Obstacles, ...], slugs: tuple[Loop, ...]
    ) -> tuple[list[Cut], list[Note]]:
        """Puts the plan that copies share onto one of them."""
        placement = placed.placement
        key = placement.part, placement.mirrored, obstacles, slugs
        if key not in self._plans:
            self._plans[key] = self._plan(placed, routed, obstacles, slugs)
        plan, pose = self._plans[key], (*key, placement.rotation_deg)
        if pose not in self._posed:
            turn = Transform(0, 0, placement.rotation_deg).matrix
            self._posed[pose] = [
                (cut, tuple(move._replace(segment=moved(move.segment, turn)) for move in cut.moves))
                for cut in plan.cuts
            ]
        shift, to_sheet = Transform(placement.x, placement.y).matrix, placed.to_sheet.apply
        cuts = [replace(cut, placement=placed.index, moves=PlacedMoves(each, shift)) for cut, each in self._posed[pose]]
        return cuts, [Note(kind, text, at and to_sheet(at), placed.index, k) for kind, text, at, _, k in plan.notes]

    def _obstacles(self, placed: PlacedPart, routed: RoutedShape, recess: Recess) -> _Obstacles:
        """Returns what a tool could touch where it runs past the part's edge. The kerf is scrap in any layout."""
        context, diameter = self.context, recess.tool.diameter
        if diameter <= context.kerf or recess.kind == "drill" or not routed.is_open(recess):
            return ()
        reach = routed.floor_of(recess).grown(diameter + CURVE_FIT).transformed(placed.to_sheet)
        near = [
            other.offset.shape.region.transformed(other.to_sheet) for other in context.neighbours(placed, reach.box)
        ]
        in_reach = Region.union([*near, *map(Region.inside, context.stock.keep_outs)]).intersection(reach)

        def own(ring: Sequence[Point]) -> tuple[Point, ...]:
            return tuple((round(x, _DECIMALS), round(y, _DECIMALS)) for x, y in map(placed.from_sheet.apply, ring))

        # An obstacle has a hole where the part lies in a neighbour's hole.
        return tuple(tuple(map(own, (polygon.outline, *polygon.holes))) for polygon in in_reach.polygons())

    def _plan(
        self, placed: PlacedPart, routed: RoutedShape, obstacles: Sequence[_Obstacles], slugs: Sequence[Loop]
    ) -> _ShapePlan:
        """Plans a part's recesses, and the clearing of its small slugs."""
        tooling, name, reverse = self.tooling, placed.part.name, self.context.machine.reverse
        plan = _ShapePlan(
            [],
            [
                Note("uncut", pointing(each.message(name), control="operations"), each.at, None, each.contour)
                for each in routed.problems
            ],
        )
        obstacles_of = dict(zip(routed.recesses, obstacles, strict=True))
        cleared: list[tuple[Recess, Region]] = []
        for recess in _in_order(routed.recesses, tooling):
            radius = recess.tool.diameter / 2
            in_the_way = Region.union(Region.polygon(rings[0], rings[1:]).mended() for rings in obstacles_of[recess])
            room = routed.room_for(recess, 2 * radius) if recess.kind == "pocket" else recess.region
            room = room.difference(in_the_way) if obstacles_of[recess] else room
            reached = reached_by(radius, room) if recess.kind == "pocket" else room
            above = (each for each, area in cleared if each.tool == recess.tool and area.covers(reached))
            top = max((each.depth for each in above if each.depth < recess.depth), default=0.0)
            cutter = RecessCutter(recess, tooling, top, reverse=reverse)
            if recess.path:
                plan.cuts.extend(map(cutter.groove, _near_part(recess.path, routed, radius, in_the_way)))
            elif recess.kind == "drill" and recess.circle:
                plan.cuts.append(cutter.round_hole(*recess.circle))
            else:
                plan.cuts.extend(cutter.pocket(room))
                plan.notes.extend(self._rest_notes(recess, routed.floor_of(recess).difference(reached), name))
                cleared.append((recess, reached.grown(CURVE_FIT)))
        through = tooling.thickness + tooling.rules.through
        for loop in slugs:
            operation = operation_for(tooling.operations, routed.shape, loop.contour)
            slug = Recess("pocket", loop.contour, operation, tooling.main, through, loop.inside)
            roughly = replace(tooling, rules=replace(tooling.rules, finish_allowance=0.0))
            plan.cuts.extend(RecessCutter(slug, roughly, 0.0, reverse=reverse).pocket(loop.inside))
        return plan

    def _rest_notes(self, recess: Recess, rest: Region, name: str) -> Iterator[Note]:
        """Yields a note for each place in a pocket that its tool cannot reach."""
        diameter, length = recess.tool.diameter, self.tooling.length
        pieces = pieces_of(rest.grown(-_MIN_REST_SHARE * diameter))
        for piece in sorted(pieces, key=lambda piece: -piece.area)[:_MAX_PLACES_PER_POCKET]:
            # A corner is harmless and common, so a slot that is left standing must not have the same words.
            if (extent := max(piece.box.width, piece.box.height)) > _MIN_STRETCH_LENGTH * diameter:
                message = pointing(
                    f"A pocket in '{name}' is narrower than the {length(diameter)} tool, and about "
                    f"{length(round(extent))} of it is not cut. Give it a thinner end mill.",
                    control="operations",
                )
                yield Note("uncut", message, piece.inner_point(), None, recess.contour)
            else:
                message = pointing(
                    f"The {length(diameter)} tool cannot reach into a corner or slot of a pocket in '{name}'. "
                    "Chisel it out, or use a thinner end mill.",
                    control="operations",
                )
                yield Note("unreached", message, piece.inner_point(), None, recess.contour)


def _in_order(recesses: Sequence[Recess], tooling: Tooling) -> Iterator[Recess]:
    """Yields recesses by their operations' order and then the shallowest first, each group along a short route."""
    groups: dict[tuple[int, int, float], list[Recess]] = {}
    for recess in recesses:
        key = recess.tool.number, rank_of(tooling.operations, recess.operation), recess.depth
        groups.setdefault(key, []).append(recess)
    at = 0.0, 0.0
    for _, group in sorted(groups.items()):
        centres = [recess.region.box.centre for recess in group]
        order = improved_order(centres, at, nearest_neighbour_order(centres, at))
        yield from (group[index] for index in order)
        at = centres[order[-1]]


def _near_part(path: Path, routed: RoutedShape, radius: float, in_the_way: Region) -> list[Path]:
    """Returns the stretches of a groove on which the tool touches the part, and nothing that is in its way."""
    near, line = routed.shape.region.grown(radius).difference(in_the_way.grown(radius)), Region.along([path])
    if near.covers(line):
        return [path]
    chains = (points for points in line.intersection(near).chains() if len(points) > 1)
    return [fit_path(Path.through(points, closed=False)) for points in chains]


def _with_tool(cut: Cut, tool: Tool | None) -> Cut:
    return cut.changed(tool=tool)
