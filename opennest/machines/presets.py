"""Loads the built-in machines, which are called presets here, and reads and writes machine files."""

from dataclasses import is_dataclass, replace
from functools import cache
from typing import Any

from opennest.errors import InputError
from opennest.machines.round_inches import machine_in_round_inches
from opennest.machines.settings import machine_from_table, with_settings
from opennest.machines.toml_files import VERSION, TomlTable, built_in_names, built_in_text, merge_tables, read_table
from opennest.model.job import Job
from opennest.model.machine import Machine
from opennest.model.machine_schema import Process, settings_of
from opennest.units import MM_PER_INCH, DisplayUnit

__all__ = [
    "DEFAULT_PRESET",
    "SAW_TITLES",
    "is_preset",
    "machine_from_toml",
    "machine_of",
    "machine_to_toml",
    "preset",
    "preset_names",
    "with_settings",
]

DEFAULT_PRESET = "grbl-laser"
"""The machine that cuts a job which names none."""
SAW_TITLES = {"panel-saw": "Panel saw", "track-saw": "Track saw"}
"""The built-in saws, by name."""
_INCH_DECIMALS = 11
"""With this many, a length that is no round inch figure is still read back as the very same length."""
_HOW_TO_WRITE_LENGTHS = {
    "mm": "Lengths are in millimetres, and speeds in millimetres a minute.",
    "inch": 'Write each length and speed in quotes with its unit, as in "1/4 in" or "60 in/min".',
}


def preset_names() -> list[str]:
    """Returns the names of the built-in machines that run G-code, in alphabetical order."""
    return [name for name in built_in_names("machine") if name not in SAW_TITLES]


@cache
def preset(name: str, units: DisplayUnit = "mm") -> Machine:
    """Returns the built-in machine of this name, with settings that are round figures in these units.

    >>> preset("qtplasmac").process
    'plasma'
    """
    if units == "inch":
        return machine_in_round_inches(preset(name))
    return machine_from_toml(built_in_text("machine", name), name)


def is_preset(machine: Machine) -> bool:
    """Returns whether this is a built-in machine, unchanged, in either units."""
    if machine.name not in built_in_names("machine"):
        return False
    return machine == preset(machine.name) or machine == preset(machine.name, "inch")


def machine_of(job: Job) -> Machine:
    """Returns the job's machine, or the default one if it has none."""
    return job.machine or preset(DEFAULT_PRESET, job.shop_units)


def machine_from_toml(data: str | bytes, name: str = "The machine file") -> Machine:
    """Parses a machine file. Every error starts with `name`."""
    try:
        table = read_table("machine", data)
        every_row, rows = table.pop("every_row", {}), table.get("rows", [{}])
        if not isinstance(every_row, dict):
            raise InputError("The setting 'every_row' must be a table of settings.")
        if isinstance(rows, list):
            table["rows"] = [merge_tables(every_row, row) if isinstance(row, dict) else row for row in rows]
        if "keep_mm" in table:
            raise InputError("A machine file has no 'keep_mm'. Write units = \"mm\" instead.")
        machine = machine_from_table(table)
        return replace(machine, keep_mm=True) if "units" in table and machine.units == "mm" else machine
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def machine_to_toml(machine: Machine, units: DisplayUnit = "mm") -> str:
    """Returns the text of a machine file, with its lengths in these units.

    Settings that its process does not use are left out, unless changed.
    """
    import tomli_w

    table = {"version": VERSION} | _settings_to_save(machine, Machine(""), machine.process, units)
    # In a file, stating millimetres is what keeps them.
    if not table.pop("keep_mm", False) and machine.units == "mm":
        table.pop("units", None)
    return f"# An OpenNest machine. {_HOW_TO_WRITE_LENGTHS[units]}\n" + tomli_w.dumps(table, multiline_strings=True)


def _settings_to_save(group: Any, default: Any, process: Process, units: DisplayUnit) -> TomlTable:
    """Returns the settings of a machine, or of one of its groups, that belong in its file."""
    table: TomlTable = {}
    for setting in settings_of(group.__class__):
        value = getattr(group, setting.name)
        is_unused = process not in setting.about.processes or value == ""
        is_default = value == getattr(default, setting.name)
        # TOML has no way to write None, and a file without a name would be refused.
        if value is None or value == () or (is_unused and is_default and setting.name != "name"):
            continue
        if isinstance(value, tuple):
            value = [_settings_to_save(row, type(row)(), process, units) for row in value]
        elif is_dataclass(setting.type):
            value = _settings_to_save(value, type(value)(), process, units)
        elif units == "inch" and setting.about.unit.startswith("mm"):
            inches = f"{value / MM_PER_INCH:.{_INCH_DECIMALS}f}".rstrip("0").rstrip(".")
            value = f"{inches} {setting.about.unit.replace('mm', 'in')}"
        table[setting.name] = value
    return table
