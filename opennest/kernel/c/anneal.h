// A short spell of simulated annealing, in which every piece jiggles. Separation moves only the pieces that overlap,
// and leaves them just touching; heat spreads the free room between all of them, which loosens a stuck layout.
#pragma once

#include "board.h"

enum { SWEEPS = 55 };

// Gives the board an unweighted loss under which shallow overlaps are cheap.
void begin_annealing(Board *board);

// Tries one small move for each piece. The last sweeps cool the layout.
void anneal(Board *board, int sweeps_left);
