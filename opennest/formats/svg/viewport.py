"""Lengths, transforms and viewports. Lengths are in user units, of which an inch has `dpi`."""

import math
import re
from typing import NamedTuple

import svgelements

from opennest.errors import InputError
from opennest.formats.scale import DRAWING_UNITS
from opennest.formats.strokes import IDENTITY, compose
from opennest.formats.svg.document import Style
from opennest.formats.wording import quoted
from opennest.geometry.transform import Matrix
from opennest.units import MM_PER_INCH

NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_LENGTH = re.compile(rf"\s*({NUMBER})\s*([a-zA-Z]*|%)\s*")
_MM_PER = {"mm": 1.0, "cm": 10.0, "q": 0.25, "in": MM_PER_INCH, "pt": MM_PER_INCH / 72, "pc": MM_PER_INCH / 6}
_FONT_SIZES = {"em": 16.0, "rem": 16.0, "ex": 8.0}
_STEP = re.compile(
    rf"[\s,]*(matrix|translate[XY]?|scale[XY]?|rotate|skew[XY])\s*\(((?:[\s,]*(?>{NUMBER})[a-z]*)+)\s*\)"
)
_ARGUMENT_COUNTS = {"matrix": (6,), "translate": (1, 2), "scale": (1, 2), "rotate": (1, 3)}


class Viewport(NamedTuple):
    """What percentages refer to."""

    width: float
    height: float
    dpi: float

    def length(self, style: Style, name: str, default: float = 0.0) -> float:
        text = style.get(name, "").strip()
        if text in ("", "auto"):
            return default
        match = _LENGTH.fullmatch(text)
        whole = self.height if name[-1] == "y" or name in ("y1", "y2", "height") else self.width
        whole = math.hypot(self.width, self.height) / math.sqrt(2) if name == "r" else whole
        unit = match[2].lower() if match else "?"
        factor = _MM_PER[unit] * self.dpi / MM_PER_INCH if unit in _MM_PER else _FONT_SIZES.get(unit)
        factor = {"": 1.0, "px": 1.0, "%": whole / 100}.get(unit, factor)
        if not match or factor is None:
            raise InputError(f"its {name} of {quoted(text)} is not a length.")
        return float(match[1]) * factor


class Page(NamedTuple):
    viewport: Viewport
    matrix: Matrix
    """To the drawing's unit, with y up from the page's lower left."""
    unit: str
    mm_per_unit: float
    doubt: str


def page_of(style: Style, opening: str) -> Page:
    """The drawing's unit is that of the viewBox, so that a user who says "mm" gets one millimetre for each."""
    pixel, why = _pixel_of(opening)
    dpi, box = MM_PER_INCH / DRAWING_UNITS[pixel], view_box(style)
    sized = {name: style[name] for name in ("width", "height") if "%" not in style.get(name, "%")}
    width, height = (Viewport(0, 0, dpi).length(sized, name) for name in ("width", "height"))
    physical = any(text.strip().lower().endswith(tuple(_MM_PER)) for text in sized.values())
    doubt = "" if physical and box else f"its size is in pixels, read at {dpi:g} to the inch{why}."
    if not box:
        return Page(Viewport(width, height, dpi), (1, 0, 0, -1, 0, height), pixel, DRAWING_UNITS[pixel], doubt)
    width, height = width or (height * box[2] / box[3]) or box[2], height or (width * box[3] / box[2]) or box[3]
    fit = fitted_into(style, width, height)
    matrix = compose((1 / fit[0], 0.0, 0.0, -1 / fit[0], 0.0, height / fit[0]), fit)
    factor = fit[0] * DRAWING_UNITS[pixel]
    names = (name for name, mm in DRAWING_UNITS.items() if math.isclose(mm, factor, rel_tol=1e-4))
    return Page(Viewport(box[2], box[3], dpi), matrix, next(names, f"{factor:.4g} mm"), factor, doubt)


def view_box(style: Style) -> list[float] | None:
    if not (text := style.get("viewBox", "").strip()):
        return None
    box = numbers(text)
    if len(box) != 4 or not 0 < min(box[2:]) <= max(box[2:]) < math.inf:
        raise InputError(f"its viewBox of {quoted(text)} is not four numbers with a positive size.")
    return box


def fitted_into(style: Style, width: float, height: float) -> Matrix:
    """From an element's viewBox to a viewport of this size."""
    if not (box := view_box(style)):
        return IDENTITY
    if not 0 < min(width, height) <= max(width, height) < math.inf:
        raise InputError("its width and height must be more than 0.")
    rule, across, down = style.get("preserveAspectRatio", ""), width / box[2], height / box[3]
    if "none" not in rule:
        across = down = max(across, down) if "slice" in rule else min(across, down)
    x, y = (0.0 if f"{axis}Min" in rule else 1.0 if f"{axis}Max" in rule else 0.5 for axis in "xY")
    return (
        across,
        0.0,
        0.0,
        down,
        x * (width - box[2] * across) - box[0] * across,
        y * (height - box[3] * down) - box[1] * down,
    )


def transform_of(style: Style, viewport: Viewport) -> Matrix:
    text = style.get("transform", "").strip()
    if text in ("", "none"):
        return IDENTITY
    # svgelements passes over what it cannot read, which would put shapes in the wrong place.
    counts = (len(re.findall(NUMBER, words)) in _ARGUMENT_COUNTS.get(name, (1,)) for name, words in _STEP.findall(text))
    if _STEP.sub("", text).strip(", \t\n;") or not all(counts):
        raise InputError(f"its transform {quoted(text)} cannot be read.")
    m = svgelements.Matrix(text, ppi=viewport.dpi)
    matrix = float(m.a), float(m.b), float(m.c), float(m.d), float(m.e), float(m.f)
    if not (words := style.get("transform-origin", "").split()):
        return matrix
    if style.get("transform-box", "view-box") != "view-box":
        raise InputError("it has a transform about a shape's own box, which cannot be read. Save it as plain SVG.")
    words = words[::-1] if words[0] in ("top", "bottom") and len(words) > 1 else words
    words = ["center", *words] if words[0] in ("top", "bottom") else [*words, "center"]
    sides = {"left": "0", "top": "0", "center": "50%", "right": "100%", "bottom": "100%"}
    x, y = (viewport.length({axis: sides.get(word, word)}, axis) for axis, word in zip("xy", words, strict=False))
    return compose((1.0, 0.0, 0.0, 1.0, x, y), compose(matrix, (1.0, 0.0, 0.0, 1.0, -x, -y)))


def numbers(text: str) -> list[float]:
    if re.sub(NUMBER, "", text).strip(", \t\r\n"):
        raise InputError(f"{quoted(text)} is not a list of numbers.")
    return [float(word) for word in re.findall(NUMBER, text)]


def _pixel_of(opening: str) -> tuple[str, str]:
    """Some programs mean another pixel than the standard's, and say who they are."""
    if re.search(r"inkscape:version=[\"']0\.(4\d|91)", opening):
        return "px90", ", as Inkscape meant before version 0.92"
    if "Generator: Adobe Illustrator" in opening and "inkscape:version" not in opening:
        return "pt", ", as Illustrator means"
    if "<title>OpenSCAD Model</title>" in opening and "inkscape:version" not in opening:
        return "mm", " (a millimetre each), as OpenSCAD means"
    return "px", ". If Illustrator wrote it, set the units to pt" * ('data-name="' in opening)
