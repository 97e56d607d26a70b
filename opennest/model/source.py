"""A file that parts were read from."""

from dataclasses import dataclass, field

from opennest.model.lettering import FontFile
from opennest.model.line_use import LineUse, Role
from opennest.model.names import mend_names
from opennest.units import DisplayUnit

__all__ = ["Role", "Source"]


@dataclass(frozen=True)
class Source:
    """The file as it was added, with the user's corrections, so that it can be read again."""

    name: str
    data: bytes = field(repr=False)
    units: str = ""
    """The unit that the user chose, or empty to use the file's own."""
    layers: tuple[tuple[str, str], ...] = ()
    """The uses that the user chose, such as "cut" or "pocket:6mm", by layer, colour or pen."""
    warnings: tuple[str, ...] = ()
    """What had to be repaired or guessed when the file was last read."""
    shop_units: DisplayUnit = "mm"
    """The units of the job when the file was added. The file is read in them if it states none."""
    remembered: tuple[str, ...] = ()
    """The keys of those `layers` whose roles were chosen for an earlier file, and not for this one."""
    scale: float | None = None
    """How many times larger than drawn the user chose the parts to be. A choice of 1 says that the size is right."""
    doubts: tuple[str, ...] = ()
    """A few words for each guess that could spoil a sheet, and that the user has not settled."""
    likely_scale: float | None = None
    """The `scale` that the file's dimensions or size suggest, while that is among the doubts."""
    accepted: tuple[str, ...] = ()
    """The doubts that the user settled by saying that the file was read right."""
    columns: tuple[tuple[str, str], ...] = ()
    """The fields that the user chose for the columns of a cut list, by heading."""
    fonts: tuple[FontFile, ...] = ()
    """The user's fonts that it was last read with."""
    offers: tuple[tuple[str, str], ...] = ()
    """The pockets and drilling that layers' names describe, by layer, where the user has chosen no use."""
    k_factors: tuple[tuple[str, float], ...] = ()
    """The K-factors that the user chose for unfolding bent parts, by material. The name "" stands for any."""
    discrepancies: tuple[str, ...] = ()
    """A sentence for each way in which an order's list and its drawings differ, until the user settles it."""
    needs_depth: tuple[str, ...] = ()
    """The layers that are named for pockets or blind holes but give no depth, where the user has chosen no use."""

    def __post_init__(self) -> None:
        mend_names(self, "name")
        for _, use in (*self.layers, *self.offers):
            LineUse.parse(use)
