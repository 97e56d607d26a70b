"""Takes a drawing of any format from its bytes to the shapes of its parts. `_read` shows the steps."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from opennest.errors import InputError
from opennest.formats.annotations.survey import captions_of
from opennest.formats.classify import Classification
from opennest.formats.file_names import read_name
from opennest.formats.guesses import Guess
from opennest.formats.k_factors import KFactors, checked_k_factors
from opennest.formats.loose_figures import loose_dimensions
from opennest.formats.picked_lines import restyle_picked
from opennest.formats.registry import DrawingFormat, format_of
from opennest.formats.repair.arc_fitting import fit_shape
from opennest.formats.repair.copies import Copies
from opennest.formats.repair.drawn_parts import DrawnPart
from opennest.formats.repair.polyline import Polyline
from opennest.formats.repair.repairs import Repairs
from opennest.formats.repair.report import open_ends, repair_warnings
from opennest.formats.roles import chosen_role
from opennest.formats.scale import (
    DRAWING_UNITS,
    NO_UNITS_WARNING,
    READ_IN_INCHES_WARNING,
    choose_unit,
    paths_in_millimetres,
)
from opennest.formats.scale_doubt import Reading, ScaleDoubt, scale_doubt, unit_of_figures
from opennest.formats.stated_parts import StatedGroup, stated_groups
from opennest.formats.strokes import WHITE, Pen, RawDrawing, control_box
from opennest.formats.texts import DrawingTexts
from opennest.formats.visible import VisibleLines
from opennest.formats.wording import places, sentence
from opennest.model.lettering import FontFile
from opennest.model.limits import MAX_LENGTH
from opennest.model.shape import Shape
from opennest.model.source import Role, Source
from opennest.slices import collector_paused
from opennest.units import MM_PER_INCH, DisplayUnit

_log = logging.getLogger(__name__)

SCALE_IN_DOUBT = "Its scale is in doubt"
OUTCOMES: dict[Role, str] = {"cut": "Cut", "mark": "Marked", "ignore": "Left out"}
"""What becomes of the lines of each role, in words."""

_EXPLAINS_MISSING_OUTLINE = re.compile("left out(?!.* open line)|marked|.*XY")
"""Matches the warnings about lines that were left out, marked or tilted, since an outline may be among them."""


@dataclass(frozen=True)
class Drawing:
    """A drawing's parts, and all that the import view shows about how it was read.

    Everything is in millimetres, at the place where the file has it. Only `shapes` are moved, each to the origin.
    """

    shapes: list[Shape]
    groups: list[Copies]
    """The copies of each of `shapes`."""
    polylines: list[Polyline]
    """Every line of the drawing, before repair."""
    roles: dict[Pen, Role]
    repairs: Repairs
    format_name: str
    unit: str
    """The name of the unit that the file was read in."""
    mm_per_unit: float
    unit_in_doubt: bool
    """Whether the unit was only assumed, or gives the parts an unlikely size."""
    warnings: list[str]
    guesses: dict[Pen, Guess]
    """Why a pen was given its role. Pens that are plainly cut have no entry."""
    scale_doubt: ScaleDoubt | None
    reader_doubts: Sequence[str]
    """A few words for each fault of the file that may have spoilt a part."""
    stated: Sequence[StatedGroup] = ()
    """What the file states of each of `shapes`, in a format that does."""
    bent: tuple[str, ...] = ()
    """The materials of the parts that were unfolded."""

    @property
    def doubts(self) -> list[str]:
        """Returns a few words for each guess that could spoil a sheet, the scale first."""
        guessed = filter(None, map(self.doubt_about, self.guesses))
        found = [SCALE_IN_DOUBT] * bool(self.scale_doubt) + [*map(sentence, self.reader_doubts), *guessed]
        if self.repairs.orphan_holes:
            found.append("Left out: an outline that is not closed")
        fills = {pen.colour for pen, role in self.roles.items() if role == "cut" and pen.style == "filled"}
        if len(fills - {WHITE}) > 1 and (self.repairs.merged_holes or self.repairs.overlaps):
            found.append("Fills of different colours overlap")
        return list(dict.fromkeys(found))

    def doubt_about(self, pen: Pen) -> str:
        """Returns the one of `doubts` that is about a pen's role, or "" if that role is not in doubt."""
        guess = self.guesses.get(pen)
        return f"{OUTCOMES[self.roles[pen]]}: {guess.reason}" if guess and guess.is_doubtful else ""

    def require_parts(self) -> None:
        """Raises InputError if the drawing has no parts, with the likeliest causes."""
        if self.shapes:
            return
        causes = [sentence(warning) for warning in self.warnings if _EXPLAINS_MISSING_OUTLINE.match(warning)]
        if "cut" not in self.roles.values():
            uncut = "none of its layers or colours is set to be cut. Set that of the outlines to cut."
            raise InputError(" ".join([uncut, *causes]))
        ends = open_ends(self.repairs.stray_cuts)
        advice = f"There are open ends {places(ends)}; join them" if ends else "Check its units, or close the outline"
        raise InputError(" ".join([f"it has no closed outline. {advice} in the drawing.", *causes]))


