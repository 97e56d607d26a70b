"""The page's commands for the stock list: sheets, rolls and remnants, with their margins and keep-out zones."""

from dataclasses import replace
from pathlib import PurePath
from typing import Literal, assert_never

from opennest.app.commands import command
from opennest.app.commands.materials import typed_material
from opennest.app.messages import JsonBox, Reply, UploadedFile
from opennest.app.session import Session
from opennest.edits.defaults import in_round_inches, stock_of
from opennest.edits.job import with_item, with_stock, without_stock
from opennest.errors import InputError
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.geometry.transform import Transform
from opennest.model.job import Job
from opennest.model.limits import MAX_LENGTH, require_length
from opennest.model.part import Part
from opennest.model.stock import Margins, Stock
from opennest.nesting.angles import fits
from opennest.parsing import parse_stock_cost, parse_whole_number

_DEFAULT_STOCK = Stock(2440.0, 1220.0, margins=Margins.all(5.0))
"""The commonest full sheet, for a job that has no stock to copy and a machine that suggests none."""
_CLAMP_SIZE = 50.0
"""The side of a new keep-out zone, which is about that of a clamp."""
_SHEET_ASPECT = 2
"""A roll that becomes sheets gives them this many times its height as their width, as most sheets have."""

StockField = Literal[
    "name", "kind", "width", "height", "size", "count", "cost", "material", "thickness",
    "margins", "left", "bottom", "right", "top",
]  # fmt: skip
"""A field of some stock. "kind" takes "sheet" or "roll", "size" takes WIDTH x HEIGHT, and the last five are margins."""
KeepOutField = Literal["left", "bottom", "width", "height"]


class StockAdded(Reply):
    """The stock that was added to the list."""

    stock: int
    """Its index in the list."""


@command
def add(session: Session, roll: bool = False, for_part: int | None = None) -> StockAdded:
    """Adds a sheet size or a roll like the last stock in the list. With `for_part`, a full sheet of its material."""
    template = _template_stock(session.job)
    if for_part is not None:
        part = session.job.parts[for_part]
        template = replace(_full_sheet(session.job, part), material=part.material)
    width = None if roll else _sheet_width(template)
    return _append_stock(session, Stock(width, template.height, margins=template.margins, material=template.material))


@command
def add_remnant(session: Session, files: list[UploadedFile]) -> StockAdded:
    """Adds a remnant from a drawing. Its largest outline is the edge, and its holes become keep-out zones."""
    from opennest.formats.parts import as_remnant, read_parts

    name, template = files[0]["name"], _template_stock(session.job)
    drawn = read_parts(name, files[0]["data"], shop_units=session.job.shop_units)
    remnant = as_remnant(max(drawn.parts, key=lambda part: part.shape.area))
    remnant = replace(remnant, count=1, margins=template.margins, material=template.material, name=PurePath(name).stem)
    added = _append_stock(session, remnant)
    return {**added, "notice": drawn.warnings[0]} if drawn.warnings else added


@command
def edit(session: Session, stock: int, field: StockField, text: str) -> Reply:
    """Sets one field of some stock from typed text."""
    old = session.job.stock[stock]
    session.change(with_stock(session.job, stock, _with_field(session, old, field, text)), "Change stock")
    return typed_material(session, old.material, field, text)[1] if field in ("material", "thickness") else {}


@command
def remove(session: Session, stock: int) -> None:
    """Deletes some stock. The parts on its sheets go back to the parts list."""
    session.change(without_stock(session.job, stock), "Delete stock")


@command
def add_keep_out(session: Session, stock: int, box: JsonBox | None = None) -> None:
    """Adds a keep-out zone, clipped to the sheet. With no box, it is a clamp-sized one in the corner."""
    old = session.job.stock[stock]
    zone = Box(*box) if box else Box(0, 0, _CLAMP_SIZE, _CLAMP_SIZE)
    left, bottom = max(zone.left, 0.0), max(zone.bottom, 0.0)
    zone = Box(left, bottom, min(zone.right, old.box.right), min(zone.top, old.box.top))
    if min(zone.width, zone.height) <= 0:
        raise InputError("Draw the keep-out zone on the sheet.")
    _set_keep_outs(session, stock, (*old.keep_outs, Path.rectangle(zone)), "Add keep-out zone")


