"""Finds the drawing of each row of a cut list among the files that came with it."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

from opennest.errors import naming
from opennest.formats.cut_list.entries import CutListEntry
from opennest.formats.listed_drawings import ListedDrawing, part_number
from opennest.formats.parts import Imported, cut_list_of, listed_drawing, parts_of_list
from opennest.formats.registry import has_drawing_extension
from opennest.formats.wording import quoted
from opennest.model.source import Source

_PREFERRED_EXTENSIONS = (".dxf", ".dwg", ".nc1", ".svg", ".step", ".stp", ".ai")
"""Of files with one name, the first of these is read: it is the likeliest to be exact, and not a print."""

_END_OF_NUMBER = re.compile(r" |[-.]rev")
"""Matches what may follow a part number in a file's name. Any other hyphen starts the number of another part."""


class DrawingPool:
    """The drawings that the rows of a list may name."""

    def __init__(self, sources: dict[str, Source]) -> None:
        """Takes each drawing by its path."""
        self._sources = sources
        self._by_stem: dict[str, list[str]] = {}
        for path in sorted(sources, key=preference):
            self._by_stem.setdefault(stem_key(path), []).append(path)
        self._by_number: dict[str, list[str]] = {}
        self._read: dict[str, ListedDrawing] = {}
        self.named: set[str] = set()
        """The paths that some row has named, even to order none."""

    def read_list(self, source: Source, folder: str = "", *, from_names: bool) -> Imported:
        """Reads a cut list in `folder`, whose rows find their drawings here. A missing one costs only its row."""
        cut_list = cut_list_of(source)
        self._index_numbers(cut_list.entries)
        self.named |= {path for name in cut_list.unwanted for path in self._paths_named(name, folder)}
        return parts_of_list(
            source, cut_list, lambda entry: self._find(entry, folder), from_names=from_names, forgives=True
        )

    def _index_numbers(self, entries: Iterable[CutListEntry]) -> None:
        """Notes the part numbers that each file's name starts with, unless a row has that whole name."""
        taken = {key for entry in entries for name in _names_of(entry) for key in (_key(name), stem_key(name))}
        self._by_number = {}
        # The latest revision comes first.
        for stem in sorted(self._by_stem.keys() - taken, reverse=True):
            starts = [stem[: end.start()] for end in _END_OF_NUMBER.finditer(stem)]
            if number := next((start for start in reversed(starts) if start in taken), None):
                self._by_number.setdefault(number, []).extend(self._by_stem[stem])

    def _find(self, entry: CutListEntry, folder: str) -> ListedDrawing | None:
        """Returns the drawing that has one of a row's names, or else whose name starts with its part number."""
        paths = next(filter(None, (self._paths_named(name, folder) for name in _names_of(entry))), [])
        if not (paths or entry.size):
            paths = sorted(self._by_number.get(_key(part_number(entry)), []), key=preference)
        if not paths:
            return None
        self.named.add(path := paths[0])
        if path not in self._read:
            with naming(quoted(self._sources[path].name)):
                self._read[path] = listed_drawing(path, self._sources[path])
        place = PurePosixPath(path).parent, stem_key(path)
        others = [other for other in paths if (PurePosixPath(other).parent, stem_key(other)) != place]
        return self._read[path]._replace(doubt=f"took {quoted(path)}, and not {quoted(others[0])}" if others else "")

    def _paths_named(self, name: str, folder: str) -> list[str]:
        """Returns the drawings that fit a name best. Its extension and its folders count where they tell any apart."""
        named = PurePosixPath(name.replace("\\", "/").casefold())
        paths = self._by_stem.get(_key(name)) or self._by_stem.get(_key(named.name), [])
        if not paths and named.suffix[1:2].isalpha():  # In "A-100.2", what follows the point is no extension.
            paths = self._by_stem.get(_key(named.stem), [])
        wanted = (PurePosixPath(folder.casefold()) / named).parent.parts[::-1]

        def fit(path: str) -> tuple[bool, int, bool]:
            own = PurePosixPath(path.casefold())
            steps = zip(own.parent.parts[::-1], wanted, strict=False)
            shared = next((k for k, (a, b) in enumerate([*steps, ("", "/")]) if a != b), 0)
            return own.suffix == named.suffix, shared, own.parent.parts[::-1] == wanted

        best = max(map(fit, paths), default=None)
        return [path for path in paths if fit(path) == best]


def is_pdf(path: str) -> bool:
    """Tells whether a file is named as a PDF."""
    return path.lower().endswith(".pdf")


def preference(path: str) -> tuple[bool, int, int]:
    """Returns the key that sorts first, of files with one name, the one to read."""
    suffix = PurePosixPath(path.lower()).suffix
    return is_pdf(path), (*_PREFERRED_EXTENSIONS, suffix).index(suffix), path.count("/")


def stem_key(path: str) -> str:
    """Returns what a file has in common with its twins in other formats and folders."""
    return _key(PurePosixPath(path).stem)


def _names_of(entry: CutListEntry) -> list[str]:
    names = [entry.file] if has_drawing_extension(entry.file) else [entry.file, entry.name, *entry.other_names]
    return [name for name in names if name]


def _key(name: str) -> str:
    """Returns a name without what may differ between a list and a file: case, and spaces against underscores."""
    return " ".join(name.casefold().replace("_", " ").split())
