"""The public function that tells how a drawing is read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from opennest.app.api.disk import FilePath
from opennest.app.api.files import read_path
from opennest.errors import InputError
from opennest.formats.drawing import Drawing, read_drawing
from opennest.formats.parts import Imported, is_drawing
from opennest.formats.review import GroupedLines, LineGroup, grouped_lines
from opennest.model.source import Source
from opennest.reports.review_svg import review_svg
from opennest.units import DisplayUnit


@dataclass(frozen=True)
class Review:
    """How one drawing was read."""

    name: str
    unit: str
    """The unit that it was read in."""
    groups: tuple[LineGroup, ...]
    doubts: tuple[str, ...]
    """A few words for each guess that could spoil a sheet."""
    likely_scale: float | None
    """The `scale` that the drawing's dimensions or size suggest, if its scale is in doubt."""
    _drawing: Drawing = field(repr=False, compare=False)
    _lines: list[GroupedLines] = field(repr=False, compare=False)

    def svg(self) -> str:
        """Returns a picture of what is cut, what is marked and what was left out."""
        return review_svg(self.name, self._drawing, self._lines, self.doubts)


def review(
    path: FilePath,
    *,
    units: str | None = None,
    layers: Mapping[str, str] | None = None,
    job_units: DisplayUnit = "mm",
    scale: float | str | None = None,
) -> Review:
    """Tells how `read_parts` reads a drawing: each group of lines with its role and reason, and what is in doubt.

    Args:
        path: A drawing or a model.
        units: As for `read_parts`.
        layers: As for `read_parts`.
        job_units: As for `read_parts`.
        scale: As for `read_parts`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "a.svg").write_text('<svg viewBox="0 0 500 500"><circle cx="200" cy="200" r="150"/></svg>')
    ...     [(group.key, group.role) for group in review(Path(folder, "a.svg")).groups]
    [('#000000 filled', 'cut')]
    """
    found = read_path(Path(path), scale, units=units, layers=layers, shop_units=job_units)
    if not (isinstance(found, Imported) and is_drawing(found.sources[0])):
        raise InputError(f"{Path(path).name} is not a drawing.")
    return review_of(found.sources[0])


def review_of(source: Source) -> Review:
    """Returns the review of a source that is a drawing."""
    drawing = read_drawing(source)
    lines = grouped_lines(source, drawing)
    groups = tuple(each.group for each in lines)
    return Review(source.name, drawing.unit, groups, source.doubts, source.likely_scale, drawing, lines)
