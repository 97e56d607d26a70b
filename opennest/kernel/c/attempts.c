#include "attempts.h"

#include <math.h>

void use_all_room(const Task *task, Layout *layout) {
  layout->sheets = task->rooms.count;
  layout->length = task->rooms.at[layout->sheets - 1].right;
}

// Puts a piece wherever it overlaps least.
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

static int draw_waiting_piece(Board *board, int waiting) {
  int piece = 0, skip = random_below(&board->random, waiting);
  while (board->layout.spots[piece].sheet != WAITING || skip--) piece++;
  return piece;
}

bool insert_one(Board *board, int waiting) {
  use_all_room(board->task, &board->layout);
  put_layout(board, &board->layout);
  // The smallest of a few is the likeliest to fit.
  int chosen = draw_waiting_piece(board, waiting);
  for (int draw = 0; draw < 2; draw++) {
    int piece = draw_waiting_piece(board, waiting);
    if (kind_of(board, piece)->size < kind_of(board, chosen)->size) chosen = piece;
  }
  return force_in(board, chosen);
}

// At a random piece of the last sheet, and so most often among small pieces, which give way most easily.
static int draw_seam(Board *board) {
  int seam = 0, seen = 0;
  for (const Spot *spot = board->layout.spots; spot < board->layout.spots + board->task->movable; spot++) {
    if (spot->sheet == board->layout.sheets - 1 && !random_below(&board->random, ++seen)) seam = spot->at.x;
  }
  return seam;
}

bool shorten(Board *board, float share) {
  Layout *layout = &board->layout;
  int last = layout->sheets - 1, left = board->task->rooms.at[last].left, used = layout->length - left;
  if (!used) return false;
  int by = greater(1, share * used), seam = draw_seam(board);
  layout->length -= by;
  for (Spot *spot = layout->spots; spot < layout->spots + board->task->movable; spot++) {
    if (spot->sheet != last) continue;
    Box range = range_at(board, *spot);
    spot->at.x = clamp(spot->at.x - (spot->at.x > seam ? by : 0), range.left, range.right);
    if (!is_open(range)) spot->sheet = WAITING;
  }
  put_layout(board, layout);
  for (int piece = 0; piece < board->task->movable; piece++) {
    if (layout->spots[piece].sheet == WAITING && !force_in(board, piece)) return false;
  }
  return true;
}
