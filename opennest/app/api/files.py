"""The public functions that read parts, stock and jobs from files, make simple shapes, and save jobs."""

import os
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack, get_args

from opennest.app.api.bundles import read_bundle_at
from opennest.app.api.disk import FilePath, os_errors_as, read_file, require_writable, write_files
from opennest.app.api.validation import validate_job
from opennest.edits.defaults import with_lengths_stated
from opennest.edits.operations import with_offers_taken
from opennest.errors import InputError
from opennest.formats.archive import is_archive
from opennest.formats.corrections import with_k_factors
from opennest.formats.file_names import name_warnings, without_name_quantity
from opennest.formats.inputs import read_input
from opennest.formats.job_file import EXTENSION, FORMAT, dump_job
from opennest.formats.k_factors import checked_k_factors
from opennest.formats.parts import Imported, as_remnant, is_drawing
from opennest.formats.reading_options import ReadingOptions
from opennest.formats.scale import known_length
from opennest.formats.shapes import built_in_part
from opennest.geometry.box import Point
from opennest.geometry.path import Path as Outline
from opennest.geometry.region import Region
from opennest.model.job import Job
from opennest.model.lettering import FontFile
from opennest.model.limits import MAX_LENGTH, require_count
from opennest.model.part import Part
from opennest.model.stock import Stock
from opennest.parsing import warning_of_bare_lengths
from opennest.units import DisplayUnit


class OpenNestWarning(UserWarning):
    """Warns that something was repaired, guessed or left out, and should be looked at before cutting.

    To stop at the first such warning, call `warnings.simplefilter("error", opennest.OpenNestWarning)`.
    """


def read_parts(
    path: FilePath,
    quantity: int | None = None,
    *,
    units: str | None = None,
    layers: Mapping[str, str] | None = None,
    job_units: DisplayUnit = "mm",
    scale: float | str | None = None,
    fonts: Sequence[FontFile] = (),
    columns: Mapping[str, str] | None = None,
    from_names: bool = True,
    k_factor: float | Mapping[str, float] | None = None,
    named_depths: bool = False,
) -> tuple[Part, ...]:
    """Reads the parts of a drawing, a cut list or a job file, and warns of anything that it repaired or guessed.

    Args:
        path: A drawing or a model, a CSV, TSV or XLSX cut list, a ZIP or a folder of those, or a job.
        quantity: What the file's own quantities are multiplied by, in place of any in its name. 0 makes fillers.
        units: The unit to read the file in, such as "inch", whatever the file says.
        layers: The use, such as "cut", "mark" or "pocket:6mm", for each of these layer names or "#rrggbb" colours.
        job_units: The `units` of the job that the parts are for. A file that states no unit is read in them.
        scale: How many times larger than drawn the parts are: 2 for a drawing at 1:2. With 1, the size is not doubted.
            A length with its unit, such as "250mm", is the true length of the longer side of the largest part.
        fonts: Fonts from `read_font`, for the text of a drawing that names them.
        columns: The field, such as "length" or "ignore", for each of these headings of a cut list.
        from_names: Whether a quantity, material and thickness are taken from the names of drawings.
        k_factor: The K-factor with which a STEP model's bent parts are unfolded, or one for each material's name.
        named_depths: Whether each layer whose name gives a depth, such as "POCKET_6", is pocketed or drilled.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "list.csv").write_text("name,length (mm),width (mm),quantity\\nshelf,600,300,2")
    ...     [(part.name, part.quantity) for part in read_parts(Path(folder, "list.csv"), 3)]
    [('shelf', 6)]
    """
    found = read_path(
        Path(path),
        scale,
        units=units,
        layers=layers,
        shop_units=job_units,
        fonts=fonts,
        columns=columns,
        from_names=from_names,
    )
    if named_depths:
        found = _with_named_depths(found)
    found = with_quantities_times(with_k_factors(found, checked_k_factors(k_factor)), quantity)
    issue_warnings(warnings_with_names(found, "from_names=False", job_units))
    return tuple(replace(part, source="") for part in found.parts)


