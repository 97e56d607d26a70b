"""The schema of a machine's settings.

Each setting is declared once, as a dataclass field of the type `Annotated[type, SettingInfo(...)]`. The checks of its
value, its place in a TOML file and its field in the page's form all follow from that declaration.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints

from opennest.errors import InputError
from opennest.model.limits import MAX_LENGTH
from opennest.model.names import mend_names

Process = Literal["laser", "plasma", "waterjet", "router", "saw"]
SettingUnit = Literal["", "mm", "mm/min", "mm/s2", "deg", "s", "%", "money"]
"""The unit that a setting is stored in. Values in mm, mm/min and mm/s2 may be shown and typed in inches."""


BEAMS: tuple[Process, ...] = ("laser", "plasma", "waterjet")
"""The processes that cut with a beam or a jet, and so pierce the sheet and use leads."""

LASER: tuple[Process, ...] = ("laser",)
ROUTER: tuple[Process, ...] = ("router",)
PLASMA: tuple[Process, ...] = ("plasma",)
SAW: tuple[Process, ...] = ("saw",)
EVERY_PROCESS = BEAMS + ROUTER + SAW


@dataclass(frozen=True)
class SettingInfo:
    """The help text, unit and range of a setting. It is the second argument of the setting's `Annotated` type."""

    help: str
    unit: SettingUnit = ""
    positive: bool = False
    """Whether 0 is refused."""
    maximum: float = MAX_LENGTH
    processes: tuple[Process, ...] = BEAMS + ROUTER
    """The processes that use the setting, by default those that run G-code. Forms and files leave it out
    for the others."""
    signed: bool = False
    """Whether it may be negative."""


class Setting(NamedTuple):
    """One setting of a machine, as read from its declaration."""

    name: str
    type: Any
    """The type of its value: bool, int, float or str, a dataclass for a group of settings, or a tuple of groups."""
    optional: bool
    """Whether it may be None."""
    choices: tuple[Any, ...]
    """The values that it may take, or empty if it is not a choice."""
    about: SettingInfo


@cache
def settings_of(group: type) -> tuple[Setting, ...]:
    """Returns the settings of `Machine`, or of one of its groups, in the order that a form shows them."""
    hints = get_type_hints(group, include_extras=True)
    return tuple(_setting_from_hint(field.name, hints[field.name]) for field in fields(group))


def check_settings(group: object, title: str) -> None:
    """Raises `InputError` if a setting of the group has the wrong type, or is outside its range or choices.

    It also mends any text that could not be saved.
    """
    kind: type = type(group)
    for setting in settings_of(kind):
        if setting.type is str:
            mend_names(group, setting.name)
        value = getattr(group, setting.name)
        if value is None and setting.optional:
            continue
        if expected := _expected_instead(setting, value):
            # With its unit, the value is converted along with the range for a job in inches.
            is_measured = type(value) is float and math.isfinite(value) and setting.about.unit.startswith("mm")
            given = f"{value:g} {setting.about.unit}" if is_measured else f"{value!r:.60}"
            given = given.removesuffix(".0") if setting.type is float else given
            raise InputError(f"{title} setting '{setting.name}' must be {expected}, not {given}.")


def _setting_from_hint(name: str, hint: Any) -> Setting:
    assert get_origin(hint) is Annotated
    kind, about = get_args(hint)
    optional = get_origin(kind) in (Union, UnionType) and NoneType in get_args(kind)
    kind = get_args(kind)[0] if optional else kind
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    return Setting(name, type(choices[0]) if choices else kind, optional, choices, about)


def _expected_instead(setting: Setting, value: object) -> str:
    """Returns what the value should have been, as words for an error, or "" if it is good."""
    kind, about = setting.type, setting.about
    if setting.choices:
        good = type(value) is kind and value in setting.choices
        return "" if good else f"one of {', '.join(map(str, setting.choices))}"
    if kind in (int, float):
        number = value if isinstance(value, int | kind) and not isinstance(value, bool) else math.nan
        if 0 <= (abs(number) if about.signed else number) <= about.maximum and (number or not about.positive):
            return ""
        start = "above 0, up" if about.positive else f"from {-about.maximum if about.signed else 0:,.0f}"
        unit = "" if about.unit == "money" else about.unit
        noun = "whole number" if kind is int else "number"
        return f"a {noun} {start} to {about.maximum:,.0f} {unit}".strip()
    if isinstance(value, get_origin(kind) or kind):
        return ""
    return "a group of settings" if is_dataclass(kind) else {bool: "on or off", str: "text"}.get(kind, "a list")
