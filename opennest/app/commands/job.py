"""The job as a whole."""

from dataclasses import replace

from opennest.app.commands import File, Reply, command
from opennest.app.example import example_job
from opennest.app.session import Session
from opennest.errors import InputError
from opennest.model.job import Job
from opennest.units import DisplayUnit

_FIRST_SHEET = {"select": {"sheet": 0, "placements": []}, "fit": True}


@command
def view(session: Session) -> None:
    session.viewer.forget()


@command
def new_job(session: Session) -> Reply:
    """Keeps what belongs to the shop: stock, machine, settings and units."""
    session.change(replace(session.job, parts=(), sheets=(), sources=(), name=""), "New job")
    return _FIRST_SHEET


@command
def open_job(session: Session, files: list[File], fresh: bool = False) -> Reply:
    """With `fresh`, the job so far cannot be got back by undo."""
    from opennest.formats.inputs import read_input

    job = read_input(files[0]["name"], files[0]["data"])
    if not isinstance(job, Job):
        raise InputError(f"{files[0]['name']} is not a job. Use Add parts for drawings and cut lists.")
    return opened(session, job, fresh=fresh)


@command
def open_example(session: Session) -> Reply:
    return opened(session, example_job())


def opened(session: Session, job: Job, *, fresh: bool = False) -> Reply:
    """Makes a job from elsewhere the page's own. One that names no machine gets the machine in use."""
    session.change(replace(job, machine=job.machine or session.job.machine), "Open job")
    session.viewer.forget()
    if fresh:
        session.undo_steps.clear()
        session.redo_steps.clear()
    return _FIRST_SHEET


@command
def rename(session: Session, name: str) -> None:
    session.change(replace(session.job, name=name.strip()), "Rename job")


@command
def set_units(session: Session, units: DisplayUnit) -> None:
    session.change(replace(session.job, units=units), "Change units")


@command
def undo(session: Session) -> None:
    session.travel(back=True)


@command
def redo(session: Session) -> None:
    session.travel(back=False)
