// The convolution of two rings: each edge of one, placed at each corner of the other that it can slide past.
// Its winding number at an offset counts the pieces of their intersection, so it is zero just where they are apart.
#pragma once

#include "ring.h"

typedef struct {
  Point from, along;
  int sign;  // what the winding number gains on crossing to the left: +1 at a convex corner, -1 at a hollow one
} Segment;

typedef LIST(Segment) Segments;

// Offsets are those of `moving` from `fixed`. `moving` may be a single point.
Segments convolve(const Ring *fixed, const Ring *moving);
