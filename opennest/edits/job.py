"""Changes to a job's parts, stock and sheets that keep its layout in step with them."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import TypeVar

from opennest.errors import InputError
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.part import Part
from opennest.model.stock import Stock

_Item = TypeVar("_Item")


def with_item(items: tuple[_Item, ...], index: int, item: _Item) -> tuple[_Item, ...]:
    """Returns the tuple with one item replaced, or added if `index` is one past the end."""
    return (*items[:index], item, *items[index + 1 :])


def with_part(job: Job, index: int, part: Part) -> Job:
    """Replaces a part. If its shape differs, its placements become stale and lose their manual starts and tabs.

    A part that is left out comes off the sheets.
    """
    changed = replace(job, parts=with_item(job.parts, index, part))
    if part.is_left_out:
        rest = (with_placements(sheet, (p for p in sheet.placements if p.part != index)) for sheet in job.sheets)
        return with_sheets(changed, rest)
    if part.shape == job.parts[index].shape:
        return changed

    def marked_stale(placed: Placement) -> Placement:
        return replace(placed, stale=True, starts=(), tabs=None) if placed.part == index else placed

    return with_sheets(changed, (with_placements(sheet, map(marked_stale, sheet.placements)) for sheet in job.sheets))


def without_parts(job: Job, removed: Collection[int]) -> Job:
    """Removes these parts, their placements, and any source file that no other part came from."""
    kept = [index for index in range(len(job.parts)) if index not in removed]
    renumbered = {old: new for new, old in enumerate(kept)}
    sheets = []
    for sheet in job.sheets:
        placements = (replace(p, part=renumbered[p.part]) for p in sheet.placements if p.part in renumbered)
        sheets.append(replace(sheet, placements=tuple(placements)))
    unused = {job.parts[index].source for index in removed} - {job.parts[index].source for index in kept}
    sources = tuple(source for source in job.sources if kept and source.name not in unused)
    job = replace(job, sources=sources, discrepancies=job.discrepancies if kept else ())
    return with_sheets(replace(job, parts=tuple(job.parts[index] for index in kept)), sheets)


def with_stock(job: Job, index: int, stock: Stock) -> Job:
    """Replaces a stock. If its size differs, the placements on it become stale and its cut-offs are removed.

    With another size it is also no longer the stock library's entry that it may have come from.
    """
    before, changed = job.stock[index], replace(job, stock=with_item(job.stock, index, stock))
    if (stock.width, stock.height, stock.outline) == (before.width, before.height, before.outline):
        return changed

    if stock.rack_id and stock.rack_id == before.rack_id:
        own = replace(stock, rack_id="", name=stock.name.removeprefix(stock.rack_id).strip())
        changed = replace(job, stock=with_item(job.stock, index, own))

    def marked_stale(sheet: Sheet) -> Sheet:
        stale = (replace(placed, stale=True) for placed in sheet.placements)
        return replace(with_placements(sheet, stale), cut_offs=())

    return with_sheets(changed, (marked_stale(sheet) if sheet.stock == index else sheet for sheet in job.sheets))


def without_stock(job: Job, index: int) -> Job:
    """Removes a stock and its sheets. The parts that were on them stay in the job, unplaced."""
    kept = (sheet for sheet in job.sheets if sheet.stock != index)
    sheets = (replace(sheet, stock=sheet.stock - 1 if sheet.stock > index else sheet.stock) for sheet in kept)
    return with_sheets(replace(job, stock=job.stock[:index] + job.stock[index + 1 :]), sheets)


def sheet_or_blank(job: Job, index: int, stock: int) -> Sheet:
    """Returns the job's sheet at `index`, or a blank sheet of `stock` if `index` is past the last."""
    if not job.stock:
        raise InputError("There is no sheet to put parts on: add some stock first.")
    if index < len(job.sheets):
        return job.sheets[index]
    if job.stock[stock].count == 0:
        raise InputError("There is none of this stock left: its count is 0. Raise the count, or choose other stock.")
    return Sheet(stock)


def with_placements(sheet: Sheet, placements: Iterable[Placement]) -> Sheet:
    """Replaces a sheet's placements. If they differ its saw cuts are dropped, since those fit only the old layout."""
    placed = tuple(placements)
    return sheet if placed == sheet.placements else replace(sheet, placements=placed, saw_cuts=())


def with_sheet(job: Job, index: int, sheet: Sheet) -> Job:
    """Replaces one sheet, or adds it if `index` is one past the last."""
    return replace(job, sheets=with_item(job.sheets, index, sheet))


def with_sheets(job: Job, sheets: Iterable[Sheet]) -> Job:
    """Replaces the job's sheets, leaving out any that have nothing on them."""
    return replace(job, sheets=tuple(sheet for sheet in sheets if sheet.placements))
