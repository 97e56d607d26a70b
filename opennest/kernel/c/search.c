#include "search.h"

#include <limits.h>
#include <math.h>

static const float FIRST_CUT = .04f;

static int count_waiting(const Search *search, const Layout *layout) {
  int waiting = 0;
  for (int piece = 0; piece < search->board.task->movable; piece++) waiting += layout->spots[piece].sheet == WAITING;
  return waiting;
}

// Sets the layout's sheets and length to what its pieces use.
static void trim(const Search *search, Layout *layout) {
  const Task *task = search->board.task;
  layout->sheets = search->least_sheets;
  for (int piece = 0; piece < task->movable; piece++) {
    layout->sheets = greater(layout->sheets, layout->spots[piece].sheet + 1);
  }
  layout->length = task->rooms.at[layout->sheets - 1].left;
  for (const Spot *spot = layout->spots; spot < layout->spots + task->movable; spot++) {
    if (spot->sheet != layout->sheets - 1) continue;
    layout->length = greater(layout->length, spot->at.x + pose_at(&search->board, *spot)->exact.right);
  }
}

static void use_all_room(const Search *search, Layout *layout) {
  layout->sheets = search->board.task->rooms.count;
  layout->length = search->board.task->rooms.at[layout->sheets - 1].right;
}

static void keep(Search *search, const Layout *layout) {
  int sheets_before = search->best.sheets;
  copy_layout(search->board.task, &search->best, layout);
  trim(search, &search->best);
  if (search->best.sheets != sheets_before) search->cut = FIRST_CUT;
  search->waiting = count_waiting(search, layout);
  search->attempt = SHORTEN;
  search->failures = 0;
  search->separating = false;
  search->work_at_best = search->board.pairs->work;
}

void begin_search(Search *search) {
  Board *board = &search->board;
  search->separation = new_separation(board);
  search->scratch = new_layout(board->task);
  search->frontiers = NEW(Frontier, board->problem->kinds.count);
  search->cut = FIRST_CUT;
  use_all_room(search, &search->best);
  put_layout(board, &search->best);
  search->waiting = INT_MAX;
  search->attempt = SETTLE;
  search->separating = true;
  begin_separation(&search->separation, board, T[17] / 5);
}

void end_search(Search *search) {
  free_separation(&search->separation);
  free(search->best.spots);
  free(search->scratch.spots);
  free(search->frontiers);
  close_board(&search->board);
}

void offer_layout(Search *search, Layout *layout) {
  trim(search, layout);
  int gain = search->waiting - count_waiting(search, layout);
  if (!gain && !search->waiting) gain = search->best.sheets - layout->sheets;
  if (!gain && !search->waiting) gain = search->best.length - layout->length;
  if (gain <= 0) return;
  search->constructed = search->board.task->movable + 1;
  keep(search, layout);
}

static void construct_further(Search *search) {
  Board *board = &search->board;
  int piece = search->constructed++;
  if (piece == board->task->movable) {
    keep(search, &board->layout);
    search->improved = true;
  } else if (board->layout.spots[piece].sheet == WAITING || board->overlaps[piece]) {
    put_piece(board, piece, (Spot){.sheet = WAITING});
    place_first_fit(board, piece, search->frontiers + board->task->kind_of[piece]);
  }
}

// Puts a piece wherever it overlaps least. Fails if it finds no sheet that the piece fits.
static bool force_in(Board *board, int piece) {
  Trial best = {.loss = INFINITY};
  int looks = 2 * board->layout.sheets + 4, most_looks = 8 * board->layout.sheets * kind_of(board, piece)->poses;
  for (int k = 0; k < looks || (best.loss == INFINITY && k < most_looks); k++) {
    Trial trial = look_elsewhere(board, piece, false, best.loss);
    if (trial.loss < best.loss) best = trial;
  }
  if (best.loss < INFINITY) put_piece(board, piece, best.spot);
  return best.loss < INFINITY;
}

static bool begin_inserting(Search *search) {
  Board *board = &search->board;
  copy_layout(board->task, &search->scratch, &search->best);
  use_all_room(search, &search->scratch);
  put_layout(board, &search->scratch);
  // The smaller of a few waiting pieces: it is the likelier to fit.
  int chosen = -1;
  for (int draw = 0; draw < 3; draw++) {
    int piece = 0;
    for (int skip = random_below(&board->random, search->waiting);
         search->best.spots[piece].sheet != WAITING || skip--;)
      piece++;
    if (chosen < 0 || kind_of(board, piece)->size < kind_of(board, chosen)->size) chosen = piece;
  }
  return force_in(board, chosen);
}

