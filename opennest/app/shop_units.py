"""Keeps the page's default stock, machine, spacing and margins in round figures of the shop's units."""

from dataclasses import replace

from opennest.app.example import example_job
from opennest.edits.defaults import in_round_inches, stock_of, usual_margin, usual_spacing
from opennest.machines.presets import is_preset, preset
from opennest.model.job import Job
from opennest.model.stock import Margins, Stock
from opennest.units import DisplayUnit


def example_stock(units: DisplayUnit) -> Stock:
    """Returns the sheet that the page starts with."""
    stock = example_job().stock[0]
    return stock if units == "mm" else in_round_inches(stock)


def with_defaults_in_own_units(job: Job, before: Job) -> Job:
    """Returns the job with each default of the other unit replaced by its own unit's.

    What the user has set stays as it is, and so does all of a job that has a layout. So does a job that was already
    in millimetres `before`, since a round inch size in that is the user's own.
    """
    if job.sheets or job.units_shown_only or job.units == before.shop_units == "mm":
        return job
    other = replace(job, units="mm" if job.units == "inch" else "inch")
    if job.machine and is_preset(job.machine):
        name = job.machine.name
        job, other = (replace(each, machine=preset(name, each.units)) for each in (job, other))
    own_stock = {example_stock(other.units): example_stock(job.units)}
    if (theirs := stock_of(job.machine, other.units)) and (ours := stock_of(job.machine, job.units)):
        own_stock[theirs] = ours
    own_margins = {Margins.all(usual_margin(other)): Margins.all(usual_margin(job))}
    stock = tuple(own_stock.get(s) or replace(s, margins=own_margins.get(s.margins, s.margins)) for s in job.stock)
    spacing = usual_spacing(job) if job.settings.spacing == usual_spacing(other) else job.settings.spacing
    return replace(job, stock=stock, settings=replace(job.settings, spacing=spacing))
