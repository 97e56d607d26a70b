// Questions about one pair of rings. See no_fit.py.
#pragma once

void answer_no_fit(void);
void answer_probe(void);
