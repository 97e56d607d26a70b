"""Runs the content streams of a PDF's pages and forms, with the graphics state that their operators change."""

from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from opennest.errors import InputError
from opennest.formats.limits import MAX_DEPTH, MAX_ENTITIES, LimitError, require_at_most
from opennest.formats.pdf.canvas import Brush, Canvas
from opennest.formats.pdf.colours import device_ink, ink_in
from opennest.formats.pdf.fonts import PdfFont
from opennest.formats.pdf.layers import Layers, PdfLayer
from opennest.formats.pdf.objects import Unpacker, damaged, entry, members, numbers
from opennest.formats.pdf.text import SETTING_OPERATORS, TextSettings, Typist
from opennest.formats.pdf.tokens import BrokenSyntaxError, Operands, operations
from opennest.formats.strokes import IDENTITY, compose
from opennest.formats.wording import quoted
from opennest.geometry.transform import Matrix

_PATH_OPERATORS = frozenset((b"m", b"l", b"c", b"v", b"y"))
_PAINT_OPERATORS = b"S", b"s", b"f", b"F", b"f*", b"B", b"B*", b"b", b"b*", b"n"
_COLOUR_OPERATORS = b"g", b"rg", b"k", b"cs", b"sc", b"scn"
_IDLE_OPERATORS = b"J", b"j", b"M", b"ri", b"i", b"ET", b"BI", b"MP", b"DP", b"d0", b"d1"
"""These change nothing that bears on where a line is cut."""

_PLACING_OPERATORS = b"BT", b"Tf", b"Td", b"TD", b"Tm", b"T*", *SETTING_OPERATORS
_SHOWING_OPERATORS = b"Tj", b"TJ", b"'", b'"'
_STYLE_OPERATORS = frozenset(
    (b"w", b"d", *_COLOUR_OPERATORS, *map(bytes.upper, _COLOUR_OPERATORS), *_PLACING_OPERATORS, *_SHOWING_OPERATORS)
)

_MAX_UNKNOWN = 5
"""Viewers skip an unknown operator. A file with more kinds of them than this is garbled."""


class _GraphicsState(NamedTuple):
    """What `q` saves and `Q` restores."""

    brush: Brush
    text: TextSettings = TextSettings()
    stroke_space: Any = None
    fill_space: Any = None


