"""Changes an entry of the rack from typed text, for the page, the command line and MCP alike."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, assert_never

from opennest.errors import InputError
from opennest.library.rack import RackEntry
from opennest.model.stock import Stock
from opennest.model.thickness import gauge_warning, parse_thickness
from opennest.parsing import parse_length, parse_stock_cost, parse_whole_number
from opennest.units import DisplayUnit

EntryField = Literal["name", "width", "height", "length", "count", "cost", "material", "thickness"]
"""A field of an entry. "length" is what is left of a roll."""


def typed_entry(kind: str, texts: Mapping[EntryField, str], drawn: Stock | None, bare: DisplayUnit = "mm") -> RackEntry:
    """Returns a draft of a new "sheet", "roll" or "remnant", with no id of its own yet. `drawn` gives its shape."""
    given = {field: text for field, text in texts.items() if text.strip()}
    if not drawn and not given.keys() >= ({"height"} if kind == "roll" else {"width", "height"}):
        raise InputError(f"Give the {kind}'s {'height, which is across it' if kind == 'roll' else 'width and height'}.")
    return with_typed_fields(RackEntry("S1", drawn or Stock(None if kind == "roll" else 1, 1)), given, bare)


def with_typed_fields(entry: RackEntry, texts: Mapping[EntryField, str], bare: DisplayUnit = "mm") -> RackEntry:
    """Returns the entry with these fields set. The material comes first, since a gauge depends on it."""
    for field in sorted(texts, key=lambda field: field != "material"):
        entry = _with_field(entry, field, texts[field], bare)
    return entry


def thickness_guess(texts: Mapping[EntryField, str], entry: RackEntry) -> list[str]:
    """Returns the warning, if there is one, that the table of a typed gauge had to be guessed."""
    warning = gauge_warning(texts.get("thickness", ""), entry.stock.material.name)
    return [warning] if warning else []


def _with_field(entry: RackEntry, field: EntryField, text: str, bare: DisplayUnit) -> RackEntry:
    """Returns the entry with one field set. Empty text leaves it unstated, and a bare number is in the unit `bare`."""
    text, stock = text.strip(), entry.stock
    match field:
        case "length":
            return replace(entry, length=parse_length(text, bare=bare) if text else None)
        case "name":
            stock = replace(stock, name=text)
        case "width" | "height":
            if not stock.is_plain:
                raise InputError(f"{entry.id} has the size of its outline. Remove it, and add it as it is now.")
            if field == "width" and stock.is_roll:
                raise InputError("A roll has a height across it and a length, but no width.")
            size = parse_length(text, bare=bare)
            stock = replace(stock, width=size) if field == "width" else replace(stock, height=size)
        case "count":
            stock = replace(stock, count=parse_whole_number(text, "The count") if text else None)
        case "cost":
            stock = replace(stock, cost=parse_stock_cost(text, stock.is_roll, bare) if text else None)
        case "material":
            stock = replace(stock, material=replace(stock.material, name=text))
        case "thickness":
            thickness = parse_thickness(text, stock.material.name, bare=bare) if text else None
            stock = replace(stock, material=replace(stock.material, thickness=thickness))
        case _:
            assert_never(field)
    return replace(entry, stock=stock)
