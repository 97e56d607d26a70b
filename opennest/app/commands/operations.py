"""The page's commands for the table of operations, and for a router's tool library."""

from dataclasses import replace
from typing import Any, TypedDict

from opennest.app.commands import command
from opennest.app.messages import Reply
from opennest.app.session import Session
from opennest.checks.operations import too_slow
from opennest.checks.unset_depths import layers_without_depth
from opennest.edits.job import with_sheets
from opennest.edits.operations import (
    drawn_operations,
    with_offers_taken,
    with_operation_order,
    with_operation_settings,
    with_use,
)
from opennest.errors import InputError
from opennest.formats.corrections import source_named, with_corrections
from opennest.formats.drawing import read_drawing
from opennest.formats.roles import use_of
from opennest.formats.strokes import Pen
from opennest.machines.beam_settings import beam_settings, full_power
from opennest.machines.labels import column_label
from opennest.machines.presets import machine_of
from opennest.machines.settings import with_group_settings
from opennest.machines.tooling import row_with_tool
from opennest.model.job import Job
from opennest.model.line_use import LineUse
from opennest.model.machine import Machine
from opennest.model.machine_schema import Setting, settings_of
from opennest.model.material import Material
from opennest.model.operation import Operation, with_settings_from
from opennest.model.source import Source
from opennest.model.tool import Tool
from opennest.posts.formatting import format_number
from opennest.reports.operation_look import colour_of
from opennest.units import MM_PER_INCH, DisplayUnit, format_with_unit

_MAX_ROWS = 200
"""A picture may have thousands of colours, which would make the table slow."""
_FIRST_DEPTH = {"mm": 6.0, "inch": 6.35}
"""The depth that a new pocket starts with, where its layer's name gives none."""
_COLOUR_NAMES = {
    "#000000": "black",
    "#ff0000": "red",
    "#00ff00": "green",
    "#0000ff": "blue",
    "#00ffff": "cyan",
    "#ff00ff": "magenta",
    "#ffff00": "yellow",
    "#ffffff": "white",
}
_FILL_SETTINGS = ("line_interval", "angle_deg", "overscan")
_NOT_FOR_TOOL = {
    "end-mill": ("point_length",),
    "drill": ("step_over_percent",),
    "v-bit": ("step_over_percent", "point_length"),
}
"""The settings that mean nothing to each kind of tool."""


class SettingColumn(TypedDict):
    """One column of settings."""

    key: str
    label: str
    unit: str
    help: str
    choices: list[tuple[str, str]]
    """The value and the label of each choice, if the setting has a fixed list."""


class OperationRow(TypedDict):
    """The contours of one kind, layer, colour and depth."""

    name: str
    colour: str
    kind: str
    values: dict[str, str]
    """The text of each setting that applies to this kind. It is empty where the machine's own holds."""
    defaults: dict[str, str]
    problem: str
    """Why the machine cannot do it, or why it may not be what was meant."""


class OperationsTable(Reply):
    """The job's operations in the order of cutting, with only the columns that its machine has."""

    columns: list[SettingColumn]
    rows: list[OperationRow]
    kinds: list[str]
    """The uses that the machine can give to a layer."""
    offers: list[str]
    """What each layer whose name gives a depth would become."""
    tool_columns: list[SettingColumn]
    """These are empty unless the machine is a router."""
    tools: list[dict[str, str]]
    """The text of each setting that applies to the tool's kind."""
    tool_defaults: list[dict[str, str]]
    """What each tool takes from the cut chart where its own setting is empty."""


class ChosenUse(TypedDict):
    """The use that the lines of one pen have just been given."""

    key: str
    layer: str
    colour: str
    style: str
    use: str


class UsesReply(Reply):
    """What the page is to remember for later drawings."""

    chosen: list[ChosenUse]


@command
def table(session: Session) -> OperationsTable:
    """Returns the table of operations, and the tool library."""
    job, machine = session.job, machine_of(session.job)
    is_router, drawn = machine.process == "router", drawn_operations(job)[:_MAX_ROWS]
    has_fills = any(each.kind == "fill" for each in drawn)
    settings = [
        setting
        for setting in settings_of(Operation)
        if machine.process in setting.about.processes and setting.name not in ("kind", "layer", "colour")
        if has_fills or setting.name not in _FILL_SETTINGS
    ]
    settings.sort(key=lambda setting: setting.name != "depth")  # A narrow screen shows only the first columns.
    kinds = ["cut", "mark", *(("pocket", "drill") if is_router else ("fill",)), "ignore"]
    offers = {layer: LineUse.parse(use) for source in job.sources for layer, use in source.offers if is_router}
    return {
        "columns": [_column(setting, machine, job.units) for setting in settings],
        "rows": [
            _row(job, with_settings_from(job.operations, each), _name_among(drawn, each), settings, kinds)
            for each in drawn
        ],
        "kinds": kinds,
        "offers": [
            f"{layer}: {use.kind} {format_with_unit(use.depth, job.units) if use.depth else 'through'}"
            for layer, use in offers.items()
        ],
        "tool_columns": [_column(setting, machine, job.units) for setting in settings_of(Tool) if is_router],
        "tools": [_tool_texts(tool, job.units) for tool in machine.tools],
        "tool_defaults": [_tool_texts(_as_it_runs(tool, job), job.units) for tool in machine.tools],
    }


