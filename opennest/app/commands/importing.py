"""The page's commands for adding drawings and cut lists to the job, and for correcting how a file was read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import PurePath
from typing import TypedDict

from opennest.app.commands import command
from opennest.app.commands.importing_files import RefusedFile, read_uploads, refused_file
from opennest.app.commands.importing_view import (
    FileView,
    FoundPartsView,
    file_view,
    found_parts_view,
    without_file_name,
)
from opennest.app.messages import JsonPoint, Reply, UploadedFile
from opennest.app.session import Session
from opennest.checks.discrepancies import discrepancies_of, with_settled
from opennest.edits.job import with_sheets
from opennest.errors import InputError, naming
from opennest.formats.archive import is_archive
from opennest.formats.corrections import source_named, with_corrections, with_doubts_accepted
from opennest.formats.drawing import read_drawing
from opennest.formats.inputs import with_parts
from opennest.formats.order_faults import repeats_in, with_discrepancies
from opennest.formats.parts import Imported, cut_list_of, is_drawing, read_parts
from opennest.formats.picked_lines import key_of_line_near
from opennest.formats.reading_options import ReadingOptions, source_of
from opennest.formats.roles import use_of
from opennest.formats.routine_warnings import needs_a_look
from opennest.formats.wording import counted, listed, quoted
from opennest.model.job import Job
from opennest.model.line_use import LineUse
from opennest.model.source import Role, Source
from opennest.parsing import parse_length, parse_number
from opennest.units import DisplayUnit, format_with_unit

_PASTED_NAME = "Pasted list"


class FileWarnings(TypedDict):
    """The warnings of a file that was added."""

    name: str
    warnings: list[str]


class AddFilesReply(Reply):
    """What the user must be told about the files that were added."""

    refused: list[RefusedFile]
    warned: list[FileWarnings]
    remarks: list[str]
    """What was left out of an archive or a folder, or added though its list does not name it."""
    repeats: list[str]
    """A warning, if the job had some of the files already."""


class Discrepancy(TypedDict):
    """One way in which the job may not be what was ordered."""

    file: str
    text: str
    can_show: bool
    """Whether the file's import view tells more of it."""


class FileNamesReply(Reply):
    """What the parts list says of the job's files."""

    names: list[str]
    """The files that have a doubt, or a warning that is not routine."""
    remembered: dict[str, dict[str, str]]
    """The uses that came from an earlier file, by the name of the file that they changed, and then by pen."""
    discrepancies: list[Discrepancy]
    orders: list[str]
    """The cut lists whose rows are all drawings, so that no part leads to them."""


class FileReply(Reply):
    """The import view of one file."""

    file: FileView


class CutListPreview(Reply):
    """How a pasted cut list would be read."""

    parts: FoundPartsView
    warnings: list[str]


@command
def add_files(
    session: Session, files: list[UploadedFile], remembered: dict[str, str] | None = None, from_names: bool = True
) -> AddFilesReply:
    """Adds the parts of drawings and cut lists, as one step of undo. A bad file costs only that file.

    `remembered` holds the uses, such as "mark" or "pocket:6mm", that the user gave
    to the layers and colours of earlier drawings.
    """
    job = session.job
    options = ReadingOptions(shop_units=job.shop_units, fonts=job.fonts, from_names=from_names)
    found, refused, remarks = read_uploads(files, options)
    imports = [_with_remembered_roles(imported, remembered or {}) for imported in found]
    with_warnings: dict[str, Source] = {}
    for imported in imports:
        before, job = job, with_parts(job, imported)
        # The job may know a file by another name than it came with, so the names are taken from what it has gained.
        names = {part.source for part in job.parts[len(before.parts) :]}
        names |= {source.name for source in job.sources[len(before.sources) :]}
        for source in job.sources:
            if source.name in names and source.warnings:
                with_warnings[source.name] = source
    # With nothing added, an error is the whole answer and cannot be overlooked.
    left_out, repeats = [each.discrepancy for each in refused if imports], repeats_in(session.job, imports)
    job = with_discrepancies(job, [*left_out, *repeats])
    archives = [file["name"] for file in files if is_archive(file["name"], file["data"])]
    session.add_parts(job, "Add parts", name=PurePath(archives[0]).stem if archives and imports else "")
    return {
        "refused": [*map(refused_file, refused)],
        "repeats": [f"{file}: {text}" for file, text in repeats],
        "remarks": remarks,
        "warned": [
            {"name": each.name, "warnings": without_file_name(each.warnings)}
            for each in sorted(with_warnings.values(), key=needs_a_look, reverse=True)
        ],
    }


