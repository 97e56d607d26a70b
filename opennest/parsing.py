"""Parses numbers, lengths and sizes as people type them, for the page, the command line and cut lists alike.

A decimal comma and thousands marks are understood wherever they can be read in only one way. `1,200` is a thousand and
more in London, and a little over one in Berlin, so it is refused unless it counts something or the caller knows the
writer's decimal mark.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from opennest.errors import InputError
from opennest.units import METRES_PER_FOOT, MM_PER_UNIT

_MAX_LENGTH_TEXT = 60
"""Longer text is refused as a length, which bounds the work of the regular expressions."""

_MAX_QUOTED = 30
"""How many characters of a bad value an error repeats."""

_MM_DECIMALS = 9
"""Lengths are rounded to this many decimals, so that 1 1/2 in is 38.1 and not 38.099999999999994."""


_UNIT = "|".join(re.escape(word) for word in sorted(MM_PER_UNIT, key=len, reverse=True))
_FRACTION = r"(?:(?P<whole>\d+)[ -]+)?(?P<over>\d+) ?/ ?(?P<under>\d+)"
_DECIMAL = r"(?P<decimal>(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
_TERM = re.compile(rf"(?:{_FRACTION}|{_DECIMAL}) ?(?P<unit>{_UNIT})?")
_WHOLE_NUMBER = re.compile(r"[-+]?(\d{1,15}|\d{1,3}([, ]\d{3}){1,4})")
_DIGITS = re.compile(r"\d[\d.,]*\d|[.,]?\d+")
_SPACED_THOUSANDS = re.compile(r"(?<![\d.,/])([1-9]\d{0,2})[ '\u2019](?=\d{3}(?![\d/]))")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_SWITCH = {"on": True, "yes": True, "true": True, "off": False, "no": False, "false": False}
_UNIT_AT_END = re.compile(rf"(?<=[\d. ])(?:{_UNIT})$")

_bare_length_listener: ContextVar[Callable[[str, float], None] | None] = ContextVar("bare_lengths", default=None)
"""The function that is given the text and value of each length that is read as millimetres for want of a unit."""


class AmbiguousNumber(InputError):
    """A number whose one mark could be either a decimal mark or a thousands mark."""


@contextmanager
def warning_of_bare_lengths(warn: Callable[[str], object] | None, *, any_number: bool = False) -> Iterator[None]:
    """Calls `warn` once for each fraction that the block reads as millimetres, since its writer likely meant inches.

    With `any_number`, as in an inch shop, every length with no unit is warned of. With `warn` as None, none is.

    >>> with warning_of_bare_lengths(print):
    ...     lengths = [parse_length(text) for text in ("6", "1/4", "1/4", "1/4in")]
    '1/4' has no unit, so it was read as 0.25 mm. For inches, write 1/4in.
    """
    heard: set[str] = set()

    def listen(text: str, length: float) -> None:
        if warn and length and text not in heard and (any_number or "/" in _normalised(text)):
            heard.add(text)
            warn(f"'{text}' has no unit, so it was read as {length:g} mm. For inches, write {text}in.")

    token = _bare_length_listener.set(listen)
    try:
        yield
    finally:
        _bare_length_listener.reset(token)


def parse_length(text: str, bare: str = "mm") -> float:
    """Returns the length in millimetres. A number with no unit is in the unit `bare`.

    >>> parse_length("6"), parse_length('1/4"'), parse_length("1 1/2", bare="inch"), parse_length("4ft 6in")
    (6.0, 6.35, 38.1, 1371.6)
    >>> parse_length("2,5 cm")
    25.0
    """
    length = _length(text, bare)
    if not math.isfinite(length):
        length = _length(_with_typed_points(text), bare)
    if not math.isfinite(length):
        examples = "0.25, 1/4, 1 1/2 or 4ft" if bare == "inch" else '6, 2.5mm, 0.25in, 1/4" or 4ft'
        raise InputError(f"'{text[:_MAX_LENGTH_TEXT]}' is not a length. Write it like {examples}.")
    if bare == "mm" and (listen := _bare_length_listener.get()) and not _states_a_unit(text):
        listen(text.strip(), length)
    return length


def parse_size(text: str) -> tuple[float, float]:
    """Returns a width and a height in millimetres. A unit after the height alone is the width's too.

    >>> parse_size("2440x1220"), parse_size("8 x 4ft")
    ((2440.0, 1220.0), (2438.4, 1219.2))
    >>> parse_size("48x96\u00bdin")
    (1219.2, 2451.1)
    """
    sides = re.split("[xX\u00d7*]", text)
    if len(sides) != 2:
        raise InputError("a size is written WIDTHxHEIGHT, like 2440x1220 or 8ftx4ft.")
    unit = re.sub(r"^[\d\s.,/+-]+", "", _normalised(sides[1]))
    is_shared = unit in MM_PER_UNIT and re.fullmatch(r"[\d\s.,/+-]+", _normalised(sides[0]))
    return parse_length(sides[0] + unit if is_shared else sides[0]), parse_length(sides[1])


def parse_whole_number(text: str, what: str) -> int:
    """Returns a count or a rank. `what` names it in the error.

    >>> parse_whole_number(" 1,000", "The quantity"), parse_whole_number("-2", "The priority")
    (1000, -2)
    """
    if not _WHOLE_NUMBER.fullmatch(text.strip()):
        raise InputError(f"{what} must be a whole number, not '{text[:_MAX_QUOTED]}'.")
    return int(re.sub("[, ]", "", text.strip()))


def parse_stock_cost(text: str, is_roll: bool, bare: str = "mm") -> float:
    """Returns the cost of a sheet, or of a metre of a roll. That may end in /m or /ft, and is by the foot in inches.

    >>> parse_stock_cost("3.048/ft", True), parse_stock_cost("3.048", True, "inch")
    (10.0, 10.0)
    """
    if not is_roll:
        return parse_number(text, "The cost")
    stated = re.fullmatch(r"(.*)/ ?(m|ft)", text.strip(), re.IGNORECASE)
    cost = parse_number(stated[1] if stated else text, "The cost")
    is_by_foot = stated[2].lower() == "ft" if stated else bare == "inch"
    return round(cost / METRES_PER_FOOT, _MM_DECIMALS) if is_by_foot else cost


def parse_number(text: str, what: str) -> float:
    """Returns a finite number, which may end in a degree sign. `what` names it in the error.

    >>> parse_number("22.5\u00b0", "The angle"), parse_number("1.250,75", "The cost")
    (22.5, 1250.75)
    """
    digits = text.strip().removesuffix("\u00b0")
    value = _float(digits)
    if math.isnan(value):
        value = _float(_with_typed_points(digits))
    if not math.isfinite(value):
        raise InputError(f"{what} must be a number such as 12 or 2.5, not '{text[:_MAX_QUOTED]}'.")
    return value


def parse_switch(text: str, what: str) -> bool:
    """Returns whether the text says on, yes or true. `what` names it in the error."""
    if text.lower() not in _SWITCH:
        raise InputError(f"{what} must be on or off, not '{text[:_MAX_QUOTED]}'.")
    return _SWITCH[text.lower()]


def find_decimal_mark(texts: Iterable[str]) -> str:
    """Returns the decimal mark that these texts' numbers use, or "" if they show neither mark, or both.

    >>> find_decimal_mark(["1.200", "2,5 mm"])
    ','
    """
    numbers = (digits for text in texts for digits in _DIGITS.findall(text))
    shown = {_decimal_mark_of(digits) for digits in numbers if not _AMBIGUOUS.fullmatch(digits)} - {""}
    return shown.pop() if len(shown) == 1 else ""


def with_decimal_points(text: str, mark: str, likely_point: bool) -> str:
    """Rewrites each number in the text with a decimal point and no thousands marks.

    `mark` is the writer's decimal mark, if it is known. Without it, `1.200` is read only if `likely_point` is set.

    >>> with_decimal_points("1.200,5 mm", "", False), with_decimal_points("1.200 x 1 200", ",", False)
    ('1200.5 mm', '1200 x 1200')
    """

    def rewritten(match: re.Match[str]) -> str:
        digits, own_mark = match[0], _decimal_mark_of(match[0])
        if _AMBIGUOUS.fullmatch(digits):
            own_mark = mark or ("." if likely_point and "." in digits else "")
            if not own_mark:
                raise _ambiguity(text, digits)
        whole, _, decimals = digits.rpartition(own_mark) if own_mark and own_mark in digits else (digits, "", "")
        if not re.fullmatch(r"\d*|\d{1,3}([.,]\d{3})+", whole):
            raise InputError(f"{_quoted(text)} is not a number.")
        return re.sub("[.,]", "", whole) + (f".{decimals}" if decimals else "")

    return _DIGITS.sub(rewritten, _SPACED_THOUSANDS.sub(r"\1", text))


def _with_typed_points(text: str) -> str:
    """Rewrites a field's numbers with decimal points. Text that is no number is left for the caller to refuse."""
    try:
        return with_decimal_points(text[: _MAX_LENGTH_TEXT + 1], "", True) + text[_MAX_LENGTH_TEXT + 1 :]
    except AmbiguousNumber:
        raise
    except InputError:
        return text


