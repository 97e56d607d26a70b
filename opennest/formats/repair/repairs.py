"""The record that the steps of repair keep, for the warnings and the import view."""

from dataclasses import dataclass, field

from opennest.formats.repair.trace import Trace
from opennest.geometry.box import Point


@dataclass
class Repairs:
    """What was done to a drawing, and where."""

    gaps: list[tuple[Point, float]] = field(default_factory=list)
    doubles: int = 0
    specks: int = 0
    crossings: list[Point] = field(default_factory=list)
    """Outlines that crossed themselves, and became several."""
    junctions: list[Trace] = field(default_factory=list)
    """Shapes that were found between lines which branch or cross."""
    overlaps: list[Point] = field(default_factory=list)
    """Parts that lie partly on each other."""
    merged_holes: list[Point] = field(default_factory=list)
    trimmed: int = 0
    stray_cuts: list[Trace] = field(default_factory=list)
    stray_marks: list[Trace] = field(default_factory=list)
    orphans: list[Trace] = field(default_factory=list)
    """Loops in an outline that is not closed."""
