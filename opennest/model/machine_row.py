"""How a machine cuts one material at one thickness.

A lead's angle is measured from the direction of travel towards the scrap, to the lead's far end: 90 is square to the
edge, 135 comes in from behind, and a lead-out at 45 leaves forwards.
"""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from opennest.model.machine_fields import BEAMS, ROUTER, About, Process, check_settings
from opennest.model.material import Material
from opennest.units import DisplayUnit

LeadInKind = Literal["none", "line", "arc", "line-arc", "line-line", "clean-hole"]
LeadOutKind = Literal["none", "line", "arc", "microtab", "overcut"]

_SINKERS: tuple[Process, ...] = ("plasma", "router")


@dataclass(frozen=True)
class LeadIn:
    kind: Annotated[LeadInKind, About("The shape of the way from the pierce to the contour.")] = "line"
    length: Annotated[float, About("Of the line; of two lines, the one that meets the contour.", "mm", True)] = 3.175
    angle_deg: Annotated[float, About("Of the line to the contour: 90 is square.", "deg", True, 180)] = 90.0
    radius: Annotated[float, About("Of the arc.", "mm", True)] = 2.0
    sweep_deg: Annotated[float, About("How far the arc turns after a line.", "deg", True, 180)] = 135.0
    first_length: Annotated[float, About("Of two lines, the one from the pierce.", "mm", True)] = 3.175
    first_angle_deg: Annotated[float, About("Of that first line to the contour.", "deg", True, 180)] = 135.0

    def __post_init__(self) -> None:
        check_settings(self, "The lead-in")


@dataclass(frozen=True)
class LeadOut:
    kind: Annotated[LeadOutKind, About("How the cut ends.")] = "none"
    length: Annotated[float, About("Of the line, or of the overcut.", "mm", True)] = 1.5
    angle_deg: Annotated[float, About("Of the line to the contour: 90 is square.", "deg", True, 180)] = 90.0
    radius: Annotated[float, About("Of the arc, a quarter turn.", "mm", True)] = 1.5
    gap: Annotated[float, About("The width that a microtab leaves standing.", "mm", True)] = 0.762

    def __post_init__(self) -> None:
        check_settings(self, "The lead-out")


@dataclass(frozen=True)
class Leads:
    lead_in: Annotated[LeadIn, About("Before the contour.")] = field(default_factory=LeadIn)
    lead_out: Annotated[LeadOut, About("After the contour.")] = field(default_factory=LeadOut)

    def __post_init__(self) -> None:
        check_settings(self, "The leads")


@dataclass(frozen=True)
class Row:
    material: Annotated[str, About("Such as steel. Empty suits any material.")] = ""
    grade: Annotated[str, About("Such as S235. Empty suits any grade.")] = ""
    thickness: Annotated[float | None, About("Empty suits any thickness.", "mm", True)] = None
    kerf: Annotated[float, About("The width of the cut; on a router, the tool's diameter.", "mm", most=100)] = 0.2
    feed: Annotated[float, About("The cutting speed.", "mm/min", True)] = 1000.0
    power: Annotated[float, About("The S word: a beam's power, or the spindle's turns a minute.", "", True)] = 1000.0
    spacing: Annotated[float | None, About("Between parts. Empty follows from the kerf.", "mm")] = None
    pierce_s: Annotated[float, About("The wait after each pierce.", "s", most=600, processes=BEAMS)] = 0.0
    pierce_height: Annotated[float, About("Of the head while it pierces.", "mm", processes=BEAMS)] = 0.0
    cut_height: Annotated[float, About("Of the head while it cuts.", "mm", processes=BEAMS)] = 0.0
    mark_feed: Annotated[float | None, About("For marks. Empty is the cutting speed.", "mm/min", True)] = None
    mark_power_percent: Annotated[float, About("For marks, of the cutting power.", "%", True, 100, BEAMS)] = 20.0
    pass_depth: Annotated[float, About("The most that one pass takes.", "mm", True, processes=ROUTER)] = 3.0
    plunge_feed: Annotated[float, About("Going down; at most the feed.", "mm/min", True, processes=_SINKERS)] = 300.0
    library: Annotated[str, About("The controller's own name or number for this material.", processes=BEAMS)] = ""
    mark_library: Annotated[str, About("The same, for marks.", processes=BEAMS)] = ""
    outline: Annotated[Leads, About("The leads of outlines.", processes=BEAMS)] = field(default_factory=Leads)
    hole: Annotated[Leads, About("The leads of holes.", processes=BEAMS)] = field(default_factory=Leads)
    round_hole: Annotated[Leads | None, About("Empty is as for other holes.", processes=BEAMS)] = None

    def __post_init__(self) -> None:
        check_settings(self, "The material")

    def describe(self, unit: DisplayUnit) -> str:
        return Material(f"{self.material or 'any material'} {self.grade}".strip(), self.thickness).describe(unit)
