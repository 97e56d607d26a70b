"""Reads one of a job's files again with corrected units or roles, and keeps what the user has set since.

1. Read the file both as it was and as it is corrected.
2. Match each old part with the new part that is drawn at the same place.
3. Give each of the job's parts the shape of its match, with its typed text drawn again. A part with no match is
   removed, and a new part with no match is added.
4. Mark the placements of the parts whose outline changed as stale.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from opennest.errors import InputError, naming
from opennest.formats.bands import finished_size, with_banding
from opennest.formats.drawing import SCALE_IN_DOUBT, read_drawing
from opennest.formats.k_factors import KFactors, checked_k_factors, with_default_of
from opennest.formats.parts import Imported, is_drawing, own_parts
from opennest.formats.roles import checked_roles
from opennest.formats.scale import checked_scale, unit_named
from opennest.formats.sniff import is_step
from opennest.formats.typed_text import lettered, without_typed_text
from opennest.formats.wording import quoted
from opennest.geometry.box import Box
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.part import Part
from opennest.model.source import Source

_SAME_PLACE_SHARE = 0.01
"""Boxes that agree to this share of their size are at one place. Repair moves a box a little when the scale changes."""


class _LocatedPart(NamedTuple):
    """A part as its file gives it, before any change by the user, and where the file has it."""

    part: Part
    boxes: list[Box]
    """The box of each copy, in the file's own unit. In a cut list, one box stands for the row."""


def source_named(job: Job, name: str) -> Source:
    """Returns the job's source of this name, or raises InputError."""
    if source := next((source for source in job.sources if source.name == name), None):
        return source
    raise InputError(f"The job has no file named {quoted(name)}.")


def with_doubts_accepted(job: Job, name: str) -> Job:
    """Returns the job with a file's doubts settled as it was read, because the user says that this is right."""
    old = source_named(job, name)
    scale = 1.0 if SCALE_IN_DOUBT in old.doubts else old.scale
    new = replace(old, scale=scale, accepted=(*old.accepted, *(each for each in old.doubts if each != SCALE_IN_DOUBT)))
    with naming(name):
        new = own_parts(new).sources[0]
    return replace(job, sources=tuple(new if source is old else source for source in job.sources))


def with_corrections(
    job: Job,
    name: str,
    *,
    units: str | None = None,
    layers: Mapping[str, str] | None = None,
    scale: float | None = None,
    k_factors: KFactors = (),
) -> Job:
    """Returns the job with the file `name` read again.

    `units` of None keeps the unit, and "" goes back to the file's own. `layers` adds to the roles chosen before.
    `scale` of None keeps the scale, unless the unit changes: the two would multiply each other.
    `k_factors` adds to those chosen before.
    """
    old = source_named(job, name)
    new = replace(old, units=_corrected_unit(old, units), layers=checked_roles({**dict(old.layers), **(layers or {})}))
    new = replace(new, remembered=tuple(key for key in old.remembered if key not in (layers or {})))
    if scale is not None or units is not None:
        new = replace(new, scale=checked_scale(scale))
    new = replace(new, fonts=job.fonts, k_factors=checked_k_factors(dict(old.k_factors) | dict(k_factors)))
    with naming(name):
        imported = own_parts(new)
        had_parts = not is_drawing(old) or read_drawing(old).shapes
        before = _located(old, own_parts(old).parts) if had_parts else []
        after = _located(new, imported.parts)
    matches = [_index_at_same_place(located, after) for located in before]

    parts: list[Part] = []
    new_positions: dict[int, int] = {}
    source_now = imported.sources[0]
    for position, part in enumerate(job.parts):
        if part.source == name and (origin := _index_of_origin(part, before)) is not None:
            if (match := matches[origin]) is None:
                continue
            part = _updated(without_typed_text(part), before[origin].part, after[match].part)
            if texts := job.parts[position].lettering:
                result = lettered(part, texts, job.fonts)
                said = (f"{name}: {warning}" for warning in result.report.warnings())
                part, source_now = result.part, replace(source_now, warnings=(*said, *source_now.warnings))
        new_positions[position] = len(parts)
        parts.append(part)

    # A part that is new takes its material and settings from the first part of the same file.
    template = next((without_typed_text(part) for part in job.parts if part.source == name), None)
    for added in (located.part for k, located in enumerate(after) if k not in matches):
        part = replace(template or added, name=added.name, shape=added.shape, quantity=added.quantity)
        parts.append(replace(part, has_drawn_text=added.has_drawn_text, banding=added.banding))

    sources = tuple(source_now if source is old else source for source in job.sources)
    sheets = tuple(_updated_sheet(sheet, job, parts, new_positions) for sheet in job.sheets)
    return replace(job, parts=tuple(parts), sources=sources, sheets=sheets)


