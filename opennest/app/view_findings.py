"""A layout's findings, kept up to date by checking only what each edit touched."""

from dataclasses import replace

from opennest.checks.finding import Finding, errors_first
from opennest.checks.layout import check_counts, check_sheet
from opennest.model.job import Job
from opennest.model.layout import Sheet


class LiveFindings:
    def __init__(self, valid: Job) -> None:
        """Starts from a job that is known to have no findings."""
        self._job = valid
        self._by_sheet: list[list[Finding]] = [[] for _ in valid.sheets]

    def of(self, job: Job) -> list[Finding]:
        """Errors first."""
        known = self._by_sheet if _rules(job) == _rules(self._job) else []
        self._by_sheet = [
            self._rechecked(job, index, known[index]) if index < len(known) else check_sheet(job, index)
            for index in range(len(job.sheets))
        ]
        self._job = job
        findings = [*(finding for on_sheet in self._by_sheet for finding in on_sheet), *check_counts(job)]
        return errors_first(findings)

    def _rechecked(self, job: Job, index: int, findings: list[Finding]) -> list[Finding]:
        before, now = self._job.sheets[index], job.sheets[index]
        if now is before:
            return findings
        if now.stock != before.stock or job.material_of(now) != self._job.material_of(before):
            return check_sheet(job, index)
        kept = _kept_positions(before, now)
        # A part in a heap lists only its first few findings, so those that lose one are asked again.
        relieved = {k for found in findings if not all(k in kept for k in found.placements) for k in found.placements}
        kept = {old: new for old, new in kept.items() if old not in relieved}
        still_true = [
            replace(found, placements=tuple(kept[k] for k in found.placements))
            for found in findings
            if all(k in kept for k in found.placements)
        ]
        return [*still_true, *check_sheet(job, index, set(range(len(now.placements))).difference(kept.values()))]


def _kept_positions(before: Sheet, now: Sheet) -> dict[int, int]:
    """Where each untouched placement has gone. An edit keeps those as the same objects."""
    positions = {id(placement): k for k, placement in enumerate(now.placements)}
    if len(positions) < len(now.placements) or len(set(map(id, before.placements))) < len(before.placements):
        return {}
    return {k: positions[id(old)] for k, old in enumerate(before.placements) if id(old) in positions}


def _rules(job: Job) -> tuple[object, ...]:
    """All that a sheet's findings depend on, besides the sheet."""
    parts = [(part.name, part.shape, part.material, job.rotations_of(part), job.may_mirror(part)) for part in job.parts]
    return parts, job.stock, job.settings.spacing, job.machine, job.units
