"""The boundary of a HATCH, as the plain entities that would draw it in the hatch's own plane."""

import math
from collections.abc import Iterator
from itertools import pairwise, takewhile

from opennest.formats.dxf.records import Record, damaged

_Tags = list[tuple[int, bytes]]
_PATH, _EDGE, _AFTER_PATH = 92, 72, (75, 97, 98)
_IS_POLYLINE, _ROUND_TEXT = 2, 8
_EDGE_KINDS = {1: "LINE", 2: "ARC", 3: "ELLIPSE", 4: "SPLINE"}


def boundary_of(hatch: Record) -> Iterator[Record]:
    for path in _split(list(zip(hatch.codes, hatch.values, strict=True)), _PATH):
        flags = _record("HATCH", path[:1]).whole(_PATH)
        if flags & _IS_POLYLINE and not flags & _ROUND_TEXT:
            yield _record("LWPOLYLINE", [(70, b"1"), *_own(path)])
        elif not flags & _ROUND_TEXT:
            yield from (_edge(_own(edge)) for edge in _split(path, _EDGE))


def _edge(tags: _Tags) -> Record:
    edge = _record("HATCH", tags)
    if (kind := _EDGE_KINDS.get(edge.whole(_EDGE))) is None:
        raise damaged("a hatch has an edge of an unknown kind")
    if kind == "SPLINE":
        return _record(kind, [({94: 71, 42: 41}.get(code, code), value) for code, value in tags])
    if kind == "LINE":
        return _record(kind, tags)
    # A clockwise edge states its angles clockwise too.
    start, end = (edge.number(50), edge.number(51)) if edge.whole(73, 1) else (-edge.number(51), -edge.number(50))
    angles = {50: start, 51: end}
    if kind == "ELLIPSE":
        angles = {41: _parameter(start, edge.number(40)), 42: _parameter(end, edge.number(40))}
    return _record(kind, [*((code, repr(angle).encode()) for code, angle in angles.items()), *tags])


def _parameter(angle_deg: float, ratio: float) -> float:
    angle = math.radians(angle_deg % 360)
    return math.atan2(math.sin(angle), ratio * math.cos(angle))


def _split(tags: _Tags, code: int) -> list[_Tags]:
    starts = [k for k, tag in enumerate(tags) if tag[0] == code]
    return [tags[start:end] for start, end in pairwise([*starts, len(tags)])]


def _own(tags: _Tags) -> _Tags:
    return list(takewhile(lambda tag: tag[0] not in _AFTER_PATH, tags))


def _record(kind: str, tags: _Tags) -> Record:
    return Record([0, *(code for code, _ in tags)], [kind.encode(), *(value for _, value in tags)])