def with_k_factors(found: Job | Imported, k_factors: KFactors) -> Job | Imported:
    """Returns a job, or what was read from a file, with its bent parts unfolded again with these K-factors."""
    job = found if isinstance(found, Job) else Job(found.parts, sources=found.sources)
    bent = [source for source in job.sources if k_factors and is_step(source.data) and read_drawing(source).bent]
    for source in bent:
        # A list may have given the material that the model does not state.
        names = {part.material.name for part in job.parts if part.source == source.name}
        chosen = with_default_of(names.pop(), k_factors) if len(names) == 1 else k_factors
        job = with_corrections(job, source.name, k_factors=chosen)
    if isinstance(found, Job) or not bent:
        return job if bent else found
    outdated = {warning for source in bent for warning in source.warnings}
    warnings = [warning for warning in found.warnings if warning not in outdated]
    warnings += [warning for source in bent for warning in source_named(job, source.name).warnings]
    return replace(found, parts=job.parts, warnings=tuple(warnings), sources=job.sources)


def _corrected_unit(source: Source, units: str | None) -> str:
    if units is None:
        return source.units
    return unit_named(units) if units else ""


def _located(source: Source, parts: tuple[Part, ...]) -> list[_LocatedPart]:
    """Pairs the parts that were just read from a source with their places in it."""
    if not is_drawing(source):
        return [_LocatedPart(part, [Box(row, 0, row + 1, 1)]) for row, part in enumerate(parts)]
    drawing = read_drawing(source)
    if drawing.stated:
        # A flat pattern changes its size and its place with the K-factor, but stays the same body.
        places = ([Box(each.position, 0, each.position + 1, 1)] for each in drawing.stated)
        return list(map(_LocatedPart, parts, places))
    return [
        _LocatedPart(part, [Box(*(side / drawing.mm_per_unit for side in copy.outline.box)) for copy in group.parts])
        for part, group in zip(parts, drawing.groups, strict=True)
    ]


def _index_at_same_place(old: _LocatedPart, candidates: list[_LocatedPart]) -> int | None:
    """Finds the candidate that has a copy where the first copy of `old` was."""
    box = old.boxes[0]
    tolerance = _SAME_PLACE_SHARE * max(box.width, box.height)
    for k, candidate in enumerate(candidates):
        if any(all(abs(a - b) <= tolerance for a, b in zip(box, other, strict=True)) for other in candidate.boxes):
            return k
    return None


def _index_of_origin(part: Part, before: list[_LocatedPart]) -> int | None:
    """Finds the part of the file that a job's part came from. Rows may share a shape, and then the name decides."""
    drawn = without_typed_text(part).shape
    same_shape = [k for k, each in enumerate(before) if each.part.shape == drawn or _is_rebanded(part, each.part)]
    if (
        not same_shape
        and len(before) == 1
        and replace(drawn, outline=before[0].part.shape.outline) == before[0].part.shape
    ):
        return 0  # Only its bands can have moved its outline.
    return next((k for k in same_shape if before[k].part.name == part.name), same_shape[0] if same_shape else None)


def _is_rebanded(part: Part, origin: Part) -> bool:
    """Returns whether a part is the file's own, with other bands."""
    return part.banding != origin.banding and all(map(math.isclose, finished_size(part), finished_size(origin)))


def _updated(part: Part, before: Part, after: Part) -> Part:
    """Applies to a job's part what the correction changed in the file, except where the user had changed it too."""
    # A cut list gives bands to a drawing without taking them off it, so the outline cannot be worked out from them.
    if after.shape.outline == before.shape.outline and after.banding == before.banding:
        after = replace(after, shape=replace(after.shape, outline=part.shape.outline), banding=part.banding)
    elif part.banding != before.banding:
        is_as_drawn = part.shape == before.shape
        after = replace(after, banding=part.banding) if is_as_drawn else with_banding(after, part.banding)
    return replace(
        part,
        shape=after.shape,
        banding=after.banding,
        has_drawn_text=after.has_drawn_text,
        quantity=math.ceil(part.quantity * after.quantity / before.quantity),
        material=after.material if part.material == before.material else part.material,
        name=after.name if part.name == before.name else part.name,
    )


def _updated_sheet(sheet: Sheet, job: Job, parts: list[Part], new_positions: dict[int, int]) -> Sheet:
    """Renumbers a sheet's placements, drops those of removed parts, and marks those of changed parts as stale."""

    def updated(placement: Placement) -> Placement:
        old, new = job.parts[placement.part].shape, parts[new_positions[placement.part]].shape
        placement = replace(placement, part=new_positions[placement.part])
        if (old.outline, old.holes) == (new.outline, new.holes):
            return placement
        # A hole that becomes drilling needs no new look. The checks find any part that was nested in it.
        return replace(placement, stale=placement.stale or old.outline != new.outline, starts=(), tabs=None)

    placements = tuple(updated(placement) for placement in sheet.placements if placement.part in new_positions)
    return sheet if placements == sheet.placements else replace(sheet, placements=placements, saw_cuts=())
