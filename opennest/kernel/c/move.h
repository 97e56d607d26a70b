// Where should one piece go?
#pragma once

#include "scan.h"

// Steps out of overlaps, one after another, and returns the best spot on the way.
Trial descend(Board *board, int piece, Trial from);

// The best spot in a random window, in a random pose. Its loss is endless if no such pose fits a sheet.
Trial look_elsewhere(Board *board, int piece, bool nearby, float bound);

// Moves the piece to a spot with less weighted loss, if it finds one.
void move_piece(Board *board, int piece, bool may_jump);
