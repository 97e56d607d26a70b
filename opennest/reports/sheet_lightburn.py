"""Writes a sheet as a LightBurn project: the parts' true edges, on layers that hold the settings and the kerf.

LightBurn runs one layer after another. So engraving comes first, then the parts that lie in holes, and holes before
their outlines. Within a layer, each shape has its place in the toolpath as its priority.
"""

import math
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from opennest.cam.etched_names import with_names
from opennest.cam.plan import plan_sheet
from opennest.cam.toolpath import Toolpath
from opennest.errors import InputError
from opennest.formats.palette import LAYER_COLOURS
from opennest.formats.roles import STOCK_LAYER, role_of_layer
from opennest.formats.wording import listed, printable, quoted
from opennest.geometry.box import Box
from opennest.geometry.path import Path, circle_of
from opennest.geometry.region import Region, box_index
from opennest.geometry.segments import Arc
from opennest.machines.beam_settings import beam_settings, full_power
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.model.operation import Operation, operation_for, rank_of
from opennest.pointing import pointing
from opennest.reports.svg_paths import svg_number

_MAX_CURVE_SWEEP = math.pi / 6
"""One cubic curve covers this much of an arc, and so stays within a millionth of the radius."""
_DIGITS = 5
_TOOL_LAYER = len(LAYER_COLOURS)

_PLANNER = {"ByLayer": 0, "ByGroup": -1, "ByPriority": 1, "InnerToOuter": 1, "ByDirection": 0, "ReduceTravel": 0}
"""The settings of LightBurn's cut planner that order by layer, and then by priority. -1 turns an ordering off."""


class _Layer(NamedTuple):
    """What the shapes of one LightBurn layer share."""

    operation: Operation
    stage: tuple[int, ...]
    """Layers run in rising order of this."""
    kerf_side: int = 0
    """1 offsets outermost shapes outwards, and -1 inwards, as holes need on a layer without their outline."""


def lightburn_files(job: Job, warnings: list[str]) -> Iterator[tuple[str, bytes]]:
    """Yields the name and the project of each sheet, and adds to `warnings` what the projects leave out."""
    machine = machine_of(job)
    if machine.process != "laser":
        raise InputError(
            pointing(
                f"A LightBurn project takes its speeds from a laser, and '{machine.name}' is not one. "
                "Choose a laser, or export DXF.",
                control="machine",
            )
        )
    # LightBurn makes its own leads and tabs, and lowers the head whatever the machine's post can do.
    flat = tuple(replace(row, step_down=0.0) for row in machine.rows)
    plain = replace(machine, leads=False, tabs=False, common_lines=False, rows=flat)
    settings = tuple(replace(each, step_down=None) for each in job.operations)
    for number, placed in enumerate(job.sheets, 1):
        if placed.placements:
            named, sheet = with_names(job, placed, machine)[:2] if machine.etch_names else (job, placed)
            toolpath = plan_sheet(replace(named, operations=settings), sheet, plain)
            notes = (pointing(note.message, sheet=number - 1, at=note.at) for note in toolpath.notes)
            warnings += dict.fromkeys(note for note in notes if note not in warnings)
            toolpath = replace(toolpath, row=machine.row_for(job.material_of(placed)))
            yield f"sheet-{number}.lbrn2", sheet_lightburn(named, sheet, machine, toolpath, layout_stamp(job, placed))
    marks = (mark for part in job.placed_counts() for mark in job.parts[part].shape.marks)
    if deep := {quoted(mark.layer or mark.colour) for mark in marks if mark.operation in ("pocket", "drill")}:
        warnings.append(
            pointing(
                f"A laser cannot pocket or drill, so the project leaves out {listed(sorted(deep))}. "
                "Set them to cut, mark or fill.",
                control="operations",
            )
        )
    if machine.tabs or machine.common_lines:
        warnings.append(
            pointing(
                "The project has no tabs or common lines. Add them in LightBurn.",
                setting="tabs" if machine.tabs else "common_lines",
            )
        )


def layout_stamp(job: Job, sheet: Sheet) -> str:
    """Returns the note by which a later export knows whether a project still shows the sheet, on any machine."""
    numbers: list[float] = [sheet.repeat, *job.size_of(sheet)]
    for placement in sheet.placements:
        for path in (contour.path for contour in job.parts[placement.part].shape.contours):
            numbers += (path.length, *placement.transform.apply(path.start))
    return f"OpenNest layout {zlib.crc32(' '.join(svg_number(float(each), 2) for each in numbers).encode()):08x}."


