"""The job that the page is working on, with its undo history and the nest that may be running.

Whatever this module imports delays every start of the page.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, MutableSequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

from opennest.app.commands import find_command
from opennest.app.example import example_job
from opennest.app.known_faults import first_failure
from opennest.app.shop_units import with_defaults_in_own_units
from opennest.app.view import ViewUpdater
from opennest.edits.defaults import with_default_stock_opened, with_spacing_kept_usual
from opennest.edits.job import without_parts
from opennest.errors import InputError
from opennest.model.job import Job
from opennest.model.layout import Layout
from opennest.parsing import parse_length
from opennest.pointing import reworded
from opennest.units import format_with_unit, message_in

if TYPE_CHECKING:
    from opennest.app.guidance_messages import WarningView
    from opennest.app.messages import OutlookView, Reply, ScoreView, SessionState
    from opennest.nesting.engine import Pause

MAX_UNDO_STEPS = 200


class UndoStep(NamedTuple):
    """A job to go back or forward to, and the name of the change in between."""

    job: Job
    label: str


class EngineScores(NamedTuple):
    """How each engine did in the nest that made a layout."""

    layout: Layout
    rows: list[ScoreView]
    outlook: OutlookView | None = None


class Session:
    """All of the page's state that Python holds. It starts with the example job, unless it is given another."""

    def __init__(self, job: Job | None = None) -> None:
        self.job = job or example_job()
        self.undo_steps: deque[UndoStep] = deque(maxlen=MAX_UNDO_STEPS)
        self.redo_steps: list[UndoStep] = []
        # A test holds that the example is valid, which saves checking it at every start.
        self.view_updater = ViewUpdater(valid_job=Job() if job else self.job)
        self.nest: Generator[Pause | Reply, None, None] | None = None
        """The running nest. It changes the job as it goes, and yields pauses and events for the page."""
        self.scores: EngineScores | None = None
        self.downloaded: tuple[Job, list[WarningView]] | None = None
        """The job as it was when all its programs were last checked and downloaded, and the warnings of that."""
        self._series: object = None
        """The series that the last change belonged to, if any."""
        self._notice = ""
        """What the running command has changed besides what it was asked to. It is added to the reply's notice."""

    def handle(self, command: str, args: dict[str, Any]) -> Reply:
        """Runs a command. Its reply gains a view if anything that the page draws has changed."""
        try:
            self._notice = ""
            reply = find_command(command)(self, **args) or {}
            if self._notice:
                reply = {**reply, "notice": f"{reply.get('notice', '')} {self._notice}".strip()}
            return self._with_view(reply)
        except InputError as error:
            if self.job.units == "mm":
                raise
            raise InputError(reworded(error.args[0], message_in(self.job.units, str(error)))) from None

    def step(self) -> Pause | Reply | None:
        """Does a slice of the running nest. Returns its pause or event, or None if no nest is running."""
        # The nest is set aside while it runs, or its own changes to the job would stop it.
        nest, self.nest = self.nest, None
        if nest is None:
            return None
        try:
            outcome = next(nest)
        except StopIteration:
            return self._with_view({})
        except InputError as error:
            return self._with_view({"problem": str(error)})
        except Exception as error:
            # Whatever broke, the page must not be left waiting, and the best layout so far is still good.
            return self._with_view({"problem": f"Nesting stopped on a fault in OpenNest: {error!r}. The job is kept."})
        self.nest = nest
        return self._with_view(outcome) if isinstance(outcome, dict) else outcome

    def change(self, job: Job, label: str, *, series: object = None) -> None:
        """Replaces the job as one step of undo, which is shown as `label`, and stops any running nest.

        Changes in a row that give an equal `series`, such as nudges of one part, share a single step.
        """
        if job == self.job:
            return
        self.stop_nest()
        keeps_settings = job.settings is self.job.settings and job.shop_units == self.job.shop_units
        if job.machine and job.machine is self.job.machine and keeps_settings:
            job = self.with_usual_spacing(job)
        if series is None or series != self._series:
            self.undo_steps.append(UndoStep(self.job, label))
        self.redo_steps.clear()
        self.job, self._series = job, series

    def with_usual_spacing(self, job: Job) -> Job:
        """Returns the next job with a spacing that has followed its materials and kerfs, and has the user told."""
        spaced = with_spacing_kept_usual(job, self.job)
        if spaced is not job:
            spacing = format_with_unit(spaced.settings.spacing, job.units)
            nest_again = " Nest again to use it." if job.sheets else ""
            self._notice = f"Set the spacing to {spacing} for this material's kerf.{nest_again}"
        return spaced

    def with_own_defaults(self, job: Job) -> Job:
        """Returns the next job with the defaults of its own units, and has the user told if a router's tool changes."""
        rounded = with_defaults_in_own_units(job, self.job)
        if (machine := rounded.machine) and machine.process == "router" and machine != job.machine:
            tool = format_with_unit(machine.rows[0].kerf, job.units)
            self._notice = f"The router's tool is now {tool}: check that yours is."
        return rounded

    def add_parts(self, job: Job, label: str, name: str = "") -> None:
        """Changes to `job`, which has gained parts, and gives it `name` if it has none. The example makes way."""
        if _has_outgrown_example(job, self.job):
            job = self.with_own_defaults(replace(without_parts(job, range(len(self.job.parts))), name=""))
        job = with_default_stock_opened(job)
        self.change(replace(job, name=job.name or name), label)

    def undo(self) -> None:
        """Stops any running nest, and takes back the last change if there is one."""
        self._step_through_history(self.undo_steps, self.redo_steps)

    def redo(self) -> None:
        """Stops any running nest, and makes the last undone change again if there is one."""
        self._step_through_history(self.redo_steps, self.undo_steps)

    def stop_nest(self) -> None:
        """Ends the running nest, if any. The job keeps the best layout so far."""
        if self.nest is not None:
            self.nest.close()
            self.nest = None

    def parse_length(self, text: str) -> float:
        """Returns a typed length in millimetres. A bare number is in the job's units."""
        return parse_length(text, bare=self.job.units)

    def parse_optional_length(self, text: str) -> float | None:
        """Returns a typed length in millimetres, or None for a field that was left empty."""
        return self.parse_length(text) if text.strip() else None

    def _step_through_history(self, source: MutableSequence[UndoStep], target: MutableSequence[UndoStep]) -> None:
        self.stop_nest()
        if source:
            job, label = source.pop()
            target.append(UndoStep(self.job, label))
            self.job, self._series = job, None

    def _with_view(self, reply: Reply) -> Reply:
        """Returns the reply with a new view in it, unless the page has that view already."""
        scores = self.scores if self.scores and self.scores.layout is self.job.sheets else None
        state: SessionState = {
            "nesting": self.nest is not None,
            "download_warnings": self.downloaded[1] if self.downloaded and self.downloaded[0] is self.job else None,
            "failed_program": None if self.nest else first_failure(self.job),
            "undo": self.undo_steps[-1].label if self.undo_steps else None,
            "redo": self.redo_steps[-1].label if self.redo_steps else None,
            "scores": scores.rows if scores else [],
            "outlook": scores.outlook if scores else None,
        }
        view = self.view_updater.update(self.job, state)
        return reply if view is None else {**reply, "view": view}


def first_view() -> Reply:
    """Returns the view of the example job, which the build puts into the page to be drawn while Python loads."""
    return Session().handle("view", {})


def _has_outgrown_example(job: Job, before: Job) -> bool:
    """Returns whether a job is the example, with its name and parts unchanged, that has just gained other parts."""
    example = example_job()
    return len(job.parts) != len(before.parts) and (before.name, before.parts) == (example.name, example.parts)
