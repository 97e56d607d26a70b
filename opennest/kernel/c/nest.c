#include "nest.h"

#include "message.h"
#include "search.h"

// One instance of the kernel runs one search at a time, which lasts over many requests.
static Problem problem;
static PairCache cache;
static Task task;
static Search search;

void answer_load(void) {
  close_pair_cache(&cache);
  free_problem(&problem);
  problem = read_problem();
  open_pair_cache(&cache, &problem, read_int());
  DEBUG_ONLY(reset_reference_cache(&cache));
}

void answer_start(void) {
  end_search(&search);
  free_task(&task);
  task = read_task();
  search = (Search){.best = new_solution(&task)};
  read_solution(&task, &search.best);
  search.min_sheets = read_int();
  search.shortens = read_int();
  bool trusts_start = read_int();
  open_layout(&search.layout, &problem, &task, &cache, read_number());
  begin_search(&search, trusts_start);
}

void answer_search(void) {
  int64_t started = cache.steps, steps = read_number();
  float progress = read_number();
  bool compress_only = read_int(), has_offer = read_int();
  search.progress = compress_only ? COMPRESS_ONLY_PROGRESS : progress;
  if (has_offer) {
    Solution offered = new_solution(&task);
    read_solution(&task, &offered);
    offer_solution(&search, &offered);
    free(offered.placements);
  }
  while (search.stage != FINISHED && cache.steps - started < steps) search_further(&search);
  write_number(cache.steps - started);
  write_number(search.stage == FINISHED);
  if (!search.improved) return;
  search.improved = false;
  write_number(search.unplaced);
  write_number(search.best.sheets);
  write_number(search.best.length);
  write_solution(&task, &search.best);
}
