"""`--part NAME:scale=` and `:units=`, which correct one drawing of a ZIP, a folder, a list or a saved job."""

import re
from collections.abc import Collection

from opennest.edits.job import with_sheets
from opennest.errors import InputError
from opennest.formats.corrections import source_named, with_corrections
from opennest.formats.parts import Imported, is_drawing
from opennest.formats.scale import HAS_UNIT, known_length
from opennest.model.job import Job
from opennest.parsing import parse_number

SIZE_KEYS = "units", "scale"


def with_drawing_resized(job: Job, name: str, chosen: Collection[int], units: str | None, scale: str | None) -> Job:
    """Returns the job with its drawing `name` read again, in these units and at this factor or true length.

    That length is the longest side of its parts at the `chosen` positions.
    """
    if not name or not is_drawing(source_named(job, name)):
        raise InputError("units and scale apply only to a part that has a drawing.")
    resized = _with_as_many_parts(job, with_corrections(job, name, units=units), name) if units else job
    if scale and HAS_UNIT.search(scale):
        boxes = [part.shape.box for index, part in enumerate(resized.parts) if index in chosen and part.source == name]
        longest = max(max(box.width, box.height) for box in boxes)
        resized = with_corrections(
            resized, name, scale=(source_named(resized, name).scale or 1.0) * known_length(scale) / longest
        )
    elif scale:
        resized = with_corrections(resized, name, scale=parse_number(scale, "the scale"))
    return with_sheets(_with_as_many_parts(job, resized, name), resized.sheets)


def _with_as_many_parts(job: Job, resized: Job, name: str) -> Job:
    if len(resized.parts) != len(job.parts):
        raise InputError(f"{name}: at that size it has other parts. Give it as an INPUT of its own.")
    return resized


def with_advice_for_one_drawing(found: Imported) -> tuple[str, ...]:
    """Returns an input's warnings. If it holds several files, their advice on size is changed to spare the others."""
    if len(found.sources) < 2:
        return found.warnings
    names = {part.source: part.name for part in found.parts}
    part_of = {warning: names.get(source.name) for source in found.sources for warning in source.warnings}

    def advised(warning: str) -> str:
        if not (part := part_of.get(warning)):
            return warning
        return re.sub(
            r"--(units|scale)(?: (?!with\b)([\w.]*\w))?", lambda m: f'--part "{part}:{m[1]}={m[2] or "..."}"', warning
        )

    return tuple(map(advised, found.warnings))
