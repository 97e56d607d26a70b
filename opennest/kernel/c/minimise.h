// Finds a low point of a smooth function of many numbers, by limited-memory BFGS.
#pragma once

// Returns the value at `at`, and writes the slope along each number.
typedef float Objective(void *context, const float *at, float *slope);

// Moves `at` downhill, by no more than `longest_step` along any number at a time, and returns the value there. It ends
// after `most_steps`, or when a few steps together gain less than `least_gain`.
typedef struct {
  int count, most_steps;
  float longest_step, least_gain;
} Descent;

float minimise(Objective *objective, void *context, float *at, Descent descent);
