"""Turns a message into what the page shows: words that its user knows, and the links that lead from it."""

from collections.abc import Iterator

from opennest.app.guidance_messages import LinkView, Target, WarningView
from opennest.machines.labels import label_of, with_labels
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.model.material import Material
from opennest.pointing import Control, Pointer, pointer_of
from opennest.units import message_in

_CONTROL_LABELS: dict[Control, str] = {
    "finding": "Show the findings",
    "nest": "Go to Nest",
    "spacing": "Set the spacing",
    "stock-details": "Open the stock",
    "stock-material": "Say what the stock is",
    "stock-thickness": "Type the thickness",
    "machine": "Choose a machine",
    "cut-chart": "Set the feed and kerf",
    "operations": "Open Operations",
    "discrepancies": "Review the order",
}


def page_words(job: Job, message: str) -> str:
    """Returns a message in the job's units, with each of the machine's settings named by its label."""
    return with_labels(message_in(job.units, str(message)), machine_of(job).process)


def warning_view(job: Job, message: str) -> WarningView:
    """Returns a warning as the page shows it."""
    return {"message": page_words(job, message), "links": links_of(job, pointer_of(message))}


def links_of(job: Job, pointer: Pointer) -> list[LinkView]:
    """Returns a link to what a message is about, and then one to its cure, as far as the pointer knows them."""
    return [*_subject_links(job, pointer), *_cure_links(job, pointer)]


def link(label: str, target: Target, index: int = 0) -> LinkView:
    """Returns a link that needs neither a key nor a place."""
    return {"label": label, "target": target, "index": index, "key": "", "at": None}


def _subject_links(job: Job, pointer: Pointer) -> Iterator[LinkView]:
    if pointer.source:
        yield {**link("Review the file", "file"), "key": pointer.source}
    elif pointer.part is not None:
        yield link("Show the part", "part", pointer.part)
    elif pointer.sheet is not None and (pointer.at or not (pointer.setting or pointer.control)):
        yield {**link("Show me", "toolpath", pointer.sheet), "at": pointer.at}


def _cure_links(job: Job, pointer: Pointer) -> Iterator[LinkView]:
    if not (pointer.setting or pointer.control):
        return
    sheet = job.sheets[pointer.sheet or 0] if (pointer.sheet or 0) < len(job.sheets) else None
    machine = machine_of(job)
    row = machine.rows.index(machine.row_for(job.material_of(sheet) if sheet else Material()))
    if pointer.control:
        stock = sheet.stock if sheet and pointer.control.startswith("stock") else 0
        index = row if pointer.control == "cut-chart" else stock
        yield link(_CONTROL_LABELS[pointer.control], pointer.control, index)
    else:
        yield {**link(f"Go to {label_of(pointer.setting, machine.process)}", "setting", row), "key": pointer.setting}
