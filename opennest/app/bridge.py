"""Joins a session to the page: answers its calls, steps a running nest between them, and sends the job to be saved.

A message is JSON with its byte strings taken out and sent beside it; `web/runtime/transport.ts` has the other half.

After each change the page is sent a snapshot, which is the job as a file, for `web/storage/` to store. A small job's
snapshot goes ahead of the reply. A large job takes long to write, so the page is first told only that it is unsaved,
and the snapshot follows when the bridge has rested from the last one.

A call of a command in `long_work` is answered later than it came, once its slices are done.
"""

from __future__ import annotations

import gc
import json
import time
import traceback
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from opennest.app.long_work import LONG_WORK, LongWork
from opennest.app.view_warnings import links_of, page_words
from opennest.errors import InputError
from opennest.fetching import NotFetched
from opennest.formats.job_file import dump_job
from opennest.model.job import Job
from opennest.nesting.engine import Pause
from opennest.pointing import pointer_of
from opennest.slices import Sliced, collector_paused, watching

if TYPE_CHECKING:
    from opennest.app.bridge_messages import BridgeMessage, SharedJob, Snapshot
    from opennest.app.messages import Reply

PostToPage = Callable[[str, list[bytes]], None]
"""Sends the page a message, as its JSON and the byte strings that were taken out of it."""

_BYTES_KEY = "\0bytes"
"""In the JSON, an object with this key stands for the byte string at that index."""
_PARTS_IN_NAME = 3
"""A job that has no name is listed under the names of this many of its parts."""

_WAIT_SECONDS = 0.05
"""How long a nest that waits for its workers may sleep. A worker's reply wakes it sooner."""
_QUICK_SAVE_SECONDS = 0.02
"""A save this quick goes ahead of the reply, so that whatever the user has seen is already on its way to storage."""
_REST_AFTER_SAVE = 2
"""The rest between saves, as a multiple of the time that the last one took, which leaves time for the user's edits."""
_REST_AFTER_SAVE_WHILE_NESTING = 20
"""The same during a nest, so that saving takes no more than a twentieth of its time."""
_SLICE_SECONDS = 0.05
"""How long slices of long work run before other calls are heard."""
_SECONDS_BETWEEN_REPORTS = 0.1
_SAVE_AFTER_SECONDS = 0.5
"""Work that follows an edit goes ahead of the edit's snapshot for this long, so that the page shows it sooner."""

STOP = "work.stop"
"""The call that stops another, whose id is its argument `call_id`."""


@dataclass
class _LongCall:
    """A call that has not been answered, since its work is being done in slices."""

    call_id: int
    command: str
    args: dict[str, Any]
    work: LongWork
    begun_at: float
    slices: Sliced[None] | None = None
    job: Job | None = None
    """The job for which the slices were started."""


class CommandHandler(Protocol):
    """What the bridge needs of a `Session`. Tests put their own in its place."""

    @property
    def job(self) -> Job:
        """Returns the present job. After any change it is another object."""

    def handle(self, command: str, args: dict[str, Any]) -> Reply:
        """Runs a command, and returns its reply."""

    def step(self) -> Pause | Reply | None:
        """Does a slice of long work. Returns a pause, an event for the page, or None if there is no such work."""


