"""The stated limits on a job, and the checks that name a bad value."""

import math

from opennest.errors import InputError

MAX_QUANTITY = 100_000
"""The most copies of one part, or sheets of one stock."""


MAX_LENGTH = 1_000_000.0
"""The greatest length, in millimetres: one kilometre."""


MAX_COST = 1e12
"""The highest price of one sheet, in any currency."""
_MAX_SPELLED_OUT = 1e15
"""A message gives a refused length in full up to this, so that it can be converted to inches."""


def require_length(what: str, length: float, *, zero: bool = False) -> None:
    """Raises `InputError` for a length that is negative, not finite or past the limit, or is 0 unless `zero` is set."""
    if not isinstance(length, int | float):
        raise InputError(f"{what} must be a number of millimetres, not {length!r}.")
    if not math.isfinite(length) or length > MAX_LENGTH:
        given = f"{length:,.0f} mm" if math.isfinite(length) and length < _MAX_SPELLED_OUT else f"{length:g}"
        raise InputError(f"{what} must be at most {MAX_LENGTH:,.0f} mm, not {given}.")
    if length < 0 or (length == 0 and not zero):
        raise InputError(f"{what} must be {'0 or more' if zero else 'more than 0'}, not {length:g} mm.")


def require_count(what: str, count: int, *, minimum: int = 0) -> None:
    """Raises `InputError` unless the count is a whole number from `minimum` to `MAX_QUANTITY`."""
    if isinstance(count, bool) or not isinstance(count, int) or not minimum <= count <= MAX_QUANTITY:
        raise InputError(f"{what} must be a whole number from {minimum} to {MAX_QUANTITY:,}, not {count!r}.")
