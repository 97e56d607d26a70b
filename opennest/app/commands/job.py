"""The page's commands for the job as a whole. Their names have no prefix, and the page needs them at its start."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from opennest.app.commands import command
from opennest.app.example import example_job
from opennest.app.session import Session
from opennest.errors import InputError
from opennest.formats.job_file import load_job
from opennest.model.job import Job
from opennest.units import DisplayUnit

if TYPE_CHECKING:
    from opennest.app.messages import Reply, UploadedFile

_SHOW_FIRST_SHEET: Reply = {"select": {"sheet": 0, "placements": []}, "fit": True}


@command
def view(session: Session) -> None:
    """Sends the whole view, whatever the page was sent before."""
    session.view_updater.reset()


@command
def refresh(session: Session) -> None:
    """Changes nothing. As any reply does, it brings the page's view up to date."""


@command
def new_job(session: Session, units: DisplayUnit | None = None) -> Reply:
    """Clears the parts and sheets, and keeps what belongs to the shop: stock, machine, settings and units.

    `units` are those that the shop last chose, which a job from elsewhere may not have had.
    """
    job = replace(session.job, parts=(), sheets=(), sources=(), discrepancies=(), name="", quote=None)
    job = replace(job, units=units, units_shown_only=False) if units else job
    session.change(session.with_own_defaults(job), "New job")
    return _SHOW_FIRST_SHEET


@command
def open_job(session: Session, files: list[UploadedFile], clear_history: bool = False) -> Reply:
    """Opens the job in the first file. `clear_history` is for a stored job file, whose opening cannot be undone."""
    # A stored job opens at the page's start, which the readers of other files must not delay.
    read = load_job if clear_history else _read_any
    job = read(files[0]["name"], files[0]["data"])
    if not isinstance(job, Job):
        raise InputError(f"{files[0]['name']} is not a job. Use Add parts for drawings and cut lists.")
    _replace_job(session, job)
    if clear_history:
        session.undo_steps.clear()
        session.redo_steps.clear()
    return _SHOW_FIRST_SHEET


def _read_any(name: str, data: bytes) -> object:
    from opennest.formats.inputs import read_input

    return read_input(name, data)


@command
def open_example(session: Session, units: DisplayUnit = "mm") -> Reply:
    """Opens the example job."""
    _replace_job(session, replace(example_job(), units=units))
    return _SHOW_FIRST_SHEET


@command
def rename(session: Session, name: str) -> None:
    """Sets the job's name, which its downloads are named after."""
    session.change(replace(session.job, name=name.strip()), "Rename job")


@command
def set_units(session: Session, units: DisplayUnit) -> Reply:
    """Sets the shop's units. No length changes, but for defaults in a job that has no layout yet."""
    switched = replace(session.job, units=units, units_shown_only=False)
    session.change(session.with_own_defaults(switched), "Change units")
    if session.job == switched:
        return {}
    return {"notice": f"The default sizes and gaps are now in round {'inches' if units == 'inch' else 'millimetres'}."}


@command
def undo(session: Session) -> None:
    """Takes back the last change."""
    session.undo()


@command
def redo(session: Session) -> None:
    """Makes the last undone change again."""
    session.redo()


def _replace_job(session: Session, job: Job) -> None:
    """Makes a job from elsewhere the page's own. One that names no machine gets the machine in use."""
    session.change(replace(job, machine=job.machine or session.job.machine), "Open job")
    session.view_updater.reset()
