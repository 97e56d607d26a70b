"""Works out the speed, power, passes and air with which a beam does an operation, and refuses those that it cannot."""

from typing import NamedTuple

from opennest.errors import InputError
from opennest.machines.dialect import Dialect
from opennest.model.cut_chart import ChartRow
from opennest.model.machine import Machine
from opennest.model.operation import Operation
from opennest.pointing import pointing
from opennest.units import DisplayUnit, format_with_unit

MIN_LINE_INTERVAL = 0.02
"""Lines that lie fewer millimetres apart than this are finer than any beam, and would be moved by rounding."""

_MIN_S_WORD = 0.01
"""A power is written to two decimals, so a lower one would leave the beam off."""
_MAX_DEPTH_UNKNOWN_STOCK = 3.0
"""The head is lowered by no more millimetres than this over stock of no stated thickness."""


class BeamSettings(NamedTuple):
    """All the settings of one operation, with none left open."""

    feed: float
    power: float
    """The S word."""
    passes: int
    step_down: float
    air: bool
    line_interval: float
    angle_deg: float
    overscan: float

    @property
    def dose(self) -> float:
        """Returns a measure of the energy that all the passes put into a length of line."""
        return self.power * self.passes / self.feed


def full_power(machine: Machine) -> float:
    """Returns the S word for 100%: the machine's `max_power`, or else the highest in its cut chart."""
    return machine.max_power or max(row.power for row in machine.rows)


def beam_settings(machine: Machine, row: ChartRow, operation: Operation) -> BeamSettings:
    """Returns an operation's own settings, completed from the cut chart's row and the machine.

    >>> found = beam_settings(Machine("laser", max_power=255), ChartRow(passes=3), Operation("cut", power_percent=40))
    >>> found.power, found.passes
    (102.0, 3)
    """
    is_laser, cuts = machine.process == "laser", operation.kind == "cut"
    feed, percent = (row.feed, 100.0) if cuts else (row.mark_feed or row.feed, row.mark_power_percent)
    if operation.kind == "fill" and is_laser:
        feed = min(row.fill_feed, machine.rapid_speed) if row.fill_feed else feed
        percent = row.fill_power_percent or percent
    feed = operation.feed or feed
    power = full_power(machine) * operation.power_percent if operation.power_percent else row.power * percent
    step_down = _first_stated(operation.step_down, row.step_down if cuts else 0.0)
    # This is the way that the head needs to reach the feed.
    run_up = (feed / 60) ** 2 / (2 * machine.acceleration)
    return BeamSettings(
        feed,
        row.power if cuts and not operation.power_percent else power / 100,
        operation.passes or (row.passes if cuts and is_laser else 1),
        step_down if is_laser else 0.0,
        is_laser and (row.air if operation.air is None else operation.air),
        operation.line_interval or (row.line_interval if is_laser else max(row.kerf, row.line_interval)),
        _first_stated(operation.angle_deg, machine.fill_angle_deg),
        _first_stated(operation.overscan, _first_stated(machine.overscan, run_up)),
    )


def require_possible(
    operation: Operation,
    settings: BeamSettings,
    row: ChartRow,
    dialect: Dialect,
    thickness: float | None,
    units: DisplayUnit,
) -> None:
    """Raises an `InputError` that names the operation and the setting, if the machine cannot work with them."""
    depth, interval = (settings.passes - 1) * settings.step_down, format_with_unit(MIN_LINE_INTERVAL, units)
    if settings.power < _MIN_S_WORD and operation.power_percent:
        problem = f"its power of {operation.power_percent:g}% is too low to be written"
    elif operation.kind == "fill" and settings.line_interval < MIN_LINE_INTERVAL:
        problem = f"its line_interval is under {interval}"
    elif operation.feed and operation.feed > row.feed and "{percent}" in dialect.write.speed:
        problem = "its feed is above that of the material's row, and this controller can only slow a cut down"
    elif depth and not dialect.write.focus:
        problem = "it has a step_down, and this post-processor cannot move the head down"
    elif depth > (thickness or _MAX_DEPTH_UNKNOWN_STOCK):
        stock = f"is only {format_with_unit(thickness, units)} thick" if thickness else "has no thickness"
        problem = f"its passes and step_down lower the head by {format_with_unit(depth, units)}, and the stock {stock}"
    else:
        return
    raise InputError(pointing(f"The operation '{operation.name}' cannot be done: {problem}.", control="operations"))


def _first_stated(value: float | None, otherwise: float) -> float:
    return otherwise if value is None else value
