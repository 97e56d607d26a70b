"""A cutting machine and its settings."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from opennest.errors import InputError
from opennest.model.chart_choice import best_row, is_meant_for, row_warning
from opennest.model.cut_chart import ChartRow
from opennest.model.machine_rules import OrderRules, PlasmaRules, ProbeRules, RapidRules, Rates, RouterRules, TabRules
from opennest.model.machine_schema import (
    BEAMS,
    EVERY_PROCESS,
    LASER,
    PLASMA,
    ROUTER,
    SAW,
    Process,
    SettingInfo,
    check_settings,
)
from opennest.model.material import Material
from opennest.model.saw_rules import SawRules
from opennest.model.stock import Margins, Stock
from opennest.model.tool import Tool
from opennest.units import DisplayUnit

Compensation = Literal["geometry", "controller"]

_ROUTER_STOCK_SIZE = 1219.0, 610.0
"""The width and height of the stock that a new router job starts with: 4 x 2 ft, a quarter of a full sheet."""

_FULL_SHEET_SIZES = (2440.0, 1220.0), (2438.4, 1219.2), (1220.0, 2440.0), (1219.2, 2438.4)
"""A router starts with the first of these that its bed is known to take: the metric sheet or 8 x 4 ft, either way."""

_SAW_STOCK_SIZE = 2440.0, 1220.0
"""The same for a saw: a full sheet."""

_ROUTER_THICKNESS = 19.0
"""The thickness that a router cuts through when the job states none: 3/4 in."""

_ROUTER_SPACING_IN_TOOLS = 2
"""A router's default spacing in tool diameters, so that neighbouring parts each have a groove of their own."""

_BEAM_SPACING_IN_KERFS = 4
"""A beam's default spacing in kerfs, so that a web of scrap is left between two cuts."""

_PLASMA_SPACING_IN_KERFS = 2
"""A plasma's default spacing in kerfs: one for each part's cut. The nest adds room where a pierce needs it."""

_MIN_BEAM_SPACING = 2.0
"""The least default spacing of a beam, since a few fine kerfs would leave no space for a lead-in."""