@collector_paused()
def read_drawing(source: Source) -> Drawing:
    """Reads a drawing with the user's units and roles. One with no parts is returned too, so that it can be shown."""
    try:
        return _read(
            source.name,
            source.data,
            source.units,
            source.layers,
            source.shop_units,
            source.scale,
            source.fonts,
            source.k_factors,
        )
    except ArithmeticError:
        raise InputError(
            "it holds a number that is too large or too small to compute with. Save it again from its program."
        ) from None


# The page asks for one drawing several times: to add it, to show it, and to compare it before and after a correction.
@lru_cache(maxsize=4)
def _read(
    name: str,
    data: bytes,
    chosen_unit: str,
    chosen_roles: tuple[tuple[str, str], ...],
    shop_units: DisplayUnit,
    scale: float | None,
    fonts: tuple[FontFile, ...],
    k_factors: KFactors,
) -> Drawing:
    """Reads the strokes, scales them, gives them roles, assembles and letters parts, merges copies and fits arcs."""
    format_name, raw = _read_strokes(name, data)
    if raw.bent and raw.unfolded_with and ((material := read_name(name).material) or k_factors):
        raw = raw.unfolded_with(checked_k_factors(dict(k_factors)), material)
    if not raw.strokes:
        only_text = ["Text is read only where it lies on a part; to cut letters out, convert them to outlines."]
        empty = "it has no lines or curves. Check that the parts are in it, and are not hidden."
        raise InputError(" ".join([empty, *only_text * bool(raw.texts), *map(sentence, raw.warnings)]))

    box = control_box(raw.strokes)
    unit, mm_per_unit, unit_warning = choose_unit(raw, box, chosen_unit)
    if unit_warning == NO_UNITS_WARNING and shop_units == "inch":
        unit, mm_per_unit, unit_warning = "inch", MM_PER_INCH, READ_IN_INCHES_WARNING
    dimensions = [*raw.scale_evidence.dimensions, *loose_dimensions(raw.texts, raw.strokes)]
    if raw.unit_warning == NO_UNITS_WARNING and not chosen_unit and (named := unit_of_figures(dimensions)):
        unit, mm_per_unit = named, DRAWING_UNITS[named]
        unit_warning = f"it states no units, so its scale was taken from its dimensions, which are in {named}."
    if scale is not None:
        mm_per_unit, unit_warning = mm_per_unit * scale, ""
    paths = paths_in_millimetres(raw.strokes, box, mm_per_unit)
    pens = {pen: _without_overruled_use(pen, chosen_roles) for pen in {stroke.pen for stroke in raw.strokes}}
    if raw.stated_parts and mm_per_unit != raw.mm_per_unit:
        pens = {drawn: _with_depth_times(pen, mm_per_unit / raw.mm_per_unit) for drawn, pen in pens.items()}
    polylines = [
        Polyline(path, pens[stroke.pen], block=stroke.block, dashes=stroke.dashes)
        for path, stroke in zip(paths, raw.strokes, strict=True)
    ]

    visible = VisibleLines(polylines, raw.painting, mm_per_unit, chosen_roles)
    polylines = visible.shown
    missed_picks = restyle_picked(polylines, chosen_roles, mm_per_unit)

    page_breaks = [x * mm_per_unit for x in raw.page_breaks]
    classified = Classification(polylines, chosen_roles, captions_of(raw.texts, mm_per_unit), page_breaks)
    texts = DrawingTexts(raw.texts, mm_per_unit, classified.parts, classified.roles, chosen_roles, fonts)
    repairs = classified.repairs
    groups, stated = stated_groups(raw, classified.parts, mm_per_unit)
    _log.debug("merging copies: %d parts have %d shapes", len(classified.parts), len(groups))

    originals = [group.parts[0] for group in groups]
    shapes = [_finished_shape(part, repairs) for part in originals]
    _log.debug("fitting arcs: %d vertices remain", sum(len(c.path.vertices) for s in shapes for c in s.contours))

    doubt = None
    if shapes and scale is None:
        reading = Reading(unit, mm_per_unit, is_stated=not unit_warning, is_chosen=bool(chosen_unit))
        doubt = scale_doubt(raw, dimensions, originals, box, reading)
    scale_warning = doubt.warning if doubt else ""
    warnings = [scale_warning, unit_warning, *repair_warnings(repairs, groups), *raw.warnings, *classified.warnings()]
    warnings += [*missed_picks, *visible.warnings(), *texts.warnings()]
    return Drawing(
        shapes,
        groups,
        polylines + texts.polylines + visible.hidden,
        classified.roles | texts.roles | {line.pen: "ignore" for line in visible.hidden},
        repairs,
        format_name,
        unit,
        mm_per_unit,
        unit_in_doubt=bool(unit_warning or scale_warning),
        warnings=[warning for warning in warnings if warning],
        guesses=classified.guesses | visible.guesses,
        scale_doubt=doubt,
        reader_doubts=raw.doubts,
        stated=stated,
        bent=raw.bent,
    )


