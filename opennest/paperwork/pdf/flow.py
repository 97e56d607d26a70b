"""Fills pages from the top down with headings, paragraphs and tables, and starts a new page when one is full."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from opennest.geometry.box import Box
from opennest.paperwork.pdf.canvas import Canvas, Pen
from opennest.paperwork.pdf.document import Document
from opennest.paperwork.pdf.text import Align, TextStyle, wrapped

BODY = TextStyle()
STRONG = TextStyle(bold=True)
SMALL = TextStyle(8, grey=0.25)
HEADING = TextStyle(11.5, bold=True)
TITLE = TextStyle(18, bold=True)

MARGIN = 14.0
"""The blank edge of a page. The footer stands in it, clear of the 6 mm that a printer may not reach."""
TICK_BOX_SIZE = 3.4

_FOOTER_BASELINE = 8.5
_CELL_PADDING_X, _CELL_PADDING_Y = 1.6, 0.9
_COLUMN_HEADING = TextStyle(8, bold=True)
_RULE, _STRONG_RULE = Pen(0.1, 0.55), Pen(0.3)
_MIN_ROOM_UNDER_HEADING = 14.0
"""A heading moves to the next page unless a table's own headings and first row fit under it."""
_MAX_FITTED_SHARE = 0.3
"""The most of a table's width that a column takes to fit its text."""


class Column(NamedTuple):
    """A column of a table."""

    heading: str
    align: Align = "left"
    stretch: float = 0.0
    """Its share of the width that the other columns leave. With none, it is as wide as its text."""


class Drawn(NamedTuple):
    """A cell that is drawn and not written, such as a box to tick."""

    width: float
    height: float
    draw: Callable[[Canvas, Box], None]


class Styled(NamedTuple):
    """A cell whose text has a style of its own."""

    text: str
    style: TextStyle = STRONG


Cell = str | Styled | Drawn

TICK_BOX = Drawn(TICK_BOX_SIZE, TICK_BOX_SIZE, lambda canvas, box: canvas.rectangle(box, Pen(0.25)))


class Flow:
    """The place in a document where the next thing goes. The first page is added when something is put on it."""

    def __init__(self, document: Document, size: tuple[float, float]) -> None:
        self.document, self.size = document, size
        self.y = 0.0
        """The top of the room that is left on the page."""
        self.continued = ""
        """A heading for each page that is started because the one before it is full."""
        self._page: Canvas | None = None

    @property
    def page(self) -> Canvas:
        return self._page or self.new_page()

    @property
    def room(self) -> Box:
        """Returns what is left of the page, within its margins."""
        right = self.page.box.right - MARGIN
        return Box(MARGIN, MARGIN, right, self.y)

    def new_page(self, size: tuple[float, float] | None = None) -> Canvas:
        """Starts a page, and returns it. A `size` holds for the pages after it too."""
        self.size = size or self.size
        self._page = self.document.add_page(*self.size)
        self.y = self.size[1] - MARGIN
        return self._page

    def need(self, height: float) -> None:
        """Starts a new page unless this one has so much room left."""
        if self.room.height < height - 1e-6:
            self._overflow()

    def take(self, height: float) -> Box:
        """Returns a box of the full width to draw in, on `page`, which may be a new one. The flow goes on below it."""
        self.need(height)
        box = self.room._replace(bottom=self.y - height)
        self.y -= height
        return box

    def skip(self, height: float) -> None:
        """Leaves a gap."""
        self.y = self.room.top - height

    def paragraph(self, text: str, style: TextStyle = BODY, align: Align = "left") -> None:
        """Writes a text, wrapped to the page's width."""
        for line in wrapped(text, self.room.width, style):
            box = self.take(style.line_height)
            self.page.lines(box, [line], style, align)

    def heading(self, text: str) -> None:
        """Writes a heading, with a gap above it. It is never the last thing on a page."""
        self.skip(HEADING.line_height)
        self.need(HEADING.line_height + _MIN_ROOM_UNDER_HEADING)
        self.paragraph(text, HEADING)

    def table(
        self,
        columns: Sequence[Column],
        rows: Iterable[Sequence[Cell]],
        style: TextStyle = BODY,
        room_below: float = 0.0,
    ) -> None:
        """Writes a table of the page's width. Its headings, if it has any, are repeated on each page.

        The last row goes on a page that has `room_below` it, as for totals that must not stand alone.
        """
        body = [[Styled(cell, style) if isinstance(cell, str) else cell for cell in row] for row in rows]
        headings: list[Styled | Drawn] = [Styled(column.heading, _COLUMN_HEADING) for column in columns]
        widths = _column_widths(columns, [headings, *body], self.room.width)
        head = _Row(columns, widths, headings) if any(column.heading for column in columns) else None
        head_height = head.height if head else 0.0
        max_height = self.size[1] - 2 * MARGIN - head_height - 2 * HEADING.line_height
        headed_page = None
        for cells in body:
            below = room_below if cells is body[-1] else 0.0
            for row in _Row(columns, widths, cells).split(max_height):
                self.need(row.height + below + (0.0 if headed_page is self.page else head_height))
                if head and headed_page is not self.page:
                    head.draw(self.page, self.take(head_height), _STRONG_RULE)
                headed_page = self.page
                row.draw(self.page, self.take(row.height), _RULE)

    def add_footers(self, text: str) -> None:
        """Writes a text and the page's number at the foot of every page. Call it last."""
        for number, page in enumerate(self.document.pages, 1):
            count = f"Page {number} of {len(self.document.pages)}"
            (line,) = wrapped(text, page.box.width - 3 * MARGIN - SMALL.width(count), SMALL, max_lines=1)
            page.text((MARGIN, _FOOTER_BASELINE), line, SMALL)
            page.text((page.box.right - MARGIN, _FOOTER_BASELINE), count, SMALL, "right")

    def _overflow(self) -> None:
        page = self.new_page()
        if self.continued:
            lines = wrapped(self.continued, self.room.width, HEADING, max_lines=1)
            self.y = page.lines(self.room, lines, HEADING) - HEADING.line_height / 2


