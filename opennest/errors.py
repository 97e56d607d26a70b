"""The one error that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input or settings. The message is a whole sentence that names the file or setting, and the cause."""


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Puts a file's name, a row, or what the user typed before the cause of an error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