# A correction of units or roles does not change the strokes, so the file is not parsed again.
@lru_cache(maxsize=2)
def _read_strokes(name: str, data: bytes) -> tuple[str, RawDrawing]:
    """Returns the name of the file's format, and what that format's reader finds in it."""
    file_format = format_of(name, data)
    if not isinstance(file_format, DrawingFormat):
        raise InputError("it is not a drawing.")
    return file_format.name, file_format.read_strokes(data)


def _without_overruled_use(pen: Pen, choices: Sequence[tuple[str, str]]) -> Pen:
    """Returns a pen without the operation that its file states, if the user has chosen its use."""
    return pen._replace(use=None) if pen.use and chosen_role(pen, choices) else pen


def _with_depth_times(pen: Pen, factor: float) -> Pen:
    """Returns a pen with its depth scaled, since a model's depths are in the unit of its other lengths."""
    return pen._replace(use=pen.use._replace(depth=pen.use.depth * factor)) if pen.use and pen.use.depth else pen


def _finished_shape(part: DrawnPart, repairs: Repairs) -> Shape:
    """Returns a part's shape with arcs fitted to its curves, moved to the origin."""
    was_untangled = bool(repairs.crossings or repairs.faces or repairs.merged_holes or repairs.specks)
    shape = fit_shape(part.shape, is_tangled=was_untangled or not all(hole.is_clear_of_parent for hole in part.holes))
    if max(shape.box.width, shape.box.height) > MAX_LENGTH:
        raise InputError(f"a part in it is more than {MAX_LENGTH / 1000:,.0f} m long; check its units.")
    return shape.at_origin()
