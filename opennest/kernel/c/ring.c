#include "ring.h"

#include <limits.h>
#include <math.h>

#include "message.h"

Turn turn_of(double degrees) {
  double angle = degrees * (3.14159265358979323846 / 180);
  return (Turn){rint(cos(angle) * 0x1p30), rint(sin(angle) * 0x1p30)};
}

Ring take_ring(void) {
  Ring ring = {};
  for (int count = take_int(); count--;) {
    int x = take_int(), y = take_int();
    APPEND(ring, (Point){x, y});
  }
  return ring;
}

Box take_box(void) {
  int left = take_int(), bottom = take_int(), right = take_int(), top = take_int();
  return (Box){left, bottom, right, top};
}

Ring turned_ring(const Ring *ring, Turn turn) {
  Ring result = {};
  Point last = turned(ring->at[ring->count - 1], turn);
  EACH(corner, *ring) {
    Point next = turned(*corner, turn);
    // Rounding can merge two corners, and a repeated corner would break the winding number.
    if (next.x != last.x || next.y != last.y || ring->count == 1) APPEND(result, next);
    last = next;
  }
  return result;
}

Box box_of(const Ring *ring) {
  Box box = {INT_MAX, INT_MAX, INT_MIN, INT_MIN};
  EACH(p, *ring) {
    box = (Box){lesser(box.left, p->x), lesser(box.bottom, p->y), greater(box.right, p->x), greater(box.top, p->y)};
  }
  return box;
}
