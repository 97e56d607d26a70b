"""Lines that branch, cross or lie on each other. GEOS finds what they enclose, and fitting restores the arcs."""

from collections import Counter
from collections.abc import Iterable, Sequence

from opennest.formats.repair.join import joined
from opennest.formats.repair.repairs import Repairs
from opennest.formats.repair.tidy import tidied
from opennest.formats.repair.tolerance import LARGEST_CURL, NEARLY, TOUCHING, WIDEST_GAP
from opennest.formats.repair.trace import Trace
from opennest.formats.strokes import Pen
from opennest.geometry.box import Box, Point
from opennest.geometry.path import Path
from opennest.geometry.region import Region, box_index
from opennest.geometry.segments import Line

_SHORTEST_REMAINDER = 6 * TOUCHING


def loops_from(rings: Iterable[Sequence[Point]], pen: Pen) -> list[Trace]:
    loops = (Trace(path, pen) for ring in rings if (path := tidied(Path.through(ring))))
    return [loop for loop in loops if not loop.is_speck]


def chains_from(lines: Region, pen: Pen) -> list[Trace]:
    pieces = joined([Trace(Path.through(points, closed=False), pen) for points in lines.chains()], Repairs())
    return [Trace(path, pen) for p in pieces if (path := tidied(p.path)) and path.length > _SHORTEST_REMAINDER]


def uncrossed(loop: Trace, repairs: Repairs) -> list[Trace]:
    """The simple loops that a closed path makes. One that encloses nothing is a cut, drawn there and back."""
    if max(loop.box.width, loop.box.height) < LARGEST_CURL and loop.is_speck:
        repairs.specks += 1
        return []
    if not loop.is_speck and (loop.circle or loop.inside.is_valid):
        return [loop]
    faces = sorted(loops_from((face.outline for face in loop.line.faces()), loop.pen), key=lambda face: -face.area)
    if not faces:
        return chains_from(Region.union([loop.line]), loop.pen)
    others = [face for face in faces[1:] if max(face.box.width, face.box.height) > LARGEST_CURL]
    repairs.specks += len(faces) - 1 - len(others)
    repairs.crossings += [face.box.centre for face in others[:1]]
    return [faces[0], *others]


