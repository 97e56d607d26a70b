"""In the page, the large libraries are fetched when they are first imported, so that they do not delay its start."""

import sys
from collections.abc import Callable, Sequence
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from opennest.errors import InputError

_PURPOSES = {"ezdxf": "DXF files", "openpyxl": "workbooks"}


class OnDemandFinder:
    """Comes last in `sys.meta_path`, so it is asked only for what nothing else has."""

    def __init__(self, download: Callable[[str], bytes | None]) -> None:
        self._download = download

    def find_spec(self, name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        if name not in _PURPOSES:
            return None
        data = self._download(f"{name}.zip")
        if data is None:
            raise InputError(f"What OpenNest needs for {_PURPOSES[name]} has not loaded yet. Go online and try again.")
        archive = Path(f"/{name}.zip")
        archive.write_bytes(data)
        sys.path.append(str(archive))
        return PathFinder.find_spec(name)
