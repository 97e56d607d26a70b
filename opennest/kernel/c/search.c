#include "search.h"

#include <limits.h>
#include <math.h>

#include "attempts.h"
#include "trade.h"

// Returns the value of the items that are left out. Where items have no values, each counts as 1.
static int count_unplaced(const Search *search, const Solution *solution) {
  const Task *task = search->layout.task;
  int unplaced = 0;
  for (int item = 0; item < task->movable; item++) {
    if (solution->placements[item].sheet == UNPLACED) unplaced += task->values ? task->values[item] : 1;
  }
  return unplaced;
}

// Sets the solution's sheets and length to what its items use.
static void trim(const Search *search, Solution *solution) {
  const Task *task = search->layout.task;
  solution->sheets = search->min_sheets;
  for (int item = 0; item < task->movable; item++) {
    solution->sheets = max_int(solution->sheets, solution->placements[item].sheet + 1);
  }
  solution->length = AT(task->containers, solution->sheets - 1).left;
  for (int item = 0; item < task->movable; item++) {
    const Placement *placement = solution->placements + item;
    if (placement->sheet != solution->sheets - 1) continue;
    solution->length = max_int(solution->length, placement->at.x + pose_at(&search->layout, *placement)->exact.right);
  }
}

// Makes a valid solution the best one, from which the next attempt starts.
static void set_best(Search *search, const Solution *solution) {
  int sheets_before = search->best.sheets;
  copy_solution(search->layout.task, &search->best, solution);
  trim(search, &search->best);
  if (search->best.sheets != sheets_before) search->shrink_step = FIRST_SHRINK_STEP;
  search->unplaced = count_unplaced(search, solution);
  search->failures = 0;
  search->stage = CHOOSING;
  search->steps_at_best = search->layout.cache->steps;
}

// Makes the working layout, which has no collisions, the best solution.
static void accept_layout(Search *search) {
  DEBUG_ONLY(check_total_loss(&search->layout, 0));
  set_best(search, &search->layout.solution);
  search->improved = true;
}

// Begins to separate the working layout.
static void separate(Search *search, int patience) {
  search->stage = SEPARATING;
  // A start has every sheet at full length, so letting its items jump out of slight overlaps would scatter it.
  bool may_jump = search->attempt != SETTLE;
  begin_separation(&search->separation, &search->layout, patience, may_jump);
}

void begin_search(Search *search, bool trusts_start) {
  Layout *layout = &search->layout;
  search->separation = new_separation(layout);
  search->suspended = new_solution(layout->task);
  search->aside = new_solution(layout->task);
  search->frontiers = NEW(Frontier, layout->problem->types.count);
  search->shrink_step = FIRST_SHRINK_STEP;
  if (trusts_start) {
    layout->trusted = NEW(Placement, layout->task->items);
    COPY(layout->trusted, search->best.placements, layout->task->items);
  }
  use_all_sheets(layout->task, &search->best);
  load_solution(layout, &search->best);
  search->unplaced = INT_MAX;
  search->attempt = SETTLE;
  search->hoped_gain = FIRST_HOPED_GAIN;
  separate(search, LONG_PATIENCE);
}

void end_search(Search *search) {
  free_separation(&search->separation);
  free(search->best.placements);
  free(search->suspended.placements);
  free(search->aside.placements);
  free(search->frontiers);
  close_layout(&search->layout);
}

void offer_solution(Search *search, Solution *solution) {
  trim(search, solution);
  // Fewer unplaced items win. Sheets, and then length, count only once every item is placed.
  int gain = search->unplaced - count_unplaced(search, solution);
  if (!gain && !search->unplaced) gain = search->best.sheets - solution->sheets;
  if (!gain && !search->unplaced) gain = search->best.length - solution->length;
  if (gain > 0) set_best(search, solution);
}

// Gives the next item a first place, unless it already lies free. After the last item, it accepts the layout.
static void construct_further(Search *search) {
  Layout *layout = &search->layout;
  int item = search->constructed++;
  if (item == layout->task->movable) return accept_layout(search);
  if (layout->solution.placements[item].sheet != UNPLACED && !layout->collision_counts[item]) return;
  if (layout->task->values && layout->solution.placements[item].sheet == UNPLACED) return;
  place_item(layout, item, (Placement){.sheet = UNPLACED});
  place_first_fit(layout, item, search->frontiers + layout->task->type_of[item]);
}

// Returns whether the search has found nothing for so long, for its number of items, that it should end.
static bool is_exhausted(const Search *search) {
  double items = search->layout.task->movable;
  return search->layout.cache->steps - search->steps_at_best > EXHAUSTED_STEPS * items * items * items;
}

static bool is_exploring(const Search *search) { return search->progress <= EXPLORE_SHARE; }

// Begins an attempt with a small shrink step, which falls as the budget runs out.
static void compress(Search *search) {
  float time_left = fmaxf(0, (1 - search->progress) / (1 - EXPLORE_SHARE));
  float shrink_step = FIRST_COMPRESS_STEP * time_left + LAST_COMPRESS_STEP;
  if ((search->failures + 1) % TINY_STEP_PERIOD == 0) shrink_step /= 1 << search->failures % TINY_STEP_SCALES;
  search->attempt = COMPRESS;
  if (shorten(&search->layout, shrink_step)) separate(search, SHORT_PATIENCE);
}