def _ambiguity(text: str, digits: str) -> AmbiguousNumber:
    """Builds the error that offers both readings, each written so that it has only one."""
    whole = re.sub("[.,]", "", digits)
    as_decimal = digits[:-1] if digits.endswith("0") else f"{digits}0"
    return AmbiguousNumber(f"{_quoted(text)} could be {whole} or {int(whole) / 1000:g}. Write {whole} or {as_decimal}.")


def _quoted(text: str) -> str:
    """Returns the start of the text in quotes, on one line."""
    start = "".join(letter if letter.isprintable() else " " for letter in text[:_MAX_QUOTED])
    return f"'{start}...'" if len(text) > _MAX_QUOTED else f"'{start}'"


def _decimal_mark_of(digits: str) -> str:
    """Returns the last mark in a number. A mark that repeats groups thousands, so then it returns the other."""
    marks = re.findall("[.,]", digits)
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return marks[-1] if marks else ""


def _states_a_unit(text: str) -> bool:
    """Returns whether a length ends in a unit, or starts in feet, as `4ft 6` does."""
    words = _normalised(text).lstrip("+- ")
    first = _TERM.match(words)
    return bool(_UNIT_AT_END.search(words) or (first and first["unit"]))


def _float(text: str) -> float:
    """Returns the number, or NaN if the text is none."""
    with suppress(ValueError):
        return float(text)
    return math.nan


