"""The table of the file formats that parts are read from. A file's format is known by its content, not by its name.

To add a format of drawing:

1. Recognise it: write a function that tells from a file's bytes whether it has the format, or use `starts_with`.
2. Turn it into strokes: write a function from the bytes to a `RawDrawing`, as `dxf/read.py` does. It raises InputError
   for a damaged file, and checks the limits of `limits.py` before the work that they bound.
3. Register it: add a `DrawingFormat` to `FORMATS`, in the place of its `UnsupportedFormat` if it has one.

Units, roles, repair and arc fitting then work for it as for the others, and so does naming it in a cut list.
"""

from collections.abc import Callable
from typing import NamedTuple

from opennest.errors import InputError
from opennest.formats.cut_list.rows import CutListTable
from opennest.formats.cut_list.table import text_table
from opennest.formats.cut_list.workbook import workbook_table
from opennest.formats.dxf.read import read_dxf
from opennest.formats.limits import MAX_BYTES, require_at_most
from opennest.formats.sniff import (
    is_dstv,
    is_dxf,
    is_old_illustrator,
    is_pdf,
    is_step,
    is_svg,
    is_zip,
    opening_text,
    starts_with,
)
from opennest.formats.stated_operations import is_lightburn
from opennest.formats.strokes import RawDrawing


class DrawingFormat(NamedTuple):
    """A format that holds lines and curves."""

    noun: str
    """What a message calls one such file: an article, and then the format's name."""
    extensions: tuple[str, ...]
    recognises: Callable[[bytes], bool]
    read_strokes: Callable[[bytes], RawDrawing]

    @property
    def name(self) -> str:
        """Returns the format's name, without the article."""
        return self.noun.partition(" ")[2]


class CutListFormat(NamedTuple):
    """A format that holds a table of parts."""

    extensions: tuple[str, ...]
    recognises: Callable[[bytes], bool]
    read_table: Callable[[bytes], CutListTable]


class UnsupportedFormat(NamedTuple):
    """A format that cannot be read. It is recognised so that the user can be told what to do instead."""

    recognises: Callable[[bytes], bool]
    advice: str


def _read_dwg(data: bytes) -> RawDrawing:
    from opennest.formats.dwg.read import read_dwg  # The page fetches it when the first such file arrives.

    return read_dwg(data)


def _read_svg(data: bytes) -> RawDrawing:
    from opennest.formats.svg.read import read_svg  # Its libraries are slow to import, so they wait until needed.

    return read_svg(data)


def _read_pdf(data: bytes) -> RawDrawing:
    from opennest.formats.pdf.read import read_pdf

    return read_pdf(data)


def _read_illustrator(data: bytes) -> RawDrawing:
    from opennest.formats.pdf.illustrator import read_illustrator

    return read_illustrator(data)


def _read_lightburn(data: bytes) -> RawDrawing:
    from opennest.formats.lightburn.read import read_lightburn

    return read_lightburn(data)


def _read_dstv(data: bytes) -> RawDrawing:
    from opennest.formats.dstv.read import read_dstv

    return read_dstv(data)


def _read_step(data: bytes) -> RawDrawing:
    from opennest.formats.step.read import read_step

    return read_step(data)


TEXT_CUT_LIST = CutListFormat((), lambda data: "\0" not in opening_text(data), text_table)
"""CSV, TSV or pasted rows. Any text may be a cut list, so this is tried only when nothing in `FORMATS` matches."""

# The first match wins. Formats with a signature come first, since they may hold text that looks like another format.
FORMATS: tuple[DrawingFormat | CutListFormat | UnsupportedFormat, ...] = (
    DrawingFormat("a DWG", ("dwg",), starts_with(rb"AC(10\d\d|[12]\.\d\d?)\x00"), _read_dwg),
    DrawingFormat("a PDF", ("pdf",), is_pdf, _read_pdf),
    DrawingFormat("an AI", ("ai",), is_old_illustrator, _read_illustrator),
    UnsupportedFormat(
        starts_with(rb"%!PS|\xc5\xd0\xd3\xc6"),
        "it is an EPS or PostScript file. Open it in Inkscape or Illustrator and save it as PDF or SVG.",
    ),
    DrawingFormat("a STEP", ("step", "stp", "stpz"), is_step, _read_step),
    UnsupportedFormat(
        starts_with(rb"\x89PNG|\xff\xd8\xff|GIF8"),
        "it is a picture, with no outlines. Trace it in Inkscape and save it as SVG.",
    ),
    UnsupportedFormat(
        starts_with(rb"\xd0\xcf\x11\xe0"),
        "it is an old or password-protected Office file. Save it as XLSX with no password, or CSV.",
    ),
    DrawingFormat("a DSTV", ("nc1",), is_dstv, _read_dstv),
    CutListFormat(("xlsx",), is_zip, workbook_table),
    DrawingFormat("a LightBurn", ("lbrn2", "lbrn"), is_lightburn, _read_lightburn),
    DrawingFormat("an SVG", ("svg", "svgz"), is_svg, _read_svg),
    DrawingFormat("a DXF", ("dxf",), is_dxf, read_dxf),
)


def format_of(name: str, data: bytes) -> DrawingFormat | CutListFormat:
    """Returns the format of a file, or raises InputError with advice. The name serves only to word that advice."""
    require_at_most(len(data), MAX_BYTES, "bytes")
    for candidate in FORMATS:
        if candidate.recognises(data):
            if isinstance(candidate, UnsupportedFormat):
                raise InputError(candidate.advice)
            return candidate
    if not opening_text(data).strip():
        raise InputError("it is empty. Save or copy it again.")
    extension = name.rpartition(".")[2].lower()
    if any(extension in known.extensions for known in FORMATS if not isinstance(known, UnsupportedFormat)):
        raise InputError(
            f"it is named like a {extension.upper()} file, but is not one. Save it again from its program."
        )
    if not TEXT_CUT_LIST.recognises(data):
        raise InputError(f"it is not {any_readable_file()} (CSV, TSV or XLSX).")
    return TEXT_CUT_LIST


def drawing_formats() -> list[DrawingFormat]:
    """Returns the formats of drawings, in the order of their names."""
    return sorted((known for known in FORMATS if isinstance(known, DrawingFormat)), key=lambda known: known.name)


def has_drawing_extension(name: str) -> bool:
    """Tells whether a file's name ends as that of a drawing does."""
    extensions = (extension for known in drawing_formats() for extension in known.extensions)
    return name.lower().endswith(tuple(f".{extension}" for extension in extensions))


def any_readable_file() -> str:
    """Returns the phrase that messages use for what can be read, such as "a DXF, an SVG or a cut list"."""
    return f"{', '.join(known.noun for known in drawing_formats())} or a cut list"
