"""What a router must take out of a part before it cuts the part free, with which tool, and what cannot be done.

recess  A pocket, a groove or a drilled hole. A through hole that the main tool cannot enter is one too, if another can.
stock   Here, what is left of the part at some depth once its recesses are made.

The checks, the planner and the read-back all start from this, as the statement of what is wanted.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache, reduce
from typing import Literal, NamedTuple

from opennest.geometry.arc_fitting import fit_path
from opennest.geometry.box import Point
from opennest.geometry.offset import as_circle
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.tolerance import CURVE_FIT
from opennest.machines.tooling import SAME_DIAMETER, Tooling
from opennest.model.operation import Operation, operation_for
from opennest.model.shape import Shape
from opennest.model.tool import Tool

JUST_FITS = 0.001
"""A tool fits where it has its radius less this, so that a slot of exactly its own width is open to it."""

_MAX_UNDERSIZE = 0.1
"""A drill may be this many millimetres thinner than its hole, as an inch drill is in a hole drawn in millimetres."""
_SLIVER = 0.01
"""Stock less than twice this thick, between a pocket and the edge that it was drawn to, is only rounding."""
_MIN_REACHED_SHARE = 0.9
"""A tool suits a pocket if it reaches this share of what the thinnest tool would."""
_SAME_DEPTH = 0.001
_MAX_DADO_WIDTH = 30.0
"""Two grooves whose ends are no more than this many millimetres apart may be meant as the walls of one dado."""


@dataclass(frozen=True, eq=False)
class Recess:
    """One connected pocket, one groove or one drilled hole, in its part's own coordinates."""

    kind: Literal["pocket", "groove", "drill"]
    contour: int
    """The position in `Shape.contours` of its contour, or of the first of them."""
    operation: Operation
    tool: Tool
    depth: float
    """How deep the tool goes. For a recess right through, that is a little below the stock."""
    region: Region
    """All that is to be removed, as it was drawn."""
    path: Path | None = None
    """The centre line of a groove."""
    circle: tuple[Point, float] | None = None
    """The centre and radius of a round hole."""


class Problem(NamedTuple):
    """Something that cannot be made as it is drawn or set."""

    subject: str
    complaint: str
    at: Point
    contour: int
    is_error: bool
    """Whether it is an impossible setting, for which no program is written."""

    def message(self, part_name: str) -> str:
        """Returns the problem as a sentence about a part."""
        return f"{self.subject} of '{part_name}' {self.complaint}"


@dataclass(frozen=True, eq=False)
class RoutedShape:
    """A shape with its recesses and problems, for one tooling."""

    shape: Shape
    recesses: tuple[Recess, ...]
    problems: tuple[Problem, ...]
    deepest_mark: float
    """The greatest depth that an operation gives to one of its marks, or else 0."""
    _stock: dict[float, Region] = field(default_factory=dict)

    def stock_at(self, depth: float) -> Region:
        """Returns what must stay of the part just above this depth."""
        if depth not in self._stock:
            removed = [recess.region for recess in self.recesses if recess.depth >= depth - _SAME_DEPTH]
            self._stock[depth] = _without_slivers(self.shape.region.difference(Region.union(removed)))
        return self._stock[depth]

    def floor_of(self, recess: Recess) -> Region:
        """Returns the area that must be cleared for a recess: all of it that is on the part, or all of a hole."""
        is_hole = recess.contour <= len(self.shape.holes)
        return recess.region if is_hole else _areas(recess.region.intersection(self.shape.region))

    def room_for(self, recess: Recess, overrun: float) -> Region:
        """Returns where the tool may be while it clears a pocket.

        That is the pocket and, where it has no wall, up to `overrun` into the scrap or into a deeper recess.
        """
        floor = self.floor_of(recess)
        others = (other for other in self.recesses if other is not recess and other.depth >= recess.depth)
        if recess.contour <= len(self.shape.holes) or not (
            self.is_open(recess) or any(floor.within(2 * _SLIVER, other.region) for other in others)
        ):
            return floor
        room = floor.grown(overrun).difference(self.stock_at(recess.depth))
        return Region.union(piece for piece in pieces_of(room) if piece.intersects(floor))

    def is_open(self, recess: Recess) -> bool:
        """Returns whether a recess runs out to the part's outline or to one of its holes."""
        return recess.contour > len(self.shape.holes) and self._edges.within(2 * _SLIVER, recess.region)

    @cached_property
    def _edges(self) -> Region:
        return self.shape.region.boundary()


@lru_cache(maxsize=512)
def routed_shape(shape: Shape, tooling: Tooling) -> RoutedShape:
    """Returns the recesses of a shape, each with its tool, and the problems with them and with its other contours."""
    finder = _RecessFinder(shape, tooling)
    finder.find()
    return RoutedShape(shape, tuple(finder.recesses), tuple(finder.problems), finder.deepest_mark)


