// Memory, and arrays that grow. Running out of memory traps, which the host reports as a dead worker.
#pragma once

#include <stdlib.h>
#include <string.h>

static inline void *require_memory(void *memory) {
  if (!memory) __builtin_trap();
  return memory;
}

// Zeroed room for `count` values.
#define NEW(type, count) ((type *)require_memory(calloc((count) + 1, sizeof(type))))

#define COPY(to, from, count) memcpy(to, from, (count) * sizeof *(to))

// A zeroed list is empty; free its `at` when done.
#define LIST(type) \
  struct {         \
    type *at;      \
    int count;     \
    int room;      \
  }

#define RESERVE(list, wanted)                                                          \
  do {                                                                                 \
    if ((wanted) > (list).room) {                                                      \
      (list).room = 2 * (wanted) + 8;                                                  \
      (list).at = require_memory(realloc((list).at, (list).room * sizeof *(list).at)); \
    }                                                                                  \
  } while (0)

#define APPEND(list, ...)                    \
  do {                                       \
    RESERVE(list, (list).count + 1);         \
    (list).at[(list).count] = (__VA_ARGS__); \
    (list).count++;                          \
  } while (0)

#define EACH(item, list) for (typeof(&*(list).at) item = (list).at; item < (list).at + (list).count; item++)
