"""Words what does not fit a machine: a power above its maximum, a sheet larger than its bed, a setting that is idle."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import is_dataclass
from math import inf
from typing import Any

from opennest.machines.dialect import Dialect, dialect_of, plain_dialect
from opennest.machines.presets import preset, preset_names
from opennest.machines.round_inches import group_in_round_inches
from opennest.machines.toml_files import built_in_table
from opennest.model.cut_chart import ChartRow
from opennest.model.job import Job
from opennest.model.machine import Machine
from opennest.model.machine_rules import PlasmaRules
from opennest.model.machine_schema import Process, settings_of
from opennest.pointing import pointing
from opennest.units import DisplayUnit, format_size, format_with_unit

_PLACEHOLDERS_OF_SETTING = {
    "power": ("power", "mark_power"),
    "mark_power_percent": ("mark_power",),
    **{name: (name,) for name in ("pierce_height", "cut_height", "amps", "volts", "library", "mark_library")},
}
"""The settings of a row that reach a program only through a template, with the placeholders that carry each."""
_TABLE_CODES = ("scribe_on", "scribe_off", "height_control_on", "height_control_off")
"""The plasma settings that give a code, which is used only if the post has none."""
_PLASMA_PLACEHOLDERS = ("scribe_s", "spot_s", "height_control_feed")
"""The plasma settings that reach a program only through a template."""
_SLOWEST_LASER_FEED = 50.0
"""A laser's feed under this many mm/min was most likely meant for a second, as other laser programs take it."""
_BED_TOLERANCE = 0.5
"""A sheet may be this many millimetres larger than the bed, as when one is in feet and the other is rounded."""


def job_misfits(job: Job, machine: Machine) -> list[str]:
    """Returns a sentence for each thing that does not fit the machine, among its settings and the job's stock."""
    rows = [machine.row_for(stock.material) for stock in job.stock]
    sizes = ((0.0 if stock.is_roll else stock.width or 0.0, stock.height) for stock in job.stock)
    too_large = (bed_misfit(size, machine, job.units) for size in sizes)
    return list(dict.fromkeys([*setting_misfits(machine, rows), *filter(None, too_large)]))


def setting_misfits(machine: Machine, rows: Sequence[ChartRow]) -> list[str]:
    """Returns a sentence for too high a power, too slow a laser, and each setting here that does nothing."""
    messages = []
    powers = [*(row.power for row in rows), *(tool.spindle_speed or 0 for tool in machine.tools)]
    if machine.max_power and (power := max(powers, default=0)) > machine.max_power:
        what = "spindle speed" if machine.process == "router" else "power"
        messages.append(
            pointing(
                f"The {what} of {power:g} is above the machine's maximum of {machine.max_power:g}, so the cut would be "
                "weaker than planned. Lower it, or correct max_power.",
                "power",
            )
        )
    if machine.process == "laser" and (feed := min((row.feed for row in rows), default=inf)) < _SLOWEST_LASER_FEED:
        advice = "For a speed by the second, type its unit, as in 6mm/s or 0.25in/s."
        messages.append(pointing(f"The feed of {feed:g} mm/min is so slow that it may start a fire. {advice}", "feed"))
    groups: list[tuple[Any, Any]] = [(machine, Machine("")), *((row, ChartRow()) for row in rows)]
    idle = {
        key: f"it is not for a {machine.process}" for pair in groups for key in _unused_keys(*pair, machine.process)
    }
    if machine.process != "saw":
        idle = dict(_unwritten_settings(machine, rows, dialect_of(machine))) | idle
    return messages + [does_nothing(key, why) for key, why in idle.items()]


def idle_keys(machine: Machine) -> set[str]:
    """Returns the keys of a plasma's settings that its post has no use for, and that no warning asks to be changed."""
    if machine.process != "plasma":
        return set()
    dialect, own = dialect_of(machine), plain_dialect(machine).write
    keys = {key for key, names in _PLACEHOLDERS_OF_SETTING.items() if not any(map(dialect.uses, names))}
    keys |= {"max_power"} if "power" in keys else set()
    keys |= {f"plasma.{key}" for key in _TABLE_CODES if getattr(own, key)}
    keys |= {f"plasma.{key}" for key in _PLASMA_PLACEHOLDERS if not _writes(dialect, key)}
    warned = " ".join(setting_misfits(machine, machine.rows))
    # The read-back checks heights, and the time estimate counts them, even if a template has its own numbers.
    return {key for key in keys - {"pierce_height", "cut_height"} if key not in warned}


def _writes(dialect: Dialect, key: str) -> bool:
    """Returns whether a template holds this setting, in seconds or in milliseconds if it is a time."""
    return dialect.uses(key) or dialect.uses(key.replace("_s", "_ms"))


