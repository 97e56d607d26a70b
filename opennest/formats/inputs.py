"""Any file that a user may give, told apart by its content."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from opennest.errors import InputError
from opennest.formats.instance_json import is_instance_json, job_from_instance
from opennest.formats.job_file import EXTENSION, is_job_json, job_from_json
from opennest.formats.job_in_page import job_in_page
from opennest.formats.json_text import read_json
from opennest.formats.parts import Imported, file_name, read_parts
from opennest.formats.sniff import wide_encoding
from opennest.model.job import Job

_OPENING = 4096
_JSON = re.compile(r'\s*\{\s*["}]')
_WEB_PAGE = re.compile(r"\s*(<!--(?:(?!-->).)*-->\s*)*<(!doctype\s+)?html\b", re.IGNORECASE | re.DOTALL)


def read_input(
    name: str,
    data: bytes,
    *,
    units: str | None = None,
    layers: Mapping[str, str] | None = None,
    open_named: Callable[[str], bytes] | None = None,
) -> Job | Imported:
    """A whole job, from a job file, a shared page or an instance; or else parts, as `read_parts` gives them."""
    short_name, encoding = file_name(name), wide_encoding(data) or "utf-8"
    opening = data[:_OPENING].decode(encoding, "replace")
    if _WEB_PAGE.match(opening):
        return job_in_page(short_name, data.decode(encoding, "replace"))
    is_named_json = short_name.lower().endswith((EXTENSION, ".json"))
    if not _JSON.match(opening):
        try:
            return read_parts(name, data, units=units, layers=layers, open_named=open_named)
        except InputError:
            if not is_named_json:
                raise
    document = read_json(short_name, data)
    if is_job_json(document):
        return job_from_json(short_name, document)
    if is_instance_json(document):
        return job_from_instance(short_name, document)
    raise InputError(f"{short_name} is JSON, but neither an OpenNest job nor an instance with 'items'.")


def with_parts(job: Job, added: Job | Imported) -> Job:
    """The job with more parts at its end. Different files of one name are told apart by a number."""
    sources, renamed = {source.name: source for source in job.sources}, {}
    for source in added.sources:
        name, copies = source.name, 1
        while name in sources and sources[name] != replace(source, name=name):
            copies += 1
            stem, dot, extension = source.name.rpartition(".")
            name = f"{stem} ({copies}).{extension}" if dot else f"{extension} ({copies})"
        sources[name], renamed[source.name] = replace(source, name=name), name
    parts = (replace(part, source=renamed.get(part.source, "")) for part in added.parts)
    return replace(job, parts=(*job.parts, *parts), sources=tuple(sources.values()))
