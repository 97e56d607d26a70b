"""Splits a job into the smaller jobs that engines take: one material, on sheets or on one roll."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from opennest.model.job import Job
from opennest.model.layout import Layout, Sheet
from opennest.model.material import Material
from opennest.nesting.angles import fits


@dataclass(frozen=True)
class Batch:
    """Parts and stock by their position in the whole job. A batch with no parts only holds its pinned sheets."""

    material: Material
    parts: tuple[int, ...]
    stock: tuple[int, ...]
    pinned: Layout = ()

    def as_job(self, job: Job, elsewhere: Layout) -> Job:
        """The batch as a job of its own, less the parts and stock that other batches' sheets take."""
        placed, used = replace(job, sheets=elsewhere).placed_counts(), Counter[int]()
        for sheet in elsewhere:
            used[sheet.stock] += sheet.repeat
        parts = [job.parts[k] for k in self.parts]
        stock = [job.stock[k] for k in self.stock]
        materials = [each.material.completed_by(self.material) for each in stock]
        spacing = max([job.settings.spacing, *(map(job.machine.cut_width, materials) if job.machine else ())])
        # The cut runs outside the part, so a clamp needs the same gap as a neighbour.
        stock = [each.with_zones_grown(spacing) for each in stock]
        return Job(
            tuple(
                replace(p, quantity=p.quantity and max(1, p.quantity - placed[k]))
                for k, p in zip(self.parts, parts, strict=True)
            ),
            tuple(
                s if s.count is None else replace(s, count=max(0, s.count - used[k]))
                for k, s in zip(self.stock, stock, strict=True)
            ),
            replace(job.settings, spacing=spacing),
            self.narrowed(self.pinned),
        )

    def still_wanted(self, job: Job, elsewhere: Layout) -> "Batch":
        """Without the parts that other batches complete: a quantity of 0 would turn those into fillers."""
        placed = replace(job, sheets=elsewhere).placed_counts()
        pins = _parts_on(self.pinned)
        wanted = (k for k in self.parts if k in pins or not 0 < job.parts[k].quantity <= placed[k])
        return replace(self, parts=tuple(wanted))

    def narrowed(self, layout: Layout) -> Layout:
        return _renumbered(layout, _positions(self.parts), _positions(self.stock))

    def widened(self, layout: Layout) -> Layout:
        return _renumbered(layout, dict(enumerate(self.parts)), dict(enumerate(self.stock)))


def batches_of(job: Job) -> list[Batch]:
    """In the order to nest them: the material with the highest priority first, and its sheets before its rolls."""
    pinned = [kept for sheet in job.sheets if (kept := _only_pins(job, sheet)).placements]
    batches = []
    for material, parts in sorted(_material_groups(job), key=lambda g: -max(job.parts[k].priority for k in g[1])):
        suitable = [k for k, stock in enumerate(job.stock) if stock.material.agrees_with(material)]
        rolls = [[k] for k in suitable if job.stock[k].is_roll]
        for stock in ([k for k in suitable if not job.stock[k].is_roll], *rolls):
            sheets = tuple(sheet for sheet in pinned if sheet.stock in stock and _parts_on([sheet]) <= set(parts))
            pinned, pins = [sheet for sheet in pinned if sheet not in sheets], _parts_on(sheets)
            fitting = [k for k in parts if k in pins or any(fits(job, job.parts[k], job.stock[s]) for s in stock)]
            if fitting:
                batches.append(Batch(material, tuple(fitting), tuple(stock), sheets))
    # Pins of several materials on one sheet, or on the wrong stock, are kept, and nothing is added to them.
    return [Batch(Material(), (), (), tuple(pinned)), *batches] if pinned else batches


def _parts_on(sheets: Iterable[Sheet]) -> set[int]:
    return {placement.part for sheet in sheets for placement in sheet.placements}


def _only_pins(job: Job, sheet: Sheet) -> Sheet:
    """It keeps as many of its repeats as the quantities and the stock still allow."""
    pins, stock = tuple(placement for placement in sheet.placements if placement.pinned), job.stock[sheet.stock]
    counts = Counter(placement.part for placement in pins if job.parts[placement.part].quantity)
    in_stock = 1 if stock.is_roll else sheet.repeat if stock.count is None else stock.count
    repeat = min(sheet.repeat, in_stock, *(job.parts[part].quantity // count for part, count in counts.items()))
    return Sheet(sheet.stock, pins, max(1, repeat))


def _material_groups(job: Job) -> list[tuple[Material, list[int]]]:
    """A part whose material is not fully stated joins the one group that it agrees with, if there is just one."""
    groups: list[tuple[Material, list[int]]] = []
    by_detail = sorted(range(len(job.parts)), key=lambda k: -_detail(job.parts[k].material))
    for index in by_detail:
        material = job.parts[index].material
        agreeing = [group for group in groups if group[0].agrees_with(material) and _covers(group[0], material)]
        alike = [group for group in agreeing if _detail(group[0]) == _detail(material)]
        joinable = alike or [g for g in agreeing if len(agreeing) == 1 and _same_stock(job, g[0], material)]
        if joinable:
            joinable[0][1].append(index)
        else:
            groups.append((material, [index]))
    return [(material, sorted(parts)) for material, parts in groups]


def _detail(material: Material) -> int:
    return bool(material.name.strip()) + (material.thickness is not None)


def _covers(group: Material, material: Material) -> bool:
    return _detail(group.completed_by(material)) == _detail(group)


def _same_stock(job: Job, first: Material, second: Material) -> bool:
    return all(stock.material.agrees_with(first) == stock.material.agrees_with(second) for stock in job.stock)


def _positions(indexes: Sequence[int]) -> dict[int, int]:
    return {index: position for position, index in enumerate(indexes)}


def _renumbered(layout: Layout, parts: dict[int, int], stock: dict[int, int]) -> Layout:
    if all(old == new for old, new in (*parts.items(), *stock.items())):
        return layout
    return tuple(
        replace(
            sheet,
            stock=stock[sheet.stock],
            placements=tuple(replace(placement, part=parts[placement.part]) for placement in sheet.placements),
        )
        for sheet in layout
    )
