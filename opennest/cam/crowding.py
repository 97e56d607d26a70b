"""Keeps cuts out of neighbours that lie nearer than the kerf."""

from collections.abc import Sequence

from opennest.cam.loops import Loop
from opennest.cam.site import Copy, Site
from opennest.geometry.path import Path
from opennest.geometry.region import Region
from opennest.geometry.tolerance import CONTACT, FLATTENING
from opennest.geometry.walk import Span, Walk, outside_spans

_OVERLAP = 1e-4
"""So that the spans on two pieces in a row leave nothing open at the joint."""


def crowded_spans(site: Site) -> dict[tuple[Copy, Loop], list[Span]]:
    """The stretches of loops whose kerf would enter another part. A layout that passes its checks has none."""
    found: dict[tuple[Copy, Loop], list[Span]] = {}
    for copy in site.copies:
        for other in site.neighbours(copy, copy.box.grown(site.width)):
            if other.index < copy.index:
                continue
            seen = _seen_from(copy, other)
            if not copy.pattern.shape.region.within(max(site.width - CONTACT - FLATTENING, 0.0), seen):
                continue
            for cutter, victim in ((copy, seen), (other, _seen_from(other, copy))):
                zone = victim.grown(site.width / 2 - CONTACT / 2)
                for loop in cutter.pattern.loops:
                    if spans := _spans_inside(loop.walk, zone):
                        found.setdefault((cutter, loop), []).extend(spans)
    return found


def clear_of_neighbours(site: Site, copy: Copy, line: Path) -> list[Path]:
    """What may be cut of a slit or mark that was drawn past its part's edge."""
    box = line.transformed(copy.to_sheet).box.grown(site.width)
    zones = [_seen_from(copy, other).grown(site.width / 2) for other in site.neighbours(copy, box)]
    return trimmed(line, zones)


def trimmed(line: Path, zones: Sequence[Region]) -> list[Path]:
    walk = Walk(line)
    spans = [span for zone in zones for span in _spans_inside(walk, zone)]
    if not spans:
        return [line]
    kept = (walk.between(*span) for span in outside_spans(spans, walk.length, line.closed))
    return [Path.of(pieces, closed=False) for pieces in kept if pieces]


def _seen_from(copy: Copy, other: Copy) -> Region:
    return other.pattern.shape.region.transformed(other.to_sheet.then(copy.from_sheet))


def _spans_inside(walk: Walk, zone: Region) -> list[Span]:
    spans = []
    for low, piece in zip(walk.starts, () if zone.is_empty else walk.pieces, strict=False):
        if piece.box.meets(zone.box) and zone.intersects(line := Region.lines([piece.flattened(FLATTENING)])):
            for chain in zone.intersection(line).chains():
                first, last = sorted(low + piece.nearest_t(point) * piece.length for point in (chain[0], chain[-1]))
                spans.append((first - _OVERLAP, last + _OVERLAP))
    return spans
