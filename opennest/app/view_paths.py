"""Shapes and regions as the page draws them: SVG path data, with y still pointing up."""

from typing import Any

from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.model.shape import Shape
from opennest.reports.svg_paths import path_data

_PANEL_SHARE = 0.85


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
