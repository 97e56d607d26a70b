#include "board.h"

static const float HEAVIEST = 1e12f;

void open_board(Board *board, const Problem *problem, const Task *task, Pairs *pairs, uint64_t seed) {
  int pieces = task->pieces;
  *board = (Board){.problem = problem,
                   .task = task,
                   .pairs = pairs,
                   .random = {seed},
                   .layout = new_layout(task),
                   .neighbours = new_neighbours(pieces, task->rooms.count),
                   .overlapping = NEW(uint64_t, pieces *(pieces / 64 + 1)),
                   .overlaps = NEW(int, pieces),
                   .losses = NEW(float, pieces *pieces),
                   .weights = NEW(float, pieces *pieces),
                   .least_weight = 1};
}

void close_board(Board *board) {
  free(board->layout.spots);
  free_neighbours(&board->neighbours);
  free(board->overlapping);
  free(board->overlaps);
  free(board->losses);
  free(board->weights);
}

static inline float loss_of(const Pose *first, const Pose *second, float depth) {
  float size = first->root_size * second->root_size;
  return (depth + T[0] * size) * size * 0x1p-40f;
}

Trial try_spot(Board *board, int piece, Spot spot, float bound) {
  const Pose *pose = pose_at(board, spot);
  Query near = query_box(&board->neighbours, spot.sheet, shifted(pose->box, spot.at));
  Trial trial = {.spot = spot};
  float worst = 0;
  int steps = 2;
  EACH_BIT(other, board->neighbours.words, answer_word(near, word) & ~((uint64_t)(word == piece / 64) << piece % 64)) {
    Spot fixed = board->layout.spots[other];
    Exit exit = way_out(board->pairs, fixed.pose, spot.pose, minus(spot.at, fixed.at));
    steps++;
    if (!exit.depth) continue;
    float loss = loss_of(pose, pose_at(board, fixed), exit.depth) * weight_of(board, piece, other);
    if (loss > worst) worst = loss, trial.worst = exit;
    if ((trial.loss += loss) >= bound) goto done;
  }
done:
  board->pairs->work += steps;
  return trial;
}

static inline void toggle_overlap(Board *board, int piece, int other, int change) {
  int words = board->neighbours.words;
  board->overlapping[piece * words + other / 64] ^= 1ull << other % 64;
  board->overlapping[other * words + piece / 64] ^= 1ull << piece % 64;
  board->overlaps[piece] += change;
  board->overlaps[other] += change;
}

static void lift_piece(Board *board, int piece) {
  int words = board->neighbours.words;
  EACH_BIT(other, words, board->overlapping[piece * words + word]) toggle_overlap(board, piece, other, -1);
}

static void set_spot(Board *board, int piece, Spot spot) {
  board->layout.spots[piece] = spot;
  enter_piece(&board->neighbours, piece, spot.sheet, box_at(board, spot));
}

// Notes the piece's overlaps with the pieces from `first` on.
static void note_overlaps(Board *board, int piece, int first) {
  Spot spot = board->layout.spots[piece];
  if (spot.sheet == WAITING) return;
  Query near = query_box(&board->neighbours, spot.sheet, box_at(board, spot));
  EACH_NEAR(other, &board->neighbours, near) {
    if (other == piece || other < first) continue;
    Spot fixed = board->layout.spots[other];
    float depth = way_out(board->pairs, fixed.pose, spot.pose, minus(spot.at, fixed.at)).depth;
    board->pairs->work++;
    if (!depth) continue;
    toggle_overlap(board, piece, other, 1);
    board->losses[greater(piece, other) * board->task->pieces + lesser(piece, other)] =
        loss_of(pose_at(board, spot), pose_at(board, fixed), depth);
  }
  board->pairs->work += 4;
}

void put_piece(Board *board, int piece, Spot spot) {
  lift_piece(board, piece);
  set_spot(board, piece, spot);
  note_overlaps(board, piece, 0);
}

void put_layout(Board *board, const Layout *layout) {
  board->layout.sheets = layout->sheets;
  board->layout.length = layout->length;
  Point extent = {};
  for (int sheet = 0; sheet < layout->sheets; sheet++) {
    Box room = room_of(board->task, layout, sheet);
    extent = (Point){greater(extent.x, room.right), greater(extent.y, room.top)};
  }
  spread_bins(&board->neighbours, extent);
  for (int piece = 0; piece < board->task->pieces; piece++) {
    lift_piece(board, piece);
    set_spot(board, piece, layout->spots[piece]);
  }
  for (int piece = 0; piece < board->task->movable; piece++) note_overlaps(board, piece, piece);
}

#define EACH_OVERLAP(high, low, board)                                                          \
  for (int low = 0, words = (board)->neighbours.words; low < (board)->task->movable; low++)     \
    if ((board)->overlaps[low]) EACH_BIT(high, words, (board)->overlapping[low * words + word]) \
  if (high > low)

float total_loss(const Board *board, float *greatest) {
  float total = *greatest = 0;
  EACH_OVERLAP(high, low, board) {
    float loss = board->losses[high * board->task->pieces + low];
    total += loss;
    *greatest = larger(*greatest, loss);
  }
  board->pairs->work += board->task->movable / 4;
  return total;
}

void reset_weights(Board *board) {
  int pairs = board->task->pieces * board->task->pieces;
  memset(board->weights, 0, pairs * sizeof(float));
  board->least_weight = 1;
  board->pairs->work += pairs / 128;
}

void raise_weights(Board *board, float greatest_loss) {
  int pieces = board->task->pieces;
  EACH_OVERLAP(high, low, board) {
    float rise = T[1] + T[2] * board->losses[high * pieces + low] / greatest_loss;
    float weight = weight_of(board, high, low) * rise / T[3], most = HEAVIEST * board->least_weight;
    board->weights[high * pieces + low] = board->weights[low * pieces + high] = weight < most ? weight : most;
  }
  board->least_weight /= T[3];
  if (board->least_weight > HEAVIEST) {
    for (int k = 0; k < pieces * pieces; k++) {
      board->weights[k] = board->weights[k] > board->least_weight ? board->weights[k] / board->least_weight : 0;
    }
    board->least_weight = 1;
  }
}
