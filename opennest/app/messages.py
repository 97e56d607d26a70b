"""The types of the messages that pass between the page and Python.

This module holds what every command shares: the reply, and the view of the job inside it. `guidance_messages` and
`bridge_messages` hold the rest, and a reply that only one command gives is defined beside that command.
`builder/message_types.py` turns them all into TypeScript, so mypy checks this side and tsc the other. Lengths are
millimetres, and y points up.

Defining these classes takes time, so the modules that the page loads at its start import them only for type checking.
"""

from collections.abc import Sequence
from typing import Annotated, TypedDict

from opennest.app.guidance_messages import LinkView, StepView, WarningView
from opennest.app.known_faults import FailedProgram
from opennest.checks.finding import FindingKind, Level
from opennest.geometry.box import Box, Point
from opennest.units import DisplayUnit

JsonPoint = Annotated[Sequence[float], Point]
"""A point that the page sends. JSON has no tuples, so it arrives as a list."""
JsonBox = Annotated[Sequence[float], Box]
"""A box that the page sends, which arrives as a list too."""


class UploadedFile(TypedDict):
    """A file that the user chose or dropped."""

    name: str
    data: bytes


class WorkedView(TypedDict):
    """The contours of a part that have one operation and a colour of their own, as SVG path data."""

    colour: str
    areas: str
    """What is filled, pocketed or drilled."""
    lines: str
    depth: float


class ShapeView(TypedDict):
    """A part's shape, as SVG path data in the part's own coordinates."""

    body: str
    """The outline and the holes."""
    marks: str
    """The marks that have no colour of their own."""
    slits: str
    worked: list[WorkedView]
    box: Box
    is_panel: bool
    """Whether it nearly fills its box. Such parts look alike, and have space for their names to be drawn on them."""


class DoubtsView(TypedDict):
    """What is in doubt about how a file was read."""

    reasons: list[str]
    likely_scale: float | None
    """How many times larger its parts may be, if the file suggests another size."""


class PartView(TypedDict):
    """One row of the parts list."""

    name: str
    shape: int
    """The key of its shape in the view's `shapes`."""
    quantity: int
    is_filler: bool
    """Whether it takes the spare room. Any other part of quantity 0 is left out."""
    placed: int
    priority: int
    rotations: str
    """The part's own rotations, or empty if it follows the job's."""
    mirror: bool | None
    """Whether it may be mirrored, or None if it follows the job."""
    material: str
    thickness: float | None
    thickness_text: str
    """The thickness with its unit, as a gauge or a fraction in an inch job."""
    has_stock: bool
    """Whether any stock is of its material."""
    finger_joints: bool
    kit: str
    kit_sets: int
    source: str
    """The name of the file that it came from, if any."""
    doubts: DoubtsView | None
    """The doubts about that file which the user has yet to settle."""
    from_name: str
    """What the part still has from its file's name, in words, or empty."""
    unplaced_reason: str
    """Why no nest could place it, or empty if one could."""
    banded_edges: list[str]
    band_allowance: tuple[float, float]
    """What its bands add to its size along x and along y."""


class KeepOutView(TypedDict):
    """A keep-out zone of some stock."""

    path: str
    """Its edge, as SVG path data."""
    box: Box


class StockView(TypedDict):
    """One entry of the stock list."""

    name: str
    width: float | None
    """The width of a sheet, or None for a roll."""
    height: float
    count: int | None
    """How many sheets there are, or None for as many as are needed."""
    used: int
    cost: float | None
    margins: tuple[float, float, float, float]
    """The left, bottom, right and top margins."""
    material: str
    thickness: float | None
    thickness_text: str
    """The thickness with its unit, as a gauge or a fraction in an inch job."""
    outline: str
    """A remnant's edge as SVG path data, or empty for other stock."""
    usable: str
    """The inner edge of a remnant's margin as SVG path data, or empty for other stock."""
    keep_outs: list[KeepOutView]
    cut_width: float
    """The kerf, or the tool's diameter, in this stock."""


class PlacementView(TypedDict):
    """One copy of a part on a sheet."""

    part: int
    x: float
    y: float
    rotation: float
    """The angle in degrees, counter-clockwise."""
    mirrored: bool
    pin: Point | None
    """Where its pin is drawn, if it is pinned."""
    box: Box


class SheetFacts(TypedDict):
    """All that the page shows of a sheet, apart from its placements."""

    stock: int
    width: float
    height: float
    material: str
    """The material and thickness, in words."""
    repeat: int
    utilisation: float
    saw_cuts: list[tuple[Point, Point, int]]
    """The start and end of each cut of a saw, and the number of its step in the plan."""


class SheetView(SheetFacts):
    """A sheet with all its placements."""

    placements: list[PlacementView]


