// Which pieces are near a box? Each axis is cut into bins; for each bin, one set of bits holds the pieces that start
// in or before it, and one those that end in or after it. A question is then five sets, ANDed together.
#pragma once

#include "ring.h"

enum { BINS = 256 };

typedef struct {
  int sheet;
  uint8_t bins[4];
} Entry;

typedef struct {
  int words, x_shift, y_shift;
  uint64_t *sets;      // [left, bottom, right, top][bin][word]
  uint64_t *on_sheet;  // [sheet][word]
  Entry *entries;
} Neighbours;

typedef struct {
  const uint64_t *left, *bottom, *right, *top, *sheet;
} Query;

Neighbours new_neighbours(int pieces, int sheets);
void free_neighbours(Neighbours *neighbours);

// Spreads the bins from the origin to `extent`; boxes may lie beyond. Every piece must then be entered again.
void spread_bins(Neighbours *neighbours, Point extent);

// A negative sheet takes the piece out.
void enter_piece(Neighbours *neighbours, int piece, int sheet, Box box);

static inline int bin_of(int value, int shift) { return clamp(value >> shift, 0, BINS - 1); }

static inline Query query_box(const Neighbours *n, int sheet, Box box) {
  return (Query){n->sets + bin_of(box.right, n->x_shift) * n->words,
                 n->sets + (BINS + bin_of(box.top, n->y_shift)) * n->words,
                 n->sets + (2 * BINS + bin_of(box.left, n->x_shift)) * n->words,
                 n->sets + (3 * BINS + bin_of(box.bottom, n->y_shift)) * n->words, n->on_sheet + sheet * n->words};
}

// Pieces 64 * word and up whose boxes meet the box, and a few that only come close.
static inline uint64_t answer_word(Query q, int word) {
  return q.left[word] & q.bottom[word] & q.right[word] & q.top[word] & q.sheet[word];
}

#define EACH_BIT(piece, words, bits_of_word)        \
  for (int word = 0, piece; word < (words); word++) \
    for (uint64_t bits = (bits_of_word); bits && (piece = 64 * word + __builtin_ctzll(bits), true); bits &= bits - 1)

#define EACH_OTHER(other, piece, neighbours, query) \
  EACH_BIT(other, (neighbours)->words, answer_word(query, word) & ~((uint64_t)(word == (piece) / 64) << (piece) % 64))