@command
def warned(session: Session) -> FileNamesReply:
    """Lists the job's files that need a look, and those that a remembered role has changed."""
    sources = session.job.sources
    remembered = {
        source.name: {key: _in_words(use, session.job.units) for key, use in source.layers if key in source.remembered}
        for source in sources
        if source.remembered
    }
    used = {part.source for part in session.job.parts}
    return {
        "names": [source.name for source in sources if needs_a_look(source)],
        "remembered": remembered,
        "discrepancies": [
            {"file": file, "text": text, "can_show": (file, text) not in session.job.discrepancies}
            for file, text in discrepancies_of(session.job)
        ],
        "orders": [source.name for source in sources if source.name not in used and not is_drawing(source)],
    }


@command
def settle(session: Session, discrepancies: list[Discrepancy]) -> None:
    """Takes off the discrepancies that the user has dealt with."""
    settled = {(each["file"], each["text"]) for each in discrepancies}
    # A second click may arrive before the page has dropped the row.
    session.change(with_settled(session.job, settled & set(discrepancies_of(session.job))), "Settle a discrepancy")


@command
def undo_remembered(session: Session, name: str) -> None:
    """Reads one of the job's files again, with its own roles in place of those that came from an earlier file."""
    source = source_named(session.job, name)
    own_roles = read_drawing(replace(source, layers=())).roles
    layers = {pen.key: str(use_of(pen, role, ())) for pen, role in own_roles.items() if pen.key in source.remembered}
    job = with_corrections(session.job, name, layers=layers)
    session.change(with_sheets(job, job.sheets), f"Read {name} as drawn")


@command
def show(session: Session, name: str, part: int | None = None) -> FileReply:
    """Shows how one of the job's files was read, and where it has the part at this position."""
    source = source_named(session.job, name)
    parts = [part for part in session.job.parts if part.source == name]
    # A correction may have removed the part.
    focus = next((each for k, each in enumerate(session.job.parts) if k == part and each.source == name), None)
    with naming(name):
        return {"file": file_view(source, parts, session.job.units, focus)}


@command
def correct(
    session: Session,
    name: str,
    units: str | None = None,
    layers: dict[str, Role] | None = None,
    scale: float | None = None,
) -> None:
    """Reads one of the job's files again, in other units, at another scale or with other roles for some layers."""
    job = with_corrections(session.job, name, units=units, layers=layers, scale=scale)
    changed = "layers" if layers else "scale" if scale else "units"
    session.change(with_sheets(job, job.sheets), f"Change the {changed} of {name}")


@command
def correct_line(session: Session, name: str, pen: str, at: JsonPoint, reach: float, role: Role) -> None:
    """Gives a role to the one line of a pen that is nearest to a point of a drawing, and within `reach` of it."""
    with naming(name):
        drawing = read_drawing(source_named(session.job, name))
        lines = [line for line in drawing.polylines if line.pen.key == pen]
        key = key_of_line_near((at[0], at[1]), reach, lines, drawing.mm_per_unit)
    correct(session, name, layers={key: role})


@command
def set_length(session: Session, name: str, now: float, text: str) -> None:
    """Scales one of the job's drawings so that a length which is `now` this many millimetres becomes the typed one."""
    length = parse_length(text, session.job.units)
    if not min(length, now) > 0:
        raise InputError("The length must be more than 0.")
    correct(session, name, scale=(source_named(session.job, name).scale or 1.0) * length / now)


@command
def set_k_factor(session: Session, name: str, material: str, text: str) -> None:
    """Unfolds a model's bent parts of one material again, with the typed K-factor."""
    job = with_corrections(session.job, name, k_factors=((material, parse_number(text, "The K-factor")),))
    session.change(with_sheets(job, job.sheets), f"Change the K-factor of {name}")


@command
def accept(session: Session, name: str) -> None:
    """Settles the doubts about one of the job's files, which the user says was read right."""
    session.change(with_doubts_accepted(session.job, name), f"Confirm {name}")


