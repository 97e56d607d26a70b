"""Labels for parts, in the order of cutting, and for the remnants on the rack."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain
from typing import NamedTuple

from opennest.errors import InputError
from opennest.geometry.box import Box
from opennest.geometry.path import Path
from opennest.library.booking import fingerprint_of
from opennest.library.rack import RackEntry
from opennest.model.job import Job
from opennest.model.layout import Placement, Sheet
from opennest.model.stock import Stock
from opennest.paperwork.label_stock import LabelStock, label_stock
from opennest.paperwork.layout_picture import KEEP_OUT_GREY, fitted, stock_outline
from opennest.paperwork.pdf.canvas import Canvas, Pen
from opennest.paperwork.pdf.document import Document
from opennest.paperwork.pdf.text import TextStyle, printable, wrapped
from opennest.paperwork.qr_code import draw_qr_code
from opennest.paperwork.wording import part_size, size_text
from opennest.reports.export_options import ExportOptions
from opennest.reports.programs import Programs
from opennest.sawing.parts_list import sawn_part
from opennest.units import DisplayUnit

MAX_LABELS = 20_000
"""The most labels in one file, which is nearly a thousand sheets of them."""

_MAX_NAME_BYTES, _MAX_JOB_BYTES = 40, 20
"""Names are cut to these lengths in a code, so that its squares stay large enough for a thermal printer."""
_MIN_TEXT_SIZE, _MAX_TEXT_SIZE, _POINTS_PER_MM = 5.0, 12.0, 0.24
"""The size of a label's details follows the lesser of its height and its text's width, between these bounds."""
_NAME_SCALES = 1.45, 1.2, 1.0
"""A name is set at the first of these multiples of the details' size at which all of it fits."""
_CODE_SHARE, _MIN_MAP_HEIGHT = 0.32, 6.0
"""The code's side as a share of the label's width, and the room under it that a map of the sheet needs."""
_CODE_SHARE_OVER_MAP, _MIN_CODE_SIDE = 0.6, 14.0
"""The code shrinks to this share of the height to make room for the map, if that leaves it large enough to scan."""
_MAX_PADDING, _PADDING_SHARE = 3.0, 0.09
"""The blank edge of a label, which allows for a printer's drift and is the code's quiet zone."""
_MAP_LINE = 0.1


class Label(NamedTuple):
    """What one label says."""

    name: str
    details: tuple[str, ...]
    code: str
    draw_map: Callable[[Canvas, Box], None]


def job_labels(job: Job, programs: Programs, options: ExportOptions) -> Document:
    """Returns a label for each part that is cut, and then those of the remnants in `options`."""
    _require_few_enough(job.placed_counts().total() + _piece_count(options.remnants))
    document = Document(f"Labels {job.name}".strip(), fingerprint_of(job))
    stock = label_stock(options.labels, options.paper_for(job))
    labels = chain(_part_labels(document, job, programs), _entry_labels(options.remnants, job.units))
    _print(document, labels, stock, options.first_label)
    return document


def rack_labels(entries: Sequence[RackEntry], options: ExportOptions, unit: DisplayUnit) -> Document:
    """Returns a label for each piece of these remnants, and one for each other entry. Its code is the entry's id."""
    if not entries:
        raise InputError("There is no remnant on the rack to label.")
    _require_few_enough(_piece_count(entries))
    document = Document("Remnant labels")
    stock = label_stock(options.labels, options.paper_for(Job(units=unit)))
    _print(document, _entry_labels(entries, unit), stock, options.first_label)
    return document


def _piece_count(entries: Iterable[RackEntry]) -> int:
    return sum((entry.stock.count or 1) if entry.kind == "remnant" else 1 for entry in entries)


def _require_few_enough(count: int) -> None:
    if count > MAX_LABELS:
        raise InputError(f"That would be {count:,} labels, and the limit is {MAX_LABELS:,}.")


def _part_labels(document: Document, job: Job, programs: Programs) -> Iterator[Label]:
    for index in programs:
        sheet = job.sheets[index]
        # A part that the program does not cut at all still gets its label, after the others.
        order = dict.fromkeys([*programs.summary(index).part_order, *range(len(sheet.placements))])
        material, sheet_map = job.material_of(sheet).describe(job.units), _SheetMap(document, job, sheet)
        for copy in range(1, sheet.repeat + 1):
            sheet_name = f"{index + 1}.{copy}" if sheet.repeat > 1 else str(index + 1)
            for turn, placement in enumerate((sheet.placements[position] for position in order), 1):
                name = job.parts[placement.part].name
                size = part_size(job, placement.part) + (", mirrored" if placement.mirrored else "")
                place = f"Sheet {sheet_name}, {turn}/{len(order)}, no. {placement.part + 1}"
                code = f"{_in_code(job.name, _MAX_JOB_BYTES)};{sheet_name};{turn};{_in_code(name, _MAX_NAME_BYTES)}"
                details = *_sizes(job, placement, size), material, job.name, place
                yield Label(name, details, code, partial(sheet_map.draw, placement))


def _sizes(job: Job, placement: Placement, size: str) -> tuple[str, ...]:
    """Returns a part's size, as the saw plan words it if the part is sawn or banded, and any banding."""
    if not (job.is_sawn or job.parts[placement.part].banding):
        return (size,)
    part = sawn_part(job, placement.part)
    size = part.cut_size + (", mirrored" if placement.mirrored else "")
    if not part.banding:
        return (size,)
    bands = (f"Band {each}" for each in part.banding.split("; "))
    return f"Cut {size}", part.finished_size and f"Finished {part.finished_size}", *bands


