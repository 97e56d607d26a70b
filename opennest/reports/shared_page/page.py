"""Builds the shared page: the totals, the parts list, and a section for each sheet."""

import base64
import hashlib
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.resources import files

from opennest.checks.finding import Finding
from opennest.costing.cycle_time import Estimate, sum_estimates
from opennest.formats.job_file import EXTENSION
from opennest.formats.job_in_page import packed_job
from opennest.formats.wording import counted
from opennest.machines.labels import with_labels
from opennest.model.job import Job
from opennest.nesting.unplaced import unplaced
from opennest.reports.file_names import sheet_download_stem
from opennest.reports.legend import colour_of
from opennest.reports.programs import ProgramSummary
from opennest.reports.shared_page.drawing import operation_key, part_definitions, sheet_drawing, thumbnail
from opennest.reports.shared_page.markup import Content, Markup, tag
from opennest.units import METRES_PER_FOOT, format_size, message_in

_MAX_NOTES = 6
"""A sheet lists this many findings and notes, and only counts the rest, so that it still prints on one page."""
_MAX_FILE_STEM = 60
"""The job's name is cut to this many characters in the name of its download."""
_MAX_TIME_IN_SECONDS = 100
"""A time from here up is given in minutes."""


def shared_page(job: Job, programs: Mapping[int, ProgramSummary], findings: Sequence[Finding]) -> str:
    """Returns the whole HTML file, with the job and its G-code packed inside.

    `programs` are keyed by the sheet's position. One that has faults is not offered, and the page says why.
    """
    style, script = (files(__package__).joinpath(name).read_text("utf-8") for name in ("page.css", "page.js"))
    # The policy lets only this one script run, and lets the page fetch nothing.
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{script_hash}'"
    title = job.name or "Cutting layout"
    estimates = {index: program.estimate.whole for index, program in programs.items() if not program.faults}
    sheets = (
        _sheet_section(job, index, programs.get(index), estimates.get(index), [f for f in findings if f.sheet == index])
        for index in range(len(job.sheets))
    )
    head = Markup(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
    )
    body = (
        part_definitions(job),
        _header(job, title, programs),
        tag(
            "main",
            _totals(job, estimates if len(estimates) == len(programs) else {}),
            _parts_section(job),
            _banding(job),
            sheets,
        ),
        tag("footer", "Made with OpenNest. Drop this file on OpenNest to open the job and change it."),
        tag("script", packed_job(job.without_sources()), type="text/plain", id="job"),
        tag("script", Markup(script)),
    )
    html = tag(
        "html", tag("head", head, tag("title", title), tag("style", Markup(style))), tag("body", body), lang="en"
    )
    return f"<!doctype html>\n{html}\n"


def _header(job: Job, title: str, programs: Mapping[int, ProgramSummary]) -> Markup:
    """Returns the title, the machine's name, and the buttons that print the page and download the job."""
    machine = next((program.machine for program in programs.values()), job.machine)
    file_name = (re.sub(r"[^\w-]+", "-", job.name).strip("-")[:_MAX_FILE_STEM] or "job") + EXTENSION
    about = tag("p", f"For the {machine.process} '{machine.name}'", class_="soft") if machine else None
    buttons = (
        tag("button", "Print", id="print"),
        tag("button", "Download job", data_packed="job", data_name=file_name),
    )
    name = tag("div", tag("p", "OpenNest", class_="brand"), tag("h1", title), about)
    return tag("header", name, tag("div", buttons, class_="buttons"), class_="heading")


def _totals(job: Job, estimates: Mapping[int, Estimate]) -> Markup:
    """Returns the job's headline figures. `estimates` has every sheet that is cut, or is empty if any has faults."""
    placed, missing = job.placed_counts().total(), sum(entry.quantity for entry in unplaced(job))
    totals = {
        "Sheets": f"{sum(sheet.repeat for sheet in job.sheets):,}",
        "Parts": f"{placed:,} of {placed + missing:,}" if missing else f"{placed:,}",
        "Utilisation": f"{job.utilisation():.1%}",
    }
    if estimates:
        whole = sum_estimates(sum_estimates([each], job.sheets[index].repeat) for index, each in estimates.items())
        metres = whole.cut_length / 1000
        totals["Cut length"] = f"{metres:,.1f} m" if job.units == "mm" else f"{metres / METRES_PER_FOOT:,.1f} ft"
        if not job.is_sawn:
            totals["Pierces"] = f"{whole.pierces:,}"
        totals["Estimated time"] = _format_duration(whole.seconds)
    entries = (tag("div", tag("dt", name), tag("dd", value)) for name, value in totals.items())
    return tag("dl", entries, class_="card totals")


def _parts_section(job: Job) -> Markup:
    """Returns the table of parts. A part that is not all placed has the reason under its name."""
    placed, reasons = job.placed_counts(), {entry.part: entry.reason for entry in unplaced(job)}
    has_material = any(part.material.describe() for part in job.parts)

    def cells(index: int) -> Iterator[Content]:
        part = job.parts[index]
        yield tag("td", _badge(index)), tag("td", thumbnail(job, index), class_="shape")
        reason = tag("div", reasons[index], class_="short") if index in reasons else None
        yield tag("td", part.name, reason, class_="name")
        yield tag("td", format_size(part.shape.box.width, part.shape.box.height, job.units), class_="size")
        if has_material:
            yield tag("td", part.material.describe(job.units))
        yield tag(
            "td", f"{part.quantity:,}" if part.quantity else "filler" if part.is_filler else "left out", class_="count"
        )
        yield tag("td", f"{placed[index]:,}", class_="count short" if index in reasons else "count")

    headings = [tag("th", "No."), tag("th", "Shape", class_="shape"), tag("th", "Name"), tag("th", "Size")]
    if has_material:
        headings.append(tag("th", "Material"))
    headings += [tag("th", name, class_="count") for name in ("Ordered", "Placed")]
    rows = (tag("tr", cells(index)) for index in range(len(job.parts)))
    table = tag("table", tag("thead", tag("tr", headings)), tag("tbody", rows))
    return tag("section", tag("div", tag("h2", "Parts"), class_="heading"), table, class_="card parts", tabindex=0)


