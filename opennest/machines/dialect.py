"""One controller's G-code, described as data, and the checks on a dialect file.

A dialect has two independent halves. `[write]` tells `opennest.posts` which lines to write, and `[read]` tells
`opennest.verify` what the codes mean. A mistake in one half then shows as a fault, and is not repeated by the other.

The fields of the dataclasses here are the file's keys. docs/dialects.md describes each of them.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import lru_cache
from typing import Any

from opennest.errors import InputError
from opennest.machines.table_codes import with_table_codes
from opennest.machines.toml_files import TomlTable, built_in_names, built_in_text, read_table, unknown_key_error
from opennest.model.machine import Machine
from opennest.model.saw_rules import NO_GCODE

PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
"""Matches a name in braces, such as `{feed}`, in a template."""
OPTIONAL_TEXT = re.compile(r"<<([^<>]*\{[^<>]*)>>")
"""Matches a stretch of a template, such as `<<, ca={amps}>>`, that is left out alone if its placeholder is empty."""
PLACEHOLDER_NAMES = (
    *("feed", "plunge_feed", "percent", "power", "mark_power", "pierce_s", "pierce_ms", "pierce_height", "cut_height"),
    *("safe_height", "kerf", "half_kerf", "blend", "library", "mark_library", "tab"),
    *("whole_feed", "amps", "volts", "probe_feed", "probe_depth", "probe_back", "probe_back_feed", "switch_travel"),
    *("tool", "tool_number", "clear_height", "below_top"),
    *("x", "y", "feed_per_s", "scribe_s", "scribe_ms", "spot_s", "spot_ms", "height_control_feed"),
    "focus",
)
"""The names that a template may use. `opennest.posts.templates` gives each its value."""

_CHOICES = {
    "line_end": ("lf", "crlf"),
    "comments": ("brackets", "semicolon", "apostrophe", "none"),
    "language": ("g-code", "opensbp"),
    "arcs": ("relative", "absolute", "lines"),
    "dwell": ("s", "ms"),
    "units": ("stated", "unstated", "mm"),
    "verified": ("", "interpreter", "documents", "second-hand"),
    "processes": ("laser", "plasma", "waterjet", "router"),
}
_RANGES = {"decimals_mm": (3, 6), "decimals_inch": (4, 6), "longest_line": (40, 1000), "line_numbers": (0, 100)}
_TYPE_NAMES = {str: "text", int: "a whole number", bool: "true or false", tuple: "a list of texts"}
_READ_ENTRY = re.compile(r"[GMH][\d.]*\d( [A-Z$]-?\d+(\.\d+)?)*")


@dataclass(frozen=True)
class Templates:
    """The `[write]` table: the lines for each event. A line is left out when one of its placeholders has no value."""

    opening: str = ""
    millimetres: str = "G21"
    inches: str = "G20"
    start: str = ""
    library: str = ""
    no_library: str = ""
    head_up: str = ""
    head_down: str = ""
    cut_on: str = ""
    timed_cut_on: str = ""
    cut_off: str = ""
    mark_on: str = ""
    mark_off: str = ""
    small_hole_on: str = ""
    small_hole_off: str = ""
    speed: str = ""
    tab_on: str = ""
    tab_off: str = ""
    kerf_left: str = ""
    kerf_right: str = ""
    kerf_off: str = "G40"
    end: str = "M2"
    touch_off: str = ""
    height_control_on: str = ""
    height_control_off: str = ""
    overcut_on: str = ""
    overcut_off: str = ""
    scribe_on: str = ""
    scribe_off: str = ""
    low_current_on: str = ""
    low_current_off: str = ""
    air_on: str = ""
    air_off: str = ""
    fill_on: str = ""
    fill_off: str = ""
    focus: str = ""
    scribe_start: str = ""
    scribe_end: str = ""
    low_current_start: str = ""
    low_current_end: str = ""
    spot_on: str = ""
    spot_off: str = ""
    tool_change: str = ""
    tool_pause: str = ""


@dataclass(frozen=True)
class CodeMeanings:
    """The `[read]` table: the codes that have each meaning.

    An entry is a code, such as "M3", or a code and the words that must be on its line, such as "M3 $1".
    """

    cut_on: tuple[str, ...] = ()
    mark_on: tuple[str, ...] = ()
    off: tuple[str, ...] = ()
    head_up: tuple[str, ...] = ()
    speed: tuple[str, ...] = ()
    probe: tuple[str, ...] = ()
    named: tuple[str, ...] = ()
    harmless: tuple[str, ...] = ()
    probe_down: tuple[str, ...] = ()
    probe_up: tuple[str, ...] = ()
    set_z: tuple[str, ...] = ()
    height_control_on: tuple[str, ...] = ()
    height_control_off: tuple[str, ...] = ()
    torch_disable: tuple[str, ...] = ()
    torch_enable: tuple[str, ...] = ()
    library: tuple[str, ...] = ()
    retract: tuple[str, ...] = ()
    refused: tuple[str, ...] = ()
    air_on: tuple[str, ...] = ()
    air_off: tuple[str, ...] = ()
    pause: tuple[str, ...] = ()
    tool_change: tuple[str, ...] = ()
    tool_length: tuple[str, ...] = ()


@dataclass(frozen=True)
class Dialect:
    """A whole dialect file: the controller's rules for lines, numbers and arcs, and the two tables."""

    checked: str = ""
    processes: tuple[str, ...] = _CHOICES["processes"]
    extension: str = "nc"
    line_end: str = "lf"
    comments: str = "brackets"
    forbidden: str = ""
    longest_line: int = 79
    line_numbers: int = 0
    decimals_mm: int = 3
    decimals_inch: int = 4
    always_point: bool = False
    arcs: str = "relative"
    dwell: str = "s"
    lifts_itself: bool = False
    probes_itself: bool = False
    controller: str = ""
    verified: str = ""
    units: str = "stated"
    needs_end: bool = True
    feed_on_rapids: bool = False
    power_on_moves: bool = False
    language: str = "g-code"
    bare_letters: str = ""
    expects: str = ""
    write: Templates = field(default_factory=Templates)
    read: CodeMeanings = field(default_factory=CodeMeanings)

    @property
    def fills_on_the_fly(self) -> bool:
        """Returns whether an S word on a move switches the beam without stopping the head."""
        return self.power_on_moves or bool(self.write.fill_on)

    def uses(self, placeholder: str) -> bool:
        """Returns whether any template holds this placeholder."""
        return any(f"{{{placeholder}}}" in template for template in vars(self.write).values())


