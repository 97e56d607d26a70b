"""Reads files that come together, as in a ZIP or a folder: drawings, and the cut lists that name them.

A list is read first, and its rows find their drawings among the other files. Every drawing that is left is added by
itself. A path in a list is only compared with the names of those files, so it can lead nowhere else.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

from opennest.errors import InputError, naming
from opennest.formats.archive import BundledFile
from opennest.formats.drawing_pool import DrawingPool, is_pdf, preference, stem_key
from opennest.formats.limits import MAX_ROWS, require_at_most
from opennest.formats.parts import Imported, is_drawing, own_parts
from opennest.formats.reading_options import ReadingOptions, file_name, source_of
from opennest.formats.registry import has_drawing_extension
from opennest.formats.wording import quoted
from opennest.model.part import Part
from opennest.model.source import Source
from opennest.slices import with_progress

_LIST_EXTENSIONS = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


class RefusedMember(NamedTuple):
    """A file that gave no parts."""

    file: BundledFile
    message: str
    """The cause, after the file's name."""

    @property
    def discrepancy(self) -> tuple[str, str]:
        """Returns the file's name, and the sentence that the job keeps about it."""
        name = file_name(self.file.path)
        cause = self.message.removeprefix(f"{self.file.path}: ").removeprefix(f"{name}: ")
        return name, f"Left out: {cause}"


class Bundle(NamedTuple):
    """What was read from some files."""

    imports: list[Imported]
    refused: list[RefusedMember]
    remarks: list[str]
    """What was left out or added though no list names it."""


def may_hold_parts(name: str) -> bool:
    """Tells whether a file in a folder is worth opening, by its extension."""
    return name.lower().endswith((*_LIST_EXTENSIONS, ".txt")) or has_drawing_extension(name)


def read_bundle(files: Sequence[BundledFile], options: ReadingOptions, *, is_chosen: bool = False) -> Bundle:
    """Reads each file with these options. A bad file costs only that file.

    `is_chosen` says that the user picked each file, so that none is skipped for its name or for being a twin.
    """
    refused = [RefusedMember(file, f"{file.path}: {file.problem}") for file in files if file.problem]
    readable = _with_distinct_paths([file for file in files if not file.problem])
    sources, from_names = _sources(readable, source_of("", b"", **options)), options.get("from_names", False)
    drawings = {path: source for path, source in sources.items() if _is_drawing(source)}
    imports: dict[str, Imported] = {}
    named: set[str] = set()
    skipped, unread_lists = [], []
    for path in (path for path in readable if path not in drawings):
        # A text file may be a list, but is more often a note, so it is no failure if it gives no parts.
        is_expected = is_chosen or not path.lower().endswith(".txt")
        if not (is_chosen or may_hold_parts(path)):
            skipped.append(path)
            continue
        pool, folder = DrawingPool(drawings), str(PurePosixPath(path).parent)
        try:
            with naming(sources[path].name):
                imports[path] = pool.read_list(sources[path], folder, from_names=from_names)
            named |= pool.named
        except InputError as error:
            if is_expected:
                unread_lists += [sources[path].name] * path.lower().endswith(_LIST_EXTENSIONS)
                refused.append(RefusedMember(readable[path], str(error)))
            else:
                skipped.append(path)

    imports, repeated = _without_repeated_lists(imports)
    is_order = bool(imports) and bool(named or not is_chosen)
    twins, copies, prints, unnamed = [], [], [], []
    taken = {stem_key(path): path for path in named}
    contents = {drawings[path].data: path for path in sorted(named)}

    def name(path: str) -> str:
        return quoted(sources[path].name)

    for path in with_progress(sorted(sorted(drawings.keys() - named), key=preference)):
        stem = stem_key(path)
        twin = taken.get(stem, path)
        if _are_twins(path, twin) and (twin in named or not is_chosen):
            twins.append(f"{name(path)} for {name(twin)}")
            continue
        # Beside other files, a PDF is far more often an order form or an assembly drawing than a part.
        if is_pdf(path) and not is_chosen and not all(map(is_pdf, imports)):
            prints.append(path)
            continue
        if not is_chosen and (original := contents.get(drawings[path].data)):
            copies.append(f"{name(path)} of {name(original)}")
            continue
        try:
            with naming(drawings[path].name):
                found = own_parts(drawings[path])
                found = found.with_name_read(path) if from_names else found
        except InputError as error:
            refused.append(RefusedMember(readable[path], str(error)))
            continue
        if named or unread_lists:
            cause = "No row of the list names it" if named else f"{quoted(unread_lists[0])} could not be read"
            found = _with_discrepancy(found, f"{cause}, so its quantity is a guess.")
        imports[path] = found
        taken.setdefault(stem, path)
        unnamed.append(path)
    require_at_most(sum(len(found.parts) for found in imports.values()), MAX_ROWS, "different parts")

    remarks = {
        "added drawings that no list names": [*map(name, unnamed)] if is_order else [],
        "left out PDFs that no list names; add any that holds a part by itself": [*map(name, prints)],
        "left out lists that order the same as another": [*map(name, repeated)],
        "left out twins in another format": twins,
        "left out exact copies that no list names": copies,
        "left out files that are neither drawings nor cut lists": [*map(name, skipped)],
    }
    return Bundle(
        [imports[path] for path in readable if path in imports],
        refused,
        [f"{what}: {', '.join(which)}." for what, which in remarks.items() if which],
    )


