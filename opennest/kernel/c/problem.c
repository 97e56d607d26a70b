#include "problem.h"

#include <math.h>

#include "message.h"

static float area_of(const Ring *ring) {
  int64_t twice = 0;
  for (int k = 0; k < ring->count; k++) twice += cross(ring->at[k], ring->at[(k + 1) % ring->count]);
  return twice / 2;
}

static Pose take_pose(const Problem *problem, float size) {
  Pose pose = {.outline = take_int(), .root_size = sqrtf(size)};
  pose.degrees = take();
  pose.turn = turn_of(pose.degrees);
  pose.exact = take_box();
  Ring ring = turned_ring(&problem->outlines.at[pose.outline].grown, pose.turn);
  pose.box = box_of(&ring);
  free(ring.at);
  return pose;
}

Problem take_problem(void) {
  Problem problem = {};
  for (int count = take_int(); count--;) {
    Outline outline = {.is_obstacle = take_int()};
    outline.grown = take_ring();
    outline.holed = take_ring();
    outline.bare = take_ring();
    outline.area = area_of(&outline.grown);
    outline.largest_hole = take();
    APPEND(problem.outlines, outline);
  }
  problem.mean_size = take();
  for (int count = take_int(); count--;) {
    Kind kind = {.first_pose = problem.poses.count, .size = take()};
    kind.pitch = take_int();
    kind.poses = take_int();
    for (int k = 0; k < kind.poses; k++) APPEND(problem.poses, take_pose(&problem, kind.size));
    APPEND(problem.kinds, kind);
  }
  return problem;
}

void free_problem(Problem *problem) {
  EACH(outline, problem->outlines) {
    free(outline->grown.at);
    free(outline->holed.at);
    free(outline->bare.at);
  }
  free(problem->outlines.at);
  free(problem->poses.at);
  free(problem->kinds.at);
}

Task take_task(void) {
  Task task = {};
  for (int count = take_int(); count--;) APPEND(task.rooms, take_box());
  task.pieces = take_int();
  task.movable = take_int();
  task.kind_of = NEW(int, task.pieces);
  for (int piece = 0; piece < task.pieces; piece++) task.kind_of[piece] = take_int();
  return task;
}

void free_task(Task *task) {
  free(task->rooms.at);
  free(task->kind_of);
}

Layout new_layout(const Task *task) {
  Layout layout = {.spots = NEW(Spot, task->pieces)};
  for (int piece = 0; piece < task->pieces; piece++) layout.spots[piece].sheet = WAITING;
  return layout;
}

void take_layout(const Task *task, Layout *layout) {
  for (Spot *spot = layout->spots; spot < layout->spots + task->pieces; spot++) {
    spot->sheet = take_int();
    spot->pose = take_int();
    spot->at.x = take_int();
    spot->at.y = take_int();
  }
}

void reply_layout(const Task *task, const Layout *layout) {
  for (const Spot *spot = layout->spots; spot < layout->spots + task->pieces; spot++) {
    reply(spot->sheet);
    reply(spot->pose);
    reply(spot->at.x);
    reply(spot->at.y);
  }
}

void copy_layout(const Task *task, Layout *to, const Layout *from) {
  COPY(to->spots, from->spots, task->pieces);
  to->sheets = from->sheets;
  to->length = from->length;
}
