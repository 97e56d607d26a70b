"""GEOS through geos-wasm, in the page. See `geos.Binding`; `web/runtime/geos.ts` makes the calls."""

import math
from collections.abc import Callable, Sequence
from typing import Any, cast

from opennest_host import geos as _geos
from pyodide.ffi import to_js

from opennest.geometry.box import Box, Point
from opennest.geometry.geos import Join
from opennest.geometry.transform import Matrix

_JOINS = {"round": 1, "mitre": 2}


class _Geometry:
    __slots__ = ("_prepared", "address")

    def __init__(self, address: int) -> None:
        self.address, self._prepared = address, 0

    def __del__(self, free: Any = _geos.free) -> None:
        free(self.address, self._prepared)

    @property
    def prepared(self) -> int:
        self._prepared = self._prepared or _geos.prepare(self.address)
        return self._prepared


class _Tree:
    def __init__(self, boxes: Sequence[Box]) -> None:
        self._address = _geos.openTree()
        add = _geos.addToTree
        for position, box in enumerate(boxes):
            add(self._address, position, *box)

    def __del__(self) -> None:
        _geos.freeTree(self._address)

    def __call__(self, box: Box, search: Any = _geos.searchTree) -> list[int]:
        return sorted(search(self._address, *box).to_py())


def _of_one(function: Any, result: Callable[[Any], Any]) -> Callable[..., Any]:
    return lambda geometry, *numbers: result(function(geometry.address, *numbers))


def _of_two(function: Any, result: Callable[[Any], Any]) -> Callable[..., Any]:
    return lambda first, second: result(function(first.address, second.address))


def _of_prepared(function: Any) -> Callable[..., bool]:
    return lambda first, second, *numbers: function(first.prepared, second.address, *numbers)


def _ends(numbers: Any) -> tuple[Point, Point]:
    x0, y0, x1, y1 = numbers.to_py()
    return (x0, y0), (x1, y1)


# A whole number comes back from JavaScript as an int, hence `float`.
to_wkb = _of_one(_geos.toWkb, lambda data: data.to_bytes())
simplify = _of_one(_geos.simplify, _Geometry)
intersection = _of_two(_geos.intersection, _Geometry)
difference = _of_two(_geos.difference, _Geometry)
make_valid = _of_one(_geos.makeValid, _Geometry)
convex_hull = _of_one(_geos.convexHull, _Geometry)
boundary = _of_one(_geos.boundary, _Geometry)
polygonize = _of_one(_geos.polygonize, _Geometry)
area = _of_one(_geos.area, float)
length = _of_one(_geos.length, float)
bounds = _of_one(_geos.bounds, lambda numbers: Box(*numbers.to_py()))
is_empty = _of_one(_geos.isEmpty, bool)
is_valid = _of_one(_geos.isValid, bool)
distance = _of_two(_geos.distance, float)
nearest_points = _of_two(_geos.nearestPoints, _ends)
point_on_surface = _of_one(_geos.pointOnSurface, lambda numbers: _ends(numbers)[0])
intersects = _of_prepared(_geos.intersects)
covers = _of_prepared(_geos.covers)
within_distance = _of_prepared(_geos.withinDistance)
box_index = _Tree

_from_wkb = _geos.fromWkb
_transform = _of_one(_geos.transform, _Geometry)


def from_wkb(data: bytes) -> _Geometry:
    return _Geometry(_from_wkb(to_js(data)))


def transform(geometry: _Geometry, matrix: Matrix) -> _Geometry:
    return cast(_Geometry, _transform(geometry, *matrix))


def buffer(geometry: _Geometry, distance: float, quarter_steps: int, join: Join, mitre: float) -> _Geometry:
    return _Geometry(_geos.buffer(geometry.address, distance, quarter_steps, _JOINS[join], mitre))


def union_all(geometries: Sequence[_Geometry]) -> _Geometry:
    return _Geometry(_geos.unionAll(to_js([geometry.address for geometry in geometries])))


def inscribed_circle(geometry: _Geometry, tolerance: float) -> tuple[Point, float]:
    centre, rim = _ends(_geos.inscribedRadius(geometry.address, tolerance))
    return centre, math.dist(centre, rim)