@dataclass(frozen=True)
class Machine:
    """Describes a cutting machine: its process, its controller's dialect, its cut chart and its rules.

    Make one with `opennest.machine`. The cut chart is `rows`, with one row for each material and thickness.

    >>> import opennest
    >>> opennest.machine("qtplasmac").process
    'plasma'
    """

    name: Annotated[str, SettingInfo("What the shop calls it.", processes=EVERY_PROCESS)]
    process: Annotated[Process, SettingInfo("What does the cutting.", processes=EVERY_PROCESS)] = "laser"
    post: Annotated[str, SettingInfo("The kind of G-code that its controller reads.")] = "grbl"
    dialect: Annotated[str, SettingInfo("The shop's own dialect, as TOML text, in place of a built-in one.")] = ""
    units: Annotated[DisplayUnit, SettingInfo("The units of the G-code. Unless set, an inch job gets inches.")] = "mm"
    bed_width: Annotated[
        float | None, SettingInfo("The travel along x. Empty is not checked.", "mm", positive=True)
    ] = None
    bed_height: Annotated[
        float | None, SettingInfo("The travel along y. Empty is not checked.", "mm", positive=True)
    ] = None
    quadrant: Annotated[
        Literal[1, 2, 3, 4], SettingInfo("The origin: 1 lower left, 2 lower right, 3 upper right, 4 upper left.")
    ] = 1
    rapid_speed: Annotated[float, SettingInfo("How fast the head travels between cuts.", "mm/min", positive=True)] = (
        6000.0
    )
    acceleration: Annotated[float, SettingInfo("Used only to estimate the cutting time.", "mm/s2", positive=True)] = (
        500.0
    )
    thickness: Annotated[
        float | None, SettingInfo("Cut as if the stock were this thick. Empty uses its own.", "mm", positive=True)
    ] = None
    compensation: Annotated[
        Compensation, SettingInfo("Who allows for the cut's width: OpenNest, or G41/G42.", processes=BEAMS)
    ] = "geometry"
    reverse: Annotated[bool, SettingInfo("Cut outlines counter-clockwise and holes clockwise.")] = False
    leads: Annotated[bool, SettingInfo("Pierce in the scrap, and lead in to each edge.", processes=BEAMS)] = True
    tabs: Annotated[bool, SettingInfo("Leave tabs that hold the parts.")] = False
    marks: Annotated[bool, SettingInfo("Engrave the parts' marks.")] = True
    dogbones: Annotated[bool, SettingInfo("Relieve the inside corners of every part.", processes=ROUTER)] = False
    common_lines: Annotated[bool, SettingInfo("Cut once where straight edges lie one kerf apart.", processes=BEAMS)] = (
        False
    )
    rows: Annotated[tuple[ChartRow, ...], SettingInfo("By material, grade and thickness.", processes=EVERY_PROCESS)] = (
        field(default=(ChartRow(),))
    )
    tab: Annotated[TabRules, SettingInfo("The size and number of tabs.")] = field(default_factory=TabRules)
    order: Annotated[OrderRules, SettingInfo("What is cut when.")] = field(default_factory=OrderRules)
    rapids: Annotated[RapidRules, SettingInfo("Moves between cuts.")] = field(default_factory=RapidRules)
    plasma: Annotated[PlasmaRules, SettingInfo("Pierces, small holes and chains.", processes=PLASMA)] = field(
        default_factory=PlasmaRules
    )
    router: Annotated[RouterRules, SettingInfo("Passes and depths.", processes=ROUTER)] = field(
        default_factory=RouterRules
    )
    rates: Annotated[Rates, SettingInfo("For costs.", processes=EVERY_PROCESS)] = field(default_factory=Rates)
    keep_mm: Annotated[bool, SettingInfo("Write millimetres even for a job in inches.")] = False
    touch_off: Annotated[bool, SettingInfo("Probe for the plate before each pierce.", processes=PLASMA)] = False
    probe: Annotated[ProbeRules, SettingInfo("The touch-off.", processes=PLASMA)] = field(default_factory=ProbeRules)
    max_power: Annotated[
        float | None, SettingInfo("The S word for full power or speed. Empty is not checked.", positive=True)
    ] = None
    chain: Annotated[bool, SettingInfo("Cut neighbouring outlines from one pierce.", processes=PLASMA)] = False
    tools: Annotated[tuple[Tool, ...], SettingInfo("The tool library.", processes=ROUTER)] = ()
    fill_angle_deg: Annotated[
        float, SettingInfo("The slant of an engraved area's lines, from X.", "deg", maximum=360, processes=BEAMS)
    ] = 0.0
    overscan: Annotated[
        float | None,
        SettingInfo(
            "The dark run at each end of a fill's lines. Empty is what the speed needs.", "mm", processes=LASER
        ),
    ] = None
    etch_names: Annotated[bool, SettingInfo("Mark each part with its name.")] = False
    name_height: Annotated[float, SettingInfo("The height of etched names, where they fit.", "mm", positive=True)] = 6.0
    drill_diameter: Annotated[
        float | None,
        SettingInfo(
            "The drill to use, if the tool library has none.", "mm", positive=True, maximum=100, processes=ROUTER
        ),
    ] = None
    saw: Annotated[SawRules, SettingInfo("The trim, and what the saw can do.", processes=SAW)] = field(
        default_factory=SawRules
    )

    def __post_init__(self) -> None:
        check_settings(self, "The machine")
        if not self.rows:
            raise InputError(f"The machine '{self.name}' needs at least one row of material settings.")
        if self.process == "router" and not all(row.kerf for row in self.rows):
            raise InputError(f"The tool diameter of the router '{self.name}' must be more than 0.")
        numbers = [tool.number for tool in self.tools]
        if twice := [number for number in numbers if numbers.count(number) > 1]:
            raise InputError(f"The machine '{self.name}' has more than one tool with the number {twice[0]}.")

    def row_for(self, material: Material) -> ChartRow:
        """Returns the row of the cut chart to use for a material. There is always one, if only the nearest.

        The rows of the material's kind are taken first. Among those it is the row of the same thickness, else one for
        any thickness, else the nearest within a tenth, else the next thicker, else the thickest.

        >>> from dataclasses import replace
        >>> plain = Machine("laser").rows[0]
        >>> chart = tuple(replace(plain, material="steel", thickness=thickness) for thickness in (3, 6))
        >>> Machine("laser", rows=chart).row_for(Material("Mild steel", 4)).thickness
        6
        """
        return best_row(self.rows, self._as_cut(material))

    def suits(self, material: Material) -> bool:
        """Returns whether some row is meant for all that this material states, and is not merely the nearest."""
        return is_meant_for(self.rows, self.row_for(material), self._as_cut(material))

    def row_warning(self, material: Material, unit: DisplayUnit = "mm") -> str | None:
        """Returns a sentence on which row is used and how far off it is, or None if a row is known to fit."""
        return row_warning(self.rows, self._as_cut(material), unit)

    def cut_width(self, material: Material) -> float:
        """Returns the kerf in this material, or a router's tool diameter."""
        return self.row_for(material).kerf

    def thickness_of(self, material: Material) -> float | None:
        """Returns the thickness to cut: the machine's, else the material's, else its row's. A router always has one."""
        stated = self.thickness or material.thickness or self.row_for(material).thickness
        return stated or (_ROUTER_THICKNESS if self.process == "router" else None)

    def default_spacing(self, material: Material) -> float:
        """Returns the spacing between parts that this machine suggests for a material."""
        row = self.row_for(material)
        if self.process == "saw" or (self.common_lines and self.process != "router"):
            return row.kerf
        if row.spacing is not None:
            return row.spacing
        if self.process == "router":
            return _ROUTER_SPACING_IN_TOOLS * row.kerf
        if self.process == "plasma" and not (self.chain or leaves_tabs(self, row)):
            return _PLASMA_SPACING_IN_KERFS * row.kerf
        return max(_MIN_BEAM_SPACING, _BEAM_SPACING_IN_KERFS * row.kerf)

    def default_stock(self) -> Stock | None:
        """Returns the stock that a new job on a router or a saw starts with. Other machines suggest none."""
        if self.process == "saw":
            return Stock(*_SAW_STOCK_SIZE, margins=Margins.all(self.saw.trim))
        if self.process != "router":
            return None
        margins = Margins.all(0.0 if self.router.vacuum_table else self.router.margin)
        along_x, along_y = (round(side or 0.0, 3) for side in (self.bed_width, self.bed_height))
        size = next(((x, y) for x, y in _FULL_SHEET_SIZES if x <= along_x and y <= along_y), _ROUTER_STOCK_SIZE)
        return Stock(*size, margins=margins, material=Material("", self.thickness or _ROUTER_THICKNESS))

    @property
    def scribe_offset(self) -> tuple[float, float]:
        """Returns the way from a plasma's torch to the scribe that makes its marks. It is 0 if no scribe does."""
        has_scribe = self.process == "plasma" and self.plasma.marker == "scribe"
        return (self.plasma.scribe_x, self.plasma.scribe_y) if has_scribe else (0.0, 0.0)

    def _as_cut(self, material: Material) -> Material:
        """Returns the material with the machine's own thickness, if it has one."""
        return Material(material.name, self.thickness) if self.thickness else material


def leaves_tabs(machine: Machine, row: ChartRow) -> bool:
    """Returns whether a beam leaves tabs or microtabs on outlines, which need scrap to hold on to."""
    return machine.tabs or (machine.leads and row.outline.lead_out.kind == "microtab")
