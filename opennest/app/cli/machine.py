"""Applies `--machine` and `--set` to a job."""

from collections.abc import Sequence
from dataclasses import replace

from opennest.app.cli.arguments import parse_key_values
from opennest.errors import naming
from opennest.model.job import Job


def with_machine(job: Job, name: str | None, changes: Sequence[str]) -> Job:
    """Gives the job the named machine, with these changes. With no name, they change its own or the default one."""
    if name is None and not changes:
        return job
    from opennest.app.api.cutting import find_machine
    from opennest.machines.presets import machine_of

    with naming("--set"):
        settings = parse_key_values(changes)
    return replace(job, machine=find_machine(machine_of(job) if name is None else name, settings, job.shop_units))