def pieces_of(region: Region) -> list[Region]:
    """Returns each connected area of a region."""
    return [Region.polygon(*polygon) for polygon in region.polygons()]


def reached_by(radius: float, room: Region) -> Region:
    """Returns all that a tool of this radius can touch while it stays in the room."""
    return room.grown(JUST_FITS - radius).grown(radius - JUST_FITS)


class _RecessFinder:
    """Goes through a shape's contours, and gathers their recesses and problems."""

    def __init__(self, shape: Shape, tooling: Tooling) -> None:
        self.shape, self.contours, self.tooling = shape, shape.contours, tooling
        self.recesses: list[Recess] = []
        self.problems: list[Problem] = []
        self.deepest_mark = 0.0
        self.mills = sorted(
            (tool for tool in tooling.tools if tool.kind == "end-mill"),
            key=lambda tool: (tool != tooling.main, -tool.diameter),
        )
        """The end mills, best first: the main tool needs no change, and then the widest is the quickest."""

    def find(self) -> None:
        """Fills `recesses` and `problems`."""
        pockets: dict[Operation, list[int]] = {}
        for contour, drawn in enumerate(self.contours):
            operation = operation_for(self.tooling.operations, self.shape, contour)
            if not drawn.path.length or not self._has_usable_settings(contour, operation):
                continue
            if operation.kind == "cut":
                self._add_cut(contour, operation)
            elif operation.kind in ("mark", "fill"):
                if operation.kind == "fill":
                    complaint = "is only marked along its edges, since a router cannot fill. A pocket would clear it."
                    self._complain(contour, operation, complaint, is_error=False)
                self.deepest_mark = max(self.deepest_mark, operation.depth or 0.0)
            elif operation.kind == "drill":
                self._add_drilled(contour, operation)
            elif operation.kind == "pocket" and drawn.path.closed:
                pockets.setdefault(operation, []).append(contour)
            elif operation.kind == "pocket":
                tool = self.tooling.numbered(operation.tool) or self.tooling.main
                band = Region.along([drawn.path]).grown(tool.diameter / 2)
                self._add(Recess("groove", contour, operation, tool, self._depth(operation), band, drawn.path))
        for operation, contours in pockets.items():
            self._add_pockets(contours, operation)
        for recess in self.recesses:
            self._check_against_others(recess)

    def _complain(self, contour: int, operation: Operation, complaint: str, *, is_error: bool = True) -> None:
        noun = {"drill": "drilled hole", "cut": "hole" if 0 < contour <= len(self.shape.holes) else "cut"}
        name = operation.layer or operation.colour
        subject = f"The {noun.get(operation.kind or '', operation.kind)}" + (f" on '{name}'" if name else "")
        self.problems.append(Problem(subject, complaint, self.contours[contour].path.box.centre, contour, is_error))

    def _has_usable_settings(self, contour: int, operation: Operation) -> bool:
        """Returns whether an operation's tool and depth are possible, and complains if they are not."""
        tooling, tool = self.tooling, self.tooling.numbered(operation.tool)
        kinds = {"drill": ("drill", "end-mill"), "mark": ("v-bit", "end-mill"), "fill": ("v-bit", "end-mill")}
        is_hole = 0 < contour <= len(self.shape.holes)
        suitable = kinds.get("drill" if is_hole else operation.kind or "", ("end-mill",))
        if operation.kind == "pocket" and not self.contours[contour].path.closed:
            suitable = ("end-mill", "v-bit")
        if operation.tool and not tool:
            known = ", ".join(each.title for each in tooling.tools)
            complaint = f"asks for the tool T{operation.tool}, which the machine does not have. It has {known}."
        elif tool and tool.kind not in suitable:
            complaint = f"cannot be made with {tool.title}. Choose an end mill."
        elif operation.depth and operation.depth > tooling.thickness + _SAME_DEPTH:
            depth, thickness = tooling.length(operation.depth), tooling.length(tooling.thickness)
            complaint = f"is {depth} deep, but the stock is only {thickness} thick."
        else:
            return True
        self._complain(contour, operation, complaint)
        return False

    def _depth(self, operation: Operation) -> float:
        """Returns how deep the tool goes for an operation."""
        thickness = self.tooling.thickness
        is_blind = operation.depth and operation.depth < thickness - _SAME_DEPTH
        return operation.depth if operation.depth and is_blind else thickness + self.tooling.rules.through

    def _is_long_enough(self, tool: Tool, operation: Operation) -> bool:
        return (operation.depth or self.tooling.thickness) <= (tool.cutting_length or math.inf) + _SAME_DEPTH

    def _check_length(self, contour: int, operation: Operation, tool: Tool) -> bool:
        """Returns whether the tool's flutes are long enough, and complains if they are not."""
        if not (is_long_enough := self._is_long_enough(tool, operation)):
            depth, flutes = map(
                self.tooling.length, (operation.depth or self.tooling.thickness, tool.cutting_length or 0)
            )
            self._complain(contour, operation, f"is {depth} deep, but {tool.title} cuts only {flutes} deep.")
        return is_long_enough

    def _add(self, recess: Recess) -> None:
        if self._check_length(recess.contour, recess.operation, recess.tool):
            self.recesses.append(recess)

    def _candidates(self, operation: Operation, tools: list[Tool]) -> list[Tool]:
        """Returns the tool that the operation names, or else these tools with those that are too short last."""
        named = self.tooling.numbered(operation.tool)
        return [named] if named else sorted(tools, key=lambda tool: not self._is_long_enough(tool, operation))

    def _add_cut(self, contour: int, operation: Operation) -> None:
        """Checks a contour that is cut through. A hole that the main tool cannot enter goes to another tool."""
        tooling, path, main = self.tooling, self.contours[contour].path, self.tooling.main
        named = tooling.numbered(operation.tool)
        if len(tooling.tools) > 1 and 0 < contour <= len(self.shape.holes):
            circle, inside = _circle_of(path), Region.inside(path)
            if circle and 2 * circle[1] < main.diameter - SAME_DIAMETER:
                if tool := self._tool_for_hole(circle[1], operation if named != main else Operation()):
                    self._add_hole(contour, operation, tool, circle)
                return
            if not circle and inside.grown(JUST_FITS - main.diameter / 2).is_empty:
                if tool := self._tool_for_pocket(inside, operation if named != main else Operation()):
                    self._add(Recess("pocket", contour, operation, tool, self._depth(operation), inside))
                return
        if named and named != main:
            complaint = (
                f"asks for {named.title}, but {main.title} cuts every outline, and every hole that it can enter."
            )
            self._complain(contour, operation, complaint, is_error=not contour)
        if not contour:
            self._check_length(contour, operation, main)

    def _add_drilled(self, contour: int, operation: Operation) -> None:
        if not (circle := _circle_of(self.contours[contour].path)):
            self._complain(contour, operation, "is not a circle, and is not made. Make it a pocket.", is_error=False)
        elif tool := self._tool_for_hole(circle[1], operation):
            self._add_hole(contour, operation, tool, circle)
        else:
            size, named = self.tooling.length(2 * circle[1]), self.tooling.numbered(operation.tool)
            if named:
                self._complain(contour, operation, f"is {size} across, and {named.title} would make it larger.")
            else:
                complaint = f"is {size} across, and no tool can make that, so it is left out. Add a drill of that size."
                self._complain(contour, operation, complaint, is_error=False)

    def _tool_for_hole(self, radius: float, operation: Operation) -> Tool | None:
        """Returns a drill of a round hole's size, or else an end mill that fits into it."""
        drills = [tool for tool in self.tooling.tools if tool.kind == "drill"]
        drills = [tool for tool in drills if tool.diameter >= 2 * radius - _MAX_UNDERSIZE]
        candidates = self._candidates(operation, [*sorted(drills, key=lambda tool: -tool.diameter), *self.mills])
        return next((tool for tool in candidates if tool.diameter <= 2 * radius + SAME_DIAMETER), None)

    def _add_hole(self, contour: int, operation: Operation, tool: Tool, circle: tuple[Point, float]) -> None:
        """Adds a round hole. One that is over twice as wide as its end mill would keep a core, so it is a pocket."""
        centre, radius = circle
        if tool.kind == "drill" and tool.diameter < 2 * radius - _MAX_UNDERSIZE:
            drawn, made = map(self.tooling.length, (2 * radius, tool.diameter))
            self._complain(contour, operation, f"is {drawn} across, but {tool.title} makes it {made}.", is_error=False)
        radius = tool.diameter / 2 if tool.kind == "drill" else max(radius, tool.diameter / 2)
        region, depth = Region.inside(Path.circle(centre, radius)), self._depth(operation)
        if tool.kind == "drill" and depth >= self.tooling.thickness:
            depth += tool.point_length or 0.0
        kind: Literal["pocket", "drill"] = "pocket" if radius > tool.diameter else "drill"
        self._add(Recess(kind, contour, operation, tool, depth, region, circle=(centre, radius)))

    def _add_pockets(self, contours: list[int], operation: Operation) -> None:
        """Adds each connected area that these closed contours make by the even-odd rule."""
        paths = {self.contours[contour].path: contour for contour in reversed(contours)}
        insides = {contour: Region.inside(path) for path, contour in paths.items()}
        area = reduce(lambda a, b: Region.union([a.difference(b), b.difference(a)]), insides.values())
        for piece in pieces_of(area):
            edge = piece.boundary()
            own = [k for k, inside in insides.items() if edge.within(CURVE_FIT, inside.boundary())]
            contour = min(own or contours)
            circle = _circle_of(self.contours[contour].path) if len(own) == 1 else None
            is_open = not self.shape.region.covers(piece.grown(2 * _SLIVER))
            mill = self._tool_for_pocket(piece, operation, is_open=is_open)
            if not piece.intersection(self.shape.region).area:
                self._complain(contour, operation, "lies off the part, and is left out.", is_error=False)
            elif circle and not mill and (tool := self._tool_for_hole(circle[1], operation)):
                self._add_hole(contour, operation, tool, circle)
            elif circle and mill and mill.diameter <= 2 * circle[1] + SAME_DIAMETER and not is_open:
                self._add_hole(contour, operation, mill, circle)
            elif mill:
                self._add(Recess("pocket", contour, operation, mill, self._depth(operation), piece))
            else:
                thinnest = min(self._candidates(operation, self.mills), key=lambda tool: tool.diameter)
                complaint = f"is too narrow for the {self.tooling.length(thinnest.diameter)} tool, and is left out."
                self._complain(contour, operation, complaint, is_error=False)

    def _tool_for_pocket(self, region: Region, operation: Operation, *, is_open: bool = False) -> Tool | None:
        """Returns the best end mill that reaches nearly as much of a pocket as any does, or None if none fits."""
        candidates = [tool for tool in self._candidates(operation, self.mills) if tool.kind == "end-mill"]
        floor = _areas(region.intersection(self.shape.region)) if is_open else region
        stock = _without_slivers(self.shape.region.difference(region)) if is_open else None

        def area_reached(tool: Tool) -> float:
            room = floor.grown(tool.diameter).difference(stock) if stock else floor
            return reached_by(tool.diameter / 2, room).intersection(floor).area

        areas = {tool: area_reached(tool) for tool in candidates}
        enough = _MIN_REACHED_SHARE * max(areas.values(), default=0.0)
        return next((tool for tool, area in areas.items() if area and area >= enough), None)

    def _check_against_others(self, recess: Recess) -> None:
        """Complains of a pocket that a deeper one swallows, that may be misread, or that frees a piece of the part."""
        if recess.kind == "drill" or recess.contour <= len(self.shape.holes):
            return
        for complaint in self._complaints_about(recess):
            self._complain(recess.contour, recess.operation, complaint, is_error=False)

    def _complaints_about(self, recess: Recess) -> Iterator[str]:
        if any(other.depth > recess.depth and other.region.covers(recess.region) for other in self.recesses):
            yield "lies wholly in a deeper pocket. To leave a step there, draw it as that pocket's island too."
        if self._may_be_wall(recess):
            yield (
                f"is an open line, so it is a groove {self.tooling.length(recess.tool.diameter)} wide, centred on "
                "that line. If it is the wall of a dado, draw the dado as a closed loop."
            )
        is_through = recess.depth >= self.tooling.thickness
        if is_through and len(_without_slivers(self.shape.region.difference(recess.region)).polygons()) > 1:
            yield "goes right through, and frees a piece that no tab holds. Screw that down, or set a depth."

    def _may_be_wall(self, recess: Recess) -> bool:
        """Returns whether a groove runs from edge to edge, and either turns back or has a twin close beside it."""
        if not (path := recess.path):
            return False
        ends, inside = (path.start, path.end), self.shape.region.grown(-2 * _SLIVER)
        if any(inside.intersects(Region.point(end)) for end in ends):
            return False
        if math.dist(*ends) <= _MAX_DADO_WIDTH and path.length > math.dist(*ends) + recess.tool.diameter:
            return True
        twins = (each.path for each in self.recesses if each is not recess and each.operation == recess.operation)
        return any(
            max(map(math.dist, ends, order)) <= _MAX_DADO_WIDTH
            for twin in filter(None, twins)
            for order in ((twin.start, twin.end), (twin.end, twin.start))
        )


def _circle_of(path: Path) -> tuple[Point, float] | None:
    """Returns the centre and radius of a circle, however it was drawn, or None for any other path."""
    return as_circle(path, CURVE_FIT) or as_circle(fit_path(path), CURVE_FIT) if path.closed else None


def _areas(region: Region) -> Region:
    """Returns a region without the lines and points that are left where two areas only touch."""
    return Region.union(pieces_of(region))


def _without_slivers(region: Region) -> Region:
    return _areas(region.intersection(region.grown(-_SLIVER).grown(4 * _SLIVER, join="mitre")))