def _sheet_section(
    job: Job, index: int, program: ProgramSummary | None, estimate: Estimate | None, findings: Sequence[Finding]
) -> Markup:
    """Returns one sheet's heading, notes, picture, legend and saw plan. Only a sound program has an `estimate`."""
    sheet = job.sheets[index]
    facts = [
        job.stock[sheet.stock].name,
        format_size(*job.size_of(sheet), job.units),
        job.material_of(sheet).describe(job.units),
        counted(len(sheet.placements), "part"),
        f"{job.utilisation(sheet):.1%} used",
    ]
    notes, download = [(finding.level, finding.message) for finding in findings], None
    if program and program.faults:
        fault = message_in(job.units, str(program.faults[0]))
        notes.insert(0, ("error", f"There is no G-code, because it would not be safe to run. {fault}"))
    elif program and estimate:
        facts.append(f"about {_format_duration(estimate.seconds)}")
        notes += [("warning", with_labels(note.message)) for note in program.notes if note.kind != "lead"]
        download = None if job.is_sawn else _gcode_download(job, index, program)
    title = f"Sheet {index + 1} of {len(job.sheets)}"
    if sheet.repeat > 1:
        title += f" \u00b7 cut {sheet.repeat} times"
    heading = tag("div", tag("h2", title), tag("p", " \u00b7 ".join(filter(None, facts)), class_="soft"))
    zoom = (
        tag("button", sign, data_key=key, aria_label=label, title=label)
        for sign, key, label in (("+", "+", "Zoom in"), ("\u2212", "-", "Zoom out"), ("Fit", "0", "Fit the sheet"))
    )
    legend = (
        tag("li", _badge(part), _name_and_size(job, part), tag("b", f"\u00d7 {count}"), data_kind=part)
        for part, count in sorted(Counter(placement.part for placement in sheet.placements).items())
    )
    return tag(
        "section",
        tag("div", heading, download, class_="heading"),
        _note_list(notes),
        tag("div", sheet_drawing(job, index, findings), tag("div", zoom, class_="buttons zoom"), class_="view"),
        tag("ul", legend, operation_key(job, sheet), class_="legend"),
        _saw_plan(job, index),
        class_="card sheet sawn" if job.is_sawn else "card sheet",
    )


def _gcode_download(job: Job, index: int, program: ProgramSummary) -> Content:
    """Returns, for each of a sheet's files, a button, the name to print in its place, and the packed G-code."""
    content = []
    for suffix, text in program.texts.items():
        name = f"{sheet_download_stem(job, index)}{suffix}.{program.extension}"
        label = f"Download G-code {suffix.replace('-', ' ').strip().replace(' ', ': ')}".strip()
        content += [
            tag("button", label, class_="main", data_packed=name, data_name=name),
            tag("span", f"{job.name} \u00b7 {name}" if job.name else name, class_="on-paper"),
            tag("script", base64.b64encode(zlib.compress(text.encode())).decode(), type="text/plain", id=name),
        ]
    return tuple(content)


def _name_and_size(job: Job, part: int) -> Markup:
    """Returns a part's name for the legend, and its size unless the name already holds that."""
    name, box = job.parts[part].name, job.parts[part].shape.box
    size = format_size(box.width, box.height, job.units)
    return tag("span", name, None if size in name else (" ", tag("span", size, class_="soft size")))


def _saw_plan(job: Job, index: int) -> Markup | None:
    """Returns a sheet's saw plan, or None unless it is sawn."""
    if not (job.is_sawn and job.sheets[index].placements):
        return None
    from opennest.reports.shared_page.saw_plan import saw_plan_section

    return saw_plan_section(job, index)


def _banding(job: Job) -> Markup | None:
    if not any(part.banding for part in job.parts):
        return None
    from opennest.reports.shared_page.saw_plan import banding_section

    return banding_section(job)


def _format_duration(seconds: float) -> str:
    """Formats a time with its units, because beside a date 16:06 would be read as a time of day.

    >>> _format_duration(42.2), _format_duration(966), _format_duration(3590)
    ('42 s', '16 min', '1 h 0 min')
    """
    if seconds < _MAX_TIME_IN_SECONDS:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes} min" if hours else f"{minutes} min"


def _note_list(notes: Iterable[tuple[str, str]]) -> Markup | None:
    """Returns a list of the first few distinct notes, each a level and a message, or None if there are none."""
    items = [tag("li", message, class_=level) for level, message in dict.fromkeys(notes)]
    if len(items) > _MAX_NOTES:
        items[_MAX_NOTES:] = [tag("li", f"And {len(items) - _MAX_NOTES} more.", class_="soft")]
    return tag("ul", items, class_="notes") if items else None


def _badge(part: int) -> Markup:
    return tag("span", part + 1, class_="badge", style=f"background:{colour_of(part)}")
