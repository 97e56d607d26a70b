"""The app's icon: two nested brackets, drawn from one list of boxes as SVG and as PNG."""

import struct
import zlib

_GRID = 16
_BACKGROUND = "16324f"
# Colour, then left, top, right and bottom in grid cells. All lie within the circle that a launcher's mask keeps.
_BOXES = (
    ("ffffff", 4, 4, 6, 12),
    ("ffffff", 4, 10, 9, 12),
    ("ff9f1c", 10, 4, 12, 12),
    ("ff9f1c", 7, 4, 12, 6),
    ("ff9f1c", 7, 7, 9, 9),
)


def icons() -> dict[str, bytes]:
    return {"icon.svg": _svg().encode(), "icon-192.png": _png(192), "icon-512.png": _png(512)}


def _svg() -> str:
    boxes = "".join(f'<path fill="#{fill}" d="M{x0} {y0}H{x1}V{y1}H{x0}z"/>' for fill, x0, y0, x1, y1 in _BOXES)
    ground = f'<rect x="2" y="2" width="12" height="12" rx="2" fill="#{_BACKGROUND}"/>'
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="2 2 12 12">{ground}{boxes}</svg>'


def _png(size: int) -> bytes:
    def colour(x: int, y: int) -> bytes:
        fills = (fill for fill, x0, y0, x1, y1 in _BOXES if x0 <= x < x1 and y0 <= y < y1)
        return bytes.fromhex(next(fills, _BACKGROUND))

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    cell = size // _GRID
    rows = b"".join((b"\0" + b"".join(colour(x, y) * cell for x in range(_GRID))) * cell for y in range(_GRID))
    header = struct.pack(">IIBBBBB", size, size, 8, 2, 0, 0, 0)  # 8-bit RGB
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) + chunk(b"IDAT" + zlib.compress(rows)) + chunk(b"IEND")
