"""Everything that a job file holds, and the figures that follow from it."""

from collections import Counter
from dataclasses import dataclass, field, replace

from opennest.geometry.box import Box
from opennest.geometry.region import Region
from opennest.model.layout import Layout, Placement, Sheet
from opennest.model.lettering import FontFile
from opennest.model.machine import Machine
from opennest.model.material import Material, distinct, with_plain_name
from opennest.model.material_price import MaterialPrice, price_for
from opennest.model.names import mend_names
from opennest.model.operation import Operation
from opennest.model.part import Part
from opennest.model.quote_request import QuoteRequest
from opennest.model.rotations import Rotations
from opennest.model.settings import NestSettings
from opennest.model.source import Source
from opennest.model.stock import Stock
from opennest.units import DisplayUnit

_MM_PER_METRE = 1000


@dataclass(frozen=True)
class Job:
    """Holds an order: its parts, the stock to cut them from, the settings, and the layout once it is nested.

    >>> import opennest
    >>> square = opennest.built_in("rectangle", 2, width=100, height=100)
    >>> sheet = Sheet(0, (Placement(0, 0, 0),), repeat=2)
    >>> job = Job((square,), (Stock(200, 100),), sheets=(sheet,))
    >>> job.placed_counts()[0], job.utilisation()
    (2, 0.5)
    """

    parts: tuple[Part, ...] = ()
    stock: tuple[Stock, ...] = ()
    settings: NestSettings = field(default_factory=NestSettings)
    sheets: Layout = ()
    """The layout. It is empty until the job is nested or parts are placed by hand."""
    machine: Machine | None = None
    """The machine that cuts the job. Without one, gaps are not checked against a kerf or tool."""
    name: str = ""
    units: DisplayUnit = "mm"
    """The unit that the shop works in, for all that it reads and writes. Lengths are always stored in millimetres."""
    sources: tuple[Source, ...] = field(default=(), repr=False)
    """The drawings as they were added, so that their units and layers can be corrected later."""
    prices: tuple[MaterialPrice, ...] = ()
    """The prices of materials, for stock that has no cost of its own."""
    units_shown_only: bool = False
    """Whether `units` changes only how lengths are shown and typed, as in a version 1 job and with `--show-in`."""
    fonts: tuple[FontFile, ...] = ()
    """The user's own fonts, so that text can be drawn in them again."""
    quote: QuoteRequest | None = None
    """The customer, extras and other particulars of the job's quote."""
    operations: tuple[Operation, ...] = ()
    """The settings of layers and colours, in the order of cutting. `operation_for` gives those of a contour."""
    discrepancies: tuple[tuple[str, str], ...] = ()
    """A file's name and a sentence, for each file that was left out or added twice, until the user settles it."""

    def __post_init__(self) -> None:
        mend_names(self, "name")
        for name in ("parts", "stock", "sheets", "sources", "prices", "fonts", "operations", "discrepancies"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @property
    def shop_units(self) -> DisplayUnit:
        """Returns the unit that programs, default sizes and files that state no unit follow."""
        return "mm" if self.units_shown_only else self.units

    @property
    def is_sawn(self) -> bool:
        """Returns whether the job's machine is a saw."""
        return self.machine is not None and self.machine.process == "saw"

    def without_sources(self) -> "Job":
        """Returns the job without its drawings and fonts, for sharing: they are large, and may be private."""
        parts = tuple(replace(part, source="") for part in self.parts)
        return replace(self, sources=(), fonts=(), discrepancies=(), parts=parts)

    def rotations_of(self, part: Part) -> Rotations:
        """Returns the angles that a part may be placed at: its own, or else the job's."""
        return part.rotations or self.settings.rotations

    def may_mirror(self, part: Part) -> bool:
        """Returns whether a part may be mirrored: its own setting, or the job's, which spares one-sided parts."""
        if part.mirror is not None:
            return part.mirror
        return self.settings.mirror and not (part.is_lettered or part.shape.is_one_sided)

    def box_of(self, placement: Placement) -> Box:
        """Returns the bounding box of a placed part, on its sheet."""
        turned = self.parts[placement.part].shape.turned_box(placement.rotation_deg, placement.mirrored)
        return turned.shifted(placement.x, placement.y)

    def region_of(self, placement: Placement) -> Region:
        """Returns the material of a placed part, on its sheet."""
        return self.parts[placement.part].shape.region.transformed(placement.transform)

    def used_length(self, sheet: Sheet) -> float:
        """Returns how far along x the sheet's parts extend, plus the right margin."""
        right = max((self.box_of(placement).right for placement in sheet.placements), default=0.0)
        return max(0.0, right) + self.stock[sheet.stock].margins.right

    def size_of(self, sheet: Sheet) -> tuple[float, float]:
        """Returns the sheet's width and height. The width of a roll is the length that is used."""
        stock = self.stock[sheet.stock]
        return stock.width or self.used_length(sheet), stock.height

    def area_of(self, sheet: Sheet) -> float:
        """Returns the area of stock that one sheet of this layout takes."""
        outline, (width, height) = self.stock[sheet.stock].outline, self.size_of(sheet)
        return abs(outline.area) if outline else width * height

    def cost_of(self, sheet: Sheet) -> float | None:
        """Returns the price of one sheet of this layout, or None if neither its stock nor its material has one."""
        stock = self.stock[sheet.stock]
        cost = self.stock_cost(stock, self.material_of(sheet)) if self.prices else stock.cost
        if cost is not None and stock.is_roll:
            return cost * self.used_length(sheet) / _MM_PER_METRE
        return cost

    def stock_cost(self, stock: Stock, cut_as: Material | None = None) -> float | None:
        """Returns the cost of a sheet, or of a metre of a roll: the stock's own, or else by its material's price.

        `cut_as` gives whatever the stock leaves unstated of its material.
        """
        if stock.cost is not None or not self.prices:
            return stock.cost
        material = stock.material.completed_by(cut_as or stock.material)
        area = abs(stock.outline.area) if stock.outline else (stock.width or _MM_PER_METRE) * stock.height
        price = price_for(self.prices, material)
        return price.of_area(area, material) if price else None

    def materials(self) -> list[Material]:
        """Returns each material that the stock and the parts state, once however it is spelled."""
        stated = (each.material for each in self.stock + tuple(part for part in self.parts if not part.is_left_out))
        return [material for material in distinct(stated) if material.words or material.thickness]

    def stock_for(self, material: Material) -> list[int]:
        """Returns the positions of the stock that parts of this material may be nested on.

        Stock whose name says more or less than theirs, as "mild steel" does beside "steel", is a guess. It is left
        out if there is stock of their own name.
        """
        agreeing = [k for k, stock in enumerate(self.stock) if stock.material.agrees_with(material)]
        own_words = with_plain_name(material).words
        if any(
            with_plain_name(self.stock[k].material).words == own_words for k in agreeing if self.stock[k].count != 0
        ):
            return [k for k in agreeing if not self.stock[k].material.is_named_otherwise(material)]
        return agreeing

    def material_of(self, sheet: Sheet) -> Material:
        """Returns the sheet's material: that of its stock, with anything unstated taken from the parts on it."""
        material = self.stock[sheet.stock].material
        for part in sorted({placement.part for placement in sheet.placements}):
            material = material.completed_by(self.parts[part].material)
        return material

    def placed_counts(self) -> Counter[int]:
        """Counts the placed copies of each part, by the part's position, on all sheets and their repeats."""
        counts: Counter[int] = Counter()
        for sheet in self.sheets:
            for placement in sheet.placements:
                counts[placement.part] += sheet.repeat
        return counts

    def utilisation(self, *sheets: Sheet) -> float:
        """Returns the share of the stock that becomes parts, from 0 to 1, on the given sheets or else on all."""
        sheets = sheets or self.sheets
        parts = sum(s.repeat * self.parts[p.part].shape.area for s in sheets for p in s.placements)
        return parts / sum(s.repeat * self.area_of(s) for s in sheets) if parts else 0.0