@command
def set_used_sheet_apart(session: Session, stock: int, sheet: int) -> StockAdded:
    """Moves some stock's newest keep-out zone to one sheet of its own, which costs nothing and so is nested on first.

    The job's `sheet`, on which the zone was drawn, becomes that one, unless it is blank or repeated.
    """
    job, old = session.job, session.job.stock[stock]
    if old.is_roll or old.count == 1 or not old.keep_outs:
        raise InputError("The stock has changed. Draw the keep-out zone again.")
    whole = replace(old, keep_outs=old.keep_outs[:-1], count=old.count and old.count - 1)
    used = replace(old, count=1, cost=0.0, name="Used sheet", rack_id="")
    sheets = job.sheets
    if sheet < len(sheets) and (sheets[sheet].stock, sheets[sheet].repeat) == (stock, 1):
        sheets = with_item(sheets, sheet, replace(sheets[sheet], stock=len(job.stock)))
    session.change(replace(job, stock=(*with_item(job.stock, stock, whole), used), sheets=sheets), "Add a used sheet")
    return {"stock": len(job.stock)}


@command
def edit_keep_out(session: Session, stock: int, zone: int, field: KeepOutField, text: str) -> None:
    """Moves a zone of any shape by its `left` or `bottom`, or makes it a rectangle of a typed `width` or `height`."""
    zones, length = session.job.stock[stock].keep_outs, session.parse_length(text)
    box = zones[zone].box
    require_length(f"A keep-out zone's {field}", length, zero=field in ("left", "bottom"))
    if field in ("left", "bottom"):
        shift = Transform(x=length - box.left) if field == "left" else Transform(y=length - box.bottom)
        path = zones[zone].transformed(shift)
    else:
        sized = box._replace(right=box.left + length) if field == "width" else box._replace(top=box.bottom + length)
        path = Path.rectangle(sized)
    _set_keep_outs(session, stock, with_item(zones, zone, path), "Change keep-out zone")


@command
def remove_keep_out(session: Session, stock: int, zone: int) -> None:
    """Deletes a keep-out zone."""
    zones = session.job.stock[stock].keep_outs
    _set_keep_outs(session, stock, zones[:zone] + zones[zone + 1 :], "Delete keep-out zone")


def _set_keep_outs(session: Session, stock: int, zones: tuple[Path, ...], label: str) -> None:
    session.change(with_stock(session.job, stock, replace(session.job.stock[stock], keep_outs=zones)), label)


def _template_stock(job: Job) -> Stock:
    """Returns the stock that new stock starts as a copy of."""
    if job.stock:
        return job.stock[-1]
    full_sheet = _DEFAULT_STOCK if job.shop_units == "mm" else in_round_inches(_DEFAULT_STOCK)
    return stock_of(job.machine, job.shop_units) or full_sheet


def _full_sheet(job: Job, part: Part) -> Stock:
    """Returns the job's largest whole sheet if the part fits it, and otherwise the size that a new job starts with."""
    whole = [stock for stock in job.stock if not (stock.is_roll or stock.outline or stock.is_rack_remnant)]
    largest = max(whole, key=lambda stock: stock.box.area, default=None)
    if largest and fits(job, part, largest):
        return largest
    usual = _template_stock(replace(job, stock=()))
    return replace(usual, margins=job.stock[-1].margins) if job.stock else usual


def _sheet_width(stock: Stock) -> float:
    return stock.width or min(_SHEET_ASPECT * stock.height, MAX_LENGTH)


def _append_stock(session: Session, stock: Stock) -> StockAdded:
    session.change(replace(session.job, stock=(*session.job.stock, stock)), "Add stock")
    return {"stock": len(session.job.stock) - 1}


def _with_field(session: Session, stock: Stock, field: StockField, text: str) -> Stock:
    text = text.strip()
    match field:
        case "name":
            return replace(stock, name=text)
        case "kind":
            # A count or a cost of sheets means nothing for a roll, nor the other way round.
            return replace(stock, width=None if text == "roll" else _sheet_width(stock), count=None, cost=None)
        case "width":
            return replace(stock, width=session.parse_length(text))
        case "height":
            return replace(stock, height=session.parse_length(text))
        case "size":
            width, height = text.split("x")
            return replace(stock, width=session.parse_length(width), height=session.parse_length(height))
        case "count":
            return replace(stock, count=parse_whole_number(text, "The number of sheets") if text else None)
        case "cost":
            return replace(stock, cost=parse_stock_cost(text, stock.is_roll, session.job.units) if text else None)
        case "material" | "thickness":
            return replace(stock, material=typed_material(session, stock.material, field, text)[0])
        case "margins":
            return replace(stock, margins=Margins.all(session.parse_length(text or "0")))
        case "left" | "bottom" | "right" | "top":
            return replace(stock, margins=replace(stock.margins, **{field: session.parse_length(text or "0")}))
    assert_never(field)
