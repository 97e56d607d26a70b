// A no-fit field answers, for two rings: at this offset, do they overlap, and what is the shortest way out?
//
// Most cells hold one plane: the depth below the nearest rim. Where the rim bends, a cell holds its rims four at a
// time; the point is inside if the way to it from the cell's anchor crosses an even number of them and the anchor is
// inside, or an odd number and it is not. Cells measure from their own anchor, which keeps floats exact enough.
#pragma once

#include <wasm_simd128.h>

#include "grid.h"

typedef float Floats __attribute__((vector_size(16)));

// Moving by `depth` along the unit vector (x, y) ends the overlap. Apart, the depth is 0 or less.
typedef struct {
  float depth, x, y;
} Exit;

// Four rims. Each runs along the unit vector (x, y) from `from` to `to`; the anchor lies `depth` to its left.
typedef struct {
  Floats x, y, depth, from, to;
} RimGroup;

typedef struct {
  Exit plane;  // from the anchor; where there are groups, only the sign of its depth counts
  uint16_t first_group, groups;
} Cell;

typedef struct {
  RimGroup *groups;
  Point origin;
  uint32_t width, height, step, columns;
  uint64_t per_step;  // scaled by 2^48
  int bytes;
  _Alignas(16) Cell cells[];
} Field;

// One block of memory, for free(). `detail` is the most cells to use. Adds the steps taken to `work`.
Field *build_field(const Ring *fixed, const Ring *moving, int detail, int64_t *work);

static inline Floats floats(float value) { return (Floats)wasm_f32x4_splat(value); }
static inline Floats lowest(Floats a, Floats b) { return (Floats)wasm_f32x4_pmin((v128_t)a, (v128_t)b); }
static inline Floats highest(Floats a, Floats b) { return (Floats)wasm_f32x4_pmax((v128_t)a, (v128_t)b); }

static inline Floats lowest_lane(Floats v) {
  v = lowest(v, __builtin_shufflevector(v, v, 2, 3, 0, 1));
  return lowest(v, __builtin_shufflevector(v, v, 1, 0, 3, 2));
}

static inline int rims_crossed(const RimGroup *group, Floats x, Floats y) {
  Floats rise = group->y * x - group->x * y, met = (group->x * x + group->y * y) * group->depth;
  v128_t other_side = (v128_t)group->depth ^ (v128_t)(group->depth - rise);
  v128_t between_ends = (v128_t)(met - group->from * rise) ^ (v128_t)(met - group->to * rise);
  return wasm_i32x4_bitmask(other_side & between_ends);
}

// The way from (x, y) to the nearest point on the rims.
[[gnu::always_inline]] static inline Exit nearest_rim(const RimGroup *group, int groups, float at_x, float at_y) {
  Floats x = floats(at_x), y = floats(at_y);
  float least = __builtin_inff(), dx = 0, dy = 0;
  for (const RimGroup *end = group + groups; group < end; group++) {
    Floats across = group->depth + group->x * y - group->y * x, along = group->x * x + group->y * y;
    Floats beyond = highest(group->from, lowest(along, group->to)) - along;
    Floats squared = across * across + beyond * beyond, nearest = lowest_lane(squared);
    if (nearest[0] >= least) continue;
    int lane = __builtin_ctz(wasm_i32x4_bitmask((v128_t)(squared == nearest)));
    least = nearest[0];
    dx = (across * group->y + beyond * group->x)[lane];
    dy = (beyond * group->y - across * group->x)[lane];
  }
  float depth = __builtin_sqrtf(least), per_depth = 1 / (depth + 1e-9f);
  return (Exit){depth, dx * per_depth, dy * per_depth};
}

[[gnu::always_inline]] static inline Exit probe(const Field *field, Point offset) {
  uint32_t x = offset.x - field->origin.x, y = offset.y - field->origin.y;
  if ((x >= field->width) | (y >= field->height)) return (Exit){};
  uint32_t column = x * field->per_step >> 48, row = y * field->per_step >> 48;
  const Cell *cell = field->cells + row * field->columns + column;
  float dx = (int)(x - column * field->step - field->step / 2) - (float)ANCHOR_SHIFT.x;
  float dy = (int)(y - row * field->step - field->step / 2) - (float)ANCHOR_SHIFT.y;
  Exit plane = cell->plane;
  if (!cell->groups) return (Exit){plane.depth - plane.x * dx - plane.y * dy, plane.x, plane.y};
  const RimGroup *groups = field->groups + cell->first_group;
  int crossed = plane.depth > 0;
  for (int k = 0; k < cell->groups; k++) crossed ^= rims_crossed(groups + k, floats(dx), floats(dy));
  return __builtin_popcount(crossed) & 1 ? nearest_rim(groups, cell->groups, dx, dy) : (Exit){};
}
