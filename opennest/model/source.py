"""A file that parts were read from."""

from dataclasses import dataclass, field
from typing import Literal

Role = Literal["cut", "mark", "ignore"]


@dataclass(frozen=True)
class Source:
    """The file as it was added, with the user's corrections, so that it can be read again."""

    name: str
    data: bytes = field(repr=False)
    units: str = ""
    """The unit that the user chose; empty follows the file."""
    layers: tuple[tuple[str, Role], ...] = ()
    """The roles that the user chose, by layer, colour or pen."""
    warnings: tuple[str, ...] = ()
