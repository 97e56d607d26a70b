"""Finds a whole board that was given on end, so that the parts' grain would run across it."""

from opennest.model.job import Job
from opennest.model.part import Part
from opennest.pointing import pointing
from opennest.units import format_size

_MIN_BOARD_LENGTH = 2000.0
"""A shorter piece may be an offcut, whose grain can run either way."""


def cross_grained_stock(job: Job) -> int | None:
    """Returns the position of a board across which most of the parts with a grain must lie, if there is one."""
    if job.machine is None or job.machine.process not in ("router", "saw"):
        return None
    for index, stock in enumerate(job.stock):
        if stock.width and not stock.outline and stock.height >= max(_MIN_BOARD_LENGTH, 1.5 * stock.width):
            parts = (part for part in job.parts if part.material.agrees_with(stock.material))
            if sum(part.quantity * _held_along_x(job, part) for part in parts) > 0:
                return index
    return None


def cross_grain_warnings(job: Job) -> list[str]:
    """Returns a warning if the layout uses such a board."""
    if (index := cross_grained_stock(job)) is None or all(sheet.stock != index for sheet in job.sheets):
        return []
    size = format_size(job.stock[index].box.width, job.stock[index].height, job.units)
    warning = (
        f"Parts that may not be turned lie across the sheet of {size}, since grain is taken to run along x. If it "
        "runs along the longer side, swap the stock's width and height, or give the parts the rotations 90,270."
    )
    return [pointing(warning, control="stock-details")]


def _held_along_x(job: Job, part: Part) -> int:
    """Returns 1 if a part's rotations keep its longer side along x, -1 if along y, and otherwise 0."""
    allows, box = job.rotations_of(part).allows, part.shape.box
    as_drawn = (allows(0) or allows(180)) - (allows(90) or allows(270))
    return as_drawn if box.width >= box.height else -as_drawn
