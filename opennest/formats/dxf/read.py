"""A DXF's model space as strokes, with its blocks expanded."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple, get_args

from opennest.errors import InputError
from opennest.formats.dxf.load import load
from opennest.formats.limits import MOST_DEPTH, MOST_ENTITIES, MOST_POINTS, require_at_most
from opennest.formats.strokes import IDENTITY, Pen, Piece, Stroke, Strokes, compose, moved
from opennest.formats.wording import counted, listed, quoted
from opennest.geometry.transform import Matrix, unit_vector
from opennest.model.source import Role

APPLICATION = "OPENNEST"
"""Our own exports keep each entity's role in extended data under this name."""

_UNITS = {
    1: ("inch", 25.4),
    2: ("ft", 304.8),
    4: ("mm", 1.0),
    5: ("cm", 10.0),
    6: ("m", 1000.0),
    8: ("microinch", 25.4e-6),
    9: ("mil", 0.0254),
    10: ("yard", 914.4),
    13: ("micron", 0.001),
    14: ("dm", 100.0),
}
_BY_BLOCK, _BY_LAYER, _BLACK_OR_WHITE = 0, 256, 7
_NOTATION = re.compile(r".*DIMENSION|.*LEADER|POINT|VIEWPORT|TOLERANCE|ATTDEF|RAY|XLINE|WIPEOUT")
_DASHED = re.compile(r"CENT|DASH|HIDDEN|PHANTOM|DOT|DIVIDE|BORDER|ACAD_ISO(?!01)", re.IGNORECASE)


class _Look(NamedTuple):
    """What a layer, or a block reference, hands down to an entity."""

    layer: str = "0"
    colour: str = ""
    dashed: bool = False


def read_dxf(data: bytes) -> Strokes:
    document, warnings = load(data)
    walk = _Walk(document)
    try:
        walk.size_of(document.modelspace(), ())
        walk.draw(document.modelspace(), IDENTITY, _Look())
    except InputError:
        raise
    except Exception as error:  # ezdxf hands out whatever a damaged file holds, None included.
        raise InputError(f"it is a damaged DXF: reading stopped at {quoted(error)}.") from None
    if not walk.strokes and any(len(layout) > 1 for layout in document.layouts if not layout.is_modelspace):
        warnings.append("paper space is not read; draw the parts in model space.")
    # ezdxf makes up a header for a file that has none.
    stated = _UNITS.get(document.header.get("$INSUNITS", 0)) if b"$INSUNITS" in data.replace(b"\0", b"") else None
    unit, factor = stated or _UNITS[4]
    doubt = "" if stated else "it states no units, so it was read in mm."
    return Strokes(walk.strokes, factor, unit, doubt, [*warnings, *walk.warnings()])


