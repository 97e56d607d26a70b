"""The page's commands for saying by hand what each column of a cut list holds."""

from contextlib import suppress
from dataclasses import replace
from typing import TypedDict

from opennest.app.commands import command
from opennest.app.commands.importing_view import FoundPartsView, found_parts_view, without_file_name
from opennest.app.messages import Reply, UploadedFile
from opennest.app.session import Session
from opennest.edits.job import without_parts
from opennest.errors import InputError, naming
from opennest.formats.corrections import source_named
from opennest.formats.cut_list.columns import IGNORE, Columns, cell_at, checked_columns, columns_of, position_named
from opennest.formats.cut_list.headings import find_sections, unknown_heading_row
from opennest.formats.cut_list.rows import CutListRow
from opennest.formats.cut_list.typed_rows import section_by_position
from opennest.formats.drawing_pool import DrawingPool
from opennest.formats.inputs import with_parts
from opennest.formats.parts import Imported, is_drawing, table_of
from opennest.formats.reading_options import file_name
from opennest.formats.wording import listed, sentence
from opennest.model.job import Job
from opennest.model.source import Source

_SAMPLES = 3
"""How many cells of each column are shown."""


class ColumnView(TypedDict):
    """One column of a cut list."""

    key: str
    """The name by which a choice gives it a field."""
    heading: str
    samples: list[str]
    field: str


class ColumnsPreview(Reply):
    """How a cut list is read with some choice of columns."""

    columns: list[ColumnView]
    parts: FoundPartsView | None
    warnings: list[str]
    refusal: str
    """Why the list gives no parts, or empty."""


@command
def preview(
    session: Session, files: list[UploadedFile], name: str, chosen: dict[str, str], from_names: bool
) -> ColumnsPreview:
    """Shows how a cut list would be read. It is the file that is sent, or else the job's file `name`."""
    job = session.job
    source = _source(job, files, name, chosen)
    with naming(source.name):
        columns = _column_views(source)
    try:
        imported = _read(job, source, from_names)
    except InputError as error:
        return {"columns": columns, "parts": None, "warnings": [], "refusal": sentence(str(error))}
    warnings = without_file_name(imported.sources[0].warnings)
    if drawings := [each.name for each in imported.sources[1:]]:
        warnings.append(f"Its rows take the place of the job's parts from {listed(drawings)}.")
    return {
        "columns": columns,
        "parts": found_parts_view(imported.parts, job.units),
        "warnings": warnings,
        "refusal": "",
    }


@command
def choose(session: Session, files: list[UploadedFile], name: str, chosen: dict[str, str], from_names: bool) -> None:
    """Adds the file that is sent, or else reads the job's file `name` again, with these fields for its columns."""
    job = session.job
    source = _source(job, files, name, chosen)
    with naming(source.name):
        imported = _read(job, source, from_names)
    names = {each.name for each in imported.sources[1:]} | (set() if files else {name})
    kept = _of_other_lists(job, "" if files else name) if imported.sources[1:] else set()
    old = {k for k, part in enumerate(job.parts) if part.source in names and (part.source, part.name) not in kept}
    job = without_parts(job, old)
    job = replace(job, sources=tuple(each for each in job.sources if each.name not in names))
    if old:
        session.change(with_parts(job, imported), f"Change the columns of {source.name}")
    else:
        session.add_parts(with_parts(job, imported), "Add parts")


def _source(job: Job, files: list[UploadedFile], name: str, chosen: dict[str, str]) -> Source:
    if files:
        source = Source(file_name(files[0]["name"]), files[0]["data"], shop_units=job.shop_units)
    else:
        source = source_named(job, name)
    return replace(source, columns=checked_columns({**dict(source.columns), **chosen}))


def _read(job: Job, source: Source, from_names: bool) -> Imported:
    """Reads a list whose rows may name any of the job's drawings."""
    pool = DrawingPool({each.name: each for each in job.sources if is_drawing(each)})
    return pool.read_list(source, from_names=from_names)


def _of_other_lists(job: Job, name: str) -> set[tuple[str, str]]:
    """Returns the source and the name of each part that a list other than `name` has ordered."""
    ordered: set[tuple[str, str]] = set()
    for other in (each for each in job.sources if each.name != name and not is_drawing(each)):
        with suppress(InputError):
            ordered |= {(part.source, part.name) for part in _read(job, other, False).parts}
    return ordered


def _column_views(source: Source) -> list[ColumnView]:
    columns, rows = _main_table(source)
    fields = {position: field for field, position in columns.positions.items()}
    if not columns.give_shapes:
        fields |= dict.fromkeys(columns.other_names, "name")  # Each of them may find a row's drawing.
    views: list[ColumnView] = []
    for position, heading in enumerate(columns.headings):
        key = heading if heading and position_named(heading, columns.headings) == position else f"#{position + 1}"
        samples = [str(cell) for row in rows if (cell := cell_at(row.cells, position))][:_SAMPLES]
        if heading or samples:
            views.append({"key": key, "heading": heading, "samples": samples, "field": fields.get(position, IGNORE)})
    return views


def _main_table(source: Source) -> tuple[Columns, list[CutListRow]]:
    """Returns the columns and rows of the list's table of parts, whether or not they can be read."""
    table = table_of(source)
    if sections := find_sections(table.rows, source.columns):
        main = max(sections, key=lambda section: (not section.is_stock, len(section.columns.positions)))
    elif (index := unknown_heading_row(table.rows)) is not None:
        return columns_of(table.rows[index].cells), table.rows[index + 1 :]
    else:
        main = section_by_position(table, source.columns)
    return main.columns, main.rows