class _Row:
    """A row of a table, with its text broken into lines."""

    def __init__(self, columns: Sequence[Column], widths: Sequence[float], cells: Sequence[Styled | Drawn]) -> None:
        self._columns, self._widths, self._cells = columns, widths, cells
        self._lines = [
            wrapped(cell.text, width - 2 * _CELL_PADDING_X, cell.style) if isinstance(cell, Styled) else []
            for cell, width in zip(cells, widths, strict=True)
        ]
        heights = (
            len(lines) * cell.style.line_height if isinstance(cell, Styled) else cell.height
            for cell, lines in zip(cells, self._lines, strict=True)
        )
        self.height = max(heights) + 2 * _CELL_PADDING_Y

    def split(self, max_height: float) -> list["_Row"]:
        """Returns the row itself, or several that share its lines if it is taller than a page."""
        if self.height <= max_height:
            return [self]
        line_height = max((cell.style.line_height for cell in self._cells if isinstance(cell, Styled)), default=1.0)
        count = max(1, int((max_height - 2 * _CELL_PADDING_Y) / line_height))
        rows = []
        for start in range(0, max(1, *map(len, self._lines)), count):
            cells: list[Styled | Drawn] = []
            for cell, lines in zip(self._cells, self._lines, strict=True):
                if isinstance(cell, Styled):
                    cells.append(Styled("\n".join(lines[start : start + count]), cell.style))
                else:
                    cells.append(Styled("") if start else cell)
            rows.append(_Row(self._columns, self._widths, cells))
        return rows

    def draw(self, canvas: Canvas, box: Box, rule: Pen) -> None:
        """Draws the cells in a box, and a rule under them."""
        left, top = box.left, box.top - _CELL_PADDING_Y
        for column, width, cell, lines in zip(self._columns, self._widths, self._cells, self._lines, strict=True):
            inner = Box(left + _CELL_PADDING_X, box.bottom, left + width - _CELL_PADDING_X, top)
            if isinstance(cell, Styled):
                canvas.lines(inner, lines, cell.style, column.align)
            else:
                x = {"left": inner.left, "centre": inner.centre[0] - cell.width / 2, "right": inner.right - cell.width}
                y = top - max(0.0, (min(BODY.line_height, self.height - 2 * _CELL_PADDING_Y) - cell.height) / 2)
                cell.draw(canvas, Box(x[column.align], y - cell.height, x[column.align] + cell.width, y))
            left += width
        canvas.line((box.left, box.bottom), (box.right, box.bottom), rule)


def _column_widths(columns: Sequence[Column], rows: Sequence[Sequence[Styled | Drawn]], total: float) -> list[float]:
    """Returns widths that add up to `total`, or to less if no column stretches."""

    def natural_width(cell: Styled | Drawn) -> float:
        if isinstance(cell, Drawn):
            return cell.width
        return max(map(cell.style.width, cell.text.splitlines()), default=0.0)

    widths = [0.0] * len(columns)
    for index, column in enumerate(columns):
        if not column.stretch:
            widest = max(natural_width(row[index]) for row in rows)
            widths[index] = min(widest + 2 * _CELL_PADDING_X, total * _MAX_FITTED_SHARE)
    stretch = sum(column.stretch for column in columns)
    # The columns that stretch keep some room, however wide the others would like to be.
    available = total * (1 - _MAX_FITTED_SHARE / 2) if stretch else total
    if (fitted := sum(widths)) > available:
        widths = [width * available / fitted for width in widths]
    spare = total - sum(widths)
    return [spare * c.stretch / stretch if c.stretch else width for c, width in zip(columns, widths, strict=True)]
