"""Parts from any drawing or cut list."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from opennest.errors import InputError
from opennest.formats.drawing import read_drawing
from opennest.formats.roles import checked_roles
from opennest.formats.scale import unit_named
from opennest.formats.sniff import kind_of
from opennest.model.part import Part
from opennest.model.source import Source


@dataclass(frozen=True)
class Imported:
    parts: tuple[Part, ...]
    warnings: tuple[str, ...] = ()
    """Each starts with the name of its file."""
    sources: tuple[Source, ...] = ()
    """The file, and then the drawings that it names."""


def read_parts(
    name: str,
    data: bytes,
    *,
    units: str | None = None,
    layers: Mapping[str, str] | None = None,
    open_named: Callable[[str], bytes] | None = None,
) -> Imported:
    """Reads a DXF, an SVG or a cut list, told apart by content.

    `units` overrides the file's own. `layers` gives "cut", "mark" or "ignore" to a layer's name or a "#rrggbb" colour.
    `open_named` fetches a drawing that a cut list names, and raises InputError or OSError if it cannot.
    """
    source = Source(file_name(name), bytes(data), unit_named(units) if units else "", checked_roles(layers))
    with naming(source.name):
        kind_of(source.name, source.data)
        return _drawing_parts(source)


def file_name(path: str) -> str:
    """Without its folders, whichever way their slashes lean."""
    return PureWindowsPath(path).name or path


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Puts the file's name before the cause of an error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _drawing_parts(source: Source) -> Imported:
    drawing = read_drawing(source)
    drawing.require_parts()
    stem, several = PureWindowsPath(source.name).stem, len(drawing.shapes) > 1
    parts = tuple(
        Part(f"{stem} {number}" if several else stem, shape, len(group.bodies), source=source.name)
        for number, (shape, group) in enumerate(zip(drawing.shapes, drawing.groups, strict=True), start=1)
    )
    warnings = tuple(f"{source.name}: {warning}" for warning in drawing.warnings)
    return Imported(parts, warnings, (replace(source, warnings=warnings),))
