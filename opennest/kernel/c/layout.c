#include "layout.h"

void open_layout(Layout *layout, const Problem *problem, const Task *task, PairCache *cache, uint64_t seed) {
  int items = task->items;
  *layout = (Layout){.problem = problem,
                     .task = task,
                     .cache = cache,
                     .random = {seed},
                     .solution = new_solution(task),
                     .neighbours = new_neighbours(items, task->containers.count),
                     .colliding = NEW(uint64_t, items *(items / 64 + 1)),
                     .collision_counts = NEW(int, items),
                     .losses = NEW(float, items *items),
                     .weights = NEW(float, items *items),
                     .min_weight = 1};
}

void close_layout(Layout *layout) {
  free(layout->solution.placements);
  free(layout->trusted);
  free_neighbours(&layout->neighbours);
  free(layout->colliding);
  free(layout->collision_counts);
  free(layout->losses);
  free(layout->weights);
}

float loss_of_item(const Layout *layout, int item) {
  float total = 0;
  int words = layout->neighbours.words;
  EACH_BIT(other, words, layout->colliding[item * words + word]) total += *stored_loss(layout, item, other);
  return total;
}

Sample evaluate(Layout *layout, int item, Placement placement, float bound) {
  const Pose *pose = pose_at(layout, placement);
  NeighbourQuery near = query_box(&layout->neighbours, placement.sheet, shifted(pose->box, placement.at));
  Shift shift = shift_of(layout, item, placement);
  Sample sample = {.placement = placement};
  float worst = 0;
  int steps = 2;
  EACH_OTHER(other, item, &layout->neighbours, near) {
    Placement fixed = layout->solution.placements[other];
    if (is_trusted_beside(layout, shift, other)) continue;
    Penetration penetration = penetration_of(layout->cache, fixed.pose, placement.pose, minus(placement.at, fixed.at));
    steps++;
    if (!penetration.depth) continue;
    float loss = collision_loss(layout, placement, fixed, penetration.depth) * weight_of(layout, item, other);
    if (loss > worst) {
      worst = loss;
      sample.worst = penetration;
    }
    sample.loss += loss;
    if (sample.loss >= bound) goto done;
  }
done:
  layout->cache->steps += steps;
  return sample;
}

// Records that two items begin to collide, with a `change` of 1, or cease to, with -1.
static inline void toggle_collision(Layout *layout, int item, int other, int change) {
  int words = layout->neighbours.words;
  layout->colliding[item * words + other / 64] ^= 1ull << other % 64;
  layout->colliding[other * words + item / 64] ^= 1ull << item % 64;
  layout->collision_counts[item] += change;
  layout->collision_counts[other] += change;
}

// Forgets all the collisions of an item that is about to move.
static void clear_collisions(Layout *layout, int item) {
  int words = layout->neighbours.words;
  EACH_BIT(other, words, layout->colliding[item * words + word]) toggle_collision(layout, item, other, -1);
}

// Moves an item in the solution and the neighbour index, but leaves its collisions to the caller.
static void set_placement(Layout *layout, int item, Placement placement) {
  layout->solution.placements[item] = placement;
  enter_item(&layout->neighbours, item, placement.sheet, box_at(layout, placement));
}

// Finds and records an item's collisions with the items from `first` on.
static void record_collisions(Layout *layout, int item, int first) {
  Placement placement = layout->solution.placements[item];
  if (placement.sheet == UNPLACED) return;
  NeighbourQuery near = query_box(&layout->neighbours, placement.sheet, box_at(layout, placement));
  Shift shift = shift_of(layout, item, placement);
  EACH_OTHER(other, item, &layout->neighbours, near) {
    if (other < first) continue;
    Placement fixed = layout->solution.placements[other];
    if (is_trusted_beside(layout, shift, other)) continue;
    float depth = penetration_of(layout->cache, fixed.pose, placement.pose, minus(placement.at, fixed.at)).depth;
    layout->cache->steps++;
    if (!depth) continue;
    toggle_collision(layout, item, other, 1);
    *stored_loss(layout, item, other) = collision_loss(layout, placement, fixed, depth);
  }
  layout->cache->steps += 4;
}

void place_item(Layout *layout, int item, Placement placement) {
  clear_collisions(layout, item);
  set_placement(layout, item, placement);
  record_collisions(layout, item, 0);
}