def posts_for(process: str) -> list[str]:
    """Returns the names of the built-in dialects that can be used for a process."""
    return [name for name in built_in_names("dialect") if process in built_in_dialect(name).processes]


def dialect_text(machine: Machine) -> str:
    """Returns the TOML of the machine's own dialect, or of the built-in one that its `post` names."""
    return machine.dialect if machine.dialect.strip() else built_in_text("dialect", machine.post)


def plain_dialect(machine: Machine) -> Dialect:
    """Returns the machine's dialect as its text gives it, with nothing added from the machine's settings."""
    return _parse_dialect(machine.dialect) if machine.dialect.strip() else built_in_dialect(machine.post)


def dialect_of(machine: Machine) -> Dialect:
    """Returns the machine's dialect, with the templates of a plasma's marker as its `mark_on` and `mark_off`.

    It refuses a dialect that is malformed, or is not meant for the machine's process.
    """
    if machine.process == "saw":
        raise InputError(NO_GCODE)
    has_own = bool(machine.dialect.strip())
    dialect = plain_dialect(machine)
    if machine.process not in dialect.processes:
        subject = "Its own dialect" if has_own else f"The post '{machine.post}'"
        suitable = ", ".join(posts_for(machine.process))
        raise InputError(f"{subject} is not for a {machine.process}. These posts are: {suitable}.")
    if machine.process == "plasma":
        dialect = with_table_codes(dialect, machine)
    marker = machine.plasma.marker.replace("-", "_")
    if machine.process == "plasma" and (mark_on := getattr(dialect.write, f"{marker}_on", "")):
        mark_off = getattr(dialect.write, f"{marker}_off")
        return replace(dialect, write=replace(dialect.write, mark_on=mark_on, mark_off=mark_off))
    return dialect


@lru_cache
def built_in_dialect(name: str) -> Dialect:
    """Returns the built-in dialect of this name."""
    return _parse_dialect(built_in_text("dialect", name))


@lru_cache(maxsize=16)
def _parse_dialect(text: str) -> Dialect:
    """Parses and checks the text of a dialect file."""
    try:
        dialect: Dialect = _with_values(Dialect(), read_table("dialect", text), "")
        if not re.fullmatch(r"[A-Za-z0-9]{1,8}", dialect.extension):
            raise InputError("The 'extension' must be 1 to 8 letters or digits.")
        if dialect.language == "opensbp" and (dialect.processes != ("router",) or not dialect.write.speed):
            raise InputError("OpenSBP is only for a router, and needs a template for 'speed'.")
        if not (dialect.power_on_moves or (dialect.read.cut_on and dialect.read.off)):
            raise InputError("[read] must list the codes for 'cut_on' and for 'off'.")
    except InputError as error:
        raise InputError(f"In the dialect: {error}") from None
    return dialect


def _with_values(defaults: Any, table: TomlTable, prefix: str) -> Any:
    """Returns a copy of the dataclass `defaults` with the table's values. `prefix` goes before keys in errors."""
    values = {entry.name: getattr(defaults, entry.name) for entry in fields(defaults)}
    for key, value in table.items():
        if key not in values:
            raise unknown_key_error(prefix + key, (prefix + name for name in values))
        if is_dataclass(values[key]) and isinstance(value, dict):
            values[key] = _with_values(values[key], value, f"{key}.")
        else:
            frozen = tuple(value) if isinstance(value, list) else value
            _check_value(prefix + key, frozen, values[key])
            values[key] = frozen
    return type(defaults)(**values)


def _check_value(key: str, value: Any, default: Any) -> None:
    """Refuses a value whose type is not that of the key's default, or that the key does not allow."""
    entries = value if isinstance(value, tuple) else (value,)
    if type(value) is not type(default) or (isinstance(value, tuple) and not all(isinstance(e, str) for e in value)):
        raise InputError(f"'{key}' must be {_TYPE_NAMES.get(type(default), 'a table')}.")
    if key in _CHOICES and not set(entries) <= set(_CHOICES[key]):
        raise InputError(f"'{key}' must be among {', '.join(filter(None, _CHOICES[key]))}.")
    if key in _RANGES and not _RANGES[key][0] <= value <= _RANGES[key][1]:
        raise InputError(f"'{key}' must be from {_RANGES[key][0]} to {_RANGES[key][1]}.")
    if key.startswith("write.") and (unknown := sorted(set(PLACEHOLDER.findall(value)) - set(PLACEHOLDER_NAMES))):
        raise InputError(f"'{key}' names {{{unknown[0]:.40}}}, which is not one of: {', '.join(PLACEHOLDER_NAMES)}.")
    if key.startswith("read.") and not all(map(_READ_ENTRY.fullmatch, entries)):
        raise InputError(f'Each entry of \'{key}\' must be a G or M code, such as "M3" or "M3 $1".')
