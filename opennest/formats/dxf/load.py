"""Bytes to an ezdxf document. Whatever ezdxf would mend in silence, at the cost of geometry, is refused or reported."""

from __future__ import annotations

import io
import logging
import re
from itertools import islice
from typing import TYPE_CHECKING

from opennest.errors import InputError
from opennest.formats.limits import MOST_ENTITIES, MOST_POINTS, require_at_most
from opennest.formats.sniff import BINARY_DXF, wide_encoding
from opennest.formats.wording import quoted

if TYPE_CHECKING:
    from ezdxf.document import Drawing

_ENTITY = re.compile(rb"[\n\0](?:LINE|ARC|CIRCLE|ELLIPSE|SPLINE|LWPOLYLINE|VERTEX|INSERT|POINT|M?TEXT|HATCH|3DFACE)\b")
_DECIMAL_COMMA = re.compile(rb"(\n *[1-5]\d *\n *-?\d+),(?=\d+(?:[eE][-+]?\d+)? *\n)")
_LINES_PER_POINT = 4
_DAMAGED = "it is a damaged DXF: {}. Save it again from its CAD program."

# ezdxf logs what it mends; with no handler of its own, that would reach the user's terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def load(data: bytes) -> tuple[Drawing, list[str]]:
    """The document, and warnings."""
    binary = data.startswith(BINARY_DXF)
    data = data if binary else _plain(data)
    require_at_most(data.count(b"\n") / _LINES_PER_POINT, MOST_POINTS, "points")
    require_at_most(sum(1 for _ in islice(_ENTITY.finditer(data), MOST_ENTITIES + 1)), MOST_ENTITIES, "entities")
    if not re.search(rb"ENTITIES\b", data) or b"ENDSEC" not in data[data.rindex(b"ENTITIES") :]:
        raise InputError(_DAMAGED.format("it stops before the end of its drawing"))

    from ezdxf import recover
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    try:
        if binary:
            document = Drawing.load(binary_tags_loader(data))
            auditor = document.audit()
        else:
            document, auditor = recover.read(io.BytesIO(data), errors="replace")
    except Exception as error:  # Damage surfaces as errors of every type, from deep inside ezdxf.
        raise InputError(_DAMAGED.format(f"reading stopped at {quoted(error)}")) from None
    warnings = []
    for entry in (*auditor.errors, *auditor.fixes):
        if "floating point" in entry.message or "ntities found outside" in entry.message or "ENDSEC" in entry.message:
            raise InputError(_DAMAGED.format(quoted(entry.message)))
        if re.search(r"(Deleted|Removed).*\b(SPLINE|ELLIPSE|INSERT|POLYLINE|LINE|ARC|CIRCLE)\b", entry.message):
            warnings.append(f"left out a damaged entity: {quoted(entry.message)}.")
    return document, warnings[:3]


def _plain(data: bytes) -> bytes:
    """With no byte-order mark, one kind of line end, and decimal points."""
    if wide := wide_encoding(data):
        text = data.decode(wide, "replace")
        data = re.sub(r"[^\x00-\x7f]", lambda letter: f"\\U+{ord(letter[0]):04X}", text).encode()
    data = re.sub(rb"\r+\n?", b"\n", data) if b"\r\r\n" in data else data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.lstrip().rstrip(b"\x1a\0 \t\n") + b"\n"
    return _DECIMAL_COMMA.sub(rb"\1.", data) if b"," in data else data
