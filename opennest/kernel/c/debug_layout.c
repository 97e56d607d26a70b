// Checks everything that a Layout caches against a rebuild from its placements alone.
#include <math.h>

#include "layout.h"

// The checks have fields of their own. Building one in the search's cache would count as steps, and change the result.
static PairCache reference;

void reset_reference_cache(const PairCache *cache) {
  close_pair_cache(&reference);
  open_pair_cache(&reference, cache->problem, cache->max_cells);
}

static bool has_bit(const uint64_t *set, int item) { return set[item / 64] >> item % 64 & 1; }

static bool is_colliding(const Layout *layout, int item, int other) {
  return has_bit(layout->colliding + item * layout->neighbours.words, other);
}

// Checks that the item lies on a sheet that is in use, in a pose of its own type.
static void check_placement(const Layout *layout, int item) {
  Placement placement = layout->solution.placements[item];
  if (placement.sheet == UNPLACED) return;
  const ItemType *type = type_of(layout, item);
  int sheets = item < layout->task->movable ? layout->solution.sheets : layout->task->containers.count;
  ASSERT(placement.sheet >= 0 && placement.sheet < sheets);
  ASSERT(placement.pose >= type->first_pose && placement.pose < type->first_pose + type->poses);
}

// Checks the item's bit in every set of the neighbour index.
static void check_neighbour_sets(const Layout *layout, int item) {
  const Neighbours *index = &layout->neighbours;
  Placement placement = layout->solution.placements[item];
  for (int sheet = 0; sheet < layout->task->containers.count; sheet++) {
    ASSERT(has_bit(index->on_sheet + sheet * index->words, item) == (sheet == placement.sheet));
  }
  Box box = box_at(layout, placement);
  for (int bin = 0; bin < BINS; bin++) {
    ASSERT(has_bit(bin_set(index, LEFT, bin), item) == (bin_of(box.left, index->x_shift) <= bin));
    ASSERT(has_bit(bin_set(index, BOTTOM, bin), item) == (bin_of(box.bottom, index->y_shift) <= bin));
    ASSERT(has_bit(bin_set(index, RIGHT, bin), item) == (bin_of(box.right, index->x_shift) >= bin));
    ASSERT(has_bit(bin_set(index, TOP, bin), item) == (bin_of(box.top, index->y_shift) >= bin));
  }
}

static float reference_depth(Placement fixed, Placement moving) {
  return penetration_of(&reference, fixed.pose, moving.pose, minus(moving.at, fixed.at)).depth;
}

// Checks whether two items are recorded as colliding, and with what loss. Two items in the same pose can get slightly
// different depths according to which of them moved last, so either depth is accepted.
static void check_collision(const Layout *layout, int low, int high) {
  Placement first = layout->solution.placements[low], second = layout->solution.placements[high];
  bool recorded = is_colliding(layout, low, high);
  ASSERT(recorded == is_colliding(layout, high, low));
  if (first.sheet == UNPLACED || first.sheet != second.sheet || low >= layout->task->movable ||
      is_trusted_beside(layout, shift_of(layout, low, first), high)) {
    ASSERT(!recorded);
    return;
  }
  if (!recorded && !boxes_meet(box_at(layout, first), box_at(layout, second))) return;
  float depth = reference_depth(first, second), reverse_depth = reference_depth(second, first);
  ASSERT(recorded == (depth > 0) || recorded == (reverse_depth > 0));
  if (!recorded) return;
  float loss = *stored_loss(layout, low, high);
  ASSERT(loss == collision_loss(layout, first, second, max_float(depth, TOUCHING_DEPTH)) ||
         loss == collision_loss(layout, first, second, max_float(reverse_depth, TOUCHING_DEPTH)));
}

static void check_weight(const Layout *layout, int low, int high) {
  int items = layout->task->items;
  float weight = layout->weights[low * items + high];
  ASSERT(weight == layout->weights[high * items + low]);
  ASSERT(weight >= 0 && weight <= MAX_WEIGHT * layout->min_weight);
}

void check_layout(const Layout *layout) {
  int items = layout->task->items;
  ASSERT(layout->min_weight >= 1 && layout->min_weight <= MAX_WEIGHT);
  for (int item = 0; item < items; item++) {
    check_placement(layout, item);
    check_neighbour_sets(layout, item);
    ASSERT(!is_colliding(layout, item, item));
    int collisions = 0;
    for (int other = 0; other < items; other++) collisions += is_colliding(layout, item, other);
    ASSERT(collisions == layout->collision_counts[item]);
    for (int other = item + 1; other < items; other++) {
      check_collision(layout, item, other);
      check_weight(layout, item, other);
    }
  }
}

void check_total_loss(const Layout *layout, float total) {
  check_layout(layout);
  float sum = 0;
  for (int low = 0; low < layout->task->items; low++) {
    for (int high = low + 1; high < layout->task->items; high++) {
      if (is_colliding(layout, low, high)) sum += *stored_loss(layout, low, high);
    }
  }
  ASSERT(isfinite(total) && total == sum);
}
