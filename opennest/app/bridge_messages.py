"""The types of the bridge's own messages, which carry replies, progress and the job to be stored."""

from typing import Literal, TypedDict

from opennest.app.guidance_messages import LinkView
from opennest.app.messages import Reply


class SharedJob(Reply):
    """The job for a link."""

    data: bytes
    """The job file, without the drawings that its parts came from."""
    prices: list[str]
    """The kinds of price that the job has, whether or not `data` holds them."""


class Snapshot(TypedDict):
    """The job as a file for the browser to store, with what the list of recent jobs shows of it."""

    key: str
    """The key that was given with the last "storage.begin" or "storage.open"."""
    data: bytes
    name: str
    parts: int
    sheets: int
    changed: bool
    """False if the job was only opened."""


class ReplyMessage(TypedDict):
    """Answers a call that succeeded."""

    kind: Literal["reply"]
    call_id: int
    reply: Reply


class RefusalMessage(TypedDict):
    """Answers a call that failed, with a sentence for the user."""

    kind: Literal["refusal"]
    call_id: int
    message: str
    links: list[LinkView]


class EventMessage(TypedDict):
    """Brings news of the running nest."""

    kind: Literal["event"]
    event: Reply


class ProblemMessage(TypedDict):
    """Reports a failure that belongs to no call, with a sentence for the user."""

    kind: Literal["problem"]
    message: str


class UnsavedMessage(TypedDict):
    """Says that the job has changed, and that its snapshot will follow."""

    kind: Literal["unsaved"]


class SnapshotMessage(TypedDict):
    """Brings the job to be stored."""

    kind: Literal["snapshot"]
    snapshot: Snapshot


class ProgressMessage(TypedDict):
    """Says that a call may take long, and how far it has got."""

    kind: Literal["progress"]
    call_id: int
    what: str
    share: float | None
    """The share that is done, from 0 to 1, or None if that is not known."""
    in_slices: bool
    """Whether it can hear a Stop. If not, only ending the worker stops it."""


BridgeMessage = (
    ProgressMessage | ReplyMessage | RefusalMessage | EventMessage | ProblemMessage | UnsavedMessage | SnapshotMessage
)
"""Anything that the bridge sends to the page."""
