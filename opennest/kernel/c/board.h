// The layout being worked on, in which pieces may overlap: who overlaps whom, how badly, and how much that counts.
//
// loss    How bad one overlap is, from its depth and the sizes of the two pieces.
// weight  What a pair's loss is multiplied by. It grows while they overlap, and fades when they do not.
#pragma once

#include "neighbours.h"
#include "pairs.h"
#include "random.h"

// Keeps losses well within the range of a float.
static const float LOSS_SCALE = 0x1p-40f;

// With the depth as a share of the pieces' size, a loss is floor + depth + stiffness * depth^2, times their area.
typedef struct {
  float floor, stiffness;
} Loss;

typedef struct {
  const Problem *problem;
  const Task *task;
  Pairs *pairs;
  Random random;
  Layout layout;
  Neighbours neighbours;
  Loss loss;
  uint64_t *overlapping;  // [piece][word]
  int *overlaps;          // of each piece
  float *losses;          // [higher piece][lower piece], where they overlap
  float *weights;         // [piece][piece]
  // Weights fade by raising the least weight, so that pairs which are apart cost no time.
  float least_weight;
} Board;

typedef struct {
  Spot spot;
  float loss;  // weighted
  Exit worst;
} Trial;

void open_board(Board *board, const Problem *problem, const Task *task, Pairs *pairs, uint64_t seed);
void close_board(Board *board);

// The piece's loss at a spot. It gives up once that reaches `bound`.
Trial try_spot(Board *board, int piece, Spot spot, float bound);

void put_piece(Board *board, int piece, Spot spot);
void put_layout(Board *board, const Layout *layout);

// Puts the piece there only if its unweighted loss would be under `bound`.
void put_piece_within(Board *board, int piece, Spot spot, float bound);

void set_loss(Board *board, Loss loss);
float loss_of_piece(const Board *board, int piece);

// Unweighted; 0 means that the layout is valid. Also gives the greatest loss of one pair.
float total_loss(const Board *board, float *greatest);

void reset_weights(Board *board);
void raise_weights(Board *board, float greatest_loss);

static inline const Kind *kind_of(const Board *board, int piece) {
  return board->problem->kinds.at + board->task->kind_of[piece];
}

static inline const Pose *pose_at(const Board *board, Spot spot) { return board->problem->poses.at + spot.pose; }

static inline Box range_at(const Board *board, Spot spot) {
  return range_of(pose_at(board, spot), room_of(board->task, &board->layout, spot.sheet));
}

static inline Box box_at(const Board *board, Spot spot) { return shifted(pose_at(board, spot)->box, spot.at); }

static inline float larger(float a, float b) { return a > b ? a : b; }

static inline float weight_of(const Board *board, int piece, int other) {
  return larger(board->weights[piece * board->task->pieces + other], board->least_weight);
}
