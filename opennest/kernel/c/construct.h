// A first layout: each piece goes as far left as it can, on the first sheet that has room.
#pragma once

#include "board.h"

// How far the sheets are known to be full for one kind.
typedef struct {
  int sheet, x;
} Frontier;

// Puts the piece where it overlaps nothing, or leaves it waiting.
void place_first_fit(Board *board, int piece, Frontier *frontier);
