#include "guillotine_panel.h"

static double larger(double a, double b) { return a > b ? a : b; }
static double squared(double value) { return value * value; }

// From the leaves up: each block's size, and the offcut that each join leaves by its smaller block.
static void measure_blocks(Panel *panel, const Size *sizes) {
  Node *nodes = panel->nodes.at;
  for (int k = 0; k < panel->nodes.count; k++) {
    Node *node = nodes + k;
    if (node->code >= 0) {
      node->first = k;
      node->size = sizes[node->code];
      panel->free_area -= node->size.width * node->size.height;
      continue;
    }
    Node *second = node - 1, *first = nodes + second->first - 1;
    Size a = first->size, b = second->size;
    first->parent = second->parent = k;
    node->first = first->first;
    node->size = node->code == BESIDE ? (Size){a.width + b.width, larger(a.height, b.height)}
                                      : (Size){larger(a.width, b.width), a.height + b.height};
    panel->offcuts += squared(node->size.width * node->size.height - a.width * a.height - b.width * b.height);
  }
}

// From the root down: each block has its parent's room, less what the other block takes.
static void measure_rooms(Panel *panel) {
  Node *nodes = panel->nodes.at;
  nodes[panel->nodes.count - 1].room = panel->size;
  panel->largest_slot = 0;
  for (int k = panel->nodes.count - 1; k >= 0; k--) {
    Node *node = nodes + k;
    Size room = node->room, size = node->size;
    double slot = larger((room.width - size.width) * room.height, (room.height - size.height) * room.width);
    panel->largest_slot = larger(panel->largest_slot, slot);
    if (node->code >= 0) continue;
    Node *second = node - 1, *first = nodes + second->first - 1;
    first->room = second->room = room;
    if (node->code == BESIDE) {
      first->room.width -= second->size.width;
      second->room.width -= first->size.width;
    } else {
      first->room.height -= second->size.height;
      second->room.height -= first->size.height;
    }
  }
}

void measure(Panel *panel, const Size *sizes) {
  Size whole = panel->size, used = {};
  double area = panel->free_area = panel->largest_slot = whole.width * whole.height;
  panel->offcuts = 0;
  if (panel->nodes.count) {
    measure_blocks(panel, sizes);
    measure_rooms(panel);
    used = panel->nodes.at[panel->nodes.count - 1].size;
  }
  double main_offcut = area - __builtin_fmin(used.width * whole.height, used.height * whole.width);
  panel->offcuts += squared(main_offcut) + squared(area - used.width * used.height - main_offcut);
  if (panel->free_area < panel->largest_slot) panel->largest_slot = panel->free_area;
}

void add_piece(Panel *panel, int node, int join, int piece) {
  if (!panel->nodes.count) {
    APPEND(panel->nodes, (Node){.code = piece});
    return;
  }
  RESERVE(panel->nodes, panel->nodes.count + 2);
  Node *nodes = panel->nodes.at;
  for (int k = panel->nodes.count - 1; k > node; k--) nodes[k + 2].code = nodes[k].code;
  nodes[node + 1].code = piece;
  nodes[node + 2].code = join;
  panel->nodes.count += 2;
}

void remove_block(Panel *panel, int node) {
  Node *nodes = panel->nodes.at;
  int parent = nodes[node].parent, kept = nodes[node].first;
  for (int k = node + 1; k < panel->nodes.count; k++) {
    if (k != parent) nodes[kept++].code = nodes[k].code;
  }
  panel->nodes.count = kept;
}

void copy_panel(Panel *to, const Panel *from) {
  auto nodes = to->nodes;
  RESERVE(nodes, from->nodes.count);
  nodes.count = from->nodes.count;
  COPY(nodes.at, from->nodes.at, nodes.count);
  *to = *from;
  to->nodes = nodes;
}
