// The rim is the boundary of the no-fit polygon: the stretches of the convolution that have no overlap on their right.
#pragma once

#include "grid.h"

typedef struct {
  Line line;
  const Segment *source;
} Rim;

typedef LIST(Rim) Rims;

// No two of the rims overlap, so that crossing one always leads in or out. Adds the steps taken to `work`.
Rims find_rims(const Grid *grid, const Segments *segments, const int *anchor_winding, int64_t *work);
