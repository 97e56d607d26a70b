"""Finds every reason why a quote's price may be wrong. What makes it certainly wrong is refused, in `costed`."""

from collections.abc import Iterator

from opennest.checks.discrepancies import discrepancy_warnings
from opennest.checks.guesses import doubt_warnings, guess_warnings
from opennest.formats.wording import counted, listed, quoted
from opennest.machines.presets import machine_of
from opennest.model.machine_rules import Rates
from opennest.model.material import distinct
from opennest.pointing import pointing, reworded
from opennest.quoting.costed import CostedLayout
from opennest.quoting.quote import Quote
from opennest.units import format_size, message_in

_MAX_ROUNDING = 0.02
"""Rounding the price of one may move a line by this share without a warning."""


def doubts_about(layout: CostedLayout, quote: Quote) -> Iterator[str]:
    """Yields a sentence for each thing that the price leaves out or has had to guess."""
    yield from discrepancy_warnings(layout.job)
    yield from _stock_doubts(layout)
    yield from _saw_doubts(layout, quote) if layout.is_sawn else _machine_doubts(layout)
    yield from guess_warnings(layout.findings)
    yield from doubt_warnings(layout.job)
    if others := [each for each in layout.findings if each.kind not in ("material-guess", "quantity")]:
        yield pointing(
            f"The layout has {counted(len(others), 'warning')}; mending may change the price. {others[0].message}",
            control="finding",
        )
    yield from _part_doubts(layout, quote)


def _stock_doubts(layout: CostedLayout) -> Iterator[str]:
    job = layout.job
    for index, sheet in enumerate(job.sheets):
        if job.cost_of(sheet) is None:
            stock = job.stock[sheet.stock]
            size = format_size(stock.width, stock.height, job.units) if stock.width else "roll"
            name = f"{size} {job.material_of(sheet).describe(job.units)}".strip()
            yield pointing(
                f"The stock ({name}) has no price, so its material is not charged for. "
                "Give it a cost, or a cost of 0 if the customer supplies it.",
                control="stock-details",
                sheet=index,
            )


def _saw_doubts(layout: CostedLayout, quote: Quote) -> Iterator[str]:
    rates = machine_of(layout.job).rates
    if not (quote.settings.per_saw_cut or rates.per_hour or rates.per_metre or rates.per_sheet):
        yield "The saw has no rates, so the price has nothing for sawing. Set the cost of a saw cut."
    elif rates.per_hour:
        yield "The price rests on a guess of the sawing time. The cost of a saw cut is a surer rate."


def _machine_doubts(layout: CostedLayout) -> Iterator[str]:
    job, machine = layout.job, machine_of(layout.job)
    if machine.rates == Rates():
        which = f"The machine {quoted(machine.name)} has no rates" if job.machine else "The job has no machine or rates"
        yield pointing(f"{which}, so the price has nothing for cutting. Give the machine its rates.", "rates.per_hour")
    elif machine.rates.per_hour:
        for material in distinct(map(job.material_of, job.sheets)):
            if warning := machine.row_warning(material, job.units):
                yield reworded(warning, f"The cutting time, and so the price, rests on a guessed feed. {warning}")
            elif not (material.thickness or machine.thickness):
                yield pointing(
                    "The stock states no thickness, so the cutting time, and so the price, rests on a guess.",
                    control="stock-thickness",
                )
    for number, sheet in enumerate(layout.sheets, 1):
        if sheet.fault:
            yield pointing(
                f"Sheet {number} cannot be cut as it was priced. {message_in(job.units, sheet.fault)}", sheet=number - 1
            )


def _part_doubts(layout: CostedLayout, quote: Quote) -> Iterator[str]:
    job, breakdown = layout.job, quote.breakdown
    spare = [quoted(job.parts[k].name) for k, count in job.placed_counts().items() if count > job.parts[k].quantity]
    if spare:
        yield pointing(
            f"The sheets hold more than is ordered of {listed(spare)}. The price leaves their share to the shop.",
            control="nest",
        )
    lines = (line for line in quote.lines if line.kind == "part")
    moved = []
    for line, cost in zip(lines, breakdown.parts, strict=True):
        due = (cost.material + cost.cutting) * (1 + breakdown.markup / 100)
        if abs(float(line.each) - due) > _MAX_ROUNDING * due:
            moved.append(quoted(line.name))
    if moved:
        yield f"Rounding moves the price of {listed(moved)} by over {_MAX_ROUNDING:.0%}. More decimals would mend that."
