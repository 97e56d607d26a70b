"""Rounds a built-in machine's settings to the figures that an inch shop would have chosen."""

from dataclasses import is_dataclass, replace
from typing import Any

from opennest.model.machine import Machine
from opennest.model.machine_schema import BEAMS, Process, Setting, settings_of
from opennest.units import MM_PER_INCH

_STEPS = (100, 50, 10, 5, 1, 1 / 2, 1 / 4, 1 / 8, 0.05, 0.01, 0.005, 0.001)
"""The steps that a figure in inches may be rounded to, roundest first."""
_LENGTH_TOLERANCE = 0.06
"""The share by which a length may change. It lets 3 mm become 1/8 in, and 20 mm become 3/4 in."""
_SPEED_TOLERANCE = 0.02
"""The same for a speed, which is held closer so that the chart's feeds stay in their order."""


def machine_in_round_inches(machine: Machine) -> Machine:
    """Returns a machine with round inch settings. A saw is left as it is, since blades are sold by their kerf."""
    if machine.process == "saw":
        return machine
    rounded: Machine = group_in_round_inches(machine, machine.process)
    return rounded


def group_in_round_inches(group: Any, process: Process) -> Any:
    """Returns a machine, or one of its groups of settings, with each length and speed that the process reads rounded.

    >>> from opennest.model.machine_rules import PlasmaRules
    >>> group_in_round_inches(PlasmaRules(small_hole=32), "plasma").small_hole / 25.4
    1.25
    """
    changes: dict[str, Any] = {}
    for setting in settings_of(group.__class__):
        value = getattr(group, setting.name)
        # A row's thickness names the stock that it is for.
        if not value or process not in setting.about.processes or setting.name == "thickness":
            continue
        if isinstance(value, tuple):
            changes[setting.name] = tuple(group_in_round_inches(each, process) for each in value)
        elif is_dataclass(value):
            changes[setting.name] = group_in_round_inches(value, process)
        elif setting.about.unit.startswith("mm"):
            changes[setting.name] = _rounded(value, setting, process)
    return replace(group, **changes)


def _rounded(millimetres: float, setting: Setting, process: Process) -> float:
    """Returns the roundest figure that is near enough. A router's 6 mm tool becomes one of 1/4 in.

    A beam's kerf sets the parts' size, so it takes the finest step.
    """
    inches = millimetres / MM_PER_INCH
    tolerance = _LENGTH_TOLERANCE if setting.about.unit == "mm" else _SPEED_TOLERANCE
    finest = max(1, round(inches / _STEPS[-1])) * _STEPS[-1]
    if not (setting.name == "kerf" and process in BEAMS) and abs(finest - inches) > 1e-9:
        nearest = (round(inches / step) * step for step in _STEPS)
        finest = next((each for each in nearest if abs(each - inches) <= tolerance * inches), finest)
    return round(finest * MM_PER_INCH, 6)