def does_nothing(key: str, why: str) -> str:
    """Returns the sentence for a setting that has no effect."""
    return pointing(f"The setting {key} does nothing on this machine: {why}.", setting=key)


def bed_misfit(size: tuple[float, float], machine: Machine, units: DisplayUnit) -> str | None:
    """Returns a sentence if a sheet of this size is larger than the bed. A roll that has no length yet has width 0."""
    travels = machine.bed_width, machine.bed_height

    def overhangs(sides: Iterable[float]) -> list[str]:
        return [
            f"{format_with_unit(travel, units)} along {axis}"
            for axis, side, travel in zip("XY", sides, travels, strict=True)
            if travel and side > travel + _BED_TOLERANCE
        ]

    if not (reach := overhangs(size)):
        return None
    stock = f"sheet of {format_size(*size, units)}" if size[0] else f"roll of {format_with_unit(size[1], units)}"
    advice = " It would fit with its width and height swapped." if size[0] and not overhangs(reversed(size)) else ""
    return pointing(
        f"The {stock} is larger than the bed, on which the head travels {' and '.join(reach)}.{advice}",
        control="stock-details",
    )


def _unused_keys(group: Any, default: Any, process: Process, prefix: str = "") -> Iterator[str]:
    """Yields the key of each setting that differs from its default, although the process does not read it."""
    for setting in settings_of(group.__class__):
        value, usual = getattr(group, setting.name), getattr(default, setting.name)
        if value == usual or setting.name == "rows":
            continue
        if process not in setting.about.processes:
            yield from _changed_keys(value, usual, prefix + setting.name)
        elif is_dataclass(value) and usual is not None:
            yield from _unused_keys(value, usual, process, f"{prefix}{setting.name}.")


def _changed_keys(value: Any, usual: Any, key: str) -> Iterator[str]:
    """Yields the key if the two values differ, or for a group the key of each setting in which they do."""
    if is_dataclass(value) and usual is not None:
        for name, inner in vars(value).items():
            yield from _changed_keys(inner, getattr(usual, name), f"{key}.{name}")
    elif value != usual:
        yield key


def _idle_plasma_settings(machine: Machine, dialect: Dialect) -> Iterator[tuple[str, str]]:
    """Yields each changed setting of a scribe, of spots or of height control that has no effect, with the reason."""
    rules, own, whys = machine.plasma, plain_dialect(machine).write, {}
    for key in _TABLE_CODES:
        if getattr(own, key):
            whys[key] = "its post-processor has a code of its own"
    for key in _PLASMA_PLACEHOLDERS:
        if not _writes(dialect, key):
            whys[key] = "its post-processor does not write it"
    if rules.marker != "scribe":
        whys |= {key: "plasma.marker is not scribe" for key in vars(rules) if key.startswith("scribe_")}
    if not rules.centre_spots:
        whys["spot_s"] = "plasma.centre_spots is off"
    changed = set(_keys_off_usual(rules, PlasmaRules(), "plasma"))
    yield from ((f"plasma.{key}", why) for key, why in whys.items() if f"plasma.{key}" in changed)


def _keys_off_usual(group: Any, usual: Any, key: str) -> list[str]:
    """Returns the keys of a plasma's group whose values are not the usual ones, in either units."""
    off_in_inches = set(_changed_keys(group, group_in_round_inches(usual, "plasma"), key))
    return [each for each in _changed_keys(group, usual, key) if each in off_in_inches]


def _unwritten_settings(machine: Machine, rows: Sequence[ChartRow], dialect: Dialect) -> Iterator[tuple[str, str]]:
    """Yields each setting that the user has changed but that cannot reach the program, with the reason."""
    # What a built-in machine came with is not the user's doing.
    names = (name for name in preset_names() if built_in_table("machine", name)["post"] == machine.post)
    given = [Machine(""), *(preset(name, units) for name in names for units in ("inch", "mm"))]
    unwritten = [key for key, names in _PLACEHOLDERS_OF_SETTING.items() if not any(map(dialect.uses, names))]
    if dialect.power_on_moves:
        unwritten = ["pierce_s", *(key for key in unwritten if "power" not in key)]
    for key in unwritten:
        if {getattr(row, key) for row in rows} - {getattr(row, key) for each in given for row in each.rows}:
            yield key, "its post-processor does not write it"
    if machine.plasma.marker != "none" and not dialect.write.mark_on:
        yield "plasma.marker", "its post-processor has no codes for that marker"
    if machine.process == "plasma":
        yield from _idle_plasma_settings(machine, dialect)
    if not (machine.touch_off or dialect.probes_itself):
        yield from ((key, "touch_off is off") for key in _keys_off_usual(machine.probe, given[-1].probe, "probe"))
