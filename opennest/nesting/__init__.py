"""Turns a job into a layout. `run.nest` is the way in; no invalid layout leaves it."""