class _Walk:
    def __init__(self, document: Any) -> None:
        from opennest.formats.dxf import entities  # It imports ezdxf, which a file past the limits should not wait for.

        self.strokes: list[Stroke] = []
        self._entities, self._document = entities, document
        self._layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self._dashed = {kind.dxf.name.upper(): _has_gaps(kind) for kind in document.linetypes}
        self._sizes: dict[str, tuple[int, int]] = {}
        self._pieces: dict[int, list[Piece]] = {}
        self._pens: dict[tuple[object, ...], Pen | None] = {}
        self._unread, self._hidden, self._tilted = Counter[str](), dict[str, None](), 0
        self._notes: dict[str, None] = {}

    def size_of(self, entities: Iterable[Any], within: tuple[str, ...]) -> tuple[int, int]:
        """Entities and points once blocks are expanded, counted without expanding them."""
        require_at_most(len(within), MOST_DEPTH, "levels of blocks within blocks")
        count = points = 0
        for entity in entities:
            kind, count = entity.dxftype(), count + 1
            if kind == "INSERT" and (block := entity.block()) is not None:
                if block.name in within:
                    raise InputError(f"its block {quoted(block.name)} contains itself.")
                if block.name not in self._sizes:
                    self._sizes[block.name] = self.size_of(block, (*within, block.name))
                copies = max(1, entity.dxf.row_count) * max(1, entity.dxf.column_count)
                count += copies * max(1, self._sizes[block.name][0])
                points += copies * self._sizes[block.name][1]
            elif kind in ("LWPOLYLINE", "POLYLINE", "SPLINE"):
                points += len(entity) if kind != "SPLINE" else 4 * (len(entity.control_points) + len(entity.fit_points))
        require_at_most(count, MOST_ENTITIES, "entities once its blocks are expanded")
        require_at_most(points, MOST_POINTS, "points once its blocks are expanded")
        return count, points

    def draw(self, entities: Iterable[Any], matrix: Matrix, parent: _Look) -> None:
        for entity in entities:
            kind = entity.dxftype()
            reader = self._entities.READERS.get(kind)
            if kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
                kind, reader = "MESH", None
            if not reader and kind != "INSERT":
                self._unread[kind] += not _NOTATION.fullmatch(kind)
            elif (pen := self._pen(entity, parent)) is None:
                continue
            elif not reader:
                self._insert(entity, matrix, _Look(pen.layer, pen.colour, bool(pen.style)))
            else:
                if id(entity) not in self._pieces:
                    try:
                        self._pieces[id(entity)] = reader(entity)
                    except InputError as error:
                        raise InputError(f"a {kind} on layer {quoted(pen.layer)} is damaged: {error}.") from None
                    self._tilted += self._entities.is_tilted(entity)
                if pieces := self._pieces[id(entity)]:
                    self.strokes.append(Stroke(pen, moved(pieces, matrix)))

    def warnings(self) -> list[str]:
        found = list(self._notes)
        if self._tilted:
            found.append(f"{counted(self._tilted, 'line')} not in the XY plane, read as seen from above.")
        if texts := self._unread.pop("TEXT", 0) + self._unread.pop("MTEXT", 0):
            found.append(f"left out {counted(texts, 'text')}. To cut or mark text, explode it into outlines.")
        if unread := +self._unread:
            found.append(
                f"left out what is not a line or curve: {listed(f'{n} {quoted(k)}' for k, n in unread.items())}."
            )
        if self._hidden:
            found.append(f"left out hidden layers: {listed(map(quoted, self._hidden))}.")
        return found

    def _insert(self, insert: Any, matrix: Matrix, look: _Look) -> None:
        block, dxf = insert.block(), insert.dxf
        if block is None or block.block.is_xref:
            self._notes[f"left out the block {quoted(dxf.name)}, which is not in the file."] = None
            return
        if insert.has_extension_dict and "ACAD_FILTER" in insert.get_extension_dict():
            self._notes[f"the block {quoted(dxf.name)} is clipped, but was read whole."] = None
        self._tilted += self._entities.is_tilted(insert)
        (cos, sin), base = unit_vector(dxf.rotation), block.block.dxf.base_point
        placed = compose(
            self._entities.plane_of(insert, dxf.insert.z), (cos, sin, -sin, cos, dxf.insert.x, dxf.insert.y)
        )
        for row in range(max(1, dxf.row_count)):
            for column in range(max(1, dxf.column_count)):
                x, y = column * dxf.column_spacing - dxf.xscale * base.x, row * dxf.row_spacing - dxf.yscale * base.y
                self.draw(block, compose(matrix, compose(placed, (dxf.xscale, 0.0, 0.0, dxf.yscale, x, y))), look)

    def _pen(self, entity: Any, parent: _Look) -> Pen | None:
        """None for what is hidden."""
        own, role = vars(entity.dxf), None
        if own.get("invisible"):
            return None
        if entity.xdata and entity.has_xdata(APPLICATION):
            role = next((tag.value for tag in entity.get_xdata(APPLICATION) if tag.value in get_args(Role)), None)
        style = (
            own.get("layer", "0"),
            own.get("color", _BY_LAYER),
            own.get("true_color"),
            own.get("linetype", "BYLAYER"),
        )
        key = *style, role, parent, entity.dxftype() == "INSERT"
        if key not in self._pens:
            self._pens[key] = self._new_pen(*key)
        return self._pens[key]

    def _new_pen(
        self, name: str, index: int, rgb: int | None, linetype: str, role: Role | None, parent: _Look, is_insert: bool
    ) -> Pen | None:
        name = parent.layer if name == "0" else _unescaped(name)
        layer = self._layers.get(name.casefold())
        # Turning a layer off hides a block's entities only where they take that layer; freezing hides them all.
        if layer is not None and (layer.is_frozen() or (layer.is_off() and not is_insert)):
            self._hidden[name] = None
            return None
        if rgb is None and index == _BY_LAYER and layer is not None:
            index, rgb = abs(layer.dxf.color), layer.dxf.get("true_color")
        if linetype.upper() == "BYLAYER" and layer is not None:
            linetype = layer.dxf.linetype
        colour = parent.colour if rgb is None and index == _BY_BLOCK else _colour(index, rgb)
        dashed = self._dashed.get(linetype.upper()) or bool(_DASHED.match(linetype))
        dashed = parent.dashed if linetype.upper() == "BYBLOCK" else dashed
        return Pen(name, colour, "dashed" if dashed else "", role)


def _colour(index: int, rgb: int | None) -> str:
    from ezdxf.colors import DXF_DEFAULT_COLORS

    if rgb is None and (not 0 < index < _BY_LAYER or index == _BLACK_OR_WHITE):
        return ""
    return f"#{(DXF_DEFAULT_COLORS[index] if rgb is None else rgb) & 0xFFFFFF:06x}"


def _has_gaps(linetype: Any) -> bool:
    return any(tag.code == 49 and tag.value < 0 and math.isfinite(tag.value) for tag in linetype.pattern_tags.tags)


def _unescaped(name: str) -> str:
    """Old files spell letters outside their code page as \\U+20AC."""
    text = re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda code: chr(int(code[1], 16)), name)
    return text.encode(errors="replace").decode()