static bool begin_shortening(Search *search, float share) {
  Board *board = &search->board;
  Layout *shorter = &search->scratch;
  copy_layout(board->task, shorter, &search->best);
  int last = shorter->sheets - 1, left = board->task->rooms.at[last].left, used = shorter->length - left;
  if (!used) return false;
  int by = greater(1, share * used), seam = left + random_below(&board->random, used);
  shorter->length -= by;
  for (Spot *spot = shorter->spots; spot < shorter->spots + board->task->movable; spot++) {
    if (spot->sheet != last) continue;
    Box range = range_of(pose_at(board, *spot), room_of(board->task, shorter, last));
    spot->at.x = clamp(spot->at.x - (spot->at.x > seam ? by : 0), range.left, range.right);
    if (!is_open(range)) spot->sheet = WAITING;
  }
  put_layout(board, shorter);
  for (int piece = 0; piece < board->task->movable; piece++) {
    if (shorter->spots[piece].sheet == WAITING && !force_in(board, piece)) return false;
  }
  return true;
}

static int draw_large_piece(Board *board) {
  int first = random_below(&board->random, board->task->movable);
  int second = random_below(&board->random, board->task->movable);
  return kind_of(board, first)->size > kind_of(board, second)->size ? first : second;
}

// Shakes a stuck layout.
static void swap_two(Board *board) {
  int first = draw_large_piece(board), second = draw_large_piece(board);
  Spot from = board->layout.spots[first], to = board->layout.spots[second];
  if (from.sheet == WAITING || to.sheet == WAITING) return;
  Spot there = {to.sheet, from.pose, to.at}, here = {from.sheet, to.pose, from.at};
  if (!is_open(range_at(board, there)) || !is_open(range_at(board, here))) return;
  there.at = clamped(there.at, range_at(board, there));
  here.at = clamped(here.at, range_at(board, here));
  put_piece(board, first, there);
  put_piece(board, second, here);
}

static bool is_compressing(const Search *search) { return search->progress > T[16]; }

// A few pieces have few layouts, so a search among them that has long found nothing is over.
static bool is_exhausted(const Search *search) {
  double pieces = search->board.task->movable;
  return search->board.pairs->work - search->work_at_best > 1e6 * pieces * pieces * pieces;
}

static void begin_attempt(Search *search) {
  search->finished = (!search->waiting && !search->shortens) || is_exhausted(search);
  if (search->finished) return;
  int patience = T[17];
  reset_weights(&search->board);
  if (search->waiting) {
    search->attempt = INSERT;
    search->separating = begin_inserting(search);
  } else {
    float cut = search->cut;
    if (is_compressing(search)) {
      cut = T[19] * (1 - search->progress) / (1 - T[16]) + 2e-5f, patience /= 3;
    } else if (cut > T[18]) {
      patience /= 5;
    }
    search->attempt = SHORTEN;
    search->separating = begin_shortening(search, cut);
    if (!search->separating) search->cut = larger(search->cut / 2, 1e-6f);
  }
  search->board.pairs->work += 100;
  if (search->separating) begin_separation(&search->separation, &search->board, patience);
}

static void after_giving_up(Search *search) {
  search->failures++;
  bool is_last_resort = search->attempt == SHORTEN && search->cut <= T[18] && !is_compressing(search);
  if (is_last_resort || (search->attempt == INSERT && search->failures % 8)) {
    swap_two(&search->board);
    begin_separation(&search->separation, &search->board, T[17]);
    search->separating = !is_exhausted(search);
    return;
  }
  if (search->attempt == SHORTEN) search->cut = larger(T[18], search->cut / 2);
  search->separating = false;
}

void search_further(Search *search) {
  if (!search->separating) {
    return search->constructed <= search->board.task->movable ? construct_further(search) : begin_attempt(search);
  }
  Outcome outcome = separate_further(&search->separation, &search->board);
  if (outcome == MOVING) return;
  if (search->attempt == SETTLE) {
    search->separating = false;
    reset_weights(&search->board);
  } else if (outcome == GAVE_UP) {
    after_giving_up(search);
  } else {
    keep(search, &search->board.layout);
    search->improved = true;
  }
}
