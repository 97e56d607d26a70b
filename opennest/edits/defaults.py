"""The spacing, margins and stock that a job gets where its user gives none. Every front takes them from here."""

import math
from dataclasses import replace

from opennest.model.job import Job
from opennest.model.machine import Machine
from opennest.model.material import Material
from opennest.model.settings import NestSettings, UnstatedLength
from opennest.model.stock import Margins, Stock
from opennest.units import MM_PER_INCH, DisplayUnit

_MARGIN = 5.0
"""The margin of any machine but a router. It leaves space for the kerf and a lead-in."""

_INCH_STEP = MM_PER_INCH / 16
"""In an inch shop, default gaps are rounded up to a whole number of these, and a thickness to the nearest."""

_INCH_SIZE_STEP = 6 * MM_PER_INCH
"""In an inch shop, the sides of default stock are rounded to a whole number of these."""


def spacing_of(machine: Machine | None, material: Material, units: DisplayUnit) -> float:
    """Returns the default spacing for one material.

    >>> spacing_of(None, Material(), "mm"), spacing_of(None, Material(), "inch")
    (2.0, 3.175)
    """
    if machine is None:
        return _rounded_up(float(NestSettings().spacing), units)
    spacing = machine.default_spacing(material)
    # A saw and common lines need parts exactly one kerf apart.
    is_exact = machine.process == "saw" or (machine.common_lines and machine.process != "router")
    return spacing if is_exact else _rounded_up(spacing, units)


def usual_spacing(job: Job) -> float:
    """Returns the widest default spacing of any of the job's materials."""
    materials = {part.material.completed_by(stock.material) for part in job.parts for stock in job.stock}
    materials = materials or {each.material for each in job.stock} or {Material()}
    return max(spacing_of(job.machine, material, job.shop_units) for material in materials)


def with_spacing_kept_usual(job: Job, before: Job) -> Job:
    """Returns a changed job with the spacing that its materials and kerfs now call for, unless its own was chosen.

    A spacing that was at least the usual one is never left narrower than that.
    """
    spacing, old, new = job.settings.spacing, usual_spacing(before), usual_spacing(job)
    follows = old != new and (spacing == old or old < spacing < new)
    return replace(job, settings=replace(job.settings, spacing=new)) if follows else job


def usual_margin(job: Job) -> float:
    """Returns the default margin for the job's machine."""
    stock = stock_of(job.machine, job.shop_units)
    return stock.margins.widest if stock else _rounded_up(_MARGIN, job.shop_units)


def stock_of(machine: Machine | None, units: DisplayUnit) -> Stock | None:
    """Returns the stock that a new job on this machine starts with, if it suggests any."""
    stock = machine.default_stock() if machine else None
    if stock is None or machine is None or units == "mm":
        return stock
    if machine.process == "saw":
        return replace(in_round_inches(stock), margins=Margins.all(machine.saw.trim_in(units)))
    thickness = machine.thickness or _nearest(stock.material.thickness or 0, _INCH_STEP)
    return replace(in_round_inches(stock), material=Material("", thickness))


def with_default_stock_opened(job: Job) -> Job:
    """Returns the job without the guessed thickness of its machine's default stock, if the parts all state their own.

    That guess would leave parts of any other thickness with no stock.
    """
    stock, wanted = stock_of(job.machine, job.shop_units), [part.material for part in job.parts if not part.is_left_out]
    if not stock or job.stock != (stock,) or job.sheets or (job.machine and job.machine.thickness):
        return job
    if all(each.thickness for each in wanted) and not all(map(stock.material.agrees_with, wanted)):
        return replace(job, stock=(replace(stock, material=Material()),))
    return job


def in_round_inches(stock: Stock) -> Stock:
    """Returns a default sheet in the size that an inch shop would have.

    >>> sheet = in_round_inches(Stock(900, 600, margins=Margins.all(5)))
    >>> sheet.width, sheet.height, sheet.margins.left
    (914.4, 609.6, 6.35)
    """
    return replace(
        stock,
        width=stock.width and _nearest(stock.width, _INCH_SIZE_STEP),
        height=_nearest(stock.height, _INCH_SIZE_STEP),
        margins=Margins.all(_rounded_up(stock.margins.widest, "inch")),
    )


def with_defaults(job: Job) -> Job:
    """Returns the job with the default spacing and margins wherever none were given.

    They stay marked as not given, so that they follow a later change of machine. With no machine, a margin of 0 stays.
    """
    if isinstance(job.settings.spacing, UnstatedLength):
        job = replace(job, settings=replace(job.settings, spacing=UnstatedLength(usual_spacing(job))))
    margins = Margins.unstated(usual_margin(job))

    def follows(stock: Stock) -> bool:
        return not stock.margins.is_stated and bool(job.machine or stock.margins.widest)

    return replace(job, stock=tuple(replace(each, margins=margins) if follows(each) else each for each in job.stock))


def with_lengths_stated(job: Job) -> Job:
    """Returns the job with its spacing and margins marked as given, as those of a file are even if it omits them."""
    stock = (each if each.margins.is_stated else replace(each, margins=replace(each.margins)) for each in job.stock)
    return replace(job, stock=tuple(stock), settings=replace(job.settings, spacing=float(job.settings.spacing)))


def _rounded_up(length: float, units: DisplayUnit) -> float:
    return length if units == "mm" else round(math.ceil(round(length / _INCH_STEP, 6)) * _INCH_STEP, 6)


def _nearest(length: float, step: float) -> float:
    return round(round(length / step) * step, 6)
