"""Reads the geometry of a project's shapes, each in its own coordinates."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from opennest.errors import InputError
from opennest.formats.curves import Bezier
from opennest.formats.limits import MAX_POINTS, require_at_most
from opennest.formats.strokes import Piece, transformed
from opennest.geometry.box import Box
from opennest.geometry.path import Path

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_POSITION = re.compile(rf"\s*({_NUMBER})\s+({_NUMBER})")
_HANDLE = re.compile(rf"(c[01][xy])\s*({_NUMBER})")
_SEGMENT = re.compile(r"([LB])\s*(\d{1,9})\s+(\d{1,9})")
_QUARTER_BULGE = math.tan(math.pi / 8)

Chains = list[list[Piece]]
"""The unbroken lines of one shape."""


class _Node(NamedTuple):
    """A vertex of a path, with the handles along which curves leave it and arrive at it."""

    at: complex
    leaving: complex
    arriving: complex


def number_in(text: str | None) -> float:
    """Returns a finite number, or raises InputError."""
    if not re.fullmatch(_NUMBER, (text or "").strip()) or not math.isfinite(value := float(text or "")):
        raise InputError(
            "it is a damaged LightBurn project: a shape lacks a number, or has one that cannot be read. "
            "Save it again from LightBurn."
        )
    return value


def basic_shape(shape: Element) -> Chains | None:
    """Returns a rectangle, an ellipse or a regular polygon about the origin, or None for any other shape."""
    kind = shape.get("Type")
    if kind == "Rect":
        width, height, radius = (abs(number_in(shape.get(key, "0"))) for key in ("W", "H", "Cr"))
        return [[_rectangle(width / 2, height / 2, min(radius, width / 2, height / 2))]]
    if kind not in ("Ellipse", "Polygon"):
        return None
    path = Path.circle((0, 0), 1)
    if kind == "Polygon":
        sides = max(3, int(number_in(shape.get("N"))))
        require_at_most(sides, MAX_POINTS, "points")
        path = Path.through((math.cos(math.tau * k / sides), math.sin(math.tau * k / sides)) for k in range(sides))
    return [transformed([path], (number_in(shape.get("Rx")), 0, 0, number_in(shape.get("Ry")), 0, 0))]


class PathReader:
    """Reads a project's paths. Of the paths that share a list of vertices or of segments, only one spells it out."""

    def __init__(self, project: Element) -> None:
        self._lists = {
            (tag, shape.get(key)): found
            for shape in project.iter()
            for tag, key in (("VertList", "VertID"), ("PrimList", "PrimID"))
            if key in shape.attrib and (found := shape.findtext(tag))
        }
        self._read: dict[tuple[str, str], Chains] = {}

    def chains_of(self, shape: Element) -> Chains:
        """Returns the lines of a path, in the form of either `.lbrn2` or `.lbrn`."""
        if vertices := shape.findall("V"):
            nodes = [_node(number_in(v.get("vx", "0")), number_in(v.get("vy", "0")), v.attrib) for v in vertices]
            segments = "".join(f"{p.get('T')}{p.get('p0', 0)} {p.get('p1', 0)}" for p in shape.findall("P"))
            return _chains(nodes, segments)
        lists = self._list(shape, "VertList", "VertID"), self._list(shape, "PrimList", "PrimID")
        if lists not in self._read:
            self._read[lists] = _chains(list(_nodes(lists[0])), lists[1])
        return self._read[lists]

    def _list(self, shape: Element, tag: str, key: str) -> str:
        own = shape.findtext(tag)
        if own is None and key in shape.attrib and (tag, shape.get(key)) not in self._lists:
            raise InputError(
                "it is a damaged LightBurn project: a path refers to points that are not in the file. "
                "Save it again from LightBurn."
            )
        return (own or self._lists.get((tag, shape.get(key)), "")).strip()


def _nodes(text: str) -> Iterator[_Node]:
    for vertex in text.split("V")[1:]:
        position = _POSITION.match(vertex)
        x, y = position.groups() if position else ("", "")
        yield _node(number_in(x), number_in(y), dict(_HANDLE.findall(vertex)))


def _node(x: float, y: float, handles: dict[str, str]) -> _Node:
    """Makes a node. A handle's coordinate is left out where it is 0, and an x of 1 alone means that there is none."""

    def handle(name: str) -> complex:
        if f"{name}y" not in handles and handles.get(f"{name}x", "1") == "1":
            return complex(x, y)
        return complex(number_in(handles.get(f"{name}x", "0")), number_in(handles.get(f"{name}y", "0")))

    return _Node(complex(x, y), handle("c0"), handle("c1"))


def _chains(nodes: list[_Node], segments: str) -> Chains:
    if segments in ("LineClosed", "LineOpen"):
        points = [(node.at.real, node.at.imag) for node in nodes]
        return [[Path.through(points, closed=segments == "LineClosed")]] if len(points) > 1 else []
    found = [(kind, int(first), int(last)) for kind, first, last in _SEGMENT.findall(segments)]
    is_readable = not _SEGMENT.sub("", segments).strip() and (found or len(nodes) < 2)
    if not is_readable or any(max(first, last) >= len(nodes) for _, first, last in found):
        raise InputError(
            "it is a damaged LightBurn project: the segments of a path do not fit its points. "
            "Save it again from LightBurn."
        )
    chains: Chains = []
    previous = None
    for kind, first, last in found:
        if first != previous:
            chains.append([])
        start, end, previous = nodes[first], nodes[last], last
        chains[-1].append(
            Bezier([start.at, start.leaving, end.arriving, end.at] if kind == "B" else [start.at, end.at])
        )
    return chains


def _rectangle(x: float, y: float, radius: float) -> Path:
    """Returns the rectangle from (-x, -y) to (x, y), with its corners rounded."""
    if not radius:
        return Path.rectangle(Box(-x, -y, x, y))
    a, b = x - radius, y - radius
    ends = (a, -y), (x, -b), (x, b), (a, y), (-a, y), (-x, b), (-x, -b), (-a, -y)
    vertices = ((*end, 0.0 if k % 2 else _QUARTER_BULGE) for k, end in enumerate(ends) if end != ends[(k + 1) % 8])
    return Path(tuple(vertices))
