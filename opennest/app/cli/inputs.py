"""Builds a job's parts from the INPUT arguments, `--part`, `--units`, `--scale` and `--layer`."""

import logging
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from opennest.app.api.files import read_path, with_quantities_times
from opennest.app.api.lettering import read_font
from opennest.app.cli.arguments import CompoundArgument, parse_compound
from opennest.app.cli.input_options import InputOptions
from opennest.app.cli.lettering import TEXT_KEYS, texts_with_keys
from opennest.app.cli.output import print_error
from opennest.app.cli.resizing import SIZE_KEYS, with_advice_for_one_drawing, with_drawing_resized
from opennest.app.cli.shop_units import in_shop_units
from opennest.edits.lettering import with_fonts, with_typed_text
from opennest.edits.placements import pin_parts, place_pinned
from opennest.errors import InputError, naming
from opennest.formats.archive import BundledFile
from opennest.formats.bands import with_typed_bands
from opennest.formats.bundle import RefusedMember
from opennest.formats.corrections import source_named, with_k_factors
from opennest.formats.file_names import name_warnings, with_gauge_of
from opennest.formats.inputs import with_parts
from opennest.formats.k_factors import KFactors, with_default_of
from opennest.formats.order_faults import with_discrepancies
from opennest.formats.parts import Imported, is_drawing
from opennest.formats.reading_options import ReadingOptions
from opennest.formats.scale import HAS_UNIT, checked_scale, unit_named
from opennest.formats.shapes import built_in_part, named_in
from opennest.formats.wording import counted, listed, printable, quoted
from opennest.model.banding import EDGES
from opennest.model.job import Job
from opennest.model.part import Part
from opennest.model.rotations import Rotations
from opennest.parsing import parse_length, parse_number, parse_switch, parse_whole_number
from opennest.units import DisplayUnit, message_in

_log = logging.getLogger(__name__)

_SHAPE_PREFIX = "shape="
_BAND_KEYS = {"band": "all", **{f"band_{edge}": edge for edge in EDGES}}
_PART_KEYS = (
    "quantity",
    "name",
    "priority",
    "rotations",
    "mirror",
    "material",
    "thickness",
    "finger_joints",
    "fill",
    "kit",
    "sets",
    "pin",
    "at",
    *_BAND_KEYS,
    *TEXT_KEYS,
)


