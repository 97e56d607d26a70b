// Presses on the end of a finished sheet, while its parts slide and turn as springy bodies. See polish.py.
#pragma once

void answer_load_bodies(void);
void answer_press(void);
