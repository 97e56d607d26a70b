// Square cells over a convolution, and which lines pass through each.
#pragma once

#include "convolution.h"

typedef struct {
  double x, y;
} Vector;

typedef struct {
  Vector from, to;
} Line;

typedef struct {
  Point origin;
  int step, columns, rows;
} Grid;

// The lines of cell c are line[start[c]] up to line[start[c + 1]].
typedef struct {
  int *start, *line;
} Buckets;

// A cell's anchor lies this far from its middle: off the whole numbers, so that it is never on a segment.
static const Vector ANCHOR_SHIFT = {0.31830988618, 0.36787944117};

static inline Vector anchor_of(const Grid *grid, int column, int row) {
  return (Vector){grid->origin.x + column * grid->step + grid->step / 2 + ANCHOR_SHIFT.x,
                  grid->origin.y + row * grid->step + grid->step / 2 + ANCHOR_SHIFT.y};
}

static inline Line line_of(const Segment *s) {
  return (Line){{s->from.x, s->from.y}, {s->from.x + s->along.x, s->from.y + s->along.y}};
}

// A grid of about `cells` cells that covers the segments.
Grid grid_over(const Segments *segments, int cells);

// The winding number at each cell's anchor.
int *wind_anchors(const Grid *grid, const Segments *segments);

// Writes the cells that come within `reach` of the line, and returns how many there are.
int cells_along(const Grid *grid, Line line, double reach, int *cells);

Buckets sort_into_cells(const Grid *grid, const Line *lines, int count, double reach);
void free_buckets(Buckets buckets);
