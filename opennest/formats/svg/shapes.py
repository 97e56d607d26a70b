"""The geometry of SVG's shapes, in their own coordinates. Each subpath is a list of pieces."""

import cmath
import math
import re
from collections.abc import Iterator

from opennest.errors import InputError
from opennest.formats.curves import Bezier, ellipse_arc
from opennest.formats.strokes import Piece, circular_arc
from opennest.formats.svg.document import Style
from opennest.formats.svg.viewport import NUMBER, Viewport, numbers
from opennest.formats.wording import quoted
from opennest.geometry.box import Box
from opennest.geometry.path import Path

SHAPES = frozenset(("path", "rect", "circle", "ellipse", "line", "polyline", "polygon"))

_COMMAND = re.compile(r"([MLHVCSQTAZ])([^MLHVCSQTAZ]*)", re.IGNORECASE)
_FLAG = r"([01])(?:\.0+(?=[\s,]))?"
_ARC = re.compile(r"[\s,]*".join(["", *[f"((?>{NUMBER}))"] * 3, _FLAG, _FLAG, *[f"((?>{NUMBER}))"] * 2, ""]))
_ARGUMENTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}


def subpaths(tag: str, style: Style, viewport: Viewport) -> list[list[Piece]]:
    def lengths(*names: str) -> list[float]:
        return [viewport.length(style, name) for name in names]

    if tag == "path":
        return _path(re.sub(r"^path\(\s*[\"']|[\"']\s*\)$|^none$", "", style.get("d", "").strip()))
    if tag == "line":
        x1, y1, x2, y2 = lengths("x1", "y1", "x2", "y2")
        return [[Path.through([(x1, y1), (x2, y2)], closed=False)]]
    if tag in ("polyline", "polygon"):
        values = numbers(style.get("points", ""))
        if len(values) % 2:
            raise InputError(f"a {tag} has an odd number of coordinates.")
        points = list(zip(values[::2], values[1::2], strict=True))
        return [[Path.through(points, closed=tag == "polygon")]] if len(points) > 1 else []
    rx = viewport.length(style, "rx", viewport.length(style, "ry"))
    ry = viewport.length(style, "ry", rx)
    if tag == "rect":
        x, y, width, height = lengths("x", "y", "width", "height")
        box = Box(x, y, x + width, y + height)
        return [_rectangle(box, min(rx, width / 2), min(ry, height / 2))] if _has_size(tag, width, height) else []
    x, y = lengths("cx", "cy")
    rx, ry = lengths("r", "r") if tag == "circle" else (rx, ry)
    if not _has_size(tag, rx, ry):
        return []
    return [[Path.circle((x, y), rx)] if rx == ry else [*ellipse_arc(complex(x, y), rx, ry * 1j, 0, math.tau)]]


def _has_size(tag: str, *sizes: float) -> bool:
    if min(sizes) < 0:
        raise InputError(f"a {tag} has a negative size.")
    return min(sizes) > 0


def _rectangle(box: Box, rx: float, ry: float) -> list[Piece]:
    if min(rx, ry) <= 0:
        return [Path.rectangle(box)]
    left, top, right, bottom = box
    wide, tall, corner = box.width - 2 * rx, box.height - 2 * ry, f"A{rx} {ry} 0 0 1"
    sides = (
        f"h{wide}{corner} {right} {top + ry}v{tall}{corner} {right - rx} {bottom}h{-wide}{corner} {left} {bottom - ry}"
    )
    return _path(f"M{left + rx} {top}{sides}v{-tall}{corner} {left + rx} {top}")[0]


def _commands(data: str) -> Iterator[tuple[str, list[float]]]:
    """One for each segment. A browser stops at an error and shows the rest; here that would lose cuts unseen."""
    if data and data[0] not in "Mm":
        raise InputError(f"a path does not start with a move: {quoted(data)}.")
    for letter, text in _COMMAND.findall(data):
        count = _ARGUMENTS.get(letter.upper(), 0)
        if count == 7:
            values = [float(word) for words in _ARC.findall(text) for word in words] if not _ARC.sub("", text) else []
        else:
            values = numbers(text)
        if count and not text.strip(", \t\r\n"):
            continue  # A letter with no numbers draws nothing.
        if bool(values) != bool(count) or (count and len(values) % count):
            raise InputError(f"a path has the wrong numbers at {quoted(letter + text)}.")
        for start in range(0, len(values) or 1, count or 1):
            yield {"M": "L", "m": "l"}.get(letter, letter) if start else letter, values[start : start + count]


def _path(data: str) -> list[list[Piece]]:
    found: list[list[Piece]] = [[]]
    here = first = 0j
    handles: dict[str, complex] = {}
    for letter, values in _commands(data):
        kind, origin = letter.upper(), here if letter.islower() else 0j
        if kind in "HV":
            end = (
                complex(origin.real + values[0], here.imag)
                if kind == "H"
                else complex(here.real, origin.imag + values[0])
            )
            points = [end]
        else:
            coordinates = values[-2:] if kind == "A" else values
            points = [origin + complex(*coordinates[k : k + 2]) for k in range(0, len(coordinates), 2)] or [first]
        if kind in "ST":
            points.insert(0, 2 * here - handles.get(kind, here))
        handles = {"S" if kind in "CS" else "T": points[-2]} if kind in "CSQT" else {}
        if kind == "M":
            first = points[0]
        elif kind == "A":
            found[-1] += _arc(here, points[0], values)
        else:
            found[-1].append(Bezier([here, *points]))
        if kind in "MZ":
            found.append([])
        here = points[-1]
    return [pieces for pieces in found if pieces]


def _arc(start: complex, end: complex, values: list[float]) -> list[Piece]:
    """Solved on the unit circle that the ellipse is a stretched copy of."""
    rx, ry, axis = abs(values[0]), abs(values[1]), cmath.rect(1, math.radians(values[2]))
    if not (rx and ry) or start == end:
        return [Bezier([start, end])]
    chord = (end - start) / axis
    half = complex(chord.real / rx, chord.imag / ry) / 2
    if abs(half) > 1:
        rx, ry, half = rx * abs(half), ry * abs(half), half / abs(half)
    sweep = 2 * math.asin(min(1.0, abs(half)))
    sweep = (math.tau - sweep if values[3] else sweep) * (1 if values[4] else -1)
    begin = cmath.phase(half) - sweep / 2 - math.copysign(math.pi / 2, sweep)
    major, minor = rx * axis, ry * axis * 1j
    centre = start - major * math.cos(begin) - minor * math.sin(begin)
    if math.isclose(rx, ry):
        return [circular_arc(centre, rx, begin + cmath.phase(axis), sweep)]
    return [*ellipse_arc(centre, major, minor, begin, sweep)]
