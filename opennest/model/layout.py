"""Where parts lie. Parts and stock are named by their position in the job."""

from dataclasses import dataclass

from opennest.geometry.box import Point
from opennest.geometry.transform import Transform
from opennest.model.limits import require_count


@dataclass(frozen=True)
class HandPoint:
    """A place chosen by hand on a contour: 0 is the outline, 1 the first hole. It is in the part's own coordinates."""

    contour: int
    at: Point


@dataclass(frozen=True)
class Placement:
    """Mirrors (x to -x), then rotates counter-clockwise about the part's origin, then shifts."""

    part: int
    x: float
    y: float
    rotation_deg: float = 0.0
    mirrored: bool = False
    pinned: bool = False
    """Nesting leaves it where it is."""
    stale: bool = False
    """Its part or stock changed size since it was placed."""
    starts: tuple[HandPoint, ...] = ()
    """Start points set by hand."""
    tabs: tuple[HandPoint, ...] | None = None
    """All the tabs, once any was set by hand; None leaves them to the machine's rules."""

    @property
    def transform(self) -> Transform:
        return Transform(self.x, self.y, self.rotation_deg, self.mirrored)


@dataclass(frozen=True)
class CutOff:
    """A straight cut across the scrap, made last."""

    start: Point
    end: Point


@dataclass(frozen=True)
class Sheet:
    stock: int
    placements: tuple[Placement, ...] = ()
    repeat: int = 1
    """How many sheets are cut to this layout."""
    ordered_by_hand: bool = False
    """Whether parts are cut in the order of `placements`, not in the machine's order."""
    cut_offs: tuple[CutOff, ...] = ()
    saw_cuts: tuple[CutOff, ...] = ()
    """The guillotine engine's edge-to-edge cuts, in the order that they are made. Moving a part clears them."""

    def __post_init__(self) -> None:
        require_count("A sheet's repeat", self.repeat, least=1)
        for name in ("placements", "cut_offs", "saw_cuts"):
            if type(members := getattr(self, name)) is list:
                object.__setattr__(self, name, tuple(members))


Layout = tuple[Sheet, ...]


def sheets_used(layout: Layout, stock: int) -> int:
    """Of one stock, repeats included."""
    return sum(sheet.repeat for sheet in layout if sheet.stock == stock)
