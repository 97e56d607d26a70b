"""What the toolpath view and the simulator show of a program. The moves are those that were read back from its text."""

import time
from collections.abc import Collection, Sequence
from itertools import count
from typing import Literal, NamedTuple, TypedDict

from opennest.app.guidance_messages import WarningView
from opennest.app.view_warnings import warning_view
from opennest.cam.memory import SheetMemory
from opennest.cam.toolpath import Cut
from opennest.costing.cycle_time import estimating, passage_time
from opennest.geometry.box import Point
from opennest.geometry.segments import Arc
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.reports.toolpath_picture import (
    Ink,
    MoveStyle,
    inks_of,
    largest_inscribed_circle,
    move_style_of,
    pierce_points,
)
from opennest.slices import Sliced, finished
from opennest.verify.advice import with_advice
from opennest.verify.machine_limits import origin_of
from opennest.verify.moves import ReadMove
from opennest.verify.passages import Passage
from opennest.verify.program import Program

_MAX_REMARKS = 200
"""More than anyone reads, and few enough for the page to list at once."""
_DECIMALS = 4
"""Lengths and times are rounded, because a program has many thousands and short numbers are quicker to send."""
_SWEEP_DECIMALS = 6
"""An angle needs more, since its error grows with the radius."""

RemarkLevel = Literal["error", "warning", "detail"]
"""An error is a fault of the program, a warning is a note of the planner's, and a detail needs nobody's care."""


class ArcRow(NamedTuple):
    """The centre of an arc, and its sweep in radians, counter-clockwise."""

    centre_x: float
    centre_y: float
    sweep: float


class MoveRow(NamedTuple):
    """One move, from the end of the move before it to x, y and z. It is a row, to keep a long program small.

    Its line and its time are counted from the start of its passage.
    """

    line: int
    stroke: MoveStyle
    x: float
    y: float
    z: float
    end_seconds: float
    wait_seconds: float
    arc: ArcRow | None


class PlacementPoint(TypedDict):
    """A point on the sheet that belongs to one placement, such as a tab."""

    placement: int
    at: Point


class StartPointView(PlacementPoint):
    """Where the cut first meets an outline or a hole, after its lead-in."""

    contour: int
    by_hand: bool


class RemarkView(WarningView):
    """A fault or a note, with every place that it applies to."""

    level: RemarkLevel
    places: list[Point]
    line: int | None
    """The first line of the program that has the fault, counted from 0."""


class EstimateView(TypedDict):
    """How far the head travels in a program, and how long it takes."""

    cut_length: float
    mark_length: float
    rapid_length: float
    pierces: int
    seconds: float


class PassageView(TypedDict):
    """The moves of one part's cuts. An edit sends the page only the passages that it has changed."""

    id: int
    moves: list[MoveRow]
    inks: list[tuple[str, str, float, bool]]
    """The `Ink` of each operation that has a colour of its own: that, its caption, its width, and whether it drills."""
    move_inks: list[int]
    """The position in `inks` of each move's ink, or -1. It is empty if there are no inks."""
    pierces: list[Point]
    starts: list[StartPointView]
    has_z: bool


