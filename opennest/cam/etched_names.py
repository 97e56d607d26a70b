"""Adds each part's name to its marks, for a machine that has `etch_names` on.

From there on a name is a mark like any other, on the layer `NAME_LAYER`: it is planned, read back and exported as one.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from opennest.cam.toolpath import Note
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.model.operation import operation_for
from opennest.model.shape import NAME_LAYER, Contour, Shape
from opennest.units import format_with_unit

if TYPE_CHECKING:
    from opennest.lettering.name_on_part import FittedName

_MIN_HEIGHT = 2.0
"""A name is not shrunk below this many millimetres, since it would be hard to read across a bench."""
_MIN_HEIGHT_IN_STROKES = 3
"""Letters that are lower than this many widths of their stroke run together."""
_CLEARANCE = 1.0
"""The millimetres of plain material between the edge of a name's strokes and anything else."""


class NamedSheet(NamedTuple):
    """A sheet whose parts bear their names. Its placements keep their positions."""

    job: Job
    sheet: Sheet
    machine: Machine
    notes: tuple[Note, ...] = ()


def with_names(job: Job, sheet: Sheet, machine: Machine) -> NamedSheet:
    """Returns the sheet with a name on each part that has room, or as it is if the machine etches no names.

    Mirrored copies become a part of their own, whose name is drawn backwards. If the machine has `marks` off, the names
    take the place of the marks.
    """
    if not machine.etch_names:
        return NamedSheet(job, sheet, machine)
    parts, placements, notes = list(job.parts), [], []
    named: dict[tuple[int, bool], tuple[int, str]] = {}
    kerf = machine.cut_width(job.material_of(sheet))
    for index, placement in enumerate(sheet.placements):
        key = placement.part, placement.mirrored
        if key not in named:
            part, number = job.parts[placement.part], str(placement.part + 1)
            # A name that came with the drawing is one that an earlier export etched.
            marks = tuple(mark for mark in part.shape.marks if mark.layer != NAME_LAYER)
            shape, stroke = replace(part.shape, marks=marks), _stroke_width(job, part.shape, machine, kerf)
            least = max(min(_MIN_HEIGHT, machine.name_height), _MIN_HEIGHT_IN_STROKES * stroke)
            heights, name = (least, max(least, machine.name_height)), " ".join(part.name.split())
            # A router's marks and grooves may be as wide as its main tool.
            clearance = _CLEARANCE + (stroke + (kerf if marks else 0.0)) / 2
            fitted = _fitted(shape, (name, number), heights, clearance)
            if not machine.marks:
                marks = tuple(mark for mark in marks if mark.operation in ("pocket", "drill"))
            if fitted:
                marks += tuple(Contour(path, NAME_LAYER) for path in fitted.paths(mirrored=placement.mirrored))
            message, lowest = "", format_with_unit(least, job.units)
            if not fitted:
                message = (
                    f"'{part.name}' has no room for its name or number, even {lowest} high, so it gets none. "
                    "Label it by hand."
                )
            elif fitted.text != name:
                why = "its name has no room, or has a letter that the font lacks"
                message = f"'{part.name}' is etched with its number, {number}: {why}."
            named[key] = len(parts), message
            parts.append(replace(part, shape=replace(shape, marks=marks)))
        position, message = named[key]
        placements.append(replace(placement, part=position))
        notes += [Note("name", message, job.box_of(placement).centre, index)] if message else []
    machine = replace(machine, marks=True, etch_names=False)
    return NamedSheet(
        replace(job, parts=tuple(parts)), replace(sheet, placements=tuple(placements)), machine, tuple(notes)
    )


def _stroke_width(job: Job, shape: Shape, machine: Machine, kerf: float) -> float:
    """Returns how wide the strokes of a name come out. A scribe or a V-bit draws a fine line."""
    if machine.process == "plasma" and machine.plasma.marker == "scribe":
        return 0.0
    if machine.process != "router":
        return kerf
    named = Shape(shape.outline, marks=(Contour(shape.outline.path, NAME_LAYER),))
    number = operation_for(job.operations, named, 1).tool
    tool = next((tool for tool in machine.tools if tool.number == number), None)
    return kerf if tool is None else 0.0 if tool.kind == "v-bit" else tool.diameter


@lru_cache(maxsize=1024)
def _fitted(shape: Shape, texts: tuple[str, str], heights: tuple[float, float], clearance: float) -> FittedName | None:
    # The page fetches this package, and its font, only when it is first imported.
    from opennest.lettering.name_on_part import fitted_name

    areas = [mark.path for mark in shape.marks if mark.operation and mark.path.closed]
    return fitted_name(shape, areas, texts, heights, clearance)