class Interpreter:
    """Paints the pages of one file on one canvas, and counts what it has to leave out."""

    def __init__(self, catalogue: Any) -> None:
        self.canvas, self.typist = Canvas(), Typist()
        self.skipped = Counter[str]()
        """How many of each were met: "picture", "mask", and "style" for a broken operator that moves no line."""
        self.unknown: dict[str, None] = {}
        self.hidden_layers: dict[str, None] = {}
        self._layers, self._unpack = Layers(catalogue), Unpacker()
        self._fonts: dict[int, tuple[Any, PdfFont]] = {}
        self._state = _GraphicsState(Brush())
        self._saved: list[_GraphicsState] = []
        self._marked = [PdfLayer("")]
        """The layer within each level of marked content."""
        self._resources: Any = None
        self._forms: list[Any] = []
        self._forms_drawn = self._tolerant = 0
        self._clip_rule = b""
        self._handlers: dict[bytes, Callable[[bytes, Operands], object]] = {
            **dict.fromkeys(_PAINT_OPERATORS, self._paint),
            **dict.fromkeys((*_COLOUR_OPERATORS, *map(bytes.upper, _COLOUR_OPERATORS)), self._set_colour),
            **dict.fromkeys((b"q", b"Q", b"cm", b"w", b"d", b"gs", b"W", b"W*"), self._change_state),
            **dict.fromkeys(_PLACING_OPERATORS, self._place_text),
            **dict.fromkeys(_SHOWING_OPERATORS, self._show_text),
            **dict.fromkeys((b"BMC", b"BDC", b"EMC", b"BX", b"EX"), self._mark),
            **dict.fromkeys(_IDLE_OPERATORS, lambda *_: None),
            b"h": lambda *_: self.canvas.close(),
            b"re": lambda _, operands: self.canvas.add_rectangle(operands, self._brush.matrix),
            b"sh": self._shade,
            b"ID": lambda *_: self.skipped.update(["picture"]),
            b"Do": self._draw_object,
        }

    @property
    def _brush(self) -> Brush:
        return self._state.brush

    def draw_page(self, page: Any, matrix: Matrix) -> None:
        """Paints a page, with the transform from its own coordinates to the drawing's."""
        self._state, self._marked, self.canvas.path = _GraphicsState(Brush(matrix)), [PdfLayer("")], []
        streams = members(entry(page, "/Contents"))
        self._run(b"\n".join(map(self._unpack, streams)), entry(page, "/Resources"))

    def _run(self, content: bytes, resources: Any) -> None:
        """Runs a content stream. An operator that cannot be run would lose or move lines, so it refuses the file."""
        outer, self._resources, self._saved = (self._resources, self._saved), resources, []
        operator, handlers = b"", self._handlers
        try:
            for operator, operands in operations(content):
                if operator in _PATH_OPERATORS:
                    self.canvas.add(operator, operands, self._state.brush.matrix)
                elif operator in _STYLE_OPERATORS:
                    self._run_leniently(operator, operands)
                elif operator in handlers:
                    handlers[operator](operator, operands)
                elif not self._tolerant:
                    self.unknown[operator.decode("latin-1")] = None
                    if len(self.unknown) > _MAX_UNKNOWN:
                        raise ValueError(operator)
        except BrokenSyntaxError as error:
            raise damaged(str(error)) from None
        except InputError:
            raise  # It is a finished message already, though also a ValueError.
        except (ValueError, TypeError, IndexError):
            raise damaged(f"the operator {quoted(operator.decode('latin-1'))} cannot be run") from None
        self._resources, self._saved = outer

    def _run_leniently(self, operator: bytes, operands: Operands) -> None:
        """Runs an operator that moves no line. Viewers skip one that is broken, so programs get away with those."""
        try:
            self._handlers[operator](operator, operands)
        except LimitError:
            raise
        except (InputError, ValueError, TypeError, IndexError, AttributeError):
            self.skipped["style"] += 1

    def _change(self, **changes: Any) -> None:
        self._state = self._state._replace(brush=self._brush._replace(**changes))

    def _change_state(self, operator: bytes, operands: Operands) -> None:
        if operator == b"q":
            require_at_most(len(self._saved), MAX_ENTITIES, "levels of saved states")
            self._saved.append(self._state)
        elif operator == b"Q":
            self._state = self._saved.pop() if self._saved else self._state
        elif operator == b"cm":
            self._change(matrix=compose(self._brush.matrix, _matrix(operands)))
        elif operator == b"w":
            self._change(width=float(operands[0]))
        elif operator == b"d":
            self._change(dashes=tuple(map(float, operands[0])))
        elif operator == b"gs":
            self._apply(entry(self._resources, "/ExtGState", operands[0]))
        else:
            self._clip_rule = operator

    def _apply(self, parameters: Any) -> None:
        """Applies a dictionary of graphics state parameters."""
        for key, field in (("/CA", "stroke_shows"), ("/ca", "fill_shows")):
            if (opacity := entry(parameters, key)) is not None:
                self._change(**{field: opacity > 0})
        if (width := entry(parameters, "/LW")) is not None:
            self._change(width=float(width))
        if pattern := members(entry(parameters, "/D")):
            self._change(dashes=tuple(numbers(pattern[0])))
        self.skipped["mask"] += isinstance(entry(parameters, "/SMask"), dict)

    def _set_colour(self, operator: bytes, operands: Operands) -> None:
        which, operator = "stroke" if operator.isupper() else "fill", operator.lower()
        space = getattr(self._state, f"{which}_space") if operator in (b"sc", b"scn") else None
        if operator == b"cs":
            name = operands.pop()
            space = entry(self._resources, "/ColorSpace", name) or name
        changes: dict[str, Any] = {f"{which}_space": space}
        self._state = self._state._replace(**changes)
        self._change(**{which: ink_in(space, operands) if space else device_ink(operands)})

    def _paint(self, operator: bytes, operands: Operands) -> None:
        if operator in (b"s", b"b", b"b*"):
            self.canvas.close()
        window = self.canvas.window(self._clip_rule == b"W*") if self._clip_rule and self.canvas.path else None
        layer, kind = self._marked[-1], operator[:1].lower() if operator != b"n" else b""
        if kind and not layer.shows:
            self.hidden_layers[layer.name], kind = None, b""
        brush = self._brush._replace(layer=layer.name)
        self.canvas.paint(brush, strokes=kind in (b"s", b"b"), fills=kind in (b"f", b"b"), is_even_odd=b"*" in operator)
        self._clip_rule = b""
        if window:
            require_at_most(len(brush.windows), MAX_DEPTH, "levels of clips within clips")
            self._change(windows=(*brush.windows, window))

    def _shade(self, operator: bytes, operands: Operands) -> None:
        """Paints a gradient. It fills the newest clip, which is how programs write a shape that has one."""
        if not self._brush.windows:
            return
        state, (*outer, shape) = self._state, self._brush.windows
        self._change(windows=tuple(outer), fill=device_ink([]))
        self.canvas.path = list(shape.subpaths)
        self._paint(b"f*" if any(figure.is_even_odd for figure in shape.clip.figures) else b"f", [])
        self._state = state

    def _mark(self, operator: bytes, operands: Operands) -> None:
        """Opens or closes marked content, which may be a layer, or a section in which unknown operators are allowed."""
        if operator in (b"BX", b"EX"):
            self._tolerant = max(0, self._tolerant + (1 if operator == b"BX" else -1))
        elif operator == b"EMC":
            del self._marked[max(1, len(self._marked) - 1) :]
        else:
            is_layer = operands[0] in ("/OC", "/Layer") and isinstance(operands[-1], str)
            self._enter_layer(entry(self._resources, "/Properties", operands[-1]) if is_layer else None)

    def _enter_layer(self, properties: Any) -> None:
        outer, layer = self._marked[-1], self._layers.of(properties)
        self._marked.append(layer if layer and outer.shows else outer)

    def _draw_object(self, operator: bytes, operands: Operands) -> None:
        """Paints a form, within its box, or counts a picture."""
        form = entry(self._resources, "/XObject", operands[0])
        if form is None:
            raise damaged(f"its form or picture {quoted(operands[0])} is missing")
        if entry(form, "/Subtype") != "/Form":
            self.skipped["picture"] += 1
            return
        if any(form is outer for outer in self._forms):
            raise damaged("a form in it contains itself")
        self._forms_drawn += 1
        require_at_most(len(self._forms), MAX_DEPTH, "levels of forms within forms")
        require_at_most(self._forms_drawn, MAX_ENTITIES, "uses of forms")
        state, depth = self._state, len(self._marked)
        self._forms.append(form)
        self._enter_layer(entry(form, "/OC"))
        self._change(matrix=compose(self._brush.matrix, _matrix(numbers(entry(form, "/Matrix")) or IDENTITY)))
        if box := numbers(entry(form, "/BBox")):
            self.clip_to(box)
        self._run(self._unpack(form), entry(form, "/Resources") or self._resources)
        self._forms.pop()
        self._state = state
        del self._marked[depth:]

    def clip_to(self, box: list[float]) -> None:
        """Clips all that follows to a box, given by two corners."""
        left, bottom, right, top = box
        self.canvas.path, self._clip_rule = [], b"W"
        self.canvas.add_rectangle([left, bottom, right - left, top - bottom], self._brush.matrix)
        self._paint(b"n", [])

    def _place_text(self, operator: bytes, operands: Operands) -> None:
        changes: dict[str, Any] = {}
        if operator in SETTING_OPERATORS:
            changes[SETTING_OPERATORS[operator]] = float(operands[0])
        elif operator == b"Tf":
            changes = {"font": self._font(operands[0]), "size": float(operands[1])}
        elif operator in (b"BT", b"Tm"):
            self.typist.start_line(operands if operator == b"Tm" else IDENTITY)
        elif operator == b"T*":
            self.typist.next_line(0.0, -self._state.text.leading)
        else:
            self.typist.next_line(*operands)
            changes = {"leading": -operands[1]} if operator == b"TD" else {}
        self._state = self._state._replace(text=self._state.text._replace(**changes))

    def _show_text(self, operator: bytes, operands: Operands) -> None:
        if operator == b'"':
            self._place_text(b"Tw", operands[:1])
            self._place_text(b"Tc", operands[1:2])
        if operator in (b"'", b'"'):
            self._place_text(b"T*", [])
        layer, items = self._marked[-1], operands[-1] if operator == b"TJ" else operands[-1:]
        self.typist.show(items, self._state.text, self._brush._replace(layer=layer.name), is_hidden=not layer.shows)

    def _font(self, name: str) -> PdfFont:
        font = entry(self._resources, "/Font", name)
        if id(font) not in self._fonts:
            self._fonts[id(font)] = font, PdfFont(font, self._unpack)
        return self._fonts[id(font)][1]


def _matrix(operands: Any) -> Matrix:
    a, b, c, d, e, f = map(float, operands)
    return a, b, c, d, e, f
