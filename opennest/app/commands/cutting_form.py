"""The machine's settings as the pages of a form. They follow from the model, so a new setting appears by itself."""

from dataclasses import is_dataclass
from typing import Any, NotRequired, TypedDict

from opennest.machines.dialect import posts_for
from opennest.machines.labels import label_of
from opennest.machines.misfits import idle_keys
from opennest.model.cut_chart import LeadIn, LeadOut
from opennest.model.machine import Machine
from opennest.model.machine_rules import OrderRules, PlasmaRules, TabRules
from opennest.model.machine_schema import Setting, settings_of
from opennest.posts.formatting import format_number
from opennest.units import METRES_PER_FOOT, MM_PER_INCH, DisplayUnit
from opennest.verify.machine_limits import ORIGIN_CORNERS

PER_LENGTH_KEY = "rates.per_metre"
"""The rate that an inch shop sees and types for a foot."""
_DECIMALS = 4
"""Enough for a ten-thousandth of an inch."""
_HELP = {"quadrant": "The corner of the sheet that is X0 Y0."}
"""The help of the settings whose own help is about how a machine file spells them."""
_CHOICE_LABELS: dict[str, dict[Any, str]] = {"compensation": {"geometry": "OpenNest"}}
_PAGE_OF_SWITCH = {"tabs": "tab", "touch_off": "probe", "chain": "plasma"}
"""The switches of the machine that are shown again at the top of the page whose settings they turn on."""
_BREAKER, _ADVANCED = ("breaker",), ("advanced",)
_KINDS_THAT_USE: dict[type, dict[str, tuple[str, ...]]] = {
    LeadIn: {
        "length": ("line", "line-arc", "line-line", "clean-hole"),
        "angle_deg": ("line", "line-line"),
        "radius": ("arc", "line-arc", "clean-hole"),
        "sweep_deg": ("line-arc",),
        "first_length": ("line-line",),
        "first_angle_deg": ("line-line",),
    },
    LeadOut: {"length": ("line", "overcut"), "angle_deg": ("line",), "radius": ("arc",), "gap": ("microtab",)},
    TabRules: {"notch_depth": _BREAKER, "notch_angle_deg": _BREAKER, "notch_lead": _BREAKER, "number": ("machine",)},
    OrderRules: dict.fromkeys(("lanes", "alternate", "small_hole", "medium_hole", "hole_distance"), _ADVANCED),
}
"""The settings that only some kinds of lead, tab or order use, and those kinds. For other kinds they are hidden."""


class FormField(TypedDict):
    """One setting of the machine."""

    key: str
    """The key that "cutting_machine.change" takes."""
    label: str
    help: str
    value: str | bool
    """The state of a switch, or else the value as text, in the job's units."""
    unit: str
    choices: list[tuple[str, str]]
    """The value and the label of each choice, if the setting has a fixed list."""


class FormGroup(TypedDict):
    """Settings that stand together under one title, which may be empty."""

    title: str
    fields: list[FormField]


class FormPage(TypedDict):
    """One page of the machine's settings."""

    name: str
    title: str
    groups: list[FormGroup]
    own_round_leads: NotRequired[bool]
    """Whether round holes have leads of their own. Only the page of leads has this."""


