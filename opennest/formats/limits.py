"""The limits on a drawing or a cut list, which docs/files.md states. Each is checked before the work that it bounds."""

from opennest.errors import InputError

MAX_BYTES = 50_000_000
"""The most bytes in a file, and in what a workbook or a compressed SVG unpacks to."""

MAX_ENTITIES = 250_000
"""The most entities or elements in a drawing, with every block and `use` expanded."""

MAX_POINTS = 2_000_000
"""The most vertices in a drawing, with its curves sampled."""

MAX_LETTERS = 20_000
"""The most letters that are drawn on the parts of one drawing. Past it, all text is left out, with a warning."""

MAX_DEPTH = 100
"""The most levels of blocks within blocks, of SVG elements within elements, or of PDF forms within forms."""

MAX_PAGES = 200
"""The most pages in a PDF."""

MAX_ROWS = 20_000
"""The most rows in a cut list, and the most different parts that it may give."""

MAX_COLUMNS = 200
"""The number of a cut list's columns that are read."""


class LimitError(InputError):
    """Says that a file is past a limit. It refuses the whole file, where damage may spoil only one element."""


MAX_ARCHIVE_FILES = 2_000
"""The most files in an archive or a folder, with those of the archives within it."""

MAX_ARCHIVE_BYTES = 200_000_000
"""The most bytes that an archive unpacks to, or that are read from a folder."""

MAX_ARCHIVE_RATIO = 200
"""How many times its own size a large archive may unpack to. Drawings pack about tenfold."""

MAX_ARCHIVE_DEPTH = 2
"""The most levels of archives: one may hold others, but they may hold none."""

MAX_FOLDER_DEPTH = 16
"""The most levels of folders within an archive or a folder."""


def require_at_most(count: float, limit: int, what: str) -> None:
    """Raises InputError if a count is past its limit. `what` names the things that were counted."""
    if count > limit:
        raise LimitError(f"it has more than {limit:,} {what}, which is the limit. Split it into smaller files.")
