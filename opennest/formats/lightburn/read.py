"""Reads the shapes of a LightBurn project as strokes, with its groups expanded."""

from collections import Counter
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from opennest.errors import InputError
from opennest.formats.boxes_py import with_boxes_py_warnings
from opennest.formats.lightburn.layers import ProjectLayers, layers_of
from opennest.formats.lightburn.shapes import PathReader, basic_shape, number_in
from opennest.formats.limits import MAX_DEPTH, MAX_ENTITIES, MAX_POINTS, require_at_most
from opennest.formats.strokes import IDENTITY, DrawnText, Pen, RawDrawing, Stroke, compose, transformed
from opennest.formats.svg.document import svg_text
from opennest.formats.wording import listed, quoted
from opennest.geometry.path import Path
from opennest.geometry.transform import Matrix
from opennest.lettering.typesetting import Run, TextBlock, Vertical
from opennest.model.operation import Operation

_VERTICALS: dict[str, Vertical] = {"0": "top", "1": "middle", "2": "bottom"}


def read_lightburn(data: bytes) -> RawDrawing:
    """Reads a `.lbrn2` or `.lbrn` project, as it looks on LightBurn's screen. Its unit is always the millimetre."""
    project = _parse(data)
    shapes, layers = _shapes_and_layers(project)
    paths, strokes, texts = PathReader(project), list[Stroke](), list[DrawnText]()
    unread, points = Counter[str](), 0
    for shape, matrix in shapes:
        pen, kind, backup = layers.pens[_layer_of(shape)], shape.get("Type", ""), shape.find("BackupPath")
        if backup is not None:
            # The outline that is kept with a text is placed on the bed already, whatever groups the text is in.
            backup = next(iter(backup.findall("Shape")), backup)
            chains, matrix = paths.chains_of(backup), compose(_view_of(project), _matrix_of(backup))
        elif kind == "Path":
            chains = paths.chains_of(shape)
        elif (basic := basic_shape(shape)) is not None:
            chains = basic
        elif kind == "Text":
            texts += _text(shape, pen, matrix, project)
            continue
        else:
            unread[kind] += 1
            continue
        points += sum(len(piece.vertices) if isinstance(piece, Path) else 1 for chain in chains for piece in chain)
        require_at_most(points, MAX_POINTS, "points")
        strokes += [Stroke(pen, transformed(chain, matrix)) for chain in chains]
    warnings = layers.warnings.copy()
    if unread:
        kinds = listed(f"{count} {quoted(kind)}" for kind, count in unread.items())
        warnings.insert(0, f"left out what is not a line or curve: {kinds}. To cut it, convert it to paths.")
    return with_boxes_py_warnings(RawDrawing(strokes, 1.0, "mm", "", warnings, texts, doubts=layers.doubts))


def project_operations(data: bytes) -> tuple[Operation, ...]:
    """Returns the settings of the layers that a project's shapes use, in its order of cutting."""
    return tuple(_shapes_and_layers(_parse(data))[1].operations)


def _shapes_and_layers(project: Element) -> tuple[list[tuple[Element, Matrix]], ProjectLayers]:
    shapes = list(_placed_shapes(project, _view_of(project), 0))
    return shapes, layers_of(project, {_layer_of(shape) for shape, _ in shapes})


def _parse(data: bytes) -> Element:
    text = svg_text(data)
    if "<!ENTITY" in text:
        raise InputError("it declares XML entities, which LightBurn never writes. Save it again from LightBurn.")
    require_at_most(text.count("<Shape"), MAX_ENTITIES, "shapes")
    require_at_most(text.count("<") - text.count("</"), 2 * MAX_POINTS, "elements")
    try:
        return ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"it is a damaged LightBurn project: {error}. Save it again from LightBurn.") from None


def _view_of(project: Element) -> Matrix:
    """Returns the transform to the view from above. A project's axes run away from its machine's home corner."""
    x, y = (-1.0 if project.get(key, "").lower() in ("true", "1") else 1.0 for key in ("MirrorX", "MirrorY"))
    return x, 0.0, 0.0, y, 0.0, 0.0


def _placed_shapes(holder: Element, matrix: Matrix, depth: int) -> Iterator[tuple[Element, Matrix]]:
    """Yields each shape that is no group, with the transform from its own coordinates."""
    require_at_most(depth, MAX_DEPTH, "levels of groups")
    for shape in holder.findall("Shape") + holder.findall("Children/Shape"):
        own = compose(matrix, _matrix_of(shape))
        if shape.get("Type") == "Group":
            yield from _placed_shapes(shape, own, depth + 1)
        else:
            yield shape, own


def _matrix_of(shape: Element) -> Matrix:
    words = (shape.findtext("XForm") or "").split()
    if not words:
        return IDENTITY
    if len(words) != len(IDENTITY):
        raise InputError(
            "it is a damaged LightBurn project: a shape's transform does not have six numbers. "
            "Save it again from LightBurn."
        )
    a, b, c, d, e, f = map(number_in, words)
    return a, b, c, d, e, f


def _layer_of(shape: Element) -> int:
    return int(number_in(shape.get("CutIndex", "0")))


def _text(shape: Element, pen: Pen, matrix: Matrix, project: Element) -> list[DrawnText]:
    """Returns a text that was saved without its outline, to be set in the nearest font that there is."""
    lines, size = shape.get("Str", "").splitlines(), abs(number_in(shape.get("H", "0")))
    if not (size and "".join(lines).strip()):
        return []
    family = shape.get("Font", "").partition(",")[0]
    runs = tuple(Run(line, size, family, x=0.0, y=-k * size) for k, line in enumerate(lines))
    align, vertical = number_in(shape.get("Ah", "0")) / 2, _VERTICALS.get(shape.get("Av", ""), "top")
    # Where a text does not undo the mirrored axes itself, it would read backwards.
    is_backwards = matrix[0] * matrix[3] < matrix[1] * matrix[2]
    upright = compose(matrix, _view_of(project)) if is_backwards else matrix
    return [DrawnText.of(pen, TextBlock(runs, align, vertical, sized_by_em=True), upright)]
