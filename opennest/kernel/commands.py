"""The first number of each request. `c/main.c` lists the same commands in the same order."""

from enum import IntEnum


class Command(IntEnum):
    NO_FIT = 0
    GUILLOTINE = 1
    PROBE = 2
    LOAD = 3
    START = 4
    SEARCH = 5
    LOAD_BODIES = 6
    PRESS = 7
