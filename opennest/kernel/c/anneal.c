#include "anneal.h"

#include <math.h>

enum { COOLING_SWEEPS = 18, SCALES = 5 };
// The rise in loss that is usually accepted, as a share of the area of a mean piece.
static const float HEAT = .04f;
static const float STIFFNESS = 5;
// A move spans this share of the piece's size, or that halved a few times.
static const float REACH = .2f;

// Exponentially distributed, near enough: the bits of a float are close to its logarithm.
static inline float random_rise(Random *random) {
  union {
    float share;
    int bits;
  } drawn = {random_share(random) + 0x1p-24f};
  return (127 - drawn.bits * 0x1p-23f) * logf(2);
}

static void jiggle(Board *board, int piece, float heat) {
  Random *random = &board->random;
  Spot spot = board->layout.spots[piece];
  float reach = kind_of(board, piece)->size * REACH / (1 << random_below(random, SCALES));
  float x = random_share(random) - .5f, y = random_share(random) - .5f;
  spot.at = clamped(plus(spot.at, (Point){x * reach, y * reach}), range_at(board, spot));
  put_piece_within(board, piece, spot, loss_of_piece(board, piece) + heat * random_rise(random));
}

void begin_annealing(Board *board) { set_loss(board, (Loss){.stiffness = STIFFNESS}); }

void anneal(Board *board, int sweeps_left) {
  float size = board->problem->mean_size;
  float heat = HEAT * size * size * LOSS_SCALE * lesser(sweeps_left, COOLING_SWEEPS) / COOLING_SWEEPS;
  for (int piece = 0; piece < board->task->movable; piece++) {
    if (board->layout.spots[piece].sheet != WAITING) jiggle(board, piece, heat);
  }
  board->pairs->work += board->task->movable;
}
