"""What was worked out for a sheet's last program, so that after an edit only what the edit touches is done again.

Every step files its results under a key that holds all that they depend on. A program that is made with a memory is
therefore the very same as one that is made without.
"""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

_Result = TypeVar("_Result")


_MAX_SHARED_ENTRIES = 400
"""A table that sheets share is emptied when it has more entries than this, so that unlike sheets do not fill memory."""


class SharedBySheets:
    """Tables of what one sheet's copies of a part leave for those on the next sheet, if its settings are the same."""

    def __init__(self) -> None:
        self._settings: object = None
        self._tables: dict[str, dict[Any, Any]] = {}

    def tables_for(self, settings: object) -> dict[str, dict[Any, Any]]:
        """Returns the tables by name. They start empty if the settings are new, or one of them has grown too large."""
        if settings != self._settings or any(len(table) > _MAX_SHARED_ENTRIES for table in self._tables.values()):
            self._settings, self._tables = settings, {}
        return self._tables


class SheetMemory:
    """Results by their keys. It keeps only those of the last two programs, so it does not grow with each edit."""

    def __init__(self, shared: SharedBySheets | None = None) -> None:
        self._shared = shared
        self._tables: dict[str, dict[Any, Any]] = {}
        self._settings: object = None
        self._has_ended = False
        self._last: dict[Hashable, Any] = {}
        self._present: dict[Hashable, Any] = {}

    def begin(self, settings: object) -> None:
        """Starts on a program. `settings` is all that the keys leave out, so a change to it forgets everything."""
        if settings != self._settings:
            self._settings, self._last, self._present = settings, {}, {}
        # Work that was stopped half way has not yet asked for all that still holds.
        self._last = self._present if self._has_ended else self._last | self._present
        self._present, self._has_ended = {}, False
        self._tables = self._shared.tables_for(settings) if self._shared else {}

    def table(self, name: str) -> dict[Any, Any]:
        """Returns a table of what copies of a part have in common. It may hold entries from earlier sheets."""
        return self._tables.setdefault(name, {})

    def end(self) -> None:
        """Notes that the program is made, so that what it has not used is forgotten when the next is begun."""
        self._has_ended = True

    def get(self, key: Hashable) -> Any:
        """Returns the result that is filed under a key, or None."""
        found = self._present.get(key)
        if found is None and (found := self._last.get(key)) is not None:
            self._present[key] = found
        return found

    def put(self, key: Hashable, result: object) -> None:
        self._present[key] = result

    def recall(self, key: Hashable, work_out: Callable[..., _Result], *args: object) -> _Result:
        """Returns the result that is filed under a key. If there is none, it files `work_out(*args)`."""
        found: _Result | None = self.get(key)
        if found is None:
            self._present[key] = found = work_out(*args)
        return found

    def recall_for(self, work_out: Callable[..., _Result], subject: object, *args: Hashable) -> _Result:
        """Returns `work_out(subject, *args)`, remembered for that very subject, which may be slow to compare."""
        key = work_out, id(subject), args
        # The subject is kept with the result, so that no other object can get its id.
        found: tuple[object, _Result] | None = self.get(key)
        if found is None:
            self._present[key] = found = subject, work_out(subject, *args)
        return found[1]
