"""Words what a drill needs that it cannot take from the cut chart, which is written for an end mill."""

from collections.abc import Iterator

from opennest.cam.toolpath import Note, Toolpath
from opennest.model.tool import Tool
from opennest.pointing import pointing
from opennest.units import DisplayUnit, format_with_unit

_TWIST_POINT_SHARE = 0.3
"""The usual point of 118 degrees is this share of the drill's diameter in length."""


def drill_notes(toolpath: Toolpath, units: DisplayUnit) -> Iterator[Note]:
    """Yields a note for each drill that runs at the end mill's speed, or goes through with an unknown point."""
    for tool in (tool for tool in toolpath.tools if tool.kind == "drill"):
        if tool.spindle_speed is None:
            message = (
                f"{tool.title} runs at the end mill's {toolpath.row.power:,.0f} rpm, which is too fast for many "
                "drills. Give it its own spindle speed in the tool library."
            )
            yield Note("material", pointing(message, control="operations"))
        if tool.point_length is None and (below := _greatest_depth(toolpath, tool) - (toolpath.thickness or 0.0)) >= 0:
            usual = format_with_unit(round(_TWIST_POINT_SHARE * tool.diameter, 1), units)
            message = (
                f"The tip of {tool.title} goes only {format_with_unit(below, units)} below the stock, so a pointed "
                f"drill will not break out. Give its point length in the tool library: about {usual} for a twist "
                "drill, or 0 for a flat one."
            )
            yield Note("material", pointing(message, control="operations"))


def _greatest_depth(toolpath: Toolpath, tool: Tool) -> float:
    return -min(move.z for cut in toolpath.cuts if cut.tool == tool for move in cut.moves)