class SheetUpdate(SheetFacts):
    """A sheet as it is sent to the page."""

    placements: Sequence[PlacementView | None]
    """Each placement, or None where it is the same as in the last view."""


class FindingView(TypedDict):
    """An error or a warning about the layout."""

    kind: FindingKind
    level: Level
    message: str
    advice: str
    """What to do about it, or empty if the message says so."""
    sheet: int
    placements: list[int]
    at: Point
    box: Box
    """The area of the sheet to zoom to."""


class SettingsView(TypedDict):
    """The job's nesting settings."""

    spacing: float
    rotations: str
    mirror: bool
    part_in_hole: bool
    engine: str
    seconds: float
    seed: int
    layout_cost: float


class MaterialView(TypedDict):
    """A material, of which either half may be unstated."""

    material: str
    thickness: float | None
    thickness_text: str
    """The thickness as the shop says it, with its unit."""


class MaterialOrderView(TypedDict):
    """One line of the order by material."""

    material: MaterialView
    placed: int
    unplaced: int
    sheets: int
    cost: float | None


class MaterialQuestionView(TypedDict):
    """Asks what some parts are made of, since their stock would otherwise be a guess."""

    parts: list[int]
    unstated: str
    """What they lack, in words. It is empty if they have a name, but the stock's says more or less than it."""
    answers: list[MaterialView]


class ScoreView(TypedDict):
    """How one engine did in a nest."""

    engine: str
    won: bool
    unplaced: int
    sheets: int
    utilisation: float
    used_length: float
    """How far the parts reach along the last sheet."""
    cost: float | None


class OutlookView(TypedDict):
    """How the last nest improved over time, and what more time could do."""

    curve: list[tuple[float, float, int]]
    """The seconds, utilisation and number of sheets at each improvement."""
    seconds: float
    """The time that the curve spans."""
    summary: str
    """What the lower bound and the curve say, in a sentence or two. It is empty while the nest runs."""
    may_save_a_sheet: bool


class TotalsView(TypedDict):
    """The figures below the sheet."""

    utilisation: float
    sheets: int
    offcut: tuple[float, float] | None
    """The width and height of the unused end of the last sheet, if it is worth keeping."""
    cost: float | None
    """The cost of the stock, if every sheet has one and the layout has no errors."""
    errors: int
    warnings: int


class SessionState(TypedDict):
    """What the page shows of the session, besides the job."""

    nesting: bool
    download_warnings: list[WarningView] | None
    """The warnings with which the programs of the job, as it now is, were downloaded. None if they have not been."""
    failed_program: FailedProgram | None
    """The first sheet whose program has been found unsafe, or could not be made."""
    undo: str | None
    """The name of the change that Undo would take back, if there is one."""
    redo: str | None
    """The name of the change that Redo would make again, if there is one."""
    scores: list[ScoreView]
    """How each engine did, best first, for as long as the layout is the one that they made."""
    outlook: OutlookView | None


class ViewUpdate(SessionState):
    """All that the page draws. Sheets, placements and shapes that it has already are left out."""

    revision: int
    """A number that is new in each update."""
    name: str
    units: DisplayUnit
    is_sawn: bool
    """Whether the machine is a saw, which has a plan in place of a program."""
    parts: list[PartView]
    stock: list[StockView]
    materials: list[str]
    """The names of the materials that the job and its machine know."""
    order: list[MaterialOrderView]
    """The order by material, or nothing if it has only one."""
    questions: list[MaterialQuestionView]
    chart_warnings: list[WarningView]
    """A sentence for each material of the layout whose row of the cut chart is a guess."""
    settings: SettingsView
    sheets: list[SheetUpdate | None]
    """Each sheet, or None where it is the same as in the last view."""
    shapes: dict[int, ShapeView]
    """The shapes that the page does not have yet, by key."""
    findings: list[FindingView]
    """The first few hundred findings, errors first."""
    levels: list[dict[int, Level]]
    """For each sheet, the level of the worst finding of each placement that has one."""
    totals: TotalsView
    steps: list[StepView]
    """The steps parts, stock, machine, nest and cut, in that order."""


class SheetSelection(TypedDict):
    """A sheet to show, and the placements to select on it."""

    sheet: int
    placements: list[int]


class Reply(TypedDict, total=False):
    """What the reply to any command, or an event of a running nest, may hold. The page acts on each key by itself."""

    view: ViewUpdate
    """The new view. The session adds it whenever something that the page draws has changed."""
    select: SheetSelection
    fit: bool
    """Whether to zoom out to the whole sheet, as when another job is opened."""
    notice: str
    """A sentence to show as a notice."""
    problem: str
    """A sentence to show as an error."""
    links: list[LinkView]
    """Where that error leads."""
    share_done: float
    """The progress of the running nest, from 0 to 1."""
    layout_kept: bool
    """Whether a nest has ended with the layout that the job already had."""
