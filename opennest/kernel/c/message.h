// Requests and replies: arrays of doubles, read and written in order. See host.py.
#pragma once

double take(void);
int take_int(void);
void reply(double number);

double *open_request(int count);
// The reply's length, and then the reply.
double *close_reply(void);