void place_item_if_below(Layout *layout, int item, Placement placement, float bound) {
  int others[ANNEAL_MAX_COLLISIONS], count = 0, steps = 3;
  float losses[ANNEAL_MAX_COLLISIONS];
  NeighbourQuery near = query_box(&layout->neighbours, placement.sheet, box_at(layout, placement));
  Shift shift = shift_of(layout, item, placement);
  EACH_OTHER(other, item, &layout->neighbours, near) {
    Placement fixed = layout->solution.placements[other];
    if (is_trusted_beside(layout, shift, other)) continue;
    float depth = penetration_of(layout->cache, fixed.pose, placement.pose, minus(placement.at, fixed.at)).depth;
    steps++;
    if (!depth) continue;
    others[count] = other;
    losses[count] = collision_loss(layout, placement, fixed, depth);
    bound -= losses[count];
    if (bound <= 0 || ++count == ANNEAL_MAX_COLLISIONS) goto done;
  }
  clear_collisions(layout, item);
  set_placement(layout, item, placement);
  while (count--) {
    toggle_collision(layout, item, others[count], 1);
    *stored_loss(layout, item, others[count]) = losses[count];
  }
done:
  layout->cache->steps += steps;
}

void load_solution(Layout *layout, const Solution *solution) {
  layout->solution.sheets = solution->sheets;
  layout->solution.length = solution->length;
  Point extent = {};
  for (int sheet = 0; sheet < solution->sheets; sheet++) {
    Box container = container_of(layout->task, solution, sheet);
    extent = (Point){max_int(extent.x, container.right), max_int(extent.y, container.top)};
  }
  spread_bins(&layout->neighbours, extent);
  for (int item = 0; item < layout->task->items; item++) {
    clear_collisions(layout, item);
    set_placement(layout, item, solution->placements[item]);
  }
  for (int item = 0; item < layout->task->movable; item++) record_collisions(layout, item, item);
}

// Loops over each colliding pair once.
#define EACH_COLLISION(high, low, layout)                                                               \
  for (int low = 0, words = (layout)->neighbours.words; low < (layout)->task->movable; low++)           \
    if ((layout)->collision_counts[low]) EACH_BIT(high, words, (layout)->colliding[low * words + word]) \
  if (high > low)

void set_loss_function(Layout *layout, LossFunction function) {
  if (function.floor == layout->loss_function.floor && function.stiffness == layout->loss_function.stiffness) return;
  layout->loss_function = function;
  const Placement *placements = layout->solution.placements;
  EACH_COLLISION(high, low, layout) {
    float depth = penetration_of(layout->cache, placements[high].pose, placements[low].pose,
                                 minus(placements[low].at, placements[high].at))
                      .depth;
    *stored_loss(layout, high, low) =
        collision_loss(layout, placements[high], placements[low], max_float(depth, TOUCHING_DEPTH));
  }
}

float total_loss(const Layout *layout, float *greatest) {
  float total = *greatest = 0;
  EACH_COLLISION(high, low, layout) {
    float loss = *stored_loss(layout, high, low);
    total += loss;
    *greatest = max_float(*greatest, loss);
  }
  layout->cache->steps += layout->task->movable / 4;
  DEBUG_ONLY(check_total_loss(layout, total));
  return total;
}

void reset_weights(Layout *layout) {
  int pairs = layout->task->items * layout->task->items;
  memset(layout->weights, 0, pairs * sizeof(float));
  layout->min_weight = 1;
  layout->cache->steps += pairs / 128;
}

// Divides all weights by the minimum, before they can outgrow a float.
static void rescale_weights(Layout *layout) {
  for (int k = 0; k < layout->task->items * layout->task->items; k++) {
    layout->weights[k] = layout->weights[k] > layout->min_weight ? layout->weights[k] / layout->min_weight : 0;
  }
  layout->min_weight = 1;
}

void update_weights(Layout *layout, float greatest_loss) {
  int items = layout->task->items;
  EACH_COLLISION(high, low, layout) {
    float growth = MIN_WEIGHT_GROWTH + EXTRA_WEIGHT_GROWTH * *stored_loss(layout, high, low) / greatest_loss;
    // Dividing by the decay makes up for the rise of the minimum below.
    float weight = weight_of(layout, high, low) * growth / WEIGHT_DECAY, limit = MAX_WEIGHT * layout->min_weight;
    layout->weights[high * items + low] = layout->weights[low * items + high] = weight < limit ? weight : limit;
  }
  layout->min_weight /= WEIGHT_DECAY;
  if (layout->min_weight > MAX_WEIGHT) rescale_weights(layout);
}