def as_one_import(name: str, bundle: Bundle) -> Imported:
    """Joins what was read from the archive or folder `name`. It raises InputError if that is no part at all."""
    failures = tuple(f"{name}: {each.message}" for each in bundle.refused)
    if not bundle.imports:
        raise InputError(" ".join(failures[:3]) or f"{name}: it holds no drawing and no cut list.")
    failures += tuple(failure for found in bundle.imports for failure in found.failures)
    sources = {source.name: source for found in bundle.imports for source in found.sources}
    warnings = [f"{name}: {remark}" for remark in bundle.remarks]
    warnings += [warning for source in sources.values() for warning in source.warnings]
    parts = tuple(part for found in bundle.imports for part in found.parts)
    left_out = tuple(each.discrepancy for each in bundle.refused)
    return Imported(parts, tuple(warnings), tuple(sources.values()), failures, discrepancies=left_out)


def _with_discrepancy(found: Imported, discrepancy: str) -> Imported:
    own, *drawings = found.sources
    return replace(found, sources=(replace(own, discrepancies=(*own.discrepancies, discrepancy)), *drawings))


def _without_repeated_lists(lists: dict[str, Imported]) -> tuple[dict[str, Imported], list[str]]:
    """Returns the lists to keep, and the paths of those that are another saved again, as an XLSX and its CSV.

    A list that only shares some drawings with an earlier one is kept, with a discrepancy.
    """
    kept: dict[str, Imported] = {}
    for path, found in lists.items():
        drawings = {source.name for source in found.sources[1:]}
        sharing = [each for each in kept.values() if drawings & {source.name for source in each.sources[1:]}]
        if not any(_are_twins(path, other) and _ordered(each) == _ordered(found) for other, each in kept.items()):
            both = [
                f"It orders drawings that {quoted(each.sources[0].name)} does too. Both are in the job."
                for each in sharing
            ]
            kept[path] = _with_discrepancy(found, both[0]) if both else found
    return kept, [path for path in lists if path not in kept]


def _are_twins(path: str, other: str) -> bool:
    """Tells whether two files have one name but for their formats."""
    return (
        stem_key(path) == stem_key(other) and PurePosixPath(path.lower()).suffix != PurePosixPath(other.lower()).suffix
    )


def _ordered(found: Imported) -> list[Part]:
    """Returns what a list orders. Its rectangles are given no source, since that would be the list's own name."""
    return [replace(part, source="") if part.source == found.sources[0].name else part for part in found.parts]


def _with_distinct_paths(files: list[BundledFile]) -> dict[str, BundledFile]:
    """Returns the files by their paths. Where two have one path, the later is put in a numbered folder."""
    by_path: dict[str, BundledFile] = {}
    for file in files:
        by_path[f"{len(by_path) + 1}/{file.path}" if file.path in by_path else file.path] = file
    return by_path


def _sources(files: dict[str, BundledFile], template: Source) -> dict[str, Source]:
    """Makes a source of each file. It keeps its folders in its name only where that tells it from an earlier one."""
    sources: dict[str, Source] = {}
    taken: set[str] = set()
    for path, file in files.items():
        is_taken = file_name(path) in taken
        name = path if is_taken else file_name(path)
        source = replace(template, name=name, data=file.data)
        sources[path] = replace(source, columns=()) if has_drawing_extension(name) else source
        taken.add(name)
    return sources


def _is_drawing(source: Source) -> bool:
    try:
        return is_drawing(source)
    except InputError:
        # Its row must say that it is damaged, and not that it is missing.
        return has_drawing_extension(source.name)
