"""The page's commands for changing a toolpath by hand. The rules are in `edits.toolpath` and `edits.cut_offs`.

Points are on the sheet, and `reach` is how far from the pointer something may be and still count as under it.
"""

from typing import TypedDict

from opennest.app.commands import command
from opennest.app.commands.planned import program_of
from opennest.app.messages import JsonPoint, Reply
from opennest.app.session import Session
from opennest.edits import cut_offs
from opennest.edits import toolpath as edits
from opennest.geometry.box import Point
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.units import format_size


class DraggedPoint(TypedDict):
    """A start point or tab that is being dragged."""

    placement: int
    at: JsonPoint


class OrderReply(Reply):
    """The progress of putting parts in order by clicking them."""

    ordered: int
    """How many parts are now in the order that the user chose."""


@command
def start_near(session: Session, sheet: int, at: JsonPoint, reach: float) -> None:
    """Makes the contour under the pointer start there."""
    if (index := _placement_near(session.job, sheet, at, reach)) is not None:
        session.change(edits.set_start(session.job, sheet, index, _point(at)), "Set a start point")


@command
def move_start(session: Session, sheet: int, dragged: DraggedPoint, to: JsonPoint) -> None:
    """Moves a start point. It stays on its own contour, wherever it is dropped."""
    moved = edits.move_start(session.job, sheet, dragged["placement"], _point(dragged["at"]), _point(to))
    session.change(moved, "Move a start point")


@command
def add_tab(session: Session, sheet: int, at: JsonPoint, reach: float) -> None:
    """Adds a tab to the contour under the pointer."""
    job = session.job
    if (index := _placement_near(job, sheet, at, reach)) is not None:
        session.change(edits.add_tab(job, sheet, index, program_of(job, sheet).toolpath, _point(at)), "Add a tab")


@command
def move_tab(session: Session, sheet: int, dragged: DraggedPoint, to: JsonPoint | None) -> None:
    """Moves a tab, or removes it if `to` is None."""
    job, index, at = session.job, dragged["placement"], _point(dragged["at"])
    toolpath = program_of(job, sheet).toolpath
    if to is None:
        session.change(edits.remove_tab(job, sheet, index, toolpath, at), "Remove a tab")
    else:
        session.change(edits.move_tab(job, sheet, index, toolpath, at, _point(to)), "Move a tab")


@command
def cut_next(session: Session, sheet: int, at: JsonPoint, reach: float, after: int) -> OrderReply:
    """Has the part under the pointer cut straight after the first `after` parts, and says how many are now in order."""
    job, layout = session.job, session.job.sheets[sheet]
    index = _placement_near(job, sheet, at, reach)
    if index is None:
        return {"ordered": after}
    order = range(len(layout.placements)) if layout.ordered_by_hand else program_of(job, sheet).toolpath.part_order
    reordered, count = edits.cut_next(job, sheet, index, order, after)
    session.change(reordered, "Change the order")
    return {"ordered": count}


@command
def add_cut_off(session: Session, sheet: int, start: JsonPoint, end: JsonPoint) -> None:
    """Adds a straight cut across the scrap."""
    session.change(cut_offs.add_cut_off(session.job, sheet, _point(start), _point(end)), "Draw a cut-off")


@command
def remove_cut_off(session: Session, sheet: int, at: JsonPoint, reach: float) -> None:
    """Removes the cut-off under the pointer, if there is one."""
    changed = cut_offs.remove_cut_off(session.job, sheet, _point(at), reach)
    if changed is not session.job:
        session.change(changed, "Remove a cut-off")


@command
def cut_off_remnant(session: Session, sheet: int) -> Reply:
    """Adds the cut that severs the sheet's remnant."""
    session.change(cut_offs.cut_off_remnant(session.job, sheet), "Cut off the remnant")
    return {"notice": f"Sheet {sheet + 1} now ends with the cut. Afterwards, Mark as cut puts its remnant on the rack."}


@command
def chop_skeleton(session: Session, sheet: int, every: str) -> None:
    """Adds cuts that chop the skeleton into pieces of the typed length."""
    session.change(cut_offs.chop_skeleton(session.job, sheet, session.parse_length(every)), "Chop up the skeleton")


@command
def save_remnant(session: Session, sheet: int) -> Reply:
    """Adds what is left of the sheet to the stock, with a count of 0."""
    job, remnants = cut_offs.save_remnant(session.job, sheet)
    session.change(job, "Save the remnant")
    sizes = ", ".join(format_size(stock.width or 0, stock.height, job.units) for stock in remnants)
    return {"notice": f"Added to the stock: {sizes}. Its count is 0: raise it once this sheet is cut."}


@command
def reset(session: Session, sheet: int, what: edits.ManualEdit) -> None:
    """Forgets one kind of manual edit on the sheet."""
    session.change(edits.reset(session.job, sheet, what), f"Reset the {what}")


def _point(point: JsonPoint) -> Point:
    return float(point[0]), float(point[1])


def _placement_near(job: Job, sheet: int, at: JsonPoint, reach: float) -> int | None:
    """Returns the placement under the pointer. The toolpath is drawn outside the part, so the kerf adds to `reach`."""
    layout = job.sheets[sheet]
    return edits.placement_near(job, layout, _point(at), reach + machine_of(job).cut_width(job.material_of(layout)))
