#include "message.h"

#include "list.h"

static LIST(double) request, response;
static int taken;

double take(void) {
  if (taken == request.count) __builtin_trap();
  return request.at[taken++];
}

int take_int(void) { return take(); }

void reply(double number) { APPEND(response, number); }

double *open_request(int count) {
  RESERVE(request, count);
  request.count = count;
  taken = response.count = 0;
  reply(0);  // room for the length
  return request.at;
}

double *close_reply(void) {
  response.at[0] = response.count - 1;
  return response.at;
}
