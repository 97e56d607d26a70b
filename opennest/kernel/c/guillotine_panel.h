// A panel's plan is a tree: a leaf is a piece, and any other node joins two blocks, side by side or one on the other.
// Such a tree can always be cut from edge to edge. It holds no positions and no waste, so the slack in a panel is
// there for whichever block needs it. Every size includes one spacing.
#pragma once

#include "list.h"

enum { BESIDE = -1, ABOVE = -2 };

typedef struct {
  double width, height;
} Size;

typedef struct {
  int code;   // BESIDE, ABOVE, or the piece's place in the table of sizes
  int first;  // where the block that ends with this node starts
  int parent;
  Size size;
  Size room;  // how large the block could be, with the rest of the panel as it is
} Node;

typedef struct {
  Size size;
  LIST(Node) nodes;  // each join follows its two blocks
  double free_area;
  double largest_slot;  // no piece of more area can be added
  double offcuts;       // the sum of their squared areas, which is large when they are few
} Panel;

// Brings all that follows from the nodes' codes up to date.
void measure(Panel *panel, const Size *sizes);

// Joins a piece to the block that ends at `node`. An empty panel ignores `node` and `join`.
void add_piece(Panel *panel, int node, int join, int piece);

void remove_block(Panel *panel, int node);
void copy_panel(Panel *to, const Panel *from);