@dataclass
class LoadedInputs:
    """The job that the inputs make, as it is built up one input at a time, and what went wrong on the way."""

    job: Job
    has_job: bool = False
    """Whether some input was a whole job. The first such input gives the settings, stock, machine and layout."""
    warnings: tuple[str, ...] = ()
    failures: tuple[str, ...] = ()
    """The error message of each input that could not be read, and so was left out."""
    pins: tuple[tuple[int, str], ...] = ()
    """The position of a part and the text of its `at=`, for each copy to pin once the stock is known."""
    just_read: frozenset[int] = frozenset()
    """The positions of the parts that came from drawings and lists, and not from a job."""
    _is_listed: dict[bytes, bool] = field(default_factory=dict)
    """Whether each file so far, by its contents, came with a cut list."""

    def add(self, found: Job | Imported) -> range:
        """Adds the parts of one input to the job, and returns their positions."""
        before = self.job
        if isinstance(found, Imported):
            self.warnings += with_advice_for_one_drawing(found)
            self.failures += found.failures
            self._warn_of_repeats(found)
            self.just_read |= set(range(len(before.parts), len(before.parts) + len(found.parts)))
        elif not self.has_job:
            shift = len(before.parts)
            sheets = (
                replace(sheet, placements=tuple(replace(p, part=p.part + shift) for p in sheet.placements))
                for sheet in found.sheets
            )
            opened = replace(found, parts=before.parts, sources=before.sources, discrepancies=before.discrepancies)
            before = in_shop_units(replace(opened, sheets=tuple(sheets)))
            self.has_job = True
        self.job, redrawn = with_fonts(with_parts(before, found), self.job.fonts)
        self.warnings += tuple(redrawn)
        return range(len(before.parts), len(self.job.parts))

    def _warn_of_repeats(self, found: Imported) -> None:
        """Warns of a drawing that a cut list orders and that is an input too, as `list.csv *.dxf` makes it."""
        is_list = len(found.sources) > 1 and not all(map(is_drawing, found.sources))
        for source in found.sources:
            if self._is_listed.setdefault(source.data, is_list) != is_list:
                warning = "it is ordered by a cut list, and again as an input. To order it once, give only the list."
                self.warnings += (f"{source.name}: {warning}",)

    def resize(self, chosen: Collection[int], units: str | None, scale: str | None) -> None:
        """Reads the drawings of the parts at these positions again, and puts their new warnings in place of the old."""
        for name in sorted({self.job.parts[index].source for index in chosen}):
            self.job = with_drawing_resized(self.job, name, chosen, units, scale)
            others = (warning for warning in self.warnings if not warning.startswith(f"{name}: "))
            self.warnings = (*others, *source_named(self.job, name).warnings)
            of_the_drawing = (k for k, part in enumerate(self.job.parts) if part.source == name)
            if unchosen := [quoted(self.job.parts[k].name) for k in of_the_drawing if k not in chosen]:
                self.warnings += (f"{name}: its other parts are resized too: {listed(unchosen)}.",)

    def change(self, chosen: Collection[int], argument: CompoundArgument) -> None:
        """Applies an argument's keys to the parts at these positions."""
        job = self.job
        self.job = replace(
            job, parts=tuple(_with_fields(p, argument) if k in chosen else p for k, p in enumerate(job.parts))
        )
        guessed = (argument.thickness_warning(self.job.parts[index].material) for index in chosen)
        self.warnings += tuple(each for each in dict.fromkeys(guessed) if each and each not in self.warnings)
        for index in sorted(chosen) if argument.fields.keys() & set(TEXT_KEYS) else ():
            texts = texts_with_keys(self.job.parts[index].lettering, argument.fields)
            self.job, warnings = with_typed_text(self.job, index, texts)
            self.warnings += tuple(message_in(self.job.units, warning) for warning in warnings)
        if "pin" in argument.fields:
            self.job = pin_parts(self.job, chosen, parse_switch(argument.fields["pin"], "pin"))
        self.pins += tuple((index, place) for index in chosen for place in argument.lists.get("at", ()))


def load_inputs(
    inputs: Sequence[str], options: InputOptions, after_each: Callable[[Job], None] | None = None
) -> LoadedInputs:
    """Reads every INPUT, and then applies each `--part`. `after_each` is given the job whenever files were read.

    A file that cannot be read is reported and left out, unless that leaves nothing. A mistyped argument raises
    `InputError` at once.
    """
    reading, k_factors = options.checked(), options.checked_k_factors()
    loaded = LoadedInputs(in_shop_units(Job(fonts=tuple(map(read_font, options.fonts)))))
    for text in inputs:
        _load_input(loaded, text, reading, options.scale, k_factors)
        if after_each:
            after_each(loaded.job)
    if loaded.failures and not (loaded.has_job or loaded.job.parts):
        raise InputError(" ".join(loaded.failures))
    for failure in loaded.failures:
        print_error(f"{failure} It is left out.")
    for text in options.parts:
        with naming(f"--part {text}"):
            argument = parse_compound(text, ["quantity"])
            argument.require_keys([*_PART_KEYS, *SIZE_KEYS])
            chosen = _parts_named(loaded.job, argument.head)
            units, scale = (argument.fields.pop(key, None) for key in SIZE_KEYS)
            if units or scale:
                loaded.resize(chosen, units, scale)
                if after_each:
                    after_each(loaded.job)
            loaded.change(chosen, argument)
    if (show_in := options.show_in) and show_in != loaded.job.units:
        loaded.job = replace(loaded.job, units=show_in, units_shown_only=show_in == "inch")
    new_parts = (loaded.job.parts[index] for index in sorted(loaded.just_read))
    loaded.warnings += name_warnings(new_parts, "--no-from-names", loaded.job.units)
    ordered = sum(part.quantity for part in loaded.job.parts)
    _log.info("The inputs hold %s of %s", counted(ordered, "part"), counted(len(loaded.job.parts), "kind"))
    return loaded


