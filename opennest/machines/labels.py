"""The labels that the page gives to a machine's settings. Files and the command line name them by their keys."""

import re
from collections.abc import Iterator
from dataclasses import is_dataclass
from functools import cache

from opennest.model.cut_chart import ChartRow
from opennest.model.machine import Machine
from opennest.model.machine_schema import Process, settings_of
from opennest.model.operation import Operation
from opennest.units import USERS_TEXT

_LABELS = {
    "pierce_s": "Pierce time",
    "scribe_s": "Scribe time",
    "scribe_x": "Scribe offset X",
    "scribe_y": "Scribe offset Y",
    "spot_s": "Spot time",
    "handling_s": "Time for each cut",
    "max_turns": "Most turns of a piece",
    "min_strip": "Smallest safe strip",
    "min_offcut": "Smallest offcut to keep",
    "lift_s": "Lift time",
    "tool_change_s": "Tool change time",
    "quadrant": "Origin",
    "post": "G-code type",
    "process": "Kind of cutter",
    "compensation": "Kerf offset by",
    "units": "Program units",
    "keep_mm": "Always millimetres",
    "touch_off": "Touch-off",
    "max_power": "Maximum power",
    "dogbones": "Dog-bones",
    "air": "Air assist",
    "every": "Distance apart",
    "reverse": "Reverse direction",
    "holes": "Tabs on holes",
    "lead_in": "Lead-in",
    "lead_out": "Lead-out",
}
"""The labels of the settings whose own names would not do."""
_ROUTER_LABELS = {"kerf": "Tool diameter", "power": "Spindle speed", "max_power": "Maximum spindle speed"}
_COLUMN_LABELS = {
    "feed": "Speed",
    "power_percent": "Power",
    "line_interval": "Interval",
    "angle_deg": "Angle",
    "plunge_feed": "Plunge",
    "spindle_speed": "Spindle rpm",
    "step_over_percent": "Step over",
}
"""The same for the columns of the tables of operations and tools, which are narrow."""
_CODE_NAME = re.compile(rf"{USERS_TEXT}|(?<![\w./-])(?P<key>[a-z]+(?:[._][a-z]+)+|(?<=The setting )[a-z]+)(?![\w/-])")
"""Matches what may be a setting's key, where it cannot be a plain word. It first matches what must be passed over."""
_REFUSED_VALUE = re.compile(r"^(?:In [\w.]+: )*The (?P<group>[\w -]*)setting '(?P<key>[\w.]+)'(?= must| cannot)")
"""Matches the start of the error for a typed value. One about a file starts with the file's name, and keeps its key."""


def label_of(key: str, process: Process | None = None) -> str:
    """Returns the label of a setting's field.

    >>> label_of("router.clamp_height"), label_of("kerf", "router")
    ('Clamp height', 'Tool diameter')
    """
    name = key.rpartition(".")[2]
    label = (_ROUTER_LABELS.get(name) if process == "router" else None) or _LABELS.get(name)
    return label or name.removesuffix("_deg").removesuffix("_percent").replace("_", " ").capitalize()


def column_label(key: str) -> str:
    """Returns the heading of the column for a setting of an operation or a tool."""
    return _COLUMN_LABELS.get(key) or key.replace("_", " ").capitalize()


def with_labels(message: str, process: Process | None = None) -> str:
    """Returns a message that names each setting by its label, for those who never see a key.

    >>> with_labels("Set probe.depth for 'max_power', or max_power.")
    "Set 'Depth' for 'max_power', or 'Maximum power'."
    >>> with_labels("The operation setting 'power_percent' must be up to 100 %.")
    "'Power' must be up to 100 %."
    """

    def labelled(match: re.Match[str]) -> str:
        return f"'{label_of(match['key'], process)}'" if match["key"] and match["key"] in _keys() else match[0]

    def refused(match: re.Match[str]) -> str:
        is_column = match["group"].strip() in ("operation", "tool")
        return f"'{column_label(match['key']) if is_column else label_of(match['key'], process)}'"

    return _CODE_NAME.sub(labelled, _REFUSED_VALUE.sub(refused, message))


@cache
def _keys() -> frozenset[str]:
    return frozenset(key for group in (Machine, ChartRow, Operation) for key in _keys_of(group, ""))


def _keys_of(group: type, prefix: str) -> Iterator[str]:
    for setting in settings_of(group):
        yield prefix + setting.name
        if is_dataclass(setting.type) and isinstance(setting.type, type):
            yield from _keys_of(setting.type, f"{prefix}{setting.name}.")
