// What is to be nested. See search.py for how it is sent.
//
// outline  A part's polygons at no rotation, about an origin near its middle; or those of an obstacle in the stock.
// pose     An outline at one angle.
// kind     A part: the poses that it may take.
// piece    One copy of a kind.
#pragma once

#include "ring.h"

typedef struct {
  Ring grown;  // by half the spacing: this is what other parts must keep out of
  Ring holed;  // the same with its holes, for the parts that are small enough to lie in one
  Ring bare;   // not grown: this is what must keep out of obstacles
  float area, largest_hole;
  bool is_obstacle;
} Outline;

typedef struct {
  int outline;
  Turn turn;
  Box box;    // of the grown ring
  Box exact;  // of the part itself, which must stay within a sheet's room
  float root_size;
  double degrees;
} Pose;

typedef struct {
  int first_pose, poses;
  float size;  // a typical length
  int pitch;   // of the grid that places for it are looked for on
} Kind;

typedef struct {
  LIST(Outline) outlines;
  LIST(Pose) poses;
  LIST(Kind) kinds;
  float mean_size;
} Problem;

enum { WAITING = -1 };

typedef struct {
  int sheet;  // or WAITING
  int pose;
  Point at;
} Spot;

typedef struct {
  Spot *spots;
  int sheets;  // how many are in use
  int length;  // the right edge of the last one's room
} Layout;

// The pieces of one search, and the sheets that they may go on, in order. Pieces that never move come last.
typedef struct {
  LIST(Box) rooms;
  int *kind_of;
  int pieces, movable;
} Task;

Problem take_problem(void);
void free_problem(Problem *problem);
Task take_task(void);
void free_task(Task *task);

Layout new_layout(const Task *task);
void take_layout(const Task *task, Layout *layout);
void reply_layout(const Task *task, const Layout *layout);
void copy_layout(const Task *task, Layout *to, const Layout *from);

static inline Box room_of(const Task *task, const Layout *layout, int sheet) {
  Box room = task->rooms.at[sheet];
  if (sheet == layout->sheets - 1) room.right = layout->length;
  return room;
}

// Where the origin of a pose may lie. It is inside out if the pose does not fit.
static inline Box range_of(const Pose *pose, Box room) {
  return (Box){room.left - pose->exact.left, room.bottom - pose->exact.bottom, room.right - pose->exact.right,
               room.top - pose->exact.top};
}

static inline bool is_open(Box range) { return (range.left <= range.right) & (range.bottom <= range.top); }

static inline Point clamped(Point at, Box range) {
  return (Point){clamp(at.x, range.left, range.right), clamp(at.y, range.bottom, range.top)};
}
