// The true-shape search. It follows sparrow (Gardeyn, Vanden Berghe and Wauters, 2025, arXiv:2509.13329): make a valid
// layout too short, so that items collide, and then separate them.
//
// 1. Settle the start that was given, so that items which overlap only on the kernel's coarser rings step aside.
// 2. Construct: place the other items by first fit. The result is the first best solution.
// 3. Choose an attempt to improve on the best solution:
//    - while items are unplaced, insert one, or make a trade if they have values;
//    - else, early in the budget, explore: shrink the last sheet by a large step;
//    - else compress: shrink it by a small one.
// 4. Separate. If that succeeds, the layout is the new best. If it keeps failing, anneal and separate again.
// 5. Go back to 3.
//
// In the next round the progress starts again from 0, and exploring goes on from where it was. It ignores what
// compressing has found, since a layout with no slack left is a dead end.
//
// The kernel must answer within moments, so the search is a state machine that is advanced in small steps.
#pragma once

#include "anneal.h"
#include "construct.h"
#include "separate.h"

typedef enum { CONSTRUCTING, CHOOSING, ANNEALING, SEPARATING, FINISHED } Stage;

// What caused the collisions that are being removed.
typedef enum {
  SETTLE,    // The start that was given.
  INSERT,    // One more item.
  TRADE,     // An item that is worth more than the one it replaces.
  EXPLORE,   // A shorter last sheet, for which the layout may change wholly.
  COMPRESS,  // A slightly shorter one, for which it hardly changes.
} Attempt;

typedef struct {
  Layout layout;
  Separation separation;
  Solution best;
  Solution
      suspended;   // Where exploring stood when compressing took over. It has no sheets if there is nothing to resume.
  Solution aside;  // While it explores, the best of compressing; and the other way round. It has no sheets at first.
  bool is_compressing;
  int explored_length;  // The best length when exploring was last resumed.
  Frontier *frontiers;  // [item type]
  Stage stage;
  Attempt attempt;
  int constructed;  // How many items have been offered a first place.
  int min_sheets;   // This many sheets are in use whatever happens, since they hold pinned parts.
  bool shortens;    // Whether the search goes on once every item is placed.
  bool improved;    // Whether it has found a best solution that Python has not been sent.
  int unplaced;     // How many items the best solution leaves out, or their value if they have values.
  int failures;     // How many separations have failed since the best solution was found.
  int sweeps_left;
  float shrink_step;  // The share of the last sheet's length that the next exploration takes away.
  float hoped_gain;   // What the next trade should gain, as a share of the value of a full sheet.
  float progress;     // The share of the budget that is spent.
  int64_t steps_at_best;
} Search;

// Starts the search. Its layout must be open, and `search->best` must hold the start.
// A start that is valid on the true outlines may be trusted: a full sheet has no room for its items to step aside.
void begin_search(Search *search, bool trusts_start);
void end_search(Search *search);

// Takes over a solution from another worker, if it is better than this one's best.
void offer_solution(Search *search, Solution *solution);

// Does the next small piece of work: one item's move, one sweep, or one choice.
void search_further(Search *search);
