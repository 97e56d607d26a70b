"""Reads the model space of a DXF as strokes, with its blocks expanded."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from opennest.errors import InputError
from opennest.formats.dxf.codes import FLAGS, IN_PAPER_SPACE, LAYER, NAME, X2, X, Y, Z
from opennest.formats.dxf.dimensions import scale_evidence
from opennest.formats.dxf.entities import (
    ENTITY_READERS,
    is_in_world_coordinates,
    is_mesh,
    is_tilted,
    ocs_matrix,
    readable_points,
)
from opennest.formats.dxf.hatch import boundary_of
from opennest.formats.dxf.records import DxfRecord, damaged, decode_name, read_sections
from opennest.formats.dxf.space import WORLD, Axes, drawing_plane, extent_of, is_level, own_axes, seen_in, view_of
from opennest.formats.dxf.styles import PenResolver
from opennest.formats.dxf.text import TEXT_KINDS, TextReader
from opennest.formats.layer_names import says
from opennest.formats.limits import MAX_DEPTH, MAX_ENTITIES, MAX_POINTS, require_at_most
from opennest.formats.offers import DRILLING
from opennest.formats.roles import role_of_layer
from opennest.formats.scale import NO_UNITS_WARNING
from opennest.formats.strokes import IDENTITY, DrawnText, Pen, Piece, RawDrawing, Stroke, compose, transformed
from opennest.formats.wording import counted, listed, quoted
from opennest.geometry.path import Path
from opennest.geometry.transform import Matrix, unit_vector

_UNITS = {
    b"1": ("inch", 25.4),
    b"2": ("ft", 304.8),
    b"4": ("mm", 1.0),
    b"5": ("cm", 10.0),
    b"6": ("m", 1000.0),
    b"8": ("microinch", 25.4e-6),
    b"9": ("mil", 0.0254),
    b"10": ("yard", 914.4),
    b"13": ("micron", 0.001),
    b"14": ("dm", 100.0),
}
"""The name and the millimetres of each value of the header's $INSUNITS."""

_ANNOTATION = re.compile(r".*DIMENSION|.*LEADER|POINT|VIEWPORT|TOLERANCE|SEQEND|RAY|XLINE|WIPEOUT")
"""Matches the kinds of entity that nobody means to cut. They are left out with no warning."""

_ANNOTATION_BLOCK = re.compile(rb"\*[DX]\d+$|SW_(CENTERMARK|NOTE|TABLE|DATUM|SFSYMBOL|WELD)")
"""Matches the blocks in which old files hold dimensions and hatching, and SolidWorks holds its annotations."""

_DOT_RADIUS = 1e-3
"""A point is read as a circle of this radius, in whatever unit the drawing has. Only its centre is used."""

_IS_EXTERNAL_REFERENCE = 4
"""The bit of a block's flags which says that its entities are in another file."""

# These are the group codes of an INSERT.
_X_SCALE, _Y_SCALE, _Z_SCALE, _ROTATION = 41, 42, 43, 50
_COLUMNS, _ROWS, _COLUMN_SPACING, _ROW_SPACING = 70, 71, 44, 45


def read_dxf(data: bytes) -> RawDrawing:
    """Reads a text or binary DXF."""
    return drawing_of_sections(read_sections(data))


