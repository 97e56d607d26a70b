"""A file that parts were read from."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Source:
    name: str
    data: bytes = field(repr=False)
