#include "move.h"

#include <math.h>

// The wall that stops a step, as a way out of it; or no way out if there is none.
static inline Exit wall_against(Box range, Point at, float dx, float dy) {
  if ((at.x <= range.left && dx < 0) || (at.x >= range.right && dx > 0)) return (Exit){1, dx < 0 ? 1 : -1, 0};
  if ((at.y <= range.bottom && dy < 0) || (at.y >= range.top && dy > 0)) return (Exit){1, 0, dy < 0 ? 1 : -1};
  return (Exit){};
}

Trial descend(Board *board, int piece, Trial from) {
  Trial at = from, best = from;
  Box range = range_at(board, from.spot);
  Exit last = {};
  for (int step = 0; step < T[4] && at.loss > 0; step++) {
    Exit out = at.worst;
    float depth = out.depth + 1, dx = depth * out.x, dy = depth * out.y;
    Exit wall = wall_against(range, at.spot.at, dx, dy);
    if (wall.depth) last = wall;
    // A step back into what was just left goes to the corner between the two instead.
    if (last.x * dx + last.y * dy < 0) {
      float sine = last.x * out.y - last.y * out.x;
      if (fabsf(sine) >= .05f) {
        dx = -last.y * depth / sine, dy = last.x * depth / sine;
      } else if (step > 1) {
        break;
      }
    }
    Spot next = {at.spot.sheet, at.spot.pose, clamped(plus(at.spot.at, (Point){rounded(dx), rounded(dy)}), range)};
    float bound = T[5] * best.loss;
    at = try_spot(board, piece, next, bound);
    if (at.loss >= bound) break;
    if (at.loss < best.loss) best = at;
    last = out;
  }
  return best;
}

// A stretch of `span` within low..high, about `middle`.
static inline void narrow(int *low, int *high, int middle, int span) {
  *low = greater(*low, lesser(middle - span / 2, *high - span));
  *high = lesser(*high, *low + span);
}

Trial look_elsewhere(Board *board, int piece, bool nearby, float bound) {
  static Map map;
  const Kind *kind = kind_of(board, piece);
  Random *random = &board->random;
  Spot spot = board->layout.spots[piece];
  spot.pose = kind->first_pose + random_below(random, kind->poses);
  if (!nearby) spot.sheet = random_below(random, board->layout.sheets);
  Box range = range_at(board, spot);
  Trial best = {.loss = INFINITY};
  if (!is_open(range)) return best;
  if (!nearby) {
    spot.at.x = range.left + random_below(random, range.right - range.left + 1);
    spot.at.y = range.bottom + random_below(random, range.top - range.bottom + 1);
  }
  int span = (nearby ? T[11] : T[12]) * kind->pitch;
  narrow(&range.left, &range.right, spot.at.x, span);
  narrow(&range.bottom, &range.top, spot.at.y, span);
  draw_map(&map, board, piece, spot, range);
  for (int k = 0; k < T[6] && best.loss > 0; k++) {
    Trial trial = try_spot(board, piece, take_lowest(&map, board), INFINITY);
    if (trial.loss < T[13] * bound) trial = descend(board, piece, trial);
    if (trial.loss < best.loss) best = trial;
  }
  return best;
}

static Trial sample_elsewhere(Board *board, int piece) {
  const Kind *kind = kind_of(board, piece);
  Random *random = &board->random;
  Trial lead[3], best = {.loss = INFINITY};
  for (int k = 0; k < 3; k++) lead[k].loss = INFINITY;
  for (int n = 0; n < T[14]; n++) {
    Spot spot = board->layout.spots[piece];
    Box old = pose_at(board, spot)->box;
    spot.pose = kind->first_pose + random_below(random, kind->poses);
    Box range = range_at(board, spot);
    if (!is_open(range)) continue;
    if (n % 3 == 0)
      spot.at = clamped(plus(spot.at, (Point){(random_share(random) - .5f) * (old.right - old.left),
                                              (random_share(random) - .5f) * (old.top - old.bottom)}),
                        range);
    else
      spot.at = (Point){range.left + random_below(random, range.right - range.left + 1),
                        range.bottom + random_below(random, range.top - range.bottom + 1)};
    Trial t = try_spot(board, piece, spot, lead[2].loss);
    for (int k = 0; k < 3; k++)
      if (t.loss < lead[k].loss) {
        Trial swap = lead[k];
        lead[k] = t;
        t = swap;
      }
  }
  for (int k = 0; k < 3 && best.loss > 0 && lead[k].loss < INFINITY; k++) {
    Trial t = descend(board, piece, lead[k]);
    if (t.loss < best.loss) best = t;
  }
  return best;
}

void move_piece(Board *board, int piece, float *rival) {
  Spot now = board->layout.spots[piece];
  Trial best = descend(board, piece, try_spot(board, piece, now, INFINITY));
  if (best.loss > T[7] * *rival * board->least_weight) {
    Trial other = T[14] ? sample_elsewhere(board, piece)
                        : look_elsewhere(board, piece, random_share(&board->random) < T[8], best.loss);
    if (other.loss < INFINITY) {
      float found = other.loss / board->least_weight;
      *rival = found < *rival ? found : *rival * T[15] + 1e-6f * found;
    }
    if (other.loss < best.loss) best = other;
  }
  if (best.spot.at.x != now.at.x || best.spot.at.y != now.at.y || best.spot.pose != now.pose ||
      best.spot.sheet != now.sheet) {
    put_piece(board, piece, best.spot);
  }
}
