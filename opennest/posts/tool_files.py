"""Writes a sheet as one whole program for each tool, for a router that cannot change tools within a program."""

from dataclasses import replace
from itertools import groupby

from opennest.cam.memory import SheetMemory
from opennest.cam.toolpath import Toolpath
from opennest.geometry.box import Point
from opennest.machines.dialect import Dialect
from opennest.machines.tool_changes import change_method
from opennest.model.machine import Machine
from opennest.posts.output import PostOutput, ToolFile, WrittenPassage
from opennest.posts.writer import writing
from opennest.slices import Sliced, between


def write_sheet(
    toolpath: Toolpath,
    machine: Machine,
    dialect: Dialect,
    origin: Point,
    header: list[str],
    part_names: list[str],
    memory: SheetMemory,
) -> Sliced[PostOutput]:
    """Writes a sheet as one program, or else as the program of each tool, one after another."""
    if len(toolpath.tools) < 2 or change_method(machine, dialect) != "files":
        return (yield from writing(toolpath, machine, dialect, origin, header, part_names, (), memory))
    whole, files = PostOutput("", [], []), []
    passages: dict[int, WrittenPassage] = {}
    file_count = len(toolpath.tools)
    for count, (tool, cuts) in enumerate(groupby(toolpath.cuts, lambda cut: cut.tool), 1):
        assert tool is not None
        own_header = [*header, f"File {count} of {file_count} for this sheet"]
        own = replace(toolpath, cuts=tuple(cuts))
        work = writing(own, machine, dialect, origin, own_header, part_names, toolpath.part_order, memory)
        output = yield from between((count - 1) / file_count, count / file_count, work)
        passages |= {len(whole.line_cuts) + line: passage for line, passage in output.passages.items()}
        files.append(ToolFile(len(whole.line_cuts), tool.number))
        whole = PostOutput(
            whole.text + output.text, whole.line_cuts + output.line_cuts, whole.line_roles + output.line_roles
        )
    return whole._replace(files=tuple(files), passages=passages)


def texts_by_suffix(text: str, files: tuple[ToolFile, ...]) -> dict[str, str]:
    """Returns the text of each of a sheet's files, by what its name ends in before the extension.

    >>> texts_by_suffix("a\\nb\\n", (ToolFile(0, 2), ToolFile(1, 1)))
    {'-1-T2': 'a\\n', '-2-T1': 'b\\n'}
    """
    if not files:
        return {"": text}
    lines, ends = text.splitlines(keepends=True), [*(file.first_line for file in files[1:]), None]
    return {
        f"-{count}-T{file.tool}": "".join(lines[file.first_line : end])
        for count, (file, end) in enumerate(zip(files, ends, strict=True), 1)
    }
