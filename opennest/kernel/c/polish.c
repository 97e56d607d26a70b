#include "polish.h"

#include <math.h>

#include "bodies.h"
#include "message.h"
#include "minimise.h"

static Scene scene;

typedef struct {
  Vector at;
  double angle;
} Start;

// The numbers are each body's shift in x and y and how far its turn moves its furthest point; and last, the change of
// length. All are in skins.
typedef struct {
  Start *starts;
  float *listed_at;  // the numbers when the contacts were last found
  double length;
  float force, deepest;
} Press;

static inline float radius_of(const Body *body) { return scene.figures.at[body->grown].radius; }

static bool has_moved_far(const Press *press, const float *at) {
  int end = 3 * scene.bodies.count;
  for (int k = 0; k <= end; k++) {
    if (fabsf(at[k] - press->listed_at[k]) > .25f) return true;
  }
  return false;
}

static void move_bodies(Press *press, const float *at) {
  int end = 3 * scene.bodies.count;
  for (int k = 0; k < scene.bodies.count; k++) {
    Body *body = scene.bodies.at + k;
    Start start = press->starts[k];
    double angle = start.angle + at[3 * k + 2] * scene.skin / radius_of(body);
    body->at = (Vector){start.at.x + at[3 * k] * scene.skin, start.at.y + at[3 * k + 1] * scene.skin};
    body->cos = cos(angle), body->sin = sin(angle);
  }
  scene.room.right = press->length + at[end] * scene.skin;
  if (!has_moved_far(press, at)) return;
  find_contacts(&scene);
  COPY(press->listed_at, at, end + 1);
}

static inline void push(const Body *body, float *slope, Vector at, float x, float y) {
  if (body->freedom < SLIDES) return;
  slope[0] -= x;
  slope[1] -= y;
  if (body->freedom == TURNS) slope[2] -= ((at.x - body->at.x) * y - (at.y - body->at.y) * x) / radius_of(body);
}

// The way from a point to where it overlaps nothing.
static inline Vector way_clear(const Contact *contact, Vector at) {
  if (contact->other == ROOM) {
    Box room = scene.room;
    return (Vector){fmax(room.left, fmin(at.x, room.right)) - at.x, fmax(room.bottom, fmin(at.y, room.top)) - at.y};
  }
  const Body *other = scene.bodies.at + contact->other;
  Exit exit = probe(contact->field, seen_from(other, at));
  if (exit.depth <= 0) return (Vector){};
  return (Vector){exit.depth * (other->cos * exit.x - other->sin * exit.y),
                  exit.depth * (other->sin * exit.x + other->cos * exit.y)};
}

static float energy(void *context, const float *at, float *slope) {
  Press *press = context;
  int end = 3 * scene.bodies.count;
  float per_skin = 1.f / scene.skin, twice = 0, worst = 0;
  move_bodies(press, at);
  memset(slope, 0, end * sizeof *slope);
  slope[end] = press->force;
  EACH(contact, scene.contacts) {
    const Body *body = scene.bodies.at + contact->body;
    Vector arm = arm_to(body, contact->point), point = {body->at.x + arm.x, body->at.y + arm.y};
    Vector way = way_clear(contact, point);
    float x = way.x * per_skin, y = way.y * per_skin, squared = x * x + y * y;
    if (!squared) continue;
    twice += squared;
    worst = squared > worst ? squared : worst;
    push(body, slope + 3 * contact->body, point, x, y);
    if (contact->other != ROOM) {
      push(scene.bodies.at + contact->other, slope + 3 * contact->other, point, -x, -y);
    } else if (x < 0) {
      slope[end] += x;
    }
  }
  scene.work += scene.contacts.count / 2 + 8 * scene.bodies.count;
  press->deepest = sqrtf(worst) * scene.skin;
  return twice / 2 + press->force * at[end];
}

void answer_load_bodies(void) {
  free_scene(&scene);
  scene = take_scene();
}

void answer_press(void) {
  int count = 3 * scene.bodies.count + 1, most_steps = take_int();
  Press press = {.starts = NEW(Start, scene.bodies.count), .listed_at = NEW(float, count), .force = take()};
  float least_gain = take(), *at = NEW(float, 2 * count);
  press.length = take();
  for (Start *start = press.starts; start < press.starts + scene.bodies.count; start++) {
    start->at.x = take();
    start->at.y = take();
    start->angle = take();
  }
  press.listed_at[0] = INFINITY;
  minimise(energy, &press, at, (Descent){count, most_steps, .5f, least_gain});
  energy(&press, at, at + count);
  reply(scene.work);
  scene.work = 0;
  reply(press.deepest);
  reply(scene.room.right);
  for (int k = 0; k < scene.bodies.count; k++) {
    const Body *body = scene.bodies.at + k;
    reply(body->at.x);
    reply(body->at.y);
    reply(press.starts[k].angle + at[3 * k + 2] * scene.skin / radius_of(body));
  }
  free(press.starts);
  free(press.listed_at);
  free(at);
}
