"""Notes in a job the files of an order that gave no parts, and those that were added a second time."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from opennest.formats.parts import Imported
from opennest.formats.wording import counted
from opennest.model.job import Job
from opennest.model.source import Source

_COPY_NUMBER = re.compile(r" ?\(\d+\)(?=\.\w+$)|(?<=^Pasted list) \d+$")
"""Matches the number that a browser gives to a second download of a file, or a job to a second file of one name."""


def with_discrepancies(job: Job, added: Iterable[tuple[str, str]]) -> Job:
    """Returns the job with more discrepancies of its own, each a file's name and a sentence."""
    return replace(job, discrepancies=tuple(dict.fromkeys((*job.discrepancies, *added))))


def repeats_in(job: Job, imports: Sequence[Imported]) -> list[tuple[str, str]]:
    """Returns one discrepancy for all the files of these imports whose parts the job has already, or none."""
    used = {part.source for part in job.parts}
    held = {_identity(source) for source in job.sources if source.name in used}
    again = [each for each in imports if any(_identity(source) in held for source in each.sources)]
    names = list(dict.fromkeys(s.name for each in again for s in each.sources if _identity(s) in held))
    if not names:
        return []
    which = f"It and {counted(len(names) - 1, 'other file')} were" if names[1:] else "It was"
    return [(names[0], f"{which} in the job already, so the same parts are now ordered again.")]


def _identity(source: Source) -> tuple[str, bytes]:
    # The same drawing under another name is often meant as another part, such as the same in another thickness.
    return _COPY_NUMBER.sub("", source.name), source.data
