"""What is asked of one loop, and what comes back, in the part's own coordinates."""

from typing import NamedTuple

from opennest.cam.loops import Loop
from opennest.cam.toolpath import Cut, Note, Rapid, Tab
from opennest.geometry.walk import Span

UNPLANNED = Rapid(())
"""Rapids are planned last, once all the cuts lie on the sheet in order."""


class Task(NamedTuple):
    loop: Loop
    places: tuple[float, ...]
    """Where it may start, best first; only one where that was set by hand."""
    by_hand: bool = False
    tabs: tuple[float, ...] = ()
    skips: tuple[Span, ...] = ()
    """Stretches that a neighbour has cut already, or that would enter one."""
    anchor: float | None = None
    """With common lines, a place on the stretch that holds the part, which is cut last."""


class Work(NamedTuple):
    """The placement of its tabs and notes is filled in for each copy."""

    layers: list[list[Cut]]
    """One for each depth of a router that works by layer; otherwise just one."""
    tabs: tuple[Tab, ...] = ()
    notes: tuple[Note, ...] = ()
