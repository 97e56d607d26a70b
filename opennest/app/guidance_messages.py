"""The types with which Python leads the page's user: the steps of a job, and warnings with their links."""

from typing import Literal, TypedDict

from opennest.geometry.box import Point
from opennest.pointing import Control

StepState = Literal["todo", "done", "warning", "error"]
Target = Control | Literal[
    "add-parts", "part", "file", "add-stock", "stock", "setting", "toolpath", "download", "download-warnings"
]  # fmt: skip
"""Where a click leads. `web/panels/leading.tsx` knows the way to each."""


class StepView(TypedDict):
    """How one step of the job stands."""

    state: StepState
    text: str
    """What to do, or what was done, in a few words."""
    target: Target
    index: int
    """Which part, stock, sheet or finding the target is, or which row of the cut chart."""


class LinkView(TypedDict):
    """A button that leads from a warning to what it is about, or to its cure."""

    label: str
    target: Target
    index: int
    """As in a step."""
    key: str
    """The key of a machine's setting, or the name of a file."""
    at: Point | None
    """The place on a sheet's toolpath."""


class WarningView(TypedDict):
    """A warning in the page's words, with the links that lead from it."""

    message: str
    links: list[LinkView]
