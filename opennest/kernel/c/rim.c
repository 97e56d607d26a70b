// A walker goes along each segment, a hair to its right, and counts the other segments that it crosses.
#include "rim.h"

#include <math.h>

static const double HAIR = 1e-6;
static const double SHORTEST_RIM = 1e-3;
// The walker sets out from this share of the way along: an odd place, where no other segment is likely to cross.
static const double SET_OUT = 0.41421356237;

typedef struct {
  double t;
  int change;
} Crossing;

typedef struct {
  const Grid *grid;
  const Segments *segments;
  const int *anchor_winding;
  Buckets buckets;
  int *cells, *last_seen_by;
  LIST(Crossing) crossings;
  int64_t steps;
} Walker;

static inline bool is_left(Vector along, Vector from, Vector p) {
  return along.x * (p.y - from.y) > along.y * (p.x - from.x);
}

static int winding_at(Walker *walker, Vector p) {
  const Grid *grid = walker->grid;
  int column = (p.x - grid->origin.x) / grid->step, row = (p.y - grid->origin.y) / grid->step;
  int cell = row * grid->columns + column, winding = walker->anchor_winding[cell];
  Vector anchor = anchor_of(grid, column, row), ray = {p.x - anchor.x, p.y - anchor.y};
  for (int k = walker->buckets.start[cell]; k < walker->buckets.start[cell + 1]; k++) {
    const Segment *s = walker->segments->at + walker->buckets.line[k];
    Line line = line_of(s);
    Vector along = {s->along.x, s->along.y};
    int entered = is_left(along, line.from, p) - is_left(along, line.from, anchor);
    winding += (is_left(ray, anchor, line.from) != is_left(ray, anchor, line.to)) * entered * s->sign;
  }
  return winding;
}

static void collect_crossings(Walker *walker, int index) {
  const Segment *s = walker->segments->at + index;
  walker->crossings.count = 0;
  for (int n = cells_along(walker->grid, line_of(s), 1, walker->cells); n--;) {
    int first = walker->buckets.start[walker->cells[n]], end = walker->buckets.start[walker->cells[n] + 1];
    walker->steps += end - first;
    for (int k = first; k < end; k++) {
      int other_index = walker->buckets.line[k];
      const Segment *other = walker->segments->at + other_index;
      Point apart = minus(other->from, s->from);
      int64_t side = cross(s->along, apart), approach = cross(s->along, other->along);
      // An end that lies exactly on the segment is to the walker's left.
      if (((side >= 0) == (side + approach >= 0)) | (walker->last_seen_by[other_index] == index + 1)) continue;
      walker->last_seen_by[other_index] = index + 1;
      double t = (double)cross(apart, other->along) / approach;
      if (t > 0 && t < 1) APPEND(walker->crossings, (Crossing){t, approach < 0 ? other->sign : -other->sign});
    }
  }
}

static void sort_crossings(Crossing *crossings, int count) {
  for (int k = 1; k < count; k++) {
    Crossing next = crossings[k];
    int to = k;
    for (; to && crossings[to - 1].t > next.t; to--) crossings[to] = crossings[to - 1];
    crossings[to] = next;
  }
}

static inline Vector point_on(const Segment *s, double t) {
  return (Vector){s->from.x + t * s->along.x, s->from.y + t * s->along.y};
}

static void walk(Walker *walker, int index, Rims *rims) {
  const Segment *s = walker->segments->at + index;
  double length = sqrt(dot(s->along, s->along));
  Vector on = point_on(s, SET_OUT);
  int winding = winding_at(walker, (Vector){on.x + HAIR / length * s->along.y, on.y - HAIR / length * s->along.x});
  int falls = 0;
  collect_crossings(walker, index);
  EACH(crossing, walker->crossings) {
    winding -= crossing->t < SET_OUT ? crossing->change : 0;
    falls += crossing->change < 0;
  }
  if (winding > falls) return;
  sort_crossings(walker->crossings.at, walker->crossings.count);
  APPEND(walker->crossings, (Crossing){1, 0});
  double from = 0;
  EACH(crossing, walker->crossings) {
    if (!winding && (crossing->t - from) * length > SHORTEST_RIM) {
      APPEND(*rims, (Rim){{point_on(s, from), point_on(s, crossing->t)}, s});
    }
    winding += crossing->change;
    from = crossing->t;
  }
}

// Extends `kept` over `other` if they run the same way along one line, and touch.
static inline bool absorb(Rim *kept, const Rim *other) {
  Point along = kept->source->along;
  if (cross(along, other->source->along) || dot(along, other->source->along) < 0) return false;
  if (cross(along, minus(other->source->from, kept->source->from))) return false;
  double length = sqrt(dot(along, along)), ux = along.x / length, uy = along.y / length;
  double from = ux * kept->line.from.x + uy * kept->line.from.y, to = ux * kept->line.to.x + uy * kept->line.to.y;
  double other_from = ux * other->line.from.x + uy * other->line.from.y;
  double other_to = ux * other->line.to.x + uy * other->line.to.y;
  if (other_from > to + SHORTEST_RIM || from > other_to + SHORTEST_RIM) return false;
  if (other_from < from) kept->line.from = other->line.from;
  if (other_to > to) kept->line.to = other->line.to;
  return true;
}

static void merge_collinear(Rims *rims) {
  for (int kept = 0; kept < rims->count; kept++) {
    for (int other = kept + 1; other < rims->count; other++) {
      if (!absorb(rims->at + kept, rims->at + other)) continue;
      rims->at[other] = rims->at[--rims->count];
      other = kept;  // the longer rim may now reach ones that were passed over
    }
  }
}

Rims find_rims(const Grid *grid, const Segments *segments, const int *anchor_winding, int64_t *work) {
  Line *lines = NEW(Line, segments->count);
  for (int k = 0; k < segments->count; k++) lines[k] = line_of(segments->at + k);
  Walker walker = {.grid = grid,
                   .segments = segments,
                   .anchor_winding = anchor_winding,
                   .buckets = sort_into_cells(grid, lines, segments->count, 1),
                   .cells = NEW(int, grid->columns * grid->rows),
                   .last_seen_by = NEW(int, segments->count)};
  Rims rims = {};
  for (int k = 0; k < segments->count; k++) {
    if (segments->at[k].sign > 0) walk(&walker, k, &rims);
  }
  merge_collinear(&rims);
  *work += walker.steps / 4 + rims.count * rims.count / 16;
  free(lines);
  free_buckets(walker.buckets);
  free(walker.cells);
  free(walker.last_seen_by);
  free(walker.crossings.at);
  return rims;
}