@command
def try_file(session: Session, files: list[UploadedFile], units: str, layers: dict[str, Role]) -> FileReply:
    """Shows how a drawing that was refused for having no parts is read with these corrections."""
    name, data = files[0]["name"], files[0]["data"]
    options = _corrected_options(session.job, units, layers)
    try:
        imported = read_parts(name, data, **options)
    except InputError as error:
        source = source_of(name, data, **options)
        imported = Imported((), sources=(replace(source, warnings=(str(error),)),))
    with naming(name):
        return {"file": file_view(imported.sources[0], imported.parts, session.job.units)}


@command
def add_corrected(session: Session, files: list[UploadedFile], units: str, layers: dict[str, Role]) -> None:
    """Adds a drawing that was refused at first, with the corrections that gave it some parts."""
    imported = read_parts(files[0]["name"], files[0]["data"], **_corrected_options(session.job, units, layers))
    session.add_parts(with_parts(session.job, imported), "Add parts")


@command
def preview_list(session: Session, text: str) -> CutListPreview:
    """Shows how a pasted cut list would be read, and leaves the job as it is."""
    imported = _read_pasted(session.job, text)
    parts = found_parts_view(imported.parts, session.job.units)
    return {"parts": parts, "warnings": without_file_name(imported.warnings)}


@command
def paste_list(session: Session, text: str) -> Reply:
    """Adds the parts of a pasted cut list."""
    imported = _read_pasted(session.job, text)
    repeats = repeats_in(session.job, [imported])
    session.add_parts(with_discrepancies(with_parts(session.job, imported), repeats), "Paste a cut list")
    again = " The same list was in the job already." if repeats else ""
    return {"notice": f"Added {counted(sum(part.quantity for part in imported.parts), 'part')}.{again}"}


def _corrected_options(job: Job, units: str, layers: Mapping[str, str]) -> ReadingOptions:
    return {"units": units, "layers": layers, "shop_units": job.shop_units, "fonts": job.fonts}


def _read_pasted(job: Job, text: str) -> Imported:
    """Reads pasted text as a file, under the first name of "Pasted list", "Pasted list 2" and so on that is free."""
    taken = {source.name for source in job.sources}
    names = (_PASTED_NAME if number == 1 else f"{_PASTED_NAME} {number}" for number in count(1))
    name = next(name for name in names if name not in taken)
    source = Source(name, text.encode(errors="replace"))
    with naming(name):
        states_no_unit = not is_drawing(source) and cut_list_of(source).assumed_unit
    # As everywhere in the page, a bare number is in the job's units.
    return read_parts(name, source.data, units=job.units if states_no_unit else None, shop_units=job.shop_units)


def _with_remembered_roles(imported: Imported, remembered: Mapping[str, str]) -> Imported:
    """Returns the import with the roles that the same pens had in earlier files, unless they leave nothing to cut."""
    job = Job(imported.parts, sources=imported.sources)
    for source in filter(is_drawing, imported.sources if remembered else ()):
        # Boxes.py's holes stay holes, though their blue was a score in an earlier drawing.
        roles = read_drawing(source).roles
        guessed = {pen.key: use_of(pen, role, ()) for pen, role in roles.items() if pen.role != "cut"}
        with suppress(InputError):
            uses = {key: LineUse.parse(remembered[key]) for key in guessed if key in remembered}
            # An operation that the file itself states is not overruled by one from another file.
            layers = {
                key: str(use)
                for key, use in uses.items()
                if use.role != guessed[key].role or (use.operation and not guessed[key].operation)
            }
            if layers:
                job = _with_roles_and_warning(job, source.name, layers)
    return Imported(job.parts, tuple(warning for source in job.sources for warning in source.warnings), job.sources)


def _with_roles_and_warning(job: Job, name: str, layers: Mapping[str, str]) -> Job:
    """Returns the job with a file read again with remembered roles, and a warning on that file which says so."""
    job = with_corrections(job, name, layers=layers)
    source = source_named(job, name)
    roles = listed(f"{quoted(key)} is set to {role}" for key, role in layers.items())
    warning = f"{source.name}: as you chose for an earlier file, {roles}."
    noted = replace(source, warnings=(warning, *source.warnings), remembered=tuple(layers))
    return replace(job, sources=tuple(noted if each is source else each for each in job.sources))


def _in_words(text: str, units: DisplayUnit) -> str:
    """Returns the kind of a use, followed by its depth in the job's units if it has one."""
    use = LineUse.parse(text)
    return f"{use.kind} {format_with_unit(use.depth, units)}" if use.depth else use.kind
