// Ruin and recreate for boxes with edge-to-edge cuts. See guillotine.py.
#pragma once

void answer_guillotine(void);
