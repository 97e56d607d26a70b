"""The page's commands that lead a newcomer through a job."""

from typing import Literal

from opennest.app.commands import command
from opennest.app.messages import Reply
from opennest.app.session import Session
from opennest.units import DisplayUnit


@command
def open_sample(session: Session, kind: Literal["laser", "plasma", "router", "saw"], units: DisplayUnit) -> Reply:
    """Opens the sample job for a kind of machine, ready to nest."""
    from opennest.app.samples import SAMPLES  # It has an archive of its own.

    session.change(SAMPLES[kind](units), "Open a sample")
    return {
        "select": {"sheet": 0, "placements": []},
        "fit": True,
        "notice": "The sample has its own stock and machine. Undo brings yours back.",
    }
