"""Lines and arcs as SVG path data."""

import math
from collections.abc import Iterable

from opennest.geometry.box import Point
from opennest.geometry.path import Path
from opennest.geometry.segments import Arc

# SVG finds an arc's centre from its ends and radius, which is unsteady near half a turn.
_LONGEST_SWEEP = math.radians(121)


def path_data(paths: Iterable[Path], top: float | None = None, digits: int = 4) -> str:
    """With `top`, y is measured down from there, as SVG has it; without, y is left pointing up.

    >>> path_data([Path.through([(0, 0), (4, 0), (4, 3)])], top=3)
    'M0 3L4 3L4 0L0 3Z'
    """

    def place(point: Point) -> str:
        return f"{number(point[0], digits)} {number(point[1] if top is None else top - point[1], digits)}"

    words = []
    for path in paths:
        words.append(f"M{place(path.start)}")
        for piece in path.segments:
            if isinstance(piece, Arc):
                count, radius = math.ceil(abs(piece.sweep) / _LONGEST_SWEEP), number(piece.radius, digits)
                arc = f"A{radius} {radius} 0 0 {(piece.sweep > 0) == (top is None):d} "
                words += [arc + place(piece.point_at(k / count)) for k in range(1, count + 1)]
            else:
                words.append(f"L{place(piece.end)}")
        words.append("Z" * path.closed)
    return "".join(words)


def number(value: float, digits: int = 3) -> str:
    return f"{round(value, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")
