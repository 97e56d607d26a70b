"""Reads a folder or a ZIP archive of drawings and cut lists from disk."""

import os
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from opennest.app.api.disk import os_errors_as, read_file
from opennest.errors import InputError, naming
from opennest.formats.archive import BundledFile, archive_files, is_clutter
from opennest.formats.bundle import as_one_import, may_hold_parts, read_bundle
from opennest.formats.limits import MAX_ARCHIVE_BYTES, MAX_ARCHIVE_FILES, MAX_FOLDER_DEPTH, require_at_most
from opennest.formats.parts import Imported
from opennest.formats.reading_options import ReadingOptions
from opennest.formats.wording import printable


def read_bundle_at(path: Path, name: str, data: bytes, options: ReadingOptions) -> Imported:
    """Reads a folder, or the archive that has this name and these bytes."""
    name = name or path.resolve().name
    with naming(name):
        bundle = read_bundle(_folder_files(path) if path.is_dir() else archive_files(data), options)
    return as_one_import(name, bundle)


def _folder_files(folder: Path) -> list[BundledFile]:
    """Returns the files in a folder and its sub-folders. The limits are checked before any is opened."""
    paths = []
    with os_errors_as("it cannot be read"):
        for found in _walk(folder, 0):
            paths.append(found)
            require_at_most(len(paths), MAX_ARCHIVE_FILES, "files")
        size = sum(path.lstat().st_size for path in paths if may_hold_parts(path.name))
    require_at_most(size, MAX_ARCHIVE_BYTES, "bytes of drawings and lists")
    return [_opened(path, path.relative_to(folder).as_posix()) for path in paths]


def _walk(folder: Path, depth: int) -> Iterator[Path]:
    require_at_most(depth, MAX_FOLDER_DEPTH, "levels of folders")
    for path in sorted(folder.iterdir(), key=lambda path: path.name.casefold()):
        if is_clutter(path.name):
            continue
        if path.is_dir() and not path.is_symlink():
            yield from _walk(path, depth + 1)
        else:
            yield path


def _opened(path: Path, place: str) -> BundledFile:
    place = printable(unicodedata.normalize("NFC", os.fsencode(place).decode(errors="replace")))
    if path.is_symlink():
        return BundledFile(place, b"", "it is a link, which is not followed.")
    if not may_hold_parts(path.name):
        return BundledFile(place, b"")
    try:
        return BundledFile(place, read_file(path))
    except InputError as error:
        return BundledFile(place, b"", str(error))
