"""Fewer different layouts mean fewer programs to load."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from opennest.model.layout import Layout, Sheet


def with_repeats(sheets: Iterable[Sheet]) -> Layout:
    """Drops empty sheets. Sheets of one stock that hold the same parts become repeats of the last of them."""
    unlike: dict[object, Sheet] = {}
    for sheet in sheets:
        key = sheet.stock, frozenset(Counter(placement.part for placement in sheet.placements).items())
        earlier = unlike.pop(key, None)
        unlike[key] = replace(sheet, repeat=sheet.repeat + earlier.repeat) if earlier else sheet
    return tuple(sheet for sheet in unlike.values() if sheet.placements)
