#include "bodies.h"

#include <math.h>

#include "message.h"

enum { DETAIL = 1024 };
// In skins: how far apart the points on a long edge lie, and how near the first is to a sharp corner.
static const double POINT_SPACING = 8, NEAREST_POINT = 0.01, POINT_SPREAD = 4;

// A left turn of more than about 25 degrees.
static bool is_sharp(Point arriving, Point leaving) {
  return cross(arriving, leaving) > fmax(0, .45 * dot(arriving, leaving));
}

static Point part_way(Point from, Point along, double share) {
  return plus(from, (Point){rint(along.x * share), rint(along.y * share)});
}

// Two parts that lie along one line can overlap with no corner inside the other. So long edges get points too, which
// crowd towards sharp corners.
static Ring points_along(const Ring *ring, int skin) {
  Ring points = {};
  for (int k = 0, count = ring->count; k < count; k++) {
    Point from = ring->at[k], to = ring->at[(k + 1) % count], along = minus(to, from);
    bool starts_sharp = is_sharp(minus(from, ring->at[(k + count - 1) % count]), along);
    bool ends_sharp = is_sharp(along, minus(ring->at[(k + 2) % count], to));
    double skins = sqrt(dot(along, along)) / skin, parts = 1 + floor(skins / POINT_SPACING);
    for (int n = 0; n < parts; n++) APPEND(points, part_way(from, along, n / parts));
    for (double share = NEAREST_POINT / skins; share * parts < .6; share *= POINT_SPREAD) {
      if (starts_sharp) APPEND(points, part_way(from, along, share));
      if (ends_sharp) APPEND(points, part_way(from, along, 1 - share));
    }
  }
  return points;
}

static Figure take_figure(Scene *scene) {
  int skin = scene->skin;
  Ring ring = take_ring(), origin = {(Point[]){{0, 0}}, 1, 1};
  Ring square = {(Point[]){{-skin, -skin}, {skin, -skin}, {skin, skin}, {-skin, skin}}, 4, 4};
  Figure figure = {points_along(&ring, skin), build_field(&ring, &origin, DETAIL, &scene->work),
                   build_field(&ring, &square, DETAIL / 4, &scene->work), 0};
  EACH(corner, ring) figure.radius = fmaxf(figure.radius, sqrtf(dot(*corner, *corner)));
  free(ring.at);
  return figure;
}

Scene take_scene(void) {
  Scene scene = {.room = take_box()};
  scene.skin = take_int();
  for (int count = take_int(); count--;) {
    Figure figure = take_figure(&scene);
    APPEND(scene.figures, figure);
  }
  for (int count = take_int(); count--;) {
    Body body = {.grown = take_int()};
    body.bare = take_int();
    body.freedom = take_int();
    APPEND(scene.bodies, body);
  }
  return scene;
}

void free_scene(Scene *scene) {
  EACH(figure, scene->figures) {
    free(figure->points.at);
    free(figure->inside);
    free(figure->nearby);
  }
  free(scene->figures.at);
  free(scene->bodies.at);
  free(scene->contacts.at);
}

static const Figure *figure_facing(const Scene *scene, const Body *body, const Body *other) {
  return scene->figures.at + (other->freedom == OBSTACLE ? body->bare : body->grown);
}

static void find_contacts_with(Scene *scene, int first, int second) {
  const Body *body = scene->bodies.at + first, *other = scene->bodies.at + second;
  const Figure *own = figure_facing(scene, body, other), *theirs = figure_facing(scene, other, body);
  double x = body->at.x - other->at.x, y = body->at.y - other->at.y, reach = own->radius + theirs->radius + scene->skin;
  if (x * x + y * y > reach * reach) return;
  EACH(point, own->points) {
    Vector arm = arm_to(body, *point);
    Point seen = seen_from(other, (Vector){body->at.x + arm.x, body->at.y + arm.y});
    if (probe(theirs->nearby, seen).depth > 0)
      APPEND(scene->contacts, (Contact){first, second, theirs->inside, *point});
  }
  scene->work += own->points.count / 3;
}

static void find_contacts_with_room(Scene *scene, int index) {
  const Body *body = scene->bodies.at + index;
  Box clear = grown(scene->room, -scene->skin);
  EACH(point, scene->figures.at[body->bare].points) {
    Vector arm = arm_to(body, *point);
    Point at = {body->at.x + arm.x, body->at.y + arm.y};
    if (!meet(clear, (Box){at.x, at.y, at.x, at.y})) APPEND(scene->contacts, (Contact){index, ROOM, nullptr, *point});
  }
}

void find_contacts(Scene *scene) {
  int count = scene->bodies.count;
  scene->contacts.count = 0;
  for (int first = 0; first < count; first++) {
    bool moves = scene->bodies.at[first].freedom >= SLIDES;
    if (moves) find_contacts_with_room(scene, first);
    for (int second = 0; second < count; second++) {
      if (second != first && (moves || scene->bodies.at[second].freedom >= SLIDES)) {
        find_contacts_with(scene, first, second);
      }
    }
  }
  scene->work += count * count / 8;
}