def _length(text: str, bare: str) -> float:
    """Returns the millimetres of one term, or of feet and then inches. It returns NaN for anything else."""
    words = _normalised(text)
    sign = -1 if words.startswith("-") else 1
    words = words[1:].lstrip() if words.startswith(("-", "+")) else words
    first = _TERM.match(words) if len(words) <= _MAX_LENGTH_TEXT else None
    if not first:
        return math.nan
    length = _millimetres(first, bare)
    if rest := words[first.end() :].lstrip(" -"):
        inches = _TERM.fullmatch(rest)
        after_feet = MM_PER_UNIT.get(first["unit"]) == MM_PER_UNIT["ft"]
        length += _millimetres(inches, "inch") if inches and after_feet else math.nan
    return sign * round(length, _MM_DECIMALS)


def _normalised(text: str) -> str:
    """Returns the text in lower case with single spaces, and with each one-character fraction written out."""
    letters = (
        " " + unicodedata.normalize("NFKC", letter) if unicodedata.decomposition(letter)[:6] == "<fract" else letter
        for letter in text.lower()
    )
    return " ".join("".join(letters).replace("\u2044", "/").replace("\u2212", "-").split())


def _millimetres(term: re.Match[str], bare: str) -> float:
    """Converts one number and its unit to millimetres."""
    if term["decimal"]:
        number = float(term["decimal"])
    else:
        number = int(term["whole"] or 0) + int(term["over"]) / (int(term["under"]) or math.nan)
    return number * MM_PER_UNIT[term["unit"] or bare]
