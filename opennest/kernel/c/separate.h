// Moves overlapping pieces, round after round, under weights that grow on the pairs that stay stuck.
#pragma once

#include "move.h"

typedef enum { MOVING, SEPARATED, GAVE_UP } Outcome;

typedef struct {
  LIST(int) queue;  // the pieces that are still to move in this round
  Layout least;     // the layout with the least overlap so far
  float least_loss;
  int idle_rounds, patience;
  bool may_jump;  // or else pieces only step aside
} Separation;

Separation new_separation(const Board *board);
void free_separation(Separation *separation);

// It gives up after `patience` rounds in a row that bring no real gain.
void begin_separation(Separation *separation, Board *board, int patience, bool may_jump);

// Makes one move. On giving up, the board holds the layout with the least overlap.
Outcome separate_further(Separation *separation, Board *board);