def without_doubles(loops: Sequence[Trace], repairs: Repairs) -> list[Trace]:
    """Of loops that lie on each other, the first stays."""
    kept: list[Trace] = []
    by_place: dict[tuple[int, ...], list[Trace]] = {}
    for loop in loops:
        # Cells are coarse and off the round numbers, and a box near an edge is looked for on both sides.
        measures = (*loop.box.centre, loop.box.width)
        xs, ys, widths = ({int((v + 0.137 + side) // 1) for side in (-NEARLY, NEARLY)} for v in measures)
        cells = [(x, y, width) for x in xs for y in ys for width in widths]
        others = (other for cell in cells for other in by_place.get(cell, ()))
        if any(_coincide(loop, other) or _weave(loop, other) for other in others):
            repairs.doubles += 1
        else:
            by_place.setdefault(tuple(int((v + 0.137) // 1) for v in measures), []).append(loop)
            kept.append(loop)
    return kept


def off_the_loops(chains: Sequence[Trace], loops: Sequence[Trace], repairs: Repairs) -> list[Trace]:
    """The chains, less those that only go over a loop again."""
    if not chains or not loops:
        return list(chains)
    near, kept = box_index([loop.box.grown(2 * TOUCHING) for loop in loops]), []
    for chain in chains:
        middle = Region.point(chain.path.segments[0].point_at(0.5))
        if chain.path.length <= WIDEST_GAP and any(loops[k].line.within(TOUCHING, chain.line) for k in near(chain.box)):
            continue  # A spur.
        touched = (loops[k] for k in near(chain.box) if loops[k].line.within(2 * TOUCHING, middle))
        if any(loop.band.covers(chain.line) for loop in touched):
            repairs.doubles += 1
        else:
            kept.append(chain)
    return kept


def enclosed(
    chains: Sequence[Trace], loops: Sequence[Trace], repairs: Repairs, bridges: Sequence[Line] = ()
) -> tuple[list[Trace], list[Trace]]:
    """All loops and the remaining chains, once the chains have enclosed what they can, alone or against a loop.

    `bridges` span gaps, and count only where they help to enclose something wider than a gap.
    """
    if not chains:
        return list(loops), []
    leaned_on = [] if bridges else _leaned_on(chains, loops)  # Or the slits of a hinge would join, and divide it.
    rings = (ring for loop in leaned_on for ring in loop.line.chains())
    spans = [Trace(Path.through(bridge, closed=False), chains[0].pen) for bridge in bridges]
    lines = Region.lines([*(line for chain in (*chains, *spans) for line in _with_whiskers(chain)), *rings])
    faces = loops_from((face.outline for face in lines.faces()), chains[0].pen)
    whole = {face: loop for loop in leaned_on for face in faces if _coincide(loop, face)}
    faces = _without_slivers([face for face in faces if face not in whole], faces, bool(spans))
    if not faces:
        return list(loops), list(chains)
    drawn = [*leaned_on, *chains]
    near = box_index([trace.box.grown(2 * TOUCHING) for trace in drawn])
    for face in faces:
        x, y = face.path.segments[0].point_at(0.5)
        at = Region.point((x, y))
        face.pen = min((drawn[k] for k in near(Box(x, y, x, y))), key=lambda t: t.line.distance(at), default=face).pen
    repairs.junctions += faces
    divided = set(leaned_on) - set(whole.values())
    near, left = box_index([face.box.grown(2 * TOUCHING) for face in faces]), []
    used = (span for span in spans if any(faces[k].band.covers(span.line) for k in near(span.box)))
    repairs.gaps += [(span.path.start, span.path.length) for span in used]
    for chain in chains:
        bands = [faces[k].band for k in near(chain.box) if faces[k].band.intersects(chain.line)]
        rest = chains_from(chain.line.difference(Region.union(bands)), chain.pen) if bands else [chain]
        left += [piece for piece in rest if not bands or piece.path.length > WIDEST_GAP]
    return [*(loop for loop in loops if loop not in divided), *faces], left


def _without_slivers(faces: list[Trace], neighbours: list[Trace], bridged: bool) -> list[Trace]:
    """Overshoots and bridges leave slivers beside the true shapes. A small shape that stands alone is a hole."""
    near = box_index([trace.bounds for trace in neighbours])

    def is_sliver(face: Trace) -> bool:
        if 2 * face.area > (WIDEST_GAP if bridged else NEARLY) * face.line.length:
            return False
        others = (neighbours[k] for k in near(face.box) if neighbours[k] is not face)
        return bridged or any(face.line.within(TOUCHING, other.line) for other in others)

    return [face for face in faces if not is_sliver(face)]


def _coincide(loop: Trace, other: Trace) -> bool:
    if any(abs(a - b) > 2 * TOUCHING for a, b in zip(loop.box, other.box, strict=True)):
        return False
    return loop.path == other.path or bool(loop.circle and other.circle) or other.band.covers(loop.line)


def _weave(loop: Trace, other: Trace) -> bool:
    """Whether they cross and never part: a copy that slipped, or one curve chopped in two ways."""
    if any(abs(a - b) > NEARLY for a, b in zip(loop.box, other.box, strict=True)):
        return False
    return other.line.within(TOUCHING, loop.line) and other.line.grown(NEARLY).covers(loop.line)


def _leaned_on(chains: Sequence[Trace], loops: Sequence[Trace]) -> list[Trace]:
    """The loops on which at least two open ends lie."""
    if not loops:
        return []
    near, touches = box_index([loop.bounds for loop in loops]), Counter[int]()
    for x, y in (end for chain in chains for end in (chain.path.start, chain.path.end)):
        touches.update(k for k in near(Box(x, y, x, y)) if loops[k].line.within(TOUCHING, Region.point((x, y))))
    return [loops[k] for k, count in touches.items() if count > 1]


def _with_whiskers(chain: Trace) -> list[list[Point]]:
    """The chain, and at each end short lines ahead and aside, which cross whatever the end nearly touches."""
    points = chain.points
    lines = [points]
    for (x, y), before in ((points[0], points[1]), (points[-1], points[-2])):
        dx, dy = (1.5 * TOUCHING * step for step in Line(before, (x, y)).direction_at(1))
        lines += [[(x, y), tip] for tip in ((x + dx, y + dy), (x - dy, y + dx), (x + dy, y - dx))]
    return lines