def _with_named_depths(found: Job | Imported) -> Job | Imported:
    """Returns what was read with the depths in its layers' names taken, and with the warnings of that reading."""
    if isinstance(found, Job):
        return with_offers_taken(found)
    job = with_offers_taken(Job(found.parts, sources=found.sources))
    outdated = {warning for source in found.sources for warning in source.warnings}
    kept = (warning for warning in found.warnings if warning not in outdated)
    current = (warning for source in job.sources for warning in source.warnings)
    return replace(found, parts=job.parts, sources=job.sources, warnings=(*current, *kept))


def built_in(kind: str, quantity: int = 1, **sizes: float | str) -> Part:
    """Makes a part from one of the built-in shapes.

    Args:
        kind: The shape's name, such as "rectangle", "disc" or "ring". docs/files.md lists them all.
        quantity: How many are wanted. 0 makes the part a filler.
        sizes: The shape's sizes, in millimetres or as text with a unit. Any that is left out takes its default.

    >>> built_in("ring", 4, diameter="4in", bore=40).name
    'Ring 101.6 x 101.6 mm'
    """
    doubts: list[str] = []
    with warning_of_bare_lengths(doubts.append):
        part = built_in_part(kind, sizes, quantity)
    issue_warnings(doubts)
    return part


def polygon(corners: Iterable[Point]) -> Outline:
    """Makes a closed path through these (x, y) corners, for `Shape.of`, a remnant's outline or a keep-out zone.

    >>> polygon([(0, 0), (90, 0), (0, 40)]).area
    1800.0
    """
    path = Outline.through(corners)
    in_range = all(abs(value) <= MAX_LENGTH for vertex in path.vertices for value in vertex)
    if len(set(path.vertices)) < 3 or not in_range or not Region.polygon(path.flattened()).is_valid:
        raise InputError("A polygon must have three or more corners within 1 km of the origin, and not cross itself.")
    return path


def read_stock(path: FilePath, *, units: str | None = None, job_units: DisplayUnit = "mm") -> tuple[Stock, ...]:
    """Reads the stock of a job file, or each outline of a drawing as a remnant whose holes are keep-out zones.

    Args:
        path: A job file, or a drawing.
        units: The unit to read a drawing in, whatever it says.
        job_units: As for `read_parts`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(Job(stock=(Stock(500, 200),)), Path(folder, "rack.opennest"))
    ...     [stock.width for stock in read_stock(Path(folder, "rack.opennest"))]
    [500.0]
    """
    found = read_path(Path(path), units=units, shop_units=job_units)
    issue_warnings(warnings_of(found))
    return stock_in(Path(path), found)


def load(path: FilePath) -> Job:
    """Opens the job file, shared page or jagua-rs instance at `path`, and returns its job.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(Job(name="Gate"), Path(folder, "gate.opennest"))
    ...     load(Path(folder, "gate.opennest")).name
    'Gate'
    """
    found = read_path(Path(path))
    if isinstance(found, Imported):
        raise InputError(f"{Path(path).name} holds parts, not a job. Nest it first, and save the job.")
    return found


def save(job: Job, path: FilePath) -> None:
    """Writes the job to a job file at `path`. A file that is already there is replaced only if it is a job file too.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(Job(name="Gate"), Path(folder, "gate.opennest"))
    ...     os.listdir(folder)
    ['gate.opennest']
    """
    validate_job(job)
    require_can_save_job(Path(path))
    write_files({Path(path): dump_job(job)})


def require_can_save_job(path: Path) -> None:
    """Raises `InputError` if the path cannot be written, or holds a file that is not a job."""
    require_writable(path)
    with os_errors_as(f"{path} cannot be written"):
        holds_something = path.exists() and path.stat().st_size > 0
        if holds_something and path.suffix.lower() != EXTENSION and not _starts_like_a_job(path):
            raise InputError(f"{path} is not a job file, so it is not replaced. Choose a name like job{EXTENSION}.")


