"""A router's tool, as its tool library lists it."""

from dataclasses import dataclass
from typing import Annotated, Literal

from opennest.model.machine_schema import SettingInfo, check_settings

ToolKind = Literal["end-mill", "drill", "v-bit"]
"""An end mill cuts sideways, a drill only goes down, and a V-bit or engraver only marks."""

MAX_TOOL_NUMBER = 9999


@dataclass(frozen=True)
class Tool:
    """Describes one tool of a router. A feed, speed or step that is None follows the cut chart.

    >>> Tool(2, kind="drill", diameter=5).title
    'T2 drill'
    """

    number: Annotated[int, SettingInfo("The T word that loads it.", positive=True, maximum=MAX_TOOL_NUMBER)] = 1
    name: Annotated[str, SettingInfo("What the shop calls it.")] = ""
    kind: Annotated[ToolKind, SettingInfo("An end mill, a drill, or a V-bit or engraver.")] = "end-mill"
    diameter: Annotated[float, SettingInfo("How wide it cuts.", "mm", positive=True, maximum=100)] = 6.0
    cutting_length: Annotated[
        float | None, SettingInfo("The deepest that it can cut. Empty is not checked.", "mm", positive=True)
    ] = None
    feed: Annotated[float | None, SettingInfo("The cutting speed.", "mm/min", positive=True)] = None
    plunge_feed: Annotated[float | None, SettingInfo("Its speed going down.", "mm/min", positive=True)] = None
    spindle_speed: Annotated[float | None, SettingInfo("In turns a minute.", positive=True)] = None
    step_down: Annotated[float | None, SettingInfo("The most that one pass or peck takes.", "mm", positive=True)] = None
    step_over_percent: Annotated[
        float, SettingInfo("The step across a pocket, as a share of the diameter.", "%", positive=True, maximum=100)
    ] = 40.0
    point_length: Annotated[
        float | None, SettingInfo("A drill goes this much deeper in a through hole, to break out.", "mm", maximum=30)
    ] = None

    def __post_init__(self) -> None:
        check_settings(self, "The tool")

    @property
    def title(self) -> str:
        """Returns the tool's number with its name, or else with its kind."""
        return f"T{self.number} {self.name or self.kind.replace('-mill', ' mill').replace('v-', 'V-')}"
