"""Remembers which programs turned out not to be safe, so that the view can say so without planning any."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

from opennest.model.job import Job

_MAX_KNOWN = 50
"""The oldest are forgotten. Every download checks its programs anyway."""


class FailedProgram(NamedTuple):
    """Why a sheet has no program that may be run."""

    sheet: int
    faults: int
    """How many faults its read-back found, or 0 if it could not be made at all."""


_known: deque[tuple[Job, int]] = deque(maxlen=_MAX_KNOWN)


def note_failure(one_sheet_job: Job, faults: int) -> None:
    """Notes that the program of a job of one sheet has so many faults, or with 0 that it was refused."""
    if (one_sheet_job, faults) not in _known:
        _known.append((one_sheet_job, faults))


def first_failure(job: Job) -> FailedProgram | None:
    """Returns the first sheet whose program, for the job as it now is, is known to fail."""
    for index, sheet in enumerate(job.sheets):
        for key, faults in _known:
            if key.sheets[0] == sheet and replace(key, sheets=job.sheets, sources=job.sources, quote=job.quote) == job:
                return FailedProgram(index, faults)
    return None