def _entry_labels(entries: Iterable[RackEntry], unit: DisplayUnit) -> Iterator[Label]:
    for entry in entries:
        stock = entry.stock
        size = entry.size(unit) if stock.is_roll else size_text(stock.box.width, stock.height, unit)
        details = size, stock.material.describe(unit), stock.name
        label = Label(f"{entry.kind.capitalize()} {entry.id}", details, entry.id, partial(_draw_stock, stock))
        yield from [label] * _piece_count([entry])


def _in_code(text: str, max_bytes: int) -> str:
    return printable(text).replace(";", ",").encode()[:max_bytes].decode(errors="ignore")


class _SheetMap:
    """A small picture of a layout, which is stored once and shown on each of its labels with one part in black."""

    def __init__(self, document: Document, job: Job, sheet: Sheet) -> None:
        self._document, self._job, self._sheet = document, job, sheet
        self._box = Box(0, 0, *job.size_of(sheet))
        self._forms: dict[int | None, str] = {}

    def draw(self, placement: Placement, canvas: Canvas, box: Box) -> None:
        matrix = fitted(self._box, box)
        pen = Pen(_MAP_LINE / matrix[0])
        if None not in self._forms:
            form = self._document.add_form(self._box.grown(pen.width))
            form.paths([stock_outline(self._job, self._sheet)], pen)
            for each in self._sheet.placements:
                form.place(self._part_form(each.part, pen), each.transform.matrix)
            self._forms[None] = form.name
        with canvas.moved(matrix):
            canvas.place(self._forms[None], (1, 0, 0, 1, 0, 0))
            canvas.place(self._part_form(placement.part, pen, filled=True), placement.transform.matrix)

    def _part_form(self, part: int, pen: Pen, filled: bool = False) -> str:
        key = ~part if filled else part
        if key not in self._forms:
            shape = self._job.parts[part].shape
            form = self._document.add_form(shape.box.grown(4 * pen.width))
            if filled:
                form.paths([cut.path for cut in (shape.outline, *shape.holes)], Pen(4 * pen.width), 0.0)
            else:
                form.paths([shape.outline.path], Pen(pen.width / 2, 0.4))
            self._forms[key] = form.name
        return self._forms[key]


def _draw_stock(stock: Stock, canvas: Canvas, box: Box) -> None:
    if not stock.is_roll:
        matrix = fitted(stock.box, box)
        with canvas.moved(matrix):
            for zone in stock.keep_outs:
                canvas.paths([zone], None, KEEP_OUT_GREY)
            canvas.paths([stock.outline or Path.rectangle(stock.box)], Pen(2 * _MAP_LINE / matrix[0]))


def _print(document: Document, labels: Iterable[Label], stock: LabelStock, first_label: int) -> None:
    """Lays labels out on pages, from a position on the first. A roll has no positions."""
    if first_label > stock.per_page > 1:
        raise InputError(f"The first label must be from 1 to {stock.per_page} on this sheet, not {first_label}.")
    for count, label in enumerate(labels, first_label - 1):
        if count % stock.per_page == 0 or not document.pages:
            document.add_page(*stock.page)
        box, page = stock.box(count % stock.per_page), document.pages[-1]
        is_upright = box.height > box.width
        with page.moved((0, 1, -1, 0, box.right, box.bottom) if is_upright else (1, 0, 0, 1, box.left, box.bottom)):
            _draw_label(page, Box(0, 0, max(stock.size), min(stock.size)), label)


def _draw_label(canvas: Canvas, box: Box, label: Label) -> None:
    """Draws the name and the details at the left, and at the right the code, with the map under it."""
    padding = min(_MAX_PADDING, box.height * _PADDING_SHARE)
    inner = box.grown(-padding)
    side = min(inner.height, max(_MIN_CODE_SIDE, box.width * _CODE_SHARE))
    if (side_over_map := inner.height * _CODE_SHARE_OVER_MAP) >= _MIN_CODE_SIDE:
        side = min(side, side_over_map)
    code = Box(inner.right - side, inner.top - side, inner.right, inner.top)
    draw_qr_code(canvas, code, label.code)
    if code.bottom - padding - inner.bottom >= _MIN_MAP_HEIGHT:
        label.draw_map(canvas, code._replace(top=code.bottom - padding, bottom=inner.bottom))
    text = inner._replace(right=code.left - padding)
    size = max(_MIN_TEXT_SIZE, min(_MAX_TEXT_SIZE, box.height * _POINTS_PER_MM, text.width * _POINTS_PER_MM))
    # Banding adds lines, which must still leave room for the name.
    size = min(size, text.height / TextStyle(1).line_height / (sum(map(bool, label.details)) + 1))
    details = [_set(line, text.width, 0.0, size, (1.0, 0.85), False) for line in label.details if line]
    details_height = sum(style.line_height for _, style in details)
    canvas.lines(text, *_set(label.name, text.width, text.height - details_height, size, _NAME_SCALES, True))
    top = text.bottom + details_height
    for lines, style in details:
        top = canvas.lines(text._replace(top=top), lines, style)


@lru_cache(maxsize=256)
def _set(
    text: str, width: float, height: float, size: float, scales: tuple[float, ...], bold: bool
) -> tuple[list[str], TextStyle]:
    """Returns a text's lines at the largest size at which they fit, or else shortened. One line always fits."""
    for scale in scales:
        style = TextStyle(size * scale, bold)
        max_lines = max(1, int(height / style.line_height))
        is_whole = scale == scales[-1] or all(style.width(word) <= width for word in text.split())
        if is_whole and len(lines := wrapped(text, width, style)) <= max_lines:
            return lines, style
    return wrapped(text, width, style, max_lines), style
