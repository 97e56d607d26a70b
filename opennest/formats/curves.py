"""Splines, ellipses and Béziers as one kind of curve: the rational Bézier. Points are complex numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from opennest.geometry.transform import Matrix

_RUN_UP = 16


class Bezier(NamedTuple):
    points: Sequence[complex]
    weights: Sequence[float] = ()
    """Empty when all are equal."""

    def moved(self, matrix: Matrix) -> Bezier:
        a, b, c, d, e, f = matrix
        across, up, shift = complex(a, b), complex(c, d), complex(e, f)
        return Bezier([p.real * across + p.imag * up + shift for p in self.points], self.weights)

    def steps(self, tolerance: float) -> int:
        """How many equal steps keep every chord within `tolerance`, from a bound on the second derivative."""
        degree, legs = len(self.points) - 1, [b - a for a, b in pairwise(self.points)]
        changes, chord = [b - a for a, b in pairwise(legs)], self.points[-1] - self.points[0]
        bend = degree * (degree - 1) * max(map(abs, changes), default=0.0)
        if bend and chord and not self.weights:
            # Where a curve keeps its heading, only the part of the second derivative across it moves it off a chord.
            ways = [leg / abs(leg) for leg in legs if leg]
            if (ahead := min((way / chord).real for way in ways) * abs(chord)) > 0.7:
                across = max(abs((change / way).imag) for change in changes for way in ways)
                bend = min(bend, degree * (degree - 1) * across / ahead)
        if self.weights:
            spread = max(self.weights) / min(self.weights)
            bend = spread * (bend + 2 * degree**2 * (spread - 1) * max(map(abs, legs)))
        return max(1, math.ceil(math.sqrt(bend / (8 * tolerance))))

    def sampled(self, steps: int) -> list[complex]:
        """Both ends are included, exactly."""
        first, places = self.points[0], [k / steps for k in range(1, steps)]
        if not self.weights:
            inner = _values([point - first for point in self.points], places)
        else:
            above = _values([(p - first) * w for p, w in zip(self.points, self.weights, strict=True)], places)
            inner = [a / b for a, b in zip(above, _values(self.weights, places), strict=True)]
        return [first, *(first + point for point in inner), self.points[-1]]


def ellipse_arc(centre: complex, major: complex, minor: complex, start: float, sweep: float) -> list[Bezier]:
    """The points centre + major cos t + minor sin t, for t from `start` through `sweep`."""
    count = max(1, math.ceil(abs(sweep) / (math.pi / 4) - 1e-9))
    half = sweep / count / 2
    spokes = [major * math.cos(start + k * half) + minor * math.sin(start + k * half) for k in range(2 * count + 1)]
    weight = math.cos(half)
    return [
        Bezier((centre + spokes[k], centre + spokes[k + 1] / weight, centre + spokes[k + 2]), (1.0, weight, 1.0))
        for k in range(0, 2 * count, 2)
    ]


def spline_spans(points: Sequence[complex], weights: Sequence[float], knots: Sequence[float]) -> list[Bezier]:
    """A B-spline, clamped or not, as one Bézier for each span between knots."""
    degree = len(knots) - len(points) - 1
    rational = len(set(weights)) > 1
    lifted = [point * weight for point, weight in zip(points, weights, strict=True)] if rational else points
    spans = []
    for span in range(degree, len(points)):
        if knots[span] < knots[span + 1]:
            near, acting = knots[span - degree + 1 : span + degree + 1], slice(span - degree, span + 1)
            controls = _bezier_controls(lifted[acting], near)
            below = [weight.real for weight in _bezier_controls(weights[acting], near)] if rational else []
            spans.append(Bezier([p / w for p, w in zip(controls, below, strict=True)] if below else controls, below))
    return spans


def spline_through(points: Sequence[complex], closed: bool, first: complex, last: complex) -> list[Bezier]:
    """The cubic spline that CAD programs draw through fit points. An end whose tangent is 0 is left unbent."""
    points = [point for k, point in enumerate(points) if not k or point != points[k - 1]]
    if closed and len(points) > 2:
        # The ends' effect dies away quickly, so a run-up round the loop makes the seam smooth.
        lap = points[:-1] if points[0] == points[-1] else points
        round_and_on = [lap[k % len(lap)] for k in range(-_RUN_UP, len(lap) + _RUN_UP + 1)]
        return spline_through(round_and_on, False, 0, 0)[_RUN_UP:-_RUN_UP]
    if len(points) < 2:
        return []
    lengths = [abs(b - a) for a, b in pairwise(points)]
    ways = [(b - a) / length for (a, b), length in zip(pairwise(points), lengths, strict=True)]
    # One equation for the tangent at each point: the factors of the one before, its own and the next, and the sum.
    rows = [(0.0, 1.0, 0.0, first / abs(first)) if first else (0.0, 2.0, 1.0, 3 * ways[0])]
    for (before, after), (way_in, way_out) in zip(pairwise(lengths), pairwise(ways), strict=True):
        rows.append((after, 2 * (before + after), before, 3 * (after * way_in + before * way_out)))
    rows.append((0.0, 1.0, 0.0, last / abs(last)) if last else (1.0, 2.0, 0.0, 3 * ways[-1]))
    shares, tangents = [0.0], [0j]
    for lower, own, upper, total in rows:
        pivot = own - lower * shares[-1]
        shares.append(upper / pivot)
        tangents.append((total - lower * tangents[-1]) / pivot)
    for k in range(len(rows) - 1, 0, -1):
        tangents[k] -= shares[k] * tangents[k + 1]
    return [
        Bezier((a, a + leaving * length / 3, b - arriving * length / 3, b))
        for (a, b), (leaving, arriving), length in zip(pairwise(points), pairwise(tangents[1:]), lengths, strict=True)
    ]


def _bezier_controls(values: Sequence[complex], knots: Sequence[float]) -> list[complex]:
    """Inserts the knot at each end of the span until it has full multiplicity."""
    degree, controls = len(values) - 1, list(values)
    low, high = knots[degree - 1], knots[degree]
    for level in range(1, degree):
        for k in range(degree - level):
            share = (low - knots[k + level - 1]) / (knots[k + degree] - knots[k + level - 1])
            controls[k] += share * (controls[k + 1] - controls[k])
    for level in range(1, degree):
        for k in range(degree, level, -1):
            share = (high - low) / (knots[k + degree - level] - low)
            controls[k] = controls[k - 1] + share * (controls[k] - controls[k - 1])
    return controls


def _values(controls: Sequence[complex], places: list[float]) -> list[complex]:
    """A Bézier polynomial at many places, by Horner's rule."""
    degree, row, powers = len(controls) - 1, list(controls), []
    for order in range(degree + 1):
        powers.append(math.comb(degree, order) * row[0])
        row = [b - a for a, b in pairwise(row)]
    values = [powers.pop()] * len(places)
    for power in reversed(powers):
        values = [value * t + power for value, t in zip(values, places, strict=True)]
    return values
