"""The page's commands for nesting, and for its settings."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import replace
from typing import Literal

from opennest.app.commands import command
from opennest.app.example import example_job
from opennest.app.messages import OutlookView, Reply, ScoreView
from opennest.app.session import EngineScores, Session
from opennest.app.view_warnings import links_of
from opennest.errors import InputError
from opennest.model.job import Job
from opennest.model.rotations import Rotations
from opennest.model.settings import NestSettings
from opennest.nesting.engine import Pause
from opennest.nesting.incumbent import KEPT
from opennest.nesting.outlook import may_save_a_sheet
from opennest.nesting.run import Progress, steps
from opennest.nesting.unplaced import unplaced
from opennest.parsing import parse_number, parse_whole_number
from opennest.pointing import pointer_of, pointing
from opennest.reports.outlook import describe_outlook

RunningNest = Generator[Pause | Reply, None, None]
"""Long work that the session steps. It changes the job as it goes, and yields pauses and events for the page."""

NestTextField = Literal["spacing", "rotations", "engine", "seconds", "seed", "layout_cost"]


@command
def start(session: Session, work: float | None = None, afresh: bool = False) -> None:
    """Nests everything that is not pinned. `work` takes the place of the job's time, so that the result repeats.

    With `afresh`, the present layout is given up even if it is the better one.
    """
    start_on(session, session.job, work, afresh)


def start_on(session: Session, job: Job, work: float | None = None, afresh: bool = False) -> None:
    """Starts to nest the session's job, or a changed one. Any change is part of the nest's one step of undo."""
    if job.parts and not any(part.quantity for part in job.parts):
        raise InputError("Every quantity is 0, so no sheet is started. Give at least one part a quantity.")
    session.stop_nest()
    is_example = replace(session.job, units="mm") == example_job()
    # The example is there to be seen nesting, so its own good layout must not be kept.
    session.nest = _nest(session, _with_only_pins(job) if afresh or is_example else job, work)


@command
def keep_improving(session: Session, work: float | None = None) -> None:
    """Nests on from the layout in hand, which can then only get better."""
    session.stop_nest()
    session.nest = _nest(session, session.job, work, resume=True)


@command
def stop(session: Session) -> None:
    """Ends the running nest or fill, and keeps the best layout so far."""
    session.stop_nest()


@command
def edit(session: Session, field: NestTextField, text: str) -> None:
    """Sets one of the job's settings from typed text."""
    settings = session.job.settings
    match field:
        case "spacing":
            settings = replace(settings, spacing=session.parse_length(text))
        case "rotations":
            settings = replace(settings, rotations=Rotations.parse(text))
        case "engine":
            settings = replace(settings, engine=text)
        case "seconds":
            settings = replace(settings, seconds=parse_number(text, "The search time"))
        case "seed":
            settings = replace(settings, seed=parse_whole_number(text, "The variation"))
        case "layout_cost":
            settings = replace(settings, layout_cost=parse_number(text.strip() or "0", "The number of sheets"))
    _set_settings(session, settings)


@command
def allow_mirror(session: Session, allowed: bool) -> None:
    """Sets whether parts may be mirrored, unless they have a rule of their own."""
    _set_settings(session, replace(session.job.settings, mirror=allowed))


@command
def allow_part_in_hole(session: Session, allowed: bool) -> None:
    """Sets whether parts may be nested in the holes of others."""
    _set_settings(session, replace(session.job.settings, part_in_hole=allowed))


def apply_progress(
    session: Session, run: Generator[Progress | Pause, None, None], label: str, *, shows_outlook: bool = False
) -> RunningNest:
    """Makes each better layout of a run the job's, and yields its progress. All of them are one step of undo."""
    one_undo_step = object()
    with closing(run):
        for step in run:
            if isinstance(step, Pause):
                yield step
                continue
            # The old layout stays until there is a new one, so that a quick Stop loses nothing.
            if step.engine or step.share_done == 1:
                session.change(step.job, label, series=one_undo_step)
                outlook = _outlook_view(step) if shows_outlook and step.curve else None
                session.scores = EngineScores(session.job.sheets, _score_views(step), outlook)
            yield {"share_done": step.share_done}


def _set_settings(session: Session, settings: NestSettings) -> None:
    session.change(replace(session.job, settings=settings), "Change nesting")


def _with_only_pins(job: Job) -> Job:
    sheets = (
        replace(sheet, placements=tuple(placed for placed in sheet.placements if placed.pinned)) for sheet in job.sheets
    )
    return replace(job, sheets=tuple(sheets))


def _nest(session: Session, job: Job, work: float | None, resume: bool = False) -> RunningNest:
    """Nests the job, and then tells the page if its old layout was kept or if parts are left over."""
    yield from apply_progress(session, steps(job, work=work, resume=resume), "Nest", shows_outlook=True)
    if session.scores and any(row["won"] and row["engine"] == KEPT for row in session.scores.rows):
        yield {"notice": "Nothing better was found this time."} if resume else {"layout_kept": True}
    if problem := _unplaced_message(session.job):
        yield {"problem": problem, "links": links_of(session.job, pointer_of(problem))}


def _outlook_view(progress: Progress) -> OutlookView:
    """Returns the run's curve and, once it has ended, what more time could do. Only news changes the view."""
    job, has_ended = progress.job, progress.share_done == 1
    is_in_reach = has_ended and may_save_a_sheet(job, progress.curve, progress.seconds)
    return {
        "curve": list(progress.curve),
        "seconds": progress.seconds if has_ended else max(job.settings.seconds, progress.curve[-1].seconds),
        "summary": describe_outlook(job, progress.scores, is_in_reach) if has_ended else "",
        "may_save_a_sheet": is_in_reach,
    }


def _score_views(progress: Progress) -> list[ScoreView]:
    """Returns each engine's score: the winners first, and then the rest from best to worst."""
    winners = progress.engine.split(" + ")
    return [
        {
            "engine": engine,
            "won": engine in winners,
            "unplaced": score.unplaced,
            "sheets": score.sheets,
            "utilisation": score.utilisation,
            "used_length": score.used_length,
            "cost": score.cost,
        }
        for engine, score in sorted(progress.scores.items(), key=lambda item: (item[0] not in winners, item[1]))
    ]


def _unplaced_message(job: Job) -> str:
    """Returns how many parts are not placed, with the reason for the first, or nothing if all are."""
    left = unplaced(job)
    if not left:
        return ""
    count = sum(each.quantity for each in left)
    subject = "1 part is" if count == 1 else f"{count} parts are"
    message = f"{subject} not placed. '{job.parts[left[0].part].name}': {left[0].reason}"
    return pointing(message, control="stock-details" if job.stock else None, part=left[0].part)
