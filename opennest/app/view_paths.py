"""Paths as the page draws them: SVG path data, with y still pointing up."""

from collections.abc import Iterable
from typing import Any

from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.segments import Arc
from opennest.model.shape import Shape

_PANEL_SHARE = 0.85


def path_data(paths: Iterable[Path]) -> str:
    """
    >>> path_data([Path.circle((0, 0), 2)])
    'M2 0A2 2 0 0 1 -2 0A2 2 0 0 1 2 0Z'
    """
    return "".join(map(_one_path, paths))


def region_data(region: Region) -> str:
    return path_data(Path.through(ring) for polygon in region.polygons() for ring in (polygon.outline, *polygon.holes))


def shape_view(shape: Shape) -> dict[str, Any]:
    return {
        "body": path_data(contour.path for contour in (shape.outline, *shape.holes)),
        "marks": path_data(contour.path for contour in shape.marks),
        "slits": path_data(contour.path for contour in shape.slits),
        "box": list(shape.box),
        "is_panel": shape.area > _PANEL_SHARE * shape.box.area,
    }


def _one_path(path: Path) -> str:
    words = ["M" + _numbers(*path.start)]
    for piece in path.segments:
        if isinstance(piece, Arc):
            flags = f"0 {abs(piece.bulge) > 1:d} {piece.sweep > 0:d}"
            words.append(f"A{_numbers(piece.radius, piece.radius)} {flags} {_numbers(*piece.end)}")
        else:
            words.append("L" + _numbers(*piece.end))
    return "".join(words) + "Z" * path.closed


def _numbers(*values: float) -> str:
    return " ".join(f"{round(value, 4) + 0.0:.12g}" for value in values)