def drawing_of_sections(sections: dict[bytes, list[DxfRecord]]) -> RawDrawing:
    """Reads the records of a DXF or a DWG. Their size with every block expanded is checked before anything is drawn."""
    header = sections.get(b"HEADER", sections[b"ENTITIES"])[0]
    walker = _EntityWalker(sections, header.variable(b"$DWGCODEPAGE"))
    entities = sections[b"ENTITIES"][1:]
    model_space = [entity for entity in entities if not entity.integer(IN_PAPER_SPACE)] or walker.model_space_block()
    walker.check_expanded_size(model_space, ())
    walker.draw(model_space, IDENTITY, Pen("0"))
    walker.lay_flat()

    warnings = walker.warnings()
    if walker.strokes and all(stroke.pen.style == "damaged" for stroke in walker.strokes):
        raise damaged("each of its lines has a number that cannot be read")
    paper_space = (entity for entity in entities if entity.integer(IN_PAPER_SPACE))
    if not walker.strokes and any(entity.kind in ENTITY_READERS for entity in paper_space):
        warnings.append("paper space is not read; draw the parts in model space.")
    if any(record.kind == "SPATIAL_FILTER" for record in sections.get(b"OBJECTS", ())):
        warnings.append("a block is clipped, but was read whole. Explode and trim it in its CAD program.")
    stated_unit = _UNITS.get(header.variable(b"$INSUNITS"))
    unit, mm_per_unit = stated_unit or ("mm", 1.0)
    unit_warning = "" if stated_unit else NO_UNITS_WARNING
    evidence = scale_evidence(sections, model_space, walker.blocks, walker.text_reader)
    return RawDrawing(
        walker.strokes + walker.drill_points(),
        mm_per_unit,
        unit,
        unit_warning,
        warnings,
        walker.texts,
        doubts=walker.doubts(),
        scale_evidence=evidence,
    )