def sheet_lightburn(job: Job, sheet: Sheet, machine: Machine, toolpath: Toolpath, stamp: str) -> bytes:
    """Returns the `.lbrn2` file of a sheet, in the order of its toolpath, with the stamp in its notes."""
    shapes = list(_shapes(job, sheet, machine, toolpath))
    layers = sorted(dict.fromkeys(layer for layer, _ in shapes), key=lambda layer: layer.stage)
    if len(layers) > len(LAYER_COLOURS):
        raise InputError(
            pointing(
                f"A sheet needs {len(layers)} layers, and LightBurn has only {len(LAYER_COLOURS)}. "
                "Give some operations the same settings.",
                control="operations",
            )
        )
    indices = _indices(layers)
    project = Element(
        "LightBurnProject", AppVersion="1.7.08", FormatVersion="1", MaterialHeight="0", MirrorX="False", MirrorY="False"
    )
    _add_values(SubElement(project, "UIPrefs"), {f"Optimize_{key}": value for key, value in _PLANNER.items()})
    names = _distinct_names(layers)
    for priority, layer in enumerate(layers):
        setting = SubElement(project, "CutSetting", type="Scan" if layer.operation.kind == "fill" else "Cut")
        values = {"index": indices[layer], "name": names[priority], **_settings(layer, machine, toolpath)}
        _add_values(setting, values | {"priority": priority})
    guides = SubElement(project, "CutSetting", type="Tool")
    _add_values(guides, {"index": _TOOL_LAYER, "name": STOCK_LAYER, "priority": len(layers)})
    stock = job.stock[sheet.stock]
    frames = stock.outline or Path.rectangle(Box(0, 0, *job.size_of(sheet))), *stock.keep_outs
    placed = [(indices[layer], path) for layer, path in shapes] + [(_TOOL_LAYER, path) for path in frames]
    project.extend(_shape(path, index, order) for order, (index, path) in enumerate(placed))
    SubElement(project, "Notes", ShowOnLoad="1", Notes=f"{_operator_note(job, sheet, machine)} {stamp}")
    ElementTree.indent(project)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(project, "unicode").encode() + b"\n"


def _operator_note(job: Job, sheet: Sheet, machine: Machine) -> str:
    """Returns what LightBurn shows on opening. A project is often cut on another laser than the job's."""
    material = printable(job.material_of(sheet).describe(job.units))
    return (
        f"Cut this sheet {sheet.repeat} times. " * (sheet.repeat > 1)
        + f"The speeds, powers, passes and kerf are for {material or 'any material'} on {quoted(machine.name)}. "
        + "On another laser, set your own before you cut."
    )


def _shapes(job: Job, sheet: Sheet, machine: Machine, toolpath: Toolpath) -> Iterator[tuple[_Layer, Path]]:
    """Yields each path with its layer, in the order of the toolpath."""
    first_cuts: dict[tuple[int | None, int | None], int] = {}
    for position, cut in enumerate(toolpath.cuts):
        first_cuts.setdefault((cut.placement, cut.contour), position)
    depths, found = _depths_in_holes(job, sheet), list[tuple[int, _Layer, Path]]()
    for index, placement in enumerate(sheet.placements):
        shape, level = job.parts[placement.part].shape, -depths[index]
        outline = operation_for(job.operations, shape, 0)
        for k, contour in enumerate(shape.contours):
            operation = operation_for(job.operations, shape, k)
            if operation == outline:
                layer = _Layer(operation, (1, level, 1), 1)
            elif operation.kind == "cut":
                layer = _Layer(operation, (1, level, 0, rank_of(job.operations, operation)), -1)
            elif operation.kind in ("pocket", "drill") or (operation.kind == "mark" and not machine.marks):
                continue
            else:
                layer = _Layer(operation, (0, rank_of(job.operations, operation)))
            found.append((first_cuts.get((index, k), 0), layer, contour.path.transformed(placement.transform)))
    # The layer's own passes repeat a cut-off.
    cut_offs = {frozenset((cut.start, cut.end)): cut for cut in toolpath.cuts if cut.kind == "cut-off"}
    for cut in cut_offs.values():
        line = Path.through((cut.start, cut.end), closed=False)
        found.append((len(toolpath.cuts), _Layer(Operation("cut", "Cut-offs"), (2,)), line))
    for _, layer, path in sorted(found, key=lambda each: each[0]):
        yield layer, path


def _depths_in_holes(job: Job, sheet: Sheet) -> Counter[int]:
    """Counts, for each placement, the parts in whose holes it lies."""
    boxes, depths = [job.box_of(placement) for placement in sheet.placements], Counter[int]()
    near = box_index(boxes)
    for outer, placement in enumerate(sheet.placements):
        shape = job.parts[placement.part].shape
        if inner := [k for k in near(boxes[outer]) if shape.holes and k != outer and boxes[outer].holds(boxes[k])]:
            inside = Region.inside(shape.outline.path.transformed(placement.transform))
            depths.update(k for k in inner if inside.covers(job.region_of(sheet.placements[k])))
    return depths


