#include "scan.h"

#include <math.h>

enum { FULL = 0xffff, TAKEN_REACH = 2 };

static void press(Map *map, const Stamp *stamp, Point at, int weight, int64_t *work) {
  float per_pitch = 1.0f / map->pitch;
  int left = rounded((at.x + stamp->origin.x - map->origin.x) * per_pitch);
  int bottom = rounded((at.y + stamp->origin.y - map->origin.y) * per_pitch);
  int first_row = greater(bottom, 0), end_row = lesser(bottom + stamp->rows, map->rows);
  int end_column = lesser(left + stamp->columns, map->columns);
  v128_t factor = wasm_i16x8_splat(weight);
  // Whole groups of eight that stick out on the left land in the spare cells at the end of the row before.
  for (int column = left < 0 ? -(-left % 8) : left; column < end_column; column += 8) {
    const uint8_t *from = stamp->values + (first_row - bottom) * stamp->columns + column - left;
    uint16_t *to = map->cells[first_row] + column;
    for (int row = first_row; row < end_row; row++, from += stamp->columns, to += WINDOW + 8) {
      wasm_v128_store(to, wasm_u16x8_add_sat(wasm_v128_load(to), wasm_i16x8_mul(wasm_u16x8_load8x8(from), factor)));
    }
    *work += (end_row - first_row + 8) / 16;
  }
  *work += 2;
}

void draw_map(Map *map, Board *board, int piece, Spot where, Box range) {
  int pitch = kind_of(board, piece)->pitch;
  map->sheet = where.sheet;
  map->pose = where.pose;
  map->pitch = pitch;
  map->origin = (Point){range.left, range.bottom};
  map->columns = lesser((range.right - range.left + pitch / 2) / pitch + 1, WINDOW);
  map->rows = lesser((range.top - range.bottom + pitch / 2) / pitch + 1, WINDOW);
  v128_t blank[WINDOW / 8];
  for (int k = 0; k < WINDOW / 8; k++) {
    blank[k] = wasm_i16x8_ge(wasm_i16x8_make(0, 1, 2, 3, 4, 5, 6, 7), wasm_i16x8_splat(map->columns - 8 * k));
  }
  for (int row = 0; row < map->rows; row++) {
    for (int k = 0; k < WINDOW / 8; k++) wasm_v128_store(map->cells[row] + 8 * k, blank[k]);
  }
  Box box = pose_at(board, where)->box;
  Box reach = {range.left + box.left, range.bottom + box.bottom, range.left + (map->columns - 1) * pitch + box.right,
               range.bottom + (map->rows - 1) * pitch + box.top};
  Query near = query_box(&board->neighbours, where.sheet, reach);
  float per_weight = T[10] / (board->least_weight * board->problem->mean_size);
  EACH_NEAR(other, &board->neighbours, near) {
    if (other == piece) continue;
    Spot fixed = board->layout.spots[other];
    float weight = weight_of(board, piece, other) * kind_of(board, other)->size * per_weight;
    const Stamp *stamp = stamp_of(board->pairs, fixed.pose, where.pose, pitch);
    press(map, stamp, fixed.at, weight < 255 ? weight + 1 : 255, &board->pairs->work);
  }
  board->pairs->work += map->rows / 4;
}

static inline v128_t lowest_in_all_lanes(v128_t v) {
  v = wasm_u16x8_min(v, wasm_i32x4_shuffle(v, v, 2, 3, 0, 1));
  v = wasm_u16x8_min(v, wasm_i32x4_shuffle(v, v, 1, 0, 3, 2));
  return wasm_u16x8_min(v, wasm_i16x8_shuffle(v, v, 1, 0, 3, 2, 5, 4, 7, 6));
}

Spot take_lowest(Map *map, Board *board) {
  // Of equal cells, the one furthest left, and then lowest, wins.
  int least = FULL + 1, column = 0, row = 0;
  for (int first = 0; first < map->columns; first += 8) {
    v128_t lows = wasm_i16x8_splat(-1);
    for (int k = 0; k < map->rows; k++) lows = wasm_u16x8_min(lows, wasm_v128_load(map->cells[k] + first));
    v128_t low = lowest_in_all_lanes(lows);
    if (wasm_u16x8_extract_lane(low, 0) >= least) continue;
    least = wasm_u16x8_extract_lane(low, 0);
    column = first + __builtin_ctz(wasm_i16x8_bitmask(wasm_i16x8_eq(lows, low)));
  }
  while (map->cells[row][column] != least) row++;
  for (int y = greater(row - TAKEN_REACH, 0); y <= lesser(row + TAKEN_REACH, map->rows - 1); y++) {
    for (int x = greater(column - TAKEN_REACH, 0); x <= column + TAKEN_REACH; x++) map->cells[y][x] = FULL;
  }
  board->pairs->work += map->rows * map->columns / 256 + 3;
  Spot spot = {map->sheet, map->pose, plus(map->origin, (Point){column * map->pitch, row * map->pitch})};
  spot.at = clamped(spot.at, range_at(board, spot));
  return spot;
}