class Bridge:
    """Python's end of the line to the page. Each method `storage_NAME` is the page's command "storage.NAME"."""

    def __init__(self, session: CommandHandler, post: PostToPage) -> None:
        self._session, self._post = session, post
        self._storage_key = ""
        self._saved = session.job
        """The job of the last snapshot."""
        self._announced = session.job
        """The same as `_saved`, unless the page has since been told that the job is unsaved."""
        self._saved_at = self._save_seconds = self._reported_at = 0.0
        self._long_calls: list[_LongCall] = []
        self._collector_pause = ExitStack()
        """It lasts until no long call is left, or the collector would go over their work after every slice."""

    def call(self, call_id: int, command: str, text: str, blobs: Sequence[bytes]) -> None:
        """Runs one of the page's calls, and sends it the reply or the reason for a refusal."""
        try:
            args = json.loads(text, object_hook=lambda item: blobs[item[_BYTES_KEY]] if _BYTES_KEY in item else item)
            work = LONG_WORK.get(command)
            if command == STOP:
                self._stop([call for call in self._long_calls if call.call_id == args["call_id"]])
                self._send({"kind": "reply", "call_id": call_id, "reply": {}})
            elif work and work.slices:
                self._stop([call for call in self._long_calls if work.follows_job and call.command == command])
                self._long_calls.append(_LongCall(call_id, command, args, work, time.perf_counter()))
                self._report(call_id, work, None, in_slices=True)
            else:
                self._answer(call_id, command, args, work)
        except (Exception, NotFetched) as error:
            self._refuse(call_id, error)

    def _refuse(self, call_id: int, error: BaseException) -> None:
        job, message = self._session.job, _user_message(error)
        links = links_of(job, pointer_of(error.args[0] if error.args else ""))
        words = page_words(job, message) if isinstance(error, InputError) else message
        self._send({"kind": "refusal", "call_id": call_id, "message": words, "links": links})

    def _answer(self, call_id: int, command: str, args: dict[str, Any], work: LongWork | None) -> None:
        """Runs a command in one call, and sends its reply."""

        def report(share: float) -> None:
            if work and time.perf_counter() - self._reported_at > _SECONDS_BETWEEN_REPORTS:
                self._report(call_id, work, share, in_slices=False)

        if work and not work.follows_job:
            self._save()  # Stop ends the worker, and the next one opens this snapshot.
            self._report(call_id, work, None, in_slices=bool(work.slices))
        with watching(report if work and not work.slices else None):
            reply = self._run_command(command, args)
        if self._save_seconds < _QUICK_SAVE_SECONDS:
            self._save()
        self._announce_change()
        self._send({"kind": "reply", "call_id": call_id, "reply": reply})

    def _step_long_call(self, call: _LongCall) -> None:
        """Does slices of a call's work for a moment, and answers it if they are then all done."""
        try:
            if call.slices is None or call.job is not self._session.job:
                call.slices, call.job = call.work.start(call.command, self._session, call.args), self._session.job
            until = time.perf_counter() + _SLICE_SECONDS
            if gc.isenabled():
                self._collector_pause.enter_context(collector_paused())
            for share in call.slices:
                if time.perf_counter() > until:
                    self._report(call.call_id, call.work, share, in_slices=True)
                    return
            self._answer(call.call_id, call.command, call.args, call.work)
        except (Exception, NotFetched) as error:
            # The work may have found that a program fails, which the steps then show.
            if "view" in (news := self._session.handle("refresh", {})):
                self._send({"kind": "event", "event": news})
            self._refuse(call.call_id, error)
        self._end(call)

    def _end(self, call: _LongCall) -> None:
        self._long_calls.remove(call)
        if not self._long_calls:
            self._collector_pause.close()

    def _stop(self, calls: list[_LongCall]) -> None:
        for call in calls:
            self._end(call)
            self._refuse(call.call_id, InputError("Stopped. The job is as it was."))

    def _report(self, call_id: int, work: LongWork, share: float | None, *, in_slices: bool) -> None:
        self._reported_at = time.perf_counter()
        self._send({"kind": "progress", "call_id": call_id, "what": work.what, "share": share, "in_slices": in_slices})

    def step(self) -> float | None:
        """Does a slice of long work, nesting or saving. Returns the seconds until the next, if there is one."""
        if not self._long_calls:
            return self._step_nest_and_save()
        # The newest goes first, since that is what the user is looking at.
        call = min(reversed(self._long_calls), key=lambda call: call.work.can_wait)
        self._step_long_call(call)
        if time.perf_counter() - call.begun_at > _SAVE_AFTER_SECONDS:
            self._step_nest_and_save()
        return 0.0

    def _step_nest_and_save(self) -> float | None:
        try:
            outcome = self._session.step()
            self._announce_change()
            if outcome is not None and not isinstance(outcome, Pause):
                self._send({"kind": "event", "event": outcome})
            rest = _REST_AFTER_SAVE if outcome is None else _REST_AFTER_SAVE_WHILE_NESTING
            seconds_to_save = self._saved_at + rest * self._save_seconds - time.perf_counter()
            if seconds_to_save <= 0:
                self._save()
        except NotFetched as error:
            # The long work has ended with it, which the page must be shown.
            self._send({"kind": "event", "event": {**self._session.handle("view", {}), "problem": str(error)}})
            return 0.0
        except Exception as error:
            self._send({"kind": "problem", "message": _user_message(error)})
            return None
        if outcome is None:
            return max(0.0, seconds_to_save) if self._owes_snapshot() else None
        return _WAIT_SECONDS if outcome is Pause.WAITING else 0.0

    def storage_begin(self, key: str) -> Reply:
        """Saves the job so far under its old key, and gives later snapshots this one."""
        self._save()
        self._storage_key = key
        return {}

    def storage_open(self, key: str, data: bytes, name: str = "The saved job") -> Reply:
        """Opens a stored job file, with no undo, and gives later snapshots this key. Errors call the file `name`."""
        self._save()
        started = time.perf_counter()
        reply = self._session.handle("open_job", {"files": [{"name": name, "data": data}], "clear_history": True})
        # Until the job has been saved once, the time that it took to read stands for the time to write it.
        self._storage_key, self._save_seconds = key, time.perf_counter() - started
        self._saved = self._announced = self._session.job
        self._send_snapshot(data, changed=False)
        return reply

    def storage_share(self, prices: bool = False) -> SharedJob:
        """Returns the job as a link holds it, which is with no prices unless they are asked for."""
        from opennest.costing.privacy import prices_held, without_prices

        job = self._session.job
        return {"data": dump_job(job.without_sources() if prices else without_prices(job)), "prices": prices_held(job)}

    def _run_command(self, command: str, args: dict[str, Any]) -> Reply:
        if command.startswith("storage."):
            method: Callable[..., Reply] = getattr(self, command.replace(".", "_"))
            return method(**args)
        return self._session.handle(command, args)

    def _announce_change(self) -> None:
        """Tells the page that the job is unsaved, once between one snapshot and the next."""
        if self._announced is self._saved and self._session.job is not self._saved:
            self._announced = self._session.job
            self._send({"kind": "unsaved"})

    def _owes_snapshot(self) -> bool:
        """Returns whether the job has changed, or the page was told that a snapshot would follow and still waits."""
        return self._session.job is not self._saved or self._announced is not self._saved

    def _save(self) -> None:
        if not self._owes_snapshot():
            return
        started = time.perf_counter()
        self._saved = self._announced = self._session.job
        try:
            self._send_snapshot(dump_job(self._saved), changed=True)
        except (Exception, NotFetched) as error:  # The change itself was made, and its reply must still go out.
            self._send({"kind": "problem", "message": f"The last change was not saved. {_user_message(error)}"})
        self._saved_at = time.perf_counter()
        self._save_seconds = self._saved_at - started

    def _send_snapshot(self, data: bytes, changed: bool) -> None:
        job = self._saved
        placed = job.placed_counts()
        wanted = [part for part in job.parts if not part.is_left_out] or job.parts
        count = sum(part.quantity or placed[index] for index, part in enumerate(job.parts))
        snapshot: Snapshot = {
            "key": self._storage_key,
            "data": data,
            "name": job.name or ", ".join(part.name for part in wanted[:_PARTS_IN_NAME]),
            # Storage drops a job of no parts as blank, so one whose quantities are all 0 counts its rows.
            "parts": count or len(job.parts),
            "sheets": sum(sheet.repeat for sheet in job.sheets),
            "changed": changed,
        }
        self._send({"kind": "snapshot", "snapshot": snapshot})

    def _send(self, message: BridgeMessage) -> None:
        blobs: list[bytes] = []

        def set_aside(item: object) -> dict[str, int]:
            if not isinstance(item, bytes):
                raise TypeError(f"{type(item).__name__} cannot be sent to the page")
            blobs.append(item)
            return {_BYTES_KEY: len(blobs) - 1}

        self._post(json.dumps(message, default=set_aside, allow_nan=False, separators=(",", ":")), blobs)


def connect(session: CommandHandler) -> None:
    """Serves the page's calls from now on. This works only in the page's Python worker."""
    import opennest_host as host
    from pyodide.ffi import create_proxy, to_js

    def call(call_id: int, command: str, text: str, blobs: Any) -> None:
        bridge.call(call_id, command, text, [blob.to_bytes() for blob in blobs])

    bridge = Bridge(session, lambda text, blobs: host.post(text, to_js(blobs)))
    host.serve(create_proxy(call), create_proxy(bridge.step))


def _user_message(error: BaseException) -> str:
    """Returns a sentence about an error. A fault of OpenNest's own also goes to the console, with its traceback."""
    if isinstance(error, InputError | NotFetched):
        return str(error)
    if isinstance(error, MemoryError):
        return "The browser ran out of memory. Split the job, or use the command line."
    traceback.print_exception(error)
    return f"That failed through a fault in OpenNest ({type(error).__name__}: {error}). Your job is kept."
