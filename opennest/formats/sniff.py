"""Recognises file formats by how their content starts. `registry.py` says in which order these tests are tried."""

import re
import zlib
from collections.abc import Callable

from opennest.errors import InputError
from opennest.formats.limits import MAX_BYTES, require_at_most
from opennest.formats.text_encoding import unicode_encoding

BINARY_DXF_SIGNATURE = b"AutoCAD Binary DXF"
GZIP_SIGNATURE = b"\x1f\x8b"
_ZIP_SIGNATURE = b"PK\x03\x04"

_OPENING_BYTES = 65_536
"""How much of a file is looked at. Long comments may come before an SVG's root, or a DXF's first section."""

_GZIP_WINDOW = 16 + zlib.MAX_WBITS

_STEP_START = re.compile(r"\s*(/\*(?:(?!\*/).)*\*/\s*)*ISO-10303-21\s*;", re.DOTALL)
_XML_START = re.compile(r"\s*<[?!\w]")
_SVG_ROOT = re.compile(r"<([\w.-]+:)?svg\b")
_DXF_SECTION = re.compile(r"(?:^|[\r\n])[ \t]*0+[ \t]*[\r\n]+[ \t]*SECTION[ \t]*[\r\n]", re.IGNORECASE)
_DSTV_START = re.compile(r"\s*(?:\*\*[^\r\n]*\s+)*ST[ \t]*[\r\n]")
_PDF_HEADER = re.compile(rb"(?:(?!PK\x03\x04)[^<]{1,1024}?)??%PDF-\d")
"""Viewers allow a few lines before a PDF's header, such as those that mail programs leave."""
_ILLUSTRATOR_HEADER = re.compile(rb"%%Creator:[^\r\n]*Illustrator|%AI\d_|Adobe_Illustrator")
_NEWER_ILLUSTRATOR = re.compile(rb"%AI9_PrivateDataBegin|%ADO_")
"""Matches the EPS of Illustrator 9 and later, whose art is general PostScript."""


def starts_with(pattern: bytes) -> Callable[[bytes], bool]:
    """Returns a test for files whose first bytes match a regular expression."""
    return lambda data: bool(re.match(pattern, data))


def is_zip(data: bytes) -> bool:
    """Tells whether a file is a ZIP archive, as every XLSX workbook is."""
    return data.startswith(_ZIP_SIGNATURE)


def is_dstv(data: bytes) -> bool:
    """Tells whether a file's first line, comments apart, is ST."""
    return bool(_DSTV_START.match(opening_text(data)))


def is_pdf(data: bytes) -> bool:
    """Tells whether a file is a PDF, as every Illustrator file from version 9 on is."""
    return bool(_PDF_HEADER.match(data))


def is_old_illustrator(data: bytes) -> bool:
    """Tells whether a file is the PostScript art of Illustrator 8 or earlier."""
    opening = data[:_OPENING_BYTES].lstrip(b"\xef\xbb\xbf \r\n")
    return (
        opening.startswith(b"%!") and bool(_ILLUSTRATOR_HEADER.search(opening)) and not _NEWER_ILLUSTRATOR.search(data)
    )


def is_step(data: bytes) -> bool:
    """Tells whether a file is a STEP model, plain or packed with gzip."""
    if data.startswith(GZIP_SIGNATURE):
        try:
            data = zlib.decompressobj(_GZIP_WINDOW).decompress(data, _OPENING_BYTES)
        except zlib.error:
            return False
    return bool(_STEP_START.match(opening_text(data)))


def unpacked(data: bytes) -> bytes:
    """Returns what a gzip file holds, or any other file as it is."""
    if not data.startswith(GZIP_SIGNATURE):
        return data
    try:
        data = zlib.decompressobj(_GZIP_WINDOW).decompress(data, MAX_BYTES + 1)
    except zlib.error:
        raise InputError("it is a damaged compressed file. Ask for a new copy.") from None
    require_at_most(len(data), MAX_BYTES, "bytes once unpacked")
    return data


def is_svg(data: bytes) -> bool:
    """Tells whether a file is XML with an `svg` element in it. Any other gzip file is taken to be an SVGZ."""
    if data.startswith(GZIP_SIGNATURE):
        return True
    opening = opening_text(data)
    return bool(_XML_START.match(opening) and _SVG_ROOT.search(opening))


def is_dxf(data: bytes) -> bool:
    """Tells whether a file is a binary DXF, or text in which group code 0 opens a section."""
    return data.startswith(BINARY_DXF_SIGNATURE) or bool(_DXF_SECTION.search(opening_text(data)))


def opening_text(data: bytes) -> str:
    """Decodes the start of a file well enough to find ASCII words in it."""
    return data[:_OPENING_BYTES].decode(unicode_encoding(data) or "latin-1", "replace")