class _EntityWalker:
    """Goes through entities and into their blocks. It collects the strokes, and counts what it has to leave out."""

    def __init__(self, sections: dict[bytes, list[DxfRecord]], code_page: bytes) -> None:
        self.strokes: list[Stroke] = []
        self.texts: list[DrawnText] = []
        self._points: list[Stroke] = []
        self._code_page = code_page
        self.text_reader = TextReader(sections.get(b"TABLES", ()), code_page)
        self._pens = PenResolver(sections.get(b"TABLES", ()), code_page)
        self.blocks = _blocks_by_name(sections.get(b"BLOCKS", ()))
        # A block may be drawn many times, so what is worked out about it and its entities is kept.
        self._block_sizes: dict[DxfRecord, tuple[int, int]] = {}
        self._pieces: dict[DxfRecord, list[Piece]] = {}
        self._hatch_boundaries: dict[DxfRecord, list[DxfRecord]] = {}
        # These hold the entity of each stroke and text, and the axes of its block, in case the drawing is not in XY.
        self._stroke_sources: list[tuple[DxfRecord, Axes]] = []
        self._text_sources: list[tuple[DxfRecord, Axes]] = []
        self._axes = WORLD
        # These are kept for the warnings.
        self._damaged: dict[DxfRecord, str] = {}
        self._was_laid_flat = False
        self._unread_kinds = Counter[str]()
        self._missing_blocks: dict[str, None] = {}
        self._annotation_blocks = 0
        self._tilted_entities = 0

    def model_space_block(self) -> list[DxfRecord]:
        """Returns the entities of the block *MODEL_SPACE. A few programs put the drawing there, and not in ENTITIES."""
        block = self.blocks.get(b"*MODEL_SPACE")
        return block.members if block else []

    def check_expanded_size(self, entities: Sequence[DxfRecord], within: tuple[DxfRecord, ...]) -> tuple[int, int]:
        """Counts the entities and points that expanding the blocks would give, and refuses a count past its limit.

        `within` holds the blocks that these entities are in, from the outermost inwards.
        """
        require_at_most(len(within), MAX_DEPTH, "levels of blocks within blocks")
        count = points = 0
        for entity in entities:
            count += 1
            points += len(entity.members) + entity.codes.count(X) + entity.codes.count(X2)
            if entity.kind == "INSERT" and (block := self._block_of(entity)):
                if block in within:
                    name = decode_name(block.text(NAME), self._code_page)
                    raise InputError(f"its block {quoted(name)} contains itself. Repair it in its CAD program.")
                if block not in self._block_sizes:
                    self._block_sizes[block] = self.check_expanded_size(block.members, (*within, block))
                block_count, block_points = self._block_sizes[block]
                copies = max(1, entity.integer(_COLUMNS)) * max(1, entity.integer(_ROWS))
                count += copies * max(1, block_count)
                points += copies * block_points
        require_at_most(count, MAX_ENTITIES, "entities once its blocks are expanded")
        require_at_most(points, MAX_POINTS, "points once its blocks are expanded")
        return count, points

    def draw(self, entities: Sequence[DxfRecord], matrix: Matrix, parent: Pen, block: str = "") -> None:
        """Adds the strokes and texts of the visible entities. The other arguments come from the INSERT they are in."""
        insert = None  # The attributes of an INSERT follow it, and are not in its block's coordinates.
        for entity in entities:
            insert = entity if entity.kind == "INSERT" else insert
            try:
                self._draw_entity(entity, matrix, parent, block, insert)
            except InputError:
                self._note_damage(entity, matrix, parent)

    def lay_flat(self) -> None:
        """Redraws a tilted drawing as it is seen in its own plane, and sets upright edges apart."""
        if not self._tilted_entities:
            return
        extents = {}
        for k, (entity, axes) in enumerate(self._stroke_sources):
            with suppress(InputError):  # What cannot be placed in space stays as it is seen from above.
                if len((extent := extent_of(entity, axes)).points) > 1:
                    extents[k] = extent
        normal = drawing_plane(list(extents.values()))
        self._was_laid_flat, self._tilted_entities, view = not is_level(normal), 0, view_of(normal)
        for k, extent in extents.items():
            stroke, (entity, axes) = self.strokes[k], self._stroke_sources[k]
            if self._was_laid_flat and stroke.pen.style != "damaged":
                seen, matrix = seen_in(entity, view.holding(axes))
                stroke = stroke._replace(pieces=transformed(ENTITY_READERS[seen.kind](seen), matrix) or stroke.pieces)
            if extent.is_upright(normal):
                stroke = stroke._replace(pen=stroke.pen._replace(style="upright"))
            elif not extent.is_flat(normal):
                self._tilted_entities += 1
            self.strokes[k] = stroke
        if self._was_laid_flat:
            texts, self.texts = self.texts, []
            for text, (entity, axes) in zip(texts, self._text_sources, strict=True):
                seen, matrix = seen_in(entity, view.holding(axes))
                if flat := self.text_reader.text_of(seen):
                    self.texts.append(text._replace(layout=flat.layout, matrix=compose(matrix, flat.matrix)))

    def drill_points(self) -> list[Stroke]:
        """Returns the points that may be holes' centres: those on a layer for drilling, or on one of their own."""
        if self._was_laid_flat or not (self._points and self.strokes):
            return []
        lined = {stroke.pen.layer for stroke in self.strokes}
        layers = {layer for layer in {point.pen.layer for point in self._points} if role_of_layer(layer) != "ignore"}
        wanted = {layer for layer in layers if says(layer, DRILLING) or layer not in {*lined, "0"}}
        return [point for point in self._points if point.pen.layer in wanted]

    def doubts(self) -> list[str]:
        """Returns a few words for each warning that may mean a spoilt part."""
        spoilt = [f"{counted(len(self._damaged), 'damaged line')} left out"] if self._damaged else []
        return spoilt + ["lines at a slant to the part"] * bool(self._tilted_entities)

    def warnings(self) -> list[str]:
        """Returns a warning for each kind of thing that was left out, or that may have been misread."""
        warnings, unread = [], self._unread_kinds.copy()
        if self._damaged:
            which = listed(dict.fromkeys(self._damaged.values()))
            warnings.append(
                f"left out {counted(len(self._damaged), 'damaged line')} with an unreadable number: {which}. "
                "A part or a hole may be missing; save the file again from its CAD program."
            )
        if self._was_laid_flat:
            warnings.append("it is not in the XY plane, and was laid flat. Check that the right face is up.")
        if self._missing_blocks:
            warnings.append(
                f"left out blocks that are not in the file: {listed(map(quoted, self._missing_blocks))}. "
                "If they are parts, bind them into the drawing."
            )
        if self._tilted_entities:
            warnings.append(f"{counted(self._tilted_entities, 'line')} not in the XY plane, read as seen from above.")
        if texts := unread.pop("TEXT", 0):
            warnings.append(f"left out {counted(texts, 'damaged text')}.")
        if self._annotation_blocks:
            warnings.append(f"left out {counted(self._annotation_blocks, 'block')} of dimensions, notes or hatching.")
        if unread:
            kinds = listed(f"{count} {quoted(kind)}" for kind, count in unread.items())
            warnings.append(f"left out what is not a line or curve: {kinds}. To cut it, explode it into lines.")
        if self._pens.hidden_layers:
            warnings.append(
                f"left out hidden layers: {listed(map(quoted, self._pens.hidden_layers))}. "
                "To cut them, turn them on in the drawing."
            )
        return warnings

    def _block_of(self, insert: DxfRecord) -> DxfRecord | None:
        return self.blocks.get(insert.text(NAME).upper())

    def _draw_entity(
        self, entity: DxfRecord, matrix: Matrix, parent: Pen, block: str, insert: DxfRecord | None
    ) -> None:
        """Adds what one entity draws. `insert` is the last INSERT before it."""
        kind = "MESH" if is_mesh(entity) else entity.kind
        if kind == "ATTRIB" and insert:
            if insert_pen := self._pens.pen_of(insert, parent):
                self._add_text(entity, matrix, insert_pen, decode_name(insert.text(NAME), self._code_page))
        elif kind in TEXT_KINDS:
            self._add_text(entity, matrix, parent, block)
        elif kind == "POINT":
            if pen := self._pens.pen_of(entity, parent):
                dot = transformed([Path.circle((entity.number(X), entity.number(Y)), _DOT_RADIUS)], matrix)
                self._points.append(Stroke(pen._replace(style="point"), dot, block))
        elif kind not in ENTITY_READERS and kind not in ("INSERT", "HATCH"):
            if not _ANNOTATION.fullmatch(kind):
                self._unread_kinds[kind] += 1
        elif (pen := self._pens.pen_of(entity, parent)) is None:
            return
        elif kind == "INSERT":
            self._draw_insert(entity, matrix, pen)
        elif kind == "HATCH":
            self._draw_hatch(entity, matrix, pen, block)
        else:
            self._draw_line(entity, matrix, pen._replace(style="solid") if kind == "SOLID" else pen, block, self._axes)

    def _note_damage(self, entity: DxfRecord, matrix: Matrix, parent: Pen) -> None:
        """Records an entity that cannot be read, and adds a stroke that shows where it was, if that is known."""
        layer = decode_name(entity.text(LAYER), self._code_page) or parent.layer
        self._damaged[entity] = f"{quoted(entity.kind)} on layer {quoted(layer)}"
        if entity.kind in ENTITY_READERS and len(points := readable_points(entity)) > 1:
            with suppress(InputError):
                own = IDENTITY if is_in_world_coordinates(entity) else ocs_matrix(entity)
                pieces = transformed([Path.through(points, closed=False)], compose(matrix, own))
                self.strokes.append(Stroke(Pen(layer, "", "damaged"), pieces))
                self._stroke_sources.append((entity, self._axes))

    def _draw_line(self, entity: DxfRecord, matrix: Matrix, pen: Pen, block: str, axes: Axes) -> None:
        """Adds the stroke of one entity that `ENTITY_READERS` can read."""
        if entity not in self._pieces:
            self._tilted_entities += is_tilted(entity)
            self._pieces[entity] = ENTITY_READERS[entity.kind](entity)
        if pieces := self._pieces[entity]:
            dashes = self._pens.dashes_of(entity, pen) if pen.style == "dashed" else ""
            self.strokes.append(Stroke(pen, transformed(pieces, matrix), block, dashes))
            self._stroke_sources.append((entity, axes))

    def _add_text(self, entity: DxfRecord, matrix: Matrix, parent: Pen, block: str) -> None:
        """Adds a text if it is visible. A damaged one costs only itself."""
        try:
            if (pen := self._pens.pen_of(entity, parent)) and (text := self.text_reader.text_of(entity)):
                self.texts.append(text._replace(pen=pen, matrix=compose(matrix, text.matrix), block=block))
                self._text_sources.append((entity, self._axes))
        except (InputError, ArithmeticError):
            self._unread_kinds["TEXT"] += 1

    def _draw_hatch(self, hatch: DxfRecord, matrix: Matrix, pen: Pen, block: str) -> None:
        """Adds the boundary of a hatch, in a style of its own. The pattern is never drawn."""
        if hatch not in self._hatch_boundaries:
            self._hatch_boundaries[hatch] = list(boundary_of(hatch))
        matrix, axes = compose(matrix, ocs_matrix(hatch)), self._axes.holding(own_axes(hatch))
        for edge in self._hatch_boundaries[hatch]:
            self._draw_line(edge, matrix, pen._replace(style="hatch"), block, axes)

    def _draw_insert(self, insert: DxfRecord, matrix: Matrix, pen: Pen) -> None:
        """Draws a block once for each row and column of an INSERT: scaled about its base point, turned and moved."""
        block = self._block_of(insert)
        if block is None or block.integer(FLAGS) & _IS_EXTERNAL_REFERENCE:
            self._missing_blocks[decode_name(insert.text(NAME), self._code_page)] = None
            return
        if _ANNOTATION_BLOCK.match(block.text(NAME).upper()):
            self._annotation_blocks += 1
            return
        self._tilted_entities += is_tilted(insert)
        cos, sin = unit_vector(insert.number(_ROTATION, 0.0))
        x_scale, y_scale = insert.number(_X_SCALE, 1.0), insert.number(_Y_SCALE, 1.0)
        at, z_scale = (insert.number(X, 0.0), insert.number(Y, 0.0)), insert.number(_Z_SCALE, 1.0)
        placed = compose(ocs_matrix(insert), (cos, sin, -sin, cos, *at))
        outer, plane = self._axes, self._axes.holding(own_axes(insert))
        name, z = decode_name(insert.text(NAME), self._code_page), -z_scale * block.number(Z, 0.0)
        steps = insert.number(_COLUMN_SPACING, 0.0), insert.number(_ROW_SPACING, 0.0)
        base = x_scale * block.number(X, 0.0), y_scale * block.number(Y, 0.0)
        directions = (cos * x_scale, sin * x_scale, 0.0), (-sin * y_scale, cos * y_scale, 0.0), (0.0, 0.0, z_scale)
        for row in range(max(1, insert.integer(_ROWS))):
            for column in range(max(1, insert.integer(_COLUMNS))):
                x, y = column * steps[0] - base[0], row * steps[1] - base[1]
                within = compose(matrix, compose(placed, (x_scale, 0.0, 0.0, y_scale, x, y)))
                self._axes = plane.holding(Axes(*directions, (at[0] + cos * x - sin * y, at[1] + sin * x + cos * y, z)))
                self.draw(block.members, within, pen, name)
                self._axes = outer


def _blocks_by_name(records: Sequence[DxfRecord]) -> dict[bytes, DxfRecord]:
    """Gathers the entities of the BLOCKS section into their blocks. Names are in capitals, as case does not count."""
    blocks, block = {}, None
    for record in records:
        if record.kind == "BLOCK":
            block = blocks[record.text(NAME).upper()] = record
        elif record.kind == "ENDBLK":
            block = None
        elif block:
            block.members.append(record)
    return blocks
