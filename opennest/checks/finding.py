"""What a check says about a layout."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from opennest.geometry.box import Box, Point

Level = Literal["warning", "error"]
Kind = Literal[
    "off-stock", "keep-out", "overlap", "kerf", "material",
    "spacing", "margin", "grain", "mirrored", "stale", "quantity", "stock-count",
]  # fmt: skip

_ERRORS: frozenset[Kind] = frozenset({"off-stock", "keep-out", "overlap", "kerf", "material"})


@dataclass(frozen=True)
class Finding:
    kind: Kind
    message: str
    sheet: int
    """By position in the job, from 0."""
    placements: tuple[int, ...]
    """By position on that sheet; empty when the finding is about the sheet itself."""
    parts: tuple[int, ...]
    """The part of each of those placements, by position in the job."""
    at: Point
    """The place on the sheet."""
    box: Box
    """What to show of the sheet, so that the finding can be understood."""

    @property
    def level(self) -> Level:
        return "error" if self.kind in _ERRORS else "warning"


def verdict(findings: Iterable[Finding]) -> Literal["valid", "warning", "error"]:
    """The worst level among the findings."""
    levels = {finding.level for finding in findings}
    return "error" if "error" in levels else "warning" if levels else "valid"


def errors_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: finding.level != "error")
