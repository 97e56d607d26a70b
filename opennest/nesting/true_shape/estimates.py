"""Rough sums of area, which decide how many sheets and items the kernel is given.

The sums are rounded, so that the last digits of a platform's arithmetic cannot change a decision.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet, sheets_used
from opennest.model.limits import MAX_QUANTITY
from opennest.nesting.angles import fits
from opennest.nesting.score import price_of

CopiesByPart = Counter[int]
"""A number of copies for the index of each part."""


def footprint(job: Job, part: int) -> float:
    """Returns about the area within a part's outline once that is grown by half the spacing."""
    outline = job.parts[part].shape.outline.path
    return round(abs(outline.area) + outline.length * job.settings.spacing / 2, 4)


def total_footprint(job: Job, copies: Mapping[int, int]) -> float:
    """Returns the footprint of all these copies together."""
    return sum(footprint(job, part) * count for part, count in copies.items())


def total_of(per_copy: Mapping[int, float], copies: Mapping[int, int]) -> float:
    """Returns the sum over all these copies of a figure that each part has, such as its value."""
    return sum(per_copy[part] * count for part, count in copies.items())


def free_area(job: Job, sheet: Sheet, roll_length: float | None = None) -> float:
    """Returns the usable area of a sheet, or of a length of roll, less the parts that lie there."""
    stock, spacing = job.stock[sheet.stock], job.settings.spacing
    box = stock.usable_box
    if roll_length is not None:
        usable = roll_length * (box.height + spacing)
    elif stock.is_plain:
        usable = max(0, box.width + spacing) * max(0, box.height + spacing)
    else:
        usable = stock.usable.area
    return max(0.0, round(usable, 4) - sum(job.parts[placement.part].shape.area for placement in sheet.placements))


def counts_on(sheets: Iterable[Sheet]) -> CopiesByPart:
    """Returns how many of each part lie on the sheets, counting repeats."""
    counts: CopiesByPart = Counter()
    for sheet in sheets:
        for placement in sheet.placements:
            counts[placement.part] += sheet.repeat
    return counts


def largest_first(job: Job, copies: CopiesByPart) -> list[int]:
    """Returns one item for each copy, with the largest boxes first."""
    return sorted(copies.elements(), key=lambda part: (-round(job.parts[part].shape.box.area, 4), part))


def sheets_left(job: Job, stock: int, used: Layout) -> int:
    """Returns how many sheets of one stock remain beside those that are `used`."""
    count = job.stock[stock].count
    return MAX_QUANTITY if count is None else count - sheets_used(used, stock)


def stock_by_value(job: Job, wanted: CopiesByPart, used: Layout) -> list[int]:
    """Returns the stock that is left and takes some wanted part: the cheapest for its area first, then the largest."""

    def rank(stock: int) -> tuple[float, float]:
        area = free_area(job, Sheet(stock))
        return float(f"{price_of(job, job.stock[stock]) / area:.7g}"), -area

    left = (k for k in range(len(job.stock)) if sheets_left(job, k, used) > 0 and free_area(job, Sheet(k)) > 0)
    return sorted((k for k in left if any(fits(job, job.parts[part], job.stock[k]) for part in wanted)), key=rank)


def added_to(sheet: Sheet, filled: Sheet) -> CopiesByPart:
    """Returns the parts on one copy of a filled sheet, less those that lay on `sheet` already."""
    return Counter(p.part for p in filled.placements) - Counter(p.part for p in sheet.placements)


def divided(copies: CopiesByPart, repeat: int) -> CopiesByPart:
    """Returns the most copies that a sheet may take if it is cut so many times."""
    return Counter({part: count // repeat for part, count in copies.items() if count >= repeat})


def with_only(sheet: Sheet, copies: CopiesByPart) -> Sheet:
    """Returns the sheet with no more than these copies. Those furthest to the right are taken off."""
    left, kept = Counter(copies), []
    for placement in sorted(sheet.placements, key=lambda placement: placement.x):
        if left[placement.part]:
            left[placement.part] -= 1
            kept.append(placement)
    return replace(sheet, placements=tuple(kept))
