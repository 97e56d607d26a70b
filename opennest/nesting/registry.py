"""Engines by name. Another package adds one with an entry point in the group `opennest.engines`."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import cast

from opennest.errors import InputError
from opennest.nesting.engine import Engine

BUILT_IN = ("auto", "shape", "pattern", "strip", "sequential", "guillotine")


def engine_names() -> list[str]:
    return [*BUILT_IN, *_added()]


def find_engine(name: str) -> Engine:
    if name in BUILT_IN:
        return cast(Engine, getattr(import_module(f"opennest.nesting.engines.{name}"), name))
    if name not in _added():
        raise InputError(f"There is no engine called '{name}'. Choose from {', '.join(engine_names())}.")
    try:
        return _added()[name]()
    except (ImportError, AttributeError) as error:
        raise InputError(f"The engine '{name}' cannot be loaded: {error}.") from error


@cache
def _added() -> dict[str, Callable[[], Engine]]:
    # Searching the installed packages is slow, so it waits until a name is asked for that is not built in.
    from importlib.metadata import entry_points

    return {point.name: point.load for point in entry_points(group="opennest.engines") if point.name not in BUILT_IN}
