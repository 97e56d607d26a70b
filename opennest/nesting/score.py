"""Which of two layouts is better."""

from dataclasses import dataclass, field, replace

from opennest.geometry.box import Box
from opennest.model.job import Job
from opennest.model.layout import Layout
from opennest.model.stock import Stock

# Rounding keeps float noise from deciding between layouts that are equally good.
_DIGITS = 9
# Free stock counts for a very little, so that it is used first but not squandered.
_FREE_SHARE = 1e-4


@dataclass(frozen=True, order=True)
class Score:
    """The lesser score is the better one."""

    rank: tuple[float, ...] = field(repr=False)
    """Parts unplaced, by priority; then stock cost, room left unfilled by fillers, last sheet used, and layouts."""
    unplaced: int = field(compare=False)
    sheets: int = field(compare=False)
    """Repeats included."""
    layouts: int = field(compare=False)
    cost: float | None = field(compare=False)
    """Of the stock, if all of it has a cost."""
    utilisation: float = field(compare=False)
    used_length: float = field(compare=False)
    """How far along the last sheet, or the roll, the parts reach."""


def score(job: Job, layout: Layout | None = None) -> Score:
    """Of `layout`, or else of the job's own sheets."""
    job = job if layout is None else replace(job, sheets=layout)
    placed, sheets = job.placed_counts(), job.sheets
    missing = dict.fromkeys(sorted({part.priority for part in job.parts}, reverse=True), 0)
    for index, part in enumerate(job.parts):
        missing[part.priority] += max(0, part.quantity - placed[index])
    price = sum(sheet.repeat * price_of(job, job.stock[sheet.stock], job.area_of(sheet)) for sheet in sheets)
    filled = sum(
        job.parts[index].shape.area * count for index, count in placed.items() if not job.parts[index].quantity
    )
    used_length = job.used_length(sheets[-1]) if sheets else 0.0
    remnant = _remnant_area(job.stock[sheets[-1].stock], used_length) if sheets else 0.0
    costs = [job.cost_of(sheet) for sheet in sheets]
    return Score(
        rank=(*missing.values(), _rounded(price), -_rounded(filled), -_rounded(remnant), len(sheets)),
        unplaced=sum(missing.values()),
        sheets=sum(sheet.repeat for sheet in sheets),
        layouts=len(sheets),
        cost=None if None in costs else sum((cost or 0) * s.repeat for cost, s in zip(costs, sheets, strict=True)),
        utilisation=job.utilisation(),
        used_length=used_length,
    )


def fill_score(job: Job, layout: Layout) -> Score:
    """For one sheet of one part: the most parts, and then the least box round them all."""
    boxes = [job.box_of(placement) for sheet in layout for placement in sheet.placements]
    joint_area = Box.joining(boxes).area if boxes else 0.0
    return replace(score(job, layout), rank=(-len(boxes), _rounded(joint_area)), unplaced=0)


def price_of(job: Job, stock: Stock, area: float | None = None) -> float:
    """What one sheet (or an `area` of a roll) counts for. Stock with no cost is priced by its area."""
    area = _priced_area(stock) if area is None else area
    if stock.cost:
        return stock.cost * area / _priced_area(stock)
    rates = [other.cost / _priced_area(other) for other in job.stock if other.cost]
    return area * (sum(rates) / len(rates) if rates else 1.0) * (1.0 if stock.cost is None else _FREE_SHARE)


def _priced_area(stock: Stock) -> float:
    return abs(stock.outline.area) if stock.outline else (stock.width or 1000.0) * stock.height


def _remnant_area(stock: Stock, used_length: float) -> float:
    return 0.0 if stock.width is None else (stock.width - used_length) * stock.height


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
