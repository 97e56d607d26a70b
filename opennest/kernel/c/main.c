// The module's exports. See host.py.

#include "guillotine.h"
#include "message.h"
#include "nest.h"
#include "no_fit.h"
#include "polish.h"

// In the order of commands.py.
static void (*const COMMANDS[])(void) = {answer_no_fit, answer_guillotine, answer_probe,       answer_load,
                                         answer_start,  answer_search,     answer_load_bodies, answer_press};

__attribute__((export_name("request"))) double *request(int count) { return open_request(count); }

__attribute__((export_name("answer"))) double *answer(void) {
  COMMANDS[take_int()]();
  return close_reply();
}
