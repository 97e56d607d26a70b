"""Opens any file that a user may give, whether it holds a whole job or only parts, and adds parts to a job."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Unpack

from opennest.errors import InputError
from opennest.formats.instance_json import is_instance_json, job_from_instance
from opennest.formats.job_file import EXTENSION, is_job_json, job_from_json, require_few_enough_placements
from opennest.formats.job_in_page import job_in_page
from opennest.formats.json_text import read_json
from opennest.formats.order_faults import with_discrepancies
from opennest.formats.parts import Imported, read_parts
from opennest.formats.reading_options import ReadingOptions, file_name
from opennest.formats.stated_operations import stated_operations, with_operations_added
from opennest.formats.text_encoding import unicode_encoding
from opennest.model.job import Job

_OPENING_BYTES = 4096
"""How much of a file is looked at. A browser may put comments before a page that it saves."""

_JSON_START = re.compile(r'\s*\{\s*["}]')
_WEB_PAGE_START = re.compile(r"\s*(<!--(?:(?!-->).)*-->\s*)*<(!doctype\s+)?html\b", re.IGNORECASE | re.DOTALL)


def read_input(
    name: str,
    data: bytes,
    *,
    open_named: Callable[[str], bytes] | None = None,
    **options: Unpack[ReadingOptions],
) -> Job | Imported:
    """Returns the job in a job file, a shared page or an instance, or else the parts that `read_parts` finds.

    The content decides which it is. The keyword arguments are those of `read_parts`, and do not affect a job.
    """
    short_name, encoding = file_name(name), unicode_encoding(data) or "utf-8"
    opening = data[:_OPENING_BYTES].decode(encoding, "replace")
    if _WEB_PAGE_START.match(opening):
        return job_in_page(short_name, data.decode(encoding, "replace"))
    if not _JSON_START.match(opening):
        try:
            return read_parts(name, data, open_named=open_named, **options)
        except InputError:
            # A damaged file that is named like a job is better explained by what is wrong with its JSON.
            if not short_name.lower().endswith((EXTENSION, ".json")):
                raise
    require_few_enough_placements(short_name, data)
    document = read_json(short_name, data)
    if is_job_json(document):
        return job_from_json(short_name, document)
    if is_instance_json(document):
        return job_from_instance(short_name, document)
    raise InputError(f"{short_name} is JSON, but neither an OpenNest job nor an instance with 'items'.")


def with_parts(job: Job, added: Job | Imported) -> Job:
    """Returns the job with more parts at its end. A different file of the same name gets a number: `lid (2).dxf`."""
    sources = {source.name: source for source in job.sources}
    held, new_names = set(sources), {}
    for source in added.sources:
        name, number = source.name, 1
        while name in sources and sources[name] != replace(source, name=name):
            number += 1
            name = _numbered(source.name, number)
        sources[name] = replace(source, name=name)
        new_names[source.name] = name
    parts = (replace(part, source=new_names.get(part.source, "")) for part in added.parts)
    added_fonts = added.fonts if isinstance(added, Job) else [font for each in added.sources for font in each.fonts]
    fonts = tuple(dict.fromkeys((*job.fonts, *added_fonts)))
    stated = (operation for source in added.sources for operation in stated_operations(source.data))
    job = with_operations_added(job, added.operations if isinstance(added, Job) else stated)
    # A file that was left out is missing no longer once one of its name has been read.
    arrived = new_names.keys() - held
    kept = tuple(each for each in job.discrepancies if each[0] not in arrived)
    job = with_discrepancies(replace(job, discrepancies=kept), added.discrepancies)
    return replace(job, parts=(*job.parts, *parts), sources=tuple(sources.values()), fonts=fonts)


def _numbered(name: str, number: int) -> str:
    stem, dot, extension = name.rpartition(".")
    return f"{stem} ({number}).{extension}" if dot else f"{name} ({number})"
