"""Everything that a job file holds, and the figures that follow from it."""

from collections import Counter
from dataclasses import dataclass, field, replace

from opennest.geometry.box import Box
from opennest.geometry.region import Region
from opennest.model.layout import Layout, Placement, Sheet
from opennest.model.machine import Machine
from opennest.model.material import Material
from opennest.model.part import Part
from opennest.model.rotations import Rotations
from opennest.model.settings import NestSettings
from opennest.model.source import Source
from opennest.model.stock import Stock
from opennest.units import DisplayUnit


@dataclass(frozen=True)
class Job:
    parts: tuple[Part, ...] = ()
    stock: tuple[Stock, ...] = ()
    settings: NestSettings = field(default_factory=NestSettings)
    sheets: Layout = ()
    machine: Machine | None = None
    """With no machine yet, gaps are not checked against a kerf or tool."""
    name: str = ""
    units: DisplayUnit = "mm"
    """How lengths are shown and typed."""
    sources: tuple[Source, ...] = field(default=(), repr=False)
    """The drawings as they were added, so that their units and layers can be corrected later."""

    def __post_init__(self) -> None:
        for name in ("parts", "stock", "sheets", "sources"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    def without_sources(self) -> "Job":
        """For passing on: the drawings are large, and may hold layers that are not meant for others."""
        return replace(self, sources=(), parts=tuple(replace(part, source="") for part in self.parts))

    def rotations_of(self, part: Part) -> Rotations:
        return part.rotations or self.settings.rotations

    def may_mirror(self, part: Part) -> bool:
        return self.settings.mirror if part.mirror is None else part.mirror

    def box_of(self, placement: Placement) -> Box:
        turned = self.parts[placement.part].shape.turned_box(placement.rotation_deg, placement.mirrored)
        return turned.shifted(placement.x, placement.y)

    def region_of(self, placement: Placement) -> Region:
        return self.parts[placement.part].shape.region.transformed(placement.transform)

    def used_length(self, sheet: Sheet) -> float:
        """How far along x the parts reach, with the right margin."""
        reach = max((self.box_of(placement).right for placement in sheet.placements), default=0.0)
        return max(0.0, reach) + self.stock[sheet.stock].margins.right

    def size_of(self, sheet: Sheet) -> tuple[float, float]:
        """Width and height; a roll's width is the length used."""
        stock = self.stock[sheet.stock]
        return stock.width or self.used_length(sheet), stock.height

    def area_of(self, sheet: Sheet) -> float:
        """The stock that one such sheet takes."""
        outline, (width, height) = self.stock[sheet.stock].outline, self.size_of(sheet)
        return abs(outline.area) if outline else width * height

    def cost_of(self, sheet: Sheet) -> float | None:
        """The price of one such sheet, where its stock has one."""
        stock = self.stock[sheet.stock]
        if stock.cost is not None and stock.is_roll:
            return stock.cost * self.used_length(sheet) / 1000
        return stock.cost

    def material_of(self, sheet: Sheet) -> Material:
        """The stock's material; what that leaves unstated comes from the parts on it."""
        material = self.stock[sheet.stock].material
        for part in sorted({placement.part for placement in sheet.placements}):
            material = material.completed_by(self.parts[part].material)
        return material

    def placed_counts(self) -> Counter[int]:
        """Copies of each part on all sheets, repeats included."""
        counts: Counter[int] = Counter()
        for sheet in self.sheets:
            for placement in sheet.placements:
                counts[placement.part] += sheet.repeat
        return counts

    def utilisation(self, *sheets: Sheet) -> float:
        """The share of the stock that becomes parts, from 0 to 1: on the given sheets, or else on all."""
        sheets = sheets or self.sheets
        parts = sum(s.repeat * self.parts[p.part].shape.area for s in sheets for p in s.placements)
        return parts / sum(s.repeat * self.area_of(s) for s in sheets) if parts else 0.0
