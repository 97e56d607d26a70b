"""Lays a quote out on paper."""

from opennest.geometry.box import Box
from opennest.model.shape import Shape
from opennest.paperwork.pdf.canvas import Canvas, Pen
from opennest.paperwork.pdf.document import PAPER_SIZES, Document
from opennest.paperwork.pdf.flow import BODY, HEADING, SMALL, STRONG, TITLE, Cell, Column, Drawn, Flow, Styled
from opennest.paperwork.pdf.images import read_picture
from opennest.paperwork.pdf.text import TextStyle, wrapped
from opennest.quoting.contents import QuoteTable, as_printed, line_table, particulars, quantity_tables, shop_tables
from opennest.quoting.quote import Quote
from opennest.reports.export_options import ExportOptions

_LOGO_SIZE = 60.0, 22.0
_THUMBNAIL_SIZE = 14.0, 9.0
_SHOP_NAME = TextStyle(13, bold=True)
_GAP = 6.0
_TOTALS_WIDTH = 80.0
_SHOP_COPY = "Shop's copy: not for the customer"


def quote_pdf(quote: Quote, shop_copy: bool) -> tuple[bytes, list[str]]:
    """Returns the customer's or the shop's copy of a quote, and a warning of any letters that could not be printed."""
    title = f"Quote {quote.request.number}".strip()
    flow = Flow(Document(title), PAPER_SIZES[ExportOptions(paper=quote.settings.paper).paper_for(quote.job)])
    _letterhead(flow, quote)
    flow.paragraph("Quote", TITLE)
    if shop_copy:
        flow.paragraph(_SHOP_COPY, HEADING)
    flow.skip(_GAP / 2)
    _addressee(flow, quote)
    _lines(flow, quote)
    for table in (*quantity_tables(quote), *(shop_tables(quote) if shop_copy else ())):
        flow.heading(table.title)
        columns = [
            Column(table.headings[0], stretch=1),
            *(Column(each, "right", _stretch(each)) for each in table.headings[1:]),
        ]
        flow.table(columns, _cells(quote, table))
    warnings = "\n".join(quote.warnings) if shop_copy else ""
    for heading, text in (
        ("Check before sending", warnings),
        ("Notes", quote.request.notes),
        ("Terms", quote.settings.terms),
    ):
        if text:
            flow.heading(heading)
            flow.paragraph(text)
    flow.add_footers(" \u00b7 ".join(filter(None, [_SHOP_COPY * shop_copy, quote.settings.name, title])))
    return flow.document.to_bytes(), flow.document.warnings()


def _letterhead(flow: Flow, quote: Quote) -> None:
    """Draws the logo at the left, the shop's name and address at the right, and a rule under them."""
    settings, room = quote.settings, flow.room
    if not (settings.logo or settings.name or settings.address):
        return
    bottom, (width, height) = room.top, _LOGO_SIZE
    if settings.logo:
        box = Box(room.left, room.top - height, room.left + width, room.top)
        bottom = flow.document.draw_picture(flow.page, read_picture("The logo", settings.logo), box).bottom
    first_page = flow.page
    for text, style in ((settings.name, _SHOP_NAME), (settings.address, BODY)):
        for line in wrapped(text, room.width - width - _GAP, style) if text else ():
            flow.paragraph(line, style, "right")
    flow.y = (min(flow.y, bottom) if flow.page is first_page else flow.y) - _GAP / 2
    flow.page.line((room.left, flow.y), (room.right, flow.y), Pen(0.3))
    flow.skip(_GAP)


def _addressee(flow: Flow, quote: Quote) -> None:
    """Writes the customer at the left, and the quote's number and dates beside that."""
    half, label_width = flow.room.width / 2, 24.0
    customer = wrapped(quote.request.customer, half - _GAP, BODY) if quote.request.customer else []
    facts = [
        (label * (not number), line)
        for label, value in particulars(quote)
        for number, line in enumerate(wrapped(value, half - label_width, BODY))
    ]
    for row in range(max(len(customer), len(facts))):
        box = flow.take(BODY.line_height)
        flow.page.lines(box, customer[row : row + 1], BODY)
        for label, line in facts[row : row + 1]:
            left = box.left + (half if customer else 0)
            flow.page.lines(box._replace(left=left), [label], STRONG)
            flow.page.lines(box._replace(left=left + label_width), [line], BODY)
    flow.skip(_GAP)


def _lines(flow: Flow, quote: Quote) -> None:
    """Writes the lines, each part with its picture, and under them the totals."""
    table = line_table(quote)
    rows = _cells(quote, table._replace(rows=table.rows[: -table.totals], totals=0))
    for line, row in zip(quote.lines, rows, strict=False):
        # The material goes under the size, so that no line ends between a number and its unit.
        row[1] = Styled(line.detail.replace(", ", "\n", 1), SMALL._replace(size=BODY.size))
        row.insert(0, "" if line.part is None else _thumbnail(quote.job.parts[line.part].shape))
    item, details, *figures = table.headings
    columns = [
        Column(""),
        Column(item, stretch=1),
        Column(details, stretch=1),
        *(Column(f, "right", 0.5) for f in figures),
    ]
    flow.table(columns, rows, room_below=_GAP / 3 + table.totals * HEADING.line_height * 1.2)
    flow.skip(_GAP / 3)
    for number, row_of_total in enumerate(table.rows[-table.totals :], 1):
        style = HEADING if number == table.totals else BODY
        box = flow.take(style.line_height * 1.2)
        box = box._replace(left=box.right - _TOTALS_WIDTH, right=box.right - 1.6)
        flow.page.lines(box, [str(row_of_total[0])], style)
        flow.page.lines(box, [as_printed(quote, row_of_total[-1])], style, "right")


def _cells(quote: Quote, table: QuoteTable) -> list[list[Cell]]:
    first_total = len(table.rows) - table.totals
    return [
        [Styled(as_printed(quote, value), STRONG if index >= first_total else BODY) for value in row]
        for index, row in enumerate(table.rows)
    ]


def _stretch(heading: str) -> float:
    """Returns a column's width beside that of the first. One of sums has room for ten digits."""
    return 1.0 if heading == "Basis" else 0.45


def _thumbnail(shape: Shape) -> Drawn:
    """Returns a cell with a small picture of a part."""

    def draw(canvas: Canvas, box: Box) -> None:
        scale = min(box.width / shape.box.width, box.height / shape.box.height)
        x, y = (centre - scale * own for centre, own in zip(box.centre, shape.box.centre, strict=True))
        with canvas.moved((scale, 0, 0, scale, x, y)):
            canvas.paths((each.path for each in (shape.outline, *shape.holes)), Pen(0.15 / scale), fill=0.88)

    return Drawn(*_THUMBNAIL_SIZE, draw)