// Begins to anneal the working layout.
static void begin_spell(Search *search) {
  begin_annealing(&search->layout);
  search->sweeps_left = ANNEAL_SWEEPS;
  search->stage = ANNEALING;
}

// Takes up the suspended attempt, if it would still beat the best solution. Returns whether it did.
static bool resume_exploring(Search *search) {
  Solution *suspended = &search->suspended;
  bool is_ahead = suspended->sheets == search->best.sheets && suspended->length < search->best.length;
  if (is_ahead) {
    load_solution(&search->layout, suspended);
    search->failures = FAILURES_BEFORE_ANNEALING;
    begin_spell(search);
  }
  suspended->sheets = 0;
  return is_ahead;
}

// Begins an attempt with the current shrink step. If an item then fits nowhere, it halves the step instead.
static void explore(Search *search) {
  search->attempt = EXPLORE;
  if (resume_exploring(search)) return;
  if (shorten(&search->layout, search->shrink_step)) return separate(search, SHORT_PATIENCE);
  search->shrink_step = max_float(search->shrink_step / 2, MIN_FITTING_SHRINK_STEP);
}

// Begins an attempt to put more value on the sheet.
static void begin_trade(Search *search) {
  search->attempt = TRADE;
  use_all_sheets(search->layout.task, &search->layout.solution);
  load_solution(&search->layout, &search->layout.solution);
  if (trade(&search->layout, search->hoped_gain * SHEET_VALUE)) separate(search, TRADE_PATIENCE);
}

// Changes from exploring to compressing, or back. Each goes on from its own best solution, unless exploring has found a
// new one to compress, or compressing has saved a sheet.
static void change_phase(Search *search) {
  search->is_compressing = !search->is_compressing;
  bool is_new = search->is_compressing && search->best.length != search->explored_length;
  if (is_new || search->aside.sheets != search->best.sheets) {
    copy_solution(search->layout.task, &search->aside, &search->best);
  } else {
    Solution other = search->aside;
    search->aside = search->best;
    search->best = other;
  }
  if (!search->is_compressing) search->explored_length = search->best.length;
}

// Goes back to the best solution and begins the next attempt, or finishes the search.
static void choose_attempt(Search *search) {
  Layout *layout = &search->layout;
  if ((!search->unplaced && !search->shortens) || is_exhausted(search)) {
    search->stage = FINISHED;
    return;
  }
  layout->cache->steps += 100;
  reset_weights(layout);
  if (!search->unplaced && search->is_compressing == is_exploring(search)) change_phase(search);
  copy_solution(layout->task, &layout->solution, &search->best);
  if (!search->unplaced) return is_exploring(search) ? explore(search) : compress(search);
  if (layout->task->values) return begin_trade(search);
  search->attempt = INSERT;
  if (insert_one(layout, search->unplaced)) separate(search, LONG_PATIENCE);
}

// Returns whether to go on from a layout that could not be separated, rather than go back to the best solution.
static bool is_worth_annealing(const Search *search) {
  if (is_exhausted(search)) return false;
  if (search->attempt == INSERT) return search->failures % TRIES_PER_INSERTION != 0;
  return search->attempt == EXPLORE && is_exploring(search) && search->shrink_step <= MIN_SHRINK_STEP &&
         search->failures >= FAILURES_BEFORE_ANNEALING;
}

// Chooses what follows a failed separation.
static void after_giving_up(Search *search) {
  search->failures++;
  if (is_worth_annealing(search)) return begin_spell(search);
  if (search->attempt == EXPLORE && !is_exploring(search) && search->failures > FAILURES_BEFORE_ANNEALING) {
    copy_solution(search->layout.task, &search->suspended, &search->layout.solution);
  }
  if (search->attempt == EXPLORE) search->shrink_step = max_float(MIN_SHRINK_STEP, search->shrink_step / 2);
  search->stage = CHOOSING;
}

// Chooses what follows a separation, whether or not it succeeded.
static void after_separating(Search *search, Outcome outcome) {
  if (search->attempt == TRADE) {
    float hoped = search->hoped_gain * (outcome == SEPARATED ? HOPE_GROWTH : HOPE_DECAY);
    search->hoped_gain = fminf(MAX_HOPED_GAIN, fmaxf(MIN_HOPED_GAIN, hoped));
  }
  if (search->attempt == SETTLE) {
    reset_weights(&search->layout);
    search->stage = CONSTRUCTING;
  } else if (outcome == SEPARATED) {
    accept_layout(search);
  } else {
    after_giving_up(search);
  }
}

void search_further(Search *search) {
  if (search->stage == CONSTRUCTING) {
    construct_further(search);
  } else if (search->stage == CHOOSING) {
    choose_attempt(search);
  } else if (search->stage == ANNEALING) {
    anneal(&search->layout, search->sweeps_left);
    if (!--search->sweeps_left) separate(search, LONG_PATIENCE);
  } else {
    Outcome outcome = separate_further(&search->separation, &search->layout);
    if (outcome != MOVING) after_separating(search, outcome);
  }
}
