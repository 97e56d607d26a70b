"""Lists what a quoted job costs the shop, item by item."""

from collections import Counter
from collections.abc import Iterator

from opennest.costing.costs import JobCost
from opennest.costing.cycle_time import format_seconds
from opennest.formats.wording import counted
from opennest.machines.presets import machine_of
from opennest.model.job import Job
from opennest.quoting.costed import CostedLayout
from opennest.quoting.money import Currency
from opennest.quoting.quote import Breakdown, CostItem, UnitCost
from opennest.quoting.settings import QuoteSettings
from opennest.units import METRES_PER_FOOT, format_size

_Item = tuple[str, str, float]


def breakdown_of(layout: CostedLayout, costs: JobCost, settings: QuoteSettings, markup: float) -> Breakdown:
    """Returns the shop's side of a quote. Its items add up to the cost of the parts that are ordered."""
    job, money = layout.job, settings.money
    items = [*_material_items(job, costs, money), *_cutting_items(layout, costs, settings)]
    spare = {each.part: each.copies - job.parts[each.part].quantity for each in costs.parts}
    if count := sum(spare.values()):
        value = sum(each.each * spare[each.part] for each in costs.parts)
        items.append(("Parts that are not ordered", counted(count, "part"), -value))
    parts = (
        UnitCost(part, cost.estimate.seconds / copies, cost.material / copies, cost.machine / copies)
        for part, copies, cost in costs.parts
        if job.parts[part].quantity
    )
    rounded = (CostItem(name, basis, money.rounded(amount) + 0) for name, basis, amount in items)
    return Breakdown(tuple(rounded), tuple(parts), markup)


def _material_items(job: Job, costs: JobCost, money: Currency) -> Iterator[_Item]:
    """Yields each size, material and price of sheet, and then the credit for remnants."""
    counts = Counter[tuple[str, float | None]]()
    for sheet in job.sheets:
        words = job.material_of(sheet).describe(job.units), format_size(*job.size_of(sheet), job.units)
        counts[", ".join(filter(None, words)), job.cost_of(sheet)] += sheet.repeat
    for (name, price), count in counts.items():
        basis = "with no price" if price is None else f"at {money.figure(money.rounded(price))}"
        yield name, f"{counted(count, 'sheet')} {basis}", (price or 0.0) * count
    credit = sum((price or 0.0) * count for (_, price), count in counts.items()) - costs.cost.material
    if money.rounded(credit):
        yield "Remnants that are kept", "by area", -credit


def _cutting_items(layout: CostedLayout, costs: JobCost, settings: QuoteSettings) -> Iterator[_Item]:
    """Yields the cost of each of the machine's rates. The time is listed even if it costs nothing."""
    job, estimate = layout.job, costs.cost.estimate
    rates, sheets = machine_of(job).rates, sum(sheet.repeat for sheet in job.sheets)
    metres = (estimate.cut_length + estimate.mark_length) / 1000

    def at(rate: float) -> str:
        return f"at {settings.money.localised(f'{rate:,.12g}')}"

    time = format_seconds(estimate.seconds) + (" min" if estimate.seconds < 3599.5 else " h")
    name = "Sawing time" if layout.is_sawn else f"Cutting time on {machine_of(job).name}"
    yield name, f"{time} {at(rates.per_hour)} an hour", estimate.seconds / 3600 * rates.per_hour
    if rates.per_metre:
        unit, unit_length = ("ft", METRES_PER_FOOT) if job.units == "inch" else ("m", 1.0)
        length = settings.money.localised(f"{metres / unit_length:,.1f}")
        yield "Length of cut", f"{length} {unit} {at(rates.per_metre * unit_length)}", metres * rates.per_metre
    if layout.is_sawn:
        cuts = sum(len(sheet.saw_cuts) * sheet.repeat for sheet in job.sheets)
        yield "Saw cuts", f"{cuts} {at(settings.per_saw_cut)}", cuts * settings.per_saw_cut
    else:
        yield "Pierces", f"{estimate.pierces} {at(rates.per_pierce)}", estimate.pierces * rates.per_pierce
    if rates.per_sheet:
        yield "Handling", f"{counted(sheets, 'sheet')} {at(rates.per_sheet)}", sheets * rates.per_sheet
