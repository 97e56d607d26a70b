"""Names the units of length, and formats lengths for people to read. Everything inside OpenNest is in millimetres."""

import math
import re
from typing import Literal

DisplayUnit = Literal["mm", "inch"]

MM_PER_INCH = 25.4
METRES_PER_FOOT = 0.3048
_SPELLINGS = {
    1.0: "mm millimetre millimetres millimeter millimeters",
    10.0: "cm centimetre centimetres centimeter centimeters",
    1000.0: "m metre metres meter meters",
    MM_PER_INCH: "in in. inch inches \" '' \u2033 \u201d",
    12 * MM_PER_INCH: "ft ft. foot feet ' \u2032 \u2019",
}
MM_PER_UNIT = {word: factor for factor, words in _SPELLINGS.items() for word in words.split()}
"""The millimetres in one unit, for every way of writing that unit."""

_FINEST_FRACTION = 64
"""A thickness is shown as a fraction only if it is a whole number of these parts of an inch."""

_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?"
USERS_TEXT = r"^[^:]*\.\w+: |(?<!\w)'[^']*'(?!\w)"
"""Matches what is the user's own in a message: a file's name at its start, and text in quotes."""
_IN_MILLIMETRES = re.compile(
    rf"{USERS_TEXT}|(?<![\w.])(?P<lengths>{_NUMBER}(?:(?:, | x |\), \(|, y ){_NUMBER})*\)?) mm(?!\w|/(?!min\b|s2\b))"
)
"""Matches a length, speed, size or some points with `mm` after them. It first matches what must be passed over."""


def format_length(length: float, unit: DisplayUnit = "mm") -> str:
    """Formats a length with no unit after it, to the nearest 0.01 mm or 0.0001 in.

    >>> format_length(1220.0), format_length(6.35, "inch")
    ('1220', '0.25')
    """
    text = f"{length:.2f}" if unit == "mm" else f"{length / MM_PER_INCH:.4f}"
    text = text.rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def format_with_unit(length: float, unit: DisplayUnit = "mm") -> str:
    """Formats a length with its unit.

    >>> format_with_unit(6.35, "inch")
    '0.25 in'
    """
    return f"{format_length(length, unit)} {'mm' if unit == 'mm' else 'in'}"


def format_size(width: float, height: float, unit: DisplayUnit = "mm") -> str:
    """Formats a width and a height, with the unit once.

    >>> format_size(2440, 1220)
    '2440 x 1220 mm'
    """
    return f"{format_length(width, unit)} x {format_with_unit(height, unit)}"


def format_fraction(length: float) -> str:
    """Formats a length in inches with its unit: as a fraction if it is a usual one, and otherwise as a decimal.

    >>> format_fraction(4.7625), format_fraction(31.75), format_fraction(3)
    ('3/16 in', '1 1/4 in', '0.1181 in')
    """
    parts = round(length / MM_PER_INCH * _FINEST_FRACTION, 3)
    whole, rest = divmod(round(parts), _FINEST_FRACTION)
    if not parts.is_integer() or not rest:
        return format_with_unit(length, "inch")
    common = math.gcd(rest, _FINEST_FRACTION)
    return f"{whole or ''} {rest // common}/{_FINEST_FRACTION // common} in".lstrip()


def message_in(unit: DisplayUnit, message: str) -> str:
    """Returns a message with its millimetres in `unit`, for those that are worded where no job is known.

    The name of a file at its start, and text in quotes, are the user's own and stay as they are.

    >>> message_in("inch", "'a 3 mm' is 25.4 x 50.8 mm, near (0, 12.7) mm.")
    "'a 3 mm' is 1 x 2 in, near (0, 0.5) in."
    """

    def in_inches(number: re.Match[str]) -> str:
        return format_length(float(number[0].replace(",", "")), "inch")

    def converted(match: re.Match[str]) -> str:
        return f"{re.sub(_NUMBER, in_inches, match['lengths'])} in" if match["lengths"] else match[0]

    return message if unit == "mm" else _IN_MILLIMETRES.sub(converted, message)
