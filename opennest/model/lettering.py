"""Text that the user typed on a part, and the user's own fonts."""

import math
from dataclasses import dataclass, field

from opennest.errors import InputError
from opennest.model.limits import MAX_LENGTH, require_length

MAX_TYPED_LETTERS = 500
"""The most letters in one typed text."""

MAX_FONT_BYTES = 30_000_000
"""The largest font file, once it is unpacked."""

TYPED_LAYER = "ENGRAVE"
"""The layer of the marks that typed text becomes."""


@dataclass(frozen=True)
class FontFile:
    """Holds a TTF, OTF or WOFF font as the user added it."""

    name: str
    """The name of the file, without its folder."""
    data: bytes = field(repr=False)

    def __post_init__(self) -> None:
        if len(self.data) > MAX_FONT_BYTES:
            raise InputError(f"The font {self.name} has more than {MAX_FONT_BYTES:,} bytes, which is the limit.")


@dataclass(frozen=True)
class Lettering:
    """Describes a text that is engraved on a part, or cut through it.

    >>> Lettering("P-207", height=8, at=(40, 15)).cut
    False
    """

    text: str
    """The words. A line break starts a new line, and lines are centred."""
    height: float | None = None
    """The height of capitals. None takes the usual height, or less if the part has no room for that."""
    at: tuple[float, float] | None = None
    """The middle of the text, from the lower left of the part's box. None takes the widest clear area."""
    angle_deg: float = 0.0
    cut: bool = False
    """Whether the letters are cut through, and not engraved."""
    font: str = ""
    """The family or file name of a font. Empty takes the single-stroke font, or the stencil font for a cut."""

    def __post_init__(self) -> None:
        if not isinstance(self.text, str) or not self.text.strip():
            raise InputError("The text to put on a part is empty.")
        if len(self.text) > MAX_TYPED_LETTERS:
            raise InputError(f"The text to put on a part has more than {MAX_TYPED_LETTERS} letters.")
        if self.height is not None:
            require_length("The height of the text", self.height)
        if self.at is not None:
            if len(self.at) != 2 or not all(abs(side) <= MAX_LENGTH for side in self.at):
                raise InputError(f"The place of the text must be an x and a y of at most {MAX_LENGTH:,.0f} mm.")
            object.__setattr__(self, "at", tuple(map(float, self.at)))
        if not math.isfinite(self.angle_deg):
            raise InputError("The angle of the text must be a number of degrees.")
