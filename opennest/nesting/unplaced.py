"""Lists the parts that a layout lacks, each with a reason for the user."""

from dataclasses import dataclass

from opennest.model.job import Job
from opennest.model.layout import sheets_used
from opennest.model.part import Part
from opennest.model.stock import Stock
from opennest.nesting.angles import fits, fitting_angle
from opennest.units import format_size, format_with_unit


@dataclass(frozen=True)
class Unplaced:
    """The copies of one part that are ordered but not placed."""

    part: int
    """The part's index in the job."""
    quantity: int
    """The number of copies that are missing."""
    reason: str
    """The likeliest cause, in whole sentences."""
    fits: bool = True
    """Whether a nest could place the part at all. It cannot if it is too large, or no stock is of its material."""


def unplaced(job: Job) -> list[Unplaced]:
    """Returns an entry for each part of which the job's layout has fewer than are ordered."""
    placed = job.placed_counts()
    missing = ((index, part.quantity - placed[index]) for index, part in enumerate(job.parts))
    return [Unplaced(index, count, *_reason(job, job.parts[index])) for index, count in missing if count > 0]


def _reason(job: Job, part: Part) -> tuple[str, bool]:
    """Returns why a part is missing, and whether it fits any stock. The plainest causes are looked for first."""
    size = format_size(part.shape.box.width, part.shape.box.height, job.units)
    suitable = [job.stock[k] for k in job.stock_for(part.material) if job.stock[k].count != 0]
    if not suitable:
        material = part.material.describe(job.units) or "any material left"
        return f"There is no stock of {material}." if job.stock else "There is no stock.", False
    large_enough = [stock for stock in suitable if fits(job, part, stock)]
    if not large_enough:
        largest = max(suitable, key=lambda stock: max(0, stock.usable_box.width) * stock.usable_box.height)
        fits_if_turned = any(fitting_angle(part.shape, stock.usable_box) is not None for stock in suitable)
        advice = " It would fit at an angle that its rotations do not allow." if fits_if_turned else ""
        return f"The part is {size}, but the usable stock is {_usable_size(job, largest)}.{advice}", False
    if not any(_has_sheets_left(job, k) for k, stock in enumerate(job.stock) if stock in large_enough):
        return f"The stock is used up, and no room was found on it for this part of {size}. Add more stock.", True
    if not any(stock.is_plain for stock in large_enough):
        return (
            f"No room was found for this part of {size} within the stock's outline and keep-out zones. Add other stock."
        ), True
    return "It has not been nested yet.", True


def _has_sheets_left(job: Job, stock: int) -> bool:
    count = job.stock[stock].count
    if job.stock[stock].length_left is not None:
        return not job.sheets
    return count is None or sheets_used(job.sheets, stock) < count


def _usable_size(job: Job, stock: Stock) -> str:
    width, height = max(0.0, stock.usable_box.width), max(0.0, stock.usable_box.height)
    if stock.is_roll:
        return f"{format_with_unit(height, job.units)} across the roll"
    return format_size(width, height, job.units)
