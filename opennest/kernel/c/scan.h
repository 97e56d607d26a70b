// Finds the best place for a pose in a window of a sheet, all at once: the stamps of the pieces there are added up
// into a map, eight cells at a time. That costs as much as trying a few dozen spots, and covers thousands.
#pragma once

#include "board.h"

enum { WINDOW = 64 };

typedef struct {
  int sheet, pose, pitch, columns, rows;
  Point origin;
  _Alignas(16) uint16_t spare[8];
  uint16_t cells[WINDOW][WINDOW + 8];
} Map;

// Maps as much of `range` as fits in the window, from its lower left.
void draw_map(Map *map, Board *board, int piece, Spot pose_and_sheet, Box range);

// The spot of the map's lowest cell. It is then raised with its surroundings, so that the next call finds another.
Spot take_lowest(Map *map, Board *board);