@command
def change(session: Session, row: int, key: str, text: str) -> UsesReply:
    """Sets one setting of an operation from typed text. Empty text gives it back to the machine."""
    job, drawn = session.job, _drawn(session.job, row)
    if key == "depth" and drawn.kind in ("pocket", "drill"):
        use = LineUse.parse(f"{drawn.kind}:{text}" if text.strip() else drawn.kind, job.units)
        job = with_use(job, drawn, use)
    else:
        job = with_operation_settings(job, drawn, {key: text}, job.units)
    return _change_uses(session, job, f"Change {drawn.name}")


@command
def use(session: Session, row: int, kind: str) -> UsesReply:
    """Puts the contours of an operation to another use."""
    job, drawn = session.job, _drawn(session.job, row)
    job = with_use(job, drawn, _first_use(job, kind, drawn.layer, drawn.depth))
    return _change_uses(session, with_sheets(job, job.sheets), f"Change {drawn.name}")


@command
def use_pen(session: Session, name: str, pen: str, kind: str, depth: str | None = None) -> UsesReply:
    """Puts the lines of one pen of a drawing to another use. A drill with an empty `depth` goes right through."""
    job = session.job
    if depth is None:
        before = next((each for each in _uses(source_named(job, name)).items() if each[0].key == pen), None)
        chosen = _first_use(job, kind, before and before[0].layer, before[1].depth if before else None)
    else:
        chosen = LineUse.parse(f"{kind}:{depth}" if depth.strip() else kind, job.units)
    job = with_corrections(job, name, layers={pen: str(chosen)})
    return _change_uses(session, with_sheets(job, job.sheets), f"Change the layers of {name}")


@command
def move(session: Session, row: int, by: int) -> None:
    """Moves an operation earlier or later in the order of cutting."""
    order = drawn_operations(session.job)
    order.insert(max(0, row + by), order.pop(order.index(_drawn(session.job, row))))
    session.change(with_operation_order(session.job, order), "Reorder the operations")


@command
def take_offers(session: Session) -> UsesReply:
    """Reads each layer whose name gives a depth as that pocket or drilling."""
    job = with_offers_taken(session.job)
    return _change_uses(session, with_sheets(job, job.sheets), "Use the layers' depths")


@command
def add_tool(session: Session) -> None:
    """Adds a tool with the next number. The first is the end mill of the cut chart."""
    machine = machine_of(session.job)
    diameter = machine.cut_width(_material(session.job))
    tool = Tool(1 + max((each.number for each in machine.tools), default=0), diameter=diameter)
    _set_tools(session, (*machine.tools, tool), "Add a tool")


@command
def change_tool(session: Session, tool: int, key: str, text: str) -> None:
    """Sets one setting of the tool at this position in the library."""
    tools = list(machine_of(session.job).tools)
    tools[tool] = with_group_settings(tools[tool], {key: text}, session.job.units)
    _set_tools(session, tuple(tools), "Change a tool")


@command
def remove_tool(session: Session, tool: int) -> None:
    """Removes the tool at this position in the library."""
    tools = machine_of(session.job).tools
    _set_tools(session, tools[:tool] + tools[tool + 1 :], "Remove a tool")


def _first_use(job: Job, kind: str, layer: str | None, depth: float | None) -> LineUse:
    """Returns a use of this kind. Its depth is the given one, or else that in the layer's name, or else a usual one."""
    offer = _offer(job, layer)
    if offer and offer.kind == kind and not depth:
        return offer
    depth = depth or (offer.depth if offer else None) or _FIRST_DEPTH[job.units]
    return LineUse.parse(f"{kind}:{depth}mm" if kind in ("pocket", "drill") else kind)


def _offer(job: Job, layer: str | None) -> LineUse | None:
    """Returns the use that a layer's name gives, if it has not been taken."""
    return next((LineUse.parse(use) for source in job.sources for name, use in source.offers if name == layer), None)


def _uses(source: Source) -> dict[Pen, LineUse]:
    return {pen: use_of(pen, role, source.layers) for pen, role in read_drawing(source).roles.items()}


