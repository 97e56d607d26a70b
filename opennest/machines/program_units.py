"""Chooses between G20 and G21."""

from dataclasses import replace

from opennest.machines.dialect import dialect_of
from opennest.model.job import Job
from opennest.model.machine import Machine
from opennest.units import DisplayUnit


def program_units(job: Job, machine: Machine) -> DisplayUnit:
    """Returns the units that the job's programs are written in: inches in an inch shop, or else the machine's own.

    A shop's own dialect may have heights in millimetres in its templates, or no G20, so it is never switched unasked.
    Nor is a controller that takes every number in the units that it was set up in.
    """
    if machine.process == "saw":
        return job.units
    units = dialect_of(machine).units
    if units == "mm":
        return "mm"
    may_switch = units == "stated" and not machine.keep_mm and not machine.dialect.strip()
    return "inch" if may_switch and job.shop_units == "inch" else machine.units


def with_units_fixed(job: Job, machine: Machine) -> Machine:
    """Returns the machine set to the units that it now writes for the job, so that editing its dialect keeps them."""
    return replace(machine, units=program_units(job, machine))
