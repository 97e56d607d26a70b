"""Puts numbers, names and arcs into forms that a controller will accept."""

import math
import re
import unicodedata
from collections.abc import Sequence

from opennest.geometry.box import Point
from opennest.geometry.segments import Arc, Line, Segment
from opennest.geometry.tolerance import FLATTENING

_MAX_NAME_LENGTH = 40
"""A name is cut to this many characters, so that its comment stays on a short line."""
_MAX_NAME_READ = 10 * _MAX_NAME_LENGTH
"""Only this much of a name is searched for usable characters, so a huge one costs no time."""

_MAX_SWEEP = math.pi + 1e-6
"""A longer arc is halved, so that rounding cannot make its ends meet or pass each other."""
_MIN_SAGITTA = FLATTENING / 4
"""An arc that strays less than this from its chord is written as that chord."""
_MAX_RADIUS = 5000.0
"""Controllers that compute in single precision lose the centre of a flatter arc."""
_MIN_CHORD = 0.03
"""Rounding could turn a shorter arc into a full circle."""


def format_number(value: float, decimals: int, always_point: bool = False) -> str:
    """Formats a number with no trailing zeros. `always_point` keeps the point after a whole number.

    >>> format_number(12.0, 3), format_number(12.0, 3, always_point=True)
    ('12', '12.')
    >>> format_number(-0.0001, 3), format_number(1e-3, 4)
    ('0', '0.001')
    """
    text = f"{value:.{decimals}f}".rstrip("0")
    text = "0." if text == "-0." else text
    return text if always_point else text.rstrip(".")


def format_numbers(values: list[float], decimals: int, always_point: bool = False) -> list[str]:
    """Formats each number as `format_number` does. All are done as one text, which is much quicker.

    >>> format_numbers([100.0, -0.0001, -10.25], 3), format_numbers([100.0], 3, always_point=True)
    (['100', '0', '-10.25'], ['100.'])
    """
    return fill_numbers(f"{number_blank(decimals)} " * len(values), values, decimals, always_point).split()


def number_blank(decimals: int) -> str:
    """Returns what stands for a number in a text for `fill_numbers`."""
    return f"%.{decimals}f\0"


def fill_numbers(text: str, values: Sequence[float], decimals: int, always_point: bool) -> str:
    """Puts numbers into a text's blanks, each as `format_number` would give it. The text has any % doubled.

    >>> fill_numbers(f"X{number_blank(3)} F100", [20.0], 3, always_point=False)
    'X20 F100'
    """
    text %= tuple(values)
    for _ in range(decimals):
        text = text.replace("0\0", "\0")
    text = text.replace("-0.\0", "0.\0")
    return (text if always_point else text.replace(".\0", "")).replace("\0", "")


def plain_name(name: str) -> str:
    """Reduces a name to letters, digits, spaces and . _ - so that it cannot end a comment or act as a command in one.

    >>> plain_name("T\\u00fcr) M3 S1000 (MSG,hi!")
    'Tur M3 S1000 MSG hi'
    """
    decomposed = unicodedata.normalize("NFKD", name[:_MAX_NAME_READ])
    unaccented = "".join(letter for letter in decomposed if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[A-Za-z0-9._-]+", unaccented))[:_MAX_NAME_LENGTH].strip()


def split_arc(arc: Arc, as_lines: bool) -> list[Segment]:
    """Returns the arc as segments that survive rounding: arcs of at most half a turn, or else lines."""
    start, end, centre, sweep = arc
    if abs(sweep) > _MAX_SWEEP:
        return split_arc(arc.between(0, 0.5), as_lines) + split_arc(arc.between(0.5, 1), as_lines)
    radius = math.dist(start, centre)
    if radius * (1 - math.cos(sweep / 2)) < _MIN_SAGITTA:
        return [Line(start, end)]
    if as_lines or radius > _MAX_RADIUS or math.dist(start, end) < _MIN_CHORD:
        points = arc.flattened(FLATTENING)
        return list(map(Line, points, points[1:]))
    return [arc]


def equidistant_centre(start: Point, end: Point, centre: Point) -> Point:
    """Returns the point nearest to `centre` that is equally far from `start` and `end`.

    Rounding moves an arc's ends, and a controller refuses an arc whose two radii differ.
    """
    dx, dy = end[0] - start[0], end[1] - start[1]
    past_middle = ((centre[0] - start[0]) * dx + (centre[1] - start[1]) * dy) / (dx * dx + dy * dy) - 0.5
    return centre[0] - past_middle * dx, centre[1] - past_middle * dy