_passage_ids = count(time.time_ns() // 1000)
"""They start from the clock, so that after a restart of Python no id is one that the page already holds."""


class ProgramView(TypedDict):
    """A sheet's program. Every point is in the sheet's coordinates."""

    text: bytes
    """The G-code in UTF-8, which reaches the page without being copied into JSON and out again."""
    origin: Point
    """Where the program's X0 Y0 is."""
    kerf: float
    passages: list[tuple[int, int]]
    """The id and the first line of each passage, in order."""
    new_passages: list[PassageView]
    """The passages that the page does not hold yet."""
    tabs: list[PlacementPoint]
    labels: list[PlacementPoint]
    """Where to number each part, in the order of cutting."""
    cut_offs: list[tuple[Point, Point]]
    ordered_by_hand: bool
    remarks: list[RemarkView]
    """The remarks, gravest first."""
    crowded: bool
    """Whether some parts lie nearer than the cut is wide."""
    estimate: EstimateView


def drawing(job: Job, sheet: Sheet, program: Program, memory: SheetMemory) -> Sliced[list[PassageView]]:
    """Returns the view of each passage. Those that `memory` has seen are not made again."""
    views: list[PassageView] = []
    for line, passage in program.moves.passages:
        written = program.output.passages.get(line)
        key = "view", passage, written if written and len(written.lines) == passage.line_count else id(program.output)
        if (known := memory.get(key)) is None:
            # An output is kept with a view that is filed under its id, so that no other can get that id.
            known = _passage_view(job, sheet, program, line, passage, memory), key[2] is written or program.output
            memory.put(key, known)
            yield len(views) / len(program.moves.passages)
        views.append(known[0])
    return views


def _passage_view(
    job: Job, sheet: Sheet, program: Program, line: int, passage: Passage, memory: SheetMemory
) -> PassageView:
    moves, line_cuts = passage.moves_at(line), program.output.line_cuts
    inks = inks_of(job, sheet, program, moves)
    positions: dict[Ink | None, int] = {ink: k for k, ink in enumerate(dict.fromkeys(filter(None, inks)))}
    cuts = {id(cut): cut for cut in line_cuts[line : line + passage.line_count] if cut}
    return {
        "id": next(_passage_ids),
        "moves": _move_rows(program, moves, line, passage_time(program, line, passage, memory).seconds),
        "inks": [ink for ink in positions if ink],
        "move_inks": [positions.get(ink, -1) for ink in inks if positions],
        "pierces": pierce_points(program, moves, inks),
        "starts": _start_points(sheet, cuts.values()),
        "has_z": any(move.z_to for move in moves),
    }


def program_view(job: Job, sheet: Sheet, program: Program, memory: SheetMemory, held: Collection[int]) -> ProgramView:
    """Returns what the page shows of the program of this sheet. It already has the passages `held`."""
    toolpath, estimate = program.toolpath, finished(estimating(program, memory)).whole
    passages = finished(drawing(job, sheet, program, memory))
    return {
        "text": program.text.encode(),
        "origin": origin_of(job, sheet, program.machine),
        "kerf": toolpath.row.kerf,
        "passages": [(view["id"], line) for view, (line, _) in zip(passages, program.moves.passages, strict=True)],
        "new_passages": [view for view in passages if view["id"] not in held],
        "tabs": [{"placement": tab.placement, "at": tab.at} for tab in toolpath.tabs if tab.kind != "microtab"],
        "labels": [{"placement": index, "at": _label_point(job, sheet, index)} for index in toolpath.part_order],
        "cut_offs": [(cut.start, cut.end) for cut in sheet.cut_offs],
        "ordered_by_hand": sheet.ordered_by_hand,
        "remarks": remarks_of(program, job),
        "crowded": any(note.kind == "crowded" and note.placement is not None for note in program.notes),
        "estimate": {
            "cut_length": estimate.cut_length,
            "mark_length": estimate.mark_length,
            "rapid_length": estimate.rapid_length,
            "pierces": estimate.pierces,
            "seconds": estimate.seconds,
        },
    }


def _label_point(job: Job, sheet: Sheet, index: int) -> Point:
    placement = sheet.placements[index]
    centre, _ = largest_inscribed_circle(job.parts[placement.part].shape)
    return placement.transform.apply(centre)


def _move_rows(
    program: Program, moves: Sequence[ReadMove], first_line: int, seconds_by_move: list[float]
) -> list[MoveRow]:
    rows: list[MoveRow] = []
    clock = 0.0
    for move, seconds in zip(moves, seconds_by_move, strict=True):
        clock += seconds
        segment, arc = move.segment, None
        if isinstance(segment, Arc):
            arc = ArcRow(*_rounded(segment.centre), round(segment.sweep, _SWEEP_DECIMALS))
        stroke, (x, y) = move_style_of(program, move), _rounded(segment.end)
        if move.action == "mark" and program.machine.scribe_offset != (0, 0):
            _lead_rapid_to(rows, _rounded(segment.start))
        rows.append(MoveRow(move.line - first_line, stroke, x, y, move.z_to, round(clock, _DECIMALS), move.wait_s, arc))
    return rows


def _lead_rapid_to(rows: list[MoveRow], start: Point) -> None:
    """Ends the last rapid at a scribed line's start. It was read as the torch's, which stands apart from the scribe."""
    torch = (rows[-1].x, rows[-1].y) if rows else None
    for index in reversed(range(len(rows))):
        if rows[index].stroke not in ("up", "down") or (rows[index].x, rows[index].y) != torch:
            break
        rows[index] = rows[index]._replace(x=start[0], y=start[1])


def _rounded(point: Point) -> Point:
    return round(point[0], _DECIMALS), round(point[1], _DECIMALS)


def _start_points(sheet: Sheet, cuts: Collection[Cut]) -> list[StartPointView]:
    """Returns where each outline and hole is first met, after its lead-in."""
    starts: dict[tuple[int, int], Point] = {}
    for cut in cuts:
        if cut.kind in ("outline", "hole") and cut.placement is not None and cut.contour is not None:
            on_contour = (move.segment.start for move in cut.moves if move.role not in ("lead-in", "notch", "link"))
            starts.setdefault((cut.placement, cut.contour), next(on_contour, cut.start))
    by_hand = {(index, start.contour) for index, _ in starts for start in sheet.placements[index].starts}
    return [
        {"placement": placement, "contour": contour, "at": at, "by_hand": (placement, contour) in by_hand}
        for (placement, contour), at in starts.items()
    ]


def remarks_of(program: Program, job: Job) -> list[RemarkView]:
    """Returns the faults, then the notes, of a one-sheet job. Those that say the same become one remark."""
    remarks: dict[tuple[RemarkLevel, str], RemarkView] = {}

    def add(level: RemarkLevel, message: str, at: Point | None, line: int | None = None) -> None:
        if (level, message) not in remarks:
            remarks[level, message] = {**warning_view(job, message), "level": level, "places": [], "line": line}
        remarks[level, message]["places"] += [at] if at else []

    for fault in program.faults:
        add("error", with_advice(fault, fault.message), fault.at, fault.line)
    # Only the first remarks are shown, and one about a pierce must not be lost.
    for note in sorted(program.notes, key=lambda note: note.kind != "pierce"):
        # Nearly every tight layout moves some leads, and that needs nobody's care.
        add("detail" if note.kind == "lead" else "warning", note.message, note.at)
    return sorted(remarks.values(), key=lambda remark: remark["level"] == "detail")[:_MAX_REMARKS]
