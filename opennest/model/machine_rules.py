"""The groups of machine settings that hold whatever the material."""

from dataclasses import dataclass
from typing import Annotated, Literal

from opennest.errors import InputError
from opennest.model.machine_fields import BEAMS, ROUTER, About, check_settings

TabKind = Literal["normal", "breaker", "machine"]
OrderKind = Literal[
    "advanced", "right-side", "left-side", "bottom-side", "right-side-alternating", "edge-start", "least-travel"
]
Planner = Literal["safe-height", "direct", "avoid"]
START_KINDS = ("corner", "line", "arc", "tangent")


@dataclass(frozen=True)
class Tabs:
    """Whether there are any is Machine.tabs."""

    kind: Annotated[TabKind, About("A gap, a notched gap, or the controller's own.", processes=BEAMS)] = "normal"
    width: Annotated[float, About("As left standing.", "mm", True)] = 0.762
    height: Annotated[float, About("Above the underside of the stock.", "mm", True, processes=ROUTER)] = 2.0
    count: Annotated[int, About("The least number on each contour.", most=1000)] = 1
    every: Annotated[float | None, About("More are added to keep them about this far apart.", "mm", True)] = None
    holes: Annotated[bool, About("Whether holes get tabs too.")] = False
    least_hole: Annotated[float, About("Holes smaller than this get none.", "mm")] = 25.0
    greatest_hole: Annotated[float | None, About("Holes larger than this get none.", "mm", True)] = None
    lead_in: Annotated[bool, About("Pierce in the scrap after each tab.", processes=BEAMS)] = True
    lead_out: Annotated[bool, About("Leave into the scrap before each tab.", processes=BEAMS)] = False
    notch_depth: Annotated[float, About("Of a breaker's notch into the tab.", "mm", True, processes=BEAMS)] = 0.25
    notch_angle_deg: Annotated[float, About("Of a breaker's leads to the edge.", "deg", True, 90, BEAMS)] = 45.0
    notch_lead: Annotated[float, About("The length of a breaker's leads.", "mm", True, processes=BEAMS)] = 1.5
    number: Annotated[int, About("The controller's number for a machine tab.", most=9999, processes=BEAMS)] = 1

    def __post_init__(self) -> None:
        check_settings(self, "The tab")


@dataclass(frozen=True)
class Order:
    kind: Annotated[OrderKind, About("The order of the parts on a sheet.")] = "advanced"
    lanes: Annotated[Literal["rows", "columns"], About("Which way the advanced order runs.")] = "rows"
    lane_gap: Annotated[float, About("The least distance between rows or columns.", "mm")] = 6.35
    alternate: Annotated[bool, About("Whether rows of parts and of holes run there and back.")] = True
    small_hole: Annotated[float, About("In the advanced order, holes up to this size go first.", "mm")] = 38.1
    medium_hole: Annotated[float, About("Holes up to this size go next.", "mm")] = 203.2
    hole_distance: Annotated[float, About("The least from the last small hole to the first medium one.", "mm")] = 0.0
    starts: Annotated[str, About("Where contours start, best first: corner, line, arc, tangent.")] = ", ".join(
        START_KINDS
    )

    def __post_init__(self) -> None:
        check_settings(self, "The order")
        if not self.start_kinds or set(self.start_kinds) - set(START_KINDS):
            kinds = ", ".join(START_KINDS)
            raise InputError(f"The order setting 'starts' must list some of {kinds}; not {self.starts!r:.60}.")

    @property
    def start_kinds(self) -> list[str]:
        return self.starts.lower().replace(",", " ").split()


@dataclass(frozen=True)
class Rapids:
    planner: Annotated[Planner, About("When the head lifts between cuts.", processes=BEAMS)] = "safe-height"
    safe_height: Annotated[float, About("Of a lifted head or tool, above the stock.", "mm", True)] = 6.0
    lift_s: Annotated[float, About("The time to lift the head and lower it again.", "s", processes=BEAMS)] = 1.0
    clearance: Annotated[float, About("How wide a low head goes round cut parts.", "mm", True, processes=BEAMS)] = 0.5

    def __post_init__(self) -> None:
        check_settings(self, "The rapids")


@dataclass(frozen=True)
class Plasma:
    small_hole: Annotated[float, About("Holes up to this size are cut with height control off.", "mm")] = 32.0
    small_hole_feed_percent: Annotated[float, About("Their speed, of the feed.", "%", True, 100)] = 60.0
    overcut: Annotated[float, About("How far their cut runs on past its start.", "mm")] = 4.0

    def __post_init__(self) -> None:
        check_settings(self, "The plasma")


@dataclass(frozen=True)
class Router:
    passes: Annotated[Literal["by-layer", "by-part"], About("All parts at each depth, or each right through.")] = (
        "by-layer"
    )
    entry: Annotated[Literal["ramp", "plunge"], About("How the tool goes down.")] = "ramp"
    ramp_angle_deg: Annotated[float, About("The slope of a ramp.", "deg", True, 89)] = 10.0
    spring_pass: Annotated[bool, About("Repeat the last depth.")] = False
    through: Annotated[float, About("How far the last pass goes below the stock.", "mm", most=10)] = 0.2
    mark_depth: Annotated[float, About("Of marks.", "mm", True)] = 0.3
    margin: Annotated[float, About("The sheet's edge that is kept for screws and clamps.", "mm")] = 25.4
    vacuum_table: Annotated[bool, About("A vacuum table needs no such margin.")] = False

    def __post_init__(self) -> None:
        check_settings(self, "The router")


@dataclass(frozen=True)
class Rates:
    per_hour: Annotated[float, About("The cost of an hour on this machine.", "money")] = 0.0
    per_metre: Annotated[float, About("Gas, abrasive or wear, for a metre of cut.", "money")] = 0.0
    per_pierce: Annotated[float, About("Wear, for each pierce.", "money")] = 0.0
    per_sheet: Annotated[float, About("Loading and unloading a sheet.", "money")] = 0.0

    def __post_init__(self) -> None:
        check_settings(self, "The rates")