def form_pages(machine: Machine, row: int, units: DisplayUnit) -> list[FormPage]:
    """Returns the form for a machine and one of its material rows, with only the settings that its process reads."""

    idle = idle_keys(machine)

    def group(title: str, values: Any, key_prefix: str) -> FormGroup:
        fields = [
            _field(machine, setting, getattr(values, setting.name), key_prefix, units)
            for setting in _shown_settings(machine, values)
            if key_prefix.removeprefix(row_prefix) + setting.name not in idle
        ]
        return {"title": title, "fields": fields}

    material_row, row_prefix = machine.rows[row], f"rows.{row + 1}."
    general = group("", machine, "")
    pages: list[FormPage] = [
        {"name": "machine", "title": "Machine", "groups": [general]},
        {"name": "rows", "title": "Materials", "groups": [group("", material_row, row_prefix)]},
    ]
    lead_groups = [
        group(f"{label_of(contour)}: {label_of(lead_name).lower()}", lead, f"{row_prefix}{contour}.{lead_name}.")
        for contour, leads in _subgroups(machine, material_row)
        if leads
        for lead_name, lead in _subgroups(machine, leads)
    ]
    if lead_groups:
        own_round_leads = material_row.round_hole is not None
        pages.append({"name": "leads", "title": "Leads", "groups": lead_groups, "own_round_leads": own_round_leads})
    for name, values in _subgroups(machine, machine):
        groups = [group("", values, f"{name}.")]
        if switches := [field for field in general["fields"] if _PAGE_OF_SWITCH.get(field["key"]) == name]:
            groups.insert(0, {"title": "", "fields": switches})
        pages.append({"name": name, "title": "Tabs" if name == "tab" else label_of(name), "groups": groups})
    return pages


def chart_order(machine: Machine) -> list[int]:
    """Returns the indexes of the cut chart's rows, with each material's together and from thin to thick."""
    rows = machine.rows
    materials = list(dict.fromkeys(row.material for row in rows))
    return sorted(range(len(rows)), key=lambda k: (materials.index(rows[k].material), rows[k].thickness or 0))


def _process_settings(machine: Machine, values: Any) -> list[Setting]:
    """Returns those settings of a group that the machine's process reads."""
    return [setting for setting in settings_of(values.__class__) if machine.process in setting.about.processes]


def _subgroups(machine: Machine, values: Any) -> list[tuple[str, Any]]:
    """Returns the name and the values of each group of settings inside this one."""
    nested = (setting for setting in _process_settings(machine, values) if is_dataclass(setting.type))
    return [(setting.name, getattr(values, setting.name)) for setting in nested]


def _shown_settings(machine: Machine, values: Any) -> list[Setting]:
    """Returns those settings of a group that get a field."""
    # A dialect has a page of its own, and takes the place of the post.
    hidden = {"dialect", "post"} if machine.dialect.strip() else {"dialect"}
    if isinstance(values, PlasmaRules) and values.marker != "scribe":
        hidden |= {name for name in vars(values) if name.startswith("scribe_")}
    hidden |= {name for name, kinds in _KINDS_THAT_USE.get(type(values), {}).items() if values.kind not in kinds}
    return [
        setting
        for setting in _process_settings(machine, values)
        if setting.type in (bool, int, float, str) and setting.name not in hidden
    ]


def _field(machine: Machine, setting: Setting, value: Any, key_prefix: str, units: DisplayUnit) -> FormField:
    unit: str = "" if setting.about.unit == "money" else setting.about.unit
    if unit.startswith("mm") and units == "inch":
        unit, value = unit.replace("mm", "in"), value and value / MM_PER_INCH
    label, help_line = label_of(setting.name, machine.process), _HELP.get(setting.name, setting.about.help)
    if key_prefix + setting.name == PER_LENGTH_KEY and units == "inch":
        label, help_line, value = "Per foot", help_line.replace("metre", "foot"), value * METRES_PER_FOOT
    return {
        "key": key_prefix + setting.name,
        "label": label,
        "help": help_line,
        "value": value if setting.type is bool else _value_text(setting, value),
        "unit": unit.replace("s2", "s\u00b2").replace("deg", "\u00b0"),
        "choices": _choices(machine, setting),
    }


def _value_text(setting: Setting, value: Any) -> str:
    if value is None:
        return ""
    return format_number(value, _DECIMALS) if setting.type is float else str(value)


def _choices(machine: Machine, setting: Setting) -> list[tuple[str, str]]:
    if setting.name == "post":
        return [(name, name) for name in dict.fromkeys([*posts_for(machine.process), machine.post])]
    labels: dict[Any, str] = _CHOICE_LABELS.get(setting.name, ORIGIN_CORNERS)
    return [(str(choice), labels.get(choice) or str(choice).replace("-", " ")) for choice in setting.choices]
