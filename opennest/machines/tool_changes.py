"""How a router gets from one tool to the next: by its controller's tool change, by a pause, or by a file for each."""

from typing import Literal

from opennest.machines.dialect import Dialect
from opennest.model.machine import Machine

ChangeMethod = Literal["controller", "pause", "files"]

LOAD_COMMENT = "Load T{}:"
"""How the comment starts that tells the operator which tool to put in. The read-back goes by it at a pause."""


def change_method(machine: Machine, dialect: Dialect) -> ChangeMethod:
    """Returns the way that is set, if the dialect has the lines for it. Any dialect can have a file for each tool."""
    wanted = machine.router.tool_change
    if wanted == "pause" and dialect.write.tool_pause and dialect.comments != "none":
        return "pause"
    return "controller" if wanted in ("auto", "controller") and dialect.write.tool_change else "files"


def change_advice(machine: Machine, dialect: Dialect, titles: list[str]) -> str:
    """Returns what the operator must know of a sheet that takes these tools, in this order."""
    method, tools = change_method(machine, dialect), ", then ".join(titles)
    if method == "controller":
        return (
            f"This sheet takes {tools}. The controller must be set to act on a tool change, which some skip, and "
            "must know or measure each tool's length."
        )
    if method == "pause":
        return f"This sheet takes {tools}. The program pauses for each change: the new tip must be at the same Z0."
    unable = (
        ""
        if machine.router.tool_change in ("auto", "files")
        else " This post-processor has no other way to change tools."
    )
    return f"This sheet has a file for each tool: {tools}. Run them in that order, and set Z0 again for each.{unable}"


def clear_height(machine: Machine) -> float:
    """Returns the height at which a router travels to its first cut, and after each tool change."""
    return max(machine.rapids.safe_height, machine.router.clamp_height or 0.0)
