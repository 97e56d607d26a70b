"""The page's commands for the programs of the job's sheets, which the toolpath view, the simulator and costs show."""

from dataclasses import replace
from typing import TypedDict

from opennest.app.commands import command
from opennest.app.commands.cutting_view import ProgramView, RemarkView, drawing, program_view, remarks_of
from opennest.app.commands.planned import estimating_sheet, in_turn, one_sheet_job, shown
from opennest.app.messages import Reply
from opennest.app.session import Session
from opennest.checks.finding import verdict
from opennest.costing.costs import job_cost
from opennest.costing.cycle_time import ProgramEstimate
from opennest.costing.withheld import NO_PRICE
from opennest.model.job import Job
from opennest.slices import Sliced, between, finished

_SHARE_FOR_PROGRAM = 0.8
"""About this share of the time goes on a program, and the rest on its picture."""


class ProgramReply(Reply):
    """The program of one sheet."""

    program: ProgramView | None
    """None if the sheet has no parts, or the machine is a saw."""


class RemarksReply(Reply):
    """All the remarks on a sheet's program."""

    remarks: list[RemarkView]


class PartCostView(TypedDict):
    """The time and cost of one copy of a part."""

    name: str
    copies: int
    seconds: float
    each: float


class JobCostView(TypedDict):
    """The cutting time of the whole job, and what its machine time and its material cost."""

    seconds: float
    machine: float
    material: float
    parts: list[PartCostView]
    withheld: str
    """Why every sum of money is 0, or empty if they are real."""


class CostReply(Reply):
    """The cost of the job, once every sheet has been planned."""

    cost: JobCostView | None
    more: bool
    """Whether some sheets are still to be planned, so that the page should ask again."""


_estimates_by_sheet: dict[Job, ProgramEstimate] = {}
"""The estimates of each sheet that has been planned, by its `one_sheet_job`."""


@command
def program(session: Session, sheet: int, held: list[int] | None = None) -> ProgramReply:
    """Plans, writes and checks a sheet's program. `held` are the ids of the passages that the page already has."""
    if not (key := _key_of(session.job, sheet)):
        return {"program": None}
    return {"program": program_view(key, key.sheets[0], finished(shown.planning(key)), shown.memory, set(held or ()))}


def plan_program(session: Session, sheet: int, held: list[int] | None = None) -> Sliced[None]:
    """Does the work of `program` in slices."""
    if key := _key_of(session.job, sheet):
        planned = yield from between(0, _SHARE_FOR_PROGRAM, shown.planning(key))
        yield from between(_SHARE_FOR_PROGRAM, 1, drawing(key, key.sheets[0], planned, shown.memory))


@command
def remarks(session: Session, sheet: int) -> RemarksReply:
    """Returns the shown program's remarks, with those on the whole sheet, for which its picture need not wait."""
    key = _key_of(session.job, sheet)
    return {"remarks": remarks_of(finished(shown.noting(key)), key) if key and shown.holds(key) else []}


def plan_remarks(session: Session, sheet: int) -> Sliced[None]:
    """Does the work of `remarks` in slices, unless the page has gone on to another sheet."""
    if (key := _key_of(session.job, sheet)) and shown.holds(key):
        yield from shown.noting(key)


def plan_cost(session: Session) -> Sliced[None]:
    """Does the work of `cost` in slices, for all the sheets."""
    keys = (one_sheet_job(session.job, sheet) for sheet in session.job.sheets if sheet.placements)
    yield from in_turn([_estimating(key) for key in keys if key not in _estimates_by_sheet])


@command
def cost(session: Session) -> CostReply:
    """Works out the job's time and cost. It plans at most one more sheet, so that the page is not kept waiting."""
    job = replace(session.job, sheets=tuple(sheet for sheet in session.job.sheets if sheet.placements))
    keys = [one_sheet_job(job, sheet) for sheet in job.sheets]
    for stale in _estimates_by_sheet.keys() - keys:
        del _estimates_by_sheet[stale]
    if missing := [key for key in keys if key not in _estimates_by_sheet]:
        finished(_estimating(missing[0]))
    if not keys or len(missing) > 1:
        return {"cost": None, "more": bool(keys)}
    whole, _, by_part = job_cost(job, [_estimates_by_sheet[key] for key in keys])
    priced = verdict(session.view_updater.findings.check(session.job)) != "error"
    parts: list[PartCostView] = [
        {
            "name": job.parts[part_cost.part].name,
            "copies": part_cost.copies,
            "seconds": part_cost.cost.estimate.seconds / part_cost.copies,
            "each": part_cost.each if priced else 0.0,
        }
        for part_cost in by_part
    ]
    return {
        "cost": {
            "seconds": whole.estimate.seconds,
            "machine": whole.machine if priced else 0.0,
            "material": whole.material if priced else 0.0,
            "parts": parts,
            "withheld": "" if priced else NO_PRICE,
        },
        "more": False,
    }


def _estimating(key: Job) -> Sliced[None]:
    if key.is_sawn:
        from opennest.costing.sawing import estimate_sawing

        _estimates_by_sheet[key] = estimate_sawing(key, key.sheets[0])
    else:
        _estimates_by_sheet[key] = yield from estimating_sheet(key)


def _key_of(job: Job, sheet: int) -> Job | None:
    """Returns the one-sheet job of a sheet, or None if it has no program."""
    if sheet >= len(job.sheets) or not job.sheets[sheet].placements or job.is_sawn:
        return None
    return one_sheet_job(job, job.sheets[sheet])
