"""The tolerances of repair, in millimetres."""

from opennest.geometry.tolerance import CURVE_FIT, FLATTENING

SAMPLING = 0.002
"""How far the points that stand in for a curve may stray from it."""

FITTING = CURVE_FIT - SAMPLING - FLATTENING
"""How far an arc may stray from those points: what is left of the promise after sampling, and flattening again."""

SHORTEST = 0.005
"""No segment is shorter, and a spike that is thinner is dropped."""

TOUCHING = 0.01
"""Ends this close meet, and lines this close are one line drawn twice."""

NEARLY = 0.15
"""Loops that cross, and are nowhere farther apart than this, are one loop drawn twice."""

WIDEST_GAP = 0.51
"""A gap up to this is closed, with a warning. It is half a millimetre, with room for rounding."""

SMALLEST_LOOP = 0.1
"""A loop that fits in a square of this side is dropped."""

LARGEST_CURL = 1.0
"""Where an outline crosses itself, a loop that fits in a square of this side is dropped."""
