"""Writes a toolpath as G-code in one dialect. It decides nothing about where the tool goes.

The writer itself makes the G0 to G3 moves and the comments. Every other line comes from one of the dialect's
templates, each of which belongs to an event such as `cut_on` or `head_up`. This module lays out the program,
`cut_writer` says which events each cut has, and `line_writer` words the lines.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from opennest.cam.memory import SheetMemory
from opennest.cam.toolpath import Cut, Toolpath
from opennest.geometry.box import Point
from opennest.machines.dialect import Dialect
from opennest.machines.tool_changes import change_method
from opennest.model.machine import Machine
from opennest.posts.cut_writer import ENGRAVED, CutWriter
from opennest.posts.formatting import plain_name
from opennest.posts.output import PostOutput
from opennest.slices import Sliced


def writing(
    toolpath: Toolpath,
    machine: Machine,
    dialect: Dialect,
    origin: Point,
    header: list[str],
    part_names: list[str],
    part_order: Sequence[int],
    memory: SheetMemory,
) -> Sliced[PostOutput]:
    """Writes a program whose X0 Y0 is at `origin` on the sheet, and takes from `memory` the passages that still hold.

    `header` holds the opening comments, and `part_names` a name for each placement. Parts are numbered by
    `part_order`, if the toolpath is not the whole sheet's.
    """
    writer = CutWriter(toolpath.row, machine, dialect, origin, memory)
    writer.write_event("opening")
    for line in header:
        writer.write_comment(line)
    first_tool = toolpath.cuts[0].tool if toolpath.cuts else None
    if first_tool:
        writer.announce_tool(first_tool)
    if dialect.units != "unstated":
        writer.write_event("millimetres" if machine.units == "mm" else "inches")
    writer.write_event("start")
    if first_tool and not writer.header_loads_tool and change_method(machine, dialect) == "controller":
        writer.write_event("tool_change")
    writer.write_event("library" if toolpath.row.library else "no_library")
    if any(cut.lowered for cut in toolpath.cuts):
        writer.write_comment("Z0: in focus on top of the stock")
        writer.write_focus(0.0)
    part_numbers = {placement: count for count, placement in enumerate(part_order or toolpath.part_order, 1)}
    passages, cuts_written = {}, 0
    plain_names = {name: plain_name(name) for name in set(part_names)}
    for chains in _by_passage(toolpath.cuts):
        cut = chains[0][0]
        previous, writer.current_cut = writer.current_cut, cut
        if cut.tool and cut.tool != writer.tool:
            writer.change_tool(cut.tool)
            previous = None
        writer.set_power(cut.power)
        writer.set_marking(cut.kind in ENGRAVED)
        if previous is None or cut.placement != previous.placement:
            if cut.placement is None:
                writer.write_comment("Cut-off")
            else:
                name = plain_names[part_names[cut.placement]]
                writer.write_comment(f"Part {part_numbers[cut.placement]}: {name}".strip())
        first_line = len(writer.lines)
        passages[first_line] = writer.write_passage(chains, previous)
        cuts_written += len(chains)
        yield cuts_written / len(toolpath.cuts)
    writer.current_cut = None
    writer.set_marking(False)
    writer.set_focus(0.0)
    writer.set_air(is_on=False)
    writer.clear_clamps()
    writer.write_event("end")
    return PostOutput(writer.text(), writer.line_cuts, writer.line_roles, (), passages)


def _chains(cuts: Sequence[Cut]) -> list[list[Cut]]:
    """Groups each cut with those that go on from it while the beam stays on."""
    chains: list[list[Cut]] = []
    for cut in cuts:
        if not cut.joined:
            chains.append([])
        chains[-1].append(cut)
    return chains


def _by_passage(cuts: Sequence[Cut]) -> Iterator[list[list[Cut]]]:
    """Yields the chains that follow one another on one part with one tool. One that ends on another part is last."""
    for _, group in groupby(_chains(cuts), lambda chain: (chain[0].placement, chain[0].tool)):
        chains = []
        for chain in group:
            chains.append(chain)
            if len(chain) > 1:
                yield chains
                chains = []
        if chains:
            yield chains
