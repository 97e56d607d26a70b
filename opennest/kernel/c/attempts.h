// Ways to ask more of a valid layout. Each leaves the board with overlaps, for the search to remove.
#pragma once

#include "move.h"

// Makes all the sheets available, to their full length.
void use_all_room(const Task *task, Layout *layout);

// Adds one of the `waiting` pieces to the board's layout. Fails if it finds no sheet that the piece fits.
bool insert_one(Board *board, int waiting);

// Takes a share off the last sheet's length. Fails if a piece then fits nowhere.
bool shorten(Board *board, float share);
