// Polygons on whole numbers, so that every test of which side a corner lies on is exact.
#pragma once

#include <stdint.h>

#include "list.h"

typedef struct {
  int x, y;
} Point;

typedef struct {
  int left, bottom, right, top;
} Box;

// Counter-clockwise, with no corner repeated.
typedef LIST(Point) Ring;

// A cosine and a sine, scaled by 2^30: quarter turns are exact, and others are within one unit.
typedef struct {
  int cos, sin;
} Turn;

static inline int lesser(int a, int b) { return a < b ? a : b; }
static inline int greater(int a, int b) { return a > b ? a : b; }
static inline int clamp(int value, int low, int high) { return greater(low, lesser(value, high)); }
static inline int rounded(float value) { return __builtin_rintf(value); }

static inline Point plus(Point a, Point b) { return (Point){a.x + b.x, a.y + b.y}; }
static inline Point minus(Point a, Point b) { return (Point){a.x - b.x, a.y - b.y}; }
static inline int64_t cross(Point a, Point b) { return (int64_t)a.x * b.y - (int64_t)a.y * b.x; }
static inline int64_t dot(Point a, Point b) { return (int64_t)a.x * b.x + (int64_t)a.y * b.y; }

static inline Point turned(Point p, Turn turn) {
  return (Point){((int64_t)turn.cos * p.x - (int64_t)turn.sin * p.y + (1 << 29)) >> 30,
                 ((int64_t)turn.sin * p.x + (int64_t)turn.cos * p.y + (1 << 29)) >> 30};
}

static inline Box shifted(Box box, Point by) {
  return (Box){box.left + by.x, box.bottom + by.y, box.right + by.x, box.top + by.y};
}

static inline Box grown(Box box, int by) { return (Box){box.left - by, box.bottom - by, box.right + by, box.top + by}; }

static inline bool meet(Box a, Box b) {
  return (a.left <= b.right) & (b.left <= a.right) & (a.bottom <= b.top) & (b.bottom <= a.top);
}

Turn turn_of(double degrees);

// Reads a count and that many corners from the request.
Ring take_ring(void);
Box take_box(void);

Ring turned_ring(const Ring *ring, Turn turn);
Box box_of(const Ring *ring);
