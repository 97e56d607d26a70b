"""Draws the texts that the user typed on a part into its shape, and takes them out again."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from opennest.errors import InputError
from opennest.formats.lettering_report import LetteringReport, PartText, strings
from opennest.geometry.box import Box
from opennest.geometry.transform import Transform
from opennest.lettering.on_part import widest_clear_area
from opennest.lettering.paths import TextPaths, text_paths
from opennest.lettering.typesetting import Run, TextBlock
from opennest.model.lettering import TYPED_LAYER, FontFile, Lettering
from opennest.model.part import Part
from opennest.model.shape import Contour, Shape

_ENGRAVED_HEIGHT, _CUT_HEIGHT = 10.0, 30.0
"""The usual height of capitals, in millimetres. Cut letters are larger, so that their bridges are sturdy."""

_MIN_HEIGHT = 1.0
"""Text is not shrunk below this height to fit, since it could not be read."""

_STENCIL_SPACING = 0.06
"""The share of their height by which stencil letters are set apart, since some pairs such as AX all but touch."""

_HEIGHT_STEP = 0.5
"""A height that is chosen to fit is rounded down to a multiple of this."""


class LetteredPart(NamedTuple):
    """A part with its typed texts drawn."""

    part: Part
    settled: list[Lettering]
    """The part's texts, with the height and the place that each was given."""
    report: LetteringReport

    def require_all_cut(self) -> "LetteredPart":
        """Returns itself, or raises `InputError` if a text that is to be cut does not fit."""
        if uncut := self.report.uncut:
            cause = "it leaves the part, or meets a hole or other text"
            raise InputError(f"The text {strings(uncut)} cannot be cut, as {cause}. Move it, or make it smaller.")
        return self

    @property
    def warnings(self) -> list[str]:
        """Returns the warnings, each after the part's name."""
        return [f"{self.part.name}: {warning}" for warning in self.report.warnings()]


def without_typed_text(part: Part) -> Part:
    """Returns a part as it was before any text was typed on it."""
    if not part.lettering:
        return part
    holes, marks = part.shape.holes, part.shape.marks
    holes, marks = holes[: len(holes) - part.lettering_holes], marks[: len(marks) - part.lettering_marks]
    shape = replace(part.shape, holes=holes, marks=marks)
    return replace(part, shape=shape, lettering=(), lettering_holes=0, lettering_marks=0)


def lettered(part: Part, texts: Sequence[Lettering], fonts: Sequence[FontFile]) -> LetteredPart:
    """Returns a part with these texts in place of those that were typed on it. Each keeps clear of the earlier ones."""
    shape = plain = without_typed_text(part).shape
    report, settled = LetteringReport(), []
    for text in texts:
        text, drawn = _placed(text, shape, fonts)
        (paths,) = report.lay_on(shape, [PartText(text.text, drawn, text.cut)])
        if text.cut:
            shape = replace(shape, holes=(*shape.holes, *(replace(shape.outline, path=p) for p in paths)))
        else:
            shape = replace(shape, marks=(*shape.marks, *(Contour(path, TYPED_LAYER) for path in paths)))
        settled.append(text)
    holes, marks = len(shape.holes) - len(plain.holes), len(shape.marks) - len(plain.marks)
    part = replace(part, shape=shape, lettering=tuple(texts), lettering_holes=holes, lettering_marks=marks)
    return LetteredPart(part, settled, report)


def _placed(text: Lettering, shape: Shape, fonts: Sequence[FontFile]) -> tuple[Lettering, TextPaths]:
    """Returns a text with its height and place chosen where they were left open, and its paths on the shape."""
    spacing = _STENCIL_SPACING if text.cut and not text.font else 0.0
    block = TextBlock((Run(text.text.strip().replace("\r\n", "\n"), 1.0, text.font, spacing=spacing),), align=0.5)
    at_unit_height = text_paths(block, fonts=fonts, cut=text.cut)
    if not at_unit_height.paths:
        return text, at_unit_height
    ink = Box.joining(path.box for path in at_unit_height.paths)
    height, at = text.height, text.at
    if height is None or at is None:
        clear = widest_clear_area(shape, max(ink.width, 1.0), max(ink.height, 1.0), text.angle_deg)
        fitting = max(_MIN_HEIGHT, math.floor(clear.scale / _HEIGHT_STEP) * _HEIGHT_STEP)
        height = height or min(fitting, _CUT_HEIGHT if text.cut else _ENGRAVED_HEIGHT)
        at = at or (clear.centre[0] - shape.box.left, clear.centre[1] - shape.box.bottom)
    centred = Transform(-height * ink.centre[0], -height * ink.centre[1])
    a, b, c, d, x, y = centred.then(Transform(shape.box.left + at[0], shape.box.bottom + at[1], text.angle_deg)).matrix
    drawn = text_paths(block, (a * height, b * height, c * height, d * height, x, y), fonts, cut=text.cut)
    return replace(text, height=height, at=at), drawn
