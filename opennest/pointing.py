"""Lets a message say what it is about and where it is cured, so that the page can lead there.

Such a message is still a string, and passes through every list of warnings, note and error as one. Text that is made
from it, as by an f-string, has lost its pointer unless it goes through `reworded`.
"""

from typing import Literal, NamedTuple

Control = Literal[
    "nest", "spacing", "stock-details", "stock-material", "stock-thickness", "machine", "cut-chart", "operations",
    "discrepancies", "finding",
]  # fmt: skip
"""The controls, other than a machine's settings, that cure something."""


class Pointer(NamedTuple):
    """What a message is about, and where it is cured. Any of it may be unknown."""

    setting: str = ""
    """The key of a machine's setting, as `--set` takes it. That of a row has no "rows.N." before it."""
    control: Control | None = None
    sheet: int | None = None
    at: tuple[float, float] | None = None
    """The place on that sheet."""
    part: int | None = None
    source: str = ""
    """The name of one of the job's files."""


class _PointingText(str):
    pointer: Pointer


def pointing(
    message: str,
    setting: str = "",
    *,
    control: Control | None = None,
    sheet: int | None = None,
    at: tuple[float, float] | None = None,
    part: int | None = None,
    source: str = "",
) -> str:
    """Returns the message with these fields of a `Pointer`. It keeps those that it already had.

    >>> message = pointing(pointing("Widen the tabs.", "tab.width"), "tabs", sheet=2)
    >>> message, pointer_of(message).setting, pointer_of(message).sheet
    ('Widen the tabs.', 'tab.width', 2)
    """
    old = pointer_of(message)
    if old.setting or old.control:
        setting, control = old.setting, old.control
    sheet, part = (sheet if old.sheet is None else old.sheet), (part if old.part is None else old.part)
    text = _PointingText(message)
    text.pointer = Pointer(setting, control, sheet, old.at or at, part, old.source or source)
    return text


def pointer_of(message: object) -> Pointer:
    """Returns a message's pointer, which is empty for a plain string."""
    return message.pointer if isinstance(message, _PointingText) else Pointer()


def reworded(message: object, words: str) -> str:
    """Returns other words with the pointer of a message."""
    text = _PointingText(words)
    text.pointer = pointer_of(message)
    return text
