"""Fits a machine's settings to what its controller can do, and words whatever the operator must know about that."""

import re
from collections.abc import Iterator
from dataclasses import replace

from opennest.machines.dialect import PLACEHOLDER, Dialect, dialect_of
from opennest.machines.misfits import bed_misfit, does_nothing, setting_misfits
from opennest.machines.program_units import program_units
from opennest.machines.tooling import with_main_tool
from opennest.model.cut_chart import ChartRow
from opennest.model.job import Job
from opennest.model.layout import Sheet
from opennest.model.machine import Machine
from opennest.pointing import pointing, reworded
from opennest.units import format_with_unit

_UNIT_WORDS = {"mm": "millimetres", "inch": "inches"}


def machine_as_used(job: Job, sheet: Sheet, machine: Machine) -> tuple[Machine, list[str]]:
    """Returns the machine without the settings that its dialect has no codes for, and what to tell the user."""
    machine = with_main_tool(job, sheet, machine)
    dialect, row = dialect_of(machine), machine.row_for(job.material_of(sheet))
    units = program_units(job, machine)
    messages = [*_unit_messages(job, machine, dialect), *setting_misfits(machine, [row])]
    messages += filter(None, [bed_misfit(job.size_of(sheet), machine, job.units)])
    if machine.process == "router" and machine.router.clamp_height is None:
        messages.append(
            pointing(
                f"The tool first travels only {format_with_unit(machine.rapids.safe_height, job.units)} above the "
                "stock. If clamps stand higher, set router.clamp_height above them.",
                "router.clamp_height",
            )
        )
    if machine.process != "router":
        has_marks = any(job.parts[placement.part].shape.marks for placement in sheet.placements)
        machine = _with_possible_cuts(machine, dialect, row, messages)
        machine = _with_possible_marks(machine, dialect, row, messages if has_marks else [])
    if machine.process == "plasma":
        machine = _with_possible_touch_off(machine, dialect, messages)
        messages += _arc_messages(dialect, row)
        if machine.plasma.centre_spots and not dialect.write.spot_on:
            messages.append(does_nothing("plasma.centre_spots", "its post-processor has no codes for a spot"))
            machine = replace(machine, plasma=replace(machine.plasma, centre_spots=False))
        if not (dialect.write.height_control_off or dialect.write.small_hole_on):
            messages.append(
                pointing(
                    "Height control is not switched off in small holes and corners. If the table has it, give its "
                    "codes in plasma.height_control_on and plasma.height_control_off.",
                    "plasma.height_control_on",
                )
            )
    return replace(machine, units=units), messages


def _unit_messages(job: Job, machine: Machine, dialect: Dialect) -> Iterator[str]:
    """Yields a sentence if the program's units may not be those that the operator expects."""
    units = program_units(job, machine)
    if dialect.units == "unstated":
        yield pointing(
            f"The program is in {_UNIT_WORDS[units]}, and this controller has no code to say so. "
            "If it is set up in other units, set the machine's units to match.",
            "units",
        )
    elif dialect.units == "mm":
        if "inch" in (job.shop_units, machine.units):
            yield pointing("The program is in millimetres, because this controller may not read inches.", "post")
    elif job.shop_units != units == "mm" and not machine.keep_mm:
        yield pointing(
            "The job is in inches, but the program is in millimetres, because the machine's own post-processor "
            "may rely on them. Set the machine's units to choose.",
            "units",
        )


def _with_possible_cuts(machine: Machine, dialect: Dialect, row: ChartRow, messages: list[str]) -> Machine:
    """Returns the machine with a kind of compensation and of tab that the dialect can write. It adds to `messages`."""
    templates = dialect.write
    if machine.compensation == "controller" and not (templates.kerf_left and templates.kerf_right):
        machine = replace(machine, compensation="geometry")
        messages.append(
            pointing(
                "This post-processor has no G41 or G42, so the kerf is offset in the program's own coordinates.",
                "compensation",
            )
        )
    if machine.tab.kind == "machine" and not templates.tab_on:
        machine = replace(machine, tab=replace(machine.tab, kind="normal"))
        if machine.tabs:
            messages.append(
                pointing("This post-processor has no code for machine tabs, so normal tabs are left.", "tab.kind")
            )
    needs_library = "library" in PLACEHOLDER.findall(templates.library + templates.cut_on)
    if needs_library and not (row.library or templates.no_library):
        messages.append(
            pointing(
                "The material's row names no library: load the right one at the controller before you start.", "library"
            )
        )
    return machine


