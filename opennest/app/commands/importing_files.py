"""Reads the files that are dropped on the page or chosen in it: loose ones, those of a folder, and archives."""

from typing import TypedDict

from opennest.app.messages import UploadedFile
from opennest.errors import InputError, naming
from opennest.formats.archive import BundledFile, archive_files, is_archive, is_clutter
from opennest.formats.bundle import Bundle, RefusedMember, read_bundle
from opennest.formats.drawing import read_drawing
from opennest.formats.parts import is_drawing, table_of
from opennest.formats.reading_options import ReadingOptions, file_name
from opennest.formats.wording import sentence
from opennest.model.source import Source


class RefusedFile(TypedDict):
    """A file that gave no parts."""

    name: str
    data: bytes
    """Its content, if the user can do something with it: it may have come out of an archive."""
    message: str
    can_show: bool
    """Whether it is a drawing whose lines can be shown, so that the user can see what is wrong."""
    has_columns: bool
    """Whether it is a table whose columns the user can choose."""


def read_uploads(files: list[UploadedFile], options: ReadingOptions) -> Bundle:
    """Returns what was read, the files that were refused, and remarks on those that were left out or not listed.

    The files of a folder have their path in it as their name. All are read together, so that a list beside an archive
    finds the drawings within it.
    """
    members: list[BundledFile] = []
    unopened: list[RefusedMember] = []
    is_chosen = True
    for file in files:
        name, data = file["name"], file["data"]
        if "/" in name and any(map(is_clutter, name.split("/"))):
            continue
        if not is_archive(name, data):
            members.append(BundledFile(name, data))
            is_chosen &= "/" not in name
            continue
        try:
            with naming(name):
                if not (unpacked := archive_files(data)):
                    raise InputError("it holds no files.")
            members += unpacked
            is_chosen = False
        except InputError as error:
            unopened.append(RefusedMember(BundledFile(name, b""), str(error)))
    bundle = read_bundle(members, options, is_chosen=is_chosen)
    return Bundle(bundle.imports, [*unopened, *bundle.refused], [*map(sentence, bundle.remarks)])


def refused_file(refused: RefusedMember) -> RefusedFile:
    """Returns a file that gave no parts, with what the page can offer to do about it."""
    source = Source(file_name(refused.file.path), refused.file.data)
    try:
        can_show = is_drawing(source) and not read_drawing(source).shapes
        has_columns = not is_drawing(source) and any(row.count_filled > 1 for row in table_of(source).rows)
    except InputError:
        can_show = has_columns = False
    return {
        "name": source.name,
        "data": source.data if can_show or has_columns else b"",
        "message": refused.message,
        "can_show": can_show,
        "has_columns": has_columns,
    }
