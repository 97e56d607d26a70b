"""The page's commands for choosing, editing, importing and exporting the job's machine."""

from dataclasses import replace
from functools import lru_cache

from opennest.app.commands import command
from opennest.app.commands.cutting_form import PER_LENGTH_KEY, FormPage, chart_order, form_pages
from opennest.app.messages import Reply, UploadedFile
from opennest.app.session import Session
from opennest.app.shop_units import example_stock
from opennest.edits.defaults import stock_of, usual_spacing, with_default_stock_opened
from opennest.errors import InputError
from opennest.machines.catalogue import VERIFIED_WORDS, catalogue
from opennest.machines.dialect import dialect_of, dialect_text
from opennest.machines.presets import SAW_TITLES, is_preset, machine_from_toml, machine_of, machine_to_toml, preset
from opennest.machines.program_units import program_units, with_units_fixed
from opennest.machines.settings import MAX_ROWS, with_settings
from opennest.model.job import Job
from opennest.model.machine import Machine
from opennest.model.machine_schema import Process
from opennest.model.material import Material
from opennest.model.stock import Stock
from opennest.posts.formatting import plain_name
from opennest.units import METRES_PER_FOOT, DisplayUnit, format_size, format_with_unit

_PRESET_OF_PROCESS = {
    "laser": "grbl-laser",
    "plasma": "mach3-plasma",
    "waterjet": "linuxcnc-waterjet",
    "router": "grbl-router",
    "saw": "panel-saw",
}
"""The built-in machine that a machine starts again from when the user changes its process."""
_KEPT_ACROSS_PROCESSES = ("name", "bed_width", "bed_height", "quadrant", "rates")
"""The settings that stay when the user changes a machine's process."""

_cached_toml = lru_cache(maxsize=4)(machine_to_toml)


class MachineSummary(Reply):
    """What the machine panel shows: the job's machine, and the material row that it uses for one sheet."""

    name: str
    process: Process
    presets: list[tuple[str, str]]
    """The title and the name of each built-in machine."""
    saws: list[tuple[str, str]]
    """The same for each built-in saw."""
    verified: list[tuple[str, list[str]]]
    """Each way in which G-code was verified, as words that follow "verified", with the names of its machines."""
    post_verified: str | None
    """Those words for the job's machine, or None if it is a saw or has a dialect of its own."""
    is_preset: bool
    """Whether it is a built-in machine, unchanged."""
    toml: str
    """The machine as the browser stores it."""
    row: int
    row_title: str
    suits_material: bool
    """Whether the row is for the sheet's material, and not just the nearest."""
    program_units: DisplayUnit
    kerf: float
    feed: float
    depth: float | None
    """The thickness that a router cuts through, or None for other machines."""
    etches_names: bool
    passes: int
    """How often a laser runs each cut, unless its operation says otherwise. It is 1 for other machines."""


class MachineForm(Reply):
    """What the machine editor shows."""

    pages: list[FormPage]
    row: int
    """The material row whose settings are on the pages."""
    rows: list[tuple[int, str]]
    """The index and the title of each material row, by material and then by thickness."""
    dialect: str
    """The TOML of the dialect that programs are written in."""
    own_dialect: bool
    """Whether that is the machine's own, and not a built-in post."""
    checked: str
    """A sentence on how the dialect has been checked."""


class MachineFile(Reply):
    """The machine as a file to download."""

    file_name: str
    toml: str


@command
def summary(session: Session, sheet: int) -> MachineSummary:
    """Describes the machine, and the material row that it would use for the sheet."""
    job, machine = session.job, machine_of(session.job)
    material = _sheet_material(job, sheet)
    row = machine.row_for(material)
    return {
        "name": machine.name,
        "process": machine.process,
        "presets": sorted((f"{each.process.capitalize()}: {each.controller}", each.name) for each in catalogue()),
        "saws": [(title, name) for name, title in SAW_TITLES.items()],
        "verified": [
            (how, [each.name for each in catalogue() if each.verified == how]) for how in VERIFIED_WORDS.values()
        ],
        "post_verified": None
        if job.is_sawn or machine.dialect.strip()
        else VERIFIED_WORDS[dialect_of(machine).verified],
        "is_preset": is_preset(machine),
        "toml": _cached_toml(machine),
        "row": machine.rows.index(row),
        "row_title": row.describe(job.units),
        "suits_material": machine.suits(material),
        "program_units": program_units(job, machine),
        "kerf": row.kerf,
        "feed": row.feed,
        "passes": row.passes if machine.process == "laser" else 1,
        "etches_names": machine.etch_names,
        "depth": machine.thickness_of(material) if machine.process == "router" else None,
    }