def with_pins_at(job: Job, places: Sequence[tuple[int, str]]) -> Job:
    """Pins a copy of a part on the first sheet for each `at=X,Y[,ANGLE]`, with the lower left of its box at X,Y."""
    for index, text in places:
        with naming(f"at={text}"):
            values = text.split(",")
            if len(values) not in (2, 3):
                raise InputError("a place is written X,Y or X,Y,ANGLE.")
            angle_deg = parse_number(values[2], "the angle") % 360 if values[2:] else 0.0
            job = place_pinned(job, index, (parse_length(values[0]), parse_length(values[1])), angle_deg)
    return job


def _load_input(
    loaded: LoadedInputs, text: str, reading: ReadingOptions, scale: str | None, k_factors: KFactors
) -> None:
    """Reads one INPUT, adds its parts to `loaded`, and applies its keys to them."""
    with naming(text):
        argument = parse_compound(text, ["quantity"])
        quantity = argument.fields.pop("quantity", None)
        times = None if quantity is None else parse_whole_number(quantity, "the quantity")
        shape = _built_in(argument, loaded.job.shop_units)
        unit = argument.fields.pop("units", reading.get("units"))
        unit = unit and unit_named(unit)
        scale = argument.fields.pop("scale", scale)
        factor = scale if scale is None or HAS_UNIT.search(scale) else checked_scale(parse_number(scale, "the scale"))
        argument.require_keys([*_PART_KEYS, *SIZE_KEYS])
    reading = reading | {"units": unit, "shop_units": loaded.job.shop_units, "fonts": loaded.job.fonts}
    if found := shape or _read(loaded, Path(argument.head), factor, reading):
        with naming(text):
            found = with_k_factors(found, with_default_of(argument.fields.get("material", ""), k_factors))
            added = loaded.add(with_quantities_times(found, times))
            loaded.change(added, argument)


def _read(
    loaded: LoadedInputs, path: Path, scale: float | str | None, reading: ReadingOptions
) -> Job | Imported | None:
    """Reads a file. If it cannot be read, this records why and returns None."""
    try:
        return read_path(path, scale, **reading)
    except InputError as error:
        loaded.failures += (str(error),)
        refused = RefusedMember(BundledFile(printable(str(path)), b""), printable(str(error)))
        loaded.job = with_discrepancies(loaded.job, [refused.discrepancy])
        return None


def _built_in(argument: CompoundArgument, units: DisplayUnit) -> Imported | None:
    """Returns the part for a `shape=KIND` argument, taking its sizes out of the fields, or None for any other."""
    if not argument.head.startswith(_SHAPE_PREFIX):
        return None
    sizes = {key: argument.fields.pop(key) for key in list(argument.fields) if key not in _PART_KEYS}
    return Imported((named_in(units, built_in_part(argument.head.removeprefix(_SHAPE_PREFIX).lower(), sizes)),))


def _parts_named(job: Job, name: str) -> set[int]:
    """Returns the positions of the parts whose names match, in any case, where `*` stands for any text."""
    pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", name))), re.IGNORECASE | re.DOTALL)
    if chosen := {index for index, part in enumerate(job.parts) if pattern.fullmatch(part.name)}:
        return chosen
    raise InputError("no part has that name. 'opennest inspect' lists the names.")


def _with_fields(part: Part, argument: CompoundArgument) -> Part:
    """Returns the part, changed by whichever of its keys the argument gives."""
    fields = argument.fields
    part = with_typed_bands(part, {edge: fields[key] for key, edge in _BAND_KEYS.items() if key in fields})
    part = with_gauge_of(part, fields.get("material", ""))
    return replace(
        part,
        name=fields.get("name", part.name),
        quantity=parse_whole_number(fields["quantity"], "the quantity") if "quantity" in fields else part.quantity,
        priority=parse_whole_number(fields["priority"], "the priority") if "priority" in fields else part.priority,
        rotations=Rotations.parse(fields["rotations"]) if "rotations" in fields else part.rotations,
        mirror=parse_switch(fields["mirror"], "mirror") if "mirror" in fields else part.mirror,
        may_fill=parse_switch(fields["fill"], "fill") if "fill" in fields else part.may_fill or "quantity" in fields,
        material=argument.material(part.material),
        finger_joints=parse_switch(fields["finger_joints"], "finger-joints")
        if "finger_joints" in fields
        else part.finger_joints,
        kit=fields.get("kit", part.kit),
        kit_sets=parse_whole_number(fields["sets"], "the number of sets") if "sets" in fields else part.kit_sets,
    )
