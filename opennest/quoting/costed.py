"""Checks that a layout can be quoted, and estimates its cutting. It is the slow half of a quote."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from opennest.checks.finding import Finding
from opennest.costing.cycle_time import Estimate, ProgramEstimate
from opennest.costing.sawing import estimate_sawing
from opennest.edits.cut_offs import cut_off_all_sheets
from opennest.errors import InputError
from opennest.formats.wording import counted, quoted
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine_rules import Rates
from opennest.model.quote_request import QuoteRequest
from opennest.nesting.unplaced import unplaced
from opennest.pointing import pointing
from opennest.reports.export import Refused, refuse_errors
from opennest.reports.programs import ProgramSummary
from opennest.sawing.sheets import with_planned_cuts
from opennest.slices import step_from
from opennest.verify.program import program_for

_SAW_FEED = 100.0
"""How fast a panel goes through a saw, in mm/s: about a slow walk with it."""
_SAW_HANDLING_SECONDS = 30.0
"""The time to turn a piece and set the fence for one cut."""


class SheetEstimate(NamedTuple):
    """What a quote needs to know of the cutting of one sheet."""

    estimate: ProgramEstimate
    fault: str = ""
    """Why its program is not safe to run, if it is not."""


Estimator = Callable[[Job, Sheet, bool], SheetEstimate]
"""A function that does what `estimate_sheet` does."""


class CostedLayout(NamedTuple):
    """A whole order with a sound layout, and an estimate for each of its sheets."""

    job: Job
    sheets: list[SheetEstimate]
    findings: list[Finding]
    is_sawn: bool


def is_sawn(job: Job) -> bool:
    """Returns whether the job is priced from its saw cuts.

    Unless the quote says, that is so on a saw, and for a guillotine layout whose machine, if any, has no rates.
    """
    cut_on, machine = (job.quote or QuoteRequest()).cut_on, machine_of(job)
    if job.is_sawn or cut_on != "auto":
        return job.is_sawn or cut_on == "saw"
    return job.settings.engine == "guillotine" and machine.rates == Rates() and any(s.saw_cuts for s in job.sheets)


def as_quoted(job: Job, findings: list[Finding]) -> Job:
    """Returns the job with only the sheets that are cut, and any remnants cut off that the quote is to keep.

    It raises `Refused` if no honest price can be given, because the layout has errors or lacks parts.
    """
    if not any(job.parts[part].quantity for part in job.placed_counts()):
        raise InputError("No part of the order is placed yet, so there is nothing to quote. Nest the job first.")
    refuse_errors(findings)
    if left := unplaced(job):
        missing, first = counted(sum(each.quantity for each in left), "part"), job.parts[left[0].part].name
        raise Refused(f"The layout lacks {missing}, so its price would be too low. {quoted(first)}: {left[0].reason}")
    job = replace(job, sheets=tuple(sheet for sheet in job.sheets if sheet.placements))
    if is_sawn(job) and (uncut := [k for k, sheet in enumerate(job.sheets) if _lacks_saw_cuts(job, sheet)]):
        raise Refused(
            pointing(
                f"Sheet {uncut[0] + 1} has no saw cuts to price. Nest again with straight cuts: the method "
                "'guillotine'.",
                control="nest",
            )
        )
    if job.is_sawn:
        sheets = (with_planned_cuts(job, sheet, bool(job.quote and job.quote.keep_remnants)) for sheet in job.sheets)
        return replace(job, sheets=tuple(sheets))
    return cut_off_all_sheets(job, True, None) if job.quote and job.quote.keep_remnants else job


def estimate_sheet(job: Job, sheet: Sheet, sawn: bool) -> SheetEstimate:
    """Plans one sheet's program, or times its saw cuts."""
    if job.is_sawn:
        return SheetEstimate(estimate_sawing(job, sheet))
    if sawn:
        length = sum(math.dist(cut.start, cut.end) for cut in sheet.saw_cuts)
        whole = Estimate(length, seconds=length / _SAW_FEED + len(sheet.saw_cuts) * _SAW_HANDLING_SECONDS)
        # One cut serves many parts, so all of them are shared as the sheet is.
        return SheetEstimate(ProgramEstimate(machine_of(job), whole, {None: whole}))
    return estimate_from(ProgramSummary.of(program_for(job, sheet, machine_of(job))))


def estimate_from(program: ProgramSummary) -> SheetEstimate:
    """Returns what a quote needs to know of a sheet's program."""
    return SheetEstimate(program.estimate, str(program.faults[0]) if program.faults else "")


def costed(job: Job, findings: list[Finding], estimate: Estimator = estimate_sheet) -> CostedLayout:
    """Returns the job's layout with its estimates. The page gives an `estimate` that remembers them."""
    job, sawn = as_quoted(job, findings), is_sawn(job)
    estimates = []
    for count, sheet in enumerate(job.sheets):
        with step_from(count / len(job.sheets), (count + 1) / len(job.sheets)):
            estimates.append(estimate(job, sheet, sawn))
    return CostedLayout(job, estimates, findings, sawn)


def _lacks_saw_cuts(job: Job, sheet: Sheet) -> bool:
    """Returns whether a sheet needs cuts and has none. One that is a single part needs none."""
    return not (job.is_sawn or sheet.saw_cuts) and not math.isclose(job.utilisation(sheet), 1, rel_tol=1e-3)
