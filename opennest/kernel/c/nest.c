#include "nest.h"

#include "message.h"
#include "search.h"

static Problem problem;
static Pairs pairs;
static Task task;
static Search search;

void answer_load(void) {
  close_pairs(&pairs);
  free_problem(&problem);
  problem = take_problem();
  open_pairs(&pairs, &problem, take_int());
}

void answer_start(void) {
  end_search(&search);
  free_task(&task);
  task = take_task();
  search = (Search){.best = new_layout(&task)};
  take_layout(&task, &search.best);
  search.least_sheets = take_int();
  search.shortens = take_int();
  open_board(&search.board, &problem, &task, &pairs, take());
  begin_search(&search);
}

void answer_search(void) {
  int64_t started = pairs.work, steps = take();
  search.progress = take();
  if (take_int()) {
    Layout offered = new_layout(&task);
    take_layout(&task, &offered);
    offer_layout(&search, &offered);
    free(offered.spots);
  }
  while (search.stage != FINISHED && pairs.work - started < steps) search_further(&search);
  reply(pairs.work - started);
  reply(search.stage == FINISHED);
  if (!search.improved) return;
  search.improved = false;
  reply(search.waiting);
  reply(search.best.sheets);
  reply(search.best.length);
  reply_layout(&task, &search.best);
}
