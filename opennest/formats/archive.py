"""Lists the files of a ZIP archive, in memory and within stated limits. Nothing is unpacked to disk."""

import io
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from opennest.errors import InputError
from opennest.formats.cut_list.code_pages import decode_file_names
from opennest.formats.limits import (
    MAX_ARCHIVE_BYTES,
    MAX_ARCHIVE_DEPTH,
    MAX_ARCHIVE_FILES,
    MAX_ARCHIVE_RATIO,
    MAX_BYTES,
    MAX_FOLDER_DEPTH,
    require_at_most,
)
from opennest.formats.sniff import is_zip
from opennest.formats.wording import printable, quoted

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
"""Two flags of an archive's entry."""

_EMPTY_ARCHIVE = b"PK\x05\x06"
_ENTRY_SIGNATURE = b"PK\x01\x02"
_UNICODE_PATH = re.compile(rb"up(..)\x01....", re.DOTALL)
"""Matches the start of the extra field in which some programs repeat a name in UTF-8."""

_DOCUMENT_MARKS = (b"[Content_Types].xml", b"xl/workbook.xml", b"mimetypeapplication/vnd.oasis")
_CLUTTER = re.compile(r"\..*|__macosx|thumbs\.db|desktop\.ini|~\$.*|.*\.(bak|dwl2?)|.*~", re.IGNORECASE | re.DOTALL)

_RATIO_FREE_BYTES = 10_000_000
"""An archive that unpacks to less than this does no harm, however well it is packed."""


@dataclass(frozen=True)
class BundledFile:
    """One file of an archive or a folder, or one of several that were added together."""

    path: str
    """Its place within the archive or folder, with "/" between folders."""
    data: bytes
    problem: str = ""
    """Why it could not be opened, if it could not."""


@dataclass
class _UnpackAllowance:
    """What an archive and those within it have used of the limits."""

    packed: int
    files: int = 0
    size: int = 0


def is_archive(name: str, data: bytes) -> bool:
    """Tells a ZIP of files from a workbook or another document that is stored as one."""
    if data.startswith(_EMPTY_ARCHIVE):
        return True
    if not is_zip(data) or name.lower().endswith(".xlsx"):
        return False
    if not any(mark in data for mark in _DOCUMENT_MARKS) or data.count(_ENTRY_SIGNATURE) > MAX_ARCHIVE_FILES:
        return name.lower().endswith(".zip") or zipfile.is_zipfile(io.BytesIO(data))
    try:  # The marks may be those of a workbook within the archive.
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return not {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}.intersection(archive.namelist())
    except Exception:  # Damage surfaces as errors of every type.
        return name.lower().endswith(".zip")


def is_clutter(name: str) -> bool:
    """Tells whether a file or folder is one that a system or an editor leaves behind, such as `__MACOSX`."""
    return bool(_CLUTTER.fullmatch(name))


def archive_files(data: bytes) -> list[BundledFile]:
    """Returns the files of an archive, and of the archives within it. Past a limit, it raises InputError."""
    require_at_most(len(data), MAX_BYTES, "bytes")
    return list(_files(data, "", 1, _UnpackAllowance(len(data))))


def _files(data: bytes, folder: str, depth: int, budget: _UnpackAllowance) -> Iterator[BundledFile]:
    require_at_most(depth, MAX_ARCHIVE_DEPTH, "levels of archives")
    # Listing the entries is work too, so they are first counted by their signature, with room for folders and clutter.
    require_at_most(data.count(_ENTRY_SIGNATURE) / 4, MAX_ARCHIVE_FILES, "files")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception as error:  # Damage surfaces as errors of every type.
        raise InputError(
            f"it is a damaged archive: reading stopped at {quoted(error)}. "
            "Ask for a new copy, or add the files themselves."
        ) from None
    with archive:
        entries = [
            (entry, name)
            for entry, name in zip(archive.infolist(), _names(archive.infolist()), strict=True)
            if not name.endswith("/") and not any(is_clutter(step) for step in name.split("/") if step.strip("."))
        ]
        _check_limits(entries, budget)
        for entry, name in sorted(entries, key=lambda pair: pair[1].casefold()):
            file = _unpacked(archive, entry, name, folder)
            if file.path.lower().endswith(".zip") and is_archive(file.path, file.data):
                yield from _files(file.data, f"{file.path}/", depth + 1, budget)
            else:
                yield file


def _check_limits(entries: list[tuple[zipfile.ZipInfo, str]], budget: _UnpackAllowance) -> None:
    """Refuses an archive by the sizes that it states. No more than those is ever unpacked."""
    if any(entry.flag_bits & _ENCRYPTED for entry, _ in entries):
        raise InputError("it is encrypted. Unpack it with its password, and add the folder.")
    budget.files += len(entries)
    budget.size += sum(entry.file_size for entry, _ in entries)
    require_at_most(budget.files, MAX_ARCHIVE_FILES, "files")
    require_at_most(budget.size, MAX_ARCHIVE_BYTES, "bytes once unpacked")
    require_at_most(max((name.count("/") for _, name in entries), default=0), MAX_FOLDER_DEPTH, "levels of folders")
    if budget.size > _RATIO_FREE_BYTES:
        require_at_most(budget.size / budget.packed, MAX_ARCHIVE_RATIO, "times its own size once unpacked")


def _names(entries: list[zipfile.ZipInfo]) -> list[str]:
    """Returns each entry's name. Those in an unstated code page are decoded together, since they share it."""
    names = [entry.filename for entry in entries]
    legacy = []
    for k, entry in enumerate(entries):
        if entry.flag_bits & _UTF8_NAME or entry.orig_filename.isascii():
            continue
        if field := _UNICODE_PATH.search(entry.extra):
            end = field.end() + int.from_bytes(field[1], "little") - 5
            names[k] = entry.extra[field.end() : end].decode(errors="replace")
        else:
            legacy.append(k)
    decoded = decode_file_names([entries[k].orig_filename.encode("cp437") for k in legacy])
    for k, name in zip(legacy, decoded, strict=True):
        names[k] = name
    return [printable(unicodedata.normalize("NFC", name)).replace("\\", "/") for name in names]


def _unpacked(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str, folder: str) -> BundledFile:
    """Unpacks one entry. Its name is only ever a label, so whatever in it would lead outside is dropped."""
    steps = [step for step in re.sub("^[A-Za-z]:", "", name).split("/") if step.strip(".")]
    path = folder + "/".join(steps or ["unnamed"])
    if stat.S_ISLNK(entry.external_attr >> 16):
        return BundledFile(path, b"", "it is a link, which is not followed.")
    if entry.file_size > MAX_BYTES:
        return BundledFile(path, b"", f"it has more than {MAX_BYTES:,} bytes, which is the limit.")
    # The other methods cannot be stopped at the size that the archive states.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return BundledFile(path, b"", "it is packed by an unusual method. Unpack the archive, and add the folder.")
    try:
        with archive.open(entry) as stream:
            return BundledFile(path, stream.read(entry.file_size + 1))
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, OverflowError, NotImplementedError):
        return BundledFile(path, b"", "it is damaged in the archive. Ask for a new copy.")
