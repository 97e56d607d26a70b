"""Numbers as spreadsheets of every country write them."""

import re
from collections.abc import Iterable

from opennest.errors import InputError
from opennest.formats.cut_list.table import Number
from opennest.formats.wording import quoted

_DIGITS = re.compile(r"\d[\d.,]*\d|[.,]?\d+")
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,/])([1-9]\d{0,2})[ '\u2019](?=\d{3}(?![\d/]))")
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
"""1,200 is a thousand and more in London, and a little over one in Berlin."""


def decimal_mark(cells: Iterable[str]) -> str:
    """The mark that the list's own numbers show to be its decimal one; empty if they show neither, or both."""
    numbers = (digits for cell in cells if not isinstance(cell, Number) for digits in _DIGITS.findall(cell))
    shown = {_own_mark(digits) for digits in numbers if not _EITHER.fullmatch(digits)} - {""}
    return shown.pop() if len(shown) == 1 else ""


def with_points(cell: str, mark: str, likely_point: bool) -> str:
    """The cell with decimal points and no thousands marks.

    >>> with_points("1.200,5 mm", "", False), with_points("1.200", ",", False), with_points("1 200", "", False)
    ('1200.5 mm', '1200', '1200')
    """

    def plain(match: re.Match[str]) -> str:
        digits, own = match[0], _own_mark(match[0])
        if _EITHER.fullmatch(digits):
            own = mark or "." * (likely_point and "." in digits)
            if not own:
                whole = re.sub("[.,]", "", digits)
                plainly = digits[:-1] if digits.endswith("0") else f"{digits}0"
                raise InputError(
                    f"{quoted(cell)} could be {whole} or {int(whole) / 1000:g}. Write {whole} or {plainly}."
                )
        whole, _, part = digits.rpartition(own) if own and own in digits else (digits, "", "")
        if not re.fullmatch(r"\d*|\d{1,3}([.,]\d{3})+", whole):
            raise InputError(f"{quoted(cell)} is not a number.")
        return re.sub("[.,]", "", whole) + f".{part}" * bool(part)

    return cell if isinstance(cell, Number) else _DIGITS.sub(plain, _SPACED_THOUSANDS.sub(r"\1", cell))


def _own_mark(digits: str) -> str:
    marks = re.findall("[.,]", digits)
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return marks[-1] if marks else ""
