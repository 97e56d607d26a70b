"""Requests to the search in `c/guillotine.c`, which moves boxes between panels until few enough are left out.

plan    A panel's pieces as a tree, in which each join follows the two blocks that it joins. A piece is its place
        among the sizes of all kinds. See `c/guillotine_panel.h`.
"""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from opennest.kernel.commands import Command
from opennest.kernel.host import Numbers

BESIDE, ABOVE = -1, -2

STEPS_PER_WORK = 2e8

Plan = tuple[int, ...]
Extent = tuple[float, float]


class Pieces(NamedTuple):
    """One kind."""

    value: float
    """What leaving one out costs."""
    sizes: Sequence[Extent]


class Problem(NamedTuple):
    kinds: Sequence[Pieces]
    panels: Sequence[Extent]
    """At least one."""
    typical_value: float
    """Sets how much worse a round may be, and still be kept."""


class State(NamedTuple):
    lost: float
    """The value of what is left out."""
    left_out: tuple[int, ...]
    """Of each kind."""
    plans: tuple[Plan, ...]


def search_request(problem: Problem, state: State, goal: float, work: float, seed: int) -> list[float]:
    """Asks to search from `state` until less than `goal` is lost, or the work is done."""
    request = [Command.GUILLOTINE, seed % 2**48, work * STEPS_PER_WORK, goal, problem.typical_value, len(problem.kinds)]
    for kind, left_out in zip(problem.kinds, state.left_out, strict=True):
        request += [kind.value, left_out, len(kind.sizes), *(side for size in kind.sizes for side in size)]
    request.append(len(problem.panels))
    for panel, plan in zip(problem.panels, state.plans, strict=True):
        request += [*panel, len(plan), *plan]
    return request


def read_reply(problem: Problem, reply: Numbers) -> tuple[State, float]:
    """The state that the search ended in, and the work that it did."""
    numbers = map(int, islice(reply, 2, None))
    left_out = tuple(islice(numbers, len(problem.kinds)))
    plans = tuple(tuple(islice(numbers, next(numbers))) for _ in problem.panels)
    return State(reply[0], left_out, plans), reply[1] / STEPS_PER_WORK