def _with_possible_marks(machine: Machine, dialect: Dialect, row: ChartRow, messages: list[str]) -> Machine:
    """Returns the machine with marks off if they cannot be made, and then adds the reason to `messages`."""
    templates = dialect.write
    is_plasma = machine.process == "plasma"
    marker_start = templates.low_current_start if is_plasma and machine.plasma.marker == "low-current" else ""
    marks_by_library = "mark_library" in PLACEHOLDER.findall(templates.mark_on + marker_start)
    if marks_by_library and not (row.library and row.mark_library):
        why = pointing("the material's row needs a library and a mark library", "mark_library")
    elif marks_by_library and templates.speed:
        # The library has the speed for marks, and a share of the cutting speed would slow that down again.
        return replace(machine, rows=tuple(replace(each, mark_feed=None) for each in machine.rows))
    elif templates.mark_on or dialect.power_on_moves:
        if marker_start and dialect.read.pause and machine.marks:
            messages.append(
                pointing(
                    "The program pauses before the marks, for you to turn the current down, and after them, to turn "
                    "it up again. Try that on scrap: at too high a current, or too low a mark_feed, a mark cuts "
                    "through.",
                    "mark_feed",
                )
            )
        return machine
    elif is_plasma and machine.plasma.marker == "scribe":
        why = "set plasma.scribe_on and plasma.scribe_off to the codes that work the scribe"
    elif is_plasma:
        why = "set plasma.marker if the table has a scribe"
        why += ", or can mark at low current" if templates.low_current_on else ""
    else:
        why = "this post-processor cannot mark. Mark the parts by hand"
    if machine.marks:
        key = "marks" if not is_plasma else "plasma.scribe_on" if machine.plasma.marker == "scribe" else "plasma.marker"
        messages.append(pointing(reworded(why, f"Marks are left out: {why}."), key))
    return replace(machine, marks=False)


def _with_possible_touch_off(machine: Machine, dialect: Dialect, messages: list[str]) -> Machine:
    """Returns the machine with touch-off on only if its dialect leaves that to this setting. It adds to `messages`."""
    templates, codes = dialect.write, (*dialect.read.probe, *dialect.read.probe_down)
    own_lines = f"{templates.head_down} {templates.cut_on} {templates.timed_cut_on}".upper()
    if dialect.probes_itself:
        why = "the controller probes by itself"
    elif set(re.findall(r"[GM][\d.]*\d", own_lines)) & {code.split()[0] for code in codes}:
        why = "its post-processor probes in its own lines"
    elif not templates.touch_off:
        why = "its post-processor has no lines for a touch-off"
    else:
        if not machine.touch_off:
            messages.append(
                pointing(
                    "The torch does not probe for the plate before it pierces, so Z0 must be the top of a flat plate. "
                    "If it has a floating head or an ohmic sensor, set touch_off to on.",
                    "touch_off",
                )
            )
        return machine
    if machine.touch_off:
        messages.append(does_nothing("touch_off", why))
    return replace(machine, touch_off=False)


def _arc_messages(dialect: Dialect, row: ChartRow) -> Iterator[str]:
    """Yields a sentence if the program should tell the table the current or the voltage, and the row lacks it."""
    sent = PLACEHOLDER.findall(dialect.write.library if row.library else dialect.write.no_library)
    if lacking := [name for name in ("amps", "volts") if name in sent and getattr(row, name) is None]:
        yield pointing(
            f"The material's row has no {' or '.join(lacking)}, so the table takes a default that may be far too low. "
            "Fill that in for this material.",
            setting=lacking[0],
        )
