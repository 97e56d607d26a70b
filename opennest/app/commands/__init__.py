"""What the page can ask for.

The command "stock.add" is the function `add` in the module `stock` here, marked with `@command`; a name with no dot is
in `job`. A module is imported when one of its commands is first used. A command takes the session and the page's
arguments by name, changes the job only through `Session.change`, and returns what else the page needs.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, TypedDict, TypeVar

Reply = dict[str, Any]
Command = Callable[..., Reply | None]
_Function = TypeVar("_Function", bound=Command)

_COMMANDS: dict[str, Command] = {}


class File(TypedDict):
    name: str
    data: bytes


def command(function: _Function) -> _Function:
    _COMMANDS[f"{function.__module__}.{function.__name__}"] = function
    return function


def find_command(name: str) -> Command:
    module, _, function = name.rpartition(".")
    loaded = import_module(f"{__name__}.{module or 'job'}")
    return _COMMANDS[f"{loaded.__name__}.{function}"]
