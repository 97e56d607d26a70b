"""Drops the vertices that add nothing: tiny segments, spikes, and joints in a straight line."""

import math
from itertools import pairwise

from opennest.formats.repair.tolerance import SHORTEST
from opennest.geometry.path import Path, Vertex

_STRAIGHT = 1e-5
"""A vertex this near the line between its neighbours is no corner, and an arc this flat is a line."""


def tidied(path: Path) -> Path | None:
    """None if nothing is left. An open path keeps its spikes, since they are cuts.

    >>> tidied(Path.through([(0, 0), (5, 0), (9, 0), (14, 0), (9, 0), (9, 9), (9, 9.001)])).vertices
    ((0.0, 0.0, 0.0), (9.0, 0.0, 0.0), (9.0, 9.0, 0.0))
    """
    kept: list[Vertex] = []
    untouched = 0
    for vertex, plain in zip(path.vertices, _plain_turns(path.vertices), strict=True):
        if plain and untouched > 1:
            kept.append(vertex)
        else:
            count = len(kept)
            _push(kept, vertex, path.closed)
            untouched = untouched + 1 if len(kept) > count else 0
    if not path.closed:
        return Path((*kept[:-1], (*kept[-1][:2], 0.0)), closed=False) if len(kept) > 1 else None
    # The same rules hold across the start: carry vertices round until the seam is sound.
    while len(kept) > 1 and not _seam_is_sound(kept):
        _push(kept, kept.pop(0), closed=True)
    return Path(tuple(kept)) if len(kept) > 2 or (len(kept) == 2 and (kept[0][2] or kept[1][2])) else None


def _plain_turns(vertices: tuple[Vertex, ...]) -> list[bool]:
    """For each vertex, whether two long enough lines lead to it, with a slight but true turn. Most of a curve's do."""
    legs = [0j if a[2] else complex(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(vertices)]
    turns = [
        (turn := b * a.conjugate()).real > 0 and abs(b) >= SHORTEST and abs(turn.imag) >= _STRAIGHT * abs(a + b)
        for a, b in pairwise(legs)
    ]
    return [False, False, *turns][: len(vertices)]


def _push(kept: list[Vertex], vertex: Vertex, closed: bool) -> None:
    x, y, bulge = vertex
    while kept:
        last_x, last_y, last_bulge = kept[-1]
        chord = math.hypot(x - last_x, y - last_y)
        if chord < SHORTEST:
            kept[-1] = last_x, last_y, bulge
            return
        if last_bulge and abs(last_bulge) * chord < _STRAIGHT:
            kept[-1] = last_x, last_y, 0.0
        if len(kept) < 2 or not _adds_nothing(kept[-2], kept[-1], vertex, closed):
            break
        kept.pop()
    kept.append(vertex)


def _adds_nothing(before: Vertex, vertex: Vertex, after: Vertex, closed: bool) -> bool:
    ax, ay, bx, by = vertex[0] - before[0], vertex[1] - before[1], after[0] - vertex[0], after[1] - vertex[1]
    if before[2] or vertex[2]:
        return closed and math.hypot(ax + bx, ay + by) < SHORTEST and abs(before[2] + vertex[2]) < 1e-6
    aside = abs(ax * by - ay * bx)
    if ax * bx + ay * by > 0:
        return aside < _STRAIGHT * math.hypot(ax + bx, ay + by)
    return closed and aside < SHORTEST * max(math.hypot(ax, ay), math.hypot(bx, by))


def _seam_is_sound(ring: list[Vertex]) -> bool:
    if math.dist(ring[-1][:2], ring[0][:2]) < SHORTEST:
        return False
    return len(ring) < 3 or not any(_adds_nothing(ring[k - 1], ring[k], ring[k + 1], True) for k in (-1, 0))
