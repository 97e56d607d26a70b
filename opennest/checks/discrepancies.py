"""Lists and settles the ways in which a job may not be what the customer asked for, and warns while any is left."""

from collections.abc import Iterable
from dataclasses import replace

from opennest.errors import InputError
from opennest.model.job import Job
from opennest.pointing import pointing


def discrepancies_of(job: Job) -> list[tuple[str, str]]:
    """Returns a file's name and a sentence for each way in which the job may not be what was ordered.

    >>> discrepancies_of(Job(discrepancies=(("lid.dxf", "Left out: it is empty."),)))
    [('lid.dxf', 'Left out: it is empty.')]
    """
    # A list's own come before those of single drawings, since they tell of the rows that are left out.
    drawn = {part.source for part in job.parts}
    sources = sorted(job.sources, key=lambda source: source.name in drawn)
    return [*job.discrepancies, *((source.name, text) for source in sources for text in source.discrepancies)]


def with_settled(job: Job, discrepancies: Iterable[tuple[str, str]]) -> Job:
    """Returns the job without these of its discrepancies, so that its quote and exports no longer warn of them.

    Args:
        job: The job.
        discrepancies: Some or all of what `discrepancies_of` returns.

    >>> job = Job(discrepancies=(("lid.dxf", "Left out: it is empty."),))
    >>> discrepancies_of(with_settled(job, discrepancies_of(job)))
    []
    """
    settled = set(discrepancies)
    if not settled <= set(discrepancies_of(job)):
        raise InputError("The job has no such discrepancy. It may have been settled already.")
    sources = (
        replace(each, discrepancies=tuple(text for text in each.discrepancies if (each.name, text) not in settled))
        for each in job.sources
    )
    own = tuple(each for each in job.discrepancies if each not in settled)
    return replace(job, sources=tuple(sources), discrepancies=own)


def discrepancy_warnings(job: Job) -> list[str]:
    """Returns one warning with the first discrepancy that is not settled, or none if all are."""
    if not (found := discrepancies_of(job)):
        return []
    (file, text), more = found[0], f" Check that and {len(found) - 1:,} more." if len(found) > 1 else ""
    return [pointing(f"This may not be what was ordered. {file}: {text}{more}", control="discrepancies")]
