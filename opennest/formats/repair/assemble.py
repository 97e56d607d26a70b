"""The steps of repair, in their order."""

import math
from collections.abc import Sequence

from opennest.formats.repair.bodies import Body, bodies_of, family_tree, hand_out
from opennest.formats.repair.bridges import bridges_between
from opennest.formats.repair.join import gaps_closed, joined
from opennest.formats.repair.repairs import Repairs
from opennest.formats.repair.tidy import tidied
from opennest.formats.repair.tolerance import WIDEST_GAP
from opennest.formats.repair.trace import Trace
from opennest.formats.repair.untangle import enclosed, off_the_loops, uncrossed, without_doubles
from opennest.formats.strokes import Pen
from opennest.geometry.path import Path
from opennest.geometry.region import Region, box_index

_WIDEST_BREAK = 25.0
"""An outline that would close across gaps of this many millimetres is a broken outline, not a few loose cuts."""


def closed_and_open(cuts: Sequence[Trace], repairs: Repairs) -> tuple[list[Trace], list[Trace]]:
    """Simple loops, each once, and the chains that close nothing."""
    loops, chains = _sorted_out(joined(cuts, repairs, longest_spur=WIDEST_GAP), repairs)
    mended, chains = _sorted_out(gaps_closed(off_the_loops(chains, loops, repairs), WIDEST_GAP, repairs), repairs)
    loops, chains = enclosed(off_the_loops(chains, mended, repairs), loops + mended, repairs)
    if chains and (bridges := bridges_between(chains)):
        loops, chains = enclosed(chains, loops, repairs, bridges)
    return without_doubles(loops, repairs), chains


def assembled(loops: Sequence[Trace], chains: Sequence[Trace], marks: Sequence[Trace], repairs: Repairs) -> list[Body]:
    """The parts, in the order of the loops."""
    if not loops:
        repairs.stray_cuts += chains
        return []
    children = family_tree(loops)
    repairs.orphans = _in_broken_outlines(children, chains)
    orphans = set(repairs.orphans)
    children[None] = [loop for loop in children[None] if loop not in orphans]
    order = {loop: k for k, loop in enumerate(loops)}
    bodies = sorted(bodies_of(children, repairs), key=lambda body: order.get(body.outline, len(order)))
    by_pen: dict[Pen, list[Trace]] = {}
    for mark in marks:
        by_pen.setdefault(mark.pen, []).append(mark)
    marks = [mark for traces in by_pen.values() for mark in _tidy(joined(traces, repairs))]
    closed_marks = without_doubles([mark for mark in marks if mark.path.closed], repairs)
    hand_out(bodies, closed_marks + [mark for mark in marks if not mark.path.closed], chains, repairs)
    return bodies


def _tidy(traces: Sequence[Trace]) -> list[Trace]:
    found = []
    for trace in traces:
        if trace.circle:
            found.append(trace)
        elif path := tidied(trace.path) or tidied(Path(trace.path.vertices, closed=False)):
            found.append(Trace(path, trace.pen))
    return found


def _sorted_out(traces: Sequence[Trace], repairs: Repairs) -> tuple[list[Trace], list[Trace]]:
    simple = [t for trace in _tidy(traces) for t in (uncrossed(trace, repairs) if trace.path.closed else [trace])]
    return [t for t in simple if t.path.closed], [t for t in simple if not t.path.closed]


def _in_broken_outlines(children: dict[Trace | None, list[Trace]], chains: Sequence[Trace]) -> list[Trace]:
    """The loops that would be holes, had their outline been closed."""
    if not chains:
        return []
    outermost = children[None]
    near = box_index([loop.box for loop in outermost])
    outside = [c for c in chains if not any(outermost[k].inside.intersects(c.line) for k in near(c.box))]
    broken = [t for t in gaps_closed(outside, _WIDEST_BREAK, Repairs()) if t.path.closed]
    # Three sides of an outline count too, unless what is in them has holes, as parts in a border would.
    sides = [c for c in outside if len(c.points) > 3 and math.dist(c.path.start, c.path.end) < c.path.length / 2]
    found = []
    for outline in (*broken, *sides):
        area = Region.inside(Path(outline.path.vertices))
        held = [outermost[k] for k in near(outline.box) if area.covers(outermost[k].inside)]
        found += held if outline.path.closed or not any(children[loop] for loop in held) else []
    return list(dict.fromkeys(found))
