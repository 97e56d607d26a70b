// Parts at any angle, on fine outlines. No-fit fields would be needed anew for every angle, so here points along each
// outline are tested against the outlines nearby.
//
// figure   A ring, with the points along it and fields that tell where a point is.
// body     A part or an obstacle on the sheet.
// contact  A point of one body that is near another body, or near the edge of the room.
#pragma once

#include "field.h"

typedef struct {
  Ring points;
  Field *inside, *nearby;
  float radius;  // from the origin to the furthest point
} Figure;

typedef enum { OBSTACLE, PINNED, SLIDES, TURNS } Freedom;

typedef struct {
  int grown, bare;  // figures: what other parts must keep out of, and what must keep out of obstacles and margins
  Freedom freedom;
  Vector at;
  float cos, sin;
} Body;

enum { ROOM = -1 };

typedef struct {
  int body, other;  // or ROOM
  const Field *field;
  Point point;
} Contact;

typedef struct {
  LIST(Figure) figures;
  LIST(Body) bodies;
  LIST(Contact) contacts;
  Box room;
  int skin;  // how near a point must be to count
  int64_t work;
} Scene;

Scene take_scene(void);
void free_scene(Scene *scene);
void find_contacts(Scene *scene);

// From the body's origin to its point.
static inline Vector arm_to(const Body *body, Point point) {
  return (Vector){body->cos * point.x - body->sin * point.y, body->sin * point.x + body->cos * point.y};
}

static inline Point seen_from(const Body *body, Vector at) {
  float x = at.x - body->at.x, y = at.y - body->at.y;
  return (Point){rounded(body->cos * x + body->sin * y), rounded(body->cos * y - body->sin * x)};
}
