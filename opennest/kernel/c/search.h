// The true-shape search: it places every piece that it can, then takes room away and removes the overlaps again.
#pragma once

#include "anneal.h"
#include "construct.h"
#include "separate.h"

typedef enum { CONSTRUCTING, CHOOSING, ANNEALING, SEPARATING, FINISHED } Stage;

// What the overlaps on the board come from.
typedef enum {
  SETTLE,    // the start that was given
  INSERT,    // one more piece
  EXPLORE,   // a shorter last sheet, for which the layout may change wholly
  COMPRESS,  // a slightly shorter one, for which it hardly changes
} Attempt;

typedef struct {
  Board board;
  Separation separation;
  Layout best;
  Frontier *frontiers;
  Stage stage;
  Attempt attempt;
  int constructed;   // how many pieces have been offered a first place
  int least_sheets;  // these are in use whatever lies on them
  bool shortens;     // whether it goes on once every piece is placed
  bool improved;
  int waiting, failures, sweeps_left;
  float cut;       // the share of the last sheet's length that the next attempt takes away
  float progress;  // through the budget, from 0 to 1
  int64_t work_at_best;
} Search;

// The board must be open, and `search->best` must hold the start.
void begin_search(Search *search);
void end_search(Search *search);

// Takes over a layout from another worker, if it is better.
void offer_layout(Search *search, Layout *layout);

void search_further(Search *search);
