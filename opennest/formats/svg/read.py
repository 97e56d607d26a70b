"""Reads the visible shapes of an SVG as strokes, with every `use` expanded."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

from opennest.errors import InputError
from opennest.formats import boxes_py
from opennest.formats.background import with_background_ignored
from opennest.formats.curves import Bezier
from opennest.formats.limits import MAX_DEPTH, MAX_ENTITIES, MAX_POINTS, LimitError, require_at_most
from opennest.formats.painting import Clip, Figure, Painting
from opennest.formats.scale_evidence import ScaleEvidence
from opennest.formats.strokes import DrawnText, Pen, Piece, RawDrawing, Stroke, compose, transformed
from opennest.formats.svg.clips import CLIP_PROPERTIES, box_matrix, in_box_units, is_dark, viewport_clip
from opennest.formats.svg.document import SvgStyle, parse_svg, styles_of, svg_text, tag_of
from opennest.formats.svg.shapes import SHAPE_TAGS, subpaths
from opennest.formats.svg.styles import inherited_by_children, is_layer, is_solid, is_zero, layer_name, pen_of
from opennest.formats.svg.text import read_text
from opennest.formats.svg.viewport import (
    Viewport,
    other_pixel,
    page_of,
    transform_of,
    translation,
    view_box,
    view_box_matrix,
)
from opennest.formats.wording import counted, quoted
from opennest.geometry.box import Box
from opennest.geometry.transform import Matrix
from opennest.model.source import Role

_CONTAINER_TAGS = frozenset(("svg", "g", "a", "switch", "symbol"))

_OPENING_LETTERS = 20_000
"""How much of the text is searched for the name of the program that wrote it."""

_DIGITS_TO_ZEROS = bytes(ord("0" if chr(code) in "0123456789." else " ") for code in range(256))
"""A table that turns each number into a run of zeros, and all else into spaces, so that numbers are quick to count."""

_MIN_BACKGROUND_SHARE = 0.999
"""A background covers at least this share of each side of the page, which may be cropped closely round a white part."""

_MAX_ARROW_PIECES = 2
"""An arrow is one line, or two if it is a leader with a landing."""

_MAX_LETTERS_READ = 200_000
"""Text past this many letters is skipped, since a `use` can repeat a long text very many times."""

_WARNINGS = {
    "text": "left out {} that cannot be set, as on a curve. Convert it to outlines (in Inkscape: Object to Path).",
    "image": "left out {}; only outlines can be cut or marked.",
    "clip or mask": "ignored a clip or mask that is missing or is not made of shapes; what it hides was read.",
    "hidden layer": "left out {}.",
    "link": "left out {} to a shape that is not in the file.",
    "outside style": "ignored a style sheet in another file; shapes that it hides were read.",
}
"""The warning for each thing that is not read as a browser would show it. `{}` becomes its count and its name."""


class _ElementContext(NamedTuple):
    """What an element takes over from the elements round it."""

    matrix: Matrix
    viewport: Viewport
    inherited: SvgStyle
    layer: str
    lineage: tuple[SvgStyle, ...] = ()
    """The styles of the elements round it, from the root inwards."""
    clips: tuple[Clip, ...] = ()
    within: Element | None = None
    """The `clipPath` or `mask` that the element helps to make, if it is not drawn for its own sake."""


def read_svg(data: bytes) -> RawDrawing:
    """Reads an SVG or an SVGZ. Its size with every `use` expanded is checked before anything is drawn."""
    text = svg_text(data)
    root, opening = parse_svg(text), text[:_OPENING_LETTERS]
    try:
        walker = _ElementWalker(root, boxes_py.colour_roles(opening))
        walker.skipped["outside style"] += _has_outside_style(text)
        page = page_of(walker.styles[root], opening)
        matrix = compose(page.matrix, transform_of(walker.styles[root], page.viewport))
        walker.draw(root, _ElementContext(matrix, page.viewport, {}, ""), is_root=True)
    except InputError:
        raise
    except (ValueError, ArithmeticError, TypeError, RecursionError) as error:
        raise InputError(
            f"it is a damaged SVG: reading stopped at {quoted(error)}. Save it again from its program."
        ) from None
    warnings = [_WARNINGS[kind].format(counted(count, kind)) for kind, count in walker.skipped.items() if count]
    paper = Box(0, 0, page.viewport.width, page.viewport.height)
    strokes = with_background_ignored(walker.strokes, paper, _MIN_BACKGROUND_SHARE)
    doubts = [f"{counted(len(walker.faults), 'damaged element')} left out"] if walker.faults else []
    if walker.faults:
        warnings.insert(0, f"left out {counted(len(walker.faults), 'damaged element')}: {walker.faults[0]}")
    raw = RawDrawing(strokes, page.mm_per_unit, page.unit, page.unit_warning, warnings, walker.texts)
    evidence = ScaleEvidence(other_pixel=other_pixel(page, opening))
    raw = replace(raw, painting=Painting(walker.figures, page.box), doubts=doubts, scale_evidence=evidence)
    return boxes_py.with_boxes_py_warnings(raw, opening)


class _ElementWalker:
    """Goes through the tree of elements. It collects the strokes, and counts what it has to skip."""

    def __init__(self, root: Element, colour_roles: dict[str, Role]) -> None:
        self.strokes: list[Stroke] = []
        self.texts: list[DrawnText] = []
        self._letters_read = 0
        self.figures: list[Figure] = []
        self.faults: list[str] = []
        """What is wrong with each element that had to be left out."""
        self.skipped = Counter[str]()
        """The count for each key of `_WARNINGS`."""
        self._colour_roles = colour_roles
        # Where two elements share an id, the first one wins.
        self._by_id = {element.get("id"): element for element in reversed(list(root.iter()))}
        # An element may be used many times, so what is worked out about it is kept.
        self._sizes: dict[Element, tuple[int, int]] = {}
        self._subpaths: dict[tuple[Element, Viewport], list[list[Piece]]] = {}
        self._clips: dict[tuple[Element, Matrix], Clip] = {}
        self._open_clips: list[tuple[Element, Clip]] = []
        """The clips that are being drawn, from the outermost inwards."""
        self._size = self._check_expanded_size(root, ())
        self.styles = styles_of(root)

    def draw(
        self, element: Element, outer: _ElementContext, *, is_root: bool = False, use_style: SvgStyle | None = None
    ) -> None:
        """Adds the strokes of an element and of all within it. `use_style` is that of the `use` that refers to it."""
        tag, style = tag_of(element), self.styles[element]
        if style.get("display", "").strip().lower() == "none" or is_zero(style.get("opacity")):
            self.skipped["hidden layer"] += is_layer(element) and len(element) > 0
            return
        if outer.within is not None and tag in ("image", "text", "flowRoot"):
            self._open_clips[-1][1].is_known = False
            return
        if tag == "image":
            self.skipped["image"] += 1
        elif tag == "flowRoot":
            self.skipped["text"] += bool("".join(element.itertext()).strip())
        if not (tag in SHAPE_TAGS or tag in _CONTAINER_TAGS or tag in ("use", "text")):
            return
        if tag == "symbol" and use_style is None:
            return
        try:
            self._draw_shown(element, outer, is_root, use_style or {})
        except LimitError:
            raise
        except InputError as error:
            if outer.within is not None:
                self._open_clips[-1][1].is_known = False
            else:
                self.faults.append(f"in {quoted(element.get('id') or tag)}, {error}")

    def _draw_shown(self, element: Element, outer: _ElementContext, is_root: bool, use_style: SvgStyle) -> None:
        """Does the work of `draw` for an element that shows, and raises InputError if that element is damaged."""
        tag, style, first = tag_of(element), self.styles[element], len(self.figures)
        # The root's transform is already a part of the page's matrix.
        matrix = outer.matrix if is_root else compose(outer.matrix, transform_of(style, outer.viewport))
        layer = layer_name(element, outer.layer) if tag == "g" else outer.layer
        context = own = outer._replace(
            matrix=matrix, inherited=inherited_by_children(style, outer.inherited), layer=layer
        )
        if tag in SHAPE_TAGS:
            self._draw_shape(element, context)
        elif tag == "text":
            self._add_text(element, context._replace(lineage=outer.lineage))
        elif tag == "use":
            own = context._replace(matrix=_shifted_matrix(context, style))
            self._draw_use(element, own._replace(lineage=(*outer.lineage, style)))
        else:
            context = context._replace(lineage=(*outer.lineage, style))
            if tag in ("svg", "symbol") and not is_root:
                context = _within_viewport(context, style, use_style)
            for child in _shown_children(element):
                self.draw(child, context)
        self._apply_clips(style, own, first)

    def _apply_clips(self, style: SvgStyle, context: _ElementContext, first: int) -> None:
        """Puts the figures from `first` on under the clip path and the mask that a style names."""
        for name, tag in CLIP_PROPERTIES.items():
            link = style.get(name, "none").strip()
            if link in ("none", "") or first == len(self.figures):
                continue
            source = self._by_id.get(link.partition("#")[2].rstrip("\"') "))
            clip = None
            if source is not None and tag_of(source) == tag and all(source is not each for each, _ in self._open_clips):
                matrix = context.matrix
                if in_box_units(source):
                    matrix = box_matrix(self.strokes[self.figures[first].strokes.start :], matrix)
                clip = self._clip_of(source, context._replace(matrix=matrix))
            if clip and clip.is_known:
                self.figures[first:] = [each._replace(clips=(clip, *each.clips)) for each in self.figures[first:]]
            else:
                self.skipped["clip or mask"] += 1

    def _clip_of(self, source: Element, user: _ElementContext) -> Clip:
        """Draws a `clipPath` or a `mask` in the coordinates of the element that uses it."""
        if clip := self._clips.get((source, user.matrix)):
            return clip
        self._count_clip(source)
        clip = self._clips[source, user.matrix] = Clip()
        style, drawn = self.styles[source], (self.strokes, self.figures)
        self.strokes, self.figures = clip.strokes, clip.figures
        self._open_clips.append((source, clip))
        try:
            matrix = compose(user.matrix, transform_of(style, user.viewport))
            context = _ElementContext(matrix, user.viewport, inherited_by_children(style, {}), "", within=source)
            for child in source:
                self.draw(child, context)
            self._apply_clips(style, user, 0)
        except LimitError:
            raise
        except InputError:
            clip.is_known = False
        self._open_clips.pop()
        self.strokes, self.figures = drawn
        return clip

    def _count_clip(self, source: Element) -> None:
        """Adds one more drawing of a clip to the size of the file, and refuses a size past its limit."""
        elements, coordinates = (a + b for a, b in zip(self._size, self._sizes[source], strict=True))
        self._size = elements, coordinates
        require_at_most(len(self._open_clips), MAX_DEPTH, "levels of clips within clips")
        require_at_most(elements, MAX_ENTITIES, "elements once each clip is expanded")
        require_at_most(coordinates / 2, MAX_POINTS, "points once each clip is expanded")

    def _draw_shape(self, element: Element, context: _ElementContext) -> None:
        """Adds one stroke for each subpath of a shape."""
        pen = pen_of(context.inherited, context.layer, self._colour_roles)
        if context.inherited.get("visibility") in ("hidden", "collapse"):
            return
        key = element, context.viewport
        if key not in self._subpaths:
            self._subpaths[key] = subpaths(tag_of(element), self.styles[element], context.viewport)
        if pen.style == "" and not pen.role and _is_arrow(self._subpaths[key], self.styles[element]):
            pen = pen._replace(style="arrow")
        outlines = [_closed(pieces) if pen.style == "filled" else pieces for pieces in self._subpaths[key]]
        strokes = [Stroke(pen, transformed(outline, context.matrix)) for outline in outlines]
        paint, source = context.inherited, context.within
        in_mask = source is not None and tag_of(source) == "mask"
        if not strokes or (in_mask and pen.style == "invisible"):
            return
        if in_mask and paint.get("fill") == "none":
            self._open_clips[-1][1].is_known = False  # The width of a line is not read, so its area is not known.
        self.figures.append(
            Figure(
                range(len(self.strokes), len(self.strokes) + len(strokes)),
                context.clips,
                is_even_odd=paint.get("fill-rule" if source is None or in_mask else "clip-rule") == "evenodd",
                is_solid=is_solid(paint) and (pen.style == "filled" or all(map(_is_closed, outlines))),
                states_paint=pen.style == "filled" and "fill" in paint,
                hides=in_mask and source is not None and is_dark(pen.colour, self.styles[source]),
            )
        )
        self.strokes += strokes

    def _add_text(self, element: Element, context: _ElementContext) -> None:
        """Adds the texts of a `text` element, or counts it as skipped if it cannot be set."""

        def visible_pen(paints: SvgStyle) -> Pen | None:
            pen = pen_of(paints, context.layer, self._colour_roles)
            return None if pen.style == "invisible" or paints.get("visibility") in ("hidden", "collapse") else pen

        self._letters_read += sum(map(len, element.itertext()))
        try:
            require_at_most(self._letters_read, _MAX_LETTERS_READ, "letters")
            texts = read_text(element, self.styles, context.lineage, context.inherited, context.viewport, visible_pen)
        except (InputError, ArithmeticError):
            self.skipped["text"] += 1
            return
        self.texts += [text._replace(matrix=compose(context.matrix, text.matrix)) for text in texts]

    def _draw_use(self, use: Element, context: _ElementContext) -> None:
        target, style = self._target_of(use), self.styles[use]
        if target is None:
            self.skipped["link"] += 1
        else:
            self.draw(target, context, use_style=style)

    def _target_of(self, use: Element) -> Element | None:
        """Returns the element that a `use` refers to, if it is in this file."""
        link = (use.get("href") or use.get("{http://www.w3.org/1999/xlink}href") or "").strip()
        return self._by_id.get(link[1:]) if link.startswith("#") else None

    def _check_expanded_size(self, element: Element, within: tuple[Element, ...]) -> tuple[int, int]:
        """Counts the elements and coordinates that expanding each `use` would give, and refuses a count past its limit.

        `within` holds the elements that lead to this one, from the root inwards.
        """
        if element not in self._sizes:
            if element in within:
                raise InputError("a `use` in it refers to itself.")
            require_at_most(len(within), MAX_DEPTH, "levels of elements within elements")
            target = self._target_of(element) if tag_of(element) == "use" else None
            children = element if target is None else [target]
            sizes = [self._check_expanded_size(child, (*within, element)) for child in children]
            elements = 1 + sum(count for count, _ in sizes)
            geometry = f"{element.get('d') or element.get('points') or ''} ".encode().translate(_DIGITS_TO_ZEROS)
            coordinates = geometry.count(b"0 ") + sum(count for _, count in sizes)
            require_at_most(elements, MAX_ENTITIES, "elements once each `use` is expanded")
            require_at_most(coordinates / 2, MAX_POINTS, "points once each `use` is expanded")
            self._sizes[element] = elements, coordinates
        return self._sizes[element]


def _has_outside_style(text: str) -> bool:
    """Tells whether an SVG asks for a style sheet in another file, other than for a font."""
    return "<?xml-stylesheet" in text or bool(re.search(r"@import\s(?!.*font)", text))


def _shown_children(container: Element) -> Iterable[Element]:
    """Returns the children to draw. A `switch` shows only the first of them that needs no extension."""
    if tag_of(container) != "switch":
        return container
    plain = [
        child for child in container if tag_of(child) != "foreignObject" and "requiredExtensions" not in child.attrib
    ]
    return plain[:1]


def _shifted_matrix(context: _ElementContext, style: SvgStyle) -> Matrix:
    """Returns the context's matrix, moved by an element's own `x` and `y`."""
    x, y = (context.viewport.length(style, name) for name in "xy")
    return compose(context.matrix, translation(x, y))


def _within_viewport(context: _ElementContext, style: SvgStyle, use_style: SvgStyle) -> _ElementContext:
    """Returns the context inside a nested `svg` or a `symbol`. The size that a `use` gives overrides its own."""
    outer = context.viewport
    width = outer.length(use_style, "width", outer.length(style, "width", outer.width))
    height = outer.length(use_style, "height", outer.length(style, "height", outer.height))
    _, _, inner_width, inner_height = view_box(style) or [0, 0, width, height]
    fit = view_box_matrix(style, width or inner_width, height or inner_height)
    corner = _shifted_matrix(context, style)
    clips = (*context.clips, *viewport_clip(style, use_style, Box(0, 0, width, height), corner))
    viewport = Viewport(inner_width, inner_height, outer.dpi)
    return context._replace(matrix=compose(corner, fit), viewport=viewport, clips=clips)


def _closed(pieces: list[Piece]) -> list[Piece]:
    """Closes a subpath with a straight line, as filling it does. A single line has no inside, and stays open."""
    first, last = pieces[0], pieces[-1]
    start = first.points[0] if isinstance(first, Bezier) else complex(*first.start)
    end = last.points[-1] if isinstance(last, Bezier) else complex(*last.end)
    has_inside = len(pieces) > 1 or len(first.points if isinstance(first, Bezier) else first.vertices) > 2
    return [*pieces, Bezier([end, start])] if has_inside and start != end else pieces


def _is_arrow(outlines: list[list[Piece]], style: SvgStyle) -> bool:
    """Tells whether a shape is one short open line with a marker at an end, as dimensions and leaders are drawn."""
    has_marker = any("url(" in style.get(name, "") for name in ("marker", "marker-start", "marker-end"))
    if not (has_marker and len(outlines) == 1 and len(outlines[0]) <= _MAX_ARROW_PIECES):
        return False
    first, last = outlines[0][0], outlines[0][-1]
    return isinstance(first, Bezier) and isinstance(last, Bezier) and first.points[0] != last.points[-1]


def _is_closed(pieces: list[Piece]) -> bool:
    return len(_closed(pieces)) == len(pieces)
