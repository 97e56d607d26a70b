"""Well-known binary: how coordinates cross to and from either binding of GEOS."""

import struct
from collections.abc import Iterator, Sequence
from io import BytesIO
from itertools import chain

from opennest.geometry.box import Point

POINT, LINE, POLYGON, MULTI_LINE = 1, 2, 3, 5
_LITTLE_ENDIAN = 1


def point(at: Point) -> bytes:
    return struct.pack("<BIdd", _LITTLE_ENDIAN, POINT, *at)


def lines(chains: Sequence[Sequence[Point]]) -> bytes:
    members = (struct.pack("<BI", _LITTLE_ENDIAN, LINE) + _pack(points) for points in chains)
    return struct.pack("<BII", _LITTLE_ENDIAN, MULTI_LINE, len(chains)) + b"".join(members)


def polygon(rings: Sequence[Sequence[Point]]) -> bytes:
    closed = (_pack([*ring, ring[0]]) for ring in rings)
    return struct.pack("<BII", _LITTLE_ENDIAN, POLYGON, len(rings)) + b"".join(closed)


def members(data: bytes, kind: int) -> list[list[list[Point]]]:
    """The chains of each line or polygon in a geometry, however deep in collections; empty ones are left out."""
    return [chains for found, chains in _read(BytesIO(data)) if found == kind and chains and chains[0]]


def _pack(points: Sequence[Point]) -> bytes:
    return struct.pack(f"<I{2 * len(points)}d", len(points), *chain.from_iterable(points))


def _read(stream: BytesIO) -> Iterator[tuple[int, list[list[Point]]]]:
    _, kind = struct.unpack("<BI", stream.read(5))
    if kind == POINT:
        yield kind, [_points(stream, 1)]
    elif kind in (LINE, POLYGON):
        yield kind, [_points(stream, _count(stream)) for _ in range(1 if kind == LINE else _count(stream))]
    else:
        for _ in range(_count(stream)):
            yield from _read(stream)


def _count(stream: BytesIO) -> int:
    return int.from_bytes(stream.read(4), "little")


def _points(stream: BytesIO, count: int) -> list[Point]:
    return list(struct.iter_unpack("<dd", stream.read(16 * count)))
