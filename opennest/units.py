"""Lengths as people type and read them. Everything inside OpenNest is in millimetres."""

import math
import re
import unicodedata
from typing import Literal

from opennest.errors import InputError

DisplayUnit = Literal["mm", "inch"]

MM_PER_INCH = 25.4
_SPELLINGS = {
    1.0: "mm millimetre millimetres millimeter millimeters",
    10.0: "cm centimetre centimetres centimeter centimeters",
    1000.0: "m metre metres meter meters",
    MM_PER_INCH: "in in. inch inches \" '' \u2033 \u201d",
    12 * MM_PER_INCH: "ft ft. foot feet ' \u2032 \u2019",
}
MM_PER_UNIT = {word: factor for factor, words in _SPELLINGS.items() for word in words.split()}

_UNIT = "|".join(re.escape(word) for word in sorted(MM_PER_UNIT, key=len, reverse=True))
_FRACTION = r"(?:(?P<whole>\d+)[ -]+)?(?P<over>\d+) ?/ ?(?P<under>\d+)"
_DECIMAL = r"(?P<decimal>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
_TERM = re.compile(rf"(?:{_FRACTION}|{_DECIMAL}) ?(?P<unit>{_UNIT})?")
_LONGEST_TEXT = 60


def parse_length(text: str, bare: str = "mm") -> float:
    """Millimetres from text. A number with no unit is in the unit `bare`.

    >>> parse_length("6"), parse_length('1/4"'), parse_length("1 1/2", bare="inch"), parse_length("4ft 6in")
    (6.0, 6.35, 38.1, 1371.6)
    """
    words = _plain(text)
    sign = -1 if words.startswith("-") else 1
    words = words[1:].lstrip() if words.startswith(("-", "+")) else words
    first = _TERM.match(words) if len(words) <= _LONGEST_TEXT else None
    length = math.nan
    if first:
        length = _millimetres(first, bare)
        if rest := words[first.end() :].lstrip(" -"):
            inches = _TERM.fullmatch(rest)
            after_feet = MM_PER_UNIT.get(first["unit"]) == MM_PER_UNIT["ft"]
            length += _millimetres(inches, "inch") if inches and after_feet else math.nan
    if not math.isfinite(length):
        raise InputError(f"'{text[:_LONGEST_TEXT]}' is not a length. Write it like 6, 2.5mm, 0.25in, 1/4\" or 4ft.")
    return sign * round(length, 9)


def format_length(length: float, unit: DisplayUnit = "mm") -> str:
    """The number alone, to 0.01 mm or 0.0001 in.

    >>> format_length(1220.0), format_length(6.35, "inch")
    ('1220', '0.25')
    """
    text = f"{length:.2f}" if unit == "mm" else f"{length / MM_PER_INCH:.4f}"
    text = text.rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def format_with_unit(length: float, unit: DisplayUnit = "mm") -> str:
    """
    >>> format_with_unit(6.35, "inch")
    '0.25 in'
    """
    return f"{format_length(length, unit)} {'mm' if unit == 'mm' else 'in'}"


def format_size(width: float, height: float, unit: DisplayUnit = "mm") -> str:
    """
    >>> format_size(2440, 1220)
    '2440 x 1220 mm'
    """
    return f"{format_length(width, unit)} x {format_with_unit(height, unit)}"


def _plain(text: str) -> str:
    """Lower case with single spaces, and one-character fractions spelled out."""
    spelled = (
        " " + unicodedata.normalize("NFKC", letter) if unicodedata.decomposition(letter)[:6] == "<fract" else letter
        for letter in text.lower()
    )
    return " ".join("".join(spelled).replace("\u2044", "/").replace("\u2212", "-").split())


def _millimetres(term: re.Match[str], bare: str) -> float:
    if term["decimal"]:
        number = float(term["decimal"])
    else:
        number = int(term["whole"] or 0) + int(term["over"]) / (int(term["under"]) or math.nan)
    return number * MM_PER_UNIT[term["unit"] or bare]
