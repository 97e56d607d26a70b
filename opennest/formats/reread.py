"""Reads a job's file again with corrected units or roles. Its parts keep their names, quantities and settings."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from opennest.errors import InputError, naming
from opennest.formats.drawing import read_drawing
from opennest.formats.parts import is_drawing, own_parts
from opennest.formats.roles import checked_roles
from opennest.formats.scale import unit_named
from opennest.formats.wording import quoted
from opennest.geometry.box import Box
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.part import Part
from opennest.model.source import Source

_SAME_PLACE = 0.01
"""As a share of a part's size: repair and fitting move its box a little when the scale changes."""


class _Found(NamedTuple):
    part: Part
    places: list[Box]
    """Where its copies are in the file, in the file's own unit; for a cut list, a stand-in for its row."""


def source_named(job: Job, name: str) -> Source:
    if source := next((source for source in job.sources if source.name == name), None):
        return source
    raise InputError(f"The job has no file named {quoted(name)}.")


def corrected(job: Job, name: str, *, units: str | None = None, layers: Mapping[str, str] | None = None) -> Job:
    """`units` of "" goes back to the file's own. `layers` adds to the roles that were chosen before."""
    old = source_named(job, name)
    unit = old.units if units is None else units and unit_named(units)
    new = replace(old, units=unit, layers=checked_roles({**dict(old.layers), **(layers or {})}))
    with naming(name):
        imported = own_parts(new)
        before = _located(old, own_parts(old).parts) if not is_drawing(old) or read_drawing(old).shapes else []
        after = _located(new, imported.parts)
    successors = [next((k for k, found in enumerate(after) if _in_one_place(was, found)), None) for was in before]
    parts, positions = list[Part](), dict[int, int]()
    for index, part in enumerate(job.parts):
        if part.source == name and (was := _origin(part, before)) is not None:
            if (successor := successors[was]) is None:
                continue
            drawn, now = before[was].part, after[successor].part
            material = now.material if part.material == drawn.material else part.material
            quantity = math.ceil(part.quantity * now.quantity / drawn.quantity)
            part = replace(part, shape=now.shape, quantity=quantity, material=material)
            part = replace(part, name=now.name) if part.name == drawn.name else part
        positions[index] = len(parts)
        parts.append(part)
    like = next((part for part in job.parts if part.source == name), None)
    for found in (found for k, found in enumerate(after) if k not in successors):
        parts.append(
            replace(like or found.part, name=found.part.name, shape=found.part.shape, quantity=found.part.quantity)
        )
    sources = tuple(imported.sources[0] if source is old else source for source in job.sources)
    sheets = tuple(_relaid(sheet, job, parts, positions) for sheet in job.sheets)
    return replace(job, parts=tuple(parts), sources=sources, sheets=sheets)


def _located(source: Source, parts: tuple[Part, ...]) -> list[_Found]:
    if not is_drawing(source):
        return [_Found(part, [Box(row, 0, row + 1, 1)]) for row, part in enumerate(parts)]
    drawing = read_drawing(source)
    return [
        _Found(part, [Box(*(side / drawing.mm_per_unit for side in body.outline.box)) for body in group.bodies])
        for part, group in zip(parts, drawing.groups, strict=True)
    ]


def _in_one_place(was: _Found, found: _Found) -> bool:
    box = was.places[0]
    slack = _SAME_PLACE * max(box.width, box.height)
    return any(all(abs(a - b) <= slack for a, b in zip(box, other, strict=True)) for other in found.places)


def _origin(part: Part, before: list[_Found]) -> int | None:
    """Which part of the file this was. Rows of a cut list may share a shape, and then the name decides."""
    alike = [k for k, was in enumerate(before) if was.part.shape == part.shape]
    return next((k for k in alike if before[k].part.name == part.name), alike[0] if alike else None)


def _relaid(sheet: Sheet, job: Job, parts: list[Part], positions: dict[int, int]) -> Sheet:
    def moved(placement: Placement) -> Placement:
        old, new = job.parts[placement.part].shape, parts[positions[placement.part]].shape
        placement = replace(placement, part=positions[placement.part])
        if (old.outline, old.holes) == (new.outline, new.holes):
            return placement
        return replace(placement, stale=True, starts=(), tabs=None)

    placements = tuple(moved(placement) for placement in sheet.placements if placement.part in positions)
    return sheet if placements == sheet.placements else replace(sheet, placements=placements, saw_cuts=())
