"""Numbers from what was typed in a field. Lengths are read by `Session.length`."""

import math
import re

from opennest.errors import InputError

_LONGEST_TEXT = 30


def whole_number(text: str, what: str) -> int:
    """
    >>> whole_number(" 1,000", "The quantity"), whole_number("-2", "The priority")
    (1000, -2)
    """
    if not re.fullmatch(r"[-+]?(\d{1,15}|\d{1,3}([, ]\d{3}){1,4})", text.strip()):
        raise InputError(f"{what} must be a whole number, not '{text[:_LONGEST_TEXT]}'.")
    return int(re.sub("[, ]", "", text.strip()))


def number(text: str, what: str) -> float:
    """
    >>> number("22.5\u00b0", "The angle")
    22.5
    """
    try:
        value = float(text.strip().removesuffix("\u00b0"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{what} must be a number such as 12 or 2.5, not '{text[:_LONGEST_TEXT]}'.")
    return value
