#include "separate.h"

#include <math.h>

static const float REAL_GAIN = .98f;

Separation new_separation(const Board *board) { return (Separation){.least = new_layout(board->task)}; }

void free_separation(Separation *separation) {
  free(separation->queue.at);
  free(separation->least.spots);
}

static void queue_round(Separation *separation, Board *board) {
  separation->queue.count = 0;
  for (int piece = 0; piece < board->task->movable; piece++) {
    if (board->overlaps[piece]) APPEND(separation->queue, piece);
  }
}

void begin_separation(Separation *separation, Board *board, int patience, bool may_jump) {
  separation->may_jump = may_jump;
  separation->least_loss = INFINITY;
  separation->idle_rounds = 0;
  separation->patience = patience;
  set_loss(board, (Loss){.floor = LOSS_FLOOR});
  reset_weights(board);
  queue_round(separation, board);
}

static Outcome end_round(Separation *separation, Board *board) {
  float greatest, loss = total_loss(board, &greatest);
  if (!loss) return SEPARATED;
  separation->idle_rounds = loss < REAL_GAIN * separation->least_loss ? 0 : separation->idle_rounds + 1;
  if (loss < separation->least_loss) {
    separation->least_loss = loss;
    copy_layout(board->task, &separation->least, &board->layout);
  }
  if (separation->idle_rounds >= separation->patience) {
    put_layout(board, &separation->least);
    return GAVE_UP;
  }
  raise_weights(board, greatest);
  queue_round(separation, board);
  return MOVING;
}

Outcome separate_further(Separation *separation, Board *board) {
  if (!separation->queue.count) return end_round(separation, board);
  int *drawn = separation->queue.at + random_below(&board->random, separation->queue.count), piece = *drawn;
  *drawn = separation->queue.at[--separation->queue.count];
  if (board->overlaps[piece]) move_piece(board, piece, separation->may_jump);
  return MOVING;
}
