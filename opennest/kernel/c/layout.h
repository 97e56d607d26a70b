// The layout that the search works on. Its items may collide, and it keeps track of which do, and how badly.
//
// collision  Two items that overlap.
// loss       How bad one collision is, from its penetration depth and the sizes of the two items.
// weight     What a pair's loss is multiplied by. It grows while the pair collides, and decays while it does not.
// sample     A placement that has been tried for an item, with the weighted loss that the item would have there.
#pragma once

#include "neighbours.h"
#include "pair_cache.h"
#include "random.h"

// These keep losses, weights and their products well within the range of a float.
static const float LOSS_SCALE = 0x1p-40f, MAX_WEIGHT = 1e12f;

// With the depth as a share of the items' size, a loss is floor + depth + stiffness * depth^2, times their area.
typedef struct {
  float floor, stiffness;
} LossFunction;

typedef struct {
  const Problem *problem;
  const Task *task;
  PairCache *cache;
  Random random;
  Solution solution;
  Placement *trusted;  // [item]: places that are known to be apart on the true outlines, or null if none are.
  Neighbours neighbours;
  LossFunction loss_function;
  uint64_t *colliding;    // [item][word]: a bitset of the items that it collides with.
  int *collision_counts;  // [item]
  float *losses;          // [higher item][lower item], valid only where they collide.
  float *weights;         // [item][item]
  // No weight counts as less than this. Raising it makes all weights decay, so pairs that are apart cost no time.
  float min_weight;
} Layout;

typedef struct {
  Placement placement;
  float loss;
  Penetration worst;  // The way out of the collision with the greatest weighted loss.
} Sample;

// Sets up a layout in which every item is unplaced.
void open_layout(Layout *layout, const Problem *problem, const Task *task, PairCache *cache, uint64_t seed);
void close_layout(Layout *layout);

// Returns the sample for an item at a placement, without moving it. It stops adding up once the loss reaches `bound`.
Sample evaluate(Layout *layout, int item, Placement placement, float bound);

// Moves an item, and brings its collisions up to date.
void place_item(Layout *layout, int item, Placement placement);

// Moves an item only if its unweighted loss there would be below `bound`.
void place_item_if_below(Layout *layout, int item, Placement placement, float bound);

// Moves every item to its place in a solution, which may be the layout's own, and finds all collisions afresh.
void load_solution(Layout *layout, const Solution *solution);

// Changes the loss function, and works out the loss of every collision again.
void set_loss_function(Layout *layout, LossFunction function);

// Returns the unweighted loss of all the collisions of one item.
float loss_of_item(const Layout *layout, int item);

// Returns the unweighted loss of all collisions, which is 0 for a valid layout. Writes the worst one's to `greatest`.
float total_loss(const Layout *layout, float *greatest);

// Makes all weights equal.
void reset_weights(Layout *layout);

// Raises the weight of each colliding pair, the more the nearer its loss is to the greatest, and lets the others decay.
void update_weights(Layout *layout, float greatest_loss);

// These three exist only in the debug build, in debug_layout.c.
void reset_reference_cache(const PairCache *cache);
void check_layout(const Layout *layout);
void check_total_loss(const Layout *layout, float total);

static inline const ItemType *type_of(const Layout *layout, int item) {
  return &AT(layout->problem->types, layout->task->type_of[item]);
}

static inline const Pose *pose_at(const Layout *layout, Placement placement) {
  return &AT(layout->problem->poses, placement.pose);
}

// Returns where an item may lie in the placement's pose, on the placement's sheet.
static inline Box inner_fit_at(const Layout *layout, Placement placement) {
  return inner_fit(pose_at(layout, placement), container_of(layout->task, &layout->solution, placement.sheet));
}

static inline Box box_at(const Layout *layout, Placement placement) {
  return shifted(pose_at(layout, placement)->box, placement.at);
}

static inline bool is_same_placement(Placement a, Placement b) {
  return a.at.x == b.at.x && a.at.y == b.at.y && a.pose == b.pose && a.sheet == b.sheet;
}

// How far an item lies from its trusted place, as one number. It is UNTRUSTED in another pose or on another sheet.
typedef int64_t Shift;
static const Shift UNTRUSTED = INT64_MIN;

static inline Shift shift_of(const Layout *layout, int item, Placement placement) {
  if (!layout->trusted) return UNTRUSTED;
  Placement start = layout->trusted[item];
  if (start.pose != placement.pose || start.sheet != placement.sheet) return UNTRUSTED;
  return (Shift)(placement.at.x - start.at.x) * (1ll << 32) + (placement.at.y - start.at.y);
}

// Returns whether an item has the same shift as another. The two then lie as they did at the start, so they do not
// collide, even if their coarse rings overlap.
static inline bool is_trusted_beside(const Layout *layout, Shift shift, int other) {
  return shift != UNTRUSTED && shift == shift_of(layout, other, layout->solution.placements[other]);
}

static inline float max_float(float a, float b) { return a > b ? a : b; }

static inline float weight_of(const Layout *layout, int item, int other) {
  return max_float(layout->weights[item * layout->task->items + other], layout->min_weight);
}

// Returns the unweighted loss of two placements that overlap by `depth`.
static inline float collision_loss(const Layout *layout, Placement first, Placement second, float depth) {
  LossFunction function = layout->loss_function;
  float size = pose_at(layout, first)->root_size * pose_at(layout, second)->root_size;
  return (depth * (size + function.stiffness * depth) + function.floor * size * size) * LOSS_SCALE;
}

// Returns where the loss of a colliding pair is kept.
static inline float *stored_loss(const Layout *layout, int item, int other) {
  return layout->losses + max_int(item, other) * layout->task->items + min_int(item, other);
}