def _indices(layers: list[_Layer]) -> dict[_Layer, int]:
    """Gives each layer the index of its own colour where that is free, outlines first, and otherwise the next free."""
    indices: dict[_Layer, int] = {}
    for layer in sorted(layers, key=lambda layer: -layer.kerf_side):
        colour = layer.operation.colour or "#000000"
        if colour in LAYER_COLOURS and LAYER_COLOURS.index(colour) not in indices.values():
            indices[layer] = LAYER_COLOURS.index(colour)
    free = [index for index in range(len(LAYER_COLOURS)) if index not in indices.values()]
    return indices | dict(zip((layer for layer in layers if layer not in indices), free, strict=False))


def _settings(layer: _Layer, machine: Machine, toolpath: Toolpath) -> dict[str, float | str]:
    """Returns a layer's settings by LightBurn's names, with speeds in millimetres a second and powers in percent."""
    operation, beam = layer.operation, beam_settings(machine, toolpath.row, layer.operation)
    percent = 100 * beam.power / full_power(machine)
    settings: dict[str, float | str] = {"minPower": percent, "maxPower": percent}
    settings |= {"speed": beam.feed / 60, "numPasses": beam.passes, "zPerPass": beam.step_down, "runBlower": beam.air}
    if operation.kind == "fill":
        return settings | {"interval": beam.line_interval, "angle": beam.angle_deg, "overscan": beam.overscan > 0}
    return settings | {"kerf": layer.kerf_side * toolpath.row.kerf / 2}


def _distinct_names(layers: list[_Layer]) -> list[str]:
    """Returns the name of each layer. Those that would share one are numbered, in the order of cutting."""
    plain, names = [_name_of(layer.operation) for layer in layers], list[str]()
    for name in plain:
        numbered = (f"{name} ({number})" for number in count(1))
        names.append(name if plain.count(name) == 1 else next(n for n in numbered if n not in (*plain, *names)))
    return names


def _name_of(operation: Operation) -> str:
    """Returns a layer's name. It says whether lines are cut or marked, since LightBurn has one mode for both."""
    name, word = printable(operation.layer or "").strip(), (operation.kind or "cut").capitalize()
    candidates = name, f"{word} {name}".strip()
    if operation.kind == "fill":
        return name or word
    return next((each for each in candidates if role_of_layer(each) == operation.kind), word)


def _add_values(holder: Element, values: dict[str, float | str]) -> None:
    for tag, value in values.items():
        SubElement(holder, tag, Value=value if isinstance(value, str) else _number(value))


def _shape(path: Path, layer: int, order: int) -> Element:
    shape = Element("Shape", Type="Path", CutIndex=str(layer), CutOrder=str(order))
    if circle := circle_of(path):
        (x, y), radius = circle
        shape.attrib |= {"Type": "Ellipse", "Rx": _number(radius), "Ry": _number(radius)}
        SubElement(shape, "XForm").text = f"1 0 0 1 {_number(x)} {_number(y)}"
        return shape
    shape.attrib |= {"VertID": str(order), "PrimID": str(order)}
    SubElement(shape, "XForm").text = "1 0 0 1 0 0"
    spans = list(_spans(path))
    starts = [start for start, _, _ in spans] + [complex(*path.end)] * (not path.closed)
    leaving = [handle for _, handle, _ in spans] + [None] * (not path.closed)
    arriving = [spans[-1][2] if path.closed else None] + [handle for _, _, handle in spans]
    SubElement(shape, "VertList").text = "".join(
        f"V{_number(at.real)} {_number(at.imag)}{_handle('c0', c0)}{_handle('c1', c1)}"
        for at, c0, c1 in zip(starts, leaving, arriving, strict=False)
    )
    SubElement(shape, "PrimList").text = "".join(
        f"{'L' if handle is None else 'B'}{k} {(k + 1) % len(starts)}" for k, (_, handle, _) in enumerate(spans)
    )
    return shape


def _spans(path: Path) -> Iterator[tuple[complex, complex | None, complex | None]]:
    """Yields the start and the two handles of each line and cubic curve. LightBurn has no arcs."""
    for segment in path.segments:
        if not isinstance(segment, Arc):
            yield complex(*segment.start), None, None
            continue
        count, centre = max(1, math.ceil(abs(segment.sweep) / _MAX_CURVE_SWEEP)), complex(*segment.centre)
        reach = 4j / 3 * math.tan(segment.sweep / count / 4)
        for k in range(count):
            start, end = (complex(*segment.point_at(each / count)) for each in (k, k + 1))
            yield start, start + reach * (start - centre), end - reach * (end - centre)


def _handle(name: str, at: complex | None) -> str:
    return f"{name}x1" if at is None else f"{name}x{_number(at.real)}{name}y{_number(at.imag)}"


def _number(value: float) -> str:
    return svg_number(float(value), _DIGITS)
