"""How the documents word sizes and stock."""

from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.material import Material
from opennest.units import MM_PER_INCH, DisplayUnit, format_size

_DECIMALS = {"mm": 1, "inch": 3}
"""Sizes on paper are for finding things with a tape, so finer figures would only be harder to read."""


def size_text(width: float, height: float, unit: DisplayUnit) -> str:
    """Returns a size with its unit.

    >>> size_text(100.04, 50.26, "mm"), size_text(254, 100, "inch")
    ('100 x 50.3 mm', '10 x 3.937 in')
    """
    factor = MM_PER_INCH if unit == "inch" else 1.0
    width, height = (round(length / factor, _DECIMALS[unit]) * factor for length in (width, height))
    return format_size(width, height, unit)


def part_size(job: Job, part: int) -> str:
    """Returns the size of a part as it was drawn."""
    box = job.parts[part].shape.box
    return size_text(box.width, box.height, job.units)


def sheet_material(job: Job, sheet: Sheet) -> Material:
    """Returns a sheet's material in the job's first spelling of it, so that like sheets are counted together."""
    material = job.material_of(sheet)
    return next((each for each in job.materials() if each.is_same_as(material)), material)


def stock_name(job: Job, sheet: Sheet) -> str:
    """Returns what kind of stock a sheet is, with its id on the rack and its name."""
    stock = job.stock[sheet.stock]
    kind = "Roll" if stock.is_roll else "Remnant" if stock.outline or stock.is_rack_remnant else "Sheet"
    return ", ".join(filter(None, (f"{kind} {stock.rack_id}".strip(), stock.name)))
