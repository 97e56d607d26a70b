// The commands that set up and run one instance's search. See search.py.
#pragma once

void answer_load(void);
void answer_start(void);
void answer_search(void);