@command
def form(session: Session, row: int) -> MachineForm:
    """Returns the machine's settings as a form, with those of one material row."""
    machine, units = machine_of(session.job), session.job.units
    row = min(row, len(machine.rows) - 1)
    return {
        "pages": form_pages(with_units_fixed(session.job, machine), row, units),
        "row": row,
        "rows": [(index, machine.rows[index].describe(units)) for index in chart_order(machine)],
        "dialect": dialect_text(machine),
        "own_dialect": bool(machine.dialect.strip()),
        "checked": "" if session.job.is_sawn else dialect_of(machine).checked,
    }


@command
def as_file(session: Session) -> MachineFile:
    """Returns the machine's file, with its lengths in the shop's units."""
    machine = machine_of(session.job)
    name = plain_name(machine.name).strip(".") or "machine"
    return {"file_name": f"{name}.toml", "toml": machine_to_toml(machine, session.job.shop_units)}


@command
def choose(session: Session, name: str) -> Reply:
    """Gives the job a built-in machine."""
    return _adopt_machine(session, preset(name, session.job.shop_units))


@command
def restore(session: Session, name: str, toml: str) -> Reply:
    """Gives the job a machine that was saved in the browser."""
    return _adopt_machine(session, machine_from_toml(toml, name))


@command
def load(session: Session, files: list[UploadedFile]) -> Reply:
    """Gives the job the machine in the first file."""
    return _adopt_machine(session, machine_from_toml(files[0]["data"], files[0]["name"]))


@command
def change(session: Session, key: str, text: str) -> Reply:
    """Sets one of the machine's settings from typed text."""
    machine = machine_of(session.job)
    if key == "name" and not text.strip():
        raise InputError("Give the machine a name.")
    if key == "process" and text in _PRESET_OF_PROCESS:
        # Feeds, tabs and the post all go with the process, so a new one starts from a machine of its kind.
        template = preset(_PRESET_OF_PROCESS[text], session.job.shop_units)
        kept = {name: getattr(machine, name) for name in _KEPT_ACROSS_PROCESSES}
        return _adopt_machine(session, replace(template, **kept), "Change the process")
    is_new_dialect = key == "dialect" and text.strip()
    base = with_units_fixed(session.job, machine) if is_new_dialect else machine
    changed = with_settings(base, {key: text}, bare=session.job.units)
    if key == PER_LENGTH_KEY and session.job.units == "inch":
        changed = with_settings(changed, {key: changed.rates.per_metre / METRES_PER_FOOT})
    old_spacing, new_spacing = (usual_spacing(replace(session.job, machine=each)) for each in (machine, changed))
    needs_other_spacing = old_spacing != new_spacing
    if needs_other_spacing or changed.default_stock() != machine.default_stock():
        return _adopt_machine(session, changed, "Change the machine")
    _set_machine(session, changed, "Change the machine")
    return {}


@command
def own_round_leads(session: Session, row: int, own: bool) -> None:
    """Gives the round holes of a material row leads of their own, at first like other holes', or takes them away."""
    machine = machine_of(session.job)
    rows = (
        replace(each, round_hole=each.hole if own else None) if index == row else each
        for index, each in enumerate(machine.rows)
    )
    _set_machine(session, replace(machine, rows=tuple(rows)), "Change the machine")


