#include "neighbours.h"

static int shift_for(int extent) {
  int shift = 0;
  while (extent >> shift >= BINS) shift++;
  return shift;
}

Neighbours new_neighbours(int pieces, int sheets) {
  int words = pieces / 64 + 1;
  Neighbours n = {.words = words,
                  .sets = NEW(uint64_t, 4 * BINS * words),
                  .on_sheet = NEW(uint64_t, sheets *words),
                  .entries = NEW(Entry, pieces)};
  // Every piece begins on no sheet, with a box that spans all the bins.
  memset(n.sets, 0xff, 4 * BINS * words * sizeof(uint64_t));
  for (int piece = 0; piece < pieces; piece++) n.entries[piece] = (Entry){-1, {0, 0, BINS - 1, BINS - 1}};
  return n;
}

void spread_bins(Neighbours *n, Point extent) {
  n->x_shift = shift_for(extent.x);
  n->y_shift = shift_for(extent.y);
}

void free_neighbours(Neighbours *n) {
  free(n->sets);
  free(n->on_sheet);
  free(n->entries);
}

void enter_piece(Neighbours *n, int piece, int sheet, Box box) {
  Entry old = n->entries[piece], new = {sheet,
                                        {bin_of(box.left, n->x_shift), bin_of(box.bottom, n->y_shift),
                                         bin_of(box.right, n->x_shift), bin_of(box.top, n->y_shift)}};
  int word = piece / 64, words = n->words;
  uint64_t bit = 1ull << piece % 64;
  if (old.sheet >= 0) n->on_sheet[old.sheet * words + word] ^= bit;
  if (new.sheet >= 0) n->on_sheet[new.sheet * words + word] ^= bit;
  for (int side = 0; side < 4; side++) {
    uint64_t *sets = n->sets + (side * BINS + (side >= 2)) * words + word;
    int end = greater(old.bins[side], new.bins[side]);
    for (int bin = lesser(old.bins[side], new.bins[side]); bin < end; bin++) sets[bin * words] ^= bit;
  }
  n->entries[piece] = new;
}