def read_path(path: Path, size: float | str | None = None, **options: Unpack[ReadingOptions]) -> Job | Imported:
    """Reads a folder, or a file of any format. Drawings that a cut list names are looked for beside it.

    `size` is the scale as users give it: a factor, or the true length of the largest part with its unit.
    """
    if (shop_units := options.get("shop_units", "mm")) not in get_args(DisplayUnit):
        raise InputError(f"The job's units must be 'mm' or 'inch', not {shop_units!r:.40}.")
    if isinstance(size, str):
        size = _scale_for(known_length(size), read_path(path, 1.0, **options), path)
    if size is not None:
        options["scale"] = size

    def open_named(name: str) -> bytes:
        return read_file(path.parent / name.replace("\\", "/"))

    name = os.fsencode(path.name).decode(errors="replace")
    # A file's numbers have units of their own, and its reader gives its own warnings.
    with warning_of_bare_lengths(None):
        data = b"" if path.is_dir() else read_file(path)
        if path.is_dir() or is_archive(name, data):
            return read_bundle_at(path, name, data, options)
        found = read_input(name, data, open_named=open_named, **options)
    return with_lengths_stated(found) if isinstance(found, Job) else found


def _scale_for(length: float, as_drawn: Job | Imported, path: Path) -> float:
    """Returns the scale at which the longer side of a drawing's largest part has this length."""
    if isinstance(as_drawn, Job) or len(as_drawn.sources) != 1 or not is_drawing(as_drawn.sources[0]):
        raise InputError(f"{path.name}: a true length can scale only one drawing. Give the scale as a number.")
    return length / max(max(part.shape.box.width, part.shape.box.height) for part in as_drawn.parts)


def with_quantities_times(found: Job | Imported, times: int | None) -> Job | Imported:
    """Multiplies the quantity of every part by `times`, which replaces any that was just taken from a file's name.

    0 makes fillers, but a part that is left out stays so. None changes nothing.
    """
    if times is None:
        return found
    if isinstance(found, Imported):
        found = replace(found, parts=tuple(map(without_name_quantity, found.parts)))
    require_count("The quantity", times)
    parts = (
        part if part.is_left_out else replace(part, quantity=part.quantity * times, may_fill=True)
        for part in found.parts
    )
    return replace(found, parts=tuple(parts))


def warnings_of(found: Job | Imported) -> tuple[str, ...]:
    """Returns the warnings from reading a file. A job has none."""
    return (*found.failures, *found.warnings) if isinstance(found, Imported) else ()


def warnings_with_names(found: Job | Imported, how_to_stop: str, unit: DisplayUnit) -> tuple[str, ...]:
    """Returns the warnings from reading a file, and then says what its parts took from the names of drawings."""
    return (*warnings_of(found), *name_warnings(found.parts if isinstance(found, Imported) else (), how_to_stop, unit))


def stock_in(path: Path, found: Job | Imported) -> tuple[Stock, ...]:
    """Returns a job's stock, or a drawing's outlines as remnants. `path` names the file in an error."""
    stock = found.stock if isinstance(found, Job) else tuple(map(as_remnant, found.parts))
    if not stock:
        raise InputError(f"{path.name} has no stock in it.")
    return stock


def issue_warnings(messages: Iterable[str]) -> None:
    """Issues each message as an `OpenNestWarning`, at the line that called the public function."""
    for message in messages:
        warnings.warn(message, OpenNestWarning, stacklevel=3)


def _starts_like_a_job(path: Path) -> bool:
    """Returns whether the file opens with a job file's first key."""
    with path.open("rb") as stream:
        return bool(re.match(rb'\s*\{\s*"format":\s*"%b"' % FORMAT.encode(), stream.read(200)))
