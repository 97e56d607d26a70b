// What is known of each pair of poses, built when first needed. Pairs at the same angle to each other share a field.
#pragma once

#include "field.h"
#include "problem.h"

// Overlaps no deeper than this count as touching. The rings are inset by more, so exact fits fit.
static const float TOUCHING = 3;

// While pieces are separated, an overlap counts as deeper by this share of their size: few deep ones are then better
// than many shallow ones.
static const float LOSS_FLOOR = .09f;

// A coarse picture of a field on the moving kind's grid: how bad each offset is, from 0 to 255.
typedef struct {
  Point origin;
  int columns, rows;  // columns are padded to a multiple of 8, and one row's spare zeros precede the next row
  uint8_t values[];
} Stamp;

typedef struct {
  const Field *field;
  const Stamp *stamp;
} Pair;

typedef struct {
  int fixed, moving;  // outlines
  int angle;
  const Field *field;
} SharedField;

typedef struct {
  const Problem *problem;
  const Pose *poses;
  int pose_count, detail;
  Pair *table;
  SharedField *shared;
  int shared_room, shared_count;
  LIST(char *) blocks;
  int most_blocks, block, block_used;
  int64_t work;  // the steps that the search has taken, about one for each look-up
} Pairs;

void open_pairs(Pairs *pairs, const Problem *problem, int detail);
void close_pairs(Pairs *pairs);

const Field *make_field(Pairs *pairs, int fixed_pose, int moving_pose);
const Stamp *make_stamp(Pairs *pairs, int fixed_pose, int moving_pose, int pitch);

// The way out for the moving pose at `offset` from the fixed one.
[[gnu::always_inline]] static inline Exit way_out(Pairs *pairs, int fixed_pose, int moving_pose, Point offset) {
  const Field *field = pairs->table[moving_pose * pairs->pose_count + fixed_pose].field;
  if (__builtin_expect(!field, 0)) field = make_field(pairs, fixed_pose, moving_pose);
  // A field is built for the lower pose, unturned, with the higher one moving.
  Turn turn = pairs->poses[lesser(fixed_pose, moving_pose)].turn;
  int sign = fixed_pose <= moving_pose ? 1 : -1;
  Exit exit = probe(field, turned(offset, (Turn){sign * turn.cos, -sign * turn.sin}));
  if (exit.depth <= TOUCHING) return (Exit){};
  float cos = sign * turn.cos * 0x1p-30f, sin = sign * turn.sin * 0x1p-30f;
  return (Exit){exit.depth, cos * exit.x - sin * exit.y, sin * exit.x + cos * exit.y};
}

// The stamp is good until the next field or stamp is made.
static inline const Stamp *stamp_of(Pairs *pairs, int fixed_pose, int moving_pose, int pitch) {
  const Stamp *stamp = pairs->table[moving_pose * pairs->pose_count + fixed_pose].stamp;
  return stamp ? stamp : make_stamp(pairs, fixed_pose, moving_pose, pitch);
}
