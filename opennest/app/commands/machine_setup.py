"""The page's commands for the guided set-up of a machine: its test cut, and the sequences of its program."""

from dataclasses import replace
from difflib import SequenceMatcher
from typing import Literal, TypedDict, get_args

from opennest.app.commands import command
from opennest.app.commands.cutting_form import chart_order
from opennest.app.messages import Reply
from opennest.app.session import Session
from opennest.edits.kerf_test import kerf_test, with_measured_kerf
from opennest.edits.power_test import power_test, typed_steps
from opennest.machines.catalogue import catalogue
from opennest.machines.dialect import dialect_of
from opennest.machines.labels import with_labels
from opennest.machines.presets import machine_of
from opennest.machines.program_units import with_units_fixed
from opennest.machines.sequences import SequenceName, sequence_text, with_sequence
from opennest.model.job import Job
from opennest.model.machine_schema import Process
from opennest.model.material import Material, distinct
from opennest.units import format_size, format_with_unit
from opennest.verify.machine_limits import ORIGIN_CORNERS
from opennest.verify.program import program_for


class BuiltInMachine(TypedDict):
    """One choice of controller."""

    name: str
    process: Process
    post: str


class MachineSetup(Reply):
    """What the guided set-up shows of the job's machine."""

    built_in: list[BuiltInMachine]
    post: str
    checked: str
    """A sentence on how the machine's dialect has been verified."""
    expects: str
    """What its programs assume of the machine's wiring and set-up."""
    bed: tuple[float | None, float | None]
    touch_off: bool | None
    """Whether the program probes for the plate, or None if that is not up to the program."""
    switch_travel: float
    test_materials: list[str]
    """What the test may be cut from, in words: the job's materials, and then the rest of the cut chart's."""
    kerf: float
    """The kerf that is now set for the material of the test."""
    test_piece: str
    """The size of the piece that the test needs, in words."""
    test_side: float
    origin: str
    """The corner of the piece that is X0 Y0, in words."""
    sequences: list[tuple[SequenceName, str]]
    own_dialect: bool
    program: str
    """The test cut's G-code."""
    file_name: str
    changed_lines: list[int]
    """The lines of the program, from 0, that the built-in post would not write."""
    faults: list[str]
    """What reading the program back found. With any, it must not be run."""
    notes: list[str]


class PowerTestCard(Reply):
    """The program of a laser's test card."""

    program: str
    file_name: str
    piece: str
    """The size of the piece that it needs, in words."""
    notes: list[str]


@command
def show(session: Session, material: int = 0) -> MachineSetup:
    """Describes the job's machine, and writes and checks its test cut in one of the `test_materials`."""
    test = _test_cut(session.job, material)
    machine, sheet = machine_of(test), test.sheets[0]
    row = machine.row_for(test.stock[0].material)
    program, changed = program_for(test, sheet, machine), list[int]()
    if machine.dialect.strip() and machine.process in dialect_of(replace(machine, dialect="")).processes:
        usual = program_for(test, sheet, replace(machine, dialect="")).text
        edits = SequenceMatcher(None, usual.splitlines(), program.text.splitlines(), autojunk=False).get_opcodes()
        changed = [line for kind, _, _, first, end in edits if kind != "equal" for line in range(first, end)]
    names = [name for name in get_args(SequenceName) if name != "pierce" or machine.process != "router"]
    return {
        "built_in": [{"name": each.name, "process": each.process, "post": each.post} for each in catalogue()],
        "post": machine.post,
        "checked": dialect_of(machine).checked,
        "expects": dialect_of(machine).expects,
        "bed": (machine.bed_width, machine.bed_height),
        "touch_off": machine.touch_off if machine.process == "plasma" and dialect_of(machine).write.touch_off else None,
        "switch_travel": machine.probe.switch_travel,
        "test_materials": [each.describe(test.units) or "any other stock" for each in _test_materials(session.job)],
        "kerf": row.kerf,
        "test_piece": format_size(*test.size_of(sheet), test.units),
        "test_side": test.parts[0].shape.box.width,
        "origin": ORIGIN_CORNERS[machine.quadrant],
        "sequences": [(name, sequence_text(machine, name, row)) for name in names],
        "own_dialect": bool(machine.dialect.strip()),
        "program": program.text,
        "file_name": f"kerf-test.{program.extension}",
        "changed_lines": changed,
        "faults": [str(fault) for fault in program.faults],
        "notes": list(dict.fromkeys(with_labels(note.message) for note in program.notes)),
    }


@command
def measure(session: Session, width: str, material: int = 0) -> Reply:
    """Corrects the kerf of one of the `test_materials`, from the typed width of the test's square."""
    test = _test_cut(session.job, material)
    machine = with_measured_kerf(test, session.parse_length(width))
    session.change(session.with_usual_spacing(replace(session.job, machine=machine)), "Measure the kerf")
    kerf = format_with_unit(machine.cut_width(test.stock[0].material), test.units)
    what, stock = (
        "tool diameter" if machine.process == "router" else "kerf",
        test.stock[0].material.describe(test.units),
    )
    return {"notice": f"The {what} is now {kerf}{f' for {stock}' if stock else ''}."}


@command
def power_card(
    session: Session, kind: Literal["cut", "fill"], speeds: str, powers: str, material: int = 0
) -> PowerTestCard:
    """Writes and checks a test card of the typed speeds against the typed powers."""
    job, stock = session.job, _test_cut(session.job, material).stock[0].material
    feeds, percents = typed_steps(speeds, powers, job.units)
    card = power_test(machine_of(job), stock, job.units, kind=kind, feeds=feeds, powers=percents)
    card = replace(card, units_shown_only=job.units_shown_only)
    program = program_for(card, card.sheets[0], machine_of(card))
    program.require_safe("the test card", job.units)
    return {
        "program": program.text,
        "file_name": f"{kind}-test.{program.extension}",
        "piece": format_size(*card.size_of(card.sheets[0]), job.units),
        "notes": list(dict.fromkeys(with_labels(note.message) for note in program.notes)),
    }


@command
def set_sequence(session: Session, name: SequenceName, text: str, material: int = 0) -> None:
    """Replaces the header, the pierce or the footer of the machine's programs."""
    test = _test_cut(session.job, material)
    machine = with_units_fixed(test, machine_of(test))
    changed = with_sequence(machine, name, machine.row_for(test.stock[0].material), text)
    session.change(replace(session.job, machine=changed), f"Change the {name}")


def _test_materials(job: Job) -> list[Material]:
    """Returns the materials of the job's sheets or stock, and then those of the cut chart's other rows."""
    machine = machine_of(job)
    own = distinct(map(job.material_of, job.sheets) if job.sheets else (stock.material for stock in job.stock))
    used = {machine.row_for(each) for each in own if machine.suits(each)}
    others = (machine.rows[index] for index in chart_order(machine) if machine.rows[index] not in used)
    return own + [Material(f"{row.material} {row.grade}".strip(), row.thickness) for row in others]


def _test_cut(job: Job, material: int) -> Job:
    """Returns the kerf test for the job's machine in one of its test materials, or in the first if that has gone."""
    materials = _test_materials(job)
    test = kerf_test(machine_of(job), materials[material if material < len(materials) else 0], job.units)
    return replace(test, units_shown_only=job.units_shown_only)