@command
def copy_row(session: Session, row: int) -> None:
    """Adds a copy of a material row, straight after it."""
    machine = machine_of(session.job)
    if len(machine.rows) >= MAX_ROWS:
        raise InputError(f"A machine can have at most {MAX_ROWS} materials.")
    rows = (*machine.rows[: row + 1], replace(machine.rows[row], material="new material"), *machine.rows[row + 1 :])
    _set_machine(session, replace(machine, rows=rows), "Add a material")


@command
def remove_row(session: Session, row: int) -> None:
    """Removes a material row. The last one cannot be removed."""
    machine = machine_of(session.job)
    _set_machine(session, replace(machine, rows=machine.rows[:row] + machine.rows[row + 1 :]), "Remove a material")


def _set_machine(session: Session, machine: Machine, label: str) -> None:
    session.change(replace(session.job, machine=machine), label)


def _sheet_material(job: Job, sheet: int) -> Material:
    """Returns the material of a sheet, or of the first stock if there is no such sheet yet."""
    if sheet < len(job.sheets):
        return job.material_of(job.sheets[sheet])
    return job.stock[0].material if job.stock else Material()


def _adopt_machine(session: Session, machine: Machine, label: str = "Choose a machine") -> Reply:
    """Gives the job a machine, with the spacing and margin that it wants unless the user has set wider ones."""
    job, old_machine, unit = replace(session.job, machine=machine), machine_of(session.job), session.job.units
    changes = []
    stock, old_stock = stock_of(machine, job.shop_units), stock_of(old_machine, job.shop_units)
    if stock and not old_stock and not job.sheets and job.stock == (example_stock(job.shop_units),):
        # The user has not set any stock yet, so the machine's own is a better guess than the example's.
        job = with_default_stock_opened(replace(job, stock=(stock,)))
    elif stock and (not old_stock or old_stock.margins != stock.margins):
        follows = [_margins_follow_machine(each, stock, old_stock) for each in job.stock]
        refitted = (
            replace(each, margins=stock.margins) if is_following else each
            for each, is_following in zip(job.stock, follows, strict=True)
        )
        job = replace(job, stock=tuple(refitted))
        if any(follows):
            changes.append(f"the margin to {format_with_unit(stock.margins.widest, unit)}")
    if stock and old_stock and machine.bed_width and _has_default_size_to_change(job, old_stock, stock):
        job = replace(job, stock=(replace(job.stock[0], width=stock.width, height=stock.height),))
        changes.append(f"the stock to {format_size(stock.box.width, stock.height, unit)}")
    if (spacing := _new_spacing(job, machine, old_machine)) is not None:
        job = replace(job, settings=replace(job.settings, spacing=spacing))
        changes.insert(0, f"the spacing to {format_with_unit(spacing, unit)}")
    session.change(job, label)
    nest_again = " Nest again to use it." if job.sheets else ""
    return {"notice": f"Set {' and '.join(changes)} for this machine.{nest_again}"} if changes else {}


def _has_default_size_to_change(job: Job, old_default: Stock, new_default: Stock) -> bool:
    """Returns whether the job's only stock is still the old default, but for its material and margins, and unused."""
    if job.sheets or len(job.stock) != 1 or old_default.box == new_default.box:
        return False
    return replace(job.stock[0], material=old_default.material, margins=old_default.margins) == old_default


def _margins_follow_machine(stock: Stock, new_default: Stock, old_default: Stock | None) -> bool:
    """Returns whether the stock's margins are too narrow for the new machine, or only came from the old one."""
    too_narrow = stock.margins.widest < new_default.margins.widest
    return too_narrow or (old_default is not None and stock.margins == old_default.margins)


def _new_spacing(job: Job, machine: Machine, old_machine: Machine) -> float | None:
    """Returns the spacing that the job should take for a new machine, or None if its own should stay."""
    spacing, wanted = job.settings.spacing, usual_spacing(job)
    came_from_old_machine = spacing == usual_spacing(replace(job, machine=old_machine))
    # Common lines need parts exactly one kerf apart, so there a wider spacing is no safer.
    starts_common_lines = machine.common_lines and not old_machine.common_lines
    if wanted != spacing and (job.is_sawn or spacing < wanted or came_from_old_machine or starts_common_lines):
        return wanted
    return None
