"""Warns while an order's list and its drawings differ, since the job may then not be what the customer asked for."""

from opennest.model.job import Job
from opennest.pointing import pointing


def discrepancy_warnings(job: Job) -> list[str]:
    """Returns one warning with the first discrepancy that is not settled, or none if all are."""
    # A list's own come before those of single drawings, since they tell of the rows that are left out.
    drawn = {part.source for part in job.parts}
    sources = sorted(job.sources, key=lambda source: source.name in drawn)
    found = [f"{source.name}: {each}" for source in sources for each in source.discrepancies]
    if not found:
        return []
    more = f" Check that and {len(found) - 1:,} more." if len(found) > 1 else ""
    return [pointing(f"This may not be what was ordered. {found[0]}{more}", control="discrepancies")]