def _change_uses(session: Session, job: Job, label: str) -> UsesReply:
    """Changes to the job, and returns the pens that have another use in it."""
    chosen: list[ChosenUse] = []
    for old in session.job.sources:
        if (new := source_named(job, old.name)).layers != old.layers:
            before = _uses(old)
            chosen += (
                ChosenUse(key=pen.key, layer=pen.layer, colour=pen.colour, style=pen.style, use=str(use))
                for pen, use in _uses(new).items()
                if before.get(pen, use) != use
            )
    session.change(job, label)
    return {"chosen": chosen}


def _set_tools(session: Session, tools: tuple[Tool, ...], label: str) -> None:
    session.change(replace(session.job, machine=replace(machine_of(session.job), tools=tools)), label)


def _drawn(job: Job, row: int) -> Operation:
    if row >= len(drawn := drawn_operations(job)):
        raise InputError("That operation is no longer in the job.")
    return drawn[row]


def _material(job: Job) -> Material:
    return job.material_of(job.sheets[0]) if job.sheets else job.stock[0].material if job.stock else Material()


def _tool_texts(tool: Tool, units: DisplayUnit) -> dict[str, str]:
    settings = (setting for setting in settings_of(Tool) if setting.name not in _NOT_FOR_TOOL[tool.kind])
    return {setting.name: _text(setting, getattr(tool, setting.name), units) for setting in settings}


def _as_it_runs(tool: Tool, job: Job) -> Tool:
    """Returns a tool with the cut chart's feeds, speed and step wherever it has none of its own."""
    row = row_with_tool(machine_of(job).row_for(_material(job)), tool)
    taken = {"feed": row.feed, "plunge_feed": row.plunge_feed, "spindle_speed": row.power, "step_down": row.pass_depth}
    stated: dict[str, Any] = {key: value for key, value in taken.items() if value}
    return replace(tool, **stated)


def _column(setting: Setting, machine: Machine, units: DisplayUnit) -> SettingColumn:
    choices = [(choice, choice.replace("-mill", " mill").capitalize()) for choice in setting.choices]
    if setting.type is bool:
        choices = [("", "Auto"), ("on", "On"), ("off", "Off")]
    elif setting.name == "tool":
        choices = [("", "Auto"), *((str(tool.number), tool.title) for tool in machine.tools)]
    unit = setting.about.unit.replace("deg", "\u00b0")
    return {
        "key": setting.name,
        "label": column_label(setting.name),
        "unit": unit.replace("mm", "in") if units == "inch" else unit,
        "help": setting.about.help,
        "choices": choices,
    }


def _name_among(drawn: list[Operation], operation: Operation) -> str:
    """Returns a row's name: its layer, and its colour too if it has no layer or the layer has other colours."""
    colour = _COLOUR_NAMES.get(operation.colour or "", operation.colour)
    if not operation.layer:
        return (colour or "no layer").capitalize()
    is_shared = any(each.layer == operation.layer and each.colour != operation.colour for each in drawn)
    return f"{operation.layer}, {colour}" if is_shared and colour else operation.layer


def _row(job: Job, operation: Operation, name: str, settings: list[Setting], kinds: list[str]) -> OperationRow:
    machine, kind = machine_of(job), operation.kind or "cut"
    unused = (*(() if kind == "fill" else _FILL_SETTINGS), *(("depth",) if kind == "cut" else ()))
    used, defaults = [setting for setting in settings if setting.name not in unused], dict[str, Any]()
    if machine.process != "router":
        beam = beam_settings(machine, machine.row_for(_material(job)), Operation(kind))
        defaults = beam._asdict() | {"power_percent": round(100 * beam.power / full_power(machine), 1)}
    elif kind == "mark":
        defaults = {"depth": machine.router.mark_depth}
    problem = "" if kind in kinds else f"A {machine.process} cannot {kind}. Choose another operation or machine."
    if machine.process == "router" and operation.tool not in (None, *(tool.number for tool in machine.tools)):
        problem = f"The library has no tool {operation.tool}."
    elif kind in ("cut", "mark") and operation.layer in layers_without_depth(job) and not _offer(job, operation.layer):
        done = "cut right through" if kind == "cut" else "only marked"
        problem = f"This is {done}, though it is named for a pocket or drilling. Choose Pocket or Drill, and a depth."
    return {
        "name": name,
        "colour": colour_of(operation),
        "kind": kind,
        "values": {setting.name: _text(setting, getattr(operation, setting.name), job.units) for setting in used},
        "defaults": {setting.name: _text(setting, defaults.get(setting.name), job.units) for setting in used},
        "problem": problem or too_slow(job, machine.row_for(_material(job)), operation),
    }


def _text(setting: Setting, value: Any, units: DisplayUnit) -> str:
    if value is None or setting.type is bool:
        return {None: "", True: "on", False: "off"}[value]
    if setting.type is not float:
        return str(value)
    in_inches = units == "inch" and setting.about.unit.startswith("mm")
    return format_number(value / MM_PER_INCH, 4) if in_inches else format_number(value, 3)
