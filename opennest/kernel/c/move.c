#include "move.h"

#include <math.h>

// Returns the direction away from the side of `range` that blocks a step, or all zeros if no side does.
static inline Penetration wall_against(Box range, Point at, float dx, float dy) {
  if ((at.x <= range.left && dx < 0) || (at.x >= range.right && dx > 0)) return (Penetration){1, dx < 0 ? 1 : -1, 0};
  if ((at.y <= range.bottom && dy < 0) || (at.y >= range.top && dy > 0)) return (Penetration){1, 0, dy < 0 ? 1 : -1};
  return (Penetration){};
}

Sample descend(Layout *layout, int item, Sample from) {
  Sample current = from, best = from;
  Box range = inner_fit_at(layout, from.placement);
  Penetration previous = {};
  for (int step = 0; step < MAX_DESCENT_STEPS && current.loss > 0; step++) {
    Penetration out = current.worst;
    // One more unit keeps the item clear after rounding.
    float depth = out.depth + 1, dx = depth * out.x, dy = depth * out.y;
    Penetration wall = wall_against(range, current.placement.at, dx, dy);
    if (wall.depth) previous = wall;
    // A step back into what was just left slides along it instead, to the corner between the two.
    if (previous.x * dx + previous.y * dy < 0) {
      float sine = previous.x * out.y - previous.y * out.x;
      if (fabsf(sine) >= MIN_CORNER_SINE) {
        dx = -previous.y * depth / sine;
        dy = previous.x * depth / sine;
      } else if (step > 1) {
        break;  // The item is wedged between parallel sides.
      }
    }
    Placement next = current.placement;
    next.at = clamped(plus(next.at, (Point){rounded(dx), rounded(dy)}), range);
    float bound = HOPEFUL_STEP * best.loss;
    current = evaluate(layout, item, next, bound);
    if (current.loss >= bound) break;
    if (current.loss < best.loss) best = current;
    previous = out;
  }
  return best;
}

// Narrows low..high to a length of at most `span`, as nearly centred on `middle` as it can be.
static inline void narrow(int *low, int *high, int middle, int span) {
  *low = max_int(*low, min_int(middle - span / 2, *high - span));
  *high = min_int(*high, *low + span);
}

Sample sample_around(Layout *layout, int item, const Placement *nearby, float bound) {
  static LossMap map;
  const ItemType *type = type_of(layout, item);
  Random *random = &layout->random;
  Placement placement = nearby ? *nearby : (Placement){};
  placement.pose = type->first_pose + random_below(random, type->poses);
  if (!nearby) placement.sheet = random_below(random, layout->solution.sheets);
  Box range = inner_fit_at(layout, placement);
  if (!is_nonempty(range)) return (Sample){.loss = INFINITY};
  if (!nearby) {
    placement.at.x = range.left + random_below(random, range.right - range.left + 1);
    placement.at.y = range.bottom + random_below(random, range.top - range.bottom + 1);
  }
  int span = (nearby ? NEARBY_CELLS : WINDOW - 1) * type->pitch;
  narrow(&range.left, &range.right, placement.at.x, span);
  narrow(&range.bottom, &range.top, placement.at.y, span);
  draw_loss_map(&map, layout, item, placement, range);
  Sample sample = evaluate(layout, item, pop_lowest(&map, layout), INFINITY);
  return sample.loss < HOPEFUL_START * bound ? descend(layout, item, sample) : sample;
}

// Returns whether an item has left its trusted place, and that is still within its sheet.
static bool may_go_back(const Layout *layout, int item) {
  if (!layout->trusted) return false;
  Placement start = layout->trusted[item];
  if (start.sheet == UNPLACED || start.sheet >= layout->solution.sheets) return false;
  return !is_same_placement(start, layout->solution.placements[item]) &&
         start.at.x <= inner_fit_at(layout, start).right;
}

void move_item(Layout *layout, int item, bool may_jump) {
  ASSERT(item < layout->task->movable);
  Placement now = layout->solution.placements[item];
  Sample best = descend(layout, item, evaluate(layout, item, now, INFINITY));
  if (best.loss > 0 && may_jump) {
    bool stays_near = random_share(&layout->random) < (layout->task->values ? TRADE_NEARBY_CHANCE : NEARBY_CHANCE);
    Sample other = sample_around(layout, item, stays_near ? &now : nullptr, best.loss);
    if (other.loss < best.loss) best = other;
  }
  // A tight place is often free only on the true outlines, so no scan would lead back to it.
  if (best.loss > 0 && may_go_back(layout, item)) {
    Sample back = evaluate(layout, item, layout->trusted[item], best.loss);
    if (back.loss < best.loss) best = back;
  }
  if (!is_same_placement(best.placement, now)) place_item(layout, item, best.placement);
}
